/* Declaring the host's types, and reading the types that a host writes with variables in them. */
#ifndef MINML_TYPES_HOST_TYPES_H
#define MINML_TYPES_HOST_TYPES_H

#include "base/diagnostics.h"
#include "syntax/ast.h"
#include "types/environment.h"

/* A set of type variables is kept as a record type. Its labels are their names, and its fields are
 * what they stand for, so it is instantiated along with any type that it is part of. */

/* Those that the text mentions, as lasting generic variables; NULL if there are none. */
Type *host_variables_of(TypeStore *store, const AstType *syntax);

/* A type constructor for the host, which keeps `host` alive. No name means it yet. */
Tycon *host_tycon_new(TypeStore *store, const char *path, uint32_t arity, Cell *host);

/* Each of these completes such a constructor, binds it at `path`, and returns its lasting type. */

/* `parameters` are generic variables. */
Type *host_declare_abstract(TypeStore *store, const char *path, Tycon *tycon,
                            Type *const *parameters, bool admits_equality);
Type *host_declare_abbreviation(TypeStore *store, const char *path, Tycon *tycon, Type *body);
/* A datatype whose constructors take no argument. Their `paths` are distinct, and are bound too. */
Type *host_declare_enumeration(TypeStore *store, const char *path, Tycon *tycon,
                               const char *const *paths, uint32_t count);

#endif
