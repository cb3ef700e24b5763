/* Expressions, other than applications. Each gets its most general type, from its parts. */
#include "base/exceptions.h"
#include "types/checker.h"
#include "types/json.h"

Expression *new_expression(Checker *checker, ExpressionKind kind, Span span, Type *type) {
    Expression *expression = ARENA_NEW(checker->arena, Expression);
    expression->kind = kind;
    expression->span = span;
    expression->type = type;
    return expression;
}

static Expression *check_as(Checker *checker, const AstExpression *ast, BuiltinType type,
                            Reason reason) {
    Expression *expression = check_expression(checker, ast);
    expect_type(checker, ast->span, expression->type, builtin(checker, type),
                &(Blame){.reason = reason});
    return expression;
}

/* One of several that must have one type: `*type`, which is NULL until the first. After a
 * disagreement nobody knows which was meant. */
static void join_branch(Checker *checker, Type **type, const Expression *next, Reason reason,
                        Span first) {
    if (!*type)
        *type = next->type;
    else if (!expect_type(checker, next->span, next->type, *type,
                          &(Blame){reason, .origin = first}))
        *type = type_error(checker->store);
}

/* ---- Names ---- */

/* It refers to nothing if the binding is only specified, as in a functor's declaration. */
Reference binding_reference(const Binding *binding) {
    Reference reference = {.scheme = binding_earlier_type(binding)};
    if (binding->home == HOME_VARIABLE) reference.variable = binding->variable;
    if (binding->home == HOME_SLOT) reference.global = &binding->slot->value;
    if (binding->home == HOME_BUILTIN) reference.builtin_exception = (int)binding->number;
    return reference;
}

static Expression *use_operator(Checker *checker, Builtin which, Span span) {
    Expression *expression = new_expression(checker, EXPRESSION_BUILTIN, span, NULL);
    expression->builtin.builtin = which;
    expression->type = builtin_instance(checker->store, which, &expression->builtin.operand);
    if (expression->builtin.operand->overloads || which == BUILTIN_POINTER_EQUAL)
        defer_check(checker, (Deferred){DEFERRED_OPERATOR, .expression = expression});
    if (is_json_operator(which)) json_begin_use(checker, expression);
    return expression;
}

Expression *name_binding(Checker *checker, const Binding *binding, Span span, Type *type) {
    Expression *expression = new_expression(checker, EXPRESSION_NAME, span, type);
    if (binding->role == ROLE_CONSTRUCTOR) {
        expression->kind = EXPRESSION_CONSTRUCTOR;
        expression->constructor = binding->constructor;
        expression->constructor_scheme = binding_earlier_type(binding);
        return expression;
    }
    expression->name.name = binding->name;
    expression->name.reference = binding_reference(binding);
    if (binding->role == ROLE_EXCEPTION) {
        expression->kind = EXPRESSION_EXCEPTION;
        expression->name.has_argument = type->kind == TYPE_FUNCTION;
    }
    return expression;
}

Expression *use_binding(Checker *checker, const Binding *binding, Span span) {
    if (binding->role == ROLE_BUILTIN) return use_operator(checker, (Builtin)binding->number, span);
    /* Loading a file may move `binding`. */
    Binding forced = binding_force(checker->store, *binding);
    return name_binding(checker, &forced, span, type_instantiate(checker->store, forced.type));
}

void use_library(Checker *checker, Expression *expression, const char *structure,
                 const char *member) {
    if (error_count(checker) > 0 || checker->setting.closure) return;
    Symbol *name = symbol_of(checker->context, member);
    const Binding *owner = library_lookup(
        checker->store, SPACE_STRUCTURE, symbol_of(checker->context, structure), VIEWPOINT_LIBRARY);
    const Binding *found = owner ? structure_find(owner->structure, SPACE_VALUE, name) : NULL;
    if (!found) {
        report_error(checker->diagnostics, expression->span,
                     "`%s` here means `%s.%s`, which is not defined yet", member, structure,
                     member);
        return;
    }
    Binding forced = binding_force(checker->store, *found);
    *expression = *name_binding(checker, &forced, expression->span, expression->type);
}

static Expression *check_name(Checker *checker, const AstExpression *ast) {
    const AstExpression *selection = ast->name.may_select ? path_as_selection(checker, ast) : NULL;
    if (selection) return check_expression(checker, selection);
    const Binding *binding = scope_lookup(checker, SPACE_VALUE, &ast->name);
    if (binding) return use_binding(checker, binding, ast->span);
    return new_expression(checker, EXPRESSION_NAME, ast->span, type_error(checker->store));
}

static Expression *check_constant(Checker *checker, const AstExpression *ast) {
    Expression *expression = new_expression(checker, EXPRESSION_LITERAL, ast->span, NULL);
    expression->literal = check_literal(checker, ast->literal, ast->span, &expression->type);
    return expression;
}

static Expression *check_primitive(Checker *checker, const AstExpression *ast) {
    Type *type = type_instantiate(checker->store, check_scheme(checker, ast->primitive.type));
    Expression *expression = new_expression(checker, EXPRESSION_PRIMITIVE, ast->span, type);
    expression->primitive = ast->primitive.name;
    return expression;
}

/* ---- Records and lists ---- */

/* #lab : {lab : t, ...} -> t */
static NOINLINE Expression *check_selector(Checker *checker, const AstExpression *ast) {
    Type *record = type_variable(checker->store);
    open_record_start(checker->store, record);
    Type *field = open_record_field(checker->store, record, ast->selector);
    Expression *expression = new_expression(checker, EXPRESSION_SELECTOR, ast->span,
                                            type_function(checker->store, record, field));
    expression->selector.label = ast->selector;
    defer_check(checker, (Deferred){DEFERRED_SELECTOR, .span = ast->span, .type = record,
                                    .expression = expression});
    return expression;
}

static Expression *new_record(Checker *checker, Span span, uint32_t count) {
    Expression *record = new_expression(checker, EXPRESSION_RECORD, span, NULL);
    record->record.fields = ARENA_ARRAY(checker->arena, ExpressionField, count);
    record->record.count = count;
    return record;
}

static Expression *check_record(Checker *checker, const AstExpression *ast) {
    uint32_t count = ast->record.count;
    Expression *record = new_record(checker, ast->span, count);
    ExpressionField *fields = record->record.fields;
    Field *types = ARENA_ARRAY(checker->arena, Field, count);
    for (uint32_t i = 0; i < count; i++) {
        fields[i].label = ast->record.items[i].label.symbol;
        fields[i].value = check_expression(checker, ast->record.items[i].value);
        types[i] = (Field){fields[i].label, fields[i].value->type};
    }
    record->type = record_of_fields(checker, types, count);
    for (uint32_t i = 0; i < count; i++)
        type_find_field(record->type, fields[i].label, &fields[i].index);
    return record;
}

static Expression *check_tuple(Checker *checker, const AstExpression *ast) {
    Expression *tuple = new_record(checker, ast->span, ast->items.count);
    Type *type = type_node(checker->store, TYPE_RECORD, ast->items.count);
    for (uint32_t i = 0; i < type->count; i++) {
        Expression *value = check_expression(checker, ast->items.items[i]);
        tuple->record.fields[i] = (ExpressionField){type_label(checker->store, type, i), i, value};
        type->items[i] = value->type;
    }
    tuple->type = type_finish(type);
    return tuple;
}

static Expression *new_sequence(Checker *checker, ExpressionKind kind, const AstExpression *ast) {
    Expression *expression = new_expression(checker, kind, ast->span, NULL);
    expression->sequence.items = ARENA_ARRAY(checker->arena, Expression *, ast->items.count);
    expression->sequence.count = ast->items.count;
    return expression;
}

static Expression *check_list(Checker *checker, const AstExpression *ast) {
    Expression *list = new_sequence(checker, EXPRESSION_LIST, ast);
    Expression **items = list->sequence.items;
    Type *element = NULL;
    for (uint32_t i = 0; i < ast->items.count; i++) {
        items[i] = check_expression(checker, ast->items.items[i]);
        join_branch(checker, &element, items[i], REASON_ELEMENT, items[0]->span);
    }
    if (!element) element = type_variable(checker->store);
    list->type = type_builtin_over(checker->store, TYCON_LIST, element);
    return list;
}

/* ---- Control ---- */

static Expression *check_sequence(Checker *checker, const AstExpression *ast) {
    Expression *sequence = new_sequence(checker, EXPRESSION_SEQUENCE, ast);
    for (uint32_t i = 0; i < ast->items.count; i++) {
        sequence->sequence.items[i] = check_expression(checker, ast->items.items[i]);
        sequence->type = sequence->sequence.items[i]->type;
        if (i + 1 < ast->items.count)
            warn_of_dropped_comparison(checker, sequence->sequence.items[i]);
    }
    return sequence;
}

static Expression *check_connective(Checker *checker, const AstExpression *ast,
                                    ExpressionKind kind) {
    Expression *chain = new_sequence(checker, kind, ast);
    for (uint32_t i = 0; i < ast->items.count; i++)
        chain->sequence.items[i] =
            check_as(checker, ast->items.items[i], TYCON_BOOL, REASON_CONNECTIVE);
    chain->type = builtin(checker, TYCON_BOOL);
    return chain;
}

/* C |- e1 : bool    C |- e2 : unit   gives   C |- if e1 then e2 : unit
 * At the end of a source, a branch of another type only shows that the `else` has not yet come. */
static NOINLINE Expression *check_if_without_else(Checker *checker, const AstExpression *ast) {
    Type *unit = builtin(checker, TYCON_UNIT);
    Expression *expression = new_expression(checker, EXPRESSION_IF, ast->span, unit);
    uint32_t count = expression->conditional.count = ast->conditional.arms.count;
    Arm *arms = expression->conditional.arms = ARENA_ARRAY(checker->arena, Arm, count);
    expression->conditional.otherwise = new_expression(checker, EXPRESSION_RECORD, ast->span, unit);
    for (uint32_t i = 0; i < count; i++) {
        const AstArm *arm = &ast->conditional.arms.items[i];
        arms[i].condition = check_as(checker, arm->condition, TYCON_BOOL, REASON_CONDITION);
        arms[i].body = check_expression(checker, arm->body);
        if (expression->type != unit) continue;
        bool is_first_error = checker->diagnostics->error_count == 0;
        if (expect_type(checker, arm->body->span, arms[i].body->type, unit,
                        &(Blame){.reason = REASON_LONE_BRANCH}))
            continue;
        expression->type = type_error(checker->store);
        checker->diagnostics->incomplete |= is_first_error && ast->conditional.ends_source;
    }
    return expression;
}

/* C |- e1 : bool    C |- e2 : t    C |- e3 : t   gives   C |- if e1 then e2 else e3 : t */
static Expression *check_if(Checker *checker, const AstExpression *ast) {
    Expression *expression = new_expression(checker, EXPRESSION_IF, ast->span, NULL);
    uint32_t count = expression->conditional.count = ast->conditional.arms.count;
    Arm *arms = expression->conditional.arms = ARENA_ARRAY(checker->arena, Arm, count);
    for (uint32_t i = 0; i < count; i++) {
        const AstArm *arm = &ast->conditional.arms.items[i];
        arms[i].condition = check_as(checker, arm->condition, TYCON_BOOL, REASON_CONDITION);
        arms[i].body = check_expression(checker, arm->body);
        join_branch(checker, &expression->type, arms[i].body, REASON_BRANCH, arms[0].body->span);
    }
    Expression *otherwise = check_expression(checker, ast->conditional.otherwise);
    expression->conditional.otherwise = otherwise;
    join_branch(checker, &expression->type, otherwise, REASON_BRANCH, arms[0].body->span);
    return expression;
}

static Expression *check_while(Checker *checker, const AstExpression *ast) {
    Expression *loop =
        new_expression(checker, EXPRESSION_WHILE, ast->span, builtin(checker, TYCON_UNIT));
    loop->loop.condition = check_as(checker, ast->loop.condition, TYCON_BOOL, REASON_CONDITION);
    loop->loop.body = check_expression(checker, ast->loop.body);
    warn_of_dropped_comparison(checker, loop->loop.body);
    return loop;
}

static Expression *new_raise(Checker *checker, Span span, Expression *raised) {
    Expression *expression =
        new_expression(checker, EXPRESSION_RAISE, span, type_variable(checker->store));
    expression->raised = raised;
    return expression;
}

static Expression *check_fail(Checker *checker, const AstExpression *ast) {
    Expression *failure =
        new_expression(checker, EXPRESSION_EXCEPTION, ast->span, builtin(checker, TYCON_EXN));
    failure->name.name = symbol_of(checker->context, "Failure");
    failure->name.reference =
        (Reference){.builtin_exception = EXCEPTION_FAILURE, .scheme = failure->type};
    return new_raise(checker, ast->span, failure);
}

/* C + {k : t cont} |- e : t   gives   C |- letcc k in e : t */
static NOINLINE Expression *check_letcc(Checker *checker, const AstExpression *ast) {
    Expression *expression =
        new_expression(checker, EXPRESSION_LETCC, ast->span, type_variable(checker->store));
    Type *type = type_builtin_over(checker->store, TYCON_CONT, expression->type);
    if (ast->letcc.type)
        expect_type(checker, ast->letcc.type->span, check_type(checker, ast->letcc.type), type,
                    &(Blame){.reason = REASON_LETCC_ANNOTATION});
    uint32_t mark = scope_mark(checker);
    require_bindable(checker, ast->letcc.name, ROLE_VARIABLE);
    expression->letcc.variable = new_variable(checker, ast->letcc.name, type);
    bind_variable(checker, ast->letcc.name, expression->letcc.variable);
    Expression *body = expression->letcc.body = check_expression(checker, ast->letcc.body);
    scope_pop(checker, mark);
    if (!expect_type(checker, body->span, body->type, expression->type,
                     &(Blame){REASON_LETCC_BODY, .name = ast->letcc.name.span}))
        expression->type = type_error(checker->store);
    return expression;
}

/* C |- e1 : t    C |- e2 : t cont   gives   C |- throw e1 to e2 : t' */
static NOINLINE Expression *check_throw(Checker *checker, const AstExpression *ast) {
    Expression *value = check_expression(checker, ast->throw_to.value);
    Expression *target = check_expression(checker, ast->throw_to.target);
    Type *taken = type_variable(checker->store);
    if (expect_type(checker, target->span, target->type,
                    type_builtin_over(checker->store, TYCON_CONT, taken),
                    &(Blame){.reason = REASON_THROW_TARGET}))
        expect_type(checker, value->span, value->type, taken,
                    &(Blame){REASON_THROW_VALUE, .name = target->span});
    Expression *expression =
        new_expression(checker, EXPRESSION_THROW, ast->span, type_variable(checker->store));
    expression->throw_to.value = value;
    expression->throw_to.target = target;
    return expression;
}

/* ---- Matches ---- */

/* What the rules of a match must agree with. */
typedef struct Rules {
    Type *subject, *result; /* the result may be NULL until the first rule */
    Reason pattern_reason, body_reason;
    Span pattern_origin, body_origin;
} Rules;

static NOINLINE Expression *check_guard(Checker *checker, const AstExpression *ast) {
    note_extension(checker, "p if c => e", ast->span);
    return check_as(checker, ast, TYCON_BOOL, REASON_GUARD);
}

/* match ::= pat <if exp> => exp <| match> */
static void check_rules(Checker *checker, const AstExpression *owner, Rules *rules, Match *match) {
    const AstMatch *ast = &owner->match.rules;
    *match = (Match){ARENA_ARRAY(checker->arena, Rule, ast->count), ast->count, 1,
                     owner->match.ends_outer_rule};
    Pattern **patterns = ARENA_ARRAY(checker->arena, Pattern *, ast->count);
    uint32_t mark = scope_mark(checker);
    for (uint32_t i = 0; i < ast->count; i++) {
        Pattern *pattern = patterns[i] = check_pattern(checker, ast->items[i].pattern);
        scope_require_distinct(checker, mark, mark, "pattern");
        if (!expect_type(checker, pattern->span, pattern->type, rules->subject,
                         &(Blame){rules->pattern_reason, .origin = rules->pattern_origin})) {
            note_swallowed_rule(checker, match, i, owner->span);
            rules->subject = type_error(checker->store);
            type_unify(checker->store, pattern->type, rules->subject);
        }
        if (rules->pattern_reason == REASON_HANDLER_PATTERN && pattern->kind == PATTERN_VARIABLE)
            pattern->variable.variable->is_caught = true;
        match->rules[i].patterns = &patterns[i];
        if (ast->items[i].guard) match->rules[i].guard = check_guard(checker, ast->items[i].guard);
        match->rules[i].body = check_expression(checker, ast->items[i].body);
        scope_pop(checker, mark);
        join_branch(checker, &rules->result, match->rules[i].body, rules->body_reason,
                    rules->body_origin);
    }
}

static NOINLINE Expression *check_fn(Checker *checker, const AstExpression *ast) {
    const AstRule *first = &ast->match.rules.items[0];
    Expression *expression = new_expression(checker, EXPRESSION_FUNCTION, ast->span, NULL);
    Rules rules = {.subject = type_variable(checker->store),
                   .pattern_reason = REASON_EARLIER_PATTERN,
                   .body_reason = REASON_BRANCH,
                   .pattern_origin = first->pattern->span,
                   .body_origin = first->body->span};
    check_rules(checker, ast, &rules, &expression->function.match);
    defer_coverage(checker, MATCH_CASES, &expression->function.match, ast->span);
    expression->type = type_function(checker->store, rules.subject, rules.result);
    return expression;
}

static NOINLINE Expression *check_case(Checker *checker, const AstExpression *ast) {
    Expression *expression = new_expression(checker, EXPRESSION_CASE, ast->span, NULL);
    Expression *subject = expression->match.subject = check_expression(checker, ast->match.subject);
    Rules rules = {.subject = subject->type,
                   .pattern_reason = REASON_SUBJECT,
                   .body_reason = REASON_BRANCH,
                   .pattern_origin = subject->span,
                   .body_origin = ast->match.rules.items[0].body->span};
    check_rules(checker, ast, &rules, &expression->match.match);
    defer_coverage(checker, MATCH_CASES, &expression->match.match, ast->span);
    expression->type = rules.result;
    return expression;
}

/* C |- e : t    C |- match : exn -> t   gives   C |- e handle match : t */
static NOINLINE Expression *check_handle(Checker *checker, const AstExpression *ast) {
    Expression *expression = new_expression(checker, EXPRESSION_HANDLE, ast->span, NULL);
    Expression *body = expression->match.subject = check_expression(checker, ast->match.subject);
    Rules rules = {builtin(checker, TYCON_EXN), body->type, REASON_HANDLER_PATTERN, REASON_HANDLER,
                   .body_origin = body->span};
    check_rules(checker, ast, &rules, &expression->match.match);
    defer_coverage(checker, MATCH_HANDLER, &expression->match.match, ast->span);
    expression->type = rules.result;
    return expression;
}

/* ---- The rest ---- */

static NOINLINE void require_no_local_type(Checker *checker, Expression *let, uint32_t level) {
    Clash clash;
    if (type_lower(checker->store, let->type, level, &clash)) return;
    report_error(checker->diagnostics, let->let.body->span,
                 "this result has type %s, but `%s` exists only inside the `let`",
                 type_text(checker, let->type),
                 (clash.left->is_rigid ? clash.left->name : clash.left->tycon->name)->text);
    let->type = type_error(checker->store);
}

/* C |- dec => E    C + E |- e : t    t mentions no type of E   gives   C |- let dec in e end : t */
static Expression *check_let(Checker *checker, const AstExpression *ast) {
    Expression *let = new_expression(checker, EXPRESSION_LET, ast->span, NULL);
    uint32_t mark = scope_mark(checker);
    uint32_t level = checker->store->level;
    uint32_t datatype_count = checker->datatype_count;
    Declarations *outer = checker->output;
    checker->output = &let->let.declarations;
    checker->let_depth++;
    check_declarations(checker, &ast->let.declarations);
    checker->let_depth--;
    checker->output = outer;
    let->let.body = check_expression(checker, ast->let.body);
    let->let.is_function = ast->let.is_function;
    let->type = let->let.body->type;
    scope_pop(checker, mark);
    if (checker->datatype_count != datatype_count) require_no_local_type(checker, let, level);
    return let;
}

static NOINLINE Expression *check_typed(Checker *checker, const AstExpression *ast) {
    Expression *expression = check_expression(checker, ast->typed.expression);
    Type *type = check_type(checker, ast->typed.type);
    expect_type(checker, expression->span, expression->type, type,
                &(Blame){.reason = REASON_ANNOTATION});
    expression->type = type;
    return expression;
}

Expression *check_expression(Checker *checker, const AstExpression *ast) {
    enter_phrase(checker, ast->span);
    switch (ast->kind) {
    case AST_EXPRESSION_LITERAL: return check_constant(checker, ast);
    case AST_EXPRESSION_NAME: return check_name(checker, ast);
    case AST_EXPRESSION_PRIMITIVE: return check_primitive(checker, ast);
    case AST_EXPRESSION_SELECTOR: return check_selector(checker, ast);
    case AST_EXPRESSION_RECORD: return check_record(checker, ast);
    case AST_EXPRESSION_TUPLE: return check_tuple(checker, ast);
    case AST_EXPRESSION_LIST: return check_list(checker, ast);
    case AST_EXPRESSION_SEQUENCE: return check_sequence(checker, ast);
    case AST_EXPRESSION_ANDALSO: return check_connective(checker, ast, EXPRESSION_ANDALSO);
    case AST_EXPRESSION_ORELSE: return check_connective(checker, ast, EXPRESSION_ORELSE);
    case AST_EXPRESSION_APPLY: return check_application(checker, ast);
    case AST_EXPRESSION_INFIX: return check_infix(checker, ast);
    case AST_EXPRESSION_TYPED: return check_typed(checker, ast);
    case AST_EXPRESSION_FN: return check_fn(checker, ast);
    case AST_EXPRESSION_CASE: return check_case(checker, ast);
    case AST_EXPRESSION_HANDLE: return check_handle(checker, ast);
    case AST_EXPRESSION_IF:
        return ast->conditional.otherwise ? check_if(checker, ast)
                                          : check_if_without_else(checker, ast);
    case AST_EXPRESSION_FOR: return check_for(checker, ast);
    case AST_EXPRESSION_UPDATE: return check_update(checker, ast);
    case AST_EXPRESSION_INTERPOLATION: return check_interpolation(checker, ast);
    case AST_EXPRESSION_WHILE: return check_while(checker, ast);
    case AST_EXPRESSION_LET: return check_let(checker, ast);
    case AST_EXPRESSION_FAIL: return check_fail(checker, ast);
    case AST_EXPRESSION_LETCC: return check_letcc(checker, ast);
    case AST_EXPRESSION_THROW: return check_throw(checker, ast);
    case AST_EXPRESSION_RAISE: break;
    }
    return new_raise(checker, ast->span, check_as(checker, ast->raised, TYCON_EXN, REASON_RAISE));
}

/* ---- The value restriction (Definition 4.7) ---- */

static bool constructs_purely(const Expression *function) {
    return function->kind == EXPRESSION_EXCEPTION ||
           (function->kind == EXPRESSION_CONSTRUCTOR && !function->constructor->layout.is_ref);
}

bool is_nonexpansive(Checker *checker, const Expression *expression) {
    enter_phrase(checker, expression->span);
    switch (expression->kind) {
    case EXPRESSION_LITERAL:
    case EXPRESSION_NAME:
    case EXPRESSION_CONSTRUCTOR:
    case EXPRESSION_EXCEPTION:
    case EXPRESSION_BUILTIN:
    case EXPRESSION_PRIMITIVE:
    case EXPRESSION_SELECTOR:
    case EXPRESSION_FUNCTION: return true;
    case EXPRESSION_LET: return expression->let.is_function;
    case EXPRESSION_RECORD:
        for (uint32_t i = 0; i < expression->record.count; i++)
            if (!is_nonexpansive(checker, expression->record.fields[i].value)) return false;
        return true;
    case EXPRESSION_LIST:
        for (uint32_t i = 0; i < expression->sequence.count; i++)
            if (!is_nonexpansive(checker, expression->sequence.items[i])) return false;
        return true;
    case EXPRESSION_INFIX:
        for (uint32_t i = 0; i < expression->infix.count; i++) {
            const InfixItem *item = &expression->infix.items[i];
            if (item->is_operator ? !constructs_purely(item->expression)
                                  : !is_nonexpansive(checker, item->expression))
                return false;
        }
        return true;
    case EXPRESSION_APPLY:
        return expression->apply.count == 1 && constructs_purely(expression->apply.function) &&
               is_nonexpansive(checker, expression->apply.arguments[0]);
    default: return false;
    }
}
