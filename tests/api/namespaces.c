/* Namespaces: what each sees, what it keeps to itself, and when it is freed. */
#include "support.h"

/* Makes a child of `parent` the current namespace. */
static minml_namespace enter_child(minml_machine *m, minml_namespace parent) {
    minml_namespace child = minml_make_namespace(m, parent);
    OK(minml_set_namespace(m, child));
    return child;
}

static int64_t memory_held(minml_machine *m) {
    minml_collect(m);
    return minml_get_option(m, MINML_MEMORY_USED);
}

TEST(siblings_do_not_see_each_other) {
    minml_namespace root = minml_get_namespace(m);
    EVAL("structure Entity = struct fun hp n = 100 + n end");
    minml_namespace first = enter_child(m, root);
    EVAL("datatype dir = x | y structure Entity = struct fun hp _ = 0 end infix 5 f");
    enter_child(m, root);
    minml_value function = EVAL("fun f x = Entity.hp x + 1; f");
    FAILS("y", MINML_TYPE_ERROR);
    OK(minml_set_namespace(m, root));
    STATUS(minml_lookup(m, "f", NULL), MINML_TYPE_ERROR);
    OK(minml_set_namespace(m, first));
    OK(minml_define_value(m, "theirs", function));
    GIVES("(theirs 1, Entity.hp 1)", "(102, 0)");
}

TEST(a_child_sees_what_its_parent_binds_later) {
    minml_namespace root = minml_get_namespace(m), child = enter_child(m, root);
    EVAL("val own = 1 infix 7 times fun a times b = a * b nonfix minus");
    minml_namespace grandchild = enter_child(m, child);
    OK(minml_set_namespace(m, root));
    EVAL("val own = 0 val late = 10 infix 6 plus minus fun a plus b = a + b fun a minus b = a - b");
    OK(minml_set_namespace(m, grandchild));
    GIVES("own plus late times 2 plus minus (5, 1)", "25");
}

TEST(without_a_parent_there_is_only_the_library) {
    EVAL("val secret = 1 fun length _ = 0 infix 5 length");
    OK(minml_define_value(m, "List.secret", EVAL("secret")));
    enter_child(m, 0);
    FAILS("secret", MINML_TYPE_ERROR);
    FAILS("List.secret", MINML_TYPE_ERROR);
    GIVES("length (List.rev [1, 2])", "2");
    FAILS("secrt", MINML_TYPE_ERROR);
    assert_null(strstr(minml_error_message(m), "secret"));
    minml_value names;
    OK(minml_complete(m, "secr", &names));
    SHOWS(names, "[]");
}

TEST(a_program_stays_where_it_was_parsed) {
    minml_namespace root = minml_get_namespace(m), home = enter_child(m, root);
    EVAL("val start = 7");
    minml_program *program = parsed(m, "p", "fun spin 0 = start | spin n = spin (n - 1)");
    enter_child(m, root);
    const char more[] = "val total = spin 100000 infix 3 +++";
    OK(minml_parse_more(m, program, "q", more, strlen(more)));
    minml_value pause;
    OK(minml_set_option(m, MINML_FUEL, 100));
    STATUS(minml_run(m, program, &pause), MINML_OUT_OF_FUEL);
    minml_program_free(m, program);
    OK(minml_set_option(m, MINML_FUEL, -1));
    OK(minml_resume(m, pause, minml_make_unit(m), NULL));
    FAILS("total", MINML_TYPE_ERROR);
    EVAL("val +++ = 1");
    OK(minml_set_namespace(m, home));
    GIVES("fun a +++ b = a + b; total +++ 1", "8");
}

TEST(a_member_defined_in_a_child_stays_there) {
    minml_namespace root = minml_get_namespace(m);
    OK(minml_define_value(m, "Game.Rules.lives", EVAL("3")));
    minml_namespace child = enter_child(m, root);
    OK(minml_define_value(m, "Game.Rules.cheat", EVAL("true")));
    OK(minml_set_namespace(m, root));
    OK(minml_define_value(m, "Game.Rules.lives", EVAL("4")));
    FAILS("Game.Rules.cheat", MINML_TYPE_ERROR);
    OK(minml_set_namespace(m, child));
    GIVES("(Game.Rules.lives, Game.Rules.cheat)", "(3, true)");
}

TEST(a_functor_keeps_its_own_namespace) {
    minml_namespace root = minml_get_namespace(m);
    EVAL("val base = 1 functor F () = struct val n = base + length [()] end");
    enter_child(m, root);
    GIVES("val base = () val length = (); structure S = F (); S.n", "2");
}

TEST(json_sees_the_constructors_that_a_namespace_does) {
    minml_namespace root = minml_get_namespace(m);
    EVAL("structure S = struct datatype t = A | B end val a = S.A");
    enter_child(m, root);
    GIVES("Json.encode a", "\"\\\"A\\\"\"");
    EVAL("structure S = struct end");
    FAILS("Json.encode a", MINML_TYPE_ERROR);
}

static int64_t twice(int64_t number) { return 2 * number; }

TEST(a_child_cannot_change_what_a_signature_means) {
    NEEDS(LIBFFI);
    minml_namespace root = minml_get_namespace(m), child = enter_child(m, root);
    EVAL("type id = string");
    OK(minml_set_namespace(m, root));
    EVAL("type id = int");
    OK(minml_bind(m, "twice", "id -> id", (minml_cfunc)twice));
    OK(minml_set_namespace(m, child));
    STATUS(minml_bind(m, "again", "id -> id", (minml_cfunc)twice), MINML_TYPE_ERROR);
    SAYS("different meanings");
    GIVES("twice 4", "8");
    OK(minml_define_type(m, "private", NULL, NULL));
    enter_child(m, root);
    OK(minml_bind(m, "again", "id -> id", (minml_cfunc)twice));
    STATUS(minml_bind(m, "leak", "private -> int", (minml_cfunc)twice), MINML_TYPE_ERROR);
}

HOST_FUNCTION(raise_named) {
    const char *name;
    OK(minml_to_string(m, argument, &name, NULL));
    minml_value exception = minml_make_constructor(m, 0, name, 0);
    return exception ? minml_raise(m, exception) : minml_error_status(m);
}

HOST_FUNCTION(make_things) {
    *result =
        minml_make_tuple(m, ITEMS(minml_make_borrowed(m, "thing", NULL),
                                  minml_make_constructor(m, type_named(m, "side"), "Left", 0)));
    return MINML_OK;
}

HOST_FUNCTION(evaluate_who) { return minml_eval(m, "who", result); }

HOST_FUNCTION(describe_side_in) {
    minml_namespace current = minml_get_namespace(m);
    OK(minml_set_namespace(m, *(minml_namespace *)data));
    *result = minml_make_int(m, (int64_t)minml_type_constructor_count(m, type_named(m, "side")));
    return minml_set_namespace(m, current);
}

TEST(a_host_function_means_what_it_did_where_it_was_defined) {
    minml_namespace root = minml_get_namespace(m), other = minml_make_namespace(m, root);
    EVAL("exception NotFound datatype side = Left | Right val who = 1");
    OK(minml_define_type(m, "thing", NULL, NULL));
    OK(minml_define(m, "throwNamed", "string -> unit", raise_named, NULL, NULL));
    OK(minml_define(m, "things", "unit -> thing * side", make_things, NULL, NULL));
    OK(minml_define(m, "whoNow", "unit -> int", evaluate_who, NULL, NULL));
    OK(minml_define(m, "sides", "unit -> int", describe_side_in, &other, NULL));
    minml_value all =
        EVAL("fn () => (throwNamed \"NotFound\" handle NotFound => (); #2 (things ()))");
    OK(minml_set_namespace(m, other));
    EVAL("exception NotFound exception Own datatype side = Left val who = 2");
    OK(minml_define_type(m, "thing", NULL, NULL));
    minml_value side;
    OK(minml_call(m, all, minml_make_unit(m), &side));
    GIVES("(throwNamed \"Own\"; 0) handle Own => whoNow ()", "2");
    enter_child(m, 0);
    OK(minml_call(m, all, minml_make_unit(m), &side));
    SHOWS(side, "Left");
    OK(minml_set_namespace(m, root));
    GIVES("sides ()", "1");
}

TEST(handles_on_namespaces_are_checked) {
    STATUS(minml_set_namespace(m, 0), MINML_MISUSE);
    STATUS(minml_set_namespace(m, minml_make_int(m, 1)), MINML_MISUSE);
    SAYS("a namespace was needed");
    minml_scope scope = minml_open_scope(m);
    minml_namespace scoped = minml_make_namespace(m, 0), kept = minml_keep(m, scoped);
    REFUSED(minml_show(m, scoped), MINML_MISUSE);
    OK(minml_close_scope(m, scope));
    REFUSED(minml_make_namespace(m, scoped), MINML_MISUSE);
    OK(minml_set_namespace(m, kept));
    minml_release(m, kept);
    minml_collect(m);
    GIVES("val x = 1; x", "1");
}

TEST(a_namespace_that_nothing_holds_is_collected) {
    int finalized = 0;
    minml_namespace root = minml_get_namespace(m);
    OK(minml_define_type(m, "thing", count_call, &finalized));
    minml_scope scope = minml_open_scope(m);
    minml_namespace parent = enter_child(m, root);
    OK(minml_define_value(m, "held", minml_make_object(m, "thing", NULL)));
    enter_child(m, parent);
    minml_program *program = parsed(m, "p", "1");
    OK(minml_close_scope(m, scope));
    OK(minml_set_namespace(m, root));
    minml_collect(m);
    assert_int_equal(finalized, 0);
    minml_program_free(m, program);
    minml_collect(m);
    assert_int_equal(finalized, 1);
}

static void serve_requests(minml_machine *m, minml_namespace root, int count) {
    for (int i = 0; i < count; i++) {
        minml_scope scope = minml_open_scope(m);
        enter_child(m, root);
        EVAL("datatype t = T of int list infix 5 ++ val big = T [1, 2, 3]");
        OK(minml_close_scope(m, scope));
    }
}

TEST(namespaces_cost_the_same_however_much_they_see) {
    minml_namespace root = minml_get_namespace(m);
    int64_t before = memory_held(m);
    minml_make_namespace(m, root);
    int64_t first = memory_held(m) - before;
    for (int i = 0; i < 200; i++) {
        char source[64];
        snprintf(source, sizeof source, "val v%d = 0 infix f%d", i, i);
        OK(minml_eval(m, source, NULL));
    }
    before = memory_held(m);
    minml_make_namespace(m, root);
    assert_int_equal(memory_held(m) - before, first);

    serve_requests(m, root, 10);
    before = memory_held(m);
    serve_requests(m, root, SCALED(500));
    assert_true(memory_held(m) <= before + (24 << 10)); /* the heap may have one more chunk */
}

TEST(a_long_line_of_ancestors_needs_no_stack) {
    EVAL("val first = 1");
    minml_namespace space = minml_get_namespace(m);
    for (int i = 0; i < SCALED(50000); i++) {
        minml_namespace child = minml_make_namespace(m, space);
        minml_release(m, space);
        space = child;
    }
    OK(minml_set_namespace(m, space));
    minml_collect(m);
    GIVES("first", "1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(siblings_do_not_see_each_other),
        CASE(a_child_sees_what_its_parent_binds_later),
        CASE(without_a_parent_there_is_only_the_library),
        CASE(a_program_stays_where_it_was_parsed),
        CASE(a_member_defined_in_a_child_stays_there),
        CASE(a_functor_keeps_its_own_namespace),
        CASE(json_sees_the_constructors_that_a_namespace_does),
        CASE(a_child_cannot_change_what_a_signature_means),
        CASE(a_host_function_means_what_it_did_where_it_was_defined),
        CASE(handles_on_namespaces_are_checked),
        CASE(a_namespace_that_nothing_holds_is_collected),
        CASE(namespaces_cost_the_same_however_much_they_see),
        CASE(a_long_line_of_ancestors_needs_no_stack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
