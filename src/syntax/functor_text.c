/* A functor's body is checked again at each application, which may come in a later program. What
 * lasts until then is its text, with the little that decided how that was parsed. */
#include "syntax/parser.h"

struct FunctorText {
    Cell cell;
    Span span;           /* from the ascription or the `=` */
    uint32_t name_start; /* of the functor */
    bool is_minml, is_outline;
    uint32_t fixity_count, keyword_count;
    /* The declared fixities of the names in it. After them come the offsets at which the `throw`s
     * and `for`s that are keywords end. */
    Fixity fixities[];
};

static uint32_t *keyword_ends(FunctorText *text) {
    return (void *)(text->fixities + text->fixity_count);
}

static void trace_functor_text(Cell *cell, Tracer *tracer) {
    FunctorText *text = (FunctorText *)cell;
    TRACE_CELL(tracer, text->span.source);
    for (uint32_t i = 0; i < text->fixity_count; i++) TRACE_CELL(tracer, text->fixities[i].name);
}

/* The body's own fixity declarations have ended, so the names have those that it began with. */
static FunctorText *functor_text_new(Parser *parser, Span span, const FixedNames *names) {
    static const CellClass functor_text_class = {.trace = trace_functor_text};
    VECTOR(uint32_t) ends = {0};
    for (uint32_t end = span.start; parser->has_paired_words && end <= span.end; end++)
        if (map_get(&parser->paired_words, end)) PUSH(parser->arena, ends, end);
    size_t size = names->list.count * sizeof(Fixity) + ends.count * sizeof(uint32_t);
    FunctorText *text = cell_new(parser->arena->context, &functor_text_class, sizeof *text + size);
    text->span = span;
    text->is_minml = parser->lexer.is_minml;
    text->is_outline = parser->is_outline;
    text->fixity_count = names->list.count;
    text->keyword_count = ends.count;
    for (uint32_t i = 0; i < names->list.count; i++)
        text->fixities[i] = parser_fixity(parser, names->list.items[i]);
    for (uint32_t i = 0; i < ends.count; i++) keyword_ends(text)[i] = ends.items[i];
    return text;
}

void parse_functor_body(Parser *parser, AstFunctor *functor) {
    FixedNames *names = parser->fixed_names = ARENA_NEW(parser->arena, FixedNames);
    uint32_t start = parser->token.start;
    functor->body = parse_module_body(parser, functor->name.span.start);
    parser->fixed_names = NULL;
    functor->text = functor_text_new(parser, span_from(parser, start), names);
    functor->text->name_start = functor->name.span.start;
}

AstStructure *parse_functor_text(Arena *arena, Diagnostics *diagnostics, FunctorText *text) {
    Parser *parser = ARENA_NEW(arena, Parser);
    parser->lexer = lexer_start(arena, diagnostics, text->span.source, text->is_minml);
    parser->arena = arena;
    parser->diagnostics = diagnostics;
    parser->fixities = ARENA_NEW(arena, FixityScope);
    for (Fixity *fixity = text->fixities; fixity < text->fixities + text->fixity_count; fixity++)
        map_put(arena, &parser->fixities->current, (uintptr_t)fixity->name, fixity);
    parser->is_outline = text->is_outline;
    parser->has_paired_words = true;
    for (uint32_t i = 0; i < text->keyword_count; i++)
        map_put(arena, &parser->paired_words, keyword_ends(text)[i], parser);
    parser_skip_to(parser, text->span.start);
    AstStructure *body = parse_module_body(parser, text->name_start);
    ASSERT(parser->previous_end == text->span.end && !parser->recovered);
    return body;
}
