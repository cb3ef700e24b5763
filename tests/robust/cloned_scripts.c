/* Runs each script twice: straight through, and moving to a clone at pause after pause, with the
 * machine before it closed. The two must print the same and end in the same way.
 *
 * usage: cloned_scripts SCRIPT... */
#include <minml.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_SLICE = 7, MOST_FUEL = 300000, LONGEST_SCRIPT = 1 << 20 };

typedef struct Run {
    uint64_t printed; /* a hash */
    minml_status status;
    int clones;
} Run;

static void fold_text(Run *run, const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) run->printed = run->printed * 31 + (unsigned char)bytes[i];
}

static bool fold_output(void *data, minml_stream stream, const char *bytes, size_t length) {
    (void)stream;
    fold_text(data, bytes, length);
    return true;
}

static minml_machine *move_to_clone(minml_machine *m, minml_value *pause) {
    minml_machine *clone;
    if (minml_clone(m, pause, 1, &clone, pause) != MINML_OK) {
        fputs(minml_error_message(m), stderr);
        exit(1);
    }
    minml_close(m);
    return clone;
}

static Run run_script(const char *name, const char *text, size_t length, bool clones) {
    Run run = {0};
    minml_machine *m = minml_open();
    minml_program *program;
    minml_value value;
    minml_set_output(m, fold_output, &run, NULL);
    minml_set_option(m, MINML_MEMORY_LIMIT, 64 << 20);
    minml_set_option(m, MINML_FUEL, FIRST_SLICE);
    run.status = minml_parse(m, name, text, length, &program);
    if (run.status == MINML_OK) run.status = minml_run(m, program, &value);
    for (int64_t fuel = FIRST_SLICE; run.status == MINML_OUT_OF_FUEL && fuel < MOST_FUEL;) {
        if (clones) m = move_to_clone(m, &value);
        run.clones += clones;
        minml_set_option(m, MINML_FUEL, fuel *= 2);
        minml_value pause = value;
        run.status = minml_resume(m, pause, minml_make_unit(m), &value);
        minml_release(m, pause); /* or only the run without clones would keep what it holds */
    }
    const char *ending = run.status == MINML_OK ? minml_show(m, value) : minml_error_message(m);
    fold_text(&run, ending, strlen(ending));
    minml_close(m);
    return run;
}

int main(int argc, char **argv) {
    static char text[LONGEST_SCRIPT];
    int failures = 0, clones = 0;
    for (int i = 1; i < argc; i++) {
        FILE *file = fopen(argv[i], "rb");
        if (!file) return 2;
        size_t length = fread(text, 1, sizeof text, file);
        fclose(file);
        Run straight = run_script(argv[i], text, length, false);
        Run cloned = run_script(argv[i], text, length, true);
        clones += cloned.clones;
        if (straight.status == cloned.status && straight.printed == cloned.printed) continue;
        printf("%s differs when it is cloned\n", argv[i]);
        failures++;
    }
    printf("%d scripts through %d clones: %d failed\n", argc - 1, clones, failures);
    return failures > 0 || clones == 0;
}
