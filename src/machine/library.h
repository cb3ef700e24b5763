/* Code that the machine runs for itself, free of fuel and out of the host's sight: the files of
 * lib/, each part when a program first needs it. */
#ifndef MINML_MACHINE_LIBRARY_H
#define MINML_MACHINE_LIBRARY_H

#include "machine/machine.h"
#include "types/check.h"

extern const LibraryLoader library_loader;
/* Tells a clone which files its original has loaded. False if memory ran out. */
bool library_inherit(minml_machine *clone, const minml_machine *original);
void library_forget(minml_machine *m);

/* In a task: parses Standard ML, checks it and runs it, binding nothing. Returns what the compiled
 * program returned. */
Value run_privately(minml_machine *m, TypeStore *store, Source *source, CheckedProgram *checked);

#endif
