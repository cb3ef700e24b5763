/* The machine's own state, as the library's threads and generators see it. */
#include "base/source.h"
#include "prims/tables.h"
#include "vm/control.h"
#include "vm/trace.h"
#include "vm/waits.h"

/* () -> root */
static Value root_new(Vm *vm, Value *arguments) {
    (void)arguments;
    return heap_new(&vm->heap, OBJECT_ARRAY, 0, ROOT_FIELDS);
}

/* count -> an array of zeros */
static Value node_new(Vm *vm, Value *arguments) {
    return heap_new(&vm->heap, OBJECT_ARRAY, 0, value_int(arguments[0]));
}

/* () -> the run that the host itself started or resumed */
static Value outermost_run(Vm *vm, Value *arguments) {
    (void)arguments;
    return vm_outermost_run(vm);
}

/* () -> the root that was current when that run called a host function, which is still running */
static Value outermost_root(Vm *vm, Value *arguments) {
    (void)arguments;
    return vm_outermost_root(vm);
}

/* root * ('a -> unit) -> 'a cont */
static Value isolate(Vm *vm, Value *arguments) {
    return control_isolate(vm, arguments[0], arguments[1]);
}

static Value beneath_host(Vm *vm, Value *arguments) {
    (void)arguments;
    return value_of_bool(vm->activation->outer != NULL);
}

/* scheduler -> thread */
static Value thread_primitive(Vm *vm, Value *arguments) { return thread_new(vm, arguments[0]); }

/* scheduler -> bool: see lib/internal/threads/ring.sml. A throw from elsewhere can lead into the
 * code of a scheduler that is not running, and that one cannot pause anything. */
static Value wait_for_host(Vm *vm, Value *arguments) {
    Value scheduler = arguments[0];
    if (vm->activation->outer || scheduler != control_scheduler(vm)) return value_of_bool(false);
    Value last_ready = value_fields(scheduler)[RING_PREVIOUS];
    Value oldest = waits_oldest(vm, scheduler);
    if (value_fields(scheduler)[RING_PREVIOUS] != last_ready) return value_of_bool(true);
    return oldest ? vm_stop(vm, MINML_WAITING) : value_of_bool(false);
}

/* () -> the function that takes sleeps for the host, or () */
static Value host_sleeper(Vm *vm, Value *arguments) {
    (void)arguments;
    return vm->sleeper;
}

enum { SHOWN_BYTES_PER_TICK = 4 };

/* type * 'a -> string; the compiler supplies the type */
static Value show_as_string(Vm *vm, Value *arguments, bool is_poly) {
    Buffer text = {.context = vm->context};
    int64_t ticks = vm->ticks;
    vm->hooks->show(vm, &text, value_cell(arguments[0]), arguments[1], is_poly);
    if (text.failed && heap_reclaim(&vm->heap)) {
        vm->ticks = ticks; /* when memory was short must not show in the fuel */
        buffer_clear(&text);
        vm->hooks->show(vm, &text, value_cell(arguments[0]), arguments[1], is_poly);
    }
    vm_charge(vm, text.length / SHOWN_BYTES_PER_TICK);
    Value string = text.failed ? vm_stop(vm, MINML_OUT_OF_MEMORY)
                               : heap_new_string(&vm->heap, buffer_text(&text), text.length);
    buffer_free(&text);
    return string;
}

static Value show_primitive(Vm *vm, Value *arguments) {
    return show_as_string(vm, arguments, false);
}

static Value make_string(Vm *vm, Value *arguments) { return show_as_string(vm, arguments, true); }

enum { SOURCE_BYTES_PER_TICK = 64 };

/* exn -> string: a line for each call between the raise and the handler, innermost first. Only the
 * exception that was caught last has any. */
static Value exception_history(Vm *vm, Value *arguments) {
    Trace trace = vm->trace;
    Call calls[TRACE_CAPACITY];
    size_t repeats[TRACE_CAPACITY], count = 0;
    if (trace.identity == value_fields(arguments[0])[EXCEPTION_IDENTITY]) {
        add_to_trace(&trace, trace.caught_at);
        count = trace_list_calls(&trace, calls, repeats, TRACE_CAPACITY);
    }
    Buffer text = {.context = vm->context};
    for (size_t i = 0; i < count; i++) {
        Place place = source_place(calls[i].source, calls[i].start);
        buffer_format(&text, "%s:%u:%u\n", calls[i].source->name, place.line, place.column);
        vm_charge(vm, calls[i].source->length / SOURCE_BYTES_PER_TICK);
    }
    Value string = text.failed ? vm_stop(vm, MINML_OUT_OF_MEMORY)
                               : heap_new_string(&vm->heap, buffer_text(&text), text.length);
    buffer_free(&text);
    return string;
}

/* index * length -> nothing, as it raises Subscript */
static Value raise_index(Vm *vm, Value *arguments) {
    return vm_raise_index(vm, arguments[0], (size_t)value_int(arguments[1]));
}

/* exn * key -> nothing, as it raises the exception */
static Value raise_missing(Vm *vm, Value *arguments) {
    vm_raise(vm, arguments[0]);
    vm->trace.culprit = (Culprit){CULPRIT_KEY, arguments[1], 0};
    return VALUE_FAILED;
}

const Primitive machine_primitives[] = {
    {"root_new", 1, root_new, NULL},
    {"node_new", 1, node_new, NULL},
    {"outermost_run", 1, outermost_run, NULL},
    {"outermost_root", 1, outermost_root, NULL},
    {"isolate", 2, isolate, NULL},
    {"beneath_host", 1, beneath_host, NULL},
    {"thread_new", 1, thread_primitive, NULL},
    {"wait_for_host", 1, wait_for_host, NULL},
    {"host_sleeper", 1, host_sleeper, NULL},
    {"show", 2, show_primitive, NULL},
    {"make_string", 2, make_string, NULL},
    {"exception_history", 1, exception_history, NULL},
    {"raise_index", 2, raise_index, NULL},
    {"raise_missing", 2, raise_missing, NULL},
    {0},
};
