/* The decisions that one token cannot settle. Each reads ahead with a silent copy of the lexer. */
#include "syntax/parser.h"

/* The first token that it gives is the one at `offset`. */
static Lexer scout_from(const Parser *parser, uint32_t offset) {
    Lexer scout = parser->lexer;
    scout.diagnostics = NULL;
    scout.offset = offset;
    return scout;
}

static Token next_token(Lexer *scout) {
    Token token;
    lexer_next(scout, &token);
    return token;
}

Token parser_peek(const Parser *parser, int distance) {
    Lexer scout = scout_from(parser, parser->token.end);
    while (--distance > 0) next_token(&scout);
    return next_token(&scout);
}

/* These two give 1 for a token that opens, -1 for one that closes, and 0 for any other. */
static int bracket_step(TokenKind kind) {
    if (kind == TOKEN_OPEN_PARENTHESIS || kind == TOKEN_OPEN_BRACKET || kind == TOKEN_OPEN_BRACE)
        return 1;
    return -(kind == TOKEN_CLOSE_PARENTHESIS || kind == TOKEN_CLOSE_BRACKET ||
             kind == TOKEN_CLOSE_BRACE);
}

static int block_step(TokenKind kind) {
    if (kind == TOKEN_END) return -1;
    return kind == TOKEN_LET || kind == TOKEN_LOCAL || kind == TOKEN_STRUCT || kind == TOKEN_SIG ||
           kind == TOKEN_ABSTYPE || kind == TOKEN_IS;
}

bool starts_declaration(TokenKind kind) {
    static const bool starts[TOKEN_KIND_COUNT] = {
        [TOKEN_VAL] = 1,       [TOKEN_FUN] = 1,       [TOKEN_TYPE] = 1,   [TOKEN_DATATYPE] = 1,
        [TOKEN_ABSTYPE] = 1,   [TOKEN_EXCEPTION] = 1, [TOKEN_LOCAL] = 1,  [TOKEN_OPEN] = 1,
        [TOKEN_INFIX] = 1,     [TOKEN_INFIXR] = 1,    [TOKEN_NONFIX] = 1, [TOKEN_STRUCTURE] = 1,
        [TOKEN_SIGNATURE] = 1, [TOKEN_FUNCTOR] = 1};
    return starts[kind];
}

/* ---- throw ... to ---- */

typedef struct OpenThrow {
    uint32_t end;
    int depth;
} OpenThrow;

/* Pairs each `to` with the nearest unpaired `throw` at its depth. One pass serves the rest of the
 * source, since a search from each `throw` would take quadratic time. */
static void pair_throws(Parser *parser) {
    Symbol *throw_name = parser->token.symbol;
    Lexer scout = scout_from(parser, parser->token.start);
    VECTOR(OpenThrow) open = {0};
    int depth = 0;
    for (Token token; (token = next_token(&scout)).kind != TOKEN_EOF;) {
        depth += bracket_step(token.kind) + block_step(token.kind);
        while (open.count && open.items[open.count - 1].depth > depth) open.count--;
        if (token.kind == TOKEN_NAME && token.symbol == throw_name)
            PUSH(parser->arena, open, (OpenThrow){token.end, depth});
        else if (token.kind == TOKEN_TO && open.count && open.items[open.count - 1].depth == depth)
            map_put(parser->arena, &parser->paired_throws, open.items[--open.count].end,
                    throw_name);
    }
    parser->throws_paired = true;
}

bool parser_throw_is_paired(Parser *parser) {
    if (!parser->throws_paired) pair_throws(parser);
    return map_get(&parser->paired_throws, parser->token.end) != NULL;
}

/* ---- Patterns ---- */

/* The kind of the first token from `offset` on that cannot belong to a run of typed patterns. */
static TokenKind kind_after_patterns(const Parser *parser, uint32_t offset) {
    static const bool anywhere[TOKEN_KIND_COUNT] = {
        [TOKEN_NAME] = 1, [TOKEN_LONG_NAME] = 1, [TOKEN_LITERAL] = 1, [TOKEN_UNDERSCORE] = 1,
        [TOKEN_OP] = 1,   [TOKEN_AS] = 1,        [TOKEN_COLON] = 1,   [TOKEN_TYPE_VARIABLE] = 1,
        [TOKEN_ARROW] = 1};
    Lexer scout = scout_from(parser, offset);
    for (int depth = 0;;) {
        TokenKind kind = next_token(&scout).kind;
        bool inner = kind == TOKEN_COMMA || kind == TOKEN_EQUALS || kind == TOKEN_ELLIPSIS;
        depth += bracket_step(kind);
        if (depth < 0) return kind;
        if (!anywhere[kind] && !bracket_step(kind) && !(inner && depth > 0))
            return depth > 0 ? TOKEN_ERROR : kind;
    }
}

bool parser_at_rule(const Parser *parser) {
    return kind_after_patterns(parser, parser->token.start) == TOKEN_DOUBLE_ARROW;
}

bool parser_at_function_expression(const Parser *parser) {
    return parser->lexer.is_minml && at(parser, TOKEN_FUN) &&
           kind_after_patterns(parser, parser->token.end) == TOKEN_IS;
}

/* ---- Recovery ---- */

/* How far the token at `offset` is indented; UINT32_MAX if it is not the first on its line. */
static uint32_t indentation_at(const char *text, uint32_t offset) {
    uint32_t start = offset;
    while (start > 0 && (text[start - 1] == ' ' || text[start - 1] == '\t')) start--;
    return start == 0 || text[start - 1] == '\n' ? offset - start : UINT32_MAX;
}

/* Brackets cannot be trusted after an error, since the error may be that one is missing. So a
 * declaration that starts a line, and is indented no further than the faulty one, counts too. */
uint32_t parser_find_resumption(const Parser *parser, uint32_t start) {
    const char *text = parser->lexer.source->text;
    uint32_t margin = indentation_at(text, start);
    Lexer scout = scout_from(parser, start);
    int brackets = 0, blocks = 0;
    for (;;) {
        Token token = next_token(&scout);
        if (token.kind == TOKEN_EOF) return token.start;
        if (token.start > start && token.start >= parser->token.start) {
            if (blocks == 0 && (token.kind == TOKEN_END || token.kind == TOKEN_VAL ||
                                (token.kind == TOKEN_SEMICOLON && brackets == 0)))
                return token.start;
            uint32_t indentation = indentation_at(text, token.start);
            if (starts_declaration(token.kind) && indentation != UINT32_MAX &&
                (margin == UINT32_MAX ? blocks == 0 : indentation <= margin))
                return token.start;
        }
        if (brackets + bracket_step(token.kind) >= 0) brackets += bracket_step(token.kind);
        if (blocks + block_step(token.kind) >= 0) blocks += block_step(token.kind);
    }
}
