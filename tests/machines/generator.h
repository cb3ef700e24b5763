/* Well-typed random programs in MinML's core. The same seed always gives the same program. */
#ifndef MINML_TESTS_GENERATOR_H
#define MINML_TESTS_GENERATOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_NODES = 4096, LONGEST_PROGRAM = 1 << 17 };

/* Every expression has a seed of its own, which names it whatever becomes of its siblings. */
typedef struct Nodes {
    uint64_t seeds[MOST_NODES];
    size_t count;
} Nodes;

typedef struct Program {
    char text[LONGEST_PROGRAM];
    size_t length;
    bool uses_continuations;
    Nodes nodes; /* its expressions that are not leaves, outermost first */
} Program;

/* The expressions in `pruned` are replaced by leaves. */
void generate_program(Program *program, uint64_t seed, const Nodes *pruned);

#endif
