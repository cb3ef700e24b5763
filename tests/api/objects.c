/* Host objects: equality, revoking, conversions, weights, printing, parameters and slots. */
#include "support.h"

typedef struct Entity {
    int health, finalized;
} Entity;

static Entity entities[4];

static void finalize_entity(void *data, void *object) {
    (void)data;
    ((Entity *)object)->finalized++;
}

static Entity *entity_at(minml_machine *m, minml_value index) {
    int64_t number;
    OK(minml_to_int(m, index, &number));
    return &entities[number];
}

HOST_FUNCTION(borrow) {
    *result = minml_make_borrowed(m, "entity", entity_at(m, argument));
    return MINML_OK;
}

HOST_FUNCTION(own) {
    *result = minml_make_object(m, "entity", entity_at(m, argument));
    return MINML_OK;
}

HOST_FUNCTION(health) {
    void *entity;
    minml_status status = minml_to_object(m, argument, "entity", &entity);
    if (status == MINML_OK) *result = minml_make_int(m, ((Entity *)entity)->health);
    return status;
}

HOST_FUNCTION(destroy) {
    void *entity;
    OK(minml_to_object(m, argument, "entity", &entity));
    OK(minml_revoke(m, "entity", entity));
    assert_int_equal(((Entity *)entity)->finalized, 0);
    return MINML_OK;
}

static void define_entities(minml_machine *m) {
    for (int i = 0; i < 4; i++) entities[i] = (Entity){.health = 10 * (i + 1)};
    OK(minml_define_eqtype(m, "entity", finalize_entity, NULL));
    OK(minml_define(m, "borrow", "int -> entity", borrow, NULL, NULL));
    OK(minml_define(m, "own", "int -> entity", own, NULL, NULL));
    OK(minml_define(m, "health", "entity -> int", health, NULL, NULL));
    OK(minml_define(m, "destroy", "entity -> unit", destroy, NULL, NULL));
}

/* ---- Equality ---- */

TEST(values_of_an_eqtype_are_equal_when_their_pointers_are) {
    define_entities(m);
    EVAL("val (a, b, c) = (borrow 0, own 1, own 1) fun same (x, y) = x = y");
    minml_collect(m);
    GIVES("(a = borrow 0, a = b, b = c, b = borrow 1, same ([(1, a)], [(1, borrow 0)]), "
          " same (SOME a, SOME b))",
          "(true, false, true, true, true, false)");
    OK(minml_define_type(m, "plain", NULL, NULL));
    FAILS("fn (x : plain) => x = x", MINML_TYPE_ERROR);
}

TEST(they_are_keys_across_collections) {
    define_entities(m);
    EVAL("val names = Table.fromList [(borrow 0, \"a\"), (own 1, \"b\")] "
         "val pairs = Table.fromList [((borrow 2, 1), \"c\")] "
         "fun long () = List.tabulate (100, fn i => borrow (i mod 4)) "
         "val lists = Table.fromList [(long (), \"d\")]");
    minml_collect(m);
    GIVES("(map (fn i => Table.find (names, borrow i)) [0, 1, 2], "
          " Table.find (pairs, (borrow 2, 1)), Table.find (lists, long ()))",
          "([SOME \"a\", SOME \"b\", NONE], SOME \"c\", SOME \"d\")");
}

TEST(a_borrowed_value_keeps_an_equal_owned_one_alive) {
    define_entities(m);
    EVAL("val key = ref (let val owned = own 0 in [borrow 0] end)");
    minml_collect(m);
    assert_int_equal(entities[0].finalized, 0);
    EVAL("key := []");
    minml_collect(m);
    assert_int_equal(entities[0].finalized, 1);
}

TEST(many_objects_come_and_go) {
    enum { COUNT = SCALED(20000) };
    int finalized = 0;
    OK(minml_define_eqtype(m, "id", count_call, &finalized));
    minml_collect(m);
    int64_t before = minml_get_option(m, MINML_MEMORY_USED);
    minml_scope scope = minml_open_scope(m);
    minml_value last = 0;
    for (uintptr_t i = 0; i < COUNT; i++) last = minml_make_object(m, "id", (void *)i);
    for (uintptr_t i = 0; i < COUNT; i += 2) OK(minml_revoke(m, "id", (void *)i));
    assert_int_equal(finalized, COUNT / 2);
    OK(minml_to_object(m, last, "id", NULL));
    OK(minml_close_scope(m, scope));
    minml_collect(m);
    assert_int_equal(finalized, COUNT);
    assert_in_range(minml_get_option(m, MINML_MEMORY_USED), 0, before + (64 << 10));
}

/* ---- Revoking ---- */

HOST_FUNCTION(never_called) {
    fail();
    return MINML_OK;
}

HOST_FUNCTION(first_health) {
    minml_value first;
    OK(minml_item(m, argument, 0, &first));
    return health(m, data, first, result);
}

TEST(a_revoked_value_raises_wherever_it_is_given) {
    define_entities(m);
    OK(minml_define(m, "pair", "int * entity -> unit", never_called, NULL, NULL));
    OK(minml_define(m, "first", "entity list -> int", first_health, NULL, NULL));
    minml_value old = EVAL("val a = borrow 0 val b = borrow 1; a");
    OK(minml_revoke(m, "entity", &entities[0]));
    GIVES("try show (health a) ow Fail why => why", "\"this entity has been revoked\"");
    GIVES("(try (pair (1, a); 1) ow Fail _ => 0, try first [a] ow Fail _ => 0, first [b])",
          "(0, 0, 20)");
    STATUS(minml_to_object(m, old, "entity", NULL), MINML_EXCEPTION);
    SAYS("has been revoked");
    GIVES("(a = a, a = borrow 0, health (borrow 0), a)", "(true, false, 10, <revoked>)");
    OK(minml_revoke(m, "entity", &entities[3]));
    STATUS(minml_revoke(m, "unknown", NULL), MINML_MISUSE);
}

TEST(an_owned_object_is_finalized_once_when_it_is_revoked) {
    define_entities(m);
    EVAL("val a = own 0 val b = own 1");
    OK(minml_revoke(m, "entity", &entities[0]));
    assert_int_equal(entities[0].finalized, 1);
    EVAL("destroy b");
    assert_int_equal(entities[1].finalized, 1);
    EVAL("val a = () val b = ()");
    minml_collect(m);
    assert_int_equal(entities[0].finalized + entities[1].finalized, 2);
}

/* Uses the first entity before and after a callback that destroys both. */
HOST_FUNCTION(around) {
    minml_value items[2];
    void *entity;
    OK(minml_items(m, argument, 0, 2, items));
    OK(minml_to_object(m, items[0], "entity", &entity));
    OK(minml_call(m, items[1], minml_make_unit(m), NULL));
    minml_collect(m);
    assert_int_equal(entities[0].finalized, 0);
    assert_int_equal(entities[1].finalized, 1);
    return MINML_OK;
}

TEST(but_not_while_a_call_has_its_pointer) {
    define_entities(m);
    OK(minml_define(m, "around", "entity * (unit -> unit) -> unit", around, NULL, NULL));
    EVAL("val (a, b) = (own 0, own 1); around (a, fn () => (destroy a; destroy b))");
    assert_int_equal(entities[0].finalized, 1);
}

static int visit(Entity *entity, void (*callback)(void)) {
    callback();
    return entity->finalized;
}

TEST(nor_while_a_bound_function_has) {
    NEEDS(LIBFFI);
    define_entities(m);
    OK(minml_bind(m, "visit", "entity * (unit -> unit) -> C.int", (minml_cfunc)visit));
    GIVES("val a = own 0; visit (a, fn () => destroy a)", "0");
    assert_int_equal(entities[0].finalized, 1);
    GIVES("try visit (a, ignore) ow Fail _ => ~1", "~1");
}

/* ---- Conversions ---- */

typedef struct Player {
    const char *name;
    Entity entity;
} Player;

typedef struct Captain {
    double rank;
    Player player;
} Captain;

static Captain captain;
static int captains_finalized;

static void define_captain(minml_machine *m) {
    captain = (Captain){.player = {"Ada", {.health = 7}}};
    captains_finalized = 0;
    define_entities(m);
    OK(minml_define_type(m, "Player.t", NULL, NULL));
    OK(minml_define_type(m, "Captain.t", count_call, &captains_finalized));
    OK(minml_define_type(m, "Rank.t", NULL, NULL));
    OK(minml_define_conversion(m, "Captain.rank", "Captain.t", "Rank.t", 0));
    OK(minml_define_conversion(m, "Captain.player", "Captain.t", "Player.t",
                               offsetof(Captain, player)));
    OK(minml_define_conversion(m, "Player.entity", "Player.t", "entity", offsetof(Player, entity)));
    minml_value made = minml_make_object(m, "Captain.t", &captain);
    OK(minml_define_value(m, "captain", made));
    minml_release(m, made);
    EVAL("val rank = Captain.rank captain val player = Captain.player captain "
         "val entity = Player.entity player");
}

TEST(a_converted_value_keeps_the_original_alive) {
    define_captain(m);
    GIVES("(health entity, entity = Player.entity (Captain.player captain))", "(7, true)");
    EVAL("val (captain, player, rank) = ((), (), ())");
    minml_collect(m);
    assert_int_equal(captains_finalized, 0);
    EVAL("val entity = ()");
    minml_collect(m);
    assert_int_equal(captains_finalized, 1);
    assert_int_equal(captain.player.entity.finalized, 0);
}

TEST(revoking_the_whole_ends_its_parts) {
    define_captain(m);
    OK(minml_define_value(m, "direct", minml_make_borrowed(m, "entity", &captain.player.entity)));
    OK(minml_revoke(m, "Captain.t", &captain));
    GIVES("(captain, rank, player, entity, direct, try (Captain.rank captain; 1) ow Fail _ => 0)",
          "(<revoked>, <revoked>, <revoked>, <revoked>, <revoked>, 0)");
    assert_int_equal(captains_finalized, 1);
}

TEST(revoking_a_part_ends_the_whole) {
    define_captain(m);
    EVAL("val other = borrow 0; destroy entity");
    GIVES("(captain, rank, player, other)", "(<revoked>, <revoked>, <revoked>, -)");
    assert_int_equal(captains_finalized, 1);
}

TEST(a_part_that_stands_alone_takes_no_neighbour_with_it) {
    define_captain(m);
    Captain lookalike;
    minml_value rank = minml_make_borrowed(m, "Rank.t", &lookalike.rank);
    OK(minml_revoke(m, "entity", &lookalike.player.entity));
    SHOWS(rank, "-");
}

TEST(conversions_that_are_refused) {
    define_captain(m);
    STATUS(minml_define_conversion(m, "back", "entity", "Captain.t", 0), MINML_MISUSE);
    SAYS("would convert to itself");
    STATUS(minml_define_conversion(m, "self", "entity", "entity", 0), MINML_MISUSE);
    STATUS(minml_define_conversion(m, "a b", "Rank.t", "entity", 0), MINML_MISUSE);
    STATUS(minml_define_conversion(m, "f", "Rank.t", "int", 0), MINML_MISUSE);
    OK(minml_define_type(m, "'a box", NULL, NULL));
    STATUS(minml_define_conversion(m, "f", "box", "entity", 0), MINML_MISUSE);
}

/* ---- Weights and printing ---- */

typedef struct Images {
    int alive, most;
} Images;

static void free_image(void *data, void *object) {
    (void)object;
    ((Images *)data)->alive--;
}

static size_t weigh_image(void *data, void *object) {
    (void)data;
    return (uintptr_t)object;
}

HOST_FUNCTION(new_image) {
    Images *images = data;
    int64_t bytes;
    OK(minml_to_int(m, argument, &bytes));
    if (++images->alive > images->most) images->most = images->alive;
    *result = minml_make_object(m, "image", (void *)(uintptr_t)bytes);
    return MINML_OK;
}

TEST(weight_hastens_collection_and_counts_against_the_limit) {
    static Images images;
    OK(minml_define_type(m, "image", free_image, &images));
    OK(minml_set_weigher(m, "image", weigh_image));
    OK(minml_define(m, "image", "int -> image", new_image, &images, NULL));
    OK(minml_define_value(m, "count", minml_make_int(m, SCALED(20000))));
    EVAL("val world = List.tabulate (count, fn i => (i, i)) "
         "fun draw 0 = () | draw n = (image 1000000; draw (n - 1)); draw 500");
    assert_in_range(images.most, 1, 50);

    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 20 << 20));
    EVAL("val kept = List.tabulate (3, fn _ => image 5000000)");
    assert_in_range(minml_get_option(m, MINML_MEMORY_USED), 15000000, 20 << 20);
    FAILS("image 6000000", MINML_OUT_OF_MEMORY);
    FAILS("image ~1", MINML_OUT_OF_MEMORY);
    assert_int_equal(images.alive, 3);
    OK(minml_revoke(m, "image", (void *)5000000));
    EVAL("ignore (image 15000000)");
}

static size_t print_entity(void *data, void *object, char *text, size_t size) {
    (void)data;
    int health = ((Entity *)object)->health;
    return (size_t)snprintf(text, size, "<%0*d>", health > 20 ? 300 : 0, health);
}

TEST(a_printer_says_what_show_gives) {
    define_entities(m);
    OK(minml_set_printer(m, "entity", print_entity));
    GIVES("[borrow 0, own 1]", "[<10>, <20>]");
    GIVES("(show (SOME (borrow 0)), size (show (borrow 2)))", "(\"SOME <10>\", 302)");
    GIVES("structure S :> sig type t val x : t end = struct type t = entity val x = borrow 0 end; "
          "show S.x",
          "\"-\"");
    OK(minml_set_printer(m, "entity", NULL));
    GIVES("borrow 0", "-");
}

/* ---- Polymorphism ---- */

HOST_FUNCTION(swap) {
    minml_value items[2];
    OK(minml_items(m, argument, 0, 2, items));
    *result = minml_make_tuple(m, ITEMS(items[1], items[0]));
    return MINML_OK;
}

HOST_FUNCTION(apply_twice) {
    minml_value items[2], once;
    OK(minml_items(m, argument, 0, 2, items));
    minml_status status = minml_call(m, items[0], items[1], &once);
    return status == MINML_OK ? minml_call(m, items[0], once, result) : status;
}

HOST_FUNCTION(empty_array) {
    *result = minml_make_array(m, type_named(m, "'item"), NULL, 0);
    return MINML_OK;
}

HOST_FUNCTION(are_equal) { return minml_call(m, EVAL("op ="), argument, result); }

TEST(host_functions_can_be_polymorphic) {
    OK(minml_define_polymorphic(m, "swap", "'a * 'b -> 'b * 'a", swap, NULL, NULL));
    OK(minml_define_polymorphic(m, "twice", "('a -> 'a) * 'a -> 'a", apply_twice, NULL, NULL));
    OK(minml_define_polymorphic(m, "empty", "unit -> 'item array", empty_array, NULL, NULL));
    OK(minml_define_polymorphic(m, "equal", "''a * ''a -> bool", are_equal, NULL, NULL));
    OK(minml_define_polymorphic(m, "ints", "int * int -> int * int", swap, NULL, NULL));
    GIVES("(swap (1.5, \"a\"), swap ([1], ()), ints (1, 2), equal ([\"a\"], [\"a\"]))",
          "((\"a\", 1.5), ((), [1]), (2, 1), true)");
    GIVES("(twice (fn x => twice (fn y => y + 0.5, x), 1.0), empty () : real array)",
          "(3.0, [||])");
    FAILS("equal (1.0, 1.0)", MINML_TYPE_ERROR);
    STATUS(minml_parse_type(m, "'item", NULL), MINML_TYPE_ERROR);
    STATUS(minml_define_polymorphic(m, "f", "'a list", swap, NULL, NULL), MINML_TYPE_ERROR);

    OK(minml_set_option(m, MINML_MEMORY_LIMIT, 2 << 20));
    OK(minml_define_value(m, "count", minml_make_int(m, SCALED(20000))));
    EVAL("val pair = (1, 2) fun loop 0 = () | loop n = (swap pair; loop (n - 1)); loop count");
}

HOST_FUNCTION(identity) {
    *result = argument;
    return MINML_OK;
}

HOST_FUNCTION(previous) {
    minml_value *kept = data;
    *result = *kept ? *kept : argument;
    if (!*kept) *kept = minml_keep(m, argument);
    return MINML_OK;
}

HOST_FUNCTION(peek) { return minml_to_int(m, argument, NULL); }

TEST(a_polymorphic_function_is_no_cast) {
    minml_value kept = 0;
    OK(minml_define_polymorphic(m, "cast", "'a -> 'b", identity, NULL, NULL));
    OK(minml_define_polymorphic(m, "previous", "'a -> 'a", previous, &kept, NULL));
    OK(minml_define_polymorphic(m, "peek", "'a -> unit", peek, NULL, NULL));
    FAILS("size (cast 4096)", MINML_TYPE_ERROR);
    GIVES("previous 4096", "4096");
    FAILS("size (previous \"text\")", MINML_TYPE_ERROR);
    SAYS("each call has new types");
    FAILS("peek 1", MINML_TYPE_ERROR);
    SHOWS(kept, "?");
}

typedef struct Later {
    minml_value arguments[2], tickets[2];
    int count;
} Later;

HOST_FUNCTION(answer_later) {
    Later *later = data;
    later->arguments[later->count] = minml_keep(m, argument);
    return minml_wait(m, &later->tickets[later->count++]);
}

HOST_FUNCTION(suspend_with) {
    *(minml_value *)data = minml_keep(m, argument);
    return MINML_SUSPENDED;
}

TEST(nor_is_its_ticket_or_its_pause) {
    Later later = {0};
    minml_value kept, value;
    OK(minml_define_polymorphic(m, "later", "'a -> 'a", answer_later, &later, NULL));
    minml_value pause = ENDS(MINML_WAITING, "val text = ref \"\" "
                                            "val t = Thread.spawn (fn () => text := later \"a\") "
                                            "val n = later 1; (Thread.join t; (n, !text))");
    minml_collect(m);
    STATUS(minml_answer(m, later.tickets[0], later.arguments[1]), MINML_TYPE_ERROR);
    for (int i = 0; i < 2; i++) OK(minml_answer(m, later.tickets[i], later.arguments[i]));
    OK(minml_resume(m, pause, minml_make_unit(m), &value));
    SHOWS(value, "(1, \"a\")");

    OK(minml_define_polymorphic(m, "hold", "'a -> 'a", suspend_with, &kept, NULL));
    pause = ENDS(MINML_SUSPENDED, "size (hold \"four\")");
    STATUS(minml_resume(m, pause, later.arguments[0], NULL), MINML_TYPE_ERROR);
    OK(minml_resume(m, pause, kept, &value));
    SHOWS(value, "4");
}

/* Every store has the same pointer, so that any sharing between them would show. */
HOST_FUNCTION(store_new) {
    *result = minml_make_borrowed(m, "'a Store.t", NULL);
    return MINML_OK;
}

HOST_FUNCTION(store_put) {
    minml_value items[3];
    int64_t index;
    OK(minml_items(m, argument, 0, 3, items));
    OK(minml_to_object(m, items[0], "'a Store.t", NULL));
    OK(minml_to_int(m, items[1], &index));
    return minml_set_slot(m, items[0], (size_t)index, items[2]);
}

HOST_FUNCTION(store_get) {
    minml_value items[2], held;
    int64_t index;
    OK(minml_items(m, argument, 0, 2, items));
    OK(minml_to_int(m, items[1], &index));
    OK(minml_get_slot(m, items[0], (size_t)index, &held));
    *result = minml_make_option(m, held);
    return MINML_OK;
}

static void define_store(minml_machine *m) {
    OK(minml_define_eqtype(m, "'a Store.t", NULL, NULL));
    OK(minml_set_slot_type(m, "Store.t", "'a"));
    OK(minml_define_polymorphic(m, "Store.new", "unit -> 'a Store.t", store_new, NULL, NULL));
    OK(minml_define_polymorphic(m, "Store.put", "'a Store.t * int * 'a -> unit", store_put, NULL,
                                NULL));
    OK(minml_define_polymorphic(m, "Store.get", "'b Store.t * int -> 'b option", store_get, NULL,
                                NULL));
}

TEST(slots_keep_values_between_calls) {
    define_store(m);
    EVAL("val numbers : int Store.t = Store.new () val texts : string Store.t = Store.new (); "
         "List.tabulate (1000, fn i => Store.put (texts, i, Int.toString i)); Store.put (numbers, "
         "1, 0)");
    minml_collect(m);
    GIVES("(map (fn i => Store.get (numbers, i)) [0, 1, 5000], Store.get (texts, 777))",
          "([NONE, SOME 0, NONE], SOME \"777\")");
    FAILS("Store.put (numbers, 0, \"a\")", MINML_TYPE_ERROR);
    FAILS("Store.put (numbers, ~1, 1)", MINML_OUT_OF_MEMORY);
    FAILS("let val s = Store.new () in Store.put (s, 0, 1); Store.put (s, 0, \"a\") end",
          MINML_TYPE_ERROR);

    minml_value texts = EVAL("texts"), held;
    OK(minml_get_slot(m, texts, 3, &held));
    HAS_TYPE(held, "string");
    STATUS(minml_set_slot(m, texts, 3, minml_make_int(m, 1)), MINML_TYPE_ERROR);
    OK(minml_set_slot(m, texts, 3, 0));
    GIVES("Store.get (texts, 3)", "NONE");
    STATUS(minml_set_slot_type(m, "Store.t", "int"), MINML_MISUSE);
    STATUS(minml_get_slot(m, held, 0, NULL), MINML_TYPE_ERROR);
}

TEST(a_cycle_through_a_slot_is_collected) {
    static int finalized;
    OK(minml_define_type(m, "button", count_call, &finalized));
    minml_value tie = EVAL("fn (button : button) => fn () => ignore (show button)");
    minml_scope scope = minml_open_scope(m);
    minml_value button = minml_make_object(m, "button", NULL), handler;
    OK(minml_call(m, tie, button, &handler));
    STATUS(minml_set_slot(m, button, 0, handler), MINML_MISUSE);
    STATUS(minml_set_slot_type(m, "button", "'a"), MINML_TYPE_ERROR);
    OK(minml_set_slot_type(m, "button", "unit -> unit"));
    OK(minml_set_slot(m, button, 0, handler));
    OK(minml_close_scope(m, scope));
    minml_collect(m);
    assert_int_equal(finalized, 1);
}

TEST(types_with_parameters_are_named_with_their_arguments) {
    static int finalized;
    OK(minml_define_type(m, "('key, 'value) Map.t", count_call, &finalized));
    OK(minml_set_slot_type(m, "Map.t", "'value * 'key"));
    EVAL("structure Map = struct type ('a, 'b) t = int end");
    minml_value map = minml_make_object(m, "(int, string list) Map.t", NULL);
    assert_string_equal(minml_object_type_name(m, map), "Map.t");
    OK(minml_set_slot(m, map, 0, EVAL("([], 1)")));
    OK(minml_to_object(m, map, "Map.t", NULL));
    OK(minml_to_object(m, map, "(int, string list) Map.t", NULL));
    STATUS(minml_to_object(m, map, "(int, int) Map.t", NULL), MINML_TYPE_ERROR);

    REFUSED(minml_make_object(m, "Map.t", NULL), MINML_MISUSE);
    SAYS("must follow its 2 arguments");
    REFUSED(minml_make_object(m, "('a, int) Map.t", NULL), MINML_TYPE_ERROR);
    assert_int_equal(finalized, 2);
    const char *const names[] = {"int t", "('a, 'a) t", "'a list t", "'a ", "'a * 'b t", " t"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        STATUS(minml_define_type(m, names[i], NULL, NULL), MINML_MISUSE);
}

/* ---- Namespaces ---- */

TEST(each_namespace_means_its_own_type_by_a_name) {
    minml_namespace first = minml_get_namespace(m), second = minml_make_namespace(m, 0);
    define_entities(m);
    minml_value function = EVAL("fn i => health (borrow i)");
    void *pointer = &entities[0];
    OK(minml_set_namespace(m, second));
    OK(minml_define_value(m, "granted", function));
    GIVES("granted 1", "20");
    OK(minml_define_type(m, "entity", NULL, NULL));
    minml_value other = minml_pack(m, "entity C.borrowed", &pointer, sizeof pointer);
    OK(minml_to_object(m, other, "entity", NULL));
    OK(minml_set_namespace(m, first));
    STATUS(minml_to_object(m, other, "entity", NULL), MINML_TYPE_ERROR);
    STATUS(minml_unpack(m, other, "entity C.borrowed", &pointer, sizeof pointer), MINML_TYPE_ERROR);
    GIVES("health (borrow 1)", "20");
}

/* ---- Clones ---- */

static minml_machine *clone_of(minml_machine *m) {
    minml_machine *clone;
    OK(minml_clone(m, NULL, 0, &clone, NULL));
    return clone;
}

TEST(a_clone_has_its_own_keys_slots_and_conversions) {
    minml_machine *original = m = minml_open();
    define_captain(m);
    define_store(m);
    OK(minml_set_printer(m, "entity", print_entity));
    EVAL("val names = Table.fromList [(borrow 0, \"a\")] val gone = borrow 1 "
         "val store : int Store.t = Store.new (); Store.put (store, 0, 1); destroy gone");
    minml_machine *clone = clone_of(m);
    EVAL("Store.put (store, 0, 2); destroy (borrow 0)");
    minml_close(original);
    m = clone;
    GIVES("(Table.find (names, borrow 0), gone, gone = borrow 1, Store.get (store, 0), entity)",
          "(SOME \"a\", <revoked>, false, SOME 1, <7>)");
    assert_int_equal(captains_finalized, 0);
    GIVES("destroy entity; captain", "<revoked>");
    assert_int_equal(captains_finalized, 1);
    minml_close(clone);
    assert_int_equal(captains_finalized, 1);
}

TEST(a_revoked_object_lasts_while_a_clone_holds_it) {
    define_entities(m);
    EVAL("val a = own 0");
    minml_machine *original = m, *clone = clone_of(m);
    OK(minml_revoke(original, "entity", &entities[0]));
    assert_int_equal(entities[0].finalized, 0);
    m = clone;
    GIVES("health a", "10");
    minml_close(clone);
    assert_int_equal(entities[0].finalized, 1);
}

TEST(each_machine_that_holds_an_object_bears_its_weight) {
    enum { WEIGHT = 50 << 20 };
    OK(minml_define_type(m, "image", NULL, NULL));
    OK(minml_set_weigher(m, "image", weigh_image));
    OK(minml_define_value(m, "image", minml_make_object(m, "image", (void *)WEIGHT)));
    minml_machine *clone = clone_of(m);
    assert_true(minml_get_option(clone, MINML_MEMORY_USED) > WEIGHT);
    OK(minml_revoke(clone, "image", (void *)WEIGHT));
    assert_true(minml_get_option(clone, MINML_MEMORY_USED) < WEIGHT);
    assert_true(minml_get_option(m, MINML_MEMORY_USED) > WEIGHT);
    minml_close(clone);
}

/* ---- Collections in steps ---- */

/* The table may hand out an object that the collection under way has not reached, or has condemned.
 */
TEST(an_object_can_be_borrowed_again_at_every_step) {
    define_entities(m);
    OK(minml_define_value(m, "count", minml_make_int(m, SCALED(30000))));
    EVAL("val ballast = List.tabulate (count, fn i => [i])");
    for (int steps = 0;; steps++) {
        minml_collect(m);
        minml_release(m, minml_make_borrowed(m, "entity", &entities[1]));
        bool is_over = false;
        for (int i = 0; i < steps && !is_over; i++) is_over = minml_collect_step(m, 0);
        minml_value again = minml_make_borrowed(m, "entity", &entities[1]);
        while (!minml_collect_step(m, 0)) continue;
        void *pointer;
        OK(minml_to_object(m, again, "entity", &pointer));
        assert_ptr_equal(pointer, &entities[1]);
        OK(minml_revoke(m, "entity", pointer));
        STATUS(minml_to_object(m, again, "entity", NULL), MINML_EXCEPTION);
        minml_release(m, again);
        if (is_over) break;
    }
}

HOST_FUNCTION(fail_with_part) { return minml_fail_bytes(m, "a\0bcd", 3); }

TEST(a_message_can_have_a_length) {
    OK(minml_define(m, "fails", "unit -> string", fail_with_part, NULL, NULL));
    GIVES("try fails () ow Fail why => why", "\"a\\^@b\"");
    STATUS(minml_fail_bytes(m, NULL, 0), MINML_EXCEPTION);
    STATUS(minml_fail_bytes(m, NULL, 1), MINML_MISUSE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(values_of_an_eqtype_are_equal_when_their_pointers_are),
        CASE(they_are_keys_across_collections),
        CASE(a_borrowed_value_keeps_an_equal_owned_one_alive),
        CASE(many_objects_come_and_go),
        CASE(a_revoked_value_raises_wherever_it_is_given),
        CASE(an_owned_object_is_finalized_once_when_it_is_revoked),
        CASE(but_not_while_a_call_has_its_pointer),
        CASE(nor_while_a_bound_function_has),
        CASE(a_converted_value_keeps_the_original_alive),
        CASE(revoking_the_whole_ends_its_parts),
        CASE(revoking_a_part_ends_the_whole),
        CASE(a_part_that_stands_alone_takes_no_neighbour_with_it),
        CASE(conversions_that_are_refused),
        CASE(weight_hastens_collection_and_counts_against_the_limit),
        CASE(a_printer_says_what_show_gives),
        CASE(host_functions_can_be_polymorphic),
        CASE(a_polymorphic_function_is_no_cast),
        CASE(nor_is_its_ticket_or_its_pause),
        CASE(slots_keep_values_between_calls),
        CASE(a_cycle_through_a_slot_is_collected),
        CASE(types_with_parameters_are_named_with_their_arguments),
        CASE(each_namespace_means_its_own_type_by_a_name),
        CASE(a_clone_has_its_own_keys_slots_and_conversions),
        CASE(a_revoked_object_lasts_while_a_clone_holds_it),
        CASE(each_machine_that_holds_an_object_bears_its_weight),
        CASE(an_object_can_be_borrowed_again_at_every_step),
        CASE(a_message_can_have_a_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
