/* Fuel, memory, interrupts, the sandbox, and machines on several threads. */
#include "support.h"
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

TEST(options_are_checked) {
    assert_int_equal(minml_get_option(m, MINML_FUEL), -1);
    assert_int_equal(minml_get_option(m, MINML_MEMORY_LIMIT), 1 << 30);
#ifdef _WIN32
    assert_int_equal(minml_get_option(m, MINML_C_STACK), 768 << 10);
#else
    assert_int_equal(minml_get_option(m, MINML_C_STACK), 1 << 20);
#endif
    assert_int_equal(minml_get_option(m, MINML_ALLOW), MINML_ALLOW_NOTHING);
    STATUS(minml_set_option(m, MINML_MEMORY_USED, 0), MINML_MISUSE);
    STATUS(minml_set_option(m, MINML_FUEL, -2), MINML_MISUSE);
    STATUS(minml_set_option(m, MINML_TIME_SLICE, 0), MINML_MISUSE);
    STATUS(minml_set_option(m, (minml_option)15, 0), MINML_MISUSE);
    assert_int_equal(minml_get_option(m, (minml_option)15), -1);
    OK(minml_set_option(m, MINML_FUEL, INT64_MAX));
    assert_string_equal(minml_version(), MINML_VERSION);
    assert_int_equal(minml_version_number(), MINML_VERSION_NUMBER);
}

TEST(a_new_machine_is_small) {
    GIVES("1 + 1", "2");
    assert_in_range(minml_get_option(m, MINML_MEMORY_USED), 1, 100000);
}

TEST(no_script_outlasts_its_fuel) {
    const char *sources[] = {
        "let fun f () : unit = try f () ow f () in f () end", "while true do ()",
        "let datatype t = T of t cont val T k = letcc k in T k in (throw T k to k) : unit end",
        "(Thread.spawn (fn () => while true do ()); ())",
        "let fun grow s : unit = (show s; grow s) in grow (List.tabulate (100, fn n => n)) end"};
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        minml_value pause;
        OK(minml_set_option(m, MINML_FUEL, 2000));
        STATUS(minml_eval(m, sources[i], &pause), MINML_OUT_OF_FUEL);
        assert_int_equal(minml_get_option(m, MINML_FUEL), 0);
        HAS_TYPE(pause, "unit cont");
        STATUS(minml_resume(m, pause, minml_make_unit(m), NULL), MINML_OUT_OF_FUEL);
    }
}

TEST(checking_uses_no_fuel) {
    OK(minml_set_option(m, MINML_FUEL, 5));
    OK(minml_typecheck(m, parsed(m, "a", "IntInf.toString (IntInf.pow (2, 70))")));
    assert_int_equal(minml_get_option(m, MINML_FUEL), 5);
}

static void run_in_slices(const char *source, int64_t time_slice, int64_t slice, Output *output) {
    minml_machine *m = minml_open();
    OK(minml_set_output(m, capture, output, NULL));
    OK(minml_set_option(m, MINML_TIME_SLICE, time_slice));
    OK(minml_set_option(m, MINML_FUEL, slice));
    minml_value value;
    minml_value unit = minml_make_unit(m);
    minml_status status = minml_eval(m, source, &value);
    while (status == MINML_OUT_OF_FUEL) {
        minml_value pause = value;
        OK(minml_set_option(m, MINML_FUEL, slice));
        status = minml_resume(m, pause, unit, &value);
        minml_release(m, pause);
    }
    OK(status);
    minml_close(m);
}

/* What the program prints, which must not depend on how it is given fuel. */
static Output however_sliced(const char *source, int64_t time_slice) {
    Output whole = {0};
    run_in_slices(source, time_slice, -1, &whole);
    const int64_t slices[] = {1, 7, 1000};
    for (size_t i = 0; i < 3; i++) {
        Output sliced = {0};
        run_in_slices(source, time_slice, slices[i], &sliced);
        assert_string_equal(sliced.text, whole.text);
    }
    return whole;
}

TEST(slicing_changes_nothing) {
    (void)m;
    Output output = however_sliced(
        "fun count name = app (fn n => print (name ^ Int.toString n)) (List.tabulate (9, fn n => "
        "n))\n"
        "val threads = map (fn name => Thread.spawn (fn () => count name)) [\"a\", \"b\"]\n"
        "val again = ref 3 val total = ref 0.5\n"
        "datatype loop = Loop of loop cont val Loop k = letcc k in Loop k\n"
        "val () = (total := !total * 3.0; again := !again - 1; count \"c\")\n"
        "val () = if !again > 0 then throw Loop k to k else app Thread.join threads;\n"
        "try raise Fail (Real.toString (!total)) ow Fail text => print text",
        20);
    assert_int_equal(output.length, 5 * 9 * 2 + strlen("13.5"));
    CONTAINS(output.text, "13.5");
}

/* A pause moves frames to the heap, where raising through them must cost what it did before. */
TEST(slicing_does_not_change_the_price_of_raising) {
    (void)m;
    Output output =
        however_sliced("fun dive 0 = raise Div | dive n = 1 + dive (n - 1)\n"
                       "fun work _ 0 = () | work name n = (try dive 9 ow Div => 0; print name; "
                       "work name (n - 1))\n"
                       "val other = Thread.spawn (fn () => work \"a\" 40) val () = work \"b\" 40",
                       100);
    assert_int_equal(output.length, 80);
}

HOST_FUNCTION(announce) {
    atomic_store((atomic_bool *)data, true);
    return MINML_OK;
}

static atomic_bool started;

static void *interrupt_once_started(void *m) {
    while (!atomic_load(&started)) sched_yield();
    minml_interrupt(m);
    return NULL;
}

TEST(an_interrupt_pauses_the_run) {
    NEEDS(THREADS);
    OK(minml_define(m, "announce", "unit -> unit", announce, &started, NULL));
    EVAL("val go = ref true");
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, interrupt_once_started, m), 0);
    minml_value value;
    minml_status status = minml_eval(m, "announce (); try (while !go do (); 1) ow 2", &value);
    pthread_join(thread, NULL);
    STATUS(status, MINML_INTERRUPTED);
    EVAL("go := false");
    OK(minml_resume(m, value, minml_make_unit(m), &value));
    SHOWS(value, "1");
    minml_interrupt(m);
    FAILS("String.size \"the library loads first\"", MINML_INTERRUPTED);
}

TEST(a_late_interrupt_can_be_withdrawn) {
    assert_false(minml_clear_interrupt(m));
    minml_interrupt(m);
    assert_true(minml_clear_interrupt(m));
    GIVES("1 + 1", "2");
    minml_interrupt(m);
    FAILS("1 + 1", MINML_INTERRUPTED);
    assert_false(minml_clear_interrupt(m));
}

TEST(no_script_outgrows_its_memory) {
    const int64_t limit = 4 << 20;
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, limit));
    const char *sources[] = {
        "let fun f s : unit = try f (s ^ s) ow f s in f \"x\" end",
        "try ignore (Array.array (10000000, 0)) ow ()",
        "datatype t = L | N of t * t fun f 0 t = t | f n t = f (n - 1) (N (t, t)); show (f 90 L)",
#ifndef MINML_STRESS_COLLECTOR
        "let fun f n = 1 + f n in try f 0 ow 0 end",
        "let fun f xs : unit = f (ref 1 :: xs) in f [] end",
#endif
    };
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        FAILS(sources[i], MINML_OUT_OF_MEMORY);
        SAYS("out of memory");
        assert_true(minml_get_option(m, MINML_MEMORY_USED) <= limit);
        GIVES("1 + 1", "2");
    }
    static char bytes[5 << 20];
    REFUSED(minml_make_string(m, bytes, sizeof bytes), MINML_OUT_OF_MEMORY);
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 0));
    FAILS("1 + 1", MINML_OUT_OF_MEMORY);
    SAYS("out of memory");
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, limit));
}

TEST(a_machine_full_of_live_data_recovers) {
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, SCALED(3 << 20) + (1 << 20)));
    EVAL("val hoard : string list ref = ref []");
    minml_value fill = EVAL("fn length => let val s = CharVector.tabulate (length, fn _ => #\"a\") "
                            "in while true do hoard := s ^ \"b\" :: !hoard end");
    for (int length = 100; length <= 10000; length *= 10) {
        STATUS(minml_call(m, fill, minml_make_int(m, length), NULL), MINML_OUT_OF_MEMORY);
        GIVES("1 + 1", "2");
        EVAL("hoard := []");
        minml_collect(m);
    }
    GIVES("Vector.length (Vector.tabulate (1000, fn n => n))", "1000");
}

TEST(a_small_machine_survives_hoarding_again_and_again) {
    const char *hoards[] = {"while true do hoard := fill (10, 0) :: !hoard",
                            "while true do hoard := fill (1000, 0) :: !hoard"};
    EVAL("val hoard : int array list ref = ref [] val fill = Array.array; hoard := []");
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 1 << 20));
    for (int round = 0; round < 4; round++) {
        FAILS(hoards[round % 2], MINML_OUT_OF_MEMORY);
        GIVES("1 + 1", "2");
    }
    EVAL("hoard := []");
    GIVES("Array.length (fill (50000, 0))", "50000");
}

/* Were it to go on, each of these allocations would cost a whole collection, and almost no fuel. */
TEST(a_heap_that_stays_nearly_full_has_run_out) {
    EVAL("val hoard = List.tabulate (1000, fn _ => Array.array (1000, 0))");
    minml_value litter = EVAL("fn () => while Array.length (Array.array (300, 0)) > 0 do ()");
    minml_collect(m);
    int64_t used = minml_get_option(m, MINML_MEMORY_USED);
    for (int share = 5; share <= 25; share += 20) {
        OK(minml_set_option(m, MINML_MEMORY_LIMIT, used + used / share));
        OK(minml_set_option(m, MINML_FUEL, 50000));
        STATUS(minml_call(m, litter, minml_make_unit(m), NULL),
               share == 5 ? MINML_OUT_OF_FUEL : MINML_OUT_OF_MEMORY);
    }
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 2 * used));
    OK(minml_set_option(m, MINML_FUEL, -1));
}

TEST(the_library_loads_under_a_small_limit) {
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 1 << 20));
    GIVES("String.concatWith \" \" (List.map Int.toString [1, 2])", "\"1 2\"");
    GIVES("Array.foldl op+ 0 (Array.tabulate (10, fn n => n))", "45");
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 2 << 20));
    GIVES("let val c = Channel.new () in Thread.spawn (fn () => Channel.send (c, 1)); "
          "Channel.receive c end",
          "1");
    GIVES("TextIO.inputAll (TextIO.openString \"a\")", "\"a\"");
    GIVES("Date.year (Date.fromTimeUniv Time.zeroTime)", "1970");
}

TEST(the_library_loads_on_a_small_stack) {
    OK(minml_set_option(m, MINML_C_STACK, 48 << 10));
    GIVES("Thread.join (Thread.spawn ignore)", "()");
}

TEST(the_compiler_has_limits) {
    enum { DEPTH = 200000 };
    static char nested[2 * DEPTH + 2];
    memset(nested, '(', DEPTH);
    nested[DEPTH] = '1';
    memset(nested + DEPTH + 1, ')', DEPTH);
    FAILS(nested, MINML_TOO_DEEP);
    SAYS("<eval>:1:");
    assert_int_equal(minml_diagnostic_count(m), 1);
    STATUS(minml_parse_type(m, nested, NULL), MINML_TOO_DEEP);
}

/* Each line uses those from half as far in, so a quarter of all the variables are live at once.
 * The whole runs twice, with different values. */
TEST(a_long_program_may_use_its_oldest_variables) {
    enum { LINES = SCALED(4000), LINE_BYTES = 200 };
    char *source = malloc((size_t)(LINES + 2) * LINE_BYTES);
    assert_non_null(source);
    char *end = source;
    end += snprintf(end, LINE_BYTES,
                    "datatype again = Again of again cont * int\n"
                    "val Again (k, n0) = letcc k in Again (k, 1)\n"
                    "val r0 = real n0 fun f0 a b = a + b + n0\n");
    for (int i = 1; i <= LINES; i++)
        end += snprintf(end, LINE_BYTES,
                        "val n%d = if n%d > 0 then n%d + 1 else 0 val r%d = r%d + 0.5\n"
                        "fun f%d a b = if a > 0 then f%d (a - 1) b else f%d 0 (b + n%d)\n",
                        i, i / 2, i / 2, i, i / 2, i, i, i / 2, i);
    snprintf(end, LINE_BYTES,
             "val () = if n0 = 1 then throw Again (k, 10) to k else ();\n"
             "(n32, r32, foldl (fn (x, sum) => f4 x sum + n1) 0 [1, 2])");
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 200 << 20));
    GIVES(source, "(16, 13.0, 114)");
    free(source);
}

TEST(the_sandbox_is_the_default) {
    GIVES("try (TextIO.openIn \"" NULL_DEVICE "\"; \"opened\") ow IO.Io _ => \"refused\"",
          "\"refused\"");
    OK(minml_set_option(m, MINML_ALLOW, MINML_ALLOW_FILES));
    GIVES("TextIO.inputAll (TextIO.openIn \"" NULL_DEVICE "\")", "\"\"");
    GIVES("use \"" NULL_DEVICE "\"; 1", "1");
    FAILS("use \"" NULL_DEVICE "/none\";", MINML_SYNTAX_ERROR);
}

HOST_FUNCTION(nothing) { return MINML_OK; }

static void reload(minml_machine *m, int version) {
    char source[400];
    snprintf(source, sizeof source,
             "datatype state = Idle | Busy of int exception Stop of state "
             "signature S = sig type t end functor F (X : S) = struct val name%d = hook end "
             "structure Rules :> sig type t val update : int -> int end = "
             "struct type t = state fun update n = n + %d end",
             version, version);
    minml_scope scope = minml_open_scope(m);
    OK(minml_define(m, "hook", "int -> unit", nothing, NULL, NULL));
    EVAL(source);
    FAILS("structure Rules = struct fun update n = n ^ 1 end", MINML_TYPE_ERROR);
    minml_value value;
    int64_t number;
    OK(minml_lookup(m, "Rules.update", &value));
    OK(minml_call(m, value, minml_make_int(m, 1), &value));
    OK(minml_to_int(m, value, &number));
    assert_int_equal(number, version + 1);
    OK(minml_close_scope(m, scope));
}

TEST(reloading_keeps_memory_flat) {
    parsed(m, "never checked", "val waiting = 1");
    int64_t peaks[2] = {0, 0};
    for (int version = 0; version < SCALED(20000); version++) {
        reload(m, version);
        int64_t *peak = &peaks[version >= SCALED(4000)];
        int64_t used = minml_get_option(m, MINML_MEMORY_USED);
        if (used > *peak) *peak = used;
    }
    assert_in_range(peaks[1], 1, peaks[0] + peaks[0] / 4);
}

static int64_t triple(int64_t number) { return 3 * number; }

/* cmocka's assertions are for the main thread, so this reports by its result. */
static void *use_machine(void *m) {
    minml_value function;
    minml_cfunc exported;
    if (minml_bind(m, "triple", "int -> int", (minml_cfunc)triple) != MINML_OK ||
        minml_eval(m, "fn n => foldl op+ 0 (List.tabulate (n, triple o size o Int.toString))",
                   &function) != MINML_OK ||
        minml_export(m, function, "int -> int", &exported) != MINML_OK)
        return NULL;
    for (int i = 0; i < SCALED(200); i++)
        if (((int64_t(*)(int64_t))exported)(100) != 570) return NULL;
    minml_collect(m);
    return m;
}

TEST(machines_are_independent_and_move_between_threads) {
    NEEDS(THREADS);
    (void)m;
    enum { THREADS = 8 };
    minml_machine *machines[THREADS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        machines[i] = minml_open();
        assert_int_equal(pthread_create(&threads[i], NULL, use_machine, machines[i]), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        void *result;
        pthread_join(threads[i], &result);
        assert_non_null(result);
        assert_non_null(use_machine(machines[i]));
        minml_close(machines[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(options_are_checked),
        CASE(a_new_machine_is_small),
        CASE(no_script_outlasts_its_fuel),
        CASE(checking_uses_no_fuel),
        CASE(slicing_changes_nothing),
        CASE(slicing_does_not_change_the_price_of_raising),
        CASE(an_interrupt_pauses_the_run),
        CASE(a_late_interrupt_can_be_withdrawn),
        CASE(no_script_outgrows_its_memory),
        CASE(a_machine_full_of_live_data_recovers),
        CASE(a_small_machine_survives_hoarding_again_and_again),
        CASE(a_heap_that_stays_nearly_full_has_run_out),
        CASE(the_library_loads_under_a_small_limit),
        CASE(the_library_loads_on_a_small_stack),
        CASE(the_compiler_has_limits),
        CASE(a_long_program_may_use_its_oldest_variables),
        CASE(the_sandbox_is_the_default),
        CASE(reloading_keeps_memory_flat),
        CASE(machines_are_independent_and_move_between_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
