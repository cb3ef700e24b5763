/* Declarations. Each binds its names in the scope, and emits whatever it does at run time. */
#include "types/succession.h"

void emit_declaration(Checker *checker, Declaration declaration) {
    Declarations *output = checker->output;
    if (output->capacity == 0) { /* most hold very few */
        output->capacity = 2;
        output->items = ARENA_ARRAY(checker->arena, Declaration, output->capacity);
    }
    PUSH(checker->arena, *output, declaration);
    if (checker->succession && output == &checker->program->declarations)
        note_declaration_place(checker);
}

static Binding new_exception(Checker *checker, const AstException *ast) {
    Type *type = builtin(checker, TYCON_EXN);
    Type *argument = ast->argument ? check_type(checker, ast->argument) : NULL;
    if (argument) type = type_function(checker->store, argument, type);
    Variable *identity = new_variable(checker, ast->name, type);
    const Payload *payload = argument ? declare_payload(checker, identity, argument) : NULL;
    emit_declaration(checker, (Declaration){DECLARATION_EXCEPTION, ast->name.span,
                                            .exception = {identity, payload}});
    Binding binding = {
        .role = ROLE_EXCEPTION, .home = HOME_VARIABLE, .type = type, .variable = identity};
    return succession_applies(checker) ? keep_exception(checker, binding, ast->name.span) : binding;
}

static Binding existing_exception(Checker *checker, const AstPath *path) {
    const Binding *binding = scope_lookup(checker, SPACE_VALUE, path);
    if (binding && binding->role == ROLE_EXCEPTION) return *binding;
    if (binding)
        report_error(checker->diagnostics, path->span, "`%s` is not an exception",
                     path->symbol->text);
    return (Binding){.role = ROLE_EXCEPTION, .type = type_error(checker->store)};
}

/* exbind ::= vid <of ty> <and exbind> | vid = longvid <and exbind> */
static NOINLINE void check_exceptions(Checker *checker, const AstExceptions *ast) {
    Binding *bindings = ARENA_ARRAY(checker->arena, Binding, ast->count);
    for (uint32_t i = 0; i < ast->count; i++) {
        const AstException *written = &ast->items[i];
        require_bindable(checker, written->name, ROLE_EXCEPTION);
        bindings[i] = written->alias.symbol ? existing_exception(checker, &written->alias)
                                            : new_exception(checker, written);
        bindings[i].name = written->name.symbol;
    }
    for (uint32_t i = 0; i < ast->count; i++)
        scope_bind(checker, bindings[i], ast->items[i].name.span);
}

/* abstype datbind with dec end: afterwards the types have neither constructors nor equality. */
static NOINLINE void check_abstype(Checker *checker, const AstDeclaration *ast) {
    const AstDatatypes *datatypes = &ast->abstype.datatypes;
    uint32_t mark = scope_mark(checker);
    check_datatypes(checker, datatypes, false);
    scope_require_distinct(checker, mark, mark, "declaration");
    uint32_t body = scope_mark(checker);
    for (uint32_t i = 0; i < datatypes->bindings.count; i++)
        checker->scope.entries.items[mark + i].binding.tycon->is_abstype = true;
    check_declarations(checker, &ast->abstype.body);
    for (uint32_t i = 0; i < datatypes->bindings.count; i++) {
        Tycon *tycon = checker->scope.entries.items[mark + i].binding.tycon;
        tycon->hides_state = tycon_holds_state(checker->store, tycon);
    }
    if (succession_applies(checker)) keep_datatypes(checker, datatypes, mark);
    for (uint32_t i = 0; i < datatypes->bindings.count; i++) {
        Binding *binding = &checker->scope.entries.items[mark + i].binding;
        binding->constructors = NULL;
        binding->tycon->datatype = NULL;
        binding->tycon->equality = EQUALITY_NEVER;
    }
    scope_hide(checker, mark + datatypes->bindings.count + datatypes->withtype.count, body);
}

static void check_local(Checker *checker, const AstDeclaration *ast) {
    uint32_t mark = scope_mark(checker);
    uint32_t first = checker->output->count;
    check_declarations(checker, &ast->local.hidden);
    uint32_t visible = scope_mark(checker), end = checker->output->count;
    check_declarations(checker, &ast->local.visible);
    if (succession_applies(checker)) anchor_declarations(checker, first, end, visible);
    scope_hide(checker, mark, visible);
}

/* open longstrid ... longstrid: all are found before any is opened. */
static NOINLINE void check_open(Checker *checker, const AstPaths *paths) {
    Structure **structures = ARENA_ARRAY(checker->arena, Structure *, paths->count);
    for (uint32_t i = 0; i < paths->count; i++) {
        const Binding *binding = scope_lookup(checker, SPACE_STRUCTURE, &paths->items[i]);
        structures[i] = binding ? binding->structure : broken_structure(checker);
    }
    for (uint32_t i = 0; i < paths->count; i++)
        basis_open(checker, structures[i], paths->items[i].span);
}

static void note_module(Checker *checker, const char *word, Span span) {
    if (checker->program->module_word) return;
    checker->program->module_word = word;
    checker->program->first_module = span;
}

static void check_declaration(Checker *checker, const AstDeclaration *ast) {
    enter_phrase(checker, ast->span);
    uint32_t mark = scope_mark(checker);
    switch (ast->kind) {
    case AST_DECLARATION_VAL:
    case AST_DECLARATION_FUN:
    case AST_DECLARATION_EXPRESSION: check_values(checker, ast); return;
    case AST_DECLARATION_LAZY: check_lazy_declaration(checker, ast); return;
    case AST_DECLARATION_ABSTYPE: check_abstype(checker, ast); return;
    case AST_DECLARATION_LOCAL: check_local(checker, ast); return;
    case AST_DECLARATION_OPEN:
        note_module(checker, "open", ast->span);
        check_open(checker, &ast->opened);
        return;
    case AST_DECLARATION_LIBRARY:
        note_module(checker, "open", ast->span);
        check_library_use(checker, ast);
        return;
    case AST_DECLARATION_SOURCE: check_listed_source(checker, ast); return;
    case AST_DECLARATION_RENAMING: check_renamings(checker, ast); break;
    case AST_DECLARATION_TYPE: check_type_bindings(checker, &ast->types, EQUALITY_NEVER); break;
    case AST_DECLARATION_DATATYPE: check_datatypes(checker, &ast->datatypes, false); break;
    case AST_DECLARATION_REPLICATION: check_replication(checker, &ast->replication); break;
    case AST_DECLARATION_EXCEPTION: check_exceptions(checker, &ast->exceptions); break;
    case AST_DECLARATION_STRUCTURE:
        note_module(checker, "structure", ast->span);
        check_structure_bindings(checker, ast);
        break;
    case AST_DECLARATION_SIGNATURE:
        note_module(checker, "signature", ast->span);
        check_signature_bindings(checker, ast);
        break;
    case AST_DECLARATION_FUNCTOR:
        note_module(checker, "functor", ast->span);
        check_functor_bindings(checker, ast);
        break;
    }
    scope_require_distinct(checker, mark, mark, "declaration");
    if (ast->kind == AST_DECLARATION_DATATYPE && succession_applies(checker))
        keep_datatypes(checker, &ast->datatypes, mark);
}

void check_declarations(Checker *checker, const AstDeclarations *ast) {
    Progress progress = {ast, 0, checker->progress};
    checker->progress = &progress;
    for (; progress.index < ast->count; progress.index++) {
        context_enter_stage(checker->context, "checking", ast->items[progress.index]->span.source);
        check_declaration(checker, ast->items[progress.index]);
        if (ast->items[progress.index]->ends_unit && checker->unit)
            finish_deferred(checker, checker->unit);
    }
    checker->progress = progress.outer;
}
