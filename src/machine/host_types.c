#include "machine/host_types.h"
#include "machine/host_frames.h"
#include "machine/tasks.h"
#include "types/namespace.h"

/* ---- Names ---- */

static void trace_host_type(Cell *cell, Tracer *tracer) {
    HostType *type = (HostType *)cell;
    TRACE_CELL(tracer, type->next);
    TRACE_CELL(tracer, type->name);
    TRACE_TYPE(tracer, type->type);
    TRACE_TYPE(tracer, type->variables);
    TRACE_TYPE(tracer, type->slot_scheme);
    TRACE_CELL(tracer, type->relatives);
    TRACE_CELL(tracer, type->c_type);
}

HostType *host_type_new(minml_machine *m, const char *name, size_t value_count) {
    static const CellClass host_type_class = {.trace = trace_host_type};
    HostType *type = cell_new(&m->context, &host_type_class,
                              sizeof *type + array_size(value_count, sizeof(int)));
    type->name = symbol_of(&m->context, name);
    return type;
}

void host_type_publish(minml_machine *m, HostType *type) {
    HostType **link = &m->host_types;
    for (; *link && (*link)->name != type->name; link = &(*link)->next)
        cell_before_change(&m->context, *link);
    if (*link) {
        cell_before_change(&m->context, *link);
        type->is_repeated = true;
        type->next = (*link)->next;
        (*link)->next = NULL;
    }
    *link = type;
    m->recent_names = (RecentNames){0};
}

HostType *host_type_named(minml_machine *m, const char *name) {
    HostType **recent = &m->recent_names.types[recent_name_index(name)];
    HostType *type = *recent;
    if (UNLIKELY(!type || strcmp(type->name->text, name) != 0)) {
        type = m->host_types;
        while (type && strcmp(type->name->text, name) != 0) type = type->next;
        *recent = type;
    }
    if (LIKELY(!type || !type->is_repeated)) return type;
    Cell *visible = namespace_find_host_type(host_frame_home(m), type->name);
    if (!visible) visible = namespace_find_host_type(m->names, type->name);
    return visible ? (HostType *)visible : type;
}

/* ---- Conversions ---- */

static void trace_relative(Cell *cell, Tracer *tracer) {
    TRACE_CELL(tracer, ((Relative *)cell)->next);
    TRACE_CELL(tracer, ((Relative *)cell)->type);
}

static void add_relative(minml_machine *m, HostType *type, Relative wanted) {
    static const CellClass relative_class = {.trace = trace_relative};
    for (const Relative *known = type->relatives; known; known = known->next) {
        context_spend(&m->context, 1, (Span){0}, "the host's types have too many conversions");
        if (known->type == wanted.type && known->offset == wanted.offset) return;
    }
    Relative *relative = cell_new(&m->context, &relative_class, sizeof *relative);
    wanted.cell = relative->cell;
    wanted.next = type->relatives;
    *relative = wanted;
    cell_before_change(&m->context, type);
    type->relatives = relative;
}

/* Each loop starts with the type itself. What is added goes at the head of a list, so neither loop
 * meets it. */
void host_type_relate(minml_machine *m, HostType *from, HostType *to, uintptr_t offset) {
    const Relative first_below = {.next = from->relatives, .type = from};
    const Relative first_above = {.next = to->relatives, .type = to, .is_base = true};
    for (const Relative *above = &first_above; above; above = above->next)
        if (above->is_base && above->type == from)
            task_reject(m, MINML_MISUSE, "%s would convert to itself", from->name->text);
    for (const Relative *below = &first_below; below; below = below->next) {
        for (const Relative *above = &first_above; above && !below->is_base; above = above->next) {
            if (!above->is_base) continue;
            uintptr_t whole = offset + above->offset - below->offset;
            add_relative(m, below->type,
                         (Relative){.type = above->type, .offset = whole, .is_base = true});
            add_relative(m, above->type, (Relative){.type = below->type, .offset = 0 - whole});
        }
    }
}
