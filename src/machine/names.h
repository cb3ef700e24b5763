/* The names that scripts see, as the host reads and adds to them. */
#ifndef MINML_MACHINE_NAMES_H
#define MINML_MACHINE_NAMES_H

#include "machine/machine.h"

/* In a task: what a name such as "A.x" means as a value. Ends the task if it is not bound. */
Binding names_find(minml_machine *m, TypeStore *store, const char *name);
/* Like names_find and boundary_check_open_type, for what a running host function may have written.
 * They try host_frame_home before the current namespace. */
Binding names_find_constructor(minml_machine *m, TypeStore *store, const char *name);
Type *names_check_type(minml_machine *m, TypeStore *store, const AstType *type);
/* In a task: binds a value for programs checked from now on. Ends the task if no script could bind
 * that name. */
void names_define(minml_machine *m, TypeStore *store, const char *name, Type *type, Value value);
/* Refuses what names_define would. */
void names_check(minml_machine *m, TypeStore *store, const char *name);

#endif
