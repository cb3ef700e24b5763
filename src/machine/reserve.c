/* The reserve of memory, as machine.h describes it. */
#include "machine/machine.h"

enum {
    RESERVE_SHARE = 8,       /* of the memory limit */
    RESERVE_PART = 21 << 10, /* enough for the heap to grow by */
    LAST_RESERVE = 30 << 10, /* enough to compile a line */
    SMALLEST_RESERVE = LAST_RESERVE + 2 * RESERVE_PART
};

static size_t full_reserve(const Context *context) {
    size_t share = context->memory_limit / RESERVE_SHARE;
    if (share < SMALLEST_RESERVE) return SMALLEST_RESERVE;
    return share < LARGEST_RESERVE ? share : LARGEST_RESERVE;
}

void machine_limit_memory(minml_machine *m, size_t limit) {
    m->context.memory_limit = limit;
    m->context.memory_reserve = full_reserve(&m->context);
    heap_heed_limit(&m->vm.heap);
}

void machine_recover_memory(minml_machine *m) {
    Context *context = &m->context;
    heap_collect(&m->vm.heap);
    machine_restore_reserve(m);
    size_t left = memory_left(context);
    if (left < LAST_RESERVE + RESERVE_PART || left >= context->memory_reserve + RESERVE_PART)
        return;
    context->memory_reserve = left - RESERVE_PART;
    heap_collect_minor(&m->vm.heap); /* so that the heap takes the part before a compiler can */
}

void machine_restore_reserve(minml_machine *m) {
    Context *context = &m->context;
    size_t full = full_reserve(context);
    if (memory_left(context) >= 2 * full) context->memory_reserve = full;
}
