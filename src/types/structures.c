/* Structure expressions, and the declarations of structures, signatures and functors. */
#include "syntax/parse.h"
#include "types/succession.h"

static Structure *check_structure(Checker *checker, const AstStructure *ast);

/* ---- Functors ---- */

static void bind_parameter(Checker *checker, Symbol *name, Structure *argument, Span span) {
    if (name)
        scope_bind(checker, (Binding){name, SPACE_STRUCTURE, .structure = argument}, span);
    else
        scope_open(checker, argument, span);
}

/* Overloading in the body is settled there, so that every application agrees about it. */
static Structure *check_body(Checker *checker, Symbol *parameter, Structure *argument,
                             const AstStructure *body) {
    uint32_t mark = scope_mark(checker);
    Deferred **deferred = checker->deferred_end;
    bool names_lost = checker->names_lost;
    bind_parameter(checker, parameter, argument, body->span);
    Structure *result = check_structure(checker, body);
    finish_deferred(checker, deferred);
    scope_pop(checker, mark);
    checker->names_lost = names_lost;
    return result;
}

/* funbind ::= funid (strid : sigexp) = strexp
 * The body is checked against the parameter's signature alone, and its tree is dropped. */
static Functor *check_functor(Checker *checker, const AstFunctor *ast) {
    Setting setting = checker->setting;
    Declarations *output = checker->output;
    Declarations dropped = {0};
    Symbol *parameter = checker->path = ast->parameter.symbol;
    Signature expected = check_signature(checker, ast->signature);
    checker->path = NULL;
    checker->output = &dropped;
    checker->decisions.count = 0;
    checker->setting.closure = structure_new(checker->store, 0);
    checker->setting.closure_mark = scope_mark(checker);
    checker->setting.owner = expected.first_stamp;
    Structure *result = check_body(checker, parameter, expected.body, ast->body);

    uint32_t count = checker->decisions.count;
    Functor *functor = arena_allocate(checker->arena, sizeof(Functor) + count);
    functor->parameter = parameter;
    functor->first_stamp = expected.first_stamp;
    functor->expected = expected.body;
    functor->result = result;
    functor->closure = checker->setting.closure;
    functor->viewpoint = setting.viewpoint;
    functor->body = ast->body;
    functor->text = ast->text;
    functor->decision_count = count;
    for (uint32_t i = 0; i < count; i++) functor->decisions[i] = checker->decisions.items[i];
    checker->setting = setting;
    checker->output = output;
    return functor;
}

/* Once the body has its types, each disguise becomes what it hid, and leaves the result. */
static NOINLINE Structure *remove_disguises(Checker *checker, const Matched *argument,
                                            Structure *result) {
    Realiser realiser = realiser_new(checker, UINT64_MAX);
    realiser.keeps_values = true;
    for (uint32_t i = 0; i < argument->disguises.count; i++) {
        Disguise disguise = argument->disguises.items[i];
        tycon_abbreviate(checker->store, disguise.abstract, disguise.actual->parameters,
                         disguise.actual->body);
        realiser_set(&realiser, disguise.abstract, disguise.actual);
    }
    return realise_structure(&realiser, result);
}

/* Elaborates the body again, seeing only what it saw the first time. That cannot fail, since the
 * argument matches the signature that the body was checked against.
 *
 * It must also infer what it did the first time, when `a t = b t` taught it that `a = b`. An actual
 * `t` that ignores its parameter would teach nothing, and so lose an overloading or a record's
 * shape. Such a phantom type therefore stays abstract, in a disguise, until the body is done. */
static Structure *replay(Checker *checker, const Functor *functor, const Matched *argument,
                         Span span) {
    const AstStructure *ast =
        functor->body ? functor->body
                      : parse_functor_text(checker->arena, checker->diagnostics, functor->text);
    Span body = ast->span;
    context_spend(checker->context, 16 + (body.end - body.start) / 2, span,
                  "the functors applied here expand to too much code");
    Setting setting = checker->setting;
    checker->setting = (Setting){.floor = scope_mark(checker),
                                 .outer = functor->closure,
                                 .viewpoint = functor->viewpoint,
                                 .decisions = functor->decisions};
    Structure *result = check_body(checker, functor->parameter, argument->view, ast);
    checker->setting = setting;
    return remove_disguises(checker, argument, result);
}

static NOINLINE Structure *replay_reloadable(Checker *checker, const Functor *functor,
                                             const Matched *argument, const AstStructure *ast) {
    uint64_t outer = checker->succession->instance;
    enter_functor_instance(checker, functor, ast->apply.functor, argument->view);
    Structure *result = replay(checker, functor, argument, ast->span);
    checker->succession->instance = outer;
    return result;
}

/* In an outline, a functor's body is an outline too, and there is no need to check it first. */
static NOINLINE Structure *apply_in_outline(Checker *checker, const LazyDeclaration *lazy,
                                            Structure *actual, Span span) {
    Setting setting = checker->setting;
    uint32_t mark = scope_mark(checker);
    const AstFunctor *ast = enter_lazy_functor(checker, lazy);
    if (!ast) return broken_structure(checker);
    Signature expected = check_signature_alone(checker, ast->signature);
    Structure *argument = match_signature(checker, actual, expected, MATCHING_ARGUMENT, span)->view;
    Structure *result = check_body(checker, ast->parameter.symbol, argument, ast->body);
    scope_pop(checker, mark);
    checker->setting = setting;
    return result;
}

/* funid (strexp). Where no code is wanted, the result that was found once is enough. */
static NOINLINE Structure *check_functor_application(Checker *checker, const AstStructure *ast) {
    Structure *actual = check_structure(checker, ast->apply.argument);
    const Binding *binding = scope_lookup_name(checker, SPACE_FUNCTOR, ast->apply.functor);
    if (!binding) return broken_structure(checker);
    if (checker->scope_log) return apply_in_outline(checker, binding->lazy, actual, ast->span);
    const Functor *functor = binding_force(checker->store, *binding).functor;
    Signature expected = {functor->expected, functor->first_stamp};
    Matched *argument =
        match_signature(checker, actual, expected, MATCHING_ARGUMENT, ast->apply.argument->span);
    if (succession_applies(checker)) return replay_reloadable(checker, functor, argument, ast);
    if (!checker->setting.closure && error_count(checker) == 0)
        return replay(checker, functor, argument, ast->span);
    Realiser *realiser = &argument->realiser;
    realiser->owner = functor->first_stamp;
    return realise_structure(realiser, functor->result);
}

/* ---- Structures ---- */

/* strexp : sigexp        strexp :> sigexp
 * The elaboration of the structure began at the stamp `start`. */
static NOINLINE Structure *ascribe(Checker *checker, Structure *actual, const AstStructure *ast,
                                   uint64_t start) {
    const AstSignature *written = ast->ascription.signature;
    Signature signature = check_signature_alone(checker, written);
    Matching matching = ast->ascription.opaque ? MATCHING_OPAQUE : MATCHING_TRANSPARENT;
    const Matched *matched = match_signature(checker, actual, signature, matching, written->span);
    conceal_payloads(checker, matched, start);
    return matched->view;
}

static Structure *check_structure(Checker *checker, const AstStructure *ast) {
    enter_phrase(checker, ast->span);
    uint32_t mark = scope_mark(checker);
    bool names_lost = checker->names_lost;
    Structure *result = NULL;
    switch (ast->kind) {
    case AST_STRUCTURE_STRUCT:
        check_declarations(checker, &ast->declarations);
        result = scope_collect(checker, mark);
        break;
    case AST_STRUCTURE_NAME: {
        const Binding *binding = scope_lookup(checker, SPACE_STRUCTURE, &ast->name);
        return binding ? binding->structure : broken_structure(checker);
    }
    case AST_STRUCTURE_ASCRIPTION: {
        uint64_t start = new_stamp(checker->store);
        return ascribe(checker, check_structure(checker, ast->ascription.structure), ast, start);
    }
    case AST_STRUCTURE_APPLY: return check_functor_application(checker, ast);
    case AST_STRUCTURE_LET:
        check_declarations(checker, &ast->let.declarations);
        result = check_structure(checker, ast->let.body);
        scope_pop(checker, mark);
        break;
    }
    checker->names_lost = names_lost;
    return result;
}

/* ---- Declarations. In each, no binding sees the others. ---- */

void check_structure_bindings(Checker *checker, const AstDeclaration *ast) {
    const AstStructureBinding *items = ast->structures.items;
    Structure **bodies = ARENA_ARRAY(checker->arena, Structure *, ast->structures.count);
    Symbol *path = checker->path;
    for (uint32_t i = 0; i < ast->structures.count; i++) {
        checker->path = path_join(checker, path, items[i].name.symbol);
        bodies[i] = check_structure(checker, items[i].body);
    }
    checker->path = path;
    for (uint32_t i = 0; i < ast->structures.count; i++)
        scope_bind(checker,
                   (Binding){items[i].name.symbol, SPACE_STRUCTURE, .structure = bodies[i]},
                   items[i].name.span);
}

void check_signature_bindings(Checker *checker, const AstDeclaration *ast) {
    const AstSignatureBinding *items = ast->signatures.items;
    Signature *signatures = ARENA_ARRAY(checker->arena, Signature, ast->signatures.count);
    for (uint32_t i = 0; i < ast->signatures.count; i++) {
        signatures[i] = check_signature_alone(checker, items[i].signature);
        make_origin(checker, signatures[i]);
    }
    for (uint32_t i = 0; i < ast->signatures.count; i++) {
        Binding binding = {items[i].name.symbol, SPACE_SIGNATURE,
                           .first_stamp = signatures[i].first_stamp,
                           .structure = signatures[i].body};
        scope_bind(checker, binding, items[i].name.span);
    }
}

void check_functor_bindings(Checker *checker, const AstDeclaration *ast) {
    const AstFunctor *items = ast->functors.items;
    Functor **functors = ARENA_ARRAY(checker->arena, Functor *, ast->functors.count);
    for (uint32_t i = 0; i < ast->functors.count; i++)
        functors[i] = check_functor(checker, &items[i]);
    for (uint32_t i = 0; i < ast->functors.count && succession_applies(checker); i++)
        keep_functor_lineage(checker, functors[i], items[i].name);
    for (uint32_t i = 0; i < ast->functors.count; i++)
        scope_bind(checker, (Binding){items[i].name.symbol, SPACE_FUNCTOR, .functor = functors[i]},
                   items[i].name.span);
}
