/* The built-in exceptions, and failing from C. */
#include "vm/vm.h"

static const char names[EXCEPTION_COUNT][12] = {
#define X(constant, name) [EXCEPTION_##constant] = {name},
    BUILTIN_EXCEPTIONS(X)
#undef X
};

static Value new_builtin(Vm *vm, BuiltinException which) {
    size_t length = strlen(names[which]);
    Value name = heap_new_old(&vm->heap, OBJECT_BYTES, 0, length);
    Value identity = heap_new_old(&vm->heap, OBJECT_ARRAY, 0, IDENTITY_FIELDS);
    Value exception = heap_new_old(&vm->heap, OBJECT_RECORD, 0, 2);
    if (name == VALUE_FAILED || identity == VALUE_FAILED || exception == VALUE_FAILED)
        return VALUE_FAILED;
    memcpy(value_bytes(name), names[which], length);
    value_fields(identity)[IDENTITY_NAME] = name;
    value_fields(identity)[IDENTITY_PAYLOAD_TYPE] = value_fields(identity)[IDENTITY_SHOWN_TYPE] =
        value_of_int(which == EXCEPTION_FAIL ? PAYLOAD_STRING : PAYLOAD_NONE);
    value_fields(exception)[EXCEPTION_IDENTITY] = identity;
    return exception;
}

/* The exception with no payload. All of it is old, so making it never collects. */
static Value builtin_exception(Vm *vm, BuiltinException which) {
    if (!vm->builtin_exceptions) {
        Value table = heap_new_old(&vm->heap, OBJECT_ARRAY, 0, EXCEPTION_COUNT);
        if (table == VALUE_FAILED) return table;
        vm->builtin_exceptions = table;
    }
    Value *entry = value_fields(vm->builtin_exceptions) + which;
    Value exception = *entry ? *entry : new_builtin(vm, which);
    if (exception != VALUE_FAILED) *entry = exception;
    return exception;
}

Value vm_builtin_identity(Vm *vm, BuiltinException which) {
    Value exception = builtin_exception(vm, which);
    return exception == VALUE_FAILED ? exception : value_fields(exception)[EXCEPTION_IDENTITY];
}

Value vm_stop(Vm *vm, minml_status status) {
    vm->failure = status;
    return VALUE_FAILED;
}

Value vm_raise(Vm *vm, Value exception) {
    if (exception == VALUE_FAILED) return exception;
    vm->exception = exception;
    trace_restart(&vm->trace);
    return vm_stop(vm, MINML_EXCEPTION);
}

Value vm_raise_builtin(Vm *vm, BuiltinException which) {
    return vm_raise(vm, builtin_exception(vm, which));
}

Value vm_raise_index(Vm *vm, Value index, size_t length) {
    vm_raise_builtin(vm, EXCEPTION_SUBSCRIPT);
    vm->trace.culprit = (Culprit){CULPRIT_INDEX, index, length};
    return VALUE_FAILED;
}

Value vm_raise_fail(Vm *vm, const char *message) {
    return vm_raise_fail_bytes(vm, message, strlen(message));
}

Value vm_raise_fail_bytes(Vm *vm, const char *message, size_t length) {
    Value payload = heap_new_string(&vm->heap, message, length);
    if (payload == VALUE_FAILED) return VALUE_FAILED;
    Value fields[] = {vm_builtin_identity(vm, EXCEPTION_FAIL), payload};
    if (fields[EXCEPTION_IDENTITY] == VALUE_FAILED) return VALUE_FAILED;
    return vm_raise(vm, heap_new_record(&vm->heap, 0, fields, COUNT_OF(fields)));
}
