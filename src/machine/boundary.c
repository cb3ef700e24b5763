#include "machine/boundary.h"
#include "machine/tasks.h"
#include "types/check.h"

enum { PLAIN_NODES = 32 };

/* ---- Checking ---- */

static bool same_labels(const Type *first, const Type *second) {
    if (!first->labels || !second->labels) return first->labels == second->labels;
    return memcmp(first->labels, second->labels, first->count * sizeof(Symbol *)) == 0;
}

static bool alike(const Type *first, const Type *second, int *nodes_left) {
    if (first == second) return true;
    if (--*nodes_left < 0 || first->kind != second->kind || first->count != second->count)
        return false;
    if (first->kind == TYPE_VARIABLE) return false;
    if (first->kind == TYPE_APPLY && first->tycon != second->tycon) return false;
    if (first->kind == TYPE_RECORD && !same_labels(first, second)) return false;
    for (uint32_t i = 0; i < first->count; i++)
        if (!alike(first->items[i], second->items[i], nodes_left)) return false;
    return true;
}

bool types_plainly_equal(const Type *first, const Type *second) {
    int nodes_left = PLAIN_NODES;
    return !type_is_polymorphic(first) && alike(first, second, &nodes_left);
}

void boundary_unify(minml_machine *m, TypeStore *store, const char *what, Type *instance,
                    Type *wanted, Type *found) {
    if (type_unify(store, instance, type_instantiate(store, found))) return;
    machine_fail_mismatch(m, what, wanted, found);
    task_abandon(m);
}

typedef struct Expectation {
    const char *what;
    Type *wanted, *found;
} Expectation;

static void check_expectation(minml_machine *m, TypeStore *store, void *data) {
    Expectation *expected = data;
    boundary_unify(m, store, expected->what, type_instantiate(store, expected->wanted),
                   expected->wanted, expected->found);
}

minml_status boundary_check(minml_machine *m, const char *what, Type *wanted, Type *found) {
    if (types_plainly_equal(wanted, found)) return MINML_OK;
    return task_run_in_place(m, check_expectation, &(Expectation){what, wanted, found});
}

minml_value boundary_handle(minml_machine *m, TypeStore *store, Type *type, Value value) {
    minml_value handle = handle_new(m, type_persist(store, type), value);
    if (handle == 0) task_abandon(m);
    return handle;
}

/* ---- What a host writes. Mistakes in it leave the last program's diagnostics alone. ---- */

AstType *boundary_try_parse_type(TypeStore *store, const char *text) {
    Source *source = source_decode(store->arena, "<type>", text, strlen(text));
    return parse_type_text(store->arena, task_diagnostics(store), source);
}

AstType *boundary_parse_type(minml_machine *m, TypeStore *store, const char *text) {
    if (!text) task_reject(m, MINML_MISUSE, "the text of the type is NULL");
    AstType *type = boundary_try_parse_type(store, text);
    if (!type) task_reject_diagnosed(m, MINML_SYNTAX_ERROR, task_diagnostics(store));
    return type;
}

Type *boundary_check_type(minml_machine *m, TypeStore *store, const AstType *type) {
    return boundary_check_open_type(m, store, type, NULL);
}

Type *boundary_check_open_type(minml_machine *m, TypeStore *store, const AstType *type,
                               const Type *variables) {
    Type *checked = check_host_type(store, task_diagnostics(store), type, variables);
    if (!checked) task_reject_diagnosed(m, MINML_TYPE_ERROR, task_diagnostics(store));
    return checked;
}

static bool is_type_name(TypeStore *store, const char *name) {
    const AstType *type = boundary_try_parse_type(store, name);
    return type && type->kind == AST_TYPE_CONSTRUCTOR && type->constructor.arguments.count == 0 &&
           type->constructor.path.span.end - type->constructor.path.span.start == strlen(name);
}

/* Values are named like types, but for `*`, which is read here as any other symbol would be. */
void boundary_check_name(minml_machine *m, TypeStore *store, const char *name, Space space) {
    if (!name) task_reject(m, MINML_MISUSE, "the name is NULL");
    size_t length = strlen(name);
    char *spelling = arena_copy(store->arena, name, length + 1);
    if (space == SPACE_VALUE && length > 0 && name[length - 1] == '*') spelling[length - 1] = '+';
    if (!is_type_name(store, spelling))
        task_reject(m, MINML_MISUSE, "\"%s\" is not a name that a script could write", name);
}
