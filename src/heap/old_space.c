/* Allocation in the old space. Small gaps are used first. That keeps the large ones, which alone
 * are sure to take any object, in reserve for the next minor collection. */
#include "heap/old_space.h"
#include "base/bits.h"

enum {
    LARGEST_CHUNK_WORDS = 128 * 1024 + SMALL_OBJECT_WORDS, /* with room for the largest nursery */
    CHUNK_SHARE = 32, /* of the memory limit, at most, so that a compaction has room to empty one */
    LARGE_GAPS = GAP_CLASSES - 1,
    SLICE_WORDS = 32,
    PAGE_WORDS = 512
};

/* ---- Gaps ---- */

/* How many words a gap is sure to take. It is left when the next object does not fit, which wastes
 * less than one small object. */
static size_t sure_words(size_t gap) {
    return gap > SMALL_OBJECT_WORDS ? gap - SMALL_OBJECT_WORDS : 0;
}

/* A gap of one word only gets a header, so that the chunk stays tiled. */
void old_space_add_gap(OldSpace *old, Value *start, const Value *end) {
    ASSERT(start < end);
    size_t words = (size_t)(end - start);
    Object *gap = value_object(object_at(start, header_word(OBJECT_FREE, 0, words - 1)));
    if (words == 1) return;
    unsigned class = gap_class(words);
    gap->fields[0] = (uintptr_t)old->gaps[class];
    old->gaps[class] = gap;
    old->listed_classes |= 1U << class;
    old->sure_words += sure_words(words);
}

/* Unlists the first gap of the class, and returns its end. */
static Value *take_gap(OldSpace *old, unsigned class) {
    Object *gap = old->gaps[class];
    ASSERT(gap->kind == OBJECT_FREE && old->sure_words >= sure_words(tile_words(gap)));
    old->gaps[class] = (Object *)(uintptr_t)gap->fields[0];
    if (!old->gaps[class]) old->listed_classes &= ~(1U << class);
    FETCH_EARLY(old->gaps[class]);
    old->sure_words -= sure_words(1 + (size_t)gap->length);
    return gap->fields + gap->length;
}

/* Whether the gap being filled was cut from the front of a large one, and can be joined to it. */
static bool is_filling_slice(const OldSpace *old) {
    return old->end && (Object *)old->end == old->gaps[LARGE_GAPS];
}

void old_space_close_gap(OldSpace *old) {
    if (old->next != old->end)
        old_space_add_gap(old, old->next,
                          is_filling_slice(old) ? take_gap(old, LARGE_GAPS) : old->end);
    old->next = old->end = NULL;
}

/* While smaller gaps wait, only a slice of a large one is opened, or all the objects that follow
 * one that fitted nowhere else would go there too. */
static void keep_rest_of_gap(OldSpace *old, size_t words) {
    size_t slice = words > SLICE_WORDS ? words : SLICE_WORDS;
    bool has_smaller_gaps = old->listed_classes & ~(1U << LARGE_GAPS);
    if (!has_smaller_gaps || (size_t)(old->end - old->next) < slice + SMALL_OBJECT_WORDS) return;
    old_space_add_gap(old, old->next + slice, old->end);
    old->end = old->next + slice;
}

bool old_space_open_gap(OldSpace *old, size_t words) {
    old_space_close_gap(old);
    unsigned class = gap_class(words);
    if (!old->gaps[class] || 1 + (size_t)old->gaps[class]->length < words) {
        uint32_t larger = old->listed_classes >> class >> 1;
        if (larger == 0) return false;
        class += 1 + lowest_bit(larger);
    }
    old->next = (Value *)old->gaps[class];
    old->end = take_gap(old, class);
    if (class != LARGE_GAPS) return true;
    old->untouched_words = 0;
    keep_rest_of_gap(old, words);
    return true;
}

size_t old_space_room(const OldSpace *old) {
    size_t current = ((uintptr_t)old->end - (uintptr_t)old->next) / sizeof(Value);
    return old->sure_words + (is_filling_slice(old) ? current : sure_words(current));
}

/* ---- Growing ---- */

size_t old_space_largest_chunk(const Context *context) {
    size_t share = context->memory_limit / CHUNK_SHARE / sizeof(Value);
    return share < LARGEST_CHUNK_WORDS ? share : LARGEST_CHUNK_WORDS;
}

bool old_space_add_chunk(Context *context, OldSpace *old, size_t words) {
    if (words > old_space_largest_chunk(context)) words = old_space_largest_chunk(context);
    while (words > SMALLEST_CHUNK_WORDS && chunk_bytes(words) > memory_unreserved(context))
        words /= 2;
    if (words < SMALLEST_CHUNK_WORDS) words = SMALLEST_CHUNK_WORDS;
    if (chunk_bytes(words) > memory_unreserved(context)) return false;
    Chunk *chunk = memory_allocate(context, chunk_bytes(words));
    if (!chunk) return false;
    *chunk = (Chunk){.next = old->chunks, .words = words};
    old->chunks = chunk;
    if (old->unswept_chunks == &old->chunks) old->unswept_chunks = &chunk->next;
    old->bytes += chunk_bytes(words);
    old_space_close_gap(old);
    old_space_add_gap(old, chunk->memory, chunk->memory + words);
    old->untouched = chunk->memory + PAGE_WORDS;
    old->untouched_words = words - PAGE_WORDS;
    return true;
}

void old_space_touch(OldSpace *old, size_t words) {
    if (old->untouched_words == 0) return;
    if (words > old->untouched_words) words = old->untouched_words;
    for (size_t i = 0; i < words; i += PAGE_WORDS) old->untouched[i] = 0;
    old->untouched += words;
    old->untouched_words -= words;
}

Value *old_space_allocate_large(Context *context, OldSpace *old, size_t words) {
    ASSERT(words > SMALL_OBJECT_WORDS);
    size_t bytes = sizeof(LargeObject) + array_size(words, sizeof(Value));
    LargeObject *large =
        bytes <= memory_unreserved(context) ? memory_allocate(context, bytes) : NULL;
    if (!large) return NULL;
    *large = (LargeObject){.next = old->large_objects, .bytes = bytes};
    old->large_objects = large;
    old->bytes += bytes;
    return large->words;
}

/* ---- Visiting ---- */

/* What a dead object points to may have been freed already. */
static void trace_fields(const OldSpace *old, Object *object, Tracer *tracer) {
    if (!old_space_is_swept(old) && !object_is_marked(old, object)) return;
    size_t count = object_value_count(object);
    for (size_t i = 0; i < count; i++) trace_value(tracer, &object->fields[i]);
}

void old_space_trace_all(OldSpace *old, Tracer *tracer) {
    for (Chunk *chunk = old->chunks; chunk; chunk = chunk->next) {
        for (Value *word = chunk->memory; word < chunk->memory + chunk->words;) {
            if (word == old->next && word != old->end) { /* the open gap has no header */
                word = old->end;
                continue;
            }
            Object *tile = (Object *)word;
            word += tile_words(tile);
            trace_fields(old, tile, tracer);
        }
    }
    for (LargeObject *large = old->large_objects; large; large = large->next)
        trace_fields(old, (Object *)large->words, tracer);
}
