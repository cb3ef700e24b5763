/* Runs random programs on every textbook machine that applies, and on the fast machine with the
 * optimiser on and off. All must agree on the value, the output and the exception.
 *
 *     compare COUNT [FIRST]   tries the seeds from FIRST on
 *     compare show SEED       prints a program and what each machine makes of it
 *     compare reduce SEED     the same for a smaller program that still fails, or crashes */
#define _POSIX_C_SOURCE 200809L
#include "generator.h"
#include <inttypes.h>
#include <minml.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STEP_LIMIT = 20000, MEMORY_LIMIT = 64 << 20, LONGEST_RECORD = 4096 };
/* A machine is reused, as a host would, but not for so long that a failure is hard to repeat. */
enum { PROGRAMS_PER_MACHINE = 200 };
/* One textbook machine in turn is also checked at every step, on one program in this many. */
enum { CHECK_EVERY = 3 };

typedef enum Runner { RUN_C, RUN_K, RUN_E, RUN_H, RUN_M, RUN_PLAIN, RUN_OPTIMISED, RUNNERS } Runner;
static const char *const runner_names[] = {"C", "K", "E", "H", "M", "unoptimised", "optimised"};

/* What a run printed, and then how it ended. */
typedef struct Record {
    minml_status status;
    char text[LONGEST_RECORD];
    size_t length;
} Record;

typedef enum Verdict { AGREED, RAISED, TOO_LONG, DIFFERED, VERDICTS } Verdict;

static bool keep_output(void *data, minml_stream stream, const char *bytes, size_t length) {
    Record *record = data;
    (void)stream;
    if (length > LONGEST_RECORD - record->length) length = LONGEST_RECORD - record->length;
    if (length > 0) memcpy(record->text + record->length, bytes, length);
    record->length += length;
    return true;
}

static void keep_ending(minml_machine *m, Record *record, const char *ending) {
    bool ended = record->status == MINML_OK || record->status == MINML_EXCEPTION;
    if (!ended || !ending) ending = minml_error_message(m);
    keep_output(record, MINML_STANDARD_OUTPUT, " => ", 4);
    keep_output(record, MINML_STANDARD_OUTPUT, ending, strlen(ending));
}

static void run_stepper(minml_machine *m, minml_program *program, Runner runner, int flags,
                        Record *record) {
    static const minml_model models[] = {MINML_MODEL_C, MINML_MODEL_K, MINML_MODEL_E, MINML_MODEL_H,
                                         MINML_MODEL_M};
    minml_stepper *stepper;
    record->status = minml_stepper_open(m, program, models[runner], flags, &stepper);
    if (record->status == MINML_OK) record->status = minml_stepper_step(m, stepper, -1);
    minml_stepper_text_field field =
        record->status == MINML_OK ? MINML_STEPPER_RESULT : MINML_STEPPER_EXCEPTION;
    keep_ending(m, record, stepper ? minml_stepper_text(m, stepper, field, 0) : NULL);
    minml_stepper_free(m, stepper);
}

static void run_fast(minml_machine *m, minml_program *program, bool optimise, Record *record) {
    minml_value value;
    minml_set_option(m, MINML_OPTIMISE, optimise);
    record->status = minml_run(m, program, &value);
    keep_ending(m, record, value ? minml_show(m, value) : NULL);
    minml_release(m, value);
}

/* Running a program checks it for good, so the last runner needs it parsed again. */
static void run(minml_machine *m, const Program *source, minml_program **program, Runner runner,
                bool checked, Record *record) {
    record->length = 0;
    minml_set_output(m, keep_output, record, NULL);
    minml_set_option(m, MINML_FUEL, runner == RUN_C ? STEP_LIMIT : 100 * STEP_LIMIT);
    if (runner == RUN_C || runner == RUN_OPTIMISED) {
        minml_program_free(m, *program);
        record->status = minml_parse(m, "random.mml", source->text, source->length, program);
    }
    if (!*program)
        keep_ending(m, record, NULL);
    else if (runner >= RUN_PLAIN)
        run_fast(m, *program, runner == RUN_OPTIMISED, record);
    else
        run_stepper(m, *program, runner, checked ? MINML_STEPPER_CHECK : 0, record);
}

/* The fast machine cuts a long value short, so only what comes before that can be compared. */
static bool same_record(const Record *expected, const Record *actual) {
    size_t length = 0;
    while (length < expected->length && length < actual->length &&
           expected->text[length] == actual->text[length])
        length++;
    bool is_cut = length + 3 <= actual->length && memcmp(actual->text + length, "...", 3) == 0;
    return expected->status == actual->status &&
           (is_cut || (length == expected->length && length == actual->length));
}

static Verdict compare(minml_machine *m, const Program *source, uint64_t seed, bool verbose) {
    Record first, other;
    minml_program *program = NULL;
    Verdict verdict = AGREED;
    for (Runner runner = RUN_C; runner < RUNNERS && (verbose || verdict <= RAISED); runner++) {
        if (runner == RUN_M && source->uses_continuations) continue;
        Record *record = runner == RUN_C ? &first : &other;
        bool checked = seed % (CHECK_EVERY * RUN_PLAIN) == (uint64_t)runner * CHECK_EVERY;
        run(m, source, &program, runner, checked, record);
        if (verbose) {
            printf("%-11s %s: ", runner_names[runner], minml_status_name(record->status));
            fwrite(record->text, 1, record->length, stdout);
            printf("\n");
            fflush(stdout);
        }
        if (runner != RUN_C)
            verdict = same_record(&first, &other) ? verdict : DIFFERED;
        else if (first.status == MINML_OUT_OF_FUEL || first.status == MINML_OUT_OF_MEMORY)
            verdict = TOO_LONG;
        else if (first.status != MINML_OK)
            verdict = first.status == MINML_EXCEPTION ? RAISED : DIFFERED;
    }
    minml_program_free(m, program);
    minml_set_output(m, NULL, NULL, NULL);
    return verdict;
}

static minml_machine *open_machine(void) {
    minml_machine *m = minml_open();
    if (!m || minml_set_option(m, MINML_MEMORY_LIMIT, MEMORY_LIMIT) != MINML_OK) exit(2);
    return m;
}

static Verdict compare_alone(const Program *program, uint64_t seed, bool verbose) {
    minml_machine *m = open_machine();
    Verdict verdict = compare(m, program, seed, verbose);
    minml_close(m);
    return verdict;
}

/* In a process of its own, since the failure may be a crash or a hang. */
static bool fails(const Program *program, uint64_t seed) {
    enum { SECONDS = 10 };
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS);
        _exit(compare_alone(program, seed, false) == DIFFERED);
    }
    return child > 0 && waitpid(child, &status, 0) == child && status != 0;
}

static void reduce(Program *program, uint64_t seed) {
    static Nodes pruned, candidates;
    for (size_t before = SIZE_MAX; pruned.count != before;) {
        before = pruned.count;
        candidates = program->nodes;
        for (size_t i = 0; i < candidates.count && pruned.count < MOST_NODES; i++) {
            pruned.seeds[pruned.count++] = candidates.seeds[i];
            generate_program(program, seed, &pruned);
            if (!fails(program, seed)) pruned.count--;
        }
        generate_program(program, seed, &pruned);
    }
}

static int compare_many(Program *program, uint64_t first, uint64_t count) {
    uint64_t verdicts[VERDICTS] = {0};
    minml_machine *m = NULL;
    for (uint64_t seed = first; seed < first + count; seed++) {
        if (!m || seed % PROGRAMS_PER_MACHINE == 0) {
            minml_close(m);
            m = open_machine();
        }
        generate_program(program, seed, NULL);
        Verdict verdict = compare(m, program, seed, false);
        verdicts[verdict]++;
        if (verdict == DIFFERED) fprintf(stderr, "the machines differ on seed %" PRIu64 "\n", seed);
    }
    minml_close(m);
    printf("%" PRIu64 " gave a value and %" PRIu64 " an exception\n", verdicts[AGREED],
           verdicts[RAISED]);
    printf("random: %" PRIu64 " passed, %" PRIu64 " failed, %" PRIu64 " skipped\n",
           verdicts[AGREED] + verdicts[RAISED], verdicts[DIFFERED], verdicts[TOO_LONG]);
    /* A generator whose programs mostly do not finish would be testing nothing. */
    return verdicts[DIFFERED] > 0 || verdicts[AGREED] < count / 2;
}

int main(int count, char **arguments) {
    static Program program;
    if (count < 2 || count > 3) {
        fputs("usage: compare COUNT [FIRST] | compare show SEED | compare reduce SEED\n", stderr);
        return 2;
    }
    uint64_t seed = count == 3 ? strtoull(arguments[2], NULL, 10) : 0;
    bool reduces = strcmp(arguments[1], "reduce") == 0;
    if (!reduces && strcmp(arguments[1], "show") != 0)
        return compare_many(&program, seed, strtoull(arguments[1], NULL, 10));
    generate_program(&program, seed, NULL);
    if (reduces) reduce(&program, seed);
    puts(program.text);
    fflush(stdout);
    return compare_alone(&program, seed, true) == DIFFERED;
}
