/* Each `local` passes on every name that those inside it declare. The size of the source does not
 * bound that work, so the budget must. */
#define _POSIX_C_SOURCE 200809L
#include "../robust/common.h"

#include <stdio.h>
#include <stdlib.h>

/* Evaluates `body`, repeated, inside `depth` locals that each hide `hidden`. */
static minml_status in_locals(minml_machine *m, int depth, const char *hidden, const char *body,
                              int repeats) {
    char *source;
    size_t length;
    FILE *file = open_memstream(&source, &length);
    for (int i = 0; i < depth; i++) fprintf(file, "local %s in ", hidden);
    for (int i = 0; i < repeats; i++) fprintf(file, "%s ", body);
    for (int i = 0; i < depth; i++) fputs("end ", file);
    fclose(file);
    minml_status status = minml_eval(m, source, NULL);
    free(source);
    return status;
}

static void expect_bounded(const char *hidden, const char *body, int repeats) {
    minml_machine *m = minml_open();
    assert_true(gives(
        m, "structure S = struct datatype t = A|B|C|D|E|F|G|H|I|J|K|L|M|N|O|P|Q|R|T end", "()"));
    assert_int_equal(in_locals(m, 100, hidden, body, repeats), MINML_TOO_DEEP);
    assert_non_null(strstr(minml_error_message(m), "pass through the nested `local`s"));
    assert_int_equal(in_locals(m, 100, hidden, body, repeats / 100), MINML_OK);
    minml_close(m);
}

static void opened_names_are_charged(void **state) {
    (void)state;
    expect_bounded("val h = 0", "open S S S S S S S S S S", 1000);
}

static void fixities_are_charged(void **state) {
    (void)state;
    expect_bounded("infix h", "infix a b c d e", 20000);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(opened_names_are_charged),
                                       cmocka_unit_test(fixities_are_charged)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
