/* Signature expressions and specifications. A signature is a structure without values, in which
 * some types are flexible. Sharing makes one flexible type an abbreviation of another. */
#include "types/checker.h"

Structure *broken_structure(Checker *checker) {
    Structure *structure = structure_new(checker->store, 0);
    structure->is_broken = true;
    return structure;
}

/* ---- Sharing ---- */

static const char too_much_sharing[] = "there is too much sharing to check";

/* The signature being specified. Its members so far are the scope's entries above `mark`. */
typedef struct Specifier {
    Checker *checker;
    Signature signature;
    uint32_t mark;
    Tycons shared; /* those that sharing has made abbreviations, in that order */
} Specifier;

static const Binding *lookup_specified(const Specifier *specifier, Space space,
                                       const AstPath *path) {
    Checker *checker = specifier->checker;
    bool is_qualified = path->qualifier_count > 0;
    Symbol *first = path_part(path, 0);
    Space first_space = is_qualified ? SPACE_STRUCTURE : space;
    const Binding *binding = scope_find_since(checker, specifier->mark, first_space, first);
    if (binding)
        return is_qualified ? scope_lookup_inside(checker, binding->structure, space, path, 1)
                            : binding;
    if (!checker->names_lost)
        report_error(checker->diagnostics, path->span,
                     "this signature has specified no %s `%s` so far, so it cannot be shared",
                     space_noun(first_space), first->text);
    return NULL;
}

static bool is_broken(const Tycon *tycon) {
    return tycon->body && type_resolve(tycon->body)->kind == TYPE_ERROR;
}

/* The flexible type that `tycon` names, if the signature leaves it open; else NULL, reported. */
static Tycon *require_open(Checker *checker, Signature signature, Tycon *tycon, Symbol *name,
                           Span span, const char *keyword) {
    Tycon *root = tycon_root(tycon);
    if (signature_binds(signature, root)) return root;
    if (!is_broken(root))
        report_error(checker->diagnostics, span,
                     "`%s` cannot apply to the type `%s`, which is already defined as %s", keyword,
                     name->text,
                     type_text(checker, type_expand(checker->store,
                                                    tycon_generic_instance(checker->store, root))));
    return NULL;
}

static void share_types(Specifier *specifier, const Binding *left, const Binding *right,
                        Span span) {
    Checker *checker = specifier->checker;
    Signature signature = specifier->signature;
    Tycon *kept = require_open(checker, signature, left->tycon, left->name, span, "sharing");
    if (!kept) return;
    Tycon *other = require_open(checker, signature, right->tycon, right->name, span, "sharing");
    if (!other || other == kept) return;
    if (kept->arity != other->arity) {
        report_error(checker->diagnostics, span,
                     "the types `%s` and `%s` cannot be shared: they take %u and %u arguments",
                     left->name->text, right->name->text, kept->arity, other->arity);
        return;
    }
    if (other->stamp < kept->stamp) {
        Tycon *older = other;
        other = kept;
        kept = older;
    }
    if (other->equality > kept->equality) kept->equality = other->equality;
    if (!kept->datatype) kept->datatype = other->datatype;
    Type *instance = tycon_generic_instance(checker->store, kept);
    tycon_abbreviate(checker->store, other, instance->items, instance);
    other->is_shared = true;
    PUSH(checker->arena, specifier->shared, other);
}

/* What a type was shared with may have been shared in its turn. No use should walk such a chain. */
static void shorten_sharing(const Specifier *specifier) {
    for (uint32_t i = specifier->shared.count; i-- > 0;) {
        Tycon *tycon = specifier->shared.items[i];
        tycon_abbreviate(specifier->checker->store, tycon, tycon->parameters, tycon->body);
    }
}

/* Shares each type of `next` with the one at the same path in `earlier`, which gathers the types of
 * all the structures in one `sharing`. So each is walked once, and not once for every other. */
static void share_structure(Specifier *specifier, Structure *earlier, TypeMembers next, Span span) {
    Checker *checker = specifier->checker;
    enter_phrase(checker, span);
    context_spend(checker->context, 4 + next.names->count, span, too_much_sharing);
    for (uint32_t i = 0; i < next.names->count; i++) {
        Binding member = next.names->items[i];
        if (member.space == SPACE_VALUE) continue;
        const Binding *other = structure_find(earlier, member.space, member.name);
        if (member.space == SPACE_STRUCTURE) {
            Structure *inner = other ? other->structure : structure_new(checker->store, 0);
            share_structure(specifier, inner, type_members_inside(next, &member), span);
            member.structure = inner;
        } else {
            member.tycon = type_members_tycon(next, &member);
            if (other) share_types(specifier, other, &member, span);
        }
        structure_put(checker->store, earlier, member);
    }
}

/* Instances of one signature list their types in the same order. */
static void share_instances(Specifier *specifier, const Structure *left, const Structure *right,
                            Span span) {
    context_spend(specifier->checker->context, 4 + left->tycon_count, span, too_much_sharing);
    for (uint32_t i = 0; i < left->tycon_count; i++) {
        Symbol *name = left->origin->tycons[i]->name;
        share_types(specifier, &(Binding){name, .tycon = left->tycons[i]},
                    &(Binding){name, .tycon = right->tycons[i]}, span);
    }
}

/* spec sharing longstrid = ... = longstrid */
static void check_structure_sharing(Specifier *specifier, const AstSpecification *ast) {
    TypeStore *store = specifier->checker->store;
    const Structure **structures = ARENA_ARRAY(store->arena, const Structure *, ast->shared.count);
    uint32_t count = 0;
    bool are_alike = true;
    for (uint32_t i = 0; i < ast->shared.count; i++) {
        const Binding *next = lookup_specified(specifier, SPACE_STRUCTURE, &ast->shared.items[i]);
        if (!next) continue;
        structures[count++] = next->structure;
        are_alike &= next->structure->origin && next->structure->origin == structures[0]->origin;
    }
    Structure *earlier = are_alike ? NULL : structure_new(store, 0);
    for (uint32_t i = 0; i < count; i++) {
        if (!are_alike)
            share_structure(specifier, earlier, type_members_of(structures[i]), ast->span);
        else if (i > 0)
            share_instances(specifier, structures[i - 1], structures[i], ast->span);
    }
}

/* spec sharing type longtycon = ... = longtycon */
static void check_type_sharing(Specifier *specifier, const AstSpecification *ast) {
    const Binding *last = NULL;
    for (uint32_t i = 0; i < ast->shared.count; i++) {
        const Binding *next = lookup_specified(specifier, SPACE_TYPE, &ast->shared.items[i]);
        if (!next) continue;
        if (last) share_types(specifier, last, next, ast->span);
        last = next;
    }
}

/* ---- Specifications ---- */

/* valdesc ::= vid : ty <and valdesc> */
static void specify_values(Checker *checker, const AstSpecification *ast) {
    for (uint32_t i = 0; i < ast->values.count; i++) {
        const AstValueSpecification *value = &ast->values.items[i];
        require_bindable(checker, value->name, ROLE_VARIABLE);
        Binding binding = {value->name.symbol, SPACE_VALUE, ROLE_VARIABLE,
                           .type = check_scheme(checker, value->type)};
        scope_bind(checker, binding, value->name.span);
    }
}

/* exdesc ::= vid <of ty> <and exdesc> */
static void specify_exceptions(Checker *checker, const AstExceptions *ast) {
    for (uint32_t i = 0; i < ast->count; i++) {
        const AstException *exception = &ast->items[i];
        require_bindable(checker, exception->name, ROLE_EXCEPTION);
        Type *type = builtin(checker, TYCON_EXN);
        if (exception->argument)
            type = type_function(checker->store, check_type(checker, exception->argument), type);
        scope_bind(checker,
                   (Binding){exception->name.symbol, SPACE_VALUE, ROLE_EXCEPTION, .type = type},
                   exception->name.span);
    }
}

/* strdesc ::= strid : sigexp <and strdesc> */
static void specify_structures(Checker *checker, const AstSpecification *ast) {
    const AstSignatureBinding *items = ast->structures.items;
    Structure **bodies = ARENA_ARRAY(checker->arena, Structure *, ast->structures.count);
    Symbol *path = checker->path;
    for (uint32_t i = 0; i < ast->structures.count; i++) {
        checker->path = path_join(checker, path, items[i].name.symbol);
        bodies[i] = check_signature(checker, items[i].signature).body;
    }
    checker->path = path;
    for (uint32_t i = 0; i < ast->structures.count; i++)
        scope_bind(checker,
                   (Binding){items[i].name.symbol, SPACE_STRUCTURE, .structure = bodies[i]},
                   items[i].name.span);
}

static void check_specification(Specifier *specifier, const AstSpecification *ast) {
    Checker *checker = specifier->checker;
    switch (ast->kind) {
    case AST_SPECIFICATION_VAL: specify_values(checker, ast); break;
    case AST_SPECIFICATION_TYPE: check_type_bindings(checker, &ast->types, EQUALITY_NEVER); break;
    case AST_SPECIFICATION_EQTYPE:
        check_type_bindings(checker, &ast->types, EQUALITY_OF_ARGUMENTS);
        break;
    case AST_SPECIFICATION_DATATYPE: check_datatypes(checker, &ast->datatypes, true); break;
    case AST_SPECIFICATION_REPLICATION: check_replication(checker, &ast->replication); break;
    case AST_SPECIFICATION_EXCEPTION: specify_exceptions(checker, &ast->exceptions); break;
    case AST_SPECIFICATION_STRUCTURE: specify_structures(checker, ast); break;
    case AST_SPECIFICATION_INCLUDE:
        for (uint32_t i = 0; i < ast->included.count; i++)
            scope_open(checker, check_signature(checker, ast->included.items[i]).body,
                       ast->included.items[i]->span);
        break;
    case AST_SPECIFICATION_SHARING_TYPE: check_type_sharing(specifier, ast); break;
    case AST_SPECIFICATION_SHARING: check_structure_sharing(specifier, ast); break;
    }
}

/* ---- Signatures ---- */

/* sig spec end */
static Signature check_sig(Checker *checker, const AstSpecifications *ast) {
    Specifier specifier = {checker, {NULL, new_stamp(checker->store)}, .mark = scope_mark(checker)};
    bool names_lost = checker->names_lost;
    for (uint32_t i = 0; i < ast->count; i++) {
        uint32_t from = scope_mark(checker);
        check_specification(&specifier, ast->items[i]);
        scope_require_distinct(checker, specifier.mark, from, "signature");
    }
    shorten_sharing(&specifier);
    specifier.signature.body = scope_collect(checker, specifier.mark);
    checker->names_lost = names_lost;
    return specifier.signature;
}

/* Whether `definition` can be what the flexible type stands for. */
static bool may_define(Checker *checker, const Tycon *flexible, Tycon *definition,
                       const AstWhereType *ast) {
    Diagnostics *diagnostics = checker->diagnostics;
    const char *name = ast->path.symbol->text;
    if (flexible->arity != definition->arity) {
        report_error(diagnostics, ast->path.span,
                     "the type `%s` takes %u argument%s in the signature, but %u here", name,
                     flexible->arity, flexible->arity == 1 ? "" : "s", definition->arity);
        return false;
    }
    /* In a functor's body, the rest was settled when the functor was declared. */
    if (is_broken(definition) || is_replaying(checker)) return true;
    if (flexible->equality != EQUALITY_NEVER && !tycon_admits_equality(checker->store, definition))
        report_error(diagnostics, ast->type->span,
                     "the signature makes `%s` an equality type, but %s is not one", name,
                     type_text(checker, definition->body));
    else if (flexible->datatype && tycon_root(definition)->body)
        report_error(diagnostics, ast->type->span,
                     "the signature makes `%s` a datatype, so it cannot be %s", name,
                     type_text(checker, definition->body));
    return true;
}

/* sigexp where type tyvarseq longtycon = ty
 * The definitions gather in one realiser, so that the signature is copied once for them all. */
static void refine(Realiser *realiser, Signature *signature, const AstWhereType *ast) {
    Checker *checker = realiser->checker;
    Tycon *definition = check_abbreviation(checker, ast->path.symbol, ast->parameters, ast->type);
    definition->is_silent = true;
    const Binding *binding =
        scope_lookup_inside(checker, signature->body, SPACE_TYPE, &ast->path, 0);
    if (!binding) return;
    Tycon *root = tycon_root(binding->tycon);
    if (root->body || realiser_get(realiser, root)) {
        /* What it names depends on the definitions so far. */
        signature->body = realise_structure(realiser, signature->body);
        *realiser = realiser_new(checker, UINT64_MAX);
        binding = scope_lookup_inside(checker, signature->body, SPACE_TYPE, &ast->path, 0);
    }
    Tycon *flexible = require_open(checker, *signature, binding->tycon, binding->name,
                                   ast->path.span, "where type");
    if (flexible && may_define(checker, flexible, definition, ast))
        realiser_set(realiser, flexible, definition);
}

static NOINLINE Signature check_where(Checker *checker, Signature signature,
                                      const AstSignature *ast) {
    Realiser realiser = realiser_new(checker, UINT64_MAX);
    for (uint32_t i = 0; i < ast->where.types.count; i++)
        refine(&realiser, &signature, &ast->where.types.items[i]);
    signature.body = realise_structure(&realiser, signature.body);
    return signature;
}

static Signature named_signature(Checker *checker, AstName name) {
    const Binding *binding = scope_lookup_name(checker, SPACE_SIGNATURE, name);
    if (!binding) return (Signature){broken_structure(checker), UINT64_MAX};
    return (Signature){binding->structure, binding->first_stamp};
}

/* `sig include S end` is S, and it is worth knowing that two instances are of one signature. */
static const AstSignature *without_lone_include(const AstSignature *ast) {
    while (ast->kind == AST_SIGNATURE_SIG && ast->specifications.count == 1) {
        const AstSpecification *only = ast->specifications.items[0];
        if (only->kind != AST_SPECIFICATION_INCLUDE || only->included.count != 1) break;
        ast = only->included.items[0];
    }
    return ast;
}

Signature check_signature(Checker *checker, const AstSignature *ast) {
    ast = without_lone_include(ast);
    enter_phrase(checker, ast->span);
    if (ast->kind == AST_SIGNATURE_SIG) return check_sig(checker, &ast->specifications);
    if (ast->kind == AST_SIGNATURE_NAME)
        return renew_signature(checker, named_signature(checker, ast->name));
    return check_where(checker, check_signature(checker, ast->where.signature), ast);
}

Signature check_signature_alone(Checker *checker, const AstSignature *ast) {
    ast = without_lone_include(ast);
    if (ast->kind == AST_SIGNATURE_NAME) return named_signature(checker, ast->name);
    Symbol *path = checker->path;
    checker->path = NULL;
    Signature signature = check_signature(checker, ast);
    checker->path = path;
    return signature;
}
