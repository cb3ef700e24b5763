/* Calling functions and resuming continuations. */
#include "machine/boundary.h"
#include "machine/crossings.h"
#include "machine/runs.h"
#include "machine/tasks.h"
#include "vm/control.h"

typedef struct Application {
    Type *function, *argument, *result;
} Application;

static void type_application(minml_machine *m, TypeStore *store, void *data) {
    Application *application = data;
    Type *instance = type_resolve(type_instantiate(store, application->function));
    boundary_unify(m, store, "the argument", instance->items[0], application->function->items[0],
                   application->argument);
    type_freeze(store, instance->items[1]);
    application->result = type_persist(store, instance->items[1]);
}

minml_status minml_call(minml_machine *m, minml_value function, minml_value argument,
                        minml_value *result) {
    GIVE(result, 0);
    Handle *callee = handle_find(m, function, HANDLE_VALUE);
    Handle *given = callee ? handle_find(m, argument, HANDLE_VALUE) : NULL;
    if (!given) return MINML_MISUSE;
    Type *type = callee->shape;
    if (type->kind != TYPE_FUNCTION) return machine_fail_kind(m, "a function", callee->type);
    Application application = {type, given->type, type->items[1]};
    if (type_is_polymorphic(type) || !types_plainly_equal(type->items[0], given->type)) {
        minml_status status = task_run(m, type_application, &application);
        if (status != MINML_OK) return status;
    }
    Value context = heap_new_cell(&m->vm.heap, type_cell(application.result));
    if (context == VALUE_FAILED) return machine_fail_memory(m);
    return run_call(m, callee->value, given->value, context, result);
}

static minml_status resume(minml_machine *m, minml_value continuation, minml_value argument,
                           bool raising, minml_value *result) {
    GIVE(result, 0);
    Handle *target = handle_find(m, continuation, HANDLE_VALUE);
    Handle *given = target ? handle_find(m, argument, HANDLE_VALUE) : NULL;
    if (!given) return MINML_MISUSE;
    if (type_builtin_of(target->shape) != TYCON_CONT)
        return machine_fail_kind(m, "a continuation", target->type);
    if (m->frame && value_object(target->value)->tag == TAG_WAITING_PAUSE)
        return machine_fail(m, MINML_MISUSE, "a waiting run cannot be resumed by a host function");
    if (!raising) {
        minml_status status =
            boundary_check(m, "the value to resume with", target->shape->items[0], given->type);
        if (status != MINML_OK) return status;
    } else if (type_builtin_of(given->shape) != TYCON_EXN) {
        return machine_fail_kind(m, "an exception", given->type);
    }
    MachineEntry entry = machine_enter(m);
    Outcome outcome = raising ? vm_resume_raising(&m->vm, target->value, given->value)
                              : vm_resume(&m->vm, target->value, given->value);
    machine_leave(m, entry);
    return run_conclude(m, outcome, result);
}

minml_status minml_resume(minml_machine *m, minml_value continuation, minml_value argument,
                          minml_value *result) {
    return resume(m, continuation, argument, false, result);
}

minml_status minml_resume_raise(minml_machine *m, minml_value continuation, minml_value exception,
                                minml_value *result) {
    return resume(m, continuation, exception, true, result);
}
