/* Runs random programs on every textbook machine that applies, and on the fast machine with the
 * optimiser on and off. All must agree on the value, the output and the exception.
 *
 *     compare short|long COUNT [FIRST]   tries the seeds from FIRST on
 *     compare short|long show SEED       prints a program and what each machine makes of it
 *     compare short|long reduce SEED     the same for a smaller one that still fails or crashes */
#define _POSIX_C_SOURCE 200809L
#include "generator.h"
#include <inttypes.h>
#include <minml.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STEP_LIMIT = 20000, MEMORY_LIMIT = 64 << 20, LONGEST_RECORD = 1 << 16 };
/* A machine is reused, as a host would, but not for so long that a failure is hard to repeat. */
enum { PROGRAMS_PER_MACHINE = 200 };
/* One textbook machine in turn is also checked at every step, on one program in this many. */
enum { CHECK_EVERY = 3 };

typedef enum Runner {
    RUN_C,
    RUN_K,
    RUN_E,
    RUN_H,
    RUN_M,
    RUN_PLAIN,
    RUN_OPTIMISED,
    RUN_PIECES,
    RUNNERS
} Runner;
static const char *const runner_names[] = {"C", "K",           "E",         "H",
                                           "M", "unoptimised", "optimised", "in pieces"};

/* What a run printed, and then how it ended. */
typedef struct Record {
    minml_status status;
    bool is_last; /* the text being run ends the program */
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
    if (record->is_last || record->status != MINML_OK)
        keep_ending(m, record, value ? minml_show(m, value) : NULL);
    minml_release(m, value);
}

/* Substitution is too slow for a long program. A throw to an earlier piece would end the later. */
static bool applies(Runner runner, const Program *source) {
    if (runner == RUN_PIECES) return source->cut_count > 0 && !source->uses_continuations;
    if (runner >= RUN_PLAIN) return true;
    if (source->is_long) return runner == RUN_E && !source->uses_library;
    return runner != RUN_M || !source->uses_continuations;
}

static void run_text(minml_machine *m, const char *text, size_t length, Runner runner, bool checked,
                     Record *record) {
    minml_program *program;
    record->status = minml_parse(m, "random.mml", text, length, &program);
    if (!program)
        keep_ending(m, record, NULL);
    else if (runner >= RUN_PLAIN)
        run_fast(m, program, runner != RUN_PLAIN, record);
    else
        run_stepper(m, program, runner, checked ? MINML_STEPPER_CHECK : 0, record);
    minml_program_free(m, program);
}

static void run(minml_machine *m, const Program *source, Runner runner, bool checked,
                Record *record) {
    size_t cut_count = runner == RUN_PIECES ? source->cut_count : 0;
    record->length = 0;
    record->status = MINML_OK;
    minml_set_output(m, keep_output, record, NULL);
    for (size_t i = 0, start = 0; i <= cut_count && record->status == MINML_OK; i++) {
        record->is_last = i == cut_count;
        size_t end = record->is_last ? source->length : source->cuts[i];
        run_text(m, source->text + start, end - start, runner, checked, record);
        start = end;
    }
    minml_set_output(m, NULL, NULL, NULL);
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

static void print_record(Runner runner, const Record *record) {
    printf("%-11s %s: ", runner_names[runner], minml_status_name(record->status));
    fwrite(record->text, 1, record->length, stdout);
    printf("\n");
    fflush(stdout);
}

static Verdict first_verdict(minml_status status) {
    if (status == MINML_OUT_OF_FUEL || status == MINML_OUT_OF_MEMORY) return TOO_LONG;
    return status == MINML_OK ? AGREED : status == MINML_EXCEPTION ? RAISED : DIFFERED;
}

/* The first runner has little fuel, so that the others are sure to finish if it does. */
static Verdict compare(minml_machine *m, const Program *source, uint64_t seed, bool verbose) {
    static Record first, other;
    Record *record = &first;
    Verdict verdict = AGREED;
    int64_t fuel = source->is_long ? 10 * STEP_LIMIT : STEP_LIMIT;
    for (Runner runner = RUN_C; runner < RUNNERS && (verbose || verdict <= RAISED); runner++) {
        if (!applies(runner, source)) continue;
        bool checked = seed % (CHECK_EVERY * RUN_PLAIN) == (uint64_t)runner * CHECK_EVERY;
        minml_set_option(m, MINML_FUEL, record == &first ? fuel : 100 * fuel);
        run(m, source, runner, checked && !source->is_long, record);
        if (verbose) print_record(runner, record);
        if (record == &first)
            verdict = first_verdict(first.status);
        else if (!same_record(&first, &other))
            verdict = DIFFERED;
        record = &other;
    }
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

static void reduce(Program *program, Length length, uint64_t seed) {
    static Nodes pruned, candidates;
    for (size_t before = SIZE_MAX; pruned.count != before;) {
        before = pruned.count;
        candidates = program->nodes;
        for (size_t i = 0; i < candidates.count && pruned.count < MOST_NODES; i++) {
            pruned.seeds[pruned.count++] = candidates.seeds[i];
            generate_program(program, length, seed, &pruned);
            if (!fails(program, seed)) pruned.count--;
        }
        generate_program(program, length, seed, &pruned);
    }
}

static int compare_many(Program *program, Length length, uint64_t first, uint64_t count) {
    uint64_t verdicts[VERDICTS] = {0};
    minml_machine *m = NULL;
    for (uint64_t seed = first; seed < first + count; seed++) {
        if (!m || seed % PROGRAMS_PER_MACHINE == 0) {
            minml_close(m);
            m = open_machine();
        }
        generate_program(program, length, seed, NULL);
        Verdict verdict = compare(m, program, seed, false);
        verdicts[verdict]++;
        if (verdict == DIFFERED) fprintf(stderr, "the machines differ on seed %" PRIu64 "\n", seed);
    }
    minml_close(m);
    printf("%" PRIu64 " gave a value and %" PRIu64 " an exception\n", verdicts[AGREED],
           verdicts[RAISED]);
    printf("%s programs: %" PRIu64 " passed, %" PRIu64 " failed, %" PRIu64 " skipped\n",
           length == LONG ? "long" : "short", verdicts[AGREED] + verdicts[RAISED],
           verdicts[DIFFERED], verdicts[TOO_LONG]);
    /* A generator whose programs mostly do not finish would be testing nothing. */
    return verdicts[DIFFERED] > 0 || verdicts[AGREED] < count / 2;
}

int main(int count, char **arguments) {
    static Program program;
    if (count < 3 || count > 4) {
        fputs("usage: compare short|long (COUNT [FIRST] | show SEED | reduce SEED)\n", stderr);
        return 2;
    }
    Length length = strcmp(arguments[1], "long") == 0 ? LONG : SHORT;
    uint64_t seed = count == 4 ? strtoull(arguments[3], NULL, 10) : 0;
    bool reduces = strcmp(arguments[2], "reduce") == 0;
    if (!reduces && strcmp(arguments[2], "show") != 0)
        return compare_many(&program, length, seed, strtoull(arguments[2], NULL, 10));
    generate_program(&program, length, seed, NULL);
    if (reduces) reduce(&program, length, seed);
    puts(program.text);
    fflush(stdout);
    return compare_alone(&program, seed, true) == DIFFERED;
}
