/* Programs and declarations. A program is one function, whose locals are its top-level variables.
 *
 * It returns its value and its exports. These are packed into a chain of records as they come, so
 * that a long program does not keep them all in its frame. */
#include "base/exceptions.h"
#include "compile/lower.h"

enum { EXPORTS_PER_RECORD = 32 };
enum { RESULT_VALUE, RESULT_EXPORTS };
enum { PACK_PREVIOUS, PACK_INDEXES, PACK_VALUES };

Binding *binding_of(Lowering *lowering, Variable *variable) {
    if (!variable->compiled) variable->compiled = ARENA_NEW(lowering->compiler->arena, Binding);
    return variable->compiled;
}

void bind_value(Lowering *lowering, Variable *variable, Node *value) {
    Binding *binding = binding_of(lowering, variable);
    binding->value = value;
    if (binding->export) PUSH(lowering->compiler->arena, lowering->pending_exports, binding);
}

static void pack_exports(Lowering *lowering) {
    Compiler *compiler = lowering->compiler;
    uint32_t count = lowering->pending_exports.count;
    Value indexes = new_constant_object(compiler, OBJECT_RECORD, 0, count);
    Node **fields = ARENA_ARRAY(compiler->arena, Node *, PACK_VALUES + count);
    fields[PACK_PREVIOUS] = lowering->packed_exports;
    fields[PACK_INDEXES] = constant(compiler, indexes);
    for (uint32_t i = 0; i < count; i++) {
        const Binding *binding = lowering->pending_exports.items[i];
        value_fields(indexes)[i] = value_of_int(binding->export - 1);
        fields[PACK_VALUES + i] = binding->value;
    }
    lowering->packed_exports = build_new(compiler, OBJECT_RECORD, 0, fields, PACK_VALUES + count);
    lowering->pending_exports.count = 0;
}

Value program_result_value(Value result) { return value_fields(result)[RESULT_VALUE]; }

void program_result_exports(Value result, Value *exports, size_t count) {
    for (Value pack = value_fields(result)[RESULT_EXPORTS]; pack;
         pack = value_fields(pack)[PACK_PREVIOUS]) {
        Value indexes = value_fields(pack)[PACK_INDEXES];
        for (size_t i = 0; i < value_length(indexes); i++) {
            size_t index = value_word(value_fields(indexes)[i]);
            if (index < count) exports[index] = value_fields(pack)[PACK_VALUES + i];
        }
    }
}

static void lower_exception(Lowering *lowering, const Declaration *declaration) {
    Compiler *compiler = lowering->compiler;
    Variable *variable = declaration->exception.identity;
    Type *payload = declaration->exception.payload;
    Node *fields[IDENTITY_FIELDS];
    fields[IDENTITY_NAME] = string_constant(compiler, variable->name->text, variable->name->length);
    fields[IDENTITY_PAYLOAD_TYPE] =
        payload ? type_constant(lowering, payload) : constant(compiler, value_of_int(PAYLOAD_NONE));
    bind_value(lowering, variable, build_new(compiler, OBJECT_ARRAY, 0, fields, IDENTITY_FIELDS));
}

void lower_declaration(Lowering *lowering, const Declaration *declaration) {
    if (!lowering->compiler->block) return;
    switch (declaration->kind) {
    case DECLARATION_VALUE:
        lower_binding(lowering, declaration->value.pattern,
                      lower_value(lowering, declaration->value.expression), declaration->span);
        break;
    case DECLARATION_FUNCTIONS: lower_recursive_functions(lowering, declaration); break;
    case DECLARATION_EXCEPTION: lower_exception(lowering, declaration); break;
    }
}

Function *lower_program(Compiler *compiler, TypeStore *types, const TypedProgram *program) {
    Lowering lowering = {.compiler = compiler, .types = types, .packed_exports = compiler->unit};
    for (uint32_t i = 0; i < program->export_count; i++)
        binding_of(&lowering, program->exports[i])->export = i + 1;
    Function *top = declare_function(compiler, (Signature){.arity = 1}, 0);
    BuildPoint outside = open_function(compiler, top);
    for (uint32_t i = 0; i < program->declarations.count; i++) {
        lower_declaration(&lowering, &program->declarations.items[i]);
        if (lowering.pending_exports.count >= EXPORTS_PER_RECORD) pack_exports(&lowering);
    }
    if (lowering.pending_exports.count > 0) pack_exports(&lowering);
    Node *value = program->result ? lower_value(&lowering, program->result) : compiler->unit;
    emit_result(compiler, NULL,
                build_new(compiler, OBJECT_RECORD, 0, OPERANDS(value, lowering.packed_exports)));
    close_function(compiler, outside);
    compiler->span = program->span;
    return top;
}
