/* The type or the signature that a host requires of a program. */
#include "support.h"

static minml_status run_as(minml_machine *m, minml_type type, const char *source,
                           minml_value *result) {
    minml_program *program = parsed(m, "tenant", source);
    OK(minml_expect_type(m, program, type));
    minml_collect(m);
    return minml_run(m, program, result);
}

static minml_value value_as(minml_machine *m, const char *type, const char *source) {
    minml_value value;
    OK(run_as(m, type_named(m, type), source, &value));
    return value;
}

#define IS_NOT(type, source) STATUS(run_as(m, type, source, NULL), MINML_TYPE_ERROR)

static minml_status run_module(minml_machine *m, const char *signature, const char *source) {
    minml_program *program = parsed(m, "tenant", source);
    OK(minml_expect_module(m, program, "M", signature));
    minml_collect(m);
    return minml_run(m, program, NULL);
}

static minml_type type_of_source(minml_machine *m, const char *source) {
    minml_type type;
    OK(minml_get_type(m, EVAL(source), &type));
    return type;
}

static void check_place(minml_machine *m, int64_t line, int64_t column) {
    assert_string_equal(minml_diagnostic_text(m, 0, MINML_TEXT_SOURCE_NAME), "tenant");
    assert_int_equal(minml_diagnostic_number(m, 0, MINML_NUMBER_LINE), line);
    assert_int_equal(minml_diagnostic_number(m, 0, MINML_NUMBER_COLUMN), column);
}

/* ---- Types ---- */

TEST(an_expected_type_guides_inference) {
    minml_value rule = value_as(m, "{id : int, total : real} -> real", "fn order => order.total");
    OK(minml_define_value(m, "rule", rule));
    GIVES("rule {id = 1, total = 2.5}", "2.5");
    HAS_TYPE(value_as(m, "real -> real", "fn x => x + x"), "real -> real");
    HAS_TYPE(value_as(m, "int list ref", "val r = ref []; r"), "int list ref");
    HAS_TYPE(value_as(m, "string -> string", "fn x => x"), "string -> string");
    SHOWS(value_as(m, "{a : int list}", "Json.decode \"{\\\"a\\\": [1]}\""), "{a = [1]}");
    SHOWS(value_as(m, "Word8.word", "\"earlier\"; 0w255 + 0w1"), "0wx0");
    SHOWS(value_as(m, "unit", "val x = 1"), "()");
}

TEST(another_type_is_an_error_with_a_place) {
    IS_NOT(type_named(m, "int"), "val x = 1;\n  \"one\"");
    SAYS("the program's value has type string, but the host expects int");
    check_place(m, 2, 3);
    FAILS("x", MINML_TYPE_ERROR);
    IS_NOT(type_named(m, "int"), "1;\nval x = 1");
    SAYS("gives no value");
    check_place(m, 2, 1);
    IS_NOT(type_named(m, "int"), "");
    IS_NOT(type_named(m, "int"), "1; infix +++");
}

TEST(an_expected_type_is_no_cast) {
    EVAL("structure S :> sig type t val t : t end = struct type t = int val t = 1 end "
         "datatype d = D of int");
    minml_type abstract = type_named(m, "S.t"), d = type_named(m, "d");
    IS_NOT(abstract, "1");
    IS_NOT(abstract, "Json.decode \"1\"");
    IS_NOT(type_named(m, "int"), "S.t");
    IS_NOT(d, "datatype d = D of string; D \"\"");
    IS_NOT(type_named(m, "int"), "type int = string; \"\" : int");
    IS_NOT(type_named(m, "int list ref"), "val r = ref []; r := [\"\"]; r");
}

TEST(a_polymorphic_type_needs_a_polymorphic_value) {
    minml_type identity = type_of_source(m, "fn x => x"), variable;
    minml_value value;
    OK(run_as(m, identity, "fn y => y", &value));
    HAS_TYPE(value, "'a -> 'a");
    IS_NOT(identity, "fn y => y + 1");
    IS_NOT(identity, "fn y => if y = y then y else y");
    IS_NOT(identity, "let val r = ref [] in fn y => hd (!r @ [y]) before r := [y] end");
    IS_NOT(identity, "val r = ref []; fn y => hd (!r @ [y]) before r := [y]");
    OK(minml_type_part(m, identity, 0, &variable));
    IS_NOT(variable, "1");
    IS_NOT(variable, "val x = 1");
    IS_NOT(variable, "Json.decode \"1\"");
}

/* ---- Modules ---- */

#define CONFIG "sig val port : int val hosts : string list end"

TEST(a_module_binds_its_structure_and_nothing_else) {
    EVAL("val hosts = [\"someone else's\"]; 7");
    STATUS(run_module(m, CONFIG, "val port = 80"), MINML_TYPE_ERROR);
    SAYS("this program has no value `hosts`, which the host requires");
    check_place(m, 1, 1);
    FAILS("M.port", MINML_TYPE_ERROR);
    EVAL("7");
    OK(run_module(m, CONFIG,
                  "infix 6 plus fun a plus b = a + b signature S = sig end functor F () = struct "
                  "end val port = 8000 plus 80 val hosts = []; \"done\""));
    GIVES("(M.port, M.hosts, it)", "(8080, [], 7)");
    FAILS("op plus", MINML_TYPE_ERROR);
    FAILS("M.plus", MINML_TYPE_ERROR);
    FAILS("structure X = F ()", MINML_TYPE_ERROR);
    EVAL("val plus = 1");
}

TEST(a_wrong_member_is_shown_where_it_is_declared) {
    STATUS(run_module(m, CONFIG, "val hosts = []\nval port = \"80\""), MINML_TYPE_ERROR);
    check_place(m, 2, 5);
    assert_int_equal(minml_diagnostic_count(m), 1);
}

TEST(a_signature_guides_inference) {
    OK(run_module(m,
                  "sig val price : {id : int, total : real} -> real val twice : real -> real "
                  "val seen : int list ref end",
                  "fun price order = order.total; fun twice x = x + x; val seen = ref []"));
    GIVES("(M.twice (M.price {id = 0, total = 1.5}), M.seen)", "(3.0, ref [])");
}

TEST(a_signature_means_what_it_did_at_the_call) {
    EVAL("datatype event = Tick of int exception Stop "
         "signature MOD = sig type state val start : state val on : event * state -> state end");
    minml_namespace root = minml_get_namespace(m);
    OK(minml_set_namespace(m, minml_make_namespace(m, root)));
    minml_program *program =
        parsed(m, "tenant", "type state = int val start = 1 fun on (Tick n, s) = n + s");
    EVAL("signature MOD = sig end");
    minml_namespace own = minml_get_namespace(m);
    OK(minml_set_namespace(m, root));
    OK(minml_expect_module(m, program, "M", "MOD"));
    EVAL("signature MOD = sig val other : int end");
    minml_collect(m);
    OK(minml_run(m, program, NULL));
    FAILS("M.start", MINML_TYPE_ERROR);
    OK(minml_set_namespace(m, own));
    GIVES("M.on (Tick 2, M.start) + 1", "4");
    STATUS(
        run_module(m, "sig val e : event end", "datatype event = Tick of string val e = Tick \"\""),
        MINML_TYPE_ERROR);
}

TEST(a_signature_is_no_cast) {
    STATUS(run_module(m, "sig val r : 'a list ref end", "val r = ref []"), MINML_TYPE_ERROR);
    STATUS(run_module(m, "sig val f : 'a -> 'b end", "fun f x = x"), MINML_TYPE_ERROR);
    STATUS(run_module(m, "sig val a : int list ref val b : string list ref end",
                      "val a = ref [] val b = a"),
           MINML_TYPE_ERROR);
    STATUS(run_module(m, "sig val d : string -> 'a end", "val d = Json.decode"), MINML_TYPE_ERROR);
    STATUS(run_module(m, "sig eqtype t end", "type t = real"), MINML_TYPE_ERROR);
    STATUS(run_module(m, "sig exception E of int end", "exception E of string"), MINML_TYPE_ERROR);
    STATUS(run_module(m, "sig datatype t = A | B end", "datatype t = A | B | C"), MINML_TYPE_ERROR);
    EVAL("signature T = sig type t val x : t val f : t -> string end");
    OK(run_module(m, "T", "type t = int val x = 1 val f = Int.toString"));
    EVAL("structure First = M");
    OK(run_module(m, "T", "type t = string val x = \"\" fun f s = s"));
    FAILS("M.f First.x", MINML_TYPE_ERROR);
}

TEST(the_value_of_a_module_is_not_polymorphic_by_accident) {
    minml_program *program = parsed(m, "tenant", "val r = ref []; r");
    minml_value value;
    OK(minml_expect_module(m, program, "M", "sig end"));
    OK(minml_run(m, program, &value));
    REFUSED(minml_annotate(m, value, type_named(m, "int list ref")), MINML_TYPE_ERROR);

    program = parsed(m, "tenant", "val none = NONE; fn r => r.a + 1.0");
    OK(minml_expect_module(m, program, "M", "sig val none : int option end"));
    OK(minml_expect_type(m, program, type_named(m, "{a : real, b : int} -> real")));
    OK(minml_run(m, program, &value));
    HAS_TYPE(value, "{a : real, b : int} -> real");
    assert_int_equal(minml_binding_count(m, program), 1);
}

TEST(expectations_are_checked_themselves) {
    minml_program *program = parsed(m, "tenant", "1");
    STATUS(minml_expect_type(m, program, 0), MINML_MISUSE);
    STATUS(minml_expect_type(m, program, minml_make_int(m, 1)), MINML_MISUSE);
    static const char *const names[] = {NULL, "", "A.B", "+", "end", "a b"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        STATUS(minml_expect_module(m, program, names[i], "sig end"), MINML_MISUSE);
    STATUS(minml_expect_module(m, program, "M", NULL), MINML_MISUSE);
    STATUS(minml_expect_module(m, program, "M", "val x : int"), MINML_SYNTAX_ERROR);
    STATUS(minml_expect_module(m, program, "M", "sig end end"), MINML_SYNTAX_ERROR);
    STATUS(minml_expect_module(m, program, "M", "sig val x : t end"), MINML_TYPE_ERROR);
    SAYS("<signature>:1:13");
    OK(minml_expect_type(m, program, type_named(m, "string")));
    STATUS(minml_typecheck(m, program), MINML_TYPE_ERROR);
    OK(minml_expect_type(m, program, type_named(m, "int")));
    OK(minml_typecheck(m, program));
    STATUS(minml_expect_type(m, program, type_named(m, "string")), MINML_MISUSE);
    STATUS(minml_expect_module(m, program, "M", "sig end"), MINML_MISUSE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(an_expected_type_guides_inference),
        CASE(another_type_is_an_error_with_a_place),
        CASE(an_expected_type_is_no_cast),
        CASE(a_polymorphic_type_needs_a_polymorphic_value),
        CASE(a_module_binds_its_structure_and_nothing_else),
        CASE(a_wrong_member_is_shown_where_it_is_declared),
        CASE(a_signature_guides_inference),
        CASE(a_signature_means_what_it_did_at_the_call),
        CASE(a_signature_is_no_cast),
        CASE(the_value_of_a_module_is_not_polymorphic_by_accident),
        CASE(expectations_are_checked_themselves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
