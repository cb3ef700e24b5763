/* A machine's life, and what it holds. */
#include "heap/collector.h"
#include "vm/control.h"
#include "vm/routines.h"

enum { DEFAULT_TIME_SLICE = 10000 };

_Static_assert(COUNT_OF(((Vm *)0)->routine_starts) == ROUTINE_COUNT, "one start for each routine");
_Static_assert((int)MAX_NATIVE_ARITY <= (int)MAX_ARGUMENTS, "a frame has room for a native's");

static void trace_heap_roots(Heap *heap, Tracer *tracer) {
    vm_trace_roots(vm_of_heap(heap), tracer);
}

static void trace_code_of(Object *object, Tracer *tracer) {
    if (object->kind == OBJECT_CLOSURE) {
        trace_entry(tracer, &object->fields[0]);
        return;
    }
    const Site *site = heap_frame_site(value_of_object(object));
    trace_site(tracer, &site);
    object->fields[FRAME_SITE] = (uintptr_t)site | (object->fields[FRAME_SITE] & FRAME_WAS_RESUMED);
}

static void pin_for_heap(Heap *heap, bool pinned) {
    vm_of_heap(heap)->hooks->pin_lent_objects(vm_of_heap(heap), pinned);
}

static const HeapOwner heap_owner = {trace_heap_roots, trace_code_of, pin_for_heap};

bool vm_init(Vm *vm, Context *context, const Hooks *hooks) {
    *vm = (Vm){.context = context, .hooks = hooks, .fuel = -1, .time_slice = DEFAULT_TIME_SLICE};
    interpret(vm, NULL);
    return heap_init(&vm->heap, context, &heap_owner, &vm->failure) && routines_init(vm) &&
           stack_prepare(vm) && activation_prepare(vm);
}

bool vm_clone(Vm *vm, Context *context, Vm *original) {
    ASSERT(!original->activation);
    *vm = (Vm){.context = context,
               .hooks = original->hooks,
               .handlers = original->handlers,
               .stack = {.largest_frame = original->stack.largest_frame,
                         .underflow = original->stack.underflow,
                         .barrier_routine = original->stack.barrier_routine},
               .fuel = vm_fuel(original),
               .fuel_used = vm_fuel_used(original),
               .time_slice = original->time_slice,
               .rounding = original->rounding,
               .allowed = original->allowed,
               .command_line = original->command_line,
               .sleeper = original->sleeper,
               .lineage = original->lineage + 1,
               .builtin_exceptions = original->builtin_exceptions,
               .routines = original->routines};
    memcpy(vm->routine_starts, original->routine_starts, sizeof vm->routine_starts);
    memcpy((void *)vm->native_code, (void *)original->native_code, sizeof vm->native_code);
    return heap_init(&vm->heap, context, &heap_owner, &vm->failure) &&
           heap_clone(&vm->heap, &original->heap) && stack_prepare(vm) && activation_prepare(vm);
}

void vm_destroy(Vm *vm) {
    while (vm->first_activation) {
        Activation *activation = vm->first_activation;
        vm->first_activation = activation->inner;
        memory_free(vm->context, activation, sizeof *activation);
    }
    stack_destroy(vm);
    heap_destroy(&vm->heap);
}

static void trace_values(Tracer *tracer, Value *values, size_t count) {
    for (size_t i = 0; i < count; i++) trace_value(tracer, &values[i]);
}

static void trace_machine_cells(Vm *vm, Tracer *tracer) {
    TRACE_WITHIN(tracer, vm->routines, vm->stack.underflow);
    TRACE_WITHIN(tracer, vm->routines, vm->stack.barrier_routine);
    TRACE_CELL(tracer, vm->routines);
    TRACE_CELL(tracer, vm->heap.pinned_cell);
    for (size_t i = 0; i < COUNT_OF(vm->native_code); i++) TRACE_CELL(tracer, vm->native_code[i]);
    for (size_t i = 0; i < vm->trace.count && i < TRACE_CAPACITY; i++)
        trace_site(tracer, &vm->trace.sites[i]);
    trace_site(tracer, &vm->trace.caught_at);
}

void vm_trace_roots(Vm *vm, Tracer *tracer) {
    Value *const roots[] = {&vm->root,           &vm->exception,           &vm->escape_target,
                            &vm->escape_value,   &vm->command_line,        &vm->builtin_exceptions,
                            &vm->trace.identity, &vm->trace.culprit.value, &vm->sleeper};
    for (size_t i = 0; i < COUNT_OF(roots); i++) trace_value(tracer, roots[i]);
    trace_values(tracer, vm->arguments, vm->argument_count);
    for (Pin *pin = vm->heap.pins; pin; pin = pin->previous)
        trace_values(tracer, pin->slots, pin->count);
    for (Activation *activation = vm->activation; activation; activation = activation->outer) {
        trace_value(tracer, &activation->run);
        trace_value(tracer, &activation->outer_root);
        trace_value(tracer, &activation->outer_below);
    }
    stack_trace(&vm->stack, tracer);
    if (tracer->cell) trace_machine_cells(vm, tracer);
    vm->hooks->trace_roots(vm, tracer);
}
