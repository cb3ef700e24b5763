/* The host's two callbacks for text: where output goes, and where `use` finds sources. */
#ifndef MINML_MACHINE_STREAMS_H
#define MINML_MACHINE_STREAMS_H

#include "machine/machine.h"

/* See Hooks. */
bool write_hook(Vm *vm, int stream, const char *bytes, size_t length);

/* The first step of closing a machine: writes out what scripts have left in buffers, and gives
 * back what they hold of the system's. */
void streams_close(minml_machine *m);

/* Asks the loader, in a task. The reason for a failure is in `arena`. */
FoundSource load_source(minml_machine *m, Arena *arena, const char *path);
/* In a task: the identity of what is at a normal path, without asking a host's loader. */
Symbol *identify_source(minml_machine *m, Symbol *path);
/* The loader's two answers. */
minml_status supply_source(minml_machine *m, const char *source, size_t length);
minml_status refuse_source(minml_machine *m, const char *reason, size_t length);

#endif
