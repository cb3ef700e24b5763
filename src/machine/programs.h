/* A program on its way from sources to bindings. The host holds it as machine/vouchers.h says. */
#ifndef MINML_MACHINE_PROGRAMS_H
#define MINML_MACHINE_PROGRAMS_H

#include "machine/machine.h"
#include "types/check.h"

/* What a byte of source adds to the work that a task may do. */
enum { WORK_PER_BYTE = 200 };

/* The source name of all that minml_eval runs. */
#define EVAL_SOURCE_NAME "<eval>"

typedef struct SourceList SourceList;
typedef struct Listing Listing;

/* It is also the context of each of its runs, so it outlives its handle while one can finish. */
typedef struct Program {
    Cell cell;
    Namespace *names;    /* the one that was current when it was made */
    Symbol *source_name; /* that of its first source */

    /* Until it is checked; or for good, if it may have to be checked again. */
    SourceList *given, *used; /* the host's sources and those that it names, newest first */
    Dialect dialect;
    Expectations expected;
    Fixities *fixities;     /* in force at its start */
    Fixities *end_fixities; /* and at the end of its sources so far */
    /* Those that it starts with as a reload: without what its earlier versions declared. */
    Fixities *reload_fixities;
    Arena arena;             /* holds `tree` */
    AstProgram *tree;        /* or NULL. Nothing traces its symbols, so it is good only... */
    size_t tree_collections; /* ...until the machine's count of major collections changes */

    /* Once it is checked. */
    Value function; /* old, so it needs no barrier; 0 until then */
    Structure *bindings;
    Type *type;
    uint32_t export_count;
    bool has_value;
    Listing *listing; /* made on demand */
    Fixity *declared; /* the fixities that it declares */
    size_t declared_count;

    Version *draft; /* what a run leaves for the next version, if it is reloadable; else NULL */
    bool is_reloadable;

    CatalogueEntry *libraries; /* those that it holds, and enters when it finishes */

    /* If it may have to be checked again: what its names meant the first time. */
    Namespace *first_names;
    const Version *first_version; /* the one whose bindings are among those; or NULL */
    struct Program *earlier; /* what it took the place of, whose texts the host may still hold */

    Dialect last_dialect;
    bool may_continue; /* its last source ends in `then e` */
} Program;

/* NULL, with the error recorded, if the host's pointer is not to a live program; or, for the
 * second, if that has been checked. */
Program *program_find(minml_machine *m, const minml_program *program);
Program *program_find_unchecked(minml_machine *m, const minml_program *program);
/* NULL if the cell is of another kind. */
Program *program_of_cell(Cell *cell);
static inline Handle *program_handle(minml_machine *m, const minml_program *program) {
    return handle_at(&m->handles, voucher_handle(m, program));
}
/* A program with no sources yet, and a handle on it. */
minml_status program_open(minml_machine *m, minml_program **program);
minml_status program_add_source(minml_machine *m, Program *program, const char *name,
                                const char *text, size_t length);
void program_drop_tree(Program *program);
/* Checks and compiles it: afresh or, if that fails, as a next version. `listing` receives the
 * bytecode as text, unless it is NULL. */
minml_status program_compile(minml_machine *m, Program *program, Buffer *listing);

/* Makes it ready to run: afresh, or as the next version of the last one with its name. If it has
 * been checked, but to follow another version or with a library that has run since, the handle
 * gets a copy that is checked again. */
minml_status program_prepare(minml_machine *m, const minml_program *program, bool is_reload);

/* In a task: checks a program that is not yet compiled, reporting to the machine's diagnostics.
 * The typed tree is in the task's arena. */
void program_check(minml_machine *m, TypeStore *store, Program *program, CheckedProgram *checked);

/* Makes the bindings of a finished run visible. `*result` is a root. */
minml_status program_commit(minml_machine *m, Program *program, const Value *result);

#endif
