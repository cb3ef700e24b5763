/* Where objects that survived the nursery stay. Small ones fill the gaps of shared chunks, and
 * large ones are allocated singly. Nothing here moves an object or starts a collection. */
#ifndef MINML_HEAP_OLD_SPACE_H
#define MINML_HEAP_OLD_SPACE_H

#include "heap/heap.h"

/* A chunk is tiled by objects and gaps. A gap is an OBJECT_FREE whose length counts the words after
 * its header; one that is listed has the next in its first field. */
struct Chunk {
    Chunk *next;
    size_t words;
    size_t live_words; /* when it was last swept */
    bool is_leaving;   /* its objects are being moved out, so its gaps are not listed */
    _Alignas(sizeof(Value)) Value memory[];
};

struct LargeObject {
    LargeObject *next;
    LargeObject *pending; /* the next that is marked but not yet scanned */
    size_t scanned;       /* how many of its fields have been */
    size_t bytes;
    _Alignas(sizeof(Value)) Value words[];
};

enum { SMALLEST_CHUNK_WORDS = 2560 };

static inline size_t chunk_bytes(size_t words) { return sizeof(Chunk) + words * sizeof(Value); }

static inline size_t tile_words(const Object *tile) {
    return tile->kind == OBJECT_FREE ? 1 + (size_t)tile->length : object_words(tile);
}

static inline LargeObject *large_object_of(Object *object) {
    ASSERT(object_is_large(object));
    return (LargeObject *)((char *)object - offsetof(LargeObject, words));
}

/* Outside a major collection, this is true of every old object. */
static inline bool object_is_marked(const OldSpace *old, const Object *object) {
    return (object->marks & MARK_COLOUR) == old->colour;
}

/* ---- Allocating: old_space.c ---- */

/* Each size below 16 words has a list of its own, then each doubling has. The last list has the
 * gaps that can take any small object. */
static inline unsigned gap_class(size_t words) {
    if (words < 16) return (unsigned)words;
    return 16U + (words >= 32) + (words >= 64) + (words >= 128) + (words >= SMALL_OBJECT_WORDS);
}

/* How many words of small objects, whatever their sizes, can be allocated without fail. */
size_t old_space_room(const OldSpace *old);
/* The most words that a chunk may have under the context's limit. */
size_t old_space_largest_chunk(const Context *context);
/* Adds a chunk of about this size, or less when the limit is near. False if memory ran out. */
bool old_space_add_chunk(Context *context, OldSpace *old, size_t words);

/* Writes to the pages of up to that many more words of the newest chunk. The system may take long
 * to supply a page, and the next minor collection would otherwise wait for them all. */
void old_space_touch(OldSpace *old, size_t words);

void old_space_add_gap(OldSpace *old, Value *start, const Value *end);
/* Lists what is left of the gap being filled, so that every chunk is tiled. */
void old_space_close_gap(OldSpace *old);
/* Does that, and takes a gap that has room for `words`. False if there is none. */
bool old_space_open_gap(OldSpace *old, size_t words);

/* NULL if no gap is large enough. */
static inline Value *old_space_allocate(OldSpace *old, size_t words) {
    ASSERT(words >= 2 && words <= SMALL_OBJECT_WORDS);
    if (UNLIKELY((uintptr_t)old->end - (uintptr_t)old->next < words * sizeof(Value)) &&
        !old_space_open_gap(old, words))
        return NULL;
    Value *memory = old->next;
    old->next += words;
    return memory;
}

/* NULL if memory ran out. */
Value *old_space_allocate_large(Context *context, OldSpace *old, size_t words);

/* Traces the fields of every object but those that wait to be swept. The tracer may allocate here.
 */
void old_space_trace_all(OldSpace *old, Tracer *tracer);

/* ---- Freeing: sweep.c ---- */

/* Forgets every gap, so there is no room until some have been swept again. */
void old_space_begin_sweep(OldSpace *old);

static inline bool old_space_is_swept(const OldSpace *old) {
    return !old->unswept_chunks && !old->unswept_large_objects;
}

/* Frees what is unmarked in one chunk, or one large object. Returns the work, in words. A chunk
 * that is then empty stays if the space is within `kept_bytes`. */
size_t old_space_sweep_next(Context *context, OldSpace *old, size_t kept_bytes);
/* Sweeps it all. */
void old_space_sweep(Context *context, OldSpace *old, size_t kept_bytes);
/* Adds chunks, or else sweeps, until there is that much room. False if memory ran out first. */
bool old_space_reserve(Context *context, OldSpace *old, size_t words);
void old_space_destroy(Context *context, OldSpace *old);

#endif
