/* The paths by which sources name each other, as text. Nothing here asks the system. */
#ifndef MINML_SYNTAX_PATHS_H
#define MINML_SYNTAX_PATHS_H

#include "base/arena.h"
#include "base/symbol.h"

/* The normal form of `path`, taken from the directory of the file `base`. It has no empty or `.`
 * parts, and `..` only at its start. */
Symbol *path_from(Arena *arena, const char *base, const char *path, size_t length);
Symbol *path_normal(Arena *arena, const char *path);

/* Whether `path` is `place` or lies beneath it. Both are normal. */
bool path_is_within(const Symbol *path, const Symbol *place);
/* Whether it names an ML Basis file. */
bool path_is_basis(const char *path);

#endif
