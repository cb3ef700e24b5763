/* The marking half of a major collection. It marks all that was reachable when it began, however
 * the program changes the heap between its steps: the barriers report each pointer that is dropped,
 * and whatever has come to the old space since then is marked already. Young objects are all newer,
 * so they are passed over. */
#include "heap/collector.h"
#include "heap/old_space.h"

enum {
    FIRST_MARK_STACK = 2 * SMALL_OBJECT_WORDS,
    MARKING_AHEAD = 16, /* how many objects are being fetched from memory at once */
    WORDS_FOR_A_CELL = 8
};

static Heap *heap_of_marker(Tracer *tracer) {
    return (Heap *)(void *)((char *)tracer - offsetof(Heap, marker));
}

static inline bool is_old_object(const Heap *heap, Value value) {
    return value_is_object(value) && !heap_is_young(heap, value_object(value));
}

/* Marks an old object, and returns how many of its fields the caller must go on to. A large object
 * is listed instead, to be scanned a slice at a time. */
static inline size_t mark_object(Heap *heap, Object *object) {
    if (object_is_marked(&heap->old, object)) return 0;
    ASSERT(object->kind < OBJECT_FREE);
    object->marks ^= MARK_COLOUR;
    heap->marker.marked_words += object_words(object);
    if (object->kind > OBJECT_ARRAY) trace_cell_of(heap, object, &heap->marker.tracer);
    if (object->kind > OBJECT_FRAME) return 0;
    if (object->length < SMALL_OBJECT_WORDS) return object_value_count(object);
    LargeObject *large = large_object_of(object);
    large->scanned = 0;
    large->pending = heap->marker.large_objects;
    heap->marker.large_objects = large;
    return 0;
}

/* ---- Without a stack ---- */

/* The low bits of a field that points back to its object's parent. No value has them. */
enum { REVERSED = 3 };

/* For when the stack cannot grow. This marks all that the value reaches, at once, and keeps its
 * path in the objects themselves, by pointer reversal (Deutsch, Schorr and Waite). */
static NOINLINE void mark_by_reversal(Heap *heap, Value root) {
    Object *object = value_object(root), *parent = NULL;
    if (mark_object(heap, object) == 0) return;
    for (size_t index = 0;;) {
        size_t count = object_value_count(object);
        while (index < count && !(is_old_object(heap, object->fields[index]) &&
                                  mark_object(heap, value_object(object->fields[index])) > 0))
            index++;
        if (index < count) {
            Object *child = value_object(object->fields[index]);
            object->fields[index] = (uintptr_t)parent + REVERSED;
            parent = object;
            object = child;
            index = 0;
        } else if (parent) {
            for (index = 0; (parent->fields[index] & REVERSED) != REVERSED;) index++;
            Object *grandparent = (Object *)(uintptr_t)(parent->fields[index] - REVERSED);
            parent->fields[index++] = value_of_object(object);
            object = parent;
            parent = grandparent;
        } else {
            return;
        }
    }
}

/* ---- With one ---- */

static NOINLINE bool grow_mark_stack(Heap *heap) {
    Marker *marker = &heap->marker;
    size_t capacity = marker->capacity > 0 ? 2 * marker->capacity : FIRST_MARK_STACK;
    if (STRESS && heap->minor_count % 8 == 0) return false;
    Value *stack = memory_resize(heap->context, marker->stack, marker->capacity * sizeof(Value),
                                 capacity * sizeof(Value));
    if (!stack) return false;
    marker->stack = stack;
    marker->capacity = capacity;
    return true;
}

void marking_free_stack(Heap *heap) {
    Marker *marker = &heap->marker;
    memory_free(heap->context, marker->stack, marker->capacity * sizeof(Value));
    marker->stack = NULL;
    marker->count = marker->capacity = 0;
}

/* The first is pushed last, so that each item of a list is finished before the next is begun. */
static inline void push_values(Heap *heap, const Value *values, size_t count) {
    Marker *marker = &heap->marker;
    ASSERT(count <= SMALL_OBJECT_WORDS);
    if (UNLIKELY(marker->capacity - marker->count < count) && !grow_mark_stack(heap)) {
        for (size_t i = 0; i < count; i++)
            if (is_old_object(heap, values[i])) mark_by_reversal(heap, values[i]);
        return;
    }
    size_t top = marker->count;
    while (count-- > 0)
        if (is_old_object(heap, values[count])) marker->stack[top++] = values[count];
    marker->count = top;
}

/* To look at the object now would wait for memory. But a loop can drop one value for ever, so
 * values that may be repeats never fill more than half of the stack. */
void heap_mark_dropped(Heap *heap, Value value) {
    Marker *marker = &heap->marker;
    Object *object = value_object(value);
    if (marker->count < marker->capacity / 2)
        marker->stack[marker->count++] = value;
    else
        push_values(heap, object->fields, mark_object(heap, object));
}

static size_t scan_slice(Heap *heap) {
    LargeObject *large = heap->marker.large_objects;
    const Object *object = (Object *)large->words;
    size_t start = large->scanned, count = object_value_count(object) - start;
    if (count > SMALL_OBJECT_WORDS)
        count = SMALL_OBJECT_WORDS;
    else
        heap->marker.large_objects = large->pending;
    large->scanned += count;
    push_values(heap, object->fields + start, count);
    return count;
}

/* Marking waits for memory more than for anything else. So an object passes through a short queue
 * between the stack and its scanning, while it is fetched. Returns the work. */
static size_t drain_mark_stack(Heap *heap, size_t budget) {
    Marker *marker = &heap->marker;
    Object *queue[MARKING_AHEAD];
    size_t queued = 0, scanned = 0, work = 0;
    for (;;) {
        while (queued - scanned < MARKING_AHEAD && marker->count > 0 && work < budget) {
            Object *object = value_object(marker->stack[--marker->count]);
            FETCH_EARLY(object);
            queue[queued++ % MARKING_AHEAD] = object;
        }
        if (scanned == queued) return work;
        Object *object = queue[scanned++ % MARKING_AHEAD];
        size_t count = mark_object(heap, object);
        push_values(heap, object->fields, count);
        work += 2 + count;
    }
}

bool marking_continue(Heap *heap, size_t *budget) {
    const Marker *marker = &heap->marker;
    while (marker->count > 0 || marker->large_objects || heap->context->waiting_cells) {
        if (*budget == 0) return false;
        if (marker->count > 0)
            spend_budget(budget, drain_mark_stack(heap, *budget));
        else if (marker->large_objects)
            spend_budget(budget, scan_slice(heap));
        else
            spend_budget(budget,
                         WORDS_FOR_A_CELL + cells_trace_next(heap->context) / sizeof(Value));
    }
    return true;
}

/* ---- Roots and cells ---- */

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is that of Tracer.value */
static void mark_reported_value(Tracer *tracer, Value *slot) {
    if (value_is_object(*slot)) push_values(heap_of_marker(tracer), slot, 1);
}

static Cell *mark_reported_cell(Tracer *tracer, Cell *cell) {
    cell_mark(heap_of_marker(tracer)->context, cell);
    return cell;
}

void marking_begin(Heap *heap) {
    ASSERT(heap->next == heap->nursery && heap->remembered_count == 0);
    Context *context = heap->context;
    heap->marker = (Marker){.tracer = {mark_reported_value, mark_reported_cell}};
    heap->old.colour ^= MARK_COLOUR;
    cells_begin_marking(context, &heap->marker.tracer);
    heap->owner->trace_roots(heap, &heap->marker.tracer);
    if (context->cell_holds > 0)
        for (Cell *cell = context->cells; cell; cell = cell->next) cell_mark(context, cell);
}
