/* A signature is read from its syntax, which alone has the C.* names and the order of fields. */
#include "marshal/signature.h"
#include "machine/boundary.h"
#include "machine/host_types.h"
#include "machine/lasting_types.h"
#include "machine/tasks.h"
#include "types/host_view.h"
#include "types/namespace.h"

_Static_assert(sizeof(bool) == 1, "a bool is passed as a byte");
_Static_assert(sizeof(int) == sizeof(int32_t), "C.int and enums have 32 bits");

/* Named structs can double in size, or deepen, with each short declaration. */
enum { MOST_STRUCT_FIELDS = 4096, LARGEST_STRUCT = 1 << 16, DEEPEST_NAMED_STRUCT = 64 };

typedef enum SignaturePosition { AS_ARGUMENT, AS_RESULT, AS_FIELD } SignaturePosition;

typedef struct SignatureReader {
    minml_machine *m;
    TypeStore *store;
    bool is_layout; /* whose meaning is kept by its text, so no program may have a say in it */
    bool is_local;  /* it names a type that namespaces may differ about */
} SignatureReader;

static const struct {
    const char *name;
    CKind kind;
} c_names[] = {
    {"int", C_INT32},
    {"uint", C_UINT32},
    {"long", sizeof(long) == 8 ? C_INT64 : C_INT32},
    {"ulong", sizeof(long) == 8 ? C_UINT64 : C_UINT32},
    {"int8", C_INT8},
    {"uint8", C_UINT8},
    {"int16", C_INT16},
    {"uint16", C_UINT16},
    {"int32", C_INT32},
    {"uint32", C_UINT32},
    {"int64", C_INT64},
    {"uint64", C_UINT64},
    {"size_t", sizeof(size_t) == 8 ? C_UINT64 : C_UINT32},
    {"float", C_FLOAT},
};

/* A scalar in a struct is aligned to its size, but on some targets to no more than this one is. */
typedef struct WideField {
    char before;
    int64_t wide;
} WideField;

static uint32_t size_of_kind(CKind kind) {
    static const uint8_t sizes[C_STRING] = {
        [C_INT8] = 1,   [C_UINT8] = 1,  [C_INT16] = 2,  [C_UINT16] = 2, [C_INT32] = 4,
        [C_UINT32] = 4, [C_INT64] = 8,  [C_UINT64] = 8, [C_BOOL] = 1,   [C_CHAR] = 1,
        [C_ENUM] = 4,   [C_DOUBLE] = 8, [C_FLOAT] = 4};
    return kind < C_STRING ? sizes[kind] : kind < C_STRUCT ? sizeof(void *) : 0;
}

static _Noreturn void refuse(SignatureReader *reader, const AstType *syntax, const char *reason) {
    Diagnostics *diagnostics = task_diagnostics(reader->store);
    report_error(diagnostics, syntax->span, "%s", reason);
    task_reject_diagnosed(reader->m, MINML_TYPE_ERROR, diagnostics);
}

static void trace_c_type(Cell *cell, Tracer *tracer) {
    CType *type = (CType *)cell;
    TRACE_TYPE(tracer, type->type);
    TRACE_CELL(tracer, type->host);
    TRACE_CELL(tracer, type->result);
    for (uint32_t i = 0; i < type->count; i++) TRACE_CELL(tracer, type->parts[i].type);
}

static CType *new_c_type(SignatureReader *reader, CKind kind, uint32_t count) {
    static const CellClass c_type_class = {.trace = trace_c_type};
    const uint32_t widest = offsetof(WideField, wide);
    CType *type =
        cell_new(&reader->m->context, &c_type_class, sizeof *type + count * sizeof(CPart));
    type->kind = kind;
    type->size = size_of_kind(kind);
    type->alignment = type->size < widest ? type->size : widest;
    type->has_pointers = kind >= C_STRING && kind < C_STRUCT;
    type->has_floats = kind == C_FLOAT;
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

/* A layout is read while a script runs, when the current namespace may not see the host's types. */
static const HostType *find_named_by_host(SignatureReader *reader, const AstPath *path) {
    const char *name = path_text(reader, path);
    if (!reader->is_layout)
        return (HostType *)namespace_find_host_type(reader->store->names,
                                                    symbol_of(reader->store->context, name));
    const HostType *host = host_type_named(reader->m, name);
    reader->is_local |= host && host->is_repeated;
    return host;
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
    const HostType *host = find_named_by_host(reader, path);
    if (host) return host->type->tycon;
    if (c_name(syntax))
        refuse(
            reader, syntax,
            "there is no such C type\nthere are C.int, C.uint, C.long, C.ulong, C.size_t, "
            "C.int8 to C.int64, C.uint8 to C.uint64, C.float and T C.borrowed; a double is real");
    Tycon *tycon = host_view_library_type(reader->store, path);
    if (tycon && !is_spare_name(reader, path, tycon)) return tycon;
    if (reader->is_layout)
        refuse(reader, syntax, "a layout can name only the host's types and the library's");
    if (host_view_has_changed(reader->store, path))
        refuse(reader, syntax,
               "programs have given this name, or another in its structure, different meanings\n"
               "write out the type that C expects");
    const char *name = path_text(reader, path);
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
        CType *type = new_c_type(reader, c_names[i].kind, 0);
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
    CType *type = new_c_type(reader, is_object ? C_OBJECT : C_STRING, 0);
    type->is_optional = is_optional;
    type->host = (HostType *)shape->tycon->host;
    return type;
}

static CType *read_shape(SignatureReader *reader, Type *shape) {
    if (shape_kind(shape) == MINML_KIND_UNIT) return new_c_type(reader, C_VOID, 0);
    switch (type_builtin_of(shape)) {
    case TYCON_INT: return new_c_type(reader, C_INT64, 0);
    case TYCON_REAL: return new_c_type(reader, C_DOUBLE, 0);
    case TYCON_BOOL: return new_c_type(reader, C_BOOL, 0);
    case TYCON_CHAR: return new_c_type(reader, C_CHAR, 0);
    case TYCON_WORD8_ARRAY: return new_c_type(reader, C_BYTE_ARRAY, 0);
    case TYCON_ARRAY:
        if (type_builtin_of(type_expand(reader->store, shape->items[0])) != TYCON_REAL) return NULL;
        return new_c_type(reader, C_REAL_ARRAY, 0);
    default: return read_pointer(reader, shape);
    }
}

/* The struct or enum that the host has given this name, or NULL. */
static CType *read_declared(SignatureReader *reader, const AstType *syntax) {
    if (syntax->kind != AST_TYPE_CONSTRUCTOR || syntax->constructor.arguments.count > 0)
        return NULL;
    const HostType *host = find_named_by_host(reader, &syntax->constructor.path);
    return host ? host->c_type : NULL;
}

static CType *read_named(SignatureReader *reader, AstType *syntax) {
    CType *type = read_c_scalar(reader, syntax);
    if (!type) type = read_declared(reader, syntax);
    if (type) return type;
    const AstType *written = syntax;
    bool is_borrowed = strip_borrowed(reader, &syntax);
    Type *meant = type_persist(reader->store, meaning_of(reader, syntax));
    Type *shape = type_expand(reader->store, meant);
    type = read_shape(reader, shape);
    if (!type && shape->kind != TYPE_APPLY)
        refuse(reader, written,
               "a struct, a tuple or a function type must be written out in full\n"
               "minml_define_struct gives a struct a name");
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

static uint32_t round_up_to(uint32_t size, uint32_t alignment) {
    return (size + alignment - 1) / alignment * alignment;
}

/* Places the parts as C places the fields of a struct, and returns where the last one ends. */
static uint32_t place_parts(SignatureReader *reader, const AstType *syntax, CType *whole) {
    uint32_t end = 0;
    for (CPart *part = whole->parts; part < whole->parts + whole->count; part++) {
        part->offset = round_up_to(end, part->type->alignment);
        end = part->offset + part->type->size;
        if (end > LARGEST_STRUCT) refuse(reader, syntax, "this struct is too big");
    }
    return end;
}

static CType *finish_struct(SignatureReader *reader, const AstType *syntax, CType *type) {
    for (const CPart *part = type->parts; part < type->parts + type->count; part++) {
        const CType *field = part->type;
        type->has_pointers |= field->has_pointers;
        type->has_floats |= field->has_floats;
        if (field->alignment > type->alignment) type->alignment = field->alignment;
        if (field->depth >= type->depth) type->depth = field->depth + 1;
    }
    type->size = round_up_to(place_parts(reader, syntax, type), type->alignment);
    return type;
}

static CType *read_struct(SignatureReader *reader, AstType *syntax, Direction direction) {
    uint32_t count = syntax->record.count;
    if (count > MOST_STRUCT_FIELDS) refuse(reader, syntax, "this struct is too big");
    CType *type = new_c_type(reader, C_STRUCT, count);
    for (uint32_t i = 0; i < count; i++)
        type->parts[i].type =
            read_c_type(reader, syntax->record.items[i].type, direction, AS_FIELD);
    order_fields(reader, syntax, type);
    return finish_struct(reader, syntax, type);
}

/* Reads each of the parts, and returns their tuple, or the only one. */
static Type *read_parts(SignatureReader *reader, AstType **syntaxes, CType *whole,
                        Direction direction, SignaturePosition position) {
    uint32_t count = whole->count;
    Type **items = ARENA_ARRAY(reader->store->arena, Type *, count);
    for (uint32_t i = 0; i < count; i++) {
        CType *part = read_c_type(reader, syntaxes[i], direction, position);
        if (part->kind == C_VOID && count > 1)
            refuse(reader, syntaxes[i], "unit cannot be one of several arguments");
        whole->parts[i] = (CPart){.type = part, .index = i};
        items[i] = part->type;
    }
    return count == 1 ? items[0] : type_tuple(reader->store, items, count);
}

static CType *read_function(SignatureReader *reader, AstType *syntax, Direction direction) {
    AstType *from = syntax->arrow.from;
    bool several = from->kind == AST_TYPE_TUPLE;
    if (several && from->tuple.count > MAX_PARAMETERS)
        refuse(reader, from, "a C function can take at most 32 arguments");
    CType *type = new_c_type(reader, C_FUNCTION, several ? from->tuple.count : 1);
    type->result = read_c_type(reader, syntax->arrow.to, direction, AS_RESULT);
    Type *parameter =
        read_parts(reader, several ? from->tuple.items : &from, type, direction, AS_ARGUMENT);
    if (type->parts[0].type->kind == C_VOID) type->count = 0;
    place_parts(reader, from, type);
    type->type =
        type_persist(reader->store, type_function(reader->store, parameter, type->result->type));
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
        return read_function(reader, syntax, C_CALLS_ML);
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
    return type;
}

/* ---- Whole texts ---- */

CType *signature_read(minml_machine *m, TypeStore *store, const char *text, Direction direction) {
    SignatureReader reader = {.m = m, .store = store};
    AstType *syntax = boundary_parse_type(m, store, text);
    if (syntax->kind != AST_TYPE_ARROW)
        refuse(&reader, syntax, "a signature must be a function type");
    return read_function(&reader, syntax, direction);
}

/* A layout's tuple is a struct of its items. */
static CType *read_layout_item(SignatureReader *reader, AstType *syntax) {
    if (syntax->kind != AST_TYPE_TUPLE) return read_c_type(reader, syntax, ML_CALLS_C, AS_FIELD);
    CType *type = new_c_type(reader, C_STRUCT, syntax->tuple.count);
    Type *tuple = read_parts(reader, syntax->tuple.items, type, ML_CALLS_C, AS_FIELD);
    type->type = type_persist(reader->store, tuple);
    return finish_struct(reader, syntax, type);
}

/* The list, vector or array that is outermost in the text; or NULL. */
static Tycon *find_sequence(SignatureReader *reader, const AstType *syntax) {
    if (syntax->kind != AST_TYPE_CONSTRUCTOR || syntax->constructor.arguments.count != 1 ||
        c_name(syntax))
        return NULL;
    Tycon *tycon = find_tycon(reader, syntax);
    BuiltinType builtin = tycon->builtin;
    return builtin == TYCON_LIST || builtin == TYCON_VECTOR || builtin == TYCON_ARRAY ? tycon
                                                                                      : NULL;
}

static CType *read_layout(SignatureReader *reader, AstType *syntax) {
    Tycon *container = find_sequence(reader, syntax);
    if (!container) return read_layout_item(reader, syntax);
    CType *type = new_c_type(reader, C_SEQUENCE, 1);
    CType *item = read_layout_item(reader, syntax->constructor.arguments.items[0]);
    type->parts[0].type = item;
    type->has_floats = item->has_floats;
    type->type = type_persist(reader->store, type_apply(reader->store, container, &item->type));
    return type;
}

CType *signature_read_layout(minml_machine *m, TypeStore *store, const char *text, bool *is_local) {
    SignatureReader reader = {.m = m, .store = store, .is_layout = true};
    CType *type = read_layout(&reader, boundary_parse_type(m, store, text));
    *is_local = reader.is_local;
    return type;
}

CType *signature_read_struct(minml_machine *m, TypeStore *store, const char *text) {
    SignatureReader reader = {.m = m, .store = store};
    AstType *syntax = boundary_parse_type(m, store, text);
    if (syntax->kind != AST_TYPE_RECORD || syntax->record.count == 0)
        refuse(&reader, syntax, "a struct is written as a record, such as {x : real, y : real}");
    CType *type = read_struct(&reader, syntax, ML_CALLS_C);
    if (type->depth > DEEPEST_NAMED_STRUCT)
        refuse(&reader, syntax, "a struct that has a name can nest at most 64 deep");
    return type;
}

CType *signature_of_enum(minml_machine *m, HostType *host) {
    CType *type = new_c_type(&(SignatureReader){.m = m}, C_ENUM, 0);
    type->host = host;
    return type;
}
