#include "vm/code.h"
#include "base/source.h"
#include "base/symbol.h"
#include "vm/fusions.h"

const OpcodeInfo opcode_info[OPCODE_COUNT] = {
#define X(name, format, flags) {#name, format, flags},
    OPCODES(X)
#undef X
};

static void trace_reference(Code *code, uint32_t reference, Tracer *tracer) {
    int32_t *operand = code->words + reference / 2;
    uint64_t bits = wide_operand(operand);
    if (reference % 2 == 0) {
        trace_value(tracer, &bits);
    } else {
        trace_entry(tracer, &bits);
    }
    set_wide_operand(operand, bits);
}

static void trace_code(Cell *cell, Tracer *tracer) {
    Code *code = (Code *)cell;
    for (uint32_t i = 0; i < code->reference_count; i++)
        trace_reference(code, code->references[i], tracer);
    if (!tracer->cell) return;
    TRACE_CELL(tracer, code->inline_form);
    for (uint32_t i = 0; i < code->position_count; i++) {
        TRACE_CELL(tracer, code->positions[i].call.source);
        TRACE_CELL(tracer, code->positions[i].call.function);
    }
}

static bool clone_code(Context *context, Cell *copy, Cell *original) {
    (void)context;
    CELL_REBASE(copy, original, ((Code *)copy)->positions);
    CELL_REBASE(copy, original, ((Code *)copy)->references);
    return true;
}

static const CellClass code_class = {.trace = trace_code, .clone = clone_code};

static int32_t distance(const void *from, const void *to) {
    return (int32_t)((const char *)to - (const char *)from);
}

/* Replaces each opcode by its handler and each index of a site by its distance, and lists the
 * operands that the collector must see. */
static void link_words(const Vm *vm, Code *code, const Draft *draft, const uint64_t *sites) {
    for (int32_t *word = code->words; word < code->words + draft->word_count;) {
        ASSERT(*word >= 0 && *word < OPCODE_COUNT);
        const char *letter = opcode_info[*word].format;
        if (vm->handlers) *word = vm->handlers[fused_opcode(draft->words + (word - code->words))];
        for (word++; *letter; letter++) {
            ASSERT(*letter != 'x' || (size_t)*word < draft->site_words);
            if (*letter == 'x') *word = distance(word, sites + *word);
            if (*letter == 'v' || *letter == 'e')
                code->references[code->reference_count++] =
                    (uint32_t)(word - code->words) * 2 + (*letter == 'e');
            word += operand_words(*letter, word);
        }
    }
}

static void link_sites(Code *code, uint64_t *sites, size_t count) {
    for (size_t index = 0; index < count;) {
        Site *site = (Site *)(sites + index);
        ASSERT(index + site_words(site) <= count && site->position <= code->position_count);
        site->code = distance(site, code);
        site->resume = distance(site, code->words + site->resume);
        if (site->handler) site->handler = distance(site, code->words + site->handler);
        index += site_words(site);
    }
}

/* One cell holds the Code, its words, its sites, its positions and its references, in that
 * order. */
Code *code_install(Vm *vm, const Draft *draft) {
    size_t sites_at = (sizeof(Code) + draft->word_count * sizeof(int32_t) + 7) & ~(size_t)7;
    size_t positions_at = sites_at + draft->site_words * sizeof(uint64_t);
    size_t references_at = positions_at + draft->position_count * sizeof(CodePosition);
    size_t size = references_at + draft->reference_count * sizeof(uint32_t);
    Code *code = size <= INT32_MAX ? cell_try_new(vm->context, &code_class, size) : NULL;
    if (!code) return NULL;

    uint64_t *sites = (uint64_t *)((char *)code + sites_at);
    code->positions = (CodePosition *)((char *)code + positions_at);
    code->position_count = (uint32_t)draft->position_count;
    code->references = (uint32_t *)((char *)code + references_at);
    memcpy(code->words, draft->words, draft->word_count * sizeof(int32_t));
    memcpy(sites, draft->sites, draft->site_words * sizeof(uint64_t));
    if (draft->position_count > 0)
        memcpy(code->positions, draft->positions, draft->position_count * sizeof(CodePosition));
    link_words(vm, code, draft, sites);
    ASSERT(code->reference_count == draft->reference_count);
    link_sites(code, sites, draft->site_words);
    if (draft->frame_slots > vm->stack.largest_frame) vm->stack.largest_frame = draft->frame_slots;
    return code;
}
