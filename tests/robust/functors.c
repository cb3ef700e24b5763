/* Programs in the style of a large compiler: many functors over wide, nested signatures. Each must
 * give the right value within 200 bytes of memory for a byte of source, whether it comes as one
 * text, as many used files or as many evaluations. With the argument `figures` it prints the costs;
 * with `print` and a shape's number, the program. */
#define _POSIX_C_SOURCE 200809L
#include "common.h"
#include "ledger.h"

#include <time.h>

enum { BYTES_PER_BYTE = 200, VALUES = 40, ATOMS = 30, STAGES = 100 };

/* A program is the prelude, `start`, `stage` for each number from 1, and `end`, which must give
 * true. In them @ stands for the number, or the last one, and ` for one less. */
typedef struct {
    const char *name, *start, *stage, *end;
    size_t surcharge; /* on BYTES_PER_BYTE, for what docs/limits.md says is quadratic */
} Shape;

/* What a stage does: a small pass, written against whatever language is open. */
#define PASS_BODY                                                                                  \
    "  datatype change = Kept | Replaced of A1.t | Split of A1.t * A2.t\n"                         \
    "  exception Stuck of string\n"                                                                \
    "  fun classify atom =\n"                                                                      \
    "    case A1.kind atom of\n"                                                                   \
    "      A1.Plain => Kept\n"                                                                     \
    "    | A1.Sized size =>\n"                                                                     \
    "        if Size.toInt size > @ then Split (atom, A2.make size)\n"                             \
    "        else Replaced (hd (A1.f1 (atom, Size.toInt size)))\n"                                 \
    "  fun cost Kept = 0\n"                                                                        \
    "    | cost (Replaced atom) = length (A1.f2 (atom, 1))\n"                                      \
    "    | cost (Split (left, right)) = length (A1.f3 (left, 1)) * length (A2.f3 (right, 1))\n"    \
    "  fun step size =\n"                                                                          \
    "    cost (classify (A1.make size)) handle A1.Invalid _ => raise Stuck \"stage @\"\n"

static const Shape SHAPES[] = {
    {"passes over one language", "val total = 0",
     "signature PASS@_STRUCTS = sig include LANGUAGE end\n"
     "signature PASS@ = sig include PASS@_STRUCTS val step : Size.t -> int end\n"
     "functor Pass@ (S : PASS@_STRUCTS) : PASS@ = struct open S\n" PASS_BODY "end\n"
     "structure Pass@ = Pass@ (Language)\n"
     "val total = total + Pass@.step Pass@.Size.one",
     .end = "total = @"},
    {"functors that are never applied", "",
     "functor Pass@ (L : LANGUAGE) = struct open L\n" PASS_BODY "end", .end = "true"},
    {"a chain of included signatures",
     "signature STAGE0 = sig include LANGUAGE val total0 : int end\n"
     "structure Stage0 = struct open Language val total0 = 0 end",
     "signature STAGE@ = sig include STAGE` val total@ : int end\n"
     "functor Stage@ (S : STAGE`) : STAGE@ = struct open S\n" PASS_BODY
     "  val total@ = total` + step Size.one end\n"
     "structure Stage@ = Stage@ (Stage`)",
     "Stage@.total@ = @", .surcharge = 60},
    {"translations with sharing",
     "signature IR = sig structure Atoms : LANGUAGE type program\n"
     "  val empty : program val size : program -> int end\n"
     "structure Ir0 = struct structure Atoms = Language type program = int\n"
     "  val empty = 0 fun size n = n end",
     "signature FROM@_STRUCTS = sig structure Source : IR structure Target : IR\n"
     "  sharing Source.Atoms = Target.Atoms end\n"
     "functor From@ (S : FROM@_STRUCTS) : IR = struct\n"
     "  structure Atoms = S.Target.Atoms open Atoms\n" PASS_BODY
     "  type program = S.Source.program * int\n"
     "  val empty = (S.Source.empty, step S.Source.Atoms.Size.one)\n"
     "  fun size (source, more) = S.Source.size source + more end\n"
     "structure Ir@ = From@ (structure Source = Ir` structure Target = Ir0)",
     .end = "Ir@.size Ir@.empty = @"},
    {"sealed results",
     "signature SEALED = sig structure Atom : ATOM type state\n"
     "  val start : state val count : state -> int end\n"
     "structure Sealed0 = struct structure Atom = Language.A1 type state = int\n"
     "  val start = 0 fun count n = n end",
     "functor Seal@ (structure L : LANGUAGE structure Before : SEALED\n"
     "    where type Atom.t = L.A1.t where type Atom.Size.t = L.Size.t)\n"
     "  :> SEALED where type Atom.t = L.A1.t where type Atom.Size.t = L.Size.t\n"
     "            where type Atom.kind = Before.Atom.kind\n"
     "            where type 'a Atom.table = 'a Before.Atom.table = struct\n"
     "  open L structure Atom = Before.Atom\n" PASS_BODY
     "  type state = Before.state * int val start = (Before.start, step Size.one)\n"
     "  fun count (earlier, more) = Before.count earlier + more end\n"
     "structure Sealed@ = Seal@ (structure L = Language structure Before = Sealed`)",
     .end = "Sealed@.count Sealed@.start = @"},
    {"applications inside functors",
     "signature RESULT = sig include LANGUAGE val total : int end\n"
     "functor Upto0 (S : LANGUAGE) : RESULT = struct open S val total = 0 end",
     "functor Upto@ (S : LANGUAGE) : RESULT = struct\n"
     "  structure Earlier = Upto` (open S) open Earlier\n" PASS_BODY
     "  val total = Earlier.total + step Size.one end",
     .end = "structure All = Upto@ (Language); All.total = @"},
};

/* ---- Writing programs ---- */

static void expand_line(FILE *file, const char *text, int number) {
    expand(file, text, number);
    fputc('\n', file);
}

static void repeat(FILE *file, const char *text, int count) {
    for (int number = 1; number <= count; number++) expand_line(file, text, number);
}

/* A language has 1,500 values and 120 types, of which a quarter are shared. */
static void write_prelude(FILE *file) {
    fputs("signature SIZE = sig eqtype t val one : t val toInt : t -> int end\n"
          "signature ATOM = sig structure Size : SIZE type t type 'a table\n"
          "  datatype kind = Plain | Sized of Size.t exception Invalid of t\n"
          "  val make : Size.t -> t val kind : t -> kind val f0 : t -> 'a table\n",
          file);
    repeat(file, "  val f@ : t * int -> t list", VALUES);
    fputs("end\nsignature LANGUAGE = sig structure Size : SIZE\n", file);
    repeat(file, "  structure A@ : ATOM sharing Size = A@.Size", ATOMS);
    fputs("end\nfunctor Atom (Size : SIZE) : ATOM = struct structure Size = Size\n"
          "  datatype t = T of Size.t type 'a table = (t * 'a) list\n"
          "  datatype kind = Plain | Sized of Size.t exception Invalid of t\n"
          "  val make = T fun kind (T size) = Sized size fun f0 _ = [] fun one (x, _) = [x]\n",
          file);
    repeat(file, "  val f@ = one", VALUES);
    fputs("end\nstructure Language : LANGUAGE = struct\n"
          "  structure Size :> SIZE = struct type t = int val one = 1 fun toInt n = n end\n",
          file);
    repeat(file, "  structure A@ = Atom (Size)", ATOMS);
    fputs("end\n", file);
}

typedef struct {
    char *parts[STAGES + 2];
    size_t length;
} Program;

static Program write_program(const Shape *shape) {
    Program program = {0};
    for (int part = 0; part <= STAGES + 1; part++) {
        size_t length;
        FILE *file = open_memstream(&program.parts[part], &length);
        if (part == 0) write_prelude(file);
        const char *text = part == 0 ? shape->start : part <= STAGES ? shape->stage : shape->end;
        expand_line(file, text, part <= STAGES ? part : STAGES);
        fclose(file);
        program.length += length;
    }
    return program;
}

/* ---- Running them ---- */

typedef enum { AS_ONE_TEXT, AS_USED_FILES, AS_EVALUATIONS, MANNER_COUNT } Manner;

static minml_status supply_part(minml_machine *m, void *program, const char *path) {
    const char *part = ((Program *)program)->parts[strtol(path, NULL, 10)];
    return minml_supply_source(m, part, strlen(part));
}

/* The text that is left to evaluate. */
static char *begin_program(minml_machine *m, Program *program, Manner manner) {
    char *rest;
    size_t length;
    FILE *file = open_memstream(&rest, &length);
    assert_int_equal(minml_set_loader(m, supply_part, program, NULL), MINML_OK);
    for (int part = 0; part <= STAGES; part++) {
        if (manner == AS_ONE_TEXT) fprintf(file, "%s;\n", program->parts[part]);
        if (manner == AS_USED_FILES) fprintf(file, "use \"%d.sml\";\n", part);
        if (manner == AS_EVALUATIONS && minml_eval(m, program->parts[part], NULL) != MINML_OK)
            fail_msg("%s", minml_error_message(m));
    }
    fputs(program->parts[STAGES + 1], file);
    fclose(file);
    return rest;
}

static size_t peak_of(Program *program, Manner manner) {
    Ledger ledger = {0};
    minml_machine *m = minml_open_with(ledger_allocate, &ledger);
    char *rest = begin_program(m, program, manner);
    assert_true(gives(m, rest, "true"));
    minml_close(m);
    free(rest);
    return ledger.peak;
}

static void free_program(Program *program) {
    for (size_t i = 0; i < COUNT_OF(program->parts); i++) free(program->parts[i]);
}

static void memory_follows_the_source(void **state) {
    const Shape *shape = *state;
    Program program = write_program(shape);
    for (Manner manner = 0; manner < MANNER_COUNT; manner++)
        assert_in_range(peak_of(&program, manner), 0,
                        (BYTES_PER_BYTE + shape->surcharge) * program.length);
    free_program(&program);
}

static void print_figures(const Shape *shape) {
    Program program = write_program(shape);
    printf("%-32s %4zu KB", shape->name, program.length / 1000);
    for (Manner manner = 0; manner < MANNER_COUNT; manner++) {
        clock_t started = clock();
        size_t peak = peak_of(&program, manner);
        printf(" | %4.0f ms %5zu bytes a byte", (double)(clock() - started) * 1000 / CLOCKS_PER_SEC,
               peak / program.length);
    }
    putchar('\n');
    free_program(&program);
}

static void print_program(const Shape *shape) {
    Program program = write_program(shape);
    for (size_t i = 0; i < COUNT_OF(program.parts); i++) printf("%s;\n", program.parts[i]);
    free_program(&program);
}

int main(int argc, char **argv) {
    if (argc > 2 && strcmp(argv[1], "print") == 0) {
        print_program(&SHAPES[strtoul(argv[2], NULL, 10) % COUNT_OF(SHAPES)]);
        return 0;
    }
    if (argc > 1 && strcmp(argv[1], "figures") == 0) {
        for (size_t i = 0; i < COUNT_OF(SHAPES); i++) print_figures(&SHAPES[i]);
        return 0;
    }
    struct CMUnitTest tests[COUNT_OF(SHAPES)];
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++)
        tests[i] = (struct CMUnitTest){SHAPES[i].name, memory_follows_the_source, NULL, NULL,
                                       (void *)&SHAPES[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
