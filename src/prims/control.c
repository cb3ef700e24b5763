/* What lib/internal/system/control.sml needs beyond the machine's own instructions. */
#include "prims/tables.h"

/* count -> an array of zeros */
static Value node_new(Vm *vm, Value *arguments) {
    return heap_new(vm, OBJECT_ARRAY, 0, value_int(arguments[0]));
}

/* () -> the run that the host itself started or resumed */
static Value outermost_run(Vm *vm, Value *arguments) {
    (void)arguments;
    return vm_outermost_run(vm);
}

/* () -> the root that was current when that run called a host function, which is still running */
static Value outermost_root(Vm *vm, Value *arguments) {
    (void)arguments;
    return vm_outermost_root(vm);
}

const Primitive control_primitives[] = {
    {"node_new", 1, node_new, NULL},
    {"outermost_run", 1, outermost_run, NULL},
    {"outermost_root", 1, outermost_root, NULL},
    {0},
};
