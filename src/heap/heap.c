/* Allocation from C. */
#include "heap/collector.h"
#include "heap/old_space.h"

void heap_pin(Heap *heap, Pin *pin, Value *slots, size_t count) {
    *pin = (Pin){.previous = heap->pins, .count = count};
    pin->slots = slots;
    heap->pins = pin;
}

static inline bool is_pinned(const Heap *heap, const Pin *pin) {
    const Pin *held = heap->pins;
    while (held && held != pin) held = held->previous;
    return held != NULL;
}

void heap_unpin(Heap *heap, Pin *pin) {
    ASSERT(is_pinned(heap, pin));
    heap->pins = pin->previous;
}

static Value run_out(Heap *heap) {
    *heap->failure = MINML_OUT_OF_MEMORY;
    return VALUE_FAILED;
}

static Value initialise(Value *memory, ObjectKind kind, unsigned tag, size_t length) {
    size_t words = words_for(kind, tag, length);
    if (kind_holds_bytes(kind))
        memory[words - 1] = 0;
    else
        memset(memory + 1, 0, (words - 1) * sizeof(Value));
    return object_at(memory, header_word(kind, tag, length));
}

/* Keeps the heap's invariant, by closing part of the nursery if need be. */
static Value *allocate_small_old(Heap *heap, size_t words) {
    if (!old_space_reserve(heap->context, &heap->old,
                           (size_t)(heap->end - heap->nursery) + words)) {
        size_t room = old_space_room(&heap->old);
        if (room < (size_t)(heap->next - heap->nursery) + words) return NULL;
        heap->end = heap->nursery + (room - words);
        if (heap->limit > heap->end) heap->limit = heap->end;
    }
    return old_space_allocate(&heap->old, words);
}

Value heap_new_old(Heap *heap, ObjectKind kind, unsigned tag, size_t length) {
    if (length > OBJECT_MAX_LENGTH) return run_out(heap);
    size_t words = words_for(kind, tag, length);
    Value *memory = words > SMALL_OBJECT_WORDS
                        ? old_space_allocate_large(heap->context, &heap->old, words)
                        : allocate_small_old(heap, words);
    if (!memory) return run_out(heap);
    heap->pace.promoted_words += words;
    Value value = initialise(memory, kind, tag, length);
    value_object(value)->marks = heap->old.colour;
    return value;
}

static Value new_large(Heap *heap, ObjectKind kind, unsigned tag, size_t length) {
    heap_collect_if_due(heap);
    Value value = heap_new_old(heap, kind, tag, length);
    if (value != VALUE_FAILED || !heap_reclaim(heap)) return value;
    return heap_new_old(heap, kind, tag, length);
}

Value heap_new(Heap *heap, ObjectKind kind, unsigned tag, size_t length) {
    if (length > OBJECT_MAX_LENGTH) return run_out(heap);
    size_t words = words_for(kind, tag, length);
    if (words > SMALL_OBJECT_WORDS) return new_large(heap, kind, tag, length);
    if (!heap_has_room(heap, words) && !heap_make_room(heap, words)) return VALUE_FAILED;
    ASSERT(heap_has_room(heap, words));
    Value *memory = heap->next;
    heap->next += words;
    return initialise(memory, kind, tag, length);
}

static NOINLINE Value new_record_pinned(Heap *heap, unsigned tag, Value *fields, size_t count) {
    Pin pin;
    heap_pin(heap, &pin, fields, count);
    Value record = heap_new(heap, OBJECT_RECORD, tag, count);
    heap_unpin(heap, &pin);
    if (record == VALUE_FAILED) return record;
    for (size_t i = 0; i < count; i++) heap_store_inline(heap, value_fields(record) + i, fields[i]);
    return record;
}

Value heap_new_record(Heap *heap, unsigned tag, Value *fields, size_t count) {
    ASSERT(count == 0 || !heap_is_young(heap, fields));
    Value *memory = count > 0 ? heap_take(heap, 1 + count) : NULL;
    if (!memory) return new_record_pinned(heap, tag, fields, count);
    for (size_t i = 0; i < count; i++) memory[1 + i] = fields[i];
    return object_at(memory, header_word(OBJECT_RECORD, tag, count));
}

Value heap_new_string(Heap *heap, const char *bytes, size_t length) {
    ASSERT(length == 0 || !heap_is_young(heap, bytes));
    Value string = heap_new_bytes(heap, length);
    if (string != VALUE_FAILED && length > 0) memcpy(value_bytes(string), bytes, length);
    return string;
}

Value heap_new_bits(Heap *heap, uint64_t bits) {
    Value box = heap_new(heap, OBJECT_BYTES, TAG_UNTERMINATED, sizeof bits);
    if (box != VALUE_FAILED) value_fields(box)[0] = bits;
    return box;
}

Value heap_new_real(Heap *heap, double real) { return heap_new_bits(heap, bits_of_real(real)); }

Value heap_new_cell(Heap *heap, Cell *cell) {
    Cell *outer = heap->pinned_cell;
    heap->pinned_cell = cell;
    Value holder = heap_new(heap, OBJECT_CELL, 0, 1);
    heap->pinned_cell = outer;
    if (holder != VALUE_FAILED) value_fields(holder)[0] = (uintptr_t)cell;
    return holder;
}

static void *try_unreserved_cell(Context *context, const CellClass *kind, size_t size) {
    return size <= memory_unreserved(context) ? cell_try_new(context, kind, size) : NULL;
}

void *heap_allocate_cell(Heap *heap, const CellClass *kind, size_t size) {
    void *cell = try_unreserved_cell(heap->context, kind, size);
    if (cell || !heap_reclaim(heap)) return cell;
    return try_unreserved_cell(heap->context, kind, size);
}
