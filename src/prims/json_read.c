/* Reading JSON (RFC 8259), in one pass and without recursion. The text ends in a NUL, which no rule
 * accepts, so only an error has to ask where the end is. */
#include "base/ascii.h"
#include "base/real_text.h"
#include "base/utf8.h"
#include "heap/collector.h"
#include "prims/json.h"

#include <math.h>

enum { CACHED_KEYS = 64, LONGEST_CACHED_KEY = 32 };

/* The roots of a reader. A list grows at its end, since nothing else can see it yet. */
enum {
    OPEN_CLOSER, /* the bracket that will end the innermost array or object; 0 if there is none */
    OPEN_FIRST,  /* its list, and... */
    OPEN_LAST,   /* ...the last cell of that */
    OPEN_KEY,    /* of the member whose value is being read */
    OPEN_SLOTS,
    LATEST_VALUE = OPEN_SLOTS,
    RECENT_KEYS, /* by hash, so that objects of one kind share their keys */
    JSON_READER_ROOTS = RECENT_KEYS + CACHED_KEYS
};

typedef struct JsonReader {
    Heap *heap;
    const char *start, *end;
    Value roots[JSON_READER_ROOTS];
    Buffer outer; /* OPEN_SLOTS values for each array or object that is open, of its parent */
    Pin outer_pin;
    Buffer unescaped;
    size_t value_count;
    /* A function that fails gives NULL. If `fault` is NULL too, memory ran out. */
    const char *fault, *fault_place;
    bool is_expectation; /* the fault names what should have come */
} JsonReader;

static const char *json_reject(JsonReader *reader, const char *place, const char *fault) {
    reader->fault = fault;
    reader->fault_place = place;
    return NULL;
}

static const char *json_expect(JsonReader *reader, const char *place, const char *wanted) {
    reader->is_expectation = true;
    return json_reject(reader, place, wanted);
}

static inline const char *skip_json_space(const char *next) {
    while (*next <= ' ' && (*next == ' ' || *next == '\n' || *next == '\t' || *next == '\r'))
        next++;
    return next;
}

/* ---- Making values ---- */

/* Room in the nursery, to be filled before anything else is allocated; or NULL. */
static inline Value *take_words(Heap *heap, size_t words) {
    if (!heap_has_room(heap, words) && !heap_make_room(heap, words)) return NULL;
    Value *memory = heap->next;
    heap->next += words;
    return memory;
}

/* Applies the constructor to the latest value. Passes `next` on, unless memory runs out. */
static inline const char *tag_latest(JsonReader *reader, JsonTag tag, const char *next) {
    Value *memory = take_words(reader->heap, 2);
    if (!memory) return NULL;
    memory[1] = reader->roots[LATEST_VALUE];
    reader->roots[LATEST_VALUE] = object_at(memory, header_word(OBJECT_RECORD, tag, 1));
    return next;
}

static inline const char *set_latest(JsonReader *reader, JsonTag tag, Value argument,
                                     const char *next) {
    if (argument == VALUE_FAILED) return NULL;
    reader->roots[LATEST_VALUE] = argument;
    return tag_latest(reader, tag, next);
}

static inline Value pair_at(Value *memory, Value first, Value second) {
    memory[1] = first;
    memory[2] = second;
    return object_at(memory, header_word(OBJECT_RECORD, 0, 2));
}

/* Adds the latest value to the innermost array or object. */
static inline bool append_latest(JsonReader *reader, bool is_member) {
    enum { PAIR_WORDS = 3 };
    Value *roots = reader->roots;
    Value *memory = take_words(reader->heap, is_member ? 2 * PAIR_WORDS : PAIR_WORDS);
    if (!memory) return false;
    Value item = roots[LATEST_VALUE];
    if (is_member) item = pair_at(memory + PAIR_WORDS, roots[OPEN_KEY], item);
    Value cell = pair_at(memory, item, VALUE_NIL);
    if (roots[OPEN_LAST] == VALUE_NIL)
        roots[OPEN_FIRST] = cell;
    else
        heap_store_inline(reader->heap, &value_fields(roots[OPEN_LAST])[1], cell);
    roots[OPEN_LAST] = cell;
    return true;
}

/* ---- Strings ---- */

/* The four digits of the \u escape at `escape`; or -1. */
static int32_t read_code_unit(const char *escape) {
    if (escape[0] != '\\' || escape[1] != 'u') return -1;
    int32_t unit = 0;
    for (int i = 2; i < 6; i++) {
        int letter = escape[i] | ('a' - 'A');
        if (!is_digit(escape[i]) && (letter < 'a' || letter > 'f')) return -1;
        unit = unit * 16 + (is_digit(escape[i]) ? escape[i] - '0' : letter - 'a' + 10);
    }
    return unit;
}

static const char *read_json_code_point(JsonReader *reader, const char *escape) {
    enum { ESCAPE_LENGTH = 6, HIGH = 0xD800, LOW = 0xDC00, SURROGATES_END = 0xE000 };
    int32_t code = read_code_unit(escape);
    if (code < 0) return json_reject(reader, escape, "this escape needs four hexadecimal digits");
    const char *next = escape + ESCAPE_LENGTH;
    if (code >= HIGH && code < SURROGATES_END) {
        int32_t low = read_code_unit(next);
        if (code >= LOW || low < LOW || low >= SURROGATES_END)
            return json_reject(reader, escape, "this escape is half of a surrogate pair");
        code = 0x10000 + ((code - HIGH) << 10) + (low - LOW);
        next += ESCAPE_LENGTH;
    }
    char bytes[4];
    buffer_add(&reader->unescaped, bytes, utf8_write((uint32_t)code, bytes));
    return next;
}

static const char *read_json_escape(JsonReader *reader, const char *escape) {
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    if (escape[1] == 'u') return read_json_code_point(reader, escape);
    const char *letter = memchr(letters, escape[1], sizeof letters - 1);
    if (!letter) return json_reject(reader, escape, "JSON has no such escape");
    buffer_add_char(&reader->unescaped, meanings[letter - letters]);
    return escape + 2;
}

typedef struct JsonText {
    const char *bytes;
    size_t length;
} JsonText;

/* Goes on from the first byte of a string that is not plain. `text` starts after the quote. */
static NOINLINE const char *read_rest_of_string(JsonReader *reader, const char *next,
                                                JsonText *text) {
    Buffer *unescaped = &reader->unescaped;
    const char *run = text->bytes; /* what has not been copied */
    buffer_clear(unescaped);
    while (*next != '"') {
        if (*next == '\\' && next + 1 < reader->end) {
            buffer_add(unescaped, run, (size_t)(next - run));
            run = next = read_json_escape(reader, next);
            if (!next) return NULL;
        } else if (*next == '\\' || next == reader->end) {
            return json_reject(reader, text->bytes - 1, "this string has no closing quote");
        } else if ((unsigned char)*next < ' ') {
            return json_reject(reader, next, "a line end or control character must be escaped");
        } else {
            size_t length = utf8_read(next).length;
            if (length == 0) return json_reject(reader, next, "this is not UTF-8");
            next += length;
        }
        while (json_is_plain(*next)) next++;
    }
    text->length = (size_t)(next - run);
    if (run == text->bytes) return next + 1;
    buffer_add(unescaped, run, text->length);
    *text = (JsonText){unescaped->bytes, unescaped->length};
    return unescaped->failed ? NULL : next + 1;
}

/* `next` is at the quote. The text is valid until the next string is read. */
static inline const char *read_json_string(JsonReader *reader, const char *next, JsonText *text) {
    text->bytes = ++next;
    while (json_is_plain(*next)) next++;
    if (*next != '"') return read_rest_of_string(reader, next, text);
    text->length = (size_t)(next - text->bytes);
    return next + 1;
}

static inline Value make_key(JsonReader *reader, JsonText text) {
    if (text.length == 0 || text.length > LONGEST_CACHED_KEY)
        return heap_new_string(reader->heap, text.bytes, text.length);
    const unsigned char *bytes = (const unsigned char *)text.bytes;
    size_t hash = text.length + (size_t)bytes[0] * 5 + (size_t)bytes[text.length - 1] * 19;
    Value *recent = &reader->roots[RECENT_KEYS + hash % CACHED_KEYS];
    if (*recent && value_length(*recent) == text.length &&
        memcmp(value_bytes(*recent), bytes, text.length) == 0)
        return *recent;
    Value key = heap_new_string(reader->heap, text.bytes, text.length);
    if (key != VALUE_FAILED) *recent = key;
    return key;
}

/* Reads a key and its colon. */
static const char *read_json_key(JsonReader *reader, const char *next) {
    if (*next != '"') return json_expect(reader, next, "a key in double quotes");
    JsonText text;
    next = read_json_string(reader, next, &text);
    Value key = next ? make_key(reader, text) : VALUE_FAILED;
    if (key == VALUE_FAILED) return NULL;
    reader->roots[OPEN_KEY] = key;
    next = skip_json_space(next);
    return *next == ':' ? next + 1 : json_expect(reader, next, "`:`");
}

/* ---- Numbers and words ---- */

static inline const char *skip_json_digits(const char *next) {
    while (is_digit(*next)) next++;
    return next;
}

JsonNumeral json_scan_numeral(const char *next) {
    next += *next == '-';
    if (!is_digit(*next)) return (JsonNumeral){next, "a digit", false};
    if (*next == '0' && is_digit(next[1]))
        return (JsonNumeral){next + 1, "no digit after a leading 0", false};
    const char *whole_end = next = skip_json_digits(next);
    if (*next == '.') {
        if (!is_digit(*++next)) return (JsonNumeral){next, "a digit after the point", false};
        next = skip_json_digits(next);
    }
    if (*next == 'e' || *next == 'E') {
        next += next[1] == '+' || next[1] == '-' ? 2 : 1;
        if (!is_digit(*next)) return (JsonNumeral){next, "a digit of the exponent", false};
        next = skip_json_digits(next);
    }
    return (JsonNumeral){next, NULL, next == whole_end};
}

/* False if the whole number is too large for an int. */
static bool read_json_int(const char *next, const char *end, Value *number) {
    enum { MOST_DIGITS = 19 };
    bool negative = *next == '-';
    next += negative;
    if (end - next > MOST_DIGITS) return false;
    uint64_t magnitude = 0;
    for (; next < end; next++) magnitude = magnitude * 10 + (uint64_t)(*next - '0');
    *number = value_of_int((int64_t)(negative ? 0 - magnitude : magnitude));
    return magnitude <= (uint64_t)VALUE_INT_MAX + negative;
}

static const char *read_json_number(JsonReader *reader, const char *first) {
    JsonNumeral numeral = json_scan_numeral(first);
    if (numeral.missing) return json_expect(reader, numeral.end, numeral.missing);
    size_t length = (size_t)(numeral.end - first);
    if (numeral.is_whole) {
        Value number;
        if (read_json_int(first, numeral.end, &number))
            return set_latest(reader, JSON_INT, number, numeral.end);
    } else {
        double real = real_from_text(first, length);
        if (isfinite(real))
            return set_latest(reader, JSON_REAL, heap_new_real(reader->heap, real), numeral.end);
    }
    return set_latest(reader, JSON_BIG, heap_new_string(reader->heap, first, length), numeral.end);
}

/* What follows the word; NULL if the text does not start with it. */
static inline const char *after_json_word(const char *next, const char *word) {
    for (; *word; word++, next++)
        if (*next != *word) return NULL;
    return next;
}

static inline const char *read_json_scalar(JsonReader *reader, const char *first) {
    if (*first == '"') {
        JsonText text;
        const char *next = read_json_string(reader, first, &text);
        if (!next) return NULL;
        Value string = heap_new_string(reader->heap, text.bytes, text.length);
        return set_latest(reader, JSON_STRING, string, next);
    }
    if (is_digit(*first) || *first == '-') return read_json_number(reader, first);
    const char *next =
        after_json_word(first, *first == 'n' ? "null" : (*first == 't' ? "true" : "false"));
    if (!next) return json_expect(reader, first, "a value");
    if (*first != 'n') return set_latest(reader, JSON_BOOL, value_of_bool(*first == 't'), next);
    reader->roots[LATEST_VALUE] = value_of_int(0);
    return next;
}

/* ---- Arrays and objects ---- */

static const char *open_json_level(JsonReader *reader, const char *bracket) {
    Value *roots = reader->roots;
    if (reader->outer_pin.count == (size_t)JSON_MAX_DEPTH * OPEN_SLOTS)
        return json_reject(reader, bracket, JSON_TOO_DEEP);
    buffer_add(&reader->outer, (const char *)roots, OPEN_SLOTS * sizeof(Value));
    if (reader->outer.failed) return NULL;
    reader->outer_pin.slots = (Value *)(void *)reader->outer.bytes;
    reader->outer_pin.count += OPEN_SLOTS;
    roots[OPEN_CLOSER] = value_of_int(*bracket == '[' ? ']' : '}');
    roots[OPEN_FIRST] = roots[OPEN_LAST] = VALUE_NIL;
    return skip_json_space(bracket + 1);
}

static const char *close_json_level(JsonReader *reader, const char *bracket) {
    Value list = reader->roots[OPEN_FIRST];
    reader->outer.length -= OPEN_SLOTS * sizeof(Value);
    reader->outer_pin.count -= OPEN_SLOTS;
    memcpy(reader->roots, reader->outer.bytes + reader->outer.length, OPEN_SLOTS * sizeof(Value));
    return set_latest(reader, *bracket == ']' ? JSON_ARRAY : JSON_OBJECT, list, bracket + 1);
}

/* Goes into arrays and objects until it has read a whole value, which is then the latest. */
static inline const char *read_innermost(JsonReader *reader, const char *next) {
    for (;;) {
        reader->value_count++;
        if (reader->roots[OPEN_CLOSER] == value_of_int('}')) {
            next = read_json_key(reader, next);
            if (!next) return NULL;
            next = skip_json_space(next);
        }
        if (*next != '[' && *next != '{') return read_json_scalar(reader, next);
        next = open_json_level(reader, next);
        if (!next) return NULL;
        if (*next == value_int(reader->roots[OPEN_CLOSER])) return close_json_level(reader, next);
    }
}

static bool read_json_document(JsonReader *reader) {
    const char *next = reader->start;
    for (bool wants_value = true;;) {
        next = wants_value ? read_innermost(reader, skip_json_space(next))
                           : close_json_level(reader, next);
        if (!next) return false;
        next = skip_json_space(next);
        int64_t closer = value_int(reader->roots[OPEN_CLOSER]);
        if (!closer) return next == reader->end || json_expect(reader, next, "the end of the text");
        if (!append_latest(reader, closer == '}')) return false;
        wants_value = *next == ',';
        if (!wants_value && *next != closer)
            return json_expect(reader, next, closer == '}' ? "`,` or `}`" : "`,` or `]`");
        next += wants_value;
    }
}

/* ---- Errors ---- */

static bool is_json_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

static void describe_found(Buffer *text, const char *place, const char *end) {
    enum { LONGEST_WORD = 20 };
    Character found = utf8_read(place);
    int length = 1;
    while (is_json_letter(*place) && is_json_letter(place[length]) && length < LONGEST_WORD)
        length++;
    if (place == end)
        buffer_add_text(text, "the end of the text");
    else if (found.length == 0)
        buffer_add_text(text, "a byte that is not UTF-8");
    else if (found.code == '"')
        buffer_add_text(text, "a string");
    else if (found.code > ' ' && found.code <= '~')
        buffer_format(text, "`%.*s`", length, place);
    else
        buffer_format(text, "U+%04X", (unsigned)found.code);
}

/* Columns count characters, from 1. */
static Value describe_json_fault(Vm *vm, const JsonReader *reader) {
    unsigned long line = 1, column = 1;
    for (const char *next = reader->start; next < reader->fault_place; next++) {
        line += *next == '\n';
        column = *next == '\n' ? 1 : column + (((unsigned char)*next & 0xC0) != 0x80);
    }
    Buffer text = {.context = vm->context};
    buffer_format(&text, "line %lu, column %lu: ", line, column);
    buffer_format(&text, reader->is_expectation ? "expected %s, found " : "%s", reader->fault);
    if (reader->is_expectation) describe_found(&text, reader->fault_place, reader->end);
    return result_text(vm, &text);
}

/* ---- The primitive ---- */

/* `text` does not move. */
static Value parse_json_text(Vm *vm, const char *text, size_t length, size_t *work) {
    const char *after_mark = after_json_word(text, "\xEF\xBB\xBF");
    JsonReader reader = {.heap = &vm->heap,
                         .start = after_mark ? after_mark : text,
                         .end = text + length,
                         .outer = {.context = vm->context},
                         .unescaped = {.context = vm->context}};
    Pin pin;
    heap_pin(&vm->heap, &pin, reader.roots, JSON_READER_ROOTS);
    heap_pin(&vm->heap, &reader.outer_pin, reader.roots, 0);
    bool is_read = read_json_document(&reader);
    heap_unpin(&vm->heap, &pin);
    buffer_free(&reader.outer);
    buffer_free(&reader.unescaped);
    *work = reader.value_count + length / JSON_BYTES_PER_FUEL;
    if (!is_read && !reader.fault) return VALUE_FAILED;
    Value outcome = is_read ? reader.roots[LATEST_VALUE] : describe_json_fault(vm, &reader);
    return outcome == VALUE_FAILED ? outcome : heap_new_record(&vm->heap, !is_read, &outcome, 1);
}

/* A small string could move while it is read, so a copy is read. */
static Value parse_json_string(Vm *vm, Value string, size_t *work) {
    size_t length = value_length(string);
    if (object_is_large(value_object(string)))
        return parse_json_text(vm, value_bytes(string), length, work);
    Buffer copy = {.context = vm->context};
    buffer_add(&copy, value_bytes(string), length);
    Value outcome =
        copy.failed ? VALUE_FAILED : parse_json_text(vm, buffer_text(&copy), length, work);
    buffer_free(&copy);
    return outcome;
}

/* string -> Parsed of value | Malformed of string */
Value json_parse(Vm *vm, Value *arguments) {
    size_t work = 0;
    Value outcome = parse_json_string(vm, arguments[0], &work);
    if (outcome == VALUE_FAILED && heap_reclaim(&vm->heap))
        outcome = parse_json_string(vm, arguments[0], &work);
    vm_charge(vm, work);
    return outcome == VALUE_FAILED ? vm_stop(vm, MINML_OUT_OF_MEMORY) : outcome;
}
