#ifndef MINML_NO_FFI

#include "ffi/registers.h"

#if defined(__x86_64__) && !defined(_WIN32) && !defined(__CYGWIN__)

/* These are the System V calling convention's. A larger struct is passed in memory. */
enum { INTEGER_REGISTERS = 6, REAL_REGISTERS = 8, LARGEST_IN_REGISTERS = 2 * REGISTER_BYTES };

enum { FIRST_HALF = 1, SECOND_HALF = 2 };

/* The halves that need an integer register, as they hold something other than reals. */
static unsigned integer_halves(const CType *type, size_t offset) {
    if (type->kind == C_DOUBLE || type->kind == C_FLOAT) return 0;
    if (type->kind != C_STRUCT) return offset < REGISTER_BYTES ? FIRST_HALF : SECOND_HALF;
    unsigned halves = 0;
    for (const CPart *field = type->parts; field < type->parts + type->count; field++)
        halves |= integer_halves(field->type, offset + field->offset);
    return halves;
}

/* libffi copies the whole of a struct into the place of its first register. If that is the last
 * integer register, the second half runs on over the first floating-point argument. */
void registers_choose_passing(Interface *function) {
    /* A result in memory has its address passed as the first argument. */
    int integers =
        function->takes_data + (function->signature->result->size > LARGEST_IN_REGISTERS);
    int reals = 0;
    for (uint32_t i = 0; i < function->count; i++) {
        const CType *type = function->signature->parts[i].type;
        size_t size = type->size;
        if (size > LARGEST_IN_REGISTERS) continue;
        unsigned halves = integer_halves(type, 0);
        int more_integers = !!(halves & FIRST_HALF) + !!(halves & SECOND_HALF);
        int more_reals = (size > REGISTER_BYTES ? 2 : 1) - more_integers;
        /* What does not fit whole goes on the stack, and leaves the registers to what follows. */
        if (integers + more_integers > INTEGER_REGISTERS || reals + more_reals > REAL_REGISTERS)
            continue;
        integers += more_integers;
        reals += more_reals;
        if (integers == INTEGER_REGISTERS && halves == FIRST_HALF && more_reals > 0)
            function->parameters[i].passing = PASS_IN_HALVES;
    }
}

#elif defined(__aarch64__)

/* A larger struct is passed as the address of a copy, unless it is a few reals of one type. */
enum { LARGEST_IN_REGISTERS = 2 * REGISTER_BYTES, MOST_REALS = 4 };

static bool holds_only(const CType *type, CKind kind) {
    if (type->kind != C_STRUCT) return type->kind == kind;
    for (const CPart *field = type->parts; field < type->parts + type->count; field++)
        if (!holds_only(field->type, kind)) return false;
    return true;
}

/* libffi sets aside stack for its copies but not for their addresses, so with many such structs
 * the two overlap. */
void registers_choose_passing(Interface *function) {
    for (uint32_t i = 0; i < function->count; i++) {
        const CType *type = function->signature->parts[i].type;
        size_t size = type->size;
        bool is_few_reals = size <= MOST_REALS * sizeof(double) && holds_only(type, C_DOUBLE);
        if (size > LARGEST_IN_REGISTERS && !is_few_reals)
            function->parameters[i].passing = PASS_BY_ADDRESS;
    }
}

#else

void registers_choose_passing(Interface *function) { (void)function; }

#endif

#endif
