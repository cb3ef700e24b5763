/* The collector as a host sees it: its steps, compaction, and how much of the limit can be used. */
#include "support.h"

/* A stressed build takes too long over heaps of this size, and keeps no pace. */
#ifdef MINML_STRESS_COLLECTOR
enum { HAS_USUAL_PACE = false };
#else
enum { HAS_USUAL_PACE = true };
#endif

static int64_t used_by(minml_machine *m) { return minml_get_option(m, MINML_MEMORY_USED); }

static int count_steps(minml_machine *m) {
    int steps = 1;
    while (!minml_collect_step(m, 0)) steps++;
    return steps;
}

TEST(steps_free_what_died_before_them) {
    NEEDS(USUAL_PACE);
    EVAL("val kept = List.tabulate (200000, Int.toString) val r = ref (map ref (kept @ kept))");
    assert_true(count_steps(m) > 20);
    assert_int_equal(count_steps(m), 1);
    int64_t before = used_by(m);
    EVAL("1");
    assert_false(minml_collect_step(m, 0));
    EVAL("r := []");
    count_steps(m);
    EVAL("val kept = ()");
    assert_true(minml_collect_step(m, INT64_MAX));
    assert_true(used_by(m) < before / 2);
}

TEST(steps_notice_what_the_host_drops) {
    static int finalized;
    OK(minml_define_type(m, "thing", count_call, &finalized));
    minml_value thing = minml_make_object(m, "thing", NULL);
    count_steps(m);
    assert_int_equal(finalized, 0);
    minml_release(m, thing);
    count_steps(m);
    assert_int_equal(finalized, 1);

    minml_value cell = EVAL("ref NONE : thing option ref"), none = EVAL("NONE");
    minml_scope scope = minml_open_scope(m);
    OK(minml_call(m, EVAL("SOME"), minml_make_object(m, "thing", NULL), &thing));
    OK(minml_set_item(m, cell, 0, thing));
    OK(minml_close_scope(m, scope));
    count_steps(m);
    assert_int_equal(finalized, 1);
    OK(minml_set_item(m, cell, 0, none));
    count_steps(m);
    assert_int_equal(finalized, 2);
}

/* Each round moves the only pointer to something out of an object or cell that marking may not have
 * reached, and into one that it has. */
TEST(nothing_is_lost_between_steps) {
    EVAL("val size = 400 val cells = Array.tabulate (size, fn i => List.tabulate (200, fn _ => i)) "
         "val table = Table.new () val () = for i = 0 to 9 do Table.insert (table, i, [i]) "
         "fun swap (i, j) = let val x = Array.sub (cells, i) in "
         "  Array.update (cells, i, Array.sub (cells, j)); Array.update (cells, j, x) end "
         "fun shuffle n = (for i = 0 to 99 do swap ((n * 7 + i) mod size, (n + i * 13) mod size); "
         "  for i = 0 to 9 do Table.insert (table, i, valOf (Table.remove (table, i)))) "
         "val moved = [1.5]");
    for (int round = 0; round < SCALED(2000); round++) {
        char source[200];
        minml_collect_step(m, 0);
        snprintf(source, sizeof source,
                 "shuffle %d; val other = moved val moved = () infix 5 f%d; val moved = other",
                 round, round % 7);
        OK(minml_eval(m, source, NULL));
    }
    minml_collect(m);
    GIVES("(Array.foldl (fn (l, n) => n + List.last l) 0 cells, Table.find (table, 9), moved)",
          "(79800, SOME [9], [1.5])");
}

static const char scatter[] =
    "fun sparse make = let val all = List.tabulate (200000, fn i => (i, make i)) "
    "in List.mapPartial (fn (i, x) => if i mod 1000 = 0 then SOME x else NONE) all end";

TEST(scattered_survivors_do_not_hold_the_heap) {
    NEEDS(USUAL_PACE);
    EVAL(scatter);
    EVAL("val keys = sparse ref val bytes = sparse (fn i => Word8Array.array (1, 0w7)) "
         "val t = Table.new () val u = Table.new () "
         "val () = List.app (fn k => Table.insert (t, k, !k)) keys "
         "val () = List.app (fn k => Table.insert (u, k, ())) bytes "
         "val later = let val all = sparse (fn i => fn () => i) in fn () => List.last all () end");
    minml_collect(m);
    assert_in_range(used_by(m), 1, 1 << 20);
    GIVES("(List.all (fn k => Table.find (t, k) = SOME (!k)) keys, "
          " List.all (fn k => isSome (Table.find (u, k))) bytes, later ())",
          "(true, true, 199000)");
}

TEST(a_pointer_from_a_handle_stays_good) {
    NEEDS(USUAL_PACE);
    EVAL(scatter);
    minml_value text = EVAL("List.nth (sparse Int.toString, 50)");
    minml_value array = EVAL("List.nth (sparse (fn _ => Word8Array.array (3, 0w7)), 50)");
    const char *digits;
    const void *bytes;
    OK(minml_to_string(m, text, &digits, NULL));
    OK(minml_to_bytes(m, array, &bytes, NULL));
    minml_collect(m);
    EVAL("Word8Array.update (it, 1, 0w9); length (sparse Int.toString)");
    assert_string_equal(digits, "50000");
    assert_memory_equal(bytes, "\7\11\7", 3);
    minml_release(m, text);
    minml_release(m, array);
    minml_collect(m);
    assert_in_range(used_by(m), 1, 1 << 20);
}

HOST_FUNCTION(collect_now) {
    minml_collect(m);
    return MINML_OK;
}

static void fill_afterwards(unsigned char *bytes, void (*callback)(void)) {
    callback();
    bytes[0] = 42;
}

TEST(an_array_that_c_has_stays_put) {
    NEEDS(USUAL_PACE);
    NEEDS(LIBFFI);
    EVAL(scatter);
    OK(minml_define(m, "collect", "unit -> unit", collect_now, NULL, NULL));
    OK(minml_bind(m, "fill", "Word8Array.array * (unit -> unit) -> unit",
                  (minml_cfunc)fill_afterwards));
    GIVES("let val a = List.nth (sparse (fn _ => Word8Array.array (1, 0w0)), 50) "
          "in fill (a, collect); Word8Array.sub (a, 0) end",
          "0wx2A");
}

/* The items change size as they are replaced, so the gaps that they leave soon fit nothing. */
TEST(three_quarters_of_the_limit_can_stay_live) {
    NEEDS(USUAL_PACE);
    EVAL("val count = 60000 fun item (n, size) = (n, Vector.tabulate (size, fn i => i)) "
         "val all = Array.tabulate (count, fn i => item (i, 9)) "
         "fun churn size = for n = 0 to count - 1 do "
         "  Array.update (all, n * 7919 mod count, item (n, size n))");
    minml_collect(m);
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, used_by(m) * 4 / 3));
    EVAL("churn (fn _ => 9); churn (fn n => 1 + n mod 17); churn (fn _ => 2); "
         "churn (fn n => if n mod 5 = 0 then 41 else 1); churn (fn _ => 9)");
}

TEST(a_table_whose_keys_come_and_go_needs_no_room_for_two) {
    NEEDS(USUAL_PACE);
    EVAL("val t = Table.new () val n = 50000 fun add i = Table.insert (t, i, [i]) "
         "val () = for i = 1 to n do add i "
         "fun churn () = for i = n + 1 to 3 * n do "
         "  (if Table.remove (t, i - n) = SOME [i - n] then () else raise Fail \"lost\"; add i)");
    minml_collect(m);
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, used_by(m) * 4 / 3));
    EVAL("churn ()");
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 1 << 30));
    GIVES("(Table.keys t = List.tabulate (n, fn i => 2 * n + 1 + i), Table.find (t, 2 * n))",
          "(true, NONE)");
}

TEST(dead_data_goes_unasked) {
    NEEDS(USUAL_PACE);
    EVAL("val r = ref (List.tabulate (200000, fn i => (i, i)))");
    minml_collect(m);
    int64_t before = used_by(m);
    EVAL("r := []; for i = 1 to 80000 do ignore (length (List.tabulate (100, fn i => i)))");
    assert_true(used_by(m) < before * 2 / 3);
}

/* Leaves less room than the work needs, until what is dead has been collected. */
static void litter_up_to_the_limit(minml_machine *m) {
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 1 << 30));
    EVAL("litter := Array.array (2000000, 0)");
    minml_collect(m);
    EVAL("litter := Array.fromList []");
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, used_by(m) + (400 << 10)));
}

static double last_of(const double *reals, int count) { return reals[count - 1]; }

TEST(users_of_scratch_space_collect_before_they_give_up) {
    NEEDS(USUAL_PACE);
    EVAL("datatype t = L | N of t * string val litter = ref (Array.array (0, 0)) "
         "fun build n = foldl (fn (s, t) => N (t, s)) L (List.tabulate (n, Int.toString)) "
         "val (a, b) = (build 50000, build 50000) val t = Table.new () "
         "val () = Table.insert (t, a, 1) val reals = Array.array (100000, 0.5) "
         "val text = CharVector.tabulate (1000000, fn _ => #\"x\") "
         "fun find () = Table.find (t, b) fun shown () = size (show text)");
    litter_up_to_the_limit(m);
    GIVES("a = b", "true");
    litter_up_to_the_limit(m);
    GIVES("find ()", "SOME 1");
    litter_up_to_the_limit(m);
    GIVES("shown ()", "1000002");
    minml_value text = EVAL("text");
    litter_up_to_the_limit(m);
    assert_non_null(minml_show(m, text));
    if (!HAS_LIBFFI) return;
    OK(minml_bind(m, "last", "real array * C.int -> real", (minml_cfunc)last_of));
    litter_up_to_the_limit(m);
    GIVES("last (reals, 100000)", "0.5");
}

enum { MANY = 40000 };

TEST(making_handles_collects_before_it_gives_up) {
    NEEDS(USUAL_PACE);
    static minml_value items[MANY];
    EVAL("val litter = ref (Array.array (0, 0))");
    minml_value list = EVAL("List.tabulate (40000, Int.toString)");
    litter_up_to_the_limit(m);
    OK(minml_items(m, list, 0, MANY, items));
    for (int i = 0; i < MANY; i++) {
        const char *digits;
        OK(minml_to_string(m, items[i], &digits, NULL));
        assert_int_equal(strtol(digits, NULL, 10), i);
    }
    litter_up_to_the_limit(m);
    for (int i = 0; i < MANY; i++) assert_true(items[i] = minml_make_real(m, i));
    for (int i = 0; i < MANY; i++) {
        double real;
        OK(minml_to_real(m, items[i], &real));
        assert_true(real == i);
    }
}

TEST(strings_for_c_collect_before_they_give_up) {
    NEEDS(USUAL_PACE);
    EVAL("val litter = ref (Array.array (0, 0)) "
         "val text = CharVector.tabulate (1000000, fn _ => #\"x\")");
    minml_value pair = EVAL("(\"first\", text)"), call;
    OK(minml_prepare(m, EVAL("fn () => text"), "unit -> string", &call));
    const char *texts[2];
    for (int i = 0; i < 2; i++) { /* the second time, the layout is a known one */
        litter_up_to_the_limit(m);
        OK(minml_unpack(m, pair, "string * string", (void *)texts, sizeof texts));
        assert_string_equal(texts[0], "first");
        assert_int_equal(strlen(texts[1]), 1000000);
    }
    litter_up_to_the_limit(m);
    OK(minml_invoke(m, call, NULL, (void *)texts, NULL));
    assert_int_equal(strlen(texts[0]), 1000000);
    if (!HAS_LIBFFI) return;
    OK(minml_bind(m, "strlen", "string -> C.size_t", (minml_cfunc)strlen));
    minml_cfunc exported;
    OK(minml_export(m, EVAL("fn () => text"), "unit -> string", &exported));
    litter_up_to_the_limit(m);
    GIVES("strlen text", "1000000");
    litter_up_to_the_limit(m);
    assert_non_null(((const char *(*)(void))exported)());
}

HOST_FUNCTION(new_thing) {
    *result = minml_make_object(m, "thing", (void *)++*(uintptr_t *)data);
    return MINML_OK;
}

static void define_things(minml_machine *m) {
    static uintptr_t made;
    OK(minml_define_type(m, "thing", NULL, NULL));
    OK(minml_define(m, "thing", "unit -> thing", new_thing, &made, NULL));
}

TEST(objects_leave_room_to_let_go_of_them) {
    NEEDS(USUAL_PACE);
    define_things(m);
    EVAL("val all = ref [thing ()] fun fill () : unit = (all := thing () :: !all; fill ())");
    for (int64_t limit = 512 << 10; limit <= 1 << 20; limit += 64 << 10) {
        OK(minml_set_option(m, MINML_MEMORY_LIMIT, limit));
        FAILS("fill ()", MINML_OUT_OF_MEMORY);
        assert_in_range(used_by(m), 1, limit - (40 << 10));
        EVAL("all := []");
    }
}

TEST(dead_objects_give_back_their_table) {
    NEEDS(USUAL_PACE);
    define_things(m);
    EVAL(scatter);
    EVAL("val kept = sparse (fn _ => thing ())");
    minml_collect(m);
    assert_in_range(used_by(m), 1, 1 << 20);
}

/* To reach the limit would cost one long pause. */
static void churn_short_of_the_limit(minml_machine *m, minml_value frame) {
    minml_value unit = minml_make_unit(m);
    int64_t limit = minml_get_option(m, MINML_MEMORY_LIMIT);
    for (int i = 0; i < 400; i++) {
        OK(minml_call(m, frame, unit, NULL));
        assert_in_range(used_by(m), 1, limit - limit / 16);
    }
}

TEST(collections_end_before_a_new_limit_is_reached) {
    NEEDS(USUAL_PACE);
    minml_value copy,
        frame =
            EVAL("fun item i = (i, Int.toString i, [i]) val all = Array.tabulate (100000, item) "
                 "val k = ref 0; fn () => for i = 1 to 500 do "
                 "  (k := (!k + 7919) mod 100000; Array.update (all, !k, item i))");
    minml_collect(m);
    OK(minml_set_option(m, MINML_MEMORY_LIMIT, used_by(m) * 5 / 3));
    minml_machine *clone;
    OK(minml_clone(m, &frame, 1, &clone, &copy));
    assert_in_range(used_by(clone), 1, used_by(m) + used_by(m) / 16);
    churn_short_of_the_limit(m, frame);
    churn_short_of_the_limit(clone, copy);
    minml_close(clone);
}

typedef struct Pool {
    size_t left;
    int refusals;
} Pool;

static void *take_from_pool(void *data, void *block, size_t old_size, size_t new_size) {
    Pool *pool = data;
    if (new_size > pool->left + old_size) {
        pool->refusals++;
        return NULL;
    }
    pool->left += old_size - new_size;
    if (new_size > 0) return realloc(block, new_size);
    free(block);
    return NULL;
}

/* Each whole collection follows a refusal, and frees a little less than the last. */
TEST(an_allocator_with_its_own_limit_causes_no_thrashing) {
    NEEDS(USUAL_PACE);
    Pool pool = {.left = 4 << 20};
    m = minml_open_with(take_from_pool, &pool);
    FAILS("val kept = ref [[0]] val ring = Array.array (16, [0]) "
          "fun go n : unit = (kept := [n] :: !kept; "
          "  for j = 0 to 15 do Array.update (ring, j, [j, j, j, j]); go (n + 1)); go 0",
          MINML_OUT_OF_MEMORY);
    minml_close(m);
    assert_in_range(pool.refusals, 1, 200);
}

TEST(running_out_before_the_run_names_the_file_and_the_phase) {
    NEEDS(USUAL_PACE);
    enum { LINES = 3000, LINE = 40 };
    static char source[LINES * LINE];
    size_t length = 0;
    for (int i = 0; i < LINES; i++)
        length += (size_t)snprintf(source + length, LINE, "fun f%d (x, y) = [x + %d, y]\n", i, i);
    static const char *const phases[] = {"reading", "checking", "compiling"};
    bool was_named[3] = {false, false, false};
    for (int64_t limit = 256 << 10;; limit += limit / 16) {
        minml_program *program = NULL;
        OK(minml_set_option(m, MINML_MEMORY_LIMIT, limit));
        minml_status status = minml_parse(m, "big.sml", source, length, &program);
        if (status == MINML_OK) status = minml_typecheck(m, program);
        minml_program_free(m, program);
        if (status == MINML_OK) break;
        STATUS(status, MINML_OUT_OF_MEMORY);
        SAYS("ing big.sml");
        for (int i = 0; i < 3; i++)
            was_named[i] |= strstr(minml_error_message(m), phases[i]) != NULL;
    }
    assert_true(was_named[0] && was_named[1] && was_named[2]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(steps_free_what_died_before_them),
        CASE(steps_notice_what_the_host_drops),
        CASE(nothing_is_lost_between_steps),
        CASE(scattered_survivors_do_not_hold_the_heap),
        CASE(a_pointer_from_a_handle_stays_good),
        CASE(an_array_that_c_has_stays_put),
        CASE(three_quarters_of_the_limit_can_stay_live),
        CASE(a_table_whose_keys_come_and_go_needs_no_room_for_two),
        CASE(dead_data_goes_unasked),
        CASE(users_of_scratch_space_collect_before_they_give_up),
        CASE(making_handles_collects_before_it_gives_up),
        CASE(strings_for_c_collect_before_they_give_up),
        CASE(objects_leave_room_to_let_go_of_them),
        CASE(dead_objects_give_back_their_table),
        CASE(collections_end_before_a_new_limit_is_reached),
        CASE(an_allocator_with_its_own_limit_causes_no_thrashing),
        CASE(running_out_before_the_run_names_the_file_and_the_phase),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
