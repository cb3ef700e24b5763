/* ML Basis files. Their forms become those of the module language: a named basis is a structure
 * under a hidden name, whose fixities the parser keeps under the same name. */
#include "syntax/files.h"

static void parse_basis_declarations(Parser *parser, AstDeclarations *declarations);

static bool at_basis_keyword(const Parser *parser) {
    return at_name(parser, "ann") || at_name(parser, "bas") || at_name(parser, "basis");
}

static void end_basis_declarations(Parser *parser, TokenKind kind, Span opener) {
    if (parser_accept(parser, kind)) return;
    const char *what =
        kind == TOKEN_IN ? "a path, a declaration or `in`" : "a path, a declaration or `end`";
    if (at(parser, TOKEN_EOF))
        parser_fail(parser, opener, "this `%.*s` has no `%s`", (int)(opener.end - opener.start),
                    opener.source->text + opener.start, token_spelling(kind));
    parser_expected(parser, what, NULL);
}

/* ---- Named bases ---- */

static AstName parse_basis_name(Parser *parser) {
    if (at_basis_keyword(parser)) parser_expected(parser, "the name of a basis", NULL);
    AstName name = parse_module_name(parser, "the name of a basis");
    char *text = arena_allocate(parser->arena, name.symbol->length + 2);
    text[0] = HIDDEN_NAME_START;
    memcpy(text + 1, name.symbol->text, name.symbol->length);
    return (AstName){symbol_of(parser->arena->context, text), name.span};
}

/* Reads the name of a basis that has been declared, and gives its fixities. */
static Fixities *parse_known_basis(Parser *parser, AstPath *path) {
    AstName name = parse_basis_name(parser);
    *path = (AstPath){.symbol = name.symbol, .span = name.span};
    const Fixity *known = map_get(&parser->fixities->current, (uintptr_t)name.symbol);
    if (known) return known->basis;
    report_error(parser->diagnostics, name.span, "unknown basis `%s`", name.symbol->text + 1);
    return NULL;
}

/* basexp ::= bas basdec end | let basdec in basexp end | basid */
static AstStructure *parse_basis_expression(Parser *parser, Fixities **fixities) {
    parser_check_depth(parser);
    AstStructure *basis = ARENA_NEW(parser->arena, AstStructure);
    Span opener = basis->span = token_span(parser);
    uint32_t mark = fixity_mark(parser);
    if (at_name(parser, "bas")) {
        basis->kind = AST_STRUCTURE_STRUCT;
        parser_advance(parser);
        parse_basis_declarations(parser, &basis->declarations);
        end_basis_declarations(parser, TOKEN_END, opener);
        *fixities = fixities_declared(parser->arena, parser->fixities, mark);
    } else if (parser_accept(parser, TOKEN_LET)) {
        basis->kind = AST_STRUCTURE_LET;
        parse_basis_declarations(parser, &basis->let.declarations);
        end_basis_declarations(parser, TOKEN_IN, opener);
        basis->let.body = parse_basis_expression(parser, fixities);
        parser_expect_closer(parser, TOKEN_END, TOKEN_LET, opener.start);
    } else {
        if (!at(parser, TOKEN_NAME))
            parser_expected(parser, "`bas`, `let` or the name of a basis", NULL);
        basis->kind = AST_STRUCTURE_NAME;
        *fixities = parse_known_basis(parser, &basis->name);
    }
    fixity_forget(parser, mark, fixity_mark(parser));
    return basis;
}

/* basdec ::= basis basid = basexp (and basid = basexp)* */
static NOINLINE void parse_basis_bindings(Parser *parser, AstDeclaration *declaration) {
    VECTOR(Fixity) bases = {0};
    do {
        AstStructureBinding binding = {.name = parse_basis_name(parser)};
        Fixity basis = {.name = binding.name.symbol};
        parser_expect(parser, TOKEN_EQUALS);
        binding.body = parse_basis_expression(parser, &basis.basis);
        PUSH(parser->arena, declaration->structures, binding);
        PUSH(parser->arena, bases, basis);
    } while (parser_accept(parser, TOKEN_AND));
    for (uint32_t i = 0; i < bases.count; i++)
        fixity_declare(parser->arena, parser->fixities, bases.items[i]);
}

/* basdec ::= open basid+. All are found before any is opened. */
static NOINLINE void parse_basis_open(Parser *parser, AstDeclaration *declaration) {
    VECTOR(Fixities *) opened = {0};
    do {
        AstPath path;
        Fixities *fixities = parse_known_basis(parser, &path);
        PUSH(parser->arena, opened, fixities);
        PUSH(parser->arena, declaration->opened, path);
    } while (at(parser, TOKEN_NAME) && !at_basis_keyword(parser));
    for (uint32_t i = 0; i < opened.count; i++)
        fixity_open(parser->arena, parser->fixities, opened.items[i], true);
}

/* ---- Other declarations ---- */

/* basdec ::= (structure | signature | functor) id (= id)? (and id (= id)?)* */
static NOINLINE void parse_renamings(Parser *parser, TokenKind keyword,
                                     AstDeclaration *declaration) {
    LibrarySpace space = keyword == TOKEN_STRUCTURE   ? LIBRARY_STRUCTURE
                         : keyword == TOKEN_SIGNATURE ? LIBRARY_SIGNATURE
                                                      : LIBRARY_FUNCTOR;
    do {
        AstRenaming renaming = {parse_module_name(parser, "the name of a module"), .space = space};
        renaming.old = parser_accept(parser, TOKEN_EQUALS)
                           ? parse_module_name(parser, "the name of a module")
                           : renaming.name;
        PUSH(parser->arena, declaration->renamings, renaming);
    } while (parser_accept(parser, TOKEN_AND));
}

/* basdec ::= local basdec in basdec end */
static void parse_basis_local(Parser *parser, AstDeclaration *declaration) {
    uint32_t hidden = fixity_mark(parser);
    parse_basis_declarations(parser, &declaration->local.hidden);
    end_basis_declarations(parser, TOKEN_IN, declaration->span);
    uint32_t visible = fixity_mark(parser);
    parse_basis_declarations(parser, &declaration->local.visible);
    end_basis_declarations(parser, TOKEN_END, declaration->span);
    fixity_forget(parser, hidden, visible);
}

/* Those that hide warnings about matches are obeyed, and all others are passed over. */
static void apply_annotation(ParsedFile *file, const char *text) {
    static const struct {
        char name[19];
        uint8_t quiet;
    } known[] = {{"nonexhaustiveMatch", QUIET_MISSING_CASE},
                 {"nonexhaustiveBind", QUIET_MISSING_BINDING},
                 {"redundantMatch", QUIET_UNUSED_CASE},
                 {"redundantRaise", QUIET_UNUSED_HANDLER}};
    text += strspn(text, " \t");
    size_t length = strcspn(text, " \t");
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strlen(known[i].name) != length || memcmp(known[i].name, text, length) != 0) continue;
        file->quiet &= (uint8_t)~known[i].quiet;
        if (strstr(text + length, "ignore")) file->quiet |= known[i].quiet;
    }
}

/* basdec ::= ann string+ in basdec end */
static void parse_annotated(Parser *parser, AstDeclarations *declarations) {
    uint8_t quiet = parser->file->quiet;
    Span opener = token_span(parser);
    parser_advance(parser);
    do {
        if (!is_string(parser->token) || opener.source->text[parser->token.start] != '"')
            parser_expected(parser, "an annotation in quotes, and then `in`", NULL);
        apply_annotation(parser->file, parser->token.literal->bytes);
        parser_advance(parser);
    } while (!parser_accept(parser, TOKEN_IN));
    parse_basis_declarations(parser, declarations);
    end_basis_declarations(parser, TOKEN_END, opener);
    parser->file->quiet = quiet;
}

/* The one that starts with the keyword in hand; NULL if none does. */
static AstDeclaration *parse_keyword_declaration(Parser *parser) {
    TokenKind keyword = parser->token.kind;
    AstDeclarationKind kind = AST_DECLARATION_RENAMING;
    if (at_name(parser, "basis"))
        kind = AST_DECLARATION_STRUCTURE;
    else if (keyword == TOKEN_LOCAL || keyword == TOKEN_OPEN)
        kind = keyword == TOKEN_LOCAL ? AST_DECLARATION_LOCAL : AST_DECLARATION_OPEN;
    else if (keyword != TOKEN_STRUCTURE && keyword != TOKEN_SIGNATURE && keyword != TOKEN_FUNCTOR)
        return NULL;
    AstDeclaration *declaration = declaration_new(parser, kind);
    parser_advance(parser);
    switch (kind) {
    case AST_DECLARATION_STRUCTURE: parse_basis_bindings(parser, declaration); break;
    case AST_DECLARATION_LOCAL: parse_basis_local(parser, declaration); break;
    case AST_DECLARATION_OPEN: parse_basis_open(parser, declaration); break;
    default: parse_renamings(parser, keyword, declaration); break;
    }
    return declaration;
}

/* basdec ::= (path | ; | any of the above)* */
static void parse_basis_declarations(Parser *parser, AstDeclarations *declarations) {
    parser_check_depth(parser);
    for (;;) {
        if (is_string(parser->token)) {
            parse_library_path(parser, (AstName){0}, declarations);
        } else if (at_name(parser, "ann")) {
            parse_annotated(parser, declarations);
        } else if (!parser_accept(parser, TOKEN_SEMICOLON)) {
            AstDeclaration *declaration = parse_keyword_declaration(parser);
            if (!declaration) return;
            PUSH(parser->arena, *declarations, declaration);
        }
    }
}

static void parse_whole_basis(Parser *parser, void *declarations) {
    parse_basis_declarations(parser, declarations);
    if (at(parser, TOKEN_EOF)) return;
    parser_expected(parser, "a path or a declaration of ML Basis",
                    starts_declaration(parser->token.kind)
                        ? "ML code goes in a source file, which this file lists"
                    : at(parser, TOKEN_END) || at(parser, TOKEN_IN)
                        ? "nothing is open for it to close"
                        : "a path has an ending such as .sml or .mlb; one with spaces or unusual "
                          "characters needs quotes");
}

void parse_basis_file(ParsedFile *file) {
    Parser *parser = parser_of_file(file, false);
    parser_recovering(parser, parse_whole_basis, file->unit->declarations);
    parsed_file_end(file, parser);
}
