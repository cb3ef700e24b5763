/* The environment, the command line, shell commands, and the end of a run. */
#define _POSIX_C_SOURCE 200809L
#include "prims/system.h"
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>

extern char **environ;

/* A shell reports death by a signal as this plus the signal's number. */
enum { SIGNAL_STATUS = 128 };

typedef struct Child {
    Cell cell;
    pid_t id; /* 0 once it has been waited for */
    int status;
} Child;

/* A run that is dropped while it waits for a command leaves no process behind. */
static void finalize_child(Context *context, Cell *cell) {
    (void)context;
    pid_t id = ((Child *)cell)->id;
    if (id == 0 || waitpid(id, NULL, WNOHANG) != 0) return;
    kill(id, SIGKILL);
    while (waitpid(id, NULL, 0) < 0 && errno == EINTR) continue;
}

static const CellClass child_class = {.finalize = finalize_child};

/* The child changes directory itself, since the host's must stay as it is. */
static int start_shell(pid_t *id, char *command, char *directory) {
    char *here[] = {"sh", "-c", "--", command, NULL};
    char *elsewhere[] = {
        "sh", "-c", "cd -- \"$1\" && exec /bin/sh -c -- \"$2\"", "sh", directory, command, NULL};
    return posix_spawn(id, "/bin/sh", NULL, NULL, directory[0] ? elsewhere : here, environ);
}

/* (command, directory or "") -> child */
static Value process_start(Vm *vm, Value *arguments) {
    int error = system_permit_string(vm, MINML_ALLOW_PROCESSES, arguments[0]);
    if (error) return system_failure(error);
    Child *child = cell_try_new(vm->context, &child_class, sizeof *child);
    if (!child) return vm_stop(vm, MINML_OUT_OF_MEMORY);
    Value result = heap_new_cell(vm, &child->cell);
    if (result == VALUE_FAILED) return result;
    vm_charge(vm, 100 * SYSTEM_CALL_WORK);
    pid_t id;
    error = start_shell(&id, value_bytes(arguments[0]), value_bytes(arguments[1]));
    if (error) return system_failure(error);
    child->id = id;
    return result;
}

/* child -> its exit status */
static Value process_wait(Vm *vm, Value *arguments) {
    Child *child = (Child *)value_cell(arguments[0]);
    for (int64_t pause = 100000; child->id != 0;) {
        int status;
        pid_t ended = waitpid(child->id, &status, WNOHANG);
        if (ended != 0) child->id = 0;
        if (ended < 0) return system_failure(errno);
        if (ended > 0) {
            child->status =
                WIFEXITED(status) ? WEXITSTATUS(status) : SIGNAL_STATUS + WTERMSIG(status);
        } else {
            if (system_interrupted(vm)) return system_failure(ERROR_RETRY);
            system_nap(pause);
            if (2 * pause <= PATIENCE_MILLISECONDS * 1000000L) pause *= 2;
        }
    }
    return value_of_int(child->status);
}

/* name -> its value, or () if it has none */
static Value process_variable(Vm *vm, Value *arguments) {
    int error = system_permit_string(vm, MINML_ALLOW_ENVIRONMENT, arguments[0]);
    if (error == ERROR_NOT_ALLOWED) return system_failure(error);
    const char *text = error ? NULL : getenv(value_bytes(arguments[0]));
    return text ? system_text(vm, text) : VALUE_UNIT;
}

/* () -> the program's name and arguments, as a list */
static Value process_command_line(Vm *vm, Value *arguments) {
    (void)arguments;
    return vm->command_line;
}

/* status -> does not return */
static Value process_exit(Vm *vm, Value *arguments) {
    vm->exit_code = (int)value_int(arguments[0]);
    return vm_stop(vm, MINML_EXITED);
}

const Primitive process_primitives[] = {
    {"process_start", 2, process_start, NULL},
    {"process_wait", 1, process_wait, NULL},
    {"process_variable", 1, process_variable, NULL},
    {"process_command_line", 1, process_command_line, NULL},
    {"process_exit", 1, process_exit, NULL},
    {0},
};
