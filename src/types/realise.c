/* Realisations (Definition 5.2): replacing type constructors by others. What does not change is
 * shared with the original. */
#include "types/checker.h"

static const char too_large[] = "the signatures and functors here make too many types to check";

void enter_structure(Checker *checker, const Structure *structure, Span span) {
    enter_phrase(checker, span);
    context_spend(checker->context, 4 + structure->count, span, too_large);
}

Realiser realiser_new(Checker *checker, uint64_t first_stamp) {
    return (Realiser){checker, checker->store, .stamp = new_stamp(checker->store),
                      .oldest = first_stamp, .first_stamp = first_stamp};
}

Realiser realiser_for(Checker *checker, Signature signature) {
    Realiser realiser = realiser_new(checker, signature.first_stamp);
    realiser.listed = signature.body;
    realiser.images = ARENA_ARRAY(checker->arena, Tycon *, signature.body->tycon_count);
    return realiser;
}

/* NULL if the type is not listed. */
static Tycon **place_of_image(const Realiser *realiser, const Tycon *tycon) {
    const Structure *listed = realiser->listed;
    uint32_t position = tycon->position;
    bool is_listed = listed && position < listed->tycon_count && listed->tycons[position] == tycon;
    return is_listed ? &realiser->images[position] : NULL;
}

Tycon *realiser_get(const Realiser *realiser, const Tycon *from) {
    Tycon **image = place_of_image(realiser, from);
    return image ? *image : map_get(&realiser->tycons, (uintptr_t)from);
}

void realiser_set(Realiser *realiser, Tycon *from, Tycon *to) {
    if (from != to && from->stamp < realiser->oldest) realiser->oldest = from->stamp;
    Tycon **image = place_of_image(realiser, from);
    if (image)
        *image = to;
    else
        map_put(realiser->store->arena, &realiser->tycons, (uintptr_t)from, to);
}

static Tycon *copy_tycon(const Realiser *realiser, const Tycon *tycon, bool is_renewed) {
    Checker *checker = realiser->checker;
    context_spend(checker->context, 8, checker->store->span, too_large);
    Tycon *copy = declare_tycon(checker, tycon->name, tycon->arity);
    copy->path = is_renewed ? path_join(checker, checker->path, tycon->path) : tycon->path;
    return copy;
}

static bool is_owned(const Realiser *realiser, const Tycon *tycon) {
    return realiser->owner && tycon->owner == realiser->owner;
}

static bool becomes_silent(const Realiser *realiser, const Tycon *abbreviation) {
    return abbreviation->is_silent || (realiser->is_silent && !is_owned(realiser, abbreviation));
}

static Tycon *realise_abbreviation(Realiser *realiser, Tycon *tycon) {
    Type *body = realise_type(realiser, tycon->body);
    bool is_renewed = tycon->stamp >= realiser->first_stamp && !tycon->is_silent;
    if (body == type_resolve(tycon->body) && !is_renewed) return tycon;
    Tycon *copy = copy_tycon(realiser, tycon, is_renewed);
    copy->is_silent = becomes_silent(realiser, tycon);
    tycon_abbreviate(realiser->store, copy, tycon->parameters, body);
    return copy;
}

Tycon *renew_tycon(const Realiser *realiser, const Tycon *specified) {
    Tycon *copy = copy_tycon(realiser, specified, true);
    copy->equality = specified->equality;
    return copy;
}

static Tycon *realise_name(const Realiser *realiser, Tycon *tycon) {
    bool is_bound = tycon->is_flexible && tycon->stamp >= realiser->first_stamp;
    if (!is_bound && !is_owned(realiser, tycon)) return tycon;
    Tycon *copy = renew_tycon(realiser, tycon);
    copy->is_flexible = tycon->is_flexible;
    copy->datatype = tycon->datatype;
    return copy;
}

Tycon *realise_tycon(Realiser *realiser, Tycon *tycon) {
    if (tycon->builtin || tycon->stamp < realiser->oldest) return tycon;
    Tycon *result = realiser_get(realiser, tycon);
    if (result || !realiser->checker) return result ? result : tycon;
    type_step(realiser->store);
    result = tycon->body ? realise_abbreviation(realiser, tycon) : realise_name(realiser, tycon);
    if (result != tycon || tycon->body) realiser_set(realiser, tycon, result);
    return result;
}

static Type *realise_parts(Realiser *realiser, Type *type) {
    TypeStore *store = realiser->store;
    Tycon *tycon = type->kind == TYPE_APPLY ? realise_tycon(realiser, type->tycon) : NULL;
    Type *copy = NULL;
    for (uint32_t i = 0; i < type->count; i++) {
        Type *item = realise_type(realiser, type->items[i]);
        if (item == type_resolve(type->items[i])) continue;
        if (!copy) {
            copy = type_node(store, type->kind, type->count);
            memcpy(copy->items, type->items, type->count * sizeof(Type *));
        }
        copy->items[i] = item;
    }
    if (tycon && (copy || tycon != type->tycon))
        return type_apply(store, tycon, copy ? copy->items : type->items);
    if (!copy) return type;
    copy->labels = type->labels;
    return type_finish(copy);
}

Type *realise_type(Realiser *realiser, Type *type) {
    type = type_resolve(type);
    if (type->count == 0 && (type->kind != TYPE_APPLY || type->tycon->builtin)) return type;
    if (type->mark == realiser->stamp) return type->note;
    type_step(realiser->store);
    Type *result = realise_parts(realiser, type);
    type->mark = realiser->stamp;
    type->note = result;
    return result;
}

/* Whether it changed the binding. */
static bool realise_binding(Realiser *realiser, Binding *binding) {
    Binding old = *binding;
    if (old.space == SPACE_VALUE) {
        if (!old.type) return false; /* it is lazy, so its type is the library's own */
        binding->type = realise_type(realiser, old.type);
        return binding->type != type_resolve(old.type);
    }
    if (old.space == SPACE_TYPE) {
        binding->tycon = realise_tycon(realiser, old.tycon);
        binding->constructors = realise_structure(realiser, old.constructors);
        return binding->tycon != old.tycon || binding->constructors != old.constructors;
    }
    binding->structure = realise_structure(realiser, old.structure);
    return binding->structure != old.structure;
}

/* Most types of a large signature only rename another, by sharing, and need no copy. Nor does a
 * renaming whose name nobody would know. */
static Tycon *realise_listed(Realiser *realiser, Tycon *tycon) {
    bool is_nameless =
        realiser->is_silent && tycon->stamp >= realiser->oldest && !is_owned(realiser, tycon);
    return realise_tycon(realiser, tycon->is_shared || is_nameless ? tycon_root(tycon) : tycon);
}

/* The list itself, if nothing changes. */
static Tycon **realise_list(Realiser *realiser, const Structure *instance) {
    context_spend(realiser->store->context, instance->tycon_count / 4, realiser->store->span,
                  too_large);
    Tycon **list = instance->tycons;
    for (uint32_t i = 0; i < instance->tycon_count; i++) {
        Tycon *tycon = realise_listed(realiser, instance->tycons[i]);
        if (tycon == instance->tycons[i]) continue;
        if (list == instance->tycons)
            list =
                arena_copy(realiser->store->arena, list, instance->tycon_count * sizeof(Tycon *));
        list[i] = tycon;
    }
    return list;
}

static Structure *realise_members(Realiser *realiser, Structure *structure) {
    Structure *copy = structure_new(realiser->store, structure->count);
    copy->is_broken = structure->is_broken;
    bool has_changed = false;
    for (uint32_t i = 0; i < structure->count; i++) {
        Binding binding = structure->items[i];
        has_changed |= realise_binding(realiser, &binding);
        structure_append(realiser->store, copy, binding);
    }
    return has_changed ? copy : structure;
}

static Structure *realise_instance(Realiser *realiser, Structure *instance) {
    Tycon **tycons = realise_list(realiser, instance);
    return tycons == instance->tycons ? instance
                                      : instance_new(realiser->store, instance->origin, tycons);
}

/* A structure that is older than all the types being replaced is not even entered. So a functor or
 * a signature pays nothing for the layers beneath it that do not depend on its own types. */
Structure *realise_structure(Realiser *realiser, Structure *structure) {
    if (!structure || structure->stamp <= realiser->oldest) return structure;
    if (structure->mark == realiser->stamp) return structure->note;
    bool folds = structure->origin && (structure->is_folded || !realiser->keeps_values);
    enter_structure(realiser->checker, structure, realiser->store->span);
    Structure *result =
        folds ? realise_instance(realiser, structure) : realise_members(realiser, structure);
    structure->mark = realiser->stamp;
    return structure->note = result;
}

Signature renew_signature(Checker *checker, Signature signature) {
    Realiser realiser = realiser_for(checker, signature);
    const Structure *body = signature.body;
    if (!body->origin) return (Signature){signature.body, realiser.stamp}; /* it is broken */
    context_spend(checker->context, 4 + body->tycon_count / 4, checker->store->span, too_large);
    for (uint32_t i = 0; i < body->tycon_count; i++) {
        Tycon *image = realiser.images[i] = realise_listed(&realiser, body->tycons[i]);
        if (image->stamp > realiser.stamp) image->position = i;
    }
    return (Signature){instance_new(checker->store, body->origin, realiser.images), realiser.stamp};
}
