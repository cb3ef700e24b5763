/* The productions from which random programs are made.
 *
 * A type is a word in prefix form:
 *
 *     i int    b bool   s string   r real   w word   c char   u unit   x exn
 *     h shape  e colour o only     (the datatypes of the preamble)
 *     L list   O option R ref      N tree   K cont   (one argument)
 *     F ->     P *      G {b : _, a : _, c : int}    (two)
 *     X Y Z    stand for the same type throughout a production; any, if nothing decides them
 *
 * In a production's text,
 *
 *     $t  is an expression of type t       `t  is the type itself
 *     ?t  is a new variable of type t      '0  is the first such variable again, and so on
 *     %   brings those so far into scope   &   takes them all out again
 *     $.t is a leaf, which never raises    'v  is the variable that the production needs
 *     'd  is the variable, of the production's type, that a declaration defines
 *
 * Other names are the production's own, and no inner expression uses them. So every loop is
 * bounded, unless it is made of refs or continuations, and `again` rations most of those. */
#ifndef MINML_TESTS_GRAMMAR_H
#define MINML_TESTS_GRAMMAR_H

#include <stddef.h>

typedef struct Production {
    const char *type;
    unsigned weight;
    const char *text;
    const char *needs; /* the type of a variable that must be in scope; or NULL */
} Production;

typedef struct Grammar {
    const Production *productions;
    size_t count;
} Grammar;

extern const char preamble[];
/* A leaf's expressions have smaller types than its own. Only `controls` use continuations. */
extern const Grammar programs, declarations, leaves, branches, controls, library_calls;

#endif
