/* The marking half of a major collection. It must work when no memory is left, so it keeps its path
 * in the objects themselves, by pointer reversal (Deutsch, Schorr and Waite). A small object has at
 * most 255 fields, so its `marks` can say both that it is marked and which field is reversed. */
#include "heap/collector.h"
#include "heap/old_space.h"

typedef struct Marker {
    Tracer tracer;
    const HeapOwner *owner;
    Context *context;
    LargeObject *pending;
} Marker;

/* A frame or a closure keeps its code alive, and an OBJECT_CELL its cell. */
static inline void mark_cell_of(Marker *marker, Value value) {
    Object *object = value_object(value);
    if (object->kind == OBJECT_CELL)
        traced_pointer(&marker->tracer, value_cell(value), value_cell(value));
    else if (object->kind == OBJECT_FRAME || object->kind == OBJECT_CLOSURE)
        marker->owner->trace_code_of(object, &marker->tracer);
}

/* Marks the value, and tells whether the caller must go on to its fields. A large object has too
 * many fields for `marks` to count, so it is listed to be scanned later. */
static inline bool mark_object(Marker *marker, Value value) {
    if (!value_is_object(value) || value_object(value)->marks) return false;
    Object *object = value_object(value);
    ASSERT(object->kind < OBJECT_FREE);
    object->marks = 1;
    if (object->kind > OBJECT_ARRAY) mark_cell_of(marker, value);
    if (object->kind > OBJECT_FRAME) return false;
    if (object->length < SMALL_OBJECT_WORDS) return true;
    large_object_of(object)->pending = marker->pending;
    marker->pending = large_object_of(object);
    return false;
}

/* On the way down, the field that is followed is made to point to the object's parent, and `marks`
 * becomes 1 + its index. On the way up, the field is put back. */
static void mark_from(Marker *marker, Value root) {
    if (!mark_object(marker, root)) return;
    Object *object = value_object(root);
    Object *parent = NULL;
    size_t index = 0;
    for (;;) {
        size_t count = object_value_count(object);
        while (index < count && !mark_object(marker, object->fields[index])) index++;
        if (index < count) {
            Object *child = value_object(object->fields[index]);
            ASSERT(index < UINT8_MAX);
            object->marks = (uint8_t)(index + 1);
            object->fields[index] = (uintptr_t)parent;
            parent = object;
            object = child;
            index = 0;
        } else if (parent) {
            index = parent->marks;
            Object *grandparent = (Object *)(uintptr_t)parent->fields[index - 1];
            parent->fields[index - 1] = value_of_object(object);
            object = parent;
            parent = grandparent;
        } else {
            return;
        }
    }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is that of Tracer.value */
static void mark_root(Tracer *tracer, Value *slot) { mark_from((Marker *)tracer, *slot); }

static void scan_large_objects(Marker *marker) {
    while (marker->pending) {
        const Object *object = (Object *)marker->pending->words;
        marker->pending = marker->pending->pending;
        size_t count = object_value_count(object);
        for (size_t i = 0; i < count; i++)
            if (value_is_object(object->fields[i])) mark_from(marker, object->fields[i]);
    }
}

static Cell *mark_reported_cell(Tracer *tracer, Cell *cell) {
    cell_mark(((Marker *)tracer)->context, cell);
    return cell;
}

void mark_heap(Heap *heap) {
    ASSERT(heap->next == heap->nursery && heap->remembered_count == 0);
    Marker marker = {
        .tracer = {mark_root, mark_reported_cell}, .owner = heap->owner, .context = heap->context};
    cells_begin_marking(heap->context, &marker.tracer);
    heap->owner->trace_roots(heap, &marker.tracer);
    if (heap->context->cell_holds > 0)
        for (Cell *cell = heap->context->cells; cell; cell = cell->next)
            cell_mark(heap->context, cell);
    do {
        scan_large_objects(&marker);
    } while (cells_trace_next(heap->context) > 0);
    cells_begin_sweeping(heap->context);
}
