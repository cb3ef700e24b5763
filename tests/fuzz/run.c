/* Whole runs under limits, which must agree with and without the optimiser. */
#include "target.h"

typedef struct {
    minml_status status;
    uint64_t digest;
} Outcome;

static bool mentions(const uint8_t *data, size_t size, const char *word) {
    for (size_t length = strlen(word); size >= length; data++, size--)
        if (memcmp(data, word, length) == 0) return true;
    return false;
}

/* A pause is resumed once, after a collection. */
static Outcome run(const uint8_t *data, size_t size, bool optimise) {
    Sandbox sandbox;
    minml_machine *m = open_sandbox(&sandbox);
    minml_value value = 0;
    minml_set_option(m, MINML_OPTIMISE, optimise);
    minml_program *program = parse_either(m, data, size);
    minml_status status =
        program ? explained(m, minml_run(m, program, &value)) : MINML_SYNTAX_ERROR;
    minml_collect(m);
    if (status == MINML_OUT_OF_FUEL && value) {
        minml_set_option(m, MINML_FUEL, FUZZ_FUEL);
        minml_value unit = minml_make_unit(m);
        status = unit ? explained(m, minml_resume(m, value, unit, &value)) : MINML_OUT_OF_MEMORY;
    }
    PROMISE(status != MINML_MISUSE);
    if (value) digest_text(&sandbox, minml_show(m, value));
    Outcome outcome = {status, sandbox.digest};
    close_sandbox(&sandbox);
    return outcome;
}

static bool has_ended(Outcome outcome) {
    return outcome.status == MINML_OK || outcome.status == MINML_EXCEPTION;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Outcome fast = run(data, size, true);
    /* Clocks differ between runs, and threads are pre-empted by fuel, whose use differs too. */
    if (!has_ended(fast) || mentions(data, size, "Time") || mentions(data, size, "Thread"))
        return 0;
    Outcome plain = run(data, size, false);
    if (has_ended(plain)) PROMISE(plain.status == fast.status && plain.digest == fast.digest);
    return 0;
}
