/* From the typed tree to the intermediate form.
 *
 * An expression is lowered either to a value or to an exit: a block that takes its value, or NULL
 * to return it, which is how calls come to be in tail position. */
#ifndef MINML_COMPILE_LOWER_LOWER_H
#define MINML_COMPILE_LOWER_LOWER_H

#include "compile/ir.h"

/* How a function's curried arguments are passed in slots. */
typedef struct WorkerShape {
    Convention signature;
    uint32_t count;
    uint8_t widths[MAX_ARGUMENTS]; /* 1 for an argument that is passed whole */
} WorkerShape;

/* What a Variable's `compiled` points to. */
typedef struct LoweredVariable {
    Node *value;        /* NULL for a curried function, inside its own group */
    Node *worker;       /* of a curried function: it takes all the arguments at once */
    WorkerShape *shape; /* the worker's */
    uint32_t export;    /* 1 + its index among the program's exports; or 0 */
} LoweredVariable;

typedef VECTOR(LoweredVariable *) LoweredVariables;

typedef struct Lowering {
    Compiler *compiler;
    TypeStore *types;
    const TypedProgram *program;
    uint32_t next_declaration;
    bool is_finished;
    Node *result, *export_records;

    /* Of the current batch. */
    Symbol *function_name;  /* for positions */
    Nodes operands;         /* a stack, for lists and infix chains */
    LoweredVariables bound; /* at top level */
    bool at_top_level;
} Lowering;

/* An argument that is written as a tuple need never be made into one. */
typedef struct Argument {
    Node *whole; /* or NULL */
    Node **fields;
    uint32_t count;
} Argument;

/* These add to the program's own function, before its first batch and after its last. */
void start_program(Lowering *lowering);
void finish_program(Lowering *lowering);
/* The next few declarations, as a function that ends by handing over what they bind. */
Function *lower_batch(Lowering *lowering);
/* Binds those variables again, to what stands for them in the program's function. */
void adopt_batch_values(Lowering *lowering, Node **values);

void lower_declaration(Lowering *lowering, const Declaration *declaration);
LoweredVariable *lowered_variable(Lowering *lowering, Variable *variable);
void bind_value(Lowering *lowering, Variable *variable, Node *value);
/* Like bind_value, but never through the variable's relay. */
void bind_directly(Lowering *lowering, Variable *variable, Node *value);

/* ---- Expressions ---- */

Node *lower_value(Lowering *lowering, const Expression *expression);
void lower_to(Lowering *lowering, const Expression *expression, Block *exit);
void lower_branch(Lowering *lowering, const Expression *condition, Block *yes, Block *no);
Node *lower_reference(Lowering *lowering, Reference reference);
Node *lower_literal(Lowering *lowering, const Literal *literal);
Node *string_constant(Compiler *compiler, const char *bytes, size_t length);
Node *type_constant(Lowering *lowering, Type *type);
/* What is built from now on stands for this text. */
void lower_set_position(Lowering *lowering, Span span);
void raise_builtin(Lowering *lowering, int builtin_exception);

/* ---- Applications ---- */

Node *lower_application(Lowering *lowering, const Expression *expression);
Node *lower_list(Lowering *lowering, const Expression *expression);
Node *lower_infix(Lowering *lowering, const Expression *expression);
/* False, with nothing done, unless the expression is an infix comparison. */
bool lower_comparison(Lowering *lowering, const Expression *expression, Block *yes, Block *no);
Argument lower_argument(Lowering *lowering, const Expression *expression);
Node *argument_whole(Compiler *compiler, Argument argument);
Node *argument_field(Compiler *compiler, Argument argument, uint32_t index);

/* ---- Operators: constructors, selectors, built-ins and primitives ---- */

bool is_operator(const Expression *expression);
Node *lower_operator_call(Lowering *lowering, const Expression *head, Argument argument);
Node *operator_as_function(Lowering *lowering, const Expression *head);
bool is_comparison(const Expression *head);
void branch_on_comparison(Lowering *lowering, const Expression *head, Argument argument, Block *yes,
                          Block *no);
/* The bool that says which of the two blocks was reached. */
Node *join_as_bool(Compiler *compiler, Block *yes, Block *no);

void require_tag_fits(Compiler *compiler, const Layout *layout);
Node *apply_json_operator(Compiler *compiler, const JsonPlan *plan, Node *argument);

uint32_t primitive_arity(Lowering *lowering, const Expression *primitive);
Node *apply_primitive(Lowering *lowering, const Expression *primitive, Argument argument);

/* ---- Functions ---- */

Node *lower_function(Lowering *lowering, const Expression *expression);
void define_functions(Lowering *lowering, const Declaration *declaration);
void bind_functions(Lowering *lowering, const Declaration *declaration);
Node *curried_function(Lowering *lowering, const LoweredVariable *binding);
/* Appends the slots' worth of curried argument number `index` to a worker's operands. */
void add_worker_operands(Compiler *compiler, const WorkerShape *shape, uint32_t index,
                         Argument argument, Nodes *operands);

/* ---- Functions that can be replaced ---- */

/* Binds the variable's relay, and returns the stub that calls the function through it. */
Node *relay_function(Lowering *lowering, const Variable *variable, Node *function);
/* Defines and binds the functions of a declaration, which all have relays. */
void lower_relayed_functions(Lowering *lowering, const Declaration *declaration);

/* ---- Matches ---- */

/* The failure of a match that is a handler's, where others give a BuiltinException. */
enum { PASS_EXCEPTION_ON = 0 };

/* There is one subject for each of the match's patterns. */
void lower_match(Lowering *lowering, const Match *match, const Argument *subjects, Span span,
                 int failure, Block *exit);
void lower_binding(Lowering *lowering, Pattern *pattern, Node *value, Span span);

/* One way out of a switch. */
typedef struct Case {
    int64_t key; /* a tagged int, or a tag */
    Block *block;
} Case;

/* These may reorder the cases. `otherwise` is NULL if they cover every value. */
void switch_on_int(Compiler *compiler, Node *subject, Case *cases, uint32_t count,
                   Block *otherwise);
void switch_on_tag(Compiler *compiler, Node *subject, Case *cases, uint32_t count,
                   uint32_t tag_count, Block *otherwise);

#endif
