#include "machine/handles.h"
#include "heap/collector.h"
#include "machine/lasting_types.h"
#include "machine/loans.h"
#include "machine/quick_handles.h"
#include "os/os.h"
#include "vm/waits.h"

enum { FIRST_HANDLE_CAPACITY = 8, TEXTS_COMPARED = 4 };

/* ---- The table ---- */

/* The address tells live machines apart, and the time one that reuses a closed one's address. */
static uint64_t first_serial(const minml_machine *m) {
    const uint64_t spread = 0x9E3779B97F4A7C15u;
    OsTime now = os_calendar_time();
    uint64_t nanoseconds = (uint64_t)now.seconds * 1000000000u + (uint64_t)now.nanoseconds;
    return ((uintptr_t)m * spread + nanoseconds) * spread >> HANDLE_INDEX_BITS;
}

static bool resize(minml_machine *m, uint32_t capacity) {
    Handles *handles = &m->handles;
    Handle *items = memory_resize(&m->context, handles->items, handles->capacity * sizeof *items,
                                  capacity * sizeof *items);
    if (!items) return false;
    handles->items = items;
    handles->capacity = capacity;
    return true;
}

static bool grow_handles(minml_machine *m) {
    return m->handles.capacity <= HANDLE_INDEX_MASK && resize(m, 2 * m->handles.capacity);
}

/* The lowest free entries are used first from now on, so that the end tends to empty. */
void handles_trim(minml_machine *m) {
    Handles *handles = &m->handles;
    while (handles->count > 1 && handles->items[handles->count - 1].kind == HANDLE_FREE)
        handles->count--;
    handles->free = 0;
    for (uint32_t i = handles->count - 1; i > 0; i--) {
        if (handles->items[i].kind != HANDLE_FREE) continue;
        handles->items[i].newer = handles->free;
        handles->free = i;
    }
    uint32_t capacity = handles->capacity;
    while (capacity > FIRST_HANDLE_CAPACITY && capacity / 4 >= handles->count) capacity /= 2;
    if (capacity < handles->capacity) resize(m, capacity);
}

bool handles_init(minml_machine *m) {
    if (!resize(m, FIRST_HANDLE_CAPACITY)) return false;
    m->handles.items[0] = (Handle){0};
    m->handles.count = 1;
    m->handles.serial = first_serial(m);
    return true;
}

void handles_destroy(minml_machine *m) {
    Handles *handles = &m->handles;
    for (uint32_t i = 0; i < handles->count; i++) loans_free(&m->context, &handles->items[i].texts);
    memory_free(&m->context, handles->items, handles->capacity * sizeof(Handle));
}

void handles_trace(Handles *handles, Tracer *tracer) {
    if (tracer->cell) {
        for (Handle *handle = handles->items; handle < handles->items + handles->count; handle++) {
            trace_value(tracer, &handle->value);
            TRACE_TYPE(tracer, handle->type);
            TRACE_TYPE(tracer, handle->shape);
            TRACE_CELL(tracer, handle->cell);
        }
        return;
    }
    while (handles->young != 0) {
        Handle *handle = &handles->items[handles->young];
        handles->young = handle->next_young;
        handle->is_listed_young = false;
        trace_value(tracer, &handle->value);
    }
}

void handles_pin_lent(const Handles *handles, bool pinned) {
    for (const Handle *handle = handles->items; handle < handles->items + handles->count; handle++)
        if (handle->is_lent) object_pin(value_object(handle->value), pinned);
}

/* ---- Making ---- */

/* Keeps the cell and the value alive. A task does not collect here: it fails, and is run again. */
static NOINLINE void collect_for_handle(minml_machine *m, Cell *cell, Value *value) {
    Heap *heap = &m->vm.heap;
    if (m->context.cell_holds > 0) return;
    ASSERT(!heap->pinned_cell);
    heap->pinned_cell = cell;
    Pin pin;
    heap_pin(heap, &pin, value, 1);
    heap_reclaim(heap);
    heap_unpin(heap, &pin);
    heap->pinned_cell = NULL;
}

/* Collects if the table is full and cannot grow. take_entry reports it if that does not help. */
static inline void make_way_for_handle(minml_machine *m, Cell *cell, Value *value) {
    const Handles *handles = &m->handles;
    bool is_full = handles->free == 0 && handles->count == handles->capacity;
    if (UNLIKELY(is_full) && (STRESS || !grow_handles(m))) collect_for_handle(m, cell, value);
}

static NOINLINE bool add_free_entry(minml_machine *m) {
    Handles *handles = &m->handles;
    if (handles->count == handles->capacity && !grow_handles(m)) {
        machine_fail_memory(m);
        return false;
    }
    handles->free = handles->count++;
    handles->items[handles->free] = (Handle){0};
    return true;
}

static inline Handle *take_entry(minml_machine *m, HandleKind kind, uint32_t depth) {
    if (m->handles.free == 0 && !add_free_entry(m)) return NULL;
    return handles_take(&m->handles, kind, depth);
}

void handle_set(minml_machine *m, Handle *handle, Value value) {
    handles_fill(&m->handles, handle, value);
}

static uint64_t new_typed(minml_machine *m, HandleKind kind, uint32_t depth, Type *type,
                          Value value) {
    if (!type) return 0;
    make_way_for_handle(m, type_cell(type), &value);
    Type *shape = lasting_shape(m, type);
    Handle *handle = shape ? take_entry(m, kind, depth) : NULL;
    if (!handle) return 0;
    handle->type = type;
    handle->shape = shape;
    handle_set(m, handle, value);
    if (kind == HANDLE_TICKET) wait_hold(&m->vm, value);
    return handle->id;
}

minml_value handle_new(minml_machine *m, Type *type, Value value) {
    return new_typed(m, HANDLE_VALUE, m->handles.depth, type, value);
}

minml_value handle_of_builtin(minml_machine *m, BuiltinType which, Value value) {
    return handle_new(m, lasting_builtin(m, which), value);
}

minml_type handle_of_type(minml_machine *m, Type *type) {
    return new_typed(m, HANDLE_TYPE, m->handles.depth, type, VALUE_UNIT);
}

static uint64_t new_untyped(minml_machine *m, HandleKind kind, uint32_t depth, void *cell) {
    Handle *handle = take_entry(m, kind, depth);
    if (!handle) return 0;
    handle->cell = cell;
    return handle->id;
}

minml_value handle_of_wait(minml_machine *m, Type *answer, Value wait) {
    return new_typed(m, HANDLE_TICKET, 0, answer, wait);
}

uint64_t handle_of_cell(minml_machine *m, HandleKind kind, void *cell) {
    return new_untyped(m, kind, 0, cell);
}

static minml_namespace new_namespace_handle(minml_machine *m, uint32_t depth, void *names) {
    make_way_for_handle(m, names, &(Value){VALUE_UNIT});
    return new_untyped(m, HANDLE_NAMESPACE, depth, names);
}

minml_namespace handle_of_namespace(minml_machine *m, Namespace *names) {
    return new_namespace_handle(m, m->handles.depth, names);
}

minml_value handle_copy(minml_machine *m, const Handle *handle) {
    if (handle->kind == HANDLE_NAMESPACE) return new_namespace_handle(m, 0, handle->cell);
    return new_typed(m, handle->kind, 0, handle->type, handle->value);
}

minml_value handle_adopt(minml_machine *clone, const Handle *original) {
    Handle *handle = take_entry(clone, original->kind, 0);
    if (!handle) return 0;
    handle->value = original->value;
    handle->type = original->type;
    handle->shape = original->shape;
    handle->cell = original->cell;
    return handle->id;
}

void handles_finish_adopting(minml_machine *clone) {
    for (uint32_t i = 0; i < clone->handles.count; i++)
        if (clone->handles.items[i].kind == HANDLE_TICKET)
            wait_hold(&clone->vm, clone->handles.items[i].value);
}

/* ---- Finding ---- */

static const char *kind_name(unsigned kinds) {
    if (kinds & HANDLE_VALUE) return "value";
    if (kinds & HANDLE_TYPE) return "type";
    if (kinds & HANDLE_NAMESPACE) return "namespace";
    if (kinds & HANDLE_TICKET) return "ticket";
    if (kinds & HANDLE_SCOPE) return "scope";
    return kinds & HANDLE_PROGRAM ? "program" : "stepper";
}

/* A maker that fails gives 0, which hosts pass straight on. Its reason is the useful part, so it
 * stays, however many calls the 0 goes through. */
static NOINLINE void fail_for_zero(minml_machine *m, unsigned kinds) {
    Error *error = &m->error;
    bool is_unread = error->status != MINML_OK && !error->rendered;
    if (is_unread && error->is_about_zero) {
        error->serial++;
        return;
    }
    Buffer earlier = {.context = &m->context};
    if (is_unread && (error->status == MINML_TYPE_ERROR || error->status == MINML_MISUSE))
        buffer_add_text(&earlier, buffer_text(&error->text));
    else if (is_unread && error->status == MINML_OUT_OF_MEMORY)
        buffer_add_text(&earlier, "out of memory");
    machine_fail(m, MINML_MISUSE, "a %s was needed, but the handle is 0%s%s", kind_name(kinds),
                 earlier.length > 0 ? "\nthe failure before this one: " : "",
                 buffer_text(&earlier));
    error->is_about_zero = true;
    buffer_free(&earlier);
}

static Handle *look_up_handle(minml_machine *m, uint64_t id, unsigned kinds) {
    Handle *handle = NULL;
    if ((id & HANDLE_INDEX_MASK) < m->handles.count) handle = handle_at(&m->handles, id);
    if (LIKELY(handle && handle->id == id && (handle->kind & kinds))) return handle;
    if (id == 0)
        fail_for_zero(m, kinds);
    else if (handle && handle->id == id)
        machine_fail(m, MINML_MISUSE, "a %s was needed, but the handle is on a %s",
                     kind_name(kinds), kind_name(handle->kind));
    else
        machine_fail(m, MINML_MISUSE,
                     "the handle on a %s has been released, or is another machine's",
                     kind_name(kinds));
    return NULL;
}

Handle *handle_find(minml_machine *m, uint64_t id, unsigned kinds) {
    return machine_admit(m) ? look_up_handle(m, id, kinds) : NULL;
}

/* ---- Releasing ---- */

static void recycle(minml_machine *m, Handle *handle) {
    if (UNLIKELY(handle->kind == HANDLE_TICKET)) wait_let_go(&m->vm, handle->value);
    if (handle->texts) loans_free(&m->context, &handle->texts);
    handle->kind = HANDLE_FREE;
    handle->value = VALUE_UNIT;
    handle->type = handle->shape = NULL;
    handle->cell = NULL;
    handle->is_lent = false;
    handle->newer = m->handles.free;
    m->handles.free = (uint32_t)(handle - m->handles.items);
}

void handle_free(minml_machine *m, Handle *handle) {
    Handles *handles = &m->handles;
    handle->id = 0;
    handles_note_drop(handles);
    if (handle->depth > 0) {
        handles->items[handle->older].newer = handle->newer;
        handles->items[handle->newer].older = handle->older;
    }
    if (m->restricted) {
        handle->newer = handles->released;
        handles->released = (uint32_t)(handle - handles->items);
    } else {
        recycle(m, handle);
    }
}

void handles_settle(minml_machine *m) {
    while (m->handles.released != 0) {
        Handle *handle = &m->handles.items[m->handles.released];
        m->handles.released = handle->newer;
        recycle(m, handle);
    }
}

void handles_unwind(minml_machine *m, uint32_t depth) {
    Handle *items = m->handles.items;
    while (items[items[0].older].depth > depth) handle_free(m, &items[items[0].older]);
    m->handles.depth = depth;
    handles_settle(m);
}

void handle_release(minml_machine *m, minml_value handle) {
    Handle *found = handle != 0 ? look_up_handle(m, handle, HANDLE_RELEASABLE) : NULL;
    if (found) handle_free(m, found);
    if (!m->restricted) handles_settle(m);
}

minml_scope handle_open_scope(minml_machine *m) {
    make_way_for_handle(m, NULL, &(Value){VALUE_UNIT});
    Handle *scope = take_entry(m, HANDLE_SCOPE, m->handles.depth + 1);
    if (!scope) return 0;
    m->handles.depth++;
    return scope->id;
}

/* ---- Texts ---- */

/* Asking the same question again takes no more memory. */
const char *handle_try_attach(minml_machine *m, Handle *handle, const char *bytes, size_t length) {
    const Loan *text = handle->texts;
    for (int i = 0; text && i < TEXTS_COMPARED; i++, text = text->next)
        if (text->size == length + 1 && memcmp(text->items, bytes, length) == 0)
            return (const char *)text->items;
    char *copy = loan_new(m, &handle->texts, length + 1);
    if (!copy) return NULL;
    copy[length] = '\0';
    return memcpy(copy, bytes, length);
}

const char *handle_attach_buffer(minml_machine *m, Handle *handle, Buffer *text) {
    const char *attached = NULL;
    if (!text->failed) {
        attached = handle_try_attach(m, handle, buffer_text(text), text->length);
        if (!attached && heap_reclaim(&m->vm.heap))
            attached = handle_try_attach(m, handle, buffer_text(text), text->length);
    }
    if (!attached) machine_fail_memory(m);
    buffer_free(text);
    return attached;
}
