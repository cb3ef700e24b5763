/* The hashes of Table's keys. */
#ifndef MINML_PRIMS_HASH_H
#define MINML_PRIMS_HASH_H

#include "vm/vm.h"

/* What stands for the hash of a value with so many parts that the library must walk it. */
#define HASH_UNKNOWN value_of_int(-1)

/* An int that is not negative, or HASH_UNKNOWN. */
Value hash_of_key(Vm *vm, Value secret, Value value);

/* The fuel that this charges for a string. */
static inline size_t hash_price_of_string(Value string) {
    return value_length(string) / sizeof(uint64_t);
}

#endif
