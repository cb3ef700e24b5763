/* Making a finished run the last version of its program. This has two steps, so that the program's
 * bindings can be committed between them, and a failure of either changes nothing. */
#ifndef MINML_MACHINE_VERSIONS_H
#define MINML_MACHINE_VERSIONS_H

#include "machine/programs.h"
#include "types/version.h"

/* In a task: the version that a run leaves in the program's namespace, with what it exported; or
 * NULL if there is nothing new to record. This never collects. */
Version *version_of_run(TypeStore *store, const Program *program, const Value *exports);
/* Replaces the earlier versions' functions, and enters the version. `filled` is what was committed.
 * It cannot fail. */
void version_install(minml_machine *m, Namespace *names, Version *version, const Structure *filled,
                     const Value *exports);

#endif
