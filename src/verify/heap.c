/* Verifies every pointer that a collection would follow: from roots, frames, objects and cells. */
#include "verify/heap.h"
#include "heap/collector.h"
#include "vm/frames.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef MINML_CHECKED

typedef struct HeapVerifier {
    Inspection inspection;
    Tracer tracer;
    Vm *vm;
    HeapMap map;
    bool is_in_old_cell; /* while a cell that no minor collection looks at is traced */
} HeapVerifier;

static void require_of_heap(HeapVerifier *verifier, bool holds, const char *fault) {
    inspection_require(&verifier->inspection, holds, fault);
}

/* ---- Pointers ---- */

static bool is_young(const HeapVerifier *verifier, Value value) {
    return value_is_object(value) && heap_is_young(&verifier->vm->heap, value_object(value));
}

static void check_value(HeapVerifier *verifier, Value value, const char *fault) {
    if (value_is_object(value))
        require_of_heap(verifier, heap_map_flags(&verifier->map, value - 1) & WORD_STARTS_OBJECT,
                        fault);
}

static void check_cell_pointer(HeapVerifier *verifier, const Cell *cell) {
    const HeapRegion *region = heap_map_region(&verifier->map, (uintptr_t)cell);
    require_of_heap(verifier, region && region->is_cell && region->start == (uintptr_t)cell,
                    "a pointer to a cell does not reach one");
}

/* Returns the code that holds the address. The machine's routines show what class code has. */
static const Code *check_in_code(HeapVerifier *verifier, const void *address, const char *fault) {
    const HeapRegion *region = heap_map_region(&verifier->map, (uintptr_t)address);
    require_of_heap(verifier, region && region->is_cell, fault);
    const Code *code = (const Code *)region->start;
    require_of_heap(verifier, code->cell.kind == verifier->vm->routines->cell.kind, fault);
    return code;
}

static void check_site(HeapVerifier *verifier, const Site *site) {
    const char *fault = "a frame or closure has no site in any code";
    const Code *code = check_in_code(verifier, site, fault);
    require_of_heap(verifier, site_code(site) == code, fault);
    uint32_t values = 0, raws = 0;
    for (size_t i = 0; i < site->map_words; i++) {
        uint64_t value_map = site->maps[i], raw_map = site->maps[site->map_words + i];
        require_of_heap(verifier, !(value_map & raw_map),
                        "a site has a slot that is both value and bits");
        for (; value_map; value_map &= value_map - 1) values++;
        for (; raw_map; raw_map &= raw_map - 1) raws++;
    }
    require_of_heap(verifier, site->raw_count == raws && site->live_count == values + raws,
                    "a site's counts differ from its maps");
}

/* ---- Objects ---- */

static bool is_frame_or_none(Value value) {
    return value == 0 || (value_is_object(value) && value_object(value)->kind == OBJECT_FRAME);
}

static void check_fields(HeapVerifier *verifier, const Object *object) {
    const Heap *heap = &verifier->vm->heap;
    bool needs_remembering = !heap_is_young(heap, object) && !heap->remembered_overflowed;
    for (size_t i = 0, count = object_value_count(object); i < count; i++) {
        const Value *field = &object->fields[i];
        check_value(verifier, *field, "a field does not point to an object");
        if (needs_remembering && is_young(verifier, *field))
            require_of_heap(verifier,
                            heap_map_flags(&verifier->map, (uintptr_t)field) & WORD_IS_REMEMBERED,
                            "an old field holds a young value but is not remembered");
    }
}

static void check_heap_frame(HeapVerifier *verifier, Value frame) {
    const Object *object = value_object(frame);
    const char *fault = "a heap frame's size differs from its site's";
    require_of_heap(verifier, object->length >= FRAME_SLOTS, fault);
    const Site *site = heap_frame_site(frame);
    check_site(verifier, site);
    require_of_heap(
        verifier,
        object->length == FRAME_SLOTS + site->live_count && object->tag == site->raw_count, fault);
    check_fields(verifier, object);
    require_of_heap(verifier, is_frame_or_none(heap_frame_below(frame)),
                    "a frame returns to something that is not a frame");
}

/* A constant closure has no entry until its function has been emitted. */
static void check_closure(HeapVerifier *verifier, Value closure) {
    const int32_t *entry = closure_entry(closure);
    if (!entry) return;
    const char *fault = "a closure does not point to the entry of any code";
    require_of_heap(verifier, check_in_code(verifier, entry, fault)->words + GENERAL_ENTRY == entry,
                    fault);
}

static void check_object(HeapVerifier *verifier, const Object *object) {
    Value value = value_of_object(object);
    if (object->kind == OBJECT_FRAME) {
        check_heap_frame(verifier, value);
        return;
    }
    check_fields(verifier, object);
    if (object->kind == OBJECT_CLOSURE) check_closure(verifier, value);
    if (object->kind == OBJECT_CELL && value_cell(value))
        check_cell_pointer(verifier, value_cell(value));
    if (object->kind == OBJECT_BYTE_ARRAY ||
        (object->kind == OBJECT_BYTES && object->tag != TAG_UNTERMINATED))
        require_of_heap(verifier, value_bytes(value)[object->length] == '\0',
                        "no NUL follows a string");
}

static void check_objects(HeapVerifier *verifier, const HeapRegion *region) {
    const Value *words = (const Value *)region->start;
    for (size_t i = 0; i < (region->end - region->start) / sizeof(Value); i++)
        if (region->flags[i] & WORD_STARTS_OBJECT)
            check_object(verifier, (const Object *)(words + i));
}

/* ---- Cached frames ---- */

/* `end` is where the frame above starts. */
static void check_cached_frame(HeapVerifier *verifier, Cursor cursor, const Value *end,
                               bool may_hold_young) {
    require_of_heap(verifier, cursor.frame >= verifier->vm->stack.cache && cursor.frame < end,
                    "a frame is outside its part of the cache");
    check_site(verifier, cursor.site);
    for (size_t word = 0; word < cursor.site->map_words; word++) {
        for (uint64_t map = cursor.site->maps[word]; map; map &= map - 1) {
            const Value *slot = cursor.frame + word * 64 + lowest_bit(map);
            require_of_heap(verifier, slot < end, "a live slot is outside its frame");
            check_value(verifier, *slot, "a live slot does not point to an object");
            require_of_heap(verifier, may_hold_young || !is_young(verifier, *slot),
                            "a frame below the barrier holds a young value");
        }
    }
    check_in_code(verifier, (const void *)(uintptr_t)cursor.frame[SLOT_RETURN],
                  "a frame's return address is not in any code");
}

static void check_cached_frames(HeapVerifier *verifier) {
    const Stack *stack = &verifier->vm->stack;
    const Value *end = stack->end;
    bool may_hold_young = true;
    for (Cursor cursor = stack_top(stack); cursor.frame; cursor = cursor_caller(stack, cursor)) {
        check_cached_frame(verifier, cursor, end, may_hold_young);
        if (cursor.frame == stack->barrier) may_hold_young = false;
        end = cursor.frame;
    }
    require_of_heap(verifier, is_frame_or_none(stack->below),
                    "a frame returns to something that is not a frame");
}

/* ---- Roots and cells, which report what they hold to a tracer ---- */

static HeapVerifier *verifier_of(Tracer *tracer) {
    return (HeapVerifier *)((char *)tracer - offsetof(HeapVerifier, tracer));
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is that of Tracer.value */
static void inspect_value(Tracer *tracer, Value *slot) {
    HeapVerifier *verifier = verifier_of(tracer);
    check_value(verifier, *slot, "a root or cell does not point to an object");
    require_of_heap(verifier, !verifier->is_in_old_cell || !is_young(verifier, *slot),
                    "an old cell holds a young value");
}

static Cell *inspect_cell(Tracer *tracer, Cell *cell) {
    check_cell_pointer(verifier_of(tracer), cell);
    return cell;
}

/* Tracing the cached frames would move their barrier, so they are hidden meanwhile. */
static void check_roots(HeapVerifier *verifier) {
    Vm *vm = verifier->vm;
    Value *frame = vm->stack.frame;
    vm->stack.frame = NULL;
    vm_trace_roots(vm, &verifier->tracer);
    vm->stack.frame = frame;
}

static void check_cells(HeapVerifier *verifier) {
    const Context *context = verifier->vm->context;
    for (Cell *cell = context->cells; cell; cell = cell->next) {
        verifier->is_in_old_cell |= cell == context->old_cells;
        if (cell->kind->trace && !cell_is_doomed(context, cell))
            cell->kind->trace(cell, &verifier->tracer);
    }
}

/* ---- The whole ---- */

static void inspect_heap(Inspection *inspection) {
    HeapVerifier *verifier = (HeapVerifier *)inspection;
    verifier->map = heap_map_build(inspection, verifier->vm);
    check_roots(verifier);
    check_cached_frames(verifier);
    for (size_t i = 0; i < verifier->map.count; i++)
        if (!verifier->map.regions[i].is_cell) check_objects(verifier, &verifier->map.regions[i]);
    check_cells(verifier);
}

const char *heap_fault(Vm *vm) {
    HeapVerifier verifier = {.tracer = {inspect_value, inspect_cell}, .vm = vm};
    /* check_roots changes this, and a fault may stop it before it can put it back. */
    Value *frame = vm->stack.frame;
    const char *fault = inspection_run(&verifier.inspection, inspect_heap);
    vm->stack.frame = frame;
    return fault;
}

static void verify(Vm *vm, const char *when, Collection collection) {
    int error = errno; /* a primitive may allocate before it reads this */
    const char *fault = heap_fault(vm);
    errno = error;
    if (!fault) return;
    fprintf(stderr, "minml: internal error %s a %s collection: %s\n", when,
            collection == COLLECTION_MAJOR ? "major" : "minor", fault);
    abort();
}

/* The next verification waits until collections have passed over a few times as many words as the
 * machine holds, so verifying adds only a constant factor to a run. */
static bool is_verification_due(Vm *vm, Collection collection) {
    enum { WAITING_FACTOR = 4, WORDS_FOR_ROOTS = 64 };
    Heap *heap = &vm->heap;
    size_t held = vm->context->memory_used / sizeof(Value);
    size_t passed = collection == COLLECTION_MAJOR
                        ? held
                        : (size_t)(heap->next - heap->nursery) + WORDS_FOR_ROOTS;
    if (passed < heap->words_until_verified) {
        heap->words_until_verified -= (uint32_t)passed;
        return false;
    }
    heap->words_until_verified =
        held < UINT32_MAX / WAITING_FACTOR ? (uint32_t)held * WAITING_FACTOR : UINT32_MAX;
    return true;
}

bool verify_before_collection(Heap *heap, Collection collection) {
    Vm *vm = vm_of_heap(heap);
    if (!is_verification_due(vm, collection)) return false;
    verify(vm, "before", collection);
    return true;
}

void verify_after_collection(Heap *heap, Collection collection) {
    verify(vm_of_heap(heap), "after", collection);
}

#endif
