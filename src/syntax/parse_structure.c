/* Structures and functors. */
#include "syntax/parser.h"

static AstStructure *parse_structure(Parser *parser);

static AstStructure *structure_phrase_new(Parser *parser, AstStructureKind kind) {
    AstStructure *structure = ARENA_NEW(parser->arena, AstStructure);
    structure->kind = kind;
    structure->span = token_span(parser);
    return structure;
}

static AstStructure *finish_structure(const Parser *parser, AstStructure *structure) {
    structure->span.end = parser->previous_end;
    return structure;
}

static void parse_member(Parser *parser, void *declarations) {
    parse_declaration(parser, LEVEL_STRUCTURE, declarations);
}

/* strexp ::= struct strdec end */
static AstStructure *parse_struct(Parser *parser) {
    AstStructure *structure = structure_phrase_new(parser, AST_STRUCTURE_STRUCT);
    uint32_t mark = fixity_mark(parser);
    parser_advance(parser);
    do {
        while (starts_declaration(parser->token.kind))
            parser_recovering(parser, parse_member, &structure->declarations);
    } while (parser_accept(parser, TOKEN_SEMICOLON));
    parser_end_declarations(parser, TOKEN_END, TOKEN_STRUCT, structure->span.start);
    fixity_forget(parser, mark, fixity_mark(parser));
    return finish_structure(parser, structure);
}

/* strexp ::= let strdec in strexp end */
static AstStructure *parse_let_structure(Parser *parser) {
    AstStructure *structure = structure_phrase_new(parser, AST_STRUCTURE_LET);
    uint32_t mark = fixity_mark(parser);
    parser_advance(parser);
    parse_declarations(parser, LEVEL_STRUCTURE, &structure->let.declarations);
    parser_end_declarations(parser, TOKEN_IN, TOKEN_LET, structure->span.start);
    structure->let.body = parse_structure(parser);
    parser_expect_closer(parser, TOKEN_END, TOKEN_LET, structure->span.start);
    fixity_forget(parser, mark, fixity_mark(parser));
    return finish_structure(parser, structure);
}

/* argument ::= ( strexp ) | ( strdec ) */
static AstStructure *parse_functor_argument(Parser *parser) {
    AstStructure *argument = structure_phrase_new(parser, AST_STRUCTURE_STRUCT);
    uint32_t start = parser->token.start, mark = fixity_mark(parser);
    parser_advance(parser);
    bool is_named = at_path(parser) || at(parser, TOKEN_STRUCT) || at(parser, TOKEN_LET);
    if (is_named)
        argument = parse_structure(parser);
    else
        parse_declarations(parser, LEVEL_STRUCTURE, &argument->declarations);
    parser_expect_closer(parser, TOKEN_CLOSE_PARENTHESIS, TOKEN_OPEN_PARENTHESIS, start);
    fixity_forget(parser, mark, fixity_mark(parser));
    return is_named ? argument : finish_structure(parser, argument);
}

/* strexp ::= longstrid | funid argument */
static AstStructure *parse_named_structure(Parser *parser) {
    AstStructure *structure = structure_phrase_new(parser, AST_STRUCTURE_NAME);
    if (at(parser, TOKEN_NAME) && parser_peek(parser, 1).kind == TOKEN_OPEN_PARENTHESIS) {
        structure->kind = AST_STRUCTURE_APPLY;
        structure->apply.functor = parser_take_name(parser);
        structure->apply.argument = parse_functor_argument(parser);
    } else {
        if (is_string(parser->token) && parser->lexer.is_minml)
            parser_fail(parser, token_span(parser),
                        "a library's path cannot be part of a larger declaration\n"
                        "write `structure Name = \"path\"` before it, and `Name` here");
        parse_path(parser, &structure->name, "`struct` or the name of a structure");
    }
    return finish_structure(parser, structure);
}

/* ascription ::= : sigexp | :> sigexp. Returns one that lacks its structure, or NULL. */
static AstStructure *parse_ascription(Parser *parser) {
    if (!at(parser, TOKEN_COLON) && !at(parser, TOKEN_SEAL)) return NULL;
    AstStructure *ascription = structure_phrase_new(parser, AST_STRUCTURE_ASCRIPTION);
    ascription->ascription.opaque = at(parser, TOKEN_SEAL);
    parser_advance(parser);
    ascription->ascription.signature = parse_signature(parser);
    return finish_structure(parser, ascription);
}

/* strexp ::= strexp ascription | ... */
static AstStructure *parse_structure(Parser *parser) {
    parser_check_depth(parser);
    AstStructure *structure = at(parser, TOKEN_STRUCT) ? parse_struct(parser)
                              : at(parser, TOKEN_LET)  ? parse_let_structure(parser)
                                                       : parse_named_structure(parser);
    for (AstStructure *outer; (outer = parse_ascription(parser)); structure = outer) {
        outer->ascription.structure = structure;
        outer->span.start = structure->span.start;
    }
    return structure;
}

/* body ::= ascription? = strexp
 * An ascription here spans from the name being bound, which is where a mismatch is reported. */
AstStructure *parse_module_body(Parser *parser, uint32_t start) {
    AstStructure *ascription = parse_ascription(parser);
    parser_expect(parser, TOKEN_EQUALS);
    AstStructure *body = parse_structure(parser);
    if (!ascription) return body;
    ascription->ascription.structure = body;
    ascription->span.start = start;
    return ascription;
}

/* strbind ::= strid body (and strbind)? */
void parse_structure_bindings(Parser *parser, AstDeclaration *declaration) {
    do {
        AstName name = parse_module_name(parser, "a name for the structure");
        AstStructureBinding binding = {name, parse_module_body(parser, name.span.start)};
        PUSH(parser->arena, declaration->structures, binding);
    } while (parser_accept(parser, TOKEN_AND));
}

/* funbind ::= funid ( strid : sigexp ) body | funid ( spec ) body, then (and funbind)? */
NOINLINE void parse_functor_bindings(Parser *parser, AstDeclaration *declaration) {
    do {
        AstFunctor functor = {.name = parse_module_name(parser, "a name for the functor")};
        uint32_t start = parser->token.start;
        parser_expect(parser, TOKEN_OPEN_PARENTHESIS);
        if (at(parser, TOKEN_NAME)) {
            functor.parameter = parse_module_name(parser, "a name for the parameter");
            parser_expect(parser, TOKEN_COLON);
            functor.signature = parse_signature(parser);
        } else {
            functor.signature = parse_bare_specifications(parser);
        }
        parser_expect_closer(parser, TOKEN_CLOSE_PARENTHESIS, TOKEN_OPEN_PARENTHESIS, start);
        parse_functor_body(parser, &functor);
        PUSH(parser->arena, declaration->functors, functor);
    } while (parser_accept(parser, TOKEN_AND));
}
