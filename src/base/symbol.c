#include "base/symbol.h"
#include <string.h>

enum { FIRST_SYMBOL_CAPACITY = 128 };

/* Nothing may depend on the order of hashes. */
static uint32_t hash_text(const Context *context, const char *text, size_t length) {
    uint64_t hash = context->symbol_seed;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ (unsigned char)text[i]) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return (uint32_t)hash;
}

static Symbol **bucket_of(const Context *context, uint32_t hash) {
    ASSERT(context->symbol_capacity > 0);
    ASSERT((context->symbol_capacity & (context->symbol_capacity - 1)) == 0);
    return &context->symbols[hash & (context->symbol_capacity - 1)];
}

static void link_symbol(Context *context, Symbol *symbol) {
    Symbol **bucket = bucket_of(context, symbol->hash);
    symbol->next_in_bucket = *bucket;
    *bucket = symbol;
}

static void unlink_symbol(Context *context, Cell *cell) {
    Symbol *symbol = (Symbol *)cell;
    Symbol **link = bucket_of(context, symbol->hash);
    ASSERT(*link && context->symbol_count > 0);
    while (*link != symbol) link = &(*link)->next_in_bucket;
    *link = symbol->next_in_bucket;
    context->symbol_count--;
}

static bool clone_symbol(Context *context, Cell *copy, Cell *original) {
    (void)original;
    link_symbol(context, (Symbol *)copy);
    context->symbol_count++;
    return true;
}

static const CellClass symbol_class = {.finalize = unlink_symbol, .clone = clone_symbol};

static bool resize_symbol_table(Context *context, size_t capacity) {
    size_t old_capacity = context->symbol_capacity;
    Symbol **old = context->symbols;
    Symbol **buckets = memory_allocate(context, capacity * sizeof(Symbol *));
    if (!buckets) return false;
    context->symbols = memset(buckets, 0, capacity * sizeof(Symbol *));
    context->symbol_capacity = capacity;
    for (size_t i = 0; i < old_capacity; i++) {
        while (old[i]) {
            Symbol *symbol = old[i];
            old[i] = symbol->next_in_bucket;
            link_symbol(context, symbol);
        }
    }
    memory_free(context, old, old_capacity * sizeof(Symbol *));
    return true;
}

static void grow_symbol_table(Context *context) {
    size_t capacity = context->symbol_capacity;
    if (!resize_symbol_table(context, capacity > 0 ? capacity * 2 : FIRST_SYMBOL_CAPACITY))
        context_out_of_memory(context);
}

bool symbols_begin_cloning(Context *context, const Context *original) {
    ASSERT(context->symbol_count == 0);
    context->symbol_seed = original->symbol_seed;
    return original->symbol_capacity == 0 ||
           resize_symbol_table(context, original->symbol_capacity);
}

/* A symbol holds nothing, so even one that a collection has found dead can be brought back. */
static Symbol *revive_symbol(const Context *context, Symbol *symbol) {
    symbol->cell.colour = context->cell_colour;
    return symbol;
}

static Symbol *find_hashed(const Context *context, const char *text, size_t length, uint32_t hash) {
    if (context->symbol_capacity == 0) return NULL;
    for (Symbol *symbol = *bucket_of(context, hash); symbol; symbol = symbol->next_in_bucket)
        if (symbol->hash == hash && symbol->length == length &&
            memcmp(symbol->text, text, length) == 0)
            return revive_symbol(context, symbol);
    return NULL;
}

Symbol *symbol_find(const Context *context, const char *text, size_t length) {
    return find_hashed(context, text, length, hash_text(context, text, length));
}

Symbol *symbol_intern(Context *context, const char *text, size_t length) {
    if (length >= UINT32_MAX) context_out_of_memory(context);
    uint32_t hash = hash_text(context, text, length);
    Symbol *symbol = find_hashed(context, text, length, hash);
    if (symbol) return symbol;
    if (context->symbol_count >= context->symbol_capacity) grow_symbol_table(context);
    symbol = cell_new(context, &symbol_class, sizeof(Symbol) + length + 1);
    symbol->hash = hash;
    symbol->length = (uint32_t)length;
    memcpy(symbol->text, text, length);
    link_symbol(context, symbol);
    context->symbol_count++;
    return symbol;
}

Symbol *symbol_of(Context *context, const char *text) {
    return symbol_intern(context, text, strlen(text));
}
