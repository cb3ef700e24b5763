/* The bytecode of one function, with what the collector, handlers and backtraces need of it.
 *
 * A function has up to three entries, each falling into the next. The general one takes one value.
 * The spread one takes the fields of that value, if it is a tuple. The direct one takes the same,
 * with reals unboxed, and serves callers that know the function. */
#ifndef MINML_VM_CODE_H
#define MINML_VM_CODE_H

#include "vm/opcodes.h"
#include "vm/vm.h"

/* A place where a frame may be stopped: to be scanned, moved to the heap, or searched for a
 * handler. In a Code its offsets are in bytes from the site; in a draft they are indexes of
 * words. */
struct Site {
    int32_t code;
    int32_t resume;       /* where a value delivered to the frame goes on */
    int32_t handler;      /* 0 if there is none */
    uint32_t destination; /* the slot that receives that value; 0 to drop it */
    uint32_t position;    /* 1 + an index of the code's positions; 0 if there is none */
    uint32_t live_count;
    uint32_t raw_count;
    uint32_t map_words;
    uint64_t maps[]; /* bitmaps of the live slots that hold values, then of those that hold bits */
};

typedef struct CodePosition {
    Call call;
    uint32_t caller; /* what it was inlined into, numbered as in a Site */
} CodePosition;

typedef struct Convention {
    uint32_t arity;
    uint32_t raw_parameters; /* bit n: the direct entry takes argument n unboxed */
    bool uses_closure;
    bool keeps_caller; /* from the library or the host, and never ends in a call to a script */
} Convention;

struct Code {
    Cell cell;
    Convention signature;
    uint32_t direct_entry; /* an index of words */
    Cell *inline_form;     /* the compiler's; or NULL */
    CodePosition *positions;
    uint32_t position_count;
    uint32_t *references; /* twice the index of a "v" operand, or that plus one for an "e" */
    uint32_t reference_count;
    int32_t words[];
};

/* A Code's words start with ENTRY, whose operands lie just before the general entry. */
enum { GENERAL_ENTRY = 4, ENTRY_ARITY = -3, ENTRY_SPREAD_OFFSET = -2 };
enum { SLOT_RETURN, SLOT_CLOSURE, SLOT_ARGUMENTS };

/* Code before it is installed: opcodes are numbers, and an "x" operand is an index of `sites`. */
typedef struct Draft {
    const int32_t *words;
    const uint64_t *sites; /* Sites, end to end */
    const CodePosition *positions;
    size_t word_count, site_words, position_count;
    size_t reference_count; /* its "v" and "e" operands */
    size_t frame_slots;     /* with the arguments of its calls */
} Draft;

/* NULL if memory ran out. An "e" operand may be left 0 and set afterwards. */
Code *code_install(Vm *vm, const Draft *draft);
void draft_disassemble(const Draft *draft, Buffer *text);

static inline size_t site_words(const Site *site) {
    return sizeof(Site) / sizeof(uint64_t) + 2 * (size_t)site->map_words;
}

static inline const int32_t *code_offset(const void *base, int32_t bytes) {
    return (const int32_t *)((const char *)base + bytes);
}

static inline const Site *site_at(const int32_t *operand) {
    return (const Site *)code_offset(operand, *operand);
}

static inline Code *site_code(const Site *site) { return (Code *)code_offset(site, site->code); }
static inline const Site *entry_site(const int32_t *entry) { return site_at(entry - 1); }

/* `place` holds the address of an entry, or 0 if the code has yet to be emitted. */
static inline void trace_entry(Tracer *tracer, uint64_t *place) {
    const int32_t *entry = (const int32_t *)(uintptr_t)*place;
    if (entry) *place = (uintptr_t)traced_pointer(tracer, site_code(entry_site(entry)), entry);
}

static inline void trace_site(Tracer *tracer, const Site **site) {
    if (*site) TRACE_WITHIN(tracer, site_code(*site), *site);
}

static inline const int32_t *closure_entry(Value closure) {
    ASSERT(value_object(closure)->kind == OBJECT_CLOSURE);
    return (const int32_t *)(uintptr_t)value_fields(closure)[0];
}

static inline Code *closure_code(Value closure) {
    return site_code(entry_site(closure_entry(closure)));
}

static inline uint64_t wide_operand(const int32_t *operand) {
    uint64_t bits;
    memcpy(&bits, operand, sizeof bits);
    return bits;
}

static inline void set_wide_operand(int32_t *operand, uint64_t bits) {
    memcpy(operand, &bits, sizeof bits);
}

#endif
