/* Errors and warnings, as data and as text. They hold copies of all that they show, so they outlive
 * the sources and arenas that they came from. Nothing here unwinds. */
#ifndef MINML_BASE_DIAGNOSTICS_H
#define MINML_BASE_DIAGNOSTICS_H

#include "base/buffer.h"
#include "base/source.h"

typedef enum Severity {
    SEVERITY_ERROR,
    SEVERITY_WARNING,
    SEVERITY_NOTE /* says more about the error or warning before it */
} Severity;

typedef struct Diagnostic {
    Severity severity;
    const char *file;                            /* "" if it has no place */
    uint32_t line, column, end_line, end_column; /* from 1, the end exclusive; 0 if no place */
    const char *message;                         /* lines after the first are details */
    const char *excerpt; /* the source line and its underline, each ending in \n; or "" */
    size_t size;         /* of the block at `file`, which holds all three texts */
} Diagnostic;

/* Errors beyond this many are counted but not kept; so are warnings. */
enum { DIAGNOSTIC_LIMIT = 50 };

/* `(Diagnostics){.context = context}` is empty. */
typedef struct Diagnostics {
    Context *context;
    Diagnostic *items;
    size_t count, capacity;
    size_t error_count, warning_count;
    bool dropping;   /* the last error or warning was not kept, so neither are its notes */
    bool failed;     /* memory ran out, and one was lost */
    bool incomplete; /* the first error is that the text ended too soon: more input might mend it */
} Diagnostics;

/* The message starts in lower case and has no full stop. Text after a \n is shown, indented,
 * beneath the source line. */
void report_error(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void report_warning(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void report_note(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void report_list(Diagnostics *diagnostics, Severity severity, Span span, const char *format,
                 va_list arguments) PRINTF_LIKE(4, 0);

/* Adds `file:line:column: error: message`, the source line, its underline and any details.
 * Every line ends in \n. */
void diagnostic_render(const Diagnostic *diagnostic, Buffer *text);
/* Adds them all, in the order reported, and says how many were not kept. */
void diagnostics_render(const Diagnostics *diagnostics, Buffer *text);

/* Adds the first line of `span`, which has a source, and its underline. */
void excerpt_render(Span span, Buffer *text);

/* Frees everything and leaves it empty. */
void diagnostics_clear(Diagnostics *diagnostics);

#endif
