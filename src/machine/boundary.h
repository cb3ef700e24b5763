/* Type checking for values that come from the host.
 *
 * Each use of a handle takes a new instance of its type. A value that the host only puts together
 * stays as polymorphic as its parts. One that is computed or mutable has what is undetermined in
 * its type frozen into new abstract types, as the value restriction does for a program. */
#ifndef MINML_MACHINE_BOUNDARY_H
#define MINML_MACHINE_BOUNDARY_H

#include "machine/machine.h"

/* ---- Anywhere. These never collect. ---- */

/* A quick test that may say no to equal types, and always does to polymorphic ones. */
bool types_plainly_equal(const Type *first, const Type *second);
/* Whether a value of type `found` may be used where `wanted` is due; the error calls it `what`. */
minml_status boundary_check(minml_machine *m, const char *what, Type *wanted, Type *found);

/* ---- In a task ---- */

/* Unifies `instance`, which is one of the lasting type `wanted`, with a new instance of `found`. */
void boundary_unify(minml_machine *m, TypeStore *store, const char *what, Type *instance,
                    Type *wanted, Type *found);
/* A handle on a value whose type may be transient. */
minml_value boundary_handle(minml_machine *m, TypeStore *store, Type *type, Value value);
/* Parses a type that a host wrote. */
AstType *boundary_parse_type(minml_machine *m, TypeStore *store, const char *text);
/* Likewise, but gives NULL for a mistake. */
AstType *boundary_try_parse_type(TypeStore *store, const char *text);
/* What it means now: lasting, and without variables. */
Type *boundary_check_type(minml_machine *m, TypeStore *store, const AstType *type);
/* Likewise, but it may mention these `variables`: see types/host_types.h. */
Type *boundary_check_open_type(minml_machine *m, TypeStore *store, const AstType *type,
                               const Type *variables);
/* Refuses what is not an identifier, with or without qualifiers. */
void boundary_check_name(minml_machine *m, TypeStore *store, const char *name, Space space);

#endif
