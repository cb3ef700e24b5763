/* Reloading: what is kept and replaced, and that no second version can use it as a cast. */
#include "support.h"

static minml_status load_as(minml_machine *m, const char *name, const char *source,
                            minml_value *result) {
    minml_program *program = parsed(m, name, source);
    OK(minml_set_option(m, MINML_RELOADABLE, 1));
    minml_status status = minml_reload(m, program, result);
    OK(minml_set_option(m, MINML_RELOADABLE, 0));
    minml_program_free(m, program);
    return status;
}

static const char *warnings(minml_machine *m) {
    static char text[2048];
    size_t length = 0;
    text[0] = '\0';
    for (size_t i = 0; i < minml_diagnostic_count(m); i++)
        length += (size_t)snprintf(text + length, sizeof text - length, "%s\n",
                                   minml_diagnostic_text(m, i, MINML_TEXT_MESSAGE));
    return text;
}

#define LOAD(source) OK(load_as(m, "game.mml", source, NULL))
/* Loads a version that takes over all that it names. */
#define RELOAD(source) (LOAD(source), assert_string_equal(warnings(m), ""))
#define WARNS(part) CONTAINS(warnings(m), part)
#define GO_ON(run, wanted) STATUS(minml_resume(m, run, minml_make_unit(m), &(run)), wanted)

HOST_FUNCTION(tick) { return MINML_SUSPENDED; }

/* ---- Functions ---- */

TEST(every_caller_gets_the_new_function) {
    RELOAD("fun speed () = 1 fun scale k x = k * x val offset = fn x => x + 1 "
           "structure Ai = struct fun mood () = \"calm\" end");
    minml_value speed = EVAL("speed");
    EVAL("fun twice () = 2 * speed () val saved = [offset, scale 3] val mood = Ai.mood");
    for (int version = 2; version <= 4; version++) {
        char source[200], expected[50];
        snprintf(source, sizeof source,
                 "fun speed () = %d fun scale k x = k * x * %d val offset = (fn n => fn x => x + n)"
                 " %d structure Ai = struct fun mood () = \"v%d\" end",
                 version, version, version, version);
        RELOAD(source);
        snprintf(expected, sizeof expected, "(%d, [%d, %d], \"v%d\")", 2 * version, 1 + version,
                 3 * version, version);
        GIVES("(twice (), map (fn f => f 1) saved, mood ())", expected);
        if (version == 2) EVAL("val mood = Ai.mood");
    }
    minml_value result;
    OK(minml_call(m, speed, minml_make_unit(m), &result));
    SHOWS(result, "4");
}

TEST(a_paused_loop_goes_on_in_the_new_code) {
    OK(minml_define(m, "tick", "unit -> unit", tick, NULL, NULL));
    RELOAD("val log = ref [] fun walk n = (log := n :: !log; tick (); walk (n + 1) : unit)");
    minml_value run = ENDS(MINML_SUSPENDED, "walk 0");
    RELOAD("val log = ref [] fun walk n = (log := ~n :: !log; tick (); walk (n + 10) : unit)");
    GO_ON(run, MINML_SUSPENDED);
    GO_ON(run, MINML_SUSPENDED);
    GIVES("!log", "[~11, ~1, 0]");
}

TEST(a_function_is_replaced_only_at_an_equal_scheme) {
    RELOAD("fun id x = x fun same (a, b) = a = b fun first (a, _) = a fun wide (x : int) = x");
    EVAL("fun old () = (id \"s\", same (1, 1), first (1, \"a\"), wide 1)");
    LOAD("fun id x = x + 1 fun same (_ : 'a, _ : 'a) = false fun first (_, b) = b "
         "fun wide x = raise Div");
    WARNS("`id` is not replaced for its earlier callers, because its type has changed\n"
          "it was 'a -> 'a\nit is  int -> int");
    assert_int_equal(minml_diagnostic_count(m), 4);
    GIVES("(old (), id 1)", "((\"s\", true, 1, 1), 2)");
}

TEST(what_a_signature_shows_is_replaced_whatever_is_behind_it) {
    RELOAD("structure A = struct fun f x = x end structure B = struct fun f x = x * 2 end "
           "structure S : sig val f : int -> int end = A");
    EVAL("val f = S.f");
    RELOAD("structure A = struct fun f x = x end structure B = struct fun f x = x * 2 end "
           "structure S : sig val f : int -> int end = B");
    GIVES("(f 4, A.f \"a\")", "(8, \"a\")");
}

TEST(a_new_version_sees_what_the_last_one_hid) {
    EVAL("fun cost n = n");
    const char *source = "val cost = fn n => 2 * cost n val length = fn xs => length xs + 1 "
                         "val op + = fn (a, b) => a + b + 1 val own = 7";
    for (int i = 0; i < 3; i++) {
        RELOAD(source);
        GIVES("(cost 1, length [], 1 + 1)", "(2, 1, 3)");
    }
    EVAL("fun cost n = 10 * n");
    RELOAD(source);
    GIVES("cost 1", "20");
    RELOAD("val carried = own val op + = Int.+");
    GIVES("carried", "7");
}

TEST(a_script_means_the_same_when_it_is_reloaded) {
    static const char *const sources[] = {
        "fun inc x = x + 1 datatype axis = x | y; inc 2",
        "fun inc (e as _) = e + 1 exception e; inc 2",
        "functor F () = struct fun inc z = z + 1 end datatype t = z structure S = F (); S.inc 2",
        "fun plus (a, b) = a + b infix plus; 1 plus 2",
        "val n = 7 - 2 - 2 infixr 6 -; n",
        "val n = 1 before () nonfix before; n + 2",
        "fun f (p : {n : int}) = p.n structure p = struct val n = 0 end; f {n = 3}",
    };
    minml_namespace root = minml_get_namespace(m);
    OK(minml_set_option(m, MINML_RELOADABLE, 1));
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        OK(minml_set_namespace(m, minml_make_namespace(m, root)));
        for (int round = 0; round < 4; round++) {
            minml_value result;
            minml_program *program = parsed(m, "game.mml", sources[i]);
            minml_collect_step(m, 0);
            if (round % 2) OK(minml_typecheck(m, program));
            OK(minml_reload(m, program, &result));
            assert_string_equal(warnings(m), "");
            SHOWS(result, "3");
        }
    }
}

TEST(what_an_older_version_left_does_not_come_back) {
    RELOAD("datatype axis = x | y fun size _ = 0 infix plus");
    for (int i = 0; i < 3; i++) {
        RELOAD("fun plus (x, y) = x + y val n = plus (size \"ab\", 1)");
        GIVES("n", "3");
    }
    GIVES("(x, 1 plus size \"ab\")", "(x, 1)");
}

TEST(a_fixity_that_is_not_the_scripts_own_still_holds) {
    EVAL("infix 5 ++ fun a ++ b = a - b");
    for (int i = 0; i < 3; i++) RELOAD("val n = 7 ++ 2 ++ 2 infixr 5 ++");
    GIVES("n", "3");
    EVAL("nonfix ++");
    RELOAD("val n = ++ (5, 1)");
}

TEST(old_state_can_be_carried_over_to_a_new_type) {
    RELOAD("datatype mood = Calm | Angry of int val mood = ref (Angry 2)");
    LOAD("local datatype old = datatype mood in "
         "  val level = case !mood of Calm => 0 | Angry n => n end "
         "val was_calm = !mood = Calm datatype mood = Mood of int val mood = ref (Mood level)");
    GIVES("(!mood, was_calm)", "(Mood 2, false)");
}

TEST(one_program_can_be_reloaded_again_and_again) {
    static const char source[] = "val size = fn s => size s + 1";
    RELOAD(source);
    OK(minml_set_option(m, MINML_RELOADABLE, 1));
    OK(minml_set_option(m, MINML_FUEL, 1000000));
    minml_program *program = parsed(m, "game.mml", source);
    for (int i = 0; i < 3; i++) {
        OK(minml_reload(m, program, NULL));
        GIVES("size \"ab\"", "3");
    }
}

TEST(names_that_are_declared_twice_stay_apart) {
    RELOAD("local val n = ref 0 in fun a () = (n := !n + 1; !n) end "
           "local val n = ref 100 in fun b () = (n := !n + 1; !n) end "
           "fun f () = 1 fun f () = 2 val x = ref 5 val x = !x");
    GIVES("val g = f; (a (), b ())", "(1, 101)");
    RELOAD("local val n = ref 7 in fun c () = !n end "
           "local val n = ref 0 in fun b () = !n end local val n = ref 0 in fun a () = !n end "
           "fun f () = 3 val x = ref 6 val x = !x");
    GIVES("(a (), b (), c (), g (), x)", "(1, 101, 7, 3, 5)");
}

/* ---- Values ---- */

TEST(state_is_kept_and_the_rest_is_made_again) {
    int finalized = 0;
    OK(minml_define_type(m, "thing", count_call, &finalized));
    OK(minml_define_value(m, "thing", minml_make_borrowed(m, "thing", &finalized)));
    EVAL("val made : string list ref = ref [] fun note name x = (made := name :: !made; x) "
         "structure Box :> sig type t val new : unit -> t end = "
         "struct datatype t = Box of int ref fun new () = Box (ref 0) end");
    const char *source =
        "datatype node = Leaf | Node of node * real array "
        "abstype counter = Counter of int ref with val counter = note \"x\" (Counter (ref 0)) end "
        "val r = note \"x\" (ref 0) val a = note \"x\" (Array.array (1, 0)) "
        "val t : (int, int) Table.table = note \"x\" (Table.new ()) val h = note \"x\" [thing] "
        "val q : int Queue.queue = note \"x\" (Queue.mkQueue ()) val box = note \"x\" (Box.new ()) "
        "val c : int Channel.channel = note \"x\" (Channel.new ()) val tree = note \"x\" Leaf "
        "val bytes = note \"x\" (Word8Array.array (1, 0w0)) val none : 'a ref list = [] "
        "val n = note \"n\" 1 val f = note \"f\" (fn () => r) "
        "val regex = note \"regex\" (Regex.compile \"a\") val time = note \"time\" Time.zeroTime "
        "val map : int IntRedBlackMap.map = note \"map\" IntRedBlackMap.empty val _ = note \"_\" "
        "(ref 0); "
        "note \"it\" (ref 0)";
    RELOAD(source);
    EVAL("made := []; r := 7");
    RELOAD(source);
    GIVES("(!r, rev (!made))", "(7, [\"n\", \"f\", \"regex\", \"time\", \"map\", \"_\", \"it\"])");
}

TEST(a_pattern_keeps_what_one_expression_made_whole) {
    EVAL("fun counter () = let val r = ref 0 in (r, fn () => r := !r + 1) end");
    RELOAD("val (count, bump) = counter () val (score, limit) = (ref 0, 10)");
    EVAL("bump (); score := 3");
    RELOAD("val (count, bump) = counter () val (limit, score, extra) = (20, ref 0, ref 1)");
    GIVES("(bump (); (!count, !score, limit, !extra))", "(2, 3, 20, 1)");
    LOAD("val (count, step) = counter ()");
    WARNS("`count` does not keep its value, because the pattern that binds it has changed");
    GIVES("(step (); !count)", "1");
}

TEST(a_value_of_another_type_is_made_again) {
    RELOAD("val a = ref 1 val b = ref 1 val c = ref [1]");
    LOAD("val a = ref \"one\" val b = 2 val c = ref [1.5]");
    WARNS("`a` does not keep its value, because its type has changed\nit was int ref\n");
    assert_int_equal(minml_diagnostic_count(m), 3);
    GIVES("(!a, b, !c)", "(\"one\", 2, [1.5])");
}

TEST(a_hidden_ref_of_an_undecided_type_is_not_polymorphic) {
    RELOAD("local val r = ref [] fun swap x = !r before r := x in end");
    LOAD("local val r = ref [] fun swap x = !r before r := x in val () = r := [1] end");
    WARNS("`r` does not keep its value");
    LOAD("local val r = ref [] in val s = concat (!r) end");
    GIVES("s", "\"\"");
    RELOAD("val 'a (cell, _) = (fn () => (ref 0, [] : 'a list)) ()");
}

/* ---- Types and exceptions ---- */

TEST(a_datatype_stays_if_all_of_it_does) {
    static const char first[] = "datatype ('a, 'b) t = A | B of 'a * 'b | C of ('a, 'b) t";
    static const char *const others[] = {
        "datatype ('a, 'b) t = B of 'a * 'b | A | C of ('a, 'b) t",
        "datatype ('a, 'b) t = A | B of 'b * 'a | C of ('a, 'b) t",
        "datatype ('b, 'a) t = A | B of 'a * 'b | C of ('b, 'a) t",
        "datatype ('a, 'b) t = A | B of 'a * 'b | C of ('b, 'a) t",
        "datatype (''a, 'b) t = A | B of ''a * 'b | C of (''a, 'b) t",
        "datatype ('a, 'b, 'c) t = A | B of 'a * 'b | C of ('a, 'b, 'c) t",
        "datatype ('a, 'b) t = A | B of 'a * 'b | D of ('a, 'b) t",
        "datatype ('a, 'b) t = A | B of 'a * 'b | C of ('a, 'b) t | D",
        "datatype ('a, 'b) t = A of unit | B of 'a * 'b | C of ('a, 'b) t",
    };
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        LOAD(first);
        EVAL("val old = B (1, 1)");
        RELOAD("type ('x, 'y) pair = 'x * 'y "
               "datatype ('x, 'y) t = A | B of ('x, 'y) pair | C of ('x, 'y) t");
        GIVES("old = B (1, 1)", "true");
        LOAD(others[i]);
        WARNS("the datatype `t` has changed, so it is a new type");
        FAILS("old = B (1, 1)", MINML_TYPE_ERROR);
    }
}

TEST(a_change_spreads_to_the_datatypes_that_mention_it) {
    RELOAD("datatype a = A of b and b = B of c and c = C of int and d = D of d list | E "
           "withtype ds = d list datatype e = F of a val a = ref (A (B (C 1))) val d = ref E");
    EVAL("d := D [E]");
    LOAD("datatype a = A of b and b = B of c and c = C of string * ds and d = D of ds | E "
         "withtype ds = d list datatype e = F of a val a = ref (A (B (C (\"c\", [E])))) "
         "val d = ref E");
    WARNS("`a` does not keep its value, because a type in a ref is a new one");
    assert_int_equal(minml_diagnostic_count(m), 5);
    GIVES("(!a, C (\"\", [!d]))", "(A (B (C (\"c\", [E]))), C (\"\", [D [E]]))");
}

TEST(an_exception_stays_if_its_type_does) {
    RELOAD("exception Same of int exception Other of int");
    EVAL("fun catch f = (f (); \"\") handle Same n => show n | Other n => show n | _ => \"new\"");
    LOAD("exception Same of int exception Other of string");
    WARNS("the exception `Other` has changed");
    GIVES("(catch (fn () => raise Same 1), catch (fn () => raise Other \"a\"))",
          "(\"1\", \"new\")");
}

#define STACK(items, more)                                                                         \
    "structure Stack :> sig type t val new : unit -> t val size : t -> int end = struct "          \
    "  datatype item = " items " type t = item list ref val made = ref 0 "                         \
    "  fun new () = (made := !made + 1; ref []) fun size (s : t) = length (!s) + !made" more       \
    " end val stack = Stack.new ()"

TEST(a_sealed_type_stays_only_if_what_it_stands_for_does) {
    RELOAD(STACK("Item of int", ""));
    EVAL("val old = stack fun measure () = Stack.size old");
    RELOAD(STACK("Item of int", " + 10"));
    GIVES("(Stack.size old, measure ())", "(11, 11)");
    FAILS("!old", MINML_TYPE_ERROR);
    LOAD(STACK("Item of string", " + 20"));
    WARNS("what `Stack.t` stands for has changed, so it is a new type");
    WARNS("`stack` does not keep its value");
    FAILS("Stack.size old", MINML_TYPE_ERROR);
    GIVES("(Stack.size stack, measure ())", "(22, 12)");
}

TEST(a_sealed_type_gains_neither_equality_nor_constructors) {
    RELOAD("structure S :> sig type t val x : t end = struct datatype t = X val x = X end");
    EVAL("val old = S.x");
    LOAD("structure S :> sig eqtype t val x : t end = struct datatype t = X val x = X end");
    FAILS("old = S.x", MINML_TYPE_ERROR);
    EVAL("val old = S.x");
    LOAD("structure S :> sig datatype t = X end = struct datatype t = X end");
    GIVES("old", "-");
    EVAL("val old = S.X");
    RELOAD("structure S :> sig datatype t = X end = struct datatype t = X end");
    GIVES("(old, old = S.X)", "(X, true)");
}

TEST(a_new_exception_still_hides_a_kept_representation) {
    RELOAD("structure Inner = struct datatype t = Key of int datatype box = Box of t end");
    RELOAD("structure Inner = struct datatype t = Key of int datatype box = Box of t "
           "  exception Bad of box fun leak () = Bad (Box (Key 7)) end "
           "structure S :> sig type t val leak : unit -> exn end = Inner");
    GIVES("show (S.leak ())", "\"Bad -\"");
}

TEST(an_abstype_stays_and_stays_abstract) {
    RELOAD("abstype t = T of int with val r = ref (T 1) fun get () = if !r = T 1 then 1 else 0 "
           "fun set n = r := T n end");
    EVAL("set 5 ; val old = get");
    RELOAD("abstype t = T of int with val r = ref (T 1) "
           "fun get () = if !r = T 1 then 1 else case !r of T n => n end");
    GIVES("(old (), !r)", "(5, -)");
    FAILS("!r = !r", MINML_TYPE_ERROR);
    LOAD("datatype t = T of int val r = ref (T 2)");
    GIVES("!r", "T 2");
}

TEST(json_sees_a_kept_abstype_only_from_inside) {
    static const char source[] =
        "abstype t = T of int | U with val r = ref U fun load s = r := Json.decode s "
        "fun save () = Json.encode (!r) end";
    RELOAD(source);
    EVAL("load \"{\\\"T\\\": 1}\"");
    RELOAD(source);
    GIVES("(size (save ()), load \"\\\"U\\\"\", size (save ()))", "(7, (), 3)");
    STATUS(load_as(m, "game.mml", "abstype t = T of int | U with end val u : t = Json.decode \"\"",
                   NULL),
           MINML_TYPE_ERROR);
    SAYS("is an abstract type");
}

/* ---- Functors ---- */

#define COUNTER(step)                                                                              \
    "functor Counter (X : sig type t val x : t end) = struct datatype u = U of X.t "               \
    "  val count = ref 0 val item = ref (U X.x) fun next () = (count := !count + " step            \
    "; !count) end "
#define INSTANCES(x) "structure A = Counter (type t = int val x = 1) structure B = Counter (" x ")"

TEST(each_application_of_a_functor_keeps_its_own) {
    RELOAD(COUNTER("1") INSTANCES("type t = int val x = 1"));
    EVAL("val next = A.next; (next (); next (); B.next (); A.item := A.U 9)");
    LOAD(COUNTER("10") INSTANCES("type t = string val x = \"s\""));
    WARNS("`B.item` does not keep its value");
    GIVES("(next (), B.next (), !A.item, !B.item)", "(12, 11, U 9, U \"s\")");
}

TEST(a_functor_from_another_file_can_be_reloaded_too) {
    OK(load_as(m, "counter.mml", COUNTER("1"), NULL));
    RELOAD(INSTANCES("type t = int val x = 1"));
    EVAL("val next = A.next; next ()");
    OK(load_as(m, "counter.mml", COUNTER("10"), NULL));
    GIVES("next ()", "2");
    RELOAD(INSTANCES("type t = int val x = 1"));
    GIVES("next ()", "12");
}

TEST(only_the_same_functor_takes_over_what_it_hides) {
    EVAL("functor Safe () :> sig type t val key : t val opens : t -> bool end = struct "
         "  type t = int val code = ref 1234 val key = !code fun opens k = k = !code end");
    RELOAD("structure S = Safe ()");
    EVAL("val opens = S.opens val key = S.key");
    LOAD("structure S :> sig type t val key : t val code : int ref end = struct "
         "  type t = int val code = ref 0 val key = 0 fun opens (_ : int) = false end");
    GIVES("(!S.code, opens key)", "(0, true)");
    FAILS("opens S.key", MINML_TYPE_ERROR);
    RELOAD("structure S = Safe ()");
    EVAL("functor Safe () = struct val code = ref 0 end");
    LOAD("structure S = Safe ()");
    WARNS("`Safe` is another functor than before");
    GIVES("!S.code", "0");
}

#define KEYED(type, hash, compare)                                                                 \
    "structure H = HashTableFn (type hash_key = " type " val hashVal = " hash                      \
    "  fun sameKey (a : hash_key, b) = a = b) "                                                    \
    "structure M = RedBlackMapFn (type ord_key = " type " val compare = " compare ") "             \
    "val table : int H.hash_table = H.mkTable (8, Div) val map : int M.map ref = ref M.empty"

TEST(the_librarys_functors_keep_their_types_for_the_same_keys) {
    RELOAD(KEYED("int", "Word.fromInt", "Int.compare"));
    EVAL("(H.insert table (1, 2); map := M.insert (!map, 3, 4))");
    RELOAD(KEYED("int", "Word.fromInt", "Int.compare"));
    GIVES("(H.listItemsi table, M.listItemsi (!map))", "([(1, 2)], [(3, 4)])");
    LOAD(KEYED("string", "HashString.hashString", "String.compare"));
    WARNS("`table` does not keep its value");
    GIVES("(H.listItemsi table, M.listItemsi (!map))", "([], [])");
}

/* ---- Runs that fail, pause or come again ---- */

TEST(a_failure_leaves_just_its_effects) {
    RELOAD("val score = ref 0 val hook = ref (fn () => 0) fun speed () = 1");
    EVAL("fun old () = speed ()");
    STATUS(load_as(m, "game.mml",
                   "val score = ref 0 val hook = ref (fn () => 0) val extra = ref 1 "
                   "fun speed () = 2 val () = (score := 10 * speed () + old (); hook := speed); "
                   "1 div 0",
                   NULL),
           MINML_EXCEPTION);
    GIVES("(!score, speed (), old (), !hook ())", "(21, 1, 1, 2)");
    FAILS("extra", MINML_TYPE_ERROR);
    STATUS(load_as(m, "game.mml", "val score = ref \"\" + 1", NULL), MINML_TYPE_ERROR);
    RELOAD("val score = ref 0 val extra = ref 5 fun speed () = 3");
    GIVES("(!score, old (), !extra)", "(21, 3, 5)");
}

TEST(a_paused_reload_takes_effect_when_it_ends) {
    OK(minml_define(m, "tick", "unit -> unit", tick, NULL, NULL));
    RELOAD("datatype t = A val r = ref A fun f () = 1");
    EVAL("val old = f");
    minml_value pause, run;
    STATUS(load_as(m, "game.mml", "datatype t = A val r = ref A fun f () = 2; tick ()", &pause),
           MINML_SUSPENDED);
    GIVES("old ()", "1");
    LOAD("datatype t = A of string val r = ref (A \"a\") fun f () = \"three\"");
    EVAL("val third = (r, f)");
    for (int i = 0; i < 2; i++) {
        OK(minml_resume(m, pause, minml_make_unit(m), &run));
        GIVES("(old (), !r, !(#1 third), #2 third ())", "(2, A, A \"a\", \"three\")");
    }
    RELOAD("datatype t = A val r = ref A fun f () = 4");
    GIVES("old ()", "4");
}

TEST(a_continuation_can_finish_an_old_version_again) {
    RELOAD("val back : int cont option ref = ref NONE "
           "val n = letcc k in (back := SOME k; 1) fun f () = n");
    EVAL("val old = f");
    RELOAD("val back : int cont option ref = ref NONE fun f () = 2");
    minml_value back = EVAL("valOf (!back)");
    OK(minml_resume(m, back, minml_make_int(m, 5), NULL));
    GIVES("(f (), old ())", "(5, 2)");
}

HOST_FUNCTION(reload_now) { return load_as(m, "game.mml", data, NULL); }

TEST(a_script_can_have_itself_reloaded) {
    OK(minml_define(m, "reload", "unit -> unit", reload_now, "fun f () = 2", NULL));
    RELOAD("fun f () = 1 fun main () = let val before' = f () in reload (); (before', f ()) end");
    GIVES("main ()", "(1, 2)");
}

/* ---- Which version it follows ---- */

TEST(versions_go_by_source_name_and_namespace) {
    RELOAD("val r = ref 0; r := 1");
    OK(load_as(m, "other.mml", "val r = ref 2", NULL));
    GIVES("!r", "2");
    minml_namespace first = minml_get_namespace(m);
    OK(minml_set_namespace(m, minml_make_namespace(m, first)));
    RELOAD("val r = ref 3");
    GIVES("!r", "3");
    OK(minml_set_namespace(m, first));
    RELOAD("val r = ref 4");
    GIVES("!r", "1");
}

TEST(a_plain_run_starts_afresh_and_can_be_reloaded) {
    OK(minml_set_option(m, MINML_RELOADABLE, 1));
    assert_int_equal(minml_get_option(m, MINML_RELOADABLE), 1);
    minml_program *program = parsed(m, "game.mml", "val r = ref 0 val () = r := !r + 1");
    OK(minml_typecheck(m, program));
    const char *text = minml_binding_text(m, program, 0);
    for (int i = 0; i < 2; i++) OK(minml_run(m, program, NULL));
    GIVES("!r", "1");
    for (int i = 0; i < 2; i++) OK(minml_reload(m, program, NULL));
    minml_collect(m);
    GIVES("!r", "3");
    assert_string_equal(text, "val r : int ref");
    OK(minml_run(m, program, NULL));
    GIVES("!r", "1");
}

TEST(a_checked_program_keeps_the_meaning_of_its_names) {
    RELOAD("val r = ref 1");
    EVAL("val step = 10");
    OK(minml_set_option(m, MINML_RELOADABLE, 1));
    minml_program *program = parsed(m, "game.mml", "val r = ref 0; !r + step");
    OK(minml_typecheck(m, program));
    OK(minml_set_option(m, MINML_RELOADABLE, 0));
    EVAL("val step = \"another\"");
    minml_value result;
    OK(minml_reload(m, program, &result));
    SHOWS(result, "11");
}

TEST(both_versions_must_be_reloadable) {
    minml_program *program = parsed(m, "game.mml", "val r = ref 0");
    STATUS(minml_reload(m, program, NULL), MINML_MISUSE);
    SAYS("MINML_RELOADABLE");
    RELOAD("val r = ref 0");
    OK(minml_run(m, program, NULL));
    STATUS(load_as(m, "game.mml", "val r = ref 0", NULL), MINML_MISUSE);
    SAYS("the last version of game.mml was not checked with MINML_RELOADABLE on");
    OK(minml_set_option(m, MINML_RELOADABLE, 1));
    STATUS(minml_reload(m, program, NULL), MINML_MISUSE);
    STATUS(minml_reload(m, NULL, NULL), MINML_MISUSE);
}

TEST(the_first_version_must_be_reloadable_too) {
    OK(minml_run(m, parsed(m, "game.mml", "val r = ref 1"), NULL));
    STATUS(load_as(m, "game.mml", "val r = ref 2", NULL), MINML_MISUSE);
    SAYS("the last version of game.mml was not checked with MINML_RELOADABLE on");
    GIVES("!r", "1");
}

TEST(plain_programs_under_new_names_take_bounded_memory) {
    int64_t used[2];
    for (int i = 0; i < 2; i++) {
        for (int round = 0; round < 150; round++) {
            char name[40];
            snprintf(name, sizeof name, "request-%d-%d.mml", i, round);
            minml_program *program = parsed(m, name, "val n = 1");
            OK(minml_run(m, program, NULL));
            minml_program_free(m, program);
        }
        minml_collect(m);
        used[i] = minml_get_option(m, MINML_MEMORY_USED);
    }
    assert_true(used[1] - used[0] < 2000);
}

TEST(a_module_that_the_host_expects_is_reloaded) {
    static const char *const sources[] = {"val n = ref 0 fun step x = (n := !n + 1; x)",
                                          "val n = ref 0 fun step x = x + !n"};
    OK(minml_set_option(m, MINML_RELOADABLE, 1));
    for (int i = 0; i < 2; i++) {
        minml_program *program = parsed(m, "mod.mml", sources[i]);
        OK(minml_expect_module(m, program, "Mod", "sig val step : int -> int end"));
        OK(minml_reload(m, program, NULL));
        assert_string_equal(warnings(m), "");
        GIVES(i == 0 ? "val step = Mod.step; step 5" : "step 5", i == 0 ? "5" : "6");
    }
}

static minml_status supply_vault(minml_machine *m, void *data, const char *path) {
    (void)path;
    return minml_supply_source(m, data, strlen(data));
}

TEST(a_shared_library_is_no_part_of_the_program_that_first_opens_it) {
    OK(minml_set_loader(m, supply_vault, "local val code = ref 1234 in fun opens n = n = !code end",
                        NULL));
    RELOAD("open \"vault.mml\"");
    EVAL("val check = opens");
    RELOAD("local val code = ref 0 in fun opens (_ : int) = true val seen = !code end");
    GIVES("(seen, check 0)", "(0, false)");
}

TEST(a_clone_reloads_by_itself) {
    minml_machine *original = m, *first, *second;
    RELOAD(STACK("Item of int", ""));
    EVAL("val old = stack fun measure () = Stack.size old");
    OK(minml_clone(m, NULL, 0, &first, NULL));
    m = first;
    RELOAD(STACK("Item of int", " + 10"));
    OK(minml_clone(m, NULL, 0, &second, NULL));
    minml_close(first);
    m = second;
    GIVES("measure ()", "11");
    RELOAD(STACK("Item of int", " + 20"));
    GIVES("(measure (), Stack.size old)", "(21, 21)");
    minml_close(second);
    m = original;
    GIVES("measure ()", "1");
}

TEST(old_versions_leave_nothing_behind) {
    static const char source[] = STACK("Item of int", "") " exception E fun f x = Stack.size x";
    RELOAD(source);
    EVAL("val first = f");
    int64_t used[2];
    for (int i = 0; i < 2; i++) {
        for (int round = 0; round < SCALED(100); round++) RELOAD(source);
        minml_collect(m);
        used[i] = minml_get_option(m, MINML_MEMORY_USED);
    }
    assert_true(used[1] - used[0] < 2000);
    GIVES("first stack", "1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(every_caller_gets_the_new_function),
        CASE(a_paused_loop_goes_on_in_the_new_code),
        CASE(a_function_is_replaced_only_at_an_equal_scheme),
        CASE(what_a_signature_shows_is_replaced_whatever_is_behind_it),
        CASE(a_new_version_sees_what_the_last_one_hid),
        CASE(a_script_means_the_same_when_it_is_reloaded),
        CASE(what_an_older_version_left_does_not_come_back),
        CASE(a_fixity_that_is_not_the_scripts_own_still_holds),
        CASE(old_state_can_be_carried_over_to_a_new_type),
        CASE(one_program_can_be_reloaded_again_and_again),
        CASE(names_that_are_declared_twice_stay_apart),
        CASE(state_is_kept_and_the_rest_is_made_again),
        CASE(a_pattern_keeps_what_one_expression_made_whole),
        CASE(a_value_of_another_type_is_made_again),
        CASE(a_hidden_ref_of_an_undecided_type_is_not_polymorphic),
        CASE(a_datatype_stays_if_all_of_it_does),
        CASE(a_change_spreads_to_the_datatypes_that_mention_it),
        CASE(an_exception_stays_if_its_type_does),
        CASE(a_sealed_type_stays_only_if_what_it_stands_for_does),
        CASE(a_sealed_type_gains_neither_equality_nor_constructors),
        CASE(a_new_exception_still_hides_a_kept_representation),
        CASE(an_abstype_stays_and_stays_abstract),
        CASE(json_sees_a_kept_abstype_only_from_inside),
        CASE(each_application_of_a_functor_keeps_its_own),
        CASE(a_functor_from_another_file_can_be_reloaded_too),
        CASE(only_the_same_functor_takes_over_what_it_hides),
        CASE(the_librarys_functors_keep_their_types_for_the_same_keys),
        CASE(a_failure_leaves_just_its_effects),
        CASE(a_paused_reload_takes_effect_when_it_ends),
        CASE(a_continuation_can_finish_an_old_version_again),
        CASE(a_script_can_have_itself_reloaded),
        CASE(versions_go_by_source_name_and_namespace),
        CASE(a_plain_run_starts_afresh_and_can_be_reloaded),
        CASE(a_checked_program_keeps_the_meaning_of_its_names),
        CASE(both_versions_must_be_reloadable),
        CASE(the_first_version_must_be_reloadable_too),
        CASE(plain_programs_under_new_names_take_bounded_memory),
        CASE(a_module_that_the_host_expects_is_reloaded),
        CASE(a_shared_library_is_no_part_of_the_program_that_first_opens_it),
        CASE(a_clone_reloads_by_itself),
        CASE(old_versions_leave_nothing_behind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
