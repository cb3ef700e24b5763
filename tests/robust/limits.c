/* Both sides of each limit in docs/limits.md. With the argument `figures` it only prints how time
 * and memory grow with the size of a program. */
#define _POSIX_C_SOURCE 200809L
#include "common.h"
#include "ledger.h"

#include <pthread.h>
#include <time.h>

/* A program is `start`, then `opening` for 1 to N, `middle`, `closing` for N to 1, and `end`. In
 * them @ stands for that number, or for N outside the repeated parts, and ` for one less. Each
 * program's value is true. */
typedef struct {
    const char *name, *start, *opening, *middle, *closing, *end;
} Shape;

static const Shape NESTED[] = {
    {"parentheses", "", "(", "true", ")", ""},
    {"operands", "", "1 + (", "0", ")", " = @"},
    {"arguments", "fun f n = n + 1;", "f (", "0", ")", " = @"},
    {"let bodies", "val x = 0;", "let val x = x + 1 in ", "x = @", " end", ""},
    {"let bindings", "", "let val x = ", "true", " in x end", ""},
    {"functions", "val x0 = true;", "(fn x@ => ", "x1", ") x`", ""},
    {"conditions", "val t = !(ref true);", "if t then ", "true", " else false", ""},
    {"cases", "val n = !(ref 0);", "(case n of @ => false | _ => ", "true", ")", ""},
    {"handlers", "", "(", "(raise Div)", " handle Overflow => false)", " handle Div => true"},
    {"holes", "", "\"\\{", "1", "}\"", " = \"1\""},
    {"loops", "val n = ref 0; (", "for _ = 1 to 1 do ", "n := 1", "", "; !n = 1)"},
    {"alternatives", "case !(ref 0) of ", "(@ | ", "0", ")", " => true | _ => false"},
    {"lists", "case ", "[", "1", "]", " of [] => false | _ => true"},
    {"tuples", "#1 ", "(true, ", "()", ")", ""},
    {"patterns", "fun f ", "(SOME ", "_", ")", " = false | f _ = true; f NONE"},
    {"types", "case NONE : ", "(", "int", " option)", " of NONE => true | _ => false"},
    {"structures", "", "structure S = struct ", "val x = true", " end open S", "; x"},
    {"signatures", "signature S = ", "sig structure S : ", "sig end", " end", "; true"},
    {"locals", "", "local ", "val x = true", " in val x = x end", "; x"},
    {"functor applications",
     "functor F (X : sig val n : int end) = struct val n = X.n + 1 end structure S = ", "F (",
     "struct val n = 0 end", ")", "; S.n = @"},
};

static const Shape LONG[] = {
    {"list", "length [0", ", @", "] = @ + 1", "", ""},
    {":: chain", "length (", "@ :: ", "[]) = @", "", ""},
    {"else-if chain", "val n = !(ref @);", "if n = ` then false else ", "true", "", ""},
    {"operator chain", "val n = !(ref 1); 0", " + n", " = @", "", ""},
    {"andalso chain", "val t = !(ref true); t", " andalso t", "", "", ""},
    {"sequence", "val r = ref 0; (", "r := !r + 1; ", "!r = @)", "", ""},
    {"declarations", "val x0 = !(ref 0) ", "val x@ = x` + 1 ", "; x@ = @", "", ""},
    {"let declarations", "let val x0 = !(ref 0) ", "val x@ = x` + 1 ", "in x@ = @ end", "", ""},
    {"function declarations", "fun f0 x = x ", "fun f@ x = f` (x + 1) ", "; f@ 0 = @", "", ""},
    {"list of conditionals", "val t = !(ref true); length [0", ", if t then @ else 0", "] = @ + 1",
     "", ""},
    {"live declarations", "val f = !(ref ~); let ", "val x@ = f @ ", "in 0", " - x@",
     " = @ * (@ + 1) div 2 end"},
    {"live reals", "fun f (r, g) = let", " val x@ = !r + 1.0", " in g (); 0.0", " + x@",
     " end; floor ((!(ref f)) (ref 0.0, ignore)) = @"},
    {"local functions", "let val f0 = !(ref not) ", "fun f@ x = not (f` x) ", "in f@ false end", "",
     ""},
    {"composition chain", "val f = !(ref not); (f", " o f", ") false", "", ""},
    {"nested comments", "", "(*", " ", "*)", " true"},
};

static const Shape WIDE[] = {
    {"record", "val r = {f0 = 0", ", f@ = @", "}; #f@ r = @", "", ""},
    {"record of conditionals", "val t = !(ref true) val r = {f0 = 0.0",
     ", f@ = if t then real @ else 0.0", "}; 0", " + floor (#f@ r)", " = @ * (@ + 1) div 2"},
    {"polymorphic record", "type 'a t = {f0 : 'a", ", f@ : 'a", "} fun sum (r : int t) = 0",
     " + #f@ r", "; true"},
    {"tuple pattern", "val (x0", ", x@", ") = (0", ", @", "); x1 = @"},
    {"tuple of conditionals", "val t = !(ref true) val (x0", ", x@", ") = (0",
     ", if t then @ else 0", "); x1 = @"},
    {"integer match", "fun f 0 = 0", " | f @ = `", " | f _ = 0; f (!(ref @)) = `", "", ""},
    {"guards", "fun f n = case n of 0 => 0", " | @ if n > 0 => `", " | _ => 0; f (!(ref @)) = `",
     "", ""},
    {"alternatives", "case !(ref @) of (0", " | @", ") => true | _ => false", "", ""},
    {"or-patterns in a row", "case !(ref (0", ", 1", ")) of (_", ", (1 | 2)",
     ") => true | _ => false"},
    {"string match", "fun f \"\" = 0", " | f \"@\" = @", " | f _ = 0; f \"@\" = @", "", ""},
    {"pair match", "fun f (0, 0) = 0", " | f (@, `) = @", " | f _ = 0; f (@, `) = @", "", ""},
    {"constructor match", "datatype t = C0", " | C@ of int", " fun f C0 = 0", " | f (C@ n) = n",
     "; f (C@ 7) = 7"},
    {"pattern of constructors", "fun f (_", ", SOME x@", ") = x1 + x@ | f _ = 0; (!(ref f)) (0",
     ", SOME @", ") = @ + 1"},
    {"exception match", "", "exception E@ ", "fun f e = (raise e) handle Div => 0", " | E@ => @",
     "; (!(ref f)) E1 = 1"},
    {"rules on separate fields", "val r = {f0 = 0", ", f@ = @",
     "}; case !(ref r) of {f0 = 1, ...} => false", " | {f@ = 1, ...} => @ = 1", " | _ => false"},
    {"open record patterns", "val r = !(ref {f0 = 0", ", f@ = @", "}); 0",
     " + (case r of {f@ = n, ...} => n)", " = @ * (@ + 1) div 2"},
    {"list pattern", "fun f [_", ", _", "] = true | f _ = false; f [0", ", @", "]"},
    {"recursive functions", "fun f0 x = x", " and f@ x = f` x", "; f@ true", "", ""},
    {"structure", "structure S :> sig", " val x@ : int", " end = struct", " val x@ = @",
     " end; S.x@ = @"},
    {"recursive datatypes", "datatype t0 = T0 of real", " and t@ = T@ of u@", "",
     " and u@ = U@ of t`", "; true"},
    {"shared structures", "signature T = sig type t end functor F (structure A0 : T",
     " structure A@ : T", " sharing A0", " = A@",
     ") = struct fun f (x : A0.t) : A@.t = x end; true"},
    {"types shared backwards", "signature S = sig", " type 'a t@", " sharing type",
     " t@ =", " t1 end functor F (X : S) = struct fun f (x : int X.t1) : int X.t@ = x end; true"},
    {"application chain",
     "datatype t = T of int -> t fun f _ = T f fun op $ (T g, n) = g n "
     "infix $; case T f",
     " $ @", " of T _ => true", "", ""},
    {"functor chain",
     "functor F (X : sig val n : int end) = struct val n = X.n + 1 end "
     "structure S0 = struct val n = 0 end",
     " structure S@ = F (S`)", "; S@.n = @", "", ""},
    {"sealed types that double",
     "signature S = sig eqtype 'a t type 'a u end functor F (X : S) :> S = "
     "struct type 'a t = 'a X.t X.t type 'a u = 'a X.u X.u end "
     "structure A0 = struct type 'a t = 'a list type 'a u = 'a end",
     " structure A@ = F (A`)", " fun f (x : int A@.t, y : real A@.u) = x = x; true", "", ""},
    {"functor tower", "signature S = sig val n : int end functor F0 (X : S) = X",
     " functor F@ (X : S) = struct structure A = F` (X) val n = A.n + 1 end", "; true", "", ""},
    {"signature tower", "signature S0 = sig end", " signature S@ = sig structure A : S` end",
     "; true", "", ""},
};

#ifdef __EMSCRIPTEN__
enum { NESTING = 500 }; /* the engine's own stack is the first to fill */
#else
enum { NESTING = 1000 };
#endif
enum { LENGTH = 100000, WIDTH = 10000, FAR_TOO_DEEP = 200000 };

static char *source_of(const Shape *shape, int size) {
    char *source;
    size_t length;
    FILE *file = open_memstream(&source, &length);
    expand(file, shape->start, size);
    for (int number = 1; number <= size; number++) expand(file, shape->opening, number);
    expand(file, shape->middle, size);
    for (int number = size; number >= 1; number--) expand(file, shape->closing, number);
    expand(file, shape->end, size);
    fclose(file);
    return source;
}

typedef struct {
    const Shape *shape;
    int size;
    int64_t stack; /* for MINML_C_STACK; 0 leaves the default */
    minml_status status;
    bool is_sound; /* its value was true or it was refused with a reason, and the machine works */
    size_t peak;
    double seconds;
} Trial;

static void *run_trial(void *data) {
    Trial *trial = data;
    Ledger ledger = {0};
    minml_machine *m = minml_open_with(ledger_allocate, &ledger);
    char *source = source_of(trial->shape, trial->size);
    minml_value value;
    if (trial->stack) minml_set_option(m, MINML_C_STACK, trial->stack);
    clock_t started = clock();
    trial->status = minml_eval(m, source, &value);
    trial->seconds = (double)(clock() - started) / CLOCKS_PER_SEC;
    trial->peak = ledger.peak;
    if (trial->status == MINML_OK) minml_to_bool(m, value, &trial->is_sound);
    if (trial->status == MINML_TOO_DEEP) trial->is_sound = strstr(minml_error_message(m), "error");
    if (!trial->is_sound) print_error("%.300s\n", minml_error_message(m));
    trial->is_sound = trial->is_sound && gives(m, "1 + 1", "2");
    minml_close(m);
    free(source);
    return NULL;
}

static Trial on_this_thread(const Shape *shape, int size) {
    Trial trial = {.shape = shape, .size = size};
    run_trial(&trial);
    return trial;
}

static Trial on_a_small_thread(const Shape *shape, int size) {
    Trial trial = {.shape = shape, .size = size, .stack = 192 << 10};
    if (!HAS_THREADS) { /* the limit is as small, though the stack is not */
        run_trial(&trial);
        return trial;
    }
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    assert_int_equal(pthread_attr_setstacksize(&attributes, 256 << 10), 0);
    assert_int_equal(pthread_create(&thread, &attributes, run_trial, &trial), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    return trial;
}

static void expect(Trial trial, minml_status status) {
    if (trial.status != status || !trial.is_sound)
        fail_msg("at size %d: %s", trial.size, minml_status_name(trial.status));
}

static void nests(void **state) {
    expect(on_this_thread(*state, NESTING), MINML_OK);
    expect(on_this_thread(*state, FAR_TOO_DEEP), MINML_TOO_DEEP);
    expect(on_a_small_thread(*state, NESTING / 10), MINML_OK);
    expect(on_a_small_thread(*state, FAR_TOO_DEEP), MINML_TOO_DEEP);
    /* Between the two, each stage in turn is the first to run short of stack. */
    for (int size = NESTING / 10; size < 5 * NESTING; size += size / 3)
        assert_true(on_a_small_thread(*state, size).is_sound);
}

/* The factor of 2 allows for tables that double. */
static void grows_in_step(const Shape *shape, int size) {
    Trial small = on_a_small_thread(shape, size / 10);
    expect(small, MINML_OK);
    Trial large = on_a_small_thread(shape, size);
    expect(large, MINML_OK);
    assert_in_range(large.peak, 0, 2 * 10 * small.peak);
}

static void is_long(void **state) { grows_in_step(*state, LENGTH); }
static void is_wide(void **state) { grows_in_step(*state, WIDTH); }

/* Programs whose types, functor bodies or match cases grow exponentially with their length. */
static const Shape EXPLOSIVE[] = {
    {"doubling types", "fun f0 x = (x, x) ", "fun f@ x = f` (f` x) ", "; f@ 0; true", "", ""},
    {"doubling functors", "functor F0 () = struct val r = ref 0 end ",
     "functor F@ () = struct structure A = F` () structure B = F` () end ",
     "structure S = F@ (); true", "", ""},
    {"doubling signatures", "signature S0 = sig type t end ",
     "signature S@ = sig structure A : S` structure B : S` end ", "; true", "", ""},
};

static void explodes(void **state) {
    expect(on_this_thread(*state, 3), MINML_OK);
    expect(on_this_thread(*state, 40), MINML_TOO_DEEP);
}

static void a_datatype_has_at_most_65536_constructors_with_arguments(void **state) {
    static const Shape shape = {
        "", "datatype t = C", " | C@ of int", "; case C@ 7 of C@ n => n = 7 | _ => false", "", ""};
    (void)state;
    expect(on_this_thread(&shape, 65536), MINML_OK);
    expect(on_this_thread(&shape, 65537), MINML_TOO_DEEP);
}

static void the_memory_limit_holds(void **state) {
    enum { LIMIT = 16 << 20 };
    Ledger ledger = {0};
    minml_machine *m = minml_open_with(ledger_allocate, &ledger);
    char *long_list = source_of(&LONG[0], 20 * LENGTH);
    const char *const too_big[] = {
        "Array.array (4000000, 0)",
        "Array.array (Array.maxLen, 0)",
        "fun f n = 1 + f n; try f 0 ow 0",
        "fun f s = f (s ^ s); f \"x\" : unit",
        "fun f () = (Thread.spawn f; f ()); f () : unit",
        long_list,
    };
    (void)state;
    minml_set_option(m, MINML_MEMORY_LIMIT, LIMIT);
    for (size_t i = 0; i < COUNT_OF(too_big); i++) {
        assert_int_equal(minml_eval(m, too_big[i], NULL), MINML_OUT_OF_MEMORY);
        assert_true(gives(m, "Array.length (Array.array (500000, 0))", "500000"));
    }
    assert_true(gives(m, "(Array.array (Array.maxLen + 1, 0); 0) handle Size => 1", "1"));
    assert_in_range(ledger.peak, 0, LIMIT);
    minml_close(m);
    free(long_list);
}

static void fuel_is_counted_and_stops_every_loop(void **state) {
    static const char *const endless[] = {
        "while true do ()",
        "fun f () = try f () ow f (); f () : unit",
        "val r = ref NONE; (letcc k in r := SOME k; throw () to valOf (!r)) : unit",
        "Thread.join (Thread.spawn (fn () => while true do Thread.yield ()))",
        "IntInf.pow (3, 100000000)",
    };
    minml_machine *m = minml_open();
    minml_value count;
    (void)state;
    assert_int_equal(minml_eval(m, "fun f 0 = () | f n = f (n - 1); f", &count), MINML_OK);
    minml_set_option(m, MINML_FUEL, 100000);
    assert_int_equal(minml_call(m, count, minml_make_int(m, 1000), NULL), MINML_OK);
    int64_t price = 100000 - minml_get_option(m, MINML_FUEL);
    minml_set_option(m, MINML_FUEL, price + 1);
    assert_int_equal(minml_call(m, count, minml_make_int(m, 1000), NULL), MINML_OK);
    minml_set_option(m, MINML_FUEL, price - 1);
    assert_int_equal(minml_call(m, count, minml_make_int(m, 1000), NULL), MINML_OUT_OF_FUEL);
    for (size_t i = 0; i < COUNT_OF(endless); i++) {
        minml_set_option(m, MINML_FUEL, 100000);
        assert_int_equal(minml_eval(m, endless[i], NULL), MINML_OUT_OF_FUEL);
        assert_int_equal(minml_get_option(m, MINML_FUEL), 0);
    }
    minml_close(m);
}

static void returning_through_frames_again_costs_fuel(void **state) {
    minml_machine *m = minml_open();
    (void)state;
    assert_true(
        gives(m,
              "val saved : int cont option ref = ref NONE and turns = ref 0 "
              "fun deep 0 = letcc k in (saved := SOME k; 0) | deep n = 1 + deep (n - 1); ()",
              "()"));
    minml_set_option(m, MINML_FUEL, 100000);
    assert_int_equal(
        minml_eval(m, "(deep 1000; turns := !turns + 1; throw 0 to valOf (!saved)) : unit", NULL),
        MINML_OUT_OF_FUEL);
    minml_set_option(m, MINML_FUEL, -1);
    assert_true(gives(m, "90 < !turns andalso !turns < 110", "true"));
    minml_close(m);
}

/* How many times 100,000 fuel is enough to evaluate the expression. */
static int64_t turns_of(const char *expression) {
    minml_machine *m = minml_open();
    char loop[200];
    minml_value value;
    int64_t turns = 0;
    assert_true(gives(m, "val turns = ref 0 and x = ref 1E300 and y = ref 0.0; ()", "()"));
    (void)snprintf(loop, sizeof loop, "while true do (%s; turns := !turns + 1)", expression);
    minml_set_option(m, MINML_FUEL, 100000);
    assert_int_equal(minml_eval(m, loop, NULL), MINML_OUT_OF_FUEL);
    minml_set_option(m, MINML_FUEL, -1);
    assert_int_equal(minml_eval(m, "!turns", &value), MINML_OK);
    minml_to_int(m, value, &turns);
    minml_close(m);
    return turns;
}

static void a_short_result_of_long_work_costs_fuel(void **state) {
    (void)state;
    assert_in_range(turns_of("y := Real.rem (!x, 3E299)"), 20000, 100000);
    assert_in_range(turns_of("y := Real.rem (!x, 3E~300)"), 1000, 2000);
    assert_in_range(turns_of("Real.fmt (StringCvt.GEN (SOME 5000)) (!y)"), 100, 200);
}

static void deep_cyclic_and_shared_values_are_bounded(void **state) {
    static const char *const awkward[] = {
        "deep (1000000, Leaf)",
        "shared (200, Leaf)",
        "let val r = ref Leaf in r := Link r; !r end",
    };
    minml_machine *m = minml_open();
    (void)state;
    assert_true(gives(m,
                      "datatype t = Leaf | Node of t * t | Link of t ref "
                      "fun deep (0, t) = t | deep (n, t) = deep (n - 1, Node (t, Leaf)) "
                      "fun shared (0, t) = t | shared (n, t) = shared (n - 1, Node (t, t)); "
                      "deep (1000000, Leaf) = deep (1000000, Leaf)",
                      "true"));
    for (size_t i = 0; i < COUNT_OF(awkward); i++) {
        minml_value value;
        assert_int_equal(minml_eval(m, awkward[i], &value), MINML_OK);
        minml_collect(m);
        assert_non_null(strstr(minml_show(m, value), "..."));
    }
    minml_set_option(m, MINML_FUEL, 1000000);
    assert_true(gives(m, "shared (200, Leaf) = shared (200, Leaf)", "true"));
    minml_close(m);
}

static void print_figures(const Shape *shapes, size_t count, int size) {
    for (const Shape *shape = shapes; shape < shapes + count; shape++) {
        printf("%-22s", shape->name);
        for (int scaled = size / 10; scaled <= size; scaled *= 10) {
            Trial trial = on_this_thread(shape, scaled);
            printf(" %7d: %6.0f ms %5zu MB", scaled, trial.seconds * 1000, trial.peak >> 20);
            if (trial.status != MINML_OK) printf(" (%s)", minml_status_name(trial.status));
        }
        putchar('\n');
        fflush(stdout);
    }
}

static struct CMUnitTest *add_tests(struct CMUnitTest *next, const Shape *shapes, size_t count,
                                    CMUnitTestFunction test) {
    for (size_t i = 0; i < count; i++)
        *next++ = (struct CMUnitTest){shapes[i].name, test, NULL, NULL, (void *)&shapes[i]};
    return next;
}

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], "figures") == 0) {
        print_figures(NESTED, COUNT_OF(NESTED), NESTING);
        print_figures(LONG, COUNT_OF(LONG), LENGTH);
        print_figures(WIDE, COUNT_OF(WIDE), WIDTH);
        return 0;
    }
    enum { SHAPES = COUNT_OF(NESTED) + COUNT_OF(LONG) + COUNT_OF(WIDE) + COUNT_OF(EXPLOSIVE) };
    struct CMUnitTest tests[6 + SHAPES] = {
        cmocka_unit_test(a_datatype_has_at_most_65536_constructors_with_arguments),
        cmocka_unit_test(the_memory_limit_holds),
        cmocka_unit_test(fuel_is_counted_and_stops_every_loop),
        cmocka_unit_test(returning_through_frames_again_costs_fuel),
        cmocka_unit_test(a_short_result_of_long_work_costs_fuel),
        cmocka_unit_test(deep_cyclic_and_shared_values_are_bounded),
    };
    struct CMUnitTest *next = add_tests(tests + 6, NESTED, COUNT_OF(NESTED), nests);
    next = add_tests(next, LONG, COUNT_OF(LONG), is_long);
    next = add_tests(next, WIDE, COUNT_OF(WIDE), is_wide);
    add_tests(next, EXPLOSIVE, COUNT_OF(EXPLOSIVE), explodes);
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
