/* When to collect, and how large the nursery is. */
#include "heap/collector.h"
#include "heap/old_space.h"
#include "heap/verification.h"

#ifdef MINML_STRESS_COLLECTOR
enum { STRESS = 1 };
#else
enum { STRESS = 0 };
#endif

enum {
    SMALLEST_NURSERY = 16 * 1024,
    LARGEST_NURSERY = 1024 * 1024,
    NURSERY_SHARE = 32, /* of the memory limit, at most */
    WORKING_SHARE = 16, /* of the old space: what must be free for the machine to go on */
    SMALLEST_OUTSIDE_GROWTH = 128 * 1024,
    LARGEST_IDLE_REMEMBERED_SET = 64 * 1024
};

static size_t smaller(size_t first, size_t second) { return first < second ? first : second; }
static size_t larger(size_t first, size_t second) { return first > second ? first : second; }
static size_t nursery_words(const Heap *heap) { return heap->nursery_bytes / sizeof(Value); }

/* Cells, arenas and the like. A major collection may free these too, so their growth can start
 * one. */
static size_t outside_bytes(const Heap *heap) {
    ASSERT(heap->context->memory_used >= heap->old.bytes + heap->nursery_bytes);
    return heap->context->memory_used - heap->old.bytes - heap->nursery_bytes;
}

static size_t unused_words(const Context *context) { return memory_left(context) / sizeof(Value); }

/* Opens as much of the empty nursery as the old space could take. False if that is not all. */
static bool open_nursery(Heap *heap) {
    ASSERT(heap->next == heap->nursery);
    bool whole = old_space_reserve(heap->context, &heap->old, nursery_words(heap));
    size_t usable = smaller(nursery_words(heap), old_space_room(&heap->old));
    heap->limit = heap->nursery + (STRESS ? 0 : usable);
    return whole;
}

/* The nursery must be empty. If memory is short it stays as it is. */
static void resize_nursery(Heap *heap, size_t bytes) {
    ASSERT(heap->next == heap->nursery);
    if (bytes == heap->nursery_bytes) return;
    Value *nursery = memory_resize(heap->context, heap->nursery, heap->nursery_bytes, bytes);
    if (!nursery) return;
    heap->next = heap->limit = heap->nursery = nursery;
    heap->nursery_bytes = bytes;
}

/* The nursery doubles at every second collection that its filling causes, so only a machine that
 * allocates much has a large one. */
static void grow_nursery(Heap *heap) {
    size_t bytes = heap->nursery_bytes * 2;
    bool allowed = bytes <= smaller(LARGEST_NURSERY, heap->context->memory_limit / NURSERY_SHARE);
    if (allowed && !STRESS && ++heap->minor_count % 2 == 0) resize_nursery(heap, bytes);
}

static void free_remembered_set(Heap *heap) {
    memory_free(heap->context, heap->remembered, heap->remembered_capacity * sizeof(Value *));
    heap->remembered = NULL;
    heap->remembered_capacity = 0;
}

/* Each major collection is paid for by allocation in proportion to what it must visit. */
static void plan_next_major(Heap *heap, size_t live_words) {
    size_t outside = outside_bytes(heap);
    size_t work = live_words + outside / sizeof(Value);
    heap->promoted_words = 0;
    heap->major_words = STRESS ? work / 64 : larger(work + work / 2, 4 * nursery_words(heap));
    heap->outside_bytes = outside + larger(work * sizeof(Value), SMALLEST_OUTSIDE_GROWTH);
    if (STRESS) heap->outside_bytes = outside + work / 4;
}

static void collect_minor(Heap *heap) {
    bool is_verified = verify_before_collection(heap, COLLECTION_MINOR);
    evacuate_nursery(heap);
    if (is_verified) verify_after_collection(heap, COLLECTION_MINOR);
}

/* The nursery must be empty. Empty chunks are kept until there is room for `spare_words`. */
static void collect_major(Heap *heap, size_t spare_words) {
    bool is_verified = verify_before_collection(heap, COLLECTION_MAJOR);
    mark_heap(heap);
    size_t live_words = old_space_sweep(heap->context, &heap->old, spare_words);
    cells_sweep(heap->context, SIZE_MAX);
    if (heap->remembered_capacity > LARGEST_IDLE_REMEMBERED_SET) free_remembered_set(heap);
    plan_next_major(heap, live_words);
    if (is_verified) verify_after_collection(heap, COLLECTION_MAJOR);
}

/* Empty chunks that will soon be needed are kept, unless the limit is near. */
static size_t spare_words(const Heap *heap) {
    size_t soon = smaller(heap->major_words, unused_words(heap->context) / 4);
    return soon + nursery_words(heap);
}

static bool major_is_due(const Heap *heap) {
    return heap->promoted_words > heap->major_words || outside_bytes(heap) > heap->outside_bytes;
}

void heap_collect_minor(Heap *heap) {
    collect_minor(heap);
    open_nursery(heap);
}

void heap_collect(Heap *heap) {
    collect_minor(heap);
    resize_nursery(heap, SMALLEST_NURSERY);
    collect_major(heap, nursery_words(heap));
    open_nursery(heap);
}

void heap_collect_if_due(Heap *heap) {
    if (!major_is_due(heap)) return;
    collect_minor(heap);
    collect_major(heap, spare_words(heap));
    open_nursery(heap);
}

/* A heap that stays nearly full would be marked again for every few objects allocated, so that
 * counts as having run out. `gap_words` is the room inside it that those objects could use. */
static bool has_working_space(const Heap *heap, size_t gap_words) {
    size_t bytes = gap_words * sizeof(Value) + old_space_allowance(heap->context);
    return bytes >= heap->old.bytes / WORKING_SHARE;
}

bool heap_reclaim(Heap *heap) {
    heap_collect(heap);
    return has_working_space(heap, 0);
}

bool heap_make_room(Heap *heap, size_t words) {
    ASSERT(words <= SMALL_OBJECT_WORDS);
    collect_minor(heap);
    grow_nursery(heap);
    if (major_is_due(heap)) collect_major(heap, spare_words(heap));
    bool workable = true;
    if (!open_nursery(heap)) {
        collect_major(heap, spare_words(heap));
        open_nursery(heap);
        workable = has_working_space(heap, old_space_room(&heap->old));
    }
    if (STRESS && old_space_room(&heap->old) >= words && words <= nursery_words(heap))
        heap->limit = heap->nursery + words;
    if (workable && heap_has_room(heap, words)) return true;
    *heap->failure = MINML_OUT_OF_MEMORY;
    return false;
}

bool heap_init(Heap *heap, Context *context, const HeapOwner *owner, minml_status *failure) {
    *heap = (Heap){.context = context, .owner = owner, .failure = failure};
    resize_nursery(heap, SMALLEST_NURSERY);
    plan_next_major(heap, 0);
    return heap->nursery && open_nursery(heap);
}

void heap_destroy(Heap *heap) {
    old_space_sweep(heap->context, &heap->old, 0);
    free_remembered_set(heap);
    memory_free(heap->context, heap->nursery, heap->nursery_bytes);
    ASSERT(heap->old.bytes == 0);
    *heap = (Heap){0};
}
