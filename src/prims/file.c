/* Opening and closing files, and asking about those that are open. */
#define _XOPEN_SOURCE 700
#include "prims/file.h"
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OUTPUT_BUFFER_BYTES = 8192 };

/* How long a finalizer waits for the reader of a pipe to make room. */
enum { LAST_WAIT_MILLISECONDS = 1000 };

/* As in lib/internal/io/descriptor.sml. */
typedef enum Purpose { PURPOSE_READ, PURPOSE_WRITE, PURPOSE_APPEND, PURPOSE_LIST } Purpose;
typedef enum Event { EVENT_INPUT, EVENT_OUTPUT, EVENT_PRIORITY } Event;

int file_permit(Vm *vm, const File *file) {
    if (file->descriptor < 0) return EBADF;
    if (file->is_standard && file->descriptor == STDIN_FILENO)
        return system_permit(vm, MINML_ALLOW_INPUT);
    vm_charge(vm, SYSTEM_CALL_WORK);
    return 0;
}

static bool is_ready(const File *file, short events, int milliseconds) {
    return poll(&(struct pollfd){.fd = file->descriptor, .events = events}, 1, milliseconds) > 0;
}

bool file_await(Vm *vm, const File *file, short events) {
    while (!is_ready(file, events, PATIENCE_MILLISECONDS))
        if (system_interrupted(vm)) return false;
    return true;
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
    while (file_drain(file) == EAGAIN && is_ready(file, POLLOUT, LAST_WAIT_MILLISECONDS)) continue;
    release(file);
}

static const CellClass file_class = {.finalize = finalize_file};

/* A closed file. It comes before the descriptor, which so cannot leak. */
static Value new_file(Vm *vm, size_t capacity) {
    File *file = heap_allocate_cell(vm, &file_class, sizeof(File) + capacity);
    if (!file) return vm_stop(vm, MINML_OUT_OF_MEMORY);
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
        system_nap(PATIENCE_NANOSECONDS);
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
    int error = file->used > 0 ? file_flush(vm, file) : 0;
    if (error == ERROR_RETRY) return system_failure(error);
    vm_charge(vm, SYSTEM_CALL_WORK);
    int result = release(file);
    return error ? system_failure(error) : system_outcome(result);
}

/* () -> (). Writes what it can without waiting. The rest, and any error, is left for the file's
 * next flush. */
static Value file_flush_all(Vm *vm, Value *arguments) {
    (void)arguments;
    size_t visited = 0;
    for (Cell *cell = vm->context->cells; cell; cell = cell->next, visited++)
        if (cell->kind == &file_class) file_drain((File *)cell);
    vm_charge(vm, visited);
    vm->hooks->write(vm, STDOUT_FILENO, "", 0);
    return VALUE_UNIT;
}

/* ---- Positions and properties ---- */

/* (file, position) -> (). The buffer is empty. */
static Value file_seek(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = file_permit(vm, file);
    if (error) return system_failure(error);
    return system_outcome(lseek(file->descriptor, value_int(arguments[1]), SEEK_SET) < 0 ? -1 : 0);
}

/* file -> the position of its descriptor */
static Value file_position(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = file_permit(vm, file);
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
    int error = file_permit(vm, file);
    if (error) return system_failure(error);
    struct stat status;
    if (fstat(file->descriptor, &status) < 0) return system_failure(errno);
    return result_pair(vm, value_of_int(kind_of(file->descriptor, status.st_mode)),
                       value_of_int(status.st_size));
}

/* (file, event) -> whether it has happened */
static Value file_ready(Vm *vm, Value *arguments) {
    static const short events[] = {
        [EVENT_INPUT] = POLLIN, [EVENT_OUTPUT] = POLLOUT, [EVENT_PRIORITY] = POLLPRI};
    File *file = file_of(arguments[0]);
    int error = file_permit(vm, file);
    if (error) return system_failure(error);
    struct pollfd request = {.fd = file->descriptor, .events = events[value_int(arguments[1])]};
    if (poll(&request, 1, 0) < 0 && errno != EINTR) return system_failure(errno);
    /* After a hang-up or an error a read or a write does not wait either. */
    int ends = request.events == POLLPRI ? 0 : POLLHUP | POLLERR;
    return value_of_bool(request.revents & (request.events | ends));
}

const Primitive file_primitives[] = {
    {"file_open", 2, file_open, NULL},
    {"file_standard", 1, file_standard, NULL},
    {"file_close", 1, file_close, NULL},
    {"file_flush_all", 1, file_flush_all, NULL},
    {"file_seek", 2, file_seek, NULL},
    {"file_position", 1, file_position, NULL},
    {"file_status", 1, file_status, NULL},
    {"file_ready", 2, file_ready, NULL},
    {0},
};
