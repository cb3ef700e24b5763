/* Opening and closing a machine, its options, its roots, and tasks. */
#include "api/host.h"
#include "api/library.h"
#include "api/show.h"
#include "api/streams.h"

enum {
    DEFAULT_C_STACK = 1 << 20,
    SMALLEST_C_STACK = 2 * STACK_RESERVE,
    RESERVE_SHARE = 8,       /* of the memory limit */
    RESERVE_PART = 21 << 10, /* enough for the heap to grow by */
    LAST_RESERVE = 30 << 10, /* enough to compile a line */
    SMALLEST_RESERVE = LAST_RESERVE + 2 * RESERVE_PART,
    LARGEST_RESERVE = 256 << 10,
    TASK_WORK = 8000000 /* a program gets more, in proportion to its text */
};

const char *minml_version(void) { return MINML_VERSION; }
int minml_version_number(void) { return MINML_VERSION_NUMBER; }

/* ---- Memory ---- */

static size_t full_reserve(const Context *context) {
    size_t share = context->memory_limit / RESERVE_SHARE;
    if (share < SMALLEST_RESERVE) return SMALLEST_RESERVE;
    return share < LARGEST_RESERVE ? share : LARGEST_RESERVE;
}

void machine_recover_memory(minml_machine *m) {
    Context *context = &m->context;
    heap_collect(&m->vm);
    machine_restore_reserve(m);
    size_t left = memory_left(context);
    if (left < LAST_RESERVE + RESERVE_PART || left >= context->memory_reserve + RESERVE_PART)
        return;
    context->memory_reserve = left - RESERVE_PART;
    heap_collect_minor(&m->vm); /* so that the heap takes the part before a compiler can */
}

void machine_restore_reserve(minml_machine *m) {
    Context *context = &m->context;
    size_t full = full_reserve(context);
    if (memory_left(context) >= 2 * full) context->memory_reserve = full;
}

/* ---- Tasks ---- */

typedef struct RunningTask {
    TypeStore store; /* first, so that it leads back here */
    Diagnostics diagnostics;
    Task task;
    void *data;
} RunningTask;

Diagnostics *task_diagnostics(TypeStore *store) { return &((RunningTask *)store)->diagnostics; }

static void start_task(void *data) {
    RunningTask *running = data;
    Context *context = running->store.context;
    context_check_stack(context, (Span){0});
    running->task(machine_of_context(context), &running->store, running->data);
}

minml_status task_try(minml_machine *m, Task task, void *data) {
    Context *context = &m->context;
    Arena arena = {.context = context};
    RunningTask running = {{.context = context, .arena = &arena, .environment = m->environment},
                           {.context = context},
                           task,
                           data};
    uintptr_t outer = machine_enter(m);
    int64_t outer_work = context->work_left;
    context->work_left = TASK_WORK;
    context->cell_holds++;
    minml_status status = context_guard(context, start_task, &running);
    context->cell_holds--;
    context->work_left = outer_work;
    machine_leave(m, outer);
    diagnostics_clear(&running.diagnostics);
    arena_free(&arena);
    return status;
}

/* An abort without a reason is task_abandon's, whose error is already recorded. */
static minml_status record_abort(minml_machine *m, minml_status status) {
    if (status != MINML_OK && m->context.abort_reason)
        fail_at(m, status, m->context.abort_span, m->context.abort_reason);
    return status;
}

minml_status task_run_in_place(minml_machine *m, Task task, void *data) {
    return record_abort(m, task_try(m, task, data));
}

minml_status task_run_or_retry(minml_machine *m, Task task, void *data) {
    minml_status status = task_try(m, task, data);
    if (status != MINML_OUT_OF_MEMORY) return record_abort(m, status);
    machine_recover_memory(m);
    return task_run_in_place(m, task, data);
}

minml_status task_run(minml_machine *m, Task task, void *data) {
    if (!machine_admit(m)) return MINML_MISUSE;
    heap_collect_if_due(&m->vm);
    return task_run_or_retry(m, task, data);
}

_Noreturn void task_abandon(minml_machine *m) {
    context_abort(&m->context, m->error.status, (Span){0}, NULL);
}

_Noreturn void task_reject(minml_machine *m, minml_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(error_start(m, status), format, arguments);
    va_end(arguments);
    task_abandon(m);
}

_Noreturn void task_reject_diagnosed(minml_machine *m, minml_status status,
                                     const Diagnostics *diagnostics) {
    if (diagnostics->failed) context_out_of_memory(&m->context);
    fail_diagnosed(m, status, diagnostics);
    task_abandon(m);
}

/* ---- Opening and closing ---- */

static void trace_roots(Vm *vm, Tracer *tracer) {
    minml_machine *m = machine_of_vm(vm);
    handles_trace(&m->handles, tracer);
    error_trace(&m->error, tracer);
    for (HostFrame *frame = m->frame; frame; frame = frame->outer)
        trace_value(tracer, &frame->exception);
    if (!tracer->marks_cells) return;
    m->major_collections++;
    trace_cell(tracer, m->environment);
    trace_cell(tracer, m->fixities);
    trace_cell(tracer, m->host_types);
    trace_type(tracer, m->awaited);
    trace_type(tracer, m->recent_tuple);
    trace_type(tracer, m->recent_continuation);
}

static const Hooks hooks = {.trace_roots = trace_roots, .show = show_hook, .write = write_hook};

static void make_environment(void *data) {
    minml_machine *m = data;
    m->environment = environment_new(&m->context, library_load, m);
}

minml_machine *minml_open(void) { return minml_open_with(NULL, NULL); }

minml_machine *minml_open_with(minml_allocator allocator, void *data) {
    Context context;
    context_init(&context, allocator, data);
    minml_machine *m = memory_allocate(&context, sizeof *m);
    if (!m) return NULL;
    *m = (minml_machine){.context = context, .c_stack = DEFAULT_C_STACK, .optimise = true};
    machine_restore_reserve(m);
    m->error.text.context = m->diagnostics.context = m->report.context = &m->context;
    if (vm_init(&m->vm, &m->context, &hooks) && handles_init(m) &&
        context_guard(&m->context, make_environment, m) == MINML_OK)
        return m;
    minml_close(m);
    return NULL;
}

void minml_close(minml_machine *m) {
    if (!m) return;
    if (m->restricted || m->context.stack_floor != 0) {
        fail(m, MINML_MISUSE, "a machine cannot be closed from one of its own callbacks");
        return;
    }
    /* Finalizers may release handles and fail to, so those and the error go last. */
    vm_destroy(&m->vm);
    context_destroy(&m->context);
    host_data_release(m, m->writer_data);
    host_data_release(m, m->loader_data);
    library_forget(m);
    handles_destroy(m);
    diagnostics_clear(&m->diagnostics);
    buffer_free(&m->report);
    buffer_free(&m->error.text);
    Context context = m->context;
    memory_free(&context, m, sizeof *m);
}

void machine_finalize(minml_machine *m, minml_finalizer finalizer, void *data, void *object) {
    if (!finalizer) return;
    bool was_restricted = m->restricted;
    m->restricted = true;
    finalizer(data, object);
    m->restricted = was_restricted;
}

/* A finalizer may release the last handle on something else, which then goes too. */
void minml_collect(minml_machine *m) {
    if (!machine_admit(m)) return;
    do {
        handles_settle(m);
        heap_collect(&m->vm);
    } while (m->handles.released != 0);
    handles_trim(m);
}

void minml_interrupt(minml_machine *m) { atomic_store(&m->vm.interrupted, true); }
bool minml_clear_interrupt(minml_machine *m) { return atomic_exchange(&m->vm.interrupted, false); }

/* ---- Options ---- */

static const struct {
    const char *name;
    int64_t least, most;
} option_ranges[] = {
    [MINML_FUEL] = {"MINML_FUEL", -1, INT64_MAX},
    [MINML_MEMORY_LIMIT] = {"MINML_MEMORY_LIMIT", 0, INT64_MAX},
    [MINML_MEMORY_USED] = {"MINML_MEMORY_USED", 0, 0},
    [MINML_C_STACK] = {"MINML_C_STACK", SMALLEST_C_STACK, INT64_MAX},
    [MINML_TIME_SLICE] = {"MINML_TIME_SLICE", 1, VALUE_INT_MAX},
    [MINML_DIALECT] = {"MINML_DIALECT", MINML_DIALECT_BY_NAME, MINML_DIALECT_MINML},
    [MINML_ALLOW] = {"MINML_ALLOW", MINML_ALLOW_NOTHING, MINML_ALLOW_ALL},
    [MINML_OPTIMISE] = {"MINML_OPTIMISE", 0, 1},
    [MINML_COLOUR] = {"MINML_COLOUR", 0, 1},
};

static bool option_exists(minml_machine *m, minml_option option) {
    if ((size_t)option < COUNT_OF(option_ranges)) return true;
    fail(m, MINML_MISUSE, "there is no option %d", (int)option);
    return false;
}

minml_status minml_set_option(minml_machine *m, minml_option option, int64_t value) {
    if (!machine_admit(m) || !option_exists(m, option)) return MINML_MISUSE;
    if (option == MINML_MEMORY_USED) return fail(m, MINML_MISUSE, "MINML_MEMORY_USED is read only");
    if (value < option_ranges[option].least || value > option_ranges[option].most)
        return fail(m, MINML_MISUSE, "%s must be from %lld to %lld, not %lld",
                    option_ranges[option].name, (long long)option_ranges[option].least,
                    (long long)option_ranges[option].most, (long long)value);
    switch (option) {
    case MINML_FUEL: vm_set_fuel(&m->vm, value); break;
    case MINML_MEMORY_LIMIT:
        m->context.memory_limit = (size_t)value;
        m->context.memory_reserve = full_reserve(&m->context);
        break;
    case MINML_MEMORY_USED: break;
    case MINML_C_STACK:
        if (m->context.stack_floor != 0)
            return fail(m, MINML_MISUSE, "MINML_C_STACK cannot be changed during a run");
        m->c_stack = (size_t)value;
        break;
    case MINML_TIME_SLICE:
        m->vm.time_slice = value;
        m->time_slice_was_set = true;
        break;
    case MINML_DIALECT: m->dialect = (minml_dialect)value; break;
    case MINML_ALLOW: m->vm.allowed = value; break;
    case MINML_OPTIMISE: m->optimise = value; break;
    case MINML_COLOUR: m->colour = value; break;
    }
    return MINML_OK;
}

int64_t minml_get_option(minml_machine *m, minml_option option) {
    if (!option_exists(m, option)) return -1;
    switch (option) {
    case MINML_FUEL: return vm_fuel(&m->vm);
    case MINML_MEMORY_LIMIT: return (int64_t)m->context.memory_limit;
    case MINML_MEMORY_USED: return (int64_t)m->context.memory_used;
    case MINML_C_STACK: return (int64_t)m->c_stack;
    case MINML_TIME_SLICE: return m->vm.time_slice;
    case MINML_DIALECT: return m->dialect;
    case MINML_ALLOW: return m->vm.allowed;
    case MINML_OPTIMISE: return m->optimise;
    case MINML_COLOUR: break;
    }
    return m->colour;
}

minml_status minml_set_arguments(minml_machine *m, const char *name, const char *const *arguments,
                                 size_t count) {
    if (!machine_admit(m)) return MINML_MISUSE;
    if (count > 0 && !arguments) return fail_null(m, "the array of arguments");
    Value list = VALUE_NIL;
    Pin pin;
    heap_pin(&m->vm, &pin, &list, 1);
    minml_status status = MINML_OK;
    for (size_t i = count + 1; i-- > 0 && status == MINML_OK;) {
        const char *text = i == 0 ? name : arguments[i - 1];
        if (!text) {
            status = fail_null(m, "an argument");
            break;
        }
        Value head = heap_new_string(&m->vm, text, strlen(text));
        Value fields[] = {head, list};
        Value longer = head == VALUE_FAILED ? head : heap_new_record(&m->vm, 0, fields, 2);
        if (longer == VALUE_FAILED)
            status = fail_memory(m);
        else
            list = longer;
    }
    heap_unpin(&m->vm, &pin);
    if (status == MINML_OK) m->vm.command_line = list;
    return status;
}
