/* An ML Basis file exports all that it lists. If each held a copy of that, a project's memory would
 * grow with the square of its depth. So a library's structure holds only its own bindings, and a
 * link under a hidden name to each library that it lists. What it exports is those libraries in
 * order, with its own bindings on top. A link is scoped like any name, so `local` hides it. */
#include "types/checker.h"
#include <stdio.h>

/* Room that each walk uses in its turn. */
struct BasisLayers {
    VECTOR(Structure *) found; /* each hides those after it */
    VECTOR(Structure *) waiting;
    Map last_walks; /* from a library to the number of the last walk that met it */
    uintptr_t walk_count;
};

static const char link_prefix[] = {HIDDEN_NAME_START, HIDDEN_NAME_START, '>', '\0'};

static bool is_library_link(const Binding *binding) {
    return binding->space == SPACE_STRUCTURE &&
           strncmp(binding->name->text, link_prefix, sizeof link_prefix - 1) == 0;
}

/* The walk runs from the top layer down, and passes over a library that it has met, since the later
 * listing hides the earlier. */
static const BasisLayers *find_layers(Checker *checker, Structure *library) {
    Arena *arena = checker->arena;
    if (!checker->layers) checker->layers = ARENA_NEW(arena, BasisLayers);
    BasisLayers *layers = checker->layers;
    void *walk = (void *)++layers->walk_count;
    layers->found.count = 0;
    PUSH(arena, layers->waiting, library);
    while (layers->waiting.count > 0) {
        Structure *layer = layers->waiting.items[--layers->waiting.count];
        if (map_get(&layers->last_walks, (uintptr_t)layer) == walk) continue;
        map_put(arena, &layers->last_walks, (uintptr_t)layer, walk);
        PUSH(arena, layers->found, layer);
        type_spend(checker->store, 1 + layer->count / 8);
        for (uint32_t i = 0; i < layer->count; i++)
            if (is_library_link(&layer->items[i]))
                PUSH(arena, layers->waiting, layer->items[i].structure);
    }
    return layers;
}

const Structure *basis_flattened(Checker *checker, Structure *library) {
    const BasisLayers *layers = find_layers(checker, library);
    if (layers->found.count == 1) return library;
    Structure *all = structure_new(checker->store, 0);
    for (uint32_t level = layers->found.count; level-- > 0;) {
        const Structure *layer = layers->found.items[level];
        for (uint32_t i = 0; i < layer->count; i++)
            structure_put(checker->store, all, layer->items[i]);
    }
    return all;
}

static void bind_library_link(Checker *checker, Structure *library, Span span) {
    char name[sizeof link_prefix + 20];
    snprintf(name, sizeof name, "%s%llu", link_prefix,
             (unsigned long long)new_stamp(checker->store));
    scope_bind(checker,
               (Binding){symbol_of(checker->context, name), SPACE_STRUCTURE, .structure = library},
               span);
}

void basis_open_linked(Checker *checker, Structure *library, Span span) {
    const BasisLayers *layers = find_layers(checker, library);
    basis_restore_names(checker, layers->found.items, layers->found.count, span);
    for (uint32_t level = layers->found.count; level-- > 0;) {
        const Structure *layer = layers->found.items[level];
        checker->names_lost |= layer->is_broken;
        for (uint32_t i = 0; i < layer->count; i++) {
            if (is_library_link(&layer->items[i])) continue;
            scope_bind(checker, layer->items[i], span);
            checker->scope.entries.items[scope_mark(checker) - 1].is_linked = true;
        }
    }
    bind_library_link(checker, library, span);
}
