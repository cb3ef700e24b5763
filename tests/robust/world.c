/* What a host may do around a machine: set a locale, move it between threads, and fork. */
#define _POSIX_C_SOURCE 200809L
#include "common.h"

#include <libgen.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* Turkish has a decimal comma, letters above 127, and an i whose capital is not I. The makefile
 * builds that locale beside this program. */
static void the_locale_changes_nothing(void **state) {
    char text[8];
    (void)state;
    assert_non_null(setlocale(LC_ALL, "comma"));
    snprintf(text, sizeof text, "%.1f", 1.5);
    assert_string_equal(text, "1,5");

    minml_machine *m = minml_open();
    assert_true(gives(m, "(1.5 + 1.25, 2.5e~10, show 0.5)", "(2.75, 2.5E~10, \"0.5\")"));
    assert_true(gives(m, "map Real.fromString [\"1.5\", \"1,5\"]", "[SOME 1.5, SOME 1.0]"));
    assert_true(gives(m, "isSome (Real.fromString \"INFINITY\")", "true"));
    assert_true(gives(m, "Real.toString 1234.5", "\"1234.5\""));
    assert_true(gives(m, "Real.fmt (StringCvt.FIX (SOME 2)) 1234.5", "\"1234.50\""));
    assert_true(gives(m, "Real.fmt (StringCvt.SCI (SOME 1)) 1200.0", "\"1.2E3\""));
    assert_true(gives(m, "(Char.toUpper #\"i\", Char.isAlpha #\"\\231\")", "(#\"I\", false)"));
    assert_true(gives(m, "(\"Z\" < \"a\", \"\\231\")", "(true, \"\\231\")"));
    assert_true(gives(m, "Date.fmt \"%a %b %x\" (Date.fromTimeUniv Time.zeroTime)",
                      "\"Thu Jan 01/01/70\""));
    assert_int_equal(minml_eval(m, "val \xe7 = 1", NULL), MINML_SYNTAX_ERROR);
    minml_close(m);
    assert_string_equal(setlocale(LC_ALL, NULL), "comma");
}

typedef struct {
    minml_machine *m;
    minml_value result;
    minml_status status;
} Relay;

static void start_relay(Relay *relay) {
    relay->m = minml_open();
    minml_set_option(relay->m, MINML_FUEL, 100);
    relay->status =
        minml_eval(relay->m, "fun sum 0 = 0 | sum n = n + sum (n - 1); sum 2000", &relay->result);
    assert_int_equal(relay->status, MINML_OUT_OF_FUEL);
}

/* Checking uses the C stack, whose limit must follow the machine to each new thread. */
static void *run_leg(void *data) {
    Relay *relay = data;
    minml_machine *m = relay->m;
    minml_set_option(m, MINML_FUEL, 200);
    relay->status = gives(m, "((((1 + 1))))", "2")
                        ? minml_resume(m, relay->result, minml_make_unit(m), &relay->result)
                        : MINML_MISUSE;
    return NULL;
}

static bool has_finished(Relay *relay) {
    return relay->status == MINML_OK && strcmp(minml_show(relay->m, relay->result), "2001000") == 0;
}

static void a_paused_run_moves_between_threads(void **state) {
    Relay relay;
    (void)state;
    start_relay(&relay);
    for (int leg = 0; relay.status == MINML_OUT_OF_FUEL; leg++) {
        pthread_t thread;
        if (leg % 2) {
            run_leg(&relay);
        } else {
            assert_int_equal(pthread_create(&thread, NULL, run_leg, &relay), 0);
            pthread_join(thread, NULL);
        }
    }
    assert_true(has_finished(&relay));
    minml_close(relay.m);
}

static void parent_and_child_each_go_on_after_fork(void **state) {
    Relay relay;
    minml_value function;
    minml_cfunc pointer;
    (void)state;
    start_relay(&relay);
    minml_machine *m = relay.m;
    minml_set_option(m, MINML_FUEL, -1);
    assert_int_equal(minml_eval(m, "val r = ref 0; fn n => (r := !r + n; !r)", &function),
                     MINML_OK);
    assert_int_equal(minml_export(m, function, "int -> int", &pointer), MINML_OK);
    int64_t (*add)(int64_t) = (int64_t(*)(int64_t))pointer;

    fflush(NULL);
    pid_t child = fork();
    int child_status = 0;
    assert_true(child >= 0);
    if (child) waitpid(child, &child_status, 0);
    bool is_right = add(5) == 5;
    while (relay.status == MINML_OUT_OF_FUEL) run_leg(&relay);
    is_right = is_right && has_finished(&relay);
    minml_close(m);
    if (!child) _exit(!is_right);
    assert_int_equal(child_status, 0);
    assert_true(is_right);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_locale_changes_nothing),
        cmocka_unit_test(a_paused_run_moves_between_threads),
        cmocka_unit_test(parent_and_child_each_go_on_after_fork),
    };
    if (argc > 0) setenv("LOCPATH", dirname(argv[0]), 1);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
