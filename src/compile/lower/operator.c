/* Constructors, selectors and the built-in operators, each specialised to its type. */
#include "base/source.h"
#include "compile/lower/lower.h"
#include "prims/primitive.h"

bool is_operator(const Expression *expression) {
    switch (expression->kind) {
    case EXPRESSION_CONSTRUCTOR: return constructor_layout(expression->constructor)->has_argument;
    case EXPRESSION_EXCEPTION: return expression->name.has_argument;
    case EXPRESSION_BUILTIN:
    case EXPRESSION_PRIMITIVE:
    case EXPRESSION_SELECTOR: return true;
    default: return false;
    }
}

void require_tag_fits(Compiler *compiler, const Layout *layout) {
    if (layout->tag > UINT16_MAX)
        context_abort(compiler->context, MINML_TOO_DEEP, compiler->span,
                      "a datatype may have at most 65,536 constructors that take an argument");
}

static Node *construct(Compiler *compiler, const Layout *layout, Argument argument) {
    require_tag_fits(compiler, layout);
    if (layout->is_ref)
        return build_new(compiler, OBJECT_ARRAY, 0, OPERANDS(argument_whole(compiler, argument)));
    if (layout->nullary_count == 0 && layout->carrying_count == 1)
        return argument_whole(compiler, argument);
    if (layout->width == 0) {
        Node *whole = argument_whole(compiler, argument);
        return build_new(compiler, OBJECT_RECORD, layout->tag, &whole, 1);
    }
    if (layout->tag == 0) return argument_whole(compiler, argument); /* a tuple is such a cell */
    Node **fields = ARENA_ARRAY(compiler->arena, Node *, layout->width);
    for (uint32_t i = 0; i < layout->width; i++) fields[i] = argument_field(compiler, argument, i);
    return build_new(compiler, OBJECT_RECORD, layout->tag, fields, layout->width);
}

/* ---- Comparisons ---- */

bool is_comparison(const Expression *head) {
    return head->kind == EXPRESSION_BUILTIN && head->builtin.builtin >= BUILTIN_LESS &&
           head->builtin.builtin <= BUILTIN_NOT_EQUAL;
}

/* Only reals need a second test: for the rest, x <= y is not y < x. */
static void branch_on_order(Compiler *compiler, Scalar scalar, bool is_strict, Node *low,
                            Node *high, Block *yes, Block *no) {
    if (scalar == SCALAR_REAL) {
        Node *first = build_unbox(compiler, low);
        build_test(compiler, is_strict ? OP_IF_REAL_LESS : OP_IF_REAL_AT_MOST, first,
                   build_unbox(compiler, high), yes, no);
        return;
    }
    if (scalar == SCALAR_STRING) {
        low = build_node(compiler, OP_COMPARE_STRINGS, OPERANDS(low, high));
        high = compiler->unit;
    }
    unsigned opcode = scalar == SCALAR_WORD ? OP_IF_WORD_LESS : OP_IF_LESS;
    if (is_strict)
        build_test(compiler, opcode, low, high, yes, no);
    else
        build_test(compiler, opcode, high, low, no, yes);
}

void branch_on_comparison(Lowering *lowering, const Expression *head, Argument argument, Block *yes,
                          Block *no) {
    Compiler *compiler = lowering->compiler;
    Builtin builtin = head->builtin.builtin;
    Type *type = head->builtin.operand;
    Node *left = argument_field(compiler, argument, 0);
    Node *right = argument_field(compiler, argument, 1);
    if (builtin == BUILTIN_EQUAL || builtin == BUILTIN_NOT_EQUAL) {
        bool negates = builtin == BUILTIN_NOT_EQUAL;
        build_test(compiler, type_equality_is_identity(type) ? OP_IF_SAME : OP_IF_EQUAL, left,
                   right, negates ? no : yes, negates ? yes : no);
        return;
    }
    bool ascends = builtin == BUILTIN_LESS || builtin == BUILTIN_LESS_EQUAL;
    bool is_strict = builtin == BUILTIN_LESS || builtin == BUILTIN_GREATER;
    branch_on_order(compiler, type_scalar(type), is_strict, ascends ? left : right,
                    ascends ? right : left, yes, no);
}

Node *join_as_bool(Compiler *compiler, Block *yes, Block *no) {
    Block *join = new_block_under(compiler, 1, yes->handler);
    if (start_block(compiler, yes, NULL))
        build_result(compiler, join, ir_constant(compiler, value_of_bool(true)));
    if (start_block(compiler, no, NULL)) build_result(compiler, join, compiler->unit);
    return start_join(compiler, join);
}

/* ---- Arithmetic ---- */

typedef struct Overloading {
    uint16_t on_int, on_word, on_real;
} Overloading;

static const Overloading overloadings[] = {
    [BUILTIN_ADD] = {OP_ADD, OP_WORD_ADD, OP_REAL_ADD},
    [BUILTIN_SUBTRACT] = {OP_SUBTRACT, OP_WORD_SUBTRACT, OP_REAL_SUBTRACT},
    [BUILTIN_MULTIPLY] = {OP_MULTIPLY, OP_WORD_MULTIPLY, OP_REAL_MULTIPLY},
    [BUILTIN_DIVIDE] = {.on_real = OP_REAL_DIVIDE},
    [BUILTIN_DIV] = {.on_int = OP_DIV, .on_word = OP_WORD_DIV},
    [BUILTIN_MOD] = {.on_int = OP_MOD, .on_word = OP_WORD_MOD},
    [BUILTIN_NEGATE] = {OP_SUBTRACT, OP_WORD_SUBTRACT, OP_REAL_NEGATE},
    [BUILTIN_ABS] = {.on_real = OP_REAL_ABS},
};

static uint32_t builtin_arity(Builtin builtin) {
    if (is_json_operator(builtin)) return 1;
    return builtin == BUILTIN_NEGATE || builtin == BUILTIN_ABS || is_printing_operator(builtin) ? 1
                                                                                                : 2;
}

static Node *absolute_int(Compiler *compiler, Node *number) {
    Block *negative = new_block(compiler, 0);
    Block *natural = new_block(compiler, 0);
    Block *join = new_block(compiler, 1);
    build_test(compiler, OP_IF_LESS, number, compiler->unit, negative, natural);
    start_block(compiler, negative, NULL);
    build_result(compiler, join,
                 build_operation(compiler, OP_SUBTRACT, OPERANDS(compiler->unit, number)));
    start_block(compiler, natural, NULL);
    build_result(compiler, join, number);
    return start_join(compiler, join);
}

static Node *calculate(Compiler *compiler, Builtin builtin, Scalar scalar, Argument argument) {
    Overloading opcodes = overloadings[builtin];
    uint32_t arity = builtin_arity(builtin);
    /* A negated int or word is subtracted from 0. */
    Node *first = arity == 2 ? argument_field(compiler, argument, 0) : compiler->unit;
    Node *last =
        arity == 2 ? argument_field(compiler, argument, 1) : argument_whole(compiler, argument);
    if (scalar == SCALAR_REAL) {
        Node *bits[] = {build_unbox(compiler, first), NULL};
        bits[arity - 1] = build_unbox(compiler, last);
        return build_box(compiler, build_node(compiler, opcodes.on_real, bits, arity));
    }
    if (builtin == BUILTIN_ABS) return absolute_int(compiler, last);
    return build_operation(compiler, scalar == SCALAR_WORD ? opcodes.on_word : opcodes.on_int,
                           OPERANDS(first, last));
}

static Node *apply_builtin(Lowering *lowering, const Expression *head, Argument argument) {
    Compiler *compiler = lowering->compiler;
    Type *type = head->builtin.operand;
    if (is_json_operator(head->builtin.builtin))
        return apply_json_operator(compiler, head->builtin.plan,
                                   argument_whole(compiler, argument));
    if (is_comparison(head)) {
        Block *yes = new_block(compiler, 0);
        Block *no = new_block(compiler, 0);
        branch_on_comparison(lowering, head, argument, yes, no);
        return join_as_bool(compiler, yes, no);
    }
    if (!is_printing_operator(head->builtin.builtin))
        return calculate(compiler, head->builtin.builtin, type_scalar(type), argument);
    Node *operands[] = {type_constant(lowering, type), argument_whole(compiler, argument)};
    const char *printer = head->builtin.builtin == BUILTIN_SHOW ? "show" : "make_string";
    return build_node_with(compiler, OP_PRIMITIVE, (uintptr_t)primitive_find(printer)->function,
                           operands, COUNT_OF(operands));
}

/* ---- Any operator ---- */

Node *lower_operator_call(Lowering *lowering, const Expression *head, Argument argument) {
    Compiler *compiler = lowering->compiler;
    if (!compiler->block) return compiler->unit;
    switch (head->kind) {
    case EXPRESSION_CONSTRUCTOR:
        return construct(compiler, constructor_layout(head->constructor), argument);
    case EXPRESSION_SELECTOR: return argument_field(compiler, argument, head->selector.index);
    case EXPRESSION_BUILTIN: return apply_builtin(lowering, head, argument);
    case EXPRESSION_PRIMITIVE: return apply_primitive(lowering, head, argument);
    default: {
        Node *fields[] = {lower_reference(lowering, head->name.reference), NULL};
        fields[EXCEPTION_PAYLOAD] = argument_whole(compiler, argument);
        return build_new(compiler, OBJECT_RECORD, TAG_EXCEPTION, fields, COUNT_OF(fields));
    }
    }
}

static uint32_t operator_arity(Lowering *lowering, const Expression *head) {
    if (head->kind == EXPRESSION_BUILTIN) return builtin_arity(head->builtin.builtin);
    if (head->kind == EXPRESSION_PRIMITIVE) return primitive_arity(lowering, head);
    if (head->kind != EXPRESSION_CONSTRUCTOR) return 1;
    uint32_t width = constructor_layout(head->constructor)->width;
    return width > 0 && width <= MAX_ARGUMENTS ? width : 1;
}

static bool is_callcc(const Expression *head) {
    return head->kind == EXPRESSION_PRIMITIVE && strcmp(head->primitive->text, "callcc") == 0;
}

/* It calls its argument in tail position. */
static void lower_callcc(Compiler *compiler, Node *receiver) {
    Block *body = new_block(compiler, 1);
    build_capture(compiler, body, NULL);
    Node *operands[] = {receiver, start_join(compiler, body)};
    build_result(compiler, NULL, build_node(compiler, OP_APPLY, operands, COUNT_OF(operands)));
}

Node *operator_as_function(Lowering *lowering, const Expression *head) {
    Compiler *compiler = lowering->compiler;
    uint32_t arity = operator_arity(lowering, head);
    Function *function =
        build_declare_function(compiler, (Convention){.arity = arity}, ++compiler->group_count);
    function->name = symbol_of(compiler->context, "fn");
    function->is_library = true;
    BuildPoint outer = build_open_function(compiler, function);
    Node **parameters = compiler->block->parameters;
    Argument argument = {arity == 1 ? parameters[0] : NULL, parameters, arity};
    if (is_callcc(head))
        lower_callcc(compiler, parameters[0]);
    else
        build_result(compiler, NULL, lower_operator_call(lowering, head, argument));
    build_close_function(compiler, outer);
    return function->node;
}
