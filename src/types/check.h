/* From a syntax tree to a typed tree. The caller provides the guard, the work budget and a hold on
 * cells. A check changes nothing in the environment, except by loading from the library. */
#ifndef MINML_TYPES_CHECK_H
#define MINML_TYPES_CHECK_H

#include "base/diagnostics.h"
#include "syntax/ast.h"
#include "types/version.h"

typedef struct CheckedProgram {
    TypedProgram tree; /* in the store's arena */
    /* These two are lasting: trace them for as long as the program may be run. */
    Structure *bindings; /* what it declares; and its libraries' bindings, by their labels */
    Type *type;          /* of its value */
    Version *draft;      /* lasting too, if it is reloadable; else NULL */
} CheckedProgram;

/* What the host requires of a program. Each is lasting, or NULL. */
typedef struct Expectations {
    Type *type;        /* of its value */
    Structure *module; /* from check_module_signature */
    /* These two are set only for the length of a check. */
    Symbol *reloadable_as;  /* the source name by which a later version will find it */
    const Version *earlier; /* the version that it is to follow */
} Expectations;

/* False if it reported an error. A program whose source is_library sees the library's names, the
 * internal ones too, and none of the user's. Give each check a store of its own. */
bool check_program(TypeStore *store, Diagnostics *diagnostics, const AstProgram *program,
                   Expectations expected, CheckedProgram *checked);

/* A type as a host wrote it, in the user's environment: lasting, or NULL if it reported an error.
 * A type variable is an error unless it is among `variables` (types/host_types.h), which may be
 * NULL. */
Type *check_host_type(TypeStore *store, Diagnostics *diagnostics, const AstType *type,
                      const Type *variables);

/* Likewise a signature, as a table that binds it to the name of the structure that must match. */
Structure *check_module_signature(TypeStore *store, Diagnostics *diagnostics, Symbol *name,
                                  const AstSignature *signature);

#endif
