/* The verifier of the heap, which exists only in a checked build. It changes nothing in the
 * machine.
 *
 * It checks dead objects and cells as well as live ones, and so needs no marking of its own. But
 * what a sweep is about to free counts as gone. So when marking has just ended, a pointer to
 * anything that it missed is a fault. */
#ifndef MINML_VERIFY_HEAP_H
#define MINML_VERIFY_HEAP_H

#include "heap/verification.h"
#include "verify/inspection.h"
#include "vm/vm.h"

/* The first fault in the heap, as a sentence; or NULL. */
const char *heap_fault(Vm *vm);

/* ---- Between the parts of the verifier ---- */

/* The nursery's used part, a chunk, a large object or a cell. */
typedef struct HeapRegion {
    uintptr_t start, end;
    bool is_cell;
    uint8_t *flags; /* for each word, unless this is a cell */
} HeapRegion;

enum { WORD_STARTS_OBJECT = 1, WORD_STARTS_GAP = 2, WORD_IS_REMEMBERED = 4 };

/* Says what an address points into, without reading through it. */
typedef struct HeapMap {
    HeapRegion *regions; /* in order of address */
    size_t count;
    const HeapRegion *latest; /* found, which is likely to be asked for again */
} HeapMap;

/* Checks on the way that objects and gaps tile the heap, and the allocator's lists and counts. */
HeapMap heap_map_build(Inspection *inspection, const Vm *vm);
/* NULL if the address is in none. */
const HeapRegion *heap_map_region(HeapMap *map, uintptr_t address);
/* 0 unless the address is that of a word in the heap. */
unsigned heap_map_flags(HeapMap *map, uintptr_t address);

static inline bool cell_is_doomed(const Context *context, const Cell *cell) {
    return context->unswept_cells && cell->colour != context->cell_colour;
}

#endif
