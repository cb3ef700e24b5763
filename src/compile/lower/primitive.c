/* The library's `_prim`s: a few are instructions, and the rest are C functions. */
#include "prims/primitive.h"
#include "compile/lower/lower.h"
#include "vm/waits.h"

typedef struct Instruction {
    char name[16];
    uint16_t opcode;
    uint8_t arity;
    bool takes_bits;
} Instruction;

static const Instruction instructions[] = {
    {"identity", OP_MOVE, 1, false},
    {"same", OP_IF_SAME, 2, false},
    {"is_immediate", OP_IF_OBJECT, 1, false},
    {"int_quot", OP_QUOT, 2, false},
    {"int_rem", OP_REM, 2, false},
    {"word_and", OP_AND, 2, false},
    {"word_or", OP_OR, 2, false},
    {"word_xor", OP_XOR, 2, false},
    {"word_shl", OP_SHIFT_LEFT, 2, false},
    {"word_shr", OP_SHIFT_RIGHT, 2, false},
    {"word_sar", OP_SHIFT_SIGNED, 2, false},
    {"word64_add", OP_BITS_ADD, 2, true},
    {"word64_subtract", OP_BITS_SUBTRACT, 2, true},
    {"word64_multiply", OP_BITS_MULTIPLY, 2, true},
    {"word64_and", OP_BITS_AND, 2, true},
    {"word64_or", OP_BITS_OR, 2, true},
    {"word64_xor", OP_BITS_XOR, 2, true},
    {"word64_shl", OP_BITS_SHIFT_LEFT, 2, true},
    {"word64_shr", OP_BITS_SHIFT_RIGHT, 2, true},
    {"word64_sar", OP_BITS_SHIFT_SIGNED, 2, true},
    {"word64_of_int", OP_INT_TO_BITS, 1, false},
    {"word64_of_word", OP_WORD_TO_BITS, 1, false},
    {"int_to_real", OP_INT_TO_REAL, 1, false},
    {"real_sqrt", OP_REAL_SQRT, 1, true},
    {"real_equal", OP_IF_REAL_EQUAL, 2, true},
    {"ref_get", OP_GET, 1, false},
    {"ref_set", OP_SET, 2, false},
    {"length", OP_LENGTH, 1, false},
    {"array_sub", OP_ARRAY_SUB, 2, false},
    {"array_update", OP_ARRAY_UPDATE, 3, false},
    {"field_get", OP_ARRAY_SUB, 2, false},
    {"field_set", OP_ARRAY_UPDATE, 3, false},
    {"bytes_sub", OP_BYTES_SUB, 2, false},
    {"bytes_update", OP_BYTES_UPDATE, 3, false},
    {"string_of_char", OP_CHAR_TO_STRING, 1, false},
    {"callcc", OP_CAPTURE, 1, false},
    {"throw", OP_THROW, 2, false},
    {"reraise", OP_RERAISE, 1, false},
    {"relay", OP_RELAY, 1, false},
    {"current_root", OP_CURRENT_ROOT, 1, false},
    {"atomic_begin", OP_BEGIN_ATOMIC, 1, false},
    {"atomic_end", OP_END_ATOMIC, 1, false},
    {"switch", OP_SWITCH_THREAD, 2, false},
};

/* Where the machine keeps the fields that the library uses. Each is a primitive from (). */
typedef struct FieldPlace {
    char name[20];
    int index;
} FieldPlace;

#define PLACE_OF(field)                                                                            \
    { #field, field }
static const FieldPlace field_places[] = {
    PLACE_OF(ROOT_STATE),        PLACE_OF(ROOT_WAITING),   PLACE_OF(RUN_PREEMPT),
    PLACE_OF(RUN_FINISH),        PLACE_OF(RUN_SLICE),      PLACE_OF(RUN_EXIT_ACTIONS),
    PLACE_OF(RING_NEXT),         PLACE_OF(RING_PREVIOUS),  PLACE_OF(THREAD_HOME),
    PLACE_OF(SCHEDULER_CURRENT), PLACE_OF(SCHEDULER_PARK), PLACE_OF(SCHEDULER_RETIRE)};

static const FieldPlace *find_field_place(const Expression *primitive) {
    for (size_t i = 0; i < COUNT_OF(field_places); i++)
        if (strcmp(field_places[i].name, primitive->primitive->text) == 0) return &field_places[i];
    return NULL;
}

static const Instruction *find_instruction(const Expression *primitive) {
    for (size_t i = 0; i < COUNT_OF(instructions); i++)
        if (strcmp(instructions[i].name, primitive->primitive->text) == 0) return &instructions[i];
    return NULL;
}

static const Primitive *find_function(const Compiler *compiler, const Expression *primitive) {
    const Primitive *found = primitive_find(primitive->primitive->text);
    if (!found)
        context_abort(compiler->context, MINML_TYPE_ERROR, primitive->span,
                      "the library names a primitive that does not exist");
    return found;
}

uint32_t primitive_arity(Lowering *lowering, const Expression *primitive) {
    if (find_field_place(primitive)) return 1;
    const Instruction *instruction = find_instruction(primitive);
    return instruction ? instruction->arity : find_function(lowering->compiler, primitive)->arity;
}

static void take_operands(Compiler *compiler, Argument argument, uint32_t arity, bool as_bits,
                          Node **operands) {
    for (uint32_t i = 0; i < arity; i++) {
        operands[i] =
            arity == 1 ? argument_whole(compiler, argument) : argument_field(compiler, argument, i);
        if (as_bits) operands[i] = build_unbox(compiler, operands[i]);
    }
}

static Node *test_as_bool(Compiler *compiler, unsigned opcode, Node *first, Node *second) {
    Block *holds = new_block(compiler, 0);
    Block *fails = new_block(compiler, 0);
    build_test(compiler, opcode, first, second, holds, fails);
    return opcode == OP_IF_OBJECT ? join_as_bool(compiler, fails, holds)
                                  : join_as_bool(compiler, holds, fails);
}

/* An instruction that reads no slot ignores its argument, which is (). */
static uint32_t operand_count(const Instruction *instruction) {
    return strchr(opcode_info[instruction->opcode].format, 's') ? instruction->arity : 0;
}

static Node *apply_instruction(Lowering *lowering, const Expression *primitive,
                               const Instruction *instruction, Argument argument) {
    Compiler *compiler = lowering->compiler;
    unsigned opcode = instruction->opcode;
    Node *operands[3] = {0};
    take_operands(compiler, argument, instruction->arity, instruction->takes_bits, operands);
    if (opcode == OP_MOVE) return operands[0];
    if (is_test(opcode)) return test_as_bool(compiler, opcode, operands[0], operands[1]);
    if (opcode == OP_CAPTURE) /* only as a function does it keep its call in tail position */
        return build_node(compiler, OP_CALL,
                          OPERANDS(operator_as_function(lowering, primitive), operands[0]));
    if (opcode == OP_THROW || opcode == OP_SWITCH_THREAD || opcode == OP_RERAISE ||
        opcode == OP_RELAY) {
        build_exit(compiler, opcode, operands, instruction->arity, NULL, 0);
        return compiler->unit;
    }
    Node *result = strncmp(instruction->name, "field_", strlen("field_")) == 0
                       ? build_trusted_access(compiler, opcode, operands)
                       : build_operation(compiler, opcode, operands, operand_count(instruction));
    if (opcode_info[opcode].format[0] != 'd') return compiler->unit;
    return result->raw ? build_box(compiler, result) : result;
}

Node *apply_primitive(Lowering *lowering, const Expression *primitive, Argument argument) {
    Compiler *compiler = lowering->compiler;
    const Instruction *instruction = find_instruction(primitive);
    if (instruction) return apply_instruction(lowering, primitive, instruction, argument);
    const FieldPlace *place = find_field_place(primitive);
    if (place) return ir_constant(compiler, value_of_int(place->index));
    const Primitive *found = find_function(compiler, primitive);
    Node *operands[MAX_PRIMITIVE_ARITY] = {0};
    take_operands(compiler, argument, found->arity, found->raw != NULL, operands);
    if (!found->raw)
        return build_node_with(compiler, OP_PRIMITIVE, (uintptr_t)found->function, operands,
                               found->arity);
    if (found->arity == 1) operands[1] = operands[0];
    return build_box(
        compiler, build_node_with(compiler, OP_RAW_PRIMITIVE, (uintptr_t)found->raw, operands, 2));
}
