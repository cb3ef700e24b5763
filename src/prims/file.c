/* Opening and closing files, and asking about those that are open. */
#include "prims/file.h"

enum { OUTPUT_BUFFER_BYTES = 8192, FILES_FOR_A_COLLECTION = 32 };

int file_permit(Vm *vm, const File *file) {
    if (file->handle == OS_NO_FILE) return EBADF;
    if (file->standard == STANDARD_INPUT) return system_permit(vm, MINML_ALLOW_INPUT);
    vm_charge(vm, SYSTEM_CALL_WORK);
    return 0;
}

int file_await(Vm *vm, const File *file, OsEvent event) {
    int error;
    while ((error = os_await(file->handle, event, PATIENCE_MILLISECONDS)) == EAGAIN)
        if (system_interrupted(vm)) return ERROR_RETRY;
    return error;
}

/* ---- Opening and closing ---- */

int file_release(File *file) {
    bool is_ours = file->handle != OS_NO_FILE && file->standard == NOT_STANDARD;
    int error = is_ours ? os_close(file->handle) : 0;
    if (file->listing) os_listing_close(file->listing);
    file->handle = OS_NO_FILE;
    file->listing = NULL;
    file->used = 0;
    return error;
}

static void finalize_file(Context *context, Cell *cell) {
    (void)context;
    file_abandon((File *)cell);
}

/* In a clone, only the standard streams are open. */
static bool clone_file(Context *context, Cell *copy, Cell *original) {
    File *file = (File *)copy;
    file->vm = vm_of_context(context);
    if (file->name) CELL_REBASE(copy, original, file->name);
    if (file->standard == NOT_STANDARD) file->handle = OS_NO_FILE;
    file->listing = NULL;
    file->used = 0;
    return true;
}

static const CellClass file_class = {.finalize = finalize_file, .clone = clone_file};

File *file_of_cell(Cell *cell) { return cell->kind == &file_class ? (File *)cell : NULL; }

/* A closed file, with `room` bytes after it. It comes before the handle, which so cannot leak. */
static Value new_file(Vm *vm, size_t room) {
    File *file = heap_allocate_cell(&vm->heap, &file_class, sizeof(File) + room);
    if (!file) return vm_stop(vm, MINML_OUT_OF_MEMORY);
    file->vm = vm;
    file->handle = OS_NO_FILE;
    file->standard = NOT_STANDARD;
    return heap_new_cell(&vm->heap, &file->cell);
}

/* `path` is a root. */
static Value new_output_file(Vm *vm, const Value *path) {
    Value result = new_file(vm, OUTPUT_BUFFER_BYTES + value_length(*path) + 1);
    if (result == VALUE_FAILED) return result;
    File *file = file_of(result);
    file->capacity = OUTPUT_BUFFER_BYTES;
    file->name = memcpy(file->buffer + file->capacity, value_bytes(*path), value_length(*path));
    return result;
}

static int try_to_open(File *file, Value path, OsPurpose purpose) {
    const OsDirectory *base = file->vm->directory;
    return purpose == OS_LIST ? os_listing_open(base, value_bytes(path), &file->listing)
                              : os_open(base, value_bytes(path), purpose, &file->handle);
}

/* `path` is a root, and the file is kept alive by the caller. */
static int attach(Vm *vm, File *file, const Value *path, OsPurpose purpose) {
    int error = try_to_open(file, *path, purpose);
    if (error == EMFILE || error == ENFILE) {
        heap_collect(&vm->heap);
        error = try_to_open(file, *path, purpose);
    }
    while (error == EAGAIN) {
        if (system_interrupted(vm)) return ERROR_RETRY;
        os_nap(PATIENCE_NANOSECONDS);
        error = try_to_open(file, *path, purpose);
    }
    if (error || purpose == OS_LIST) return error;
    OsKind kind;
    int64_t size;
    error = os_file_status(file->handle, &kind, &size);
    file->is_regular = !error && kind == OS_REGULAR;
    return error;
}

/* Descriptors are the whole process's, and run out long before memory does. So a file brings the
 * next collection nearer, unless it only takes the place of one that a script has closed. */
static void collect_for_descriptor(Vm *vm) {
    if (vm->closed_files > 0)
        vm->closed_files--;
    else
        heap_hasten(&vm->heap, FILES_FOR_A_COLLECTION);
    heap_collect_if_due(&vm->heap);
}

static void note_closing(Vm *vm) {
    if (vm->closed_files < FILES_FOR_A_COLLECTION) vm->closed_files++;
}

/* (path, purpose) -> file */
static Value file_open(Vm *vm, Value *arguments) {
    int error = system_permit_string(vm, MINML_ALLOW_FILES, arguments[0]);
    if (error) return system_failure(error);
    OsPurpose purpose = (OsPurpose)value_int(arguments[1]);
    bool writes = purpose == OS_WRITE || purpose == OS_APPEND;
    collect_for_descriptor(vm);
    Value result = writes ? new_output_file(vm, &arguments[0]) : new_file(vm, 0);
    if (result == VALUE_FAILED) return result;
    Pin pin;
    heap_pin(&vm->heap, &pin, &result, 1);
    error = attach(vm, file_of(result), &arguments[0], purpose);
    heap_unpin(&vm->heap, &pin);
    if (!error) return result;
    file_release(file_of(result));
    note_closing(vm);
    return system_failure(error);
}

/* 0, 1 or 2 -> file */
static Value file_standard(Vm *vm, Value *arguments) {
    Value result = new_file(vm, 0);
    if (result == VALUE_FAILED) return result;
    File *file = file_of(result);
    file->standard = (int)value_int(arguments[0]);
    file->handle = os_standard_file(file->standard);
    return result;
}

/* file -> (). The file is closed even if its last output fails. */
static Value file_close(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = file->used > 0 ? file_flush(vm, file) : 0;
    if (error == ERROR_RETRY) return system_failure(error);
    vm_charge(vm, SYSTEM_CALL_WORK);
    if (file->handle != OS_NO_FILE || file->listing) note_closing(vm);
    int closing_error = file_release(file);
    return system_failure(error ? error : closing_error);
}

/* ---- Positions and properties ---- */

/* (file, position) -> (). The buffer is empty. */
static Value file_seek(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = file_permit(vm, file);
    return system_failure(error ? error : os_seek(file->handle, value_int(arguments[1])));
}

/* file -> the position of its handle */
static Value file_position(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int64_t position = 0;
    int error = file_permit(vm, file);
    if (!error) error = os_position(file->handle, &position);
    if (error) return system_failure(error);
    return int_fits(position) ? value_of_int(position) : system_failure(EOVERFLOW);
}

/* file -> (kind, size) */
static Value file_status(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    OsKind kind;
    int64_t size;
    int error = file_permit(vm, file);
    if (!error) error = os_file_status(file->handle, &kind, &size);
    return error ? system_failure(error) : result_pair(vm, value_of_int(kind), value_of_int(size));
}

/* (file, event) -> whether it has happened */
static Value file_ready(Vm *vm, Value *arguments) {
    File *file = file_of(arguments[0]);
    int error = file_permit(vm, file);
    if (!error) error = os_await(file->handle, (OsEvent)value_int(arguments[1]), 0);
    return error && error != EAGAIN ? system_failure(error) : value_of_bool(!error);
}

const Primitive file_primitives[] = {
    {"file_open", 2, file_open, NULL},         {"file_standard", 1, file_standard, NULL},
    {"file_close", 1, file_close, NULL},       {"file_seek", 2, file_seek, NULL},
    {"file_position", 1, file_position, NULL}, {"file_status", 1, file_status, NULL},
    {"file_ready", 2, file_ready, NULL},       {0},
};
