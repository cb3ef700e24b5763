/* What the fuzz targets share: a machine under limits, and the promises that hold for any input. */
#ifndef TESTS_FUZZ_TARGET_H
#define TESTS_FUZZ_TARGET_H

#include "../robust/ledger.h"

#include <minml.h>
#include <string.h>

enum { FUZZ_MEMORY = 32 << 20, FUZZ_FUEL = 20000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define PROMISE(condition) ((condition) ? (void)0 : broken(#condition, __FILE__, __LINE__))

static inline _Noreturn void broken(const char *promise, const char *file, int line) {
    fprintf(stderr, "%s:%d: broken promise: %s\n", file, line, promise);
    abort();
}

typedef struct {
    minml_machine *m;
    Ledger ledger;
    uint64_t digest; /* of all that was printed */
} Sandbox;

static inline bool digest(void *data, minml_stream stream, const char *bytes, size_t length) {
    Sandbox *sandbox = data;
    for (size_t i = 0; i < length; i++)
        sandbox->digest = (sandbox->digest + stream + (uint8_t)bytes[i]) * 1099511628211U;
    return true;
}

/* Reads a text to its end, so that a sanitizer sees a bad one. */
static inline void digest_text(Sandbox *sandbox, const char *text) {
    if (text) digest(sandbox, MINML_STANDARD_OUTPUT, text, strlen(text));
}

static inline minml_machine *open_sandbox(Sandbox *sandbox) {
    *sandbox = (Sandbox){0};
    minml_machine *m = sandbox->m = minml_open_with(ledger_allocate, &sandbox->ledger);
    PROMISE(m != NULL);
    minml_set_option(m, MINML_MEMORY_LIMIT, FUZZ_MEMORY);
    minml_set_option(m, MINML_FUEL, FUZZ_FUEL);
    minml_set_output(m, digest, sandbox, NULL);
    return m;
}

static inline void close_sandbox(Sandbox *sandbox) {
    minml_machine *m = sandbox->m;
    minml_value value;
    int64_t number;
    PROMISE(sandbox->ledger.peak <= FUZZ_MEMORY);
    minml_set_option(m, MINML_MEMORY_LIMIT, 2 * FUZZ_MEMORY);
    minml_set_option(m, MINML_FUEL, -1);
    PROMISE(minml_eval(m, "42", &value) == MINML_OK);
    PROMISE(minml_to_int(m, value, &number) == MINML_OK && number == 42);
    minml_close(m);
    PROMISE(sandbox->ledger.held == 0);
}

/* Checks that a failure is explained, and passes its status on. */
static inline minml_status explained(minml_machine *m, minml_status status) {
    if (status == MINML_OK) return status;
    const char *message = minml_error_message(m);
    PROMISE(status <= MINML_WAITING && minml_error_status(m) == status);
    PROMISE(*message && message[strlen(message) - 1] == '\n');
    /* An input can be quoted in a message, but never at the start of one of its own. */
    static const char second_check[] = "the second check of types refuses";
    for (size_t i = 0; status == MINML_TYPE_ERROR && i < minml_diagnostic_count(m); i++) {
        const char *text = minml_diagnostic_text(m, i, MINML_TEXT_MESSAGE); /* memory allowing */
        PROMISE(!text || strncmp(text, second_check, sizeof second_check - 1) != 0);
    }
    return status;
}

static inline void read_diagnostics(Sandbox *sandbox) {
    minml_machine *m = sandbox->m;
    for (size_t i = 0; i < minml_diagnostic_count(m); i++) {
        digest_text(sandbox, minml_diagnostic_text(m, i, MINML_TEXT_REPORT));
        PROMISE(minml_diagnostic_number(m, i, MINML_NUMBER_LINE) <=
                minml_diagnostic_number(m, i, MINML_NUMBER_END_LINE));
    }
}

/* As MinML or, failing that, as Standard ML. NULL if it is neither. */
static inline minml_program *parse_either(minml_machine *m, const uint8_t *data, size_t size) {
    minml_program *program;
    if (explained(m, minml_parse(m, "input.mml", (const char *)data, size, &program)))
        explained(m, minml_parse(m, "input.sml", (const char *)data, size, &program));
    return program;
}

/* The stepper was opened with MINML_STEPPER_CHECK if its language is typed, and a program that
 * checks never breaks the safety theorems. */
static inline void step_and_trace(minml_machine *m, minml_stepper *stepper, size_t choice) {
    minml_set_option(m, MINML_FUEL, 200);
    PROMISE(explained(m, minml_stepper_step(m, stepper, 190)) != MINML_TYPE_ERROR);
    minml_set_option(m, MINML_FUEL, 10);
    explained(m, minml_stepper_trace(m, stepper, choice % (MINML_TRACE_SUMMARY + 1), choice % 150));
}

#endif
