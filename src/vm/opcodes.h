/* The instruction set. Code is a stream of 32-bit words: an opcode, then its operands.
 *
 * Each letter of a format is one operand:
 *   d  the slot written              s  a slot read           (both as byte offsets in the frame)
 *   i  a 32-bit immediate            j  a jump, in bytes from the start of the instruction
 *   k  64 raw bits                   v  a 64-bit value        e  the 64-bit address of an entry
 *   x  a site, in bytes from this operand
 *   w  the window: the byte offset of the first slot above all that are in use
 *   *  a count and that many slots   +  a count and that many jumps        (always last but for
 * xdw)
 *
 * A call ends in "xdw", so that a return finds all it needs just before its return address.
 * Every entry to a function has the site of its arguments just before it.
 * A PRIMITIVE is followed by a CHECK, which counts down the fuel as a loop does (vm/fuel.h). */
#ifndef MINML_VM_OPCODES_H
#define MINML_VM_OPCODES_H

#include <stddef.h>
#include <stdint.h>

enum {
    OPCODE_PURE = 1,      /* may be dropped if its result is not used */
    OPCODE_RAW = 2,       /* its result is bits, not a value */
    OPCODE_ALLOCATES = 4, /* may collect and start again, so its operands are live at its site */
    OPCODE_CALLS = 8      /* may collect or be captured with only what outlives it */
};

/* clang-format off */
/* A test comes with its negation, which is the next opcode. */
#define TEST_OPCODES(X, name, format) X(IF_##name, format, 0) X(UNLESS_##name, format, 0)

#define OPCODES(X)                                                                                 \
    X(MOVE, "ds", OPCODE_PURE)                                                                     \
    X(MOVE_TWO, "dsds", OPCODE_PURE)                                                               \
    X(LOAD_INT, "di", OPCODE_PURE)                                                                 \
    X(LOAD_VALUE, "dv", OPCODE_PURE)                                                               \
    X(LOAD_BITS, "dk", OPCODE_PURE | OPCODE_RAW)                                                   \
                                                                                                   \
    X(ADD, "dssx", 0)                                                                              \
    X(ADD_INT, "dsix", 0)                                                                          \
    X(SUBTRACT, "dssx", 0)                                                                         \
    X(MULTIPLY, "dssx", 0)                                                                         \
    X(MULTIPLY_INT, "dsix", 0)                                                                     \
    X(DIV, "dssx", 0)                                                                              \
    X(MOD, "dssx", 0)                                                                              \
    X(QUOT, "dssx", 0)                                                                             \
    X(REM, "dssx", 0)                                                                              \
    X(DIV_INT, "dsk", OPCODE_PURE)                                                                 \
    X(MOD_INT, "dsk", OPCODE_PURE)                                                                 \
                                                                                                   \
    X(WORD_ADD, "dss", OPCODE_PURE)                                                                \
    X(WORD_SUBTRACT, "dss", OPCODE_PURE)                                                           \
    X(WORD_MULTIPLY, "dss", OPCODE_PURE)                                                           \
    X(WORD_DIV, "dssx", 0)                                                                         \
    X(WORD_MOD, "dssx", 0)                                                                         \
    X(AND, "dss", OPCODE_PURE)                                                                     \
    X(AND_INT, "dsk", OPCODE_PURE)                                                                 \
    X(OR, "dss", OPCODE_PURE)                                                                      \
    X(XOR, "dss", OPCODE_PURE)                                                                     \
    X(SHIFT_LEFT, "dss", OPCODE_PURE)                                                              \
    X(SHIFT_LEFT_INT, "dsi", OPCODE_PURE)                                                          \
    X(SHIFT_RIGHT, "dss", OPCODE_PURE)                                                             \
    X(SHIFT_RIGHT_INT, "dsi", OPCODE_PURE)                                                         \
    X(SHIFT_SIGNED, "dss", OPCODE_PURE)                                                            \
    X(SHIFT_SIGNED_INT, "dsi", OPCODE_PURE)                                                        \
                                                                                                   \
    X(REAL_ADD, "dss", OPCODE_PURE | OPCODE_RAW)                                                   \
    X(REAL_SUBTRACT, "dss", OPCODE_PURE | OPCODE_RAW)                                              \
    X(REAL_MULTIPLY, "dss", OPCODE_PURE | OPCODE_RAW)                                              \
    X(REAL_DIVIDE, "dss", OPCODE_PURE | OPCODE_RAW)                                                \
    X(REAL_ADD_PRODUCT, "dsss", OPCODE_PURE | OPCODE_RAW)                                          \
    X(REAL_SUBTRACT_PRODUCT, "dsss", OPCODE_PURE | OPCODE_RAW)                                     \
    X(BITS_ADD, "dss", OPCODE_PURE | OPCODE_RAW)                                                   \
    X(BITS_SUBTRACT, "dss", OPCODE_PURE | OPCODE_RAW)                                              \
    X(BITS_MULTIPLY, "dss", OPCODE_PURE | OPCODE_RAW)                                              \
    X(BITS_AND, "dss", OPCODE_PURE | OPCODE_RAW)                                                   \
    X(BITS_OR, "dss", OPCODE_PURE | OPCODE_RAW)                                                    \
    X(BITS_XOR, "dss", OPCODE_PURE | OPCODE_RAW)                                                   \
    X(BITS_SHIFT_LEFT, "dss", OPCODE_PURE | OPCODE_RAW)                                            \
    X(BITS_SHIFT_RIGHT, "dss", OPCODE_PURE | OPCODE_RAW)                                           \
    X(BITS_SHIFT_SIGNED, "dss", OPCODE_PURE | OPCODE_RAW)                                          \
    X(REAL_NEGATE, "ds", OPCODE_PURE | OPCODE_RAW)                                                 \
    X(REAL_ABS, "ds", OPCODE_PURE | OPCODE_RAW)                                                    \
    X(REAL_SQRT, "ds", OPCODE_PURE | OPCODE_RAW)                                                   \
    X(INT_TO_REAL, "ds", OPCODE_PURE | OPCODE_RAW)                                                 \
    X(INT_TO_BITS, "ds", OPCODE_PURE | OPCODE_RAW)                                                 \
    X(WORD_TO_BITS, "ds", OPCODE_PURE | OPCODE_RAW)                                                \
    X(RAW_PRIMITIVE, "dssk", OPCODE_PURE | OPCODE_RAW)                                             \
    X(BOX, "dsx", OPCODE_PURE | OPCODE_ALLOCATES)                                                  \
    X(UNBOX, "ds", OPCODE_PURE | OPCODE_RAW)                                                       \
                                                                                                   \
    X(NEW1, "dksx", OPCODE_PURE | OPCODE_ALLOCATES)                                                \
    X(NEW2, "dkssx", OPCODE_PURE | OPCODE_ALLOCATES)                                               \
    X(NEW3, "dksssx", OPCODE_PURE | OPCODE_ALLOCATES)                                              \
    X(NEW, "dkx*", OPCODE_PURE | OPCODE_ALLOCATES)                                                 \
    X(CLOSURE, "dex*", OPCODE_PURE | OPCODE_ALLOCATES)                                             \
    X(FIELD, "dsi", OPCODE_PURE)                                                                   \
    X(GET, "dsi", OPCODE_PURE)                                                                     \
    X(SET, "ssi", 0)                                                                               \
    X(LENGTH, "ds", OPCODE_PURE)                                                                   \
    X(ARRAY_SUB, "dssx", 0)                                                                        \
    X(ARRAY_UPDATE, "sssx", 0)                                                                     \
    X(BYTES_SUB, "dssx", 0)                                                                        \
    X(BYTES_UPDATE, "sssx", 0)                                                                     \
    X(CHAR_TO_STRING, "dsx", OPCODE_PURE | OPCODE_ALLOCATES)                                       \
    X(COMPARE_STRINGS, "dss", OPCODE_PURE)                                                         \
    X(PRIMITIVE, "dkx*", OPCODE_CALLS)                                                             \
                                                                                                   \
    X(JUMP, "j", 0)                                                                                \
    X(CHECK, "x", 0)                                                                               \
    X(LOOP, "jx", 0)                                                                               \
    TEST_OPCODES(X, SAME, "ssj")                                                                   \
    TEST_OPCODES(X, SAME_INT, "sij")                                                               \
    TEST_OPCODES(X, LESS, "ssj")                                                                   \
    TEST_OPCODES(X, LESS_INT, "sij")                                                               \
    TEST_OPCODES(X, WORD_LESS, "ssj")                                                              \
    TEST_OPCODES(X, REAL_LESS, "ssj")                                                              \
    TEST_OPCODES(X, REAL_AT_MOST, "ssj")                                                           \
    TEST_OPCODES(X, REAL_EQUAL, "ssj")                                                             \
    TEST_OPCODES(X, EQUAL, "ssjx")                                                                 \
    TEST_OPCODES(X, OBJECT, "sj")                                                                  \
    TEST_OPCODES(X, TAG, "sij")                                                                    \
    X(SWITCH, "si+", 0)                                                                            \
    X(SWITCH_TAG, "s+", 0)                                                                         \
                                                                                                   \
    X(CALL1, "essxdw", OPCODE_CALLS)                                                               \
    X(CALL2, "esssxdw", OPCODE_CALLS)                                                              \
    X(CALL3, "essssxdw", OPCODE_CALLS)                                                             \
    X(CALL, "e*xdw", OPCODE_CALLS)                                                                 \
    X(APPLY1, "ssxdw", OPCODE_CALLS)                                                               \
    X(APPLY2, "sssxdw", OPCODE_CALLS)                                                              \
    X(APPLY, "*xdw", OPCODE_CALLS)                                                                 \
    X(TAIL_CALL1, "ess", 0)                                                                        \
    X(TAIL_CALL2, "esss", 0)                                                                       \
    X(TAIL_CALL3, "essss", 0)                                                                      \
    X(TAIL_CALL, "e*", 0)                                                                          \
    X(TAIL_APPLY1, "ss", 0)                                                                        \
    X(TAIL_APPLY2, "sss", 0)                                                                       \
    X(TAIL_APPLY, "*", 0)                                                                          \
    X(RETURN, "s", 0)                                                                              \
    X(ENTRY, "iix", 0)                                                                             \
    X(UNPACK, "ix", 0)                                                                             \
    X(UNBOX_ARGUMENT, "sx", 0)                                                                     \
                                                                                                   \
    X(RAISE, "sx", 0)                                                                              \
    X(RERAISE, "sx", 0)                                                                            \
    X(RELAY, "sx", 0)                                                                              \
    X(CATCH, "d", 0)                                                                               \
    X(CAPTURE, "dxx", 0)                                                                           \
    X(TAIL_CAPTURE, "dx", 0)                                                                       \
    X(THROW, "ss", 0)                                                                              \
    X(CURRENT_ROOT, "d", OPCODE_PURE)                                                              \
    X(BEGIN_ATOMIC, "", 0)                                                                         \
    X(END_ATOMIC, "", 0)                                                                           \
    X(SWITCH_THREAD, "ss", 0)                                                                      \
                                                                                                   \
    X(NATIVE, "x", 0)                                                                              \
    X(UNDERFLOW, "s", 0)                                                                           \
    X(PASS_BARRIER, "s", 0)                                                                        \
    X(END_PREEMPTION, "", 0)                                                                       \
    X(AWAIT, "", 0)                                                                                \
    X(END_RUN, "s", 0)                                                                             \
    X(EXIT, "", 0)

typedef enum Opcode {
#define X(name, format, flags) OP_##name,
    OPCODES(X)
#undef X
    OPCODE_COUNT
} Opcode;
/* clang-format on */

/* The most arguments that any call passes in slots. */
enum { MAX_ARGUMENTS = 16 };

typedef struct OpcodeInfo {
    char name[24];
    char format[11];
    uint8_t flags;
} OpcodeInfo;

extern const OpcodeInfo opcode_info[OPCODE_COUNT];

/* How many words the operand at `operand` takes. */
static inline size_t operand_words(char letter, const int32_t *operand) {
    if (letter == '*' || letter == '+') return 1 + (size_t)*operand;
    return letter == 'k' || letter == 'v' || letter == 'e' ? 2 : 1;
}

#endif
