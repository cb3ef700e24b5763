/* Growable text in counted memory. It never unwinds: after a failed allocation it sets `failed`
 * and ignores what is added, so callers test once, at the end. */
#ifndef MINML_BASE_BUFFER_H
#define MINML_BASE_BUFFER_H

#include "base/context.h"
#include <stdarg.h>

/* `(Buffer){.context = context}` is empty. */
typedef struct Buffer {
    Context *context;
    char *bytes;
    size_t length, capacity;
    bool failed;
} Buffer;

void buffer_add(Buffer *buffer, const char *bytes, size_t length);
void buffer_add_text(Buffer *buffer, const char *text);
void buffer_add_char(Buffer *buffer, char character);
/* Not for reals, whose conversions follow the locale: see base/real_text.h. */
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_format_list(Buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
/* Ends in a NUL and is never NULL. */
const char *buffer_text(const Buffer *buffer);
/* Empties the buffer and forgets a failure, keeping its memory. */
void buffer_clear(Buffer *buffer);
void buffer_free(Buffer *buffer);

#endif
