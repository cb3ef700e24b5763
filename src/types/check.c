/* Checking a whole program. */
#include "types/check.h"
#include "types/checker.h"

static Checker checker_new(TypeStore *store, Diagnostics *diagnostics, Span span) {
    bool is_library = span.source && span.source->is_library;
    store->span = span;
    store->level++; /* level 0 is for types that hold no variable */
    return (Checker){
        .store = store,
        .context = store->context,
        .arena = store->arena,
        .diagnostics = diagnostics,
        .errors_before = diagnostics->error_count,
        .setting = {.names = is_library ? NULL : store->names,
                    .viewpoint = is_library ? VIEWPOINT_LIBRARY : VIEWPOINT_USER},
    };
}

/* The name `it`, if the program ends in an expression. */
static Expression *program_result(Checker *checker, const AstDeclarations *declarations) {
    if (declarations->count == 0) return NULL;
    const AstDeclaration *last = declarations->items[declarations->count - 1];
    if (last->kind != AST_DECLARATION_EXPRESSION) return NULL;
    const Binding *it = &checker->scope.entries.items[scope_mark(checker) - 1].binding;
    return name_binding(checker, it, last->span, it->type);
}

static void record_promise(Checker *checker, const Binding *binding) {
    Span span = binding->home == HOME_VARIABLE ? ((SourceVariable *)binding->variable)->span
                                               : checker->program->span;
    Expression *use = name_binding(checker, binding, span, binding->type);
    PUSH(checker->arena, checker->program->promises, use);
}

static void warn_undetermined(Checker *checker, const SourceVariable *source) {
    report_warning(
        checker->diagnostics, source->span,
        "nothing determines the type of `%s`, so it is %s\n"
        "a name that starts with _ is a new abstract type; an annotation would choose one",
        source->variable.name->text, type_text(checker, source->variable.type));
}

bool check_program(TypeStore *store, Diagnostics *diagnostics, const AstProgram *program,
                   CheckedProgram *checked) {
    *checked = (CheckedProgram){.tree = {.span = program->span}};
    TypedProgram *tree = &checked->tree;
    Checker checker = checker_new(store, diagnostics, program->span);
    checker.program = tree;
    checker.deferred_end = &checker.deferred;
    checker.output = &tree->declarations;
    check_declarations(&checker, &program->declarations);
    finish_deferred(&checker, &checker.deferred);
    if (error_count(&checker) > 0) return false;

    tree->result = program_result(&checker, &program->declarations);
    Exports exports = {0};
    Structure *bindings = scope_collect(&checker, 0);
    bindings_freeze(store, bindings, &exports);
    for (uint32_t i = 0; i < exports.promised.count; i++)
        record_promise(&checker, &exports.promised.items[i]);
    checked->bindings = bindings_export(store, bindings, &exports);
    checked->type =
        tree->result ? type_persist(store, tree->result->type) : type_builtin(store, TYCON_UNIT);
    tree->exports = exports.variables.items;
    tree->export_count = exports.variables.count;
    for (uint32_t i = 0; i < exports.undetermined.count; i++)
        warn_undetermined(&checker, exports.undetermined.items[i]);
    return true;
}

Type *check_closed_type(TypeStore *store, Diagnostics *diagnostics, const AstType *type) {
    Checker checker = checker_new(store, diagnostics, type->span);
    Type *checked = check_type(&checker, type);
    return error_count(&checker) > 0 ? NULL : type_persist(store, checked);
}
