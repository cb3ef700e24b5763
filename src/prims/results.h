/* Results that primitives in several files return. Each may collect, and may give VALUE_FAILED. */
#ifndef MINML_PRIMS_RESULTS_H
#define MINML_PRIMS_RESULTS_H

#include "prims/primitive.h"

/* How many bytes can be copied or compared for one unit of fuel. */
enum { BYTES_PER_FUEL = 32 };

/* LESS, EQUAL or GREATER, by the sign of `difference`. */
static inline Value result_order(int64_t difference) {
    return value_of_int((difference >= 0) + (difference > 0));
}

/* Either part may be VALUE_FAILED, which is then the result. */
Value result_pair(Vm *vm, Value first, Value second);
Value result_some(Vm *vm, Value value);

/* The buffer's text as a string, charged by its length. Frees the buffer. */
Value result_text(Vm *vm, Buffer *text);

#endif
