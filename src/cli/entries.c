#include "entries.h"
#include "report.h"
#include <stdlib.h>
#include <string.h>

struct Entry {
    Text name, source;
    Text declared;  /* each name ends in a NUL */
    bool is_needed; /* by the trace in hand */
};

void entries_add(Entries *entries, minml_machine *m, minml_program *program, Source source) {
    Entry entry = {0};
    text_add(&entry.name, source.name, strlen(source.name));
    text_add(&entry.source, source.bytes, source.length);
    for (size_t i = 0; i < minml_binding_count(m, program); i++) {
        const char *name = minml_binding_name(m, program, i);
        text_add(&entry.declared, name, strlen(name) + 1);
    }
    if (entries->count == entries->capacity) {
        entries->capacity = 2 * entries->capacity + 1;
        entries->items = allocate(entries->items, entries->capacity * sizeof entry);
    }
    entries->items[entries->count++] = entry;
}

void entries_free(Entries *entries) {
    for (size_t i = 0; i < entries->count; i++) {
        text_free(&entries->items[i].name);
        text_free(&entries->items[i].source);
        text_free(&entries->items[i].declared);
    }
    free(entries->items);
}

/* ---- Choosing ---- */

static bool declares(const Entry *entry, const char *name, size_t length) {
    const Text *names = &entry->declared;
    for (size_t at = 0; at < names->length; at += strlen(names->bytes + at) + 1)
        if (strlen(names->bytes + at) == length && memcmp(names->bytes + at, name, length) == 0)
            return true;
    return false;
}

static bool shadows(const Entry *later, const Entry *earlier) {
    const Text *names = &earlier->declared;
    for (size_t at = 0; at < names->length; at += strlen(names->bytes + at) + 1)
        if (declares(later, names->bytes + at, strlen(names->bytes + at))) return true;
    return false;
}

/* Every name must mean what it meant before, so the entries that shadow a needed one are needed. */
static void need(Entries *entries, size_t index) {
    Entry *items = entries->items;
    items[index].is_needed = true;
    for (size_t i = index; i < entries->count; i++)
        for (size_t later = i + 1; items[i].is_needed && later < entries->count; later++)
            items[later].is_needed = items[later].is_needed || shadows(&items[later], &items[i]);
}

/* False unless a name has just been refused, and one more entry declares it. */
static bool need_refused_name(Entries *entries, minml_machine *m) {
    static const char refusal[] = "cannot run `";
    size_t count = minml_diagnostic_count(m);
    const char *message = count ? minml_diagnostic_text(m, count - 1, MINML_TEXT_MESSAGE) : NULL;
    const char *name = message ? strstr(message, refusal) : NULL;
    if (!name) return false;
    name += strlen(refusal);
    for (size_t i = entries->count; i-- > 0;) {
        if (entries->items[i].is_needed || !declares(&entries->items[i], name, strcspn(name, "`")))
            continue;
        need(entries, i);
        return true;
    }
    return false;
}

/* ---- Tracing ---- */

static minml_status trace_after_needed(const Entries *entries, minml_machine *m,
                                       const TraceOptions *options, Source source) {
    minml_program *program = NULL;
    minml_status status = MINML_OK;
    for (size_t i = 0; status == MINML_OK && i < entries->count; i++) {
        const Entry *entry = &entries->items[i];
        Source earlier = {entry->name.bytes, entry->source.bytes, entry->source.length};
        if (entry->is_needed) status = source_parse(m, earlier, &program);
    }
    if (status == MINML_OK) status = source_parse(m, source, &program);
    if (status == MINML_OK) status = trace_program(m, options, program);
    minml_program_free(m, program);
    return status;
}

minml_status entries_trace(Entries *entries, minml_machine *m, const TraceOptions *options,
                           Source source) {
    for (size_t i = 0; i < entries->count; i++) entries->items[i].is_needed = false;
    minml_status status;
    do status = trace_after_needed(entries, m, options, source);
    while (status == MINML_TYPE_ERROR && need_refused_name(entries, m));
    return status;
}
