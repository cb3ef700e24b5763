/* The sweeping half of a major collection, a chunk at a time. A live object is only read, since
 * the colour that means "marked" changes instead. */
#include "heap/old_space.h"

enum { WORDS_FOR_A_BLOCK = 64 }; /* the work of visiting or freeing one, whatever it holds */

void old_space_begin_sweep(OldSpace *old) {
    old_space_close_gap(old);
    memset((void *)old->gaps, 0, sizeof old->gaps);
    old->listed_classes = 0;
    old->sure_words = old->untouched_words = 0;
    old->unswept_chunks = &old->chunks;
    old->unswept_large_objects = &old->large_objects;
}

/* Joins each run of dead objects into one gap, and returns the live words. A chunk with none is
 * left as it is, for the caller to keep or free. */
static size_t sweep_chunk(OldSpace *old, Chunk *chunk) {
    Value *end = chunk->memory + chunk->words;
    Value *gap = chunk->memory;
    size_t live = 0;
    for (Value *word = chunk->memory; word < end;) {
        Object *tile = (Object *)word;
        size_t words = tile_words(tile);
        ASSERT(words <= (size_t)(end - word));
        if (object_is_marked(old, tile) && tile->kind != OBJECT_FREE) {
            live += words;
            if (gap != word) old_space_add_gap(old, gap, word);
            gap = word + words;
        }
        word += words;
    }
    if (live > 0 && gap != end) old_space_add_gap(old, gap, end);
    return live;
}

/* Each of these takes the block out of its list first, in case the allocator never returns. */
static void free_chunk(Context *context, OldSpace *old, Chunk **link) {
    Chunk *chunk = *link;
    *link = chunk->next;
    old->bytes -= chunk_bytes(chunk->words);
    memory_free(context, chunk, chunk_bytes(chunk->words));
}

static void free_large_object(Context *context, OldSpace *old, LargeObject **link) {
    LargeObject *large = *link;
    *link = large->next;
    old->bytes -= large->bytes;
    memory_free(context, large, large->bytes);
}

/* Near the limit a chunk could not be had again, so a last small one stays. */
static bool is_spare(const Context *context, const OldSpace *old, const Chunk *chunk,
                     size_t kept_bytes) {
    return old->bytes <= kept_bytes ||
           (memory_unreserved(context) == 0 && old->sure_words < SMALLEST_CHUNK_WORDS / 2 &&
            chunk->words / 2 <= SMALLEST_CHUNK_WORDS);
}

static size_t sweep_next_chunk(Context *context, OldSpace *old, size_t kept_bytes) {
    Chunk *chunk = *old->unswept_chunks;
    if (!chunk) {
        old->unswept_chunks = NULL;
        return 0;
    }
    size_t words = chunk->words;
    old_space_close_gap(old);
    if (!chunk->is_leaving) {
        chunk->live_words = sweep_chunk(old, chunk);
        if (chunk->live_words == 0 && !is_spare(context, old, chunk, kept_bytes)) {
            free_chunk(context, old, old->unswept_chunks);
            return words;
        }
        if (chunk->live_words == 0) old_space_add_gap(old, chunk->memory, chunk->memory + words);
    }
    old->unswept_chunks = &chunk->next;
    return words;
}

static size_t sweep_next_large_object(Context *context, OldSpace *old) {
    LargeObject *large = *old->unswept_large_objects;
    if (!large) {
        old->unswept_large_objects = NULL;
    } else if (object_is_marked(old, (Object *)large->words)) {
        old->unswept_large_objects = &large->next;
    } else {
        size_t words = large->bytes / sizeof(Value);
        free_large_object(context, old, old->unswept_large_objects);
        return WORDS_FOR_A_BLOCK + words / 8; /* the system takes time to have its pages back */
    }
    return WORDS_FOR_A_BLOCK;
}

size_t old_space_sweep_next(Context *context, OldSpace *old, size_t kept_bytes) {
    ASSERT(!old_space_is_swept(old));
    return old->unswept_large_objects ? sweep_next_large_object(context, old)
                                      : sweep_next_chunk(context, old, kept_bytes);
}

void old_space_sweep(Context *context, OldSpace *old, size_t kept_bytes) {
    old_space_begin_sweep(old);
    while (!old_space_is_swept(old)) old_space_sweep_next(context, old, kept_bytes);
}

/* If memory is refused, a sweep may yet find room. */
bool old_space_reserve(Context *context, OldSpace *old, size_t words) {
    for (size_t room = old_space_room(old); room < words; room = old_space_room(old)) {
        if (old_space_add_chunk(context, old, words + SMALL_OBJECT_WORDS)) continue;
        if (old_space_is_swept(old)) return false;
        old_space_sweep_next(context, old, SIZE_MAX);
    }
    return true;
}

void old_space_destroy(Context *context, OldSpace *old) {
    while (old->chunks) free_chunk(context, old, &old->chunks);
    while (old->large_objects) free_large_object(context, old, &old->large_objects);
    ASSERT(old->bytes == 0);
}
