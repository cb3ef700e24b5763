#include "base/cell.h"
#include <string.h>

/* A clone's cells are made together and mostly die together, so they share blocks. A batch is
 * freed with the last of its cells. */
struct CellBatch {
    _Alignas(8) uint32_t used;
    uint32_t users; /* its cells, and the context while it is being filled */
};

enum { BATCH_BYTES = 16 << 10, LARGEST_BATCHED_CELL = BATCH_BYTES / 8, BATCH_UNIT = 8 };

/* ---- Making and freeing ---- */

static void adopt_cell(Context *context, Cell *cell) {
    cell->next = context->cells;
    cell->colour = context->cell_colour;
    context->cells = cell;
}

void *cell_try_new(Context *context, const CellClass *kind, size_t size) {
    ASSERT(kind && size >= sizeof(Cell));
    Cell *cell = size <= UINT32_MAX ? memory_allocate(context, size) : NULL;
    if (!cell) return NULL;
    memset(cell, 0, size);
    cell->kind = kind;
    cell->size = (uint32_t)size;
    adopt_cell(context, cell);
    return cell;
}

void *cell_new(Context *context, const CellClass *kind, size_t size) {
    void *cell = cell_try_new(context, kind, size);
    if (!cell) context_out_of_memory(context);
    return cell;
}

static void leave_batch(Context *context, CellBatch *batch) {
    if (batch && --batch->users == 0) memory_free(context, batch, BATCH_BYTES);
}

static void free_cell(Context *context, Cell *cell) {
    if (cell->offset == 0)
        memory_free(context, cell, cell->size);
    else
        leave_batch(context, (void *)((char *)cell - (size_t)cell->offset * BATCH_UNIT));
}

/* ---- Marking ---- */

void cells_trace_young(Context *context, Tracer *tracer) {
    ASSERT(!tracer->cell);
    for (Cell *cell = context->cells; cell != context->old_cells; cell = cell->next)
        if (cell->kind->trace) cell->kind->trace(cell, tracer);
    context->old_cells = context->cells;
}

void cells_begin_marking(Context *context, Tracer *marker) {
    ASSERT(!context->marker && !context->unswept_cells && !context->dead_cells);
    context->cell_colour ^= 1;
    context->marker = marker;
}

static void trace_waiting_cell(Context *context, Cell *cell) {
    if (!cell->is_waiting) return;
    cell->is_waiting = false;
    if (cell->kind->trace) cell->kind->trace(cell, context->marker);
}

size_t cells_trace_next(Context *context) {
    Cell *cell = context->waiting_cells;
    if (!cell) return 0;
    context->waiting_cells = cell->link;
    cell->link = NULL;
    trace_waiting_cell(context, cell);
    return cell->size;
}

/* The cell stays in the list, where it is passed over. So each is traced once, however often it
 * changes. */
void cell_trace_now(Context *context, Cell *cell) {
    cell_mark(context, cell);
    trace_waiting_cell(context, cell);
}

bool cell_recover(Context *context, Cell *cell) {
    if (context->marker) cell_mark(context, cell);
    return cell->colour == context->cell_colour;
}

/* ---- Sweeping ---- */

void cells_begin_sweeping(Context *context) {
    ASSERT(!context->waiting_cells);
    context->marker = NULL;
    context->unswept_cells = &context->cells;
}

/* The cell leaves the list first, so it is finalized once even if that never returns. It is freed
 * only after all the finalizers, which may read it. */
static void retire_cell(Context *context, Cell **link) {
    Cell *cell = *link;
    *link = cell->next;
    if (context->old_cells == cell) context->old_cells = cell->next;
    cell->next = context->dead_cells;
    context->dead_cells = cell;
    if (cell->kind->finalize) cell->kind->finalize(context, cell);
}

bool cells_sweep(Context *context, size_t count) {
    for (; context->unswept_cells && count > 0; count--) {
        Cell *cell = *context->unswept_cells;
        if (!cell)
            context->unswept_cells = NULL;
        else if (cell->colour == context->cell_colour)
            context->unswept_cells = &cell->next;
        else
            retire_cell(context, context->unswept_cells);
    }
    for (; context->dead_cells && count > 0; count--) {
        Cell *cell = context->dead_cells;
        context->dead_cells = cell->next;
        free_cell(context, cell);
    }
    return !context->unswept_cells && !context->dead_cells;
}

void cells_destroy(Context *context) {
    context->marker = NULL;
    context->unswept_cells = NULL;
    while (context->cells) retire_cell(context, &context->cells);
    cells_sweep(context, SIZE_MAX);
}

/* ---- Cloning ---- */

static bool start_batch(Context *context) {
    CellBatch *batch = memory_allocate(context, BATCH_BYTES);
    if (!batch) return false;
    *batch = (CellBatch){.used = sizeof *batch, .users = 1};
    leave_batch(context, context->batch);
    context->batch = batch;
    return true;
}

static Cell *copy_cell(Context *context, const Cell *original) {
    uint32_t size = original->size, offset = 0;
    Cell *copy;
    if (size > LARGEST_BATCHED_CELL) {
        copy = memory_allocate(context, size);
        if (!copy) return NULL;
    } else {
        bool fits = context->batch && size <= BATCH_BYTES - context->batch->used;
        if (!fits && !start_batch(context)) return NULL;
        offset = context->batch->used;
        context->batch->used += (size + BATCH_UNIT - 1) / BATCH_UNIT * BATCH_UNIT;
        context->batch->users++;
        copy = (void *)((char *)context->batch + offset);
    }
    memcpy(copy, original, size);
    copy->offset = (uint16_t)(offset / BATCH_UNIT);
    return copy;
}

Cell *cell_clone(Context *context, Cell *original) {
    if (original->link) return original->link;
    Cell *copy = copy_cell(context, original);
    if (!copy) return NULL;
    if (copy->kind->clone && !copy->kind->clone(context, copy, original)) {
        free_cell(context, copy);
        return NULL;
    }
    adopt_cell(context, copy);
    if (copy->kind->trace) {
        copy->is_waiting = true;
        copy->link = context->waiting_cells;
        context->waiting_cells = copy;
    }
    original->link = copy;
    return copy;
}

void cells_end_cloning(Context *context, Context *original) {
    for (Cell *cell = original->cells; cell; cell = cell->next) cell->link = NULL;
    leave_batch(context, context->batch);
    context->batch = NULL;
    context->marker = NULL;
    context->old_cells = context->cells;
}
