/* Entering the machine from C, and leaving it. */
#include "heap/collector.h"
#include "vm/control.h"
#include "vm/fuel.h"
#include "vm/rounding.h"

static Outcome refusal(minml_status status) { return (Outcome){.status = status}; }

static Activation **next_activation(Vm *vm) {
    return vm->activation ? &vm->activation->inner : &vm->first_activation;
}

bool activation_prepare(Vm *vm) {
    Activation **next = next_activation(vm);
    if (*next) return true;
    *next = memory_allocate(vm->context, sizeof **next);
    if (*next) **next = (Activation){.outer = vm->activation};
    return *next != NULL;
}

/* Moves the outer activation's frames out of the cache. This may collect. */
static minml_status make_way(Vm *vm) {
    if (vm_is_escaping(vm)) return MINML_ESCAPED;
    if (vm->activation && context_stack_exhausted(vm->context)) return MINML_TOO_DEEP;
    bool is_ready = stack_flush(vm) && stack_prepare(vm) && activation_prepare(vm);
    return is_ready ? MINML_OK : MINML_OUT_OF_MEMORY;
}

static inline Activation *enter_activation(Vm *vm, Value run, Value root, bool metered) {
    Activation *activation = *next_activation(vm);
    fuel_settle(vm);
    activation->run = run;
    activation->metered = metered;
    activation->outer_root = vm->root;
    activation->outer_below = vm->stack.below;
    activation->outer_slice = vm->slice;
    activation->outer_atomic = vm->atomic;
    vm->activation = activation;
    vm->root = root;
    vm->atomic = false;
    vm->slice = value_int(value_fields(run)[RUN_SLICE]);
    fuel_grant(vm);
    return activation;
}

static inline Outcome run_and_leave(Vm *vm, Activation *activation, const int32_t *address) {
    rounding_enter(vm);
    if (address) interpret(vm, address);
    rounding_leave(vm);
    fuel_settle(vm);
    value_fields(activation->run)[RUN_SLICE] = value_of_int(vm->slice);
    vm->activation = activation->outer;
    vm->root = activation->outer_root;
    vm->stack.below = activation->outer_below;
    vm->stack.frame = vm->stack.barrier = NULL;
    vm->slice = activation->outer_slice;
    vm->atomic = activation->outer_atomic;
    if (vm->activation) {
        fuel_grant(vm);
    } else {
        vm->exception = VALUE_UNIT;
        stack_shrink(vm);
    }
    /* Member by member: a wider load would wait for the stores that have just written them. */
    const Outcome *outcome = &activation->outcome;
    return (Outcome){outcome->status, outcome->value, outcome->context};
}

static const int32_t *start_call(Vm *vm, Value function, const Value *arguments, size_t count) {
    Value *frame = stack_restart(&vm->stack, 0);
    frame[SLOT_CLOSURE] = function;
    for (size_t i = 0; i < count; i++) frame[SLOT_ARGUMENTS + i] = arguments[i];
    const int32_t *entry = closure_entry(function);
    if (count > 1 && entry[ENTRY_ARITY] == (int32_t)count)
        entry = code_offset(entry, entry[ENTRY_SPREAD_OFFSET]);
    else if (count > 1 && !control_pack_arguments(vm, frame, count))
        return control_fail(vm);
    vm->stack.site = entry_site(entry);
    return --vm->ticks > 0 ? entry : control_checkpoint(vm);
}

/* Makes way, and room for a run, keeping the values of the call up to date. */
static NOINLINE minml_status prepare_call(Vm *vm, Value *function, Value *arguments, size_t count,
                                          Value *context) {
    Pin pins[3];
    heap_pin(&vm->heap, &pins[0], function, 1);
    heap_pin(&vm->heap, &pins[1], context, 1);
    heap_pin(&vm->heap, &pins[2], arguments, count);
    minml_status status = make_way(vm);
    if (status == MINML_OK && !heap_has_room(&vm->heap, 1 + RUN_FIELDS) &&
        !heap_make_room(&vm->heap, 1 + RUN_FIELDS))
        status = MINML_OUT_OF_MEMORY;
    heap_unpin(&vm->heap, &pins[0]);
    if (status != MINML_OK) trace_restart(&vm->trace);
    return status;
}

static inline Value new_run(Vm *vm, Value context) {
    Object *run = (Object *)vm->heap.next;
    vm->heap.next += 1 + RUN_FIELDS;
    *run = (Object){.kind = OBJECT_ARRAY, .length = RUN_FIELDS};
    memset(run->fields, 0, RUN_FIELDS * sizeof(Value));
    run->fields[RUN_CONTEXT] = context;
    run->fields[RUN_SLICE] = value_of_int(vm->time_slice);
    return value_of_object(run);
}

/* Hosts make many short calls, and an idle machine with room in its nursery needs no preparing. */
static Outcome call_in_activation(Vm *vm, Value function, Value *arguments, size_t count,
                                  Value context, bool metered) {
    if (vm->activation || !heap_has_room(&vm->heap, 1 + RUN_FIELDS) || !stack_prepare(vm)) {
        minml_status status = prepare_call(vm, &function, arguments, count, &context);
        if (status != MINML_OK) return refusal(status);
    }
    Value run = new_run(vm, context);
    Activation *activation = enter_activation(vm, run, run, metered);
    return run_and_leave(vm, activation, start_call(vm, function, arguments, count));
}

Outcome vm_call(Vm *vm, Value function, Value argument, Value context) {
    return call_in_activation(vm, function, &argument, 1, context, true);
}

Outcome vm_call_spread(Vm *vm, Value function, Value *arguments, size_t count, Value context) {
    return call_in_activation(vm, function, arguments, count, context, true);
}

Outcome vm_call_unmetered(Vm *vm, Value function, Value argument) {
    int64_t fuel = vm_fuel(vm), fuel_used = vm_fuel_used(vm);
    Value escape[] = {vm->escape_target, vm->escape_value};
    Pin pin;
    heap_pin(&vm->heap, &pin, escape, COUNT_OF(escape));
    vm->escape_target = vm->escape_value = 0;
    vm_set_fuel(vm, -1);
    Outcome outcome = call_in_activation(vm, function, &argument, 1, VALUE_UNIT, false);
    vm_set_fuel(vm, fuel);
    vm->fuel_used = fuel_used;
    heap_unpin(&vm->heap, &pin);
    vm->escape_target = escape[0];
    vm->escape_value = escape[1];
    return outcome;
}

/* A pause belongs to the run that was paused, even if that had thrown into another's frames. */
static Value run_of(Value continuation) {
    const Value *fields = value_fields(continuation);
    bool paused = value_object(continuation)->tag != 0;
    return fields[!paused && root_is_run(fields[CONTINUATION_ROOT]) ? CONTINUATION_ROOT
                                                                    : CONTINUATION_RUN];
}

static const int32_t *start_raising(Vm *vm, Value frame, Value exception) {
    vm->stack.below = frame;
    vm_raise(vm, exception);
    return control_fail(vm);
}

static Outcome resume_activation(Vm *vm, Value continuation, Value value, bool raises) {
    Value held[] = {continuation, value};
    Pin pin;
    heap_pin(&vm->heap, &pin, held, COUNT_OF(held));
    minml_status status = make_way(vm);
    heap_unpin(&vm->heap, &pin);
    if (status != MINML_OK) {
        trace_restart(&vm->trace);
        return refusal(status);
    }
    Value frame = value_fields(held[0])[CONTINUATION_FRAME];
    Activation *activation =
        enter_activation(vm, run_of(held[0]), value_fields(held[0])[CONTINUATION_ROOT], true);
    const int32_t *address = raises          ? start_raising(vm, frame, held[1])
                             : vm->ticks > 0 ? control_deliver(vm, frame, held[1])
                                             : control_deliver_checked(vm, frame, held[1]);
    return run_and_leave(vm, activation, address);
}

Outcome vm_resume(Vm *vm, Value continuation, Value argument) {
    return resume_activation(vm, continuation, argument, false);
}

Outcome vm_resume_raising(Vm *vm, Value continuation, Value exception) {
    return resume_activation(vm, continuation, exception, true);
}

int64_t vm_fuel(Vm *vm) {
    fuel_settle(vm);
    return vm->fuel;
}

void vm_set_fuel(Vm *vm, int64_t fuel) {
    fuel_settle(vm);
    vm->fuel = fuel;
    fuel_grant(vm);
}

int64_t vm_fuel_used(Vm *vm) {
    fuel_settle(vm);
    return vm->fuel_used;
}

void vm_check_soon(Vm *vm) {
    fuel_settle(vm);
    vm->granted = vm->ticks = 0;
}

void vm_abandon_inner(Vm *vm, Activation *activation) {
    vm->activation = activation;
    vm->stack.frame = NULL;
    vm->stack.below = vm->escape_target = 0;
}

Value vm_outermost_run(const Vm *vm) {
    const Activation *activation = vm->activation;
    while (activation->outer) activation = activation->outer;
    return activation->run;
}

Value vm_outermost_root(const Vm *vm) {
    Value root = vm->root;
    for (const Activation *inner = vm->activation; inner->outer; inner = inner->outer)
        root = inner->outer_root;
    return root;
}
