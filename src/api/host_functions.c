/* Functions that the host defines over handles. */
#include "machine/boundary.h"
#include "machine/host_frames.h"
#include "machine/lasting_types.h"
#include "machine/names.h"
#include "machine/streams.h"
#include "machine/tasks.h"

/* ---- Calling a host function ---- */

typedef struct HostFunction {
    Native native;
    minml_function function;
    HostData data;
    Symbol *name; /* or NULL */
    Type *parameter, *result;
    bool returns_unit;
} HostFunction;

static const char *name_of_function(const HostFunction *function) {
    return function->name ? function->name->text : "a host function";
}

/* A result of 0 is (), or else most likely comes from a maker that failed. */
static minml_status take_no_result(minml_machine *m, HostFunction *function, bool recorded,
                                   Value *result) {
    *result = VALUE_UNIT;
    if (function->returns_unit) return MINML_OK;
    minml_status last = m->error.status;
    if (recorded && (last == MINML_OUT_OF_MEMORY || last == MINML_TYPE_ERROR)) return last;
    return machine_fail(m, MINML_MISUSE, "%s returned MINML_OK without a result",
                        name_of_function(function));
}

static minml_status take_result(minml_machine *m, HostFunction *function, minml_value returned,
                                Value *result) {
    Handle *handle = handle_find(m, returned, HANDLE_VALUE);
    if (!handle)
        return machine_fail(m, MINML_MISUSE, "the result of %s is not a live handle on a value",
                            name_of_function(function));
    minml_status status = boundary_check(m, "the result", function->result, handle->type);
    if (status == MINML_TYPE_ERROR)
        buffer_format(&m->error.text, " (from %s)", name_of_function(function));
    *result = handle->value;
    return status;
}

/* Makes sure that the error describes the failure that a host function returned. */
static minml_status explain_failure(minml_machine *m, HostFunction *function, minml_status status,
                                    bool recorded) {
    if ((unsigned)status > MINML_WAITING)
        return machine_fail(m, MINML_MISUSE, "%s returned %d, which is not a status",
                            name_of_function(function), (int)status);
    if (status == MINML_EXCEPTION)
        return m->frame->exception
                   ? status
                   : machine_fail(m, MINML_MISUSE, "%s returned MINML_EXCEPTION but raised nothing",
                                  name_of_function(function));
    if (status == MINML_WAITING)
        return m->frame->wait ? status
                              : machine_fail(m, MINML_MISUSE,
                                             "%s returned MINML_WAITING without calling minml_wait",
                                             name_of_function(function));
    if (recorded && m->error.status == status) return status;
    return machine_fail(m, status, "%s failed: %s", name_of_function(function),
                        minml_status_name(status));
}

static minml_status call_host_function(Vm *vm, Native *native, Value *arguments, Value *result) {
    minml_machine *m = machine_of_vm(vm);
    HostFunction *function = (HostFunction *)native;
    uint64_t serial = m->error.serial;
    HostFrame *frame = host_frame_push(m, false);
    if (!frame) return MINML_OUT_OF_MEMORY;
    frame->result = function->result;
    minml_value returned = 0;
    minml_value argument = handle_new(m, function->parameter, arguments[0]);
    minml_status status = m->error.status;
    if (argument) {
        ASSERT(!vm->heap.pins && !m->context.guard);
        Callback callback = CALLBACK_BEGIN(m, CALLBACK_UNRESTRICTED);
        status = function->function(m, function->data.data, argument, &returned);
        host_frame_end_callback(m, frame, callback);
    }

    bool recorded = m->error.serial != serial;
    if (frame->failure != MINML_OK)
        status = frame->failure;
    else if (vm_is_escaping(vm))
        status = MINML_ESCAPED;
    else if (status == MINML_SUSPENDED)
        m->awaited = function->result;
    else if (status != MINML_OK)
        status = explain_failure(m, function, status, recorded);
    else if (returned == 0)
        status = take_no_result(m, function, recorded, result);
    else
        status = take_result(m, function, returned, result);
    host_frame_pop(m, frame);
    if (status == MINML_OK || status == MINML_SUSPENDED) return status;
    return host_pass_on(m, frame, status, result);
}

static minml_status raise_from_host(minml_machine *m, Value exception) {
    if (m->frame) m->frame->exception = exception;
    trace_restart(&m->vm.trace);
    return machine_fail_exception(m, exception);
}

minml_status minml_fail(minml_machine *m, const char *message) {
    if (!message) return machine_fail_null(m, "the message");
    if (m->is_loading) return refuse_source(m, message);
    if (!machine_admit(m)) return MINML_MISUSE;
    vm_raise_fail(&m->vm, message);
    if (m->vm.failure != MINML_EXCEPTION) return machine_fail_memory(m);
    return raise_from_host(m, m->vm.exception);
}

minml_status minml_raise(minml_machine *m, minml_value exception) {
    Handle *handle = handle_find(m, exception, HANDLE_VALUE);
    if (!handle) return MINML_MISUSE;
    if (type_builtin_of(handle->shape) != TYCON_EXN)
        return machine_fail_kind(m, "an exception", handle->type);
    return raise_from_host(m, handle->value);
}

/* ---- Defining one ---- */

static void trace_host_function(Cell *cell, Tracer *tracer) {
    HostFunction *function = (HostFunction *)cell;
    TRACE_CELL(tracer, function->name);
    TRACE_TYPE(tracer, function->parameter);
    TRACE_TYPE(tracer, function->result);
}

static void finalize_host_function(Context *context, Cell *cell) {
    host_data_release(machine_of_context(context), ((HostFunction *)cell)->data);
}

static bool clone_host_function(Context *context, Cell *copy, Cell *original) {
    return host_data_share(machine_of_context(context), &((HostFunction *)copy)->data,
                           &((HostFunction *)original)->data);
}

typedef struct HostDefinition {
    const char *name, *type_text;
    Type *type;
    minml_function function;
    HostFunction *made;
    minml_value result;
} HostDefinition;

static Value new_host_function(minml_machine *m, TypeStore *store, HostDefinition *definition) {
    static const CellClass host_function_class = {trace_host_function, finalize_host_function,
                                                  clone_host_function};
    if (!definition->function) task_reject(m, MINML_MISUSE, "the function is NULL");
    Type *shape = type_persist(store, type_expand(store, definition->type));
    if (shape->kind != TYPE_FUNCTION || type_is_polymorphic(shape)) {
        machine_fail_kind(m, "a function type without type variables", definition->type);
        task_abandon(m);
    }
    HostFunction *made = cell_new(&m->context, &host_function_class, sizeof *made);
    made->native.arity = 1;
    made->native.call = call_host_function;
    made->function = definition->function;
    made->name = definition->name ? symbol_of(&m->context, definition->name) : NULL;
    made->parameter = shape->items[0];
    made->result = shape->items[1];
    made->returns_unit = shape_kind(type_expand(store, made->result)) == MINML_KIND_UNIT;
    definition->made = made;
    return task_need(m, vm_new_native(&m->vm, &made->native));
}

static void define_named(minml_machine *m, TypeStore *store, void *data) {
    HostDefinition *definition = data;
    definition->type =
        boundary_check_type(m, store, boundary_parse_type(m, store, definition->type_text));
    Value function = new_host_function(m, store, definition);
    names_define(m, store, definition->name, definition->type, function);
}

static void define_anonymous(minml_machine *m, TypeStore *store, void *data) {
    HostDefinition *definition = data;
    Value function = new_host_function(m, store, definition);
    definition->result = boundary_handle(m, store, definition->type, function);
}

/* The function takes the data only once nothing can fail, so it is released exactly once. */
static minml_status define_function(minml_machine *m, Task task, HostDefinition *definition,
                                    HostData data) {
    minml_status status = task_run(m, task, definition);
    if (status == MINML_OK)
        definition->made->data = data;
    else
        host_data_release(m, data);
    return status;
}

minml_status minml_define(minml_machine *m, const char *name, const char *type,
                          minml_function function, void *data, minml_finalizer free_data) {
    HostDefinition definition = {.name = name, .type_text = type, .function = function};
    return define_function(m, define_named, &definition,
                           (HostData){.data = data, .release = free_data});
}

minml_value minml_make_function(minml_machine *m, minml_type type, minml_function function,
                                void *data, minml_finalizer free_data) {
    Handle *handle = handle_find(m, type, HANDLE_TYPE);
    if (!handle) {
        machine_finalize(m, free_data, data, NULL);
        return 0;
    }
    HostDefinition definition = {.type = handle->type, .function = function};
    define_function(m, define_anonymous, &definition,
                    (HostData){.data = data, .release = free_data});
    return definition.result;
}
