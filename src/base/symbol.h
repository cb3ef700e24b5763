/* Interned names: equal text is the same pointer. Whatever outlives a check must trace its own. */
#ifndef MINML_BASE_SYMBOL_H
#define MINML_BASE_SYMBOL_H

#include "base/cell.h"

struct Symbol {
    Cell cell;
    Symbol *next_in_bucket;
    uint64_t seen; /* scratch: a stamp by which one pass notes that it has met this symbol */
    uint32_t hash, length;
    int32_t token; /* scratch for the lexer; 0 until it has classified the text */
    char text[];   /* ends in a NUL */
};

/* These unwind on failure. */
Symbol *symbol_intern(Context *context, const char *text, size_t length);
Symbol *symbol_of(Context *context, const char *text);

/* NULL if no such symbol exists. */
Symbol *symbol_find(const Context *context, const char *text, size_t length);

/* Prepares a context that has no symbols to take copies of another's. False if memory ran out. */
bool symbols_begin_cloning(Context *context, const Context *original);

#endif
