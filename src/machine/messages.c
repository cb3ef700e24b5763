#include "machine/messages.h"
#include "base/utf8.h"
#include "machine/show.h"

enum { EXCEPTION_TEXT_LIMIT = 4096, KEY_TEXT_LIMIT = 200 };

/* The messages serve when there is no memory for better ones. */
#define STATUS(name)                                                                               \
    { name, "error: " name "\n" }
static const struct {
    const char *name, *message;
} statuses[] = {
    [MINML_OK] = {"ok", ""},
    [MINML_SYNTAX_ERROR] = STATUS("syntax error"),
    [MINML_TYPE_ERROR] = STATUS("type error"),
    [MINML_EXCEPTION] = STATUS("uncaught exception"),
    [MINML_SUSPENDED] = STATUS("suspended"),
    [MINML_OUT_OF_FUEL] = STATUS("out of fuel"),
    [MINML_INTERRUPTED] = STATUS("interrupted"),
    [MINML_OUT_OF_MEMORY] = STATUS("out of memory"),
    [MINML_TOO_DEEP] = STATUS("nested too deeply"),
    [MINML_ESCAPED] = STATUS("escaped"),
    [MINML_EXITED] = STATUS("exited"),
    [MINML_MISUSE] = STATUS("misuse"),
    [MINML_WAITING] = STATUS("waiting"),
};

const char *status_name(minml_status status) {
    return (size_t)status < COUNT_OF(statuses) ? statuses[status].name : "unknown status";
}

void call_print_place(const Call *call, Buffer *text) {
    Place place = source_place(call->source, call->start);
    buffer_format(text, "%s:%u:%u", call->source->name, place.line, place.column);
}

void call_print(const Call *call, Buffer *text) {
    if (call->function)
        buffer_format(text, "  in %s at ", call->function->text);
    else
        buffer_add_text(text, "  at ");
    call_print_place(call, text);
    buffer_add_char(text, '\n');
}

static void print_usual_cause(minml_machine *m, Buffer *text) {
    switch (m->error.status) {
    case MINML_EXCEPTION:
        buffer_add_text(text, "uncaught exception ");
        show_exception(m, text, m->error.value, EXCEPTION_TEXT_LIMIT);
        break;
    case MINML_SUSPENDED: buffer_add_text(text, "suspended by a host function"); break;
    case MINML_WAITING: buffer_add_text(text, "waiting for the host to answer"); break;
    case MINML_OUT_OF_MEMORY:
        buffer_format(text, "out of memory (the limit is %zu bytes)", m->context.memory_limit);
        break;
    case MINML_TOO_DEEP:
        buffer_add_text(text, "calls between C and ML are nested too deeply for the C stack");
        break;
    case MINML_ESCAPED: buffer_add_text(text, "a throw escaped from this call"); break;
    case MINML_EXITED: buffer_format(text, "exited with status %d", m->vm.exit_code); break;
    default: buffer_add_text(text, status_name(m->error.status));
    }
}

static bool same_call(const Call *first, const Call *second) {
    return first->source == second->source && first->start == second->start &&
           first->function == second->function;
}

/* How many times in a row the `period` calls from `first` are listed. */
static size_t count_rounds(const Error *error, size_t first, size_t period) {
    size_t end = first + period;
    while (end < error->call_count && same_call(&error->calls[end - period], &error->calls[end]))
        end++;
    return (end - first) / period;
}

/* Prints a call, or one round of a recursion, and returns how many calls that accounts for. */
static size_t print_round(const Error *error, size_t first, Buffer *text) {
    enum { LONGEST_PERIOD = 4, FEWEST_ROUNDS = 3 };
    size_t period = 1;
    while (period <= LONGEST_PERIOD && count_rounds(error, first, period) < FEWEST_ROUNDS) period++;
    size_t rounds = period <= LONGEST_PERIOD ? count_rounds(error, first, period) : 1;
    if (rounds == 1) period = 1;
    for (size_t i = 0; i < period; i++) call_print(&error->calls[first + i], text);
    size_t more = rounds - 1;
    for (size_t i = 0; i < rounds * period; i++) more += error->repeats[first + i];
    if (more > 0)
        buffer_format(text, "  ... the same call%s %zu more time%s\n", period > 1 ? "s" : "", more,
                      more > 1 ? "s" : "");
    return rounds * period;
}

static void print_backtrace(const Error *error, Buffer *text) {
    if (error->call_count == 1 && !error->calls[0].function) return; /* the heading says it all */
    for (size_t i = 0; i < error->call_count;) i += print_round(error, i, text);
    if (error->calls_were_cut && error->call_count > 0)
        buffer_add_text(text, "  ... and earlier calls\n");
}

/* Reals and wide integers are bytes too, but hardly ever such bytes. */
static bool looks_like_text(Value value) {
    if (value_object(value)->kind != OBJECT_BYTES) return false;
    for (size_t at = 0; at < value_length(value) && at < KEY_TEXT_LIMIT;) {
        Character character = utf8_read(value_bytes(value) + at);
        if (character.length == 0 || character.code == 0) return false;
        at += character.length;
    }
    return true;
}

/* A key has no type here, so only a number or a string can be shown. */
static void print_culprit(const Culprit *culprit, Buffer *text) {
    Value value = culprit->value;
    if (culprit->kind == CULPRIT_INDEX) {
        buffer_format(text, "  the index is %lld, and the length is %zu\n",
                      (long long)value_int(value), culprit->length);
    } else if (culprit->kind == CULPRIT_KEY && !value_is_object(value)) {
        buffer_format(text, "  the key is %lld\n", (long long)value_int(value));
    } else if (culprit->kind == CULPRIT_KEY && looks_like_text(value)) {
        buffer_add_text(text, "  the key is ");
        show_string(text, value, KEY_TEXT_LIMIT);
        buffer_add_char(text, '\n');
    }
}

static void render(minml_machine *m) {
    Error *error = &m->error;
    const Call *first = error->call_count > 0 ? error->calls : NULL;
    Buffer text = {.context = &m->context};
    if (first) {
        call_print_place(first, &text);
        buffer_add_text(&text, ": ");
    }
    buffer_add_text(&text, "error: ");
    if (error->text.length > 0)
        buffer_add(&text, error->text.bytes, error->text.length);
    else
        print_usual_cause(m, &text);
    buffer_add_char(&text, '\n');
    if (first) excerpt_render((Span){first->source, first->start, first->end}, &text);
    print_culprit(&error->culprit, &text);
    print_backtrace(error, &text);
    buffer_free(&error->text);
    error->text = text;
    error->rendered = true;
}

const char *error_message(minml_machine *m) {
    Error *error = &m->error;
    if (error->status == MINML_OK) return "";
    if (m->crossings.is_abandoned)
        return "error: an exception or a longjmp left one of this machine's callbacks, so it can "
               "only be closed\n";
    /* A finalizer runs in the middle of a collection, when values cannot be shown. */
    if (!error->rendered && !m->restricted) render(m);
    if (!error->rendered || error->text.failed) return statuses[error->status].message;
    return buffer_text(&error->text);
}
