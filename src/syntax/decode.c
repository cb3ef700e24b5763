/* From a file as an editor saved it to the one form that the lexer reads. */
#include "base/utf8.h"
#include "syntax/parse.h"

typedef struct Text {
    const char *bytes;
    size_t length;
} Text;

static bool starts_with(Text text, const char *mark) {
    return text.length >= strlen(mark) && memcmp(text.bytes, mark, strlen(mark)) == 0;
}

static uint32_t unit_at(Text text, size_t offset, bool big_endian) {
    ASSERT(offset + 1 < text.length);
    const unsigned char *pair = (const unsigned char *)text.bytes + offset;
    return (uint32_t)pair[!big_endian] << 8 | pair[big_endian];
}

/* A lone surrogate or an odd last byte becomes invalid UTF-8, which the lexer refuses. */
static Text from_utf16(Arena *scratch, Text text, bool big_endian) {
    char *bytes = arena_allocate(scratch, text.length / 2 * 3 + 1);
    size_t length = 0;
    for (size_t i = 2; i + 1 < text.length; i += 2) {
        uint32_t code = unit_at(text, i, big_endian);
        uint32_t next = i + 3 < text.length ? unit_at(text, i + 2, big_endian) : 0;
        if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
            i += 2;
        }
        length += utf8_write(code, bytes + length);
    }
    ASSERT(length <= text.length / 2 * 3);
    if (text.length % 2) bytes[length++] = (char)0xFF;
    return (Text){bytes, length};
}

static Text with_plain_line_ends(Arena *scratch, Text text) {
    if (!memchr(text.bytes, '\r', text.length)) return text;
    char *bytes = arena_allocate(scratch, text.length);
    size_t length = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (text.bytes[i] == '\n' && i > 0 && text.bytes[i - 1] == '\r') continue;
        bytes[length++] = text.bytes[i] == '\r' ? '\n' : text.bytes[i];
    }
    return (Text){bytes, length};
}

Source *source_decode(Arena *scratch, const char *name, const char *bytes, size_t length) {
    /* Offsets have 32 bits, and UTF-16 may grow by half. */
    if (length > INT32_MAX)
        context_abort(scratch->context, MINML_TOO_DEEP, (Span){0}, "the source is over 2 GiB long");
    Text text = {length ? bytes : "", length};
    if (starts_with(text, "\xEF\xBB\xBF"))
        text = (Text){bytes + 3, length - 3};
    else if (starts_with(text, "\xFF\xFE") || starts_with(text, "\xFE\xFF"))
        text = from_utf16(scratch, text, starts_with(text, "\xFE"));
    text = with_plain_line_ends(scratch, text);
    return source_new(scratch->context, name, text.bytes, text.length);
}

Dialect dialect_of_name(const char *name) {
    static const char *const endings[] = {".sml", ".sig", ".fun", ".ML", ".mlb"};
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < COUNT_OF(endings); i++)
        if (strcmp(ending, endings[i]) == 0) return DIALECT_SML;
    return DIALECT_MINML;
}
