/* Matching a structure against a signature (Definition 5.12). One walk finds what each flexible
 * type stands for. A second checks each specification, and builds the view that results. */
#include "types/json.h"
#include "types/succession.h"

typedef struct Matcher {
    Checker *checker;
    Matched *matched;
    Signature signature;
    const Structure *actual;
    Realiser *real;  /* to the structure's own types */
    Realiser *shown; /* to the types of the view; it is `real` unless some are disguised */
    Tycons *bound;   /* the signature's flexible types */
    bool is_opaque, is_hosts, is_argument;
    Span span;
    const char *whose; /* the words for the structure and... */
    const char *what;  /* ...for the signature */
    size_t errors;     /* before matching began */
} Matcher;

/* The structures that have been entered, innermost first. */
typedef struct Trail {
    Symbol *name;
    const struct Trail *outer;
} Trail;

static const char *quoted(Checker *checker, const Trail *trail, const Symbol *name) {
    const char *path = name->text;
    for (int shown = 0; trail && shown < 8; trail = trail->outer, shown++) {
        Buffer text = {.context = checker->context};
        buffer_format(&text, "%s.%s", trail->name->text, path);
        path = take_text(checker, &text);
    }
    Buffer text = {.context = checker->context};
    buffer_format(&text, "`%s`", path);
    return take_text(checker, &text);
}

static Symbol *path_of_trail(Checker *checker, const Trail *trail) {
    Symbol *path = NULL;
    for (; trail; trail = trail->outer) path = path_join(checker, trail->name, path);
    return path;
}

/* ---- What the flexible types stand for ---- */

/* `actual` is NULL if the structure lacks the type. */
static void find_flexible_type(Matcher *matcher, Tycon *wanted, Tycon *actual) {
    Tycon *root = tycon_root(wanted);
    if (!signature_binds(matcher->signature, root) || realiser_get(matcher->real, root)) return;
    bool fits = actual && actual->arity == root->arity;
    /* An abbreviation that was written inside a functor's argument has no name outside it. */
    if (fits && matcher->real->is_silent && actual->body && !actual->is_lasting &&
        actual->path == matcher->checker->path)
        actual->is_silent = true;
    realiser_set(matcher->real, root,
                 fits ? actual : broken_tycon(matcher->checker, root->name, root->arity));
    PUSH(matcher->checker->arena, *matcher->bound, root);
}

/* The names of `actual` are NULL if the structure is missing. */
static void find_types(Matcher *matcher, TypeMembers specified, TypeMembers actual) {
    if (specified.names == actual.names && specified.tycons && actual.tycons &&
        specified.names->origin) {
        type_spend(matcher->checker->store, 1 + specified.names->tycon_count);
        for (uint32_t i = 0; i < specified.names->tycon_count; i++)
            find_flexible_type(matcher, specified.tycons[i], actual.tycons[i]);
        return;
    }
    enter_structure(matcher->checker, specified.names, matcher->span);
    for (uint32_t i = 0; i < specified.names->count; i++) {
        const Binding *wanted = &specified.names->items[i];
        if (wanted->space == SPACE_VALUE) continue;
        const Binding *member =
            actual.names ? structure_find(actual.names, wanted->space, wanted->name) : NULL;
        if (wanted->space == SPACE_STRUCTURE)
            find_types(matcher, type_members_inside(specified, wanted),
                       member ? type_members_inside(actual, member) : (TypeMembers){0});
        else
            find_flexible_type(matcher, type_members_tycon(specified, wanted),
                               member ? type_members_tycon(actual, member) : NULL);
    }
}

static Tycon *actual_type(const Matcher *matcher, uint32_t index) {
    return realiser_get(matcher->real, matcher->bound->items[index]);
}

static bool has_phantom(const Matcher *matcher) {
    for (uint32_t i = 0; i < matcher->bound->count; i++)
        if (actual_type(matcher, i)->is_phantom) return true;
    return false;
}

/* Returns the type to show, which is `abstract` unless it stays from an earlier version. */
static Tycon *seal_type(const Matcher *matcher, const Tycon *specified, Tycon *abstract,
                        Tycon *actual) {
    Checker *checker = matcher->checker;
    Type *hidden = tycon_generic_instance(checker->store, actual);
    abstract->hides_state = !checker->setting.closure && type_holds_state(checker->store, hidden);
    if (succession_applies(checker))
        abstract = keep_sealed_type(checker, abstract, &hidden, specified->datatype, matcher->span);
    record_fact(checker, (TypeFact){abstract, .hidden = hidden});
    return abstract;
}

/* Gives the view types of its own: all that are bound if it is opaque, and else the phantoms. */
static void disguise_types(Matcher *matcher) {
    Checker *checker = matcher->checker;
    matcher->shown = ARENA_NEW(checker->arena, Realiser);
    *matcher->shown = realiser_for(checker, matcher->signature);
    matcher->shown->is_silent = matcher->real->is_silent;
    for (uint32_t i = 0; i < matcher->bound->count; i++) {
        Tycon *actual = actual_type(matcher, i);
        Tycon *shown = actual;
        if (matcher->is_opaque || actual->is_phantom) {
            shown = renew_tycon(matcher->shown, matcher->bound->items[i]);
            tycon_represent(shown, actual);
            if (matcher->is_opaque)
                shown = seal_type(matcher, matcher->bound->items[i], shown, actual);
            PUSH(checker->arena, matcher->matched->disguises, (Disguise){shown, actual});
        }
        realiser_set(matcher->shown, matcher->bound->items[i], shown);
    }
}

/* ---- Values ---- */

static NOINLINE void report_missing(const Matcher *matcher, const Trail *trail,
                                    const Binding *wanted, const Structure *specified,
                                    const Structure *actual) {
    Checker *checker = matcher->checker;
    /* A missing constructor comes with a wrong datatype, which has been reported. */
    bool follows_from_error =
        wanted->role == ROLE_CONSTRUCTOR && error_count(checker) > matcher->errors;
    if (actual->is_broken || follows_from_error) return;
    const char *noun =
        wanted->role == ROLE_VARIABLE ? space_noun(wanted->space) : binding_keyword(wanted);
    const char *nearest = checker->diagnostics->error_count < DIAGNOSTIC_LIMIT
                              ? nearest_member(actual, wanted->space, wanted->name, specified)
                              : NULL;
    report_error(checker->diagnostics, matcher->span, "%s has no %s %s, which %s requires%s%s%s",
                 matcher->whose, noun, quoted(checker, trail, wanted->name), matcher->what,
                 nearest ? "; is `" : "", nearest ? nearest : "", nearest ? "` meant for it?" : "");
}

/* Every instance of the specified type must be an instance of the member's. */
static void match_type_of(const Matcher *matcher, const Trail *trail, const Binding *wanted,
                          const Binding *member) {
    Checker *checker = matcher->checker;
    TypeStore *store = checker->store;
    Type *expected = type_skolemise(store, realise_type(matcher->real, wanted->type));
    Clash clash;
    if (type_unify_or_explain(store, type_instantiate(store, member->type), expected, &clash))
        return;
    Blame blame = {REASON_SPECIFICATION, .subject = quoted(checker, trail, wanted->name)};
    Span span = matcher->span;
    if (member->home == HOME_VARIABLE) {
        Span declared = ((SourceVariable *)member->variable)->span;
        if (!declared.source->is_library) {
            if (!matcher->is_hosts) blame.origin = span;
            span = declared;
        }
    }
    report_mismatch(checker, span, member->type, expected, &blame, &clash);
}

/* An operator of Json or PolyML is used once, at the specified type, for all who see it through the
 * view. */
static Expression *use_as_specified(const Matcher *matcher, const Binding *wanted,
                                    const Binding *member) {
    Checker *checker = matcher->checker;
    Expression *value = use_binding(checker, member, matcher->span);
    if (member->role != ROLE_BUILTIN) return value;
    if (is_json_operator((Builtin)member->number))
        json_extend_sight(checker, value, matcher->actual);
    Type *specified = type_instantiate(checker->store, realise_type(matcher->real, wanted->type));
    if (!type_unify(checker->store, value->type, specified))
        type_unify(checker->store, value->builtin.operand, type_error(checker->store));
    return value;
}

/* A constructor, exception or operator that is specified as a plain value needs a variable. */
static NOINLINE Binding as_variable(const Matcher *matcher, const Binding *wanted,
                                    const Binding *member) {
    Checker *checker = matcher->checker;
    Expression *value = use_as_specified(matcher, wanted, member);
    Type *type = member->role == ROLE_BUILTIN ? value->type : member->type;
    Pattern *pattern = new_pattern(checker, PATTERN_VARIABLE, matcher->span, value->type);
    Variable *variable = new_variable(checker, (AstName){member->name, matcher->span}, type);
    pattern->variable.variable = variable;
    emit_declaration(checker,
                     (Declaration){DECLARATION_VALUE, matcher->span, .value = {pattern, value}});
    return variable_binding(member->name, variable);
}

static NOINLINE const Binding *forced_member(Checker *checker, const Binding *member) {
    Binding forced = binding_force(checker->store, *member);
    return arena_copy(checker->arena, &forced, sizeof forced);
}

static Binding match_value(const Matcher *matcher, const Trail *trail, const Binding *wanted,
                           const Binding *member) {
    Checker *checker = matcher->checker;
    bool follows_from_error =
        wanted->role == ROLE_CONSTRUCTOR && error_count(checker) > matcher->errors;
    Binding result = *wanted;
    if (member && !member->type && !checker->scope_log) member = forced_member(checker, member);
    if (!member || follows_from_error) {
        /* The specification stands in for it. */
    } else if (wanted->role != ROLE_VARIABLE && wanted->role != member->role) {
        report_error(checker->diagnostics, matcher->span, "%s is not %s in %s, as %s requires",
                     quoted(checker, trail, wanted->name),
                     wanted->role == ROLE_EXCEPTION ? "an exception" : "a constructor",
                     matcher->whose, matcher->what);
    } else if (member->home == HOME_LAZY && checker->scope_log) {
        result = *member; /* an outline trusts its signatures */
    } else {
        match_type_of(matcher, trail, wanted, member);
        result = wanted->role == member->role ? *member : as_variable(matcher, wanted, member);
        result.earlier_type = binding_earlier_type(&result);
    }
    result.type = realise_type(matcher->shown, wanted->type);
    if (result.role == ROLE_EXCEPTION && result.home == HOME_VARIABLE &&
        error_count(checker) == 0 && result.type->kind == TYPE_FUNCTION)
        PUSH(checker->arena, matcher->matched->exceptions,
             (SpecifiedException){result.variable, type_resolve(member->type)->items[0],
                                  result.type->items[0]});
    if (!matcher->is_argument && succession_applies(checker))
        result = function_in_view(checker, result, path_of_trail(checker, trail), matcher->span);
    return result;
}

/* ---- Types ---- */

static const char *definition_text(Checker *checker, Tycon *tycon) {
    return type_text(checker,
                     type_expand(checker->store, tycon_generic_instance(checker->store, tycon)));
}

static bool match_definition(const Matcher *matcher, const Trail *trail, const Binding *wanted,
                             Tycon *actual) {
    Checker *checker = matcher->checker;
    Diagnostics *diagnostics = checker->diagnostics;
    Tycon *root = tycon_root(wanted->tycon);
    Tycon *expected = realise_tycon(matcher->real, wanted->tycon);
    if (actual->arity != root->arity)
        report_error(diagnostics, matcher->span,
                     "the type %s takes %u argument%s in %s, but %u in %s",
                     quoted(checker, trail, wanted->name), actual->arity,
                     actual->arity == 1 ? "" : "s", matcher->whose, root->arity, matcher->what);
    else if (!tycons_agree(checker->store, actual, expected))
        report_error(diagnostics, matcher->span, "the type %s is %s in %s, but %s requires %s",
                     quoted(checker, trail, wanted->name), definition_text(checker, actual),
                     matcher->whose, matcher->what, definition_text(checker, expected));
    else if (signature_binds(matcher->signature, root) && root->equality != EQUALITY_NEVER &&
             !tycon_admits_equality(checker->store, actual))
        report_error(diagnostics, matcher->span,
                     "%s requires %s to be an equality type, but %s is not one", matcher->what,
                     quoted(checker, trail, wanted->name), definition_text(checker, actual));
    else
        return true;
    return false;
}

static const Binding *first_not_in(const Structure *structure, const Structure *other) {
    for (uint32_t i = 0; i < structure->count; i++)
        if (!structure_find(other, SPACE_VALUE, structure->items[i].name))
            return &structure->items[i];
    return NULL;
}

static bool has_same_constructors(const Matcher *matcher, const Trail *trail, const Binding *wanted,
                                  const Binding *member) {
    Checker *checker = matcher->checker;
    if (!member->constructors) {
        report_error(checker->diagnostics, matcher->span,
                     "%s is not a datatype in %s, as %s requires",
                     quoted(checker, trail, wanted->name), matcher->whose, matcher->what);
        return false;
    }
    const Binding *missing = first_not_in(wanted->constructors, member->constructors);
    const Binding *odd =
        missing ? missing : first_not_in(member->constructors, wanted->constructors);
    if (odd)
        report_error(checker->diagnostics, matcher->span,
                     "the datatype %s has the constructor `%s` in %s, but not in %s",
                     quoted(checker, trail, wanted->name), odd->name->text,
                     missing ? matcher->what : matcher->whose,
                     missing ? matcher->whose : matcher->what);
    return !odd;
}

/* An abstract type whose constructors the signature shows can be printed, at the types shown. */
static void reveal_constructors(const Matcher *matcher, const Binding *wanted,
                                const Binding *view) {
    Tycon *tycon = tycon_root(view->tycon);
    if (!matcher->is_opaque || tycon->datatype || tycon->is_lasting ||
        error_count(matcher->checker) > 0 ||
        !signature_binds(matcher->signature, tycon_root(wanted->tycon)))
        return;
    Datatype *datatype = datatype_new(matcher->checker->store, view->constructors->count);
    for (uint32_t i = 0; i < datatype->count; i++) {
        const Binding *shown = &view->constructors->items[i];
        const Constructor *real = shown->constructor;
        /* The signature may have another order. */
        ptrdiff_t declared = real - real->datatype->constructors;
        datatype->constructors[declared] =
            (Constructor){shown->name, shown->type, datatype, real->layout};
    }
    tycon->datatype = datatype;
}

static NOINLINE Binding match_type(const Matcher *matcher, const Trail *trail,
                                   const Binding *wanted, const Binding *member) {
    TypeStore *store = matcher->checker->store;
    Binding view = *wanted;
    view.tycon = realise_tycon(matcher->shown, wanted->tycon);
    if (!wanted->constructors) {
        if (member) match_definition(matcher, trail, wanted, member->tycon);
        return view;
    }
    bool fits = member && has_same_constructors(matcher, trail, wanted, member);
    view.constructors = structure_new(store, wanted->constructors->count);
    for (uint32_t i = 0; i < wanted->constructors->count; i++) {
        const Binding *constructor = &wanted->constructors->items[i];
        const Binding *actual =
            fits ? structure_find(member->constructors, SPACE_VALUE, constructor->name) : NULL;
        if (i == 0 && fits && !match_definition(matcher, trail, wanted, member->tycon))
            actual = NULL;
        structure_put(store, view.constructors, match_value(matcher, trail, constructor, actual));
    }
    reveal_constructors(matcher, wanted, &view);
    return view;
}

/* ---- Structures ---- */

static bool type_matches_unchanged(const Matcher *matcher, Tycon *wanted, Tycon *actual) {
    TypeStore *store = matcher->checker->store;
    Tycon *root = tycon_root(wanted);
    if (signature_binds(matcher->signature, root) && root->equality != EQUALITY_NEVER &&
        !tycon_admits_equality(store, actual))
        return false;
    return tycons_agree(store, actual, realise_tycon(matcher->real, root)) &&
           (matcher->shown == matcher->real ||
            tycons_agree(store, actual, realise_tycon(matcher->shown, root)));
}

/* Two instances of one signature that agree on its flexible types agree on all, so then the
 * structure is its own view. An opaque match must still meet each exception, for conceal.c, and a
 * script that is being reloaded each function. */
static bool is_own_view(const Matcher *matcher, const Structure *specified,
                        const Structure *actual) {
    if (!specified->origin || specified->origin != actual->origin) return false;
    if (!matcher->is_argument && succession_applies(matcher->checker)) return false;
    if (matcher->is_opaque && specified->origin->has_payloads && !matcher->checker->setting.closure)
        return false;
    type_spend(matcher->checker->store, 1 + specified->tycon_count);
    for (uint32_t i = 0; i < specified->tycon_count; i++)
        if (specified->origin->tycons[i]->is_flexible &&
            !type_matches_unchanged(matcher, specified->tycons[i], actual->tycons[i]))
            return false;
    return true;
}

static Structure *match_members(const Matcher *matcher, const Trail *trail,
                                const Structure *signature, Structure *actual) {
    Checker *checker = matcher->checker;
    if (is_own_view(matcher, signature, actual)) return actual;
    const Structure *specified = structure_unfold(checker->store, signature);
    enter_structure(matcher->checker, specified, matcher->span);
    Structure *view = structure_new(checker->store, specified->count);
    view->is_broken = specified->is_broken;
    for (uint32_t i = 0; i < specified->count; i++) {
        const Binding *wanted = &specified->items[i];
        const Binding *member =
            structure_member(checker->store, actual, wanted->space, wanted->name);
        if (!member) report_missing(matcher, trail, wanted, specified, actual);
        Binding result = *wanted;
        if (wanted->space == SPACE_VALUE)
            result = match_value(matcher, trail, wanted, member);
        else if (wanted->space == SPACE_TYPE)
            result = match_type(matcher, trail, wanted, member);
        else
            result.structure =
                match_members(matcher, &(Trail){wanted->name, trail}, wanted->structure,
                              member ? member->structure : broken_structure(checker));
        structure_append(checker->store, view, result);
    }
    if (signature->origin && error_count(checker) == 0)
        note_instance(checker->store, view, signature->origin);
    return view;
}

Matched *match_signature(Checker *checker, Structure *actual, Signature signature,
                         Matching matching, Span span) {
    bool is_argument = matching == MATCHING_ARGUMENT;
    Matched *matched = ARENA_NEW(checker->arena, Matched);
    matched->realiser = realiser_for(checker, signature);
    matched->realiser.is_silent = is_argument;
    Matcher matcher = {.checker = checker,
                       .matched = matched,
                       .signature = signature,
                       .actual = actual,
                       .real = &matched->realiser,
                       .shown = &matched->realiser,
                       .bound = &checker->bound_types,
                       .is_opaque = matching == MATCHING_OPAQUE,
                       .is_argument = is_argument,
                       .span = span,
                       .whose = is_argument ? "the argument" : "the structure",
                       .what = is_argument ? "the functor" : "the signature",
                       .errors = error_count(checker)};
    if (matching == MATCHING_PROGRAM) {
        matcher.is_hosts = true;
        matcher.whose = "this program";
        matcher.what = "the host";
    }
    checker->bound_types.count = 0;
    find_types(&matcher, type_members_of(signature.body), type_members_of(actual));
    if (matcher.is_opaque || (is_argument && !checker->scope_log && has_phantom(&matcher)))
        disguise_types(&matcher);
    matched->view = match_members(&matcher, NULL, signature.body, actual);
    return matched;
}
