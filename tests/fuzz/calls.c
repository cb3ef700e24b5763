/* Sequences of API calls, wrong ones included. Each byte of the input makes one choice. Handles
 * come from a pool of live, released and foreign ones, and host functions make calls of their
 * own. */
#include "target.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define ONE_OF(trial, array) ((array)[choose(trial, COUNT_OF(array))])

enum { POOL = 16, PROGRAMS = 4, DEEPEST = 6 };

typedef struct {
    Sandbox sandbox;
    const uint8_t *input, *end;
    minml_value handles[POOL], tickets[PROGRAMS], foreign;
    minml_program *programs[PROGRAMS];
    minml_stepper *steppers[PROGRAMS];
    minml_scope scopes[PROGRAMS];
    minml_namespace spaces[PROGRAMS];
    int depth; /* of host functions in progress */
    int loans; /* what has been given to the machine and not yet finalized */
} Trial;

static const char *const SOURCES[] = {
    "1",
    "()",
    "2.5",
    "\"text\"",
    "(1, \"a\")",
    "[]",
    "[1, 2, 3]",
    "{x = 1.5, y = [()]}",
    "SOME NONE",
    "ref 0",
    "ref []",
    "Div",
    "Fail",
    "SOME",
    "fn x => x",
    "fn x => (x, x)",
    "fn n => n + 1",
    "fn x => ref x",
    "fn (a, b) => a = b",
    "fn (r, x) => r := x",
    "fn f => f 1",
    "fn f => try f () ow 0",
    "fn _ => raise Div",
    "fn x => x + 0.5",
    "fn (k, x) => throw x to k",
    "fn x => let exception E of 'a in raise E (x : 'a) end",
    "fn x : 'a => fn y : 'a => [x, y]",
    "letcc k in (saved := SOME k; 1)",
    "case !saved of SOME k => throw 2 to k | NONE => 0",
    "host 1",
    "(any 1, any \"text\")",
    "1 + host (host 2)",
    "try host 3 ow 4",
    "higher (fn n => host n)",
    "letcc k in higher (fn n => throw n to k)",
    "Thread.join (Thread.spawn (fn () => ignore (host 1)))",
    "(Thread.spawn (fn () => ignore (host 1)); Thread.spawn Thread.yield; host 2)",
    "twice (fn n => host n, 1)",
    "let fun f n = 1 + f (n + 1) in f 0 end",
    "while true do ()",
    "raise Fail \"no\"",
    "datatype t = A | B of t * real; B (A, 1.0)",
    "datatype t = A of string; A",
    "structure S :> sig type t val x : t end = struct type t = int val x = 1 end; S.x",
    "val x = 1 and y = \"y\"",
    "x",
    "exception E of int; E 1",
    "fun host n = n",
    "use \"other\"; 1",
    "open \"other\"; x",
    "structure S = \"$(x)/other\"",
    "open \"other.mlb\"",
    "basis B = bas $(SML_LIB)/basis/basis.mlb other.mml end open B",
    "print \"text\"",
    "1 +",
    "1 + true",
};
static const char *const NAMES[] = {
    "x",    "y",   "A",  "B",    "E", "S.x", "S", "S.T.u", "thing", "host", "saved",
    "SOME", "nil", "::", "Fail", "1", "",    ".", "a b",   "val",   NULL,
};
static const char *const TYPES[] = {
    "int",
    "real",
    "'a",
    "int list",
    "'a list",
    "t",
    "S.t",
    "thing",
    "exn",
    "int -> int",
    "real -> real",
    "unit -> int",
    "'a -> 'a",
    "(int -> int) -> int",
    "thing -> thing",
    "int ref",
    "int * string",
    "{x : real, y : unit list}",
    "Word8.word",
    "Word8Array.array",
    "int cont",
    "(",
    NULL,
};

static size_t choose(Trial *trial, size_t count) {
    return trial->input < trial->end ? *trial->input++ % count : 0;
}

static minml_value *place(Trial *trial) { return &ONE_OF(trial, trial->handles); }

static minml_value pick(Trial *trial) {
    switch (choose(trial, 32)) {
    case 29: return 0;
    case 30: return trial->foreign;
    case 31: return *place(trial) ^ ((minml_value)1 << choose(trial, 64));
    default: return *place(trial);
    }
}

static void *lend(Trial *trial) {
    trial->loans++;
    return trial;
}

static void take_back(void *data, void *object) {
    Trial *trial = data;
    (void)object;
    PROMISE(trial->loans-- > 0);
}

static minml_status act(Trial *trial);

static minml_status host(minml_machine *m, void *data, minml_value argument, minml_value *result) {
    Trial *trial = data;
    minml_status last = MINML_OK;
    *place(trial) = argument;
    trial->depth++;
    for (size_t calls = choose(trial, 4); calls && trial->depth < DEEPEST; calls--)
        last = act(trial);
    trial->depth--;
    switch (choose(trial, 10)) {
    case 0: return MINML_SUSPENDED;
    case 1: return minml_fail(m, ONE_OF(trial, NAMES));
    case 2: return minml_raise(m, pick(trial));
    case 3: return (minml_status)choose(trial, 16);
    case 4: *result = pick(trial); return last;
    case 5:
    case 6: return minml_wait(m, &ONE_OF(trial, trial->tickets));
    default: *result = argument; return MINML_OK;
    }
}

static minml_status load(minml_machine *m, void *data, const char *path) {
    Trial *trial = data;
    const char *source = ONE_OF(trial, SOURCES);
    if (choose(trial, 4) == 0) return minml_fail(m, path);
    if (choose(trial, 4) == 0) minml_identify_source(m, ONE_OF(trial, NAMES));
    return minml_supply_source(m, source, strlen(source));
}

static int twice(int (*function)(int), int number) { return function(function(number)); }

/* The choices that one call may use, made beforehand so that their order is defined. */
typedef struct {
    minml_value a, b, items[3];
    const char *name, *type, *source, *labels[3];
    size_t small, index;
} Choices;

static minml_value make(Trial *trial, minml_machine *m, const Choices *c) {
    switch (choose(trial, 22)) {
    case 0: return minml_make_unit(m);
    case 1: return minml_make_int(m, c->small ? (int64_t)c->index : INT64_MIN);
    case 2: return minml_make_real(m, (double)c->index);
    case 3: return minml_make_string(m, c->source, strlen(c->source));
    case 4: return minml_make_integer(m, c->a, c->name);
    case 5: return minml_make_bytes(m, c->a, "bytes", c->small);
    case 6: return minml_make_tuple(m, c->items, c->small);
    case 7: return minml_make_record(m, c->labels, c->items, c->small);
    case 8: return minml_make_list(m, c->items, c->small);
    case 9: return minml_make_vector(m, c->items, c->small);
    case 10: return minml_make_array(m, c->index ? 0 : c->a, c->items, c->small);
    case 11: return minml_make_ref(m, c->index ? 0 : c->a, c->b);
    case 12: return minml_make_option(m, c->a);
    case 13: return minml_make_constructor(m, c->index ? 0 : c->a, c->name, c->small ? c->b : 0);
    case 14: return minml_annotate(m, c->a, c->b);
    case 15: return minml_make_function(m, c->a, host, lend(trial), take_back);
    case 16: return minml_make_object(m, "thing", lend(trial));
    case 17: return minml_make_borrowed(m, c->name, trial);
    case 18: return minml_make_bool(m, c->index);
    case 19: return minml_make_char(m, *c->source);
    case 20: return minml_make_word(m, c->small ? c->index : UINT64_MAX);
    default: return minml_keep(m, c->a);
    }
}

static minml_status inspect(Trial *trial, minml_machine *m, const Choices *c, minml_value *out) {
    minml_value items[COUNT_OF(c->items)];
    const char *text = NULL;
    minml_status status = MINML_OK;
    switch (choose(trial, 25)) {
    case 0: return minml_to_int(m, c->a, NULL);
    case 1: return minml_to_real(m, c->a, &(double){0});
    case 2: return minml_to_object(m, c->a, c->name, NULL);
    case 3: return minml_length(m, c->a, &(size_t){0});
    case 4: return minml_item(m, c->a, c->index, out);
    case 5: return minml_items(m, c->a, c->index, c->small, items);
    case 6: return minml_set_item(m, c->a, c->index, c->b);
    case 7: return minml_field(m, c->a, c->name, out);
    case 8: return minml_get_type(m, c->a, out);
    case 9: return minml_type_part(m, c->a, c->index, out);
    case 10: status = minml_type_constructor(m, c->a, c->index, &text, out); break;
    case 11: status = minml_to_constructor(m, c->a, &text, out); break;
    case 12: status = minml_to_string(m, c->a, &text, NULL); break;
    case 13: text = minml_label(m, c->a, c->index); break;
    case 14: text = minml_backtrace_text(m, c->index, (minml_text_field)c->small); break;
    case 15: return minml_to_bool(m, c->a, NULL);
    case 16: return minml_to_word(m, c->a, NULL);
    case 17: return minml_to_char(m, c->a, NULL);
    case 18: return minml_to_bytes(m, c->a, NULL, NULL);
    case 19: return minml_complete(m, c->name, out);
    case 20: text = minml_object_type_name(m, c->a); break;
    case 21: PROMISE(minml_same(m, c->a, c->b) == minml_same(m, c->b, c->a)); break;
    case 22: PROMISE(minml_kind_of(m, c->a) <= MINML_KIND_VARIABLE); break;
    case 23: return minml_type_part(m, c->a, minml_type_part_count(m, c->a) - 1, out);
    default: text = minml_diagnostic_text(m, c->index, (minml_text_field)c->small); break;
    }
    digest_text(&trial->sandbox, text);
    return status;
}

/* Nothing can check a stepper or a program that has been freed, so those are forgotten. */
static minml_status step(Trial *trial, minml_machine *m, const Choices *c, minml_program *program) {
    minml_stepper **stepper = &ONE_OF(trial, trial->steppers);
    switch (choose(trial, 5)) {
    case 0:
        return minml_stepper_open(m, program, (minml_model)choose(trial, 7), (int)c->small,
                                  stepper);
    case 1: return minml_stepper_step(m, *stepper, (int64_t)c->small - 1);
    case 2: return minml_stepper_trace(m, *stepper, (minml_trace_format)choose(trial, 7), c->index);
    case 3:
        digest_text(
            &trial->sandbox,
            minml_stepper_text(m, *stepper, (minml_stepper_text_field)choose(trial, 7), c->small));
        break;
    default: minml_stepper_free(m, *stepper), *stepper = NULL; break;
    }
    return MINML_OK;
}

static minml_status stage(Trial *trial, minml_machine *m, const Choices *c, minml_value *out) {
    minml_program **program = &ONE_OF(trial, trial->programs);
    switch (choose(trial, 9)) {
    case 0: return minml_parse(m, c->name, c->source, strlen(c->source), program);
    case 1: return minml_parse_more(m, *program, c->name, c->source, strlen(c->source));
    case 2: return minml_typecheck(m, *program);
    case 3: digest_text(&trial->sandbox, minml_binding_text(m, *program, c->index)); break;
    case 4: return c->small ? minml_reload(m, *program, out) : minml_run(m, *program, out);
    case 5: digest_text(&trial->sandbox, minml_binding_name(m, *program, c->index)); break;
    case 6:
    case 7: return step(trial, m, c, *program);
    default: minml_program_free(m, *program), *program = NULL; break;
    }
    return MINML_OK;
}

static minml_status manage(Trial *trial, minml_machine *m, const Choices *c, minml_value *out) {
    Ledger *ledger = &trial->sandbox.ledger;
    minml_cfunc pointer;
    switch (choose(trial, 18)) {
    case 0: return minml_define(m, c->name, c->type, host, lend(trial), take_back);
    case 1: return minml_define_value(m, c->name, c->a);
    case 2: return minml_lookup(m, c->name, out);
    case 3: return minml_parse_type(m, c->type, out);
    case 4: return minml_close_scope(m, trial->scopes[c->small]);
    case 5:
        return minml_set_option(m, c->small ? MINML_RELOADABLE : MINML_OPTIMISE, (int64_t)c->index);
    case 6: trial->scopes[c->small] = minml_open_scope(m); break;
    case 7: minml_release(m, c->a); break;
    case 8:
        if (c->small)
            minml_collect_step(m, c->index ? 0 : -1);
        else
            minml_collect(m);
        break;
    case 9: minml_interrupt(m); break;
    case 10: *out = minml_error_exception(m); break;
    case 11:
        ledger->first_refused = ledger->requests + 1 + choose(trial, 16);
        ledger->last_refused = ledger->first_refused + c->small;
        break;
    case 12:
        if (trial->depth) minml_close(m);
        break;
    case 13: minml_clear_interrupt(m); break;
    case 14: minml_clear_error(m); break;
    case 15: return minml_set_loader(m, c->small ? load : NULL, lend(trial), take_back);
    case 16: return minml_set_arguments(m, c->name, c->labels, c->small);
    default:
        if (minml_export(m, c->a, "C.int -> C.int", &pointer) != MINML_OK) break;
        ((int (*)(int))pointer)(1);
        if (c->small) minml_free_export(m, pointer);
    }
    return MINML_OK;
}

static minml_status answer(Trial *trial, minml_machine *m, const Choices *c) {
    minml_value ticket = c->small ? ONE_OF(trial, trial->tickets) : c->a;
    switch (choose(trial, 7)) {
    case 0: return minml_answer(m, ticket, c->b);
    case 1: return minml_answer(m, ticket, minml_make_int(m, 1));
    case 2: return minml_answer_raise(m, ticket, c->b);
    case 3: return minml_locate(m, ticket);
    case 4: return minml_set_sleeper(m, c->small ? host : NULL, lend(trial), take_back);
    case 5: trial->tickets[c->small] = minml_keep(m, ticket); break;
    default: minml_release(m, ticket);
    }
    return MINML_OK;
}

static minml_status arrange(Trial *trial, minml_machine *m, const Choices *c) {
    static const char *const signatures[] = {"sig end", "sig val x : int end", "sig type t end",
                                             "S", NULL};
    minml_namespace *space = &ONE_OF(trial, trial->spaces);
    minml_program *program = ONE_OF(trial, trial->programs);
    switch (choose(trial, 9)) {
    case 0: *space = minml_get_namespace(m); break;
    case 1: *space = minml_keep(m, minml_make_namespace(m, c->index ? *space : c->a)); break;
    case 2: return minml_set_namespace(m, c->index ? *space : c->a);
    case 3: return minml_expect_type(m, program, c->a);
    case 4: return minml_expect_module(m, program, c->name, ONE_OF(trial, signatures));
    case 5: return minml_share_libraries(m, c->name);
    case 6: return minml_define_path(m, c->name, c->type);
    case 7: return minml_identify_source(m, c->name);
    default: minml_release(m, *space);
    }
    return MINML_OK;
}

static size_t weigh(void *data, void *object) {
    (void)data;
    return choose(object, 4) << 16;
}

static size_t print(void *data, void *object, char *text, size_t size) {
    (void)data;
    return (size_t)snprintf(text, size, "%*s", (int)choose(object, 256), "thing");
}

/* Every object has the same pointer, so that revoking one ends them all. */
static minml_status use_objects(Trial *trial, minml_machine *m, const Choices *c,
                                minml_value *out) {
    static const char *const names[] = {"thing", "part", "int box", "'a box", "box", "x", NULL};
    const char *name = ONE_OF(trial, names);
    switch (choose(trial, 12)) {
    case 0: return minml_define_eqtype(m, name, take_back, trial);
    case 1: return minml_revoke(m, name, trial);
    case 2: return minml_define_conversion(m, c->name, name, ONE_OF(trial, names), 0);
    case 3: return minml_set_weigher(m, name, c->small ? weigh : NULL);
    case 4: return minml_set_printer(m, name, c->small ? print : NULL);
    case 5: return minml_set_slot_type(m, name, c->type);
    case 6: return minml_set_slot(m, c->a, c->index, c->b);
    case 7: return minml_get_slot(m, c->a, c->index, out);
    case 8: return minml_define_polymorphic(m, c->name, c->type, host, lend(trial), take_back);
    case 9: return minml_fail_bytes(m, c->source, c->small > 0);
    case 10: return minml_to_object(m, c->a, name, NULL);
    default: return (*out = minml_make_borrowed(m, name, trial)) ? MINML_OK : minml_error_status(m);
    }
}

/* Pointers are only ever read from zeros, and so are NULL. */
static minml_status use_c_data(Trial *trial, minml_machine *m, const Choices *c, minml_value *out) {
    int64_t zeros[4] = {0}, space[4];
    switch (choose(trial, 6)) {
    case 0: return minml_define_struct(m, c->small ? "t" : "a b", "{x : real}", 8 * c->index);
    case 1: return minml_define_enum(m, c->index ? "t" : "S.t", c->labels, NULL, c->small);
    case 2: return minml_unpack(m, c->a, c->type, space, 8 * c->small);
    case 3: return minml_prepare(m, c->a, c->small ? "int -> int" : c->type, out);
    case 4: return minml_invoke(m, c->a, zeros, space, out);
    default:
        return (*out = minml_pack(m, c->type, zeros, 8 * c->small)) ? MINML_OK
                                                                    : minml_error_status(m);
    }
}

/* Host functions would act on the original, so the clone only shows what it was given. */
static minml_status use_clone(Trial *trial, minml_machine *m, const Choices *c) {
    minml_machine *clone;
    minml_value copies[COUNT_OF(c->items)];
    minml_set_data(m, trial);
    minml_status status = minml_clone(m, c->items, c->small, &clone, copies);
    if (status != MINML_OK) return status;
    PROMISE(minml_get_data(clone) == trial);
    for (size_t i = 0; i < c->small; i++)
        digest_text(&trial->sandbox, minml_show(clone, copies[i]));
    minml_collect(clone);
    minml_close(clone);
    return MINML_OK;
}

static minml_status call(Trial *trial, minml_machine *m, const Choices *c, minml_value *out) {
    switch (choose(trial, 21)) {
    case 0:
    case 1:
    case 2: return minml_eval(m, c->source, out);
    case 3:
    case 4: return minml_call(m, c->a, c->b, out);
    case 5: return minml_resume(m, c->a, c->b, out);
    case 6: return minml_resume_raise(m, c->a, c->b, out);
    case 7:
    case 8: return (*out = make(trial, m, c)) ? MINML_OK : minml_error_status(m);
    case 9:
    case 10: return inspect(trial, m, c, out);
    case 11: return stage(trial, m, c, out);
    case 12: return answer(trial, m, c);
    case 13: return minml_resume(m, c->a, minml_make_unit(m), out);
    case 14: return arrange(trial, m, c);
    case 16:
    case 17: return use_objects(trial, m, c, out);
    case 18: return use_c_data(trial, m, c, out);
    case 20: return use_clone(trial, m, c);
    default: return manage(trial, m, c, out);
    }
}

/* Showing each result reads all of it by its type, which exposes one that has the wrong type. */
static minml_status act(Trial *trial) {
    minml_machine *m = trial->sandbox.m;
    Choices c;
    minml_value result = 0;
    c.items[0] = c.a = pick(trial);
    c.items[1] = c.items[2] = c.b = pick(trial);
    c.labels[0] = c.name = ONE_OF(trial, NAMES);
    c.labels[1] = "x", c.labels[2] = "y";
    c.type = ONE_OF(trial, TYPES);
    c.source = ONE_OF(trial, SOURCES);
    c.small = choose(trial, 4);
    c.index = choose(trial, 3);
    if (trial->depth == 0) minml_set_option(m, MINML_FUEL, 1 + (int64_t)choose(trial, 256));
    minml_status status = explained(m, call(trial, m, &c, &result));
    if (result) {
        *place(trial) = result;
        digest_text(&trial->sandbox, minml_type_of(m, result));
        digest_text(&trial->sandbox, minml_show(m, result));
    }
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Trial trial = {.input = data, .end = data + size};
    minml_machine *m = open_sandbox(&trial.sandbox), *other = minml_open();
    trial.foreign = minml_make_int(other, 1);
    PROMISE(!minml_define_type(m, "thing", take_back, &trial));
    PROMISE(!minml_define_eqtype(m, "part", NULL, NULL));
    PROMISE(!minml_define_type(m, "'a box", NULL, NULL));
    PROMISE(!minml_set_slot_type(m, "box", "'a"));
    PROMISE(!minml_define_polymorphic(m, "any", "'a -> 'a", host, lend(&trial), take_back));
    PROMISE(!minml_define(m, "host", "int -> int", host, lend(&trial), take_back));
    PROMISE(!minml_define(m, "higher", "(int -> int) -> int", host, lend(&trial), take_back));
    PROMISE(!minml_bind(m, "twice", "(C.int -> C.int) * C.int -> C.int", (minml_cfunc)twice));
    PROMISE(!minml_eval(m, "val saved : int cont option ref = ref NONE", NULL));

    while (trial.input < trial.end) act(&trial);

    trial.sandbox.ledger.last_refused = 0;
    minml_set_option(m, MINML_FUEL, -1);
    minml_clear_interrupt(m);
    PROMISE(minml_to_int(m, trial.foreign, NULL) == MINML_MISUSE);
    close_sandbox(&trial.sandbox);
    PROMISE(trial.loans == 0);
    minml_close(other);
    return 0;
}
