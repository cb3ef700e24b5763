#include "vm/frames.h"
#include "heap/collector.h"

enum {
    LARGEST_CACHE_SLOTS = 8 * 1024 * 1024,
    CACHE_SHARE = 16, /* of the memory limit, at most */
    SLOTS_WORTH_A_BARRIER = 256
};

static size_t least_slots(const Stack *stack) {
    return 2 * stack_headroom(stack) > SMALLEST_CACHE_SLOTS ? 2 * stack_headroom(stack)
                                                            : SMALLEST_CACHE_SLOTS;
}

static bool resize_cache(Vm *vm, size_t slots) {
    Stack *stack = &vm->stack;
    size_t depth = stack->frame ? (size_t)(stack->frame - stack->cache) : 0;
    size_t barrier = stack->barrier ? (size_t)(stack->barrier - stack->cache) : 0;
    Value *cache = memory_resize(vm->context, stack->cache, stack_slots(stack) * sizeof(Value),
                                 slots * sizeof(Value));
    if (!cache) return false;
    if (stack->frame) stack->frame = cache + depth;
    if (stack->barrier) stack->barrier = cache + barrier;
    stack->cache = cache;
    stack->end = cache + slots;
    stack->limit = stack->end - stack_headroom(stack);
    return true;
}

bool stack_refit(Vm *vm) {
    Stack *stack = &vm->stack;
    if (stack_slots(stack) < least_slots(stack)) return resize_cache(vm, least_slots(stack));
    stack->limit = stack->end - stack_headroom(stack);
    return true;
}

bool stack_grow(Vm *vm) {
    size_t slots = 2 * stack_slots(&vm->stack);
    return slots <= LARGEST_CACHE_SLOTS && slots >= least_slots(&vm->stack) &&
           slots * sizeof(Value) <= vm->context->memory_limit / CACHE_SHARE &&
           resize_cache(vm, slots);
}

void stack_give_back(Vm *vm) {
    if (stack_slots(&vm->stack) > IDLE_CACHE_FACTOR * least_slots(&vm->stack))
        resize_cache(vm, least_slots(&vm->stack));
}

void stack_destroy(Vm *vm) {
    memory_free(vm->context, vm->stack.cache, stack_slots(&vm->stack) * sizeof(Value));
    vm->stack = (Stack){0};
}

void stack_set_barrier(Stack *stack, Value *frame) {
    if (stack->barrier) stack->barrier[SLOT_RETURN] = (uintptr_t)stack->barrier_return;
    stack->barrier = NULL;
    if (!frame || frame[SLOT_RETURN] == (uintptr_t)stack->underflow) return;
    stack->barrier = frame;
    stack->barrier_return = (const int32_t *)(uintptr_t)frame[SLOT_RETURN];
    frame[SLOT_RETURN] = (uintptr_t)stack->barrier_routine;
}

void stack_lower_barrier(Stack *stack, Value *frame) {
    Cursor cursor = {frame, NULL};
    while (cursor.frame && frame - cursor.frame < SLOTS_WORTH_A_BARRIER)
        cursor = cursor_caller(stack, cursor);
    stack_set_barrier(stack, cursor.frame);
}

static void trace_frame(Cursor cursor, Tracer *tracer) {
    if (tracer->cell) trace_site(tracer, &cursor.site); /* nothing is cached in a clone */
    for (size_t word = 0; word < cursor.site->map_words; word++) {
        for (uint64_t map = cursor.site->maps[word]; map; map &= map - 1) {
            Value *slot = cursor.frame + word * 64 + lowest_bit(map);
            if (value_is_object(*slot)) trace_value(tracer, slot);
        }
    }
}

void stack_trace(Stack *stack, Tracer *tracer) {
    trace_value(tracer, &stack->below);
    for (Cursor cursor = stack_top(stack); cursor.frame; cursor = cursor_caller(stack, cursor)) {
        trace_frame(cursor, tracer);
        if (cursor.frame == stack->barrier && !tracer->cell) break;
    }
    if (stack->frame && (stack->barrier || stack->frame - stack->cache > SLOTS_WORTH_A_BARRIER))
        stack_set_barrier(stack, stack->frame);
}

static inline void save_slots(Cursor cursor, Value heap_frame) {
    const Site *site = cursor.site;
    const Value *frame = cursor.frame;
    Value *saved = value_fields(heap_frame) + FRAME_SLOTS;
    value_fields(heap_frame)[FRAME_SITE] = (uintptr_t)site;
    if (LIKELY(site->map_words == 1)) {
        for (uint64_t map = site->maps[0]; map; map &= map - 1) *saved++ = frame[lowest_bit(map)];
        for (uint64_t map = site->maps[1]; map; map &= map - 1) *saved++ = frame[lowest_bit(map)];
        return;
    }
    for (size_t word = 0; word < 2 * (size_t)site->map_words; word++)
        for (uint64_t map = site->maps[word]; map; map &= map - 1)
            *saved++ = frame[word % site->map_words * 64 + lowest_bit(map)];
}

/* Copies the frames from the cursor down, and returns the newest copy; or VALUE_FAILED, with
 * nothing changed, if they do not fit in the nursery. */
static inline Value copy_to_nursery(Vm *vm, Cursor cursor, size_t spare_words) {
    Value *next = vm->heap.next;
    ptrdiff_t room = vm->heap.limit - next - (ptrdiff_t)spare_words;
    Value newest = VALUE_FAILED;
    Value *link = &newest;
    for (; cursor.frame; cursor = cursor_caller(&vm->stack, cursor)) {
        size_t length = FRAME_SLOTS + (size_t)cursor.site->live_count;
        room -= (ptrdiff_t)length + 1;
        if (UNLIKELY(room < 0 || length >= SMALL_OBJECT_WORDS)) return VALUE_FAILED;
        *link = object_at(next, header_word(OBJECT_FRAME, cursor.site->raw_count, length));
        save_slots(cursor, *link);
        link = value_fields(*link) + FRAME_BELOW;
        next += length + 1;
    }
    if (UNLIKELY(room < 0)) return VALUE_FAILED;
    *link = vm->stack.below;
    vm->heap.next = next;
    return newest;
}

/* Copies the cached frames to the old space. Nothing is young, so no write barrier is needed. */
static Value copy_to_old_space(Vm *vm, Cursor cursor) {
    Value newest = VALUE_FAILED;
    Value *link = &newest;
    for (; cursor.frame; cursor = cursor_caller(&vm->stack, cursor)) {
        Value copy = heap_new_old(&vm->heap, OBJECT_FRAME, cursor.site->raw_count,
                                  FRAME_SLOTS + (size_t)cursor.site->live_count);
        if (copy == VALUE_FAILED) return copy;
        save_slots(cursor, copy);
        *link = copy;
        link = value_fields(copy) + FRAME_BELOW;
    }
    *link = vm->stack.below;
    return newest;
}

static NOINLINE Value copy_after_collecting(Vm *vm, Cursor cursor, size_t spare_words) {
    if (!heap_make_room(&vm->heap, spare_words)) return VALUE_FAILED;
    Value newest = copy_to_nursery(vm, cursor, spare_words);
    if (newest != VALUE_FAILED) return newest;
    heap_collect_minor(&vm->heap);
    newest = copy_to_old_space(vm, cursor);
    if (newest == VALUE_FAILED && heap_reclaim(&vm->heap)) newest = copy_to_old_space(vm, cursor);
    return heap_open_room(&vm->heap, spare_words) ? newest : vm_stop(vm, MINML_OUT_OF_MEMORY);
}

Value stack_capture(Vm *vm, const Site *site, size_t spare_words) {
    Stack *stack = &vm->stack;
    Cursor first = site ? (Cursor){stack->frame, site} : cursor_caller(stack, stack_top(stack));
    Value newest = copy_to_nursery(vm, first, spare_words);
    if (UNLIKELY(newest == VALUE_FAILED)) newest = copy_after_collecting(vm, first, spare_words);
    if (UNLIKELY(newest == VALUE_FAILED)) return newest;
    stack->below = site ? heap_frame_below(newest) : newest;
    stack->frame[SLOT_RETURN] = (uintptr_t)stack->underflow;
    stack->barrier = NULL;
    return newest;
}

bool stack_flush(Vm *vm) {
    Stack *stack = &vm->stack;
    if (!stack->frame) return true;
    Value newest = stack_capture(vm, stack->site, 0);
    if (newest == VALUE_FAILED) return false;
    stack->below = newest;
    stack->frame = NULL;
    return true;
}
