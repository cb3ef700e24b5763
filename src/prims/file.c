/* Open files, directories and the standard streams.
 *
 * Output is buffered here and not in ML, so that each write is one step for threads, and so that a
 * file is flushed when it is collected or the machine closes. The descriptors opened here never
 * block, and waiting is done with poll, so that an interrupt is noticed. */
#define _XOPEN_SOURCE 700
#include "prims/system.h"
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { OUTPUT_BUFFER_BYTES = 8192, LARGEST_READ = 16384 };

/* How long a finalizer waits for the reader of a pipe to make room. */
enum { LAST_WAIT_MILLISECONDS = 1000 };

/* As in lib/internal/io/descriptor.sml. */
typedef enum Purpose { PURPOSE_READ, PURPOSE_WRITE, PURPOSE_APPEND, PURPOSE_LIST } Purpose;
typedef enum Event { EVENT_INPUT, EVENT_OUTPUT, EVENT_PRIORITY } Event;

typedef struct File {
    Cell cell;
    int descriptor;   /* -1 once closed */
    bool is_standard; /* the host's: never closed, and written through its hook */
    bool is_regular;  /* never makes anyone wait */
    DIR *directory;   /* owns the descriptor, if it is set */
    size_t capacity, used;
    char buffer[];
} File;

static File *file_of(Value value) { return (File *)value_cell(value); }

/* ---- Waiting and writing ---- */

static bool is_ready(const File *file, short events, int milliseconds) {
    return poll(&(struct pollfd){.fd = file->descriptor, .events = events}, 1, milliseconds) > 0;
}

/* False if the run was interrupted first. */
static bool await(Vm *vm, const File *file, short events) {
    while (!is_ready(file, events, PATIENCE_MILLISECONDS))
        if (system_interrupted(vm)) return false;
    return true;
}

/* A pipe without a reader must give EPIPE, not end the host, whose handlers we may not touch. */
static ssize_t write_without_signal(int descriptor, const char *bytes, size_t length) {
    sigset_t broken_pipe, before;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);
    ssize_t written = write(descriptor, bytes, length);
    int error = errno;
    sigset_t pending;
    int taken;
    if (!sigismember(&before, SIGPIPE) && sigpending(&pending) == 0 &&
        sigismember(&pending, SIGPIPE))
        sigwait(&broken_pipe, &taken);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = error;
    return written;
}

/* Empties the buffer. Returns 0; EAGAIN if some of it must wait; or an error, which loses it. */
static int drain(File *file) {
    while (file->used > 0) {
        ssize_t written = file->is_regular
                              ? write(file->descriptor, file->buffer, file->used)
                              : write_without_signal(file->descriptor, file->buffer, file->used);
        if (written >= 0) {
            file->used -= written;
            memmove(file->buffer, file->buffer + written, file->used);
        } else if (errno != EINTR) {
            if (errno != EAGAIN) file->used = 0;
            return errno;
        }
    }
    return 0;
}

static int flush(Vm *vm, File *file) {
    if (file->descriptor < 0) return EBADF;
    vm_charge(vm, SYSTEM_CALL_WORK);
    if (file->is_standard) return vm->hooks->write(vm, file->descriptor, "", 0) ? 0 : EIO;
    int error;
    while ((error = drain(file)) == EAGAIN)
        if (!await(vm, file, POLLOUT)) return ERROR_RETRY;
    return error;
}

/* ---- Opening and closing ---- */

static int release(File *file) {
    int result = 0;
    if (file->descriptor >= 0 && !file->is_standard)
        result = file->directory ? closedir(file->directory) : close(file->descriptor);
    file->descriptor = -1;
    file->directory = NULL;
    file->used = 0;
    return result;
}

static void finalize_file(Context *context, Cell *cell) {
    (void)context;
    File *file = (File *)cell;
    while (drain(file) == EAGAIN && is_ready(file, POLLOUT, LAST_WAIT_MILLISECONDS)) continue;
    release(file);
}

static const CellClass file_class = {.finalize = finalize_file};

/* A closed file. It comes before the descriptor, which so cannot leak. */
static Value new_file(Vm *vm, size_t capacity) {
    File *file = cell_try_new(vm->context, &file_class, sizeof(File) + capacity);
    if (!file) {
        heap_collect(vm);
        file = cell_try_new(vm->context, &file_class, sizeof(File) + capacity);
        if (!file) return vm_stop(vm, MINML_OUT_OF_MEMORY);
    }
    file->descriptor = -1;
    file->capacity = capacity;
    return heap_new_cell(vm, &file->cell);
}

static int open_descriptor(Value path, Purpose purpose) {
    static const int flags[] = {
        [PURPOSE_READ] = O_RDONLY,
        [PURPOSE_WRITE] = O_WRONLY | O_CREAT | O_TRUNC,
        [PURPOSE_APPEND] = O_WRONLY | O_CREAT | O_APPEND,
        [PURPOSE_LIST] = O_RDONLY | O_DIRECTORY,
    };
    return open(value_bytes(path), flags[purpose] | O_CLOEXEC | O_NOCTTY | O_NONBLOCK, 0666);
}

/* Whether the last attempt failed only because the path is a named pipe that nobody reads yet. */
static bool lacks_reader(Value path) {
    struct stat status;
    return errno == ENXIO && stat(value_bytes(path), &status) == 0 && S_ISFIFO(status.st_mode);
}

/* `path` is a root, and the file is kept alive by the caller. */
static int attach(Vm *vm, File *file, const Value *path, Purpose purpose) {
    file->descriptor = open_descriptor(*path, purpose);
    if (file->descriptor < 0 && (errno == EMFILE || errno == ENFILE)) {
        heap_collect(vm);
        file->descriptor = open_descriptor(*path, purpose);
    }
    while (file->descriptor < 0 && lacks_reader(*path)) {
        if (system_interrupted(vm)) return ERROR_RETRY;
        system_nap(PATIENCE_MILLISECONDS * 1000000L);
        file->descriptor = open_descriptor(*path, purpose);
    }
    struct stat status;
    if (file->descriptor < 0 || fstat(file->descriptor, &status) < 0) return errno;
    file->is_regular = S_ISREG(status.st_mode);
    if (purpose == PURPOSE_LIST) return (file->directory = fdopendir(file->descriptor)) ? 0 : errno;
    if (purpose == PURPOSE_APPEND && file->is_regular) lseek(file->descriptor, 0, SEEK_END);
    return S_ISDIR(status.st_mode) ? EISDIR : 0;
}

/* (path, purpose) -> file */
static Value file_open(Vm *vm, Value *arguments) {
    int error = system_permit_string(vm, MINML_ALLOW_FILES, arguments[0]);
    if (error) return system_failure(error);
    Purpose purpose = (Purpose)value_int(arguments[1]);
    bool writes = purpose == PURPOSE_WRITE || purpose == PURPOSE_APPEND;
    heap_collect_if_due(vm);
    Value result = new_file(vm, writes ? OUTPUT_BUFFER_BYTES : 0);
    if (result == VALUE_FAILED) return result;
    Pin pin;
    heap_pin(vm, &pin, &result, 1);
    error = attach(vm, file_of(result), &arguments[0], purpose);
    heap_unpin(vm, &pin);
    if (!error) return result;
    release(file_of(result));
    return system_failure(error);
}

/* 0, 1 or 2 -> file */
static Value file_standard(Vm *vm, Value *arguments) {
    Value result = new_file(vm, 0);
    if (result == VALUE_FAILED) return result;
    file_of(result)->descriptor = (int)value_int(arguments[0]);
    file_of(result)->is_standard = true;
    return result;
}

/* file -> (). The file is closed even if its last output fails. */
static Value file_close(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = file->used > 0 ? flush(vm, file) : 0;
    if (error == ERROR_RETRY) return system_failure(error);
    vm_charge(vm, SYSTEM_CALL_WORK);
    int result = release(file);
    return error ? system_failure(error) : system_outcome(result);
}

/* ---- Input and output ---- */

/* 0, or why the descriptor may not be used. Charges for using it. */
static int permit(Vm *vm, const File *file) {
    if (file->descriptor < 0) return EBADF;
    if (file->is_standard && file->descriptor == STDIN_FILENO)
        return system_permit(vm, MINML_ALLOW_INPUT);
    vm_charge(vm, SYSTEM_CALL_WORK);
    return 0;
}

/* (file, most) -> bytes, empty at the end of the file */
static Value file_read(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = permit(vm, file);
    if (error) return system_failure(error);
    if (value_int(arguments[1]) < 0) return vm_raise_builtin(vm, EXCEPTION_SIZE);
    size_t most = value_int(arguments[1]) < LARGEST_READ ? value_int(arguments[1]) : LARGEST_READ;
    if (file->is_standard) vm->hooks->write(vm, STDOUT_FILENO, "", 0); /* a prompt, perhaps */
    char bytes[LARGEST_READ];
    ssize_t count = 0;
    while (most > 0) {
        if (!file->is_regular && !await(vm, file, POLLIN)) return system_failure(ERROR_RETRY);
        if ((count = read(file->descriptor, bytes, most)) >= 0) break;
        if (errno != EINTR && errno != EAGAIN) return system_failure(errno);
    }
    vm_charge(vm, count / BYTES_PER_FUEL);
    return heap_new_string(vm, bytes, count);
}

/* How many bytes were taken, which is all of them unless the run was interrupted; or a failure. */
static Value put(Vm *vm, File *file, const char *bytes, size_t length) {
    if (file->descriptor < 0) return system_failure(EBADF);
    vm_charge(vm, length / BYTES_PER_FUEL);
    if (file->is_standard)
        return length == 0 || vm->hooks->write(vm, file->descriptor, bytes, length)
                   ? value_of_int(length)
                   : system_failure(EIO);
    if (file->capacity == 0) return system_failure(EBADF);
    for (size_t taken = 0;;) {
        size_t room = file->capacity - file->used;
        size_t count = length - taken < room ? length - taken : room;
        memcpy(file->buffer + file->used, bytes + taken, count);
        file->used += count;
        taken += count;
        if (taken == length) return value_of_int(taken);
        int error = flush(vm, file);
        if (error == ERROR_RETRY && taken > 0) return value_of_int(taken);
        if (error) return system_failure(error);
    }
}

/* (file, bytes, start, count) -> how many were taken */
static Value file_write(Vm *vm, Value *arguments) {
    size_t length = value_length(arguments[1]);
    uint64_t start = value_int(arguments[2]), count = value_int(arguments[3]);
    if (start > length || count > length - start) return vm_raise_builtin(vm, EXCEPTION_SUBSCRIPT);
    return put(vm, file_of(arguments[0]), value_bytes(arguments[1]) + start, count);
}

/* (file, byte) -> 1 */
static Value file_write_byte(Vm *vm, Value *arguments) {
    char byte = (char)value_int(arguments[1]);
    return put(vm, file_of(arguments[0]), &byte, 1);
}

/* file -> () */
static Value file_flush(Vm *vm, Value *arguments) {
    return system_failure(flush(vm, file_of(arguments[0])));
}

/* () -> (). Writes what it can without waiting; the finalizers see to the rest. */
static Value file_flush_all(Vm *vm, Value *arguments) {
    (void)arguments;
    size_t visited = 0;
    for (Cell *cell = vm->context->cells; cell; cell = cell->next, visited++)
        if (cell->kind == &file_class) drain((File *)cell);
    vm_charge(vm, visited);
    vm->hooks->write(vm, STDOUT_FILENO, "", 0);
    return VALUE_UNIT;
}

/* string -> whether it was written to standard output, and flushed */
static Value console_print(Vm *vm, Value *arguments) {
    size_t length = value_length(arguments[0]);
    vm_charge(vm, 1 + length / BYTES_PER_FUEL);
    return value_of_bool(
        (length == 0 || vm->hooks->write(vm, STDOUT_FILENO, value_bytes(arguments[0]), length)) &&
        vm->hooks->write(vm, STDOUT_FILENO, "", 0));
}

/* ---- Positions and properties ---- */

/* (file, position) -> (). The buffer is empty. */
static Value file_seek(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = permit(vm, file);
    if (error) return system_failure(error);
    return system_outcome(lseek(file->descriptor, value_int(arguments[1]), SEEK_SET) < 0 ? -1 : 0);
}

/* file -> the position of its descriptor */
static Value file_position(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = permit(vm, file);
    if (error) return system_failure(error);
    off_t position = lseek(file->descriptor, 0, SEEK_CUR);
    if (position < 0) return system_failure(errno);
    return int_fits(position) ? value_of_int(position) : system_failure(EOVERFLOW);
}

static int kind_of(int descriptor, mode_t mode) {
    enum { REGULAR, DIRECTORY, LINK, TERMINAL, PIPE, SOCKET, DEVICE };
    if (S_ISREG(mode)) return REGULAR;
    if (S_ISDIR(mode)) return DIRECTORY;
    if (S_ISFIFO(mode)) return PIPE;
    if (S_ISSOCK(mode)) return SOCKET;
    return isatty(descriptor) ? TERMINAL : DEVICE;
}

/* file -> (kind, size) */
static Value file_status(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = permit(vm, file);
    if (error) return system_failure(error);
    struct stat status;
    if (fstat(file->descriptor, &status) < 0) return system_failure(errno);
    Value fields[] = {value_of_int(kind_of(file->descriptor, status.st_mode)),
                      value_of_int(status.st_size)};
    return heap_new_record(vm, 0, fields, COUNT_OF(fields));
}

/* (file, event) -> whether it has happened */
static Value file_ready(Vm *vm, Value *arguments) {
    static const short events[] = {
        [EVENT_INPUT] = POLLIN, [EVENT_OUTPUT] = POLLOUT, [EVENT_PRIORITY] = POLLPRI};
    File *file = file_of(arguments[0]);
    int error = permit(vm, file);
    if (error) return system_failure(error);
    struct pollfd request = {.fd = file->descriptor, .events = events[value_int(arguments[1])]};
    if (poll(&request, 1, 0) < 0 && errno != EINTR) return system_failure(errno);
    /* After a hang-up or an error a read or a write does not wait either. */
    int ends = request.events == POLLPRI ? 0 : POLLHUP | POLLERR;
    return value_of_bool(request.revents & (request.events | ends));
}

/* ---- Directories ---- */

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

const Primitive file_primitives[] = {
    {"console_print", 1, console_print, NULL},
    {"file_open", 2, file_open, NULL},
    {"file_standard", 1, file_standard, NULL},
    {"file_close", 1, file_close, NULL},
    {"file_read", 2, file_read, NULL},
    {"file_write", 4, file_write, NULL},
    {"file_write_byte", 2, file_write_byte, NULL},
    {"file_flush", 1, file_flush, NULL},
    {"file_flush_all", 1, file_flush_all, NULL},
    {"file_seek", 2, file_seek, NULL},
    {"file_position", 1, file_position, NULL},
    {"file_status", 1, file_status, NULL},
    {"file_ready", 2, file_ready, NULL},
    {"directory_read", 1, directory_read, NULL},
    {"directory_rewind", 1, directory_rewind, NULL},
    {0},
};
