/* Operations on paths. The library has already joined each to the machine's working directory. */
#define _XOPEN_SOURCE 700
#include "prims/system.h"
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static int permit(Vm *vm, Value path) { return system_permit_string(vm, MINML_ALLOW_FILES, path); }

/* () -> the process's working directory */
static Value path_current(Vm *vm, Value *arguments) {
    (void)arguments;
    int error = system_permit(vm, MINML_ALLOW_FILES);
    if (error) return system_failure(error);
    char path[PATH_MAX];
    return getcwd(path, sizeof path) ? system_text(vm, path) : system_failure(errno);
}

/* path -> the same, absolute and without links */
static Value path_resolve(Vm *vm, Value *arguments) {
    int error = permit(vm, arguments[0]);
    if (error) return system_failure(error);
    char path[PATH_MAX];
    if (!realpath(value_bytes(arguments[0]), path)) return system_failure(errno);
    return system_text(vm, path);
}

/* path -> what the link holds */
static Value path_read_link(Vm *vm, Value *arguments) {
    int error = permit(vm, arguments[0]);
    if (error) return system_failure(error);
    char target[PATH_MAX];
    ssize_t length = readlink(value_bytes(arguments[0]), target, sizeof target);
    if (length == sizeof target) return system_failure(ENAMETOOLONG);
    return length < 0 ? system_failure(errno) : heap_new_string(vm, target, length);
}

static int make_directory(const char *path) { return mkdir(path, 0777); }

static Value act_on(Vm *vm, Value path, int (*action)(const char *path)) {
    int error = permit(vm, path);
    return error ? system_failure(error) : system_outcome(action(value_bytes(path)));
}

/* path -> () */
static Value path_make_directory(Vm *vm, Value *arguments) {
    return act_on(vm, arguments[0], make_directory);
}

static Value path_remove_directory(Vm *vm, Value *arguments) {
    return act_on(vm, arguments[0], rmdir);
}

static Value path_remove(Vm *vm, Value *arguments) { return act_on(vm, arguments[0], unlink); }

/* (old, new) -> () */
static Value path_rename(Vm *vm, Value *arguments) {
    int error = permit(vm, arguments[0]);
    if (!error) error = permit(vm, arguments[1]);
    if (error) return system_failure(error);
    return system_outcome(rename(value_bytes(arguments[0]), value_bytes(arguments[1])));
}

/* (path, followsLinks) -> (device, inode, isDirectory, isLink, nanoseconds, seconds, size) */
static Value path_status(Vm *vm, Value *arguments) {
    int error = permit(vm, arguments[0]);
    if (error) return system_failure(error);
    struct stat status;
    if ((arguments[1] ? stat : lstat)(value_bytes(arguments[0]), &status) < 0)
        return system_failure(errno);
    Value fields[] = {
        value_of_int(status.st_dev),
        value_of_int(status.st_ino),
        value_of_bool(S_ISDIR(status.st_mode)),
        value_of_bool(S_ISLNK(status.st_mode)),
        value_of_int(status.st_mtim.tv_nsec),
        value_of_int(status.st_mtim.tv_sec),
        value_of_int(status.st_size),
    };
    return heap_new_record(vm, 0, fields, COUNT_OF(fields));
}

/* (path, seconds, nanoseconds) -> (); negative nanoseconds mean now */
static Value path_set_time(Vm *vm, Value *arguments) {
    int error = permit(vm, arguments[0]);
    if (error) return system_failure(error);
    int64_t nanoseconds = value_int(arguments[2]);
    struct timespec time = {.tv_sec = value_int(arguments[1]),
                            .tv_nsec = nanoseconds < 0 ? UTIME_NOW : nanoseconds};
    struct timespec times[] = {time, time};
    return system_outcome(utimensat(AT_FDCWD, value_bytes(arguments[0]), times, 0));
}

/* (path, read, write, execute) -> whether it exists with those permissions */
static Value path_access(Vm *vm, Value *arguments) {
    int error = permit(vm, arguments[0]);
    if (error == EINVAL) return value_of_bool(false); /* no file's name holds a NUL */
    if (error) return system_failure(error);
    int mode = (arguments[1] ? R_OK : 0) | (arguments[2] ? W_OK : 0) | (arguments[3] ? X_OK : 0);
    if (access(value_bytes(arguments[0]), mode ? mode : F_OK) == 0) return value_of_bool(true);
    return errno == EIO || errno == ENOMEM ? system_failure(errno) : value_of_bool(false);
}

/* () -> the name of a new empty file that only this user can read */
static Value path_temporary(Vm *vm, Value *arguments) {
    (void)arguments;
    int error = system_permit(vm, MINML_ALLOW_FILES);
    if (error) return system_failure(error);
    const char *folder = vm->allowed & MINML_ALLOW_ENVIRONMENT ? getenv("TMPDIR") : NULL;
    if (!folder || folder[0] != '/') folder = "/tmp";
    char path[PATH_MAX];
    if ((size_t)snprintf(path, sizeof path, "%s/minml-XXXXXX", folder) >= sizeof path)
        return system_failure(ENAMETOOLONG);
    int descriptor = mkstemp(path);
    if (descriptor < 0) return system_failure(errno);
    close(descriptor);
    return system_text(vm, path);
}

const Primitive file_system_primitives[] = {
    {"path_current", 1, path_current, NULL},
    {"path_resolve", 1, path_resolve, NULL},
    {"path_read_link", 1, path_read_link, NULL},
    {"path_make_directory", 1, path_make_directory, NULL},
    {"path_remove_directory", 1, path_remove_directory, NULL},
    {"path_remove", 1, path_remove, NULL},
    {"path_rename", 2, path_rename, NULL},
    {"path_status", 2, path_status, NULL},
    {"path_set_time", 3, path_set_time, NULL},
    {"path_access", 4, path_access, NULL},
    {"path_temporary", 1, path_temporary, NULL},
    {0},
};
