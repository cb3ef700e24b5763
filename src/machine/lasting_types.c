#include "machine/lasting_types.h"
#include "machine/tasks.h"

static void make_builtin(minml_machine *m, TypeStore *store, void *data) {
    BuiltinType which = *(BuiltinType *)data;
    m->builtin_types[which] = type_builtin(store, which);
}

Type *lasting_builtin(minml_machine *m, BuiltinType which) {
    if (!m->builtin_types[which]) task_run_in_place(m, make_builtin, &which);
    return m->builtin_types[which];
}

static void expand(minml_machine *m, TypeStore *store, void *data) {
    (void)m;
    Type **type = data;
    *type = type_persist(store, type_expand(store, *type));
}

Type *lasting_shape(minml_machine *m, Type *type) {
    while (type_is_abbreviation(type) && type->count == 0) type = type->tycon->body;
    if (!type_is_abbreviation(type)) return type;
    return task_run_in_place(m, expand, &type) == MINML_OK ? type : NULL;
}

minml_kind shape_kind(const Type *shape) {
    static const minml_kind builtin_kinds[TYCON_COUNT] = {
        [TYCON_INT] = MINML_KIND_INT,           [TYCON_INT32] = MINML_KIND_INT,
        [TYCON_INT64] = MINML_KIND_INT,         [TYCON_INTINF] = MINML_KIND_INT,
        [TYCON_WORD] = MINML_KIND_WORD,         [TYCON_WORD8] = MINML_KIND_WORD,
        [TYCON_WORD32] = MINML_KIND_WORD,       [TYCON_WORD64] = MINML_KIND_WORD,
        [TYCON_REAL] = MINML_KIND_REAL,         [TYCON_CHAR] = MINML_KIND_CHAR,
        [TYCON_STRING] = MINML_KIND_STRING,     [TYCON_BOOL] = MINML_KIND_BOOL,
        [TYCON_LIST] = MINML_KIND_LIST,         [TYCON_OPTION] = MINML_KIND_OPTION,
        [TYCON_REF] = MINML_KIND_REF,           [TYCON_ARRAY] = MINML_KIND_ARRAY,
        [TYCON_VECTOR] = MINML_KIND_VECTOR,     [TYCON_EXN] = MINML_KIND_EXCEPTION,
        [TYCON_CONT] = MINML_KIND_CONTINUATION, [TYCON_WORD8_VECTOR] = MINML_KIND_BYTES,
        [TYCON_WORD8_ARRAY] = MINML_KIND_BYTES, [TYCON_INT8] = MINML_KIND_INT,
        [TYCON_INT16] = MINML_KIND_INT,         [TYCON_WORD16] = MINML_KIND_WORD,
        [TYCON_WORD31] = MINML_KIND_WORD,       [TYCON_REAL32] = MINML_KIND_REAL,
    };
    switch (shape->kind) {
    case TYPE_APPLY: break;
    case TYPE_FUNCTION: return MINML_KIND_FUNCTION;
    case TYPE_RECORD:
        if (shape->count == 0) return MINML_KIND_UNIT;
        return shape->labels ? MINML_KIND_RECORD : MINML_KIND_TUPLE;
    default: return MINML_KIND_VARIABLE;
    }
    const Tycon *tycon = shape->tycon;
    if (builtin_kinds[tycon->builtin] != MINML_KIND_NONE) return builtin_kinds[tycon->builtin];
    if (tycon->datatype) return MINML_KIND_DATATYPE;
    return tycon->host ? MINML_KIND_OBJECT : MINML_KIND_ABSTRACT;
}
