#include "machine/floats.h"

#if X87_BY_HAND

void floats_take_whole(HostFloats *host) {
    __asm__ volatile("fnstenv %0; fninit" : "=m"(host->environment));
}

int floats_give_back_whole(const HostFloats *host) {
    int rounding = fegetround();
    __asm__ volatile("fldenv %0" : : "m"(host->environment));
    sse_load(&host->sse);
    return rounding;
}

#else

void floats_take_whole(HostFloats *host) {
    fegetenv(&host->environment);
    fesetenv(FE_DFL_ENV);
}

int floats_give_back_whole(const HostFloats *host) {
    int rounding = fegetround();
    fesetenv(&host->environment);
    return rounding;
}

#endif
