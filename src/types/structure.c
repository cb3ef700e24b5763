/* Tables of bindings. */
#include "types/modules.h"

/* A table of at most this capacity is searched in order, and has no index. */
enum { SMALL_CAPACITY = 8 };

/* The items, then the index. */
static size_t structure_block_size(uint32_t capacity) {
    size_t index_size = capacity > SMALL_CAPACITY ? 2 * sizeof(uint32_t) : 0;
    return capacity * (sizeof(Binding) + index_size);
}

static void trace_binding(Tracer *tracer, Binding *binding) {
    TRACE_CELL(tracer, binding->name);
    switch ((Space)binding->space) {
    case SPACE_VALUE:
        TRACE_TYPE(tracer, binding->type);
        if (binding->home == HOME_SLOT) TRACE_CELL(tracer, binding->slot);
        if (binding->home == HOME_LAZY) TRACE_CELL(tracer, binding->lazy);
        if (binding->role == ROLE_CONSTRUCTOR)
            TRACE_WITHIN(tracer, binding->constructor->datatype, binding->constructor);
        break;
    case SPACE_TYPE:
        TRACE_CELL(tracer, binding->tycon);
        TRACE_CELL(tracer, binding->constructors);
        break;
    case SPACE_FUNCTOR: TRACE_CELL(tracer, binding->functor); break; /* or `lazy` */
    default: TRACE_CELL(tracer, binding->structure); break;
    }
}

static void trace_structure(Cell *cell, Tracer *tracer) {
    Structure *structure = (Structure *)cell;
    if (!tracer->cell) return;
    for (uint32_t i = 0; i < structure->count; i++) trace_binding(tracer, &structure->items[i]);
    TRACE_CELL(tracer, structure->origin);
    for (uint32_t i = 0; i < structure->tycon_count; i++) TRACE_CELL(tracer, structure->tycons[i]);
}

static void free_items(Context *context, Cell *cell) {
    Structure *structure = (Structure *)cell;
    memory_free(context, structure->items, structure_block_size(structure->capacity));
}

static bool clone_structure(Context *context, Cell *copy, Cell *original) {
    Structure *structure = (Structure *)copy;
    if (structure->tycons) CELL_REBASE(copy, original, structure->tycons);
    if (!structure->items) return true;
    size_t size = structure_block_size(structure->capacity);
    Binding *items = memory_allocate(context, size);
    if (!items) return false;
    structure->items = memcpy(items, structure->items, size);
    if (structure->index) structure->index = (uint32_t *)(void *)(items + structure->capacity);
    return true;
}

static const CellClass structure_class = {trace_structure, free_items, clone_structure};

Structure *structure_new(TypeStore *store, uint32_t capacity) {
    Structure *structure = ARENA_NEW(store->arena, Structure);
    structure_reserve(store, structure, capacity);
    return structure;
}

Structure *structure_new_lasting(TypeStore *store, uint32_t capacity) {
    Structure *structure = cell_new(store->context, &structure_class, sizeof(Structure));
    structure_reserve(store, structure, capacity);
    return structure;
}

Structure *structure_new_lasting_like(TypeStore *store, const Structure *model, uint32_t capacity) {
    size_t list_size = model->tycon_count * sizeof(Tycon *);
    Structure *structure =
        cell_new(store->context, &structure_class, sizeof(Structure) + list_size);
    if (list_size > 0) structure->tycons = memcpy(structure + 1, model->tycons, list_size);
    structure->tycon_count = model->tycon_count;
    structure->has_payloads = model->has_payloads;
    structure->stamp = store->context->next_stamp;
    structure_reserve(store, structure, capacity);
    return structure;
}

/* The index entry that holds the name, or the empty one where it belongs. */
static uint32_t *find_index_entry(const Structure *structure, Space space, const Symbol *name) {
    uint64_t size = 2 * (uint64_t)structure->capacity;
    uint64_t hash = ((uint64_t)name->hash + space) * UINT64_C(0x9E3779B97F4A7C15) >> 32;
    for (uint64_t at = hash * size >> 32;; at = at + 1 < size ? at + 1 : 0) {
        uint32_t *entry = &structure->index[at];
        if (*entry == 0) return entry;
        const Binding *binding = &structure->items[*entry - 1];
        if (binding->name == name && binding->space == space) return entry;
    }
}

Binding *structure_find(const Structure *structure, Space space, const Symbol *name) {
    ASSERT(!structure->is_folded);
    if (structure->index) {
        uint32_t position = *find_index_entry(structure, space, name);
        return position ? &structure->items[position - 1] : NULL;
    }
    for (uint32_t i = 0; i < structure->count; i++)
        if (structure->items[i].name == name && structure->items[i].space == space)
            return &structure->items[i];
    return NULL;
}

static Binding *allocate_block(TypeStore *store, const Structure *structure, uint32_t capacity) {
    size_t size = structure_block_size(capacity);
    if (!structure_is_lasting(structure)) return arena_allocate(store->arena, size);
    void *block = memory_allocate(store->context, size);
    if (!block) context_out_of_memory(store->context);
    return memset(block, 0, size);
}

void structure_reserve(TypeStore *store, Structure *structure, uint32_t more) {
    if (more <= structure->capacity - structure->count) return;
    uint64_t wanted = (uint64_t)structure->capacity * 2 + more;
    if (wanted > INT32_MAX) context_out_of_memory(store->context);
    uint32_t capacity = (uint32_t)wanted;
    Binding *items = allocate_block(store, structure, capacity);
    for (uint32_t i = 0; i < structure->count; i++) items[i] = structure->items[i];
    if (structure_is_lasting(structure)) free_items(store->context, &structure->cell);
    structure->items = items;
    structure->capacity = capacity;
    if (capacity <= SMALL_CAPACITY) return;
    structure->index = (uint32_t *)(void *)(items + capacity);
    for (uint32_t i = 0; i < structure->count; i++)
        *find_index_entry(structure, items[i].space, items[i].name) = i + 1;
}

void structure_put(TypeStore *store, Structure *structure, Binding binding) {
    Binding *old = structure_find(structure, binding.space, binding.name);
    if (!old) {
        structure_append(store, structure, binding);
        return;
    }
    structure->stamp = store->context->next_stamp;
    if (structure_is_lasting(structure)) cell_before_change(store->context, structure);
    *old = binding;
}

void structure_append(TypeStore *store, Structure *structure, Binding binding) {
    structure->stamp = store->context->next_stamp;
    structure_reserve(store, structure, 1);
    structure->items[structure->count++] = binding;
    if (structure->index)
        *find_index_entry(structure, binding.space, binding.name) = structure->count;
}

Type *binding_earlier_type(const Binding *binding) {
    bool is_earlier = binding->role == ROLE_CONSTRUCTOR ? binding->constructor->datatype->is_lasting
                                                        : binding->home != HOME_VARIABLE;
    if (!is_earlier) return NULL;
    return binding->earlier_type ? binding->earlier_type : binding->type;
}

Binding constructor_binding(Constructor *constructor) {
    return (Binding){.name = constructor->name,
                     .space = SPACE_VALUE,
                     .role = ROLE_CONSTRUCTOR,
                     .type = constructor->type,
                     .constructor = constructor};
}

Structure *structure_of_datatype(TypeStore *store, Structure *structure, Datatype *datatype) {
    structure_reserve(store, structure, datatype->count);
    for (uint32_t i = 0; i < datatype->count; i++)
        structure_put(store, structure, constructor_binding(&datatype->constructors[i]));
    return structure;
}
