/* Calls from C whose types are checked once, and whose arguments and result are in C's memory. */
#include "machine/boundary.h"
#include "machine/host_frames.h"
#include "machine/runs.h"
#include "machine/tasks.h"
#include "marshal/convert.h"
#include "types/host_types.h"

/* A prepared call is a record of these, whose type is m->invocations.type. So its handle is kept,
 * released and cloned as any other is. The last two are OBJECT_CELLs. */
enum { PREPARED_FUNCTION, PREPARED_CONTEXT, PREPARED_SIGNATURE, PREPARED_FIELDS };

/* ---- Preparing ---- */

typedef struct Preparation {
    minml_value function;
    const char *signature;
    minml_value *call;
} Preparation;

static void store_holder(minml_machine *m, Value record, size_t index, Cell *cell) {
    Value holder = task_need(m, heap_new_old(&m->vm.heap, OBJECT_CELL, 0, 1));
    value_fields(holder)[HOLDER_CELL] = (uintptr_t)cell;
    heap_store(&m->vm.heap, &value_fields(record)[index], holder);
}

static void prepare_invocation(minml_machine *m, TypeStore *store, void *data) {
    const Preparation *preparation = data;
    CType *signature = signature_read(m, store, preparation->signature, C_CALLS_ML);
    const Handle *function = handle_at(&m->handles, preparation->function);
    boundary_unify(m, store, "the function", signature->type, signature->type, function->type);
    if (!m->invocations.type)
        m->invocations.type = type_persist(
            store, type_apply(store, host_tycon_new(store, "prepared_call", 0, NULL), NULL));
    Value call = task_need(m, heap_new(&m->vm.heap, OBJECT_RECORD, 0, PREPARED_FIELDS));
    heap_store(&m->vm.heap, &value_fields(call)[PREPARED_FUNCTION], function->value);
    store_holder(m, call, PREPARED_CONTEXT, type_cell(signature->result->type));
    store_holder(m, call, PREPARED_SIGNATURE, &signature->cell);
    if (preparation->call)
        *preparation->call = boundary_handle(m, store, m->invocations.type, call);
}

minml_status minml_prepare(minml_machine *m, minml_value function, const char *signature,
                           minml_value *call) {
    GIVE(call, 0);
    if (!handle_find(m, function, HANDLE_VALUE)) return MINML_MISUSE;
    return task_run(m, prepare_invocation, &(Preparation){function, signature, call});
}

/* ---- Calling ---- */

static Outcome failed_invocation(minml_machine *m) {
    trace_restart(&m->vm.trace);
    return (Outcome){.status = m->vm.failure, .value = m->vm.exception};
}

/* `values` starts with the prepared call, and gets the arguments after it. */
static inline Outcome run_prepared(minml_machine *m, const CType *signature, const char *arguments,
                                   Value *values) {
    Heap *heap = &m->vm.heap;
    size_t count = signature->count;
    Pin pin;
    heap_pin(heap, &pin, values, 1);
    values[1] = VALUE_UNIT;
    for (const CPart *part = signature->parts; pin.count <= count; part++) {
        Value value = convert_part_from_c(m, part->type, arguments + part->offset, TAKE_BORROWED);
        if (value == VALUE_FAILED) break;
        values[pin.count++] = value;
    }
    bool is_complete = pin.count > count;
    if (UNLIKELY(count > MAX_NATIVE_ARITY) && is_complete) {
        pin.count = 1;
        values[1] = heap_new_record(heap, 0, values + 1, count);
        is_complete = values[1] != VALUE_FAILED;
        count = 1;
    }
    heap_unpin(heap, &pin);
    if (!is_complete) return failed_invocation(m);
    const Value *call = value_fields(values[0]);
    return vm_call_spread(&m->vm, call[PREPARED_FUNCTION], values + 1, count > 0 ? count : 1,
                          call[PREPARED_CONTEXT]);
}

static inline bool take_invoked_result(minml_machine *m, const CType *type, Value value,
                                       void *result) {
    Invocations *invocations = &m->invocations;
    if (!type->has_pointers) return convert_part_to_c(m, type, value, result, &invocations->loans);
    invocations->result = value;
    loans_free(&m->context, &invocations->loans);
    return convert_root_to_c(m, type, &invocations->result, result, &invocations->loans);
}

static NOINLINE minml_status refuse_invocation(minml_machine *m, minml_value call) {
    const Handle *handle = handle_find(m, call, HANDLE_VALUE);
    return handle ? machine_fail_kind(m, "a call from minml_prepare", handle->type) : MINML_MISUSE;
}

minml_status minml_invoke(minml_machine *m, minml_value call, const void *arguments, void *result,
                          minml_value *other) {
    GIVE(other, 0);
    const Handle *handle = machine_is_usable(m) ? handle_peek(m, call) : NULL;
    if (UNLIKELY(!handle || handle->type != m->invocations.type)) return refuse_invocation(m, call);
    Value values[1 + MAX_PARAMETERS];
    values[0] = handle->value;
    CType *signature = (CType *)value_cell(value_fields(values[0])[PREPARED_SIGNATURE]);
    if (!arguments && signature->count > 0) return machine_fail_null(m, "the arguments");

    /* The run may release the handle, and the signature is needed after it. */
    CType **invoked = m->frame ? &m->frame->invoked : &m->invocations.invoked;
    *invoked = signature;
    MachineEntry entry = machine_enter(m);
    Outcome outcome = run_prepared(m, signature, arguments, values);
    const CType *type = signature->result;
    if (outcome.status == MINML_OK && result &&
        !take_invoked_result(m, type, outcome.value, result))
        outcome = failed_invocation(m);
    machine_leave(m, entry);
    *invoked = NULL;
    if (LIKELY(outcome.status == MINML_OK)) return run_succeeded(m);
    if (result) memset(result, 0, type->size);
    return run_failed(m, outcome, other);
}
