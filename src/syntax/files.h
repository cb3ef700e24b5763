/* The files that make up one program: its own sources, what they `use`, and its libraries. */
#ifndef MINML_SYNTAX_FILES_H
#define MINML_SYNTAX_FILES_H

#include "syntax/catalogue.h"
#include "syntax/parser.h"
#include "syntax/paths.h"

typedef struct Assembly {
    Arena *arena;
    Diagnostics *diagnostics;
    const ParseOptions *options;
    AstProgram *program;
} Assembly;

/* The files that `use` joins, each once: a program's own, a library's, or those of one source that
 * an ML Basis file lists. */
typedef struct Unit {
    const Assembly *assembly;
    Catalogue *home;
    AstDeclarations *declarations;
    FixityScope *fixities;
    Map files;                   /* by the symbol of the normal path, and of the identity */
    VECTOR(ParsedFile *) given;  /* the host's sources... */
    uint32_t identified;         /* ...and how many of them `files` has by identity */
    bool has_used;               /* a `use` has loaded a file */
    const AstDeclaration *value; /* the last item, if that is an expression */
} Unit;

struct ParsedFile {
    Unit *unit;
    Source *source;
    const ParsedFile *user;        /* the file that named it; or NULL */
    const CatalogueEntry *library; /* if it is one */
    bool is_open;
    bool after_separator; /* so an expression may start here */
    uint8_t quiet;        /* in an ML Basis file: the AstQuiet of the annotations in force */
};

/* ---- files.c ---- */

ParsedFile *parsed_file_new(Unit *unit, Source *source, const ParsedFile *user);
Parser *parser_of_file(ParsedFile *file, bool is_minml);
void parsed_file_end(ParsedFile *file, const Parser *parser);

/* Each of these two reports a failure at `span`, where the path is written. */
bool require_file_name(Parser *parser, Span span, const AstLiteral *name);
FoundSource fetch_source(Parser *parser, Span span, const Symbol *path, const char *verb);
Symbol *identify_given(const Assembly *assembly, const Source *source);
/* `first` is an open file that the one in hand leads back to. */
void report_cycle(Parser *parser, Span span, const ParsedFile *first, const char *links);

/* ---- parse_program.c ---- */

/* Adds the file's items to its unit. */
void parse_file(ParsedFile *file, Dialect dialect);

/* ---- imports.c ---- */

/* An ML Basis file that the host gave as one of the program's sources. */
void parse_given_basis(Unit *unit, Source *source);

/* ---- parse_basis.c ---- */

void parse_basis_file(ParsedFile *file);

#endif
