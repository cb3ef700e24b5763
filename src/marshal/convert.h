/* Values to C's memory and back, by a CType. These fail as primitives do, through vm->failure. */
#ifndef MINML_MARSHAL_CONVERT_H
#define MINML_MARSHAL_CONVERT_H

#include "machine/loans.h"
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

/* The same for a C_SEQUENCE and a C array of its items. */
size_t convert_sequence_length(const CType *type, Value sequence);
bool convert_sequence_to_c(minml_machine *m, const CType *type, Value sequence, void *target,
                           Loan **loans);
Value convert_sequence_from_c(minml_machine *m, const CType *type, const void *source,
                              size_t count);

/* An integral type's value, extended to 64 bits, and the way back, which drops the high bits. */
int64_t convert_load_integer(const CType *type, const void *source);
void convert_store_integer(const CType *type, void *target, uint64_t bits);

#endif
