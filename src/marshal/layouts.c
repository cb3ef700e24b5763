#include "marshal/layouts.h"
#include "machine/tasks.h"

/* A host that makes up texts without end must not fill the memory with them. */
enum { MOST_KNOWN_LAYOUTS = 256 };

static void trace_known_layout(Cell *cell, Tracer *tracer) {
    KnownLayout *layout = (KnownLayout *)cell;
    TRACE_CELL(tracer, layout->next);
    TRACE_CELL(tracer, layout->type);
    TRACE_CELL(tracer, layout->names);
    TRACE_CELL(tracer, layout->home);
    TRACE_TYPE(tracer, layout->accepted);
}

static void learn_layout(minml_machine *m, TypeStore *store, void *data) {
    static const CellClass layout_class = {.trace = trace_known_layout};
    const char *text = *(const char **)data;
    bool is_local = false;
    CType *type = signature_read_layout(m, store, text, &is_local);
    size_t size = strlen(text) + 1;
    KnownLayout *layout = cell_new(&m->context, &layout_class, sizeof *layout + size);
    memcpy(layout->text, text, size);
    layout->type = type;
    layout->names = is_local ? m->names : NULL;
    layout->home = is_local ? host_frame_home(m) : NULL;
    layout->next = m->recent_names.all_layouts;
    m->recent_names.all_layouts = layout;
}

KnownLayout *layout_look_up(minml_machine *m, const char *text) {
    RecentNames *recent = &m->recent_names;
    KnownLayout *layout = text ? recent->all_layouts : NULL;
    size_t count = 0;
    for (; layout && !layout_is(m, layout, text); layout = layout->next) count++;
    if (!layout) {
        if (count >= MOST_KNOWN_LAYOUTS) *recent = (RecentNames){0};
        if (task_run(m, learn_layout, &text) != MINML_OK) return NULL;
        layout = recent->all_layouts;
    }
    return recent->layouts[recent_name_index(text)] = layout;
}
