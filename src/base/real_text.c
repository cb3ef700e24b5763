/* The C library does the arithmetic, which it gets exactly right. The locale touches only the
 * decimal point, so none is ever given to it and the one that it writes is skipped. */
#include "base/real_text.h"

#include "base/ascii.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* No real, nor any midpoint of two, has more digits after the point. */
    MAX_FRACTION = 1075,
    /* Room for the longest of them in any style, with a point of several bytes. */
    TEXT_SIZE = DBL_MAX_10_EXP + MAX_FRACTION + 64,
    SMALLEST_FIXED_POINT = -5 /* the general style writes 0.000001, then 1E~7 */
};

/* The number 0.d1 d2 ... dcount times ten to the power `point`. Zero has no digits. */
typedef struct Decimal {
    char digits[TEXT_SIZE];
    int64_t count, point;
} Decimal;

static int round_to_nearest(void) {
    int mode = fegetround();
    if (mode != FE_TONEAREST) (void)fesetround(FE_TONEAREST);
    return mode;
}

static void restore_rounding(int mode) {
    if (mode != FE_TONEAREST) (void)fesetround(mode);
}

/* Saturates far beyond the length of any text, so that adding a count of digits stays right. */
static int64_t read_exponent(const char *text, const char *end) {
    bool negative = text < end && (*text == '-' || *text == '~');
    int64_t exponent = 0;
    for (; text < end; text++) {
        if (is_digit(*text) && exponent < INT64_MAX / 100) exponent = exponent * 10 + (*text - '0');
    }
    return negative ? -exponent : exponent;
}

/* Reads unsigned text. Digits too far out to matter are replaced by a 1 if any is not 0. */
static void read_decimal(Decimal *decimal, const char *text, const char *end) {
    bool in_fraction = false;
    decimal->count = decimal->point = 0;
    for (; text < end && *text != 'e' && *text != 'E'; text++) {
        if (!is_digit(*text)) {
            in_fraction = true;
        } else if (*text == '0' && decimal->count == 0) {
            decimal->point -= in_fraction;
        } else {
            decimal->point += !in_fraction;
            if (decimal->count < REAL_MAX_DIGITS) {
                decimal->digits[decimal->count++] = *text;
            } else if (*text != '0') {
                decimal->digits[REAL_MAX_DIGITS] = '1';
                decimal->count = REAL_MAX_DIGITS + 1;
            }
        }
    }
    if (text < end) decimal->point += read_exponent(text + 1, end);
    while (decimal->count > 0 && decimal->digits[decimal->count - 1] == '0') decimal->count--;
    if (decimal->count == 0) decimal->point = 0;
}

static double real_of_decimal(const Decimal *decimal) {
    char text[TEXT_SIZE];
    (void)snprintf(text, sizeof text, "0%.*se%lld", (int)decimal->count, decimal->digits,
                   (long long)(decimal->point - decimal->count));
    return strtod(text, NULL);
}

double real_from_text(const char *text, size_t length) {
    const char *end = text + length;
    bool negative = length > 0 && (*text == '-' || *text == '~');
    if (negative || (length > 0 && *text == '+')) text++;
    Decimal decimal;
    read_decimal(&decimal, text, end);
    int mode = round_to_nearest();
    double real = real_of_decimal(&decimal);
    restore_rounding(mode);
    return negative ? -real : real;
}

static int at_most(size_t number, int limit) {
    return number < (size_t)limit ? (int)number : limit;
}

static void round_to_significant(Decimal *decimal, double magnitude, size_t digits) {
    char text[TEXT_SIZE];
    (void)snprintf(text, sizeof text, "%.*e", at_most(digits, REAL_MAX_DIGITS) - 1, magnitude);
    read_decimal(decimal, text, text + strlen(text));
}

static void round_to_places(Decimal *decimal, double magnitude, size_t places) {
    char text[TEXT_SIZE];
    (void)snprintf(text, sizeof text, "%.*f", at_most(places, MAX_FRACTION), magnitude);
    read_decimal(decimal, text, text + strlen(text));
}

/* Steps up to the next decimal of `digits` significant digits. */
static void increment(Decimal *decimal, int64_t digits) {
    while (decimal->count < digits) decimal->digits[decimal->count++] = '0';
    while (decimal->count > 0 && decimal->digits[decimal->count - 1] == '9') decimal->count--;
    if (decimal->count > 0) {
        decimal->digits[decimal->count - 1]++;
    } else {
        decimal->digits[decimal->count++] = '1';
        decimal->point++;
    }
}

/* A normal real that DBL_DIG digits or fewer denote is rounded to those digits, padded with zeros.
 * At a power of two the gap above is the wider, so the decimal above may do where the nearest,
 * below, does not. */
static void round_to_shortest(Decimal *decimal, double magnitude) {
    for (int digits = magnitude < DBL_MIN ? 1 : DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        round_to_significant(decimal, magnitude, (size_t)digits);
        double read_back = real_of_decimal(decimal);
        if (read_back < magnitude) {
            increment(decimal, digits);
            read_back = real_of_decimal(decimal);
        }
        if (read_back == magnitude) return;
    }
}

/* Adds the digits at positions [from, to), which are zeros outside those that are stored. */
static void add_digits(Buffer *text, const Decimal *decimal, int64_t from, int64_t to) {
    static const char zeros[] = "0000000000000000000000000000000000000000000000000000000000000000";
    for (; from < to && from < decimal->count; from++) {
        buffer_add(text, from < 0 ? zeros : &decimal->digits[from], 1);
    }
    for (int64_t step = sizeof zeros - 1; from < to && !text->failed; from += step) {
        buffer_add(text, zeros, (size_t)(to - from < step ? to - from : step));
    }
}

/* Adds the digits with the point before position `point`, and `places` of them after it. */
static void add_number(Buffer *text, const Decimal *decimal, int64_t point, int64_t places) {
    if (point <= 0) buffer_add_char(text, '0');
    add_digits(text, decimal, 0, point);
    if (places > 0) buffer_add_char(text, '.');
    add_digits(text, decimal, point, point + places);
}

static void add_exponent(Buffer *text, int64_t exponent) {
    buffer_format(text, "E%s%d", exponent < 0 ? "~" : "", abs((int)exponent));
}

static void add_scientific(Buffer *text, const Decimal *decimal, int64_t places) {
    add_number(text, decimal, 1, places);
    add_exponent(text, decimal->count == 0 ? 0 : decimal->point - 1);
}

static void add_general(Buffer *text, const Decimal *decimal, int64_t precision) {
    if (decimal->point < SMALLEST_FIXED_POINT || decimal->point > precision) {
        add_scientific(text, decimal, decimal->count - 1);
    } else {
        int64_t places = decimal->count - decimal->point;
        add_number(text, decimal, decimal->point, places > 0 ? places : 1);
    }
}

static void add_magnitude(Buffer *text, double magnitude, RealStyle style, size_t precision) {
    Decimal decimal;
    switch (style) {
    case REAL_SCIENTIFIC:
        round_to_significant(&decimal, magnitude, precision + 1);
        add_scientific(text, &decimal, (int64_t)precision);
        break;
    case REAL_FIXED:
        round_to_places(&decimal, magnitude, precision);
        add_number(text, &decimal, decimal.point, (int64_t)precision);
        break;
    case REAL_GENERAL:
        round_to_significant(&decimal, magnitude, precision);
        add_general(text, &decimal, (int64_t)precision);
        break;
    case REAL_EXACT:
        round_to_shortest(&decimal, magnitude);
        add_number(text, &decimal, 0, decimal.count > 0 ? decimal.count : 1);
        if (decimal.point != 0) add_exponent(text, decimal.point);
        break;
    }
}

void real_format(Buffer *text, double real, RealStyle style, size_t precision) {
    if (isnan(real)) {
        buffer_add_text(text, "nan");
        return;
    }
    if (signbit(real)) buffer_add_char(text, '~');
    if (isinf(real)) {
        buffer_add_text(text, "inf");
        return;
    }
    int mode = round_to_nearest();
    add_magnitude(text, fabs(real), style, precision);
    restore_rounding(mode);
}
