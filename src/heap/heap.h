/* The heap: a nursery that is emptied by copying, and an old space that is marked and swept in
 * steps, between which the program runs.
 *
 * Any function that allocates may collect, which can move any small object. A value that C code
 * needs afterwards must be in a root: a primitive's `arguments`, a pin, or something the API
 * traces. Large objects are born old and never move. Nor does any old one while cells are held. */
#ifndef MINML_HEAP_HEAP_H
#define MINML_HEAP_HEAP_H

#include "heap/value.h"

typedef struct Heap Heap;
typedef struct Chunk Chunk;
typedef struct LargeObject LargeObject;

/* The most words, header included, of an object in the nursery or in a shared chunk. */
enum { SMALL_OBJECT_WORDS = 256 };

/* Gaps are listed by size: see gap_class. */
enum { GAP_CLASSES = 21 };

/* Small objects are allocated from one gap until it is full, and then from the smallest that fits.
 */
typedef struct OldSpace {
    Value *next, *end;       /* the gap being filled */
    uint8_t colour;          /* see MARK_COLOUR; it flips when marking begins */
    uint32_t listed_classes; /* a bit for each list of gaps that is not empty */
    Object *gaps[GAP_CLASSES];
    size_t sure_words;      /* what the listed gaps can take, whatever the sizes of the objects */
    size_t bytes;           /* of all chunks and large objects */
    Value *untouched;       /* the end of the newest chunk, which nothing has written to yet */
    size_t untouched_words; /* 0 once anything may have */
    Chunk *chunks;
    LargeObject *large_objects;
    Chunk **unswept_chunks; /* the links in those lists where a sweep goes on; or NULL */
    LargeObject **unswept_large_objects;
} OldSpace;

/* What a major collection has still to mark. */
typedef struct Marker {
    Tracer tracer; /* first, so that it leads back here */
    Value *stack;  /* objects that were reached, and may be marked already */
    size_t count, capacity;
    LargeObject *large_objects; /* marked, with fields that are still to be scanned */
    size_t marked_words;
} Marker;

/* When a major collection begins, and how fast it goes. */
typedef struct Pace {
    size_t promoted_words, due_promoted_words; /* into the old space since the last one began */
    uint64_t nursery_words, due_nursery_words; /* allocated in the nursery since then */
    size_t due_outside_bytes; /* cells, arenas and the like, whose growth can also begin one */
    size_t kept_bytes;        /* up to this size, the old space keeps its empty chunks */
    unsigned patience;        /* see pace_begin */
    /* While one is under way. */
    size_t rate; /* the work owed for each word that the heap grows by */
    size_t billed_words, billed_outside_bytes; /* growth that is already in the debt */
    size_t new_outside_bytes; /* the sum of that growth outside, which may all be garbage */
    size_t debt, instalment;
    size_t credit; /* work done before it was owed */
} Pace;

typedef enum MajorPhase { MAJOR_IDLE, MAJOR_MARKING, MAJOR_SWEEPING } MajorPhase;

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
    /* Calls object_pin for each object that C has a pointer into. */
    void (*pin_lent_objects)(Heap *heap, bool pinned);
} HeapOwner;

/* Invariant: the old space has room for everything below `end`, so a collection cannot fail. */
struct Heap {
    Value *next, *limit; /* `limit` is short of `end` if an instalment of work is due there */
    Value *nursery;
    size_t nursery_bytes;
    MajorPhase phase;
    Value *end;
    Value **remembered; /* old slots that may hold young values */
    size_t remembered_count, remembered_capacity;
    bool remembered_overflowed;      /* then any old slot may */
    uint32_t words_until_verified;   /* of collecting, before a checked build next verifies it */
    size_t minor_count, major_count; /* of those begun */
    OldSpace old;
    Marker marker;
    Pace pace;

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
/* Makes an object as heap_new does, but in the old space. This never collects, so the caller need
 * not root the values that it holds. */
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

static inline bool object_is_large(const Object *object) {
    return object_words(object) > SMALL_OBJECT_WORDS;
}

/* Only for HeapOwner.pin_lent_objects. */
static inline void object_pin(Object *object, bool pinned) {
    object->marks = (uint8_t)((object->marks & ~MARK_PINNED) | (pinned ? MARK_PINNED : 0));
}

/* Writes a field of an object, with the write barrier. Every store needs it, unless it fills an
 * object that has just been made, or replaces one int with another. */
void heap_store(Heap *heap, Value *field, Value value);
/* Writes `count` fields, with the write barrier. `fields` and `values` may overlap. */
void heap_store_many(Heap *heap, Value *fields, const Value *values, size_t count);

/* Empties the nursery: afterwards every live object is old. It cannot fail. */
void heap_collect_minor(Heap *heap);
/* Frees all that is dead, cells included, runs finalizers, and compacts the old space if much of
 * it is then free. It cannot fail. */
void heap_collect(Heap *heap);
/* Collects everything after an allocation has failed. False if so little is then free that the
 * allocation should not be tried again. */
bool heap_reclaim(Heap *heap);
/* Brings the next major collection nearer by one part in `share` of the wait for it. This is for
 * objects that hold something scarcer than memory. */
static inline void heap_hasten(Heap *heap, size_t share) {
    heap->pace.promoted_words += heap->pace.due_promoted_words / share;
}
/* Call when the memory limit has changed, so that the next major collection ends before it. */
void heap_heed_limit(Heap *heap);
/* Does the work of a major collection that is owed for what has been allocated, in the heap or
 * outside it. Whatever allocates much without filling the nursery should call this first. */
void heap_collect_if_due(Heap *heap);
/* Does a short step of a major collection, ahead of what is owed, and begins one if need be. */
void heap_collect_step(Heap *heap);

#endif
