/* What the parts of the heap share with each other and with the dispatch loop. */
#ifndef MINML_HEAP_COLLECTOR_H
#define MINML_HEAP_COLLECTOR_H

#include "heap/heap.h"

/* False if memory ran out; heap_destroy is needed either way. */
bool heap_init(Heap *heap, Context *context, const HeapOwner *owner, minml_status *failure);
void heap_destroy(Heap *heap);

static inline bool heap_has_room(const Heap *heap, size_t words) {
    return (uintptr_t)heap->next + words * sizeof(Value) <= (uintptr_t)heap->limit;
}

/* Takes room for a small object from the nursery; NULL if that needs a collection. */
static inline Value *heap_take(Heap *heap, size_t words) {
    if (UNLIKELY(words > SMALL_OBJECT_WORDS || !heap_has_room(heap, words))) return NULL;
    Value *memory = heap->next;
    heap->next += words;
    return memory;
}

/* As heap_new, for a string. */
static inline Value heap_new_bytes(Heap *heap, size_t length) {
    size_t words = 2 + length / sizeof(Value); /* with the header and the NUL */
    Value *memory = heap_take(heap, words);
    if (!memory) return heap_new(heap, OBJECT_BYTES, 0, length);
    memory[words - 1] = 0;
    return object_at(memory, header_word(OBJECT_BYTES, 0, length));
}

/* Fills a new heap with copies of all that its roots reach, which until now point into `original`.
 * False if memory ran out. `original` is left as it was either way. */
bool heap_clone(Heap *heap, Heap *original);

/* Makes room in the nursery if that needs no collection. */
bool heap_open_room(Heap *heap, size_t words);

/* As heap_new_real. */
static inline Value heap_new_real_inline(Heap *heap, double real) {
    Value *memory = heap_take(heap, 2);
    if (!memory) return heap_new_real(heap, real);
    memory[1] = bits_of_real(real);
    return object_at(memory, header_word(OBJECT_BYTES, TAG_UNTERMINATED, sizeof real));
}

/* Collects, to make room in the nursery. False, with *heap->failure set, if memory ran out. */
bool heap_make_room(Heap *heap, size_t words);

void heap_remember(Heap *heap, Value *field);
/* Marks an old object, which the collection under way might otherwise lose. */
void heap_mark_dropped(Heap *heap, Value value);

/* A field that already holds a young value is already remembered. Marking must reach all that was
 * live when it began, so it is told of an old value that an old field gives up. */
static inline void heap_store_inline(Heap *heap, Value *field, Value value) {
    ASSERT(value != VALUE_FAILED);
    Value previous = *field;
    *field = value;
    if (!value_is_object(value | previous) || heap_is_young(heap, field)) return;
    if (value_is_object(previous)) {
        if (heap_is_young(heap, value_object(previous))) return;
        if (UNLIKELY(heap->phase == MAJOR_MARKING)) heap_mark_dropped(heap, previous);
    }
    if (value_is_object(value) && heap_is_young(heap, value_object(value)))
        heap_remember(heap, field);
}

/* The same for a field that holds 0, which it need not read. */
static inline void heap_store_first(Heap *heap, Value *field, Value value) {
    ASSERT(*field == 0 && value != VALUE_FAILED);
    *field = value;
    if (!value_is_object(value) || !heap_is_young(heap, value_object(value))) return;
    if (!heap_is_young(heap, field)) heap_remember(heap, field);
}

/* ---- Between the parts of the heap ---- */

#ifdef MINML_STRESS_COLLECTOR
enum { STRESS = 1 };
#else
enum { STRESS = 0 };
#endif

/* Reports the cell that the object keeps alive, if there is one. */
static inline void trace_cell_of(const Heap *heap, Object *object, Tracer *tracer) {
    if (object->kind == OBJECT_CELL) {
        Cell *cell = value_cell(value_of_object(object));
        TRACE_CELL(tracer, cell);
        object->fields[0] = (uintptr_t)cell;
    } else if (object->kind == OBJECT_FRAME || object->kind == OBJECT_CLOSURE) {
        heap->owner->trace_code_of(object, tracer);
    }
}

/* Copies the live young objects to the old space. */
void evacuate_nursery(Heap *heap);
/* Opens as much of the empty nursery as the old space could take. False if that is not all. */
bool open_nursery(Heap *heap);

/* Takes the roots as they are now. The nursery must be empty. */
void marking_begin(Heap *heap);
/* Marks about `*budget` words, and takes those from it. True if nothing is left to mark. */
bool marking_continue(Heap *heap, size_t *budget);
void marking_free_stack(Heap *heap);

/* Moves objects out of sparse chunks, if more than one part in `share` of the chunks is free. It
 * must follow a whole major collection. False if it freed nothing. */
bool compact_old_space(Heap *heap, size_t share);

static inline void spend_budget(size_t *budget, size_t work) {
    *budget = *budget > work ? *budget - work : 0;
}

#endif
