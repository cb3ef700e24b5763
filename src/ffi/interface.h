/* A signature as libffi knows it. */
#ifndef MINML_FFI_INTERFACE_H
#define MINML_FFI_INTERFACE_H

#include "marshal/signature.h"
#include <ffi.h>

enum {
    EXTRA_FFI_ARGUMENTS = 2, /* the data pointer, and the second half of a struct */
    MAX_FFI_ARGUMENTS = MAX_PARAMETERS + EXTRA_FFI_ARGUMENTS,
    MAX_ARGUMENT_BYTES = 4096 /* of a function's arguments and result together */
};

typedef struct Interface Interface;

/* What libffi is given for a parameter: see registers.h. */
typedef enum Passing {
    PASS_AS_IT_IS,
    PASS_IN_HALVES, /* a uint64_t and a double */
    PASS_BY_ADDRESS
} Passing;

typedef struct ForeignParameter {
    uint32_t offset; /* in the space for the function's arguments */
    Passing passing;
    Interface *callback; /* if it is a function */
} ForeignParameter;

struct Interface {
    Cell cell;
    CType *signature;
    ffi_cif cif;           /* points into this cell, after the parameters */
    size_t argument_bytes; /* the result comes first */
    bool takes_data;       /* as an extra first argument, which is not among the parameters */
    Value context;         /* for the runs of an ML function that C calls; old, or 0 */
    Export *spare;         /* a closure for callbacks that is not in use */
    uint32_t count;
    ForeignParameter parameters[];
};

/* In a task, which it ends with the reason if libffi cannot call a function of this signature. */
Interface *interface_read(minml_machine *m, TypeStore *store, const char *text, Direction direction,
                          bool takes_data);

/* libffi keeps an integral result that is narrower than a register as an ffi_arg. These change one
 * in place, from and to its exact size. */
void result_widen(const CType *type, void *result);
void result_narrow(const CType *type, void *result);

#endif
