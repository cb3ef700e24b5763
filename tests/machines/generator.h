/* Well-typed random programs. The same seed always gives the same program. */
#ifndef MINML_TESTS_GENERATOR_H
#define MINML_TESTS_GENERATOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_NODES = 1 << 15, MOST_DECLARATIONS = 400, LONGEST_PROGRAM = 1 << 21 };

/* A short program stays in the core that the textbook machines run. A long one has enough top-level
 * declarations to fill several of the compiler's batches, and may use the library. */
typedef enum Length { SHORT, LONG } Length;

/* Every expression has a seed of its own, which names it whatever becomes of its siblings. */
typedef struct Nodes {
    uint64_t seeds[MOST_NODES];
    size_t count;
} Nodes;

typedef struct Program {
    char text[LONGEST_PROGRAM];
    size_t length;
    bool is_long, uses_continuations, uses_library;
    size_t cuts[MOST_DECLARATIONS], cut_count; /* where the text can be split into programs */
    Nodes nodes; /* its expressions that are not leaves, outermost first */
} Program;

/* The expressions in `pruned` are replaced by leaves. */
void generate_program(Program *program, Length length, uint64_t seed, const Nodes *pruned);

#endif
