#include "machine/tasks.h"
#include "machine/crossings.h"

enum { TASK_WORK = 8000000 }; /* a program gets more, in proportion to its text */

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
    RunningTask running = {
        {.context = context, .arena = &arena, .environment = m->environment, .names = m->names},
        {.context = context},
        task,
        data};
    MachineEntry entry = machine_enter(m);
    int64_t outer_work = context->work_left;
    const Flag *outer_interrupt = context->interrupt;
    context->work_left = TASK_WORK;
    if (context->cell_holds++ == 0) context->stage = NULL;
    minml_status status = context_guard(context, start_task, &running);
    context->cell_holds--;
    context->work_left = outer_work;
    context->interrupt = outer_interrupt;
    machine_leave(m, entry);
    diagnostics_clear(&running.diagnostics);
    arena_free(&arena);
    return status;
}

/* An abort without a reason is task_abandon's, whose error is already recorded. */
static minml_status record_abort(minml_machine *m, minml_status status) {
    if (status == MINML_INTERRUPTED) flag_lower(&m->vm.interrupted);
    if (status == MINML_OUT_OF_MEMORY && m->context.stage)
        machine_fail_memory_in(m, m->context.stage, m->context.stage_file);
    else if (status != MINML_OK && m->context.abort_reason)
        machine_fail_at(m, status, m->context.abort_span, m->context.abort_reason);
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
    heap_collect_if_due(&m->vm.heap);
    return task_run_or_retry(m, task, data);
}

void task_allow_interrupt(minml_machine *m) {
    if (m->interrupt_checks) m->context.interrupt = &m->vm.interrupted;
    context_heed_interrupt(&m->context, (Span){0});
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
    machine_fail_diagnosed(m, status, diagnostics);
    task_abandon(m);
}
