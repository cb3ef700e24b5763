/* Functions that the host defines over handles. */
#include "machine/boundary.h"
#include "machine/host_frames.h"
#include "machine/lasting_types.h"
#include "machine/names.h"
#include "machine/streams.h"
#include "machine/tasks.h"
#include "types/host_types.h"

/* ---- Calling a host function ---- */

typedef struct HostFunction {
    Native native;
    minml_function function;
    HostData data;
    Symbol *name; /* or NULL */
    Namespace *home;
    Type *parameter, *parameter_shape, *result;
    Type *scheme;   /* a tuple of CALLED_PARTS, if it is polymorphic */
    Type *instance; /* of that, in the copy that stands for one call */
    bool returns_unit;
    bool takes_object;
    uint32_t object_fields; /* a bit for each of its argument's first fields that is an object */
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
    minml_status status = boundary_check(m, "the result", m->frame->result, handle->type);
    if (status == MINML_TYPE_ERROR)
        buffer_format(&m->error.text, " (from %s)%s", name_of_function(function),
                      function->scheme ? "\neach call has new types for the function's variables"
                                       : "");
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

/* What the native returns, once the host function has returned `status` and `returned`. */
static NOINLINE minml_status conclude_host_call(minml_machine *m, HostFunction *function,
                                                minml_status status, minml_value returned,
                                                Value *result) {
    HostFrame *frame = m->frame;
    bool recorded = m->error.serial != frame->error_serial;
    if (frame->failure != MINML_OK)
        status = frame->failure;
    else if (vm_is_escaping(&m->vm))
        status = MINML_ESCAPED;
    else if (status == MINML_SUSPENDED)
        m->awaited = frame->result;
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

static minml_status call_host_function(Vm *vm, Native *native, Value *arguments, Value *result) {
    minml_machine *m = machine_of_vm(vm);
    HostFunction *function = (HostFunction *)native;
    HostFrame *frame = host_frame_push(m, false);
    if (UNLIKELY(!frame)) return MINML_OUT_OF_MEMORY;
    frame->error_serial = m->error.serial;
    frame->result = function->result;
    frame->instance = function->instance;
    frame->home = function->home;
    frame->first_current = m->names;
    minml_value argument =
        handle_new_shaped(m, function->parameter, function->parameter_shape, arguments[0]);
    if (UNLIKELY(!argument)) return conclude_host_call(m, function, m->error.status, 0, result);
    minml_value returned = 0;
    ASSERT(!vm->heap.pins && !m->context.guard);
    Callback callback = CALLBACK_BEGIN(m, CALLBACK_UNRESTRICTED);
    minml_status status = function->function(m, function->data.data, argument, &returned);
    bool has_returned = host_frame_end_callback(m, frame, callback);
    const Handle *handle = handle_peek(m, returned);
    bool is_plain =
        handle ? handle->type == frame->result : returned == 0 && function->returns_unit;
    if (UNLIKELY(!has_returned || status != MINML_OK || !is_plain || vm_is_escaping(vm)))
        return conclude_host_call(m, function, status, returned, result);
    *result = handle ? handle->value : VALUE_UNIT;
    host_frame_pop(m, frame);
    return MINML_OK;
}

/* For a function that takes objects. Any that lie deeper are refused when the host reads them. */
static minml_status call_with_objects(Vm *vm, Native *native, Value *arguments, Value *result) {
    minml_machine *m = machine_of_vm(vm);
    const HostFunction *function = (HostFunction *)native;
    bool are_live = !function->takes_object || host_object_check(m, arguments[0]);
    for (uint32_t left = function->object_fields, i = 0; left != 0 && are_live; left >>= 1, i++)
        are_live = !(left & 1) || host_object_check(m, value_fields(arguments[0])[i]);
    return are_live ? call_host_function(vm, native, arguments, result)
                    : native_failure(vm, result);
}

/* Types are erased, so nothing tells what the variables stand for this time. Making them new
 * abstract types keeps the host from passing a value of one call off as a value of another. */
static void instantiate_call(minml_machine *m, TypeStore *store, void *data) {
    (void)m;
    HostFunction *call = data;
    Type *instance = type_instantiate(store, call->scheme);
    type_freeze(store, instance);
    call->instance = type_persist(store, instance);
    call->parameter = call->instance->items[CALLED_PARAMETER];
    call->parameter_shape = type_persist(store, type_expand(store, call->parameter));
    call->result = call->instance->items[CALLED_RESULT];
}

/* The copy is no root, but the call's frame and its argument keep the new types alive. */
static minml_status call_polymorphic_function(Vm *vm, Native *native, Value *arguments,
                                              Value *result) {
    HostFunction call = *(HostFunction *)native;
    minml_status status = task_run(machine_of_vm(vm), instantiate_call, &call);
    return status == MINML_OK ? call_with_objects(vm, &call.native, arguments, result) : status;
}

minml_status minml_fail_bytes(minml_machine *m, const char *message, size_t length) {
    if (!message && length > 0) return machine_fail_null(m, "the message");
    if (m->is_loading) return refuse_source(m, message ? message : "", length);
    if (!machine_admit(m)) return MINML_MISUSE;
    if (length > OBJECT_MAX_LENGTH) return machine_fail_memory(m);
    vm_raise_fail_bytes(&m->vm, message, length);
    return host_report_failure(m);
}

minml_status minml_fail(minml_machine *m, const char *message) {
    return message ? minml_fail_bytes(m, message, strlen(message))
                   : machine_fail_null(m, "the message");
}

minml_status minml_raise(minml_machine *m, minml_value exception) {
    Handle *handle = handle_find(m, exception, HANDLE_VALUE);
    if (!handle) return MINML_MISUSE;
    if (type_builtin_of(handle->shape) != TYCON_EXN)
        return machine_fail_kind(m, "an exception", handle->type);
    return host_report_exception(m, handle->value);
}

/* ---- Defining one ---- */

static void trace_host_function(Cell *cell, Tracer *tracer) {
    HostFunction *function = (HostFunction *)cell;
    TRACE_CELL(tracer, function->name);
    TRACE_CELL(tracer, function->home);
    TRACE_TYPE(tracer, function->parameter);
    TRACE_TYPE(tracer, function->parameter_shape);
    TRACE_TYPE(tracer, function->result);
    TRACE_TYPE(tracer, function->scheme);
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
    bool may_be_polymorphic;
    Type *type, *variables;
    minml_function function;
    HostFunction *made;
    minml_value result;
} HostDefinition;

static bool is_object_type(TypeStore *store, Type *type) {
    return shape_kind(type_expand(store, type)) == MINML_KIND_OBJECT;
}

static void note_given_objects(TypeStore *store, HostFunction *function) {
    const Type *shape = function->parameter_shape;
    function->takes_object = is_object_type(store, function->parameter);
    for (uint32_t i = 0; shape->kind == TYPE_RECORD && i < shape->count && i < 32; i++)
        function->object_fields |= (uint32_t)is_object_type(store, shape->items[i]) << i;
}

static Value new_host_function(minml_machine *m, TypeStore *store, HostDefinition *definition) {
    static const CellClass host_function_class = {trace_host_function, finalize_host_function,
                                                  clone_host_function};
    if (!definition->function) task_reject(m, MINML_MISUSE, "the function is NULL");
    Type *shape = type_persist(store, type_expand(store, definition->type));
    if (shape->kind != TYPE_FUNCTION || (type_is_polymorphic(shape) && !definition->variables)) {
        machine_fail_kind(
            m, definition->variables ? "a function type" : "a function type without type variables",
            definition->type);
        task_abandon(m);
    }
    HostFunction *made = cell_new(&m->context, &host_function_class, sizeof *made);
    made->native.arity = 1;
    made->native.call = call_host_function;
    made->function = definition->function;
    made->name = definition->name ? symbol_of(&m->context, definition->name) : NULL;
    made->home = m->names;
    made->parameter = shape->items[0];
    made->parameter_shape = type_persist(store, type_expand(store, made->parameter));
    made->result = shape->items[1];
    made->returns_unit = shape_kind(type_expand(store, made->result)) == MINML_KIND_UNIT;
    note_given_objects(store, made);
    if (made->takes_object || made->object_fields) made->native.call = call_with_objects;
    if (definition->variables) {
        Type *parts[CALLED_PARTS] = {made->parameter, made->result, definition->variables};
        made->scheme = type_persist(store, type_tuple(store, parts, CALLED_PARTS));
        made->native.call = call_polymorphic_function;
    }
    definition->made = made;
    return task_need(m, vm_new_native(&m->vm, &made->native));
}

static void define_named(minml_machine *m, TypeStore *store, void *data) {
    HostDefinition *definition = data;
    const AstType *syntax = boundary_parse_type(m, store, definition->type_text);
    if (definition->may_be_polymorphic) definition->variables = host_variables_of(store, syntax);
    definition->type = boundary_check_open_type(m, store, syntax, definition->variables);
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

minml_status minml_define_polymorphic(minml_machine *m, const char *name, const char *type,
                                      minml_function function, void *data,
                                      minml_finalizer free_data) {
    HostDefinition definition = {
        .name = name, .type_text = type, .may_be_polymorphic = true, .function = function};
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
