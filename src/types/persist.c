/* Making types last: each node is copied into a cell, and the original becomes a link to it. */
#include "types/infer.h"

static void trace_type_cell(Cell *cell, Tracer *tracer) {
    Type *type = type_of_cell(cell);
    if (type->kind == TYPE_APPLY) TRACE_CELL(tracer, type->tycon);
    for (uint32_t i = 0; i < type->count; i++) {
        TRACE_TYPE(tracer, type->items[i]);
        if (type->kind == TYPE_RECORD && type->labels) TRACE_CELL(tracer, type->labels[i]);
    }
}

/* Until it is lasting, its types are in an arena that may be gone, and only that arena needs it. */
static void trace_tycon(Cell *cell, Tracer *tracer) {
    Tycon *tycon = (Tycon *)cell;
    TRACE_CELL(tracer, tycon->name);
    TRACE_CELL(tracer, tycon->path);
    TRACE_CELL(tracer, tycon->host);
    if (!tycon->is_lasting) return;
    TRACE_CELL(tracer, tycon->datatype);
    TRACE_TYPE(tracer, tycon->body);
    for (uint32_t i = 0; i < tycon->arity; i++) TRACE_TYPE(tracer, tycon->parameters[i]);
}

static void trace_datatype(Cell *cell, Tracer *tracer) {
    Datatype *datatype = (Datatype *)cell;
    for (uint32_t i = 0; datatype->is_lasting && i < datatype->count; i++) {
        TRACE_CELL(tracer, datatype->constructors[i].name);
        TRACE_TYPE(tracer, datatype->constructors[i].type);
    }
}

static bool clone_type_cell(Context *context, Cell *copy, Cell *original) {
    (void)context;
    Type *type = type_of_cell(copy);
    if (type->kind == TYPE_RECORD && type->labels) CELL_REBASE(copy, original, type->labels);
    return true;
}

static bool clone_tycon(Context *context, Cell *copy, Cell *original) {
    (void)context;
    CELL_REBASE(copy, original, ((Tycon *)copy)->parameters);
    return true;
}

static bool clone_datatype(Context *context, Cell *copy, Cell *original) {
    (void)context;
    (void)original;
    Datatype *datatype = (Datatype *)copy;
    for (uint32_t i = 0; i < datatype->count; i++) datatype->constructors[i].datatype = datatype;
    return true;
}

static const CellClass type_class = {.trace = trace_type_cell, .clone = clone_type_cell};
const CellClass tycon_class = {.trace = trace_tycon, .clone = clone_tycon};
const CellClass datatype_class = {.trace = trace_datatype, .clone = clone_datatype};

/* Type constructors wait in a list, since one can lead to another without end. */
typedef struct Keeper {
    TypeStore *store;
    Tycons waiting;
} Keeper;

/* The items are lasting already. */
static NOINLINE Type *copy_to_cell(Keeper *keeper, const Type *type) {
    bool has_labels = type->kind == TYPE_RECORD && type->labels;
    size_t items_size = type->count * sizeof(Type *);
    size_t size = sizeof(Cell) + sizeof(Type) + (has_labels ? 2 * items_size : items_size);
    Type *copy = type_of_cell(cell_new(keeper->store->context, &type_class, size));
    copy->kind = type->kind;
    copy->is_lasting = true;
    copy->needs_equality = type->needs_equality;
    copy->level = type->kind == TYPE_VARIABLE ? LEVEL_GENERIC : 0;
    copy->count = type->count;
    for (uint32_t i = 0; i < type->count; i++) {
        copy->items[i] = type_resolve(type->items[i]);
        copy->level |= copy->items[i]->level;
    }
    if (has_labels) copy->labels = memcpy(copy->items + type->count, type->labels, items_size);
    if (type->kind == TYPE_APPLY) {
        copy->tycon = type->tycon;
        if (!type->tycon->is_lasting) PUSH(keeper->store->arena, keeper->waiting, type->tycon);
    }
    return copy;
}

/* Of a node whose items are lasting. It is never 0. */
static uint64_t hash_of_parts(const Type *type) {
    uint64_t hash = type->kind + (type->kind == TYPE_APPLY ? type->tycon->stamp << 8 : 0);
    for (uint32_t i = 0; i < type->count; i++)
        hash = (hash ^ (uintptr_t)type_resolve(type->items[i])) * UINT64_C(0x9E3779B97F4A7C15);
    return hash | UINT64_C(1) << 63;
}

static bool has_same_parts(const Type *lasting, const Type *type) {
    if (lasting->kind != type->kind || lasting->count != type->count) return false;
    if (type->kind == TYPE_APPLY && lasting->tycon != type->tycon) return false;
    for (uint32_t i = 0; i < type->count; i++)
        if (lasting->items[i] != type_resolve(type->items[i])) return false;
    return true;
}

/* A signature writes the same few types again and again, so equal nodes share a cell. */
static NOINLINE Type *share_cell(Keeper *keeper, const Type *type) {
    TypeStore *store = keeper->store;
    if (type->kind == TYPE_VARIABLE || (type->kind == TYPE_RECORD && type->labels))
        return copy_to_cell(keeper, type);
    uint64_t hash = hash_of_parts(type);
    Type *kept = map_get(&store->kept_types, hash);
    if (kept && has_same_parts(kept, type)) return kept;
    kept = copy_to_cell(keeper, type);
    map_put(store->arena, &store->kept_types, hash, kept);
    return kept;
}

static Type *keep_type(Keeper *keeper, Type *type) {
    type = type_resolve(type);
    if (type->is_lasting) return type;
    type_step(keeper->store);
    /* Such a datatype differs from one call of its function to the next, as a variable does. */
    if (type->kind == TYPE_APPLY && type->tycon->is_dependent && !type->tycon->body) {
        type->link = copy_to_cell(keeper, type_variable(keeper->store));
        return type->link;
    }
    for (uint32_t i = 0; i < type->count; i++) keep_type(keeper, type->items[i]);
    type->link = share_cell(keeper, type);
    return type->link;
}

static void keep_datatype(Keeper *keeper, Datatype *datatype) {
    if (datatype->is_lasting) return;
    for (uint32_t i = 0; i < datatype->count; i++)
        datatype->constructors[i].type = keep_type(keeper, datatype->constructors[i].type);
    datatype->is_lasting = true;
}

static void keep_tycon(Keeper *keeper, Tycon *tycon) {
    if (tycon->is_lasting) return;
    if (tycon->body) {
        tycon->body = keep_type(keeper, tycon->body);
        for (uint32_t i = 0; i < tycon->arity; i++)
            tycon->parameters[i] = keep_type(keeper, tycon->parameters[i]);
    }
    if (tycon->datatype) keep_datatype(keeper, tycon->datatype);
    tycon->level = 0;
    tycon->is_lasting = true;
}

static void keep_waiting(Keeper *keeper) {
    while (keeper->waiting.count > 0)
        keep_tycon(keeper, keeper->waiting.items[--keeper->waiting.count]);
}

Type *type_persist(TypeStore *store, Type *type) {
    Keeper keeper = {.store = store};
    type = keep_type(&keeper, type);
    keep_waiting(&keeper);
    return type;
}

void tycon_persist(TypeStore *store, Tycon *tycon) {
    Keeper keeper = {.store = store};
    keep_tycon(&keeper, tycon);
    keep_waiting(&keeper);
}

void datatype_persist(TypeStore *store, Datatype *datatype) {
    Keeper keeper = {.store = store};
    keep_datatype(&keeper, datatype);
    keep_waiting(&keeper);
}

Cell *type_persist_for_printing(TypeStore *store, Type *type) {
    return type_cell(type_persist(store, type));
}
