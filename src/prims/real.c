/* Real and Math. */
#include "base/ascii.h"
#include "base/real_text.h"
#include "prims/results.h"
#include "prims/tables.h"
#include "prims/text.h"
#include "vm/rounding.h"

#include <limits.h>
#include <math.h>

/* To the nearest whole number, a tie to the even one, whatever the rounding mode. */
static double round_to_even(double real) {
    double away = round(real);
    return fabs(away - real) == 0.5 ? 2 * round(real / 2) : away;
}

/* C makes a power of 1 be 1 always, and one of -1 to an infinity too. The Basis does not. */
static double power(double base, double exponent) {
    return fabs(base) == 1 && !isfinite(exponent) ? NAN : pow(base, exponent);
}

/* The Basis leaves an infinity where it is, and one zero too when it is sent towards the other. */
static double next_after(double real, double towards) {
    bool stays = real == towards || (isinf(real) && !isnan(towards));
    return stays ? real : nextafter(real, towards);
}

/* In the current rounding mode. */
static double to_float(double real) { return (float)real; }

/* clang-format off */
#define UNARY_FUNCTIONS(X)                                                                         \
    X(sin) X(cos) X(tan) X(asin) X(acos) X(atan) X(sinh) X(cosh) X(tanh) X(exp) X(log) X(log10)    \
    X(floor) X(ceil) X(trunc) X(round_to_even) X(to_float)
#define BINARY_FUNCTIONS(X) X(atan2) X(power) X(fmod) X(copysign) X(next_after)
/* clang-format on */

#define DEFINE_UNARY(name)                                                                         \
    static uint64_t real_##name(uint64_t first, uint64_t second) {                                 \
        (void)second;                                                                              \
        return bits_of_real(name(real_of_bits(first)));                                            \
    }
#define DEFINE_BINARY(name)                                                                        \
    static uint64_t real_##name(uint64_t first, uint64_t second) {                                 \
        return bits_of_real(name(real_of_bits(first), real_of_bits(second)));                      \
    }
UNARY_FUNCTIONS(DEFINE_UNARY)
BINARY_FUNCTIONS(DEFINE_BINARY)

static Value int_of_whole(Vm *vm, double whole) {
    if (whole >= -0x1p62 && whole < 0x1p62) return value_of_int((int64_t)whole);
    return vm_raise_builtin(vm, isnan(whole) ? EXCEPTION_DOMAIN : EXCEPTION_OVERFLOW);
}

static Value int_floor(Vm *vm, Value *arguments) {
    return int_of_whole(vm, floor(value_real(arguments[0])));
}

static Value int_ceil(Vm *vm, Value *arguments) {
    return int_of_whole(vm, ceil(value_real(arguments[0])));
}

static Value int_trunc(Vm *vm, Value *arguments) {
    return int_of_whole(vm, value_real(arguments[0]));
}

static Value int_round(Vm *vm, Value *arguments) {
    return int_of_whole(vm, round_to_even(value_real(arguments[0])));
}

static Value real_sign_bit(Vm *vm, Value *arguments) {
    (void)vm;
    return value_of_bool(signbit(value_real(arguments[0])) != 0);
}

/* real -> {exp : int, man : real} */
static Value real_split_exponent(Vm *vm, Value *arguments) {
    int exponent = 0;
    double mantissa = frexp(value_real(arguments[0]), &exponent);
    return result_pair(vm, value_of_int(isfinite(mantissa) ? exponent : 0),
                       heap_new_real(&vm->heap, mantissa));
}

/* real * int -> the real times that power of two */
static Value real_scale(Vm *vm, Value *arguments) {
    int64_t exponent = value_int(arguments[1]);
    if (exponent > INT_MAX) exponent = INT_MAX;
    if (exponent < INT_MIN) exponent = INT_MIN;
    return heap_new_real(&vm->heap, ldexp(value_real(arguments[0]), (int)exponent));
}

/* real * real -> real. The same as real_fmod, but it charges for each bit of the quotient. */
static Value real_long_fmod(Vm *vm, Value *arguments) {
    enum { BITS_PER_FUEL = 32 };
    double dividend = value_real(arguments[0]), divisor = value_real(arguments[1]);
    double bits = logb(dividend) - logb(divisor);
    if (isfinite(bits) && bits > 0) vm_charge(vm, (size_t)bits / BITS_PER_FUEL);
    return heap_new_real(&vm->heap, fmod(dividend, divisor));
}

/* RealStyle * precision * real -> string */
static Value real_write(Vm *vm, Value *arguments) {
    RealStyle style = (RealStyle)value_int(arguments[0]);
    uint64_t precision = (uint64_t)value_int(arguments[1]);
    /* The general style writes no padding, so no precision makes it long. */
    if (style == REAL_GENERAL ? precision == 0 : precision > OBJECT_MAX_LENGTH) {
        return vm_raise_builtin(vm, EXCEPTION_SIZE);
    }
    /* It does work out the digits that it drops, so the text's length is no measure of its cost. */
    if (style == REAL_GENERAL) {
        if (precision > REAL_MAX_DIGITS) precision = REAL_MAX_DIGITS;
        vm_charge(vm, precision);
    }
    Buffer text = {.context = vm->context};
    real_format(&text, value_real(arguments[2]), style, (size_t)precision);
    if (text.failed && heap_reclaim(&vm->heap)) {
        buffer_clear(&text);
        real_format(&text, value_real(arguments[2]), style, (size_t)precision);
    }
    return result_text(vm, &text);
}

static const char *past_digits(const char *next) {
    while (is_digit(*next)) next++;
    return next;
}

/* A point or an exponent counts only with a digit after it. `start` if there is no number. */
static const char *past_unsigned_real(const char *start) {
    const char *next = past_digits(start);
    if (*next == '.' && is_digit(next[1])) next = past_digits(next + 1);
    if (next == start || (*next != 'e' && *next != 'E')) return next;
    const char *exponent = next + 1 + is_basis_sign(next[1]);
    return is_digit(*exponent) ? past_digits(exponent) : next;
}

/* Whether the text starts with these small letters, in either case. */
static bool starts_with_letters(const char *text, const char *letters) {
    for (; *letters; letters++, text++)
        if ((*text | ('a' - 'A')) != *letters) return false;
    return true;
}

/* string -> real option, as Real.fromString */
static Value real_read(Vm *vm, Value *arguments) {
    const char *text = value_bytes(arguments[0]);
    Numeral numeral = numeral_start(text);
    const char *start = numeral.digits, *end = past_unsigned_real(start);
    vm_charge(vm, (size_t)(end - text));
    double magnitude;
    if (end > start)
        magnitude = real_from_text(start, (size_t)(end - start));
    else if (starts_with_letters(start, "inf"))
        magnitude = HUGE_VAL;
    else if (starts_with_letters(start, "nan"))
        magnitude = NAN;
    else
        return VALUE_NONE;
    return result_some(vm,
                       heap_new_real(&vm->heap, copysign(magnitude, numeral.is_negative ? -1 : 1)));
}

static Value real_set_rounding(Vm *vm, Value *arguments) {
    if (rounding_set(vm, (int)value_int(arguments[0]))) return VALUE_UNIT;
    return vm_raise_fail(vm, "this target can only round to nearest");
}

static Value real_get_rounding(Vm *vm, Value *arguments) {
    (void)arguments;
    return value_of_int(vm->rounding);
}

#define UNARY_ENTRY(name) {"real_" #name, 1, NULL, real_##name},
#define BINARY_ENTRY(name) {"real_" #name, 2, NULL, real_##name},

const Primitive real_primitives[] = {
    {"int_floor", 1, int_floor, NULL},
    {"int_ceil", 1, int_ceil, NULL},
    {"int_trunc", 1, int_trunc, NULL},
    {"int_round", 1, int_round, NULL},
    {"real_sign_bit", 1, real_sign_bit, NULL},
    {"real_split_exponent", 1, real_split_exponent, NULL},
    {"real_scale", 2, real_scale, NULL},
    {"real_long_fmod", 2, real_long_fmod, NULL},
    {"real_write", 3, real_write, NULL},
    {"real_read", 1, real_read, NULL},
    {"real_set_rounding", 1, real_set_rounding, NULL},
    {"real_get_rounding", 1, real_get_rounding, NULL},
    /* clang-format off */
    UNARY_FUNCTIONS(UNARY_ENTRY)
    BINARY_FUNCTIONS(BINARY_ENTRY)
    {NULL, 0, NULL, NULL},
    /* clang-format on */
};
