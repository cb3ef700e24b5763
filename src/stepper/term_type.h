/* The types of terms. They are the stepper's own, so that checking a state does not rest on the
 * checker that it helps to test. Record labels and equality attributes are left out. */
#ifndef MINML_STEPPER_TERM_TYPE_H
#define MINML_STEPPER_TERM_TYPE_H

#include "base/buffer.h"
#include "stepper/term.h"

/* The level of a variable that a scheme binds. */
#define GENERIC UINT32_MAX

struct TermType {
    const char *head; /* compared by address; NULL for a variable */
    uint32_t count;
    uint32_t level; /* of a variable: the depth of the outermost let that can see it */
    TermType *link; /* what it has been unified with */
    uint64_t mark;  /* the stamp of the last pass that met it... */
    TermType *copy; /* ...and what that made of it */
    TermType *items[];
};

/* The head with this spelling: "int", "list", "->", "*" for records, and so on; or NULL. */
const char *term_type_head(const char *word);
/* The items are left to be filled in. */
TermType *term_type_new(Arena *arena, const char *head, uint32_t count);
TermType *term_type_variable(Arena *arena, uint32_t level);
TermType *term_type_resolve(TermType *type);

/* Reads a scheme such as "a list -> b", whose variables are a, b and c. The signature of a form,
 * such as "bool, a, a : a", gives a type whose items are those of its parts and then its own. */
TermType *term_type_parse(Arena *arena, const char *text);

/* A copy with a new variable of this level for each generic one. */
TermType *term_type_instantiate(Arena *arena, TermType *scheme, uint32_t level);
/* Makes generic each variable above this level. */
void term_type_generalise(Context *context, TermType *type, uint32_t level);
bool term_type_unify(Context *context, TermType *left, TermType *right);

/* Types printed with the same `names` call the same variable by the same letter. */
typedef struct TypeNames {
    bool int_is_nat;
    TermType *variables[26];
} TypeNames;
void term_type_print(Buffer *text, TypeNames *names, TermType *type);

#endif
