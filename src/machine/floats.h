/* Keeps the host's floating-point environment apart from the machine's, which has no traps, keeps
 * subnormal numbers, and rounds to nearest unless a script says otherwise (vm/rounding.h).
 *
 * Standard C does this in floats.c, at a cost of many calls' worth of time on x86-64. There, the
 * usual case needs only a look at the SSE control register, since reals never use the x87 unit. */
#ifndef MINML_MACHINE_FLOATS_H
#define MINML_MACHINE_FLOATS_H

#include "base/context.h"
#include <fenv.h>

#if defined(__GNUC__) && defined(__x86_64__) && !defined(MINML_STANDARD_FLOATS)
#define QUICK_FLOATS 1
#else
#define QUICK_FLOATS 0
#endif

/* MinGW's mathematics does use the x87 unit, and raises its flags. Nor does its fesetenv restore
 * what fegetenv saved. So there the unit is saved and restored by hand. */
#if QUICK_FLOATS && defined(_WIN32)
#define X87_BY_HAND 1
#else
#define X87_BY_HAND 0
#endif

/* The host's environment, while the machine's is in force. */
typedef struct HostFloats {
#if X87_BY_HAND
    uint32_t environment[7];
#else
    fenv_t environment;
#endif
#if QUICK_FLOATS
    uint32_t sse;
    bool has_environment; /* otherwise `sse` is all that must be put back */
#endif
} HostFloats;

/* What floats_take and floats_give_back do when the host's environment is not the usual one. */
void floats_take_whole(HostFloats *host);
int floats_give_back_whole(const HostFloats *host);

#if QUICK_FLOATS

enum { SSE_FLAGS = 0x3F, SSE_USUAL = 0x1F80, X87_TRAPS_AND_ROUNDING = 0x0C3F, X87_USUAL = 0x003F };

/* These are given the host's own copy, since a hop through the stack would add to their latency. */
static inline void sse_save(uint32_t *bits) {
    __asm__ volatile("stmxcsr %0" : "=m"(*bits) : : "memory");
}

static inline void sse_load(const uint32_t *bits) {
    __asm__ volatile("ldmxcsr %0" : : "m"(*bits) : "memory");
}

/* The C library keeps the rounding mode in the x87 unit too, and reads it from there. */
static inline bool x87_is_usual(void) {
    uint16_t bits;
    __asm__ volatile("fnstcw %0" : "=m"(bits));
    return (bits & X87_TRAPS_AND_ROUNDING) == X87_USUAL;
}

/* Whether the host has flags in the x87 unit that must be told apart from the machine's. */
static inline bool x87_has_flags(void) {
    uint16_t status = 0;
    if (X87_BY_HAND) __asm__ volatile("fnstsw %0" : "=m"(status));
    return status & SSE_FLAGS; /* both units keep them in the same bits */
}

#endif

/* Saves the host's environment, and puts the machine's in force, rounding to nearest. */
static inline void floats_take(HostFloats *host) {
#if QUICK_FLOATS
    sse_save(&host->sse);
    host->has_environment = !x87_is_usual() || x87_has_flags();
    if (UNLIKELY(host->has_environment)) floats_take_whole(host);
    if (UNLIKELY((host->sse & ~(uint32_t)SSE_FLAGS) != SSE_USUAL))
        sse_load(&(uint32_t){SSE_USUAL | (host->sse & SSE_FLAGS)});
#else
    floats_take_whole(host);
#endif
}

/* Puts the host's environment back, flags and all. Returns the rounding mode that it replaced,
 * which can be other than to nearest only in the middle of ML code. */
static inline int floats_give_back(const HostFloats *host, bool is_in_ml) {
#if QUICK_FLOATS
    if (UNLIKELY(host->has_environment)) return floats_give_back_whole(host);
    int rounding = FE_TONEAREST;
    ASSERT(is_in_ml || x87_is_usual());
    if (is_in_ml && UNLIKELY(!x87_is_usual())) {
        rounding = fegetround();
        fesetround(FE_TONEAREST);
    }
    if (x87_has_flags()) __asm__ volatile("fnclex");
    sse_load(&host->sse); /* to write it costs less than to read it and compare */
    return rounding;
#else
    (void)is_in_ml;
    return floats_give_back_whole(host);
#endif
}

#endif
