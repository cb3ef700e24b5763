/* The heap: a nursery that is emptied by copying, and an old space that is marked and swept.
 *
 * Any function that allocates may collect, which moves young objects. A value that C code needs
 * afterwards must be in a root: a primitive's `arguments`, a pin, or something the API traces.
 * Old objects never move, and large ones are born old. */
#ifndef MINML_HEAP_HEAP_H
#define MINML_HEAP_HEAP_H

#include "heap/value.h"

typedef struct Heap Heap;
typedef struct Chunk Chunk;
typedef struct LargeObject LargeObject;

/* The most words, header included, of an object in the nursery or in a shared chunk. */
enum { SMALL_OBJECT_WORDS = 256 };

/* Small objects are allocated from one gap until it is full, and then from the next in the list. */
typedef struct OldSpace {
    Chunk *chunks;
    LargeObject *large_objects;
    Value *next, *end; /* the gap being filled */
    Object *gaps, *last_gap;
    size_t sure_words; /* what the listed gaps can take, whatever the sizes of the objects */
    size_t bytes;      /* of all chunks and large objects */
} OldSpace;

/* Keeps `count` C variables alive, and updates them when their values move. Pins form a stack:
 * releasing one also releases any that were made after it. */
typedef struct Pin {
    struct Pin *previous;
    Value *slots;
    size_t count;
} Pin;

/* What the heap must ask of the machine that it belongs to. */
typedef struct HeapOwner {
    /* Reports every value and cell that is held outside the heap, the pinned ones included. */
    void (*trace_roots)(Heap *heap, Tracer *tracer);
    /* Reports the pointer into code that a frame or closure has. */
    void (*trace_code_of)(Object *frame_or_closure, Tracer *tracer);
} HeapOwner;

/* Invariant: the old space has room for everything below `limit`, so a collection cannot fail. */
struct Heap {
    Value *next, *limit;
    Value *nursery;
    size_t nursery_bytes;
    OldSpace old;
    Value **remembered; /* old slots that may hold young values */
    size_t remembered_count, remembered_capacity;
    bool remembered_overflowed;    /* then any old slot may */
    uint32_t words_until_verified; /* of collecting, before a checked build next verifies it */
    size_t promoted_words;         /* since the last major collection */
    size_t major_words;            /* how many of those make the next one due */
    size_t outside_bytes;          /* the memory outside the heap that makes it due */
    size_t minor_count;

    Context *context;
    const HeapOwner *owner;
    minml_status *failure; /* where it records that memory has run out */
    Pin *pins;
    Cell *pinned_cell;
};

void heap_pin(Heap *heap, Pin *pin, Value *slots, size_t count);
void heap_unpin(Heap *heap, Pin *pin);

/* All of these return VALUE_FAILED, with *heap->failure set, when memory runs out. */

/* `length` is at most OBJECT_MAX_LENGTH. Fields start as 0 and bytes as they come. Fill the fields
 * with heap_store, since the object may be old. */
Value heap_new(Heap *heap, ObjectKind kind, unsigned tag, size_t length);
/* Makes an object as heap_new does, but in the old space, so that it never moves. This never
 * collects, so the caller need not root the values that it holds. */
Value heap_new_old(Heap *heap, ObjectKind kind, unsigned tag, size_t length);
/* `fields` is pinned, and so updated, meanwhile. It must not be a root already or in the heap. */
Value heap_new_record(Heap *heap, unsigned tag, Value *fields, size_t count);
/* `bytes` must not be in the heap. */
Value heap_new_string(Heap *heap, const char *bytes, size_t length);
Value heap_new_bits(Heap *heap, uint64_t bits);
Value heap_new_real(Heap *heap, double real);
/* Keeps the cell alive while it allocates. */
Value heap_new_cell(Heap *heap, Cell *cell);

/* Makes a zeroed cell. If memory is short it collects and tries again, and then gives NULL. */
void *heap_allocate_cell(Heap *heap, const CellClass *kind, size_t size);

static inline bool heap_is_young(const Heap *heap, const void *address) {
    return (uintptr_t)address - (uintptr_t)heap->nursery < heap->nursery_bytes;
}

/* Writes a field of an object, with the write barrier. */
void heap_store(Heap *heap, Value *field, Value value);
/* Writes `count` fields, with the write barrier. `fields` and `values` may overlap. */
void heap_store_many(Heap *heap, Value *fields, const Value *values, size_t count);

/* Empties the nursery: afterwards every live object is old. It cannot fail. */
void heap_collect_minor(Heap *heap);
/* Frees all that is dead, cells included, and runs finalizers. It cannot fail. */
void heap_collect(Heap *heap);
/* Collects everything after an allocation has failed. False if so little is then free that the
 * allocation should not be tried again. */
bool heap_reclaim(Heap *heap);
/* Collects everything if enough has been allocated, in the heap or outside it, since the last major
 * collection. */
void heap_collect_if_due(Heap *heap);

#endif
