/* A signature is read from its syntax, which alone has the C.* names and the order of fields. */
#ifndef MINML_NO_FFI

#include "ffi/signature.h"
#include "ffi/registers.h"
#include "machine/boundary.h"
#include "machine/lasting_types.h"
#include "machine/objects.h"
#include "machine/tasks.h"
#include "types/host_view.h"
#include "types/namespace.h"
#include <limits.h>

_Static_assert(sizeof(bool) == 1, "a bool is passed as a byte");

typedef enum SignaturePosition { AS_ARGUMENT, AS_RESULT, AS_FIELD } SignaturePosition;

typedef struct SignatureReader {
    minml_machine *m;
    TypeStore *store;
} SignatureReader;

static const struct {
    const char *name;
    CKind kind;
    size_t size;
} c_names[] = {
    {"int", C_SIGNED, sizeof(int)},
    {"uint", C_UNSIGNED, sizeof(int)},
    {"long", C_SIGNED, sizeof(long)},
    {"ulong", C_UNSIGNED, sizeof(long)},
    {"int8", C_SIGNED, 1},
    {"uint8", C_UNSIGNED, 1},
    {"int16", C_SIGNED, 2},
    {"uint16", C_UNSIGNED, 2},
    {"int32", C_SIGNED, 4},
    {"uint32", C_UNSIGNED, 4},
    {"int64", C_SIGNED, 8},
    {"uint64", C_UNSIGNED, 8},
    {"size_t", C_UNSIGNED, sizeof(size_t)},
    {"float", C_FLOAT, sizeof(float)},
};

/* These are in no table, since the address of a DLL's variable is not a constant. */
static ffi_type *ffi_scalar(CKind kind, size_t size) {
    if (kind == C_FLOAT) return &ffi_type_float;
    switch (size) {
    case 1: return kind == C_SIGNED ? &ffi_type_sint8 : &ffi_type_uint8;
    case 2: return kind == C_SIGNED ? &ffi_type_sint16 : &ffi_type_uint16;
    case 4: return kind == C_SIGNED ? &ffi_type_sint32 : &ffi_type_uint32;
    default: return kind == C_SIGNED ? &ffi_type_sint64 : &ffi_type_uint64;
    }
}

static _Noreturn void refuse(SignatureReader *reader, const AstType *syntax, const char *reason) {
    Diagnostics *diagnostics = task_diagnostics(reader->store);
    report_error(diagnostics, syntax->span, "%s", reason);
    task_reject_diagnosed(reader->m, MINML_TYPE_ERROR, diagnostics);
}

static ffi_type **ffi_types_of(CType *type) { return (ffi_type **)(type->parts + type->count); }

/* libffi's own types are static, and a struct's is part of the struct's cell. */
static void trace_ffi_type(Tracer *tracer, ffi_type **type) {
    if (*type && (*type)->type == FFI_TYPE_STRUCT)
        TRACE_WITHIN(tracer, (char *)*type - offsetof(CType, layout), *type);
}

static void trace_c_type(Cell *cell, Tracer *tracer) {
    CType *type = (CType *)cell;
    trace_value(tracer, &type->context);
    if (!tracer->cell) return;
    TRACE_TYPE(tracer, type->type);
    TRACE_CELL(tracer, type->host);
    TRACE_CELL(tracer, type->result);
    TRACE_CELL(tracer, type->spare);
    trace_ffi_type(tracer, &type->ffi);
    trace_ffi_type(tracer, &type->cif.rtype);
    for (uint32_t i = 0; i < type->count; i++) TRACE_CELL(tracer, type->parts[i].type);
    for (unsigned i = 0; i < type->cif.nargs; i++) trace_ffi_type(tracer, &type->cif.arg_types[i]);
    for (uint32_t i = 0; type->layout.elements && i < type->count; i++)
        trace_ffi_type(tracer, &type->layout.elements[i]);
}

static bool clone_c_type(Context *context, Cell *copy, Cell *original) {
    (void)context;
    CType *type = (CType *)copy;
    if (type->layout.elements) CELL_REBASE(copy, original, type->layout.elements);
    if (type->cif.arg_types) CELL_REBASE(copy, original, type->cif.arg_types);
    type->spare = NULL;
    return true;
}

/* The list of ffi_types has room for a function's extra arguments, or a struct's final NULL. */
static CType *new_c_type(SignatureReader *reader, CKind kind, ffi_type *ffi, uint32_t count) {
    static const CellClass c_type_class = {.trace = trace_c_type, .clone = clone_c_type};
    size_t lists = count * sizeof(CPart) + (count + EXTRA_FFI_ARGUMENTS) * sizeof(ffi_type *);
    CType *type = cell_new(&reader->m->context, &c_type_class, sizeof *type + lists);
    type->kind = kind;
    type->ffi = ffi;
    type->has_pointers = ffi == &ffi_type_pointer;
    type->count = count;
    return type;
}

/* ---- What names mean ---- */

/* The x of C.x, or NULL. */
static const char *c_name(const AstType *syntax) {
    if (syntax->kind != AST_TYPE_CONSTRUCTOR) return NULL;
    const AstPath *path = &syntax->constructor.path;
    bool in_c = path->qualifier_count == 1 && strcmp(path->qualifiers[0]->text, "C") == 0;
    return in_c ? path->symbol->text : NULL;
}

static const char *path_text(SignatureReader *reader, const AstPath *path) {
    size_t size = path->symbol->length + 1;
    for (uint32_t i = 0; i < path->qualifier_count; i++) size += path->qualifiers[i]->length + 1;
    char *text = arena_allocate(reader->store->arena, size), *end = text;
    for (uint32_t i = 0; i < path->qualifier_count; i++) {
        memcpy(end, path->qualifiers[i]->text, path->qualifiers[i]->length);
        end += path->qualifiers[i]->length;
        *end++ = '.';
    }
    memcpy(end, path->symbol->text, path->symbol->length + 1);
    return text;
}

static CType *read_shape(SignatureReader *reader, Type *shape);

/* No signature can use the library's `word` or `order`, so a host that writes one means its own. */
static bool is_spare_name(SignatureReader *reader, const AstPath *path, Tycon *tycon) {
    if (path->qualifier_count > 0 || tycon->arity > 0) return false;
    return !read_shape(reader, type_expand(reader->store, type_apply(reader->store, tycon, NULL)));
}

/* A name decides how C reads a value, so a script that could change its meaning could cast. The
 * host's own types come first and the library's next, whatever scripts have declared. Any other
 * name is a program's, and is trusted only while it has had one meaning. NULL if it has none. */
static Tycon *find_tycon(SignatureReader *reader, const AstType *syntax) {
    const AstPath *path = &syntax->constructor.path;
    const char *name = path_text(reader, path);
    const HostType *host = (HostType *)namespace_find_host_type(
        reader->store->names, symbol_of(reader->store->context, name));
    if (host) return host->type->tycon;
    if (c_name(syntax))
        refuse(
            reader, syntax,
            "there is no such C type\nthere are C.int, C.uint, C.long, C.ulong, C.size_t, "
            "C.int8 to C.int64, C.uint8 to C.uint64, C.float and T C.borrowed; a double is real");
    Tycon *tycon = host_view_library_type(reader->store, path);
    if (tycon && !is_spare_name(reader, path, tycon)) return tycon;
    if (host_view_has_changed(reader->store, path))
        refuse(reader, syntax,
               "programs have given this name, or another in its structure, different meanings\n"
               "write out the type that C expects");
    Binding binding;
    return environment_find(reader->store, SPACE_TYPE, name, &binding) ? binding.tycon : NULL;
}

static Type *meaning_of(SignatureReader *reader, const AstType *syntax) {
    context_check_stack(&reader->m->context, syntax->span);
    if (syntax->kind == AST_TYPE_RECORD && syntax->record.count == 0)
        return type_builtin(reader->store, TYCON_UNIT);
    if (syntax->kind == AST_TYPE_VARIABLE)
        refuse(reader, syntax, "a C function cannot be polymorphic");
    if (syntax->kind != AST_TYPE_CONSTRUCTOR)
        refuse(reader, syntax, "C has no type that corresponds to one made from this");
    const AstTypes *written = &syntax->constructor.arguments;
    Tycon *tycon = find_tycon(reader, syntax);
    if (!tycon || tycon->arity != written->count) {
        boundary_check_type(reader->m, reader->store, syntax); /* for the checker's advice */
        refuse(reader, syntax, "this type has the wrong number of arguments");
    }
    Type **arguments = ARENA_ARRAY(reader->store->arena, Type *, written->count);
    for (uint32_t i = 0; i < written->count; i++)
        arguments[i] = meaning_of(reader, written->items[i]);
    return type_apply(reader->store, tycon, arguments);
}

/* ---- Named types ---- */

static CType *read_c_scalar(SignatureReader *reader, const AstType *syntax) {
    const char *name = c_name(syntax);
    for (size_t i = 0; name && syntax->constructor.arguments.count == 0 && i < COUNT_OF(c_names);
         i++) {
        if (strcmp(name, c_names[i].name) != 0) continue;
        CKind kind = c_names[i].kind;
        CType *type = new_c_type(reader, kind, ffi_scalar(kind, c_names[i].size), 0);
        type->type = type_builtin(reader->store, type->kind == C_FLOAT ? TYCON_REAL : TYCON_INT);
        return type;
    }
    return NULL;
}

/* Takes C.borrowed out of `T C.borrowed`, `T C.borrowed option` and `T option C.borrowed`. */
static bool strip_borrowed(SignatureReader *reader, AstType **syntax) {
    bool found = false;
    while ((*syntax)->kind == AST_TYPE_CONSTRUCTOR && (*syntax)->constructor.arguments.count == 1) {
        const char *name = c_name(*syntax);
        AstType **argument = (*syntax)->constructor.arguments.items;
        if (read_c_scalar(reader, *argument))
            refuse(reader, *syntax, "a C.* type cannot be the argument of another type");
        if (name && strcmp(name, "borrowed") == 0) {
            *syntax = *argument;
            found = true;
        } else {
            syntax = argument;
        }
    }
    return found;
}

static CType *read_pointer(SignatureReader *reader, Type *shape) {
    bool is_optional = type_builtin_of(shape) == TYCON_OPTION;
    if (is_optional) shape = type_expand(reader->store, shape->items[0]);
    bool is_object = shape_kind(shape) == MINML_KIND_OBJECT;
    if (!is_object && type_builtin_of(shape) != TYCON_STRING) return NULL;
    CType *type = new_c_type(reader, is_object ? C_OBJECT : C_STRING, &ffi_type_pointer, 0);
    type->is_optional = is_optional;
    type->host = (HostType *)shape->tycon->host;
    return type;
}

static CType *read_shape(SignatureReader *reader, Type *shape) {
    if (shape_kind(shape) == MINML_KIND_UNIT) return new_c_type(reader, C_VOID, &ffi_type_void, 0);
    switch (type_builtin_of(shape)) {
    case TYCON_INT: return new_c_type(reader, C_SIGNED, &ffi_type_sint64, 0);
    case TYCON_REAL: return new_c_type(reader, C_DOUBLE, &ffi_type_double, 0);
    case TYCON_BOOL: return new_c_type(reader, C_BOOL, &ffi_type_uint8, 0);
    case TYCON_CHAR:
        return new_c_type(reader, C_CHAR, CHAR_MIN < 0 ? &ffi_type_schar : &ffi_type_uchar, 0);
    case TYCON_WORD8_ARRAY: return new_c_type(reader, C_BYTE_ARRAY, &ffi_type_pointer, 0);
    case TYCON_ARRAY:
        if (type_builtin_of(type_expand(reader->store, shape->items[0])) != TYCON_REAL) return NULL;
        return new_c_type(reader, C_REAL_ARRAY, &ffi_type_pointer, 0);
    default: return read_pointer(reader, shape);
    }
}

static CType *read_named(SignatureReader *reader, AstType *syntax) {
    CType *type = read_c_scalar(reader, syntax);
    if (type) return type;
    const AstType *written = syntax;
    bool is_borrowed = strip_borrowed(reader, &syntax);
    Type *meant = type_persist(reader->store, meaning_of(reader, syntax));
    Type *shape = type_expand(reader->store, meant);
    type = read_shape(reader, shape);
    if (!type && shape->kind != TYPE_APPLY)
        refuse(reader, written, "a struct, a tuple or a function type must be written out in full");
    if (!type) refuse(reader, written, "C has no type that corresponds to this one");
    if (is_borrowed && type->kind != C_OBJECT)
        refuse(reader, written, "only a type from minml_define_type can be C.borrowed");
    type->type = meant;
    type->is_borrowed = is_borrowed;
    return type;
}

/* ---- Structs and functions ---- */

static CType *read_c_type(SignatureReader *reader, AstType *syntax, Direction direction,
                          SignaturePosition position);

/* Gives each field its place among the labels, and the struct its record type. */
static void order_fields(SignatureReader *reader, const AstType *syntax, CType *type) {
    Symbol **labels = ARENA_ARRAY(reader->store->arena, Symbol *, type->count);
    Type **items = ARENA_ARRAY(reader->store->arena, Type *, type->count);
    for (uint32_t i = 0; i < type->count; i++) {
        Symbol *label = syntax->record.items[i].label.symbol;
        uint32_t rank = 0;
        for (uint32_t j = 0; j < type->count; j++)
            rank += label_compare(syntax->record.items[j].label.symbol, label) < 0;
        if (labels[rank]) refuse(reader, syntax, "this struct has two fields of the same name");
        type->parts[i].index = rank;
        labels[rank] = label;
        items[rank] = type->parts[i].type->type;
    }
    type->type =
        type_persist(reader->store, type_record(reader->store, labels, items, type->count));
}

static CType *read_struct(SignatureReader *reader, AstType *syntax, Direction direction) {
    uint32_t count = syntax->record.count;
    if (count > MAX_ARGUMENT_BYTES)
        refuse(reader, syntax, "this struct is too big to pass by value");
    CType *type = new_c_type(reader, C_STRUCT, NULL, count);
    for (uint32_t i = 0; i < count; i++) {
        CType *field = read_c_type(reader, syntax->record.items[i].type, direction, AS_FIELD);
        type->parts[i].type = field;
        type->has_pointers |= field->has_pointers;
        ffi_types_of(type)[i] = field->ffi;
    }
    order_fields(reader, syntax, type);
    type->layout = (ffi_type){.type = FFI_TYPE_STRUCT, .elements = ffi_types_of(type)};
    type->ffi = &type->layout;
    size_t *offsets = ARENA_ARRAY(reader->store->arena, size_t, count);
    if (ffi_get_struct_offsets(FFI_DEFAULT_ABI, type->ffi, offsets) != FFI_OK)
        refuse(reader, syntax, "libffi cannot lay out this struct");
    for (uint32_t i = 0; i < count; i++) type->parts[i].offset = offsets[i];
    return type;
}

/* libffi widens a small result to a register, and may read or write a struct in whole registers. */
static size_t space_for(const CType *type) {
    size_t unit = 2 * sizeof(ffi_arg);
    return (type->ffi->size + unit - 1) / unit * unit;
}

static void read_parameters(SignatureReader *reader, AstType **syntaxes, CType *type,
                            Direction direction) {
    Type *items[MAX_PARAMETERS];
    uint32_t count = type->count;
    for (uint32_t i = 0; i < count; i++) {
        CType *parameter = read_c_type(reader, syntaxes[i], direction, AS_ARGUMENT);
        if (parameter->kind == C_VOID && count > 1)
            refuse(reader, syntaxes[i], "unit cannot be one of several arguments");
        if (parameter->kind == C_VOID) type->count = 0;
        type->parts[i] = (CPart){parameter, type->argument_bytes, i, PASS_AS_IT_IS};
        type->argument_bytes += space_for(parameter);
        items[i] = parameter->type;
    }
    Type *from = count == 1 ? items[0] : type_tuple(reader->store, items, count);
    type->type =
        type_persist(reader->store, type_function(reader->store, from, type->result->type));
}

static bool prepare_cif(CType *function) {
    ffi_type **list = ffi_types_of(function);
    unsigned count = 0;
    if (function->takes_data) list[count++] = &ffi_type_pointer;
    for (const CPart *part = function->parts; part < function->parts + function->count; part++) {
        if (part->passing == PASS_IN_HALVES) {
            list[count++] = &ffi_type_uint64;
            list[count++] = &ffi_type_double;
        } else {
            list[count++] = part->passing == PASS_BY_ADDRESS ? &ffi_type_pointer : part->type->ffi;
        }
    }
    return ffi_prep_cif(&function->cif, FFI_DEFAULT_ABI, count, function->result->ffi, list) ==
           FFI_OK;
}

static CType *read_function(SignatureReader *reader, AstType *syntax, Direction direction,
                            bool takes_data) {
    AstType *from = syntax->arrow.from;
    bool several = from->kind == AST_TYPE_TUPLE;
    if (several && from->tuple.count > MAX_PARAMETERS)
        refuse(reader, from, "a C function can take at most 32 arguments");
    CType *type =
        new_c_type(reader, C_FUNCTION, &ffi_type_pointer, several ? from->tuple.count : 1);
    type->takes_data = takes_data;
    type->result = read_c_type(reader, syntax->arrow.to, direction, AS_RESULT);
    type->argument_bytes = space_for(type->result);
    read_parameters(reader, several ? from->tuple.items : &from, type, direction);
    if (type->argument_bytes > MAX_ARGUMENT_BYTES)
        refuse(reader, syntax, "the arguments and result of a C function can take 4096 bytes");

    if (direction == ML_CALLS_C) registers_choose_passing(type);
    if (!prepare_cif(type)) refuse(reader, syntax, "libffi cannot call a function of this type");
    if (direction == C_CALLS_ML) {
        Value context = task_need(reader->m, heap_new_old(&reader->m->vm.heap, OBJECT_CELL, 0, 1));
        value_fields(context)[0] = (uintptr_t)type_cell(type->result->type);
        type->context = context;
    }
    return type;
}

static CType *read_c_type(SignatureReader *reader, AstType *syntax, Direction direction,
                          SignaturePosition position) {
    context_check_stack(&reader->m->context, syntax->span);
    bool ml_passes_it = direction == ML_CALLS_C && position == AS_ARGUMENT;
    switch (syntax->kind) {
    case AST_TYPE_VARIABLE: refuse(reader, syntax, "a C function cannot be polymorphic");
    case AST_TYPE_TUPLE:
        refuse(reader, syntax, "a tuple can only be a function's arguments; a struct is a record");
    case AST_TYPE_ARROW:
        if (position == AS_RESULT)
            refuse(reader, syntax,
                   "a C function cannot be curried or return a function\n"
                   "write several arguments as a tuple, as in int * int -> int");
        if (!ml_passes_it)
            refuse(reader, syntax, "a function can only be an argument that ML gives to C");
        return read_function(reader, syntax, C_CALLS_ML, false);
    case AST_TYPE_RECORD:
        if (syntax->record.count > 0) return read_struct(reader, syntax, direction);
        break;
    case AST_TYPE_CONSTRUCTOR: break;
    }
    CType *type = read_named(reader, syntax);
    if (type->kind == C_VOID && position == AS_FIELD)
        refuse(reader, syntax, "a field cannot be unit");
    if ((type->kind == C_BYTE_ARRAY || type->kind == C_REAL_ARRAY) && !ml_passes_it)
        refuse(reader, syntax,
               "an array can only be an argument that ML gives to C, as C's have no length");
    if (direction == C_CALLS_ML) type->is_borrowed = true;
    return type;
}

CType *signature_read(minml_machine *m, TypeStore *store, const char *text, Direction direction,
                      bool takes_data) {
    SignatureReader reader = {m, store};
    AstType *syntax = boundary_parse_type(m, store, text);
    if (syntax->kind != AST_TYPE_ARROW)
        refuse(&reader, syntax, "a signature must be a function type");
    return read_function(&reader, syntax, direction, takes_data);
}

#endif
