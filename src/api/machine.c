/* A machine's life: opening and closing it, and its roots. */
#include "machine/host_frames.h"
#include "machine/library.h"
#include "machine/loans.h"
#include "machine/show.h"
#include "machine/streams.h"
#include "types/namespace.h"

#ifdef _WIN32
enum { DEFAULT_C_STACK = 768 << 10 }; /* since a thread there may have only 1 MiB in all */
#else
enum { DEFAULT_C_STACK = 1 << 20 };
#endif

const char *minml_version(void) { return MINML_VERSION; }
int minml_version_number(void) { return MINML_VERSION_NUMBER; }

/* ---- Opening and closing ---- */

static void trace_roots(Vm *vm, Tracer *tracer) {
    minml_machine *m = machine_of_vm(vm);
    handles_trace(&m->handles, tracer);
    error_trace(&m->error, tracer);
    host_frames_trace(m, tracer);
    trace_value(tracer, &m->invocations.result);
    if (!tracer->cell) return;
    TRACE_CELL(tracer, m->environment);
    TRACE_CELL(tracer, m->names);
    TRACE_CELL(tracer, m->host_types);
    for (size_t i = 0; i < RECENT_NAMES; i++) {
        TRACE_CELL(tracer, m->recent_names.types[i]);
        TRACE_CELL(tracer, m->recent_names.layouts[i]);
    }
    TRACE_CELL(tracer, m->recent_names.all_layouts);
    TRACE_TYPE(tracer, m->invocations.type);
    TRACE_CELL(tracer, m->invocations.invoked);
    TRACE_TYPE(tracer, m->awaited);
    TRACE_TYPE(tracer, m->recent_tuple);
    TRACE_TYPE(tracer, m->recent_continuation);
}

/* A bound function is lent the bytes of the arrays among its arguments. */
static void pin_lent_objects(Vm *vm, bool pinned) {
    minml_machine *m = machine_of_vm(vm);
    handles_pin_lent(&m->handles, pinned);
    for (const HostFrame *frame = m->frame; frame; frame = frame->outer)
        for (size_t i = 0; i < frame->held_count; i++)
            if (value_is_object(frame->held[i])) object_pin(value_object(frame->held[i]), pinned);
}

static void finish_releases(Vm *vm) { handles_settle(machine_of_vm(vm)); }

static const Hooks hooks = {.trace_roots = trace_roots,
                            .pin_lent_objects = pin_lent_objects,
                            .show = show_hook,
                            .write = write_hook,
                            .finish_releases = finish_releases};

static void make_environment(void *data) {
    minml_machine *m = data;
    m->environment = environment_new(&m->context, &library_loader);
    m->names = namespace_new(&m->context, NULL);
}

minml_machine *minml_open(void) { return minml_open_with(NULL, NULL); }

minml_machine *minml_open_with(minml_allocator allocator, void *data) {
    minml_machine *m = machine_allocate(allocator, data);
    if (!m) return NULL;
    m->c_stack = DEFAULT_C_STACK;
    m->optimise = true;
    machine_restore_reserve(m);
    if (vm_init(&m->vm, &m->context, &hooks) && handles_init(m) &&
        context_guard(&m->context, make_environment, m) == MINML_OK)
        return m;
    minml_close(m);
    return NULL;
}

void minml_close(minml_machine *m) {
    if (!m) return;
    if (machine_is_in_callback(m, C_STACK_POSITION())) {
        machine_fail(m, MINML_MISUSE, "a machine cannot be closed from one of its own callbacks");
        return;
    }
    /* Nothing says whether that block is free, and to free it twice is worse than to leak. */
    if (m->crossings.unfinished_frees > 0) return;
    streams_close(m);
    /* Finalizers may release handles and fail to, so those and the error go last. */
    vm_destroy(&m->vm);
    context_destroy(&m->context);
    host_data_replace(m, &m->writer_data, (HostData){0});
    host_data_replace(m, &m->loader_data, (HostData){0});
    library_forget(m);
    host_frames_destroy(m);
    loans_free(&m->context, &m->invocations.loans);
    vouchers_destroy(m);
    handles_destroy(m);
    diagnostics_clear(&m->diagnostics);
    buffer_free(&m->loading.text);
    buffer_free(&m->loading.identity);
    buffer_free(&m->report);
    buffer_free(&m->error.text);
    Context context;
    context_init(&context, m->allocator, m->allocator_data);
    context.memory_used = m->context.memory_used;
    memory_free(&context, m, sizeof *m);
}

void minml_set_data(minml_machine *m, void *data) { m->data = data; }
void *minml_get_data(minml_machine *m) { return m->data; }

void minml_interrupt(minml_machine *m) { flag_raise(&m->vm.interrupted); }
bool minml_clear_interrupt(minml_machine *m) { return flag_lower(&m->vm.interrupted); }
