/* The environment, the command line, shell commands, and the end of a run. */
#define _POSIX_C_SOURCE 200809L
#include "prims/system.h"
#include <errno.h>
#include <limits.h>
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

/* If a run is dropped while it waits for a command, the shell is ended and leaves no zombie. */
static void finalize_child(Context *context, Cell *cell) {
    (void)context;
    pid_t id = ((Child *)cell)->id;
    if (id == 0 || waitpid(id, NULL, WNOHANG) != 0) return;
    kill(id, SIGKILL);
    while (waitpid(id, NULL, 0) < 0 && errno == EINTR) continue;
}

static const CellClass child_class = {.finalize = finalize_child};

/* A host's thread often blocks signals and ignores SIGPIPE, and a command expects neither. */
static int spawn_shell(pid_t *id, char *const *words) {
    posix_spawnattr_t attributes;
    int error = posix_spawnattr_init(&attributes);
    if (error) return error;
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigaddset(&signals, SIGPIPE);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    error = posix_spawn(id, "/bin/sh", NULL, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    return error;
}

/* The child changes directory itself, since the host's must stay as it is. */
static int start_command(pid_t *id, char *command, char *directory) {
    char *here[] = {"sh", "-c", "--", command, NULL};
    char *elsewhere[] = {
        "sh", "-c", "cd -- \"$1\" && exec /bin/sh -c -- \"$2\"", "sh", directory, command, NULL};
    return spawn_shell(id, directory[0] ? elsewhere : here);
}

/* (command, directory or "") -> child */
static Value process_start(Vm *vm, Value *arguments) {
    int error = system_permit_string(vm, MINML_ALLOW_PROCESSES, arguments[0]);
    if (error) return system_failure(error);
    Child *child = heap_allocate_cell(vm, &child_class, sizeof *child);
    if (!child) return vm_stop(vm, MINML_OUT_OF_MEMORY);
    Value result = heap_new_cell(vm, &child->cell);
    if (result == VALUE_FAILED) return result;
    vm_charge(vm, 100 * SYSTEM_CALL_WORK);
    pid_t id;
    error = start_command(&id, value_bytes(arguments[0]), value_bytes(arguments[1]));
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
            if (2 * pause <= PATIENCE_NANOSECONDS) pause *= 2;
        }
    }
    return value_of_int(child->status);
}

/* name -> its value, or () if it has none. No name holds a NUL or an equals sign. */
static Value process_variable(Vm *vm, Value *arguments) {
    int error = system_permit_string(vm, MINML_ALLOW_ENVIRONMENT, arguments[0]);
    if (error == ERROR_NOT_ALLOWED) return system_failure(error);
    const char *name = value_bytes(arguments[0]);
    const char *text = error || strchr(name, '=') ? NULL : getenv(name);
    return text ? system_text(vm, text) : VALUE_UNIT;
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
    {"process_start", 2, process_start, NULL},
    {"process_wait", 1, process_wait, NULL},
    {"process_variable", 1, process_variable, NULL},
    {"process_command_line", 1, process_command_line, NULL},
    {"process_exit", 1, process_exit, NULL},
    {0},
};
