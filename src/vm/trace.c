#include "vm/trace.h"
#include "vm/control.h"

/* How many frames of a chain are looked at. It is bounded, since a run may be paused very often. */
enum { MOST_TRACED_FRAMES = 4 * TRACE_CAPACITY };

static void add_heap_frames(Trace *trace, Value frame, size_t budget) {
    for (; frame && budget > 0; frame = heap_frame_below(frame), budget--)
        add_to_trace(trace, heap_frame_site(frame));
}

void trace_take_stack(Trace *trace, const Stack *stack) {
    size_t budget = MOST_TRACED_FRAMES;
    trace_restart(trace);
    Cursor cursor = stack_top(stack);
    for (; cursor.frame && budget > 0; cursor = cursor_caller(stack, cursor), budget--)
        add_to_trace(trace, cursor.site);
    add_heap_frames(trace, stack->below, budget);
}

void trace_take_frames(Trace *trace, Value frame) {
    trace_restart(trace);
    add_heap_frames(trace, frame, MOST_TRACED_FRAMES);
}

void trace_take_continuation(Trace *trace, Value continuation) {
    bool shows_other = value_length(continuation) > CONTINUATION_SHOWN_FRAME;
    const Value *fields = value_fields(continuation);
    trace_take_frames(trace, fields[shows_other ? CONTINUATION_SHOWN_FRAME : CONTINUATION_FRAME]);
}

void trace_take_callers(Trace *trace, const Vm *vm) {
    trace_take_stack(trace, &vm->stack);
    for (const Activation *inner = vm->activation; inner->outer; inner = inner->outer)
        add_heap_frames(trace, inner->outer_below, MOST_TRACED_FRAMES);
}

size_t trace_list_calls(const Trace *trace, Call *calls, size_t *repeats, size_t capacity) {
    size_t count = 0;
    for (size_t i = 0; i < trace->count && i < TRACE_CAPACITY; i++) {
        const CodePosition *positions = site_code(trace->sites[i])->positions;
        uint32_t position = trace->sites[i]->position;
        for (; position && count < capacity; position = positions[position - 1].caller) {
            repeats[count] = positions[position - 1].caller ? 0 : trace->repeats[i];
            calls[count++] = positions[position - 1].call;
        }
    }
    return count;
}
