/* Cells: C objects that never move and that the collector frees once nothing refers to them.
 * Symbols, sources, lasting types, environments, bytecode and host objects are all cells, which is
 * why a script can be reloaded for ever in constant memory.
 *
 * A major collection frees the cells that were unreachable when it began, and the program runs
 * between its steps. So whoever keeps a cell has three rules to follow.
 * - Call cell_before_change before overwriting or dropping a pointer or value in a cell that may be
 *   older than the present step. To add one needs nothing.
 * - Store an ML value that may be young only before the first collection after the cell is made.
 * - A table that does not trace its cells must ask cell_recover before it hands one out.
 *
 * While context->cell_holds is positive, a collection that begins takes every cell to be live. */
#ifndef MINML_BASE_CELL_H
#define MINML_BASE_CELL_H

#include "base/context.h"

typedef struct CellClass {
    /* Reports every cell and value held, through the macros below. Marking, moving objects, cloning
     * and verifying all rely on it. It must accept a cell that is still partly zero. */
    void (*trace)(Cell *cell, Tracer *tracer);
    /* Releases what the cell owns. Other dead cells are still readable. It must change none
     * that `trace` reports: in a clone that failed, those may be the original's. */
    void (*finalize)(Context *context, Cell *cell);
    /* Makes a copy of the cell's bytes fit for the clone whose context this is: it gives the copy
     * its own of whatever the cell owns, and uses CELL_REBASE on pointers into the cell itself.
     * The pointers that `trace` reports are still the original's, and are replaced afterwards.
     * False if memory ran out; the copy must then own nothing, and is not finalized. */
    bool (*clone)(Context *context, Cell *copy, Cell *original);
} CellClass; /* any may be NULL */

/* The first member of every kind of cell. */
struct Cell {
    _Alignas(8) const CellClass *kind;
    Cell *next;
    Cell *link; /* the next that waits to be traced; or, during cloning, its copy; else NULL */
    uint32_t size;
    uint16_t offset; /* in eight-byte units from the start of its batch; 0 if it is in none */
    uint8_t colour;  /* that of the context, unless a collection has yet to reach it */
    bool is_waiting; /* it has been reached, but what it holds has not */
};

struct Tracer {
    void (*value)(Tracer *tracer, uint64_t *slot); /* may move the value and update the slot */
    /* Returns the cell, or what replaces it. It is NULL in a minor collection. */
    Cell *(*cell)(Tracer *tracer, Cell *cell);
};

/* Each makes a zeroed cell of `size` bytes, its header included. When memory runs out, cell_new
 * unwinds to the guard and cell_try_new gives NULL. */
void *cell_new(Context *context, const CellClass *kind, size_t size);
void *cell_try_new(Context *context, const CellClass *kind, size_t size);

/* ---- Tracing ---- */

/* `pointer` is to or into `cell`. Returns the same place in whatever replaces that cell. */
static inline void *traced_pointer(Tracer *tracer, const void *cell, const void *pointer) {
    if (!cell || !tracer->cell) return (void *)pointer;
    return (char *)tracer->cell(tracer, (Cell *)cell) + ((char *)pointer - (char *)cell);
}

/* `place` is a variable or member that points to any kind of cell, or is NULL. */
#define TRACE_CELL(tracer, place) ((void)((place) = traced_pointer(tracer, place, place)))
/* `place` points somewhere inside `cell`. */
#define TRACE_WITHIN(tracer, cell, place) ((void)((place) = traced_pointer(tracer, cell, place)))

static inline void trace_value(Tracer *tracer, uint64_t *slot) { tracer->value(tracer, slot); }

/* For CellClass.clone: makes a pointer into the original point to the same place in the copy. */
#define CELL_REBASE(copy, original, place)                                                         \
    ((void)((place) = (void *)((char *)(copy) + ((char *)(place) - (char *)(original)))))

/* ---- Between the steps of a collection ---- */

/* The rare half of cell_before_change. */
void cell_trace_now(Context *context, Cell *cell);

static inline void cell_before_change(Context *context, void *cell) {
    if (UNLIKELY(context->marker)) cell_trace_now(context, cell);
}

/* For a weak table that has found the cell. False if the cell is dead and only waits to be
 * finalized; otherwise it will outlive the collection that is under way. */
bool cell_recover(Context *context, Cell *cell);

/* ---- For the collector ---- */

/* Traces the cells made since this was last called. */
void cells_trace_young(Context *context, Tracer *tracer);

/* Makes every cell unreached. `marker` is then given what cells hold, until sweeping begins. */
void cells_begin_marking(Context *context, Tracer *marker);

static inline void cell_mark(Context *context, Cell *cell) {
    if (cell->colour == context->cell_colour) return;
    cell->colour = context->cell_colour;
    cell->is_waiting = true;
    cell->link = context->waiting_cells;
    context->waiting_cells = cell;
}

/* Traces one cell that waits, and returns its size; 0 if none did. */
size_t cells_trace_next(Context *context);

void cells_begin_sweeping(Context *context);
/* Looks at, or frees, up to `count` cells. True if the sweep is over. */
bool cells_sweep(Context *context, size_t count);
/* Finalizes and frees every cell. It can be called again if a finalizer never returned. */
void cells_destroy(Context *context);

/* ---- For cloning ---- */

/* Returns the cell's copy in `context`, which it makes the first time; or NULL if memory ran out.
 * The copy waits for cells_trace_next to replace its pointers. */
Cell *cell_clone(Context *context, Cell *original);
/* Makes the cells of `original` forget their copies. */
void cells_end_cloning(Context *context, Context *original);

#endif
