/* A script's rounding mode belongs to its machine: it is in force only while ML code runs. */
#ifndef MINML_VM_ROUNDING_H
#define MINML_VM_ROUNDING_H

#include "vm/vm.h"
#include <fenv.h>

/* The values of vm->rounding. The first leaves the processor as the host has it. */
enum { ROUND_TO_NEAREST, ROUND_DOWNWARD, ROUND_UPWARD, ROUND_TOWARD_ZERO };

static inline void rounding_enter(Vm *vm) {
    if (LIKELY(vm->rounding == ROUND_TO_NEAREST)) return;
    vm->host_rounding = fegetround();
    fesetround(vm->rounding == ROUND_DOWNWARD ? FE_DOWNWARD
               : vm->rounding == ROUND_UPWARD ? FE_UPWARD
                                              : FE_TOWARDZERO);
}

static inline void rounding_leave(const Vm *vm) {
    if (UNLIKELY(vm->rounding != ROUND_TO_NEAREST)) fesetround(vm->host_rounding);
}

/* For a primitive. */
static inline void rounding_set(Vm *vm, int rounding) {
    rounding_leave(vm);
    vm->rounding = rounding;
    rounding_enter(vm);
}

#endif
