/* Unification, with equality, overloading, open records and the scopes of types. */
#include "types/infer.h"

/* Nodes found equal are linked, so that shared parts are compared once. That can swap the names of
 * abbreviations, so it starts only when a unification has proved to be a large one. */
enum { STEPS_BEFORE_LINKING = 200 };

typedef struct Unifier {
    TypeStore *store;
    Clash *clash;
    uint32_t steps;
} Unifier;

static bool record_clash(Clash *clash, ClashKind kind, Type *left, Type *right) {
    *clash = (Clash){.kind = kind, .left = left, .right = right};
    return false;
}

/* ---- Levels and the occurs check ---- */

typedef struct LevelPass {
    TypeStore *store;
    Clash *clash;
    Type *variable; /* that must not occur; or NULL */
    uint32_t level;
    uint32_t lowest; /* a node below this level needs no visit */
    uint64_t stamp;
    bool succeeded;
} LevelPass;

/* It goes on after a failure, so that no node is left with a level below that of its variables. */
static void lower(LevelPass *pass, Type *type) {
    for (;; type = type->items[type->count - 1]) {
        type = type_resolve(type);
        if (type->level < pass->lowest || type->level == LEVEL_GENERIC) return;
        if (type->mark == pass->stamp) return;
        type->mark = pass->stamp;
        if (type == pass->variable)
            pass->succeeded = record_clash(pass->clash, CLASH_CIRCULAR, type, NULL);
        if (type->is_rigid ? type->level > pass->level
                           : type->kind == TYPE_APPLY && type->tycon->level > pass->level)
            pass->succeeded = record_clash(pass->clash, CLASH_ESCAPE, type, NULL);
        if (!type->is_rigid) type->level = pass->level;

        OpenRecord *record = type_open_record(type);
        if (!record && type->count == 0) return;
        type_step(pass->store);
        if (record) {
            for (uint32_t i = 0; i < record->fields.count; i++)
                lower(pass, record->fields.items[i].type);
            return;
        }
        for (uint32_t i = 0; i + 1 < type->count; i++) lower(pass, type->items[i]);
    }
}

bool type_lower(TypeStore *store, Type *type, uint32_t level, Clash *clash) {
    LevelPass pass = {store, clash, NULL, level, level + 1, new_stamp(store), true};
    lower(&pass, type);
    return pass.succeeded;
}

/* Readies `type` to become a part of what `variable` stands for. */
static bool lower_into(const Unifier *unifier, Type *variable, Type *type) {
    if (type->level < variable->level) return true;
    uint32_t level = variable->level;
    TypeStore *store = unifier->store;
    LevelPass pass = {store, unifier->clash, variable, level, level, new_stamp(store), true};
    lower(&pass, type);
    if (!pass.succeeded) unifier->clash->right = type;
    return pass.succeeded;
}

/* ---- Equality ---- */

typedef struct EqualityDemand {
    TypeStore *store;
    Clash *clash;
    uint64_t stamp;
    bool is_final;     /* nothing met so far can lose its equality, so the answer may be kept */
    Tycons *relied_on; /* see type_admits_equality */
} EqualityDemand;

static bool require_equality(EqualityDemand *demand, Type *type);

static bool require_of_variable(EqualityDemand *demand, Type *variable) {
    if (variable->needs_equality || variable->level == LEVEL_GENERIC) return true;
    if (variable->is_rigid || variable->overloads == OVERLOADS_REAL)
        return record_clash(demand->clash, CLASH_EQUALITY, variable, NULL);
    OpenRecord *record = variable->record;
    for (uint32_t i = 0; record && i < record->fields.count; i++)
        if (!require_equality(demand, record->fields.items[i].type)) return false;
    variable->overloads &= ~(uint32_t)OVERLOADS_REAL;
    variable->needs_equality = true;
    return true;
}

static bool require_equality(EqualityDemand *demand, Type *type) {
    Type *named = type_resolve(type);
    if (named->needs_equality || named->mark == demand->stamp) return true;
    type_step(demand->store);
    type = type_expand(demand->store, named);
    if (type->kind == TYPE_VARIABLE) return require_of_variable(demand, type);
    if (type->kind == TYPE_FUNCTION) return record_clash(demand->clash, CLASH_EQUALITY, type, NULL);
    if (type->kind == TYPE_APPLY) {
        if (type->tycon->equality == EQUALITY_NEVER)
            return record_clash(demand->clash, CLASH_EQUALITY, type, NULL);
        if (type->tycon->equality == EQUALITY_ALWAYS) return true;
        if (type->tycon->is_abstype) demand->is_final = false;
        if (demand->relied_on) PUSH(demand->store->arena, *demand->relied_on, type->tycon);
    }
    for (uint32_t i = 0; i < type->count; i++)
        if (!require_equality(demand, type->items[i])) return false;
    named->mark = demand->stamp;
    named->needs_equality = demand->is_final;
    return true;
}

bool type_admits_equality(TypeStore *store, Type *type, Tycons *relied_on) {
    Clash clash;
    return require_equality(&(EqualityDemand){store, &clash, new_stamp(store), false, relied_on},
                            type);
}

bool tycon_admits_equality(TypeStore *store, Tycon *tycon) {
    return tycon->body ? type_admits_equality(store, tycon->body, NULL)
                       : tycon->equality != EQUALITY_NEVER;
}

/* ---- Deciding a variable ---- */

static bool unify(Unifier *unifier, Type *left, Type *right);

static bool pass_on_equality(const Unifier *unifier, const Type *variable, Type *type) {
    return !variable->needs_equality ||
           require_equality(&(EqualityDemand){unifier->store, unifier->clash,
                                              new_stamp(unifier->store), true, NULL},
                            type);
}

static bool merge_fields(Unifier *unifier, Type *from, Type *into) {
    const OpenRecord *record = from->record;
    type_step(unifier->store);
    for (uint32_t i = 0; i < record->fields.count; i++)
        if (!lower_into(unifier, into, type_resolve(record->fields.items[i].type))) return false;
    if (!into->record) open_record_start(unifier->store, into);
    for (uint32_t i = 0; i < record->fields.count; i++) {
        Field field = record->fields.items[i];
        if (!unify(unifier, open_record_field(unifier->store, into, field.label), field.type))
            return false;
    }
    if (!from->link && !into->link) open_records_relate(from->record, into->record);
    return true;
}

/* Both are undecided: `into` takes over what is required of `from`. */
static bool merge_variables(Unifier *unifier, Type *from, Type *into) {
    if (from->overloads) {
        unsigned both = into->overloads ? into->overloads & from->overloads : from->overloads;
        if (into->needs_equality) both &= ~(unsigned)OVERLOADS_REAL;
        if (!both || into->record) return record_clash(unifier->clash, CLASH_OVERLOAD, from, into);
        into->overloads = both;
    }
    if (from->record && into->overloads)
        return record_clash(unifier->clash, CLASH_OVERLOAD, into, from);
    if (from->record && into->record &&
        !collection_element(from->record) != !collection_element(into->record))
        return record_clash(unifier->clash, CLASH_DIFFERENT, from, into);
    return !from->record || merge_fields(unifier, from, into);
}

static bool close_record(Unifier *unifier, Type *variable, Type *type) {
    Type *record = type_outline(unifier->store, type);
    if (record->kind != TYPE_RECORD)
        return record_clash(unifier->clash, CLASH_DIFFERENT, variable, type);
    type_step(unifier->store);
    Symbol *stray = open_record_stray_label(variable->record, record);
    if (stray) {
        *unifier->clash = (Clash){CLASH_FIELD, type, variable, stray};
        return false;
    }
    open_record_close_relatives(unifier->store, variable->record, record);
    for (uint32_t i = 0; i < variable->record->fields.count; i++) {
        Field field = variable->record->fields.items[i];
        uint32_t index;
        type_find_field(record, field.label, &index);
        if (!unify(unifier, field.type, type_of_field(unifier->store, type, index))) return false;
    }
    return true;
}

static bool choose_container(Unifier *unifier, Type *variable, Type *type) {
    const Type *expanded = type_expand(unifier->store, type);
    if (!container_of(unifier->store, expanded) ||
        !collections_close(unifier->store, variable->record, expanded->tycon))
        return record_clash(unifier->clash, CLASH_DIFFERENT, variable, type);
    return pass_on_equality(unifier, variable, type) && unify(unifier, variable, type);
}

static bool fits_overloads(const Unifier *unifier, Type *variable, Type *type) {
    Type *expanded = type_expand(unifier->store, type);
    return (type_builtin_of(expanded) && variable->overloads & 1U << expanded->tycon->scalar) ||
           record_clash(unifier->clash, CLASH_OVERLOAD, variable, type);
}

static bool decide_variable(Unifier *unifier, Type *variable, Type *type) {
    bool is_merge = type_is_undecided(type);
    if (!is_merge && variable->overloads && !fits_overloads(unifier, variable, type)) return false;
    if (!lower_into(unifier, variable, type)) return false;
    if (!is_merge && collection_element(variable->record))
        return choose_container(unifier, variable, type);
    if (is_merge) {
        if (!merge_variables(unifier, variable, type)) return false;
        /* Unifying the fields may have closed a relative of either. */
        if (variable->link || type->link) return unify(unifier, variable, type);
    } else if (variable->record && !close_record(unifier, variable, type)) {
        return false;
    }
    if (!pass_on_equality(unifier, variable, type)) return false;
    variable->link = type;
    return true;
}

/* ---- Unifying ---- */

/* What an erroneous type would have decided is unknown, so that becomes erroneous too. */
static void spread_error(TypeStore *store, Type *type, Type *error, uint64_t stamp) {
    type = type_resolve(type);
    if (type->level == 0 || type->mark == stamp) return;
    type->mark = stamp;
    type_step(store);
    if (type_is_undecided(type)) type->link = error;
    for (uint32_t i = 0; i < type->count; i++) spread_error(store, type->items[i], error, stamp);
}

static bool same_shape(const Type *left, const Type *right) {
    if (left->kind != right->kind || left->count != right->count) return false;
    if (left->kind == TYPE_APPLY) return left->tycon == right->tycon;
    if (left->kind != TYPE_RECORD) return left->kind == TYPE_FUNCTION;
    if (left->labels == right->labels) return true;
    return left->labels && right->labels &&
           memcmp(left->labels, right->labels, left->count * sizeof(Symbol *)) == 0;
}

static bool unify_items(Unifier *unifier, Type *left, Type *right) {
    type_step(unifier->store);
    unifier->steps += left->count;
    for (uint32_t i = 0; i < left->count; i++)
        if (!unify(unifier, left->items[i], right->items[i])) return false;
    if (unifier->steps < STEPS_BEFORE_LINKING) return true;
    left = type_resolve(left);
    right = type_resolve(right);
    /* The survivor is the older, since what refers to either may rely on its level. */
    if (left->is_lasting || (!right->is_lasting && left->level < right->level)) {
        if (!right->is_lasting) right->link = left;
    } else if (left != right) {
        left->link = right;
    }
    return true;
}

static bool unify(Unifier *unifier, Type *left, Type *right) {
    TypeStore *store = unifier->store;
    left = type_resolve(left);
    right = type_resolve(right);
    if (left == right) return true;
    if (left->kind == TYPE_ERROR || right->kind == TYPE_ERROR) {
        bool on_left = left->kind == TYPE_ERROR;
        spread_error(store, on_left ? right : left, on_left ? left : right, new_stamp(store));
        return true;
    }
    /* Of two variables the younger is decided, which leaves nothing to lower. */
    if (type_is_undecided(left) && !(type_is_undecided(right) && right->level > left->level))
        return decide_variable(unifier, left, right);
    if (type_is_undecided(right)) return decide_variable(unifier, right, left);
    if (same_shape(left, right)) return left->count == 0 || unify_items(unifier, left, right);

    Type *left_body = type_expand(store, left);
    Type *right_body = type_expand(store, right);
    if (left_body == right_body) return true;
    if (same_shape(left_body, right_body)) return unify_items(unifier, left_body, right_body);
    return record_clash(unifier->clash, CLASH_DIFFERENT, left, right);
}

bool type_unify_or_explain(TypeStore *store, Type *left, Type *right, Clash *clash) {
    return unify(&(Unifier){.store = store, .clash = clash}, left, right);
}

bool type_unify(TypeStore *store, Type *left, Type *right) {
    Clash clash;
    return type_unify_or_explain(store, left, right, &clash);
}

bool tycons_agree(TypeStore *store, Tycon *left, Tycon *right) {
    if (left->arity != right->arity) return false;
    if (tycon_root(left) == tycon_root(right)) return true;
    Type **arguments = ARENA_ARRAY(store->arena, Type *, left->arity);
    for (uint32_t i = 0; i < left->arity; i++) arguments[i] = type_rigid(store, NULL, store->level);
    return type_unify(store, type_apply(store, left, arguments),
                      type_apply(store, right, arguments));
}
