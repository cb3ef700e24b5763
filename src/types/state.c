/* Which types hold state: a ref, an array or a host's object, other than inside a function. */
#include "types/infer.h"

enum { STATE_NODES_PER_WORK = 8 };

/* The host's structs and enums are its types too, but are plain values. */
static bool tycon_is_of_objects(const Tycon *tycon) {
    return tycon->host && !tycon->body && !tycon->datatype;
}

static bool tycon_is_state(const Tycon *tycon) {
    switch (tycon->builtin) {
    case TYCON_REF:
    case TYCON_ARRAY:
    case TYCON_ARRAY2:
    case TYCON_WORD8_ARRAY:
    case TYCON_CHAR_ARRAY: return true;
    default: return tycon_is_of_objects(tycon) || tycon->hides_state;
    }
}

/* Lists the types of whatever a value of this type may hold. An abbreviation is not expanded, as
 * that can take exponential time, so it counts as holding its arguments unless it is a function. */
static void list_held_types(Arena *arena, const Type *type, Types *waiting) {
    if (type->kind == TYPE_FUNCTION || type_builtin_of(type) == TYCON_CONT) return;
    const Tycon *tycon = type->kind == TYPE_APPLY ? type->tycon : NULL;
    if (tycon && tycon->body) {
        if (type_resolve(tycon->body)->kind == TYPE_FUNCTION) return;
        PUSH(arena, *waiting, tycon->body);
    }
    for (uint32_t i = 0; i < type->count; i++) PUSH(arena, *waiting, type->items[i]);
    const Datatype *datatype = tycon && !tycon->builtin ? tycon->datatype : NULL;
    for (uint32_t i = 0; datatype && i < datatype->count; i++)
        if (datatype->constructors[i].layout.has_argument)
            PUSH(arena, *waiting, type_resolve(datatype->constructors[i].type)->items[0]);
}

bool type_holds_state(TypeStore *store, Type *root) {
    uint64_t stamp = new_stamp(store);
    Types waiting = {0};
    PUSH(store->arena, waiting, root);
    for (uint32_t met = 1; waiting.count > 0; met++) {
        if (met % STATE_NODES_PER_WORK == 0) type_spend(store, 1);
        Type *type = type_resolve(waiting.items[--waiting.count]);
        if (type->mark == stamp) continue;
        type->mark = stamp;
        if (type->kind == TYPE_APPLY && tycon_is_state(type->tycon)) return true;
        list_held_types(store->arena, type, &waiting);
    }
    return false;
}

bool tycon_holds_state(TypeStore *store, Tycon *tycon) {
    return type_holds_state(store, tycon_generic_instance(store, tycon));
}
