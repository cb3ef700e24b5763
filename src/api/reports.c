/* Diagnostics and backtraces as data. */
#include "machine/colour.h"
#include "machine/host_frames.h"
#include "machine/messages.h"
#include "vm/waits.h"

static const char *finish_report(minml_machine *m) {
    if (!m->report.failed) return buffer_text(&m->report);
    machine_fail_memory(m);
    return NULL;
}

static void fail_field(minml_machine *m, int field) {
    machine_fail(m, MINML_MISUSE, "there is no field %d", field);
}

/* ---- Diagnostics. To the host, notes are part of the error or warning that they follow. ---- */

size_t minml_diagnostic_count(minml_machine *m) {
    size_t count = 0;
    for (size_t i = 0; i < m->diagnostics.count; i++)
        count += m->diagnostics.items[i].severity != SEVERITY_NOTE;
    return count;
}

static const Diagnostic *find_diagnostic(minml_machine *m, size_t index) {
    size_t seen = 0;
    for (size_t i = 0; i < m->diagnostics.count; i++)
        if (m->diagnostics.items[i].severity != SEVERITY_NOTE && seen++ == index)
            return &m->diagnostics.items[i];
    machine_fail_index(m, index, seen);
    return NULL;
}

const char *minml_diagnostic_text(minml_machine *m, size_t index, minml_text_field field) {
    const Diagnostic *diagnostic = find_diagnostic(m, index);
    if (!diagnostic) return NULL;
    const Diagnostic *end = m->diagnostics.items + m->diagnostics.count;
    buffer_clear(&m->report);
    switch (field) {
    case MINML_TEXT_MESSAGE: buffer_add_text(&m->report, diagnostic->message); break;
    case MINML_TEXT_SOURCE_NAME: buffer_add_text(&m->report, diagnostic->file); break;
    case MINML_TEXT_SOURCE_LINE:
        buffer_add(&m->report, diagnostic->excerpt, strcspn(diagnostic->excerpt, "\n"));
        break;
    case MINML_TEXT_REPORT:
        do diagnostic_render(diagnostic++, &m->report);
        while (diagnostic < end && diagnostic->severity == SEVERITY_NOTE);
        if (m->colour) colour_message(&m->report);
        break;
    default: fail_field(m, field); return NULL;
    }
    return finish_report(m);
}

int64_t minml_diagnostic_number(minml_machine *m, size_t index, minml_number_field field) {
    const Diagnostic *diagnostic = find_diagnostic(m, index);
    if (!diagnostic) return -1;
    switch (field) {
    case MINML_NUMBER_LINE: return diagnostic->line;
    case MINML_NUMBER_COLUMN: return diagnostic->column;
    case MINML_NUMBER_END_LINE: return diagnostic->end_line;
    case MINML_NUMBER_END_COLUMN: return diagnostic->end_column;
    case MINML_NUMBER_SEVERITY:
        return diagnostic->severity == SEVERITY_ERROR ? MINML_SEVERITY_ERROR
                                                      : MINML_SEVERITY_WARNING;
    default: fail_field(m, field); return -1;
    }
}

/* ---- Backtraces ---- */

static minml_status take_place(minml_machine *m, minml_value place, Trace *trace) {
    if (place == 0 && m->frame) {
        trace_take_callers(trace, &m->vm);
        return MINML_OK;
    }
    Handle *handle = handle_find(m, place, HANDLE_VALUE | HANDLE_TICKET);
    if (!handle) return MINML_MISUSE;
    if (handle->kind == HANDLE_TICKET)
        trace_take_frames(trace, value_fields(handle->value)[WAIT_CALLER]);
    else if (type_builtin_of(handle->shape) == TYCON_CONT)
        trace_take_continuation(trace, handle->value);
    else
        return machine_fail_kind(m, "a continuation or a ticket", handle->type);
    return MINML_OK;
}

/* The last failure's message is made from the calls that are replaced, so it is completed first. */
minml_status minml_locate(minml_machine *m, minml_value place) {
    Trace trace;
    if (!machine_admit(m)) return MINML_MISUSE;
    minml_status status = take_place(m, place, &trace);
    if (status != MINML_OK) return status;
    error_message(m);
    m->error.call_count = 0;
    m->error.calls_were_cut = false;
    error_add_backtrace(&m->error, &trace);
    return MINML_OK;
}

size_t minml_backtrace_count(minml_machine *m) { return m->error.call_count; }

static const Call *find_call(minml_machine *m, size_t index) {
    if (index < m->error.call_count) return &m->error.calls[index];
    machine_fail_index(m, index, m->error.call_count);
    return NULL;
}

static void add_source_line(Buffer *text, const Call *call) {
    Place place = source_place(call->source, call->start);
    buffer_add(text, call->source->text + place.line_start, place.line_end - place.line_start);
}

const char *minml_backtrace_text(minml_machine *m, size_t index, minml_text_field field) {
    const Call *call = find_call(m, index);
    if (!call) return NULL;
    buffer_clear(&m->report);
    switch (field) {
    case MINML_TEXT_MESSAGE:
        if (call->function) buffer_add_text(&m->report, call->function->text);
        break;
    case MINML_TEXT_SOURCE_NAME: buffer_add_text(&m->report, call->source->name); break;
    case MINML_TEXT_SOURCE_LINE: add_source_line(&m->report, call); break;
    case MINML_TEXT_REPORT: call_print(call, &m->report); break;
    default: fail_field(m, field); return NULL;
    }
    return finish_report(m);
}

int64_t minml_backtrace_number(minml_machine *m, size_t index, minml_number_field field) {
    const Call *call = find_call(m, index);
    if (!call) return -1;
    switch (field) {
    case MINML_NUMBER_LINE: return source_place(call->source, call->start).line;
    case MINML_NUMBER_COLUMN: return source_place(call->source, call->start).column;
    case MINML_NUMBER_END_LINE: return source_place(call->source, call->end).line;
    case MINML_NUMBER_END_COLUMN: return source_place(call->source, call->end).column;
    case MINML_NUMBER_SEVERITY: return MINML_SEVERITY_ERROR;
    default: fail_field(m, field); return -1;
    }
}
