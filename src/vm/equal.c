/* Structural equality, with a stack of its own. A comparison that goes on for long starts to keep
 * the objects that it has taken to be equal in a union-find table, so that shared parts are not
 * compared again (after Adams and Dybvig). Only refs and arrays can close a cycle. */
#include "vm/equal.h"

enum {
    BYTES_PER_TICK = 64,
    LOCAL_PAIRS = 32,
    WORK_BEFORE_TABLE = 1 << 20,
    WORK_PER_TABLE_ENTRY = 64,
    FIRST_TABLE_CAPACITY = 1024
};

typedef struct Pair {
    Value first, second;
} Pair;

typedef struct ValueComparison {
    Context *context;
    Pair *pending;
    size_t count, capacity;
    Pair *parents; /* a hash table from an object to another of its class */
    size_t parent_count, parent_capacity;
    size_t work, recorded_at;
    bool failed;
    Pair local[LOCAL_PAIRS];
} ValueComparison;

static void push_comparison(ValueComparison *comparison, Value first, Value second) {
    if (comparison->count == comparison->capacity) {
        bool is_local = comparison->pending == comparison->local;
        size_t bytes = comparison->capacity * sizeof(Pair);
        Pair *grown = memory_resize(comparison->context, is_local ? NULL : comparison->pending,
                                    bytes, 2 * bytes);
        comparison->failed |= !grown;
        if (!grown) return;
        if (is_local) memcpy(grown, comparison->local, bytes);
        comparison->pending = grown;
        comparison->capacity *= 2;
    }
    comparison->pending[comparison->count++] = (Pair){first, second};
}

static Pair *table_entry(Pair *table, size_t capacity, Value key) {
    size_t index = (size_t)((key * UINT64_C(0x9E3779B97F4A7C15)) >> 24) & (capacity - 1);
    while (table[index].first && table[index].first != key) index = (index + 1) & (capacity - 1);
    return &table[index];
}

static bool grow_assumptions(ValueComparison *comparison) {
    size_t old_capacity = comparison->parent_capacity;
    size_t capacity = old_capacity ? 2 * old_capacity : FIRST_TABLE_CAPACITY;
    Pair *table = memory_allocate(comparison->context, capacity * sizeof(Pair));
    if (!table) return false;
    memset(table, 0, capacity * sizeof(Pair));
    for (size_t i = 0; i < old_capacity; i++) {
        Pair entry = comparison->parents[i];
        if (entry.first) *table_entry(table, capacity, entry.first) = entry;
    }
    memory_free(comparison->context, comparison->parents, old_capacity * sizeof(Pair));
    comparison->parents = table;
    comparison->parent_capacity = capacity;
    return true;
}

/* Shortens the path as it goes. */
static Value class_of_object(const ValueComparison *comparison, Value object) {
    Pair *previous = NULL;
    for (;;) {
        Pair *entry = table_entry(comparison->parents, comparison->parent_capacity, object);
        if (!entry->first) return object;
        if (previous) previous->second = entry->second;
        previous = entry;
        object = entry->second;
    }
}

/* Whether the pair was met before. One entry for each stretch of work is enough to bound the work
 * that is repeated, and keeps the table small beside the values. */
static bool already_compared(ValueComparison *comparison, Pair pair) {
    if (comparison->parent_count >= comparison->parent_capacity / 2 &&
        !grow_assumptions(comparison)) {
        comparison->failed = true;
        return true;
    }
    Pair classes = {class_of_object(comparison, pair.first),
                    class_of_object(comparison, pair.second)};
    if (classes.first == classes.second) return true;
    if (comparison->work - comparison->recorded_at >= WORK_PER_TABLE_ENTRY) {
        comparison->recorded_at = comparison->work;
        *table_entry(comparison->parents, comparison->parent_capacity, classes.first) = classes;
        comparison->parent_count++;
    }
    return false;
}

/* False if the two objects differ; otherwise leaves their fields to be compared. */
static bool compare_objects(ValueComparison *comparison, Pair pair) {
    const Object *first = value_object(pair.first);
    const Object *second = value_object(pair.second);
    if (first->kind != second->kind || first->length != second->length) return false;
    if (object_is_hosts(first))
        return first->fields[HOLDER_IDENTITY] == second->fields[HOLDER_IDENTITY];
    bool is_bytes = first->kind == OBJECT_BYTES;
    if (!is_bytes && (first->kind != OBJECT_RECORD || first->tag != second->tag)) return false;
    size_t work = 1 + first->length / (is_bytes ? BYTES_PER_TICK : 1);
    comparison->work += work;
    if (comparison->work > WORK_BEFORE_TABLE && already_compared(comparison, pair)) {
        comparison->work -= work - 1;
        comparison->recorded_at -= work - 1;
        return true;
    }
    if (is_bytes) return memcmp(first->fields, second->fields, first->length) == 0;
    for (size_t i = first->length; i-- > 0;) {
        if (first->fields[i] == second->fields[i]) continue;
        if (!value_is_object(first->fields[i] & second->fields[i])) return false;
        push_comparison(comparison, first->fields[i], second->fields[i]);
    }
    return true;
}

Value vm_equal(Vm *vm, Value first, Value second) {
    if (first == second || !value_is_object(first & second)) return value_of_bool(first == second);
    ValueComparison comparison;
    memset(&comparison, 0, offsetof(ValueComparison, local));
    comparison.context = vm->context;
    comparison.pending = comparison.local;
    comparison.capacity = LOCAL_PAIRS;
    bool equal = compare_objects(&comparison, (Pair){first, second});
    while (equal && comparison.count > 0 && !comparison.failed)
        equal = compare_objects(&comparison, comparison.pending[--comparison.count]);
    if (comparison.pending != comparison.local)
        memory_free(vm->context, comparison.pending, comparison.capacity * sizeof(Pair));
    if (comparison.parents)
        memory_free(vm->context, comparison.parents, comparison.parent_capacity * sizeof(Pair));
    if (equal && comparison.failed) return vm_stop(vm, MINML_OUT_OF_MEMORY);
    vm_charge(vm, comparison.work / 4);
    return value_of_bool(equal);
}

/* The trial is free, so that when memory was short does not show in the fuel. */
bool vm_make_room_to_compare(Vm *vm, const Value *first, const Value *second) {
    int64_t ticks = vm->ticks;
    bool has_room = heap_reclaim(&vm->heap) && vm_equal(vm, *first, *second) != VALUE_FAILED;
    vm->ticks = ticks;
    if (!has_room) vm_stop(vm, MINML_OUT_OF_MEMORY);
    return has_room;
}

int vm_compare_strings(Vm *vm, Value first, Value second) {
    size_t first_length = value_length(first);
    size_t second_length = value_length(second);
    size_t common = first_length < second_length ? first_length : second_length;
    vm_charge(vm, common / BYTES_PER_TICK);
    int order = memcmp(value_bytes(first), value_bytes(second), common);
    return order != 0 ? order : (first_length > second_length) - (first_length < second_length);
}
