/* The store behind Table: entries in the order of their insertion, and an index to them by hash.
 * The library hashes and compares the keys. Probing is free of fuel, because how long it takes
 * depends on the machine's secret. */
#include "prims/results.h"
#include "prims/tables.h"

/* A table is an array of these. The first two are 0 while it has no room. */
enum {
    TABLE_ENTRIES,
    TABLE_INDEX,
    TABLE_COUNT, /* of the live entries */
    TABLE_USED,  /* entries, with those that were removed */
    TABLE_FIELDS
};

/* An entry is named by the position of its first field. Its hash is ~1 once it is removed. */
enum { ENTRY_KEY, ENTRY_VALUE, ENTRY_HASH, ENTRY_FIELDS };

enum { SMALLEST_CAPACITY = 4, SLOTS_PER_ENTRY = 2 };

/* The index is probed linearly, and has a power of two of these. */
typedef struct Slot {
    uint32_t hash; /* the low bits */
    uint32_t end;  /* the position after the entry; 0 if the slot is empty */
} Slot;

typedef struct Index {
    Slot *slots;
    size_t mask;
} Index;

static Index view_index(Value bytes) {
    return (Index){(Slot *)value_bytes(bytes), value_length(bytes) / sizeof(Slot) - 1};
}

static size_t count_in(Value table, int field) { return value_word(value_fields(table)[field]); }

static size_t capacity_of(Value table) {
    Value entries = value_fields(table)[TABLE_ENTRIES];
    return entries ? value_length(entries) / ENTRY_FIELDS : 0;
}

static Value *entry_at(Value table, size_t position) {
    return value_fields(value_fields(table)[TABLE_ENTRIES]) + position;
}

static bool is_live(const Value *entry) { return value_int(entry[ENTRY_HASH]) >= 0; }

/* There is room. */
static void append(Vm *vm, Value table, const Value *entry) {
    Value *fields = value_fields(table);
    size_t position = count_in(table, TABLE_USED) * ENTRY_FIELDS;
    for (size_t i = 0; i < ENTRY_FIELDS; i++)
        heap_store(vm, entry_at(table, position + i), entry[i]);
    fields[TABLE_USED] += value_of_int(1);
    fields[TABLE_COUNT] += value_of_int(1);

    Index index = view_index(fields[TABLE_INDEX]);
    uint32_t hash = (uint32_t)value_word(entry[ENTRY_HASH]);
    size_t i = hash & index.mask;
    while (index.slots[i].end != 0) i = (i + 1) & index.mask;
    index.slots[i] = (Slot){hash, (uint32_t)(position + ENTRY_FIELDS)};
}

/* Moves the live entries to where they have room to grow by half. `table` is a root. False, with
 * the table as it was, once it has set vm->failure. */
static bool rebuild(Vm *vm, const Value *table) {
    size_t capacity = SMALLEST_CAPACITY, count = count_in(*table, TABLE_COUNT);
    while (capacity <= count + count / 2) capacity *= 2;
    size_t index_bytes = capacity * SLOTS_PER_ENTRY * sizeof(Slot);
    if (index_bytes > OBJECT_MAX_LENGTH) {
        vm_stop(vm, MINML_OUT_OF_MEMORY);
        return false;
    }
    Value entries = heap_new(vm, OBJECT_ARRAY, 0, capacity * ENTRY_FIELDS);
    if (entries == VALUE_FAILED) return false;
    Pin pin;
    heap_pin(vm, &pin, &entries, 1);
    Value index = heap_new(vm, OBJECT_BYTE_ARRAY, 0, index_bytes);
    heap_unpin(vm, &pin);
    if (index == VALUE_FAILED) return false;
    memset(value_bytes(index), 0, index_bytes);

    Value *fields = value_fields(*table), old_entries = fields[TABLE_ENTRIES];
    size_t used = count_in(*table, TABLE_USED);
    heap_store(vm, &fields[TABLE_ENTRIES], entries);
    heap_store(vm, &fields[TABLE_INDEX], index);
    fields[TABLE_COUNT] = fields[TABLE_USED] = value_of_int(0);
    for (size_t i = 0; i < used; i++) {
        const Value *entry = value_fields(old_entries) + i * ENTRY_FIELDS;
        if (is_live(entry)) append(vm, *table, entry);
    }
    vm_charge(vm, used);
    return true;
}

static Value table_new(Vm *vm, Value *arguments) {
    (void)arguments;
    return heap_new(vm, OBJECT_ARRAY, 0, TABLE_FIELDS);
}

/* The copy shares the entries only until it is rebuilt. */
static Value table_copy(Vm *vm, Value *arguments) {
    Value copy = table_new(vm, arguments);
    if (copy == VALUE_FAILED) return copy;
    for (size_t i = 0; i < TABLE_FIELDS; i++) {
        heap_store(vm, &value_fields(copy)[i], value_fields(arguments[0])[i]);
    }
    Pin pin;
    heap_pin(vm, &pin, &copy, 1);
    bool rebuilt = rebuild(vm, &copy);
    heap_unpin(vm, &pin);
    return rebuilt ? copy : VALUE_FAILED;
}

static Value table_clear(Vm *vm, Value *arguments) {
    for (size_t i = 0; i < TABLE_FIELDS; i++) heap_store(vm, &value_fields(arguments[0])[i], 0);
    return VALUE_UNIT;
}

/* table * hash * position -> the first entry after that position that has the hash, or ~1.
 * Entries of equal hash are always met in the order of their positions. */
static Value table_probe(Vm *vm, Value *arguments) {
    (void)vm;
    Value table = arguments[0];
    if (count_in(table, TABLE_COUNT) == 0) return value_of_int(-1);
    Index index = view_index(value_fields(table)[TABLE_INDEX]);
    uint32_t hash = (uint32_t)value_word(arguments[1]);
    for (size_t i = hash & index.mask; index.slots[i].end != 0; i = (i + 1) & index.mask) {
        int64_t position = (int64_t)index.slots[i].end - ENTRY_FIELDS;
        if (index.slots[i].hash == hash && position > value_int(arguments[2]) &&
            entry_at(table, (size_t)position)[ENTRY_HASH] == arguments[1]) {
            return value_of_int(position);
        }
    }
    return value_of_int(-1);
}

/* table * key * value * hash -> unit, for a key that is not there */
static Value table_add(Vm *vm, Value *arguments) {
    bool full = count_in(arguments[0], TABLE_USED) == capacity_of(arguments[0]);
    if (full && !rebuild(vm, &arguments[0])) return VALUE_FAILED;
    append(vm, arguments[0], &arguments[1]);
    return VALUE_UNIT;
}

/* Fills the hole with each later slot that was pushed past it, so that probes meet no debris. */
static void close_hole(Index index, size_t hole) {
    for (size_t i = (hole + 1) & index.mask; index.slots[i].end != 0; i = (i + 1) & index.mask) {
        if (((i - index.slots[i].hash) & index.mask) >= ((i - hole) & index.mask)) {
            index.slots[hole] = index.slots[i];
            hole = i;
        }
    }
    index.slots[hole].end = 0;
}

/* table * position -> unit */
static Value table_remove(Vm *vm, Value *arguments) {
    Value table = arguments[0];
    size_t position = value_word(arguments[1]), used = count_in(table, TABLE_USED);
    if (position >= used * ENTRY_FIELDS || position % ENTRY_FIELDS != 0 ||
        !is_live(entry_at(table, position))) {
        return vm_raise_builtin(vm, EXCEPTION_SUBSCRIPT);
    }
    Value *entry = entry_at(table, position);
    Index index = view_index(value_fields(table)[TABLE_INDEX]);
    size_t i = value_word(entry[ENTRY_HASH]) & index.mask;
    while (index.slots[i].end != position + ENTRY_FIELDS) i = (i + 1) & index.mask;
    close_hole(index, i);
    entry[ENTRY_KEY] = entry[ENTRY_VALUE] = VALUE_UNIT;
    entry[ENTRY_HASH] = value_of_int(-1);
    value_fields(table)[TABLE_COUNT] -= value_of_int(1);

    bool sparse = used > SMALLEST_CAPACITY && count_in(table, TABLE_COUNT) < used / 4;
    return sparse && !rebuild(vm, &arguments[0]) ? VALUE_FAILED : VALUE_UNIT;
}

/* table -> a vector of each key followed by its value */
static Value table_contents(Vm *vm, Value *arguments) {
    Value vector = heap_new(vm, OBJECT_RECORD, 0, 2 * count_in(arguments[0], TABLE_COUNT));
    if (vector == VALUE_FAILED) return vector;
    Value *next = value_fields(vector);
    size_t used = count_in(arguments[0], TABLE_USED);
    for (size_t i = 0; i < used; i++) {
        const Value *entry = entry_at(arguments[0], i * ENTRY_FIELDS);
        if (!is_live(entry)) continue;
        heap_store(vm, next++, entry[ENTRY_KEY]);
        heap_store(vm, next++, entry[ENTRY_VALUE]);
    }
    vm_charge(vm, used);
    return vector;
}

const Primitive table_primitives[] = {
    {"table_new", 1, table_new, NULL},           {"table_copy", 1, table_copy, NULL},
    {"table_clear", 1, table_clear, NULL},       {"table_probe", 3, table_probe, NULL},
    {"table_add", 4, table_add, NULL},           {"table_remove", 2, table_remove, NULL},
    {"table_contents", 1, table_contents, NULL}, {NULL, 0, NULL, NULL},
};
