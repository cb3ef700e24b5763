/* MinML's forms that the typed tree has no node for. Each is checked as it was written, so that
 * messages speak of that, and becomes plainer forms once its types are known. So the second check
 * and the compiler need no rules for them. */
#include "types/checker.h"

void note_extension(Checker *checker, const char *word, Span span) {
    if (checker->program->extension_word) return;
    checker->program->extension_word = word;
    checker->program->first_extension = span;
}

static Expression *apply_to_all(Checker *checker, Expression *function,
                                Expression *const *arguments, uint32_t count, Type *result) {
    Expression *call = new_expression(checker, EXPRESSION_APPLY, function->span, result);
    call->apply.function = function;
    call->apply.arguments = arena_copy(checker->arena, arguments, count * sizeof *arguments);
    call->apply.count = count;
    return call;
}

/* A call of a function that use_library is yet to name. */
static Expression *library_call(Checker *checker, Span span, Expression *const *arguments,
                                uint32_t count, Type *result) {
    Type *type = result;
    for (uint32_t i = count; i-- > 0;)
        type = type_function(checker->store, arguments[i]->type, type);
    return apply_to_all(checker, new_expression(checker, EXPRESSION_NAME, span, type), arguments,
                        count, result);
}

/* ---- record.label ---- */

static AstExpression *new_phrase(Checker *checker, AstExpressionKind kind, Span span) {
    AstExpression *phrase = ARENA_NEW(checker->arena, AstExpression);
    phrase->kind = kind;
    phrase->span = span;
    return phrase;
}

/* Whether an unknown name was meant as a structure: it has a capital, or lacks only that. */
static bool suggests_structure(Checker *checker, const Symbol *name) {
    if (name->text[0] < 'a') return true;
    char *capitalised = arena_copy(checker->arena, name->text, name->length + 1);
    capitalised[0] = (char)(capitalised[0] - 'a' + 'A');
    return scope_find(checker, SPACE_STRUCTURE, symbol_of(checker->context, capitalised)) != NULL;
}

/* The structure that a path's first part names, unless a variable has the better claim. */
static const Binding *find_leading_structure(Checker *checker, Symbol *name) {
    const Binding *structure = scope_find(checker, SPACE_STRUCTURE, name);
    if (!structure || !structure->is_last_resort) return structure;
    const Binding *value = scope_find(checker, SPACE_VALUE, name);
    if (value && value->role == ROLE_VARIABLE && !value->is_last_resort) return NULL;
    return scope_find(checker, SPACE_STRUCTURE, name); /* a look-up may move the bindings */
}

/* Which part of the path is the value. */
static uint32_t find_value_part(Checker *checker, const AstPath *path) {
    const Structure *structure = NULL;
    for (uint32_t part = 0; part < path->qualifier_count; part++) {
        Symbol *name = path_part(path, part);
        const Binding *inner = structure ? structure_find(structure, SPACE_STRUCTURE, name)
                                         : find_leading_structure(checker, name);
        if (inner) {
            structure = structure_names(inner->structure);
            continue;
        }
        const Binding *value = structure ? structure_find(structure, SPACE_VALUE, name)
                                         : scope_find(checker, SPACE_VALUE, name);
        bool is_value = value ? value->role == ROLE_VARIABLE : !suggests_structure(checker, name);
        return is_value ? part : path->qualifier_count;
    }
    return path->qualifier_count;
}

AstExpression *path_as_selection(Checker *checker, const AstExpression *ast) {
    const AstPath *path = &ast->name;
    uint32_t value_part = find_value_part(checker, path);
    if (value_part == path->qualifier_count) return NULL;
    Span span = {path->span.source, path->span.start, path->span.start + value_part};
    for (uint32_t part = 0; part <= value_part; part++) span.end += path_part(path, part)->length;
    AstExpression *record = new_phrase(checker, AST_EXPRESSION_NAME, span);
    record->name =
        (AstPath){path_part(path, value_part), span, path->qualifiers, value_part, false};
    for (uint32_t part = value_part + 1; part <= path->qualifier_count; part++) {
        Symbol *label = path_part(path, part);
        AstExpression *selector =
            new_phrase(checker, AST_EXPRESSION_SELECTOR,
                       (Span){span.source, span.end, span.end + 1 + label->length});
        selector->selector = label;
        span.end = selector->span.end;
        AstExpression *selection = new_phrase(checker, AST_EXPRESSION_APPLY, span);
        selection->apply.function = selector;
        selection->apply.arguments =
            (AstExpressions){arena_copy(checker->arena, &record, sizeof record), 1, 1};
        record = selection;
    }
    record->span = ast->span;
    return record;
}

/* ---- {e with a = e1} is let val r = e in {a = e1, b = #b r} end ---- */

static Expression *let_record(Checker *checker, Span span, Expression *base, Expression *body) {
    Pattern *pattern = new_pattern(checker, PATTERN_VARIABLE, base->span, base->type);
    AstName name = {symbol_of(checker->context, "original"), base->span};
    pattern->variable.variable = new_variable(checker, name, base->type);
    Declaration declaration = {DECLARATION_VALUE, base->span, .value = {pattern, base}};
    Expression *let = new_expression(checker, EXPRESSION_LET, span, base->type);
    let->let.declarations =
        (Declarations){arena_copy(checker->arena, &declaration, sizeof declaration), 1, 1};
    let->let.body = body;
    return let;
}

Expression *check_update(Checker *checker, const AstExpression *ast) {
    const AstFields *given = &ast->update.fields;
    Expression *base = check_expression(checker, ast->update.base);
    Type *wanted = type_variable(checker->store);
    open_record_start(checker->store, wanted);
    Type **types = ARENA_ARRAY(checker->arena, Type *, given->count);
    for (uint32_t i = 0; i < given->count; i++)
        types[i] = open_record_field(checker->store, wanted, given->items[i].label.symbol);
    bool fits =
        expect_type(checker, base->span, base->type, wanted, &(Blame){.reason = REASON_UPDATED});

    Expression *copy = new_expression(checker, EXPRESSION_RECORD, ast->span, base->type);
    copy->record.fields = ARENA_ARRAY(checker->arena, ExpressionField, given->count);
    copy->record.count = given->count;
    for (uint32_t i = 0; i < given->count; i++) {
        AstName label = given->items[i].label;
        Expression *value = check_expression(checker, given->items[i].value);
        if (fits)
            expect_type(checker, value->span, value->type, types[i],
                        &(Blame){REASON_NEW_FIELD, .name = label.span});
        copy->record.fields[i] = (ExpressionField){label.symbol, .value = value};
    }
    Expression *update = let_record(checker, ast->span, base, copy);
    if (fits)
        defer_check(checker, (Deferred){DEFERRED_UPDATE, .span = ast->span, .type = wanted,
                                        .expression = update});
    return update;
}

static ExpressionField copied_field(Checker *checker, Expression *original, Symbol *label,
                                    uint32_t index) {
    Type *type = type_of_field(checker->store, original->type, index);
    Expression *selector = new_expression(checker, EXPRESSION_SELECTOR, original->span,
                                          type_function(checker->store, original->type, type));
    selector->selector.label = label;
    selector->selector.index = index;
    return (ExpressionField){label, index, apply_to_all(checker, selector, &original, 1, type)};
}

void finish_update(Checker *checker, Expression *update, const Type *record) {
    if (error_count(checker) > 0 || checker->setting.closure) return;
    context_spend(checker->context, 8 * (int64_t)record->count, update->span,
                  "too many fields are copied here");
    Variable *variable = update->let.declarations.items->value.pattern->variable.variable;
    Binding binding = variable_binding(variable->name, variable);
    Expression *original = name_binding(checker, &binding, update->span, variable->type);
    Expression *copy = update->let.body;
    ExpressionField *fields = ARENA_ARRAY(checker->arena, ExpressionField, record->count);
    bool *is_given = ARENA_ARRAY(checker->arena, bool, record->count);
    for (uint32_t i = 0; i < copy->record.count; i++) {
        fields[i] = copy->record.fields[i];
        type_find_field(record, fields[i].label, &fields[i].index);
        is_given[fields[i].index] = true;
    }
    copy->record.fields = fields;
    for (uint32_t i = 0; i < record->count; i++)
        if (!is_given[i])
            fields[copy->record.count++] =
                copied_field(checker, original, type_label(checker->store, record, i), i);
}

/* ---- for p in e do body is app (fn p => (body; ())) e, which the optimiser makes a loop ---- */

static Expression *check_loop_body(Checker *checker, const AstExpression *ast, Type *element) {
    TypeStore *store = checker->store;
    Type *unit = builtin(checker, TYCON_UNIT);
    uint32_t mark = scope_mark(checker);
    Pattern *pattern = check_pattern(checker, ast->for_each.pattern);
    scope_require_distinct(checker, mark, mark, "pattern");
    if (!expect_type(checker, pattern->span, pattern->type, element,
                     &(Blame){REASON_LOOP_PATTERN, .origin = ast->for_each.source->span}))
        type_unify(store, pattern->type, type_error(store));
    Expression *steps[] = {check_expression(checker, ast->for_each.body),
                           new_expression(checker, EXPRESSION_RECORD, ast->span, unit)};
    scope_pop(checker, mark);

    Expression *body = new_expression(checker, EXPRESSION_SEQUENCE, steps[0]->span, unit);
    body->sequence.items = arena_copy(checker->arena, steps, sizeof steps);
    body->sequence.count = COUNT_OF(steps);
    warn_of_dropped_comparison(checker, steps[0]);
    Rule rule = {arena_copy(checker->arena, &pattern, sizeof pattern), .body = body};
    Expression *function = new_expression(checker, EXPRESSION_FUNCTION, pattern->span,
                                          type_function(store, element, unit));
    function->function.name = symbol_of(checker->context, "for");
    function->function.match =
        (Match){arena_copy(checker->arena, &rule, sizeof rule), 1, .arity = 1};
    defer_coverage(checker, MATCH_CASES, &function->function.match, pattern->span);
    return function;
}

static Expression *check_end(Checker *checker, const AstExpression *ast) {
    Expression *end = check_expression(checker, ast);
    expect_type(checker, end->span, end->type, builtin(checker, TYCON_INT),
                &(Blame){.reason = REASON_RANGE});
    return end;
}

static Expression *check_range(Checker *checker, const AstExpression *ast) {
    Expression *arguments[3];
    arguments[0] = check_end(checker, ast->for_each.source);
    arguments[1] = check_end(checker, ast->for_each.last);
    arguments[2] = check_loop_body(checker, ast, builtin(checker, TYCON_INT));
    Expression *call = library_call(checker, ast->span, arguments, COUNT_OF(arguments),
                                    builtin(checker, TYCON_UNIT));
    use_library(checker, call->apply.function, "Loop", "range");
    return call;
}

Expression *check_for(Checker *checker, const AstExpression *ast) {
    note_extension(checker, "for", ast->span);
    if (ast->for_each.last) return check_range(checker, ast);
    Expression *source = check_expression(checker, ast->for_each.source);
    Type *element = type_variable(checker->store);
    Type *collection = collection_new(checker->store, element);
    if (!expect_type(checker, source->span, source->type, collection,
                     &(Blame){.reason = REASON_COLLECTION}))
        element = collection = type_error(checker->store);
    if (type_resolve(collection)->kind == TYPE_ERROR) element = collection;
    Expression *arguments[] = {check_loop_body(checker, ast, element), source};
    Expression *call = library_call(checker, ast->span, arguments, COUNT_OF(arguments),
                                    builtin(checker, TYCON_UNIT));
    defer_check(checker, (Deferred){DEFERRED_LOOP, .span = ast->span, .type = collection,
                                    .expression = call->apply.function});
    return call;
}

void finish_loop(Checker *checker, const Deferred *deferred) {
    static const char owners[][16] = {[CONTAINER_LIST] = "Loop",
                                      [CONTAINER_VECTOR] = "Vector",
                                      [CONTAINER_ARRAY] = "Array",
                                      [CONTAINER_TABLE] = "Table",
                                      [CONTAINER_GENERATOR] = "GeneratorLoop"};
    TypeStore *store = checker->store;
    OpenRecord *undecided = type_open_record(type_resolve(deferred->type));
    if (undecided) collections_close(store, undecided, builtin_tycon(store, TYCON_LIST));
    Container container = container_of(store, type_expand(store, deferred->type));
    if (container) use_library(checker, deferred->expression, owners[container], "app");
}

/* ---- "a \{e}" is concat ["a ", f e], for the f that suits the type of e ---- */

static Expression *check_string_part(Checker *checker, const AstExpression *ast) {
    Expression *value = check_expression(checker, ast);
    if (value->kind == EXPRESSION_LITERAL && value->literal->scalar == SCALAR_STRING) return value;
    Expression *call = library_call(checker, ast->span, &value, 1, builtin(checker, TYCON_STRING));
    defer_check(checker, (Deferred){DEFERRED_HOLE, .span = ast->span, .type = value->type,
                                    .expression = call});
    return call;
}

Expression *check_interpolation(Checker *checker, const AstExpression *ast) {
    note_extension(checker, "\\{e}", ast->span);
    Type *string = builtin(checker, TYCON_STRING);
    Expression *parts = new_expression(checker, EXPRESSION_LIST, ast->span,
                                       type_builtin_over(checker->store, TYCON_LIST, string));
    parts->sequence.items = ARENA_ARRAY(checker->arena, Expression *, ast->items.count);
    parts->sequence.count = ast->items.count;
    for (uint32_t i = 0; i < ast->items.count; i++)
        parts->sequence.items[i] = check_string_part(checker, ast->items.items[i]);
    Expression *call = library_call(checker, ast->span, &parts, 1, string);
    use_library(checker, call->apply.function, "Hole", "join");
    return call;
}

/* Whether `show` could meet a value that it knows nothing about. It never looks into a function. */
static bool has_polymorphic_part(TypeStore *store, Type *type, uint64_t stamp) {
    type = type_resolve(type);
    if (type->kind == TYPE_VARIABLE) return !type_is_undecided(type);
    if (type->kind == TYPE_FUNCTION || type->level == 0 || type->mark == stamp) return false;
    type->mark = stamp;
    type_step(store);
    for (uint32_t i = 0; i < type->count; i++)
        if (has_polymorphic_part(store, type->items[i], stamp)) return true;
    return false;
}

void finish_hole(Checker *checker, const Deferred *deferred) {
    static const struct {
        char structure[9], member[7];
    } writers[TYCON_COUNT] = {
        [TYCON_STRING] = {"Hole", "string"},     [TYCON_CHAR] = {"Hole", "char"},
        [TYCON_INT] = {"Hole", "int"},           [TYCON_REAL] = {"Hole", "real"},
        [TYCON_INT32] = {"WideHole", "short"},   [TYCON_INT64] = {"WideHole", "int64"},
        [TYCON_INTINF] = {"WideHole", "intInf"}, [TYCON_WORD] = {"WideHole", "word"},
        [TYCON_WORD8] = {"WideHole", "short"},   [TYCON_WORD32] = {"WideHole", "short"},
        [TYCON_WORD64] = {"WideHole", "word64"}, [TYCON_INT8] = {"WideHole", "short"},
        [TYCON_INT16] = {"WideHole", "short"},   [TYCON_WORD16] = {"WideHole", "short"},
        [TYCON_WORD31] = {"WideHole", "short"},  [TYCON_REAL32] = {"WideHole", "real32"}};
    TypeStore *store = checker->store;
    Expression *call = deferred->expression, *function = call->apply.function;
    Type *type = type_expand(store, deferred->type);
    BuiltinType which = type_builtin_of(type);
    if (type->kind == TYPE_VARIABLE || has_polymorphic_part(store, type, new_stamp(store))) {
        report_error(checker->diagnostics, deferred->span,
                     "a string cannot show this, as its type %s is not fully known here\n"
                     "add a type annotation, as in `fun f (name : string) = ...`",
                     type_text(checker, type));
    } else if (*writers[which].member) {
        use_library(checker, function, writers[which].structure, writers[which].member);
    } else {
        function->kind = EXPRESSION_BUILTIN;
        function->builtin.builtin = BUILTIN_SHOW;
        function->builtin.operand = deferred->type;
    }
}
