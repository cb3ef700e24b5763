/* The top level: whole sources, and the files that they use. */
#include "syntax/parser.h"

typedef struct ParsedFile ParsedFile;

typedef struct Assembly {
    Arena *arena;
    Diagnostics *diagnostics;
    const ParseOptions *options;
    AstProgram *program;
    FixityScope fixities;
    Map files;                   /* by the symbol of the normal path */
    const AstDeclaration *value; /* the last item, if that is an expression */
} Assembly;

struct ParsedFile {
    Assembly *assembly;
    const char *name;
    const ParsedFile *user;
    bool is_open;
    bool after_separator; /* so an expression may start here */
};

static void parse_file(Assembly *assembly, Source *source, Dialect dialect, const ParsedFile *user);

/* ---- use ---- */

#ifdef _WIN32

/* The length of what makes a path start elsewhere than in the current directory: a slash, the two
 * before a server's name, or a drive. */
static size_t root_length(const char *path) {
    size_t drive = path[0] && path[1] == ':' ? 2 : 0, slashes = strspn(path + drive, "/");
    return drive + (slashes > 1 && !drive ? 2 : slashes > 0);
}

static char *copy_with_slashes(Arena *arena, const char *path, size_t length) {
    char *copy = arena_allocate(arena, length + 1);
    for (size_t i = 0; i < length; i++) copy[i] = (char)(path[i] == '\\' ? '/' : path[i]);
    return copy;
}

#else

static size_t root_length(const char *path) { return *path == '/'; }

#endif

/* Removes empty and `.` parts, and each `..` with the part before it, in place. */
static void normalise_path(char *path) {
    char *start = path + root_length(path), *floor = start, *end = floor;
    for (const char *part = floor; *part;) {
        size_t length = strcspn(part, "/");
        const char *next = part + length + (part[length] == '/');
        bool is_parent = length == 2 && memcmp(part, "..", 2) == 0;
        if (is_parent && end > floor) {
            while (end > floor && *--end != '/') continue;
        } else if (length > 1 || (length == 1 && *part != '.')) {
            if (end > start && end[-1] != '/') *end++ = '/';
            memmove(end, part, length);
            end += length;
            if (is_parent) floor = end;
        }
        part = next;
    }
    *end = '\0';
}

/* The normal form of `path`, taken from the directory of the file `base`. */
static Symbol *resolve_path(Arena *arena, const char *base, const char *path, size_t length) {
#ifdef _WIN32
    base = copy_with_slashes(arena, base, strlen(base));
    path = copy_with_slashes(arena, path, length);
#endif
    const char *slash = root_length(path) > 0 ? NULL : strrchr(base, '/');
    size_t directory = slash ? (size_t)(slash - base) + 1 : 0;
    char *joined = arena_allocate(arena, directory + length + 1);
    memcpy(joined, base, directory);
    memcpy(joined + directory, path, length);
    normalise_path(joined);
    return symbol_of(arena->context, joined);
}

static uintptr_t file_key(Arena *arena, const Source *source) {
    return (uintptr_t)resolve_path(arena, "", source->name, strlen(source->name));
}

static void report_cycle(Parser *parser, Span span, const ParsedFile *user,
                         const ParsedFile *used) {
    VECTOR(const char *) names = {0};
    for (const ParsedFile *file = user; file != used->user; file = file->user)
        PUSH(parser->arena, names, file->name);
    Buffer chain = {.context = parser->arena->context};
    while (names.count > 0) buffer_format(&chain, "%s -> ", names.items[--names.count]);
    report_error(parser->diagnostics, span, "a cycle of `use`: %s%s", buffer_text(&chain),
                 used->name);
    buffer_free(&chain);
}

static void use_file(Parser *parser, const ParsedFile *user, Span span, const AstLiteral *name) {
    Assembly *assembly = user->assembly;
    if (name->length == 0 || memchr(name->bytes, '\0', name->length)) {
        report_error(parser->diagnostics, span, "this is not the name of a file");
        return;
    }
    Symbol *path = resolve_path(parser->arena, user->name, name->bytes, name->length);
    const ParsedFile *known = map_get(&assembly->files, (uintptr_t)path);
    if (known && known->is_open) report_cycle(parser, span, user, known);
    if (known) return;

    const ParseOptions *options = assembly->options;
    const char *reason = "the host has set no loader, so this is not allowed";
    Source *source = options->load ? options->load(options->load_data, path->text, &reason) : NULL;
    if (!source) {
        report_error(parser->diagnostics, span, "cannot use %s: %s", path->text, reason);
        return;
    }
    parse_file(assembly, source, DIALECT_BY_NAME, user);
    /* No more input can mend a used file that ends too soon. */
    parser->diagnostics->incomplete = false;
}

static bool at_use(const Parser *parser) {
    if (!at_name(parser, "use") || !is_string(parser_peek(parser, 1))) return false;
    TokenKind after = parser_peek(parser, 2).kind;
    return after == TOKEN_SEMICOLON || after == TOKEN_EOF || starts_declaration(after);
}

/* item ::= use string */
static NOINLINE void parse_use(Parser *parser, const ParsedFile *file) {
    parser_check_depth(parser);
    parser_advance(parser);
    use_file(parser, file, token_span(parser), parser->token.literal);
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
    AstDeclarations *declarations = &file->assembly->program->declarations;
    const AstDeclaration *value = NULL;
    if (starts_declaration(parser->token.kind) && !parser_at_function_expression(parser))
        parse_declaration(parser, LEVEL_TOP, declarations);
    else if (!file->after_separator)
        fail_after_item(parser);
    else if (at_use(parser))
        parse_use(parser, file);
    else
        value = parse_top_expression(parser, declarations);
    file->assembly->value = value;
}

static void end_unit(AstProgram *program) {
    AstDeclarations *declarations = &program->declarations;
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
static void parse_file(Assembly *assembly, Source *source, Dialect dialect,
                       const ParsedFile *user) {
    Arena *arena = assembly->arena;
    ParsedFile *file = ARENA_NEW(arena, ParsedFile);
    *file = (ParsedFile){assembly, source->name, user, .is_open = true, .after_separator = true};
    map_put(arena, &assembly->files, file_key(arena, source), file);

    if (dialect == DIALECT_BY_NAME) dialect = dialect_of_name(source->name);
    Parser *parser = ARENA_NEW(arena, Parser);
    parser_start(parser, arena, assembly->diagnostics, source, dialect == DIALECT_MINML);
    parser->fixities = &assembly->fixities;
    assembly->value = NULL;
    while (!at(parser, TOKEN_EOF)) {
        if (parser_accept(parser, TOKEN_SEMICOLON)) {
            end_unit(assembly->program);
            file->after_separator = true;
        } else {
            parser_recovering(parser, parse_item, file);
            file->after_separator = false;
        }
        skip_leftovers(parser);
    }
    end_unit(assembly->program);
    assembly->program->may_continue = parser->may_continue;
    file->is_open = false;
}

/* A fixity declaration, a `use` or an empty file leaves nothing in the tree, so an expression
 * before it would pass for the program's value. */
static void add_empty_declaration(Arena *arena, AstProgram *program) {
    AstDeclaration *empty = ARENA_NEW(arena, AstDeclaration);
    *empty =
        (AstDeclaration){.kind = AST_DECLARATION_LOCAL, .ends_unit = true, .span = program->span};
    PUSH(arena, program->declarations, empty);
}

AstProgram *parse_program(Arena *arena, Diagnostics *diagnostics, Source *const *sources,
                          size_t count, const ParseOptions *options) {
    size_t errors = diagnostics->error_count;
    AstProgram *program = ARENA_NEW(arena, AstProgram);
    if (count > 0) program->span = (Span){sources[0], 0, sources[0]->length};
    Assembly assembly = {arena, diagnostics, options, .program = program};
    fixity_scope_start(arena, &assembly.fixities, options->fixities);
    for (size_t i = 0; i < count; i++) {
        const ParsedFile *known = map_get(&assembly.files, file_key(arena, sources[i]));
        bool was_used = known && known->user;
        if (!was_used) parse_file(&assembly, sources[i], options->dialect, NULL);
    }
    if (diagnostics->error_count > errors) return NULL;

    const AstDeclarations *declarations = &program->declarations;
    if (!assembly.value && declarations->count > 0 &&
        declarations->items[declarations->count - 1]->kind == AST_DECLARATION_EXPRESSION)
        add_empty_declaration(arena, program);
    for (uint32_t i = 0; i < assembly.fixities.changes.count; i++)
        PUSH(arena, program->fixities, assembly.fixities.changes.items[i]->declared);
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
