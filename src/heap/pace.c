/* The heap peaks as marking ends. It then holds what is live, what was promoted between the
 * beginnings of two collections, and what has been promoted during the second. Those last two are
 * planned as two thirds and a fifth of the first. Near the limit they are a half and a seventh of
 * the room that is left, which allows for small objects taking more work than their size. */
#include "heap/pace.h"
#include "heap/collector.h"
#include "heap/old_space.h"

enum {
    USUAL_RATE = 5,
    CHEAP_GROWTH_WORDS = 2 << 20, /* up to which time matters more than a small heap's size */
    SMALLEST_OUTSIDE_GROWTH = 128 * 1024,
    LEAST_GROWTH_SHARE = 16, /* of what is live; a heap with less room than that has run out */
    FIRST_PATIENCE = 3,
    LAST_PATIENCE = 8
};

static size_t lesser(size_t first, size_t second) { return first < second ? first : second; }
static size_t greater(size_t first, size_t second) { return first > second ? first : second; }

/* Cells, arenas and the like. A major collection may free these too. */
static size_t outside_bytes(const Heap *heap) {
    size_t own = heap->old.bytes + heap->nursery_bytes + heap->marker.capacity * sizeof(Value);
    ASSERT(heap->context->memory_used >= own);
    return heap->context->memory_used - own;
}

/* How many words beyond the live ones the limit leaves for promotion. */
static size_t headroom_words(const Heap *heap) {
    size_t words = (heap->old.bytes + memory_unreserved(heap->context)) / sizeof(Value);
    spend_budget(&words, heap->marker.marked_words + heap->nursery_bytes / sizeof(Value));
    return words;
}

void pace_plan(Heap *heap) {
    Pace *pace = &heap->pace;
    size_t live = heap->marker.marked_words, outside = outside_bytes(heap);
    spend_budget(&outside, lesser(pace->new_outside_bytes, outside / 2));
    size_t work = live + outside / sizeof(Value), nursery = heap->nursery_bytes / sizeof(Value);
    size_t growth = greater(work - work / 3, lesser(work + work / 2, CHEAP_GROWTH_WORDS));
    growth = lesser(greater(growth, 4 * nursery), headroom_words(heap) / 2);
    growth = greater(growth, greater(work / LEAST_GROWTH_SHARE, nursery));
    pace->due_promoted_words = growth;
    pace->rate = greater(USUAL_RATE, work * 7 / 2 / growth);
    pace->kept_bytes =
        (live + lesser(growth + work / pace->rate, headroom_words(heap)) + nursery) * sizeof(Value);
    pace->due_outside_bytes =
        outside + greater(lesser(work * sizeof(Value), memory_left(heap->context) / 2),
                          SMALLEST_OUTSIDE_GROWTH);
    pace->due_nursery_words = (uint64_t)greater(work, 4 * nursery)
                              << (FIRST_PATIENCE + pace->patience);
}

/* It never puts a collection off, or a host that sets the limit often would see none. While marking
 * goes on, what is live is unknown, and its end makes a new plan anyway. */
void heap_heed_limit(Heap *heap) {
    if (heap->phase == MAJOR_MARKING) return;
    Pace *pace = &heap->pace, before = *pace;
    pace_plan(heap);
    pace->due_promoted_words = lesser(pace->due_promoted_words, before.due_promoted_words);
    pace->due_outside_bytes = lesser(pace->due_outside_bytes, before.due_outside_bytes);
    pace->due_nursery_words = before.due_nursery_words;
}

static bool has_grown_enough(const Heap *heap) {
    return heap->pace.promoted_words > heap->pace.due_promoted_words ||
           outside_bytes(heap) > heap->pace.due_outside_bytes;
}

/* Data can die in a heap that does not grow, so what is allocated in the nursery counts too. */
bool pace_is_due(const Heap *heap) {
    return STRESS || has_grown_enough(heap) ||
           heap->pace.nursery_words > heap->pace.due_nursery_words;
}

/* A program that keeps much and promotes nothing should not pay again and again to learn that. So
 * each collection that only the nursery causes doubles the wait for the next such one. */
void pace_begin(Heap *heap) {
    Pace *pace = &heap->pace;
    bool is_for_nursery = pace->nursery_words > pace->due_nursery_words && !has_grown_enough(heap);
    pace->patience =
        is_for_nursery ? (unsigned)lesser(pace->patience + 1, LAST_PATIENCE - FIRST_PATIENCE) : 0;
    pace->promoted_words = pace->billed_words = pace->new_outside_bytes = pace->debt =
        pace->credit = 0;
    pace->nursery_words = 0;
    pace->billed_outside_bytes = outside_bytes(heap);
}

void pace_bill(Heap *heap, size_t nursery_words) {
    Pace *pace = &heap->pace;
    size_t outside = greater(outside_bytes(heap), pace->billed_outside_bytes);
    size_t grown = pace->promoted_words - pace->billed_words +
                   (outside - pace->billed_outside_bytes) / sizeof(Value);
    pace->billed_words = pace->promoted_words;
    pace->new_outside_bytes += outside - pace->billed_outside_bytes;
    pace->billed_outside_bytes = outside;
    size_t owed = array_size(grown, pace->rate) + nursery_words / 2;
    size_t prepaid = lesser(owed, pace->credit);
    pace->credit -= prepaid;
    pace->debt += lesser(owed - prepaid, SIZE_MAX - pace->debt);
}

void pace_note_freeing(Heap *heap, size_t bytes) {
    spend_budget(&heap->pace.billed_outside_bytes, bytes);
}

void pace_pay(Heap *heap, size_t work) {
    Pace *pace = &heap->pace;
    size_t owed = lesser(work, pace->debt);
    pace->debt -= owed;
    pace->credit += lesser(work - owed, SIZE_MAX - pace->credit);
}
