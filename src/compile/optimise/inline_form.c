/* The simplified body of a small top-level function, kept with its code so that later batches and
 * programs can inline it. It lives only in memory, as a stream of numbers beside the values and
 * places that it mentions. Its free variables are numbered, and are filled in from the closure. */
#include "base/source.h"
#include "compile/ir.h"

typedef struct InlineForm {
    Cell cell;
    uint32_t node_count, value_count, call_count;
    Value *values;
    Call *calls;
    uint32_t *stream;
} InlineForm;

/* The low bits of an operand say what the rest is an index of. */
enum { OPERAND_NODE, OPERAND_VALUE, OPERAND_FREE, OPERAND_BITS, OPERAND_KINDS };

static void trace_form(Cell *cell, Tracer *tracer) {
    InlineForm *form = (InlineForm *)cell;
    for (uint32_t i = 0; i < form->value_count; i++) trace_value(tracer, &form->values[i]);
    for (uint32_t i = 0; i < form->call_count; i++) {
        TRACE_CELL(tracer, form->calls[i].source);
        TRACE_CELL(tracer, form->calls[i].function);
    }
}

static bool clone_form(Context *context, Cell *copy, Cell *original) {
    (void)context;
    InlineForm *form = (InlineForm *)copy;
    CELL_REBASE(copy, original, form->values);
    CELL_REBASE(copy, original, form->calls);
    CELL_REBASE(copy, original, form->stream);
    return true;
}

static const CellClass form_class = {.trace = trace_form, .clone = clone_form};

static bool has_bits(unsigned opcode) {
    return opcode == OP_NEW || opcode == OP_PRIMITIVE || opcode == OP_RAW_PRIMITIVE;
}

/* ---- Writing ---- */

typedef struct FormWriter {
    Arena *arena;
    const Function *root;
    uint32_t node_count;
    VECTOR(uint32_t) stream;
    VECTOR(Value) values;
    VECTOR(Call) calls;
} FormWriter;

static void put_form_word(FormWriter *writer, uint32_t number) {
    PUSH(writer->arena, writer->stream, number);
}

static void put_bits(FormWriter *writer, uint64_t bits) {
    put_form_word(writer, (uint32_t)bits);
    put_form_word(writer, (uint32_t)(bits >> 32));
}

static void put_value(FormWriter *writer, Value value) {
    put_form_word(writer, writer->values.count * OPERAND_KINDS + OPERAND_VALUE);
    PUSH(writer->arena, writer->values, value);
}

static void put_operand(FormWriter *writer, Node *node) {
    const Function *root = writer->root;
    if (is_constant(node) && node->raw) {
        put_form_word(writer, OPERAND_BITS);
        put_bits(writer, node->bits);
    } else if (is_constant(node)) {
        put_value(writer, node->bits);
    } else if (!is_local(node, root->parent) && !is_local(node, root->parent->parent)) {
        put_form_word(writer, node->number * OPERAND_KINDS + OPERAND_NODE);
    } else if (node->opcode == IR_FUNCTION && node->function->is_static) {
        put_value(writer, node->function->value);
    } else {
        uint32_t index = 0;
        while (index < root->free_variables.count && root->free_variables.items[index] != node)
            index++;
        ASSERT(index < root->free_variables.count);
        put_form_word(writer, index * OPERAND_KINDS + OPERAND_FREE);
    }
}

static void put_position(FormWriter *writer, const Position *position) {
    for (; position; position = position->caller) {
        PUSH(writer->arena, writer->calls, position->call);
        put_form_word(writer, writer->calls.count);
    }
    put_form_word(writer, 0);
}

static void put_function(FormWriter *writer, const Function *function);

static void put_node(FormWriter *writer, Node *node) {
    ASSERT(node->opcode != IR_CONSTANT);
    put_form_word(writer, node->opcode);
    put_form_word(writer, node->number);
    if (node->opcode == IR_FUNCTION) {
        put_function(writer, node->function);
        return;
    }
    put_form_word(writer, (uint32_t)node->immediate);
    if (has_bits(node->opcode)) put_bits(writer, node->bits);
    put_position(writer, node->position);
    put_form_word(writer, node->count);
    for (uint32_t i = 0; i < node->count; i++) put_operand(writer, node->operands[i]);
}

static void put_block(FormWriter *writer, const Block *block) {
    put_form_word(writer, block->handler ? block->handler->index : 0);
    put_form_word(writer, block->is_loop);
    put_form_word(writer, block->parameter_count);
    for (uint32_t i = 0; i < block->parameter_count; i++)
        put_form_word(writer, block->parameters[i]->number * 2 + block->parameters[i]->raw);
    put_form_word(writer, block->target_count);
    for (uint32_t i = 0; i < block->target_count; i++)
        put_form_word(writer, block->targets[i]->index);
    for (Node *node = block->first; node; node = node->next) put_node(writer, node);
    put_form_word(writer, IR_CONSTANT); /* which no block holds */
}

/* The recursion is bounded by the size of what may be inlined. */
static void put_function(FormWriter *writer, const Function *function) {
    writer->node_count = number_nodes(function, writer->node_count);
    put_form_word(writer, function->signature.arity);
    put_form_word(writer, function->signature.raw_parameters);
    put_form_word(writer, function->group);
    put_form_word(writer, function->is_library);
    put_form_word(writer, function->blocks.count);
    for (uint32_t i = 0; i < function->blocks.count; i++)
        put_block(writer, function->blocks.items[i]);
}

static void *take_copy(char **storage, const void *items, size_t size) {
    void *copy = size > 0 ? memcpy(*storage, items, size) : *storage; /* so it can be rebased */
    *storage += size;
    return copy;
}

Cell *store_inline_form(Compiler *compiler, const Function *function) {
    FormWriter writer = {.arena = compiler->arena, .root = function};
    put_function(&writer, function);
    size_t values = writer.values.count * sizeof(Value);
    size_t calls = writer.calls.count * sizeof(Call);
    size_t stream = writer.stream.count * sizeof(uint32_t);
    InlineForm *form =
        cell_new(compiler->context, &form_class, sizeof(InlineForm) + values + calls + stream);
    char *storage = (char *)(form + 1);
    form->node_count = writer.node_count;
    form->value_count = writer.values.count;
    form->call_count = writer.calls.count;
    form->values = take_copy(&storage, writer.values.items, values);
    form->calls = take_copy(&storage, writer.calls.items, calls);
    form->stream = take_copy(&storage, writer.stream.items, stream);
    return &form->cell;
}

/* ---- Reading ---- */

typedef struct FormReader {
    Compiler *compiler;
    const InlineForm *form;
    const uint32_t *next;
    const Node *closure;
    Node *nodes;
} FormReader;

static uint32_t get(FormReader *reader) { return *reader->next++; }

static uint64_t get_bits(FormReader *reader) {
    uint64_t low = get(reader);
    return low | (uint64_t)get(reader) << 32;
}

static Node *get_operand(FormReader *reader) {
    uint32_t operand = get(reader);
    uint32_t index = operand / OPERAND_KINDS;
    switch (operand % OPERAND_KINDS) {
    case OPERAND_NODE: return &reader->nodes[index];
    case OPERAND_VALUE: return ir_constant(reader->compiler, reader->form->values[index]);
    case OPERAND_FREE:
        if (!is_constant(reader->closure))
            return reader->closure->function->free_variables.items[index];
        return ir_constant(reader->compiler, value_fields(reader->closure->bits)[1 + index]);
    default: return ir_raw_constant(reader->compiler, get_bits(reader));
    }
}

static const Position *get_position(FormReader *reader) {
    const Position *first = NULL;
    const Position **link = &first;
    for (uint32_t number = get(reader); number != 0; number = get(reader)) {
        Position *position = ARENA_NEW(reader->compiler->arena, Position);
        position->call = reader->form->calls[number - 1];
        *link = position;
        link = &position->caller;
    }
    return first;
}

static void get_function(FormReader *reader, Node *node);

static void get_node(FormReader *reader, Block *block, unsigned opcode) {
    Node *node = &reader->nodes[get(reader)];
    node->opcode = (uint16_t)opcode;
    ir_append_node(block, node);
    if (opcode == IR_FUNCTION) {
        get_function(reader, node);
        return;
    }
    node->raw = opcode_info[opcode].flags & OPCODE_RAW;
    node->immediate = (int32_t)get(reader);
    if (has_bits(opcode)) node->bits = get_bits(reader);
    node->position = get_position(reader);
    node->count = get(reader);
    node->operands = ARENA_ARRAY(reader->compiler->arena, Node *, node->count);
    for (uint32_t i = 0; i < node->count; i++) ir_add_use(node->operands[i] = get_operand(reader));
}

static void get_block(FormReader *reader, Block *blocks, Block *block) {
    Arena *arena = reader->compiler->arena;
    uint32_t handler = get(reader);
    block->handler = handler ? &blocks[handler] : NULL;
    block->is_loop = get(reader);
    block->parameter_count = get(reader);
    block->parameters = ARENA_ARRAY(arena, Node *, block->parameter_count);
    for (uint32_t i = 0; i < block->parameter_count; i++) {
        uint32_t number = get(reader);
        Node *parameter = block->parameters[i] = &reader->nodes[number / 2];
        parameter->opcode = IR_PARAMETER;
        parameter->raw = number % 2;
        parameter->block = block;
    }
    block->target_count = get(reader);
    block->targets = ARENA_ARRAY(arena, Block *, block->target_count);
    for (uint32_t i = 0; i < block->target_count; i++) block->targets[i] = &blocks[get(reader)];
    for (unsigned opcode = get(reader); opcode != IR_CONSTANT; opcode = get(reader))
        get_node(reader, block, opcode);
}

static void get_function(FormReader *reader, Node *node) {
    Compiler *compiler = reader->compiler;
    Function *function = node->function = ARENA_NEW(compiler->arena, Function);
    function->node = node;
    function->signature.arity = get(reader);
    function->signature.raw_parameters = get(reader);
    function->group = get(reader);
    function->is_library = get(reader);
    function->is_open = true;
    uint32_t count = get(reader);
    Block *blocks = ARENA_ARRAY(compiler->arena, Block, count);
    for (uint32_t i = 0; i < count; i++) {
        blocks[i].function = function;
        get_block(reader, blocks, &blocks[i]);
        add_block(compiler, function, &blocks[i]);
    }
    describe_function(function);
    function->is_open = false;
    function->is_finished = true;
}

Function *load_inline_form(Compiler *compiler, const Node *closure) {
    const Code *code = is_constant(closure) ? closure_code(closure->bits) : closure->function->code;
    const InlineForm *form = (InlineForm *)code->inline_form;
    uint64_t key = is_constant(closure) ? closure->bits : (uintptr_t)closure;
    Function *function = form ? map_get(&compiler->inline_forms, key) : NULL;
    if (function || !form) return function;
    FormReader reader = {compiler, form, form->stream, closure,
                         ARENA_ARRAY(compiler->arena, Node, form->node_count + 1)};
    Node *root = &reader.nodes[form->node_count];
    root->opcode = IR_FUNCTION;
    get_function(&reader, root);
    ASSERT((const char *)reader.next == (const char *)form + form->cell.size);
    map_put(compiler->arena, &compiler->inline_forms, key, root->function);
    return root->function;
}
