/* Primitives: the C functions behind lib/, which names one as `_prim "name" : type`.
 *
 * The type is trusted. One of arity 1 takes its argument whole, () included; one of a greater arity
 * takes a tuple. A primitive checks every index and size itself, charges fuel in proportion to its
 * work with vm_charge, allocates only counted memory, and never calls ML. */
#ifndef MINML_PRIMS_PRIMITIVE_H
#define MINML_PRIMS_PRIMITIVE_H

#include "vm/vm.h"

/* `arguments` are roots: read them again after allocating. Returns the result or VALUE_FAILED. */
typedef Value (*PrimitiveFunction)(Vm *vm, Value *arguments);
/* A pure function from the bits of one or two reals or Word64s to those of another, unboxed. */
typedef uint64_t (*RawFunction)(uint64_t first, uint64_t second);

typedef struct Primitive {
    const char *name; /* NULL ends a table */
    uint32_t arity;
    PrimitiveFunction function; /* exactly one of these two is set */
    RawFunction raw;
} Primitive;

/* NULL if there is none. Each file of primitives has a table, listed in primitive.c. */
const Primitive *primitive_find(const char *name);

#endif
