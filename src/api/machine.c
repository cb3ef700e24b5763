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
    m->major_collections++;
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

static void finish_releases(Vm *vm) { handles_settle(machine_of_vm(vm)); }

static const Hooks hooks = {.trace_roots = trace_roots,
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
    Context context;
    context_init(&context, allocator, data);
    minml_machine *m = memory_allocate(&context, sizeof *m);
    if (!m) return NULL;
    memset(m, 0, sizeof *m); /* a literal might be built on the stack first, in too large a frame */
    m->context = context;
    m->c_stack = DEFAULT_C_STACK;
    m->optimise = true;
    m->allocator = allocator;
    m->allocator_data = data;
    if (allocator) {
        m->context.allocator = call_host_allocator;
        m->context.allocator_data = m;
    }
    machine_restore_reserve(m);
    m->loading.text.context = m->loading.identity.context = &m->context;
    m->error.text.context = m->diagnostics.context = m->report.context = &m->context;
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
    tickets_destroy(m);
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

/* A finalizer may release the last handle on something else, which then goes too. */
void minml_collect(minml_machine *m) {
    if (!machine_admit(m)) return;
    do {
        handles_settle(m);
        heap_collect(&m->vm.heap);
    } while (m->handles.released != 0);
    handles_trim(m);
}

void minml_interrupt(minml_machine *m) { flag_raise(&m->vm.interrupted); }
bool minml_clear_interrupt(minml_machine *m) { return flag_lower(&m->vm.interrupted); }
