/* Comparing values. */
#ifndef MINML_VM_EQUAL_H
#define MINML_VM_EQUAL_H

#include "vm/vm.h"

/* ML's `=`: a bool, or VALUE_FAILED if memory ran out. It never collects, charges fuel for its
 * work, and takes time near the size of the values, however deep or shared they are. */
Value vm_equal(Vm *vm, Value first, Value second);

/* Negative, zero or positive, as for memcmp. Charges fuel. */
int vm_compare_strings(Vm *vm, Value first, Value second);

#endif
