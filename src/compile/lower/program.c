/* Programs and declarations. A program is one function, whose locals are its top-level variables.
 *
 * It returns its value and its exports. The exports go into a chain of records, one for each batch,
 * so that a long program does not keep them all in its frame. Later batches load them from these
 * records (see emit/spill.c). */
#include "base/exceptions.h"
#include "base/source.h"
#include "compile/lower/lower.h"

enum { LARGEST_BATCH = 512, SMALLEST_BATCH = 16, BATCH_BYTES_PER_NODE = 4096 };
enum { RESULT_VALUE, RESULT_EXPORTS };

LoweredVariable *lowered_variable(Lowering *lowering, Variable *variable) {
    if (!variable->compiled)
        variable->compiled = ARENA_NEW(lowering->compiler->lasting, LoweredVariable);
    return variable->compiled;
}

void bind_directly(Lowering *lowering, Variable *variable, Node *value) {
    LoweredVariable *binding = lowered_variable(lowering, variable);
    binding->value = value;
    if (lowering->at_top_level) PUSH(lowering->compiler->arena, lowering->bound, binding);
}

void bind_value(Lowering *lowering, Variable *variable, Node *value) {
    bind_directly(lowering, variable,
                  variable->relay ? relay_function(lowering, variable, value) : value);
}

/* After the last batch, only exports are needed. */
static bool value_is_needed(const Lowering *lowering, const LoweredVariable *binding) {
    return binding->export || !lowering->is_finished;
}

static bool worker_is_needed(const Lowering *lowering, const LoweredVariable *binding) {
    return binding->worker && !lowering->is_finished;
}

/* The workers of curried functions follow the values. */
static void record_exports(Lowering *lowering, LoweredVariable *const *exported, uint32_t count) {
    Compiler *compiler = lowering->compiler;
    Value indexes = ir_constant_object(compiler, OBJECT_RECORD, 0, count);
    Node **fields = ARENA_ARRAY(compiler->arena, Node *, EXPORTS_VALUES + 2 * (size_t)count);
    uint32_t width = EXPORTS_VALUES + count;
    fields[EXPORTS_PREVIOUS] = lowering->export_records;
    fields[EXPORTS_INDEXES] = ir_constant(compiler, indexes);
    for (uint32_t i = 0; i < count; i++) {
        value_fields(indexes)[i] = value_of_int(exported[i]->export - 1);
        fields[EXPORTS_VALUES + i] = exported[i]->value;
        if (worker_is_needed(lowering, exported[i]) && !is_constant(exported[i]->worker))
            fields[width++] = exported[i]->worker;
    }
    lowering->export_records = build_new(compiler, OBJECT_RECORD, 0, fields, width);
    lowering->export_records->holds_exports = true;
}

Value program_result_value(Value result) { return value_fields(result)[RESULT_VALUE]; }

void program_result_exports(Value result, Value *exports, size_t count) {
    for (Value record = value_fields(result)[RESULT_EXPORTS]; record;
         record = value_fields(record)[EXPORTS_PREVIOUS]) {
        Value indexes = value_fields(record)[EXPORTS_INDEXES];
        for (size_t i = 0; i < value_length(indexes); i++) {
            size_t index = value_word(value_fields(indexes)[i]);
            if (index < count) exports[index] = value_fields(record)[EXPORTS_VALUES + i];
        }
    }
}

static void lower_exception(Lowering *lowering, const Declaration *declaration) {
    Compiler *compiler = lowering->compiler;
    Variable *variable = declaration->exception.identity;
    const Payload *payload = declaration->exception.payload;
    Node *fields[IDENTITY_FIELDS];
    fields[IDENTITY_NAME] = string_constant(compiler, variable->name->text, variable->name->length);
    fields[IDENTITY_PAYLOAD_TYPE] = fields[IDENTITY_SHOWN_TYPE] =
        payload ? type_constant(lowering, payload->declared)
                : ir_constant(compiler, value_of_int(PAYLOAD_NONE));
    if (payload && payload->shown != payload->declared)
        fields[IDENTITY_SHOWN_TYPE] = type_constant(lowering, payload->shown);
    bind_value(lowering, variable, build_new(compiler, OBJECT_ARRAY, 0, fields, IDENTITY_FIELDS));
}

static void lower_any_declaration(Lowering *lowering, const Declaration *declaration,
                                  bool at_top_level) {
    if (!lowering->compiler->block) return;
    lowering->at_top_level = false;
    if (declaration->kind == DECLARATION_FUNCTIONS &&
        declaration->functions.items[0].variable->relay) {
        lower_relayed_functions(lowering, declaration);
        return;
    }
    Node *value = NULL;
    if (declaration->kind == DECLARATION_VALUE)
        value = lower_value(lowering, declaration->value.expression);
    if (declaration->kind == DECLARATION_FUNCTIONS) define_functions(lowering, declaration);
    lowering->at_top_level = at_top_level;
    switch (declaration->kind) {
    case DECLARATION_VALUE:
        lower_binding(lowering, declaration->value.pattern, value, declaration->span);
        break;
    case DECLARATION_FUNCTIONS: bind_functions(lowering, declaration); break;
    case DECLARATION_EXCEPTION: lower_exception(lowering, declaration); break;
    }
    lowering->at_top_level = false;
}

void lower_declaration(Lowering *lowering, const Declaration *declaration) {
    lower_any_declaration(lowering, declaration, false);
}

static void hand_over_batch(Lowering *lowering, Node *result) {
    Compiler *compiler = lowering->compiler;
    Nodes values = {0};
    PUSH(compiler->arena, values, result);
    for (uint32_t i = 0; i < lowering->bound.count; i++) {
        const LoweredVariable *binding = lowering->bound.items[i];
        if (value_is_needed(lowering, binding)) PUSH(compiler->arena, values, binding->value);
        if (worker_is_needed(lowering, binding)) PUSH(compiler->arena, values, binding->worker);
    }
    build_exit(compiler, IR_HAND_OVER, values.items, values.count, NULL, 0);
}

void adopt_batch_values(Lowering *lowering, Node **values) {
    LoweredVariable **bound = lowering->bound.items;
    uint32_t exported = 0;
    lowering->result = *values++;
    for (uint32_t i = 0; i < lowering->bound.count; i++) {
        LoweredVariable *binding = bound[i];
        if (value_is_needed(lowering, binding)) binding->value = *values++;
        if (worker_is_needed(lowering, binding)) binding->worker = *values++;
        if (binding->export) bound[exported++] = binding;
    }
    if (exported > 0) record_exports(lowering, bound, exported);
}

/* In nodes. A batch is copied and grows by inlining, so near the limit it is small. */
static size_t batch_size(const Context *context) {
    size_t affordable = memory_left(context) / BATCH_BYTES_PER_NODE;
    if (affordable < SMALLEST_BATCH) return SMALLEST_BATCH;
    return affordable < LARGEST_BATCH ? affordable : LARGEST_BATCH;
}

Function *lower_batch(Lowering *lowering) {
    Compiler *compiler = lowering->compiler;
    const TypedProgram *program = lowering->program;
    Function *batch = build_declare_function(compiler, (Convention){0}, 0);
    batch->is_batch = true;
    BuildPoint outer = build_open_function(compiler, batch);
    lowering->operands = (Nodes){0};
    lowering->bound = (LoweredVariables){0};
    compiler->node_count = 0;
    size_t size = batch_size(compiler->context);
    while (lowering->next_declaration < program->declarations.count &&
           compiler->node_count + lowering->bound.count < size) {
        const Declaration *next = &program->declarations.items[lowering->next_declaration++];
        context_enter_stage(compiler->context, "compiling", next->span.source);
        lower_any_declaration(lowering, next, true);
    }
    lowering->is_finished = lowering->next_declaration == program->declarations.count;
    bool has_result = lowering->is_finished && program->result;
    hand_over_batch(lowering, has_result ? lower_value(lowering, program->result) : compiler->unit);
    build_close_function(compiler, outer);
    return batch;
}

void start_program(Lowering *lowering) {
    lowering->result = lowering->export_records = lowering->compiler->unit;
    for (uint32_t i = 0; i < lowering->program->export_count; i++)
        lowered_variable(lowering, lowering->program->exports[i])->export = i + 1;
}

void finish_program(Lowering *lowering) {
    Node *fields[] = {
        [RESULT_VALUE] = lowering->result, [RESULT_EXPORTS] = lowering->export_records};
    build_result(lowering->compiler, NULL,
                 build_new(lowering->compiler, OBJECT_RECORD, 0, fields, COUNT_OF(fields)));
}
