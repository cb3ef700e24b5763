/* From text to tokens, one at a time. A copy of a lexer reads ahead without disturbing it. */
#ifndef MINML_SYNTAX_LEXER_H
#define MINML_SYNTAX_LEXER_H

#include "base/diagnostics.h"
#include "syntax/ast.h"

// clang-format off
#define RESERVED_WORDS(X)                                                                          \
    X(ABSTYPE, "abstype") X(AND, "and") X(ANDALSO, "andalso") X(AS, "as") X(CASE, "case")          \
    X(DATATYPE, "datatype") X(DO, "do") X(ELSE, "else") X(END, "end") X(EQTYPE, "eqtype")          \
    X(EXCEPTION, "exception") X(FN, "fn") X(FUN, "fun") X(FUNCTOR, "functor") X(HANDLE, "handle")  \
    X(IF, "if") X(IN, "in") X(INCLUDE, "include") X(INFIX, "infix") X(INFIXR, "infixr")            \
    X(LET, "let") X(LOCAL, "local") X(NONFIX, "nonfix") X(OF, "of") X(OP, "op") X(OPEN, "open")    \
    X(ORELSE, "orelse") X(RAISE, "raise") X(REC, "rec") X(SHARING, "sharing") X(SIG, "sig")        \
    X(SIGNATURE, "signature") X(STRUCT, "struct") X(STRUCTURE, "structure") X(THEN, "then")        \
    X(TYPE, "type") X(VAL, "val") X(WHERE, "where") X(WHILE, "while") X(WITH, "with")              \
    X(WITHTYPE, "withtype")                                                                        \
    X(COLON, ":") X(SEAL, ":>") X(BAR, "|") X(EQUALS, "=") X(DOUBLE_ARROW, "=>") X(ARROW, "->")    \
    X(HASH, "#")                                                                                   \
    X(OPEN_PARENTHESIS, "(") X(CLOSE_PARENTHESIS, ")") X(OPEN_BRACKET, "[") X(CLOSE_BRACKET, "]")  \
    X(OPEN_BRACE, "{") X(CLOSE_BRACE, "}") X(COMMA, ",") X(SEMICOLON, ";") X(ELLIPSIS, "...")      \
    X(UNDERSCORE, "_")                                                                             \
    /* From here on, in MinML only. */                                                             \
    X(LETCC, "letcc") X(TO, "to") X(TRY, "try") X(OW, "ow") X(FAIL, "fail") X(FI, "fi") X(IS, "is")

typedef enum TokenKind {
    TOKEN_EOF,
    TOKEN_ERROR, /* already reported */
    TOKEN_NAME,
    TOKEN_LONG_NAME,
    TOKEN_TYPE_VARIABLE,
    TOKEN_LITERAL,
    TOKEN_PRIMITIVE,
    TOKEN_FIELD,       /* .label, straight after what it selects from */
    TOKEN_TEXT_START,  /* the parts of a string with holes: "...\{ */
    TOKEN_TEXT_MIDDLE, /* }...\{ */
    TOKEN_TEXT_END,    /* }..." */
    TOKEN_THROW, /* never from the lexer: the parser makes it of a `throw` that has a `to`... */
    TOKEN_FOR,   /* ...and this of a `for` that has a `do` */
#define X(constant, text) TOKEN_##constant,
    RESERVED_WORDS(X)
#undef X
    TOKEN_KIND_COUNT
} TokenKind;
// clang-format on

typedef struct Token {
    TokenKind kind;
    uint32_t start, end;
    union {
        Symbol *symbol; /* of a name, a reserved word, a type variable and a field */
        AstPath *path;
        AstLiteral *literal;
    };
} Token;

/* A `\{` in a string whose `}` has not yet come. It never changes, so copies of a lexer share it.
 */
typedef struct Hole {
    uint32_t braces; /* how many were open around it */
    const struct Hole *outer;
} Hole;

typedef struct Lexer {
    Arena *arena;
    Diagnostics *diagnostics; /* NULL while reading ahead */
    Source *source;
    uint32_t offset;
    bool is_minml;
    bool is_basis;    /* the source is an ML Basis file, where a bare path is a string */
    const Hole *hole; /* the innermost, or NULL */
    uint32_t braces;  /* open inside that */
} Lexer;

Lexer lexer_start(Arena *arena, Diagnostics *diagnostics, Source *source, bool is_minml);
void lexer_next(Lexer *lexer, Token *token);

/* Whether the token is a reserved word made of letters, which MinML accepts as a label. */
bool token_is_word(TokenKind kind);

/* Of a reserved word or a piece of punctuation. */
const char *token_spelling(TokenKind kind);

/* A name's fixity in the initial basis. The lexer must have read the name. */
Fixity initial_fixity(Symbol *name);
/* The names that are infix there, in turn from 0; and then NULL. */
Symbol *initial_infix(Context *context, size_t index);

/* ---- Between the lexer's own files ---- */

void lexer_error(Lexer *lexer, uint32_t start, uint32_t end, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* The label that a string spells; NULL, with an error, if it cannot be one. */
Symbol *lex_text_label(Lexer *lexer, const Token *string);
/* Call before reporting an error that more input could mend. */
void lexer_note_incomplete(Lexer *lexer);

/* Each reads the token at token->start, and sets its kind and end. */
void lex_number(Lexer *lexer, Token *token);
void lex_quoted(Lexer *lexer, Token *token); /* also from the `}` that ends a hole */
void lex_stray(Lexer *lexer, Token *token);

#endif
