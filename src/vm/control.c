#include "vm/control.h"
#include "vm/fuel.h"
#include "vm/routines.h"
#include "vm/trace.h"
#include "vm/waits.h"

static const int32_t *resume_address(const Site *site) { return code_offset(site, site->resume); }

static const int32_t *end_activation(Vm *vm, minml_status status, Value value, Value run) {
    vm->activation->outcome = (Outcome){status, value, value_fields(run)[RUN_CONTEXT]};
    return NULL;
}

/* A deep recursion is counted, which leaves room for the calls that led to it. */
static inline void add_unwound(Trace *trace, const Site *site) {
    size_t last = trace->count - 1;
    if (last >= TRACE_CAPACITY / 4 && last < TRACE_CAPACITY && trace->sites[last] == site)
        trace->repeats[last]++;
    else
        add_to_trace(trace, site);
}

static const int32_t *stop(Vm *vm, minml_status status) {
    trace_take_stack(&vm->trace, &vm->stack);
    vm->activation->outcome = (Outcome){.status = status};
    return NULL;
}

static const int32_t *pause_run(Vm *vm, minml_status status) {
    Value continuation = control_capture(vm, vm->stack.site,
                                         status == MINML_WAITING ? TAG_WAITING_PAUSE : TAG_PAUSE);
    if (continuation == VALUE_FAILED) return stop(vm, MINML_OUT_OF_MEMORY);
    trace_take_stack(&vm->trace, &vm->stack);
    return end_activation(vm, status, continuation, vm->activation->run);
}

static const int32_t *start_routine(Vm *vm, Routine routine, Value below, Value function,
                                    Value kept) {
    Value *frame = stack_restart(&vm->stack, below);
    frame[SLOT_CLOSURE] = function;
    frame[SLOT_ARGUMENTS] = VALUE_UNIT;
    frame[SLOT_KEPT] = kept;
    vm->stack.site = routine_site(vm, routine);
    return resume_address(vm->stack.site);
}

const int32_t *control_end_run(Vm *vm, Value value) {
    minml_status status = vm->root == vm->activation->run ? MINML_OK : MINML_ESCAPED;
    return end_activation(vm, status, value, vm->root);
}

/* Only a run's frames ever return to their root: any other starts with ROUTINE_ISOLATE. */
static const int32_t *return_to_root(Vm *vm, Value value) {
    Value finish = vm->root == vm->activation->run ? value_fields(vm->root)[RUN_FINISH] : 0;
    if (finish) return start_routine(vm, ROUTINE_FINISH, 0, finish, value);
    return control_end_run(vm, value);
}

const int32_t *control_deliver(Vm *vm, Value frame, Value value) {
    if (!frame) return return_to_root(vm, value);
    vm->ticks -= heap_frame_toll(frame);
    return resume_address(stack_restore(&vm->stack, frame, value));
}

const int32_t *control_deliver_checked(Vm *vm, Value frame, Value value) {
    start_routine(vm, ROUTINE_DELIVER, frame, VALUE_UNIT, value);
    return control_checkpoint(vm);
}

/* Whether `root` is `target`, or a generator that `target` is waiting for. Throws between
 * generators can make the chain a cycle, which a second, slower walker detects. */
static bool stands_on(Value root, Value target) {
    Value slower = root;
    for (size_t step = 1; value_is_object(root); step++) {
        if (root == target) return true;
        root = value_fields(root)[ROOT_WAITING];
        if (step % 2 == 0) slower = value_fields(slower)[ROOT_WAITING];
        if (root == slower) break;
    }
    return false;
}

static bool waits_for_host(const Vm *vm, Value root) {
    if (!vm->activation->outer || root == vm->activation->run || stands_on(vm->root, root))
        return false;
    for (const Activation *inner = vm->activation; inner->outer; inner = inner->outer)
        if (stands_on(inner->outer_root, root)) return true;
    return false;
}

const int32_t *control_throw(Vm *vm, Value continuation, Value value) {
    const Value *fields = value_fields(continuation);
    if (waits_for_host(vm, fields[CONTINUATION_ROOT])) {
        vm->escape_target = continuation;
        vm->escape_value = value;
        return end_activation(vm, MINML_ESCAPED, VALUE_UNIT, vm->activation->run);
    }
    vm->root = fields[CONTINUATION_ROOT];
    if (vm->ticks <= 0) return control_deliver_checked(vm, fields[CONTINUATION_FRAME], value);
    return control_deliver(vm, fields[CONTINUATION_FRAME], value);
}

const int32_t *control_switch(Vm *vm, Value continuation, Value value) {
    vm->atomic = false;
    fuel_start_slice(vm);
    return control_throw(vm, continuation, value);
}

/* A continuation lets a script raise through the same frames again and again, so each has a price.
 * It is the same in the cache as in the heap, since a pause moves them from one to the other. */
static inline void pass_frame(Vm *vm, const Site *site) {
    add_unwound(&vm->trace, site);
    vm_charge(vm, 1);
}

const int32_t *control_unwind(Vm *vm) {
    Stack *stack = &vm->stack;
    vm->trace.identity = value_fields(vm->exception)[EXCEPTION_IDENTITY];
    for (Cursor cursor = stack_top(stack); cursor.frame;
         cursor = cursor_caller(&vm->stack, cursor)) {
        if (cursor.site->handler) {
            vm->trace.caught_at = cursor.site;
            stack->frame = cursor.frame;
            if (stack->barrier && cursor.frame < stack->barrier)
                stack_lower_barrier(stack, cursor.frame);
            return code_offset(cursor.site, cursor.site->handler);
        }
        pass_frame(vm, cursor.site);
    }
    for (Value frame = stack->below; frame; frame = heap_frame_below(frame)) {
        const Site *site = heap_frame_site(frame);
        if (site->handler) {
            vm->trace.caught_at = site;
            stack_restore(stack, frame, VALUE_UNIT);
            return code_offset(site, site->handler);
        }
        pass_frame(vm, site);
    }
    return end_activation(vm, MINML_EXCEPTION, vm->exception, vm->activation->run);
}

/* False if another exception, or a pause, has replaced the trace since this one was caught. */
static bool is_still_traced(const Vm *vm) {
    return vm->trace.identity == value_fields(vm->exception)[EXCEPTION_IDENTITY];
}

/* A handler had no rule for the exception. The trace names the call that it came out of, rather
 * than the handler. */
const int32_t *control_reraise(Vm *vm) {
    if (!is_still_traced(vm))
        trace_restart(&vm->trace);
    else if (!vm->stack.site->handler)
        add_to_trace(&vm->trace, vm->trace.caught_at);
    const Site *origin = vm->trace.caught_at;
    bool stays_in_frame = vm->stack.site->handler != 0;
    const int32_t *address = control_unwind(vm);
    if (stays_in_frame) vm->trace.caught_at = origin;
    return address;
}

/* The exception was caught, here or on a generator's stack, and is raised again. Its trace goes on.
 */
const int32_t *control_relay(Vm *vm) {
    if (is_still_traced(vm))
        add_to_trace(&vm->trace, vm->trace.caught_at);
    else
        trace_restart(&vm->trace);
    return control_unwind(vm);
}

/* The continuation of a thread that has nothing to do but end; or VALUE_FAILED. */
static Value new_waiting_pause(Vm *vm) {
    Value root = heap_new(&vm->heap, OBJECT_ARRAY, 0, ROOT_FIELDS);
    if (root == VALUE_FAILED) return root;
    Value start = control_isolate(vm, root, value_fields(control_scheduler(vm))[SCHEDULER_RETIRE]);
    if (start == VALUE_FAILED) return start;
    Value fields[CONTINUATION_SHOWN_FRAME + 1] = {0};
    memcpy(fields, value_fields(start), CONTINUATION_FIELDS * sizeof(Value));
    Value oldest = waits_oldest(vm, control_scheduler(vm));
    if (oldest) fields[CONTINUATION_SHOWN_FRAME] = value_fields(oldest)[WAIT_CALLER];
    return heap_new_record(&vm->heap, TAG_WAITING_PAUSE, fields, COUNT_OF(fields));
}

/* No thread is ready, and some wait for the host. A paused run must have a current thread that is
 * in no ring, since the host may resume any earlier pause of it. */
static const int32_t *pause_all_threads(Vm *vm) {
    if (!waits_start_stand_in(vm)) {
        waits_recall_current(vm);
        return stop(vm, MINML_OUT_OF_MEMORY);
    }
    Value pause = new_waiting_pause(vm);
    if (pause == VALUE_FAILED) return stop(vm, MINML_OUT_OF_MEMORY);
    trace_take_continuation(&vm->trace, pause);
    return end_activation(vm, MINML_WAITING, pause, vm->activation->run);
}

const int32_t *control_fail(Vm *vm) {
    if (vm->failure == MINML_WAITING) return pause_all_threads(vm);
    if (vm->failure != MINML_EXCEPTION) return stop(vm, vm->failure);
    vm->trace.count = 0;
    return control_unwind(vm);
}

static const int32_t *preempt(Vm *vm) {
    if (!stack_flush(vm)) return stop(vm, MINML_OUT_OF_MEMORY);
    vm->atomic = true;
    Value function = value_fields(vm->activation->run)[RUN_PREEMPT];
    return start_routine(vm, ROUTINE_PREEMPT, vm->stack.below, function, VALUE_UNIT);
}

static const int32_t *make_stack_room(Vm *vm) {
    Stack *stack = &vm->stack;
    if (stack->frame < stack->limit || stack_grow(vm)) return resume_address(stack->site);
    if (!stack_flush(vm)) return stop(vm, MINML_OUT_OF_MEMORY);
    return control_deliver(vm, stack->below, VALUE_UNIT);
}

static bool may_pause(const Vm *vm) { return !vm->atomic && vm->activation->metered; }

/* A pause comes before a pre-emption, which then happens on resuming. */
const int32_t *control_checkpoint(Vm *vm) {
    if (vm->ticks > 0) return make_stack_room(vm);
    const Activation *activation = vm->activation;
    fuel_settle(vm);
    if (may_pause(vm)) {
        if (vm_is_interrupted(vm)) {
            flag_lower(&vm->interrupted);
            return pause_run(vm, MINML_INTERRUPTED);
        }
        if (vm->fuel == 0) return pause_run(vm, MINML_OUT_OF_FUEL);
    }
    if (vm->slice <= 0 && !vm->atomic) {
        vm->slice = vm->time_slice;
        fuel_grant(vm);
        if (!activation->outer && value_fields(activation->run)[RUN_PREEMPT]) return preempt(vm);
    }
    fuel_grant(vm);
    return make_stack_room(vm);
}

/* Only a return that costs fuel may stop for fuel or for the slice. Whether a free one comes this
 * way depends on earlier pauses, which must not change where threads are pre-empted. */
const int32_t *control_underflow(Vm *vm, Value value) {
    Value frame = vm->stack.below;
    if (!frame) return return_to_root(vm, value);
    fuel_settle(vm);
    bool is_spent = heap_frame_was_resumed(frame) && (vm->fuel == 0 || vm->slice <= 0);
    if (may_pause(vm) && (is_spent || vm_is_interrupted(vm))) {
        vm_check_soon(vm);
        return control_deliver_checked(vm, frame, value);
    }
    fuel_grant(vm);
    return control_deliver(vm, frame, value);
}

static const int32_t *go_on_escaping(Vm *vm) {
    Value continuation = vm->escape_target;
    Value value = vm->escape_value;
    if (!stands_on(vm->root, value_fields(continuation)[CONTINUATION_ROOT]))
        return end_activation(vm, MINML_ESCAPED, VALUE_UNIT, vm->activation->run);
    vm->escape_target = vm->escape_value = 0;
    return control_throw(vm, continuation, value);
}

/* The continuation leaves out the native's own frame, which would keep its arguments alive. */
static const int32_t *suspend(Vm *vm) {
    if (!stack_flush(vm)) return stop(vm, MINML_OUT_OF_MEMORY);
    start_routine(vm, ROUTINE_DELIVER, heap_frame_below(vm->stack.below), VALUE_UNIT, VALUE_UNIT);
    Value continuation = control_capture(vm, NULL, TAG_PAUSE);
    if (continuation == VALUE_FAILED) return stop(vm, MINML_OUT_OF_MEMORY);
    trace_take_stack(&vm->trace, &vm->stack);
    return end_activation(vm, MINML_SUSPENDED, continuation, vm->activation->run);
}

/* Hands the thread to the scheduler, which returns to the frame of ROUTINE_AWAIT. */
static const int32_t *park_thread(Vm *vm) {
    if (!stack_flush(vm)) return stop(vm, MINML_OUT_OF_MEMORY);
    Value wait = value_fields(vm->stack.below)[FRAME_SLOTS];
    Pin pin;
    heap_pin(&vm->heap, &pin, &wait, 1);
    bool is_listed = wait_enlist(vm, &wait);
    heap_unpin(&vm->heap, &pin);
    if (!is_listed) return stop(vm, MINML_OUT_OF_MEMORY);
    vm->atomic = true;
    Value park = value_fields(control_scheduler(vm))[SCHEDULER_PARK];
    const int32_t *address = start_routine(vm, ROUTINE_PREEMPT, vm->stack.below, park, VALUE_UNIT);
    vm->stack.frame[SLOT_ARGUMENTS] = value_fields(wait)[WAIT_THREADS];
    return address;
}

const int32_t *control_await(Vm *vm) {
    Value wait = vm->stack.frame[SLOT_KEPT];
    vm->hooks->finish_releases(vm);
    wait_check_held(vm, wait);
    Value answer = value_fields(wait)[WAIT_ANSWER];
    switch (wait_state(wait)) {
    case WAIT_RETURNS: return control_deliver(vm, vm->stack.below, answer);
    case WAIT_RAISES: vm_raise(vm, answer); return control_fail(vm);
    case WAIT_ABANDONED:
        vm_raise_fail(vm, "the host gave up this call without an answer");
        return control_fail(vm);
    case WAIT_OPEN: break;
    }
    if (vm->activation->outer) return stop(vm, MINML_MISUSE);
    return control_scheduler(vm) ? park_thread(vm) : pause_run(vm, MINML_WAITING);
}

/* The frame of ROUTINE_AWAIT takes the place of the native's, and is always the only one cached. */
static const int32_t *start_waiting(Vm *vm, Value wait) {
    Pin pin;
    heap_pin(&vm->heap, &pin, &wait, 1);
    bool is_flushed = stack_flush(vm);
    heap_unpin(&vm->heap, &pin);
    if (!is_flushed) return stop(vm, MINML_OUT_OF_MEMORY);
    Value caller = heap_frame_below(vm->stack.below);
    if (wait_state(wait) == WAIT_OPEN)
        heap_store(&vm->heap, value_fields(wait) + WAIT_CALLER, caller);
    return start_routine(vm, ROUTINE_AWAIT, caller, VALUE_UNIT, wait);
}

const int32_t *control_leave_native(Vm *vm, minml_status status, Value result) {
    if (vm_is_escaping(vm)) return go_on_escaping(vm);
    if (status == MINML_SUSPENDED) return suspend(vm);
    if (status == MINML_WAITING) return start_waiting(vm, result);
    if (status == MINML_OK) return control_deliver(vm, heap_frame_below(vm->stack.below), result);
    if (status != MINML_EXCEPTION) return stop(vm, status);
    /* An exception that a nested call ended with keeps the trace that it has so far. */
    if (result != vm->exception) trace_restart(&vm->trace);
    vm->exception = result;
    return control_unwind(vm);
}

bool control_pack_arguments(Vm *vm, Value *frame, size_t count) {
    /* The routine's site has only the closure live. */
    vm->stack.frame = frame;
    vm->stack.site = routine_site(vm, ROUTINE_ISOLATE);
    frame[SLOT_ARGUMENTS] = heap_new_record(&vm->heap, 0, frame + SLOT_ARGUMENTS, count);
    return frame[SLOT_ARGUMENTS] != VALUE_FAILED;
}

Value control_isolate(Vm *vm, Value root, Value function) {
    Value held[] = {root, function};
    Pin pin;
    heap_pin(&vm->heap, &pin, held, COUNT_OF(held));
    Value frame = heap_new(&vm->heap, OBJECT_FRAME, 0, FRAME_SLOTS + 1);
    heap_unpin(&vm->heap, &pin);
    if (frame == VALUE_FAILED) return frame;
    value_fields(frame)[FRAME_SITE] = (uintptr_t)routine_site(vm, ROUTINE_ISOLATE);
    value_fields(frame)[FRAME_SLOTS] = held[1];
    Value fields[CONTINUATION_FIELDS] = {frame, held[0], vm->activation->run};
    return heap_new_record(&vm->heap, 0, fields, CONTINUATION_FIELDS);
}
