#include "types/version.h"
#include "types/modules.h"
#include <string.h>

static void trace_version(Cell *cell, Tracer *tracer) {
    Version *version = (Version *)cell;
    TRACE_CELL(tracer, version->next);
    TRACE_CELL(tracer, version->source_name);
    TRACE_CELL(tracer, version->bindings);
    TRACE_CELL(tracer, version->hidden);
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
    return own && own->type == binding->type && own->slot == binding->slot;
}

Structure *version_find_hidden(TypeStore *store, const Structure *bindings, const Version *last) {
    Structure *hidden = structure_new_lasting(store, 0);
    for (uint32_t i = 0; i < bindings->count; i++) {
        const Binding *name = &bindings->items[i];
        const Binding *old = structure_find(store->names->bindings, name->space, name->name);
        if (old && last && version_made_binding(last, old))
            old = structure_find(last->hidden, name->space, name->name);
        if (old && strcmp(name->name->text, "it") != 0) structure_put(store, hidden, *old);
    }
    return hidden;
}

Namespace *version_names_beneath(TypeStore *store, const Version *version, const Namespace *home) {
    Namespace *names = namespace_new(store->context, store->names);
    for (uint32_t i = 0; i < version->bindings->count; i++) {
        Space space = version->bindings->items[i].space;
        Symbol *name = version->bindings->items[i].name;
        const Binding *seen = namespace_find(store->names, space, name);
        if (!seen || !version_made_binding(version, seen)) continue;
        const Binding *beneath = structure_find(version->hidden, space, name);
        if (!beneath) beneath = namespace_find(home->parent, space, name);
        if (!beneath) beneath = library_lookup(store, space, name, VIEWPOINT_USER);
        if (beneath) structure_put(store, names->bindings, *beneath);
    }
    return names;
}

Version *versions_find(Version *list, const char *source_name) {
    while (list && strcmp(list->source_name->text, source_name) != 0) list = list->next;
    return list;
}

void versions_enter(Context *context, void *holder, Version **list, Version *version) {
    for (; *list && (*list)->source_name != version->source_name; list = &(*list)->next)
        holder = *list;
    cell_before_change(context, holder);
    version->next = *list ? (*list)->next : NULL;
    *list = version;
}
