/* The order of a collection's parts, and the size of the nursery.
 *
 * Each minor collection runs up a debt of work for the major one that is under way. It is paid in
 * instalments while the nursery fills again, by stopping allocation short of the nursery's end. So
 * pauses are short, and yet objects have as long as ever to die young. */
#include "heap/collector.h"
#include "heap/old_space.h"
#include "heap/pace.h"
#include "heap/verification.h"

enum {
    SMALLEST_NURSERY = 16 * 1024,
    LARGEST_NURSERY = 1024 * 1024,
    NURSERY_SHARE = 32, /* of the memory limit, at most */
    WORKING_SHARE = 16, /* of the old space: what must be free for the machine to go on */
    LARGEST_IDLE_REMEMBERED_SET = 64 * 1024,
    INSTALMENTS = 8,
    SMALLEST_STEP = STRESS ? 200 : 16 * 1024,
    SWEPT_FOR_ONE_MARKED = 3, /* words that take about as long */
    CELLS_AT_ONCE = 64,
    WORDS_FOR_SWEEPING_A_CELL = 8,
    /* The old space is compacted if more than one part in this many is free. */
    IDLE_WASTE_SHARE = 4,
    URGENT_WASTE_SHARE = 32,
    MOST_COMPACTIONS = 8
};

static size_t smaller(size_t first, size_t second) { return first < second ? first : second; }
static size_t larger(size_t first, size_t second) { return first > second ? first : second; }
static size_t nursery_words(const Heap *heap) { return heap->nursery_bytes / sizeof(Value); }

/* ---- The nursery ---- */

/* Lets allocation go on until the next instalment is due, and for at least `words`. */
static void set_limit(Heap *heap, size_t words) {
    size_t stretch = (size_t)(heap->end - heap->next);
    bool is_largest = heap->nursery_bytes == LARGEST_NURSERY;
    if (heap->pace.debt > 0 || (is_largest && heap->old.untouched_words > 0))
        stretch = smaller(stretch, larger(nursery_words(heap) / INSTALMENTS, words));
    heap->limit = heap->next + (STRESS ? smaller(stretch, words) : stretch);
}

bool open_nursery(Heap *heap) {
    ASSERT(heap->next == heap->nursery);
    bool whole = old_space_reserve(heap->context, &heap->old, nursery_words(heap));
    heap->end = heap->nursery + smaller(nursery_words(heap), old_space_room(&heap->old));
    set_limit(heap, 0);
    return whole;
}

/* The nursery must be empty. If memory is short it stays as it is. */
static void resize_nursery(Heap *heap, size_t bytes) {
    ASSERT(heap->next == heap->nursery);
    if (bytes == heap->nursery_bytes) return;
    Value *nursery = memory_resize(heap->context, heap->nursery, heap->nursery_bytes, bytes);
    if (!nursery) return;
    heap->next = heap->limit = heap->end = heap->nursery = nursery;
    heap->nursery_bytes = bytes;
}

/* The nursery doubles at every second collection that its filling causes, so only a machine that
 * allocates much has a large one. */
static void grow_nursery(Heap *heap) {
    size_t bytes = heap->nursery_bytes * 2;
    bool allowed = bytes <= smaller(LARGEST_NURSERY, heap->context->memory_limit / NURSERY_SHARE);
    if (++heap->minor_count % 2 == 0 && allowed && !STRESS) resize_nursery(heap, bytes);
}

static void free_remembered_set(Heap *heap) {
    memory_free(heap->context, heap->remembered, heap->remembered_capacity * sizeof(Value *));
    heap->remembered = NULL;
    heap->remembered_capacity = 0;
}

static void collect_minor(Heap *heap) {
    size_t used = (size_t)(heap->next - heap->nursery);
    bool is_verified = verify_before_collection(heap, COLLECTION_MINOR);
    evacuate_nursery(heap);
    if (is_verified) verify_after_collection(heap, COLLECTION_MINOR);
    if (heap->phase != MAJOR_IDLE) pace_bill(heap, used);
}

void heap_collect_minor(Heap *heap) {
    collect_minor(heap);
    open_nursery(heap);
}

/* ---- The steps of a major collection ---- */

/* The nursery must be empty. */
static void begin_major(Heap *heap) {
    (void)verify_before_collection(heap, COLLECTION_MAJOR);
    if (heap->remembered_capacity > LARGEST_IDLE_REMEMBERED_SET) free_remembered_set(heap);
    heap->major_count++;
    pace_begin(heap);
    heap->phase = MAJOR_MARKING;
    marking_begin(heap);
}

/* This forgets all the old space's room, so the nursery must be empty, and opened afterwards. */
static void begin_sweeping(Heap *heap) {
    marking_free_stack(heap);
    heap->phase = MAJOR_SWEEPING;
    old_space_begin_sweep(&heap->old);
    cells_begin_sweeping(heap->context);
    verify_after_collection(heap, COLLECTION_MAJOR);
    pace_plan(heap);
}

static void end_major(Heap *heap) {
    heap->phase = MAJOR_IDLE;
    heap->pace.debt = 0;
    pace_plan(heap);
}

/* Empty chunks are kept while the old space is within `kept_bytes`. */
static void continue_sweeping(Heap *heap, size_t *budget, size_t kept_bytes) {
    while (*budget > 0 && !old_space_is_swept(&heap->old))
        spend_budget(budget, old_space_sweep_next(heap->context, &heap->old, kept_bytes) /
                                 SWEPT_FOR_ONE_MARKED);
    for (; *budget > 0; spend_budget(budget, (size_t)CELLS_AT_ONCE * WORDS_FOR_SWEEPING_A_CELL)) {
        size_t before = heap->context->memory_used;
        bool is_over = cells_sweep(heap->context, CELLS_AT_ONCE);
        pace_note_freeing(heap, before - smaller(before, heap->context->memory_used));
        if (!is_over) continue;
        end_major(heap);
        return;
    }
}

/* Does up to that much work. If the nursery is empty it must be opened afterwards; if it is not,
 * the work stops where marking does. */
static void advance_major(Heap *heap, size_t budget) {
    pace_pay(heap, budget);
    if (heap->phase == MAJOR_MARKING && marking_continue(heap, &budget) &&
        heap->next == heap->nursery)
        begin_sweeping(heap);
    if (heap->phase == MAJOR_SWEEPING) continue_sweeping(heap, &budget, heap->pace.kept_bytes);
}

/* ---- Whole collections ---- */

/* The nursery must be empty. Empty chunks are freed. */
static void finish_major(Heap *heap) {
    size_t budget = SIZE_MAX;
    if (heap->phase == MAJOR_MARKING && marking_continue(heap, &budget)) begin_sweeping(heap);
    if (heap->phase == MAJOR_SWEEPING) continue_sweeping(heap, &budget, 0);
}

/* A collection that is under way keeps what has died since it began, so another must follow. */
static void collect_all(Heap *heap, size_t waste_share) {
    collect_minor(heap);
    resize_nursery(heap, SMALLEST_NURSERY);
    finish_major(heap);
    begin_major(heap);
    finish_major(heap);
    for (int i = 0; i < MOST_COMPACTIONS && compact_old_space(heap, waste_share); i++) continue;
    (void)verify_before_collection(heap, COLLECTION_MAJOR);
    open_nursery(heap);
}

void heap_collect(Heap *heap) { collect_all(heap, IDLE_WASTE_SHARE); }

/* An allocator may have a limit of its own, and the only way to learn it is to ask. */
static bool can_have_bytes(Context *context, size_t bytes) {
    if (bytes > memory_unreserved(context)) return false;
    if (!context->was_refused) return true;
    context->was_refused = false;
    memory_free(context, memory_allocate(context, bytes), bytes);
    return !context->was_refused;
}

/* A heap that stays nearly full would be marked again for every few objects allocated, so that
 * counts as having run out. `gap_words` is the room inside it that those objects could use. */
static bool has_working_space(const Heap *heap, size_t gap_words) {
    size_t wanted = heap->old.bytes / WORKING_SHARE, in_gaps = gap_words * sizeof(Value);
    return in_gaps >= wanted || can_have_bytes(heap->context, wanted - in_gaps);
}

bool heap_reclaim(Heap *heap) {
    collect_all(heap, URGENT_WASTE_SHARE);
    return has_working_space(heap, 0);
}

/* ---- What allocation pays ---- */

void heap_collect_step(Heap *heap) {
    collect_minor(heap);
    if (heap->phase == MAJOR_IDLE) begin_major(heap);
    advance_major(heap, SMALLEST_STEP);
    open_nursery(heap);
}

void heap_collect_if_due(Heap *heap) {
    if (heap->phase != MAJOR_IDLE) pace_bill(heap, 0);
    /* What is owed for the nursery is left to its instalments. */
    size_t usual_debt = heap->pace.instalment * INSTALMENTS;
    if (heap->phase == MAJOR_IDLE ? !pace_is_due(heap) : heap->pace.debt < usual_debt && !STRESS)
        return;
    collect_minor(heap);
    if (heap->phase == MAJOR_IDLE) begin_major(heap);
    advance_major(heap, larger(heap->pace.debt, SMALLEST_STEP));
    heap->pace.instalment = SMALLEST_STEP / INSTALMENTS;
    open_nursery(heap);
}

/* False if the heap has run out. */
static bool renew_nursery(Heap *heap) {
    collect_minor(heap);
    grow_nursery(heap);
    if (heap->phase == MAJOR_IDLE && pace_is_due(heap)) begin_major(heap);
    heap->pace.instalment = larger(heap->pace.debt / INSTALMENTS, SMALLEST_STEP);
    advance_major(heap, heap->pace.instalment);
    if (STRESS && heap->phase == MAJOR_IDLE && heap->minor_count % 2 == 0) heap_collect(heap);
    if (open_nursery(heap)) return true;
    finish_major(heap);
    if (open_nursery(heap)) return true;
    collect_all(heap, URGENT_WASTE_SHARE);
    return has_working_space(heap, old_space_room(&heap->old));
}

/* Whether allocation was stopped only for an instalment. A stressed build pretends so now and then.
 */
static bool is_instalment_due(const Heap *heap, size_t words) {
    size_t used = (size_t)(heap->next - heap->nursery);
    return used > 0 && words <= (size_t)(heap->end - heap->next) &&
           (!STRESS || (used + heap->minor_count) % 5 == 0);
}

bool heap_open_room(Heap *heap, size_t words) {
    set_limit(heap, words);
    return heap_has_room(heap, words);
}

bool heap_make_room(Heap *heap, size_t words) {
    ASSERT(words <= SMALL_OBJECT_WORDS);
    bool workable = true;
    if (is_instalment_due(heap, words)) {
        old_space_touch(&heap->old, nursery_words(heap) / (INSTALMENTS - 1));
        if (heap->pace.debt > 0 || STRESS) advance_major(heap, heap->pace.instalment);
    } else {
        workable = renew_nursery(heap);
    }
    if (heap_open_room(heap, words) && workable) return true;
    *heap->failure = MINML_OUT_OF_MEMORY;
    return false;
}

/* ---- A heap's life ---- */

bool heap_init(Heap *heap, Context *context, const HeapOwner *owner, minml_status *failure) {
    *heap = (Heap){.context = context, .owner = owner, .failure = failure};
    resize_nursery(heap, SMALLEST_NURSERY);
    if (!heap->nursery) return false;
    pace_plan(heap);
    return open_nursery(heap);
}

void heap_destroy(Heap *heap) {
    old_space_destroy(heap->context, &heap->old);
    marking_free_stack(heap);
    free_remembered_set(heap);
    memory_free(heap->context, heap->nursery, heap->nursery_bytes);
    *heap = (Heap){0};
}
