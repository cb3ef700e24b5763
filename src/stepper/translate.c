#include "stepper/translate.h"
#include "base/source.h"
#include "stepper/prelude.h"
#include "stepper/primitives.h"
#include "stepper/term_type.h"

typedef struct Translator {
    Stepper *stepper;
    TermHeap *heap;
    TypeStore *store;
    LibraryCheck check;
    void *check_data;
    Span library_use; /* while the prelude is translated: the user's name that asked for it */
    Map tags, heads, globals;
    Terms open; /* the parts of the chains being translated */
} Translator;

/* What a name of the library stands for. */
typedef struct Predefined {
    const char *name;
    Term *function; /* NULL for a primitive */
    Primitive primitive;
} Predefined;

static Term *expression(Translator *translator, const Expression *source);
static Term *pattern(Translator *translator, const Pattern *source);
static Term *group(Translator *translator, const Declaration *declaration);

static Span user_span(const Translator *translator, Span span) {
    return translator->library_use.source ? translator->library_use : span;
}

/* Shared constants have no place of their own. */
static Term *placed(Translator *translator, Span span, Term *term) {
    if (term->place || (term->flags & FLAG_CONSTANT)) return term;
    return term_at(translator->heap, user_span(translator, span), term);
}

static _Noreturn void refuse(Translator *translator, Span span, const char *name, const char *why) {
    stepper_fail(translator->stepper, MINML_TYPE_ERROR, user_span(translator, span),
                 "the textbook machines cannot run `%s`\n%s", name, why);
}

static const char *lasting_text(Translator *translator, const Symbol *symbol) {
    return arena_copy(&translator->heap->lasting, symbol->text, symbol->length + 1);
}

static void push(Translator *translator, Term *term) {
    PUSH(translator->store->arena, translator->open, term);
}

static Term *pop(Translator *translator) {
    return translator->open.items[--translator->open.count];
}

/* Makes a term of what has been pushed since `base`. */
static Term *gather(Translator *translator, TermKind kind, uint32_t base) {
    uint32_t count = translator->open.count - base;
    translator->open.count = base;
    return term_of(translator->heap, kind, count, count > 0 ? translator->open.items + base : NULL);
}

/* Folds what has been pushed since `base` onto `last`, from the right. */
static Term *chain(Translator *translator, TermKind kind, uint32_t base, Term *last) {
    while (translator->open.count > base)
        last = TERM(translator->heap, kind, pop(translator), last);
    return last;
}

/* ---- Names, constants and labels ---- */

static uint32_t next_variable(const Translator *translator) {
    return translator->stepper->variable_count + 1;
}

static Term *bind(Translator *translator, Variable *variable) {
    Term *term =
        stepper_new_variable(translator->stepper, variable->name->text, variable->name->length);
    variable->compiled = (void *)term->name;
    return term;
}

static Term *literal(Translator *translator, const Literal *source, Span span) {
    static const TermKind kinds[] = {[SCALAR_INT] = TERM_INT,
                                     [SCALAR_WORD] = TERM_WORD,
                                     [SCALAR_REAL] = TERM_REAL,
                                     [SCALAR_CHAR] = TERM_CHAR};
    static const char *const refused[SCALAR_STRING] = {
        [SCALAR_INT32] = "Int32.int",    [SCALAR_INT64] = "Int64.int",
        [SCALAR_INTINF] = "IntInf.int",  [SCALAR_WORD8] = "Word8.word",
        [SCALAR_WORD32] = "Word32.word", [SCALAR_WORD64] = "Word64.word"};
    if (source->scalar == SCALAR_STRING)
        return term_string(translator->heap, source->bytes, source->length);
    if (refused[source->scalar])
        refuse(translator, span, refused[source->scalar], "their numbers are int, word and real");
    return term_number(translator->heap, kinds[source->scalar], (int64_t)source->bits);
}

static const char *head_of(Translator *translator, const Type *type) {
    if (type->kind != TYPE_APPLY) return term_type_head(type->kind == TYPE_RECORD ? "*" : "->");
    const Tycon *tycon = type->tycon;
    const char *head = tycon->builtin ? term_type_head(tycon->name->text) : NULL;
    if (!head) head = map_get(&translator->heads, (uintptr_t)tycon);
    if (!head) {
        head = lasting_text(translator, tycon->name);
        map_put(translator->store->arena, &translator->heads, (uintptr_t)tycon, (void *)head);
    }
    return head;
}

static TermType *scheme(Translator *translator, Type *type, Map *done) {
    context_check_stack(translator->heap->context, translator->store->span);
    type = type_expand(translator->store, type);
    TermType *result = map_get(done, (uintptr_t)type);
    if (result) return result;
    Arena *lasting = &translator->heap->lasting;
    result = type->kind == TYPE_VARIABLE
                 ? term_type_variable(lasting, GENERIC)
                 : term_type_new(lasting, head_of(translator, type), type->count);
    for (uint32_t i = 0; i < result->count; i++)
        result->items[i] = scheme(translator, type->items[i], done);
    map_put(translator->store->arena, done, (uintptr_t)type, result);
    return result;
}

static const Tag *tag_of(Translator *translator, const Constructor *constructor) {
    Tag *tag = map_get(&translator->tags, (uintptr_t)constructor);
    if (tag) return tag;
    tag = ARENA_NEW(&translator->heap->lasting, Tag);
    *tag = (Tag){lasting_text(translator, constructor->name), constructor->layout.tag,
                 scheme(translator, constructor->type, &(Map){0})};
    map_put(translator->store->arena, &translator->tags, (uintptr_t)constructor, tag);
    return tag;
}

static bool is_pair(const Term *term) {
    return term->kind == TERM_RECORD && term->count == 2 && !term->shape;
}

/* No program can bind these names to other constructors. */
static bool is_named(const Constructor *constructor, const char *name) {
    return strcmp(constructor->name->text, name) == 0;
}

/* A constructor with its argument, or without if that is NULL; as an expression or a pattern. */
static Term *construct(Translator *translator, const Constructor *constructor, Term *argument) {
    TermHeap *heap = translator->heap;
    if (constructor->layout.is_ref) return term_primitive(heap, PRIMITIVE_REF, &argument);
    if (is_named(constructor, "nil")) return translator->stepper->known[KNOWN_NIL];
    if (is_named(constructor, "true") || is_named(constructor, "false"))
        return stepper_bool(translator->stepper, constructor->layout.tag);
    if (argument && is_named(constructor, "::"))
        return is_pair(argument) ? term_of(heap, TERM_CONS, 2, argument->parts)
                                 : TERM(heap, TERM_CONS, argument);
    return term_construct(heap, tag_of(translator, constructor), argument);
}

static Term *packet(Translator *translator, Span span, const Symbol *name, Reference identity,
                    Term *argument) {
    if (identity.global)
        refuse(translator, span, name->text, "this exception was declared outside the program");
    Term *parts[] = {identity.variable
                         ? term_variable(translator->heap, identity.variable->compiled)
                         : stepper_exception_name(translator->stepper, identity.builtin_exception),
                     argument};
    return term_of(translator->heap, TERM_PACKET, argument ? 2 : 1, parts);
}

static Shape *new_shape(Translator *translator, uint32_t count, uint32_t width) {
    Shape *shape = ARENA_NEW(&translator->heap->lasting, Shape);
    shape->width = width;
    shape->fields = ARENA_ARRAY(&translator->heap->lasting, Field, count);
    if (count == width) shape->position = ARENA_ARRAY(&translator->heap->lasting, uint32_t, count);
    return shape;
}

static void set_field(Translator *translator, Shape *shape, uint32_t position, const Symbol *label,
                      uint32_t index) {
    shape->fields[position] = (Field){lasting_text(translator, label), index};
    if (shape->position) shape->position[index] = position;
}

/* Makes a record of what has been pushed since `base`. */
static Term *gather_record(Translator *translator, uint32_t base, Shape *shape, Type *type) {
    Term *record = gather(translator, TERM_RECORD, base);
    shape->is_tuple = shape->position && !type_expand(translator->store, type)->labels;
    bool is_plain = shape->is_tuple;
    for (uint32_t i = 0; is_plain && i < record->count; i++) is_plain = shape->position[i] == i;
    record->shape = is_plain ? NULL : shape;
    return record;
}

/* ---- Patterns and rules ---- */

static Term *record_pattern(Translator *translator, const Pattern *source) {
    uint32_t base = translator->open.count;
    Shape *shape = new_shape(translator, source->record.count, source->record.width);
    for (uint32_t i = 0; i < source->record.count; i++) {
        const PatternField *field = &source->record.fields[i];
        set_field(translator, shape, i, field->label, field->index);
        push(translator, pattern(translator, field->pattern));
    }
    return gather_record(translator, base, shape, source->type);
}

/* The two halves of `p1 :: p2`; or NULL. */
static const PatternField *cons_fields(const Pattern *source) {
    if (source->kind != PATTERN_CONSTRUCTOR || !is_named(source->constructor.constructor, "::"))
        return NULL;
    const Pattern *pair = source->constructor.argument;
    bool is_written_out = pair->kind == PATTERN_RECORD && pair->record.count == 2 &&
                          pair->record.fields[0].index == 0;
    return is_written_out ? pair->record.fields : NULL;
}

static Term *pattern_if_any(Translator *translator, const Pattern *source) {
    return source ? pattern(translator, source) : NULL;
}

static Term *pattern(Translator *translator, const Pattern *source) {
    context_check_stack(translator->heap->context, source->span);
    uint32_t base = translator->open.count;
    for (const PatternField *cons; (cons = cons_fields(source)); source = cons[1].pattern)
        push(translator, pattern(translator, cons[0].pattern));
    Term *last = translator->stepper->known[KNOWN_WILDCARD];
    switch (source->kind) {
    case PATTERN_WILDCARD: break;
    case PATTERN_VARIABLE:
        last = bind(translator, source->variable.variable);
        if (source->variable.inner)
            last = TERM(translator->heap, TERM_LAYERED, last,
                        pattern(translator, source->variable.inner));
        break;
    case PATTERN_LITERAL: last = literal(translator, source->literal, source->span); break;
    case PATTERN_RECORD: last = record_pattern(translator, source); break;
    case PATTERN_CONSTRUCTOR:
        last = construct(translator, source->constructor.constructor,
                         pattern_if_any(translator, source->constructor.argument));
        break;
    case PATTERN_EXCEPTION:
        last = packet(translator, source->span, source->exception.name, source->exception.identity,
                      pattern_if_any(translator, source->exception.argument));
        break;
    case PATTERN_LIST:
        for (uint32_t i = 0; i < source->list.count; i++)
            push(translator, pattern(translator, source->list.items[i]));
        last = translator->stepper->known[KNOWN_NIL];
    }
    return chain(translator, TERM_CONS, base, last);
}

/* A rule that still lacks its body. It binds the variables made since `first`. */
static Term *open_rule(Translator *translator, uint32_t first, Term *left_side) {
    Term *rule = term_new(translator->heap, TERM_RULE, 2);
    rule->scope.first = first;
    rule->scope.count = next_variable(translator) - first;
    rule->parts[RULE_PATTERN] = left_side;
    return rule;
}

static Term *close_rule(Term *rule, Term *body) {
    rule->parts[RULE_BODY] = body;
    return term_seal(rule);
}

/* Several patterns make one tuple. */
static Term *rule_for(Translator *translator, Pattern *const *patterns, uint32_t count) {
    uint32_t first = next_variable(translator), base = translator->open.count;
    for (uint32_t i = 0; i < count; i++) push(translator, pattern(translator, patterns[i]));
    return open_rule(translator, first,
                     count == 1 ? pop(translator) : gather(translator, TERM_RECORD, base));
}

static Term *rule_for_new_variable(Translator *translator, const char *name) {
    uint32_t first = next_variable(translator);
    return open_rule(translator, first,
                     stepper_new_variable(translator->stepper, name, strlen(name)));
}

/* A term whose parts are `subject`, if there is one, and the rules. */
static Term *with_rules(Translator *translator, TermKind kind, Term *subject, const Match *match) {
    uint32_t base = translator->open.count;
    if (subject) push(translator, subject);
    for (uint32_t i = 0; i < match->count; i++) {
        Term *rule = rule_for(translator, match->rules[i].patterns, match->arity);
        push(translator, close_rule(rule, expression(translator, match->rules[i].body)));
    }
    return gather(translator, kind, base);
}

/* Whether matching can neither fail nor read the store, so that it does not matter when it is done.
 */
static bool only_binds(const Pattern *source) {
    if (source->kind == PATTERN_VARIABLE) return !source->variable.inner;
    for (uint32_t i = 0; source->kind == PATTERN_RECORD && i < source->record.count; i++)
        if (source->record.fields[i].pattern->kind > PATTERN_VARIABLE ||
            !only_binds(source->record.fields[i].pattern))
            return false;
    return source->kind == PATTERN_WILDCARD || source->kind == PATTERN_RECORD;
}

/* fun f p1 p2 = e | ... is fn a1 => fn a2 => case (a1, a2) of (p1, p2) => e | ... */
static Term *function(Translator *translator, const Expression *source) {
    const Match *match = &source->function.match;
    if (match->arity == 1) return with_rules(translator, TERM_FUNCTION, NULL, match);
    bool nests = match->count == 1;
    for (uint32_t i = 0; nests && i + 1 < match->arity; i++)
        nests = only_binds(match->rules[0].patterns[i]);

    uint32_t base = translator->open.count;
    Term *arguments = term_new(translator->heap, TERM_RECORD, nests ? 0 : match->arity);
    for (uint32_t i = 0; i < match->arity; i++) {
        char name[] = {'a', (char)('1' + i % 9), '\0'};
        Term *rule = nests ? rule_for(translator, &match->rules[0].patterns[i], 1)
                           : rule_for_new_variable(translator, name);
        if (!nests) arguments->parts[i] = rule->parts[RULE_PATTERN];
        push(translator, rule);
    }
    Term *body = nests ? expression(translator, match->rules[0].body)
                       : with_rules(translator, TERM_CASE, term_seal(arguments), match);
    while (translator->open.count > base)
        body = TERM(translator->heap, TERM_FUNCTION,
                    close_rule(pop(translator), placed(translator, source->span, body)));
    return body;
}

/* ---- The library ---- */

static Term *member(Translator *translator, const Declaration *declaration, bool by_name) {
    Term *term = TERM(translator->heap, TERM_MEMBER, group(translator, declaration));
    term->op = by_name;
    return term;
}

/* Whether the library's value of this name is the one in this slot. */
static bool is_library_value(Translator *translator, const char *name, const uint64_t *slot) {
    size_t length = strlen(name);
    char *text = memcpy(arena_allocate(translator->store->arena, length + 4), "op ", 4);
    memcpy(text + 3, name, length + 1);
    const TypedProgram *program = translator->check(translator->check_data, text);
    return program->declarations.items[0].value.expression->name.reference.global == slot;
}

/* The name as it was written, with the path that the typed tree has dropped. */
static const char *written_name(Translator *translator, const Expression *source) {
    const Symbol *name = source->name.name;
    const char *start = source->span.source->text + source->span.start;
    const char *end = source->span.source->text + source->span.end, *first = end;
    while (first > start && !strchr(" \t\n(", first[-1])) first--;
    size_t length = (size_t)(end - first);
    if (!memchr(first, '.', length)) return name->text;
    return memcpy(arena_allocate(translator->store->arena, length + 1), first, length);
}

static const Predefined *predefined(Translator *translator, const Expression *source) {
    const uint64_t *slot = source->name.reference.global;
    const char *name = written_name(translator, source);
    Predefined *found = map_get(&translator->globals, (uintptr_t)slot);
    if (found && strcmp(found->name, name) == 0) return found;

    found = ARENA_NEW(translator->store->arena, Predefined);
    *found = (Predefined){name, NULL, PRIMITIVE_FETCH};
    while (found->primitive <= PRIMITIVE_PRINT &&
           strcmp(term_primitive_name(found->primitive), name) != 0)
        found->primitive++;
    const char *definition = prelude_definition(name);
    if ((!definition && found->primitive > PRIMITIVE_PRINT) ||
        !is_library_value(translator, name, slot))
        refuse(translator, source->span, name,
               strchr(name, '.')
                   ? "it belongs to a module, and they run only the core language"
                   : "it is defined outside the program, and is not one that they know");
    if (definition) {
        Span outer = translator->library_use;
        translator->library_use = user_span(translator, source->span);
        const TypedProgram *program = translator->check(translator->check_data, definition);
        found->function = member(translator, &program->declarations.items[0], true);
        translator->library_use = outer;
    }
    map_put(translator->store->arena, &translator->globals, (uintptr_t)slot, found);
    return found;
}

/* ---- Application ---- */

/* `show` prints by type, and the machines have only values to go by. */
static void check_showable(Translator *translator, Span span, Type *type) {
    context_check_stack(translator->heap->context, span);
    context_spend(translator->heap->context, 1, span, "this type is too large");
    type = type_expand(translator->store, type);
    if (type->kind == TYPE_FUNCTION || type_builtin_of(type) == TYCON_CONT) return;
    if (type->kind == TYPE_VARIABLE)
        refuse(translator, span, "show", "here its argument's type has a type variable in it");
    for (uint32_t i = 0; i < type->count; i++) check_showable(translator, span, type->items[i]);
}

/* How many operands an operator takes directly; 0 if the expression is an ordinary function. */
static uint32_t operator_arity(Translator *translator, const Expression *source) {
    switch (source->kind) {
    case EXPRESSION_CONSTRUCTOR:
        return is_named(source->constructor, "::") ? 2 : source->constructor->layout.has_argument;
    case EXPRESSION_EXCEPTION: return source->name.has_argument;
    case EXPRESSION_SELECTOR: return 1;
    case EXPRESSION_BUILTIN: return term_primitive_arity((Primitive)source->builtin.builtin);
    case EXPRESSION_NAME: {
        if (!source->name.reference.global) return 0;
        const Predefined *known = predefined(translator, source);
        if (!known->function) return term_primitive_arity(known->primitive);
        return strcmp(known->name, "apply") == 0 ? 2 : 0;
    }
    default: return 0;
    }
}

static Term *selection(Translator *translator, const Expression *source, Term *record) {
    Type *from = type_expand(translator->store, source->type)->items[0];
    Shape *shape = new_shape(translator, 1, type_expand(translator->store, from)->count);
    set_field(translator, shape, 0, source->selector.label, source->selector.index);
    Term *term = TERM(translator->heap, TERM_SELECT, record);
    term->shape = shape;
    return term;
}

/* The argument of a binary operator is a pair that is written out. */
static Term *operation(Translator *translator, const Expression *source, Term *argument) {
    Term **operands = operator_arity(translator, source) == 2 ? argument->parts : &argument;
    switch (source->kind) {
    case EXPRESSION_CONSTRUCTOR: return construct(translator, source->constructor, argument);
    case EXPRESSION_EXCEPTION:
        return packet(translator, source->span, source->name.name, source->name.reference,
                      argument);
    case EXPRESSION_SELECTOR: return selection(translator, source, argument);
    case EXPRESSION_BUILTIN:
        if (source->builtin.builtin == BUILTIN_SHOW)
            check_showable(translator, source->span, source->builtin.operand);
        return term_primitive(translator->heap, (Primitive)source->builtin.builtin, operands);
    default: {
        const Predefined *known = predefined(translator, source);
        if (known->function) return term_of(translator->heap, TERM_APPLY, 2, operands);
        return term_primitive(translator->heap, known->primitive, operands);
    }
    }
}

/* An operator as a value: fn x => SOME x, or fn (x, y) => +(x, y). */
static Term *operator_as_function(Translator *translator, const Expression *source,
                                  uint32_t arity) {
    uint32_t first = next_variable(translator);
    Term *parameter = stepper_new_variable(translator->stepper, "x", 1);
    if (arity == 2)
        parameter = TERM(translator->heap, TERM_RECORD, parameter,
                         stepper_new_variable(translator->stepper, "y", 1));
    Term *rule = open_rule(translator, first, parameter);
    Term *body = placed(translator, source->span, operation(translator, source, parameter));
    return TERM(translator->heap, TERM_FUNCTION, close_rule(rule, body));
}

static Term *apply(Translator *translator, const Expression *function, Term *argument) {
    uint32_t arity = operator_arity(translator, function);
    if (arity == 1 || (arity == 2 && is_pair(argument)))
        return operation(translator, function, argument);
    return TERM(translator->heap, TERM_APPLY, expression(translator, function), argument);
}

static Term *application(Translator *translator, const Expression *source) {
    Term *term = NULL;
    for (uint32_t i = 0; i < source->apply.count; i++) {
        const Expression *argument = source->apply.arguments[i];
        Term *operand = expression(translator, argument);
        term = term ? TERM(translator->heap, TERM_APPLY, term, operand)
                    : apply(translator, source->apply.function, operand);
        placed(translator, span_join(source->span, argument->span), term);
    }
    return term;
}

static Term *infix(Translator *translator, const Expression *source) {
    for (uint32_t i = 0; i < source->infix.count; i++) {
        const InfixItem *item = &source->infix.items[i];
        Term *term = item->is_operator
                         ? apply(translator, item->expression,
                                 gather(translator, TERM_RECORD, translator->open.count - 2))
                         : expression(translator, item->expression);
        push(translator, placed(translator, item->span, term));
    }
    return pop(translator);
}

/* ---- Declarations ---- */

static Term *group(Translator *translator, const Declaration *declaration) {
    uint32_t count = declaration->functions.count;
    Term *term = term_new(translator->heap, TERM_GROUP, 2 * count);
    term->scope.first = next_variable(translator);
    term->scope.count = count;
    for (uint32_t i = 0; i < count; i++)
        term->parts[i] = bind(translator, declaration->functions.items[i].variable);
    for (uint32_t i = 0; i < count; i++)
        term->parts[count + i] = expression(translator, declaration->functions.items[i].function);
    return term_seal(term);
}

/* A term that still lacks the body in which the declaration holds. */
static Term *open_declaration(Translator *translator, const Declaration *source) {
    TermHeap *heap = translator->heap;
    Term *term;
    if (source->kind == DECLARATION_VALUE) {
        term = term_new(heap, TERM_LET, 2);
        term->parts[0] = expression(translator, source->value.expression);
        term->parts[1] = rule_for(translator, &source->value.pattern, 1);
    } else if (source->kind == DECLARATION_FUNCTIONS) {
        term = term_new(heap, TERM_LETREC, 2);
        term->parts[0] = group(translator, source);
        term->scope = term->parts[0]->scope;
    } else {
        uint32_t first = next_variable(translator);
        term = term_new(heap, TERM_DECLARE, 1);
        term->parts[0] = open_rule(translator, first, bind(translator, source->exception.identity));
    }
    return placed(translator, source->span, term);
}

static Term *declarations(Translator *translator, const Declaration *items, uint32_t count,
                          const Expression *body) {
    uint32_t base = translator->open.count;
    for (uint32_t i = 0; i < count; i++) push(translator, open_declaration(translator, &items[i]));
    Term *inner = body ? expression(translator, body) : translator->stepper->known[KNOWN_UNIT];
    while (translator->open.count > base) {
        Term *term = pop(translator), **last = &term->parts[term->count - 1];
        *last = term->kind == TERM_LETREC ? inner : close_rule(*last, inner);
        inner = term_seal(term);
    }
    return inner;
}

/* The checker writes `fun f (x) is e end` as `let fun f x = e in f end`, but it is a value. */
static bool is_function_expression(const Expression *let) {
    const Declaration *only = let->let.declarations.items;
    if (let->let.declarations.count != 1 || only->kind != DECLARATION_FUNCTIONS) return false;
    const Expression *body = let->let.body;
    return only->functions.count == 1 && body->kind == EXPRESSION_NAME &&
           body->name.reference.variable == only->functions.items[0].variable &&
           only->functions.items[0].function->function.match.count == 1;
}

/* ---- Expressions ---- */

static Term *record(Translator *translator, const Expression *source) {
    uint32_t base = translator->open.count;
    Shape *shape = new_shape(translator, source->record.count, source->record.count);
    for (uint32_t i = 0; i < source->record.count; i++) {
        const ExpressionField *field = &source->record.fields[i];
        set_field(translator, shape, i, field->label, field->index);
        push(translator, expression(translator, field->value));
    }
    return gather_record(translator, base, shape, source->type);
}

static Term *series(Translator *translator, const Expression *source, TermKind kind) {
    uint32_t base = translator->open.count;
    for (uint32_t i = 0; i < source->sequence.count; i++)
        push(translator, expression(translator, source->sequence.items[i]));
    Term *last = kind == TERM_CONS ? translator->stepper->known[KNOWN_NIL] : pop(translator);
    return chain(translator, kind, base, last);
}

static Term *conditional(Translator *translator, const Expression *source) {
    Term *term = expression(translator, source->conditional.otherwise);
    for (uint32_t i = 0; i < source->conditional.count; i++) {
        push(translator, expression(translator, source->conditional.arms[i].condition));
        push(translator, expression(translator, source->conditional.arms[i].body));
    }
    for (uint32_t i = 0; i < source->conditional.count; i++) {
        push(translator, term);
        term = gather(translator, TERM_IF, translator->open.count - 3);
    }
    return term;
}

static Term *two_parts(Translator *translator, TermKind kind, const Expression *first,
                       const Expression *second) {
    Term *left = expression(translator, first);
    return TERM(translator->heap, kind, left, expression(translator, second));
}

static void need_continuations(Translator *translator, Span span, const char *name) {
    if (translator->stepper->machine.letter == 'M')
        stepper_fail(translator->stepper, MINML_TYPE_ERROR, user_span(translator, span),
                     "machine M cannot run `%s`\nit has no stack, and so no continuations: use "
                     "machine C, K, E or H",
                     name);
}

static Term *letcc(Translator *translator, const Expression *source) {
    need_continuations(translator, source->span, "letcc");
    uint32_t first = next_variable(translator);
    Term *rule = open_rule(translator, first, bind(translator, source->letcc.variable));
    return TERM(translator->heap, TERM_LETCC,
                close_rule(rule, expression(translator, source->letcc.body)));
}

static Term *form(Translator *translator, const Expression *source) {
    uint32_t arity = operator_arity(translator, source);
    if (arity > 0) return operator_as_function(translator, source, arity);
    switch (source->kind) {
    case EXPRESSION_LITERAL: return literal(translator, source->literal, source->span);
    case EXPRESSION_NAME:
        if (source->name.reference.global) return predefined(translator, source)->function;
        return term_variable(translator->heap, source->name.reference.variable->compiled);
    case EXPRESSION_CONSTRUCTOR: return construct(translator, source->constructor, NULL);
    case EXPRESSION_EXCEPTION:
        return packet(translator, source->span, source->name.name, source->name.reference, NULL);
    case EXPRESSION_RECORD: return record(translator, source);
    case EXPRESSION_LIST: return series(translator, source, TERM_CONS);
    case EXPRESSION_SEQUENCE: return series(translator, source, TERM_SEQUENCE);
    case EXPRESSION_ANDALSO: return series(translator, source, TERM_ANDALSO);
    case EXPRESSION_ORELSE: return series(translator, source, TERM_ORELSE);
    case EXPRESSION_APPLY: return application(translator, source);
    case EXPRESSION_INFIX: return infix(translator, source);
    case EXPRESSION_FUNCTION: return function(translator, source);
    case EXPRESSION_CASE:
    case EXPRESSION_HANDLE:
        return with_rules(translator, source->kind == EXPRESSION_CASE ? TERM_CASE : TERM_HANDLE,
                          expression(translator, source->match.subject), &source->match.match);
    case EXPRESSION_IF: return conditional(translator, source);
    case EXPRESSION_WHILE:
        return two_parts(translator, TERM_WHILE, source->loop.condition, source->loop.body);
    case EXPRESSION_LET:
        if (is_function_expression(source))
            return member(translator, source->let.declarations.items, false);
        return declarations(translator, source->let.declarations.items,
                            source->let.declarations.count, source->let.body);
    case EXPRESSION_RAISE:
        return TERM(translator->heap, TERM_RAISE, expression(translator, source->raised));
    case EXPRESSION_LETCC: return letcc(translator, source);
    case EXPRESSION_THROW:
        need_continuations(translator, source->span, "throw");
        return two_parts(translator, TERM_THROW, source->throw_to.value, source->throw_to.target);
    default: refuse(translator, source->span, "_prim", "it belongs to the library");
    }
}

static Term *expression(Translator *translator, const Expression *source) {
    context_check_stack(translator->heap->context, source->span);
    return placed(translator, source->span, form(translator, source));
}

Term *translate_to_term(Stepper *stepper, TypeStore *store, const TypedProgram *program,
                        LibraryCheck check, void *data) {
    Translator translator = {stepper, &stepper->heap, store, check, .check_data = data};
    if (program->module_word)
        refuse(&translator, program->first_module, program->module_word,
               "it belongs to the module language, and they run only the core");
    /* A final expression is declared as `it`, which would only add a step. */
    const Declaration *items = program->declarations.items;
    uint32_t count = program->declarations.count - (program->result != NULL);
    return declarations(&translator, items, count,
                        program->result ? items[count].value.expression : NULL);
}
