/* What every stage shares: counted memory, the limits on compile-time work, and the way out when
 * one of them is passed. There is one context in each machine and no global state.
 *
 * Code that reads, checks or compiles does not test for failure. It allocates only in arenas and
 * cells, and a limit unwinds it to the nearest context_guard. The running machine never unwinds:
 * it uses the functions that return NULL. No guard is ever jumped to across a host's frame. */
#ifndef MINML_BASE_CONTEXT_H
#define MINML_BASE_CONTEXT_H

#include "base/flag.h"
#include "base/invariant.h"
#include <minml.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* To MinGW's gcc, `printf` means the formats of Microsoft's old library, which lack %zu. */
#if defined(__MINGW32__) && !defined(__clang__)
#define PRINTF_FORMATS gnu_printf
#else
#define PRINTF_FORMATS printf
#endif

#if defined(__GNUC__)
#define PRINTF_LIKE(format_index, first)                                                           \
    __attribute__((format(PRINTF_FORMATS, format_index, first)))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define NOINLINE __attribute__((noinline))
#define FETCH_EARLY(address) __builtin_prefetch(address)
#else
#define PRINTF_LIKE(format_index, first)
#define LIKELY(condition) (condition)
#define UNLIKELY(condition) (condition)
#define NOINLINE
#define FETCH_EARLY(address) ((void)(address))
#endif

/* Not the address of a local variable, which a sanitizer may move to the heap. */
#if defined(__GNUC__)
#define C_STACK_POSITION() ((uintptr_t)__builtin_frame_address(0))
#else
#define C_STACK_POSITION() ((uintptr_t)(char[1]){0})
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The most that a memory limit can be, so twice the size of what has been allocated never wraps. */
#define MOST_MEMORY (SIZE_MAX / 2)

/* The bytes of an array; or, if they are more than MOST_MEMORY, a size that every limit refuses and
 * that a header can still be added to. */
static inline size_t array_size(size_t count, size_t item_size) {
    return count <= MOST_MEMORY / item_size ? count * item_size : MOST_MEMORY + 1;
}

typedef struct Cell Cell;
typedef struct CellBatch CellBatch;
typedef struct Guard Guard;
typedef struct Source Source;
typedef struct Symbol Symbol;
typedef struct Tracer Tracer;

/* Bytes [start, end) of a source's text. A span without a source is nowhere. */
typedef struct Span {
    Source *source;
    uint32_t start, end;
} Span;

typedef struct Context {
    minml_allocator allocator;
    void *allocator_data;
    size_t memory_used, memory_limit;
    size_t memory_reserve; /* of the limit: what the heap must leave for everything else */
    bool was_refused;      /* by the allocator, since the heap last looked */

    uintptr_t stack_floor; /* the lowest C stack address that recursion may reach; 0 for any */
    int64_t work_left;     /* of the budget for the program being checked and compiled */
    const Flag *interrupt; /* stops that work when it is raised; NULL if nothing may */
    Guard *guard;
    const char *abort_reason; /* static text: why the last guard was unwound */
    Span abort_span;          /* and where, if known; valid until the next collection */
    /* The last stage begun for one of the user's files, and that file's name; or NULL. They are for
     * the message if memory runs out, and are valid as long as abort_span. */
    const char *stage, *stage_file;

    Cell *cells;          /* every cell, newest first */
    Cell *old_cells;      /* the tail of that list that existed at the last collection */
    int cell_holds;       /* while positive, every cell counts as live */
    uint8_t cell_colour;  /* of new cells, and of those that the last collection has reached */
    Tracer *marker;       /* while a collection is marking; else NULL */
    Cell *waiting_cells;  /* those that it has still to trace */
    Cell **unswept_cells; /* the link in the list where a sweep goes on; or NULL */
    Cell *dead_cells;     /* finalized, and not yet freed */
    CellBatch *batch;     /* the one being filled, while the machine is being cloned into */

    Symbol **symbols; /* a weak hash table */
    size_t symbol_count, symbol_capacity;
    uint64_t symbol_seed; /* unknown to scripts, so they cannot choose names that collide */
    uint64_t next_stamp;  /* for whatever needs a number that is unique in this machine */
#ifdef __EMSCRIPTEN__
    int trusted_checks; /* see base/wasm_stack.h */
#endif
} Context;

/* A NULL allocator means realloc and free. */
void context_init(Context *context, minml_allocator allocator, void *data);
/* Finalizes and frees every cell. */
void context_destroy(Context *context);

/* Counted memory. These return NULL past the limit or when the allocator refuses. */
void *memory_allocate(Context *context, size_t size);
void *memory_resize(Context *context, void *block, size_t old_size, size_t new_size);
void memory_free(Context *context, void *block, size_t size);
/* What is left of the limit, the reserve included. */
static inline size_t memory_left(const Context *context) {
    size_t used = context->memory_used;
    return used < context->memory_limit ? context->memory_limit - used : 0;
}

/* What is left of it for the heap, and for whatever else a script can keep. */
static inline size_t memory_unreserved(const Context *context) {
    size_t left = memory_left(context);
    return left > context->memory_reserve ? left - context->memory_reserve : 0;
}

/* Runs body(data). Returns MINML_OK, or the status that context_abort was given. Guards nest. */
minml_status context_guard(Context *context, void (*body)(void *data), void *data);
_Noreturn void context_abort(Context *context, minml_status status, Span span, const char *reason);
_Noreturn void context_out_of_memory(Context *context);

/* Aborts with MINML_INTERRUPTED if that is asked for. Arenas and the two functions below call
 * this, so all work that allocates, recurses or is charged for can be stopped. */
static inline void context_heed_interrupt(Context *context, Span span) {
    if (UNLIKELY(context->interrupt) && flag_is_raised(context->interrupt))
        context_abort(context, MINML_INTERRUPTED, span, "interrupted before the program could run");
}

/* Whether the C stack has reached its limit. */
bool context_stack_exhausted(Context *context);
/* Every recursive function calls this, to abort with MINML_TOO_DEEP before the stack runs out. */
void context_check_stack(Context *context, Span span);

/* Charges work that the size of the source does not bound; aborts with MINML_TOO_DEEP and `reason`
 * when the budget is gone. One unit is about one node visited. */
static inline void context_spend(Context *context, int64_t work, Span span, const char *reason) {
    context->work_left -= work;
    if (UNLIKELY(context->work_left < 0)) context_abort(context, MINML_TOO_DEEP, span, reason);
    context_heed_interrupt(context, span);
}

#endif
