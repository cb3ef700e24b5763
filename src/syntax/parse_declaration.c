#include "syntax/parser.h"

/* It starts at the token in hand. */
AstDeclaration *declaration_new(Parser *parser, AstDeclarationKind kind) {
    AstDeclaration *declaration = ARENA_NEW(parser->arena, AstDeclaration);
    declaration->kind = kind;
    declaration->span = token_span(parser);
    return declaration;
}

/* valbind ::= rec* pat = exp (and valbind)? */
static void parse_value_bindings(Parser *parser, AstDeclaration *declaration) {
    AstValueBinding binding = {0};
    do {
        while (parser_accept(parser, TOKEN_REC)) binding.recursive = true;
        binding.pattern = parse_pattern(parser);
        if (binding.pattern->kind == AST_PATTERN_APPLY && parser_at_atomic_pattern(parser))
            parser_expected(parser, "`=`", "a function is declared with `fun`");
        parser_expect(parser, TOKEN_EQUALS);
        binding.expression = parse_expression(parser);
        PUSH(parser->arena, declaration->values, binding);
    } while (parser_accept(parser, TOKEN_AND));
}

/* dec ::= val tyvarseq valbind | fun tyvarseq fvalbind */
static void parse_value_declaration(Parser *parser, AstDeclaration *declaration) {
    AstNames *enclosing = parser->unguarded;
    parser->unguarded = &declaration->unguarded;
    declaration->type_variables = parse_type_parameters(parser);
    if (declaration->kind == AST_DECLARATION_VAL)
        parse_value_bindings(parser, declaration);
    else
        parse_function_bindings(parser, declaration);
    parser->unguarded = enclosing;
}

/* dec ::= datatype datbind | datatype tycon = datatype longtycon */
static void parse_datatype_declaration(Parser *parser, AstDeclaration *declaration) {
    if (parser_at_replication(parser)) {
        declaration->kind = AST_DECLARATION_REPLICATION;
        parse_replication(parser, &declaration->replication);
    } else {
        parse_datatypes(parser, &declaration->datatypes);
    }
}

/* dec ::= abstype datbind with dec end */
static void parse_abstype(Parser *parser, AstDeclaration *declaration) {
    parse_datatypes(parser, &declaration->abstype.datatypes);
    parser_expect_closer(parser, TOKEN_WITH, TOKEN_ABSTYPE, declaration->span.start);
    parse_declarations(parser, LEVEL_CORE, &declaration->abstype.body);
    parser_end_declarations(parser, TOKEN_END, TOKEN_ABSTYPE, declaration->span.start);
}

/* dec ::= local dec in dec end */
static void parse_local(Parser *parser, Level level, AstDeclaration *declaration) {
    uint32_t hidden = fixity_mark(parser);
    parse_declarations(parser, level, &declaration->local.hidden);
    parser_end_declarations(parser, TOKEN_IN, TOKEN_LOCAL, declaration->span.start);
    uint32_t visible = fixity_mark(parser);
    parse_declarations(parser, level, &declaration->local.visible);
    parser_end_declarations(parser, TOKEN_END, TOKEN_LOCAL, declaration->span.start);
    fixity_forget(parser, hidden, visible);
}

/* dec ::= open longstrid+ */
static NOINLINE void parse_open(Parser *parser, AstDeclaration *declaration) {
    do {
        AstPath path;
        parse_path(parser, &path, "the name of a structure");
        PUSH(parser->arena, declaration->opened, path);
    } while (at_path(parser));
}

static AstDeclarationKind kind_declared_by(TokenKind keyword) {
    switch (keyword) {
    case TOKEN_VAL: return AST_DECLARATION_VAL;
    case TOKEN_FUN: return AST_DECLARATION_FUN;
    case TOKEN_TYPE: return AST_DECLARATION_TYPE;
    case TOKEN_DATATYPE: return AST_DECLARATION_DATATYPE;
    case TOKEN_ABSTYPE: return AST_DECLARATION_ABSTYPE;
    case TOKEN_EXCEPTION: return AST_DECLARATION_EXCEPTION;
    case TOKEN_LOCAL: return AST_DECLARATION_LOCAL;
    case TOKEN_OPEN: return AST_DECLARATION_OPEN;
    case TOKEN_STRUCTURE: return AST_DECLARATION_STRUCTURE;
    case TOKEN_SIGNATURE: return AST_DECLARATION_SIGNATURE;
    default: return AST_DECLARATION_FUNCTOR;
    }
}

static void check_level(Parser *parser, Level level) {
    if (at(parser, TOKEN_STRUCTURE) && level == LEVEL_CORE)
        parser_fail(parser, token_span(parser),
                    "a structure can be declared only at top level or in another structure");
    if ((at(parser, TOKEN_SIGNATURE) || at(parser, TOKEN_FUNCTOR)) && level != LEVEL_TOP)
        parser_fail(parser, token_span(parser), "a %s can be declared only at top level",
                    token_spelling(parser->token.kind));
}

static bool stands_alone(const Parser *parser, AstDeclarationKind kind, Level level) {
    return parser->lexer.source->is_library && level != LEVEL_CORE &&
           (kind == AST_DECLARATION_VAL || kind == AST_DECLARATION_FUN ||
            kind == AST_DECLARATION_FUNCTOR);
}

/* dec ::= open string+ | structure strid = string. False if it is neither. */
static NOINLINE bool parse_library_declaration(Parser *parser, Level level,
                                               AstDeclarations *declarations) {
    bool is_named = at(parser, TOKEN_STRUCTURE);
    if (!is_string(parser_peek(parser, is_named ? 3 : 1))) return false;
    if (is_named && parser_peek(parser, 2).kind != TOKEN_EQUALS) return false;
    if (!parser->lexer.is_minml)
        parser_fail(parser, token_span(parser),
                    "Standard ML cannot name a library by its path\n"
                    "list the library in an ML Basis file, and write `use \"FILE.mlb\";`");
    if (level != LEVEL_TOP)
        parser_fail(parser, token_span(parser),
                    "a library can be named by its path only at top level\n"
                    "write `structure Name = \"path\"` there, and `Name` here");
    parser_advance(parser);
    AstName name = {0};
    if (is_named) {
        name = parse_module_name(parser, "a name for the structure");
        parser_advance(parser);
    }
    do parse_library_path(parser, name, declarations);
    while (!is_named && is_string(parser->token));
    return true;
}

void parse_declaration(Parser *parser, Level level, AstDeclarations *declarations) {
    parser_check_depth(parser);
    if (at(parser, TOKEN_INFIX) || at(parser, TOKEN_INFIXR) || at(parser, TOKEN_NONFIX)) {
        parse_fixity_declaration(parser);
        return;
    }
    if ((at(parser, TOKEN_OPEN) || at(parser, TOKEN_STRUCTURE)) &&
        parse_library_declaration(parser, level, declarations))
        return;
    check_level(parser, level);
    AstDeclaration *declaration = declaration_new(parser, kind_declared_by(parser->token.kind));
    parser_advance(parser);
    declaration->stands_alone = stands_alone(parser, declaration->kind, level);
    switch (declaration->stands_alone && parser->is_outline ? AST_DECLARATION_LAZY
                                                            : declaration->kind) {
    case AST_DECLARATION_LAZY: parse_lazy_declaration(parser, declaration); break;
    case AST_DECLARATION_TYPE: parse_type_bindings(parser, &declaration->types, false); break;
    case AST_DECLARATION_DATATYPE: parse_datatype_declaration(parser, declaration); break;
    case AST_DECLARATION_ABSTYPE: parse_abstype(parser, declaration); break;
    case AST_DECLARATION_EXCEPTION: parse_exceptions(parser, &declaration->exceptions, true); break;
    case AST_DECLARATION_LOCAL: parse_local(parser, level, declaration); break;
    case AST_DECLARATION_OPEN: parse_open(parser, declaration); break;
    case AST_DECLARATION_STRUCTURE: parse_structure_bindings(parser, declaration); break;
    case AST_DECLARATION_SIGNATURE: parse_signature_bindings(parser, declaration); break;
    case AST_DECLARATION_FUNCTOR: parse_functor_bindings(parser, declaration); break;
    default: parse_value_declaration(parser, declaration); break;
    }
    declaration->span.end = parser->previous_end;
    PUSH(parser->arena, *declarations, declaration);
}

/* decs ::= (dec | ;)* */
void parse_declarations(Parser *parser, Level level, AstDeclarations *declarations) {
    for (;;) {
        if (starts_declaration(parser->token.kind))
            parse_declaration(parser, level, declarations);
        else if (!parser_accept(parser, TOKEN_SEMICOLON))
            return;
    }
}

void parser_end_declarations(Parser *parser, TokenKind kind, TokenKind opener, uint32_t start) {
    if (parser_at_atomic_expression(parser) || parser_at_open_form(parser) || at(parser, TOKEN_REC))
        parser_expected(parser,
                        kind == TOKEN_IN ? "a declaration or `in`" : "a declaration or `end`",
                        "write `val x = e` to name a value, `fun f x = e` for a function, or "
                        "`val _ = e` for an effect");
    parser_expect_closer(parser, kind, opener, start);
}
