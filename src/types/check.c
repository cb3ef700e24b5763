/* Checking a whole program. */
#include "types/check.h"
#include "types/succession.h"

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
                    .outer = store->library_scope,
                    .viewpoint = is_library ? VIEWPOINT_LIBRARY : VIEWPOINT_USER},
    };
}

static const AstDeclaration *last_declaration(const AstProgram *program) {
    const AstDeclarations *declarations = &program->declarations;
    return declarations->count > 0 ? declarations->items[declarations->count - 1] : NULL;
}

/* The name `it`, if the program ends in an expression. */
static Expression *program_result(Checker *checker) {
    if (!checker->result) return NULL;
    const Binding *it = &checker->scope.entries.items[scope_mark(checker) - 1].binding;
    return name_binding(checker, it, checker->result->span, it->type);
}

/* A program that does not end in an expression gives (). */
static void require_value(Checker *checker, const AstProgram *program) {
    if (checker->result || !checker->result_type) return;
    Type *expected = type_skolemise(checker->store, checker->result_type);
    if (type_unify(checker->store, expected, builtin(checker, TYCON_UNIT))) return;
    const AstDeclaration *last = last_declaration(program);
    report_error(checker->diagnostics, last ? last->span : program->span,
                 "this program gives no value, but the host expects %s\n"
                 "end it with an expression, after a `;`",
                 type_text(checker, expected));
}

/* structure name : signature = struct program end */
static void bind_as_module(Checker *checker, const Binding *module, Span program) {
    Span start = {program.source, program.start, program.start};
    Signature signature = {module->structure, module->first_stamp};
    Structure *view =
        match_signature(checker, scope_collect(checker, 0), signature, MATCHING_PROGRAM, start)
            ->view;
    scope_bind(checker, (Binding){module->name, SPACE_STRUCTURE, .structure = view}, start);
}

/* A module is one unit, as the inside of a structure is, so that its signature can settle
 * overloading and the shapes of records. */
static void check_whole(Checker *checker, const AstProgram *program, Expectations expected) {
    const Binding *module = expected.module ? &expected.module->items[0] : NULL;
    const AstDeclaration *last = last_declaration(program);
    if (last && last->kind == AST_DECLARATION_EXPRESSION) checker->result = last;
    checker->result_type = expected.type;
    checker->unit = module ? NULL : &checker->deferred;
    checker->path = module ? module->name : NULL;
    check_declarations(checker, &program->declarations);
    require_value(checker, program);
    if (error_count(checker) == 0) checker->program->result = program_result(checker);
    if (module) bind_as_module(checker, module, program->span);
    finish_deferred(checker, &checker->deferred);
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

void settle_bindings(Checker *checker, Structure *bindings, Exports *exports) {
    bindings_freeze(checker->store, bindings, exports);
    for (uint32_t i = 0; i < exports->undetermined.count; i++)
        warn_undetermined(checker, exports->undetermined.items[i]);
}

bool check_program(TypeStore *store, Diagnostics *diagnostics, const AstProgram *program,
                   Expectations expected, CheckedProgram *checked) {
    *checked = (CheckedProgram){.tree = {.span = program->span}};
    TypedProgram *tree = &checked->tree;
    Checker checker = checker_new(store, diagnostics, program->span);
    checker.program = tree;
    checker.deferred_end = &checker.deferred;
    checker.output = &tree->declarations;
    if (program->is_outline) checker.scope_log = structure_new(store, 0);
    if (expected.reloadable_as) succession_start(&checker, expected.earlier);
    check_whole(&checker, program, expected);
    if (error_count(&checker) > 0) return false;

    Exports exports = {0};
    if (checker.libraries) scope_open(&checker, checker.libraries, program->span);
    Structure *bindings = scope_collect(&checker, 0);
    /* The type of a module's value is frozen too, though no name is bound to that. */
    if (expected.module && tree->result) type_freeze(store, tree->result->type);
    if (program->is_outline) bind_scope_log(&checker, bindings);
    settle_bindings(&checker, bindings, &exports);
    for (uint32_t i = 0; i < exports.promised.count; i++)
        record_promise(&checker, &exports.promised.items[i]);
    if (checker.succession)
        checked->draft = succession_finish(&checker, expected.reloadable_as, &exports);
    checked->bindings = bindings_export(store, bindings, &exports);
    checked->type =
        tree->result ? type_persist(store, tree->result->type) : type_builtin(store, TYCON_UNIT);
    tree->exports = exports.variables.items;
    tree->export_count = exports.variables.count;
    return true;
}

Type *check_host_type(TypeStore *store, Diagnostics *diagnostics, const AstType *type,
                      const Type *variables) {
    Checker checker = checker_new(store, diagnostics, type->span);
    for (uint32_t i = 0; variables && i < variables->count; i++) {
        Binding variable = {variables->labels[i], SPACE_TYPE_VARIABLE, .type = variables->items[i]};
        scope_bind(&checker, variable, type->span);
    }
    Type *checked = check_type(&checker, type);
    return error_count(&checker) > 0 ? NULL : type_persist(store, checked);
}

Structure *check_module_signature(TypeStore *store, Diagnostics *diagnostics, Symbol *name,
                                  const AstSignature *signature) {
    Checker checker = checker_new(store, diagnostics, signature->span);
    checker.program = ARENA_NEW(store->arena, TypedProgram); /* for facts, which are dropped */
    Signature checked = check_signature_alone(&checker, signature);
    if (error_count(&checker) > 0) return NULL;
    scope_bind(&checker,
               (Binding){name, SPACE_SIGNATURE, .first_stamp = checked.first_stamp,
                         .structure = checked.body},
               signature->span);
    return bindings_export(store, scope_collect(&checker, 0), &(Exports){0});
}
