/* Named structs and enums, packing and unpacking, and prepared calls. */
#include "support.h"
#include <fenv.h>

typedef struct {
    float x, y;
} Point;

typedef enum { NORTH = 1, EAST = 10, SOUTH = -1 } Heading;

/* Its fields are not in the order of their labels, and several need padding. */
typedef struct {
    char tag;
    double weight;
    Point place;
    int16_t small;
    const char *name;
    bool is_alive;
    Heading heading;
    uint8_t last;
} Unit;

static void define_units(minml_machine *m) {
    OK(minml_define_struct(m, "Point.t", "{x : C.float, y : C.float}", sizeof(Point)));
    OK(minml_define_enum(m, "Heading.t", (const char *[]){"North", "East", "South", "Up"},
                         (int[]){NORTH, EAST, SOUTH, NORTH}, 4));
    OK(minml_define_struct(m, "unit'",
                           "{tag : char, weight : real, place : Point.t, small : C.int16, "
                           " name : string option, alive : bool, heading : Heading.t, "
                           " last : C.uint8}",
                           sizeof(Unit)));
}

static const Unit SCOUT = {'s', 2.5, {1, 2}, -3, "scout", true, EAST, 200};
static const char SCOUT_SHOWN[] =
    "{alive = true, heading = East, last = 200, name = SOME \"scout\", "
    "place = {x = 1.0, y = 2.0}, small = ~3, tag = #\"s\", weight = 2.5}";

/* ---- Structs and enums ---- */

static Unit advance(Unit unit, Point step) {
    unit.place = (Point){unit.place.x + step.x, unit.place.y + step.y};
    return unit;
}

static Heading turn(Heading heading, Heading (*choose)(Heading)) { return choose(heading); }
static Heading heading_of(int number) { return (Heading)number; }

TEST(named_types_serve_in_signatures) {
    NEEDS(LIBFFI);
    define_units(m);
    EVAL("structure Point = struct type t = string end");
    OK(minml_bind(m, "advance", "unit' * Point.t -> unit'", (minml_cfunc)advance));
    OK(minml_bind(m, "turn", "Heading.t * (Heading.t -> Heading.t) -> Heading.t",
                  (minml_cfunc)turn));
    OK(minml_bind(m, "headingOf", "C.int -> Heading.t", (minml_cfunc)heading_of));
    OK(minml_define_value(m, "scout", minml_pack(m, "unit'", &SCOUT, sizeof SCOUT)));
    GIVES("advance (scout, {x = 0.0, y = 0.0})", SCOUT_SHOWN);
    GIVES("#place (advance (scout, {x = 1.0, y = 0.5}))", "{x = 2.0, y = 2.5}");
    GIVES("(turn (Heading.East, fn Heading.East => Heading.South | other => other), "
          " turn (Heading.Up, fn h => h), try show (headingOf 7) ow Fail why => why)",
          "(South, North, \"C gave 7, which is not a value of Heading.t\")");
}

TEST(scripts_see_a_record_and_a_datatype) {
    define_units(m);
    OK(minml_define_enum(m, "colour", (const char *[]){"Red", "Green"}, NULL, 2));
    GIVES("fun length (p : Point.t) = p.x + p.y; length {x = 1.0, y = 2.0}", "3.0");
    GIVES("datatype c = datatype Heading.t; (North = East, Table.find (Table.fromList [(Red, 1)], "
          "Red))",
          "(false, SOME 1)");
    EVAL("fn Red => 1");
    assert_int_equal(minml_diagnostic_count(m), 1);
    SHOWS(minml_pack(m, "colour list", (int[]){1, 0}, 2 * sizeof(int)), "[Green, Red]");
    REFUSED(minml_pack(m, "colour", &(int){2}, sizeof(int)), MINML_EXCEPTION);
    assert_int_equal(minml_kind_of(m, EVAL("Red")), MINML_KIND_DATATYPE);
}

TEST(wrong_declarations_are_refused) {
    define_units(m);
    STATUS(minml_define_struct(m, "t", "{x : C.int, y : char}", 5), MINML_MISUSE);
    SAYS("take 8 bytes, but its size is 5");
    STATUS(minml_define_struct(m, "t", "int", 8), MINML_TYPE_ERROR);
    STATUS(minml_define_struct(m, "t", "{x : int list}", 8), MINML_TYPE_ERROR);
    STATUS(minml_define_struct(m, "a b", "{x : int}", 8), MINML_MISUSE);
    const char *const wrong[][2] = {{"A", "A"}, {"A", "S.B"}, {"A", NULL}, {"A", "nil"}, {"A", ""}};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        STATUS(minml_define_enum(m, "t", wrong[i], NULL, 2), MINML_MISUSE);
    STATUS(minml_define_enum(m, "t", wrong[0], NULL, 0), MINML_MISUSE);
    FAILS("A", MINML_TYPE_ERROR);
    REFUSED(minml_make_borrowed(m, "Point.t", NULL), MINML_MISUSE);
}

TEST(a_struct_cannot_grow_without_end) {
    size_t size = 1;
    OK(minml_define_struct(m, "wide", "{a : char}", size));
    while (minml_define_struct(m, "wide", "{a : wide, b : wide}", size *= 2) == MINML_OK) continue;
    SAYS("too big");
    int depth = 1;
    OK(minml_define_struct(m, "deep", "{a : char}", 1));
    while (minml_define_struct(m, "deep", "{a : deep}", 1) == MINML_OK) depth++;
    assert_int_equal(depth, 64);
}

/* ---- Packing and unpacking ---- */

TEST(a_record_goes_both_ways_in_one_call) {
    define_units(m);
    minml_value scout = minml_pack(m, "unit'", &SCOUT, sizeof SCOUT);
    SHOWS(scout, SCOUT_SHOWN);
    HAS_TYPE(scout, "unit'");
    Unit unit;
    OK(minml_unpack(m, scout, "unit'", &unit, sizeof unit));
    minml_collect(m);
    assert_string_equal(unit.name, "scout");
    SHOWS(minml_pack(m, "unit'", &unit, sizeof unit), SCOUT_SHOWN);

    struct {
        int8_t count;
        Point place;
        int64_t big;
    } tuple;
    OK(minml_unpack(m, EVAL("(~5, {y = 2.0, x = 1.0}, 12345678901)"), "C.int8 * Point.t * int",
                    &tuple, sizeof tuple));
    assert_true(tuple.count == -5 && tuple.place.y == 2 && tuple.big == 12345678901);
}

TEST(so_does_a_whole_sequence) {
    enum { COUNT = SCALED(30000) };
    static const char *const layouts[] = {"real list", "real vector", "real array"};
    static double reals[COUNT], copy[COUNT];
    for (int i = 0; i < COUNT; i++) reals[i] = i + 0.5;
    for (int i = 0; i < 3; i++) {
        minml_value sequence = minml_pack(m, layouts[i], reals, sizeof reals);
        HAS_TYPE(sequence, layouts[i]);
        OK(minml_unpack(m, sequence, layouts[i], memset(copy, 0, sizeof copy), sizeof copy));
        assert_memory_equal(reals, copy, sizeof reals);
        OK(minml_unpack(m, minml_pack(m, layouts[i], NULL, 0), layouts[i], NULL, 0));
    }
    SHOWS(minml_pack(m, "(C.int16 * C.int16) array", (int16_t[]){1, 2, 3, 4}, 8),
          "[|(1, 2), (3, 4)|]");
    OK(minml_unpack(m, EVAL("[]"), "C.int list", NULL, 0));
}

TEST(what_does_not_match_is_refused) {
    int64_t wide[2] = {INT64_MAX, 0};
    minml_value pair = EVAL("(1, 300)");
    STATUS(minml_unpack(m, pair, "int * real", wide, sizeof wide), MINML_TYPE_ERROR);
    STATUS(minml_unpack(m, pair, "int * int", wide, 8), MINML_MISUSE);
    SAYS("takes 16 bytes in C, but the size is 8");
    STATUS(minml_unpack(m, EVAL("(1.0, 2)"), "int * int", wide, sizeof wide), MINML_TYPE_ERROR);
    STATUS(minml_unpack(m, EVAL("[1, 2, 3]"), "int list", wide, sizeof wide), MINML_MISUSE);
    STATUS(minml_unpack(m, pair, "int * int", NULL, sizeof wide), MINML_MISUSE);
    STATUS(minml_unpack(m, pair, NULL, wide, sizeof wide), MINML_MISUSE);
    REFUSED(minml_pack(m, "int list", wide, 12), MINML_MISUSE);
    REFUSED(minml_pack(m, "int", NULL, 8), MINML_MISUSE);
    REFUSED(minml_pack(m, "int list", wide, sizeof wide), MINML_EXCEPTION);
    STATUS(minml_unpack(m, pair, "C.int8 * C.int8", wide, 2), MINML_EXCEPTION);
    SAYS("Overflow");
    EVAL("type count = int");
    const char *const wrong[] = {"count",   "unit",       "int list list",
                                 "'a list", "int -> int", "t list"};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        REFUSED(minml_pack(m, wrong[i], wide, 8), MINML_TYPE_ERROR);
}

TEST(a_layout_is_known_by_its_text_alone) {
    char text[32];
    EVAL("type real = int and 'a list = int");
    SHOWS(minml_pack(m, "real list", &(double){1}, 8), "[1.0]");
    for (int i = 0; i < 600; i++) {
        snprintf(text, sizeof text, "{f%d : char}", i % 300);
        minml_value record = minml_pack(m, text, "x", 1);
        assert_int_equal(strtol(minml_label(m, record, 0) + 1, NULL, 10), i % 300);
        minml_release(m, record);
    }
    OK(minml_define_struct(m, "t", "{a : char}", 1));
    SHOWS(minml_pack(m, "t", "x", 1), "{a = #\"x\"}");
    OK(minml_define_struct(m, "t", "{b : char}", 1));
    SHOWS(minml_pack(m, "t", "x", 1), "{b = #\"x\"}");
}

TEST(packed_pointers_are_owned_even_on_failure) {
    static int finalized;
    OK(minml_define_type(m, "thing", count_call, &finalized));
    void *pointers[] = {&finalized, NULL, &finalized};
    minml_release(m, minml_pack(m, "thing C.borrowed option vector", pointers, sizeof pointers));
    minml_collect(m);
    assert_int_equal(finalized, 0);
    REFUSED(minml_pack(m, "thing list", pointers, sizeof pointers), MINML_EXCEPTION);
    minml_collect(m);
    assert_int_equal(finalized, 2);
}

TEST(floats_round_to_nearest_whatever_the_host_does) {
    NEEDS(ROUNDING);
#ifdef FE_DOWNWARD
    minml_value tenth = EVAL("0.1");
    float rounded;
    fesetround(FE_DOWNWARD);
    feclearexcept(FE_ALL_EXCEPT);
    minml_status status = minml_unpack(m, tenth, "C.float", &rounded, sizeof rounded);
    int raised = fetestexcept(FE_ALL_EXCEPT);
    fesetround(FE_TONEAREST);
    OK(status);
    assert_true(rounded == 0.1F && raised == 0);
#endif
}

/* ---- Prepared calls ---- */

static minml_value prepared(minml_machine *m, const char *source, const char *signature) {
    minml_value call;
    OK(minml_prepare(m, EVAL(source), signature, &call));
    return call;
}

TEST(a_prepared_call_takes_a_struct_of_its_arguments) {
    static int finalized;
    define_units(m);
    OK(minml_define_type(m, "thing", count_call, &finalized));
    minml_value call = prepared(m, "fn (_, u : unit', n) => {x = u.place.y, y = real n}",
                                "thing * unit' * C.int -> Point.t");
    struct {
        void *thing;
        Unit unit;
        int number;
    } arguments = {&finalized, SCOUT, 0};
    for (; arguments.number < SCALED(20000); arguments.number++) {
        Point point;
        OK(minml_invoke(m, call, &arguments, &point, NULL));
        assert_true(point.x == 2 && point.y == (float)arguments.number);
    }
    minml_collect(m);
    assert_int_equal(finalized, 0);

    const char *text;
    OK(minml_invoke(m, prepared(m, "Int.toString", "int -> string"), &(int64_t){42}, &text, NULL));
    minml_collect(m);
    assert_string_equal(text, "42");
    OK(minml_invoke(m, prepared(m, "fn x => x", "unit -> unit"), NULL, NULL, NULL));
}

TEST(it_may_have_many) {
    char signature[200] = "char", last;
    for (int i = 1; i < 20; i++) strcat(signature, " * char");
    strcat(signature, " -> char");
    EVAL("fun last (_, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, x) = x");
    OK(minml_invoke(m, prepared(m, "last", signature), "abcdefghijklmnopqrst", &last, NULL));
    assert_int_equal(last, 't');
}

HOST_FUNCTION(pause_here) { return MINML_SUSPENDED; }

TEST(it_fails_and_pauses_as_any_call_does) {
    OK(minml_define(m, "ask", "unit -> int", pause_here, NULL, NULL));
    minml_value call = prepared(m, "fn 0 => raise Div | 1 => ask () + 1 | n => n", "int -> C.int8");
    minml_value other, value;
    int8_t small = 1;
    STATUS(minml_invoke(m, call, &(int64_t){0}, &small, &other), MINML_EXCEPTION);
    SHOWS(other, "Div");
    assert_int_equal(small, 0);
    STATUS(minml_invoke(m, call, &(int64_t){300}, &small, &other), MINML_EXCEPTION);
    SHOWS(other, "Overflow");
    STATUS(minml_invoke(m, call, &(int64_t){INT64_MAX}, &small, NULL), MINML_EXCEPTION);
    STATUS(minml_invoke(m, call, &(int64_t){1}, &small, &other), MINML_SUSPENDED);
    OK(minml_resume(m, other, minml_make_int(m, 4), &value));
    SHOWS(value, "5");

    STATUS(minml_invoke(m, call, NULL, &small, NULL), MINML_MISUSE);
    STATUS(minml_invoke(m, value, &value, &small, NULL), MINML_TYPE_ERROR);
    STATUS(minml_prepare(m, EVAL("size"), "int -> int", NULL), MINML_TYPE_ERROR);
    STATUS(minml_call(m, call, value, NULL), MINML_TYPE_ERROR);
}

HOST_FUNCTION(release_call) {
    minml_release(m, *(minml_value *)data);
    OK(minml_invoke(m, prepared(m, "fn () => ()", "unit -> unit"), NULL, NULL, NULL));
    minml_collect(m);
    return MINML_OK;
}

TEST(it_may_be_released_while_it_runs) {
    minml_value call;
    OK(minml_define(m, "release", "unit -> unit", release_call, &call, NULL));
    call = prepared(m, "fn () => (release (); {x = 1.0, y = 2.0})",
                    "unit -> {x : C.float, y : C.float}");
    Point point;
    OK(minml_invoke(m, call, NULL, &point, NULL));
    assert_true(point.y == 2);
    STATUS(minml_invoke(m, call, NULL, &point, NULL), MINML_MISUSE);
}

/* ---- Reloading and clones ---- */

static void reload(minml_machine *m, const char *source) {
    OK(minml_reload(m, parsed(m, "game.mml", source), NULL));
}

TEST(structs_and_enums_are_not_state_and_a_prepared_call_follows_a_reload) {
    define_units(m);
    OK(minml_set_option(m, MINML_RELOADABLE, 1));
    reload(m, "val way = Heading.North val start : Point.t = {x = 1.0, y = 1.0} fun f () = 1");
    minml_value call = prepared(m, "f", "unit -> C.int");
    reload(m, "val way = Heading.East val start : Point.t = {x = 2.0, y = 2.0} fun f () = 2");
    GIVES("(way, start.x)", "(East, 2.0)");
    int number;
    OK(minml_invoke(m, call, NULL, &number, NULL));
    assert_int_equal(number, 2);
}

TEST(all_of_it_works_in_a_clone_that_outlives_its_original) {
    minml_machine *original = m = minml_open();
    define_units(m);
    if (HAS_LIBFFI) OK(minml_bind(m, "advance", "unit' * Point.t -> unit'", (minml_cfunc)advance));
    if (!HAS_LIBFFI) EVAL("fun advance (unit, _ : Point.t) = unit");
    minml_release(m, minml_pack(m, "unit'", &SCOUT, sizeof SCOUT));
    minml_value call = prepared(m, "fn u => advance (u, {x = 0.0, y = 0.0})", "unit' -> unit'");
    minml_value copy;
    Unit unit;
    OK(minml_invoke(m, call, &SCOUT, &unit, NULL));
    minml_machine *clone;
    OK(minml_clone(m, &call, 1, &clone, &copy));
    minml_close(original);
    m = clone;
    OK(minml_invoke(m, copy, &SCOUT, &unit, NULL));
    SHOWS(minml_pack(m, "unit'", &unit, sizeof unit), SCOUT_SHOWN);
    minml_close(clone);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(named_types_serve_in_signatures),
        CASE(scripts_see_a_record_and_a_datatype),
        CASE(wrong_declarations_are_refused),
        CASE(a_struct_cannot_grow_without_end),
        CASE(a_record_goes_both_ways_in_one_call),
        CASE(so_does_a_whole_sequence),
        CASE(what_does_not_match_is_refused),
        CASE(a_layout_is_known_by_its_text_alone),
        CASE(packed_pointers_are_owned_even_on_failure),
        CASE(floats_round_to_nearest_whatever_the_host_does),
        CASE(a_prepared_call_takes_a_struct_of_its_arguments),
        CASE(it_may_have_many),
        CASE(it_fails_and_pauses_as_any_call_does),
        CASE(it_may_be_released_while_it_runs),
        CASE(structs_and_enums_are_not_state_and_a_prepared_call_follows_a_reload),
        CASE(all_of_it_works_in_a_clone_that_outlives_its_original),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
