/* The store behind Table. Cache misses decide a large table's speed, so a key and its value lie in
 * the very slot that the hash leads to, and the order of insertion is a list of slots beside them.
 * Slots come in groups of eight, with a word of marks that says which are worth looking at.
 *
 * Where a key lies depends on the machine's secret. So probing is free of fuel, and only counts
 * decide when a table is rebuilt, unless memory runs out. */
#include "base/bits.h"
#include "heap/collector.h"
#include "prims/hash.h"
#include "prims/results.h"
#include "prims/tables.h"
#include "vm/equal.h"

/* A table is an array of these. All but the first are 0 while it has no room. */
enum {
    TABLE_SECRET,
    TABLE_CELLS,  /* an array: the order, then a key and a value for each slot */
    TABLE_INDEX,  /* bytes: see Index */
    TABLE_GROUPS, /* a power of two */
    TABLE_COUNT,  /* of the keys */
    TABLE_USED,   /* places in the order, with those of the keys that were removed */
    TABLE_SHARED, /* whether a traversal may be reading the cells, whose keys then must stay */
    TABLE_FOUND,  /* the cell of the key that was found last, or 0 */
    TABLE_FIELDS
};

/* A place in the order holds the number of its key's cell, or 0 once the key is removed. Each slot
 * that is not empty has used up a place, and there are fewer places, so every probe ends. */
enum { GROUP_SLOTS = 8, GROUP_PLACES = 7, SLOT_CELLS = 2 };
enum { GROUP_CELLS = GROUP_PLACES + GROUP_SLOTS * SLOT_CELLS };

/* A slot's mark is a byte. One in use has MARK_FULL, and the top bits of its key's hash. */
enum { MARK_EMPTY, MARK_VACATED, MARK_FULL = 0x80 };
#define EACH_MARK(mark) (UINT64_MAX / UINT8_MAX * (mark))

typedef struct Index {
    size_t groups;
    uint64_t *marks;  /* for each group, with its first slot's in the low byte */
    uint32_t *places; /* for each slot, where it is in the order; only if has_removals */
    uint32_t *hashes; /* for each place */
    uint16_t *hints;  /* see hint_for */
} Index;

enum { GROUP_INDEX_BYTES = sizeof(uint64_t) + (GROUP_SLOTS + GROUP_PLACES) * sizeof(uint32_t) };

/* A larger table has no hints, which would only add to its cache misses. */
enum { GROUP_HINTS = 32, MOST_HINTED_GROUPS = 2048 };

static size_t count_hints(size_t groups) {
    return groups <= MOST_HINTED_GROUPS ? groups * GROUP_HINTS : 0;
}

static size_t count_in(Value table, int field) { return value_word(value_fields(table)[field]); }

static bool has_removals(Value table) {
    return count_in(table, TABLE_COUNT) < count_in(table, TABLE_USED);
}

static Value *cells_of(Value table) { return value_fields(value_fields(table)[TABLE_CELLS]); }

static Index index_of(Value table) {
    size_t groups = count_in(table, TABLE_GROUPS);
    uint64_t *marks = value_fields(value_fields(table)[TABLE_INDEX]);
    uint32_t *places = (uint32_t *)(marks + groups);
    uint32_t *hashes = places + groups * GROUP_SLOTS;
    return (Index){groups, marks, places, hashes, (uint16_t *)(hashes + groups * GROUP_PLACES)};
}

/* The cell of the slot's key. Its value is in the next. */
static size_t cell_of_slot(Index index, size_t slot) {
    return index.groups * GROUP_PLACES + slot * SLOT_CELLS;
}

static size_t slot_of_place(Index index, const Value *cells, size_t place) {
    return (value_word(cells[place]) - cell_of_slot(index, 0)) / SLOT_CELLS;
}

/* ---- Marks ---- */

static uint64_t mark_of_hash(uint32_t hash) { return MARK_FULL | hash >> 25; }

/* The top bit of each byte that is `mark`; and, after one of those, perhaps of one that differs
 * from it in the lowest bit alone. */
static uint64_t marks_like(uint64_t marks, uint64_t mark) {
    uint64_t difference = marks ^ EACH_MARK(mark);
    return (difference - EACH_MARK(1)) & ~difference & EACH_MARK(MARK_FULL);
}

static size_t first_slot_of(size_t group, uint64_t matches) {
    return group * GROUP_SLOTS + lowest_bit(matches) / 8;
}

static void set_slot_mark(Index index, size_t slot, uint64_t mark) {
    uint64_t *marks = &index.marks[slot / GROUP_SLOTS];
    size_t shift = slot % GROUP_SLOTS * 8;
    *marks = (*marks & ~((uint64_t)UINT8_MAX << shift)) | mark << shift;
}

/* ---- Making room ---- */

/* Steps of one group, then two, then three reach every group. */
static inline size_t free_slot_for(Index index, uint32_t hash) {
    for (size_t group = hash, step = 1;; group += step++) {
        group &= index.groups - 1;
        uint64_t unused = ~index.marks[group] & EACH_MARK(MARK_FULL);
        if (unused) return first_slot_of(group, unused);
    }
}

/* Adds a new key, which is followed by its value. There is room. The cells of a free slot hold 0,
 * and are not read here, since that would wait for memory. */
static inline void append(Vm *vm, Value table, const Value *pair, uint32_t hash) {
    Index index = index_of(table);
    size_t place = count_in(table, TABLE_USED), slot = free_slot_for(index, hash);
    size_t cell = cell_of_slot(index, slot);
    ASSERT(place < index.groups * GROUP_PLACES);
    set_slot_mark(index, slot, mark_of_hash(hash));
    if (has_removals(table)) index.places[slot] = (uint32_t)place;
    index.hashes[place] = hash;
    Value *cells = cells_of(table);
    cells[place] = value_of_int((int64_t)cell);
    heap_store_first(&vm->heap, &cells[cell], pair[0]);
    heap_store_first(&vm->heap, &cells[cell + 1], pair[1]);
    value_fields(table)[TABLE_USED] += value_of_int(1);
    value_fields(table)[TABLE_COUNT] += value_of_int(1);
}

/* Starts to read memory that is wanted so many keys later, so that the cache misses overlap. */
enum { FETCH_AHEAD = 12 };

/* Gives the table these empty cells and index, and then appends the keys that it had. */
static void move_keys(Vm *vm, Value table, Value cells, Value index) {
    Value *fields = value_fields(table);
    size_t used = count_in(table, TABLE_USED);
    const Value *old = used > 0 ? cells_of(table) : NULL;
    const uint32_t *hashes = used > 0 ? index_of(table).hashes : NULL;
    heap_store(&vm->heap, &fields[TABLE_CELLS], cells);
    heap_store(&vm->heap, &fields[TABLE_INDEX], index);
    fields[TABLE_GROUPS] = value_of_int((int64_t)(value_length(cells) / GROUP_CELLS));
    for (size_t i = TABLE_COUNT; i < TABLE_FIELDS; i++) fields[i] = 0;
    Index target = index_of(table);
    for (size_t place = 0; place < used; place++) {
        if (place + FETCH_AHEAD < used) {
            size_t group = hashes[place + FETCH_AHEAD] & (target.groups - 1);
            FETCH_EARLY(old + value_word(old[place + FETCH_AHEAD]));
            FETCH_EARLY(value_fields(cells) + cell_of_slot(target, group * GROUP_SLOTS));
            FETCH_EARLY(value_fields(cells) +
                        cell_of_slot(target, group * GROUP_SLOTS + GROUP_SLOTS / 2));
        }
        if (old[place] != 0) append(vm, table, old + value_word(old[place]), hashes[place]);
    }
    vm_charge(vm, used);
}

/* Moves the keys to where they have room to grow by a quarter. `table` is a root. False, with the
 * table as it was, once it has set vm->failure. */
static bool rebuild(Vm *vm, const Value *table) {
    size_t groups = 1, count = count_in(*table, TABLE_COUNT);
    while (groups * GROUP_PLACES <= count + count / 4) groups *= 2;
    if (groups > OBJECT_MAX_LENGTH / GROUP_INDEX_BYTES) {
        vm_stop(vm, MINML_OUT_OF_MEMORY);
        return false;
    }
    Value cells = heap_new(&vm->heap, OBJECT_ARRAY, 0, groups * GROUP_CELLS);
    if (cells == VALUE_FAILED) return false;
    Pin pin;
    heap_pin(&vm->heap, &pin, &cells, 1);
    size_t index_bytes = groups * GROUP_INDEX_BYTES + count_hints(groups) * sizeof(uint16_t);
    Value index = heap_new(&vm->heap, OBJECT_BYTE_ARRAY, 0, index_bytes);
    heap_unpin(&vm->heap, &pin);
    if (index == VALUE_FAILED) return false;
    memset(value_bytes(index), 0, index_bytes);
    move_keys(vm, *table, cells, index);
    return true;
}

/* Closes the holes in the order, and marks the slots that have keys, and no others, as vacated. */
static void close_up_order(Index index, Value *cells, size_t used) {
    memset(index.marks, MARK_EMPTY, index.groups * sizeof *index.marks);
    for (size_t place = 0, kept = 0; place < used; place++) {
        if (cells[place] == 0) continue;
        size_t slot = slot_of_place(index, cells, place);
        set_slot_mark(index, slot, MARK_VACATED);
        index.places[slot] = (uint32_t)kept;
        index.hashes[kept] = index.hashes[place];
        cells[kept++] = cells[place];
    }
}

/* Moves a key to where it would be appended. Any key there is one that has yet to be settled, and
 * takes this one's slot. */
static void settle_key(Heap *heap, Index index, Value *cells, size_t place) {
    uint32_t hash = index.hashes[place];
    size_t from = slot_of_place(index, cells, place), to = free_slot_for(index, hash);
    if ((uint8_t)(index.marks[to / GROUP_SLOTS] >> to % GROUP_SLOTS * 8) == MARK_VACATED) {
        index.places[from] = index.places[to];
        cells[index.places[to]] = cells[place];
    } else {
        set_slot_mark(index, from, MARK_EMPTY);
    }
    Value *source = cells + cell_of_slot(index, from), *target = cells + cell_of_slot(index, to);
    for (size_t i = 0; i < SLOT_CELLS; i++) {
        Value displaced = target[i];
        heap_store(heap, &target[i], source[i]);
        heap_store(heap, &source[i], displaced);
    }
    cells[place] = value_of_int(target - cells);
    set_slot_mark(index, to, mark_of_hash(hash));
}

/* For when there is no memory to rebuild: takes back the places of the keys that were removed, so
 * that a table whose keys come and go never needs room for two. False if they are too few. */
static NOINLINE bool rebuild_in_place(Vm *vm, Value table) {
    size_t used = count_in(table, TABLE_USED), count = count_in(table, TABLE_COUNT);
    if (value_fields(table)[TABLE_SHARED] || used - count <= used / 16) return false;
    Index index = index_of(table);
    close_up_order(index, cells_of(table), used);
    for (size_t place = 0; place < count; place++)
        settle_key(&vm->heap, index, cells_of(table), place);
    value_fields(table)[TABLE_USED] = value_fields(table)[TABLE_COUNT];
    value_fields(table)[TABLE_FOUND] = 0;
    vm_charge(vm, used);
    return true;
}

/* Leaves the cells to the traversals that have them, and takes a copy. It fails as `rebuild`. */
static bool unshare_cells(Vm *vm, const Value *table) {
    size_t length = count_in(*table, TABLE_GROUPS) * GROUP_CELLS;
    Value cells = heap_new(&vm->heap, OBJECT_ARRAY, 0, length);
    if (cells == VALUE_FAILED) return false;
    heap_store_many(&vm->heap, value_fields(cells), cells_of(*table), length);
    heap_store(&vm->heap, &value_fields(*table)[TABLE_CELLS], cells);
    value_fields(*table)[TABLE_SHARED] = value_of_bool(false);
    vm_charge(vm, length * sizeof(Value) / BYTES_PER_FUEL);
    return true;
}

static inline bool own_cells(Vm *vm, const Value *table) {
    return !value_fields(*table)[TABLE_SHARED] || unshare_cells(vm, table);
}

/* ---- Whole tables ---- */

/* secret -> table */
static Value table_new(Vm *vm, Value *arguments) {
    Value table = heap_new(&vm->heap, OBJECT_ARRAY, 0, TABLE_FIELDS);
    if (table != VALUE_FAILED)
        heap_store(&vm->heap, &value_fields(table)[TABLE_SECRET], arguments[0]);
    return table;
}

/* The copy shares the cells only until it is rebuilt. */
static Value table_copy(Vm *vm, Value *arguments) {
    Value copy = heap_new(&vm->heap, OBJECT_ARRAY, 0, TABLE_FIELDS);
    if (copy == VALUE_FAILED) return copy;
    heap_store_many(&vm->heap, value_fields(copy), value_fields(arguments[0]), TABLE_FIELDS);
    Pin pin;
    heap_pin(&vm->heap, &pin, &copy, 1);
    bool rebuilt = rebuild(vm, &copy);
    heap_unpin(&vm->heap, &pin);
    return rebuilt ? copy : VALUE_FAILED;
}

static Value table_clear(Vm *vm, Value *arguments) {
    for (size_t i = TABLE_CELLS; i < TABLE_FIELDS; i++)
        heap_store(&vm->heap, &value_fields(arguments[0])[i], 0);
    return VALUE_UNIT;
}

static Value table_size(Vm *vm, Value *arguments) {
    (void)vm;
    return value_fields(arguments[0])[TABLE_COUNT];
}

/* table -> its cells, and how many places of the order are used. Neither those nor the keys and
 * values that they lead to will change. */
static Value table_contents(Vm *vm, Value *arguments) {
    Value *fields = value_fields(arguments[0]);
    fields[TABLE_SHARED] = value_of_bool(true);
    return result_pair(vm, fields[TABLE_CELLS], fields[TABLE_USED]);
}

/* ---- One key ---- */

/* The arguments of these primitives. The library first gives HASH_UNKNOWN for the hash. If it gets
 * that back, the table is as it was, and it must hash the key itself and call again. */
enum { GIVEN_TABLE, GIVEN_HASH, GIVEN_KEY, GIVEN_VALUE };

/* As vm_equal, but keys that differ cost no fuel: which of them meet depends on the secret. */
static inline Value same_key(Vm *vm, Value first, Value second) {
    int quick = first == second ? 1 : quick_equal(first, second);
    if (LIKELY(quick >= 0)) return value_of_bool(quick);
    int64_t ticks = vm->ticks;
    Value same = vm_equal(vm, first, second);
    if (same == value_of_bool(false)) vm->ticks = ticks;
    return same;
}

/* What a search gives in place of a slot. */
enum { KEY_ABSENT = -1, KEY_TOO_LARGE = -2, SEARCH_FAILED = -3 /* vm->failure is set */ };

/* The primitive's result after such a search. */
static Value result_without_slot(ptrdiff_t slot) {
    return slot == KEY_ABSENT ? VALUE_NONE : slot == KEY_TOO_LARGE ? HASH_UNKNOWN : VALUE_FAILED;
}

static inline ptrdiff_t probe(Vm *vm, const Value *arguments) {
    Value table = arguments[GIVEN_TABLE];
    if (count_in(table, TABLE_COUNT) == 0) return KEY_ABSENT;
    Index index = index_of(table);
    uint32_t hash = (uint32_t)value_word(arguments[GIVEN_HASH]);
    for (size_t group = hash, step = 1;; group += step++) {
        group &= index.groups - 1;
        uint64_t marks = index.marks[group];
        for (uint64_t like = marks_like(marks, mark_of_hash(hash)); like; like &= like - 1) {
            size_t slot = first_slot_of(group, like);
            Value key = cells_of(table)[cell_of_slot(index, slot)];
            Value same = same_key(vm, key, arguments[GIVEN_KEY]);
            if (same) return same == VALUE_FAILED ? SEARCH_FAILED : (ptrdiff_t)slot;
        }
        if (marks_like(marks, MARK_EMPTY)) return KEY_ABSENT;
    }
}

/* Leaves the hash in the arguments, and notes the slot in `hint` if that is not NULL. */
static NOINLINE ptrdiff_t search_by_hash(Vm *vm, Value *arguments, uint16_t *hint) {
    if (arguments[GIVEN_HASH] == HASH_UNKNOWN) {
        Value secret = value_fields(arguments[GIVEN_TABLE])[TABLE_SECRET];
        arguments[GIVEN_HASH] = hash_of_key(vm, secret, arguments[GIVEN_KEY]);
        if (arguments[GIVEN_HASH] == HASH_UNKNOWN) return KEY_TOO_LARGE;
    }
    ptrdiff_t slot = probe(vm, arguments);
    if (slot == SEARCH_FAILED) return heap_reclaim(&vm->heap) ? probe(vm, arguments) : slot;
    if (hint && slot >= 0) *hint = (uint16_t)slot;
    return slot;
}

/* A hint is the slot where an int, or a string at some address, was last found. It is chosen with
 * no secret, and believed only if that slot holds the very key. So a hint never needs mending, and
 * keys that are chosen to share one are merely hashed. NULL for a key that has none, such as 0,
 * which every free slot holds. */
static inline uint16_t *hint_for(const Vm *vm, Value table, Value key) {
    uint64_t count = count_hints(count_in(table, TABLE_GROUPS));
    if (count == 0 || key == 0) return NULL;
    if (value_is_object(key) &&
        (value_object(key)->kind != OBJECT_BYTES || heap_is_young(&vm->heap, value_object(key))))
        return NULL;
    uint64_t scattered = key * UINT64_C(0x9E3779B97F4A7C15) >> 32;
    return &index_of(table).hints[scattered * count >> 32];
}

/* The key's slot, or why there is none. The fuel is the same whether or not a hint helps. */
static inline ptrdiff_t search_table(Vm *vm, Value *arguments) {
    Value table = arguments[GIVEN_TABLE], key = arguments[GIVEN_KEY];
    uint16_t *hint = hint_for(vm, table, key);
    if (!hint || cells_of(table)[cell_of_slot(index_of(table), *hint)] != key)
        return search_by_hash(vm, arguments, hint);
    if (value_is_object(key)) vm_charge(vm, hash_price_of_string(key));
    return *hint;
}

/* table * hash * key -> value option */
static Value table_find(Vm *vm, Value *arguments) {
    ptrdiff_t slot = search_table(vm, arguments);
    Value table = arguments[GIVEN_TABLE];
    size_t cell = slot < 0 ? 0 : cell_of_slot(index_of(table), (size_t)slot);
    value_fields(table)[TABLE_FOUND] = value_of_int((int64_t)cell);
    if (slot < 0) return result_without_slot(slot);
    Value *some = heap_take(&vm->heap, 2);
    if (!some) return result_some(vm, cells_of(table)[cell + 1]);
    some[1] = cells_of(table)[cell + 1];
    return object_at(some, header_word(OBJECT_RECORD, 0, 1));
}

static inline Value replace_value(Vm *vm, const Value *arguments, size_t cell) {
    if (!own_cells(vm, &arguments[GIVEN_TABLE])) return VALUE_FAILED;
    Value *cells = cells_of(arguments[GIVEN_TABLE]);
    heap_store_inline(&vm->heap, &cells[cell + 1], arguments[GIVEN_VALUE]);
    return VALUE_UNIT;
}

static NOINLINE Value insert_by_search(Vm *vm, Value *arguments) {
    ptrdiff_t slot = search_table(vm, arguments);
    if (slot < 0 && slot != KEY_ABSENT) return result_without_slot(slot);
    const Value *table = &arguments[GIVEN_TABLE];
    if (slot != KEY_ABSENT)
        return replace_value(vm, arguments, cell_of_slot(index_of(*table), (size_t)slot));
    bool full = count_in(*table, TABLE_USED) == count_in(*table, TABLE_GROUPS) * GROUP_PLACES;
    if (full && !rebuild(vm, table) && !rebuild_in_place(vm, *table)) return VALUE_FAILED;
    append(vm, *table, &arguments[GIVEN_KEY], (uint32_t)value_word(arguments[GIVEN_HASH]));
    return VALUE_UNIT;
}

/* table * hash * key * value -> unit. The key is often the one that has just been found, and then
 * needs no hashing. */
static Value table_insert(Vm *vm, Value *arguments) {
    Value table = arguments[GIVEN_TABLE];
    size_t found = count_in(table, TABLE_FOUND);
    if (found == 0) return insert_by_search(vm, arguments);
    value_fields(table)[TABLE_FOUND] = 0;
    Value same = same_key(vm, cells_of(table)[found], arguments[GIVEN_KEY]);
    return same == value_of_bool(true) ? replace_value(vm, arguments, found)
                                       : insert_by_search(vm, arguments);
}

/* Most tables never lose a key, and are spared a cache miss for each that they gain. */
static void record_places(Vm *vm, Value table) {
    Index index = index_of(table);
    size_t used = count_in(table, TABLE_USED);
    for (size_t place = 0; place < used; place++)
        index.places[slot_of_place(index, cells_of(table), place)] = (uint32_t)place;
    vm_charge(vm, used);
}

static void vacate_slot(Vm *vm, Value table, size_t slot) {
    if (!has_removals(table)) record_places(vm, table);
    Index index = index_of(table);
    Value *cells = cells_of(table);
    size_t cell = cell_of_slot(index, slot);
    cells[index.places[slot]] = 0;
    heap_store(&vm->heap, &cells[cell], 0);
    heap_store(&vm->heap, &cells[cell + 1], 0);
    set_slot_mark(index, slot, MARK_VACATED);
    value_fields(table)[TABLE_COUNT] -= value_of_int(1);
    value_fields(table)[TABLE_FOUND] = 0;
}

/* table * hash * key -> value option. Whatever can fail comes before the table changes. */
static Value table_remove(Vm *vm, Value *arguments) {
    const Value *table = &arguments[GIVEN_TABLE];
    size_t used = count_in(*table, TABLE_USED);
    bool sparse = used > GROUP_PLACES && count_in(*table, TABLE_COUNT) < used / 4;
    if (sparse && !rebuild(vm, table)) return VALUE_FAILED;
    ptrdiff_t slot = search_table(vm, arguments);
    if (slot < 0) return result_without_slot(slot);
    if (!own_cells(vm, table)) return VALUE_FAILED;
    size_t cell = cell_of_slot(index_of(*table), (size_t)slot);
    Value removed = result_some(vm, cells_of(*table)[cell + 1]);
    if (removed != VALUE_FAILED) vacate_slot(vm, *table, (size_t)slot);
    return removed;
}

const Primitive table_primitives[] = {
    {"table_new", 1, table_new, NULL},
    {"table_copy", 1, table_copy, NULL},
    {"table_clear", 1, table_clear, NULL},
    {"table_find", 3, table_find, NULL},
    {"table_insert", 4, table_insert, NULL},
    {"table_remove", 3, table_remove, NULL},
    {"table_size", 1, table_size, NULL},
    {"table_contents", 1, table_contents, NULL},
    {NULL, 0, NULL, NULL},
};
