/* Keeping abstract values out of sight in exceptions.
 *
 * An exception carries the type of its payload, so that `show` and `exnMessage` can print it
 * anywhere. That type was written where an abstract type's representation may have been known. So
 * each exception has a second type, for scripts, which an opaque signature makes less revealing:
 *
 * - If the signature specifies the exception, the payload is shown at the specified type.
 * - If not, and the exception is the structure's own, any part that may be an abstract value is
 *   hidden. Inside the structure, nothing tells such a value from another of the same type. */
#include "types/succession.h"

typedef struct Concealer {
    Checker *checker;
    Tycons secrets;  /* the representations of the types that have become abstract */
    uint64_t oldest; /* only what has been declared since this stamp can be the structure's */
    Map harmless;    /* the datatypes that are known, or assumed, to hold no secret */
    Map concealed;   /* from each type that has been met to what may be shown of it */
} Concealer;

Payload *declare_payload(Checker *checker, Variable *identity, Type *type) {
    DeclaredException *exception = ARENA_NEW(checker->arena, DeclaredException);
    *exception =
        (DeclaredException){{type, type}, new_stamp(checker->store), .path = checker->path};
    if (!checker->setting.closure) {
        exception->previous = checker->last_exception;
        checker->last_exception = exception;
        map_put(checker->arena, &checker->exceptions, (uintptr_t)identity, exception);
    }
    return &exception->payload;
}

/* ---- Finding the secrets in a type ---- */

/* Written types hold no undecided variables, so this decides only the new ones. */
static bool is_instance_of(TypeStore *store, Type *expanded, Tycon *secret) {
    if (!secret->body) return expanded->kind == TYPE_APPLY && expanded->tycon == secret;
    const Type *body = type_resolve(secret->body);
    if (body->kind != TYPE_VARIABLE &&
        (body->kind != expanded->kind || body->count != expanded->count ||
         (body->kind == TYPE_APPLY && !body->tycon->body && body->tycon != expanded->tycon)))
        return false;
    return type_unify(store, type_instantiate(store, secret->body), expanded);
}

static bool is_secret(const Concealer *concealer, Type *expanded) {
    TypeStore *store = concealer->checker->store;
    type_spend(store, concealer->secrets.count / 16);
    for (uint32_t i = 0; i < concealer->secrets.count; i++)
        if (is_instance_of(store, expanded, concealer->secrets.items[i])) return true;
    return false;
}

/* Looks at the parts of one type, and lists the types that are still to be looked at. */
static void list_parts(Concealer *concealer, Type *expanded, Types *waiting) {
    Arena *arena = concealer->checker->arena;
    for (uint32_t i = 0; i < expanded->count; i++) PUSH(arena, *waiting, expanded->items[i]);
    if (expanded->kind != TYPE_APPLY) return;
    const Datatype *datatype = expanded->tycon->datatype;
    const Tycon *declared = tycon_as_declared(concealer->checker, expanded->tycon);
    if (!datatype || (datatype->is_lasting && declared == expanded->tycon) ||
        declared->stamp < concealer->oldest)
        return;
    for (uint32_t i = 0; i < datatype->count; i++)
        if (datatype->constructors[i].layout.has_argument)
            PUSH(arena, *waiting, datatype->constructors[i].type->items[0]);
}

/* Whether the constructors of the structure's own datatype lead to a secret. All that a fruitless
 * search met is harmless, and is not searched again. */
static bool constructors_hold_secret(Concealer *concealer, Tycon *tycon) {
    Checker *checker = concealer->checker;
    if (!tycon->datatype || tycon->builtin) return false;
    Types waiting = {0};
    list_parts(concealer, tycon_generic_instance(checker->store, tycon), &waiting);
    while (waiting.count > 0) {
        Type *type = type_resolve(waiting.items[--waiting.count]);
        if (type->kind == TYPE_VARIABLE || map_get(&concealer->harmless, (uintptr_t)type)) continue;
        map_put(checker->arena, &concealer->harmless, (uintptr_t)type, type);
        type_step(checker->store);
        type = type_expand(checker->store, type);
        if (is_secret(concealer, type)) {
            concealer->harmless = (Map){0};
            return true;
        }
        if (type->kind != TYPE_FUNCTION) list_parts(concealer, type, &waiting);
    }
    return false;
}

/* ---- Hiding them ---- */

static Type *hide(Checker *checker, Type *type) {
    Tycon *tycon = tycon_new(checker->store, symbol_of(checker->context, "hidden"), 0);
    record_fact(checker, (TypeFact){tycon, .hidden = type});
    return type_apply(checker->store, tycon, NULL);
}

static Type *conceal(Concealer *concealer, Type *type);

static Type *conceal_parts(Concealer *concealer, Type *type, Type *expanded) {
    Type *copy = type_node(concealer->checker->store, expanded->kind, expanded->count);
    if (expanded->kind == TYPE_APPLY) copy->tycon = expanded->tycon;
    if (expanded->kind == TYPE_RECORD) copy->labels = expanded->labels;
    bool has_changed = false;
    for (uint32_t i = 0; i < expanded->count; i++) {
        copy->items[i] = conceal(concealer, expanded->items[i]);
        has_changed |= copy->items[i] != type_resolve(expanded->items[i]);
    }
    return has_changed ? type_finish(copy) : type;
}

/* The type with its secret parts hidden; the type itself, resolved, if it has none. */
static Type *conceal(Concealer *concealer, Type *type) {
    Checker *checker = concealer->checker;
    type = type_resolve(type);
    Type *result = map_get(&concealer->concealed, (uintptr_t)type);
    if (result) return result;
    type_step(checker->store);
    Type *expanded = type_expand(checker->store, type);
    if (expanded->kind == TYPE_VARIABLE || expanded->kind == TYPE_FUNCTION) return type;
    if (is_secret(concealer, expanded) ||
        (expanded->kind == TYPE_APPLY && constructors_hold_secret(concealer, expanded->tycon)))
        result = hide(checker, type);
    else
        result = conceal_parts(concealer, type, expanded);
    map_put(checker->arena, &concealer->concealed, (uintptr_t)type, result);
    return result;
}

/* ---- Exceptions ---- */

/* If another signature has already hidden something else, no type says what both would show. */
static void conceal_specified(Concealer *concealer, const SpecifiedException *specified,
                              DeclaredException *exception) {
    Checker *checker = concealer->checker;
    Payload *payload = &exception->payload;
    if (conceal(concealer, specified->actual) == type_resolve(specified->actual)) return;
    bool is_first = type_unify(checker->store, payload->shown, specified->actual);
    payload->shown = is_first ? specified->shown : hide(checker, payload->declared);
}

/* Whether `inner` is the structure `outer`, or one inside it. */
static bool is_within(const Symbol *inner, const Symbol *outer) {
    return inner && outer && strncmp(inner->text, outer->text, outer->length) == 0 &&
           (inner->length == outer->length || inner->text[outer->length] == '.');
}

/* Whether it was declared in the structure that declared one of the secrets, and after that. */
static bool is_beside_secret(const Concealer *concealer, const DeclaredException *exception) {
    type_spend(concealer->checker->store, 1 + concealer->secrets.count / 16);
    for (uint32_t i = 0; i < concealer->secrets.count; i++) {
        const Tycon *secret = concealer->secrets.items[i];
        if (!secret->is_lasting && secret->stamp < exception->stamp &&
            is_within(exception->path, secret->path))
            return true;
    }
    return false;
}

void conceal_payloads(Checker *checker, const Matched *matched, uint64_t start) {
    if (!checker->last_exception || checker->setting.closure || error_count(checker) > 0) return;
    Concealer concealer = {checker, .oldest = start};
    for (uint32_t i = 0; i < matched->disguises.count; i++) {
        Disguise disguise = matched->disguises.items[i];
        if (disguise.abstract->datatype) continue; /* the signature shows its constructors */
        disguise.actual = tycon_as_declared(checker, disguise.actual);
        PUSH(checker->arena, concealer.secrets, disguise.actual);
        if (!disguise.actual->is_lasting && disguise.actual->stamp < concealer.oldest)
            concealer.oldest = disguise.actual->stamp;
    }
    if (concealer.secrets.count == 0) return;

    for (uint32_t i = 0; i < matched->exceptions.count; i++) {
        const SpecifiedException *specified = &matched->exceptions.items[i];
        DeclaredException *exception =
            map_get(&checker->exceptions, (uintptr_t)specified->identity);
        if (!exception) continue; /* it is a library's, and others may share that */
        exception->specified_by = matched;
        conceal_specified(&concealer, specified, exception);
    }
    for (DeclaredException *exception = checker->last_exception;
         exception && exception->stamp > concealer.oldest; exception = exception->previous) {
        if (exception->specified_by != matched &&
            (exception->stamp > start || is_beside_secret(&concealer, exception)))
            exception->payload.shown = conceal(&concealer, exception->payload.shown);
    }
}
