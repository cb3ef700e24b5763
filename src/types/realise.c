/* Realisations (Definition 5.2): replacing type constructors by others. What does not change is
 * shared with the original. */
#include "types/checker.h"

static const char too_large[] = "the signatures and functors here make too many types to check";

Realiser realiser_new(Checker *checker, uint64_t first_stamp) {
    return (Realiser){checker, .stamp = new_stamp(checker->store), .first_stamp = first_stamp};
}

void realiser_set(Realiser *realiser, Tycon *from, Tycon *to) {
    map_put(realiser->checker->arena, &realiser->tycons, (uintptr_t)from, to);
}

static Tycon *copy_tycon(const Realiser *realiser, const Tycon *tycon, bool is_renewed) {
    Checker *checker = realiser->checker;
    context_spend(checker->context, 8, checker->store->span, too_large);
    Tycon *copy = declare_tycon(checker, tycon->name, tycon->arity);
    copy->path = is_renewed ? path_join(checker, checker->path, tycon->path) : tycon->path;
    return copy;
}

static Tycon *realise_abbreviation(Realiser *realiser, Tycon *tycon) {
    Type *body = realise_type(realiser, tycon->body);
    bool is_renewed = tycon->stamp >= realiser->first_stamp && !tycon->is_silent;
    if (body == type_resolve(tycon->body) && !is_renewed) return tycon;
    Tycon *copy = copy_tycon(realiser, tycon, is_renewed);
    copy->is_silent = tycon->is_silent || realiser->is_silent;
    tycon_abbreviate(realiser->checker->store, copy, tycon->parameters, body);
    return copy;
}

static Tycon *realise_name(const Realiser *realiser, Tycon *tycon) {
    bool is_bound = tycon->is_flexible && tycon->stamp >= realiser->first_stamp;
    if (!is_bound && !(realiser->owner && tycon->owner == realiser->owner)) return tycon;
    Tycon *copy = copy_tycon(realiser, tycon, true);
    copy->equality = tycon->equality;
    if (realiser->real) {
        const Tycon *hidden = map_get(&realiser->real->tycons, (uintptr_t)tycon);
        if (hidden) tycon_represent(copy, hidden);
    } else {
        copy->is_flexible = tycon->is_flexible;
        copy->datatype = tycon->datatype;
    }
    return copy;
}

Tycon *realise_tycon(Realiser *realiser, Tycon *tycon) {
    if (tycon->builtin) return tycon;
    Tycon *result = map_get(&realiser->tycons, (uintptr_t)tycon);
    if (result) return result;
    type_step(realiser->checker->store);
    result = tycon->body ? realise_abbreviation(realiser, tycon) : realise_name(realiser, tycon);
    realiser_set(realiser, tycon, result);
    return result;
}

static Type *realise_parts(Realiser *realiser, Type *type) {
    TypeStore *store = realiser->checker->store;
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
    type_step(realiser->checker->store);
    Type *result = realise_parts(realiser, type);
    type->mark = realiser->stamp;
    type->note = result;
    return result;
}

Structure *realise_structure(Realiser *realiser, Structure *structure) {
    if (!structure) return NULL;
    if (structure->mark == realiser->stamp) return structure->note;
    Checker *checker = realiser->checker;
    context_check_stack(checker->context, checker->store->span);
    context_spend(checker->context, 4 + structure->count, checker->store->span, too_large);
    Structure *copy = structure_new(checker->store, structure->count);
    copy->is_broken = structure->is_broken;
    for (uint32_t i = 0; i < structure->count; i++) {
        Binding binding = structure->items[i];
        if (binding.space == SPACE_VALUE) {
            binding.type = realise_type(realiser, binding.type);
        } else if (binding.space == SPACE_TYPE) {
            binding.tycon = realise_tycon(realiser, binding.tycon);
            binding.constructors = realise_structure(realiser, binding.constructors);
        } else {
            binding.structure = realise_structure(realiser, binding.structure);
        }
        structure_put(checker->store, copy, binding);
    }
    structure->mark = realiser->stamp;
    structure->note = copy;
    return copy;
}
