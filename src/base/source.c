#include "base/source.h"
#include <string.h>

static bool clone_source(Context *context, Cell *copy, Cell *original) {
    (void)context;
    Source *source = (Source *)copy;
    if (source->is_library) return true;
    CELL_REBASE(copy, original, source->name);
    CELL_REBASE(copy, original, source->text);
    return true;
}

static const CellClass source_class = {.clone = clone_source};

Source *source_new(Context *context, const char *name, const char *text, size_t length) {
    if (length > INT32_MAX)
        context_abort(context, MINML_TOO_DEEP, (Span){0}, "a source must be smaller than 2 GiB");
    size_t name_size = strlen(name) + 1;
    Source *source = cell_new(context, &source_class, sizeof(Source) + name_size + length + 1);
    char *storage = (char *)(source + 1);
    source->name = memcpy(storage, name, name_size);
    source->text = storage + name_size;
    source->length = (uint32_t)length;
    if (length > 0) memcpy(storage + name_size, text, length);
    return source;
}

Source *source_of_library(Context *context, const char *name, const char *text, size_t length) {
    ASSERT(length <= INT32_MAX);
    Source *source = cell_new(context, &source_class, sizeof(Source));
    source->name = name;
    source->text = text;
    source->length = (uint32_t)length;
    source->is_library = true;
    return source;
}

/* Counted from 0. */
static uint32_t line_at(Source *source, uint32_t offset) {
    ASSERT(offset <= source->length && source->known_offset <= source->length);
    uint32_t line = source->known_line;
    for (uint32_t i = source->known_offset; i < offset; i++) line += source->text[i] == '\n';
    for (uint32_t i = offset; i < source->known_offset; i++) line -= source->text[i] == '\n';
    source->known_offset = offset;
    source->known_line = line;
    return line;
}

Place source_place(Source *source, uint32_t offset) {
    if (offset > source->length) offset = source->length;
    const char *text = source->text;
    Place place = {.line = line_at(source, offset) + 1, .column = 1, .line_start = offset};
    while (place.line_start > 0 && text[place.line_start - 1] != '\n') {
        place.line_start--;
        bool continues_character = ((unsigned char)text[place.line_start] & 0xC0) == 0x80;
        if (!continues_character) place.column++;
    }
    const char *end = memchr(text + offset, '\n', source->length - offset);
    place.line_end = end ? (uint32_t)(end - text) : source->length;
    return place;
}
