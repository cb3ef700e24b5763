/* The types, constructors, exceptions and operators that exist without the library. Each is made
 * when it is first named, so that a new environment costs nothing. */
#include "base/exceptions.h"
#include "types/json.h"

typedef struct TypeEntry {
    char name[12], printed[20];
    uint8_t arity, equality, scalar;
} TypeEntry;

static const TypeEntry type_entries[TYCON_COUNT] = {
#define X(constant, name, printed, arity, equality, scalar)                                        \
    [TYCON_##constant] = {name, printed, arity, EQUALITY_##equality, SCALAR_##scalar},
    BUILTIN_TYPES(X)
#undef X
};

typedef struct ValueEntry {
    char name[10];
    uint8_t role;
    uint8_t number; /* the BuiltinType, BuiltinException or Builtin, by role */
} ValueEntry;

/* A datatype's constructors are adjacent, and in the order of their tags. */
static const ValueEntry value_entries[] = {{"false", ROLE_CONSTRUCTOR, TYCON_BOOL},
                                           {"true", ROLE_CONSTRUCTOR, TYCON_BOOL},
                                           {"nil", ROLE_CONSTRUCTOR, TYCON_LIST},
                                           {"::", ROLE_CONSTRUCTOR, TYCON_LIST},
                                           {"NONE", ROLE_CONSTRUCTOR, TYCON_OPTION},
                                           {"SOME", ROLE_CONSTRUCTOR, TYCON_OPTION},
                                           {"LESS", ROLE_CONSTRUCTOR, TYCON_ORDER},
                                           {"EQUAL", ROLE_CONSTRUCTOR, TYCON_ORDER},
                                           {"GREATER", ROLE_CONSTRUCTOR, TYCON_ORDER},
                                           {"ref", ROLE_CONSTRUCTOR, TYCON_REF},
                                           {"+", ROLE_BUILTIN, BUILTIN_ADD},
                                           {"-", ROLE_BUILTIN, BUILTIN_SUBTRACT},
                                           {"*", ROLE_BUILTIN, BUILTIN_MULTIPLY},
                                           {"/", ROLE_BUILTIN, BUILTIN_DIVIDE},
                                           {"div", ROLE_BUILTIN, BUILTIN_DIV},
                                           {"mod", ROLE_BUILTIN, BUILTIN_MOD},
                                           {"~", ROLE_BUILTIN, BUILTIN_NEGATE},
                                           {"abs", ROLE_BUILTIN, BUILTIN_ABS},
                                           {"<", ROLE_BUILTIN, BUILTIN_LESS},
                                           {"<=", ROLE_BUILTIN, BUILTIN_LESS_EQUAL},
                                           {">", ROLE_BUILTIN, BUILTIN_GREATER},
                                           {">=", ROLE_BUILTIN, BUILTIN_GREATER_EQUAL},
                                           {"=", ROLE_BUILTIN, BUILTIN_EQUAL},
                                           {"<>", ROLE_BUILTIN, BUILTIN_NOT_EQUAL},
                                           {"show", ROLE_BUILTIN, BUILTIN_SHOW},
#define X(constant, name) {name, ROLE_EXCEPTION, EXCEPTION_##constant},
                                           BUILTIN_EXCEPTIONS(X)
#undef X
};

static bool is_library_only(BuiltinType which) { return which >= TYCON_INT32; }

/* ---- Types ---- */

static bool compares_by_identity(BuiltinType which) {
    switch (which) {
    case TYCON_INT:
    case TYCON_WORD:
    case TYCON_CHAR:
    case TYCON_REF:
    case TYCON_ARRAY:
    case TYCON_INT8:
    case TYCON_INT16:
    case TYCON_INT32:
    case TYCON_WORD8:
    case TYCON_WORD16:
    case TYCON_WORD31:
    case TYCON_WORD32:
    case TYCON_WORD8_ARRAY:
    case TYCON_CHAR_ARRAY: return true;
    default: return false;
    }
}

static bool constructs(const ValueEntry *entry, BuiltinType which) {
    return entry->role == ROLE_CONSTRUCTOR && entry->number == which;
}

static void add_constructors(TypeStore *store, Tycon *tycon, Type *self) {
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT_OF(value_entries); i++)
        count += constructs(&value_entries[i], tycon->builtin);
    if (count == 0) return;
    Datatype *datatype = datatype_new(store, count);
    Constructor *next = datatype->constructors;
    for (size_t i = 0; i < COUNT_OF(value_entries); i++) {
        if (!constructs(&value_entries[i], tycon->builtin)) continue;
        next->name = symbol_of(store->context, value_entries[i].name);
        next++->type = self;
    }
    if (tycon->arity > 0) { /* the last constructor holds an element, and :: a tail as well */
        Type *argument = self->items[0];
        if (tycon->builtin == TYCON_LIST)
            argument = type_tuple(store, (Type *[]){argument, self}, 2);
        next[-1].type = type_function(store, argument, self);
    }
    datatype_lay_out(store, datatype, tycon);
}

static void make_type(TypeStore *store, BuiltinType which) {
    const TypeEntry *entry = &type_entries[which];
    Tycon *tycon = tycon_new(store, symbol_of(store->context, entry->printed), entry->arity);
    tycon->builtin = (uint8_t)which;
    tycon->equality = entry->equality;
    tycon->scalar = entry->scalar;
    tycon->is_identity = compares_by_identity(which);
    Type *self;
    if (which == TYCON_UNIT) {
        self = type_node(store, TYPE_RECORD, 0);
        tycon->is_silent = true;
        tycon_abbreviate(store, tycon, NULL, self);
    } else {
        self = tycon_generic_instance(store, tycon);
        add_constructors(store, tycon, self);
    }
    tycon_persist(store, tycon);
    store->environment->types[which] = type_persist(store, self);
    store->environment->tycons[which] = tycon;
}

Tycon *builtin_tycon(TypeStore *store, BuiltinType which) {
    if (!store->environment->tycons[which]) make_type(store, which);
    return store->environment->tycons[which];
}

Type *type_builtin(TypeStore *store, BuiltinType which) {
    if (!store->environment->types[which]) make_type(store, which);
    return store->environment->types[which];
}

const char *builtin_type_name(BuiltinType which) { return type_entries[which].name; }

/* ---- Names ---- */

static const ValueEntry *find_value_entry(const Symbol *name) {
    for (size_t i = 0; i < COUNT_OF(value_entries); i++)
        if (value_entries[i].name[0] == name->text[0] &&
            strcmp(value_entries[i].name, name->text) == 0)
            return &value_entries[i];
    return NULL;
}

bool builtin_value_exists(const Symbol *name) { return find_value_entry(name); }

static bool find_value(TypeStore *store, Symbol *name, Binding *binding) {
    const ValueEntry *entry = find_value_entry(name);
    if (!entry) return false;
    *binding = (Binding){.name = name, .role = entry->role, .number = entry->number};
    if (entry->role == ROLE_CONSTRUCTOR) {
        Constructor *constructor = builtin_tycon(store, entry->number)->datatype->constructors;
        while (constructor->name != name) constructor++;
        *binding = constructor_binding(constructor);
    } else if (entry->role == ROLE_EXCEPTION) {
        Type *type = type_builtin(store, TYCON_EXN);
        if (entry->number == EXCEPTION_FAIL)
            type = type_function(store, type_builtin(store, TYCON_STRING), type);
        binding->home = HOME_BUILTIN;
        binding->type = type_persist(store, type);
    }
    return true;
}

static bool find_type(TypeStore *store, Symbol *name, Binding *binding) {
    for (BuiltinType which = TYCON_INT; which < TYCON_COUNT; which++) {
        if (strcmp(type_entries[which].name, name->text) != 0) continue;
        Tycon *tycon = builtin_tycon(store, which);
        *binding = (Binding){.name = name,
                             .space = SPACE_TYPE,
                             .is_internal = is_library_only(which),
                             .tycon = tycon};
        if (tycon->datatype)
            binding->constructors =
                structure_of_datatype(store, structure_new_lasting(store, 0), tycon->datatype);
        return true;
    }
    return false;
}

static Binding member_operator(TypeStore *store, const char *name, Builtin which) {
    Type *operand;
    return (Binding){symbol_of(store->context, name), .role = ROLE_BUILTIN, .number = which,
                     .type = type_persist(store, builtin_instance(store, which, &operand))};
}

/* The members of PolyML that depend on the type at which they are used. */
static bool find_poly_operators(TypeStore *store, Symbol *name, Binding *binding) {
    if (strcmp(name->text, "PolyOperators") != 0) return false;
    Structure *operators = structure_new_lasting(store, 2);
    structure_put(store, operators, member_operator(store, "makestring", BUILTIN_MAKE_STRING));
    structure_put(store, operators, member_operator(store, "pointerEq", BUILTIN_POINTER_EQUAL));
    *binding = (Binding){name, SPACE_STRUCTURE, .is_internal = true, .structure = operators};
    return true;
}

bool builtin_find(TypeStore *store, Space space, Symbol *name, Binding *binding) {
    if (space == SPACE_VALUE) return find_value(store, name, binding);
    if (space == SPACE_STRUCTURE)
        return json_find_operators(store, name, binding) ||
               find_poly_operators(store, name, binding);
    return space == SPACE_TYPE && find_type(store, name, binding);
}

void builtins_visit(NameVisitor visit, void *data) {
    for (size_t i = 0; i < COUNT_OF(value_entries); i++)
        visit(data, SPACE_VALUE, value_entries[i].name);
    for (BuiltinType which = TYCON_INT; !is_library_only(which); which++)
        visit(data, SPACE_TYPE, type_entries[which].name);
}

/* ---- Operators ---- */

const char *builtin_name(Builtin builtin) {
    const ValueEntry *entry = value_entries;
    while (entry->role != ROLE_BUILTIN || entry->number != builtin) entry++;
    return entry->name;
}

static unsigned overloads_of(Builtin builtin) {
    enum { NUMBERS = OVERLOADS_INT | OVERLOADS_WORD | OVERLOADS_REAL };
    switch (builtin) {
    case BUILTIN_ADD:
    case BUILTIN_SUBTRACT:
    case BUILTIN_MULTIPLY:
    case BUILTIN_NEGATE: return NUMBERS;
    case BUILTIN_DIVIDE: return OVERLOADS_REAL;
    case BUILTIN_DIV:
    case BUILTIN_MOD: return OVERLOADS_INT | OVERLOADS_WORD;
    case BUILTIN_ABS: return OVERLOADS_INT | OVERLOADS_REAL;
    case BUILTIN_EQUAL:
    case BUILTIN_NOT_EQUAL:
    case BUILTIN_SHOW:
    case BUILTIN_MAKE_STRING:
    case BUILTIN_POINTER_EQUAL: return 0;
    default: return (unsigned)NUMBERS | OVERLOADS_TEXT;
    }
}

Type *builtin_instance(TypeStore *store, Builtin builtin, Type **operand) {
    if (is_json_operator(builtin)) return json_instance(store, builtin, operand);
    Type *type = *operand = type_variable(store);
    type->overloads = overloads_of(builtin);
    type->needs_equality = builtin == BUILTIN_EQUAL || builtin == BUILTIN_NOT_EQUAL;
    if (is_printing_operator(builtin))
        return type_function(store, type, type_builtin(store, TYCON_STRING));
    if (builtin == BUILTIN_NEGATE || builtin == BUILTIN_ABS)
        return type_function(store, type, type);
    Type *result = builtin >= BUILTIN_LESS ? type_builtin(store, TYCON_BOOL) : type;
    return type_function(store, type_tuple(store, (Type *[]){type, type}, 2), result);
}
