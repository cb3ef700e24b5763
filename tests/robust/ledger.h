/* An allocator that keeps accounts, and that can be told to refuse. */
#ifndef TESTS_LEDGER_H
#define TESTS_LEDGER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    size_t held, peak; /* bytes */
    size_t requests;
    size_t first_refused, last_refused; /* requests count from 1 */
    bool has_refused;
} Ledger;

/* Precedes each block, so that the size which the machine quotes for it can be checked. */
typedef struct {
    _Alignas(16) size_t size;
} LedgerEntry;

static inline void *ledger_allocate(void *data, void *block, size_t old_size, size_t new_size) {
    Ledger *ledger = data;
    LedgerEntry *entry = block ? (LedgerEntry *)block - 1 : NULL;
    if (!entry) old_size = 0;
    if (entry && entry->size != old_size) {
        fprintf(stderr, "a block of %zu bytes was said to have %zu\n", entry->size, old_size);
        abort();
    }
    if (new_size == 0) {
        ledger->held -= old_size;
        free(entry);
        return NULL;
    }
    ledger->requests++;
    if (ledger->requests >= ledger->first_refused && ledger->requests <= ledger->last_refused) {
        ledger->has_refused = true;
        return NULL;
    }
    if (!(entry = realloc(entry, sizeof *entry + new_size))) return NULL;
    entry->size = new_size;
    ledger->held += new_size - old_size;
    if (ledger->held > ledger->peak) ledger->peak = ledger->held;
    return entry + 1;
}

#endif
