/* The scripts in tests/scripts/threads/any-slice print what they expect at every time slice from 1
 * to 50, each time with another seed. The program runs in the project's top folder. */
#include "support.h"

enum { LONGEST_SLICE = 50 };

static void read_script(const char *path, Output *source, Output *expected) {
    static const char mark[] = "(* expect: ";
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    source->length = fread(source->text, 1, sizeof source->text - 1, file);
    assert_true(feof(file));
    fclose(file);
    for (const char *line = source->text; (line = strstr(line, mark));) {
        line += strlen(mark);
        capture(expected, MINML_STANDARD_OUTPUT, line, strstr(line, " *)") - line);
        capture(expected, MINML_STANDARD_OUTPUT, "\n", 1);
    }
    assert_true(expected->length > 0);
}

static void run_at_every_slice(const char *name, bool optimise) {
    char path[128], seed[16];
    snprintf(path, sizeof path, "tests/scripts/threads/any-slice/%s.mml", name);
    Output source = {0}, expected = {0}, printed;
    read_script(path, &source, &expected);

    minml_machine *m = minml_open();
    minml_set_option(m, MINML_ALLOW, MINML_ALLOW_FILES);
    minml_set_output(m, capture, &printed, NULL);
    minml_set_option(m, MINML_OPTIMISE, optimise);
    minml_program *program = parsed(m, path, source.text);
    OK(minml_typecheck(m, program));
    for (int slice = 1; slice <= LONGEST_SLICE; slice++) {
        printed = (Output){0};
        snprintf(seed, sizeof seed, "%d", slice * 7919);
        minml_set_arguments(m, path, (const char *[]){seed}, 1);
        minml_set_option(m, MINML_TIME_SLICE, slice);
        if (minml_run(m, program, NULL)) fail_msg("slice %d: %s", slice, minml_error_message(m));
        if (strcmp(printed.text, expected.text) != 0)
            fail_msg("slice %d:\n%s", slice, printed.text);
    }
    minml_close(m);
}

/* Without the optimiser there are more calls, and so more places to be pre-empted. */
static void every_slice_agrees(void **state) {
    run_at_every_slice(*state, true);
    run_at_every_slice(*state, false);
}

#define SCRIPT(name)                                                                               \
    { name, every_slice_agrees, NULL, NULL, name }

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRIPT("channels"), SCRIPT("deadlock"), SCRIPT("generators"),
        SCRIPT("kill"),     SCRIPT("mutex"),    SCRIPT("streams"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
