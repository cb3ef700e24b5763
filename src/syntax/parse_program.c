/* The top level: whole sources, and the files that they use. */
#include "syntax/files.h"

/* ---- use ---- */

/* The host's own sources are identified only now, since most programs use no file. */
static const ParsedFile *find_by_identity(Unit *unit, const Symbol *identity) {
    const Assembly *assembly = unit->assembly;
    for (; unit->identified < unit->given.count; unit->identified++) {
        ParsedFile *given = unit->given.items[unit->identified];
        map_put(assembly->arena, &unit->files, (uintptr_t)identify_given(assembly, given->source),
                given);
    }
    return map_get(&unit->files, (uintptr_t)identity);
}

static void use_file(Parser *parser, Span span, const AstLiteral *name) {
    Unit *unit = parser->file->unit;
    if (!require_file_name(parser, span, name)) return;
    Symbol *path = path_from(parser->arena, span.source->name, name->bytes, name->length);
    const ParsedFile *known = map_get(&unit->files, (uintptr_t)path);
    if (!known) {
        FoundSource found = fetch_source(parser, span, path, "use");
        if (!found.source) return;
        known = find_by_identity(unit, found.identity);
        unit->has_used = true;
        if (!known) {
            ParsedFile *file = parsed_file_new(unit, found.source, parser->file);
            map_put(parser->arena, &unit->files, (uintptr_t)found.identity, file);
            parse_file(file, DIALECT_BY_NAME);
        }
    }
    if (known && known->is_open) report_cycle(parser, span, known, "`use`");
}

static bool at_use(const Parser *parser) {
    if (!at_name(parser, "use") || !is_string(parser_peek(parser, 1))) return false;
    TokenKind after = parser_peek(parser, 2).kind;
    return after == TOKEN_SEMICOLON || after == TOKEN_EOF || starts_declaration(after);
}

/* item ::= use string */
static NOINLINE void parse_use(Parser *parser) {
    parser_check_depth(parser);
    parser_advance(parser);
    if (path_is_basis(parser->token.literal->bytes)) {
        parse_library_path(parser, (AstName){0}, parser->file->unit->declarations);
        return;
    }
    use_file(parser, token_span(parser), parser->token.literal);
    parser_advance(parser);
}

/* ---- Items ---- */

static AstDeclaration *parse_top_expression(Parser *parser, AstDeclarations *declarations) {
    AstDeclaration *declaration = declaration_new(parser, AST_DECLARATION_EXPRESSION);
    parser->unguarded = &declaration->unguarded;
    declaration->expression = parse_expression(parser);
    parser->unguarded = NULL;
    declaration->span = declaration->expression->span;
    PUSH(parser->arena, *declarations, declaration);
    return declaration;
}

/* What follows a finished item is neither a declaration nor a `;`. */
static _Noreturn void fail_after_item(Parser *parser) {
    const char *advice = NULL;
    if (at(parser, TOKEN_FUN))
        advice = "`fun ... is ... end` needs parentheses to be an argument, or a `;` before it";
    else if (parser_at_atomic_expression(parser) || parser_at_open_form(parser))
        advice = "an expression at top level needs a `;` before it";
    else if (at(parser, TOKEN_END) || at(parser, TOKEN_CLOSE_PARENTHESIS) ||
             at(parser, TOKEN_CLOSE_BRACKET) || at(parser, TOKEN_CLOSE_BRACE))
        advice = "nothing is open for it to close";
    parser_expected(parser, "a declaration or `;`", advice);
}

/* item ::= topdec | exp | use string */
static void parse_item(Parser *parser, void *data) {
    const ParsedFile *file = data;
    AstDeclarations *declarations = file->unit->declarations;
    const AstDeclaration *value = NULL;
    context_enter_stage(parser->arena->context, "reading", parser->lexer.source);
    if (starts_declaration(parser->token.kind) && !parser_at_function_expression(parser))
        parse_declaration(parser, LEVEL_TOP, declarations);
    else if (!file->after_separator)
        fail_after_item(parser);
    else if (at_use(parser))
        parse_use(parser);
    else
        value = parse_top_expression(parser, declarations);
    file->unit->value = value;
}

static void end_unit(AstDeclarations *declarations) {
    if (declarations->count) declarations->items[declarations->count - 1]->ends_unit = true;
}

/* After an error, parsing may go on from inside a `let`, a structure or parentheses, whose closing
 * words are then no fault of their own. */
static void skip_leftovers(Parser *parser) {
    while (parser->recovered &&
           (at(parser, TOKEN_IN) || at(parser, TOKEN_END) || at(parser, TOKEN_CLOSE_PARENTHESIS))) {
        parser_skip_to(parser, parser_find_resumption(parser, parser->token.start));
    }
}

/* program ::= (item | ;)* */
void parse_file(ParsedFile *file, Dialect dialect) {
    Unit *unit = file->unit;
    if (dialect == DIALECT_BY_NAME) dialect = dialect_of_name(file->source->name);
    Parser *parser = parser_of_file(file, dialect == DIALECT_MINML);
    unit->value = NULL;
    while (!at(parser, TOKEN_EOF)) {
        if (parser_accept(parser, TOKEN_SEMICOLON)) {
            end_unit(unit->declarations);
            file->after_separator = true;
        } else {
            parser_recovering(parser, parse_item, file);
            file->after_separator = false;
        }
        skip_leftovers(parser);
    }
    end_unit(unit->declarations);
    parsed_file_end(file, parser);
}

/* A fixity declaration, a `use` or an empty file leaves nothing in the tree, so an expression
 * before it would pass for the program's value. */
static void add_empty_declaration(Arena *arena, AstProgram *program) {
    AstDeclaration *empty = ARENA_NEW(arena, AstDeclaration);
    *empty =
        (AstDeclaration){.kind = AST_DECLARATION_LOCAL, .ends_unit = true, .span = program->span};
    PUSH(arena, program->declarations, empty);
}

static void parse_given(Unit *unit, Source *source) {
    const Assembly *assembly = unit->assembly;
    if (path_is_basis(source->name)) {
        parse_given_basis(unit, source);
        return;
    }
    const ParsedFile *known =
        map_get(&unit->files, (uintptr_t)path_normal(assembly->arena, source->name));
    if (!known && unit->has_used) known = find_by_identity(unit, identify_given(assembly, source));
    if (known && known->user) return;
    ParsedFile *file = parsed_file_new(unit, source, NULL);
    PUSH(assembly->arena, unit->given, file);
    parse_file(file, assembly->options->dialect);
}

AstProgram *parse_program(Arena *arena, Diagnostics *diagnostics, Source *const *sources,
                          size_t count, const ParseOptions *options) {
    size_t errors = diagnostics->error_count;
    AstProgram *program = ARENA_NEW(arena, AstProgram);
    if (count > 0) program->span = (Span){sources[0], 0, sources[0]->length};
    Assembly assembly = {arena, diagnostics, options, program};
    FixityScope fixities;
    fixity_scope_start(arena, &fixities, options->fixities);
    Unit unit = {&assembly, options->catalogue, &program->declarations, .fixities = &fixities};
    for (size_t i = 0; i < count; i++) parse_given(&unit, sources[i]);
    if (diagnostics->error_count > errors) return NULL;

    const AstDeclarations *declarations = &program->declarations;
    if (!unit.value && declarations->count > 0 &&
        declarations->items[declarations->count - 1]->kind == AST_DECLARATION_EXPRESSION)
        add_empty_declaration(arena, program);
    for (uint32_t i = 0; i < fixities.changes.count; i++)
        PUSH(arena, program->fixities, fixities.changes.items[i]->declared);
    return program;
}

/* ---- A phrase alone ---- */

static bool parse_alone(Arena *arena, Diagnostics *diagnostics, Source *source,
                        void (*parse_whole)(Parser *, void *), void *result) {
    size_t errors = diagnostics->error_count;
    FixityScope fixities = {0};
    Parser parser;
    parser_start(&parser, arena, diagnostics, source, false);
    parser.fixities = &fixities;
    parser_recovering(&parser, parse_whole, result);
    return diagnostics->error_count == errors;
}

static void parse_whole_type(Parser *parser, void *result) {
    *(AstType **)result = parse_type(parser);
    if (!at(parser, TOKEN_EOF)) parser_expected(parser, "the end of the type", NULL);
}

static void parse_whole_signature(Parser *parser, void *result) {
    *(AstSignature **)result = parse_signature(parser);
    if (!at(parser, TOKEN_EOF)) parser_expected(parser, "the end of the signature", NULL);
}

AstType *parse_type_text(Arena *arena, Diagnostics *diagnostics, Source *source) {
    AstType *type = NULL;
    return parse_alone(arena, diagnostics, source, parse_whole_type, &type) ? type : NULL;
}

AstSignature *parse_signature_text(Arena *arena, Diagnostics *diagnostics, Source *source) {
    AstSignature *signature = NULL;
    bool is_whole = parse_alone(arena, diagnostics, source, parse_whole_signature, &signature);
    return is_whole ? signature : NULL;
}
