/* The typing rules, each read as a test of the types that the checker wrote in the tree.
 *
 * No scheme is recorded anywhere. A variable is polymorphic in each type variable of its type that
 * was not pinned when it was bound, which is the Definition's closure operation. So a binding that
 * may not be generalised simply pins its type. */
#include "verify/tree.h"
#include "base/source.h"
#include "verify/json.h"
#include "verify/type_terms.h"

/* What Variable.verified points to. */
typedef struct BoundVariable {
    TypeTerm *type;
    const Region *region;
    bool is_exception; /* it holds an exception's identity, which is not a value of its type */
} BoundVariable;

typedef struct PatternTask {
    const Pattern *pattern;
    TypeTerm *subject;
} PatternTask;

typedef struct TreeVerifier {
    TypeTerms terms;
    Arena arena;
    const TypedProgram *program;
    Region *region;   /* the innermost */
    Map constructors; /* from each of this program's that has been used, to its scheme */
    VECTOR(PatternTask) patterns;
    VECTOR(Variable *) bound;    /* by the patterns in hand */
    VECTOR(TypeTerm *) operands; /* of infix expressions */
} TreeVerifier;

static TypeTerm *verify_expression(TreeVerifier *verifier, const Expression *expression);
static void verify_declarations(TreeVerifier *verifier, const Declarations *declarations);

/* ---- Types ---- */

static void require_of_tree(const TreeVerifier *verifier, bool condition, const char *reason) {
    terms_require(&verifier->terms, condition, reason);
}

static TypeTerm *term_for(TreeVerifier *verifier, Type *type) {
    return terms_read(&verifier->terms, type);
}

static void require_equal(TreeVerifier *verifier, TypeTerm *left, TypeTerm *right) {
    if (left != right) terms_require_equal(&verifier->terms, left, right);
}

static TypeTerm *as_arrow(TreeVerifier *verifier, TypeTerm *type) {
    type = terms_unfold(&verifier->terms, type);
    require_of_tree(verifier, type->kind == TYPE_FUNCTION, "a function was expected");
    return type;
}

static TypeTerm *as_builtin(TreeVerifier *verifier, TypeTerm *type, BuiltinType which) {
    type = terms_unfold(&verifier->terms, type);
    require_of_tree(verifier, type->kind == TYPE_APPLY && type->name->tycon->builtin == which,
                    "another built-in type was expected");
    return type;
}

/* Code is chosen by the checker's idea of how a type is represented, so that is checked too. An
 * earlier program's opaque type still says what scalar it hides, or which argument. */
static Scalar scalar_of(TreeVerifier *verifier, Type *type) {
    TypeTerm *term = terms_unfold(&verifier->terms, term_for(verifier, type));
    while (term->kind == TYPE_APPLY && term->name->tycon->projection)
        term = terms_unfold(&verifier->terms, term->items[term->name->tycon->projection - 1]);
    Scalar scalar = term->kind == TYPE_APPLY ? (Scalar)term->name->tycon->scalar : SCALAR_NONE;
    require_of_tree(verifier, scalar == type_scalar(type), "a type has the wrong representation");
    return scalar;
}

static void verify_literal(TreeVerifier *verifier, const Literal *literal, Type *type) {
    require_of_tree(verifier, literal->scalar && literal->scalar == scalar_of(verifier, type),
                    "a constant has the wrong type");
}

static TypeTerm *labelled_field(TreeVerifier *verifier, TypeTerm *record, const Symbol *label,
                                uint32_t index) {
    TypeTerm *field = terms_field(&verifier->terms, record, index);
    Symbol *const *labels = terms_outline(&verifier->terms, record)->labels;
    uint32_t number = 0;
    for (uint32_t i = 0; !labels && i < label->length; i++)
        number = number * 10 + (uint32_t)(label->text[i] - '0');
    require_of_tree(verifier, labels ? labels[index] == label : number == index + 1,
                    "a field is in the wrong place");
    return field;
}

/* ---- Scopes and names ---- */

/* Returns the region around the new one, for close_region. */
static Region *open_region(TreeVerifier *verifier) {
    Region *outer = verifier->region;
    verifier->region = ARENA_NEW(&verifier->arena, Region);
    *verifier->region = (Region){outer ? outer->depth + 1 : 1, true};
    return outer;
}

static void close_region(TreeVerifier *verifier, Region *outer) {
    verifier->region->is_open = false;
    verifier->region = outer;
}

static BoundVariable *bind_name(TreeVerifier *verifier, Variable *variable, TypeTerm *type,
                                bool is_general) {
    require_of_tree(verifier, !variable->verified, "a variable is bound twice");
    terms_pin(&verifier->terms, type, is_general ? NULL : verifier->region);
    BoundVariable *bound = variable->verified = ARENA_NEW(&verifier->arena, BoundVariable);
    *bound = (BoundVariable){type, verifier->region, false};
    return bound;
}

static void verify_reference(TreeVerifier *verifier, const Reference *reference, bool is_exception,
                             TypeTerm *type) {
    if (!reference->variable) {
        require_of_tree(verifier, reference->scheme, "a name refers to nothing");
        terms_require_instance(&verifier->terms, term_for(verifier, reference->scheme), 0, type);
        return;
    }
    const BoundVariable *bound = reference->variable->verified;
    require_of_tree(verifier, bound && bound->region->is_open,
                    "a variable is used outside its scope");
    require_of_tree(verifier, bound->is_exception == is_exception,
                    "a value is taken for an exception");
    terms_require_instance(&verifier->terms, bound->type, bound->region->depth, type);
}

/* The scheme of one of this program's constructors. Its result must determine its argument, or
 * taking a value apart would be a cast. */
static TypeTerm *scheme_of_constructor(TreeVerifier *verifier, const Constructor *constructor) {
    TypeTerms *terms = &verifier->terms;
    TypeTerm *scheme = map_get(&verifier->constructors, (uintptr_t)constructor);
    if (scheme) return scheme;
    scheme = term_for(verifier, constructor->type);
    map_put(&verifier->arena, &verifier->constructors, (uintptr_t)constructor, scheme);
    const Layout *layout = &constructor->layout;
    require_of_tree(verifier, layout->has_argument == (scheme->kind == TYPE_FUNCTION),
                    "a constructor has the wrong layout");
    if (!layout->has_argument) return scheme;
    require_of_tree(verifier, terms_binds_all(terms, scheme->items[1], scheme->items[0]),
                    "a constructor hides a type variable");
    require_of_tree(
        verifier, !layout->width || layout->width == terms_outline(terms, scheme->items[0])->count,
        "a constructor has the wrong layout");
    return scheme;
}

/* `earlier` is the scheme of an earlier program's constructor; else NULL. */
static void verify_constructor(TreeVerifier *verifier, const Constructor *constructor,
                               Type *earlier, TypeTerm *type) {
    TypeTerm *scheme =
        earlier ? term_for(verifier, earlier) : scheme_of_constructor(verifier, constructor);
    terms_require_instance(&verifier->terms, scheme, 0, type);
}

/* ---- Patterns ---- */

static void verify_patterns_from(TreeVerifier *verifier, const Pattern *pattern, TypeTerm *subject,
                                 bool is_general);

static void verify_later(TreeVerifier *verifier, const Pattern *pattern, TypeTerm *subject) {
    PUSH(&verifier->arena, verifier->patterns, (PatternTask){pattern, subject});
}

/* The type at which a pattern uses its constructor or exception. */
static TypeTerm *applied_type(TreeVerifier *verifier, const Pattern *argument, TypeTerm *subject) {
    if (!argument) return subject;
    TypeTerm *type = term_for(verifier, argument->type);
    verify_later(verifier, argument, type);
    return terms_function(&verifier->terms, type, subject);
}

static void verify_record_pattern(TreeVerifier *verifier, const Pattern *pattern, TypeTerm *type) {
    require_of_tree(verifier, pattern->record.width == terms_outline(&verifier->terms, type)->count,
                    "a record pattern has the wrong width");
    for (uint32_t i = 0; i < pattern->record.count; i++) {
        const PatternField *field = &pattern->record.fields[i];
        verify_later(verifier, field->pattern,
                     labelled_field(verifier, type, field->label, field->index));
    }
}

/* Each alternative must bind the variables that the first does, at the same types. They are unbound
 * between one alternative and the next. */
static NOINLINE void verify_alternatives(TreeVerifier *verifier, const Pattern *pattern,
                                         TypeTerm *type, bool is_general) {
    static const char reason[] = "alternatives bind different variables";
    context_check_stack(verifier->terms.context, pattern->span);
    uint32_t base = verifier->bound.count;
    verify_patterns_from(verifier, pattern->list.items[0], type, is_general);
    uint32_t count = verifier->bound.count - base;
    for (uint32_t i = 1; i < pattern->list.count; i++) {
        TypeTerm **types = ARENA_ARRAY(&verifier->arena, TypeTerm *, count);
        for (uint32_t j = 0; j < count; j++) {
            Variable *variable = verifier->bound.items[base + j];
            types[j] = ((BoundVariable *)variable->verified)->type;
            variable->verified = NULL;
        }
        verify_patterns_from(verifier, pattern->list.items[i], type, is_general);
        require_of_tree(verifier, verifier->bound.count == base + 2 * count, reason);
        verifier->bound.count = base + count;
        for (uint32_t j = 0; j < count; j++) {
            const BoundVariable *again = verifier->bound.items[base + j]->verified;
            require_of_tree(verifier, again, reason);
            require_equal(verifier, again->type, types[j]);
        }
    }
}

static void verify_pattern_node(TreeVerifier *verifier, const Pattern *pattern, TypeTerm *type,
                                bool is_general) {
    switch (pattern->kind) {
    case PATTERN_WILDCARD: break;
    case PATTERN_VARIABLE:
        bind_name(verifier, pattern->variable.variable, type, is_general);
        PUSH(&verifier->arena, verifier->bound, pattern->variable.variable);
        if (pattern->variable.inner) verify_later(verifier, pattern->variable.inner, type);
        break;
    case PATTERN_LITERAL: verify_literal(verifier, pattern->literal, pattern->type); break;
    case PATTERN_RECORD: verify_record_pattern(verifier, pattern, type); break;
    case PATTERN_CONSTRUCTOR: {
        const Constructor *constructor = pattern->constructor.constructor;
        const Pattern *argument = pattern->constructor.argument;
        require_of_tree(verifier, constructor->layout.has_argument == (argument != NULL),
                        "a constructor has the wrong number of arguments");
        verify_constructor(verifier, constructor, pattern->constructor.scheme,
                           applied_type(verifier, argument, type));
        break;
    }
    case PATTERN_EXCEPTION:
        as_builtin(verifier, type, TYCON_EXN);
        verify_reference(verifier, &pattern->exception.identity, true,
                         applied_type(verifier, pattern->exception.argument, type));
        break;
    case PATTERN_OR: verify_alternatives(verifier, pattern, type, is_general); break;
    case PATTERN_LIST:
        type = as_builtin(verifier, type, TYCON_LIST)->items[0];
        for (uint32_t i = 0; i < pattern->list.count; i++)
            verify_later(verifier, pattern->list.items[i], type);
        break;
    }
}

/* Binds the pattern's variables. A chain of infix constructors is too deep for recursion. */
static void verify_patterns_from(TreeVerifier *verifier, const Pattern *pattern, TypeTerm *subject,
                                 bool is_general) {
    uint32_t base = verifier->patterns.count;
    verify_later(verifier, pattern, subject);
    while (verifier->patterns.count > base) {
        PatternTask task = verifier->patterns.items[--verifier->patterns.count];
        Type *type = task.pattern->type;
        verifier->terms.span = task.pattern->span;
        require_equal(verifier, term_for(verifier, type), task.subject);
        if (type_scalar(type) == SCALAR_REAL) scalar_of(verifier, type); /* it may be unboxed */
        verify_pattern_node(verifier, task.pattern, task.subject, is_general);
    }
}

static NOINLINE void verify_pattern(TreeVerifier *verifier, const Pattern *pattern,
                                    TypeTerm *subject, bool is_general) {
    verify_patterns_from(verifier, pattern, subject, is_general);
    verifier->bound.count = 0;
}

/* ---- Expressions ---- */

static void verify_at(TreeVerifier *verifier, const Expression *expression, TypeTerm *expected) {
    require_equal(verifier, verify_expression(verifier, expression), expected);
}

static void verify_as(TreeVerifier *verifier, const Expression *expression, BuiltinType which) {
    as_builtin(verifier, verify_expression(verifier, expression), which);
}

/* C + (the patterns' variables) |- body : t, where `type` is t1 -> ... -> tn -> t. */
static void verify_match(TreeVerifier *verifier, const Match *match, TypeTerm *type) {
    for (uint32_t i = 0; i < match->count; i++) {
        Region *outer = open_region(verifier);
        TypeTerm *rest = type;
        for (uint32_t j = 0; j < match->arity; j++, rest = rest->items[1]) {
            rest = as_arrow(verifier, rest);
            verify_pattern(verifier, match->rules[i].patterns[j], rest->items[0], false);
        }
        if (match->rules[i].guard) verify_as(verifier, match->rules[i].guard, TYCON_BOOL);
        verify_at(verifier, match->rules[i].body, rest);
        close_region(verifier, outer);
    }
}

static bool operator_takes(Builtin builtin, Scalar scalar) {
    switch (scalar) {
    case SCALAR_INT: return builtin != BUILTIN_DIVIDE;
    case SCALAR_WORD: return builtin != BUILTIN_DIVIDE && builtin != BUILTIN_ABS;
    case SCALAR_REAL: return builtin != BUILTIN_DIV && builtin != BUILTIN_MOD;
    case SCALAR_CHAR:
    case SCALAR_STRING: return builtin >= BUILTIN_LESS;
    default: return false;
    }
}

static NOINLINE void verify_operator(TreeVerifier *verifier, const Expression *expression,
                                     TypeTerm *arrow) {
    TypeTerms *terms = &verifier->terms;
    Builtin builtin = expression->builtin.builtin;
    if (is_json_operator(builtin)) {
        verify_json_operator(terms, expression, arrow);
        return;
    }
    require_of_tree(verifier, builtin != BUILTIN_POINTER_EQUAL, "an operator was left unresolved");
    TypeTerm *operand = term_for(verifier, expression->builtin.operand);
    TypeTerm *argument = arrow->items[0];
    if (builtin == BUILTIN_EQUAL || builtin == BUILTIN_NOT_EQUAL)
        require_of_tree(verifier, operand->admits_equality, "a type without equality is compared");
    else if (!is_printing_operator(builtin))
        require_of_tree(verifier,
                        operator_takes(builtin, scalar_of(verifier, expression->builtin.operand)),
                        "an operator is used at a type that lacks it");

    if (builtin == BUILTIN_NEGATE || builtin == BUILTIN_ABS || is_printing_operator(builtin)) {
        require_equal(verifier, argument, operand);
    } else {
        require_of_tree(verifier, terms_outline(terms, argument)->count == 2,
                        "a pair was expected");
        require_equal(verifier, terms_field(terms, argument, 0), operand);
        require_equal(verifier, terms_field(terms, argument, 1), operand);
    }
    if (builtin >= BUILTIN_LESS)
        as_builtin(verifier, arrow->items[1],
                   is_printing_operator(builtin) ? TYCON_STRING : TYCON_BOOL);
    else
        require_equal(verifier, arrow->items[1], operand);
}

/* Each field's label is that of its place, so with as many fields as places, all are filled unless
 * one is filled twice. */
static NOINLINE void verify_record(TreeVerifier *verifier, const Expression *record,
                                   TypeTerm *type) {
    uint32_t count = record->record.count;
    require_of_tree(verifier, count == terms_outline(&verifier->terms, type)->count,
                    "a record has the wrong number of fields");
    bool *is_filled = ARENA_ARRAY(&verifier->arena, bool, count);
    for (uint32_t i = 0; i < count; i++) {
        const ExpressionField *field = &record->record.fields[i];
        verify_at(verifier, field->value,
                  labelled_field(verifier, type, field->label, field->index));
        require_of_tree(verifier, !is_filled[field->index], "a field is given twice");
        is_filled[field->index] = true;
    }
}

/* C |- e1 : t' -> t    C |- e2 : t'   gives   C |- e1 e2 : t */
static TypeTerm *verify_application(TreeVerifier *verifier, const Expression *call) {
    TypeTerm *type = verify_expression(verifier, call->apply.function);
    for (uint32_t i = 0; i < call->apply.count; i++, type = type->items[1]) {
        type = as_arrow(verifier, type);
        verify_at(verifier, call->apply.arguments[i], type->items[0]);
    }
    return type;
}

static NOINLINE TypeTerm *verify_infix(TreeVerifier *verifier, const Expression *chain) {
    TypeTerms *terms = &verifier->terms;
    uint32_t base = verifier->operands.count;
    for (uint32_t i = 0; i < chain->infix.count; i++) {
        const InfixItem *item = &chain->infix.items[i];
        TypeTerm *type = verify_expression(verifier, item->expression);
        if (item->is_operator) {
            TypeTerm *arrow = as_arrow(verifier, type);
            require_of_tree(verifier,
                            verifier->operands.count >= base + 2 &&
                                terms_outline(terms, arrow->items[0])->count == 2,
                            "a pair was expected");
            for (uint32_t side = 2; side-- > 0;)
                require_equal(verifier, verifier->operands.items[--verifier->operands.count],
                              terms_field(terms, arrow->items[0], side));
            type = arrow->items[1];
        }
        PUSH(&verifier->arena, verifier->operands, type);
    }
    require_of_tree(verifier, verifier->operands.count == base + 1, "an operand has no operator");
    return verifier->operands.items[--verifier->operands.count];
}

/* The rules for phrases that have no parts. */
static NOINLINE void verify_atom(TreeVerifier *verifier, const Expression *expression,
                                 TypeTerm *type) {
    switch (expression->kind) {
    case EXPRESSION_LITERAL: verify_literal(verifier, expression->literal, expression->type); break;
    case EXPRESSION_NAME:
        verify_reference(verifier, &expression->name.reference, false, type);
        break;
    case EXPRESSION_CONSTRUCTOR:
        verify_constructor(verifier, expression->constructor, expression->constructor_scheme, type);
        break;
    case EXPRESSION_EXCEPTION:
        verify_reference(verifier, &expression->name.reference, true, type);
        as_builtin(verifier,
                   expression->name.has_argument ? as_arrow(verifier, type)->items[1] : type,
                   TYCON_EXN);
        break;
    case EXPRESSION_BUILTIN: verify_operator(verifier, expression, as_arrow(verifier, type)); break;
    case EXPRESSION_SELECTOR:
        type = as_arrow(verifier, type);
        require_equal(verifier, type->items[1],
                      labelled_field(verifier, type->items[0], expression->selector.label,
                                     expression->selector.index));
        break;
    default:
        require_of_tree(verifier,
                        expression->kind == EXPRESSION_PRIMITIVE &&
                            expression->span.source->is_library,
                        "only the library may name a primitive");
    }
}

static NOINLINE void verify_sequence(TreeVerifier *verifier, const Expression *expression,
                                     TypeTerm *type) {
    Expression *const *items = expression->sequence.items;
    uint32_t count = expression->sequence.count;
    if (expression->kind == EXPRESSION_SEQUENCE) {
        for (uint32_t i = 0; i + 1 < count; i++) verify_expression(verifier, items[i]);
        verify_at(verifier, items[count - 1], type);
        return;
    }
    bool is_list = expression->kind == EXPRESSION_LIST;
    type = as_builtin(verifier, type, is_list ? TYCON_LIST : TYCON_BOOL);
    for (uint32_t i = 0; i < count; i++)
        verify_at(verifier, items[i], is_list ? type->items[0] : type);
}

static NOINLINE void verify_conditional(TreeVerifier *verifier, const Expression *expression,
                                        TypeTerm *type) {
    for (uint32_t i = 0; i < expression->conditional.count; i++) {
        verify_as(verifier, expression->conditional.arms[i].condition, TYCON_BOOL);
        verify_at(verifier, expression->conditional.arms[i].body, type);
    }
    verify_at(verifier, expression->conditional.otherwise, type);
}

/* C |- e : t'    C |- match : t' -> t   gives   C |- case e of match : t
 * C |- e : t     C |- match : exn -> t  gives   C |- e handle match : t */
static NOINLINE void verify_cases(TreeVerifier *verifier, const Expression *expression,
                                  TypeTerm *type) {
    const Match *match = &expression->match.match;
    TypeTerm *subject = verify_expression(verifier, expression->match.subject);
    if (expression->kind == EXPRESSION_HANDLE) {
        require_equal(verifier, subject, type);
        subject = term_for(verifier, match->rules[0].patterns[0]->type);
        as_builtin(verifier, subject, TYCON_EXN);
    }
    require_of_tree(verifier, match->arity == 1, "a match has too many patterns");
    verify_match(verifier, match, terms_function(&verifier->terms, subject, type));
}

/* C + {k : t cont} |- e : t   gives   C |- letcc k in e : t */
static NOINLINE void verify_letcc(TreeVerifier *verifier, const Expression *expression,
                                  TypeTerm *type) {
    Region *outer = open_region(verifier);
    TypeTerm *continuation = term_for(verifier, expression->letcc.variable->type);
    require_equal(verifier, as_builtin(verifier, continuation, TYCON_CONT)->items[0], type);
    bind_name(verifier, expression->letcc.variable, continuation, false);
    verify_at(verifier, expression->letcc.body, type);
    close_region(verifier, outer);
}

static NOINLINE void verify_let(TreeVerifier *verifier, const Expression *let, TypeTerm *type) {
    Region *outer = open_region(verifier);
    verify_declarations(verifier, &let->let.declarations);
    verify_at(verifier, let->let.body, type);
    close_region(verifier, outer);
}

static TypeTerm *verify_expression(TreeVerifier *verifier, const Expression *expression) {
    verifier->terms.span = expression->span;
    context_check_stack(verifier->terms.context, expression->span);
    TypeTerm *type = term_for(verifier, expression->type);
    switch (expression->kind) {
    case EXPRESSION_RECORD: verify_record(verifier, expression, type); break;
    case EXPRESSION_LIST:
    case EXPRESSION_SEQUENCE:
    case EXPRESSION_ANDALSO:
    case EXPRESSION_ORELSE: verify_sequence(verifier, expression, type); break;
    case EXPRESSION_APPLY:
        require_equal(verifier, verify_application(verifier, expression), type);
        break;
    case EXPRESSION_INFIX: require_equal(verifier, verify_infix(verifier, expression), type); break;
    case EXPRESSION_FUNCTION: verify_match(verifier, &expression->function.match, type); break;
    case EXPRESSION_CASE:
    case EXPRESSION_HANDLE: verify_cases(verifier, expression, type); break;
    case EXPRESSION_IF: verify_conditional(verifier, expression, type); break;
    case EXPRESSION_WHILE:
        require_of_tree(verifier, terms_outline(&verifier->terms, type)->count == 0,
                        "unit was expected");
        verify_as(verifier, expression->loop.condition, TYCON_BOOL);
        verify_expression(verifier, expression->loop.body);
        break;
    case EXPRESSION_LET: verify_let(verifier, expression, type); break;
    case EXPRESSION_RAISE: verify_as(verifier, expression->raised, TYCON_EXN); break;
    case EXPRESSION_LETCC: verify_letcc(verifier, expression, type); break;
    case EXPRESSION_THROW: {
        TypeTerm *target = verify_expression(verifier, expression->throw_to.target);
        verify_at(verifier, expression->throw_to.value,
                  as_builtin(verifier, target, TYCON_CONT)->items[0]);
        break;
    }
    default: verify_atom(verifier, expression, type);
    }
    verifier->terms.span = expression->span;
    return type;
}

/* ---- The value restriction ---- */

static bool builds_immutably(const Expression *function) {
    if (function->kind == EXPRESSION_EXCEPTION) return true;
    return function->kind == EXPRESSION_CONSTRUCTOR && !function->constructor->layout.is_ref;
}

static bool is_syntactic_value(TreeVerifier *verifier, const Expression *expression);

static bool is_infix_value(TreeVerifier *verifier, const InfixItem *item) {
    return item->is_operator ? builds_immutably(item->expression)
                             : is_syntactic_value(verifier, item->expression);
}

/* Whether evaluating it makes no ref or exception, and captures no continuation. */
static bool is_syntactic_value(TreeVerifier *verifier, const Expression *expression) {
    context_check_stack(verifier->terms.context, expression->span);
    bool so_far = true;
    switch (expression->kind) {
    case EXPRESSION_LITERAL:
    case EXPRESSION_NAME:
    case EXPRESSION_CONSTRUCTOR:
    case EXPRESSION_EXCEPTION:
    case EXPRESSION_BUILTIN:
    case EXPRESSION_PRIMITIVE:
    case EXPRESSION_SELECTOR:
    case EXPRESSION_FUNCTION: return true;
    case EXPRESSION_RECORD:
        for (uint32_t i = 0; so_far && i < expression->record.count; i++)
            so_far = is_syntactic_value(verifier, expression->record.fields[i].value);
        return so_far;
    case EXPRESSION_LIST:
        for (uint32_t i = 0; so_far && i < expression->sequence.count; i++)
            so_far = is_syntactic_value(verifier, expression->sequence.items[i]);
        return so_far;
    case EXPRESSION_INFIX:
        for (uint32_t i = 0; so_far && i < expression->infix.count; i++)
            so_far = is_infix_value(verifier, &expression->infix.items[i]);
        return so_far;
    case EXPRESSION_APPLY:
        return expression->apply.count == 1 && builds_immutably(expression->apply.function) &&
               is_syntactic_value(verifier, expression->apply.arguments[0]);
    case EXPRESSION_LET:
        for (uint32_t i = 0; so_far && i < expression->let.declarations.count; i++)
            so_far = expression->let.declarations.items[i].kind == DECLARATION_FUNCTIONS;
        return so_far && is_syntactic_value(verifier, expression->let.body);
    default: return false;
    }
}

/* ---- Declarations ---- */

/* The functions have one type each inside their bodies, and are polymorphic afterwards. */
static NOINLINE void verify_functions(TreeVerifier *verifier, const RecursiveFunction *items,
                                      uint32_t count) {
    Region *outer = open_region(verifier);
    for (uint32_t i = 0; i < count; i++)
        bind_name(verifier, items[i].variable, term_for(verifier, items[i].function->type), false);
    for (uint32_t i = 0; i < count; i++) {
        require_of_tree(verifier, items[i].function->kind == EXPRESSION_FUNCTION,
                        "only a function can be recursive");
        verify_expression(verifier, items[i].function);
    }
    close_region(verifier, outer);
    for (uint32_t i = 0; i < count; i++) {
        BoundVariable *bound = items[i].variable->verified;
        bound->region = outer;
        terms_pin(&verifier->terms, bound->type, NULL);
    }
}

/* The payload's types are kept with the exception's identity, for `show` and the host. */
static NOINLINE void verify_exception(TreeVerifier *verifier, const Declaration *declaration) {
    Variable *identity = declaration->exception.identity;
    TypeTerm *type = term_for(verifier, identity->type);
    bind_name(verifier, identity, type, false)->is_exception = true;
    const Payload *payload = declaration->exception.payload;
    if (payload) {
        type = as_arrow(verifier, type);
        require_equal(verifier, type->items[0], term_for(verifier, payload->declared));
        require_equal(verifier, type->items[0], term_for(verifier, payload->shown));
        type = type->items[1];
    }
    as_builtin(verifier, type, TYCON_EXN);
}

static void verify_declarations(TreeVerifier *verifier, const Declarations *declarations) {
    for (uint32_t i = 0; i < declarations->count; i++) {
        const Declaration *declaration = &declarations->items[i];
        verifier->terms.span = declaration->span;
        switch (declaration->kind) {
        case DECLARATION_VALUE: {
            TypeTerm *type = verify_expression(verifier, declaration->value.expression);
            verify_pattern(verifier, declaration->value.pattern, type,
                           type->has_variables &&
                               is_syntactic_value(verifier, declaration->value.expression));
            break;
        }
        case DECLARATION_FUNCTIONS:
            verify_functions(verifier, declaration->functions.items, declaration->functions.count);
            break;
        case DECLARATION_EXCEPTION: verify_exception(verifier, declaration); break;
        }
    }
}

/* ---- Programs ---- */

/* Later programs and the host may instantiate every variable of this type. */
static void verify_promise(TreeVerifier *verifier, const Expression *use) {
    require_of_tree(verifier, !terms_has_pinned(&verifier->terms, verify_expression(verifier, use)),
                    "a binding that is not polymorphic would outlive the program as if it were");
}

/* A functor's body must mean the same in every application. */
static void verify_overload(TreeVerifier *verifier, const SettledOverload *overload) {
    verifier->terms.span = overload->span;
    require_of_tree(verifier, scalar_of(verifier, overload->type) == overload->decided,
                    "this has another type than it had when its functor was declared");
}

/* Values pass both ways between the versions of a program, so each scheme must be as general as the
 * other. Only a function can be called through a relay. */
static void verify_claim(TreeVerifier *verifier, const ClaimedScheme *claim) {
    TypeTerms *terms = &verifier->terms;
    terms->span = claim->span;
    const BoundVariable *bound = claim->variable->verified;
    require_of_tree(verifier,
                    bound && bound->region->is_open && !bound->is_exception &&
                        !terms_has_pinned(terms, bound->type),
                    "a binding cannot pass to another version as it would");
    TypeTerm *claimed = term_for(verifier, claim->scheme);
    terms_require_instance(terms, bound->type, 0, claimed);
    terms_require_instance(terms, claimed, 0, bound->type);
    if (claim->variable->relay) as_arrow(verifier, claimed);
}

static bool layouts_agree(const Layout *left, const Layout *right) {
    return left->has_argument == right->has_argument && left->tag == right->tag &&
           left->width == right->width;
}

/* The body of an abstype has used the constructors that it declared, on the earlier type's values.
 */
static void verify_kept_datatype(TreeVerifier *verifier, const KeptDatatype *kept) {
    static const char reason[] = "a datatype is not the one that it takes over from";
    verifier->terms.span = kept->span;
    require_of_tree(verifier, kept->declared->count == kept->earlier->count, reason);
    for (uint32_t i = 0; i < kept->declared->count; i++) {
        const Constructor *now = &kept->declared->constructors[i];
        const Constructor *before = &kept->earlier->constructors[i];
        require_of_tree(verifier, layouts_agree(&now->layout, &before->layout), reason);
        TypeTerm *scheme = scheme_of_constructor(verifier, now);
        terms_require_instance(&verifier->terms, scheme, 0, term_for(verifier, before->type));
        terms_require_instance(&verifier->terms, term_for(verifier, before->type), 0, scheme);
    }
}

static void verify_program(void *data) {
    TreeVerifier *verifier = data;
    const TypedProgram *program = verifier->program;
    terms_start(&verifier->terms, &verifier->arena, program);
    open_region(verifier);
    verify_declarations(verifier, &program->declarations);
    for (uint32_t i = 0; i < program->overloads.count; i++)
        verify_overload(verifier, &program->overloads.items[i]);
    if (program->result) verify_promise(verifier, program->result);
    for (uint32_t i = 0; i < program->promises.count; i++)
        verify_promise(verifier, program->promises.items[i]);
    for (uint32_t i = 0; i < program->schemes.count; i++)
        verify_claim(verifier, &program->schemes.items[i]);
    for (uint32_t i = 0; i < program->kept_datatypes.count; i++)
        verify_kept_datatype(verifier, &program->kept_datatypes.items[i]);
}

bool verify_tree(Context *context, Diagnostics *diagnostics, const TypedProgram *program) {
    TreeVerifier verifier = {.arena = {.context = context}, .program = program};
    minml_status status = context_guard(context, verify_program, &verifier);
    arena_free(&verifier.arena);
    if (status == MINML_OK) return true;
    if (status != MINML_TYPE_ERROR)
        context_abort(context, status, context->abort_span, context->abort_reason);
    report_error(diagnostics, context->abort_span,
                 "the second check of types refuses this: %s\n"
                 "the first check accepted it, so MinML itself is at fault; please report it",
                 context->abort_reason);
    return false;
}
