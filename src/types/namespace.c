#include "types/namespace.h"
#include "types/modules.h"

static void trace_namespace(Cell *cell, Tracer *tracer) {
    Namespace *names = (Namespace *)cell;
    TRACE_CELL(tracer, names->parent);
    TRACE_CELL(tracer, names->bindings);
    TRACE_CELL(tracer, names->catalogue);
    TRACE_CELL(tracer, names->changed);
    TRACE_CELL(tracer, names->host_types);
    TRACE_CELL(tracer, names->versions);
}

Namespace *namespace_new(Context *context, Namespace *parent) {
    static const CellClass namespace_class = {.trace = trace_namespace};
    Namespace *names = cell_new(context, &namespace_class, sizeof *names);
    names->parent = parent;
    names->catalogue = catalogue_new(context, parent ? parent->catalogue : NULL, &names->cell);
    names->bindings = structure_new_lasting(&(TypeStore){.context = context}, 0);
    return names;
}

const Binding *namespace_find(const Namespace *names, Space space, const Symbol *name) {
    for (; names; names = names->parent) {
        const Binding *binding = structure_find(names->bindings, space, name);
        if (binding) return binding;
    }
    return NULL;
}

Cell *namespace_find_host_type(const Namespace *names, const Symbol *path) {
    for (; names; names = names->parent) {
        const Binding *binding =
            names->host_types ? structure_find(names->host_types, SPACE_TYPE, path) : NULL;
        if (binding) return binding->tycon->host;
    }
    return NULL;
}

Namespace *namespace_snapshot(TypeStore *store, const Namespace *names) {
    Namespace *snapshot = namespace_new(store->context, NULL);
    for (; names; names = names->parent) {
        for (uint32_t i = 0; i < names->bindings->count; i++) {
            Binding binding = names->bindings->items[i];
            if (structure_find(snapshot->bindings, binding.space, binding.name)) continue;
            if (binding.space == SPACE_STRUCTURE) binding.structure->is_private = false;
            structure_put(store, snapshot->bindings, binding);
        }
    }
    return snapshot;
}
