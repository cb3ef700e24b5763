/* Constants that are written in the program. */
#include "compile/lower/lower.h"

Node *string_constant(Compiler *compiler, const char *bytes, size_t length) {
    Value string = ir_constant_object(compiler, OBJECT_BYTES, 0, length);
    if (length > 0) memcpy(value_bytes(string), bytes, length);
    return ir_constant(compiler, string);
}

Node *type_constant(Lowering *lowering, Type *type) {
    Cell *lasting = type_persist_for_printing(lowering->types, type);
    Value holder = ir_constant_object(lowering->compiler, OBJECT_CELL, 0, 1);
    value_fields(holder)[0] = (uintptr_t)lasting;
    return ir_constant(lowering->compiler, holder);
}

static uint32_t literal_digit(char digit) {
    return digit <= '9' ? (uint32_t)(digit - '0') : (uint32_t)((digit | 0x20) - 'a' + 10);
}

/* Returns the new count of limbs. */
static size_t multiply_and_add(uint32_t *limbs, size_t count, uint32_t factor, uint64_t carry) {
    for (size_t i = 0; i < count; i++) {
        carry += (uint64_t)limbs[i] * factor;
        limbs[i] = (uint32_t)carry;
        carry >>= 32;
    }
    if (carry) limbs[count++] = (uint32_t)carry;
    return count;
}

/* In the layout that heap/value.h gives. */
static Node *big_constant(Compiler *compiler, const Literal *literal) {
    enum { DIGITS_PER_STEP = 7 };
    uint32_t radix = literal->hexadecimal ? 16 : 10;
    uint32_t *limbs = ARENA_ARRAY(compiler->arena, uint32_t, literal->length / 8 + 3);
    size_t count = 0;
    limbs[0] = literal->negative;
    for (size_t next = 0; next < literal->length;) {
        uint32_t factor = 1;
        uint32_t digits = 0;
        for (int i = 0; i < DIGITS_PER_STEP && next < literal->length; i++) {
            digits = digits * radix + literal_digit(literal->bytes[next++]);
            factor *= radix;
        }
        count = multiply_and_add(limbs + 1, count, factor, digits);
        context_spend(compiler->context, (int64_t)count / 32, compiler->span,
                      "this number has too many digits");
    }
    return string_constant(compiler, (const char *)limbs, (1 + count) * sizeof(uint32_t));
}

Node *lower_literal(Lowering *lowering, const Literal *literal) {
    Compiler *compiler = lowering->compiler;
    switch (literal->scalar) {
    case SCALAR_STRING: return string_constant(compiler, literal->bytes, literal->length);
    case SCALAR_REAL:
    case SCALAR_REAL32:
    case SCALAR_WORD64: return build_box(compiler, ir_raw_constant(compiler, literal->bits));
    case SCALAR_INT64:
    case SCALAR_INTINF:
        if (literal->bytes) return big_constant(compiler, literal);
        break;
    default: break;
    }
    return ir_constant(compiler, value_of_int((int64_t)literal->bits));
}
