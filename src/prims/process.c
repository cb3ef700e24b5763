/* The environment, the command line, shell commands, and the end of a run. */
#include "prims/system.h"
#include <limits.h>
#include <stdlib.h>

typedef struct Child {
    Cell cell;
    OsCommand command;
    int64_t status; /* once the command has ended */
} Child;

/* If a run is dropped while it waits for a command, the command ends with it. */
static void finalize_child(Context *context, Cell *cell) {
    (void)context;
    os_command_end(&((Child *)cell)->command);
}

/* The command stays the original's, so to a clone that waits for it, it has failed. */
static bool clone_child(Context *context, Cell *copy, Cell *original) {
    (void)context;
    (void)original;
    Child *child = (Child *)copy;
    if (child->command.process) child->status = EXIT_FAILURE;
    child->command = (OsCommand){0};
    return true;
}

static const CellClass child_class = {.finalize = finalize_child, .clone = clone_child};

/* command -> child */
static Value process_start(Vm *vm, Value *arguments) {
    int error = system_permit_string(vm, MINML_ALLOW_PROCESSES, arguments[0]);
    if (error) return system_failure(error);
    Child *child = heap_allocate_cell(&vm->heap, &child_class, sizeof *child);
    if (!child) return vm_stop(vm, MINML_OUT_OF_MEMORY);
    Value result = heap_new_cell(&vm->heap, &child->cell);
    if (result == VALUE_FAILED) return result;
    vm_charge(vm, 100 * SYSTEM_CALL_WORK);
    Pin pin;
    heap_pin(&vm->heap, &pin, &result, 1);
    error = os_command_start(vm->directory, value_bytes(arguments[0]), &child->command);
    if (error == EMFILE || error == ENFILE) {
        heap_collect(&vm->heap);
        error = os_command_start(vm->directory, value_bytes(arguments[0]), &child->command);
    }
    heap_unpin(&vm->heap, &pin);
    return error ? system_failure(error) : result;
}

/* child -> its exit status */
static Value process_wait(Vm *vm, Value *arguments) {
    Child *child = (Child *)value_cell(arguments[0]);
    while (child->command.process) {
        int error = os_command_await(&child->command, PATIENCE_MILLISECONDS, &child->status);
        if (error && error != EAGAIN) return system_failure(error);
        if (error && system_interrupted(vm)) return system_failure(ERROR_RETRY);
    }
    return value_of_int(child->status);
}

/* name -> its value, or () if it has none. No name holds a NUL or an equals sign. */
static Value process_variable(Vm *vm, Value *arguments) {
    int error = system_permit_string(vm, MINML_ALLOW_ENVIRONMENT, arguments[0]);
    if (error == ERROR_NOT_ALLOWED) return system_failure(error);
    const char *name = value_bytes(arguments[0]);
    if (error || strchr(name, '=')) return VALUE_UNIT;
    Buffer text = {.context = vm->context};
    error = os_variable(name, &text);
    return error == ENOENT ? VALUE_UNIT : system_text_or_failure(vm, error, &text);
}

/* () -> the program's name and arguments, as a list */
static Value process_command_line(Vm *vm, Value *arguments) {
    (void)arguments;
    return vm->command_line;
}

/* status -> does not return. One that no C int holds is a failure, whatever its low bits. */
static Value process_exit(Vm *vm, Value *arguments) {
    int64_t status = value_int(arguments[0]);
    vm->exit_code = status >= INT_MIN && status <= INT_MAX ? (int)status : EXIT_FAILURE;
    return vm_stop(vm, MINML_EXITED);
}

const Primitive process_primitives[] = {
    {"process_start", 1, process_start, NULL},
    {"process_wait", 1, process_wait, NULL},
    {"process_variable", 1, process_variable, NULL},
    {"process_command_line", 1, process_command_line, NULL},
    {"process_exit", 1, process_exit, NULL},
    {0},
};
