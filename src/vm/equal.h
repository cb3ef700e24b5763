/* Comparing values. */
#ifndef MINML_VM_EQUAL_H
#define MINML_VM_EQUAL_H

#include "vm/vm.h"

/* ML's `=`: a bool, or VALUE_FAILED if memory ran out. It never collects, charges fuel for its
 * work, and takes time near the size of the values, however deep or shared they are. */
Value vm_equal(Vm *vm, Value first, Value second);
/* Collects after that has failed, and tells whether it would now succeed. The two are roots. */
bool vm_make_room_to_compare(Vm *vm, const Value *first, const Value *second);

/* Negative, zero or positive, as for memcmp. Charges fuel. */
int vm_compare_strings(Vm *vm, Value first, Value second);

/* Decides the common cases of `=` between two different words: 0, 1, or -1 for "look further". */
static inline int quick_equal(Value first, Value second) {
    enum { MOST_BYTES = 48, MOST_FIELDS = 7 };
    if (!value_is_object(first & second)) return 0;
    const Object *one = value_object(first);
    const Object *other = value_object(second);
    if (one->length != other->length) return 0;
    if (one->kind == OBJECT_BYTES) { /* the bytes after a string are zero, to the end of a word */
        if (one->length < sizeof(Value)) return one->fields[0] == other->fields[0];
        if (one->length > MOST_BYTES) return -1;
        for (size_t i = 0; i * sizeof(Value) < one->length; i++)
            if (one->fields[i] != other->fields[i]) return 0;
        return 1;
    }
    if (one->length > MOST_FIELDS) return -1;
    if (one->kind != OBJECT_RECORD) return one->kind == OBJECT_CELL ? -1 : 0;
    if (one->tag != other->tag) return 0;
    for (uint32_t i = 0; i < one->length; i++)
        if (one->fields[i] != other->fields[i])
            return value_is_object(one->fields[i] & other->fields[i]) ? -1 : 0;
    return 1;
}

#endif
