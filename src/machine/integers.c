#include "machine/integers.h"
#include "machine/tasks.h"

enum { CHUNK_DIGITS = 9, CHUNK = 1000000000, LIMBS_PER_WORK = 16 };

typedef struct WideMagnitude {
    uint32_t *limbs; /* low first; the last is not zero */
    size_t count;
} WideMagnitude;

static uint32_t limb_at(Value integer, size_t index) {
    uint32_t limb;
    memcpy(&limb, value_bytes(integer) + index * sizeof limb, sizeof limb);
    return limb;
}

static size_t limb_count(Value integer) { return value_length(integer) / sizeof(uint32_t) - 1; }

static bool signed_fits(bool negative, uint64_t magnitude, int bits) {
    return magnitude <= (UINT64_C(1) << (bits - 1)) - !negative;
}

bool integer_to_int64(Value integer, int64_t *number) {
    if (!value_is_object(integer)) {
        *number = value_int(integer);
        return true;
    }
    if (limb_count(integer) != 2) return false;
    bool negative = limb_at(integer, 0) != 0;
    uint64_t magnitude = (uint64_t)limb_at(integer, 2) << 32 | limb_at(integer, 1);
    if (!signed_fits(negative, magnitude, 64)) return false;
    *number = (int64_t)(negative ? 0 - magnitude : magnitude);
    return true;
}

static void spend_on(TypeStore *store, size_t limbs) {
    context_spend(store->context, (int64_t)(limbs * limbs / LIMBS_PER_WORK), (Span){0},
                  "this number is too long to convert");
}

/* ---- Printing ---- */

static uint32_t divide_by_chunk(WideMagnitude *magnitude) {
    uint64_t rest = 0;
    for (size_t i = magnitude->count; i-- > 0;) {
        rest = rest << 32 | magnitude->limbs[i];
        magnitude->limbs[i] = (uint32_t)(rest / CHUNK);
        rest %= CHUNK;
    }
    if (magnitude->limbs[magnitude->count - 1] == 0) magnitude->count--;
    return (uint32_t)rest;
}

void integer_print(TypeStore *store, Buffer *text, Value integer) {
    if (!value_is_object(integer)) {
        int64_t number = value_int(integer);
        buffer_format(text, "%s%lld", number < 0 ? "~" : "",
                      (long long)(number < 0 ? -number : number));
        return;
    }
    size_t count = limb_count(integer);
    spend_on(store, count);
    WideMagnitude magnitude = {
        arena_copy(store->arena, value_bytes(integer) + sizeof(uint32_t), count * sizeof(uint32_t)),
        count};
    uint32_t *chunks = ARENA_ARRAY(store->arena, uint32_t, 2 * count);
    size_t chunk_count = 0;
    while (magnitude.count > 0) chunks[chunk_count++] = divide_by_chunk(&magnitude);
    buffer_format(text, "%s%u", limb_at(integer, 0) ? "~" : "", chunks[--chunk_count]);
    while (chunk_count > 0) buffer_format(text, "%09u", chunks[--chunk_count]);
}

/* ---- Reading ---- */

static void multiply_add(WideMagnitude *magnitude, uint32_t factor, uint64_t carry) {
    for (size_t i = 0; i < magnitude->count; i++) {
        carry += (uint64_t)magnitude->limbs[i] * factor;
        magnitude->limbs[i] = (uint32_t)carry;
        carry >>= 32;
    }
    if (carry > 0) magnitude->limbs[magnitude->count++] = (uint32_t)carry;
}

/* Leaves room for a sign before the limbs. */
static WideMagnitude read_decimal_digits(TypeStore *store, const char *digits) {
    size_t most = strlen(digits) / CHUNK_DIGITS + 2;
    spend_on(store, most);
    WideMagnitude magnitude = {ARENA_ARRAY(store->arena, uint32_t, most + 1) + 1, 0};
    while (*digits) {
        uint32_t factor = 1;
        uint32_t chunk = 0;
        for (; *digits && factor < CHUNK; factor *= 10) chunk = chunk * 10 + (*digits++ - '0');
        multiply_add(&magnitude, factor, chunk);
    }
    return magnitude;
}

static bool in_range(BuiltinType type, bool negative, WideMagnitude magnitude, uint64_t low) {
    if (type == TYCON_INTINF) return true;
    if (magnitude.count > 2) return false;
    switch (type) {
    case TYCON_INT: return signed_fits(negative, low, 63);
    case TYCON_INT8: return signed_fits(negative, low, 8);
    case TYCON_INT16: return signed_fits(negative, low, 16);
    case TYCON_INT32: return signed_fits(negative, low, 32);
    case TYCON_INT64: return signed_fits(negative, low, 64);
    case TYCON_WORD: return !negative && low <= INT64_MAX;
    case TYCON_WORD8: return !negative && low <= UINT8_MAX;
    case TYCON_WORD16: return !negative && low <= UINT16_MAX;
    case TYCON_WORD31: return !negative && low <= INT32_MAX;
    case TYCON_WORD32: return !negative && low <= UINT32_MAX;
    default: return !negative;
    }
}

Value integer_from_text(minml_machine *m, TypeStore *store, Type *type, const char *text) {
    bool negative = *text == '-' || *text == '~';
    const char *digits = text + negative;
    if (!*digits || digits[strspn(digits, "0123456789")])
        task_reject(m, MINML_MISUSE, "\"%s\" is not a decimal integer", text);
    WideMagnitude magnitude = read_decimal_digits(store, digits);
    uint64_t low = (uint64_t)magnitude.limbs[1] << 32 | magnitude.limbs[0];
    negative = negative && magnitude.count > 0;
    BuiltinType builtin = type_builtin_of(type);
    if (!in_range(builtin, negative, magnitude, low)) {
        machine_fail(m, MINML_TYPE_ERROR, "%s does not fit in type ", text);
        type_print(store, &m->error.text, type);
        task_abandon(m);
    }
    if (builtin == TYCON_WORD64) return task_need(m, heap_new_bits(&m->vm.heap, low));
    if (builtin == TYCON_WORD || (magnitude.count <= 2 && signed_fits(negative, low, 63)))
        return value_of_int((int64_t)(negative ? 0 - low : low));
    uint32_t *words = magnitude.limbs - 1;
    words[0] = negative;
    return task_need(m, heap_new_string(&m->vm.heap, (const char *)words,
                                        (magnitude.count + 1) * sizeof *words));
}
