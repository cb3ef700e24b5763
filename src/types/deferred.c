/* What waits for its context: overloaded literals and operators, and records of which only some
 * fields are named. All of it is settled at the next `;` at top level, or at the end of the file or
 * of the functor that it is in. */
#include "base/real_text.h"
#include "types/checker.h"
#include "types/json.h"
#include <float.h>
#include <math.h>

typedef struct NumberType {
    uint8_t bits;      /* 0 for no limit */
    char structure[8]; /* that has its operators; empty if the compiler does */
} NumberType;

static const NumberType number_types[SCALAR_STRING + 1] = {
    [SCALAR_INT] = {63, ""},          [SCALAR_INT32] = {32, "Int32"},
    [SCALAR_INT64] = {64, "Int64"},   [SCALAR_INTINF] = {0, "IntInf"},
    [SCALAR_WORD] = {63, ""},         [SCALAR_WORD8] = {8, "Word8"},
    [SCALAR_WORD32] = {32, "Word32"}, [SCALAR_WORD64] = {64, "Word64"},
    [SCALAR_INT8] = {8, "Int8"},      [SCALAR_INT16] = {16, "Int16"},
    [SCALAR_WORD16] = {16, "Word16"}, [SCALAR_WORD31] = {31, "Word31"},
    [SCALAR_REAL32] = {0, "Real32"},
};

void defer_check(Checker *checker, Deferred deferred) {
    Deferred *last = *checker->deferred_end = ARENA_NEW(checker->arena, Deferred);
    *last = deferred;
    checker->deferred_end = &last->next;
}

/* SCALAR_NONE if the type is erroneous. */
static Scalar settle_scalar(Checker *checker, Type *type, Span span) {
    type = type_resolve(type);
    if (type->overloads) type->link = builtin(checker, overload_default(type->overloads));
    Scalar scalar = type_scalar(type);
    if (checker->setting.closure) PUSH(checker->arena, checker->decisions, (uint8_t)scalar);
    if (is_replaying(checker))
        PUSH(checker->arena, checker->program->overloads,
             (SettledOverload){*checker->setting.decisions++, type, span});
    return scalar;
}

/* ---- Literals ---- */

/* To the nearest float, a tie to the even one, whatever the rounding mode. */
static double nearest_float(double real) {
    int exponent;
    (void)frexp(real, &exponent);
    int last_place = (exponent > FLT_MIN_EXP ? exponent : FLT_MIN_EXP) - FLT_MANT_DIG;
    double scaled = ldexp(real, -last_place), whole = round(scaled);
    if (fabs(whole - scaled) == 0.5) whole = 2 * round(scaled / 2);
    double nearest = ldexp(whole, last_place);
    return fabs(nearest) > FLT_MAX ? HUGE_VAL : nearest;
}

static void finish_real(Checker *checker, const Deferred *deferred) {
    double real = real_from_text(deferred->written->bytes, deferred->written->length);
    bool is_narrow = deferred->literal->scalar == SCALAR_REAL32;
    if (is_narrow && !isinf(real)) real = nearest_float(real);
    if (isinf(real))
        report_error(checker->diagnostics, deferred->span, "this number is too large for %s",
                     is_narrow ? "Real32.real" : "real");
    memcpy(&deferred->literal->bits, &real, sizeof real);
}

Literal *check_literal(Checker *checker, const AstLiteral *written, Span span, Type **type) {
    Literal *literal = ARENA_NEW(checker->arena, Literal);
    switch (written->kind) {
    case AST_LITERAL_INT:
    case AST_LITERAL_WORD:
    case AST_LITERAL_REAL:
        *type = type_variable(checker->store);
        (*type)->overloads = written->kind == AST_LITERAL_INT    ? OVERLOADS_INT
                             : written->kind == AST_LITERAL_WORD ? OVERLOADS_WORD
                                                                 : OVERLOADS_REAL;
        defer_check(checker, (Deferred){DEFERRED_LITERAL, .span = span, .type = *type,
                                        .written = written, .literal = literal});
        break;
    case AST_LITERAL_CHAR:
        *type = builtin(checker, TYCON_CHAR);
        *literal = (Literal){.scalar = SCALAR_CHAR, .bits = written->magnitude};
        break;
    case AST_LITERAL_STRING:
        *type = builtin(checker, TYCON_STRING);
        *literal = (Literal){SCALAR_STRING, .bytes = written->bytes, .length = written->length};
        break;
    }
    return literal;
}

static bool fits_in(const AstLiteral *written, unsigned bits) {
    if (bits == 0) return true;
    if (written->huge) return false;
    if (written->kind == AST_LITERAL_WORD) return bits == 64 || written->magnitude >> bits == 0;
    return written->magnitude < (UINT64_C(1) << (bits - 1)) + written->negative;
}

static void finish_literal(Checker *checker, const Deferred *deferred) {
    const AstLiteral *written = deferred->written;
    Literal *literal = deferred->literal;
    literal->scalar = settle_scalar(checker, deferred->type, deferred->span);
    if (written->kind == AST_LITERAL_REAL) {
        finish_real(checker, deferred);
        return;
    }
    literal->bits = written->negative ? 0 - written->magnitude : written->magnitude;
    unsigned bits = number_types[literal->scalar].bits;
    if (!fits_in(written, bits)) {
        report_error(checker->diagnostics, deferred->span,
                     "this number does not fit in %s, which has %u bits",
                     type_text(checker, deferred->type), bits);
    } else if (written->kind == AST_LITERAL_INT && !fits_in(written, 63)) {
        literal->bytes = written->bytes;
        literal->length = written->length;
        literal->negative = written->negative;
        literal->hexadecimal = written->hexadecimal;
    }
}

/* ---- Operators ---- */

/* Whether a value of the type may be just an int that the script is not allowed to compare. A
 * datatype with one constructor is laid out as what it carries. */
static bool may_hide_number(TypeStore *store, Type *type) {
    enum { MOST_WRAPPERS = 8 };
    for (int wrappers = 0; wrappers < MOST_WRAPPERS; wrappers++) {
        type = type_expand(store, type);
        if (type->kind == TYPE_VARIABLE) return !type->needs_equality && !type->overloads;
        if (type->kind != TYPE_APPLY || type->tycon->builtin) return false;
        const Datatype *datatype = type->tycon->datatype;
        if (!datatype) return type->count > 0 || type->tycon->equality == EQUALITY_NEVER;
        if (datatype->count > 1 || !datatype->constructors->layout.has_argument) return false;
        type = constructor_argument(store, datatype->constructors, type);
    }
    return true;
}

static void finish_operator(Checker *checker, Expression *expression) {
    if (expression->builtin.builtin == BUILTIN_POINTER_EQUAL) {
        bool is_hidden = may_hide_number(checker->store, expression->builtin.operand);
        use_library(checker, expression, "Identity", is_hidden ? "ofObjects" : "ofValues");
        return;
    }
    Scalar scalar = settle_scalar(checker, expression->builtin.operand, expression->span);
    const char *structure = number_types[scalar].structure;
    if (*structure)
        use_library(checker, expression, structure, builtin_name(expression->builtin.builtin));
}

/* ---- Records ---- */

/* The record type that was decided on, or NULL. An error in the same declaration, or perhaps
 * in a use of it, may be why it was not, and then that is no news. */
static Type *decided_record(Checker *checker, const Deferred *deferred, bool is_sound) {
    Type *type = type_outline(checker->store, deferred->type);
    if (type->kind != TYPE_VARIABLE) return type->kind == TYPE_RECORD ? type : NULL;

    if (is_sound || !(deferred->is_doubtful || open_record_has_instances(type->record)))
        report_error(checker->diagnostics, deferred->span,
                     "cannot tell which record type this is, only that it is %s\n"
                     "add a type annotation that names all its fields",
                     type_text(checker, type));
    type->link = type_error(checker->store);
    return NULL;
}

static void finish_record(Checker *checker, const Deferred *deferred, bool is_sound) {
    const Type *record = decided_record(checker, deferred, is_sound);
    if (!record) return;
    if (deferred->kind == DEFERRED_UPDATE) {
        finish_update(checker, deferred->expression, record);
        return;
    }
    if (deferred->kind == DEFERRED_SELECTOR) {
        Expression *expression = deferred->expression;
        type_find_field(record, expression->selector.label, &expression->selector.index);
        return;
    }
    Pattern *pattern = deferred->pattern;
    pattern->record.width = record->count;
    for (uint32_t i = 0; i < pattern->record.count; i++)
        type_find_field(record, pattern->record.fields[i].label, &pattern->record.fields[i].index);
}

void finish_deferred(Checker *checker, Deferred **first) {
    bool is_sound = error_count(checker) == checker->errors_when_finished;
    size_t earlier_errors = error_count(checker);
    /* Choosing a container can make its elements pairs, which a selector may be waiting for. */
    for (const Deferred *deferred = *first; deferred; deferred = deferred->next)
        if (deferred->kind == DEFERRED_LOOP) finish_loop(checker, deferred);
    for (const Deferred *deferred = *first; deferred; deferred = deferred->next) {
        if (deferred->kind == DEFERRED_LITERAL)
            finish_literal(checker, deferred);
        else if (deferred->kind == DEFERRED_OPERATOR)
            finish_operator(checker, deferred->expression);
        else if (deferred->kind <= DEFERRED_UPDATE)
            finish_record(checker, deferred, is_sound);
    }
    /* A record that stayed undecided may be why a type is not whole. */
    bool is_unsettled = error_count(checker) > earlier_errors;
    for (const Deferred *deferred = *first; deferred; deferred = deferred->next)
        if (deferred->kind == DEFERRED_JSON)
            json_finish_use(checker, deferred->expression, deferred->is_doubtful || is_unsettled);
    /* After an error nearby, or where a constructor may be missing, these would only mislead. */
    for (const Deferred *deferred = *first; deferred; deferred = deferred->next) {
        if (deferred->kind == DEFERRED_HOLE && !deferred->is_doubtful && !is_unsettled)
            finish_hole(checker, deferred);
        if (deferred->kind == DEFERRED_COVERAGE && !deferred->is_doubtful && !checker->names_lost)
            check_coverage(checker, deferred->match_kind, deferred->match, deferred->span);
    }
    *first = NULL;
    checker->deferred_end = first;
    if (first == &checker->deferred) checker->errors_when_finished = error_count(checker);
}
