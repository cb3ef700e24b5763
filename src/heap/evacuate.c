/* The minor collection: whatever is live in the nursery is copied to the old space.
 *
 * A copied object becomes an OBJECT_FREE whose first field is the copy. Those whose copies are
 * still to be scanned are chained through their lengths, so the work list takes no memory.
 * A copy counts as marked: what it refers to was reachable when marking began, or is newer. */
#include "heap/collector.h"
#include "heap/old_space.h"

typedef struct Evacuation {
    Tracer tracer;
    Heap *heap;
    uint32_t pending; /* 1 + a word's index in the nursery; 0 for none */
} Evacuation;

/* If the slot holds a young object, makes it point to the object's copy, which is made the first
 * time. */
static inline void evacuate(Evacuation *evacuation, Value *slot) {
    Heap *heap = evacuation->heap;
    if (!value_is_object(*slot) || !heap_is_young(heap, value_object(*slot))) return;
    Object *object = value_object(*slot);
    ASSERT((Value *)object < heap->next && object->kind <= OBJECT_FREE);
    if (object->kind != OBJECT_FREE) {
        size_t words = object_words(object);
        Value *copy = old_space_allocate(&heap->old, words);
        memcpy(copy, object, 2 * sizeof(Value));
        for (size_t i = 2; i < words; i++) memcpy(copy + i, object->fields + i - 1, sizeof(Value));
        ((Object *)copy)->marks |= heap->old.colour;
        heap->pace.promoted_words += words;
        object->fields[0] = value_of_object((Object *)copy);
        if (object->kind <= OBJECT_FRAME) {
            object->length = evacuation->pending;
            evacuation->pending = (uint32_t)((Value *)object - heap->nursery) + 1;
        }
        object->kind = OBJECT_FREE;
    }
    *slot = object->fields[0];
}

static void evacuate_root(Tracer *tracer, Value *slot) { evacuate((Evacuation *)tracer, slot); }

static void scan_copies(Evacuation *evacuation) {
    while (evacuation->pending) {
        const Object *original = (Object *)(evacuation->heap->nursery + evacuation->pending - 1);
        evacuation->pending = original->length;
        ASSERT(original->kind == OBJECT_FREE);
        Object *copy = value_object(original->fields[0]);
        size_t count = object_value_count(copy);
        for (size_t i = 0; i < count; i++) evacuate(evacuation, &copy->fields[i]);
    }
}

void evacuate_nursery(Heap *heap) {
    /* This is why a collection cannot fail. */
    ASSERT(old_space_room(&heap->old) >= (size_t)(heap->next - heap->nursery));
    Evacuation evacuation = {.tracer = {.value = evacuate_root}, .heap = heap};
    heap->owner->trace_roots(heap, &evacuation.tracer);
    cells_trace_young(heap->context, &evacuation.tracer);
    if (heap->remembered_overflowed) old_space_trace_all(&heap->old, &evacuation.tracer);
    scan_copies(&evacuation);
    /* One at a time, so that each value's parts lie together, and will leave one gap. */
    for (size_t i = 0; i < heap->remembered_count; i++) {
        evacuate(&evacuation, heap->remembered[i]);
        scan_copies(&evacuation);
    }
    heap->remembered_count = 0;
    heap->remembered_overflowed = false;
#ifdef MINML_STRESS_COLLECTOR
    /* A stale pointer then finds an impossible object. */
    memset(heap->nursery, 0xDB, (size_t)(heap->next - heap->nursery) * sizeof(Value));
#endif
    heap->pace.nursery_words += (size_t)(heap->next - heap->nursery);
    heap->next = heap->nursery;
}
