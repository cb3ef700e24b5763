/* The operations on types that only the checker needs. */
#ifndef MINML_TYPES_INFER_H
#define MINML_TYPES_INFER_H

#include "base/map.h"
#include "types/type.h"

typedef struct Field {
    Symbol *label;
    Type *type;
} Field;

typedef VECTOR(Tycon *) Tycons;
typedef VECTOR(Type *) Types;

/* What is known of a record whose type is undecided: see records.c. */
struct OpenRecord {
    Type *variable;
    bool is_instance;     /* of a generic one */
    VECTOR(Field) fields; /* in the order they were met */
    Map types;            /* each field's type, by its label */
    OpenRecord *relative; /* the next in the ring of its family */
    OpenRecord *leader;   /* leads, in the end, to the one that stands for the family */
};

#define OVERLOAD(scalar) (1U << SCALAR_##scalar)
enum {
    OVERLOADS_INT = OVERLOAD(INT) | OVERLOAD(INT8) | OVERLOAD(INT16) | OVERLOAD(INT32) |
                    OVERLOAD(INT64) | OVERLOAD(INTINF),
    OVERLOADS_WORD = OVERLOAD(WORD) | OVERLOAD(WORD8) | OVERLOAD(WORD16) | OVERLOAD(WORD31) |
                     OVERLOAD(WORD32) | OVERLOAD(WORD64),
    OVERLOADS_REAL = OVERLOAD(REAL) | OVERLOAD(REAL32),
    OVERLOADS_TEXT = OVERLOAD(CHAR) | OVERLOAD(STRING)
};

/* The type that an overloaded variable becomes if nothing decides it. */
static inline BuiltinType overload_default(unsigned overloads) {
    if (overloads & OVERLOADS_INT) return TYCON_INT;
    return overloads & OVERLOADS_WORD ? TYCON_WORD : TYCON_REAL;
}

static inline uint64_t new_stamp(TypeStore *store) { return store->context->next_stamp++; }

static inline OpenRecord *type_open_record(const Type *type) {
    return type->kind == TYPE_VARIABLE && !type->is_rigid ? type->record : NULL;
}

/* A variable that inference may still decide. */
static inline bool type_is_undecided(const Type *type) {
    return type->kind == TYPE_VARIABLE && !type->is_rigid && type->level != LEVEL_GENERIC;
}

/* ---- type.c ---- */

/* Charges the work budget. */
void type_spend(TypeStore *store, int64_t work);
/* Every pass over a type calls this for each node that has parts. */
void type_step(TypeStore *store);

/* A node whose items the caller fills in before calling type_finish. */
Type *type_node(TypeStore *store, TypeKind kind, uint32_t count);
Type *type_finish(Type *node);

/* Like type_expand, but a record's items may be left in terms of an abbreviation's parameters, so
 * that naming one field of a wide record does not copy them all. Read those with type_of_field. */
Type *type_outline(TypeStore *store, Type *type);
Type *type_of_field(TypeStore *store, Type *record, uint32_t index);

Type *type_error(TypeStore *store);
/* The name decides whether it needs equality. */
Type *type_rigid(TypeStore *store, Symbol *name, uint32_t level);

/* An abstract type, younger than every variable so far. */
Tycon *tycon_new(TypeStore *store, Symbol *name, uint32_t arity);
/* Turns it into an abbreviation. `parameters` are generic variables, and are copied. */
void tycon_abbreviate(TypeStore *store, Tycon *tycon, Type *const *parameters, Type *body);
/* Records what the compiler may know of a type that hides `actual`. */
void tycon_represent(Tycon *tycon, const Tycon *actual);
/* The constructor that an abbreviation merely renames; else the argument itself. */
Tycon *tycon_root(Tycon *tycon);
/* The constructor applied to new generic variables. */
Type *tycon_generic_instance(TypeStore *store, Tycon *tycon);

Datatype *datatype_new(TypeStore *store, uint32_t count);
/* Fills in the layouts, once every constructor has its type. */
void datatype_lay_out(TypeStore *store, Datatype *datatype, Tycon *tycon);

/* ---- mismatch.c ---- */

/* Copies the text to the arena, and frees the buffer even if that runs out of memory. */
const char *take_text_into(Arena *arena, Buffer *text);

/* ---- labels.c ---- */

/* 0 for a name, or for a number too large to be a position in a tuple. */
uint32_t label_number(const Symbol *label);

/* ---- collections.c ---- */

/* What `for` can run over. */
typedef enum Container {
    CONTAINER_NONE,
    CONTAINER_LIST,
    CONTAINER_VECTOR,
    CONTAINER_ARRAY,
    CONTAINER_TABLE,
    CONTAINER_GENERATOR
} Container;

/* A variable that must become some container of `element`. */
Type *collection_new(TypeStore *store, Type *element);
/* The type of the elements, if the open record is such a collection; otherwise NULL. */
Type *collection_element(const OpenRecord *record);
/* Of an expanded type. */
Container container_of(TypeStore *store, const Type *type);
/* Makes each collection of the family a container of this kind, of its own elements. False if one
 * of them cannot be, because of its elements or because it needs equality. */
bool collections_close(TypeStore *store, OpenRecord *first, Tycon *container);

/* ---- records.c ---- */

/* Makes an undecided variable an open record with no fields and no relatives. */
void open_record_start(TypeStore *store, Type *variable);
void open_record_add(TypeStore *store, OpenRecord *record, Field field);
/* The type of the field, which is added to the open record `variable` if it is new. */
Type *open_record_field(TypeStore *store, Type *variable, Symbol *label);
void open_records_relate(OpenRecord *left, OpenRecord *right);
/* Whether a function on the record has been used. */
bool open_record_has_instances(const OpenRecord *first);
/* A label that someone in the family has and the record type `shape` has not; or NULL. */
Symbol *open_record_stray_label(const OpenRecord *first, const Type *shape);
/* Makes the rest of the family records with the labels of `shape`. */
void open_record_close_relatives(TypeStore *store, const OpenRecord *first, const Type *shape);

/* ---- scheme.c ---- */

/* Replaces each of the generic variables `parameters` by its argument. */
Type *type_substitute(TypeStore *store, Type *body, Type *const *parameters, Type *const *arguments,
                      uint32_t count);
/* An instance whose variables are rigid and new, so that it stands for every instance. */
Type *type_skolemise(TypeStore *store, Type *scheme);
/* Makes generic the variables younger than `level`. Overloaded ones are kept at that level. */
void type_generalise(TypeStore *store, Type *type, uint32_t level);

/* ---- unify.c ---- */

typedef enum ClashKind {
    CLASH_DIFFERENT, /* `left` is not `right` */
    CLASH_CIRCULAR,  /* the variable `left` is part of `right` */
    CLASH_EQUALITY,  /* `left` does not admit equality */
    CLASH_OVERLOAD,  /* the overloaded variable `left` cannot be `right` */
    CLASH_FIELD,     /* the record `left` has no field `label` */
    CLASH_ESCAPE     /* `left`, a rigid variable or an application, would leave its scope */
} ClashKind;

/* The innermost reason why two types could not be made equal. */
typedef struct Clash {
    ClashKind kind;
    Type *left, *right;
    Symbol *label;
} Clash;

bool type_unify_or_explain(TypeStore *store, Type *left, Type *right, Clash *clash);
/* Makes the type no younger than `level`; false if a part of it cannot be. */
bool type_lower(TypeStore *store, Type *type, uint32_t level, Clash *clash);
/* Whether it does, given that its generic variables do. Undecided variables are made to. The type
 * constructors on whose equality the answer rests are added to `relied_on`, unless that is NULL. */
bool type_admits_equality(TypeStore *store, Type *type, Tycons *relied_on);
bool tycon_admits_equality(TypeStore *store, Tycon *tycon);
/* Whether they are the same function on types. */
bool tycons_agree(TypeStore *store, Tycon *left, Tycon *right);

/* ---- persist.c ---- */

extern const CellClass tycon_class, datatype_class;

/* These make it lasting where it is. */
void tycon_persist(TypeStore *store, Tycon *tycon);
void datatype_persist(TypeStore *store, Datatype *datatype);

/* ---- state.c ---- */

bool type_holds_state(TypeStore *store, Type *root);
bool tycon_holds_state(TypeStore *store, Tycon *tycon);

/* ---- print.c ---- */

/* Prints several types with one naming of their variables. */
typedef struct TypePrinter {
    Buffer *text;
    uint64_t stamp;
    uint32_t named; /* how many names have been handed out or skipped */
    uint32_t taken; /* a bit for each letter that a rigid variable has */
    uint32_t limit; /* on the nodes shown of each type */
    uint32_t depth_limit;
    uint32_t left;      /* of the nodes */
    const Symbol *path; /* the structure whose types need no qualifier; or NULL */
} TypePrinter;

TypePrinter printer_new(TypeStore *store, Buffer *text);
/* Keeps the names of the type's rigid variables from being given to others. */
void printer_reserve(TypePrinter *printer, Type *type);
void printer_add(TypePrinter *printer, Type *type);
/* `'a ` or `('a, 'b) `, as before the name of a type constructor. */
void printer_add_arguments(TypePrinter *printer, Type *const *arguments, uint32_t count);

#endif
