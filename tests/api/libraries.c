/* Libraries and ML Basis files as a host meets them: through a loader, across programs and across
 * namespaces. tests/cli/test_basis.py has their syntax. */
#include "support.h"

#define BASIS "$(SML_LIB)/basis/basis.mlb "

static const char *const FILES[][2] = {
    {"lib/counter.mml", "val () = print \"<counter>\" infix 6 plus fun a plus b = a + b "
                        "datatype ticket = Ticket of int exception Empty val count = ref 0 "
                        "fun next () = (count := !count plus 1; Ticket (!count)) "
                        "signature S = sig end functor F () = struct val take = next end"},
    {"lib/client.mml", "local open \"counter.mml\" in fun draw () = next () end"},
    {"lib/greeting.mml", "val greeting = \"hello \" ^ who"},
    {"lib/loose.mml", "val cell = ref [] fun double x = x + x"},
    {"lib/bad.mml", "type t = int exception Bad of t"},
    {"lib/slow.mml", "fun spin 0 = 0 | spin n = spin (n - 1) val state = ref (spin 100000)"},
    {"library/own.mml", "val state = ref 0"},
    {"lib/counter.mlb", "local " BASIS "counter.mml in functor Counter = F end"},
    {"lib/named.mlb", "basis Counting = bas " BASIS "counter.mml end"},
    {"lib/hosted.mlb", "$(SML_LIB)/minml/host.mlb " BASIS "greeting.mml"},
    {"lib/unhosted.mlb", BASIS "greeting.mml"},
    {"main.sml", "val n = case next () of Ticket n => n plus 10"},
};

/* Paths are not case-sensitive here, so the loader must say which file it has found. */
static minml_status load_file(minml_machine *m, void *data, const char *path) {
    (void)data;
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        const char *name = FILES[i][0], *given = path;
        while (*name && (*name | 0x20) == (*given | 0x20)) name++, given++;
        if (*name || *given) continue;
        minml_status status = minml_identify_source(m, FILES[i][0]);
        return status ? status : minml_supply_source(m, FILES[i][1], strlen(FILES[i][1]));
    }
    return minml_fail(m, "there is no such file");
}

static Output output;

static int open_with_files(void **state) {
    output = (Output){0};
    return open_machine(state) || minml_set_loader(*state, load_file, NULL, NULL) ||
           minml_set_output(*state, capture, &output, NULL);
}

static minml_namespace enter_child(minml_machine *m, minml_namespace parent) {
    minml_namespace child = minml_make_namespace(m, parent);
    OK(minml_set_namespace(m, child));
    return child;
}

#define PRINTED(expected) assert_string_equal(output.text, expected)

TEST(programs_share_one_state_and_one_set_of_types) {
    EVAL("open \"lib/counter.mml\" val first = next ()");
    minml_collect(m);
    GIVES("structure C = \"lib/../LIB/Counter.mml\"; [first, C.next ()]", "[Ticket 1, Ticket 2]");
    GIVES("open \"lib/client.mml\"; (draw () = first, 1 plus 1)", "(false, 2)");
    GIVES("structure A = F (); A.take ()", "Ticket 4");
    PRINTED("<counter>");
}

TEST(use_still_makes_a_copy_for_each_program) {
    GIVES("use \"lib/counter.mml\"; use \"LIB/counter.mml\"; next ()", "Ticket 1");
    GIVES("use \"lib/counter.mml\"; next ()", "Ticket 1");
    GIVES("open \"lib/counter.mml\"; next ()", "Ticket 1");
    GIVES("use \"lib/counter.mml\"; next ()", "Ticket 1");
    PRINTED("<counter><counter><counter><counter>");
}

TEST(a_library_binds_only_what_is_asked) {
    minml_program *program = parsed(m, "p", "structure C = \"lib/client.mml\"");
    OK(minml_typecheck(m, program));
    PRINTED("");
    assert_int_equal(minml_binding_count(m, program), 1);
    CONTAINS(minml_binding_text(m, program, 0), "val draw : unit -> ticket");
    OK(minml_run(m, program, NULL));
    FAILS("next ()", MINML_TYPE_ERROR);
    EVAL("structure D = \"lib/counter.mml\" val plus = 1");
    FAILS("structure X = F ()", MINML_TYPE_ERROR);
    minml_value names;
    OK(minml_complete(m, " ", &names));
    SHOWS(names, "[]");
}

TEST(a_library_sees_its_namespace_but_not_the_program) {
    FAILS("val who = \"me\" open \"lib/greeting.mml\"", MINML_TYPE_ERROR);
    SAYS("lib/greeting.mml:1:");
    EVAL("val who = \"host\"");
    GIVES("val who = \"me\" nonfix ^ open \"lib/greeting.mml\"; greeting", "\"hello host\"");
    FAILS("open \"lib/loose.mml\" val () = cell := [1]", MINML_TYPE_ERROR);
    FAILS("open \"lib/loose.mml\" val x = double 1.0", MINML_TYPE_ERROR);
    GIVES("fun triple x = x + x + x open \"lib/loose.mml\" val y = triple 1.0; y", "3.0");
}

TEST(a_program_cannot_change_how_a_library_shows_its_exceptions) {
    EVAL("exception Own of int structure B = \"lib/bad.mml\" "
         "structure Sealed :> sig type t exception Bad of t end = B");
    GIVES("open \"lib/bad.mml\"; show (Bad 1)", "\"Bad 1\"");
}

TEST(siblings_share_only_what_an_ancestor_has) {
    minml_namespace root = minml_get_namespace(m);
    for (int i = 0; i < 2; i++) {
        enter_child(m, root);
        GIVES("open \"lib/counter.mml\"; next ()", "Ticket 1");
    }
    OK(minml_set_namespace(m, root));
    EVAL("local open \"lib/counter.mml\" in end");
    OK(minml_set_loader(m, NULL, NULL, NULL));
    enter_child(m, root);
    GIVES("open \"lib/counter.mml\"; next ()", "Ticket 1");
    enter_child(m, root);
    GIVES("open \"lib/counter.mml\"; next ()", "Ticket 2");
    enter_child(m, 0);
    FAILS("open \"lib/counter.mml\"", MINML_SYNTAX_ERROR);
    SAYS("not allowed");
}

TEST(shared_libraries_belong_to_the_namespace_that_shares_them) {
    minml_namespace root = minml_get_namespace(m);
    EVAL("val who = \"host\"");
    OK(minml_share_libraries(m, "./lib/"));
    minml_scope scope = minml_open_scope(m);
    enter_child(m, root);
    OK(minml_share_libraries(m, "."));
    EVAL("val who = \"mod\" fun print _ = () infix 9 greeting");
    minml_value ticket = minml_keep(m, EVAL("open \"lib/client.mml\" \"lib/greeting.mml\" "
                                            "open \"library/own.mml\"; state := 5; draw ()"));
    GIVES("op greeting", "\"hello host\"");
    OK(minml_close_scope(m, scope));
    enter_child(m, root);
    minml_collect(m);
    OK(minml_define_value(m, "theirs", ticket));
    GIVES("open \"LIB/counter.mml\" open \"library/own.mml\"; ([theirs, next ()], !state)",
          "([Ticket 1, Ticket 2], 0)");
    PRINTED("<counter>");
    OK(minml_set_namespace(m, root));
    FAILS("draw", MINML_TYPE_ERROR);
}

TEST(a_library_runs_once_however_programs_are_interleaved) {
    static const char source[] = "val n = Int.toString n open \"lib/counter.mml\"; (n, next ())";
    EVAL("val n = 7");
    minml_program *first = parsed(m, "a", source), *second = parsed(m, "b", source),
                  *third = parsed(m, "c", "open \"lib/counter.mml\"; next ()");
    OK(minml_typecheck(m, first));
    OK(minml_typecheck(m, second));
    const char *text = minml_binding_text(m, second, 0);
    minml_value value;
    OK(minml_run(m, first, &value));
    SHOWS(value, "(\"7\", Ticket 1)");
    OK(minml_run(m, third, &value));
    SHOWS(value, "Ticket 2");
    minml_collect(m);
    OK(minml_run(m, second, &value));
    SHOWS(value, "(\"7\", Ticket 3)");
    OK(minml_run(m, first, &value));
    SHOWS(value, "(\"7\", Ticket 4)");
    minml_collect(m);
    assert_string_equal(text, "val n : string");
    PRINTED("<counter>");
}

TEST(a_program_that_fails_leaves_no_library) {
    FAILS("open \"lib/counter.mml\"; next (); raise Empty", MINML_EXCEPTION);
    GIVES("open \"lib/counter.mml\"; next ()", "Ticket 1");
}

TEST(of_two_paused_copies_the_first_to_finish_is_kept) {
    OK(minml_set_option(m, MINML_FUEL, 1000));
    minml_value pause = ENDS(MINML_OUT_OF_FUEL, "structure A = \"lib/slow.mml\"; A.state := 1");
    OK(minml_set_option(m, MINML_FUEL, -1));
    EVAL("structure B = \"lib/slow.mml\"; B.state := 2");
    OK(minml_resume(m, pause, minml_make_unit(m), NULL));
    GIVES("structure C = \"lib/slow.mml\"; (!A.state, !B.state, !C.state)", "(1, 2, 2)");
}

TEST(a_module_may_open_libraries) {
    minml_program *program = parsed(m, "p", "open \"lib/counter.mml\" val first = next ()");
    OK(minml_expect_module(m, program, "M", "sig type ticket val first : ticket end"));
    OK(minml_run(m, program, NULL));
    GIVES("structure C = \"lib/counter.mml\"; [M.first, C.next ()]", "[Ticket 1, Ticket 2]");
}

TEST(a_basis_runs_once_across_programs) {
    minml_program *program = parsed(m, "app.mlb", "lib/named.mlb open Counting main.sml");
    OK(minml_run(m, program, NULL));
    GIVES("n", "11");
    OK(minml_run(m, program, NULL));
    minml_collect(m);
    GIVES("n", "12");
    OK(minml_run(m, parsed(m, "b.mlb", "local lib/named.mlb in open Counting end main.sml"), NULL));
    GIVES("n plus 0", "13");
    assert_int_equal(minml_program_dialect(m, program), MINML_DIALECT_SML);
    PRINTED("<counter>");

    OK(minml_run(m, parsed(m, "a.sml", "use \"lib/counter.mlb\"; structure A = Counter ()"), NULL));
    GIVES("open \"lib/counter.mlb\" structure B = Counter (); [A.take (), B.take ()]",
          "[Ticket 1, Ticket 2]");
}

TEST(the_hosts_own_basis_replaces_the_last) {
    OK(minml_run(m, parsed(m, "app.mlb", BASIS "library/own.mml"), NULL));
    GIVES("state := 1; structure A = \"app.mlb\"; !A.state", "1");
    OK(minml_run(m, parsed(m, "app.mlb", BASIS "library/own.mml"), NULL));
    GIVES("structure B = \"app.mlb\"; (!A.state, !B.state)", "(1, 0)");
}

TEST(a_basis_sees_the_host_only_if_it_asks) {
    EVAL("val who = \"host\"");
    FAILS("open \"lib/unhosted.mlb\"", MINML_TYPE_ERROR);
    SAYS("host.mlb");
    GIVES("open \"lib/hosted.mlb\"; greeting", "\"hello host\"");
}

TEST(path_variables_are_scoped_like_names) {
    minml_namespace root = minml_get_namespace(m);
    OK(minml_define_path(m, "FILE", "$(DIR)/own.mml"));
    enter_child(m, root);
    OK(minml_define_path(m, "DIR", "wrong"));
    OK(minml_define_path(m, "DIR", "library"));
    GIVES("open \"$(FILE)\"; !state", "0");
    enter_child(m, root);
    FAILS("open \"$(FILE)\"", MINML_SYNTAX_ERROR);
    SAYS("`DIR` is not set");
    STATUS(minml_define_path(m, "$(A)", "a"), MINML_MISUSE);
    STATUS(minml_define_path(m, "", "a"), MINML_MISUSE);
    STATUS(minml_define_path(m, "A", NULL), MINML_MISUSE);
    STATUS(minml_share_libraries(m, NULL), MINML_MISUSE);
    STATUS(minml_identify_source(m, "a"), MINML_MISUSE);
}

static void use_clone(minml_machine *m, minml_namespace first, minml_value pause) {
    minml_collect(m);
    GIVES("open \"$(LIB)/counter.mml\"; next ()", "Ticket 2");
    OK(minml_resume(m, pause, minml_make_unit(m), NULL));
    GIVES("structure S = \"lib/slow.mml\"; !S.state", "9");
    OK(minml_set_namespace(m, first));
    GIVES("([mine, next ()], 1 plus 1)", "([Ticket 1, Ticket 3], 2)");
    OK(minml_run(m, parsed(m, "app.mlb", "lib/named.mlb open Counting main.sml"), NULL));
    GIVES("n", "12");
}

static void a_clone_has_its_own_namespaces_and_libraries(void **state) {
    minml_machine *m = *state, *clone;
    minml_namespace root = minml_get_namespace(m);
    OK(minml_share_libraries(m, "lib"));
    OK(minml_define_path(m, "LIB", "lib"));
    minml_value held[2] = {enter_child(m, root)}, copies[2];
    OK(minml_run(m, parsed(m, "app.mlb", "lib/named.mlb open Counting main.sml"), NULL));
    EVAL("open \"lib/counter.mml\" val mine = next ()");
    OK(minml_set_option(m, MINML_FUEL, 1000));
    held[1] = ENDS(MINML_OUT_OF_FUEL, "open \"lib/slow.mml\"; state := 9");
    OK(minml_set_option(m, MINML_FUEL, -1));
    enter_child(m, root);
    OK(minml_clone(m, held, 2, &clone, copies));
    GIVES("open \"lib/counter.mml\"; next ()", "Ticket 2");
    minml_close(m);
    *state = clone;
    use_clone(clone, copies[0], copies[1]);
}

static int64_t memory_after_requests(minml_machine *m, minml_namespace root, int count) {
    for (int i = 0; i < count; i++) {
        minml_scope scope = minml_open_scope(m);
        enter_child(m, root);
        EVAL("open \"library/own.mml\" open \"lib/counter.mml\"");
        OK(minml_set_namespace(m, root));
        minml_program *program = parsed(m, "app.mlb", BASIS "library/own.mml");
        OK(minml_run(m, program, NULL));
        minml_program_free(m, program);
        OK(minml_close_scope(m, scope));
    }
    minml_collect(m);
    return minml_get_option(m, MINML_MEMORY_USED);
}

TEST(libraries_go_with_their_namespace) {
    minml_namespace root = minml_get_namespace(m);
    OK(minml_share_libraries(m, "lib"));
    int64_t before = memory_after_requests(m, root, 20);
    assert_true(memory_after_requests(m, root, SCALED(400)) <= before + 20000);
}

#undef CASE
#define CASE(name) cmocka_unit_test_setup_teardown(name, open_with_files, close_machine)

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(programs_share_one_state_and_one_set_of_types),
        CASE(use_still_makes_a_copy_for_each_program),
        CASE(a_library_binds_only_what_is_asked),
        CASE(a_library_sees_its_namespace_but_not_the_program),
        CASE(a_program_cannot_change_how_a_library_shows_its_exceptions),
        CASE(siblings_share_only_what_an_ancestor_has),
        CASE(shared_libraries_belong_to_the_namespace_that_shares_them),
        CASE(a_library_runs_once_however_programs_are_interleaved),
        CASE(a_program_that_fails_leaves_no_library),
        CASE(of_two_paused_copies_the_first_to_finish_is_kept),
        CASE(a_module_may_open_libraries),
        CASE(a_basis_runs_once_across_programs),
        CASE(the_hosts_own_basis_replaces_the_last),
        CASE(a_basis_sees_the_host_only_if_it_asks),
        CASE(path_variables_are_scoped_like_names),
        CASE(a_clone_has_its_own_namespaces_and_libraries),
        CASE(libraries_go_with_their_namespace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
