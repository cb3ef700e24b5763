/* A program on one of the textbook machines. Everything here unwinds on failure, so the caller
 * provides a guard. A failure that has been reported as a diagnostic has no abort reason. */
#ifndef MINML_STEPPER_STEPPER_H
#define MINML_STEPPER_STEPPER_H

#include "base/diagnostics.h"
#include "base/exceptions.h"
#include "stepper/term.h"

typedef struct Theorems Theorems;
typedef struct Piece Piece;
typedef struct Stepper Stepper;

typedef enum Language { LANGUAGE_MINML, LANGUAGE_PCF, LANGUAGE_EOPL } Language;

/* K has all three kinds of state and E the first two. M, C and H only evaluate. */
typedef enum Mode { MODE_EVALUATE, MODE_RETURN, MODE_RAISE } Mode;

typedef struct State {
    Mode mode;
    Term *focus;
    Term *stack;       /* the top frame; NULL is the empty stack */
    Term *environment; /* of E, while it evaluates */
    Term *handlers;    /* of H */
} State;

/* What a step does beyond changing the state. It is performed once the step has been checked. */
typedef struct Effect {
    Term *cell, *contents; /* a location or a binding, and what it is to hold */
    Term *output;          /* a string */
    bool uses_identity;    /* it made a location or an exception name */
} Effect;

typedef struct Queue {
    Term *first, *last;
} Queue;

/* EOPL's threads. */
typedef struct Scheduler {
    Queue ready;
    Term *answer; /* of the main thread, once it has ended */
    int64_t time_slice, time_left;
    int64_t running, ran_before, spawned; /* threads are numbered from 0, the main one */
} Scheduler;

typedef struct Machine {
    char letter;
    /* Makes one transition from a state that is not final, and returns the name of its rule. */
    const char *(*step)(Stepper *stepper);
} Machine;

/* The terms that the machines make for themselves. */
typedef enum Known {
    KNOWN_UNIT,
    KNOWN_FALSE,
    KNOWN_TRUE,
    KNOWN_NIL,
    KNOWN_WILDCARD,
    KNOWN_PROGRAM,
    KNOWN_EXCEPTIONS, /* plus a BuiltinException: its name, once it has been needed */
    KNOWN_COUNT = KNOWN_EXCEPTIONS + EXCEPTION_COUNT
} Known;

struct Stepper {
    TermHeap heap;
    Diagnostics *diagnostics;
    Language language;
    Machine machine;
    bool by_name, whole_numerals;
    bool assigns; /* an EOPL program that uses `set` */

    State state;
    Scheduler scheduler;
    Term *known[KNOWN_COUNT];
    uint32_t variable_count;
    int64_t identity_count, environment_count;

    /* The last step. */
    const char *rule;
    Effect effect;
    bool beyond_m; /* it captured, threw or scheduled, which M cannot do */
    Span raised_at;

    int64_t steps;
    uint32_t deepest;
    uint32_t frames_numbered;         /* by traces */
    size_t memory_before, collect_at; /* the memory in use at first, and at which to collect */
    bool has_just_collected;
    Theorems *theorems; /* NULL unless every step is checked */

    Buffer text; /* what was last printed */
    VECTOR(Piece) pieces;
};

/* Prepares a zeroed stepper for a reader, which makes the program that stepper_start takes. */
void stepper_init(Stepper *stepper, Context *context, Diagnostics *diagnostics, Language language,
                  minml_model model);
void stepper_start(Stepper *stepper, Term *program, bool checked);
void stepper_free(Stepper *stepper);

bool stepper_has_ended(const Stepper *stepper);
/* Makes one transition. Terms may move, so no pointer to one outlasts it. */
void stepper_step(Stepper *stepper);
/* Each step does this. Printing makes garbage too. */
void stepper_collect_if_due(Stepper *stepper);

/* The value or the uncaught exception of a final state; otherwise NULL. */
Term *stepper_result(const Stepper *stepper);
Term *stepper_uncaught(const Stepper *stepper);

/* Reports an error and unwinds with `status`. */
_Noreturn void stepper_fail(Stepper *stepper, minml_status status, Span span, const char *format,
                            ...) PRINTF_LIKE(4, 5);

/* A variable with the next number, whose text is copied. */
Term *stepper_new_variable(Stepper *stepper, const char *text, size_t length);
Term *stepper_exception_name(Stepper *stepper, BuiltinException exception);
Term *stepper_exception(Stepper *stepper, BuiltinException exception);
/* Whether the term is the exception that `fail` raises. */
bool stepper_is_failure(const Stepper *stepper, const Term *term);

static inline Term *stepper_bool(const Stepper *stepper, bool truth) {
    return stepper->known[truth ? KNOWN_TRUE : KNOWN_FALSE];
}

#endif
