/* Reading values. Each function first checks the handle's shape, which gives the layout. */
#include "machine/boundary.h"
#include "machine/integers.h"
#include "machine/lasting_types.h"
#include "machine/quick_handles.h"
#include "machine/show.h"
#include "machine/tasks.h"

/* NULL, with the error recorded, unless the value is of this kind. */
static Handle *find_of_kind(minml_machine *m, minml_value value, minml_kind kind,
                            const char *wanted) {
    Handle *handle = handle_find(m, value, HANDLE_VALUE);
    if (!handle || shape_kind(handle->shape) == kind) return handle;
    machine_fail_kind(m, wanted, handle->type);
    return NULL;
}

/* The handle, if it has just this built-in type; otherwise NULL, with nothing recorded. */
static inline const Handle *peek_builtin(minml_machine *m, minml_value value, BuiltinType type) {
    const Handle *handle = machine_is_usable(m) ? handle_peek(m, value) : NULL;
    return handle && handle->shape == m->builtin_types[type] ? handle : NULL;
}

static minml_status status_of(minml_machine *m, const void *found) {
    return found ? MINML_OK : m->error.status;
}

bool minml_same(minml_machine *m, minml_value first, minml_value second) {
    Handle *left = handle_find(m, first, HANDLE_VALUE);
    Handle *right = left ? handle_find(m, second, HANDLE_VALUE) : NULL;
    if (!right || left->value != right->value) return false;
    /* 0, false and [] are one word, but are not one value. */
    const Type *shape = left->shape;
    return value_is_object(left->value) ||
           (shape->kind == right->shape->kind &&
            (shape->kind != TYPE_APPLY || shape->tycon == right->shape->tycon));
}

/* ---- Values without parts ---- */

minml_status minml_to_bool(minml_machine *m, minml_value value, bool *truth) {
    Handle *handle = find_of_kind(m, value, MINML_KIND_BOOL, "a bool");
    GIVE(truth, handle && handle->value == value_of_bool(true));
    return status_of(m, handle);
}

static NOINLINE minml_status read_any_int(minml_machine *m, minml_value value, int64_t *number) {
    Handle *handle = find_of_kind(m, value, MINML_KIND_INT, "an int");
    int64_t read = 0;
    bool fits = !handle || integer_to_int64(handle->value, &read);
    GIVE(number, read);
    if (!fits) return machine_fail(m, MINML_TYPE_ERROR, "the integer does not fit in 64 bits");
    return status_of(m, handle);
}

minml_status minml_to_int(minml_machine *m, minml_value value, int64_t *number) {
    const Handle *handle = peek_builtin(m, value, TYCON_INT);
    if (!handle) return read_any_int(m, value, number);
    GIVE(number, value_int(handle->value));
    return MINML_OK;
}

minml_status minml_to_word(minml_machine *m, minml_value value, uint64_t *number) {
    GIVE(number, 0);
    Handle *handle = find_of_kind(m, value, MINML_KIND_WORD, "a word");
    if (!handle) return m->error.status;
    GIVE(number,
         value_is_object(handle->value) ? value_bits(handle->value) : value_word(handle->value));
    return MINML_OK;
}

minml_status minml_to_real(minml_machine *m, minml_value value, double *number) {
    Handle *handle = find_of_kind(m, value, MINML_KIND_REAL, "a real");
    GIVE(number, handle ? value_real(handle->value) : 0);
    return status_of(m, handle);
}

minml_status minml_to_char(minml_machine *m, minml_value value, char *character) {
    Handle *handle = find_of_kind(m, value, MINML_KIND_CHAR, "a char");
    GIVE(character, (char)(handle ? value_int(handle->value) : 0));
    return status_of(m, handle);
}

/* An old object can be kept in place. A young one is copied if it cannot change and there is
 * room, and otherwise made old. */
static const char *steady_bytes(minml_machine *m, Handle *handle) {
    const Object *object = value_object(handle->value);
    if (heap_is_young(&m->vm.heap, object)) {
        const char *copy = NULL;
        if (object->kind == OBJECT_BYTES)
            copy = handle_try_attach(m, handle, value_bytes(handle->value), object->length);
        if (copy) return copy;
        heap_collect_minor(&m->vm.heap);
    }
    handle->is_lent = true;
    return value_bytes(handle->value);
}

/* `handle` is NULL if finding it failed. */
static const char *read_bytes(minml_machine *m, Handle *handle, size_t *length) {
    const char *steady = handle ? steady_bytes(m, handle) : NULL;
    GIVE(length, steady ? value_length(handle->value) : 0);
    return steady;
}

minml_status minml_to_string(minml_machine *m, minml_value value, const char **bytes,
                             size_t *length) {
    const char *read = read_bytes(m, find_of_kind(m, value, MINML_KIND_STRING, "a string"), length);
    GIVE(bytes, read);
    return status_of(m, read);
}

minml_status minml_to_bytes(minml_machine *m, minml_value value, const void **bytes,
                            size_t *length) {
    const char *wanted = "a Word8Vector.vector or Word8Array.array";
    const char *read = read_bytes(m, find_of_kind(m, value, MINML_KIND_BYTES, wanted), length);
    GIVE(bytes, read);
    return status_of(m, read);
}

/* ---- Items ---- */

static Handle *find_container(minml_machine *m, minml_value value) {
    Handle *handle = handle_find(m, value, HANDLE_VALUE);
    if (!handle) return NULL;
    switch (shape_kind(handle->shape)) {
    case MINML_KIND_UNIT:
    case MINML_KIND_TUPLE:
    case MINML_KIND_RECORD:
    case MINML_KIND_LIST:
    case MINML_KIND_VECTOR:
    case MINML_KIND_ARRAY:
    case MINML_KIND_REF:
    case MINML_KIND_OPTION: return handle;
    default: machine_fail_kind(m, "a value that has items", handle->type); return NULL;
    }
}

/* Stops counting a list at `enough`. */
static size_t count_items(const Handle *container, size_t enough) {
    Value value = container->value;
    if (type_builtin_of(container->shape) != TYCON_LIST)
        return value_is_object(value) ? value_length(value) : 0;
    size_t count = 0;
    for (; value != VALUE_NIL && count < enough; value = value_fields(value)[1]) count++;
    return count;
}

minml_status minml_length(minml_machine *m, minml_value value, size_t *length) {
    Handle *container = find_container(m, value);
    GIVE(length, container ? count_items(container, SIZE_MAX) : 0);
    return status_of(m, container);
}

/* A collection may move `whole`, so it is pinned for the rare call that could cause one. */
static NOINLINE minml_value make_item_slowly(minml_machine *m, Type *type, Value item,
                                             Value *whole) {
    Pin pin;
    heap_pin(&m->vm.heap, &pin, whole, 1);
    minml_value made = handle_new(m, type, item);
    heap_unpin(&m->vm.heap, &pin);
    return made;
}

static minml_status make_items(minml_machine *m, Type *shape, Value whole, size_t start,
                               size_t count, minml_value *items) {
    bool is_list = type_builtin_of(shape) == TYCON_LIST;
    for (size_t i = 0; is_list && i < start; i++) whole = value_fields(whole)[1];
    for (size_t i = 0; i < count; i++) {
        Type *type = shape->items[shape->kind == TYPE_RECORD ? start + i : 0];
        Value item = value_fields(whole)[is_list ? 0 : start + i];
        items[i] = type_is_abbreviation(type) || m->handles.free == 0
                       ? make_item_slowly(m, type, item, &whole)
                       : handle_new_shaped(m, type, type, item);
        if (is_list) whole = value_fields(whole)[1];
        if (items[i] != 0) continue;
        while (i > 0) {
            minml_release(m, items[--i]);
            items[i] = 0;
        }
        return m->error.status;
    }
    return MINML_OK;
}

minml_status minml_items(minml_machine *m, minml_value value, size_t start, size_t count,
                         minml_value *items) {
    Handle *container = find_container(m, value);
    if (!container) return m->error.status;
    size_t end = count > SIZE_MAX - start ? SIZE_MAX : start + count;
    size_t length = count_items(container, end);
    if (end > length) return machine_fail_index(m, start > length ? start : length, length);
    if (!items) return MINML_OK;
    return make_items(m, container->shape, container->value, start, count, items);
}

minml_status minml_item(minml_machine *m, minml_value value, size_t index, minml_value *item) {
    GIVE(item, 0);
    return minml_items(m, value, index, 1, item);
}

minml_status minml_set_item(minml_machine *m, minml_value value, size_t index, minml_value item) {
    Handle *container = handle_find(m, value, HANDLE_VALUE);
    Handle *given = container ? handle_find(m, item, HANDLE_VALUE) : NULL;
    if (!given) return MINML_MISUSE;
    BuiltinType builtin = type_builtin_of(container->shape);
    if (builtin != TYCON_ARRAY && builtin != TYCON_REF)
        return machine_fail_kind(m, "an array or a ref", container->type);
    size_t length = value_length(container->value);
    if (index >= length) return machine_fail_index(m, index, length);
    minml_status status = boundary_check(m, "the item", container->shape->items[0], given->type);
    if (status != MINML_OK) return status;
    heap_store(&m->vm.heap, &value_fields(container->value)[index], given->value);
    handles_note_drop(&m->handles);
    return MINML_OK;
}

/* To compare a few labels costs less than the task that finds any. */
enum { FIELDS_SCANNED = 16 };

typedef struct Selection {
    Type *record;
    const char *label;
    uint32_t index;
} Selection;

static void select_field(minml_machine *m, TypeStore *store, void *data) {
    (void)store;
    Selection *selection = data;
    Symbol *label = symbol_of(&m->context, selection->label);
    if (type_find_field(selection->record, label, &selection->index)) return;
    machine_fail(m, MINML_TYPE_ERROR, "there is no field %s in type ", selection->label);
    lasting_type_print(m, &m->error.text, selection->record);
    task_abandon(m);
}

minml_status minml_field(minml_machine *m, minml_value record, const char *label,
                         minml_value *item) {
    GIVE(item, 0);
    Handle *handle = handle_find(m, record, HANDLE_VALUE);
    if (!handle) return MINML_MISUSE;
    if (!label) return machine_fail_null(m, "the label");
    if (handle->shape->kind != TYPE_RECORD) return machine_fail_kind(m, "a record", handle->type);
    for (uint32_t i = 0; handle->shape->labels && i < handle->shape->count && i < FIELDS_SCANNED;
         i++)
        if (strcmp(handle->shape->labels[i]->text, label) == 0)
            return minml_item(m, record, i, item);
    Selection selection = {handle->shape, label, 0};
    minml_status status = task_run_in_place(m, select_field, &selection);
    return status == MINML_OK ? minml_item(m, record, selection.index, item) : status;
}

const char *minml_show(minml_machine *m, minml_value value) {
    Handle *handle = handle_find(m, value, HANDLE_VALUE);
    if (!handle) return NULL;
    Buffer text = {.context = &m->context};
    show_to_host(m, &text, handle->type, handle->value);
    if (text.failed && heap_reclaim(&m->vm.heap)) {
        buffer_clear(&text);
        show_to_host(m, &text, handle->type, handle->value);
    }
    return handle_attach_buffer(m, handle, &text);
}
