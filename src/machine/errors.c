#include "machine/errors.h"
#include "machine/machine.h"

Buffer *error_start(minml_machine *m, minml_status status) {
    Error *error = &m->error;
    error->status = status;
    error->serial++;
    error->rendered = error->was_given = error->incomplete = false;
    error->passed_on = error->calls_were_cut = error->is_about_zero = false;
    error->value = VALUE_UNIT;
    error->type = NULL;
    error->call_count = 0;
    error->culprit = (Culprit){0};
    buffer_clear(&error->text);
    return &error->text;
}

void error_add_backtrace(Error *error, const Trace *trace) {
    if (error->status == MINML_EXCEPTION) error->culprit = trace->culprit;
    if (error->calls_were_cut) return;
    Call *added = error->calls + error->call_count;
    size_t room = BACKTRACE_CAPACITY - error->call_count;
    size_t *repeats = error->repeats + error->call_count;
    size_t count = trace_list_calls(trace, added, repeats, room);
    error->calls_were_cut = count == room || trace->count > TRACE_CAPACITY;
    for (size_t i = 0; i < count; i++) {
        if (!added[i].source || added[i].source->is_library) continue;
        error->repeats[error->call_count] = repeats[i];
        error->calls[error->call_count++] = added[i];
    }
}

void error_trace(Error *error, Tracer *tracer) {
    trace_value(tracer, &error->value);
    trace_value(tracer, &error->culprit.value);
    if (!tracer->cell) return;
    TRACE_TYPE(tracer, error->type);
    for (size_t i = 0; i < error->call_count; i++) {
        TRACE_CELL(tracer, error->calls[i].source);
        TRACE_CELL(tracer, error->calls[i].function);
    }
}

minml_status machine_fail(minml_machine *m, minml_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(error_start(m, status), format, arguments);
    va_end(arguments);
    return status;
}

minml_status machine_fail_diagnosed(minml_machine *m, minml_status status,
                                    const Diagnostics *diagnostics) {
    diagnostics_render(diagnostics, error_start(m, status));
    m->error.incomplete = diagnostics->incomplete;
    m->error.rendered = !diagnostics->failed;
    return status;
}

minml_status machine_fail_at(minml_machine *m, minml_status status, Span span, const char *cause) {
    if (status == MINML_OUT_OF_MEMORY) return machine_fail_memory(m);
    if (!span.source) return machine_fail(m, status, "%s", cause);
    Diagnostics diagnostics = {.context = &m->context};
    report_error(&diagnostics, span, "%s", cause);
    machine_fail_diagnosed(m, status, &diagnostics);
    diagnostics_clear(&diagnostics);
    return status;
}

minml_status machine_fail_exception(minml_machine *m, Value exception) {
    error_start(m, MINML_EXCEPTION);
    m->error.value = exception;
    return MINML_EXCEPTION;
}

minml_status machine_fail_memory(minml_machine *m) {
    error_start(m, MINML_OUT_OF_MEMORY);
    return MINML_OUT_OF_MEMORY;
}

void machine_fail_memory_in(minml_machine *m, const char *stage, const char *file) {
    machine_fail(m, MINML_OUT_OF_MEMORY, "out of memory (the limit is %zu bytes) while %s %s",
                 m->context.memory_limit, stage, file);
    if (m->error.text.failed) machine_fail_memory(m);
}

minml_status machine_fail_null(minml_machine *m, const char *what) {
    return machine_fail(m, MINML_MISUSE, "%s is NULL", what);
}

minml_status machine_fail_index(minml_machine *m, size_t index, size_t count) {
    return machine_fail(m, MINML_MISUSE, "index %zu is out of range: there %s %zu", index,
                        count == 1 ? "is" : "are", count);
}

void lasting_type_print(minml_machine *m, Buffer *text, Type *type) {
    TypeStore store = {.context = &m->context, .environment = m->environment};
    type_print(&store, text, type);
}

minml_status machine_fail_kind(minml_machine *m, const char *wanted, Type *found) {
    machine_fail(m, MINML_TYPE_ERROR, "expected %s, but the type is ", wanted);
    lasting_type_print(m, &m->error.text, found);
    return MINML_TYPE_ERROR;
}

minml_status machine_fail_mismatch(minml_machine *m, const char *what, Type *wanted, Type *found) {
    machine_fail(m, MINML_TYPE_ERROR, "%s must have type ", what);
    Buffer *text = &m->error.text;
    size_t first = text->length;
    lasting_type_print(m, text, wanted);
    size_t length = text->length - first;
    buffer_add_text(text, ", but has type ");
    size_t second = text->length;
    lasting_type_print(m, text, found);
    if (!text->failed && text->length - second == length &&
        memcmp(text->bytes + first, text->bytes + second, length) == 0)
        buffer_add_text(text, "\ntwo different types here have one name: one was declared after "
                              "the other, as happens when a script is loaded again");
    return MINML_TYPE_ERROR;
}
