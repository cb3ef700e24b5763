/* Writes a function's bytecode, allocating slots on the way. */
#include "compile/emit/backend.h"
#include "compile/emit/checks.h"

static NodeDemand *demand_of(const Emitter *emitter, const Node *node) {
    ASSERT(!is_constant(node) && node->number < emitter->function->node_count);
    return &emitter->demands[node->number];
}

static bool is_needed(const Emitter *emitter, const Node *node) {
    return demand_of(emitter, node)->is_needed;
}

/* For the nodes that are live at the start of the block. */
static void set_needed(Emitter *emitter, const Block *block, bool needed) {
    for (uint32_t i = 0; i < block->flow->live.count; i++) {
        NodeDemand *demand = demand_of(emitter, block->flow->live.items[i]);
        demand->is_needed = needed;
        demand->last_user = NULL;
    }
}

static void find_last_uses(Emitter *emitter, const Block *block) {
    set_needed(emitter, block, false);
    for (uint32_t i = 0; i < block->target_count; i++) set_needed(emitter, block->targets[i], true);
    if (block->handler) set_needed(emitter, block->handler, true);
    for (const Node *node = block->last; node; node = node->previous) {
        for (uint32_t i = 0; i < node->count; i++) {
            if (is_constant(node->operands[i])) continue;
            NodeDemand *demand = demand_of(emitter, node->operands[i]);
            if (!demand->is_needed) demand->last_user = node;
            demand->is_needed = true;
        }
    }
}

static void note_wishes(Emitter *emitter, const Function *function) {
    emitter->demands = ARENA_ARRAY(emitter->compiler->arena, NodeDemand, function->node_count);
    for (uint32_t i = 0; i < function->blocks.count; i++) {
        const Block *block = function->blocks.items[i];
        for (uint32_t k = 0; block->last->opcode == OP_JUMP && k < block->last->count; k++) {
            const Node *argument = block->last->operands[k];
            if (!is_constant(argument))
                demand_of(emitter, argument)->wish = block->targets[0]->parameters[k];
        }
    }
}

/* Looks through a few joins that have no slots yet. */
static int32_t wanted_slot(const Emitter *emitter, const Node *node) {
    enum { MOST_JOINS = 4 };
    for (int i = 0; i < MOST_JOINS && demand_of(emitter, node)->wish; i++) {
        node = demand_of(emitter, node)->wish;
        if (node->slot) return node->slot;
    }
    return 0;
}

static void release_operands(Emitter *emitter, const Node *node) {
    for (uint32_t i = 0; i < node->count; i++) {
        const Node *operand = node->operands[i];
        if (!is_constant(operand) && demand_of(emitter, operand)->last_user == node)
            slots_release(&emitter->slots, operand);
    }
}

static void emit_wide(Emitter *emitter, uint64_t bits) {
    emit_word(emitter, 0);
    emit_word(emitter, 0);
    set_wide_operand(emitter->words.items + emitter->words.count - 2, bits);
}

static void emit_entry_address(Emitter *emitter, const Node *node) {
    Link link = {emitter->function, node->function, emitter->words.count,
                 node->opcode != OP_CLOSURE};
    if (node->function) PUSH(emitter->compiler->arena, emitter->links, link);
    emitter->reference_count++;
    emit_wide(emitter, node->bits);
}

static void emit_target(Emitter *emitter, uint32_t start, Block *target) {
    PUSH(emitter->compiler->arena, emitter->jumps, ((Patch){emitter->words.count, start, target}));
    emit_word(emitter, 0);
}

typedef struct Operands {
    int32_t site, window;
    Block *target;
} Operands;

static void encode(Emitter *emitter, unsigned opcode, const Node *node, Operands extra) {
    uint32_t start = emitter->words.count;
    uint32_t next = 0;
    emit_word(emitter, (int32_t)opcode);
    for (const char *letter = opcode_info[opcode].format; *letter; letter++) {
        switch (*letter) {
        case 'd': emit_word(emitter, slot_offset(node->slot)); break;
        case 's': emit_word(emitter, slot_offset(node->operands[next++]->slot)); break;
        case 'i': emit_word(emitter, node->immediate); break;
        case 'k': emit_wide(emitter, node->bits); break;
        case 'e': emit_entry_address(emitter, node); break;
        case 'x': emit_word(emitter, extra.site); break;
        case 'w': emit_word(emitter, slot_offset(extra.window)); break;
        case 'j': emit_target(emitter, start, extra.target); break;
        case '*':
            emit_word(emitter, (int32_t)node->count);
            while (next < node->count)
                emit_word(emitter, slot_offset(node->operands[next++]->slot));
            break;
        default:
            emit_word(emitter, (int32_t)node->block->target_count);
            for (uint32_t i = 0; i < node->block->target_count; i++)
                emit_target(emitter, start, node->block->targets[i]);
        }
    }
}

static bool has_operand(const OpcodeInfo *info, char letter) {
    for (const char *format = info->format; *format; format++)
        if (*format == letter) return true;
    return false;
}

static void emit_check(Emitter *emitter, const Node *neighbour) {
    int32_t site = emit_site(emitter, neighbour->position, neighbour->block->handler, true);
    emit_word(emitter, OP_CHECK);
    emit_word(emitter, site);
    site_in_draft(emitter, site)->resume = (int32_t)emitter->words.count;
}

static void emit_instruction(Emitter *emitter, Node *node) {
    const OpcodeInfo *info = &opcode_info[node->opcode];
    Block *handler = node->block->handler;
    bool calls = info->flags & OPCODE_CALLS;
    Operands extra = {.window = calls ? (int32_t)slots_top(&emitter->slots) : 0};
    if (info->flags & OPCODE_ALLOCATES) extra.site = emit_site(emitter, node->position, NULL, true);
    release_operands(emitter, node);
    if (!(info->flags & OPCODE_ALLOCATES) && has_operand(info, 'x'))
        extra.site =
            emit_site(emitter, node->opcode == OP_RERAISE ? NULL : node->position, handler, calls);
    bool has_result = calls || info->format[0] == 'd';
    if (has_result) slots_assign(&emitter->slots, node, wanted_slot(emitter, node));

    if (node->opcode == OP_LOAD_VALUE || node->opcode == OP_LOAD_BITS)
        emit_load(emitter, node->slot, node);
    else
        encode(emitter, node->opcode, node, extra);
    if (calls) {
        site_in_draft(emitter, extra.site)->resume = (int32_t)emitter->words.count;
        site_in_draft(emitter, extra.site)->destination = (uint32_t)node->slot;
    }
    if (has_result && !is_needed(emitter, node)) slots_release(&emitter->slots, node);
    if (node->opcode == OP_PRIMITIVE) emit_check(emitter, node);
}

/* ---- Leaving a block ---- */

static unsigned opposite_test(unsigned opcode) { return OP_IF_SAME + ((opcode - OP_IF_SAME) ^ 1U); }

static bool is_next(const Emitter *emitter, const Block *block) {
    return block->index == emitter->block->index + 1;
}

/* If all that came before is a test that skips this jump, the opposite test makes the jump. */
static bool reverse_test(Emitter *emitter, Block *target) {
    const Flow *flow = emitter->block->flow;
    if (flow->address != emitter->words.count || flow->predecessors.count != 1) return false;
    const Block *above = flow->predecessors.items[0];
    if (above->index + 1 != emitter->block->index || !is_test(above->last->opcode)) return false;
    Patch *jump = &emitter->jumps.items[emitter->jumps.count - 1];
    if (!is_next(emitter, jump->target)) return false;
    emitter->words.items[jump->start] =
        (int32_t)opposite_test((unsigned)emitter->words.items[jump->start]);
    jump->target = target;
    return true;
}

static void emit_goto(Emitter *emitter, Block *target) {
    if (!is_next(emitter, target) && !reverse_test(emitter, target))
        encode(emitter, OP_JUMP, emitter->block->last, (Operands){.target = target});
}

/* The first edge to a block gives its parameters their slots. */
static void assign_parameters(Emitter *emitter, const Block *target, Node *const *arguments) {
    if (target->parameter_count == 0 || target->parameters[0]->slot) return;
    slots_enter(emitter, target);
    for (uint32_t i = 0; i < target->parameter_count; i++) {
        Node *parameter = target->parameters[i];
        int32_t wanted = target->is_loop ? 0 : wanted_slot(emitter, parameter);
        if (!wanted && arguments) wanted = arguments[i]->slot;
        slots_assign(&emitter->slots, parameter, wanted);
    }
}

static void emit_jump_node(Emitter *emitter, const Node *jump) {
    Block *target = jump->block->targets[0];
    assign_parameters(emitter, target, jump->operands);
    emit_moves(emitter, target->parameters, jump->operands, jump->count);
    if (is_back_edge(jump->block, target))
        encode(emitter, OP_LOOP, jump,
               (Operands){emit_block_site(emitter, jump->position, target), 0, target});
    else
        emit_goto(emitter, target);
}

static void emit_test(Emitter *emitter, const Node *test) {
    Block *const *targets = test->block->targets;
    bool negates = is_next(emitter, targets[0]);
    unsigned opcode = negates ? opposite_test(test->opcode) : test->opcode;
    bool may_collect = has_operand(&opcode_info[opcode], 'x');
    int32_t site = may_collect ? emit_site(emitter, test->position, NULL, true) : 0;
    encode(emitter, opcode, test, (Operands){.site = site, .target = targets[negates]});
    emit_goto(emitter, targets[!negates]);
}

static void emit_capture_node(Emitter *emitter, const Node *capture) {
    Block *body = capture->block->targets[0];
    Block *join = capture->block->target_count > 1 ? capture->block->targets[1] : NULL;
    int32_t site = emit_site(emitter, capture->position, NULL, true);
    assign_parameters(emitter, body, NULL);
    emit_word(emitter, join ? OP_CAPTURE : OP_TAIL_CAPTURE);
    emit_word(emitter, slot_offset(body->parameters[0]->slot));
    emit_word(emitter, site);
    if (join) {
        assign_parameters(emitter, join, NULL);
        emit_word(emitter, emit_block_site(emitter, capture->position, join));
    }
    emit_goto(emitter, body);
}

/* Takes back a jump to the block over others that turned out to need no code. */
static bool drop_empty_jump(Emitter *emitter, const Block *block) {
    enum { JUMP_WORDS = 2 };
    if (emitter->jumps.count == 0) return false;
    Patch jump = emitter->jumps.items[emitter->jumps.count - 1];
    if (jump.target != block || jump.start + JUMP_WORDS != emitter->words.count) return false;
    emitter->jumps.count--;
    emitter->words.count = jump.start;
    Block *const *earlier = emitter->function->blocks.items + block->index - 1;
    for (; (*earlier)->flow->address > jump.start; earlier--)
        (*earlier)->flow->address = jump.start;
    return true;
}

static void emit_block(Emitter *emitter, Checks *checks, Block *block) {
    while (drop_empty_jump(emitter, block)) continue;
    emitter->block = block;
    block->flow->address = emitter->words.count;
    find_last_uses(emitter, block);
    if (block->parameter_count > 0 && !block->parameters[0]->slot) { /* only a handler's has none */
        assign_parameters(emitter, block, NULL);
        encode(emitter, OP_CATCH, block->parameters[0], (Operands){0});
    }
    slots_enter(emitter, block);
    for (uint32_t i = 0; i < block->parameter_count; i++)
        if (is_needed(emitter, block->parameters[i]))
            slots_take(&emitter->slots, block->parameters[i]);
    if (block->index == 0 && is_needed(emitter, emitter->function->closure))
        slots_take(&emitter->slots, emitter->function->closure);
    checks_enter(checks, block);
    for (Node *node = block->first; node; node = node->next) {
        context_heed_interrupt(emitter->compiler->context, emitter->compiler->span);
        if (checks_pass(checks, node)) emit_check(emitter, node);
        if (node->opcode == OP_JUMP)
            emit_jump_node(emitter, node);
        else if (node->opcode == OP_CAPTURE)
            emit_capture_node(emitter, node);
        else if (is_test(node->opcode))
            emit_test(emitter, node);
        else
            emit_instruction(emitter, node);
    }
}

/* ---- The function as a whole ---- */

/* Ends an instruction with the site of the entry that follows it. */
static void emit_entry_site(Emitter *emitter, uint32_t argument_count, uint32_t raw_arguments) {
    uint64_t closure = emitter->function->is_static ? 0 : 1U << SLOT_CLOSURE;
    emitter->slots.used[0] = closure | ((UINT64_C(1) << argument_count) - 1) << SLOT_ARGUMENTS;
    emitter->slots.raw[0] = (uint64_t)raw_arguments << SLOT_ARGUMENTS;
    int32_t site = emit_site(emitter, NULL, NULL, true);
    emit_word(emitter, site);
    site_in_draft(emitter, site)->resume = (int32_t)emitter->words.count;
}

static void emit_entries(Emitter *emitter, Convention signature) {
    enum { UNPACKING_WORDS = 3 };
    emit_word(emitter, OP_ENTRY);
    emit_word(emitter, (int32_t)signature.arity);
    emit_word(emitter, UNPACKING_WORDS * sizeof(int32_t));
    emit_entry_site(emitter, 1, 0);
    if (signature.arity > 1) {
        emit_word(emitter, OP_UNPACK);
        emit_word(emitter, (int32_t)signature.arity);
        emit_entry_site(emitter, signature.arity, 0);
    }
    for (uint32_t i = 0; i < signature.arity; i++) {
        Node *parameter = emitter->function->blocks.items[0]->parameters[i];
        parameter->slot = SLOT_ARGUMENTS + (int32_t)i;
        if (!parameter->raw) continue;
        emit_word(emitter, OP_UNBOX_ARGUMENT);
        emit_word(emitter, slot_offset(parameter->slot));
        emit_entry_site(emitter, signature.arity, signature.raw_parameters & ((2U << i) - 1));
    }
    emitter->function->closure->slot = SLOT_CLOSURE;
    emitter->slots.count = SLOT_ARGUMENTS + signature.arity;
}

/* Later jumps are settled first, so one that lands on a JUMP can take over its target. */
static void resolve_addresses(Emitter *emitter) {
    int32_t *words = emitter->words.items;
    for (uint32_t i = emitter->jumps.count; i-- > 0;) {
        Patch jump = emitter->jumps.items[i];
        int32_t address = (int32_t)jump.target->flow->address;
        if (address > (int32_t)jump.start && words[address] == OP_JUMP)
            address += words[address + 1] / (int32_t)sizeof(int32_t);
        words[jump.word] = (address - (int32_t)jump.start) * (int32_t)sizeof(int32_t);
    }
    for (uint32_t i = 0; i < emitter->handlers.count; i++) {
        Patch patch = emitter->handlers.items[i];
        site_in_draft(emitter, (int32_t)patch.word)->handler = (int32_t)patch.target->flow->address;
    }
    for (uint32_t i = 0; i < emitter->resumes.count; i++) {
        Patch patch = emitter->resumes.items[i];
        site_in_draft(emitter, (int32_t)patch.word)->resume = (int32_t)patch.target->flow->address;
    }
}

static void install_function(Emitter *emitter, Function *function) {
    Draft draft = {.words = emitter->words.items,
                   .sites = emitter->sites.items,
                   .positions = emitter->positions.items,
                   .word_count = emitter->words.count,
                   .site_words = emitter->sites.count,
                   .position_count = emitter->positions.count,
                   .reference_count = emitter->reference_count,
                   .frame_slots = emitter->slots.count + 1};
    if (emitter->listing) {
        buffer_format(emitter->listing, "%s:\n",
                      function->name ? function->name->text : "top level");
        draft_disassemble(&draft, emitter->listing);
    }
    function->code = code_install(emitter->compiler->vm, &draft);
    if (!function->code) context_out_of_memory(emitter->compiler->context);
    function->code->signature = function->signature;
    function->code->direct_entry = function->blocks.items[0]->flow->address;
    function->code->inline_form = function->inline_form;
}

void emit_function(Emitter *emitter, Function *function) {
    emitter->function = function;
    emitter->words.count = emitter->sites.count = emitter->positions.count = 0;
    emitter->jumps.count = emitter->handlers.count = emitter->resumes.count = 0;
    emitter->reference_count = 0;
    slots_open(emitter);
    note_wishes(emitter, function);
    emit_entries(emitter, function->signature);
    Checks checks = checks_open(emitter->compiler, function);
    for (uint32_t i = 0; i < function->blocks.count; i++)
        emit_block(emitter, &checks, function->blocks.items[i]);
    resolve_addresses(emitter);
    install_function(emitter, function);
    if (function->is_static)
        value_fields(function->value)[0] = (uintptr_t)(function->code->words + GENERAL_ENTRY);
}

void link_functions(Emitter *emitter) {
    for (uint32_t i = 0; i < emitter->links.count; i++) {
        Link link = emitter->links.items[i];
        const Code *target = link.target->code;
        const int32_t *entry =
            target->words + (link.is_direct ? target->direct_entry : GENERAL_ENTRY);
        set_wide_operand(link.user->code->words + link.word, (uintptr_t)entry);
    }
}
