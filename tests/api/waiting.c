/* Host functions that answer later, sleeps that come to the host, and where a run is. */
#include "support.h"

enum { MOST_CALLS = 8 };

/* The calls that a host function has parked, in order. */
typedef struct Calls {
    minml_value tickets[MOST_CALLS];
    int64_t arguments[MOST_CALLS];
    int count;
} Calls;

HOST_FUNCTION(park) {
    Calls *calls = data;
    assert_true(calls->count < MOST_CALLS);
    OK(minml_to_int(m, argument, &calls->arguments[calls->count]));
    minml_status status = minml_wait(m, &calls->tickets[calls->count]);
    calls->count += status == MINML_WAITING;
    return status;
}

HOST_FUNCTION(apply) { return minml_call(m, argument, minml_make_unit(m), result); }
HOST_FUNCTION(ask) { return MINML_SUSPENDED; }

static void define_get(minml_machine *m, Calls *calls) {
    OK(minml_define(m, "get", "int -> int", park, calls, NULL));
    OK(minml_define(m, "apply", "(unit -> int) -> int", apply, NULL, NULL));
    OK(minml_define(m, "ask", "unit -> int", ask, NULL, NULL));
    EVAL("val log = ref [] fun note n = log := !log @ [n : int]");
}

#define GO_ON(run, wanted) STATUS(minml_resume(m, run, minml_make_unit(m), &(run)), wanted)
#define ANSWER(ticket, number) OK(minml_answer(m, ticket, minml_make_int(m, number)))

TEST(a_run_without_threads_pauses_until_it_is_answered) {
    Calls calls = {0};
    define_get(m, &calls);
    minml_value run = ENDS(MINML_WAITING, "get 1 + get 2");
    HAS_TYPE(run, "unit cont");
    SAYS("<eval>:1:1: error: waiting for the host");
    GO_ON(run, MINML_WAITING);
    assert_int_equal(calls.count, 1);
    ANSWER(calls.tickets[0], 10);
    GO_ON(run, MINML_WAITING);
    ANSWER(calls.tickets[1], 5);
    GO_ON(run, MINML_OK);
    SHOWS(run, "15");
}

TEST(threads_go_on_in_the_order_of_their_answers) {
    Calls calls = {0};
    define_get(m, &calls);
    minml_value run = ENDS(MINML_WAITING, "for n in [0, 1, 2] do ignore (Thread.spawn (fn () => "
                                          "  note (get n handle Div => ~1))); \"main's\"");
    assert_int_equal(calls.count, 3);
    ANSWER(calls.tickets[2], 20);
    minml_value first = run;
    GO_ON(run, MINML_WAITING);
    GIVES("!log", "[20]");
    OK(minml_answer_raise(m, calls.tickets[1], minml_make_constructor(m, 0, "Div", 0)));
    ANSWER(calls.tickets[0], 0);
    minml_collect(m);
    GO_ON(first, MINML_OK);
    SHOWS(first, "\"main's\"");
    GIVES("!log", "[20, ~1, 0]");
}

TEST(an_answer_is_checked_and_given_once) {
    Calls calls = {0};
    define_get(m, &calls);
    minml_value run = ENDS(MINML_WAITING, "get 0"), ticket = calls.tickets[0];
    minml_value one = minml_make_int(m, 1);
    STATUS(minml_answer(m, ticket, string(m, "one")), MINML_TYPE_ERROR);
    SAYS("the answer must have type int, but has type string");
    STATUS(minml_answer_raise(m, ticket, one), MINML_TYPE_ERROR);
    STATUS(minml_answer(m, run, one), MINML_MISUSE);
    SAYS("a ticket was needed, but the handle is on a value");
    STATUS(minml_answer(m, ticket, ticket), MINML_MISUSE);
    STATUS(minml_to_int(m, ticket, NULL), MINML_MISUSE);
    OK(minml_answer(m, ticket, one));
    STATUS(minml_answer(m, ticket, one), MINML_MISUSE);
    SAYS("already been answered");
    minml_release(m, ticket);
    STATUS(minml_answer(m, ticket, one), MINML_MISUSE);
    GO_ON(run, MINML_OK);
    SHOWS(run, "1");
}

static const char *const alone_or_not[] = {"", "Thread.join (Thread.spawn ignore); "};

static minml_value start_waiting(minml_machine *m, const char *before, const char *source) {
    char text[256];
    snprintf(text, sizeof text, "(%s%s)", before, source);
    return ENDS(MINML_WAITING, text);
}

TEST(releasing_the_last_handle_on_a_ticket_raises_fail) {
    Calls calls = {0};
    define_get(m, &calls);
    for (int i = 0; i < 2; i++) {
        minml_scope scope = minml_open_scope(m);
        minml_value run = start_waiting(m, alone_or_not[i], "show (get 0) handle Fail why => why");
        run = minml_keep(m, run);
        OK(minml_close_scope(m, scope));
        minml_value copy = minml_keep(m, calls.tickets[i]);
        minml_release(m, calls.tickets[i]);
        GO_ON(run, MINML_WAITING);
        minml_release(m, copy);
        GO_ON(run, MINML_OK);
        SHOWS(run, "\"the host gave up this call without an answer\"");
    }
}

static void release_ticket(void *data, void *ticket) {
    minml_release(data, *(minml_value *)ticket);
}

TEST(a_finalizer_can_release_a_ticket) {
    Calls calls = {0};
    define_get(m, &calls);
    OK(minml_define_type(m, "request", release_ticket, m));
    for (int i = 0; i < 2; i++) {
        minml_value run = start_waiting(m, alone_or_not[i], "get 0 handle Fail _ => 7");
        minml_release(m, minml_make_object(m, "request", &calls.tickets[i]));
        minml_collect(m);
        GO_ON(run, MINML_OK);
        SHOWS(run, "7");
    }
}

TEST(a_killed_thread_no_longer_waits) {
    Calls calls = {0};
    define_get(m, &calls);
    minml_value run = ENDS(MINML_WAITING, "val t = Thread.spawn (fn () => note (get 0)); "
                                          "(Thread.yield (); Thread.kill t; get 1)");
    ANSWER(calls.tickets[0], 1);
    GO_ON(run, MINML_WAITING);
    ANSWER(calls.tickets[1], 2);
    GO_ON(run, MINML_OK);
    GIVES("let val t = Thread.spawn (fn () => note (get 2)) in Thread.yield (); Thread.kill t end",
          "true");
    ANSWER(calls.tickets[2], 3);
    GIVES("!log", "[]");
}

TEST(a_deadlock_is_found_once_the_host_has_answered) {
    Calls calls = {0};
    define_get(m, &calls);
    minml_value run = ENDS(MINML_WAITING, "(Thread.spawn (fn () => note (get 0)); "
                                          " Channel.receive (Channel.new ())) "
                                          "handle Thread.Deadlock => !log");
    ANSWER(calls.tickets[0], 4);
    GO_ON(run, MINML_OK);
    SHOWS(run, "[4]");
}

TEST(an_answer_reaches_a_run_that_is_busy) {
    Calls calls = {0};
    define_get(m, &calls);
    OK(minml_set_option(m, MINML_FUEL, 100000));
    minml_value run = ENDS(MINML_OUT_OF_FUEL, "(Thread.spawn (fn () => note (get 0)); "
                                              " while null (!log) do (); !log)");
    ANSWER(calls.tickets[0], 9);
    OK(minml_set_option(m, MINML_FUEL, 100000));
    GO_ON(run, MINML_OK);
    SHOWS(run, "[9]");
}

TEST(a_generator_can_wait) {
    Calls calls = {0};
    define_get(m, &calls);
    for (int i = 0; i < 2; i++) {
        minml_value run = start_waiting(m, alone_or_not[i],
                                        "Generator.next (Generator.new (fn give => give (get 0)))");
        ANSWER(calls.tickets[i], 3);
        GO_ON(run, MINML_OK);
        SHOWS(run, "SOME 3");
    }
}

TEST(an_earlier_pause_can_be_resumed_while_all_threads_wait) {
    Calls calls = {0};
    define_get(m, &calls);
    minml_value pause = ENDS(MINML_SUSPENDED, "(Thread.self (); note (get (ask ())))"), run;
    for (int i = 0; i < 2; i++)
        STATUS(minml_resume(m, pause, minml_make_int(m, i), &run), MINML_WAITING);
    ANSWER(calls.tickets[1], 1);
    ANSWER(calls.tickets[0], 0);
    GO_ON(run, MINML_OK);
    GIVES("!log", "[1, 0]");
}

HOST_FUNCTION(answer_at_once) {
    minml_value ticket;
    minml_status status = minml_wait(m, &ticket);
    STATUS(minml_wait(m, NULL), MINML_MISUSE);
    OK(minml_answer(m, ticket, argument));
    minml_release(m, ticket);
    return status;
}

HOST_FUNCTION(drop_ticket) { return minml_wait(m, NULL); }
HOST_FUNCTION(only_say_so) { return MINML_WAITING; }
HOST_FUNCTION(resume_given) { return minml_resume(m, *(minml_value *)data, argument, result); }

TEST(a_host_function_may_answer_before_it_returns) {
    OK(minml_define(m, "cached", "int -> int", answer_at_once, NULL, NULL));
    OK(minml_define(m, "dropped", "int -> int", drop_ticket, NULL, NULL));
    GIVES("(cached 1 + cached 2, dropped 3 handle Fail _ => 0)", "(3, 0)");
}

TEST(waiting_in_the_wrong_place_is_misuse) {
    Calls calls = {0};
    define_get(m, &calls);
    STATUS(minml_wait(m, NULL), MINML_MISUSE);
    FAILS("apply (fn () => get 0)", MINML_MISUSE);
    SAYS("beneath another host function");
    OK(minml_define(m, "claims", "unit -> int", only_say_so, NULL, NULL));
    FAILS("claims ()", MINML_MISUSE);
    SAYS("claims returned MINML_WAITING without calling minml_wait");
    minml_value run = ENDS(MINML_WAITING, "get 0");
    OK(minml_define(m, "resume", "unit -> int", resume_given, &run, NULL));
    FAILS("resume ()", MINML_MISUSE);
    SAYS("cannot be resumed by a host function");
}

TEST(a_clone_goes_on_waiting_for_the_tickets_that_it_was_given) {
    Calls calls = {0};
    define_get(m, &calls);
    minml_value alone = ENDS(MINML_WAITING, "get 0 handle Fail _ => ~1");
    minml_value run = ENDS(MINML_WAITING, "(app Thread.join (map (fn n => Thread.spawn (fn () => "
                                          "  note (get n handle Fail _ => ~1))) [1, 2, 3]); !log)");
    minml_machine *original = m, *first, *second;
    minml_value copies[5];
    OK(minml_clone(m, ITEMS(alone, run, calls.tickets[1], calls.tickets[1], calls.tickets[3]),
                   &first, copies));
    m = first;
    minml_value given[4] = {copies[0], copies[1], copies[2], copies[4]};
    minml_release(m, copies[3]);
    OK(minml_clone(m, given, 4, &second, copies));
    minml_close(first);
    m = second;
    GO_ON(copies[0], MINML_OK);
    SHOWS(copies[0], "~1");
    ANSWER(copies[3], 30);
    GO_ON(copies[1], MINML_WAITING);
    ANSWER(copies[2], 10);
    GO_ON(copies[1], MINML_OK);
    SHOWS(copies[1], "[30, ~1, 10]");
    minml_close(second);
    m = original;
    for (int i = 1; i <= 3; i++) ANSWER(calls.tickets[i], i);
    GO_ON(run, MINML_OK);
    SHOWS(run, "[1, 2, 3]");
}

TEST(sleeps_come_to_a_host_that_asks) {
    Calls sleeps = {0};
    int releases = 0;
    OK(minml_set_sleeper(m, NULL, &releases, count_call));
    assert_int_equal(releases, 1);
    OK(minml_set_sleeper(m, park, &sleeps, NULL));
    minml_value run = ENDS(MINML_WAITING, "fun nap time () = OS.Process.sleep time;"
                                          "map (Thread.spawn o nap) [Time.fromSeconds 86400, "
                                          "  Time.zeroTime, Time.fromNanoseconds 1, "
                                          "  Time.fromReal 1e20]; ()");
    assert_int_equal(sleeps.count, 3);
    assert_true(sleeps.arguments[0] == 86400000000 && sleeps.arguments[1] == 1);
    assert_true(sleeps.arguments[2] == INT64_MAX / 2);
    for (int i = 0; i < 3; i++) OK(minml_answer(m, sleeps.tickets[i], minml_make_unit(m)));
    GO_ON(run, MINML_OK);
    OK(minml_set_sleeper(m, NULL, NULL, NULL));
    GIVES("nap (Time.fromMilliseconds 1) ()", "()");
}

TEST(the_machines_own_sleepers_do_not_hold_up_an_answer) {
    Calls calls = {0};
    define_get(m, &calls);
    minml_value run =
        ENDS(MINML_WAITING, "fun nap n () = (OS.Process.sleep (Time.fromMilliseconds n); "
                            "                note (IntInf.toInt n)) "
                            "val long = Thread.spawn (nap 1000000) "
                            "val _ = Thread.spawn (nap 30); "
                            "(note (get 0); Thread.kill long; !log)");
    while (strcmp(minml_show(m, EVAL("!log")), "[]") == 0) GO_ON(run, MINML_WAITING);
    ANSWER(calls.tickets[0], 1);
    GO_ON(run, MINML_OK);
    SHOWS(run, "[30, 1]");
}

TEST(an_exception_can_be_raised_in_a_sleeper_that_was_paused) {
    OK(minml_set_option(m, MINML_FUEL, 5000));
    minml_value run = ENDS(MINML_OUT_OF_FUEL, "(Thread.self (); OS.Process.sleep (Time.fromSeconds "
                                              "1000); 1) handle Div => 2");
    assert_int_equal(minml_backtrace_count(m), 1);
    OK(minml_set_option(m, MINML_FUEL, -1));
    OK(minml_resume_raise(m, run, minml_make_constructor(m, 0, "Div", 0), &run));
    SHOWS(run, "2");
}

/* ---- Where a run is ---- */

static const char *backtrace_of(minml_machine *m) {
    static char text[256];
    size_t length = 0;
    text[0] = '\0';
    for (size_t i = 0; i < minml_backtrace_count(m); i++) {
        int line = (int)minml_backtrace_number(m, i, MINML_NUMBER_LINE);
        length += (size_t)snprintf(text + length, sizeof text - length, "%s:%d ",
                                   minml_backtrace_text(m, i, MINML_TEXT_MESSAGE), line);
    }
    return text;
}

#define IS_AT(place, text) (OK(minml_locate(m, place)), assert_string_equal(backtrace_of(m), text))

TEST(any_pause_has_a_backtrace_at_any_time) {
    Calls calls = {0};
    define_get(m, &calls);
    EVAL("fun inner () = ask ()\nfun outer () = 1 + inner ()\nfun spin () : int = 1 + spin ()\n"
         "fun first () = note (get 0)\nfun second () = note (get 1)");
    minml_value asked = ENDS(MINML_SUSPENDED, "2 * outer ()");
    assert_string_equal(backtrace_of(m), "inner:1 outer:2 :1 ");
    minml_value run = ENDS(MINML_WAITING, "map Thread.spawn [first, second]");
    assert_string_equal(backtrace_of(m), "first:4 ");
    OK(minml_set_option(m, MINML_FUEL, 1000));
    minml_value spinning = ENDS(MINML_OUT_OF_FUEL, "spin ()");
    OK(minml_set_option(m, MINML_FUEL, -1));
    FAILS("\n\n1 div 0", MINML_EXCEPTION);
    minml_collect(m);
    IS_AT(asked, "inner:1 outer:2 :1 ");
    IS_AT(run, "first:4 ");
    IS_AT(calls.tickets[1], "second:5 ");
    OK(minml_locate(m, spinning));
    CONTAINS(backtrace_of(m), "spin:3 spin:3 ");
    STATUS(minml_error_status(m), MINML_EXCEPTION);
    SAYS("<eval>:3:1: error: uncaught exception Div");
    ANSWER(calls.tickets[1], 0);
    IS_AT(calls.tickets[1], "");
    STATUS(minml_locate(m, 0), MINML_MISUSE);
    STATUS(minml_locate(m, minml_make_unit(m)), MINML_TYPE_ERROR);
}

HOST_FUNCTION(where) {
    OK(minml_locate(m, 0));
    *result = string(m, backtrace_of(m));
    EVAL("()");
    OK(minml_locate(m, 0));
    const char *before;
    OK(minml_to_string(m, *result, &before, NULL));
    assert_string_equal(backtrace_of(m), before);
    return MINML_OK;
}

TEST(a_host_function_can_find_its_callers) {
    Calls calls = {0};
    define_get(m, &calls);
    OK(minml_define(m, "here", "unit -> string", where, NULL, NULL));
    GIVES("val seen = ref \"\"\nfun look () = (seen := here (); 0)\n"
          "fun through () = 1 + apply look;\n(through (); !seen)",
          "\"look:2 through:3 :4 \"");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(a_run_without_threads_pauses_until_it_is_answered),
        CASE(threads_go_on_in_the_order_of_their_answers),
        CASE(an_answer_is_checked_and_given_once),
        CASE(releasing_the_last_handle_on_a_ticket_raises_fail),
        CASE(a_finalizer_can_release_a_ticket),
        CASE(a_killed_thread_no_longer_waits),
        CASE(a_deadlock_is_found_once_the_host_has_answered),
        CASE(an_answer_reaches_a_run_that_is_busy),
        CASE(a_generator_can_wait),
        CASE(an_earlier_pause_can_be_resumed_while_all_threads_wait),
        CASE(a_host_function_may_answer_before_it_returns),
        CASE(waiting_in_the_wrong_place_is_misuse),
        CASE(a_clone_goes_on_waiting_for_the_tickets_that_it_was_given),
        CASE(sleeps_come_to_a_host_that_asks),
        CASE(the_machines_own_sleepers_do_not_hold_up_an_answer),
        CASE(an_exception_can_be_raised_in_a_sleeper_that_was_paused),
        CASE(any_pause_has_a_backtrace_at_any_time),
        CASE(a_host_function_can_find_its_callers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
