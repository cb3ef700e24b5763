/* The insides of environments, structures and functors, for the files of this folder. */
#ifndef MINML_TYPES_MODULES_H
#define MINML_TYPES_MODULES_H

#include "syntax/ast.h"
#include "types/infer.h"
#include "types/namespace.h"

struct Environment {
    Cell cell;
    Structure *library; /* what has been loaded, and the built-in names that have been used */
    const LibraryLoader *loader;
    Tycon *tycons[TYCON_COUNT]; /* these are made on demand */
    Type *types[TYCON_COUNT];
};

/* Only the library can see its internal names. */
typedef enum Viewpoint { VIEWPOINT_USER, VIEWPOINT_LIBRARY } Viewpoint;

/* A functor is checked once, which gives its `result`. An application that is going to run
 * elaborates `body` again, with the actual argument, to get its code. */
struct Functor {
    Cell cell;            /* zero while it is in an arena */
    Symbol *parameter;    /* NULL if the argument is opened */
    uint64_t first_stamp; /* of `expected`; also the owner of the types that the body makes */
    uint64_t lineage; /* if its program is reloadable, the first version's `first_stamp`; or 0 */
    Structure *expected, *result;
    Structure *closure; /* the user's bindings that the body names */
    Viewpoint viewpoint;
    const AstStructure *body; /* NULL once it is lasting */
    FunctorText *text;
    Functor *copy; /* scratch, valid while `mark` is the stamp of the pass */
    uint64_t mark;
    /* What must not depend on the argument, in the order that it was decided: the Equality of each
     * datatype in the body, and the Scalar of each overloaded constant and operator. */
    uint32_t decision_count;
    uint8_t decisions[];
};

/* ---- structure.c ---- */

/* For hashing. Symbols are aligned, which leaves room for the space. */
static inline uintptr_t name_key(Space space, const Symbol *name) {
    return (uintptr_t)name + space;
}

Structure *structure_new(TypeStore *store, uint32_t capacity);
Structure *structure_new_lasting(TypeStore *store, uint32_t capacity);
/* An empty one with a copy of the model's list of types. The caller gives it its origin. */
Structure *structure_new_lasting_like(TypeStore *store, const Structure *model, uint32_t capacity);
static inline bool structure_is_lasting(const Structure *structure) { return structure->cell.kind; }
/* After this, that many calls of structure_put cannot fail. */
void structure_reserve(TypeStore *store, Structure *structure, uint32_t more);
/* Adds the binding, or replaces the one of the same name. */
void structure_put(TypeStore *store, Structure *structure, Binding binding);
/* Adds the binding, and keeps any other of the same name. */
void structure_append(TypeStore *store, Structure *structure, Binding binding);

/* The type that a value came with, from an earlier program; NULL if it is this program's. */
Type *binding_earlier_type(const Binding *binding);
Binding constructor_binding(Constructor *constructor);
/* Puts all the datatype's constructors in the structure, and returns it. */
Structure *structure_of_datatype(TypeStore *store, Structure *structure, Datatype *datatype);

/* ---- instances.c ---- */

/* A table with the names and roles of the structure's members, but perhaps not their types. */
static inline const Structure *structure_names(const Structure *structure) {
    return structure->is_folded ? structure->origin : structure;
}

/* A table of the structure's members, of which the substructures may be folded. */
const Structure *structure_unfold(TypeStore *store, const Structure *structure);
/* Like structure_find, for a structure that may be folded. */
const Binding *structure_member(TypeStore *store, const Structure *structure, Space space,
                                const Symbol *name);
/* It is folded, and shares the list. */
Structure *instance_new(TypeStore *store, Structure *origin, Tycon **tycons);

/* Records that a view has the members that `origin` specifies, in the same order. */
void note_instance(TypeStore *store, Structure *view, Structure *origin);

/* For a walk over the types of a structure that leaves it folded. */
typedef struct TypeMembers {
    const Structure *names;
    Tycon **tycons; /* NULL if the types in `names` are the right ones */
} TypeMembers;

TypeMembers type_members_of(const Structure *structure);
/* Each takes a member of `names`. */
Tycon *type_members_tycon(TypeMembers members, const Binding *member);
TypeMembers type_members_inside(TypeMembers members, const Binding *member);

/* ---- builtins.c ---- */

/* False if there is no such built-in name. The binding is lasting. */
bool builtin_find(TypeStore *store, Space space, Symbol *name, Binding *binding);
bool builtin_value_exists(const Symbol *name);
/* Those that a user can write. */
void builtins_visit(NameVisitor visit, void *data);
/* As the library writes it. */
const char *builtin_type_name(BuiltinType which);
const char *builtin_name(Builtin builtin);
/* A new instance of the operator's type, and the type of one of its operands. */
Type *builtin_instance(TypeStore *store, Builtin builtin, Type **operand);

/* ---- environment.c ---- */

/* Looks beneath the user's names, without loading. NULL if nothing; else valid until a commit. */
const Binding *library_peek(TypeStore *store, Space space, Symbol *name, Viewpoint viewpoint);
/* Looks beneath the user's names, and loads the file that binds the name if need be. */
const Binding *library_lookup(TypeStore *store, Space space, Symbol *name, Viewpoint viewpoint);

/* ---- exports.c ---- */

/* Every variable of a typed tree is one of these. */
typedef struct SourceVariable {
    Variable variable;
    Span span;
    uint32_t export_number; /* from 1; 0 if it is not exported */
} SourceVariable;

typedef struct Exports {
    VECTOR(Variable *) variables;
    VECTOR(Binding) promised;              /* the values whose types are this program's claim */
    VECTOR(SourceVariable *) undetermined; /* those whose types had to be frozen */
    /* If not 0, this is only a library's end, so nothing is promised yet. All of a program's
     * libraries have one such stamp, and so none freezes again what it has from another. */
    uint64_t library_stamp;
} Exports;

/* Makes the variable an export if it is not yet one, and returns its index. */
uint32_t exports_add(TypeStore *store, Exports *exports, Variable *variable);
/* Decides what is left undecided in the types of a program's bindings, and lists the promised. */
void bindings_freeze(TypeStore *store, Structure *bindings, Exports *exports);
/* A lasting copy of those bindings, in which each variable has become an export. */
Structure *bindings_export(TypeStore *store, Structure *bindings, Exports *exports);
/* A copy of that in which each export is a slot that holds its value. */
Structure *bindings_fill(TypeStore *store, Structure *bindings, const uint64_t *values);
Slot *slot_new(TypeStore *store, uint64_t value);

#endif
