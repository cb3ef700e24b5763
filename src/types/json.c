/* The operators of Json, and the plan that each use gets from its type.
 *
 * They are members of a structure, but are never variables: opening, renaming or passing on the
 * structure keeps them operators, and a signature that specifies one makes a use of it there. So no
 * value of type string -> 'a ever exists. */
#include "types/json.h"
#include "types/json_plan.h"

/* Of the types in one plan. Only a datatype that recurs at ever larger arguments comes near it. */
enum { MOST_JSON_TYPES = 10000 };

static const char json_operator_names[][16] = {"Json.decode", "Json.encode", "Json.fromValue",
                                               "Json.toValue"};

const char *json_operator_name(Builtin builtin) {
    return json_operator_names[builtin - BUILTIN_JSON_DECODE];
}

static const char *json_member_name(Builtin builtin) {
    return json_operator_name(builtin) + strlen("Json.");
}

/* ---- The operators ---- */

static const Binding *member_of(TypeStore *store, const Binding *owner, Space space,
                                const char *name) {
    const Binding *member =
        owner ? structure_find(owner->structure, space, symbol_of(store->context, name)) : NULL;
    if (!member)
        context_abort(store->context, MINML_TYPE_ERROR, store->span,
                      "the library names a member that it does not define");
    return member;
}

static const Binding *library_member(TypeStore *store, const char *structure, Space space,
                                     const char *name) {
    Symbol *owner = symbol_of(store->context, structure);
    return member_of(store, library_lookup(store, SPACE_STRUCTURE, owner, VIEWPOINT_LIBRARY), space,
                     name);
}

static Tycon *json_value_tycon(TypeStore *store) {
    return tycon_root(library_member(store, "JsonCore", SPACE_TYPE, "value")->tycon);
}

Type *json_instance(TypeStore *store, Builtin builtin, Type **operand) {
    Type *json = json_operator_takes_text(builtin)
                     ? type_builtin(store, TYCON_STRING)
                     : type_apply(store, json_value_tycon(store), NULL);
    *operand = type_variable(store);
    return json_operator_reads(builtin) ? type_function(store, json, *operand)
                                        : type_function(store, *operand, json);
}

bool json_find_operators(TypeStore *store, Symbol *name, Binding *binding) {
    if (strcmp(name->text, "JsonOperators") != 0) return false;
    Structure *operators = structure_new_lasting(store, COUNT_OF(json_operator_names));
    for (Builtin which = BUILTIN_JSON_DECODE; which <= BUILTIN_JSON_TO_VALUE; which++) {
        Type *operand;
        Binding member = {.name = symbol_of(store->context, json_member_name(which)),
                          .role = ROLE_BUILTIN,
                          .number = which,
                          .type = type_persist(store, json_instance(store, which, &operand))};
        structure_put(store, operators, member);
    }
    *binding = (Binding){name, SPACE_STRUCTURE, .is_internal = true, .structure = operators};
    return true;
}

/* ---- Uses ---- */

typedef struct JsonUse {
    JsonPlan plan; /* first, so that it leads back here */
    Sight sight;
} JsonUse;

void json_begin_use(Checker *checker, Expression *use) {
    JsonUse *state = ARENA_NEW(checker->arena, JsonUse);
    use->builtin.plan = &state->plan;
    sight_take(checker, &state->sight);
    defer_check(checker, (Deferred){DEFERRED_JSON, .expression = use});
}

static Sight *sight_of_use(const Expression *use) { return &((JsonUse *)use->builtin.plan)->sight; }

void json_extend_sight(Checker *checker, Expression *use, const Structure *structure) {
    sight_add(checker, sight_of_use(use), structure);
}

/* ---- Telling types apart ---- */

/* There is one of these for each distinct type, with its abbreviations expanded. */
typedef struct DistinctType {
    Type *type;
    JsonNode *node;            /* once a value is known to hold the type */
    struct DistinctType *next; /* with the same hash */
    struct DistinctType *items[];
} DistinctType;

typedef struct Planner {
    Checker *checker;
    JsonPlan *plan;
    Sight *sight;
    Tycon *value, *table; /* Json's, and Table's if that has been loaded */
    Map by_address, by_hash;
    VECTOR(DistinctType *) held; /* one for each node */
    Type *unknown;               /* a variable or an error that has been met; an error wins */
    Type *misfit;                /* a type that has no JSON, and... */
    const char *why;             /* ...the words that follow it in the message */
} Planner;

static bool is_same_type(const DistinctType *left, const DistinctType *right) {
    const Type *one = left->type, *other = right->type;
    if (one->kind != other->kind || one->count != other->count) return false;
    if (one->kind == TYPE_APPLY && one->tycon != other->tycon) return false;
    if (one->kind == TYPE_RECORD && one->labels != other->labels &&
        (!one->labels || !other->labels ||
         memcmp(one->labels, other->labels, one->count * sizeof(Symbol *)) != 0))
        return false;
    return memcmp(left->items, right->items, one->count * sizeof(DistinctType *)) == 0;
}

static DistinctType *intern_type(Planner *planner, DistinctType *candidate) {
    const Type *type = candidate->type;
    uintptr_t hash = type->kind == TYPE_APPLY ? (uintptr_t)type->tycon : type->kind;
    for (uint32_t i = 0; i < type->count; i++) {
        hash = hash * 31 + (uintptr_t)candidate->items[i];
        if (type->kind == TYPE_RECORD && type->labels) hash += (uintptr_t)type->labels[i];
    }
    candidate->next = map_get(&planner->by_hash, hash | 1);
    for (DistinctType *known = candidate->next; known; known = known->next)
        if (is_same_type(known, candidate)) return known;
    map_put(planner->checker->arena, &planner->by_hash, hash | 1, candidate);
    return candidate;
}

static DistinctType *distinguish(Planner *planner, Type *written) {
    Checker *checker = planner->checker;
    written = type_resolve(written);
    DistinctType *distinct = map_get(&planner->by_address, (uintptr_t)written);
    if (distinct) return distinct;
    type_step(checker->store);
    Type *type = type_expand(checker->store, written);
    if (type->kind == TYPE_ERROR || (type->kind == TYPE_VARIABLE && !planner->unknown))
        planner->unknown = type;
    distinct =
        arena_allocate(checker->arena, sizeof *distinct + type->count * sizeof(DistinctType *));
    distinct->type = type;
    for (uint32_t i = 0; i < type->count; i++)
        distinct->items[i] = distinguish(planner, type->items[i]);
    distinct = intern_type(planner, distinct);
    map_put(checker->arena, &planner->by_address, (uintptr_t)written, distinct);
    return distinct;
}

/* ---- Plans ---- */

JsonForm json_form_of_builtin(unsigned builtin_type) {
    switch (builtin_type) {
    case TYCON_INT: return JSON_FORM_INT;
    case TYCON_REAL: return JSON_FORM_REAL;
    case TYCON_BOOL: return JSON_FORM_BOOL;
    case TYCON_CHAR: return JSON_FORM_CHAR;
    case TYCON_STRING: return JSON_FORM_STRING;
    case TYCON_OPTION: return JSON_FORM_OPTION;
    case TYCON_REF: return JSON_FORM_REF;
    case TYCON_LIST: return JSON_FORM_LIST;
    case TYCON_VECTOR: return JSON_FORM_VECTOR;
    case TYCON_ARRAY: return JSON_FORM_ARRAY;
    case TYCON_WORD:
    case TYCON_INT8:
    case TYCON_INT16:
    case TYCON_INT32:
    case TYCON_INT64:
    case TYCON_INTINF:
    case TYCON_WORD8:
    case TYCON_WORD16:
    case TYCON_WORD31:
    case TYCON_WORD32:
    case TYCON_WORD64: return JSON_FORM_CONVERTED;
    default: return JSON_FORM_DATATYPE;
    }
}

static JsonNode *node_for(Planner *planner, DistinctType *distinct) {
    if (distinct->node) return distinct->node;
    Arena *arena = planner->checker->arena;
    distinct->node = ARENA_NEW(arena, JsonNode);
    *distinct->node = (JsonNode){.type = distinct->type, .number = planner->held.count};
    PUSH(arena, planner->held, distinct);
    PUSH(arena, planner->plan->nodes, distinct->node);
    return distinct->node;
}

static void plan_parts(Planner *planner, JsonNode *node, DistinctType **items, uint32_t count) {
    node->parts = ARENA_ARRAY(planner->checker->arena, JsonNode *, count);
    node->part_count = count;
    for (uint32_t i = 0; i < count; i++) node->parts[i] = node_for(planner, items[i]);
}

static void reject_type(Planner *planner, Type *type, const char *why) {
    planner->misfit = type;
    planner->why = why;
}

static void plan_argument(Planner *planner, JsonNode *node, const Binding *constructor) {
    TypeStore *store = planner->checker->store;
    Type *function = type_expand(store, type_instantiate(store, constructor->type));
    Type *argument = type_error(store);
    if (function->kind == TYPE_FUNCTION && type_unify(store, function->items[1], node->type))
        argument = function->items[0];
    node->parts[constructor->constructor->layout.tag] =
        node_for(planner, distinguish(planner, argument));
}

/* After an error in a signature, its constructors may be a mixture of two datatypes'. */
static bool are_all_constructors(const Structure *constructors) {
    const Datatype *datatype = constructors->items[0].constructor->datatype;
    for (uint32_t i = 0; i < constructors->count; i++)
        if (constructors->items[i].constructor->datatype != datatype) return false;
    return constructors->count == datatype->count;
}

static void plan_constructors(Planner *planner, JsonNode *node, const Structure *constructors) {
    Arena *arena = planner->checker->arena;
    const Layout *counts = &constructors->items[0].constructor->layout;
    type_spend(planner->checker->store, constructors->count);
    node->name_count = constructors->count;
    node->part_count = counts->carrying_count;
    node->names = ARENA_ARRAY(arena, Symbol *, node->name_count);
    node->constructors = ARENA_ARRAY(arena, const Constructor *, node->name_count);
    node->parts = ARENA_ARRAY(arena, JsonNode *, node->part_count);
    for (uint32_t i = 0; i < constructors->count; i++) {
        const Binding *binding = &constructors->items[i];
        const Layout *layout = &binding->constructor->layout;
        uint32_t place = layout->tag + (layout->has_argument ? counts->nullary_count : 0);
        node->names[place] = binding->name;
        node->constructors[place] = binding->constructor;
        if (layout->has_argument) plan_argument(planner, node, binding);
    }
}

static void plan_datatype(Planner *planner, JsonNode *node) {
    Tycon *tycon = node->type->tycon;
    const Structure *constructors = sight_find(planner->checker, planner->sight, tycon);
    if (constructors && are_all_constructors(constructors))
        plan_constructors(planner, node, constructors);
    else if (constructors)
        reject_type(planner, node->type, "has constructors that do not match their signature");
    else if (tycon->datatype)
        reject_type(planner, node->type, "is a datatype whose constructors are hidden here");
    else
        reject_type(planner, node->type, "is an abstract type");
}

static void plan_named_type(Planner *planner, DistinctType *distinct) {
    JsonNode *node = distinct->node;
    Type *type = distinct->type;
    node->form = type->tycon == planner->value   ? JSON_FORM_VALUE
                 : type->tycon == planner->table ? JSON_FORM_TABLE
                                                 : json_form_of_builtin(type->tycon->builtin);
    if (node->form == JSON_FORM_TABLE && type_builtin_of(distinct->items[0]->type) != TYCON_STRING)
        reject_type(planner, type, "has keys that are not strings");
    else if (node->form == JSON_FORM_DATATYPE)
        plan_datatype(planner, node);
    else if (type->count > 0)
        plan_parts(planner, node, &distinct->items[type->count - 1], 1);
}

static void plan_node(Planner *planner, DistinctType *distinct) {
    JsonNode *node = distinct->node;
    Type *type = distinct->type;
    if (node->number == MOST_JSON_TYPES) {
        reject_type(planner, planner->held.items[0]->type,
                    "holds more than 10000 different types, and perhaps no end of them");
    } else if (type->kind == TYPE_APPLY) {
        plan_named_type(planner, distinct);
    } else if (type->kind == TYPE_RECORD) {
        node->form = type->labels      ? JSON_FORM_RECORD
                     : type->count > 0 ? JSON_FORM_TUPLE
                                       : JSON_FORM_UNIT;
        node->names = type->labels;
        node->name_count = type->labels ? type->count : 0;
        plan_parts(planner, node, distinct->items, type->count);
    } else {
        reject_type(planner, type, "is a function");
    }
}

static Tycon *loaded_table_tycon(TypeStore *store) {
    const Binding *table =
        library_peek(store, SPACE_STRUCTURE, symbol_of(store->context, "Table"), VIEWPOINT_LIBRARY);
    return table ? tycon_root(member_of(store, table, SPACE_TYPE, "table")->tycon) : NULL;
}

static const uint64_t *library_slot(TypeStore *store, const char *structure, const char *name) {
    return &binding_force(store, *library_member(store, structure, SPACE_VALUE, name)).slot->value;
}

static void load_coder(TypeStore *store, JsonPlan *plan, Builtin builtin) {
    plan->function = library_slot(store, "JsonCoder", json_member_name(builtin));
    for (uint32_t i = 0; i < plan->nodes.count; i++) {
        JsonNode *node = plan->nodes.items[i];
        if (node->form == JSON_FORM_CONVERTED)
            node->converter =
                library_slot(store, "JsonIntegers", builtin_type_name(type_builtin_of(node->type)));
    }
}

/* ---- Errors ---- */

static void report_unknown_type(Checker *checker, const Expression *use) {
    Builtin builtin = use->builtin.builtin;
    report_error(checker->diagnostics, use->span,
                 "`%s` works by its type, so it needs all of it, but here that is only %s\n"
                 "add a type annotation without type variables, as in %s",
                 json_operator_name(builtin), type_text(checker, use->builtin.operand),
                 json_operator_reads(builtin) ? "`val xs : int list = ...`" : "`([] : int list)`");
}

static void report_misfit(const Planner *planner, const Expression *use) {
    Checker *checker = planner->checker;
    Builtin builtin = use->builtin.builtin;
    bool is_whole = planner->misfit == planner->held.items[0]->type;
    report_error(checker->diagnostics, use->span, "`%s` cannot %s %s, because %s %s",
                 json_operator_name(builtin), json_operator_reads(builtin) ? "make" : "take",
                 type_text(checker, use->builtin.operand),
                 is_whole ? "it" : type_text(checker, planner->misfit), planner->why);
}

void json_finish_use(Checker *checker, Expression *use, bool is_doubtful) {
    TypeStore *store = checker->store;
    store->span = use->span;
    Planner planner = {.checker = checker,
                       .plan = use->builtin.plan,
                       .sight = sight_of_use(use),
                       .value = json_value_tycon(store),
                       .table = loaded_table_tycon(store)};
    node_for(&planner, distinguish(&planner, use->builtin.operand));
    for (uint32_t i = 0; i < planner.held.count && !planner.unknown && !planner.misfit; i++)
        plan_node(&planner, planner.held.items[i]);

    bool follows_from_error =
        error_count(checker) > 0 &&
        (is_doubtful || (planner.unknown && planner.unknown->kind == TYPE_ERROR));
    if (follows_from_error) return;
    if (planner.unknown)
        report_unknown_type(checker, use);
    else if (planner.misfit)
        report_misfit(&planner, use);
    else if (error_count(checker) == 0 && !checker->setting.closure)
        load_coder(store, planner.plan, use->builtin.builtin);
}
