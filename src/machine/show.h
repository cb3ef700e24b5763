/* Values as ML would write them. Nothing here recurses or allocates in the heap, and both the text
 * and the work are bounded: what is left out, or is met inside itself, is written "...". */
#ifndef MINML_MACHINE_SHOW_H
#define MINML_MACHINE_SHOW_H

#include "machine/machine.h"

/* See Hooks. */
void show_hook(Vm *vm, Buffer *text, Cell *type, Value value, bool is_poly);
void show_to_host(minml_machine *m, Buffer *text, Type *type, Value value);
/* Adds about `limit` bytes at most. */
void show_exception(minml_machine *m, Buffer *text, Value exception, size_t limit);
/* Like show_exception, this is for reports, and leaves printable UTF-8 as it is. */
void show_string(Buffer *text, Value string, size_t limit);

#endif
