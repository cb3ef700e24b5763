/* Reading from open files, standard input and directories. */
#define _XOPEN_SOURCE 700
#include "prims/file.h"
#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum { LARGEST_READ = 16384 };

/* (file, most) -> bytes, empty at the end of the file */
static Value file_read(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = file_permit(vm, file);
    if (error) return system_failure(error);
    if (value_int(arguments[1]) < 0) return vm_raise_builtin(vm, EXCEPTION_SIZE);
    size_t most = value_int(arguments[1]) < LARGEST_READ ? value_int(arguments[1]) : LARGEST_READ;
    if (file->is_standard) vm->hooks->write(vm, STDOUT_FILENO, "", 0); /* a prompt, perhaps */
    char bytes[LARGEST_READ];
    ssize_t count = 0;
    while (most > 0) {
        if (!file->is_regular && !file_await(vm, file, POLLIN)) return system_failure(ERROR_RETRY);
        if ((count = read(file->descriptor, bytes, most)) >= 0) break;
        if (errno != EINTR && errno != EAGAIN) return system_failure(errno);
    }
    vm_charge(vm, count / BYTES_PER_FUEL);
    return heap_new_string(vm, bytes, count);
}

/* file -> the next name, or "" after the last */
static Value directory_read(Vm *vm, Value *arguments) {
    DIR *directory = file_of(arguments[0])->directory;
    if (!directory) return system_failure(EBADF);
    vm_charge(vm, SYSTEM_CALL_WORK);
    errno = 0;
    const struct dirent *entry = readdir(directory);
    if (!entry && errno) return system_failure(errno);
    return system_text(vm, entry ? entry->d_name : "");
}

/* file -> () */
static Value directory_rewind(Vm *vm, Value *arguments) {
    DIR *directory = file_of(arguments[0])->directory;
    if (!directory) return system_failure(EBADF);
    vm_charge(vm, SYSTEM_CALL_WORK);
    rewinddir(directory);
    return VALUE_UNIT;
}

const Primitive file_input_primitives[] = {
    {"file_read", 2, file_read, NULL},
    {"directory_read", 1, directory_read, NULL},
    {"directory_rewind", 1, directory_rewind, NULL},
    {0},
};
