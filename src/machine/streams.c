#include "machine/streams.h"
#include "machine/crossings.h"
#include "prims/file.h"

/* ---- Output ---- */

static bool write_standard(Vm *vm, minml_stream stream, const char *bytes, size_t length) {
    return os_write_standard(stream, &machine_of_vm(vm)->unfinished[stream], bytes, length);
}

static bool write_by_default(Vm *vm, minml_stream stream, const char *bytes, size_t length) {
    if (stream == MINML_STANDARD_OUTPUT) {
        vm->has_unflushed_output = length > 0;
    } else if (length > 0) {
        /* This keeps the two streams in order where they meet. */
        write_standard(vm, MINML_STANDARD_OUTPUT, "", 0);
    }
    return write_standard(vm, stream, bytes, length);
}

bool write_hook(Vm *vm, int stream, const char *bytes, size_t length) {
    minml_machine *m = machine_of_vm(vm);
    if (!m->writer) return write_by_default(vm, (minml_stream)stream, bytes, length);
    Callback callback = CALLBACK_BEGIN(m, CALLBACK_RESTRICTED);
    bool written = m->writer(m->writer_data.data, (minml_stream)stream, bytes ? bytes : "", length);
    callback_end(m, callback);
    return written;
}

/* Output that was left in C's stdout could raise SIGPIPE when the host exits. */
void streams_close(minml_machine *m) {
    Vm *vm = &m->vm;
    file_abandon_all(vm);
    os_directory_close(&m->context, vm->directory);
    vm->directory = NULL; /* a close that a callback cuts short may be made again */
    if (vm->has_unflushed_output && !write_standard(vm, MINML_STANDARD_OUTPUT, "", 0))
        file_report_loss(vm, "<stdOut>", "it cannot be written");
}

/* ---- Sources ---- */

static Loading empty_loading(minml_machine *m) {
    return (Loading){.text.context = &m->context, .identity.context = &m->context};
}

static void answer(Loading *loading, bool supplied, const char *text, size_t length) {
    loading->supplied = supplied;
    buffer_clear(&loading->text);
    buffer_add(&loading->text, text, length);
}

/* Appends all that is left of the file, unless memory runs out. Returns 0 or an error. */
static int read_to_end(OsFile file, Buffer *text) {
    char block[2048];
    while (!text->failed) {
        size_t count;
        int error = os_await(file, OS_CAN_READ, PATIENCE_MILLISECONDS);
        if (!error) error = os_read(file, block, sizeof block, &count);
        if (error == EAGAIN) continue;
        if (error || count == 0) return error;
        buffer_add(text, block, count);
    }
    return 0;
}

static void read_file(minml_machine *m, Loading *loading, const char *path) {
    if (!(m->vm.allowed & MINML_ALLOW_FILES)) {
        buffer_add_text(&loading->text, "reading files is not allowed");
        return;
    }
    OsFile file;
    int error = os_open(NULL, path, OS_READ, &file);
    if (!error) {
        error = read_to_end(file, &loading->text);
        os_close(file);
    }
    loading->supplied = true;
    if (!error) return;
    const char *reason = system_error_message(error);
    answer(loading, false, reason, strlen(reason));
}

static void ask_loader(minml_machine *m, Loading *loading, const char *path) {
    m->is_loading = true;
    Callback callback = CALLBACK_BEGIN(m, CALLBACK_RESTRICTED);
    minml_status status = m->loader(m, m->loader_data.data, path);
    callback_end(m, callback);
    m->is_loading = false;
    *loading = m->loading;
    m->loading = empty_loading(m);
    if (loading->text.failed) return;
    if (loading->supplied ? status != MINML_OK : loading->text.length == 0) {
        const char *reason = "the host has no such source";
        answer(loading, false, reason, strlen(reason));
    }
}

typedef struct Delivery {
    Loading loading;
    Arena *arena; /* NULL if only the identity is wanted */
    const char *path;
    FoundSource found;
} Delivery;

static void deliver_source(void *data) {
    Delivery *delivery = data;
    const Buffer *text = &delivery->loading.text, *identity = &delivery->loading.identity;
    if (text->failed || identity->failed) context_out_of_memory(text->context);
    FoundSource *found = &delivery->found;
    found->identity =
        symbol_of(text->context, identity->length > 0 ? buffer_text(identity) : delivery->path);
    if (delivery->loading.supplied)
        found->source =
            source_decode(delivery->arena, delivery->path, buffer_text(text), text->length);
    else if (delivery->arena)
        found->reason = arena_copy(delivery->arena, buffer_text(text), text->length + 1);
}

/* With the default loader, a file is identified by its absolute path without links. */
static FoundSource finish_delivery(minml_machine *m, Delivery *delivery) {
    Context *context = &m->context;
    Buffer *identity = &delivery->loading.identity;
    if (!m->loader && (m->vm.allowed & MINML_ALLOW_FILES) &&
        os_full_path(NULL, *delivery->path ? delivery->path : ".", identity) != 0)
        buffer_clear(identity);
    minml_status status = context_guard(context, deliver_source, delivery);
    buffer_free(&delivery->loading.text);
    buffer_free(identity);
    if (status != MINML_OK) context_abort(context, status, (Span){0}, context->abort_reason);
    return delivery->found;
}

FoundSource load_source(minml_machine *m, Arena *arena, const char *path) {
    Delivery delivery = {empty_loading(m), arena, .path = path};
    if (m->loader)
        ask_loader(m, &delivery.loading, path);
    else
        read_file(m, &delivery.loading, path);
    return finish_delivery(m, &delivery);
}

Symbol *identify_source(minml_machine *m, Symbol *path) {
    return finish_delivery(m, &(Delivery){empty_loading(m), .path = path->text}).identity;
}

minml_status refuse_source(minml_machine *m, const char *reason, size_t length) {
    answer(&m->loading, false, reason, length);
    return MINML_EXCEPTION;
}

minml_status supply_source(minml_machine *m, const char *source, size_t length) {
    answer(&m->loading, true, source, length);
    return m->loading.text.failed ? MINML_OUT_OF_MEMORY : MINML_OK;
}
