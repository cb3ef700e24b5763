/* Hashing values of equality types for Table, with SipHash-1-3 under a secret that each machine
 * draws for itself: nobody who chooses the keys can make them collide. Neither a hash nor the fuel
 * charged for it is ever seen by a script, so runs stay repeatable. */
#include "prims/hash.h"
#include "os/os.h"
#include "prims/results.h"
#include "prims/tables.h"

/* The most parts that one call looks at. The library walks larger values itself. */
enum { MAX_PARTS = 64 };

typedef struct Hasher {
    uint64_t v0, v1, v2, v3;
} Hasher;

static inline uint64_t rotate(uint64_t word, int count) {
    return word << count | word >> (64 - count);
}

static inline void mix_hash(Hasher *state) {
    state->v0 += state->v1;
    state->v2 += state->v3;
    state->v1 = rotate(state->v1, 13) ^ state->v0;
    state->v3 = rotate(state->v3, 16) ^ state->v2;
    state->v0 = rotate(state->v0, 32) + state->v3;
    state->v2 += state->v1;
    state->v1 = rotate(state->v1, 17) ^ state->v2;
    state->v3 = rotate(state->v3, 21) ^ state->v0;
    state->v2 = rotate(state->v2, 32);
}

static inline Hasher start(Value secret) {
    const uint64_t *key = value_fields(secret);
    return (Hasher){key[0] ^ 0x736f6d6570736575, key[1] ^ 0x646f72616e646f6d,
                    key[0] ^ 0x6c7967656e657261, key[1] ^ 0x7465646279746573};
}

static inline void absorb(Hasher *state, uint64_t word) {
    state->v3 ^= word;
    mix_hash(state);
    state->v0 ^= word;
}

/* An int that is not negative. No length is added, as what was absorbed says where it ends. */
static inline Value finish_hash(Hasher *state) {
    state->v2 ^= 0xff;
    mix_hash(state);
    mix_hash(state);
    mix_hash(state);
    return value_of_int((int64_t)((state->v0 ^ state->v1 ^ state->v2 ^ state->v3) >> 2));
}

/* The last word has the bytes that are left over, then the zeros that follow every string, and in
 * the place of its last zero the count of those bytes. */
static inline void absorb_bytes(Vm *vm, Hasher *state, const Object *string) {
    static const union {
        unsigned char bytes[sizeof(uint64_t)];
        uint64_t word;
    } last_byte = {{[sizeof(uint64_t) - 1] = 1}};
    size_t words = string->length / sizeof(uint64_t), rest = string->length % sizeof(uint64_t);
    vm_charge(vm, hash_price_of_string(value_of_object(string)));
    for (size_t i = 0; i < words; i++) absorb(state, string->fields[i]);
    absorb(state, rest > 0 ? string->fields[words] | rest * last_byte.word : 0);
}

static bool has_kind(Value value, ObjectKind kind) {
    return value_is_object(value) && value_object(value)->kind == kind;
}

static size_t count_parts(Value value) {
    return has_kind(value, OBJECT_RECORD) ? value_length(value) : 0;
}

/* A label is drawn under the secret, so a script cannot arrange for two to be the same. */
static NOINLINE void choose_label(Vm *vm, Value secret, Object *object) {
    Hasher state = start(secret);
    absorb(&state, vm->context->next_stamp++);
    object_set_label(object,
                     (uint32_t)(value_word(finish_hash(&state)) % ((1U << LABEL_BITS) - 1)) + 1);
}

/* Absorbs all of a value but its parts. What is equal only to itself is known by its label. */
static inline void absorb_node(Vm *vm, Value secret, Hasher *state, Value value) {
    if (value_is_object(value) && object_is_hosts(value_object(value)))
        value = value_fields(value)[HOLDER_IDENTITY];
    if (!value_is_object(value)) {
        absorb(state, value);
        return;
    }
    Object *object = value_object(value);
    uint64_t tag = object->kind == OBJECT_RECORD ? object->tag : 0;
    if (object->kind != OBJECT_RECORD && object->kind != OBJECT_BYTES) {
        if (object_label(object) == 0) choose_label(vm, secret, object);
        tag = object_label(object);
    }
    absorb(state, (uint64_t)object->length << 32 | tag << 1 | 1);
    if (object->kind == OBJECT_BYTES) absorb_bytes(vm, state, object);
}

/* The hash; or HASH_UNKNOWN if the value has too many parts. */
static NOINLINE Value hash_compound(Vm *vm, Value secret, Value value) {
    Hasher state = start(secret);
    Value parts[MAX_PARTS];
    size_t count = 1;
    parts[0] = value;
    for (size_t next = 0; next < count; next++) {
        size_t more = count_parts(parts[next]);
        if (more > MAX_PARTS - count) return HASH_UNKNOWN;
        for (size_t i = 0; i < more; i++) parts[count++] = value_fields(parts[next])[i];
        absorb_node(vm, secret, &state, parts[next]);
        vm_charge(vm, 1);
    }
    return finish_hash(&state);
}

/* A table's keys have one type, so an int or a string need not say which it is. */
Value hash_of_key(Vm *vm, Value secret, Value value) {
    if (value_is_object(value) && !has_kind(value, OBJECT_BYTES))
        return hash_compound(vm, secret, value);
    Hasher state = start(secret);
    if (value_is_object(value))
        absorb_bytes(vm, &state, value_object(value));
    else
        absorb(&state, value);
    return finish_hash(&state);
}

/* secret * hash * value -> a hash of that hash and of all of the value but its parts */
static Value hash_node(Vm *vm, Value *arguments) {
    Hasher state = start(arguments[0]);
    absorb(&state, arguments[1]);
    absorb_node(vm, arguments[0], &state, arguments[2]);
    return finish_hash(&state);
}

static Value hash_count_parts(Vm *vm, Value *arguments) {
    (void)vm;
    return value_of_int((int64_t)count_parts(arguments[0]));
}

/* Where the system refuses to give entropy, the clock and the layout of memory stand in. */
static Value hash_secret(Vm *vm, Value *arguments) {
    (void)arguments;
    uint64_t key[2];
    if (os_random(key, sizeof key) != 0) {
        OsTime now = os_calendar_time();
        key[0] = (uint64_t)now.nanoseconds << 32 ^ (uintptr_t)vm;
        key[1] = (uint64_t)now.seconds << 32 ^ (uintptr_t)key;
    }
    return heap_new_string(&vm->heap, (const char *)key, sizeof key);
}

const Primitive hash_primitives[] = {
    {"hash_secret", 1, hash_secret, NULL},
    {"hash_node", 3, hash_node, NULL},
    {"hash_count_parts", 1, hash_count_parts, NULL},
    {NULL, 0, NULL, NULL},
};
