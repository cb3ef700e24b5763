#include "base/context.h"
#include "base/cell.h"
#include "base/wasm_stack.h"
#include <setjmp.h>
#include <stdlib.h>

struct Guard {
    jmp_buf jump;
    volatile minml_status status;
};

static void *system_allocator(void *data, void *block, size_t old_size, size_t new_size) {
    (void)data;
    (void)old_size;
    if (new_size > 0) return realloc(block, new_size);
    free(block);
    return NULL;
}

void context_init(Context *context, minml_allocator allocator, void *data) {
    *context = (Context){.allocator = allocator ? allocator : system_allocator,
                         .allocator_data = data,
                         .memory_limit = (size_t)1 << 30,
                         .work_left = INT64_MAX,
                         .symbol_seed = (uintptr_t)context,
                         .next_stamp = 1};
}

void context_destroy(Context *context) {
    cells_destroy(context);
    memory_free(context, context->symbols, context->symbol_capacity * sizeof(Symbol *));
    context->symbols = NULL;
    context->symbol_capacity = 0;
}

void *memory_allocate(Context *context, size_t size) {
    return memory_resize(context, NULL, 0, size);
}

/* A size of 0 means "free" to the allocator, so an empty block takes one byte. */
static size_t block_size(size_t size) { return size > 0 ? size : 1; }

void *memory_resize(Context *context, void *block, size_t old_size, size_t new_size) {
    old_size = block ? block_size(old_size) : 0;
    new_size = block_size(new_size);
    size_t others = context->memory_used - old_size;
    bool fits = others <= context->memory_limit && new_size <= context->memory_limit - others;
    if (new_size > old_size && !fits) return NULL;
    void *resized = context->allocator(context->allocator_data, block, old_size, new_size);
    if (resized) context->memory_used = others + new_size;
    context->was_refused |= !resized;
    return resized;
}

void memory_free(Context *context, void *block, size_t size) {
    if (!block) return;
    context->memory_used -= block_size(size);
    context->allocator(context->allocator_data, block, block_size(size), 0);
}

minml_status context_guard(Context *context, void (*body)(void *data), void *data) {
    Guard guard;
    Guard *outer = context->guard;
    guard.status = MINML_OK;
    context->guard = &guard;
    if (setjmp(guard.jump) == 0) body(data);
    context->guard = outer;
    return guard.status;
}

_Noreturn void context_abort(Context *context, minml_status status, Span span, const char *reason) {
    context->abort_reason = reason;
    context->abort_span = span;
    context->guard->status = status;
    longjmp(context->guard->jump, 1);
}

_Noreturn void context_out_of_memory(Context *context) {
    context_abort(context, MINML_OUT_OF_MEMORY, (Span){0}, "out of memory");
}

bool context_stack_exhausted(Context *context) {
#ifdef __EMSCRIPTEN__
    if (wasm_stack_exhausted(&context->trusted_checks)) return true;
#endif
    return C_STACK_POSITION() < context->stack_floor;
}

void context_check_stack(Context *context, Span span) {
    if (UNLIKELY(context_stack_exhausted(context)))
        context_abort(context, MINML_TOO_DEEP, span, "this is nested too deeply");
    context_heed_interrupt(context, span);
}
