#include "syntax/lexer.h"
#include "base/ascii.h"
#include "syntax/paths.h"
#include "syntax/space.h"

/* ---- Characters ---- */

static bool continues_word(char character) {
    return is_letter(character) || is_digit(character) || character == '_' || character == '\'';
}

static bool is_symbolic(char character) {
    static const bool symbolic[256] = {
        ['!'] = 1, ['%'] = 1, ['&'] = 1, ['$'] = 1, ['#'] = 1, ['+'] = 1, ['-'] = 1,
        ['/'] = 1, [':'] = 1, ['<'] = 1, ['='] = 1, ['>'] = 1, ['?'] = 1, ['@'] = 1,
        ['~'] = 1, ['`'] = 1, ['^'] = 1, ['|'] = 1, ['*'] = 1, ['\\'] = 1};
    return symbolic[(unsigned char)character];
}

/* ---- Errors ---- */

void lexer_error(Lexer *lexer, uint32_t start, uint32_t end, const char *format, ...) {
    ASSERT(start <= end && end <= lexer->source->length);
    if (!lexer->diagnostics) return;
    va_list arguments;
    va_start(arguments, format);
    report_list(lexer->diagnostics, SEVERITY_ERROR, (Span){lexer->source, start, end}, format,
                arguments);
    va_end(arguments);
}

void lexer_note_incomplete(Lexer *lexer) {
    if (lexer->diagnostics && lexer->diagnostics->error_count == 0)
        lexer->diagnostics->incomplete = true;
}

/* ---- Names ---- */

static const char spellings[TOKEN_KIND_COUNT][10] = {
#define X(constant, text) [TOKEN_##constant] = text,
    RESERVED_WORDS(X)
#undef X
};

static const struct {
    char text[7];
    int8_t precedence;
    bool right;
} initial_infixes[] = {{"*", 7, false},  {"/", 7, false},     {"div", 7, false}, {"mod", 7, false},
                       {"+", 6, false},  {"-", 6, false},     {"^", 6, false},   {"::", 5, true},
                       {"@", 5, true},   {"=", 4, false},     {"<>", 4, false},  {">", 4, false},
                       {">=", 4, false}, {"<", 4, false},     {"<=", 4, false},  {":=", 3, false},
                       {"o", 3, false},  {"before", 0, false}};

const char *token_spelling(TokenKind kind) {
    ASSERT(kind < TOKEN_KIND_COUNT);
    return spellings[kind];
}

bool token_is_word(TokenKind kind) { return is_letter(spellings[kind][0]); }

static bool is_spelt(const Symbol *symbol, const char *text) {
    return symbol->text[0] == text[0] && strcmp(symbol->text, text) == 0;
}

/* A symbol is classified when it is first read, so a machine starts with no table to fill. Its
 * `token` holds its kind in the low byte, and above that its row of initial_infixes, from 1. */
enum { KIND_MASK = 0xFF, ROW_SHIFT = 8 };

static void classify(Symbol *symbol) {
    symbol->token = TOKEN_NAME;
    for (int kind = TOKEN_ABSTYPE; kind < TOKEN_KIND_COUNT; kind++)
        if (is_spelt(symbol, spellings[kind])) symbol->token = kind;
    for (int row = 0; row < (int)COUNT_OF(initial_infixes); row++)
        if (is_spelt(symbol, initial_infixes[row].text)) symbol->token |= (row + 1) << ROW_SHIFT;
}

Fixity initial_fixity(Symbol *name) {
    int row = (name->token >> ROW_SHIFT) - 1;
    if (row < 0) return (Fixity){name, -1, .right = false};
    return (Fixity){name, initial_infixes[row].precedence, .right = initial_infixes[row].right};
}

Symbol *initial_infix(Context *context, size_t index) {
    if (index >= COUNT_OF(initial_infixes)) return NULL;
    Symbol *name = symbol_of(context, initial_infixes[index].text);
    if (!name->token) classify(name);
    return name;
}

static TokenKind kind_of(const Symbol *symbol) {
    ASSERT(symbol->token != 0);
    return (TokenKind)(symbol->token & KIND_MASK);
}

/* Reads an alphanumeric or a symbolic word from token->end, and moves that past it. */
static Symbol *read_word(Lexer *lexer, Token *token) {
    const char *start = lexer->source->text + token->end, *end = start + 1;
    if (is_symbolic(*start))
        while (is_symbolic(*end)) end++;
    else
        while (continues_word(*end)) end++;
    token->end += (uint32_t)(end - start);
    Symbol *symbol = symbol_intern(lexer->arena->context, start, (size_t)(end - start));
    if (UNLIKELY(!symbol->token)) classify(symbol);
    return symbol;
}

static bool is_qualifier(const Symbol *word, const char *after) {
    return after[0] == '.' && is_letter(word->text[0]) &&
           (is_letter(after[1]) || is_symbolic(after[1]));
}

/* longid ::= strid . ... strid . id
 * MinML's own reserved words may follow a dot, so that it can name every member of a structure
 * that was written in Standard ML. In MinML the others may too, as they can be labels. */
static void lex_long_name(Lexer *lexer, Token *token) {
    VECTOR(Symbol *) qualifiers = {0};
    Symbol *word = token->symbol;
    token->kind = TOKEN_LONG_NAME;
    do {
        PUSH(lexer->arena, qualifiers, word);
        uint32_t start = ++token->end;
        word = read_word(lexer, token);
        bool is_label = lexer->is_minml && token_is_word(kind_of(word));
        if (kind_of(word) != TOKEN_NAME && kind_of(word) < TOKEN_LETCC && !is_label) {
            lexer_error(lexer, start, token->end, "`%s` is reserved, so it cannot name a member",
                        word->text);
            token->kind = TOKEN_ERROR;
            return;
        }
    } while (is_qualifier(word, lexer->source->text + token->end));
    token->path = ARENA_NEW(lexer->arena, AstPath);
    *token->path = (AstPath){word,
                             {lexer->source, token->start, token->end},
                             qualifiers.items,
                             qualifiers.count,
                             lexer->is_minml};
}

static void lex_name(Lexer *lexer, Token *token) {
    token->symbol = read_word(lexer, token);
    token->kind = kind_of(token->symbol);
    if (token->kind >= TOKEN_LETCC && !lexer->is_minml) token->kind = TOKEN_NAME;
    if (token->kind == TOKEN_NAME && is_qualifier(token->symbol, lexer->source->text + token->end))
        lex_long_name(lexer, token);
}

Symbol *lex_text_label(Lexer *lexer, const Token *string) {
    const AstLiteral *text = string->literal;
    if (!memchr(text->bytes, '\0', text->length))
        return symbol_intern(lexer->arena->context, text->bytes, text->length);
    lexer_error(lexer, string->start, string->end, "a label cannot contain a NUL");
    return NULL;
}

/* Whether digits end at `offset` that are not the end of a name. */
static bool ends_numeral(const char *text, uint32_t offset) {
    uint32_t start = offset;
    while (start > 0 && is_digit(text[start - 1])) start--;
    if (start == offset) return false;
    return start == 0 || !(is_letter(text[start - 1]) || strchr("_'", text[start - 1]));
}

/* After a numeral, a dot and a letter are more likely to be a real with a digit missing. */
static bool at_field(const Lexer *lexer, const Token *token, const char *text) {
    if (!lexer->is_minml || text[0] != '.' || token->start != lexer->offset || token->start == 0)
        return false;
    return text[1] == '"' ||
           (is_letter(text[1]) && !ends_numeral(lexer->source->text, token->start));
}

/* field ::= . id | . string */
static void lex_field(Lexer *lexer, Token *token) {
    Token label = {.start = token->start + 1, .end = token->start + 1};
    if (lexer->source->text[label.start] != '"') {
        token->symbol = read_word(lexer, &label);
    } else {
        lex_quoted(lexer, &label);
        if (label.kind == TOKEN_TEXT_START)
            lexer_error(lexer, label.start, label.end, "a label cannot have a hole in it");
        token->symbol = label.kind == TOKEN_LITERAL ? lex_text_label(lexer, &label) : NULL;
    }
    token->kind = token->symbol ? TOKEN_FIELD : TOKEN_ERROR;
    token->end = label.end;
}

/* ---- Space ---- */

static const char *skip_space(const Lexer *lexer) {
    const char *text = lexer->source->text + lexer->offset;
    for (;;) {
        while (*text == ' ' || *text == '\n') text++;
        if (text[0] == '(' && text[1] == '*') {
            const char *after = skip_comment(text, lexer->source->text + lexer->source->length);
            if (!after) return text;
            text = after;
        } else if ((signed char)*text < ' ' && space_length(text)) {
            text += space_length(text);
        } else {
            return text;
        }
    }
}

static void lex_unclosed_comment(Lexer *lexer, Token *token) {
    char next = lexer->source->text[token->start + 2];
    const char *hint = "\ncomments nest, so each `(*` inside one needs its own `*)`";
    if (next == '(') hint = "; `(*` always opens a comment, so to multiply write `( *(`";
    if (next == ')') hint = "; `(*` always opens a comment, so write the operator as `(op * )`";
    lexer_note_incomplete(lexer);
    lexer_error(lexer, token->start, token->start + 2, "this comment is never closed%s", hint);
    token->kind = TOKEN_ERROR;
    token->end = lexer->source->length;
}

/* ---- Tokens ---- */

static bool lex_fixed(const Lexer *lexer, Token *token, const char *spelling, TokenKind kind) {
    size_t length = strlen(spelling);
    if (strncmp(lexer->source->text + token->start, spelling, length) != 0) return false;
    token->kind = kind;
    token->end += (uint32_t)length;
    return true;
}

static void lex_rare(Lexer *lexer, Token *token) {
    if (lex_fixed(lexer, token, "...", TOKEN_ELLIPSIS)) return;
    if (lexer->is_minml && (lex_fixed(lexer, token, "→", TOKEN_ARROW) ||
                            lex_fixed(lexer, token, "⇒", TOKEN_DOUBLE_ARROW)))
        return;
    if (token->start == lexer->source->length)
        token->kind = TOKEN_EOF;
    else
        lex_stray(lexer, token);
}

static TokenKind punctuation_of(char character) {
    switch (character) {
    case '(': return TOKEN_OPEN_PARENTHESIS;
    case ')': return TOKEN_CLOSE_PARENTHESIS;
    case '[': return TOKEN_OPEN_BRACKET;
    case ']': return TOKEN_CLOSE_BRACKET;
    case '{': return TOKEN_OPEN_BRACE;
    case '}': return TOKEN_CLOSE_BRACE;
    case ',': return TOKEN_COMMA;
    case ';': return TOKEN_SEMICOLON;
    case '_': return TOKEN_UNDERSCORE;
    default: return TOKEN_ERROR;
    }
}

static bool continues_path(const char *text) {
    if ((unsigned char)*text >= 0x80) return space_length(text) == 0;
    return continues_word(*text) || (*text != '\0' && strchr("./-+@", *text));
}

/* path ::= (letter | digit | _ | . | / | - | $( name ))+, with more in it than a name may have */
static bool lex_bare_path(Lexer *lexer, Token *token, const char *text) {
    const char *end = text;
    bool is_word = true;
    for (;; end++) {
        if (end[0] == '$' && end[1] == '(') {
            for (end += 2; continues_path(end);) end++;
            if (*end != ')') end--;
            is_word = false;
        } else if (!continues_path(end)) {
            break;
        }
        is_word &= continues_word(*end);
    }
    if (is_word) return false;
    size_t length = (size_t)(end - text);
    token->kind = TOKEN_LITERAL;
    token->end += (uint32_t)length;
    token->literal = ARENA_NEW(lexer->arena, AstLiteral);
    *token->literal =
        (AstLiteral){AST_LITERAL_STRING, .length = (uint32_t)length,
                     .bytes = memcpy(arena_allocate(lexer->arena, length + 1), text, length)};
    return true;
}

static void lex_token(Lexer *lexer, Token *token, const char *text) {
    if (is_digit(text[0]) || (text[0] == '~' && is_digit(text[1]))) {
        lex_number(lexer, token);
    } else if (text[0] == '"' || (text[0] == '#' && text[1] == '"') ||
               (text[0] == '}' && lexer->hole && lexer->braces == 0)) {
        lex_quoted(lexer, token);
    } else if (is_letter(text[0]) || is_symbolic(text[0])) {
        lex_name(lexer, token);
    } else if (text[0] == '\'') {
        token->kind = TOKEN_TYPE_VARIABLE;
        token->symbol = read_word(lexer, token);
    } else if (text[0] == '(' && text[1] == '*') {
        lex_unclosed_comment(lexer, token);
    } else if (text[0] == '_' && lexer->source->is_library &&
               lex_fixed(lexer, token, "_prim", TOKEN_PRIMITIVE)) {
        return;
    } else if ((token->kind = punctuation_of(text[0])) != TOKEN_ERROR) {
        token->end++;
        lexer->braces += (text[0] == '{') - (text[0] == '}');
    } else if (at_field(lexer, token, text)) {
        lex_field(lexer, token);
    } else {
        lex_rare(lexer, token);
    }
}

void lexer_next(Lexer *lexer, Token *token) {
    ASSERT(lexer->offset <= lexer->source->length);
    const char *text = skip_space(lexer);
    token->start = token->end = (uint32_t)(text - lexer->source->text);
    if (LIKELY(!lexer->is_basis) || !lex_bare_path(lexer, token, text))
        lex_token(lexer, token, text);
    /* Every token but the last takes some text, which is why parsing ends. */
    ASSERT(token->end > token->start || token->kind == TOKEN_EOF);
    ASSERT(token->end <= lexer->source->length);
    lexer->offset = token->end;
}

Lexer lexer_start(Arena *arena, Diagnostics *diagnostics, Source *source, bool is_minml) {
    ASSERT(source->text[source->length] == '\0');
    Lexer lexer = {arena, diagnostics, source, .is_minml = is_minml,
                   .is_basis = path_is_basis(source->name)};
    if (strncmp(source->text, "#!", 2) == 0) lexer.offset = (uint32_t)strcspn(source->text, "\n");
    return lexer;
}
