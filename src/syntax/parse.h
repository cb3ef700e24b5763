/* From bytes to a syntax tree. Everything here unwinds when memory or the C stack runs out, so the
 * caller provides a guard, and a hold on cells for as long as the tree is in use: it points to
 * symbols and sources that nothing traces. */
#ifndef MINML_SYNTAX_PARSE_H
#define MINML_SYNTAX_PARSE_H

#include "base/diagnostics.h"
#include "base/source.h"
#include "syntax/ast.h"

typedef enum Dialect {
    DIALECT_BY_NAME, /* Standard ML if the name ends in .sml, .sig, .fun, .ML or .mlb; else MinML */
    DIALECT_SML,
    DIALECT_MINML
} Dialect;

/* Never DIALECT_BY_NAME. */
Dialect dialect_of_name(const char *name);

/* Makes a source from a file's bytes: converts UTF-16 and line ends, and drops a byte-order mark.
 * What cannot be decoded is left for the lexer to report. `scratch` may be freed afterwards. */
Source *source_decode(Arena *scratch, const char *name, const char *bytes, size_t length);

/* A Fixities holds the infix names in force between programs. It is an immutable cell, which its
 * owner traces. NULL stands for those of the initial basis. */

/* Those in force after a program that leaves `declared`; `before` itself if there are none. */
Fixities *fixities_after(Context *context, Fixities *before, const Fixity *declared, size_t count);
/* Those of `inner`, and of `outer` for other names. */
Fixities *fixities_over(Context *context, Fixities *outer, Fixities *inner);
/* Like `visible`, but a name that has the fixity it has in `undone` gets the one in `before`. */
Fixities *fixities_undoing(Arena *scratch, Fixities *visible, const Fixities *undone,
                           const Fixities *before);

typedef struct FoundSource {
    Source *source;     /* from source_decode, named by the path; or NULL... */
    Symbol *identity;   /* the same for all the paths that lead to one file */
    const char *reason; /* ...and then this says why, until the next call */
} FoundSource;

/* Fetches a file. `path` is normal, and already joined to the directory of the file that names it.
 */
typedef FoundSource (*SourceLoader)(void *data, const char *path);
/* The identity that loading a normal path would give. */
typedef Symbol *(*SourceIdentifier)(void *data, Symbol *path);

typedef struct Catalogue Catalogue;

typedef struct ParseOptions {
    Dialect dialect; /* of the sources given; a file that they use goes by its own name */
    Fixities *fixities;
    Catalogue *catalogue;
    SourceLoader load; /* NULL makes it an error to name a file */
    SourceIdentifier identify;
    void *load_data;
} ParseOptions;

/* Parses the sources, in order, as one program. Returns NULL if it reported an error. */
AstProgram *parse_program(Arena *arena, Diagnostics *diagnostics, Source *const *sources,
                          size_t count, const ParseOptions *options);

/* Each parses a file of the library, and returns NULL if it reported an error. The first gives the
 * outline of the file. The second gives the declaration at `offset`: whole, or, if it declares a
 * functor, with the outline of the body. */
AstProgram *parse_outline(Arena *arena, Diagnostics *diagnostics, Source *source);
AstProgram *parse_library(Arena *arena, Diagnostics *diagnostics, Source *source, uint32_t offset,
                          bool is_outline);

/* The body of a functor that has been parsed before, and so has no errors. */
AstStructure *parse_functor_text(Arena *arena, Diagnostics *diagnostics, FunctorText *text);

/* Each parses a source that holds one phrase and nothing else, or reports and returns NULL. */
AstType *parse_type_text(Arena *arena, Diagnostics *diagnostics, Source *source);
AstSignature *parse_signature_text(Arena *arena, Diagnostics *diagnostics, Source *source);

#endif
