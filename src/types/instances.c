/* Instances of named signatures.
 *
 * A signature is declared at top level, so the only types in it that a realisation can replace are
 * its own members. An instance is therefore fully described by the signature's body, its *origin*,
 * and by the type constructor that stands for each of those members. They are listed in the order
 * of a walk, so the list of a substructure is a slice of its parent's.
 *
 * An instance that needs no values, such as a functor's parameter, stays *folded*: it holds just
 * that list, and a member is made when it is looked up. A structure that has been matched against
 * the signature is a table like any other, but it keeps the list too, so that matching it against
 * another instance need only compare types. */
#include "types/checker.h"

/* ---- Origins ---- */

typedef struct Lister {
    Checker *checker;
    uint64_t first_stamp;
    Tycons tycons;
    bool has_payloads;
} Lister;

static void list_tycon(Lister *lister, Tycon *tycon) {
    /* A file of the library that was loaded meanwhile has made younger types, but lasting ones. */
    bool is_own = tycon->stamp >= lister->first_stamp && !tycon->is_lasting;
    ASSERT(is_own || !tycon->is_flexible);
    if (is_own) tycon->position = lister->tycons.count;
    PUSH(lister->checker->arena, lister->tycons, tycon);
}

static void list_types(Lister *lister, Structure *structure) {
    Checker *checker = lister->checker;
    enter_structure(checker, structure, checker->store->span);
    if (structure->origin) {
        type_spend(checker->store, structure->tycon_count);
        lister->has_payloads |= structure->origin->has_payloads;
        for (uint32_t i = 0; i < structure->tycon_count; i++)
            list_tycon(lister, structure->tycons[i]);
        return;
    }
    uint32_t start = lister->tycons.count;
    for (uint32_t i = 0; i < structure->count; i++) {
        Binding *member = &structure->items[i];
        if (member->space == SPACE_VALUE) {
            lister->has_payloads |=
                member->role == ROLE_EXCEPTION && type_resolve(member->type)->kind == TYPE_FUNCTION;
            continue;
        }
        member->number = lister->tycons.count - start;
        if (member->space == SPACE_TYPE)
            list_tycon(lister, member->tycon);
        else
            list_types(lister, member->structure);
    }
}

void make_origin(Checker *checker, Signature signature) {
    Structure *body = signature.body;
    if (structure_is_lasting(body)) return;
    Lister lister = {checker, .first_stamp = signature.first_stamp};
    list_types(&lister, body);
    if (body->origin) return; /* it only renames or refines another, but its types are its own */
    body->origin = body;
    body->tycons = lister.tycons.items;
    body->tycon_count = lister.tycons.count;
    body->has_payloads = lister.has_payloads;
}

Structure *instance_new(TypeStore *store, Structure *origin, Tycon **tycons) {
    Structure *instance = structure_new(store, 0);
    instance->origin = origin;
    instance->tycons = tycons;
    instance->tycon_count = origin->tycon_count;
    instance->is_folded = true;
    instance->is_broken = origin->is_broken;
    instance->stamp = store->context->next_stamp;
    return instance;
}

/* Returns the end of what it added. */
static Tycon **copy_types(TypeStore *store, Tycon **list, const Structure *structure) {
    type_step(store);
    for (uint32_t i = 0; i < structure->tycon_count; i++) *list++ = structure->tycons[i];
    for (uint32_t i = 0; !structure->origin && i < structure->count; i++) {
        const Binding *member = &structure->items[i];
        if (member->space == SPACE_TYPE) *list++ = member->tycon;
        if (member->space == SPACE_STRUCTURE) list = copy_types(store, list, member->structure);
    }
    return list;
}

void note_instance(TypeStore *store, Structure *view, Structure *origin) {
    type_spend(store, origin->tycon_count / 4);
    Tycon **tycons = ARENA_ARRAY(store->arena, Tycon *, origin->tycon_count);
    view->tycon_count = (uint32_t)(copy_types(store, tycons, view) - tycons);
    ASSERT(view->tycon_count == origin->tycon_count);
    view->tycons = tycons;
    view->origin = origin;
}

/* ---- Making members ---- */

static Structure *make_members(Realiser *realiser, const Structure *specified, Tycon **tycons);

/* `tycons` is the list of the structure that the member is in. */
static Binding make_member(Realiser *realiser, Binding member, Tycon **tycons) {
    if (member.space == SPACE_VALUE) {
        member.type = realise_type(realiser, member.type);
    } else if (member.space == SPACE_TYPE) {
        member.tycon = tycons[member.number];
        if (member.constructors)
            member.constructors = make_members(realiser, member.constructors, NULL);
    } else {
        Structure *origin = member.structure->origin;
        Tycon **slice = tycons ? tycons + member.number : NULL;
        member.structure = origin ? instance_new(realiser->store, origin, slice)
                                  : make_members(realiser, member.structure, slice);
    }
    return member;
}

static Structure *make_members(Realiser *realiser, const Structure *specified, Tycon **tycons) {
    TypeStore *store = realiser->store;
    type_step(store);
    type_spend(store, specified->count);
    Structure *members = structure_new(store, specified->count);
    members->is_broken = specified->is_broken;
    for (uint32_t i = 0; i < specified->count; i++)
        structure_append(store, members, make_member(realiser, specified->items[i], tycons));
    return members;
}

/* What has been made of a folded structure. It may be lasting, so the store keeps this. */
typedef struct Unfolding {
    Realiser realiser;
    Map found;      /* the members that have been looked up, by those of the origin */
    Structure *all; /* or NULL */
} Unfolding;

static Unfolding *unfolding_of(TypeStore *store, const Structure *folded) {
    Unfolding *unfolding = map_get(&store->unfoldings, (uintptr_t)folded);
    if (unfolding) return unfolding;
    unfolding = ARENA_NEW(store->arena, Unfolding);
    unfolding->realiser = (Realiser){.store = store,
                                     .listed = folded->origin,
                                     .images = folded->tycons,
                                     .stamp = new_stamp(store)};
    map_put(store->arena, &store->unfoldings, (uintptr_t)folded, unfolding);
    return unfolding;
}

const Structure *structure_unfold(TypeStore *store, const Structure *structure) {
    if (!structure->is_folded) return structure;
    Unfolding *unfolding = unfolding_of(store, structure);
    if (!unfolding->all)
        unfolding->all = make_members(&unfolding->realiser, structure->origin, structure->tycons);
    return unfolding->all;
}

const Binding *structure_member(TypeStore *store, const Structure *structure, Space space,
                                const Symbol *name) {
    const Binding *specified = structure_find(structure_names(structure), space, name);
    if (!specified || !structure->is_folded) return specified;
    Unfolding *unfolding = unfolding_of(store, structure);
    if (unfolding->all) return &unfolding->all->items[specified - structure->origin->items];
    Binding *member = map_get(&unfolding->found, (uintptr_t)specified);
    if (member) return member;
    member = ARENA_NEW(store->arena, Binding);
    *member = make_member(&unfolding->realiser, *specified, structure->tycons);
    map_put(store->arena, &unfolding->found, (uintptr_t)specified, member);
    return member;
}

/* ---- Reading types without making members ---- */

TypeMembers type_members_of(const Structure *structure) {
    return (TypeMembers){structure_names(structure),
                         structure->is_folded ? structure->tycons : NULL};
}

Tycon *type_members_tycon(TypeMembers members, const Binding *member) {
    return members.tycons ? members.tycons[member->number] : member->tycon;
}

TypeMembers type_members_inside(TypeMembers members, const Binding *member) {
    if (!members.tycons) return type_members_of(member->structure);
    return (TypeMembers){structure_names(member->structure), members.tycons + member->number};
}
