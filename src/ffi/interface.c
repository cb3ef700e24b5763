#ifndef MINML_NO_FFI

#include "ffi/interface.h"
#include "ffi/registers.h"
#include "machine/tasks.h"
#include "marshal/convert.h"
#include <limits.h>

/* ---- Describing types to libffi ---- */

/* These are in no table, since the address of a DLL's variable is not a constant. */
static ffi_type *describe_scalar(CKind kind) {
    switch (kind) {
    case C_VOID: return &ffi_type_void;
    case C_INT8: return &ffi_type_sint8;
    case C_UINT8:
    case C_BOOL: return &ffi_type_uint8;
    case C_INT16: return &ffi_type_sint16;
    case C_UINT16: return &ffi_type_uint16;
    case C_INT32:
    case C_ENUM: return &ffi_type_sint32;
    case C_UINT32: return &ffi_type_uint32;
    case C_INT64: return &ffi_type_sint64;
    case C_UINT64: return &ffi_type_uint64;
    case C_CHAR: return CHAR_MIN < 0 ? &ffi_type_schar : &ffi_type_uchar;
    case C_DOUBLE: return &ffi_type_double;
    case C_FLOAT: return &ffi_type_float;
    default: return &ffi_type_pointer;
    }
}

/* A struct's ffi_type, and the list of its fields, which ends in NULL. */
typedef struct StructDescription {
    ffi_type type;
    ffi_type *fields[];
} StructDescription;

static size_t own_description_size(const CType *type) {
    return sizeof(StructDescription) + (type->count + 1) * sizeof(ffi_type *);
}

static size_t description_size(const CType *type) {
    if (type->kind != C_STRUCT) return 0;
    size_t size = own_description_size(type);
    for (uint32_t i = 0; i < type->count; i++) size += description_size(type->parts[i].type);
    return size;
}

/* Takes description_size(type) bytes from `*space`. */
static ffi_type *describe_c_type(const CType *type, char **space) {
    if (type->kind != C_STRUCT) return describe_scalar(type->kind);
    StructDescription *description = (void *)*space;
    *space += own_description_size(type);
    description->type = (ffi_type){.type = FFI_TYPE_STRUCT, .elements = description->fields};
    for (uint32_t i = 0; i < type->count; i++)
        description->fields[i] = describe_c_type(type->parts[i].type, space);
    description->fields[type->count] = NULL;
    return &description->type;
}

static bool prepare_cif(Interface *function, const CType *signature) {
    ffi_type **list = (void *)(function->parameters + function->count);
    char *space = (char *)(list + function->count + EXTRA_FFI_ARGUMENTS);
    unsigned count = 0;
    if (function->takes_data) list[count++] = &ffi_type_pointer;
    for (uint32_t i = 0; i < function->count; i++) {
        Passing passing = function->parameters[i].passing;
        if (passing == PASS_IN_HALVES) {
            list[count++] = &ffi_type_uint64;
            list[count++] = &ffi_type_double;
        } else {
            list[count++] = passing == PASS_BY_ADDRESS
                                ? &ffi_type_pointer
                                : describe_c_type(signature->parts[i].type, &space);
        }
    }
    ffi_type *result = describe_c_type(signature->result, &space);
    return ffi_prep_cif(&function->cif, FFI_DEFAULT_ABI, count, result, list) == FFI_OK;
}

/* ---- Making an interface ---- */

static void trace_interface(Cell *cell, Tracer *tracer) {
    Interface *function = (Interface *)cell;
    TRACE_CELL(tracer, function->signature);
    TRACE_CELL(tracer, function->spare);
    trace_value(tracer, &function->context);
    for (uint32_t i = 0; i < function->count; i++)
        TRACE_CELL(tracer, function->parameters[i].callback);
}

static bool clone_interface(Context *context, Cell *copy, Cell *original) {
    (void)context, (void)original;
    Interface *function = (Interface *)copy;
    function->spare = NULL;
    return prepare_cif(function, function->signature);
}

/* libffi widens a small result to a register, and may read or write a struct in whole registers. */
static size_t space_for(const CType *type) {
    size_t unit = 2 * sizeof(ffi_arg);
    return ((type->size > 0 ? type->size : 1) + unit - 1) / unit * unit;
}

static Interface *allocate_interface(minml_machine *m, CType *signature) {
    static const CellClass interface_class = {.trace = trace_interface, .clone = clone_interface};
    size_t argument_bytes = space_for(signature->result);
    for (uint32_t i = 0; i < signature->count; i++)
        argument_bytes += space_for(signature->parts[i].type);
    if (argument_bytes > MAX_ARGUMENT_BYTES)
        task_reject(m, MINML_TYPE_ERROR,
                    "the arguments and result of a C function can take 4096 bytes");
    size_t size = sizeof(Interface) + signature->count * sizeof(ForeignParameter) +
                  (signature->count + EXTRA_FFI_ARGUMENTS) * sizeof(ffi_type *) +
                  description_size(signature->result);
    for (uint32_t i = 0; i < signature->count; i++)
        size += description_size(signature->parts[i].type);
    Interface *function = cell_new(&m->context, &interface_class, size);
    function->signature = signature;
    function->count = signature->count;
    return function;
}

static Interface *new_interface(minml_machine *m, CType *signature, Direction direction,
                                bool takes_data) {
    Interface *function = allocate_interface(m, signature);
    function->takes_data = takes_data;
    function->argument_bytes = space_for(signature->result);
    for (uint32_t i = 0; i < signature->count; i++) {
        CType *type = signature->parts[i].type;
        function->parameters[i].offset = (uint32_t)function->argument_bytes;
        function->argument_bytes += space_for(type);
        if (type->kind == C_FUNCTION)
            function->parameters[i].callback = new_interface(m, type, C_CALLS_ML, false);
    }
    if (direction == ML_CALLS_C) registers_choose_passing(function);
    if (!prepare_cif(function, signature))
        task_reject(m, MINML_TYPE_ERROR, "libffi cannot call a function of this type");
    if (direction == C_CALLS_ML) {
        Value context = task_need(m, heap_new_old(&m->vm.heap, OBJECT_CELL, 0, 1));
        value_fields(context)[0] = (uintptr_t)type_cell(signature->result->type);
        function->context = context;
    }
    return function;
}

Interface *interface_read(minml_machine *m, TypeStore *store, const char *text, Direction direction,
                          bool takes_data) {
    return new_interface(m, signature_read(m, store, text, direction), direction, takes_data);
}

/* ---- Narrow results ---- */

static bool is_narrow(const CType *type) {
    return type->kind >= C_INT8 && type->kind <= C_ENUM && type->size < sizeof(ffi_arg);
}

void result_widen(const CType *type, void *result) {
    if (!is_narrow(type)) return;
    ffi_arg wide = (ffi_arg)convert_load_integer(type, result);
    memcpy(result, &wide, sizeof wide);
}

void result_narrow(const CType *type, void *result) {
    if (!is_narrow(type)) return;
    ffi_arg wide;
    memcpy(&wide, result, sizeof wide);
    convert_store_integer(type, result, wide);
}

#endif
