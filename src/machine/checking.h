/* The steps that the host's programs share with the library's files. Both are for tasks. */
#ifndef MINML_MACHINE_CHECKING_H
#define MINML_MACHINE_CHECKING_H

#include "machine/machine.h"
#include "types/check.h"

/* Checks a syntax tree and then the result, and ends the task if either finds fault. */
void check_twice(minml_machine *m, TypeStore *store, Diagnostics *diagnostics,
                 const AstProgram *tree, Expectations expected, CheckedProgram *checked);
/* The exports of what a compiled program returned, for environment_commit. They are not roots. */
Value *exports_of_result(TypeStore *store, uint32_t count, Value result);

#endif
