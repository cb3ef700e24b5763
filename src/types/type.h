/* Types, and what can be done with them outside a check.
 *
 * A type is either transient, in the arena of a TypeStore, or lasting: then each node is a cell of
 * its own, which never changes and is freed when nothing refers to it. A transient type may point
 * to lasting ones, and never the other way.
 *
 * Every function that takes a store may unwind, so it needs a guard, a work budget and a hold on
 * cells. The others neither allocate nor recurse. */
#ifndef MINML_TYPES_TYPE_H
#define MINML_TYPES_TYPE_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/map.h"
#include "types/tree.h"

typedef struct Environment Environment;
typedef struct Namespace Namespace;
typedef struct OpenRecord OpenRecord;
typedef struct Structure Structure;

/* X(constant, name in source, printed name, arity, equality, scalar). Those from INT32 on are named
 * only by the library. */
#define BUILTIN_TYPES(X)                                                                           \
    X(INT, "int", "int", 0, ALWAYS, INT)                                                           \
    X(WORD, "word", "word", 0, ALWAYS, WORD)                                                       \
    X(REAL, "real", "real", 0, NEVER, REAL)                                                        \
    X(CHAR, "char", "char", 0, ALWAYS, CHAR)                                                       \
    X(STRING, "string", "string", 0, ALWAYS, STRING)                                               \
    X(UNIT, "unit", "unit", 0, ALWAYS, NONE)                                                       \
    X(BOOL, "bool", "bool", 0, ALWAYS, NONE)                                                       \
    X(ORDER, "order", "order", 0, ALWAYS, NONE)                                                    \
    X(LIST, "list", "list", 1, OF_ARGUMENTS, NONE)                                                 \
    X(OPTION, "option", "option", 1, OF_ARGUMENTS, NONE)                                           \
    X(REF, "ref", "ref", 1, ALWAYS, NONE)                                                          \
    X(ARRAY, "array", "array", 1, ALWAYS, NONE)                                                    \
    X(VECTOR, "vector", "vector", 1, OF_ARGUMENTS, NONE)                                           \
    X(EXN, "exn", "exn", 0, NEVER, NONE)                                                           \
    X(CONT, "cont", "cont", 1, NEVER, NONE)                                                        \
    X(INT32, "int32", "Int32.int", 0, ALWAYS, INT32)                                               \
    X(INT64, "int64", "Int64.int", 0, ALWAYS, INT64)                                               \
    X(INTINF, "intinf", "IntInf.int", 0, ALWAYS, INTINF)                                           \
    X(WORD8, "word8", "Word8.word", 0, ALWAYS, WORD8)                                              \
    X(WORD32, "word32", "Word32.word", 0, ALWAYS, WORD32)                                          \
    X(WORD64, "word64", "Word64.word", 0, ALWAYS, WORD64)                                          \
    X(INT8, "int8", "Int8.int", 0, ALWAYS, INT8)                                                   \
    X(INT16, "int16", "Int16.int", 0, ALWAYS, INT16)                                               \
    X(WORD16, "word16", "Word16.word", 0, ALWAYS, WORD16)                                          \
    X(WORD31, "word31", "Word31.word", 0, ALWAYS, WORD31)                                          \
    X(REAL32, "real32", "Real32.real", 0, NEVER, REAL32)                                           \
    X(WORD8_VECTOR, "word8vector", "Word8Vector.vector", 0, ALWAYS, NONE)                          \
    X(WORD8_ARRAY, "word8array", "Word8Array.array", 0, ALWAYS, NONE)                              \
    X(CHAR_ARRAY, "chararray", "CharArray.array", 0, ALWAYS, NONE)                                 \
    X(ARRAY2, "array2", "Array2.array", 1, ALWAYS, NONE)

typedef enum BuiltinType {
    TYCON_NONE,
#define X(constant, name, printed, arity, equality, scalar) TYCON_##constant,
    BUILTIN_TYPES(X)
#undef X
        TYCON_COUNT
} BuiltinType;

typedef enum Equality { EQUALITY_NEVER, EQUALITY_OF_ARGUMENTS, EQUALITY_ALWAYS } Equality;

/* A type constructor. It is always a cell, and two are the same only if their addresses are.
 * One with neither `body`, `datatype` nor `builtin` is abstract. */
struct Tycon {
    Cell cell;
    Symbol *name;
    Symbol *path; /* of the structure that made it, such as A.B; or NULL */
    uint32_t arity;
    uint32_t level;     /* when it was made; 0 once lasting */
    uint64_t stamp;     /* also when, but in an order that holds between programs */
    uint64_t owner;     /* the stamp of the functor whose body makes it; or 0 */
    Type *body;         /* of an abbreviation, in terms of... */
    Type **parameters;  /* ...these generic variables */
    Datatype *datatype; /* if its constructors may be shown */
    Cell *host;         /* of a host's type: whatever the API keeps about it */
    uint32_t position;  /* in the list of the signature that specifies it: see instances.c */
    /* What its values are, seen through abbreviation and abstraction alike. */
    uint32_t projection; /* if not 0, it is its argument of this number, from 1 */
    uint8_t scalar;      /* a Scalar */
    bool is_identity;    /* see type_equality_is_identity */
    bool hides_state;    /* it is abstract, and stands for a type that holds state: see state.c */

    uint8_t builtin;      /* a BuiltinType */
    uint8_t equality;     /* an Equality; an abbreviation's is its body's instead */
    bool is_silent;       /* an abbreviation that is always replaced by its body */
    bool is_phantom;      /* an abbreviation that ignores one of its parameters */
    bool is_abstype;      /* it will lose its equality at the end of its declaration */
    bool is_dependent;    /* it mentions a type variable of an enclosing declaration */
    bool is_flexible;     /* specified by a signature, for a structure to decide */
    bool is_shared;       /* it was flexible, until `sharing` made it another name for a type */
    bool is_lasting;      /* it refers to nothing transient */
    bool is_undetermined; /* made by type_freeze */
};

struct Constructor {
    Symbol *name;
    Type *type; /* a scheme */
    Datatype *datatype;
    Layout layout;
};

struct Datatype {
    Cell cell;
    bool is_lasting;
    uint32_t count;
    Constructor constructors[]; /* in the order declared */
};

typedef enum TypeKind {
    TYPE_VARIABLE,
    TYPE_APPLY,    /* `tycon` applied to the items */
    TYPE_RECORD,   /* tuples and unit too; the items are in label order */
    TYPE_FUNCTION, /* from items[0] to items[1] */
    TYPE_ERROR     /* of what has been reported as wrong; it agrees with every type */
} TypeKind;

/* Levels are times: a variable can stand only for a type whose parts are no younger than itself.
 * A variable of this level is bound by a scheme, so a scheme is just a type. */
#define LEVEL_GENERIC UINT32_MAX

struct Type {
    uint8_t kind; /* a TypeKind */
    bool is_lasting;
    bool needs_equality; /* of a variable; of another type, it is known to admit equality */
    bool is_rigid;       /* a variable that the user wrote, which inference may not decide */
    uint32_t overloads;  /* of a variable: if not 0, a bit for each Scalar that it may become */
    uint32_t level;      /* no lower than that of any part */
    uint32_t count;      /* of items */
    Type *link;          /* if not NULL, the type that this has become: see type_resolve */
    uint64_t mark;       /* scratch: the stamp of the last pass that met this node... */
    void *note;          /* ...and what it made of it */
    union {
        Tycon *tycon;
        Symbol **labels;    /* NULL for a tuple or unit: see type_label */
        Symbol *name;       /* of a rigid variable */
        OpenRecord *record; /* of another variable, if it must be a record with certain fields */
    };
    Type *items[];
};

/* `(TypeStore){.context = c, .arena = a, .environment = e}` is ready for use. */
struct TypeStore {
    Context *context;
    Arena *arena;
    Environment *environment;
    const Structure *library_scope; /* of the lazy declaration being checked; or NULL */
    Namespace *names;               /* where a user's names are found and bound; NULL if none are */
    uint32_t level;                 /* the clock */
    uint32_t frozen;                /* how many types type_freeze has named */
    Map kept_types; /* the nodes that it has made lasting, by a hash of their parts */
    Map unfoldings; /* what has been made of folded structures: see instances.c */
    Span span;      /* the place to blame if a limit is reached */
};

/* ---- Looking ---- */

/* Follows links. Call this, or type_expand, before reading a transient type's members. */
static inline Type *type_resolve(Type *type) {
    Type *end = type;
    while (end->link) end = end->link;
    while (type != end) {
        Type *next = type->link;
        type->link = end;
        type = next;
    }
    return end;
}

/* Follows links and abbreviations. It allocates only for an abbreviation that has parameters. */
Type *type_expand(TypeStore *store, Type *type);

/* Of an expanded type. Unit is an empty TYPE_RECORD, so this never gives TYCON_UNIT. */
static inline BuiltinType type_builtin_of(const Type *type) {
    return type->kind == TYPE_APPLY ? (BuiltinType)type->tycon->builtin : TYCON_NONE;
}

/* The label of a record type's field, 1 to n for a tuple. */
Symbol *type_label(TypeStore *store, const Type *record, uint32_t index);
/* False if the record type has no such field. */
bool type_find_field(const Type *record, const Symbol *label, uint32_t *index);
/* Negative, zero or positive. Numbers come first, by value; then names, by their bytes. */
int label_compare(const Symbol *left, const Symbol *right);
/* As MinML would write it, in quotes if need be. */
void label_print(Buffer *text, const Symbol *label);
const char *label_text(Arena *arena, const Symbol *label);

/* What the constructor carries in a value of the expanded type `type`; NULL if nothing. */
Type *constructor_argument(TypeStore *store, const Constructor *constructor, Type *type);

static inline bool type_is_polymorphic(const Type *lasting) {
    return lasting->level == LEVEL_GENERIC;
}

/* As ML would write it, with variables named 'a, 'b... A huge type is cut short with "...".
 * A lasting type needs no arena in the store, and printing one never unwinds. */
void type_print(TypeStore *store, Buffer *text, Type *type);

/* ---- Making ---- */

Tycon *builtin_tycon(TypeStore *store, BuiltinType which);
/* A built-in type without parameters. It is lasting, and the environment keeps it alive. */
Type *type_builtin(TypeStore *store, BuiltinType which);
/* One with a parameter, such as `argument list`. */
Type *type_builtin_over(TypeStore *store, BuiltinType which, Type *argument);

Type *type_variable(TypeStore *store);
Type *type_apply(TypeStore *store, Tycon *tycon, Type *const *arguments);
Type *type_function(TypeStore *store, Type *from, Type *to);
/* `count` is not 1. */
Type *type_tuple(TypeStore *store, Type *const *items, uint32_t count);
/* The labels are distinct and in label order. They are copied. */
Type *type_record(TypeStore *store, Symbol *const *labels, Type *const *items, uint32_t count);

/* ---- Inferring ---- */

/* A copy with a new variable for each generic one; the type itself if it has none. */
Type *type_instantiate(TypeStore *store, Type *scheme);
/* Makes two instances equal by deciding their variables. After a failure some may be decided. */
bool type_unify(TypeStore *store, Type *left, Type *right);
/* Makes each undecided variable of an instance a new abstract type; true if there was one.
 * Do this to the type of any value that was computed, such as the result of a call. */
bool type_freeze(TypeStore *store, Type *type);

/* ---- Keeping ---- */

/* A lasting copy, in which undecided variables are generic; the type itself if it is lasting.
 * The original becomes a link to it, and can take no further part in inference. */
Type *type_persist(TypeStore *store, Type *type);

/* A lasting type's cell, to trace or to store in an object, and the way back. */
static inline Cell *type_cell(Type *lasting) { return (Cell *)(void *)lasting - 1; }
static inline Type *type_of_cell(Cell *cell) { return (Type *)(void *)(cell + 1); }

/* `place` points to a lasting type, or is NULL. */
#define TRACE_TYPE(tracer, place) TRACE_WITHIN(tracer, (place) ? type_cell(place) : NULL, place)

#endif
