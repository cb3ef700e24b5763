/* Host functions that answer later. A ticket is a handle on a wait (vm/waits.h), whose type is that
 * of the answer. */
#include "machine/boundary.h"
#include "machine/host_frames.h"
#include "machine/tasks.h"
#include "vm/waits.h"

static minml_status check_may_wait(minml_machine *m) {
    const HostFrame *frame = m->frame;
    if (!machine_admit(m)) return MINML_MISUSE;
    if (!frame || frame->is_bound)
        return machine_fail(m, MINML_MISUSE, "only a host function can call minml_wait");
    if (frame->outer)
        return machine_fail(m, MINML_MISUSE, "a thread cannot wait beneath another host function");
    if (frame->wait)
        return machine_fail(m, MINML_MISUSE, "this call of the host function already has a ticket");
    return MINML_OK;
}

minml_status minml_wait(minml_machine *m, minml_value *ticket) {
    GIVE(ticket, 0);
    if (check_may_wait(m) != MINML_OK) return MINML_MISUSE;
    Value wait = wait_new(&m->vm);
    if (wait == VALUE_FAILED) return machine_fail_memory(m);
    m->frame->wait = wait; /* a root, since making the ticket may collect */
    if (!ticket || (*ticket = handle_of_wait(m, m->frame->result, wait))) return MINML_WAITING;
    m->frame->wait = 0;
    return m->error.status;
}

static minml_status answer_ticket(minml_machine *m, minml_value ticket, WaitState state,
                                  minml_value answer) {
    Handle *held = handle_find(m, ticket, HANDLE_TICKET);
    Handle *given = held ? handle_find(m, answer, HANDLE_VALUE) : NULL;
    if (!given) return MINML_MISUSE;
    if (wait_state(held->value) != WAIT_OPEN)
        return machine_fail(m, MINML_MISUSE, "this ticket has already been answered");
    if (state == WAIT_RETURNS) {
        minml_status status = boundary_check(m, "the answer", held->type, given->type);
        if (status != MINML_OK) return status;
    } else if (type_builtin_of(given->shape) != TYCON_EXN) {
        return machine_fail_kind(m, "an exception", given->type);
    }
    wait_settle(&m->vm, held->value, state, given->value);
    return MINML_OK;
}

minml_status minml_answer(minml_machine *m, minml_value ticket, minml_value value) {
    return answer_ticket(m, ticket, WAIT_RETURNS, value);
}

minml_status minml_answer_raise(minml_machine *m, minml_value ticket, minml_value exception) {
    return answer_ticket(m, ticket, WAIT_RAISES, exception);
}

static void make_sleeper_type(minml_machine *m, TypeStore *store, void *data) {
    Type *type =
        type_function(store, type_builtin(store, TYCON_INT), type_builtin(store, TYCON_UNIT));
    *(minml_type *)data = handle_of_type(m, type_persist(store, type));
    if (!*(minml_type *)data) task_abandon(m);
}

minml_status minml_set_sleeper(minml_machine *m, minml_function sleeper, void *data,
                               minml_finalizer free_data) {
    minml_type type = 0;
    minml_status status = task_run(m, make_sleeper_type, &type);
    minml_value function = 0;
    if (status != MINML_OK || !sleeper)
        machine_finalize(m, free_data, data, NULL);
    else if (!(function = minml_make_function(m, type, sleeper, data, free_data)))
        status = m->error.status;
    if (status == MINML_OK) m->vm.sleeper = function ? handle_at(&m->handles, function)->value : 0;
    handle_release(m, function);
    handle_release(m, type);
    return status;
}
