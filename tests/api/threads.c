/* Threads and generators where they meet the host: pauses, several runs, and host frames. */
#include "support.h"

/* Each case gets `pause : unit -> int`, which suspends the run, and `host : (unit -> int) -> int`,
 * which calls its argument and keeps the status of that call. */
static minml_status nested_status;

HOST_FUNCTION(pause_run) { return MINML_SUSPENDED; }

HOST_FUNCTION(call_back) {
    return nested_status = minml_call(m, argument, minml_make_unit(m), result);
}

static int open_with_functions(void **state) {
    minml_machine *m = *state = minml_open();
    return minml_define(m, "pause", "unit -> int", pause_run, NULL, NULL) ||
           minml_define(m, "host", "(unit -> int) -> int", call_back, NULL, NULL);
}

static void resumes_to(minml_machine *m, minml_value paused, int64_t number, const char *shown) {
    minml_value result;
    OK(minml_resume(m, paused, minml_make_int(m, number), &result));
    SHOWS(result, shown);
}

/* ---- Pauses ---- */

TEST(a_pause_in_a_child_holds_the_whole_run) {
    GIVES("val turns = ref 0", "()");
    minml_value paused =
        ENDS(MINML_SUSPENDED, "val c = Channel.new ()\n"
                              "val _ = Thread.spawn (fn () => Channel.send (c, pause ()))\n"
                              "val _ = Thread.spawn (fn () => turns := 1);\n"
                              "Channel.receive c + 1");
    GIVES("!turns", "0");
    resumes_to(m, paused, 41, "42");
    GIVES("!turns", "1");
}

TEST(any_ration_of_fuel_gives_the_same_result) {
    minml_set_option(m, MINML_TIME_SLICE, 9);
    GIVES("fun race () = let val lock = Mutex.new () val total = ref 0\n"
          "  fun add 0 = () | add n = (Mutex.protect lock (fn () => total := !total + n); "
          "add (n - 1))\n"
          "in app Thread.join (List.tabulate (4, fn _ => Thread.spawn (fn () => add 10))); "
          "!total end",
          "()");
    for (int64_t ration = 1; ration < 40; ration += 6) {
        minml_value value;
        minml_set_option(m, MINML_FUEL, ration);
        minml_status status = minml_eval(m, "race ()", &value);
        assert_int_equal(status, MINML_OUT_OF_FUEL);
        while (status == MINML_OUT_OF_FUEL) {
            minml_set_option(m, MINML_FUEL, ration);
            status = minml_resume(m, value, minml_make_unit(m), &value);
        }
        assert_int_equal(status, MINML_OK);
        SHOWS(value, "220");
    }
}

HOST_FUNCTION(interrupt_run) {
    minml_interrupt(m);
    *result = argument;
    return MINML_OK;
}

TEST(an_interrupt_pauses_every_thread) {
    minml_define(m, "interrupt", "unit -> unit", interrupt_run, NULL, NULL);
    GIVES("val stop = ref false", "()");
    minml_value paused =
        ENDS(MINML_INTERRUPTED, "fun spin () = if !stop then () else spin ()\n"
                                "val ts = map Thread.spawn [spin, spin o interrupt];\n"
                                "(app Thread.join ts; 7)");
    GIVES("stop := true", "()");
    OK(minml_resume(m, paused, minml_make_unit(m), &paused));
    SHOWS(paused, "7");
}

TEST(the_memory_limit_covers_threads) {
    minml_set_option(m, MINML_MEMORY_LIMIT, 4 << 20);
    ENDS(MINML_OUT_OF_MEMORY, "fun grow kept = grow (Array.array (5000, 0) :: kept);\n"
                              "Thread.join (Thread.spawn (fn () => grow []))");
    GIVES("Thread.join (Thread.spawn ignore)", "()");
}

TEST(a_pause_can_be_resumed_after_its_run_has_ended) {
    minml_value paused =
        ENDS(MINML_SUSPENDED, "val c = Channel.new ()\n"
                              "val _ = Thread.spawn ignore\n"
                              "val n = pause ()\n"
                              "val _ = Thread.spawn (fn () => Channel.send (c, 2 * n));\n"
                              "Channel.receive c");
    resumes_to(m, paused, 1, "2");
    resumes_to(m, paused, 5, "10");
}

/* ---- Several runs ---- */

TEST(paused_runs_have_queues_of_their_own) {
    GIVES("val log : string list ref = ref []\n"
          "fun task name = (Thread.spawn (fn () => log := name :: !log); pause ())",
          "()");
    minml_value first = ENDS(MINML_SUSPENDED, "task \"first\"");
    minml_value second = ENDS(MINML_SUSPENDED, "task \"second\"");
    GIVES("(Thread.yield (); !log)", "[]");
    resumes_to(m, second, 2, "2");
    GIVES("!log", "[\"second\"]");
    resumes_to(m, first, 1, "1");
    GIVES("!log", "[\"first\", \"second\"]");
}

TEST(a_woken_thread_rejoins_its_own_run) {
    GIVES("val c : int Channel.channel = Channel.new () val got = ref 0", "()");
    minml_value paused =
        ENDS(MINML_SUSPENDED, "val t = Thread.spawn (fn () => got := Channel.receive c);\n"
                              "(Thread.yield (); pause (); Thread.join t; !got)");
    GIVES("(Channel.send (c, 9); Thread.yield (); !got)", "0");
    resumes_to(m, paused, 0, "9");
}

TEST(a_paused_thread_can_be_killed) {
    GIVES("val victim = ref (Thread.self ()) fun spin () : unit = spin ()", "()");
    minml_value paused =
        ENDS(MINML_SUSPENDED, "(victim := Thread.spawn (fn () => (pause (); spin ()));\n"
                              " Thread.join (!victim); 3)");
    GIVES("(Thread.kill (!victim), Thread.kill (!victim))", "(true, false)");
    minml_set_option(m, MINML_FUEL, 100000);
    resumes_to(m, paused, 0, "3");
}

TEST(a_run_without_its_main_thread_exits) {
    ENDS(MINML_EXITED, "val lost = 1 val () = Thread.exit ()");
    assert_int_equal(minml_exit_code(m), 0);
    ENDS(MINML_TYPE_ERROR, "lost");
}

/* ---- Beneath a host frame ---- */

TEST(threads_do_not_switch_beneath_a_host_frame) {
    minml_set_option(m, MINML_TIME_SLICE, 3);
    GIVES("val ticks = ref 0 fun tick () : unit = (ticks := !ticks + 1; tick ())\n"
          "fun dawdle 0 = () | dawdle n = (Thread.yield (); dawdle (n - 1))\n"
          "val t = Thread.spawn tick;\n"
          "host (fn () => let val seen = !ticks in dawdle 200; !ticks - seen end)\n"
          "before ignore (Thread.kill t)",
          "0");
}

TEST(waiting_beneath_a_host_frame_is_a_deadlock) {
    GIVES("val c = Channel.new ()\n"
          "fun take () = try Channel.receive c ow Thread.Deadlock => ~1\n"
          "val _ = Thread.spawn (fn () => app (fn n => Channel.send (c, n)) [1, 2]);\n"
          "(host take, take (), host take)",
          "(~1, 1, 2)");
}

TEST(a_callback_is_part_of_the_calling_thread) {
    GIVES("val c = Channel.new () val me = Thread.self ()\n"
          "fun start () = (Thread.spawn (fn () => Channel.send (c, 5));\n"
          "                if Thread.self () = me then 1 else 0);\n"
          "(host (fn () => host start), Channel.receive c)",
          "(1, 5)");
}

TEST(exit_leaves_the_host_function) {
    GIVES("val after = ref 0;\n"
          "(Thread.join (Thread.spawn (fn () => after := host Thread.exit + 1)); !after)",
          "0");
    assert_int_equal(nested_status, MINML_ESCAPED);
}

TEST(a_throw_to_the_calling_thread_escapes) {
    GIVES("val c = Channel.new ()\n"
          "val _ = Thread.spawn (fn () => Channel.send (c, letcc k in host (fn () => throw 4 to "
          "k)));\n"
          "Channel.receive c",
          "4");
    assert_int_equal(nested_status, MINML_ESCAPED);
}

TEST(a_generator_works_beneath_any_host_frame) {
    GIVES("val g = ref (Generator.new ignore)\n"
          "fun next () = getOpt (Generator.next (!g), 0)\n"
          "fun make () = (g := Generator.new (fn yield => app yield [1, 2, 3, 4]); next ());\n"
          "[host make, next (), host next]",
          "[1, 2, 3]");
    assert_int_equal(nested_status, MINML_OK);
    GIVES("[host (fn () => host next), next ()]", "[4, 0]");
}

TEST(a_generator_cannot_yield_across_a_host_frame) {
    ENDS(MINML_EXCEPTION,
         "Generator.next (Generator.new (fn yield => ignore (host (fn () => (yield 1; 0)))))");
    SAYS("outside the generator's body");
}

TEST(a_throw_to_a_generators_consumer_escapes) {
    GIVES("letcc k in valOf (Generator.next (Generator.new (fn yield =>\n"
          "  yield (host (fn () => throw 8 to k)))))",
          "8");
    assert_int_equal(nested_status, MINML_ESCAPED);
}

TEST(a_generator_can_pause) {
    minml_value paused =
        ENDS(MINML_SUSPENDED, "Generator.next (Generator.new (fn yield => yield (pause ())))");
    resumes_to(m, paused, 6, "SOME 6");
}

#undef CASE
#define CASE(test) cmocka_unit_test_setup_teardown(test, open_with_functions, close_machine)

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(a_pause_in_a_child_holds_the_whole_run),
        CASE(any_ration_of_fuel_gives_the_same_result),
        CASE(an_interrupt_pauses_every_thread),
        CASE(the_memory_limit_covers_threads),
        CASE(a_pause_can_be_resumed_after_its_run_has_ended),
        CASE(paused_runs_have_queues_of_their_own),
        CASE(a_woken_thread_rejoins_its_own_run),
        CASE(a_paused_thread_can_be_killed),
        CASE(a_run_without_its_main_thread_exits),
        CASE(threads_do_not_switch_beneath_a_host_frame),
        CASE(waiting_beneath_a_host_frame_is_a_deadlock),
        CASE(a_callback_is_part_of_the_calling_thread),
        CASE(exit_leaves_the_host_function),
        CASE(a_throw_to_the_calling_thread_escapes),
        CASE(a_generator_works_beneath_any_host_frame),
        CASE(a_generator_cannot_yield_across_a_host_frame),
        CASE(a_throw_to_a_generators_consumer_escapes),
        CASE(a_generator_can_pause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
