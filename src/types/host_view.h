/* What a host needs to know about a type's name before it lets the name decide how C reads a value:
 * whether the library gives it a meaning, and whether programs have given it more than one. */
#ifndef MINML_TYPES_HOST_VIEW_H
#define MINML_TYPES_HOST_VIEW_H

#include "syntax/ast.h"
#include "types/environment.h"

/* The type that the name means in a new machine, whatever has been declared since; or NULL. */
Tycon *host_view_library_type(TypeStore *store, const AstPath *path);

/* Whether a program has ever replaced an abbreviation of this name by a different type. A dotted
 * name counts as changed if any abbreviation in its outermost structure has. */
bool host_view_has_changed(TypeStore *store, const AstPath *path);

/* Keeps the record for host_view_has_changed. Call it before a user's `bindings` are committed. */
void host_view_note_changes(TypeStore *store, const Structure *bindings);

#endif
