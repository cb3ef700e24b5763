/* What the parser's files share. It is a recursive-descent parser with one token in hand. An error
 * unwinds to the nearest declaration of a program, a structure or a signature, and goes on after
 * it; so no parsing function returns failure. */
#ifndef MINML_SYNTAX_PARSER_H
#define MINML_SYNTAX_PARSER_H

#include "base/map.h"
#include "syntax/lexer.h"
#include "syntax/parse.h"

typedef struct FixityChange {
    Fixity declared;
    const Fixity *hidden; /* what it replaced in the map, or NULL */
} FixityChange;

/* The fixities that differ from the initial ones, and how to take each back. */
typedef struct FixityScope {
    Map current;
    VECTOR(FixityChange *) changes;
} FixityScope;

/* Names that were met while a fixity declaration applied to them, each once. */
typedef struct FixedNames {
    Map set;
    VECTOR(Symbol *) list;
} FixedNames;

typedef struct ChainItem {
    void *node;
    bool is_operator;
    Span span; /* of an operator with both its operands */
} ChainItem;

typedef struct PendingOperator {
    void *node;
    Fixity fixity;
    Span left; /* of its left operand */
} PendingOperator;

typedef struct ParsedFile ParsedFile;

typedef struct Parser {
    Lexer lexer;
    Token token;
    uint32_t previous_end; /* of the last token consumed */
    Arena *arena;
    Diagnostics *diagnostics;
    FixityScope *fixities;
    ParsedFile *file;        /* NULL for a phrase alone */
    FixedNames *fixed_names; /* collects those of a functor's body; or NULL */
    AstNames *unguarded;     /* collects the type variables of the innermost val or fun; or NULL */
    bool recovered;          /* an error in this source has been skipped */
    bool is_outline;         /* see outline.c */

    AstExpression *last_match; /* the newest that is whole */
    uint32_t last_match_end;
    bool may_continue; /* the source ends in `then e` */

    bool has_paired_words;
    Map paired_words; /* each `throw` and `for` that is a keyword, by the offset at which it ends */

    /* Stacks shared by all the infix chains that are being read. */
    VECTOR(ChainItem) chain;
    VECTOR(PendingOperator) operators;
} Parser;

/* Where a declaration stands, which decides the kinds allowed. */
typedef enum Level { LEVEL_CORE, LEVEL_STRUCTURE, LEVEL_TOP } Level;

/* ---- Tokens and errors: parser.c ---- */

void parser_start(Parser *parser, Arena *arena, Diagnostics *diagnostics, Source *source,
                  bool is_minml);
void parser_advance(Parser *parser);
/* Every recursive production calls this. */
void parser_check_depth(const Parser *parser);

_Noreturn void parser_fail(Parser *parser, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
/* Reports "expected `what`, but found" the token in hand. `advice` may be NULL. */
_Noreturn void parser_expected(Parser *parser, const char *what, const char *advice);
void parser_expect(Parser *parser, TokenKind kind);
/* Expects the token that goes with the one of kind `opener` at offset `start`. */
void parser_expect_closer(Parser *parser, TokenKind kind, TokenKind opener, uint32_t start);

/* Goes on from this offset, which is outside any string. */
void parser_skip_to(Parser *parser, uint32_t offset);
/* Runs parse(parser, data). After an error, skips to where the next declaration seems to begin. */
void parser_recovering(Parser *parser, void (*parse)(Parser *, void *), void *data);

static inline bool at(const Parser *parser, TokenKind kind) { return parser->token.kind == kind; }

static inline bool parser_accept(Parser *parser, TokenKind kind) {
    if (!at(parser, kind)) return false;
    parser_advance(parser);
    return true;
}

/* Consumes a separator, and says whether another item must follow. In MinML the last item before
 * `closer` may have one too. */
static inline bool parser_accept_separator(Parser *parser, TokenKind separator, TokenKind closer) {
    return parser_accept(parser, separator) && !(parser->lexer.is_minml && at(parser, closer));
}

/* In MinML, the first rule or constructor may have a `|` before it. */
static inline void parser_skip_first_bar(Parser *parser) {
    if (parser->lexer.is_minml) parser_accept(parser, TOKEN_BAR);
}

static inline bool at_name(const Parser *parser, const char *text) {
    return at(parser, TOKEN_NAME) && strcmp(parser->token.symbol->text, text) == 0;
}

static inline bool at_path(const Parser *parser) {
    return at(parser, TOKEN_NAME) || at(parser, TOKEN_LONG_NAME);
}

static inline bool is_string(Token token) {
    return token.kind == TOKEN_LITERAL && token.literal->kind == AST_LITERAL_STRING;
}

static inline Span token_span(const Parser *parser) {
    return (Span){parser->lexer.source, parser->token.start, parser->token.end};
}

/* From `start` to the end of the last token consumed. */
static inline Span span_from(const Parser *parser, uint32_t start) {
    return (Span){parser->lexer.source, start, parser->previous_end};
}

/* ---- Names: parser.c ---- */

/* Consumes the token in hand, which has a symbol or a path. */
AstName parser_take_name(Parser *parser);
void parser_take_path(Parser *parser, AstPath *path);
/* `what` describes the name, for the error. */
AstName parse_name(Parser *parser, const char *what);
AstName parse_module_name(Parser *parser, const char *what);
void parse_path(Parser *parser, AstPath *path, const char *what);
AstName parse_label(Parser *parser);
/* Refuses a name that occurs twice among `count` items, each of which starts with an AstName. */
void parser_require_distinct(Parser *parser, const void *items, size_t count, size_t item_size,
                             const char *what);
#define REQUIRE_DISTINCT(parser, vector, what)                                                     \
    parser_require_distinct(parser, (vector).items, (vector).count, sizeof *(vector).items, what)

/* ---- Reading ahead: lookahead.c ---- */

Token parser_peek(const Parser *parser, int distance);
bool starts_declaration(TokenKind kind);
/* TOKEN_THROW if the name in hand is a `throw` that has a `to`, TOKEN_FOR if it is a `for` that has
 * a `do`, and otherwise TOKEN_NAME. */
TokenKind parser_classify_name(Parser *parser);
/* Whether a match starts here. */
bool parser_at_rule(const Parser *parser);
/* Whether the `fun` in hand has an `is`. */
bool parser_at_function_expression(const Parser *parser);
/* The offset at which to go on after an error at the token in hand, in the declaration that began
 * at `start`. */
uint32_t parser_find_resumption(const Parser *parser, uint32_t start);

/* ---- Fixity: fixity.c ---- */

void fixity_scope_start(Arena *arena, FixityScope *scope, const Fixities *before);
void fixity_declare(Arena *arena, FixityScope *scope, Fixity fixity);
/* Declares them all again; those that stand for named bases only if `with_bases`. */
void fixity_open(Arena *arena, FixityScope *scope, const Fixities *fixities, bool with_bases);
/* Declares again each of the names that are infix in the initial basis. */
void fixity_restore_initial(Parser *parser);
/* Those declared since the mark. */
Fixities *fixities_declared(Arena *arena, const FixityScope *scope, uint32_t mark);
void parse_fixity_declaration(Parser *parser);
Fixity parser_fixity(const Parser *parser, Symbol *name);

static inline uint32_t fixity_mark(const Parser *parser) { return parser->fixities->changes.count; }
/* Takes back the declarations between two marks, and keeps any later ones. */
void fixity_forget(Parser *parser, uint32_t from, uint32_t to);

static inline bool at_infix(const Parser *parser) {
    return at(parser, TOKEN_NAME) && parser_fixity(parser, parser->token.symbol).precedence >= 0;
}

/* An infix chain is given as operands and operators in turn, and comes out in postfix order. */
typedef struct Chain {
    uint32_t first_item, first_operator;
} Chain;

Chain chain_begin(const Parser *parser);
void chain_add_operand(Parser *parser, void *node, const Span *span);
void chain_add_operator(Parser *parser, Chain chain, void *node, const AstPath *name);
/* Its items last until another chain is added to. */
const ChainItem *chain_end(Parser *parser, Chain chain, uint32_t *count);

/* ---- The productions that one file needs from another ---- */

AstType *parse_type(Parser *parser);
/* One whose variables are not those of the enclosing val or fun. */
AstType *parse_closed_type(Parser *parser);
AstNames parse_type_parameters(Parser *parser);
AstName parse_type_name(Parser *parser);
/* In a specification, `= ty` is optional. */
void parse_type_bindings(Parser *parser, AstTypeBindings *bindings, bool may_be_abstract);
bool parser_at_replication(const Parser *parser);
void parse_replication(Parser *parser, AstReplication *replication);
void parse_datatypes(Parser *parser, AstDatatypes *datatypes);
void parse_exceptions(Parser *parser, AstExceptions *exceptions, bool may_be_alias);

AstPattern *pattern_new(Parser *parser, AstPatternKind kind, uint32_t start);
bool parser_at_atomic_pattern(const Parser *parser);
AstPattern *parse_atomic_pattern(Parser *parser);
AstPattern *parse_pattern(Parser *parser);

AstExpression *expression_new(Parser *parser, AstExpressionKind kind, uint32_t start);
AstExpression *expression_begin(Parser *parser, AstExpressionKind kind);
static inline AstExpression *expression_finish(const Parser *parser, AstExpression *expression) {
    expression->span.end = parser->previous_end;
    return expression;
}
AstExpression *parse_name_expression(Parser *parser);
AstExpression *parse_record_expression(Parser *parser);
AstExpression *parse_function_expression(Parser *parser);
/* exp; ...; exp */
AstExpression *parse_sequence(Parser *parser);
bool parser_at_atomic_expression(const Parser *parser);
AstExpression *parse_atomic_expression(Parser *parser);
AstExpression *parse_expression(Parser *parser);
/* Whether a form such as `if` or `fn`, which no atom can be, starts here. */
bool parser_at_open_form(const Parser *parser);

AstDeclaration *declaration_new(Parser *parser, AstDeclarationKind kind);
/* Adds nothing for a fixity declaration. */
void parse_declaration(Parser *parser, Level level, AstDeclarations *declarations);
void parse_declarations(Parser *parser, Level level, AstDeclarations *declarations);
/* Expects the `in` or `end` that follows declarations. */
void parser_end_declarations(Parser *parser, TokenKind kind, TokenKind opener, uint32_t start);

/* Reads the path in hand. It adds a declaration that opens that library, or binds it to `name` if
 * that has a symbol. In an ML Basis file the path may also be a source's. */
void parse_library_path(Parser *parser, AstName name, AstDeclarations *declarations);

AstSignature *parse_signature(Parser *parser);
/* Those of `functor F (specs)`, as a signature. */
AstSignature *parse_bare_specifications(Parser *parser);
/* Each starts after its keyword. */
void parse_function_bindings(Parser *parser, AstDeclaration *declaration);
void parse_structure_bindings(Parser *parser, AstDeclaration *declaration);
void parse_signature_bindings(Parser *parser, AstDeclaration *declaration);
/* An ascription in it spans from `start`, where the name being bound is. */
AstStructure *parse_module_body(Parser *parser, uint32_t start);
/* Sets the functor's body and text. */
void parse_functor_body(Parser *parser, AstFunctor *functor);
void parse_functor_bindings(Parser *parser, AstDeclaration *declaration);
void parse_lazy_declaration(Parser *parser, AstDeclaration *declaration);

#endif
