#include "types/host_types.h"
#include "types/modules.h"
#include <stdlib.h>

/* ---- Variables ---- */

typedef struct VariableNames {
    VECTOR(Symbol *) list;
    Map known;
} VariableNames;

static void gather_variable_names(TypeStore *store, const AstType *syntax, VariableNames *names) {
    context_check_stack(store->context, syntax->span);
    const AstTypes *parts = syntax->kind == AST_TYPE_TUPLE ? &syntax->tuple : NULL;
    switch (syntax->kind) {
    case AST_TYPE_VARIABLE:
        if (map_get(&names->known, (uintptr_t)syntax->variable)) break;
        map_put(store->arena, &names->known, (uintptr_t)syntax->variable, names);
        PUSH(store->arena, names->list, syntax->variable);
        break;
    case AST_TYPE_RECORD:
        for (uint32_t i = 0; i < syntax->record.count; i++)
            gather_variable_names(store, syntax->record.items[i].type, names);
        break;
    case AST_TYPE_ARROW:
        gather_variable_names(store, syntax->arrow.from, names);
        gather_variable_names(store, syntax->arrow.to, names);
        break;
    case AST_TYPE_CONSTRUCTOR: parts = &syntax->constructor.arguments; break;
    case AST_TYPE_TUPLE: break;
    }
    for (uint32_t i = 0; parts && i < parts->count; i++)
        gather_variable_names(store, parts->items[i], names);
}

static int compare_variable_names(const void *left, const void *right) {
    return label_compare(*(Symbol *const *)left, *(Symbol *const *)right);
}

Type *host_variables_of(TypeStore *store, const AstType *syntax) {
    VariableNames names = {0};
    gather_variable_names(store, syntax, &names);
    uint32_t count = names.list.count;
    if (count == 0) return NULL;
    qsort(names.list.items, count, sizeof(Symbol *), compare_variable_names);
    Type **variables = ARENA_ARRAY(store->arena, Type *, count);
    for (uint32_t i = 0; i < count; i++)
        variables[i] = type_rigid(store, names.list.items[i], LEVEL_GENERIC);
    return type_persist(store, type_record(store, names.list.items, variables, count));
}

/* ---- Declarations ---- */

static Symbol *last_part_of(TypeStore *store, const char *path) {
    const char *dot = strrchr(path, '.');
    return symbol_of(store->context, dot ? dot + 1 : path);
}

Tycon *host_tycon_new(TypeStore *store, const char *path, uint32_t arity, Cell *host) {
    const char *dot = strrchr(path, '.');
    Tycon *tycon = tycon_new(store, last_part_of(store, path), arity);
    if (dot) tycon->path = symbol_intern(store->context, path, (size_t)(dot - path));
    tycon->host = host;
    return tycon;
}

Type *host_declare_abstract(TypeStore *store, const char *path, Tycon *tycon,
                            Type *const *parameters, bool admits_equality) {
    tycon->equality = admits_equality ? EQUALITY_ALWAYS : EQUALITY_NEVER;
    Type *type = type_persist(store, type_apply(store, tycon, parameters));
    environment_define_type(store, path, tycon, NULL);
    return type;
}

Type *host_declare_abbreviation(TypeStore *store, const char *path, Tycon *tycon, Type *body) {
    tycon_abbreviate(store, tycon, NULL, body);
    Type *type = type_persist(store, type_apply(store, tycon, NULL));
    environment_define_type(store, path, tycon, NULL);
    return type;
}

Type *host_declare_enumeration(TypeStore *store, const char *path, Tycon *tycon,
                               const char *const *paths, uint32_t count) {
    Type *type = type_apply(store, tycon, NULL);
    Datatype *datatype = datatype_new(store, count);
    for (uint32_t i = 0; i < count; i++) {
        datatype->constructors[i].name = last_part_of(store, paths[i]);
        datatype->constructors[i].type = type;
    }
    tycon->equality = EQUALITY_OF_ARGUMENTS;
    datatype_lay_out(store, datatype, tycon);
    type = type_persist(store, type);
    Structure *constructors =
        structure_of_datatype(store, structure_new_lasting(store, count), datatype);
    for (uint32_t i = 0; i < count; i++)
        environment_define(store, paths[i], constructor_binding(&datatype->constructors[i]));
    environment_define_type(store, path, tycon, constructors);
    return type;
}
