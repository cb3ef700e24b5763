#include "types/host_view.h"
#include "types/modules.h"

/* Structures that share their members can have exponentially many paths. A comparison that meets
 * more structures than this gives up, and reports a change. */
enum { MOST_STRUCTURES = 256 };

static Symbol *part_of_path(const AstPath *path, uint32_t index) {
    return index < path->qualifier_count ? path->qualifiers[index] : path->symbol;
}

static Space space_of(const AstPath *path, uint32_t index) {
    return index < path->qualifier_count ? SPACE_STRUCTURE : SPACE_TYPE;
}

Tycon *host_view_library_type(TypeStore *store, const AstPath *path) {
    const Binding *binding =
        library_lookup(store, space_of(path, 0), part_of_path(path, 0), VIEWPOINT_USER);
    for (uint32_t i = 1; binding && i <= path->qualifier_count; i++)
        binding = structure_find(binding->structure, space_of(path, i), part_of_path(path, i));
    return binding ? binding->tycon : NULL;
}

/* Whether `after` means to C what `before` did. That holds too if `before` meant nothing to C, as
 * a datatype does, so loading a script again changes none of its names. */
static bool type_is_kept(TypeStore *store, Type *before, Type *after, bool is_argument) {
    before = type_expand(store, before);
    after = type_expand(store, after);
    if (before->kind == TYPE_VARIABLE) return before == after;
    if (before->kind != TYPE_APPLY)
        return before->count > 0 || (after->kind == before->kind && after->count == 0);
    if (!before->tycon->builtin && !before->tycon->host) return true;
    if (after->kind != TYPE_APPLY || after->tycon != before->tycon) return false;
    return before->count == 0 || is_argument ||
           type_is_kept(store, before->items[0], after->items[0], true);
}

/* A name that is gone is compared with a type that nothing else equals. */
static bool tycon_is_kept(TypeStore *store, Tycon *before, Tycon *after) {
    if (before == after) return true;
    Type *instance = tycon_generic_instance(store, before);
    bool is_gone = !after || after->arity != before->arity;
    return type_is_kept(store, instance,
                        is_gone ? type_variable(store) : type_apply(store, after, instance->items),
                        false);
}

/* `after` is NULL if the name is no longer bound. */
static bool binding_is_kept(TypeStore *store, const Binding *before, const Binding *after,
                            int *structures_left) {
    if (before->space == SPACE_TYPE)
        return tycon_is_kept(store, before->tycon, after ? after->tycon : NULL);
    if (before->space != SPACE_STRUCTURE || (after && after->structure == before->structure))
        return true;
    if (--*structures_left < 0) return false;
    context_check_stack(store->context, store->span);
    for (uint32_t i = 0; i < before->structure->count; i++) {
        const Binding *member = &before->structure->items[i];
        const Binding *successor =
            after ? structure_find(after->structure, member->space, member->name) : NULL;
        if (!binding_is_kept(store, member, successor, structures_left)) return false;
    }
    return true;
}

static bool replaces_meaning(TypeStore *store, const Binding *before, const Binding *after) {
    int structures_left = MOST_STRUCTURES;
    return before && after && !binding_is_kept(store, before, after, &structures_left);
}

/* A name that hides a parent's is compared with it here, since either may have come first. */
bool host_view_has_changed(TypeStore *store, const AstPath *path) {
    Space space = space_of(path, 0);
    const Symbol *name = part_of_path(path, 0);
    const Binding *meant = namespace_find(store->names, space, name);
    for (const Namespace *names = store->names; names; names = names->parent) {
        if (names->changed && structure_find(names->changed, space, name)) return true;
        if (replaces_meaning(store, structure_find(names->bindings, space, name), meant))
            return true;
    }
    return false;
}

void host_view_note_changes(TypeStore *store, const Structure *bindings) {
    Namespace *names = store->names;
    for (uint32_t i = 0; i < bindings->count; i++) {
        const Binding *after = &bindings->items[i];
        if (after->space != SPACE_TYPE && after->space != SPACE_STRUCTURE) continue;
        const Binding *before = structure_find(names->bindings, after->space, after->name);
        if (!replaces_meaning(store, before, after)) continue;
        if (!names->changed) names->changed = structure_new_lasting(store, 1);
        structure_put(store, names->changed, (Binding){.name = after->name, .space = after->space});
    }
}
