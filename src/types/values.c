/* val and fun: where explicit type variables are scoped, and where types are generalised. */
#include "types/checker.h"

/* One declaration, while it is being checked. */
typedef struct Values {
    uint32_t level;       /* variables younger than this may be generalised */
    uint32_t mark;        /* beneath its type variables */
    uint32_t first_value; /* the mark beneath the values that it binds */
    size_t errors;        /* how many there were before it */
} Values;

/* Definition 4.6: a type variable is scoped at the outermost declaration where it is unguarded. */
static void scope_type_variables(Checker *checker, const AstNames *names, bool is_explicit) {
    for (uint32_t i = 0; i < names->count; i++) {
        AstName name = names->items[i];
        if (scope_find_since(checker, 0, SPACE_TYPE_VARIABLE, name.symbol)) {
            if (!is_explicit) continue;
            report_error(checker->diagnostics, name.span,
                         "the type variable %s is already bound by an enclosing declaration",
                         name.symbol->text);
        }
        Type *variable = type_rigid(checker->store, name.symbol, checker->store->level);
        scope_bind(checker, (Binding){name.symbol, SPACE_TYPE_VARIABLE, .type = variable},
                   name.span);
        Type *pair[] = {variable, checker->enclosing_variables};
        checker->enclosing_variables = pair[1] ? type_tuple(checker->store, pair, 2) : variable;
    }
}

/* ---- val ---- */

/* The variables bound since `mark` hold the result of a computation, so each has just one type. */
static void restrict_values(Checker *checker, const Values *values, uint32_t mark) {
    for (uint32_t i = mark; i < scope_mark(checker); i++) {
        ScopeEntry *entry = &checker->scope.entries.items[i];
        Clash clash;
        if (type_lower(checker->store, entry->binding.type, values->level, &clash)) continue;
        report_error(checker->diagnostics, entry->span,
                     "`%s` cannot have the polymorphic type %s, because it is the result of a "
                     "computation\nonly functions, constants and data built from them can be "
                     "polymorphic; try `fun %s x = ... x`",
                     entry->binding.name->text, type_text(checker, entry->binding.type),
                     entry->binding.name->text);
        entry->binding.type = type_error(checker->store);
    }
}

static void defer_binding_coverage(Checker *checker, Pattern *pattern) {
    /* Outside every function a failure shows at once, so the Definition asks for no warning. */
    if (checker->let_depth == 0 || pattern->kind == PATTERN_VARIABLE) return;
    Rule *rule = ARENA_NEW(checker->arena, Rule);
    rule->patterns = arena_copy(checker->arena, &pattern, sizeof(Pattern *));
    Match *match = ARENA_NEW(checker->arena, Match);
    *match = (Match){rule, 1, .arity = 1};
    defer_coverage(checker, MATCH_BINDING, match, pattern->span);
}

/* Finishes `pattern = expression`. The pattern's variables have been bound since `mark`. */
static NOINLINE void finish_binding(Checker *checker, const Values *values, uint32_t mark,
                                    Pattern *pattern, Expression *expression, Reason reason) {
    if (!expect_type(checker, expression->span, expression->type, pattern->type,
                     &(Blame){.reason = reason}))
        type_unify(checker->store, pattern->type, type_error(checker->store));
    /* After an error, the more general type leads to fewer false alarms. */
    if (error_count(checker) == values->errors && !is_nonexpansive(checker, expression))
        restrict_values(checker, values, mark);
    if (expression->kind == EXPRESSION_FUNCTION && pattern->kind == PATTERN_VARIABLE)
        expression->function.name = pattern->variable.variable->name;
    defer_binding_coverage(checker, pattern);
    emit_declaration(checker,
                     (Declaration){DECLARATION_VALUE, span_join(pattern->span, expression->span),
                                   .value = {pattern, expression}});
}

/* The host's type is the pattern's, so the second check compares the two as for any `val`. */
static NOINLINE void check_it(Checker *checker, const Values *values,
                              const AstDeclaration *declaration) {
    const AstExpression *ast = declaration->expression;
    bool is_expected = declaration == checker->result && checker->result_type;
    Type *type = is_expected ? type_skolemise(checker->store, checker->result_type) : NULL;
    Expression *expression = check_expression(checker, ast);
    if (!is_expected) type = expression->type;
    AstName it = {symbol_of(checker->context, "it"), ast->span};
    Pattern *pattern = new_pattern(checker, PATTERN_VARIABLE, ast->span, type);
    pattern->variable.variable = new_variable(checker, it, type);
    bind_variable(checker, it, pattern->variable.variable);
    finish_binding(checker, values, values->first_value, pattern, expression,
                   is_expected ? REASON_HOST : REASON_BINDING);
}

/* ---- val rec ---- */

static void bind_recursive_name(Checker *checker, AstName name, Variable *variable) {
    require_bindable(checker, name, ROLE_VARIABLE);
    bind_variable(checker, name, variable);
}

/* Only names, wildcards and annotations can match a function. Every name means `variable`. */
static void bind_recursive_pattern(Checker *checker, const AstPattern *ast, Variable *variable) {
    while (ast->kind == AST_PATTERN_TYPED || ast->kind == AST_PATTERN_LAYERED) {
        bool is_layered = ast->kind == AST_PATTERN_LAYERED;
        const AstType *annotation = is_layered ? ast->layered.type : ast->typed.type;
        if (annotation)
            expect_type(checker, ast->span, variable->type, check_type(checker, annotation),
                        &(Blame){.reason = REASON_PATTERN_ANNOTATION});
        if (is_layered) {
            variable->name = ast->layered.name.symbol;
            bind_recursive_name(checker, ast->layered.name, variable);
        }
        ast = is_layered ? ast->layered.pattern : ast->typed.pattern;
    }
    if (ast->kind == AST_PATTERN_NAME && ast->name.qualifier_count == 0) {
        variable->name = ast->name.symbol;
        bind_recursive_name(checker, (AstName){ast->name.symbol, ast->span}, variable);
    } else if (ast->kind != AST_PATTERN_WILDCARD) {
        report_error(checker->diagnostics, ast->span,
                     "`val rec` binds a function, which this pattern cannot match");
    }
}

static void emit_functions(Checker *checker, Span span, RecursiveFunction *items, uint32_t count) {
    emit_declaration(checker,
                     (Declaration){DECLARATION_FUNCTIONS, span, .functions = {items, count}});
}

static NOINLINE RecursiveFunction *
check_recursive(Checker *checker, const AstValueBinding *bindings, uint32_t count) {
    RecursiveFunction *items = ARENA_ARRAY(checker->arena, RecursiveFunction, count);
    for (uint32_t i = 0; i < count; i++) {
        AstName unnamed = {symbol_of(checker->context, "_"), bindings[i].pattern->span};
        items[i].variable = new_variable(checker, unnamed, type_variable(checker->store));
        bind_recursive_pattern(checker, bindings[i].pattern, items[i].variable);
    }
    for (uint32_t i = 0; i < count; i++) {
        Expression *function = items[i].function =
            check_expression(checker, bindings[i].expression);
        if (function->kind != EXPRESSION_FUNCTION) {
            report_error(checker->diagnostics, function->span,
                         "what `val rec` binds must start with `fn`");
            continue;
        }
        function->function.name = items[i].variable->name;
        expect_type(checker, function->span, function->type, items[i].variable->type,
                    &(Blame){REASON_RECURSIVE_USE, .name = bindings[i].pattern->span});
    }
    return items;
}

/* valbind ::= pat = exp <and valbind> | rec valbind
 * The expressions come first, so that none sees a name that it should not. */
static void check_val(Checker *checker, const Values *values, const AstDeclaration *ast) {
    const AstValueBinding *bindings = ast->values.items;
    uint32_t plain = 0;
    while (plain < ast->values.count && !bindings[plain].recursive) plain++;
    Expression **expressions = ARENA_ARRAY(checker->arena, Expression *, plain);
    for (uint32_t i = 0; i < plain; i++)
        expressions[i] = check_expression(checker, bindings[i].expression);
    uint32_t recursive = ast->values.count - plain;
    RecursiveFunction *functions =
        recursive > 0 ? check_recursive(checker, bindings + plain, recursive) : NULL;
    for (uint32_t i = 0; i < plain; i++) {
        uint32_t mark = scope_mark(checker);
        const AstPattern *pattern = bindings[i].pattern;
        finish_binding(checker, values, mark, check_pattern(checker, pattern), expressions[i],
                       pattern->kind == AST_PATTERN_TYPED ? REASON_ANNOTATION : REASON_BINDING);
    }
    if (functions) emit_functions(checker, ast->span, functions, recursive);
}

/* ---- fun ---- */

/* Binds the function's name, at the type t1 -> ... -> tn -> t for new variables. */
static RecursiveFunction declare_function(Checker *checker, const AstFunction *ast) {
    TypeStore *store = checker->store;
    const AstClause *clauses = ast->clauses.items;
    uint32_t count = ast->clauses.count;
    uint32_t arity = clauses[0].parameters.count;
    Type *type = type_variable(store);
    for (uint32_t i = 0; i < arity; i++) type = type_function(store, type_variable(store), type);
    Span span = span_join(clauses[0].span, clauses[count - 1].span);
    Expression *function = new_expression(checker, EXPRESSION_FUNCTION, span, type);
    function->function.name = ast->name.symbol;
    function->function.match =
        (Match){ARENA_ARRAY(checker->arena, Rule, count), count, .arity = arity};
    Variable *variable = new_variable(checker, ast->name, type);
    bind_recursive_name(checker, ast->name, variable);
    return (RecursiveFunction){variable, function};
}

/* Checks and binds the parameters of a clause, and returns the type that it must give. */
static NOINLINE Type *check_parameters(Checker *checker, const AstFunction *ast, uint32_t clause,
                                       const Expression *function) {
    const AstPatterns *parameters = &ast->clauses.items[clause].parameters;
    Rule *rules = function->function.match.rules;
    Pattern **patterns = ARENA_ARRAY(checker->arena, Pattern *, parameters->count);
    rules[clause].patterns = patterns;
    uint32_t mark = scope_mark(checker);
    Type *type = function->type;
    for (uint32_t i = 0; i < parameters->count; i++, type = type->items[1]) {
        patterns[i] = check_pattern(checker, parameters->items[i]);
        Blame blame = {REASON_PARAMETER_USE, .name = ast->name.span};
        if (clause > 0)
            blame = (Blame){REASON_EARLIER_PATTERN, .origin = rules[0].patterns[i]->span};
        if (!expect_type(checker, patterns[i]->span, patterns[i]->type, type->items[0], &blame))
            type_unify(checker->store, patterns[i]->type, type_error(checker->store));
    }
    scope_require_distinct(checker, mark, mark, "clause");
    return type;
}

static NOINLINE bool expect_result(Checker *checker, const AstFunction *ast, uint32_t clause,
                                   Span span, Type *found, Type *result) {
    Blame blame = {REASON_RESULT_USE, .name = ast->name.span};
    if (clause > 0)
        blame = (Blame){REASON_CLAUSE, ast->name.span, .origin = ast->clauses.items[0].body->span};
    return expect_type(checker, span, found, result, &blame);
}

/* fvalbind ::= vid atpat ... atpat <: ty> = exp | ... */
static void check_function(Checker *checker, const AstFunction *ast, Expression *function) {
    uint32_t mark = scope_mark(checker);
    bool agrees = true;
    for (uint32_t i = 0; i < ast->clauses.count; i++) {
        const AstClause *clause = &ast->clauses.items[i];
        Type *result = check_parameters(checker, ast, i, function);
        Type *declared = clause->result ? check_type(checker, clause->result) : NULL;
        if (declared && agrees)
            agrees = expect_result(checker, ast, i, clause->result->span, declared, result);
        Expression *body = check_expression(checker, clause->body);
        function->function.match.rules[i].body = body;
        if (declared)
            expect_type(checker, body->span, body->type, declared,
                        &(Blame){REASON_RESULT_ANNOTATION, .name = ast->name.span});
        else if (agrees)
            agrees = expect_result(checker, ast, i, body->span, body->type, result);
        scope_pop(checker, mark);
    }
    defer_coverage(checker, MATCH_CLAUSES, &function->function.match, ast->name.span);
}

static void check_fun(Checker *checker, const AstDeclaration *ast) {
    uint32_t count = ast->functions.count;
    RecursiveFunction *items = ARENA_ARRAY(checker->arena, RecursiveFunction, count);
    for (uint32_t i = 0; i < count; i++)
        items[i] = declare_function(checker, &ast->functions.items[i]);
    for (uint32_t i = 0; i < count; i++)
        check_function(checker, &ast->functions.items[i], items[i].function);
    emit_functions(checker, ast->span, items, count);
}

/* ---- Either ---- */

/* C + U |- valbind => VE   gives   C |- val U valbind => the closure of VE in C */
void check_values(Checker *checker, const AstDeclaration *ast) {
    TypeStore *store = checker->store;
    Values values = {
        .level = store->level++, .mark = scope_mark(checker), .errors = error_count(checker)};
    Deferred **deferred = checker->deferred_end;
    Type *enclosing_variables = checker->enclosing_variables;
    scope_type_variables(checker, &ast->type_variables, true);
    scope_type_variables(checker, &ast->unguarded, false);
    values.first_value = scope_mark(checker);
    if (ast->kind == AST_DECLARATION_VAL)
        check_val(checker, &values, ast);
    else if (ast->kind == AST_DECLARATION_FUN)
        check_fun(checker, ast);
    else
        check_it(checker, &values, ast);
    scope_require_distinct(checker, values.first_value, values.first_value, "declaration");

    if (checker->let_depth == 0 && error_count(checker) > values.errors)
        for (Deferred *item = *deferred; item; item = item->next) item->is_doubtful = true;
    store->span = ast->span;
    for (uint32_t i = values.first_value; i < scope_mark(checker); i++)
        type_generalise(store, checker->scope.entries.items[i].binding.type, values.level);
    scope_hide(checker, values.mark, values.first_value);
    checker->enclosing_variables = enclosing_variables;
    if (ast->stands_alone) finish_deferred(checker, deferred);
}
