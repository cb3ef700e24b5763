/* Clones: what they copy, what they share, and their independence. */
#include "support.h"
#include <pthread.h>
#include <stdatomic.h>

static minml_machine *clone_of(minml_machine *m) {
    minml_machine *clone;
    OK(minml_clone(m, NULL, 0, &clone, NULL));
    return clone;
}

/* The clone of a machine that has run the source and been closed. */
static minml_machine *survivor_of(const char *source) {
    minml_machine *m = minml_open();
    EVAL(source);
    minml_machine *clone = clone_of(m);
    minml_close(m);
    return clone;
}

TEST(each_has_state_of_its_own) {
    EVAL("val count = ref 0 val alias = count val items = Array.array (1000, \"a\")");
    minml_machine *original = m;
    m = clone_of(original);
    GIVES("(alias := 5; Array.update (items, 999, \"b\"); (!count, Array.sub (items, 999)))",
          "(5, \"b\")");
    EVAL("val only_here = 1");
    minml_close(m);
    m = original;
    GIVES("(!count, Array.sub (items, 999))", "(0, \"a\")");
    FAILS("only_here", MINML_TYPE_ERROR);
}

TEST(every_kind_of_binding_outlives_the_original) {
    m = survivor_of(
        "infixr 5 +++ fun a +++ b = a - b exception Stop of {why : string} "
        "datatype 'a tree = Leaf | Node of 'a tree * 'a signature SIZED = sig val size : int end "
        "functor Sum (S : SIZED) = struct val total = ref 0 "
        "  val () = for i = 1 to S.size do total := (!total + i) +++ 1 +++ 1 end "
        "structure Hidden :> sig type t val one : t val see : t -> int end = "
        "  struct type t = int val one = 1 fun see n = n end "
        "val raised = Stop {why = \"no\"} val big = IntInf.pow (2, 70) nonfix +++");
    GIVES("structure S = Sum (struct val size = 4 end); !S.total", "10");
    GIVES("(raise raised) handle Stop {why} => why", "\"no\"");
    GIVES("(Node (Leaf, Hidden.see Hidden.one), big, +++ (3, 1))",
          "(Node (Leaf, 1), 1180591620717411303424, 2)");
    FAILS("Hidden.one + 1", MINML_TYPE_ERROR);
    GIVES("(1 div 0) handle Div => String.size (Real.toString 1.5)", "3");
    minml_close(m);
}

TEST(what_is_not_yet_made_can_be_made_in_the_clone) {
    m = survivor_of("signature ITEM = sig type t val item : t end "
                    "signature PAIR = sig structure A : ITEM structure B : ITEM sharing A = B end "
                    "functor Both (P : PAIR) = struct val items = [P.A.item, P.B.item] end "
                    "structure One : ITEM = struct type t = int val item = 1 end "
                    "structure Lists = List val first = List.hd [1]");
    GIVES("structure S = Both (structure A = One structure B = One); Lists.last S.items", "1");
    FAILS("functor Wrong (P : PAIR) = struct val n : int = P.B.item end", MINML_TYPE_ERROR);
    minml_close(m);
}

TEST(tables_keep_their_keys) {
    m = survivor_of("val keys = List.tabulate (500, ref) val t = Table.new () "
                    "val () = List.app (fn k => Table.insert (t, (k, \"x\"), !k)) keys");
    GIVES("List.all (fn k => Table.find (t, (k, \"x\")) = SOME (!k)) keys", "true");
    GIVES("Table.find (t, (ref 0, \"x\"))", "NONE");
    minml_close(m);
}

TEST(handles_of_each_kind_are_copied) {
    minml_namespace space = minml_make_namespace(m, minml_get_namespace(m));
    OK(minml_set_option(m, MINML_FUEL, 1000));
    minml_value pause = ENDS(MINML_OUT_OF_FUEL, "fun sum 0 = 0 | sum n = n + sum (n - 1) "
                                                "val total = sum 5000; total");
    OK(minml_set_option(m, MINML_FUEL, -1));
    minml_value cell = EVAL("ref 1");
    minml_value handles[] = {pause, cell, cell, type_named(m, "int list"), space}, copies[5], value;
    minml_machine *original = m;
    OK(minml_clone(original, handles, 5, &m, copies));
    STATUS(minml_to_int(m, cell, NULL), MINML_MISUSE);
    OK(minml_resume(m, copies[0], minml_make_unit(m), &value));
    SHOWS(value, "12502500");
    GIVES("total", "12502500");
    OK(minml_call(m, EVAL("fn r => r := 2"), copies[1], NULL));
    SHOWS(copies[2], "ref 2");
    assert_string_equal(minml_type_of(m, copies[3]), "int list");
    OK(minml_set_namespace(m, copies[4]));
    GIVES("total", "12502500");
    minml_close(m);
    m = original;
    SHOWS(cell, "ref 1");
    FAILS("total", MINML_TYPE_ERROR);
}

TEST(options_data_and_output_are_inherited) {
    static const struct {
        minml_option option;
        int64_t value;
    } settings[] = {{MINML_FUEL, 12345},
                    {MINML_MEMORY_LIMIT, 9 << 20},
                    {MINML_C_STACK, 200 << 10},
                    {MINML_TIME_SLICE, 77},
                    {MINML_DIALECT, MINML_DIALECT_SML},
                    {MINML_ALLOW, MINML_ALLOW_ENVIRONMENT},
                    {MINML_OPTIMISE, 0},
                    {MINML_COLOUR, 1},
                    {MINML_INTERRUPT_CHECKS, 1},
                    {MINML_RELOADABLE, 1}};
    enum { COUNT = sizeof settings / sizeof settings[0] };
    static Output output;
    assert_null(minml_get_data(m));
    minml_set_data(m, &output);
    OK(minml_set_output(m, capture, &output, NULL));
    OK(minml_set_arguments(m, "game", NULL, 0));
    EVAL("val warn = fn s => TextIO.output (TextIO.stdErr, s)");
    for (int i = 0; i < COUNT; i++) OK(minml_set_option(m, settings[i].option, settings[i].value));
    minml_interrupt(m);
    minml_machine *original = m;
    m = clone_of(original);
    assert_true(minml_clear_interrupt(original));
    for (int i = 0; i < COUNT; i++)
        assert_int_equal(minml_get_option(m, settings[i].option), settings[i].value);
    assert_int_equal(minml_get_option(m, MINML_FUEL_USED),
                     minml_get_option(original, MINML_FUEL_USED));
    assert_ptr_equal(minml_get_data(m), &output);
    EVAL("warn (CommandLine.name ())");
    assert_string_equal(output.text, "game");
    minml_close(m);
}

HOST_FUNCTION(do_nothing) { return MINML_OK; }

TEST(the_last_machine_to_let_go_finalizes) {
    int objects = 0, functions = 0, writers = 0;
    m = minml_open();
    OK(minml_define_type(m, "thing", count_call, &objects));
    OK(minml_define_value(m, "kept", minml_make_object(m, "thing", &objects)));
    minml_value private = minml_make_object(m, "thing", &functions);
    OK(minml_define(m, "f", "unit -> unit", do_nothing, &functions, count_call));
    OK(minml_set_output(m, NULL, &writers, count_call));
    minml_machine *first = clone_of(m), *second = clone_of(first);
    minml_release(m, private);
    minml_collect(m);
    assert_int_equal(objects, 1);
    minml_close(m);
    minml_close(first);
    assert_int_equal(objects + functions + writers, 1);
    m = second;
    EVAL("f (); val kept = ()");
    minml_collect(m);
    assert_int_equal(objects, 2);
    minml_close(m);
    assert_int_equal(objects * 100 + functions * 10 + writers, 211);
}

typedef struct Point {
    double x, y;
} Point;

static Point mirror(Point point) { return (Point){point.y, point.x}; }
static int apply_twice(int (*function)(int), int number) { return function(function(number)); }

TEST(bound_functions_work_and_exports_stay_behind) {
    NEEDS(LIBFFI);
    m = minml_open();
    minml_cfunc pointer;
    OK(minml_bind(m, "mirror", "{x : real, y : real} -> {x : real, y : real}",
                  (minml_cfunc)mirror));
    OK(minml_bind(m, "twice", "(C.int -> C.int) * C.int -> C.int", (minml_cfunc)apply_twice));
    OK(minml_export(m, EVAL("fn n => twice (fn n => n + 1, n)"), "C.int -> C.int", &pointer));
    assert_int_equal(((int (*)(int))pointer)(1), 3);
    minml_machine *clone = clone_of(m);
    minml_close(m);
    m = clone;
    GIVES("(mirror {x = 1.0, y = 2.0}, twice (fn n => n * 3, 1))", "({x = 2.0, y = 1.0}, 9)");
    minml_free_export(m, pointer);
    STATUS(minml_error_status(m), MINML_MISUSE);
    minml_close(m);
}

TEST(files_are_closed_in_the_clone_alone) {
    OK(minml_set_option(m, MINML_ALLOW, MINML_ALLOW_FILES));
    EVAL("val file = TextIO.openOut \"" NULL_DEVICE "\" "
         "fun write () = (TextIO.output (file, \"x\"); TextIO.flushOut file; true) "
         "  handle IO.Io _ => false");
    minml_machine *original = m;
    m = clone_of(original);
    GIVES("write ()", "false");
    minml_close(m);
    m = original;
    GIVES("write ()", "true");
}

HOST_FUNCTION(clone_inside) {
    minml_machine *clone;
    return minml_clone(m, NULL, 0, &clone, NULL);
}

TEST(misuse_is_refused) {
    minml_machine *clone = m;
    minml_value stale = minml_make_int(m, 1), copy = 1;
    minml_release(m, stale);
    STATUS(minml_clone(m, &stale, 1, &clone, &copy), MINML_MISUSE);
    assert_true(!clone && !copy);
    STATUS(minml_clone(m, NULL, 1, &clone, &copy), MINML_MISUSE);
    STATUS(minml_clone(m, NULL, 0, NULL, NULL), MINML_MISUSE);
    OK(minml_define(m, "inside", "unit -> unit", clone_inside, NULL, NULL));
    FAILS("inside ()", MINML_MISUSE);
    SAYS("cannot be cloned during a run");
}

TEST(a_collection_may_be_at_any_stage) {
    EVAL("val rows = Array.tabulate (3000, fn i => List.tabulate (30, fn j => ref (i + j)))");
    minml_machine *original = m;
    for (bool is_over = false; !is_over;) {
        is_over = minml_collect_step(original, 0);
        m = clone_of(original);
        minml_collect(m);
        GIVES("!(List.last (Array.sub (rows, 2999)))", "3028");
        minml_close(m);
    }
}

static void count_atomically(void *data, void *object) {
    (void)object;
    atomic_fetch_add((atomic_int *)data, 1);
}

/* cmocka's assertions are for the main thread, so this reports by its result. */
static void *serve_and_close(void *data) {
    minml_machine *m = data;
    bool is_right = true;
    for (int i = 0; i < 5; i++) {
        minml_machine *clone;
        minml_value value;
        int64_t number = 0;
        if (minml_clone(m, NULL, 0, &clone, NULL) != MINML_OK) return NULL;
        if (minml_eval(clone, "f (); hits := !hits + length (List.tabulate (9, real)); !hits",
                       &value) == MINML_OK)
            minml_to_int(clone, value, &number);
        is_right &= number == 9;
        minml_close(clone);
    }
    minml_close(m);
    return is_right ? data : NULL;
}

TEST(clones_run_and_close_on_other_threads) {
    enum { THREADS = 6 };
    static atomic_int finalized;
    NEEDS(THREADS);
    m = minml_open();
    OK(minml_define_type(m, "thing", count_atomically, &finalized));
    OK(minml_define_value(m, "thing", minml_make_object(m, "thing", &finalized)));
    OK(minml_define(m, "f", "unit -> unit", do_nothing, &finalized, count_atomically));
    EVAL("val hits = ref 0");
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, serve_and_close, clone_of(m)), 0);
    minml_close(m);
    for (int i = 0; i < THREADS; i++) {
        void *result;
        pthread_join(threads[i], &result);
        assert_non_null(result);
    }
    assert_int_equal(atomic_load(&finalized), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(each_has_state_of_its_own),
        CASE(every_kind_of_binding_outlives_the_original),
        CASE(what_is_not_yet_made_can_be_made_in_the_clone),
        CASE(tables_keep_their_keys),
        CASE(handles_of_each_kind_are_copied),
        CASE(options_data_and_output_are_inherited),
        CASE(the_last_machine_to_let_go_finalizes),
        CASE(bound_functions_work_and_exports_stay_behind),
        CASE(files_are_closed_in_the_clone_alone),
        CASE(misuse_is_refused),
        CASE(a_collection_may_be_at_any_stage),
        CASE(clones_run_and_close_on_other_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
