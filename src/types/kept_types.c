/* Which of a reloaded program's datatypes, exceptions, sealed types and functors stay the same. */
#include "types/succession.h"

/* ---- Datatypes ---- */

static bool has_same_head(const Newcomer *newcomer) {
    const VersionItem *item = &newcomer->item, *earlier = newcomer->earlier;
    return earlier && item->tycon->arity == earlier->tycon->arity &&
           item->equality == earlier->equality &&
           item->tycon->is_abstype == earlier->tycon->is_abstype &&
           item->datatype->count == earlier->datatype->count;
}

static bool has_same_constructors_as_before(Realiser *assumed, const Newcomer *newcomer) {
    const Datatype *datatype = newcomer->item.datatype;
    for (uint32_t i = 0; i < datatype->count; i++) {
        const Constructor *now = &datatype->constructors[i];
        const Constructor *before = &newcomer->earlier->datatype->constructors[i];
        if (now->name != before->name ||
            !schemes_are_equal(assumed->checker->store, realise_type(assumed, now->type),
                               before->type))
            return false;
    }
    return true;
}

/* Takes all that are still marked as kept to be their namesakes, and unmarks any that differs even
 * so. False if there was one, as others may have relied on it. */
static bool confirm_kept_datatypes(Checker *checker, Newcomer *const *group, uint32_t count) {
    Realiser assumed = realiser_new(checker, UINT64_MAX);
    type_spend(checker->store, count);
    for (uint32_t i = 0; i < count; i++)
        if (group[i]->is_kept)
            realiser_set(&assumed, group[i]->item.tycon, group[i]->earlier->tycon);
    bool is_confirmed = true;
    for (uint32_t i = 0; i < count; i++)
        if (group[i]->is_kept && !has_same_constructors_as_before(&assumed, group[i]))
            is_confirmed = group[i]->is_kept = false;
    return is_confirmed;
}

/* The new type becomes another name for the earlier one, for the sake of what already mentions it:
 * the rest of its declaration, and the body of an abstype. */
static void take_over_datatype(Checker *checker, Newcomer *newcomer, Binding *type,
                               ScopeEntry *constructors) {
    TypeStore *store = checker->store;
    VersionItem *item = &newcomer->item;
    const VersionItem *earlier = newcomer->earlier;
    PUSH(checker->arena, checker->program->kept_datatypes,
         (KeptDatatype){item->datatype, earlier->datatype, newcomer->span});
    Type *instance = tycon_generic_instance(store, earlier->tycon);
    item->tycon->datatype = NULL;
    tycon_abbreviate(store, item->tycon, instance->items, instance);
    map_put(checker->arena, &checker->succession->redeclared, (uintptr_t)earlier->tycon,
            item->tycon);
    type->tycon = item->tycon = earlier->tycon;
    item->datatype = earlier->datatype;
    type->constructors = structure_of_datatype(store, structure_new(store, 0), item->datatype);
    for (uint32_t i = 0; i < item->datatype->count; i++)
        constructors[i].binding = constructor_binding(&item->datatype->constructors[i]);
}

void keep_datatypes(Checker *checker, const AstDatatypes *ast, uint32_t mark) {
    uint32_t count = ast->bindings.count;
    ScopeEntry *types = &checker->scope.entries.items[mark];
    Newcomer **group = ARENA_ARRAY(checker->arena, Newcomer *, count);
    for (uint32_t i = 0; i < count; i++) {
        Tycon *tycon = types[i].binding.tycon;
        group[i] =
            newcomer_declare(checker, ITEMS_DATATYPE, checker->path, tycon->name, types[i].span);
        group[i]->item.tycon = tycon;
        group[i]->item.datatype = tycon->datatype;
        group[i]->item.equality = tycon->equality;
        group[i]->is_kept = has_same_head(group[i]);
    }
    while (!confirm_kept_datatypes(checker, group, count)) continue;
    ScopeEntry *constructors = types + count + ast->withtype.count;
    for (uint32_t i = 0; i < count; constructors += group[i++]->item.datatype->count) {
        if (group[i]->is_kept)
            take_over_datatype(checker, group[i], &types[i].binding, constructors);
        else if (loss_is_news(group[i]))
            report_warning(checker->diagnostics, group[i]->span,
                           "the datatype `%s` has changed, so it is a new type",
                           newcomer_name(group[i]));
    }
}

Tycon *tycon_as_declared(const Checker *checker, Tycon *tycon) {
    Tycon *declared =
        checker->succession ? map_get(&checker->succession->redeclared, (uintptr_t)tycon) : NULL;
    return declared ? declared : tycon;
}

/* ---- Exceptions ---- */

Binding keep_exception(Checker *checker, Binding exception, Span span) {
    Variable *identity = exception.variable;
    Newcomer *newcomer =
        newcomer_declare(checker, ITEMS_EXCEPTION, checker->path, identity->name, span);
    const VersionItem *earlier = newcomer->earlier;
    newcomer->is_kept = earlier && schemes_are_equal(checker->store, exception.type, earlier->type);
    newcomer->variable = identity;
    newcomer->item.content = CONTENT_VALUE;
    newcomer->item.type = newcomer->is_kept ? earlier->type : exception.type;
    if (newcomer->is_kept)
        return (Binding){.role = ROLE_EXCEPTION,
                         .home = HOME_SLOT,
                         .type = earlier->type,
                         .slot = earlier->slot};
    if (loss_is_news(newcomer))
        report_warning(checker->diagnostics, span,
                       "the exception `%s` has changed, so it is a new one\n"
                       "handlers from before will not catch it",
                       newcomer_name(newcomer));
    return exception;
}

/* ---- Sealed types ---- */

/* What a type that stays stands for is taken from the earlier version. So the second check holds
 * this version's code to that, and does not rely on the comparison here. */
Tycon *keep_sealed_type(Checker *checker, Tycon *tycon, Type **hidden, bool shows_constructors,
                        Span span) {
    Newcomer *newcomer = newcomer_declare(checker, ITEMS_SEALED, tycon->path, tycon->name, span);
    const VersionItem *earlier = newcomer->earlier;
    bool stays = earlier && earlier->tycon->equality == tycon->equality &&
                 (earlier->tycon->datatype != NULL) == shows_constructors &&
                 tycons_agree(checker->store, (*hidden)->tycon, earlier->type->tycon);
    if (!stays && loss_is_news(newcomer))
        report_warning(checker->diagnostics, span,
                       "what `%s` stands for has changed, so it is a new type",
                       newcomer_name(newcomer));
    if (stays) *hidden = earlier->type;
    newcomer->item.type = *hidden;
    return newcomer->item.tycon = stays ? earlier->tycon : tycon;
}

/* ---- Functors ---- */

void keep_functor_lineage(Checker *checker, Functor *functor, AstName name) {
    Newcomer *newcomer =
        newcomer_declare(checker, ITEMS_FUNCTOR, checker->path, name.symbol, name.span);
    functor->lineage = newcomer->earlier ? newcomer->earlier->lineage : functor->first_stamp;
    newcomer->item.lineage = functor->lineage;
}

static void list_member_types(Checker *checker, const Structure *structure, Types *types) {
    TypeStore *store = checker->store;
    enter_structure(checker, structure, store->span);
    for (const Binding *member = structure->items; member < structure->items + structure->count;
         member++) {
        if (member->space == SPACE_STRUCTURE) list_member_types(checker, member->structure, types);
        if (member->space != SPACE_TYPE) continue;
        Type *generic = tycon_generic_instance(store, member->tycon);
        Type *type = type_apply(store, member->tycon, generic->items);
        PUSH(checker->arena, *types, type);
    }
}

/* One scheme that is made of all the structure's types. */
static Type *types_of_argument(Checker *checker, const Structure *argument) {
    Types types = {0};
    Type *unit = builtin(checker, TYCON_UNIT);
    for (int i = 0; i < 2; i++) PUSH(checker->arena, types, unit);
    list_member_types(checker, argument, &types);
    return type_tuple(checker->store, types.items, types.count);
}

/* The library may store values of an argument's types under a type that does not mention them. So
 * nothing inside one of its functors is taken over unless all of those types stay. */
void enter_functor_instance(Checker *checker, const Functor *functor, AstName name,
                            const Structure *argument) {
    bool is_own = functor->lineage && !functor->cell.kind;
    if (is_own) return;
    Newcomer *newcomer =
        newcomer_declare(checker, ITEMS_APPLICATION, checker->path, name.symbol, name.span);
    VersionItem *item = &newcomer->item;
    const VersionItem *earlier = newcomer->earlier;
    item->lineage = functor->lineage ? functor->lineage : functor->first_stamp;
    if (functor->viewpoint == VIEWPOINT_LIBRARY) item->type = types_of_argument(checker, argument);
    bool stays = earlier && earlier->lineage == item->lineage &&
                 (!item->type || schemes_are_equal(checker->store, item->type, earlier->type));
    if (!stays && loss_is_news(newcomer))
        report_warning(checker->diagnostics, name.span,
                       "`%s` is another functor than before, or is given other types\n"
                       "so all that it makes here is new",
                       name.symbol->text);
    checker->succession->instance = item->instance =
        stays ? earlier->instance : new_stamp(checker->store);
}
