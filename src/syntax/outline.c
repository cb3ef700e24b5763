/* Outlines of the library's files. A `val`, `fun` or `functor` outside any expression is passed
 * over, and only its place and the names that it binds are kept: see types/lazy.c.
 *
 * The text is the library's own, so this reads bytes instead of tokens and expects no errors. */
#include "base/ascii.h"
#include "syntax/parser.h"

/* What a reserved word means for finding the end of a declaration. */
typedef enum Landmark {
    LANDMARK_NONE,
    LANDMARK_OPENER,
    LANDMARK_CLOSER,
    LANDMARK_LOCAL, /* both starts a declaration and opens */
    LANDMARK_STOP,  /* outside all brackets, the declaration is over */
    LANDMARK_AND,
    LANDMARK_WHERE
} Landmark;

#define IS_WORD(text) (length == sizeof(text) - 1 && memcmp(word, text, sizeof(text) - 1) == 0)

static Landmark landmark_of_word(const char *word, size_t length) {
    if (IS_WORD("let") || IS_WORD("struct") || IS_WORD("sig")) return LANDMARK_OPENER;
    if (IS_WORD("end")) return LANDMARK_CLOSER;
    if (IS_WORD("local")) return LANDMARK_LOCAL;
    if (IS_WORD("and")) return LANDMARK_AND;
    if (IS_WORD("where")) return LANDMARK_WHERE;
    bool stops = IS_WORD("val") || IS_WORD("fun") || IS_WORD("in") || IS_WORD("type") ||
                 IS_WORD("open") || IS_WORD("datatype") || IS_WORD("exception") ||
                 IS_WORD("structure") || IS_WORD("signature") || IS_WORD("functor");
    return stops ? LANDMARK_STOP : LANDMARK_NONE;
}

#undef IS_WORD

static const char *past_outlined_comment(const char *text) {
    for (int depth = 0;; text++) {
        if (text[0] == '(' && text[1] == '*')
            depth++, text++;
        else if (text[0] == '*' && text[1] == ')')
            depth--, text++;
        if (depth == 0) return text + 1;
    }
}

static const char *past_outlined_string(const char *text) {
    for (text++; *text != '"'; text++)
        if (*text == '\\') text++;
    return text + 1;
}

/* Moves `*text` past a word, a comment, a string or one other character. */
static Landmark next_landmark(const char **text) {
    const char *start = *text, *end = start + 1;
    if (is_letter(*start))
        while (is_letter(*end) || is_digit(*end) || *end == '_' || *end == '\'') end++;
    *text = end;
    if (end > start + 1) return landmark_of_word(start, (size_t)(end - start));
    switch (*start) {
    case '"': *text = past_outlined_string(start); return LANDMARK_NONE;
    case '(':
        if (start[1] != '*') return LANDMARK_OPENER;
        *text = past_outlined_comment(start);
        return LANDMARK_NONE;
    case ')': return LANDMARK_CLOSER;
    case ';':
    case '\0': return LANDMARK_STOP;
    default: return LANDMARK_NONE;
    }
}

/* Goes on to the `and` that starts the declaration's next binding, or to what follows it. */
static void skip_binding(Parser *parser) {
    const char *source = parser->lexer.source->text;
    const char *text = source + parser->token.start;
    bool follows_where = false;
    for (int depth = 0;;) {
        while (*text == ' ' || *text == '\n') text++;
        const char *start = text;
        Landmark landmark = next_landmark(&text);
        bool may_end = landmark >= LANDMARK_CLOSER && landmark <= LANDMARK_AND && !follows_where;
        if (may_end && depth == 0) {
            parser_skip_to(parser, (uint32_t)(start - source));
            return;
        }
        if (landmark == LANDMARK_OPENER || landmark == LANDMARK_LOCAL) depth++;
        if (landmark == LANDMARK_CLOSER) depth--;
        follows_where = landmark == LANDMARK_WHERE;
    }
}

static AstName parse_outlined_name(Parser *parser, bool is_function) {
    parser_accept(parser, TOKEN_OP);
    if (!at(parser, TOKEN_NAME))
        parser_expected(parser, "a name", "in the library, a declaration starts with its name");
    AstName name = parser_take_name(parser);
    return is_function && at_infix(parser) ? parser_take_name(parser) : name;
}

void parse_lazy_declaration(Parser *parser, AstDeclaration *declaration) {
    bool is_function = declaration->kind == AST_DECLARATION_FUN;
    declaration->lazy.is_functor = declaration->kind == AST_DECLARATION_FUNCTOR;
    declaration->kind = AST_DECLARATION_LAZY;
    do {
        AstName name = parse_outlined_name(parser, is_function);
        PUSH(parser->arena, declaration->lazy.names, name);
        skip_binding(parser);
    } while (parser_accept(parser, TOKEN_AND));
}

/* ---- Files and their parts ---- */

static void parse_file_outline(Parser *parser, void *declarations) {
    parse_declarations(parser, LEVEL_TOP, declarations);
    parser_expect(parser, TOKEN_EOF);
}

static void parse_one_declaration(Parser *parser, void *data) {
    AstDeclarations *declarations = data;
    if (!parser->is_outline) {
        parse_declaration(parser, LEVEL_TOP, declarations);
        return;
    }
    AstDeclaration *functor = declaration_new(parser, AST_DECLARATION_FUNCTOR);
    parser_expect(parser, TOKEN_FUNCTOR);
    parse_functor_bindings(parser, functor);
    PUSH(parser->arena, *declarations, functor);
}

static AstProgram *parse_library_with(Arena *arena, Diagnostics *diagnostics, Span span,
                                      bool is_outline, void (*parse)(Parser *, void *)) {
    size_t errors = diagnostics->error_count;
    AstProgram *program = ARENA_NEW(arena, AstProgram);
    *program = (AstProgram){.span = span, .is_outline = is_outline};
    FixityScope fixities = {0};
    Parser parser = {.lexer = lexer_start(arena, diagnostics, span.source, false),
                     .arena = arena,
                     .diagnostics = diagnostics,
                     .fixities = &fixities,
                     .is_outline = is_outline};
    parser_skip_to(&parser, span.start);
    parser_recovering(&parser, parse, &program->declarations);
    return diagnostics->error_count > errors ? NULL : program;
}

AstProgram *parse_outline(Arena *arena, Diagnostics *diagnostics, Source *source) {
    return parse_library_with(arena, diagnostics, (Span){source, 0, source->length}, true,
                              parse_file_outline);
}

AstProgram *parse_library(Arena *arena, Diagnostics *diagnostics, Source *source, uint32_t offset,
                          bool is_outline) {
    return parse_library_with(arena, diagnostics, (Span){source, offset, source->length},
                              is_outline, parse_one_declaration);
}
