/* The transfers of control that are too rare or too long for the dispatch loop.
 *
 * Each function that returns an address leaves the frame for it in stack.frame. NULL means that the
 * activation is over, and has its outcome. */
#ifndef MINML_VM_CONTROL_H
#define MINML_VM_CONTROL_H

#include "vm/frames.h"

/* One call from C into the machine. Only the innermost has frames in the cache. Activations are
 * not on the C stack, which a host may unwind, and each is kept for the next call at its depth. */
struct Activation {
    Activation *outer, *inner;
    Value run;
    Outcome outcome;
    bool metered;
    /* What the outer activation was doing. */
    Value outer_root, outer_below;
    int64_t outer_slice;
    bool outer_atomic;
};

/* Makes sure that a call from C will find an activation. False if memory ran out. */
bool activation_prepare(Vm *vm);

/* A continuation is an OBJECT_RECORD. One made by a pause has a tag. The pause of a run whose
 * threads all wait is no thread's continuation, so it has one more field: the frames to show for
 * it. */
enum { CONTINUATION_FRAME, CONTINUATION_ROOT, CONTINUATION_RUN, CONTINUATION_FIELDS };
enum { CONTINUATION_SHOWN_FRAME = CONTINUATION_FIELDS };
enum { TAG_PAUSE = 1, TAG_WAITING_PAUSE };

/* The scheduler of the current run; or 0. */
static inline Value control_scheduler(const Vm *vm) {
    return value_fields(vm->activation->run)[ROOT_STATE];
}

static inline bool root_is_run(Value root) { return value_length(root) == RUN_FIELDS; }

/* The continuation of the current frame at `site`, or of its caller for NULL; or VALUE_FAILED. */
static inline Value control_capture(Vm *vm, const Site *site, unsigned tag) {
    Value frame = stack_capture(vm, site, 1 + CONTINUATION_FIELDS);
    if (UNLIKELY(frame == VALUE_FAILED)) return frame;
    Value *memory = vm->heap.next;
    vm->heap.next += 1 + CONTINUATION_FIELDS;
    memory[1 + CONTINUATION_FRAME] = frame;
    memory[1 + CONTINUATION_ROOT] = vm->root;
    memory[1 + CONTINUATION_RUN] = vm->activation->run;
    return object_at(memory, header_word(OBJECT_RECORD, tag, CONTINUATION_FIELDS));
}

/* A continuation that calls the function with nothing beneath it; or VALUE_FAILED. */
Value control_isolate(Vm *vm, Value root, Value function);

/* Runs from `address` until the activation is over. With NULL, only sets vm->handlers. */
void interpret(Vm *vm, const int32_t *address);

/* Returns from the oldest cached frame, which may be a chance to pause. */
const int32_t *control_underflow(Vm *vm, Value value);
/* Drops the current frames and gives a value to a heap frame, or to the root for 0. */
const int32_t *control_deliver(Vm *vm, Value frame, Value value);
/* Looks at the fuel, the time slice and interrupts, and then delivers the value. */
const int32_t *control_deliver_checked(Vm *vm, Value frame, Value value);
const int32_t *control_throw(Vm *vm, Value continuation, Value value);
/* A throw that ends the atomic section and starts a time slice. */
const int32_t *control_switch(Vm *vm, Value continuation, Value value);
/* Finds the handler for vm->exception, adding the frames passed to vm->trace. */
const int32_t *control_unwind(Vm *vm);
const int32_t *control_reraise(Vm *vm);
const int32_t *control_relay(Vm *vm);
/* Acts on vm->failure. */
const int32_t *control_fail(Vm *vm);
/* For when the ticks or the cache have run out: pauses, pre-empts or goes on at stack.site. */
const int32_t *control_checkpoint(Vm *vm);
/* Goes on after a native that did not simply return. */
const int32_t *control_leave_native(Vm *vm, minml_status status, Value result);
/* Goes on with the frame of ROUTINE_AWAIT. */
const int32_t *control_await(Vm *vm);
const int32_t *control_end_run(Vm *vm, Value value);
/* Replaces the arguments in a frame that is not yet entered by their tuple. */
bool control_pack_arguments(Vm *vm, Value *frame, size_t count);

#endif
