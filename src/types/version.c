#include "types/version.h"
#include "types/modules.h"
#include <string.h>

static void trace_version(Cell *cell, Tracer *tracer) {
    Version *version = (Version *)cell;
    TRACE_CELL(tracer, version->next);
    TRACE_CELL(tracer, version->source_name);
    TRACE_CELL(tracer, version->bindings);
    TRACE_CELL(tracer, version->leftovers);
    TRACE_CELL(tracer, version->hidden);
    TRACE_CELL(tracer, version->fixities);
    TRACE_CELL(tracer, version->fixities_beneath);
    for (VersionItem *item = version->items; item < version->items + version->count; item++) {
        TRACE_CELL(tracer, item->key);
        TRACE_CELL(tracer, item->anchor);
        TRACE_TYPE(tracer, item->type);
        TRACE_CELL(tracer, item->tycon);
        TRACE_CELL(tracer, item->datatype);
        TRACE_CELL(tracer, item->slot);
    }
}

Version *version_new(Context *context, Symbol *source_name, uint32_t count) {
    static const CellClass version_class = {.trace = trace_version};
    if (count > (INT32_MAX - sizeof(Version)) / sizeof(VersionItem)) context_out_of_memory(context);
    Version *version =
        cell_new(context, &version_class, sizeof(Version) + count * sizeof(VersionItem));
    version->source_name = source_name;
    version->count = count;
    return version;
}

static bool version_made_binding(const Version *version, const Binding *binding) {
    const Binding *own = structure_find(version->bindings, binding->space, binding->name);
    if (!own) own = structure_find(version->leftovers, binding->space, binding->name);
    return own && own->type == binding->type && own->slot == binding->slot;
}

/* Where the namespace's own binding is the last version's, it is whatever that replaced. */
static void note_hidden_binding(TypeStore *store, Version *version, const Binding *name,
                                const Version *last) {
    const Binding *old = structure_find(store->names->bindings, name->space, name->name);
    if (old && last && version_made_binding(last, old))
        old = structure_find(last->hidden, name->space, name->name);
    if (old && strcmp(name->name->text, "it") != 0) structure_put(store, version->hidden, *old);
}

static void note_leftovers(TypeStore *store, Version *version, const Structure *bindings,
                           const Version *last, const Structure *candidates) {
    for (uint32_t i = 0; i < candidates->count; i++) {
        const Binding *name = &candidates->items[i];
        const Binding *bound = structure_find(store->names->bindings, name->space, name->name);
        if (!bound || !version_made_binding(last, bound) ||
            structure_find(bindings, name->space, name->name))
            continue;
        structure_put(store, version->leftovers, *bound);
        note_hidden_binding(store, version, name, last);
    }
}

void version_note_hidden(TypeStore *store, Version *version, const Structure *bindings,
                         const Version *last, bool follows_last) {
    version->leftovers = structure_new_lasting(store, 0);
    version->hidden = structure_new_lasting(store, 0);
    for (uint32_t i = 0; i < bindings->count; i++)
        note_hidden_binding(store, version, &bindings->items[i], last);
    if (!last || !follows_last) return;
    note_leftovers(store, version, bindings, last, last->bindings);
    note_leftovers(store, version, bindings, last, last->leftovers);
}

static void uncover_names(TypeStore *store, Namespace *names, const Version *version,
                          const Namespace *home, const Structure *own) {
    for (uint32_t i = 0; i < own->count; i++) {
        Space space = own->items[i].space;
        Symbol *name = own->items[i].name;
        const Binding *seen = namespace_find(store->names, space, name);
        if (!seen || !version_made_binding(version, seen)) continue;
        Binding last_resort = *seen;
        last_resort.is_last_resort = true;
        const Binding *beneath = structure_find(version->hidden, space, name);
        if (!beneath) beneath = namespace_find(home->parent, space, name);
        if (!beneath) beneath = library_lookup(store, space, name, VIEWPOINT_USER);
        structure_put(store, names->bindings, beneath ? *beneath : last_resort);
    }
}

Namespace *version_names_beneath(TypeStore *store, const Version *version, const Namespace *home) {
    Namespace *names = namespace_new(store->context, store->names);
    uncover_names(store, names, version, home, version->bindings);
    uncover_names(store, names, version, home, version->leftovers);
    return names;
}

Version *versions_find(Version *list, const Symbol *source_name) {
    while (list && list->source_name != source_name) list = list->next;
    return list;
}

void versions_enter(Context *context, void *holder, Version **list, Version *version) {
    for (; *list && (*list)->source_name != version->source_name; list = &(*list)->next)
        holder = *list;
    cell_before_change(context, holder);
    version->next = *list ? (*list)->next : NULL;
    *list = version;
}
