/* A named piece of program text, and places in it. */
#ifndef MINML_BASE_SOURCE_H
#define MINML_BASE_SOURCE_H

#include "base/cell.h"

struct Source {
    Cell cell;
    const char *name;
    const char *text; /* UTF-8 with \n line ends; text[length] is NUL */
    uint32_t length;
    bool is_library; /* from lib/: may name primitives, and is left out of backtraces */
    /* The last place looked up, so that a run of nearby look-ups does not rescan the text. */
    uint32_t known_offset, known_line;
};

typedef struct Place {
    uint32_t line, column;         /* from 1; a column counts characters, not bytes */
    uint32_t line_start, line_end; /* offsets of that line, without its end */
} Place;

/* Copies the name and the text. Unwinds on failure. */
Source *source_new(Context *context, const char *name, const char *text, size_t length);
/* For the library, whose name and text are static and are not copied. */
Source *source_of_library(Context *context, const char *name, const char *text, size_t length);

Place source_place(Source *source, uint32_t offset);

/* `stage` is static text, such as "checking". */
static inline void context_enter_stage(Context *context, const char *stage, const Source *source) {
    if (!source || source->is_library) return;
    context->stage = stage;
    context->stage_file = source->name;
}

static inline Span span_join(Span first, Span last) {
    ASSERT(first.source == last.source && first.start <= last.end);
    return (Span){first.source, first.start, last.end};
}

#endif
