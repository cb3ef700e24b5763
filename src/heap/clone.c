/* Copies all that a machine's roots reach into another's heap. Meanwhile each original object is
 * an OBJECT_FREE whose first field is its copy, and a log says how to put it back. */
#include "heap/collector.h"
#include "heap/old_space.h"
#include "heap/pace.h"

enum { FIRST_CLONE_LOG = 256 };

typedef struct Overwritten {
    Object *original;
    Value first_field;
} Overwritten;

typedef struct Cloner {
    Tracer tracer;        /* first, so that it leads back here */
    Heap *heap;           /* the clone's */
    size_t largest_chunk; /* under the original's limit, which the clone has yet to be given */
    Overwritten *log;
    size_t count, capacity;
    bool has_failed;
} Cloner;

static bool grow_clone_log(Cloner *cloner) {
    size_t capacity = cloner->capacity > 0 ? 2 * cloner->capacity : FIRST_CLONE_LOG;
    Overwritten *log =
        memory_resize(cloner->heap->context, cloner->log, cloner->capacity * sizeof *log,
                      array_size(capacity, sizeof *log));
    if (!log) return false;
    cloner->log = log;
    cloner->capacity = capacity;
    return true;
}

static Value *allocate_copy(const Cloner *cloner, size_t words) {
    Heap *heap = cloner->heap;
    if (words > SMALL_OBJECT_WORDS)
        return old_space_allocate_large(heap->context, &heap->old, words);
    Value *memory = old_space_allocate(&heap->old, words);
    if (memory) return memory;
    size_t chunk = heap->marker.marked_words / 4;
    if (chunk > cloner->largest_chunk) chunk = cloner->largest_chunk;
    if (!old_space_add_chunk(heap->context, &heap->old, chunk)) return NULL;
    return old_space_allocate(&heap->old, words);
}

static bool clone_object_once(Cloner *cloner, Object *object) {
    if (object->kind == OBJECT_FREE) return true;
    if (cloner->count == cloner->capacity && !grow_clone_log(cloner)) return false;
    size_t words = object_words(object);
    Object *copy = (Object *)allocate_copy(cloner, words);
    if (!copy) return false;
    memcpy(copy, object, words * sizeof(Value));
    copy->marks = (uint8_t)((copy->marks & ~MARK_COLOUR) | cloner->heap->old.colour);
    cloner->heap->marker.marked_words += words;
    cloner->log[cloner->count++] = (Overwritten){object, object->fields[0]};
    object->kind = OBJECT_FREE;
    object->fields[0] = value_of_object(copy);
    return true;
}

static void clone_reported_value(Tracer *tracer, Value *slot) {
    Cloner *cloner = (Cloner *)tracer;
    if (!value_is_object(*slot) || cloner->has_failed) return;
    cloner->has_failed = !clone_object_once(cloner, value_object(*slot));
    if (!cloner->has_failed) *slot = value_fields(*slot)[0];
}

static Cell *clone_reported_cell(Tracer *tracer, Cell *cell) {
    Cloner *cloner = (Cloner *)tracer;
    if (cell->link) return cell->link;
    Cell *copy = cloner->has_failed ? NULL : cell_clone(cloner->heap->context, cell);
    cloner->has_failed |= !copy;
    return copy ? copy : cell;
}

static void clone_fields(Cloner *cloner, Object *copy) {
    size_t count = object_value_count(copy);
    for (size_t i = 0; i < count; i++) clone_reported_value(&cloner->tracer, &copy->fields[i]);
    trace_cell_of(cloner->heap, copy, &cloner->tracer);
}

static void restore_originals(const Cloner *cloner) {
    for (size_t i = 0; i < cloner->count; i++) {
        Object *original = cloner->log[i].original;
        original->kind = value_object(original->fields[0])->kind;
        original->fields[0] = cloner->log[i].first_field;
    }
}

bool heap_clone(Heap *heap, Heap *original) {
    Context *context = heap->context;
    /* A cell's link cannot both wait to be marked and lead to its copy. */
    if (original->phase == MAJOR_MARKING) marking_continue(original, &(size_t){SIZE_MAX});
    Cloner cloner = {.tracer = {clone_reported_value, clone_reported_cell},
                     .heap = heap,
                     .largest_chunk = old_space_largest_chunk(original->context)};
    context->marker = &cloner.tracer;
    heap->owner->trace_roots(heap, &cloner.tracer);
    for (size_t scanned = 0; !cloner.has_failed;) {
        if (scanned < cloner.count)
            clone_fields(&cloner, value_object(cloner.log[scanned++].original->fields[0]));
        else if (cells_trace_next(context) == 0)
            break;
    }
    restore_originals(&cloner);
    cells_end_cloning(context, original->context);
    memory_free(context, cloner.log, cloner.capacity * sizeof *cloner.log);
    pace_plan(heap);
    return !cloner.has_failed && open_nursery(heap);
}
