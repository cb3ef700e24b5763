/* Which datatypes show their constructors at a place. A signature, a `local` or an `abstype` that
 * hides them keeps others from making or taking apart the values, and Json must respect that. */
#include "types/json.h"
#include "types/succession.h"

enum { BINDINGS_PER_WORK = 8 };

static const Structure *all_constructors(Checker *checker, Datatype *datatype) {
    return structure_of_datatype(checker->store, structure_new(checker->store, datatype->count),
                                 datatype);
}

/* NULL after an error. */
static Tycon *tycon_made_by(Checker *checker, const Binding *constructor) {
    Type *type = type_expand(checker->store, constructor->type);
    if (type->kind == TYPE_FUNCTION) type = type_expand(checker->store, type->items[1]);
    return type->kind == TYPE_APPLY ? type->tycon : NULL;
}

/* The constructors that come with a type's name are preferred, since inside a functor's declaration
 * only they have been given the types of the functors applied there. */
static void see_binding(Checker *checker, Sight *sight, const Binding *binding) {
    if (binding->is_internal) return;
    if (binding->space == SPACE_STRUCTURE) {
        sight_add(checker, sight, binding->structure);
    } else if (binding->space == SPACE_TYPE && binding->constructors) {
        if (binding->constructors->count == 0) return;
        Tycon *tycon = tycon_made_by(checker, &binding->constructors->items[0]);
        if (tycon)
            map_put(checker->arena, &sight->datatypes, (uintptr_t)tycon, binding->constructors);
    } else if (binding->space == SPACE_VALUE && binding->role == ROLE_CONSTRUCTOR) {
        Tycon *tycon = tycon_made_by(checker, binding);
        if (tycon && !map_get(&sight->datatypes, (uintptr_t)tycon))
            map_put(checker->arena, &sight->datatypes, (uintptr_t)tycon, sight);
    }
}

static void spend_on_sight(Checker *checker, uint32_t bindings) {
    context_check_stack(checker->context, checker->store->span);
    type_spend(checker->store, 1 + bindings / BINDINGS_PER_WORK);
}

void sight_add(Checker *checker, Sight *sight, const Structure *structure) {
    if (map_get(&sight->visited, (uintptr_t)structure)) return;
    map_put(checker->arena, &sight->visited, (uintptr_t)structure, sight);
    structure = structure_unfold(checker->store, structure);
    spend_on_sight(checker, structure->count);
    for (uint32_t i = 0; i < structure->count; i++)
        see_binding(checker, sight, &structure->items[i]);
}

static void see_outer_bindings(Checker *checker, Sight *sight, const Structure *outer) {
    spend_on_sight(checker, outer->count);
    for (uint32_t i = 0; i < outer->count; i++) {
        const Binding *binding = &outer->items[i];
        if (!scope_find_since(checker, checker->setting.floor, binding->space, binding->name) &&
            scope_find_outer(checker, binding->space, binding->name) == binding)
            see_binding(checker, sight, binding);
    }
}

/* A functor's body was held to what it could see when it was declared. */
void sight_take(Checker *checker, Sight *sight) {
    uint32_t floor = checker->setting.floor;
    sight->is_unlimited = is_replaying(checker);
    spend_on_sight(checker, scope_mark(checker) - floor);
    if (checker->setting.outer) see_outer_bindings(checker, sight, checker->setting.outer);
    for (const Namespace *names = checker->setting.names; names; names = names->parent)
        see_outer_bindings(checker, sight, names->bindings);
    for (uint32_t i = floor; i < scope_mark(checker); i++) {
        const Binding *binding = &checker->scope.entries.items[i].binding;
        if (scope_find_since(checker, floor, binding->space, binding->name) == binding)
            see_binding(checker, sight, binding);
    }
}

/* The sight itself stands for a datatype that is seen only through its constructors. */
const Structure *sight_find(Checker *checker, Sight *sight, Tycon *tycon) {
    const void *seen = map_get(&sight->datatypes, (uintptr_t)tycon);
    /* The body of an abstype that a reload keeps saw the constructors that were declared anew. */
    if (!seen) seen = map_get(&sight->datatypes, (uintptr_t)tycon_as_declared(checker, tycon));
    if (!seen && !sight->has_library) {
        sight->has_library = true;
        sight_add(checker, sight, checker->store->environment->library);
        seen = map_get(&sight->datatypes, (uintptr_t)tycon);
    }
    if (seen && seen != sight) return seen;
    bool is_shown = seen || sight->is_unlimited || tycon->builtin;
    return is_shown && tycon->datatype ? all_constructors(checker, tycon->datatype) : NULL;
}
