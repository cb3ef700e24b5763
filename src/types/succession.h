/* Checking a reloadable program: listing what it declares, and deciding what it takes over from the
 * version before it.
 *
 * Nothing is ever converted. A type that stays is the earlier version's own type, bound again, so
 * the rest of the check knows no difference. A value is kept, or a function replaced, only where
 * the two schemes are then equal. So two things that share a name by chance cost state, never
 * safety.
 *
 * Types, exceptions and functors are decided as they are declared, since what follows depends on
 * them (kept_types.c). Values are decided at the end, when their types are final (kept_values.c).
 */
#ifndef MINML_TYPES_SUCCESSION_H
#define MINML_TYPES_SUCCESSION_H

#include "types/checker.h"
#include "types/version.h"

/* An item of the new version. */
typedef struct Newcomer {
    VersionItem item;
    const VersionItem *earlier; /* of the same name; or NULL */
    Span span;
    Variable *variable;       /* of a value or an exception */
    Expression **initialiser; /* of a value that is the whole result of an expression */
    struct Newcomer *whole;   /* of one that a pattern takes out of such a result */
    bool is_whole;            /* it is that result, and has no name in the source */
    bool is_kept;
} Newcomer;

/* Where one of the program's outermost declarations was written. */
typedef struct DeclarationPlace {
    Symbol *path, *anchor;
    uint64_t instance;
    bool is_view, is_shared;
} DeclarationPlace;

/* The earlier items of one key and group, in the order declared. */
typedef struct Namesakes {
    VECTOR(const VersionItem *) items;
    uint32_t taken, newcomer_count;
} Namesakes;

struct Succession {
    Map namesakes;
    Map redeclared; /* from each datatype that stays to the Tycon that was declared for it */
    VECTOR(Newcomer *) newcomers;
    VECTOR(DeclarationPlace) places; /* one for each of the program's declarations */
    /* The application of another program's functor that is being elaborated; or 0. It is part of
     * every key, so only the same functor can take over what that functor hides. */
    uint64_t instance;
};

/* ---- succession.c ---- */

/* `earlier` is NULL for a first version. */
void succession_start(Checker *checker, const Version *earlier);
/* Call it once the exported bindings are frozen. Returns the draft of the new version. */
Version *succession_finish(Checker *checker, Symbol *source_name, Exports *exports);

/* Whether the declaration being checked is one that the next version may take over. */
static inline bool succession_applies(const Checker *checker) {
    return checker->succession && !checker->is_shared &&
           checker->output == &checker->program->declarations && error_count(checker) == 0;
}

Newcomer *newcomer_add(Checker *checker, ItemGroup group, const DeclarationPlace *place,
                       const Symbol *name, Span span);
/* Adds one that is being declared now, with the first namesake that is not yet taken. */
Newcomer *newcomer_declare(Checker *checker, ItemGroup group, Symbol *path, const Symbol *name,
                           Span span);
/* Never NULL. With an anchor, just those that have it. */
Namesakes *namesakes_of(Checker *checker, const VersionItem *item, bool by_anchor);
bool schemes_are_equal(TypeStore *store, Type *left, Type *right);
/* The key, as the program would write it. */
const char *newcomer_name(const Newcomer *newcomer);
/* Whether to warn that it was not taken over. The library's own insides are no user's concern. */
bool loss_is_news(const Newcomer *newcomer);

/* ---- kept_types.c ---- */

/* For a datatype that stays, what this version declared, which is now its abbreviation. For any
 * other type, itself. */
Tycon *tycon_as_declared(const Checker *checker, Tycon *tycon);

/* The rest are for use only where succession_applies. */

/* Call it when the datatypes have been bound, since `mark`. It binds again those that stay. */
void keep_datatypes(Checker *checker, const AstDatatypes *ast, uint32_t mark);
/* The earlier exception if it stays; else the one that is given. */
Binding keep_exception(Checker *checker, Binding exception, Span span);
/* Likewise for a sealed type. `*hidden` is what it stands for, as in a TypeFact. */
Tycon *keep_sealed_type(Checker *checker, Tycon *tycon, Type **hidden, bool shows_constructors,
                        Span span);
void keep_functor_lineage(Checker *checker, Functor *functor, AstName name);
/* Sets the succession's `instance` for the functor's body. */
void enter_functor_instance(Checker *checker, const Functor *functor, AstName name,
                            const Structure *argument);

/* ---- kept_values.c ---- */

/* Call it for each declaration that is added to the program's own. */
void note_declaration_place(Checker *checker);
/* Call it after `local`, whose hidden part made the declarations from `first` up to `end`, and
 * whose other part has bound names since `mark`. */
void anchor_declarations(Checker *checker, uint32_t first, uint32_t end, uint32_t mark);
/* Gives a function that is seen through a signature a variable of its own, at the type shown, so
 * that it can be replaced even if the type behind the signature changes. */
Binding function_in_view(Checker *checker, Binding member, Symbol *inner_path, Span span);
/* Adds the newcomers for values, and changes the tree to keep and replace what can be. */
void keep_values(Checker *checker);

#endif
