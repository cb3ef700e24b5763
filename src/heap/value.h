/* A value is one word: a 63-bit int shifted left, or a pointer to an object with its low bit set.
 * So zeroed memory and aligned C pointers both look like ints to the collector.
 *
 *   int, word, char, Int32, Word8, Word32   an int; () and false are 0
 *   real, Word64                            OBJECT_BYTES of length 8
 *   string, Word8Vector.vector              OBJECT_BYTES
 *   Word8Array.array, CharArray.array       OBJECT_BYTE_ARRAY
 *   tuple, record, vector                   OBJECT_RECORD with tag 0; fields in label order
 *   ref, array                              OBJECT_ARRAY
 *   IntInf, Int64                           an int if it fits; else OBJECT_BYTES of 32-bit limbs in
 *                                           the host's byte order: the sign (1 if negative), then
 *                                           the magnitude, low limb first, the last not zero
 *   a nullary constructor                   its tag, as an int
 *   the only constructor of its datatype    its argument, as it is
 *   any other constructor                   OBJECT_RECORD with its tag, holding the fields of its
 *                                           argument if it has a width, else the argument
 *   exn                                     OBJECT_RECORD: its identity, then its payload or ()
 */
#ifndef MINML_HEAP_VALUE_H
#define MINML_HEAP_VALUE_H

#include "base/cell.h"
#include <string.h>

typedef uint64_t Value;

#define VALUE_UNIT ((Value)0)
#define VALUE_NIL ((Value)0)
#define VALUE_NONE ((Value)0)
/* Not a value: what a function returns once it has recorded a failure. Never stored in the heap. */
#define VALUE_FAILED ((Value)1)

#define VALUE_INT_MAX (INT64_MAX / 2)
#define VALUE_INT_MIN (INT64_MIN / 2)
#define OBJECT_MAX_LENGTH ((size_t)INT32_MAX)

typedef enum ObjectKind {
    OBJECT_RECORD,     /* equal when tags and fields are */
    OBJECT_ARRAY,      /* equal only to itself */
    OBJECT_CLOSURE,    /* field 0 is its code's entry; the rest are its free variables */
    OBJECT_FRAME,      /* see vm/frames.h; `tag` counts the raw fields at its end */
    OBJECT_CELL,       /* field 0 is a Cell pointer, which it keeps alive */
    OBJECT_BYTES,      /* equal when the bytes are; a NUL follows them */
    OBJECT_BYTE_ARRAY, /* equal only to itself */
    OBJECT_FREE        /* a gap in the old space */
} ObjectKind;

typedef struct Object {
    uint8_t kind;
    uint8_t marks; /* see below */
    uint16_t tag;
    uint32_t length; /* in fields, or in bytes for the two kinds that hold bytes */
    Value fields[];
} Object;

enum {
    MARK_COLOUR =
        1, /* of an old object: that of the old space, unless marking has yet to reach it */
    MARK_PINNED = 2,     /* during a compaction, it must stay where it is */
    MARK_LABEL_SHIFT = 2 /* the rest are part of a label: see object_label */
};

/* The start of an Object, as something that can be copied. */
typedef struct Header {
    uint8_t kind, marks;
    uint16_t tag;
    uint32_t length;
} Header;

/* The fields of an OBJECT_CELL. Only a host's object has the second, an int that stands for it
 * when it is compared or hashed. */
enum { HOLDER_CELL, HOLDER_IDENTITY, HOLDER_FIELDS };

/* The fields of an exception, and of its identity, which is an OBJECT_ARRAY. */
enum { EXCEPTION_IDENTITY, EXCEPTION_PAYLOAD };
enum {
    IDENTITY_NAME,
    IDENTITY_PAYLOAD_TYPE, /* an OBJECT_CELL; or one of the two ints below */
    IDENTITY_SHOWN_TYPE,   /* that type as a script may see it: see types/conceal.c */
    IDENTITY_FIELDS
};
enum { PAYLOAD_NONE, PAYLOAD_STRING };

static inline bool value_is_object(Value value) { return value & 1; }
static inline bool int_fits(int64_t number) {
    return number >= VALUE_INT_MIN && number <= VALUE_INT_MAX;
}
static inline Value value_of_int(int64_t number) { return (Value)number << 1; }
static inline Value value_of_bool(bool truth) { return (Value)truth << 1; }
static inline int64_t value_int(Value value) { return (int64_t)value >> 1; }
static inline uint64_t value_word(Value value) { return value >> 1; }

static inline Object *value_object(Value value) {
    ASSERT(value_is_object(value));
    return (Object *)(uintptr_t)(value - 1);
}
static inline Value value_of_object(const Object *object) {
    ASSERT((uintptr_t)object % sizeof(Value) == 0);
    return (Value)(uintptr_t)object + 1;
}
static inline Value *value_fields(Value value) { return value_object(value)->fields; }
static inline char *value_bytes(Value value) { return (char *)value_object(value)->fields; }
static inline size_t value_length(Value value) { return value_object(value)->length; }
static inline Cell *value_cell(Value value) {
    ASSERT(value_object(value)->kind == OBJECT_CELL);
    return (Cell *)(uintptr_t)value_fields(value)[0];
}

static inline bool object_is_hosts(const Object *object) {
    return object->kind == OBJECT_CELL && object->length == HOLDER_FIELDS;
}

/* The tag of bytes that no NUL follows, which saves a word in every real. */
enum { TAG_UNTERMINATED = 1 };

static inline bool kind_holds_bytes(unsigned kind) {
    return kind == OBJECT_BYTES || kind == OBJECT_BYTE_ARRAY;
}

/* With the header. Even an empty object has a field, for the collector's use. */
static inline size_t words_for(unsigned kind, unsigned tag, size_t length) {
    ASSERT(kind < OBJECT_FREE && (kind != OBJECT_BYTES || tag <= TAG_UNTERMINATED));
    if (kind_holds_bytes(kind))
        return 1 + (length + sizeof(Value) - (kind == OBJECT_BYTES ? tag : 0)) / sizeof(Value);
    return 1 + length + (length == 0);
}

static inline size_t object_words(const Object *object) {
    return words_for(object->kind, object->tag, object->length);
}

/* How many of its first fields are values. */
static inline size_t object_value_count(const Object *object) {
    if (object->kind < OBJECT_FRAME) return object->length;
    return object->kind == OBJECT_FRAME ? object->length - object->tag : 0;
}

/* An object that is equal only to itself has no use for its tag, and its address can change. So to
 * be hashed it keeps a label there and in its marks, which is 0 until one is chosen. */
enum { LABEL_BITS = 16 + 8 - MARK_LABEL_SHIFT };

static inline uint32_t object_label(const Object *object) {
    return (uint32_t)(object->marks >> MARK_LABEL_SHIFT) << 16 | object->tag;
}

static inline void object_set_label(Object *object, uint32_t label) {
    ASSERT(object_label(object) == 0 && label >> LABEL_BITS == 0);
    ASSERT(object->kind == OBJECT_ARRAY || object->kind == OBJECT_BYTE_ARRAY);
    object->tag = (uint16_t)label;
    object->marks |= (uint8_t)(label >> 16 << MARK_LABEL_SHIFT);
}

/* A header as one word, so that it is written with one store. */
static inline uint64_t header_word(ObjectKind kind, unsigned tag, size_t length) {
    ASSERT(tag <= UINT16_MAX && length <= OBJECT_MAX_LENGTH);
    Header header = {.kind = (uint8_t)kind, .tag = (uint16_t)tag, .length = (uint32_t)length};
    uint64_t word;
    memcpy(&word, &header, sizeof word);
    return word;
}

static inline Header header_of_word(uint64_t word) {
    Header header;
    memcpy(&header, &word, sizeof word);
    return header;
}

/* Makes an object of fresh memory. */
static inline Value object_at(Value *memory, uint64_t header) {
    memcpy(memory, &header, sizeof header);
    return value_of_object((Object *)memory);
}

/* The word that holds this byte and then zeros, in either byte order. */
static inline uint64_t word_of_first_byte(unsigned char byte) {
    uint64_t word = 0;
    memcpy(&word, &byte, sizeof byte);
    return word;
}

static inline double real_of_bits(uint64_t bits) {
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}

static inline uint64_t bits_of_real(double real) {
    uint64_t bits;
    memcpy(&bits, &real, sizeof bits);
    return bits;
}

static inline uint64_t value_bits(Value value) { return value_fields(value)[0]; }
static inline double value_real(Value value) { return real_of_bits(value_bits(value)); }

#endif
