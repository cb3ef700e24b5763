/* Making values from C data and from other values. */
#include "machine/boundary.h"
#include "machine/integers.h"
#include "machine/lasting_types.h"
#include "machine/quick_handles.h"
#include "machine/tasks.h"
#include <stdlib.h>

/* Checking one item costs about this much, beyond what a task is given anyway. */
enum { WORK_PER_ITEM = 64 };

/* For the makers, which give 0 whatever the failure. */
static minml_value refused(minml_status status) {
    (void)status;
    return 0;
}

/* ---- Values without parts ---- */

static NOINLINE minml_value make_of_builtin(minml_machine *m, BuiltinType type, Value value) {
    if (!machine_admit(m)) return 0;
    return value == VALUE_FAILED ? refused(machine_fail_memory(m))
                                 : handle_of_builtin(m, type, value);
}

/* For the types that hosts make most. */
static inline minml_value make_scalar(minml_machine *m, BuiltinType which, Value value) {
    Type *type = m->builtin_types[which];
    if (UNLIKELY(!type || !machine_is_usable(m))) return make_of_builtin(m, which, value);
    return handle_new_shaped(m, type, type, value);
}

minml_value minml_make_unit(minml_machine *m) { return make_of_builtin(m, TYCON_UNIT, VALUE_UNIT); }

minml_value minml_make_bool(minml_machine *m, bool truth) {
    return make_of_builtin(m, TYCON_BOOL, value_of_bool(truth));
}

minml_value minml_make_int(minml_machine *m, int64_t number) {
    if (int_fits(number)) return make_scalar(m, TYCON_INT, value_of_int(number));
    return refused(machine_fail(
        m, MINML_TYPE_ERROR, "%lld does not fit in an int, which has 63 bits", (long long)number));
}

minml_value minml_make_word(minml_machine *m, uint64_t number) {
    if (number <= INT64_MAX) return make_of_builtin(m, TYCON_WORD, value_of_int((int64_t)number));
    return refused(machine_fail(m, MINML_TYPE_ERROR,
                                "%llu does not fit in a word, which has 63 bits",
                                (unsigned long long)number));
}

minml_value minml_make_char(minml_machine *m, char character) {
    return make_of_builtin(m, TYCON_CHAR, value_of_int((unsigned char)character));
}

minml_value minml_make_real(minml_machine *m, double number) {
    return machine_admit(m) ? make_of_builtin(m, TYCON_REAL, heap_new_real(&m->vm.heap, number))
                            : 0;
}

/* The bytes may be in the heap, but only where a handle keeps them in place. */
static minml_value make_bytes(minml_machine *m, BuiltinType type, const void *bytes,
                              size_t length) {
    if (!machine_admit(m)) return 0;
    if (!bytes && length > 0) return refused(machine_fail_null(m, "the pointer to the bytes"));
    if (length > OBJECT_MAX_LENGTH) return refused(machine_fail_memory(m));
    ObjectKind kind = type == TYCON_WORD8_ARRAY ? OBJECT_BYTE_ARRAY : OBJECT_BYTES;
    Value value = heap_new(&m->vm.heap, kind, 0, length);
    if (value != VALUE_FAILED && length > 0) memcpy(value_bytes(value), bytes, length);
    return make_of_builtin(m, type, value);
}

minml_value minml_make_string(minml_machine *m, const char *bytes, size_t length) {
    return make_bytes(m, TYCON_STRING, bytes, length);
}

minml_value minml_make_bytes(minml_machine *m, minml_type type, const void *bytes, size_t length) {
    if (type == 0) return make_bytes(m, TYCON_WORD8_VECTOR, bytes, length);
    Handle *given = handle_find(m, type, HANDLE_TYPE);
    if (!given) return 0;
    if (shape_kind(given->shape) != MINML_KIND_BYTES)
        return refused(machine_fail_kind(m, "Word8Vector.vector or Word8Array.array", given->type));
    return make_bytes(m, type_builtin_of(given->shape), bytes, length);
}

typedef struct HostNumeral {
    const Handle *type;
    const char *digits;
    minml_value result;
} HostNumeral;

static void make_integer(minml_machine *m, TypeStore *store, void *data) {
    HostNumeral *numeral = data;
    Value value = integer_from_text(m, store, numeral->type->shape, numeral->digits);
    numeral->result = boundary_handle(m, store, numeral->type->type, value);
}

minml_value minml_make_integer(minml_machine *m, minml_type type, const char *digits) {
    HostNumeral numeral = {handle_find(m, type, HANDLE_TYPE), digits, 0};
    if (!numeral.type) return 0;
    if (!digits) return refused(machine_fail_null(m, "the text of the digits"));
    minml_kind kind = shape_kind(numeral.type->shape);
    if (kind != MINML_KIND_INT && kind != MINML_KIND_WORD)
        return refused(machine_fail_kind(m, "an int or word type", numeral.type->type));
    task_run(m, make_integer, &numeral);
    return numeral.result;
}

/* ---- Values with parts ---- */

typedef struct Making {
    const minml_value *items; /* all found to be live */
    size_t count;
    const char *const *labels; /* of a record */
    BuiltinType container;     /* of anything else but a tuple */
    Type *item_type;           /* or NULL */
    minml_value result;
} Making;

static bool find_items(minml_machine *m, const minml_value *items, size_t count) {
    if (!items && count > 0) {
        machine_fail_null(m, "the array of items");
        return false;
    }
    if (count > OBJECT_MAX_LENGTH) {
        machine_fail_memory(m);
        return false;
    }
    for (size_t i = 0; i < count; i++)
        if (!handle_find(m, items[i], HANDLE_VALUE)) return false;
    return machine_admit(m);
}

static Value new_object(minml_machine *m, ObjectKind kind, const minml_value *items, size_t count) {
    Value object = heap_new(&m->vm.heap, kind, 0, count);
    for (size_t i = 0; object != VALUE_FAILED && i < count; i++)
        heap_store(&m->vm.heap, &value_fields(object)[i], handle_at(&m->handles, items[i])->value);
    return object;
}

static Value new_list(minml_machine *m, const minml_value *items, size_t count) {
    Value list = VALUE_NIL;
    while (count > 0 && list != VALUE_FAILED) {
        Value fields[] = {handle_at(&m->handles, items[--count])->value, list};
        list = heap_new_record(&m->vm.heap, 0, fields, COUNT_OF(fields));
    }
    return list;
}

static Type **item_instances(minml_machine *m, TypeStore *store, const minml_value *items,
                             size_t count) {
    m->context.work_left += (int64_t)count * WORK_PER_ITEM;
    Type **types = ARENA_ARRAY(store->arena, Type *, count);
    for (size_t i = 0; i < count; i++)
        types[i] = type_instantiate(store, handle_at(&m->handles, items[i])->type);
    return types;
}

static void make_tuple(minml_machine *m, TypeStore *store, void *data) {
    Making *making = data;
    Type **types = item_instances(m, store, making->items, making->count);
    m->recent_tuple = type_persist(store, type_tuple(store, types, (uint32_t)making->count));
    Value tuple = task_need(m, new_object(m, OBJECT_RECORD, making->items, making->count));
    making->result = boundary_handle(m, store, m->recent_tuple, tuple);
}

static bool has_recent_type(minml_machine *m, const minml_value *items, size_t count) {
    if (!m->recent_tuple || m->recent_tuple->count != count) return false;
    for (size_t i = 0; i < count; i++)
        if (!types_plainly_equal(m->recent_tuple->items[i], handle_at(&m->handles, items[i])->type))
            return false;
    return true;
}

minml_value minml_make_tuple(minml_machine *m, const minml_value *items, size_t count) {
    if (!find_items(m, items, count)) return 0;
    if (count == 0) return minml_make_unit(m);
    if (count == 1) {
        const Handle *only = handle_at(&m->handles, items[0]);
        return handle_new(m, only->type, only->value);
    }
    if (has_recent_type(m, items, count)) {
        Value tuple = new_object(m, OBJECT_RECORD, items, count);
        if (tuple == VALUE_FAILED) return refused(machine_fail_memory(m));
        return handle_new(m, m->recent_tuple, tuple);
    }
    Making making = {.items = items, .count = count};
    task_run(m, make_tuple, &making);
    return making.result;
}

typedef struct GivenField {
    Symbol *label;
    minml_value item;
} GivenField;

static int compare_given_fields(const void *first, const void *second) {
    return label_compare(((const GivenField *)first)->label, ((const GivenField *)second)->label);
}

static void make_record(minml_machine *m, TypeStore *store, void *data) {
    Making *making = data;
    size_t count = making->count;
    GivenField *fields = ARENA_ARRAY(store->arena, GivenField, count);
    for (size_t i = 0; i < count; i++) {
        if (!making->labels[i]) task_reject(m, MINML_MISUSE, "a label is NULL");
        fields[i] = (GivenField){symbol_of(&m->context, making->labels[i]), making->items[i]};
    }
    qsort(fields, count, sizeof *fields, compare_given_fields);
    Symbol **labels = ARENA_ARRAY(store->arena, Symbol *, count);
    minml_value *items = ARENA_ARRAY(store->arena, minml_value, count);
    for (size_t i = 0; i < count; i++) {
        labels[i] = fields[i].label;
        items[i] = fields[i].item;
        if (i > 0 && labels[i] == labels[i - 1])
            task_reject(m, MINML_MISUSE, "the label %s is given twice", labels[i]->text);
    }
    Type *type =
        type_record(store, labels, item_instances(m, store, items, count), (uint32_t)count);
    Value record = task_need(m, new_object(m, OBJECT_RECORD, items, count));
    making->result = boundary_handle(m, store, type, record);
}

minml_value minml_make_record(minml_machine *m, const char *const *labels, const minml_value *items,
                              size_t count) {
    if (!find_items(m, items, count)) return 0;
    if (count == 0) return minml_make_unit(m);
    if (!labels) return refused(machine_fail_null(m, "the array of labels"));
    Making making = {.items = items, .count = count, .labels = labels};
    task_run(m, make_record, &making);
    return making.result;
}

/* The type that all the items have. */
static Type *common_type(minml_machine *m, TypeStore *store, const Making *making) {
    m->context.work_left += (int64_t)making->count * WORK_PER_ITEM;
    Type *wanted = making->item_type;
    Type *common = wanted ? type_instantiate(store, wanted) : type_variable(store);
    for (size_t i = 0; i < making->count; i++) {
        Type *type = handle_at(&m->handles, making->items[i])->type;
        if (wanted && types_plainly_equal(wanted, type)) continue;
        boundary_unify(m, store, "every item", common, wanted, type);
        if (!wanted || (type_is_polymorphic(wanted) && !type_is_polymorphic(type))) wanted = type;
    }
    return common;
}

static void make_container(minml_machine *m, TypeStore *store, void *data) {
    Making *making = data;
    BuiltinType container = making->container;
    Type *type = type_builtin_over(store, container, common_type(m, store, making));
    bool is_mutable = container == TYCON_ARRAY || container == TYCON_REF;
    if (is_mutable) type_freeze(store, type);
    Value value;
    if (container == TYCON_LIST)
        value = new_list(m, making->items, making->count);
    else if (container == TYCON_OPTION && making->count == 0)
        value = VALUE_NONE;
    else
        value =
            new_object(m, is_mutable ? OBJECT_ARRAY : OBJECT_RECORD, making->items, making->count);
    making->result = boundary_handle(m, store, type, task_need(m, value));
}

static minml_value make_of_items(minml_machine *m, BuiltinType container, minml_type item_type,
                                 const minml_value *items, size_t count) {
    Making making = {.items = items, .count = count, .container = container};
    if (!find_items(m, items, count)) return 0;
    if (item_type != 0) {
        Handle *given = handle_find(m, item_type, HANDLE_TYPE);
        if (!given) return 0;
        making.item_type = given->type;
    }
    task_run(m, make_container, &making);
    return making.result;
}

minml_value minml_make_list(minml_machine *m, const minml_value *items, size_t count) {
    return make_of_items(m, TYCON_LIST, 0, items, count);
}

minml_value minml_make_vector(minml_machine *m, const minml_value *items, size_t count) {
    return make_of_items(m, TYCON_VECTOR, 0, items, count);
}

minml_value minml_make_array(minml_machine *m, minml_type item_type, const minml_value *items,
                             size_t count) {
    return make_of_items(m, TYCON_ARRAY, item_type, items, count);
}

minml_value minml_make_ref(minml_machine *m, minml_type item_type, minml_value item) {
    return make_of_items(m, TYCON_REF, item_type, &item, 1);
}

minml_value minml_make_option(minml_machine *m, minml_value item) {
    return make_of_items(m, TYCON_OPTION, 0, &item, item != 0);
}

static void annotate_value(minml_machine *m, TypeStore *store, void *data) {
    Making *making = data;
    const Handle *handle = handle_at(&m->handles, making->items[0]);
    Type *instance = type_instantiate(store, making->item_type);
    boundary_unify(m, store, "the value", instance, making->item_type, handle->type);
    making->result = boundary_handle(m, store, instance, handle->value);
}

minml_value minml_annotate(minml_machine *m, minml_value value, minml_type type) {
    Handle *given = find_items(m, &value, 1) ? handle_find(m, type, HANDLE_TYPE) : NULL;
    if (!given) return 0;
    Making making = {.items = &value, .count = 1, .item_type = given->type};
    task_run(m, annotate_value, &making);
    return making.result;
}
