/* What a machine pays when a script first names a part of the library, which is compiled then.
 *
 * usage: first_use [SCRIPT]
 * With a script it runs just that, once, for a profiler. */
#define _POSIX_C_SOURCE 200809L
#include <minml.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROUNDS = 25 };

static const char *const scripts[] = {
    "1 + 1",
    "print \"hello\\n\"",
    "TextIO.output (TextIO.stdErr, \"warning\\n\")",
    "TextIO.inputLine (TextIO.openString \"line\\n\")",
    "Time.toMilliseconds (Time.now ())",
    "Date.toString (Date.fromTimeUniv (Time.now ()))",
    "Thread.join (Thread.spawn (fn () => ()))",
    "String.concatWith \" \" (List.map Int.toString [1, 2])",
};

typedef struct Usage {
    size_t bytes, peak;
} Usage;

typedef struct Cost {
    double seconds;
    size_t peak, held;
} Cost;

static void *count_bytes(void *data, void *block, size_t old_size, size_t new_size) {
    Usage *usage = data;
    usage->bytes += new_size - old_size;
    if (usage->bytes > usage->peak) usage->peak = usage->bytes;
    if (new_size > 0) return realloc(block, new_size);
    free(block);
    return NULL;
}

static bool drop_output(void *data, minml_stream stream, const char *bytes, size_t length) {
    (void)data, (void)stream, (void)bytes, (void)length;
    return true;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static Cost measure(const char *script) {
    Usage usage = {0};
    double start = now();
    minml_machine *m = minml_open_with(count_bytes, &usage);
    if (minml_set_output(m, drop_output, NULL, NULL) != MINML_OK ||
        minml_eval(m, script, NULL) != MINML_OK) {
        fprintf(stderr, "first_use: %s\n", minml_error_message(m));
        exit(1);
    }
    Cost cost = {now() - start, usage.peak, 0};
    minml_collect(m);
    cost.held = usage.bytes;
    minml_close(m);
    return cost;
}

static void report(const char *script, int rounds) {
    Cost best = measure(script);
    for (int round = 1; round < rounds; round++) {
        Cost cost = measure(script);
        if (cost.seconds < best.seconds) best = cost;
    }
    printf("| `%s` | %.2f ms | %zu KiB | %zu KiB |\n", script, best.seconds * 1e3, best.peak >> 10,
           best.held >> 10);
}

int main(int count, char **arguments) {
    puts("| A new machine's first script | Time | Peak | Held after |\n| --- | --- | --- | --- |");
    if (count > 1) report(arguments[1], 1);
    for (size_t i = 0; count == 1 && i < sizeof scripts / sizeof *scripts; i++)
        report(scripts[i], ROUNDS);
    return 0;
}
