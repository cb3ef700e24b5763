/* Applications, and the operators that the machines apply in one step: constructors, selectors
 * and primitives. The library's values are either primitives or come from the prelude. */
#ifndef MINML_NO_STEPPER

#include "stepper/machines/primitives.h"
#include "stepper/read/prelude.h"
#include "stepper/read/translator.h"
#include "syntax/lexer.h"

/* What a name of the library stands for. */
typedef struct Predefined {
    const char *name;
    Term *function; /* NULL for a primitive */
    TermPrimitive primitive;
} Predefined;

/* ---- The library ---- */

/* Whether the library's value of this name is the one in this slot. */
static bool is_library_value(Translator *translator, const char *name, const uint64_t *slot) {
    size_t length = strlen(name);
    char *text = memcpy(arena_allocate(translator->store->arena, length + 4), "op ", 4);
    memcpy(text + 3, name, length + 1);
    const TypedProgram *program = translator->check(translator->check_data, text);
    return program->declarations.items[0].value.expression->name.reference.global == slot;
}

/* The name as it was written, with the path that the typed tree has dropped. The expression's span
 * takes in any parentheses and `op` too. */
static const char *written_name(Translator *translator, const Expression *source) {
    Arena *arena = translator->store->arena;
    Lexer lexer = {arena, NULL, source->span.source, source->span.start, .is_minml = false};
    Token token;
    do lexer_next(&lexer, &token);
    while (token.kind == TOKEN_OPEN_PARENTHESIS || token.kind == TOKEN_OP);
    /* In `r.total`, the name ends before the token does. */
    size_t length = (token.end < source->span.end ? token.end : source->span.end) - token.start;
    return memcpy(arena_allocate(arena, length + 1), lexer.source->text + token.start, length);
}

static const Predefined *find_predefined(Translator *translator, const Expression *source) {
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
        refuse_form(translator, source->span, name,
                    strchr(name, '.')
                        ? "it belongs to a module, and they run only the core language"
                        : "it is defined outside the program, and is not one that they know");
    if (definition) {
        Span outer = translator->library_use;
        translator->library_use = user_span(translator, source->span);
        const TypedProgram *program = translator->check(translator->check_data, definition);
        found->function = translate_member(translator, &program->declarations.items[0], true);
        translator->library_use = outer;
    }
    map_put(translator->store->arena, &translator->globals, (uintptr_t)slot, found);
    return found;
}

Term *translate_library_value(Translator *translator, const Expression *source) {
    return find_predefined(translator, source)->function;
}

/* ---- Application ---- */

/* `show` prints by type, and the machines have only values to go by. */
static void check_showable(Translator *translator, Span span, Type *type) {
    context_check_stack(translator->heap->context, span);
    context_spend(translator->heap->context, 1, span, "this type is too large");
    type = type_expand(translator->store, type);
    if (type->kind == TYPE_FUNCTION || type_builtin_of(type) == TYCON_CONT) return;
    if (type->kind == TYPE_VARIABLE)
        refuse_form(translator, span, "show", "here its argument's type has a type variable in it");
    for (uint32_t i = 0; i < type->count; i++) check_showable(translator, span, type->items[i]);
}

uint32_t translated_arity(Translator *translator, const Expression *source) {
    switch (source->kind) {
    case EXPRESSION_CONSTRUCTOR:
        return constructor_is(source->constructor, "::") ? 2
                                                         : source->constructor->layout.has_argument;
    case EXPRESSION_EXCEPTION: return source->name.has_argument;
    case EXPRESSION_SELECTOR: return 1;
    case EXPRESSION_BUILTIN:
        if (is_json_operator(source->builtin.builtin))
            refuse_form(translator, source->span, json_operator_name(source->builtin.builtin),
                        "it works by types, and the machines have only values");
        if (source->builtin.builtin == BUILTIN_MAKE_STRING)
            refuse_form(translator, source->span, "PolyML.makestring", "they print with `show`");
        return term_primitive_arity((TermPrimitive)source->builtin.builtin);
    case EXPRESSION_NAME: {
        if (!source->name.reference.global) return 0;
        const Predefined *known = find_predefined(translator, source);
        if (!known->function) return term_primitive_arity(known->primitive);
        return strcmp(known->name, "apply") == 0 ? 2 : 0;
    }
    default: return 0;
    }
}

static Term *selection(Translator *translator, const Expression *source, Term *record) {
    Type *from = type_expand(translator->store, source->type)->items[0];
    RecordShape *shape = shape_new(translator, 1, type_expand(translator->store, from)->count);
    shape_set_field(translator, shape, 0, source->selector.label, source->selector.index);
    Term *term = TERM(translator->heap, TERM_SELECT, record);
    term->shape = shape;
    return term;
}

/* The argument of a binary operator is a pair that is written out. */
static Term *translate_operation(Translator *translator, const Expression *source, Term *argument) {
    Term **operands = translated_arity(translator, source) == 2 ? argument->parts : &argument;
    switch (source->kind) {
    case EXPRESSION_CONSTRUCTOR:
        return translate_construction(translator, source->constructor, argument);
    case EXPRESSION_EXCEPTION:
        return translate_packet(translator, source->span, source->name.name, source->name.reference,
                                argument);
    case EXPRESSION_SELECTOR: return selection(translator, source, argument);
    case EXPRESSION_BUILTIN:
        if (source->builtin.builtin == BUILTIN_SHOW)
            check_showable(translator, source->span, source->builtin.operand);
        return term_primitive(translator->heap, (TermPrimitive)source->builtin.builtin, operands);
    default: {
        const Predefined *known = find_predefined(translator, source);
        if (known->function) return term_of(translator->heap, TERM_APPLY, 2, operands);
        return term_primitive(translator->heap, known->primitive, operands);
    }
    }
}

Term *translate_operator(Translator *translator, const Expression *source, uint32_t arity) {
    uint32_t first = next_variable(translator);
    Term *parameter = stepper_new_variable(translator->stepper, "x", 1);
    if (arity == 2)
        parameter = TERM(translator->heap, TERM_RECORD, parameter,
                         stepper_new_variable(translator->stepper, "y", 1));
    Term *rule = open_rule(translator, first, parameter);
    Term *body =
        place_term(translator, source->span, translate_operation(translator, source, parameter));
    return TERM(translator->heap, TERM_FUNCTION, close_rule(rule, body));
}

static Term *apply(Translator *translator, const Expression *function, Term *argument) {
    uint32_t arity = translated_arity(translator, function);
    if (arity == 1 || (arity == 2 && is_pair(argument)))
        return translate_operation(translator, function, argument);
    return TERM(translator->heap, TERM_APPLY, translate_expression(translator, function), argument);
}

Term *translate_application(Translator *translator, const Expression *source) {
    Term *term = NULL;
    for (uint32_t i = 0; i < source->apply.count; i++) {
        const Expression *argument = source->apply.arguments[i];
        Term *operand = translate_expression(translator, argument);
        term = term ? TERM(translator->heap, TERM_APPLY, term, operand)
                    : apply(translator, source->apply.function, operand);
        place_term(translator, span_join(source->span, argument->span), term);
    }
    return term;
}

Term *translate_infix(Translator *translator, const Expression *source) {
    for (uint32_t i = 0; i < source->infix.count; i++) {
        const InfixItem *item = &source->infix.items[i];
        Term *term = item->is_operator
                         ? apply(translator, item->expression,
                                 gather_parts(translator, TERM_RECORD, translator->open.count - 2))
                         : translate_expression(translator, item->expression);
        push_part(translator, place_term(translator, item->span, term));
    }
    return pop_part(translator);
}

#endif
