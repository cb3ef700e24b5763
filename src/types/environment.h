/* What names mean between programs: the user's bindings in the store's namespace, over the
 * library's, over the built-in ones. Everything here is made of cells, so a binding that is
 * shadowed is freed with all that only it referred to. Functions that take a store unwind on
 * failure and then have changed nothing. */
#ifndef MINML_TYPES_ENVIRONMENT_H
#define MINML_TYPES_ENVIRONMENT_H

#include "base/diagnostics.h"
#include "syntax/ast.h"
#include "types/type.h"

typedef struct Functor Functor;
typedef struct LazyDeclaration LazyDeclaration;

/* In the order of LibrarySpace. */
typedef enum Space {
    SPACE_VALUE,
    SPACE_TYPE,
    SPACE_STRUCTURE,
    SPACE_SIGNATURE,
    SPACE_FUNCTOR,
    SPACE_TYPE_VARIABLE /* only ever in a checker's scope */
} Space;

/* What a name in SPACE_VALUE is. */
typedef enum Role { ROLE_VARIABLE, ROLE_CONSTRUCTOR, ROLE_EXCEPTION, ROLE_BUILTIN } Role;

/* Where the value of a variable, or the identity of an exception, is. */
typedef enum Home {
    HOME_NONE,     /* only specified; or a constructor or a built-in operator */
    HOME_VARIABLE, /* `variable`, in the program being checked */
    HOME_EXPORT,   /* export `number` of a program that has been checked */
    HOME_SLOT,     /* `slot` */
    HOME_LAZY,     /* a value or functor of the library's `lazy`: see binding_force */
    HOME_BUILTIN   /* the BuiltinException `number` */
} Home;

/* What Reference.global points into. */
typedef struct Slot {
    Cell cell;
    uint64_t value;
} Slot;

typedef struct Binding {
    Symbol *name;
    uint8_t space;           /* a Space */
    uint8_t role;            /* a Role */
    uint8_t home;            /* a Home */
    bool is_internal : 1;    /* only the library may see it */
    bool is_last_resort : 1; /* an earlier version left it: see version_names_beneath */
    uint32_t number; /* see Home; ROLE_BUILTIN's Builtin; in an origin, a place in its list */
    union {
        Type *type;           /* of a value: a scheme; NULL for an operator, or perhaps if lazy */
        Tycon *tycon;         /* of a type */
        uint64_t first_stamp; /* of a signature: it binds the flexible types made since */
    };
    union {
        Variable *variable;
        Slot *slot;
        LazyDeclaration *lazy;
        Constructor *constructor;
        Structure *constructors; /* of a type; NULL if they are not known through this name */
        Structure *structure;    /* of a signature too */
        Functor *functor;
    };
    /* Of a value from an earlier program, to which a signature has since given another type: the
     * type that it came with. It is NULL in a lasting binding. */
    Type *earlier_type;
} Binding;

/* A table of bindings, in the order declared. A lasting one is a cell; a transient one is in an
 * arena, with its header zero. */
struct Structure {
    Cell cell;
    Binding *items;
    uint32_t count, capacity;
    uint32_t *index; /* a hash table of positions plus one, twice `capacity` long; or NULL */
    /* If it is known to be an instance of a named signature, as instances.c explains: */
    Structure *origin;
    Tycon **tycons;
    uint32_t tycon_count;
    bool is_folded;    /* it has no items. One that has values is never folded */
    bool has_payloads; /* of an origin: some exception in it, at any depth, has an argument */

    bool has_exports; /* some member's home, at some depth, is HOME_EXPORT */
    bool is_private;  /* made by the host and seen whole by no program, so it may still grow */
    bool is_broken;   /* an error was reported, so members may be missing */
    uint64_t stamp;   /* every type constructor that it mentions is older than this */
    uint64_t mark;    /* scratch, as in Type */
    void *note;
};

/* NULL if there is no such member. The structure is not folded. */
Binding *structure_find(const Structure *structure, Space space, const Symbol *name);

/* The binding, with the home and the type that a lazy one stands for. This may run code of the
 * library's, and so collect. */
Binding binding_force(TypeStore *store, Binding binding);

/* How an environment gets what it lacks of the library. Both are called in the middle of a check,
 * and unwind if they fail. */
typedef struct LibraryLoader {
    /* Checks and runs the outline of library_file(file), and commits it to LAYER_LIBRARY or
     * LAYER_INTERNAL. It does nothing if that file is already being loaded. */
    void (*load)(Context *context, size_t file);
    /* Checks and runs what lazy_declaration_open gives, and calls lazy_declaration_finish. */
    void (*force)(Context *context, LazyDeclaration *lazy);
} LibraryLoader;

/* Parses the declaration, and gives the store its scope. NULL if it reported an error. */
AstProgram *lazy_declaration_open(TypeStore *store, Diagnostics *diagnostics,
                                  const LazyDeclaration *lazy);
/* Takes what environment_commit does. */
void lazy_declaration_finish(TypeStore *store, LazyDeclaration *lazy, Structure *bindings,
                             const uint64_t *values);

/* A cell, for the machine to trace. It is small and empty. Unwinds on failure. */
Environment *environment_new(Context *context, const LibraryLoader *loader);

typedef enum Layer { LAYER_USER, LAYER_LIBRARY, LAYER_INTERNAL } Layer;

/* Makes a finished program's bindings visible. `values` has one for each of its exports; they are
 * copied into new slots before anything can collect. `bindings` can be committed again.
 * Returns them as filled, with those under hidden names, which it leaves out. */
const Structure *environment_commit(TypeStore *store, Structure *bindings, const uint64_t *values,
                                    Layer layer);

/* What a user's program would mean by "x" or "A.B.x", loading from the library if need be.
 * False if nothing. */
bool environment_find(TypeStore *store, Space space, const char *path, Binding *found);

/* Whether it is one of the names, such as `true`, that no declaration may bind. */
bool value_name_is_reserved(const char *name);

/* These define a name for the host. A dotted one adds a member to a structure, or makes the
 * structure. The caller has checked that each part is an identifier. */
void environment_define_value(TypeStore *store, const char *path, Type *type, uint64_t value);
/* Any lasting binding, whose name is replaced. */
void environment_define(TypeStore *store, const char *path, Binding binding);
/* A lasting type of the host's, which namespace_find_host_type will find. `constructors` may be
 * NULL. */
void environment_define_type(TypeStore *store, const char *path, Tycon *tycon,
                             Structure *constructors);

/* Visits the members of the structure at `path`; or, if that is NULL, every top-level name that a
 * user can write, loaded or not. A name may come more than once. */
typedef void (*NameVisitor)(void *data, Space space, const char *name);
void environment_visit(TypeStore *store, const char *path, NameVisitor visit, void *data);

/* The keyword that would specify a lasting binding: val, exception, type, datatype, structure,
 * signature or functor; or "constructor". */
const char *binding_keyword(const Binding *binding);
/* A lasting binding as a specification, such as `val x : int`. A module's takes many lines. */
void binding_print(TypeStore *store, Buffer *text, const Binding *binding);

#endif
