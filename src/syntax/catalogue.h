/* What a namespace holds for the parser: fixities, path variables and libraries. Like names, they
 * are looked for in the namespace and then in its ancestors.
 *
 * A library is a file that is checked apart from whoever opens it, and runs once. The first program
 * to open it contains its declarations, so checking never has to run anything. When that program
 * finishes, the library's bindings are entered in its home, where later programs find them. */
#ifndef MINML_SYNTAX_CATALOGUE_H
#define MINML_SYNTAX_CATALOGUE_H

#include "syntax/parse.h"

typedef enum EntryKind {
    ENTRY_VARIABLE, /* the path variable `name` stands for `meaning` */
    ENTRY_SHARED,   /* this is the home of the libraries at or beneath the path `name` */
    ENTRY_LIBRARY
} EntryKind;

/* It is in its home's list; or, for a library that has not run, in that of a program. */
struct CatalogueEntry {
    Cell cell;
    CatalogueEntry *next;
    Catalogue *home;
    EntryKind kind;
    Symbol *name;
    Symbol *meaning; /* of a path: what is the same however that is spelt */

    /* Of a library. */
    Fixities *fixities; /* those that it exports */
    Cell *bindings;     /* the checker's Structure, once it has run */
    Symbol *label;      /* until then, the hidden name of that among the program's bindings */
    bool is_given;      /* its text is the host's, so it runs even if an earlier one has */
};

struct Catalogue {
    Cell cell;
    Catalogue *parent;
    Cell *owner;        /* the checker's Namespace */
    Fixities *fixities; /* its own; or NULL */
    CatalogueEntry *entries;
};

/* These three unwind on failure. The entry is not yet in any list. */
Catalogue *catalogue_new(Context *context, Catalogue *parent, Cell *owner);
CatalogueEntry *catalogue_entry_new(Context *context, Catalogue *home, EntryKind kind, Symbol *name,
                                    Symbol *meaning);
/* The fixities that a source parsed in it now would start with. */
Fixities *catalogue_fixities(Context *context, const Catalogue *catalogue);

/* Puts the entry in its home, in place of any of the same kind and name. */
void catalogue_enter(Context *context, CatalogueEntry *entry);

/* What the path variable stands for; or NULL. */
Symbol *catalogue_variable(const Catalogue *catalogue, const Symbol *name);
/* The nearest library with this path or this identity, which may be NULL. It may be one that has
 * run, or one in the list `waiting`. NULL if there is none. */
CatalogueEntry *catalogue_library(const Catalogue *catalogue, CatalogueEntry *waiting,
                                  const Symbol *path, const Symbol *identity);
/* Where a library that is first opened from here belongs: in the outermost that shares it. */
Catalogue *catalogue_home(Catalogue *catalogue, const Symbol *path, const Symbol *identity);

/* Whether a program's library need not run, because another copy has since it was parsed. */
bool library_is_overtaken(const CatalogueEntry *library);

#endif
