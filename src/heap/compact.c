/* Empties the sparsest chunks into the gaps of the others, so that they can be freed. It is done
 * all at once, and so only when the host asks for a collection or the memory limit is near.
 *
 * An object that has moved becomes a gap whose first field is its copy. One that is pinned, or for
 * which there is no room, stays and keeps its chunk. */
#include "heap/collector.h"
#include "heap/old_space.h"

enum {
    OCCUPANCY_STEPS = 16,
    GROWTH_SHARE = 8, /* of the old space: the most that it grows by meanwhile */
    TOLERATED_WORDS = 4 * SMALLEST_CHUNK_WORDS
};

static bool is_worth_compacting(const OldSpace *old, size_t share, size_t *free_words) {
    size_t words = 0;
    *free_words = 0;
    for (const Chunk *chunk = old->chunks; chunk; chunk = chunk->next) {
        words += chunk->words;
        *free_words += chunk->words - chunk->live_words;
    }
    return STRESS || *free_words > words / share + TOLERATED_WORDS;
}

/* Chooses the sparsest chunks whose objects the others and some new ones could hold, and returns
 * the words of those objects. Each takes its whole size from the room: its objects need a place,
 * and its gaps are no longer one. */
static size_t choose_chunks(Heap *heap, size_t free_words) {
    size_t growth = heap->old.bytes / GROWTH_SHARE, allowance = memory_unreserved(heap->context);
    size_t room = free_words + (growth < allowance ? growth : allowance) / sizeof(Value);
    size_t moving = 0;
    for (size_t step = 1; step < OCCUPANCY_STEPS; step++) {
        for (Chunk *chunk = heap->old.chunks; chunk; chunk = chunk->next) {
            bool is_sparse = chunk->live_words * OCCUPANCY_STEPS <= chunk->words * step;
            if (chunk->is_leaving || !(STRESS || (is_sparse && chunk->words <= room))) continue;
            chunk->is_leaving = true;
            spend_budget(&room, chunk->words);
            moving += chunk->live_words;
        }
    }
    return moving;
}

/* `moving` is how many words have still to find a place. False if there is none for this object. */
static bool move_object(Heap *heap, Object *object, size_t moving) {
    size_t words = object_words(object);
    Value *copy = old_space_allocate(&heap->old, words);
    if (!copy && old_space_add_chunk(heap->context, &heap->old, moving + SMALL_OBJECT_WORDS))
        copy = old_space_allocate(&heap->old, words);
    if (!copy) return false;
    memcpy(copy, object, words * sizeof(Value));
    if (STRESS) memset(object, 0xDB, words * sizeof(Value));
    object_at((Value *)object, header_word(OBJECT_FREE, 0, words - 1));
    object->fields[0] = value_of_object((Object *)copy);
    return true;
}

static void empty_chunk(Heap *heap, Chunk *chunk, size_t moving) {
    for (Value *word = chunk->memory; word < chunk->memory + chunk->words;) {
        Object *tile = (Object *)word;
        word += tile_words(tile);
        if (tile->kind == OBJECT_FREE || (tile->marks & MARK_PINNED)) continue;
        if (!move_object(heap, tile, moving)) return;
    }
}

static void follow_move(Tracer *tracer, Value *slot) {
    (void)tracer;
    if (value_is_object(*slot) && value_object(*slot)->kind == OBJECT_FREE)
        *slot = value_fields(*slot)[0];
}

static Cell *leave_cell(Tracer *tracer, Cell *cell) {
    (void)tracer;
    return cell;
}

static void update_pointers(Heap *heap) {
    Tracer tracer = {follow_move, leave_cell};
    heap->owner->trace_roots(heap, &tracer);
    for (Cell *cell = heap->context->cells; cell; cell = cell->next)
        if (cell->kind->trace) cell->kind->trace(cell, &tracer);
    old_space_trace_all(&heap->old, &tracer);
}

bool compact_old_space(Heap *heap, size_t share) {
    ASSERT(heap->next == heap->nursery && heap->phase == MAJOR_IDLE);
    OldSpace *old = &heap->old;
    size_t free_words, before = old->bytes;
    if (heap->context->cell_holds > 0 || !is_worth_compacting(old, share, &free_words))
        return false;
    heap->owner->pin_lent_objects(heap, true);
    size_t moving = choose_chunks(heap, free_words);
    old_space_sweep(heap->context, old, SIZE_MAX);
    for (Chunk *chunk = old->chunks; chunk; chunk = chunk->next) {
        if (!chunk->is_leaving) continue;
        empty_chunk(heap, chunk, moving);
        moving -= chunk->live_words;
        chunk->is_leaving = false;
    }
    update_pointers(heap);
    heap->owner->pin_lent_objects(heap, false);
    old_space_sweep(heap->context, old, 0);
    return old->bytes < before;
}
