/* What one version of a reloadable program leaves for the next: a list of what it declared outside
 * expressions, hidden or not. A namespace holds the last version for each source name. */
#ifndef MINML_TYPES_VERSION_H
#define MINML_TYPES_VERSION_H

#include "syntax/parse.h"
#include "types/environment.h"

typedef struct Version Version;

/* Items are compared only with those of the same group. */
typedef enum ItemGroup {
    ITEMS_VALUE,
    ITEMS_VIEW, /* a function as a signature shows it */
    ITEMS_EXCEPTION,
    ITEMS_DATATYPE,
    ITEMS_SEALED,
    ITEMS_FUNCTOR,
    ITEMS_APPLICATION, /* of a functor that some other program declared */
    ITEMS_GROUP_COUNT
} ItemGroup;

/* What a run of the program gives an item. */
typedef enum ItemContent {
    CONTENT_NONE,
    CONTENT_VALUE,   /* a value that holds state, or an exception's identity */
    CONTENT_FUNCTION /* the ref through which the function is called: see compile/lower/relay.c */
} ItemContent;

typedef struct VersionItem {
    Symbol *key;    /* its name, with those of the structures around it */
    Symbol *anchor; /* the first name that the `local` which hides it declares; or NULL */
    uint8_t group, content;
    uint8_t equality; /* of a datatype, as it was declared */
    uint32_t export_number;
    /* Of a value or an exception, its scheme; of a sealed type, what it stands for, as in a
     * TypeFact; of an application, the types in its argument. */
    Type *type;
    Tycon *tycon;       /* of a datatype or a sealed type */
    Datatype *datatype; /* of a datatype, even if an abstype has hidden it */
    uint64_t lineage;   /* of a functor, or of the one applied: the same in all its versions */
    uint64_t instance;  /* of an application, likewise */
    /* The content. Until the program has finished, it is that of the item which this takes over
     * from, or NULL. */
    Slot *slot;
} VersionItem;

/* A checked program has a draft, and each run that finishes leaves a copy in the namespace. */
struct Version {
    Cell cell;
    Version *next; /* in its namespace */
    Symbol *source_name;
    uint64_t stamp; /* of a draft, that of the version it follows, or 0; otherwise its own */
    /* Unless it is a draft: */
    const Structure *bindings;  /* what it bound */
    Structure *leftovers;       /* what the versions that it followed bound, and is still bound */
    Structure *hidden;          /* the namespace's own bindings that all of those replaced */
    Fixities *fixities;         /* those that it and earlier versions declared... */
    Fixities *fixities_beneath; /* ...and those that they found in force */
    bool is_reloadable;         /* if not, it only records that a program of this name has run */
    uint32_t count;
    VersionItem items[];
};

/* One whose items the caller fills in. Unwinds on failure. */
Version *version_new(Context *context, Symbol *source_name, uint32_t count);

/* Sets `leftovers` and `hidden`, before the version's `bindings` are committed to the store's
 * namespace. `last` is the reloadable version that it replaces, or NULL. Unwinds on failure. */
void version_note_hidden(TypeStore *store, Version *version, const Structure *bindings,
                         const Version *last, bool follows_last);
/* What a successor sees: the store's namespace, except that the version hides nothing, and its
 * other names are a last resort. Otherwise `val f = wrap f` would come to call itself, and a
 * parameter would be taken for a constructor that is declared further down. `home` is the version's
 * namespace. Unwinds too. */
Namespace *version_names_beneath(TypeStore *store, const Version *version, const Namespace *home);

/* NULL if the list has none of that name. */
Version *versions_find(Version *list, const Symbol *source_name);
/* Puts the version in the list that `holder` keeps at `list`, in place of any of its name. */
void versions_enter(Context *context, void *holder, Version **list, Version *version);

#endif
