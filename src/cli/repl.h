/* The read-evaluate-print loop. */
#ifndef MINML_CLI_REPL_H
#define MINML_CLI_REPL_H

#include "options.h"

/* Returns the exit status. */
int repl_run(minml_machine *m, const Options *options);

#endif
