/* The second check of types must be able to fail. Each test puts a fault into the checker, by
 * having the linker wrap one of its functions, and gives it a program that uses the fault. */
#include "types/checker.h"
#include "types/json_plan.h"

#include "../robust/common.h"
#include "mutator.h"

typedef enum Fault {
    FAULT_NONE,
    FAULT_KEEPS_LOCAL_ABBREVIATIONS,
    FAULT_AGES_OPEN_RECORDS,
    FAULT_FORGETS_PHANTOMS,
    FAULT_GENERALISES_COMPUTATIONS,
    FAULT_GENERALISES_PARAMETERS,
    FAULT_LETS_TYPES_ESCAPE,
    FAULT_FREEZES_NOTHING,
    FAULT_PLANS_ANOTHER_TYPE,
    FAULT_KEEPS_ANYTHING,
    FAULT_IGNORES_MISMATCHES
} Fault;

static Fault fault;

/* ---- The faults ---- */

void __real_tycon_abbreviate(TypeStore *store, Tycon *tycon, Type *const *parameters, Type *body);
void __wrap_tycon_abbreviate(TypeStore *store, Tycon *tycon, Type *const *parameters, Type *body) {
    if (fault == FAULT_KEEPS_LOCAL_ABBREVIATIONS) tycon->is_dependent = false;
    __real_tycon_abbreviate(store, tycon, parameters, body);
    if (fault == FAULT_FORGETS_PHANTOMS) tycon->is_phantom = false;
}

/* An open record that is a function's parameter becomes older than its fields. */
Type *__real_type_instantiate(TypeStore *store, Type *scheme);
Type *__wrap_type_instantiate(TypeStore *store, Type *scheme) {
    uint32_t before = store->level;
    Type *type = __real_type_instantiate(store, scheme);
    if (fault == FAULT_AGES_OPEN_RECORDS && type != scheme && type->kind == TYPE_FUNCTION &&
        type_open_record(type->items[0]) && type->items[0]->level > before)
        type->items[0]->level = before + 1;
    return type;
}

bool __real_is_nonexpansive(Checker *checker, const Expression *expression);
bool __wrap_is_nonexpansive(Checker *checker, const Expression *expression) {
    return fault == FAULT_GENERALISES_COMPUTATIONS || __real_is_nonexpansive(checker, expression);
}

void __real_type_generalise(TypeStore *store, Type *type, uint32_t level);
void __wrap_type_generalise(TypeStore *store, Type *type, uint32_t level) {
    bool is_faulty = fault == FAULT_GENERALISES_PARAMETERS && !store->span.source->is_library;
    __real_type_generalise(store, type, is_faulty ? 0 : level);
}

bool __real_type_lower(TypeStore *store, Type *type, uint32_t level, Clash *clash);
bool __wrap_type_lower(TypeStore *store, Type *type, uint32_t level, Clash *clash) {
    return __real_type_lower(store, type, level, clash) || fault == FAULT_LETS_TYPES_ESCAPE;
}

bool __real_type_freeze(TypeStore *store, Type *type);
bool __wrap_type_freeze(TypeStore *store, Type *type) {
    return fault != FAULT_FREEZES_NOTHING && __real_type_freeze(store, type);
}

bool __real_type_unify_or_explain(TypeStore *store, Type *left, Type *right, Clash *clash);
bool __wrap_type_unify_or_explain(TypeStore *store, Type *left, Type *right, Clash *clash) {
    return __real_type_unify_or_explain(store, left, right, clash) ||
           fault == FAULT_IGNORES_MISMATCHES;
}

/* The last of the types that a use of Json holds is taken for int, and so is a whole that is
 * only a variable. */
void __real_json_finish_use(Checker *checker, Expression *use, bool is_doubtful);
void __wrap_json_finish_use(Checker *checker, Expression *use, bool is_doubtful) {
    bool is_faulty = fault == FAULT_PLANS_ANOTHER_TYPE;
    if (is_faulty && type_resolve(use->builtin.operand)->kind == TYPE_VARIABLE)
        use->builtin.operand = builtin(checker, TYCON_INT);
    __real_json_finish_use(checker, use, is_doubtful);
    if (!is_faulty) return;
    JsonNode *last = use->builtin.plan->nodes.items[use->builtin.plan->nodes.count - 1];
    *last = (JsonNode){JSON_FORM_INT, builtin(checker, TYCON_INT), .number = last->number};
}

bool __real_schemes_are_equal(TypeStore *store, Type *left, Type *right);
bool __wrap_schemes_are_equal(TypeStore *store, Type *left, Type *right) {
    return fault == FAULT_KEEPS_ANYTHING || __real_schemes_are_equal(store, left, right);
}

bool __real_tycons_agree(TypeStore *store, Tycon *left, Tycon *right);
bool __wrap_tycons_agree(TypeStore *store, Tycon *left, Tycon *right) {
    return fault == FAULT_KEEPS_ANYTHING || __real_tycons_agree(store, left, right);
}

/* ---- The tests ---- */

typedef struct Case {
    const char *name;
    Fault fault;
    Verdict without_fault;
    const char *source;
} Case;

static const Case CASES[] = {
    {"a local abbreviation", FAULT_KEEPS_LOCAL_ABBREVIATIONS, VERDICT_REFUSED,
     "fun pack (x : 'a, f) = let type u = 'a list in ([x] : u, fn (l : u) => f (hd l)) end "
     "val n = #2 (pack (\"text\", size)) (#1 (pack (7, ignore)))"},
    {"a local abbreviation with a parameter", FAULT_KEEPS_LOCAL_ABBREVIATIONS, VERDICT_REFUSED,
     "fun pack (x : 'a, f) = let type 'b u = 'a * 'b in ((x, 1) : int u, fn (p : int u) => "
     "f (#1 p)) end val n = #2 (pack (\"text\", size)) (#1 (pack (7, ignore)))"},
    {"a record inside itself", FAULT_AGES_OPEN_RECORDS, VERDICT_REFUSED,
     "fun next r = valOf (#1 r) val n = let val step = hd [next, fn y => y] "
     "val f = ref (fn t => size (#2 (step (SOME t, \"text\")))) in !f (NONE, 7) end"},
    {"a phantom parameter", FAULT_FORGETS_PHANTOMS, VERDICT_RAN,
     "functor F (type 'a t val tag : 'a -> 'a t val byte : Word8.word t -> unit) = "
     "struct val () = byte (tag 0w200) end "
     "structure A = F (type 'a t = unit fun tag _ = () fun byte () = ())"},
    {"a polymorphic ref", FAULT_GENERALISES_COMPUTATIONS, VERDICT_REFUSED,
     "val n = let val r = ref [] in r := [7]; size (hd (!r)) end"},
    {"a polymorphic continuation", FAULT_GENERALISES_COMPUTATIONS, VERDICT_REFUSED,
     "open SMLofNJ.Cont val n = let val (use, set) = callcc (fn k => (fn x => x, fn f => "
     "throw k (f, ignore))) in size (use \"text\"); set (fn _ => 7) end"},
    {"a polymorphic parameter", FAULT_GENERALISES_PARAMETERS, VERDICT_REFUSED,
     "fun cast x = let val y = x in y end val n = size (cast 7)"},
    {"a datatype outside its function", FAULT_LETS_TYPES_ESCAPE, VERDICT_REFUSED,
     "val n = let val pack = fn (x : 'a) => let datatype t = T of 'a in (T x, fn T y => y) end "
     "in size (#2 (pack \"text\") (#1 (pack 7))) end"},
    {"a ref that a later program could use at two types", FAULT_FREEZES_NOTHING, VERDICT_RAN,
     "val r = ref []"},
    {"a wrong signature", FAULT_IGNORES_MISMATCHES, VERDICT_REFUSED,
     "structure S :> sig val cast : 'a -> 'b end = struct fun cast x = x end"},
    {"a wrong signature on an earlier value", FAULT_IGNORES_MISMATCHES, VERDICT_REFUSED,
     "structure A = struct val x = 7 end \f structure B : sig val x : string end = A"},
    {"a wrong signature on an earlier constructor", FAULT_IGNORES_MISMATCHES, VERDICT_REFUSED,
     "structure A = struct datatype t = T of int end \f "
     "structure B :> sig datatype t = T of string end = A"},
    {"decode as a cast", FAULT_PLANS_ANOTHER_TYPE, VERDICT_REFUSED,
     "fun cast text = Json.decode text val n = size (cast \"7\")"},
    {"a wrong plan for a field", FAULT_PLANS_ANOTHER_TYPE, VERDICT_RAN,
     "fun read text : {a : string} = Json.decode text"},
    {"a wrong plan for an item", FAULT_PLANS_ANOTHER_TYPE, VERDICT_RAN,
     "val text = Json.encode [\"a\"]"},
    {"a wrong plan for a constructor", FAULT_PLANS_ANOTHER_TYPE, VERDICT_RAN,
     "datatype t = A | B of string val text = Json.encode A"},
    {"functions compared", FAULT_IGNORES_MISMATCHES, VERDICT_REFUSED, "val b = not = not"},
};

static bool discard(void *data, minml_stream stream, const char *bytes, size_t length) {
    (void)data, (void)stream, (void)bytes, (void)length;
    return true;
}

static Verdict try_with(Fault chosen, const char *source) {
    fault = chosen;
    return try_mutant(source, discard, NULL);
}

static void objects_to_the_fault(void **state) {
    const Case *sample = *state;
    assert_int_equal(try_with(FAULT_NONE, sample->source), sample->without_fault);
    assert_int_equal(try_with(sample->fault, sample->source), VERDICT_REFUSED_SECOND);
}

/* With the checker's mismatches ignored, the second check stands alone between these mutants and
 * the machine. It refuses most, and what it lets through must not crash. */
static void guards_the_machine_alone(void **state) {
    enum { MUTANTS = 500 };
    (void)state;
    const Seeds *seeds = read_seeds();
    size_t refused = 0;
    for (uint64_t number = 0; number < MUTANTS; number++) {
        static char text[MUTANT_BYTES];
        make_mutant(seeds, number, text);
        refused += try_with(FAULT_IGNORES_MISMATCHES, text) == VERDICT_REFUSED_SECOND;
    }
    assert_in_range(refused, MUTANTS / 10, MUTANTS);
}

static void objects_to_a_reload_as_a_cast(void **state) {
    static const struct {
        Fault fault;
        const char *versions[2];
    } reloads[] = {
        {FAULT_KEEPS_ANYTHING, {"val r = ref 7", "val r = ref \"text\""}},
        {FAULT_KEEPS_ANYTHING, {"fun f x = x", "fun f x = x + 1"}},
        {FAULT_KEEPS_ANYTHING, {"fun f x = x + 1", "fun f x = x"}},
        {FAULT_KEEPS_ANYTHING, {"fun f (x : 'a) = true", "fun f x = x = x"}},
        {FAULT_KEEPS_ANYTHING, {"datatype t = T of int", "datatype t = T of string"}},
        {FAULT_KEEPS_ANYTHING,
         {"abstype t = T of int with end",
          "abstype t = T of string with fun f (T s) = size s end"}},
        {FAULT_KEEPS_ANYTHING,
         {"structure S :> sig type t val x : t end = struct type t = int val x = 7 end",
          "structure S :> sig type t val x : t end = struct type t = string val x = \"\" end"}},
        {FAULT_FREEZES_NOTHING, {"", "local val r = ref [] in end"}},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(reloads); i++) {
        fault = FAULT_NONE;
        assert_int_equal(try_versions(reloads[i].versions, 2, discard, NULL), VERDICT_RAN);
        fault = reloads[i].fault;
        assert_int_equal(try_versions(reloads[i].versions, 2, discard, NULL),
                         VERDICT_REFUSED_SECOND);
    }
}

int main(void) {
    struct CMUnitTest tests[COUNT_OF(CASES) + 2] = {
        cmocka_unit_test(guards_the_machine_alone),
        cmocka_unit_test(objects_to_a_reload_as_a_cast)};
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        tests[i + 2] = (struct CMUnitTest){CASES[i].name, objects_to_the_fault,
                                           .initial_state = (void *)&CASES[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
