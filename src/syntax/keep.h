/* Syntax that outlives its program: a functor's body, which each application checks again. */
#ifndef MINML_SYNTAX_KEEP_H
#define MINML_SYNTAX_KEEP_H

#include "syntax/ast.h"

/* Sets *copy to a deep copy of `body`, and returns the cell that owns it and traces its symbols and
 * sources. Unwinds on failure. */
Cell *ast_keep_structure(Context *context, const AstStructure *body, const AstStructure **copy);

#endif
