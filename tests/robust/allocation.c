/* Fails every allocation in turn, and then raises the memory limit by small steps. The work must
 * either report that memory ran out or be right, the same machine must then do it properly, and
 * closing must free everything. */
#include "common.h"
#include "ledger.h"

/* A collection at every chance makes each attempt too slow to try them all. */
#ifdef MINML_STRESS_COLLECTOR
enum { STRIDE = 97 };
#else
enum { STRIDE = 1 };
#endif

/* Work returns true if all of it gave the right results. */
typedef bool (*Work)(minml_machine *m);

static int loans; /* what has been given to the machine and not yet finalized */

static void *lend(void) {
    loans++;
    return &loans;
}

static void take_back(void *data, void *object) {
    (void)data, (void)object;
    loans--;
}

static bool discard(void *data, minml_stream stream, const char *bytes, size_t length) {
    (void)data, (void)stream, (void)bytes, (void)length;
    return true;
}

static bool shows(minml_machine *m, minml_value value, const char *expected) {
    const char *text = minml_show(m, value);
    if (text) assert_string_equal(text, expected);
    return text != NULL;
}

static bool evaluates(minml_machine *m, const char *source, const char *expected) {
    minml_value value;
    return minml_eval(m, source, &value) == MINML_OK && shows(m, value, expected);
}

static bool compiling(minml_machine *m) {
    static const char source[] =
        "signature ORDER = sig type t val less : t * t -> bool end "
        "functor Set (Key : ORDER) :> sig type set val empty : set val add : Key.t * set -> set "
        "                                 val count : set -> int end = struct "
        "  datatype set = Leaf | Node of {left : set, key : Key.t, right : set} "
        "  val empty = Leaf "
        "  fun add (k, Leaf) = Node {left = Leaf, key = k, right = Leaf} "
        "    | add (k, Node {left, key, right}) = "
        "        if Key.less (k, key) then Node {left = add (k, left), key = key, right = right} "
        "        else Node {left = left, key = key, right = add (k, right)} "
        "  fun count Leaf = 0 | count (Node {left, right, ...}) = count left + 1 + count right "
        "end "
        "structure Reals = Set (struct type t = real val less = op < : t * t -> bool end); "
        "Reals.count (Reals.add (1.5, Reals.add (2.5, Reals.empty)))";
    minml_program *program;
    minml_value value;
    const char *listing;
    return !minml_parse(m, "set.sml", source, sizeof source - 1, &program) &&
           !minml_disassemble(m, program, &listing) && minml_program_type(m, program) &&
           minml_binding_text(m, program, 2) && !minml_run(m, program, &value) &&
           shows(m, value, "2");
}

static bool running(minml_machine *m) {
    return evaluates(m,
                     "let fun upto 0 = [] | upto n = (n, [n]) :: upto (n - 1) "
                     "    fun last [(n, _)] = n | last (_ :: more) = last more | last [] = 0 "
                     "    val xs = upto 5000 "
                     "in (xs = upto 5000, try last xs div 0 ow 7, letcc k in 1 + throw 2 to k) end",
                     "(true, 7, 2)");
}

static bool loading_the_library(minml_machine *m) {
    return evaluates(m, "String.concatWith \",\" (List.tabulate (3, Int.toString))", "\"0,1,2\"");
}

static bool switching_threads(minml_machine *m) {
    return evaluates(m,
                     "let val c = Channel.new () "
                     "in Thread.spawn (fn () => Channel.send (c, 4)); Channel.receive c end",
                     "4");
}

static minml_status apply(minml_machine *m, void *data, minml_value function, minml_value *result) {
    minml_value two = minml_make_int(m, 2);
    (void)data;
    return two ? minml_call(m, function, two, result) : minml_error_status(m);
}

static minml_status load(minml_machine *m, void *data, const char *path) {
    (void)data, (void)path;
    return minml_supply_source(m, "val loaded = 5", strlen("val loaded = 5"));
}

static minml_status load_project(minml_machine *m, void *data, const char *path) {
    const char *text = strstr(path, ".mlb")
                           ? "basis B = bas $(SML_LIB)/basis/basis.mlb a.sml end open B"
                           : "infix 5 ++ val size = 2 fun a ++ b = a * b";
    (void)data;
    minml_status status = minml_identify_source(m, path);
    return status ? status : minml_supply_source(m, text, strlen(text));
}

static bool sharing_libraries(minml_machine *m) {
    static const char source[] = "open \"$(LIB)/a.mlb\" val n = size ++ 3; n";
    minml_namespace parent = minml_make_namespace(m, 0), child;
    minml_program *program;
    minml_type type;
    return parent && !minml_set_namespace(m, parent) && minml_get_namespace(m) &&
           !minml_set_loader(m, load_project, NULL, NULL) && !minml_share_libraries(m, "lib") &&
           !minml_define_path(m, "LIB", "lib") && (child = minml_make_namespace(m, parent)) &&
           !minml_set_namespace(m, child) && !minml_parse_type(m, "int", &type) &&
           !minml_parse(m, "mod", source, sizeof source - 1, &program) &&
           !minml_expect_type(m, program, type) &&
           !minml_expect_module(m, program, "M", "sig val n : int end") &&
           !minml_run(m, program, NULL) && !minml_run(m, program, NULL) && evaluates(m, "M.n", "6");
}

static bool defining(minml_machine *m) {
    minml_value object;
    return !minml_set_output(m, discard, lend(), take_back) &&
           !minml_set_loader(m, load, lend(), take_back) &&
           !minml_define(m, "Host.apply", "(int -> int) -> int", apply, lend(), take_back) &&
           !minml_define_type(m, "Host.thing", take_back, NULL) &&
           (object = minml_make_object(m, "Host.thing", lend())) &&
           !minml_define_value(m, "Host.thing", object) &&
           evaluates(m, "use \"file\"; print \"x\"; Host.apply (fn n => n * loaded)", "10");
}

typedef struct {
    float x, y;
} Point;

static const char *name_of(void *data, Point point, int (*choose)(const char *)) {
    (void)data;
    return choose("which") && point.x < point.y ? "above" : NULL;
}

static size_t weigh(void *data, void *object) {
    (void)data, (void)object;
    return 1000;
}

static size_t print_wide(void *data, void *object, char *text, size_t size) {
    (void)data, (void)object;
    return (size_t)snprintf(text, size, "%200s", "");
}

/* Puts its argument in a new object's slot, and takes it out again. */
static minml_status keep(minml_machine *m, void *data, minml_value argument, minml_value *result) {
    (void)data;
    minml_value box = minml_make_object(m, "'a box", lend());
    minml_status status = box ? minml_set_slot(m, box, 2, argument) : minml_error_status(m);
    return status == MINML_OK ? minml_get_slot(m, box, 2, result) : status;
}

static bool holding_objects(minml_machine *m) {
    minml_value object;
    return !minml_define_type(m, "whole", take_back, NULL) &&
           !minml_define_eqtype(m, "part", NULL, NULL) && !minml_set_weigher(m, "whole", weigh) &&
           !minml_set_printer(m, "part", print_wide) &&
           !minml_define_conversion(m, "part", "whole", "part", 0) &&
           !minml_define_type(m, "'a box", take_back, NULL) &&
           !minml_set_slot_type(m, "box", "'a") &&
           !minml_define_polymorphic(m, "keep", "'a -> 'a", keep, lend(), take_back) &&
           (object = minml_make_object(m, "whole", lend())) &&
           !minml_define_value(m, "whole", object) &&
           evaluates(m, "(part whole = part whole, keep (size (show (part whole))))",
                     "(true, 200)") &&
           !minml_revoke(m, "part", &loans) &&
           evaluates(m, "try (part whole; 1) ow Fail _ => 0", "0");
}

static bool packing(minml_machine *m) {
    struct Item {
        const char *name;
        int kind;
    } items[] = {{"a", 0}, {"b", 1}}, copies[2];
    minml_value list, function, call;
    const char *name;
    return !minml_define_enum(m, "Kind.t", (const char *[]){"Plain", "Rare"}, NULL, 2) &&
           !minml_define_struct(m, "item", "{name : string, kind : Kind.t}", sizeof *items) &&
           (list = minml_pack(m, "item list", items, sizeof items)) &&
           !minml_unpack(m, list, "item list", copies, sizeof copies) &&
           !minml_eval(m, "fn (item : item) => item.name ^ show item.kind", &function) &&
           !minml_prepare(m, function, "item -> string", &call) &&
           !minml_invoke(m, call, &copies[1], &name, NULL) && strcmp(name, "bRare") == 0;
}

static bool binding(minml_machine *m) {
    minml_value function;
    minml_cfunc pointer;
    return !minml_bind_with(m, "nameOf",
                            "{x : C.float, y : C.float} * (string -> C.int) -> string option",
                            (minml_cfunc)name_of, lend(), take_back) &&
           evaluates(m, "nameOf ({x = 1.0, y = 2.0}, fn \"which\" => 1 | _ => 0)",
                     "SOME \"above\"") &&
           !minml_eval(m, "fn s => if s = \"a\" then 3 else 4", &function) &&
           !minml_export(m, function, "string -> int", &pointer) &&
           ((int64_t(*)(const char *))pointer)("a") == 3;
}

static bool making_values(minml_machine *m) {
    static const char *const labels[] = {"b", "a"};
    minml_value items[2], record, list, names, part;
    minml_type type;
    return minml_open_scope(m) && (items[0] = minml_make_string(m, "s", 1)) &&
           (part = minml_make_real(m, 0.5)) && (items[1] = minml_make_option(m, part)) &&
           (record = minml_make_record(m, labels, items, 2)) &&
           (list = minml_make_list(m, &record, 1)) && (list = minml_keep(m, list)) &&
           shows(m, list, "[{a = SOME 0.5, b = \"s\"}]") && !minml_items(m, record, 0, 2, items) &&
           minml_make_array(m, 0, items, 1) && minml_type_of(m, list) &&
           !minml_parse_type(m, "order list", &type) && !minml_type_part(m, type, 0, &type) &&
           (part = minml_make_constructor(m, type, "LESS", 0)) && shows(m, part, "LESS") &&
           !minml_complete(m, "Opt", &names);
}

static minml_status ask(minml_machine *m, void *data, minml_value argument, minml_value *result) {
    (void)m, (void)data, (void)argument, (void)result;
    return MINML_SUSPENDED;
}

static bool pausing(minml_machine *m) {
    minml_value paused, two, value;
    minml_set_option(m, MINML_FUEL, -1);
    return !minml_define(m, "ask", "unit -> int", ask, NULL, NULL) &&
           minml_eval(m, "fun f 0 = ask () | f n = 1 + f (n - 1); f 300", &paused) ==
               MINML_SUSPENDED &&
           (two = minml_make_int(m, 2)) && !minml_resume(m, paused, two, &value) &&
           shows(m, value, "302") && !minml_set_option(m, MINML_FUEL, 50) &&
           minml_eval(m, "f 300", &paused) == MINML_OUT_OF_FUEL &&
           !minml_set_option(m, MINML_FUEL, -1) && (value = minml_make_unit(m)) &&
           minml_resume(m, paused, value, NULL) == MINML_SUSPENDED;
}

static minml_value last_ticket;

static minml_status park(minml_machine *m, void *data, minml_value argument, minml_value *result) {
    (void)data, (void)argument, (void)result;
    return minml_wait(m, &last_ticket);
}

static bool waiting(minml_machine *m) {
    minml_value run, two, unit;
    return !minml_define(m, "get", "unit -> int", park, NULL, NULL) &&
           !minml_set_sleeper(m, park, lend(), take_back) &&
           minml_eval(m, "(get (), (Thread.self (); get ()))", &run) == MINML_WAITING &&
           (two = minml_make_int(m, 2)) && (unit = minml_make_unit(m)) &&
           !minml_answer(m, last_ticket, two) &&
           minml_resume(m, run, unit, &run) == MINML_WAITING && !minml_locate(m, last_ticket) &&
           !minml_answer(m, last_ticket, two) && !minml_resume(m, run, unit, &run) &&
           shows(m, run, "(2, 2)");
}

static bool reloads(minml_machine *m, const char *step) {
    char source[400];
    minml_program *program;
    snprintf(source, sizeof source,
             "datatype t = T of int exception E local val r = ref (T 0) in val cell = r end "
             "structure S :> sig type t val step : int -> int end = "
             "struct type t = int fun step n = n + %s end",
             step);
    return !minml_parse(m, "game.mml", source, strlen(source), &program) &&
           !minml_typecheck(m, program) && !minml_reload(m, program, NULL);
}

static bool reloading(minml_machine *m) {
    return !minml_set_option(m, MINML_RELOADABLE, 1) && reloads(m, "1") &&
           evaluates(m, "val step = S.step val () = case cell of r => r := T 5; step 1", "2") &&
           reloads(m, "2") && evaluates(m, "(step 1, cell)", "(3, ref (T 5))");
}

/* Without the memory to describe a failure, the machine may report either that or the failure. */
static bool reports(minml_machine *m, const char *source, minml_status expected) {
    minml_status status = minml_eval(m, source, NULL);
    assert_true(*minml_error_message(m));
    return status == expected;
}

static bool reporting(minml_machine *m) {
    return reports(m, "val = ;", MINML_SYNTAX_ERROR) &&
           reports(m, "fun f 1 = 2; val x = f \"one\"; val y = tru", MINML_TYPE_ERROR) &&
           minml_diagnostic_text(m, 0, MINML_TEXT_REPORT) &&
           reports(m, "fun f 0 = raise Fail \"deep\" | f n = 1 + f (n - 1); f 5", MINML_EXCEPTION);
}

static bool tracing(minml_machine *m) {
    static const char core[] = "try 1 + (letcc k in throw (fn x => x) 2 to k) ow 0";
    static const char pcf[] = "catch (\\x : nat. s(x)) fail ow z";
    static const char eopl[] = "begin spawn(proc (d) print(d)); yield(); -(x, 1) end";
    minml_program *program;
    minml_stepper *stepper;
    return !minml_set_output(m, discard, NULL, NULL) &&
           !minml_parse(m, "a.mml", core, sizeof core - 1, &program) &&
           !minml_stepper_open(m, program, MINML_MODEL_C, MINML_STEPPER_CHECK, &stepper) &&
           !minml_stepper_trace(m, stepper, MINML_TRACE_HTML, 0) &&
           !minml_stepper_open_pcf(m, "a.pcf", pcf, sizeof pcf - 1, 0, &stepper) &&
           !minml_stepper_trace(m, stepper, MINML_TRACE_TEXT, 0) &&
           !minml_stepper_open_eopl(m, "a.eopl", eopl, sizeof eopl - 1, 0, 0, &stepper) &&
           !minml_stepper_step(m, stepper, -1) &&
           minml_stepper_text(m, stepper, MINML_STEPPER_RESULT, 0);
}

/* Returns whether the work got as far as request number `first`. */
static bool attempt(Work work, size_t first, size_t last) {
    Ledger ledger = {.first_refused = first, .last_refused = last};
    minml_machine *m = minml_open_with(ledger_allocate, &ledger);
    if (m) {
        if (!work(m) && (!ledger.has_refused || minml_error_status(m) != MINML_OUT_OF_MEMORY))
            fail_msg("refusing requests %zu to %zu: %s", first, last, minml_error_message(m));
        ledger.last_refused = 0;
        if (!work(m)) fail_msg("after request %zu was refused: %s", first, minml_error_message(m));
        minml_close(m);
    }
    if (ledger.held || loans) fail_msg("a leak after request %zu was refused", first);
    return ledger.has_refused;
}

/* The limit is met differently from a refusal: the machine collects, and draws on its reserve. */
static bool fits(Work work, int64_t room) {
    Ledger ledger = {0};
    minml_machine *m = minml_open_with(ledger_allocate, &ledger);
    int64_t limit = minml_get_option(m, MINML_MEMORY_USED) + room;
    assert_int_equal(minml_set_option(m, MINML_MEMORY_LIMIT, limit), MINML_OK);
    ledger.peak = 0;
    bool has_fitted = work(m);
    if (!has_fitted && minml_error_status(m) != MINML_OUT_OF_MEMORY)
        fail_msg("with room for %d bytes: %s", (int)room, minml_error_message(m));
    assert_in_range(ledger.peak, 0, limit);
    minml_set_option(m, MINML_MEMORY_LIMIT, 1 << 30);
    if (!work(m)) fail_msg("after room for %d bytes: %s", (int)room, minml_error_message(m));
    minml_close(m);
    if (ledger.held || loans) fail_msg("a leak with room for %d bytes", (int)room);
    return has_fitted;
}

/* Clones a machine that has done the work. The original must be whole even if that fails, and a
 * clone must do the work once the original is gone. Returns whether the request was refused. */
static bool attempt_cloning(Work work, size_t request) {
    Ledger ledger = {0};
    minml_machine *m = minml_open_with(ledger_allocate, &ledger), *clone;
    assert_true(work(m));
    ledger.first_refused = ledger.last_refused = ledger.requests + request;
    minml_status status = minml_clone(m, NULL, 0, &clone, NULL);
    ledger.last_refused = 0;
    assert_int_equal(status, clone ? MINML_OK : MINML_OUT_OF_MEMORY);
    assert_true(clone || ledger.has_refused);
    if (!work(m)) fail_msg("after cloning, in the original: %s", minml_error_message(m));
    minml_close(m);
    if (clone && !work(clone)) fail_msg("in the clone: %s", minml_error_message(clone));
    minml_close(clone);
    if (ledger.held || loans) fail_msg("a leak after request %zu of a clone", request);
    return ledger.has_refused;
}

static void refuse_each(void **state) {
    Work work = *(Work *)*state;
    size_t request = 1;
    loans = 0;
    while (attempt(work, request, request) && attempt(work, request, SIZE_MAX)) request += STRIDE;
    assert_true(request > 1);
    print_message("%zu allocations\n", request - 1);
    for (request = 1; attempt_cloning(work, request);) request += STRIDE;
    for (int64_t room = 0; !fits(work, room);) room += (256 + room / 64) * STRIDE;
}

#define REFUSING(work)                                                                             \
    {                                                                                              \
#work, refuse_each, NULL, NULL, &(Work) { work }                                           \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        REFUSING(compiling),         REFUSING(running),  REFUSING(loading_the_library),
        REFUSING(switching_threads), REFUSING(defining), REFUSING(binding),
        REFUSING(making_values),     REFUSING(pausing),  REFUSING(reporting),
        REFUSING(tracing),           REFUSING(waiting),  REFUSING(sharing_libraries),
        REFUSING(holding_objects),   REFUSING(packing),  REFUSING(reloading),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
