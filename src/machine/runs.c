#include "machine/runs.h"
#include "compile/compile.h"
#include "machine/crossings.h"
#include "machine/host_frames.h"
#include "machine/lasting_types.h"
#include "machine/programs.h"
#include "machine/tasks.h"

/* The value of the run that ended, and its type. */
static Type *final_value(Outcome outcome, Value *value) {
    Cell *context = value_cell(outcome.context);
    Program *program = program_of_cell(context);
    *value = program ? program_result_value(outcome.value) : outcome.value;
    return program ? program->type : type_of_cell(context);
}

static minml_status give_result(minml_machine *m, minml_status status, Type *type, Value value,
                                minml_value *result) {
    if (!result) return status;
    *result = handle_new(m, type, value);
    return *result ? status : m->error.status;
}

static minml_status run_finished(minml_machine *m, Outcome outcome, minml_value *result) {
    Value value;
    Type *type = final_value(outcome, &value);
    Program *program = program_of_cell(value_cell(outcome.context));
    if (!program) return give_result(m, MINML_OK, type, value, result);

    Value held[] = {outcome.value, outcome.context};
    Pin pin;
    heap_pin(&m->vm.heap, &pin, held, COUNT_OF(held));
    minml_status status = give_result(m, MINML_OK, type, value, result);
    if (status == MINML_OK) status = program_commit(m, program, &held[0]);
    heap_unpin(&m->vm.heap, &pin);
    if (status != MINML_OK && result) {
        handle_release(m, *result);
        *result = 0;
    }
    return status;
}

static void make_continuation_type(minml_machine *m, TypeStore *store, void *data) {
    m->recent_continuation = type_persist(store, type_builtin_over(store, TYCON_CONT, data));
}

static minml_status give_continuation(minml_machine *m, Outcome outcome, minml_value *result) {
    if (!result || !value_is_object(outcome.value)) return outcome.status;
    Type *awaited = outcome.status == MINML_SUSPENDED ? m->awaited : lasting_builtin(m, TYCON_UNIT);
    if (!awaited) return m->error.status;
    if (!m->recent_continuation || m->recent_continuation->items[0] != awaited) {
        minml_status status = task_run_in_place(m, make_continuation_type, awaited);
        if (status != MINML_OK) return status;
    }
    return give_result(m, outcome.status, m->recent_continuation, outcome.value, result);
}

static void record_failure(minml_machine *m, Outcome outcome) {
    Error *error = &m->error;
    if (outcome.status == MINML_EXCEPTION)
        machine_fail_exception(m, outcome.value);
    else if (!error->passed_on || error->status != outcome.status)
        error_start(m, outcome.status);
    error->passed_on = false;
    switch (outcome.status) {
    case MINML_ESCAPED:
        if (value_is_object(outcome.context) && !vm_is_escaping(&m->vm))
            error->type = final_value(outcome, &error->value);
        break;
    case MINML_EXITED: break;
    default:
        if (!error->rendered) error_add_backtrace(error, &m->vm.trace);
    }
}

minml_status run_failed(minml_machine *m, Outcome outcome, minml_value *result) {
    record_failure(m, outcome);
    switch (outcome.status) {
    case MINML_EXCEPTION:
        if (m->frame) m->frame->exception = outcome.value;
        if (!result) return MINML_EXCEPTION;
        return give_result(m, MINML_EXCEPTION, lasting_builtin(m, TYCON_EXN), outcome.value,
                           result);
    case MINML_SUSPENDED:
    case MINML_WAITING:
    case MINML_OUT_OF_FUEL:
    case MINML_INTERRUPTED: return give_continuation(m, outcome, result);
    case MINML_ESCAPED:
        if (!m->error.type) return MINML_ESCAPED;
        return give_result(m, MINML_ESCAPED, m->error.type, m->error.value, result);
    case MINML_OUT_OF_MEMORY: machine_recover_memory(m); return MINML_OUT_OF_MEMORY;
    default: return outcome.status;
    }
}

minml_status run_conclude(minml_machine *m, Outcome outcome, minml_value *result) {
    if (outcome.status != MINML_OK) return run_failed(m, outcome, result);
    run_succeeded(m);
    return run_finished(m, outcome, result);
}

minml_status run_call(minml_machine *m, Value function, Value argument, Value context,
                      minml_value *result) {
    MachineEntry entry = machine_enter(m);
    Outcome outcome = vm_call(&m->vm, function, argument, context);
    machine_leave(m, entry);
    return run_conclude(m, outcome, result);
}
