/* Makes programs that are almost well typed, by small changes to the well-typed ones in seeds/.
 *
 * The seeds are plain Standard ML, but for those named .mml. Their own types are named t, u or w,
 * and a line that holds only
 * `;` is a place where one program may end and the next begin. */
#ifndef TESTS_TYPES_MUTATOR_H
#define TESTS_TYPES_MUTATOR_H

#include <minml.h>

enum { MOST_SEEDS = 32, MUTANT_BYTES = 8192 };

typedef struct Seeds {
    char texts[MOST_SEEDS][MUTANT_BYTES];
    size_t count;
} Seeds;

/* From tests/types/seeds, under the working directory. It exits if they cannot be read. */
const Seeds *read_seeds(void);

/* The same number always gives the same mutant. It has programs that follow one another on one
 * machine, with a form feed between each and the next. */
void make_mutant(const Seeds *seeds, uint64_t number, char text[MUTANT_BYTES]);

typedef enum Verdict {
    VERDICT_RAN,
    VERDICT_RAISED,
    VERDICT_STOPPED, /* by fuel or memory */
    VERDICT_REFUSED,
    VERDICT_REFUSED_SECOND, /* by the second check of types, so the checker is at fault */
    VERDICT_COUNT
} Verdict;

/* Runs the programs on a new machine, up to the first that does not finish. */
Verdict try_mutant(const char *text, minml_writer writer, void *data);
/* Loads each text as the next version of one reloadable program, whether or not the last one ran.
 * Gives the last verdict, unless the second check refused an earlier version. */
Verdict try_versions(const char *const *texts, size_t count, minml_writer writer, void *data);

#endif
