#include "vm/fusions.h"
#include <stdbool.h>
#include <string.h>

_Static_assert(HANDLER_COUNT <= UINT8_MAX, "the tables below hold bytes");

#define X(first, rest) OP_##first,
static const uint8_t firsts[] = {FUSIONS(X)};
#undef X

#define X(first, rest) OP_##rest,
static const uint8_t rests[] = {FUSIONS(X)};
#undef X

static const int32_t *successor(const int32_t *instruction) {
    const int32_t *operand = instruction + 1;
    if (*instruction == OP_LOOP) return instruction + operand[0] / (int32_t)sizeof(int32_t);
    if (*instruction == OP_IF_OBJECT) return instruction + operand[1] / (int32_t)sizeof(int32_t);
    for (const char *letter = opcode_info[*instruction].format; *letter; letter++)
        operand += operand_words(*letter, operand);
    return operand;
}

static bool matches(const int32_t *instruction, unsigned opcode) {
    for (; opcode >= OPCODE_COUNT; opcode = rests[opcode - OPCODE_COUNT]) {
        if (*instruction != firsts[opcode - OPCODE_COUNT]) return false;
        instruction = successor(instruction);
    }
    return *instruction == (int32_t)opcode;
}

unsigned fused_opcode(const int32_t *instruction) {
    const uint8_t *first = memchr(firsts, *instruction, sizeof firsts);
    if (!first) return (unsigned)*instruction;
    const int32_t *next = successor(instruction);
    for (size_t i = (size_t)(first - firsts); i < sizeof firsts; i++)
        if (firsts[i] == *instruction && matches(next, rests[i])) return OPCODE_COUNT + (unsigned)i;
    return (unsigned)*instruction;
}
