/* The textbook machines through minml.h. */
#include "support.h"

static const char counting[] = "fun count n = if n = 0 then 0 else 1 + count (n - 1); count 50";

static minml_status try_open(minml_machine *m, const char *source, minml_model model, int flags,
                             minml_stepper **stepper) {
    minml_program *program;
    minml_status status = minml_parse(m, "t.mml", source, strlen(source), &program);
    if (status == MINML_OK) status = minml_stepper_open(m, program, model, flags, stepper);
    minml_program_free(m, program);
    return status;
}

static minml_stepper *open_on(minml_machine *m, const char *source, minml_model model) {
    minml_stepper *stepper = NULL;
    assert_int_equal(try_open(m, source, model, MINML_STEPPER_CHECK, &stepper), MINML_OK);
    return stepper;
}

static void assert_text(minml_machine *m, minml_stepper *stepper, minml_stepper_text_field field,
                        const char *text) {
    assert_string_equal(minml_stepper_text(m, stepper, field, 0), text);
}

TEST(one_step_at_a_time) {
    minml_stepper *stepper = open_on(m, "(44 - 11) - 3", MINML_MODEL_DEFAULT);
    assert_text(m, stepper, MINML_STEPPER_RULE, "start");
    assert_int_equal(minml_stepper_step(m, stepper, 3), MINML_OK);
    assert_text(m, stepper, MINML_STEPPER_RULE, "next");
    assert_text(m, stepper, MINML_STEPPER_STATE, "(-(44, □) ▷ -(□, 3) ▷ •, 11)");
    assert_text(m, stepper, MINML_STEPPER_STACK, "-(44, □) ▷ -(□, 3) ▷ •");
    assert_text(m, stepper, MINML_STEPPER_FOCUS, "11");
    assert_text(m, stepper, MINML_STEPPER_RESULT, "");
    assert_int_equal(minml_stepper_number(m, stepper, MINML_STEPPER_DEPTH), 2);
    assert_int_equal(minml_stepper_number(m, stepper, MINML_STEPPER_ENDED), 0);

    assert_int_equal(minml_stepper_step(m, stepper, 100), MINML_OK);
    assert_int_equal(minml_stepper_step(m, stepper, 1), MINML_OK);
    assert_text(m, stepper, MINML_STEPPER_RESULT, "30");
    assert_int_equal(minml_stepper_number(m, stepper, MINML_STEPPER_STEPS), 6);
    assert_int_equal(minml_stepper_number(m, stepper, MINML_STEPPER_DEEPEST), 2);
    assert_int_equal(minml_stepper_number(m, stepper, MINML_STEPPER_ENDED), 1);
}

TEST(fuel_and_interrupts_pause) {
    minml_stepper *stepper = open_on(m, counting, MINML_MODEL_K);
    minml_set_option(m, MINML_FUEL, 100);
    assert_int_equal(minml_stepper_step(m, stepper, -1), MINML_OUT_OF_FUEL);
    assert_int_equal(minml_stepper_number(m, stepper, MINML_STEPPER_STEPS), 100);
    assert_int_equal(minml_get_option(m, MINML_FUEL), 0);
    minml_set_option(m, MINML_FUEL, -1);
    minml_interrupt(m);
    assert_int_equal(minml_stepper_step(m, stepper, -1), MINML_INTERRUPTED);
    assert_int_equal(minml_stepper_step(m, stepper, -1), MINML_OK);
    assert_text(m, stepper, MINML_STEPPER_RESULT, "50");
}

TEST(exception_outlives_its_program) {
    minml_stepper *stepper = open_on(m, "exception E of int;\n1 + raise E 7", MINML_MODEL_H);
    assert_int_equal(minml_eval(m, "1", NULL), MINML_OK);
    minml_collect(m);
    assert_int_equal(minml_stepper_step(m, stepper, -1), MINML_EXCEPTION);
    assert_non_null(strstr(minml_error_message(m), "t.mml:2:5: error: uncaught exception E 7"));
    assert_text(m, stepper, MINML_STEPPER_EXCEPTION, "E 7");
    assert_int_equal(minml_error_exception(m), 0);
    assert_int_equal(minml_stepper_step(m, stepper, -1), MINML_OK);
}

static void steppers_are_independent_and_bind_nothing(void **state) {
    static const char source[] = "val r = ref 0; r := !r + 1; print \"a\"; !r";
    minml_machine *m = *state;
    Output output = {0};
    minml_set_output(m, capture, &output, NULL);
    minml_stepper *first = open_on(m, source, MINML_MODEL_E);
    minml_stepper *second = open_on(m, source, MINML_MODEL_M);
    assert_int_equal(minml_stepper_step(m, first, -1), MINML_OK);
    assert_int_equal(minml_stepper_step(m, second, -1), MINML_OK);
    assert_text(m, second, MINML_STEPPER_RESULT, "1");
    assert_string_equal(output.text, "aa");
    assert_int_equal(minml_lookup(m, "r", NULL), MINML_TYPE_ERROR);
}

TEST(users_own_print_is_not_the_primitive) {
    assert_int_equal(minml_eval(m, "fun print (_ : string) = ()", NULL), MINML_OK);
    assert_int_equal(try_open(m, "print \"a\"", MINML_MODEL_C, 0, NULL), MINML_TYPE_ERROR);
    assert_non_null(strstr(minml_error_message(m), "cannot run `print`"));
    assert_int_equal(minml_diagnostic_number(m, 0, MINML_NUMBER_COLUMN), 1);
}

TEST(trace_goes_on_from_the_present_state) {
    Output output = {0};
    minml_stepper *stepper;
    minml_set_output(m, capture, &output, NULL);
    assert_int_equal(minml_stepper_open_pcf(m, "t", "s(z)", 4, 0, &stepper), MINML_OK);
    assert_int_equal(minml_stepper_step(m, stepper, 2), MINML_OK);
    assert_int_equal(minml_stepper_trace(m, stepper, MINML_TRACE_ASCII, 0), MINML_OK);
    assert_string_equal(output.text, "    2  return      *; s([]) <| z\n"
                                     "    3  build       * <| 1\n"
                                     "result: 1\nsteps: 3\ndeepest: 1\n");
}

TEST(writer_that_refuses_stops_the_trace) {
    Output output = {0};
    minml_set_output(m, capture, &output, NULL);
    minml_stepper *stepper = open_on(m, "fun loop () = loop (); loop ()", MINML_MODEL_C);
    assert_int_equal(minml_stepper_trace(m, stepper, MINML_TRACE_TEXT, 0), MINML_EXCEPTION);
    assert_non_null(strstr(minml_error_message(m), "could not be written"));
}

TEST(colour_is_for_messages_and_not_for_traces) {
    Output output = {0};
    minml_set_output(m, capture, &output, NULL);
    minml_set_option(m, MINML_COLOUR, 1);
    minml_stepper *stepper = open_on(m, "1 div 0", MINML_MODEL_C);
    STATUS(minml_stepper_trace(m, stepper, MINML_TRACE_JSON, 0), MINML_EXCEPTION);
    CONTAINS(output.text, "\"uncaught exception Div\"");
    SAYS("\033[1;31merror: ");
    STATUS(try_open(m, "List.nth", MINML_MODEL_C, 0, &stepper), MINML_TYPE_ERROR);
    SAYS("\033[1;31merror: ");
}

TEST(memory_limit_ends_the_stepper_only) {
    minml_set_option(m, MINML_MEMORY_LIMIT, 2 << 20);
    minml_stepper *stepper = open_on(m, "fun grow n = 1 + grow n; grow 0", MINML_MODEL_C);
    assert_int_equal(minml_stepper_step(m, stepper, -1), MINML_OUT_OF_MEMORY);
    assert_int_equal(minml_stepper_number(m, stepper, MINML_STEPPER_ENDED), 1);
    assert_text(m, stepper, MINML_STEPPER_STATE, "");
    assert_int_equal(minml_stepper_step(m, open_on(m, counting, MINML_MODEL_C), -1), MINML_OK);
}

TEST(looking_does_not_use_memory_up) {
    minml_stepper *stepper = open_on(m, counting, MINML_MODEL_C);
    assert_int_equal(minml_stepper_step(m, stepper, 200), MINML_OK);
    minml_set_option(m, MINML_MEMORY_LIMIT, minml_get_option(m, MINML_MEMORY_USED) + (1 << 20));
    for (int i = 0; i < 5000; i++)
        assert_non_null(minml_stepper_text(m, stepper, MINML_STEPPER_STACK, 0));
}

TEST(misuse) {
    minml_stepper *stepper = open_on(m, "1", MINML_MODEL_C);
    assert_int_equal(minml_stepper_step(m, stepper, -2), MINML_MISUSE);
    assert_int_equal(minml_stepper_trace(m, stepper, (minml_trace_format)99, 0), MINML_MISUSE);
    assert_int_equal(minml_stepper_number(m, stepper, (minml_stepper_number_field)99), -1);
    assert_null(minml_stepper_text(m, stepper, (minml_stepper_text_field)99, 0));
    minml_stepper_free(m, stepper);
    assert_int_equal(minml_stepper_step(m, stepper, 1), MINML_MISUSE);
    assert_int_equal(minml_stepper_step(m, NULL, 1), MINML_MISUSE);
    assert_int_equal(try_open(m, "1", (minml_model)99, 0, &stepper), MINML_MISUSE);
    assert_int_equal(try_open(m, "1", MINML_MODEL_C, 64, &stepper), MINML_MISUSE);
    assert_int_equal(minml_stepper_open_pcf(m, NULL, "z", 1, 0, &stepper), MINML_MISUSE);
    assert_int_equal(minml_stepper_open_eopl(m, "t", "1", 1, 0, -1, &stepper), MINML_MISUSE);
    assert_null(stepper);
}

/* ---- Every allocation fails in turn ---- */

typedef struct Ration {
    long left; /* negative for no limit */
    size_t in_use;
} Ration;

static void *rationed(void *data, void *block, size_t old_size, size_t new_size) {
    Ration *ration = data;
    if (new_size == 0) {
        ration->in_use -= old_size;
        free(block);
        return NULL;
    }
    if (ration->left == 0) return NULL;
    ration->left--;
    void *resized = realloc(block, new_size);
    if (resized) ration->in_use += new_size - old_size;
    return resized;
}

static bool discard_output(void *data, minml_stream stream, const char *bytes, size_t length) {
    (void)data, (void)stream, (void)bytes, (void)length;
    return true;
}

static minml_status trace_in_language(minml_machine *m, int language) {
    static const char minml[] = "datatype t = T of int; map (fn x => try T x ow fail) [1, 2]";
    static const char pcf[] = "(\\f : nat -> nat. f (f 1)) (\\x : nat. s(x))";
    static const char eopl[] = "begin spawn(proc (d) print(d)); yield(); [1] end";
    minml_stepper *stepper = NULL;
    int flags = MINML_STEPPER_CHECK;
    minml_status status =
        language == 0   ? try_open(m, minml, MINML_MODEL_H, flags, &stepper)
        : language == 1 ? minml_stepper_open_pcf(m, "t", pcf, strlen(pcf), flags, &stepper)
                        : minml_stepper_open_eopl(m, "t", eopl, strlen(eopl), flags, 0, &stepper);
    return status == MINML_OK ? minml_stepper_trace(m, stepper, MINML_TRACE_HTML, 0) : status;
}

static void every_allocation_may_fail(void **state) {
    (void)state;
    for (int language = 0; language < 3; language++) {
        minml_status status = MINML_OUT_OF_MEMORY;
        for (long allowed = 0; status == MINML_OUT_OF_MEMORY; allowed++) {
            Ration ration = {-1, 0};
            minml_machine *m = minml_open_with(rationed, &ration);
            minml_set_output(m, discard_output, NULL, NULL);
            assert_int_equal(trace_in_language(m, language), MINML_OK);
            ration.left = allowed;
            status = trace_in_language(m, language);
            minml_close(m);
            assert_int_equal(ration.in_use, 0);
        }
        assert_int_equal(status, MINML_OK);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(one_step_at_a_time),
        CASE(fuel_and_interrupts_pause),
        CASE(exception_outlives_its_program),
        CASE(steppers_are_independent_and_bind_nothing),
        CASE(users_own_print_is_not_the_primitive),
        CASE(trace_goes_on_from_the_present_state),
        CASE(writer_that_refuses_stops_the_trace),
        CASE(colour_is_for_messages_and_not_for_traces),
        CASE(memory_limit_ends_the_stepper_only),
        CASE(looking_does_not_use_memory_up),
        CASE(misuse),
        CASE(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
