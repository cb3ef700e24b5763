/* C types: how each part of a signature or a layout looks to C, and to ML. */
#ifndef MINML_MARSHAL_SIGNATURE_H
#define MINML_MARSHAL_SIGNATURE_H

#include "machine/machine.h"

enum { MAX_PARAMETERS = 32 };

typedef enum CKind {
    C_VOID,
    C_INT8,
    C_UINT8,
    C_INT16,
    C_UINT16,
    C_INT32,
    C_UINT32,
    C_INT64,
    C_UINT64,
    C_BOOL,
    C_CHAR,
    C_ENUM,
    C_DOUBLE,
    C_FLOAT,
    C_STRING,
    C_OBJECT,
    C_BYTE_ARRAY,
    C_REAL_ARRAY,
    C_FUNCTION,
    C_STRUCT,
    C_SEQUENCE /* a C array, which ML sees as a list, a vector or an array; only a whole layout */
} CKind;

/* A field of a struct, a parameter of a function, or the item of a sequence. */
typedef struct CPart {
    CType *type;
    uint32_t offset; /* in the struct, or in a struct of the function's parameters */
    uint32_t index;  /* in the ML record or tuple */
} CPart;

/* It never changes once it is read, so a struct or an enum that has a name is shared. */
struct CType {
    Cell cell;
    CKind kind;
    uint32_t size, alignment;
    uint32_t depth;   /* of the structs in it */
    Type *type;       /* what ML sees */
    bool is_optional; /* NULL is NONE */
    bool is_borrowed;
    bool has_pointers; /* at some depth, so what it was made from must be kept */
    bool has_floats;   /* at some depth, so converting it computes with reals */
    HostType *host;    /* of an object; or of an enum, for its name and its values */
    CType *result;     /* of a function */
    uint32_t count;
    CPart parts[]; /* in C's order */
};

typedef enum Direction { ML_CALLS_C, C_CALLS_ML } Direction;

/* Each of these is for a task, which it ends with the reason if the text cannot be used. */

/* The signature of a function. */
CType *signature_read(minml_machine *m, TypeStore *store, const char *text, Direction direction);
/* What minml_pack converts. `*is_local` says whether it may differ in another namespace. */
CType *signature_read_layout(minml_machine *m, TypeStore *store, const char *text, bool *is_local);
/* A struct that is to have a name, which the caller then puts in its `type`. */
CType *signature_read_struct(minml_machine *m, TypeStore *store, const char *text);
/* An enum, whose `type` the caller fills in too. */
CType *signature_of_enum(minml_machine *m, HostType *host);

#endif
