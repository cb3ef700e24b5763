/* Values to C's memory and back, by a CType. These fail as primitives do, through vm->failure. */
#ifndef MINML_MARSHAL_CONVERT_H
#define MINML_MARSHAL_CONVERT_H

#include "heap/collector.h"
#include "machine/loans.h"
#include "machine/objects.h"
#include "marshal/signature.h"

/* Who answers for the objects that C gives. */
typedef enum Taking {
    TAKE_AS_DECLARED, /* the machine owns those that are not C.borrowed, even if it then fails */
    TAKE_BORROWED
} Taking;

/* Writes a scalar, a pointer or a struct, in exactly its size. Strings are copied to `loans`. The
 * caller keeps `value` alive for as long as C has its objects. It collects only when it fails. */
bool convert_to_c(minml_machine *m, const CType *type, Value value, void *target, Loan **loans);
Value convert_from_c(minml_machine *m, const CType *type, const void *source, Taking taking);

/* The same, with no call for the commonest types. */
static inline bool convert_part_to_c(minml_machine *m, const CType *type, Value value, void *target,
                                     Loan **loans) {
    if (type->kind == C_INT64)
        memcpy(target, &(int64_t){value_int(value)}, sizeof(int64_t));
    else if (type->kind == C_DOUBLE)
        memcpy(target, value_fields(value), sizeof(double));
    else
        return convert_to_c(m, type, value, target, loans);
    return true;
}

static inline bool convert_fields_to_c(minml_machine *m, const CType *type, Value record,
                                       char *target, Loan **loans) {
    const CPart *part = type->parts, *end = part + type->count;
    const Value *fields = value_fields(record);
    do {
        if (!convert_part_to_c(m, part->type, fields[part->index], target + part->offset, loans))
            return false;
    } while (++part < end);
    return true;
}

static inline Value convert_part_from_c(minml_machine *m, const CType *type, const void *source,
                                        Taking taking) {
    union {
        double real;
        int64_t number;
        void *pointer;
    } as;
    if (type->kind == C_DOUBLE) {
        memcpy(&as.real, source, sizeof as.real);
        return heap_new_real_inline(&m->vm.heap, as.real);
    }
    if (type->kind == C_INT64) {
        memcpy(&as.number, source, sizeof as.number);
        if (LIKELY(int_fits(as.number))) return value_of_int(as.number);
    } else if (type->kind == C_OBJECT && taking == TAKE_BORROWED && !type->is_optional) {
        memcpy(&as.pointer, source, sizeof as.pointer);
        if (LIKELY(as.pointer)) return host_object_borrow(m, type->host, as.pointer);
    }
    return convert_from_c(m, type, source, taking);
}

/* As convert_to_c, but it also takes a C_SEQUENCE, and collects if the strings do not fit. */
bool convert_root_to_c(minml_machine *m, const CType *type, const Value *root, void *target,
                       Loan **loans);

/* A C_SEQUENCE stands for a C array of its items. */
size_t convert_sequence_length(const CType *type, Value sequence);
Value convert_sequence_from_c(minml_machine *m, const CType *type, const void *source,
                              size_t count);

/* An integral type's value, extended to 64 bits, and the way back, which drops the high bits. */
int64_t convert_load_integer(const CType *type, const void *source);
void convert_store_integer(const CType *type, void *target, uint64_t bits);

#endif
