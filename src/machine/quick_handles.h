/* The usual cases of machine/handles.h, for the few functions that a host calls most. */
#ifndef MINML_MACHINE_QUICK_HANDLES_H
#define MINML_MACHINE_QUICK_HANDLES_H

#include "machine/machine.h"

/* A live handle on a value; or NULL, with nothing recorded. */
static inline Handle *handle_peek(const minml_machine *m, minml_value id) {
    if (UNLIKELY((id & HANDLE_INDEX_MASK) >= m->handles.count)) return NULL;
    Handle *handle = handle_at(&m->handles, id);
    return LIKELY(handle->id == id && handle->kind == HANDLE_VALUE) ? handle : NULL;
}

/* Takes the first free entry, of which there must be one. */
static inline Handle *handles_take(Handles *handles, HandleKind kind, uint32_t depth) {
    Handle *items = handles->items;
    uint32_t index = handles->free;
    Handle *handle = &items[index];
    ASSERT(index != 0 && handle->kind == HANDLE_FREE);
    handles->free = handle->newer;
    handle->id = handles->serial++ << HANDLE_INDEX_BITS | index;
    handle->depth = depth;
    if (depth > 0) {
        uint32_t older = items[0].older;
        handle->older = older;
        handle->newer = 0;
        items[older].newer = index;
        items[0].older = index;
    }
    handle->kind = kind;
    return handle;
}

static inline void handles_fill(Handles *handles, Handle *handle, Value value) {
    handle->value = value;
    if (!value_is_object(value) || handle->is_listed_young) return;
    handle->is_listed_young = true;
    handle->next_young = handles->young;
    handles->young = (uint32_t)(handle - handles->items);
}

/* As handle_new, for a type whose shape is known. */
static inline minml_value handle_new_shaped(minml_machine *m, Type *type, Type *shape,
                                            Value value) {
    Handles *handles = &m->handles;
    if (UNLIKELY(handles->free == 0)) return handle_new(m, type, value);
    Handle *handle = handles_take(handles, HANDLE_VALUE, handles->depth);
    handle->type = type;
    handle->shape = shape;
    handles_fill(handles, handle, value);
    return handle->id;
}

/* As handles_unwind. Those that own nothing need not be unlinked one by one: `newer` already chains
 * them, so they join the free list together. */
static inline void handles_unwind_quickly(minml_machine *m, uint32_t depth) {
    Handles *handles = &m->handles;
    Handle *items = handles->items;
    uint32_t newest = items[0].older;
    Handle *handle = &items[newest];
    for (; handle->depth > depth && !handle->texts && !handle->cell;
         handle = &items[handle->older]) {
        handle->id = 0;
        handle->value = VALUE_UNIT;
        handle->type = handle->shape = NULL;
        handle->kind = HANDLE_FREE;
        handle->is_lent = false;
    }
    if (handle != &items[newest]) {
        items[newest].newer = handles->free;
        handles->free = handle->newer;
        items[0].older = items[handle->newer].older;
        handle->newer = 0;
    }
    handles->depth = depth;
    if (UNLIKELY(handle->depth > depth || handles->released)) handles_unwind(m, depth);
}

#endif
