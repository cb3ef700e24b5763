/* A path that a script opens or an ML Basis file lists: its variables, and the library or the
 * source that it leads to. */
#include "syntax/files.h"
#include <stdio.h>

/* Past this many, a variable is taken to be defined by itself. */
enum { MOST_SUBSTITUTIONS = 64 };

/* ---- Paths ---- */

/* The files of MLton's that MinML's own library stands in for. */
static AstBuiltIn built_in_at(Arena *arena, const char *path) {
    static const char root[] = "$(SML_LIB)/";
    static const struct {
        char path[29];
        uint8_t meaning;
    } files[] = {{"basis/basis.mlb", BUILT_IN_BASIS},
                 {"basis/basis-1997.mlb", BUILT_IN_BASIS},
                 {"basis/basis-2002.mlb", BUILT_IN_BASIS},
                 {"basis/basis-none.mlb", BUILT_IN_LIBRARY},
                 {"basis/c-types.mlb", BUILT_IN_LIBRARY},
                 {"basis/equal.mlb", BUILT_IN_LIBRARY},
                 {"basis/infixes.mlb", BUILT_IN_LIBRARY},
                 {"basis/mlton.mlb", BUILT_IN_LIBRARY},
                 {"basis/overloads.mlb", BUILT_IN_LIBRARY},
                 {"basis/pervasive.mlb", BUILT_IN_LIBRARY},
                 {"basis/pervasive-exns.mlb", BUILT_IN_LIBRARY},
                 {"basis/pervasive-types.mlb", BUILT_IN_LIBRARY},
                 {"basis/pervasive-vals.mlb", BUILT_IN_LIBRARY},
                 {"basis/sml-nj.mlb", BUILT_IN_LIBRARY},
                 {"basis/unsafe.mlb", BUILT_IN_LIBRARY},
                 {"smlnj-lib/smlnj-lib.mlb", BUILT_IN_UTIL},
                 {"smlnj-lib/Util/smlnj-lib.mlb", BUILT_IN_UTIL},
                 {"minml/host.mlb", BUILT_IN_HOST}};
    if (strncmp(path, root, sizeof root - 1) != 0) return BUILT_IN_NONE;
    const char *rest = path + sizeof root - 1;
    rest = path_normal(arena, rest + strspn(rest, "/"))->text;
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (strcmp(rest, files[i].path) == 0) return files[i].meaning;
    return BUILT_IN_NONE;
}

/* The path with the variable at `variable` replaced; or NULL, with an error. */
static const char *substitute_variable(Parser *parser, Span span, const char *path,
                                       const char *variable) {
    const char *end = strchr(variable, ')');
    if (!end) {
        report_error(parser->diagnostics, span, "this path has a `$(` that is never closed");
        return NULL;
    }
    Symbol *name =
        symbol_intern(parser->arena->context, variable + 2, (size_t)(end - variable) - 2);
    const Symbol *value = catalogue_variable(parser->file->unit->home, name);
    if (!value) {
        report_error(parser->diagnostics, span,
                     "the path variable `%s` is not set\n"
                     "%sset it with `--path %s=DIR`, or from a host with minml_define_path",
                     name->text,
                     strcmp(name->text, "SML_LIB") == 0 ? "MinML has no such library built in; "
                                                        : "",
                     name->text);
        return NULL;
    }
    size_t before = (size_t)(variable - path), after = strlen(end + 1) + 1;
    char *result = arena_allocate(parser->arena, before + value->length + after);
    memcpy(result, path, before);
    memcpy(result + before, value->text, value->length);
    memcpy(result + before + value->length, end + 1, after);
    return result;
}

/* The path in hand, with variables replaced until it is built in or has none; or NULL. */
static const char *expand_variables(Parser *parser) {
    Span span = token_span(parser);
    if (!require_file_name(parser, span, parser->token.literal)) return NULL;
    const char *path = parser->token.literal->bytes;
    for (int count = 0; path && count < MOST_SUBSTITUTIONS; count++) {
        const char *variable = strstr(path, "$(");
        if (!variable || built_in_at(parser->arena, path) != BUILT_IN_NONE) return path;
        path = substitute_variable(parser, span, path, variable);
    }
    if (path) report_error(parser->diagnostics, span, "a variable in this path stands for itself");
    return NULL;
}

/* A variable that is all of a path's first part names a place as the host would. Any other path is
 * taken from the directory of the file that it is written in. */
static Symbol *place_of_path(const Parser *parser, const char *expanded) {
    const char *written = parser->token.literal->bytes;
    size_t first = strcspn(written, "/");
    bool is_hosts = strncmp(written, "$(", 2) == 0 && strcspn(written, ")") + 1 == first;
    const char *base = is_hosts ? "" : parser->file->source->name;
    return path_from(parser->arena, base, expanded, strlen(expanded));
}

/* ---- Libraries ---- */

static Symbol *label_for(Arena *arena, const CatalogueEntry *library) {
    size_t number = 0, size = library->meaning->length + 24;
    for (const CatalogueEntry *other = library->next; other; other = other->next)
        number += other->meaning == library->meaning;
    char *text = arena_allocate(arena, size);
    snprintf(text, size, "%c%u %s", HIDDEN_NAME_START, (unsigned)number, library->meaning->text);
    return symbol_of(arena->context, text);
}

/* Parses a library that has not run into `use`, and adds it to the program's. */
static void parse_new_library(const Assembly *assembly, Catalogue *home, FoundSource found,
                              const ParsedFile *user, AstLibraryUse *use) {
    Arena *arena = assembly->arena;
    CatalogueEntry *library =
        catalogue_entry_new(arena->context, home, ENTRY_LIBRARY,
                            path_normal(arena, found.source->name), found.identity);
    library->next = assembly->program->libraries;
    library->label = label_for(arena, library);
    library->is_given = !user;
    use->library = assembly->program->libraries = library;
    use->body = ARENA_NEW(arena, AstDeclarations);

    bool is_basis = path_is_basis(found.source->name);
    Unit *unit = ARENA_NEW(arena, Unit);
    *unit = (Unit){assembly, home, use->body, .fixities = ARENA_NEW(arena, FixityScope)};
    fixity_scope_start(arena, unit->fixities,
                       is_basis ? NULL : catalogue_fixities(arena->context, home));
    ParsedFile *file = parsed_file_new(unit, found.source, user);
    map_put(arena, &unit->files, (uintptr_t)found.identity, file);
    file->library = library;
    if (is_basis)
        parse_basis_file(file);
    else
        parse_file(file, DIALECT_BY_NAME);
    library->fixities = fixities_declared(arena, unit->fixities, 0);
}

/* A library that is known by its path needs no loader. False, with an error, on failure. */
static bool find_library(Parser *parser, const Symbol *path, AstLibraryUse *use) {
    const Unit *unit = parser->file->unit;
    const AstProgram *program = unit->assembly->program;
    Span span = token_span(parser);
    use->library = catalogue_library(unit->home, program->libraries, path, NULL);
    if (!use->library) {
        FoundSource found = fetch_source(parser, span, path, "open");
        if (!found.source) return false;
        use->library = catalogue_library(unit->home, program->libraries, path, found.identity);
        if (!use->library)
            parse_new_library(unit->assembly, catalogue_home(unit->home, path, found.identity),
                              found, parser->file, use);
    }
    for (const ParsedFile *file = parser->file; file; file = file->user)
        if (file->library == use->library) report_cycle(parser, span, file, "libraries");
    return true;
}

/* As in MLton, a source is read again each time that it is listed, and sees all before it. */
static void include_source(Parser *parser, const Symbol *path, AstDeclarations *declarations) {
    FoundSource found = fetch_source(parser, token_span(parser), path, "open");
    if (!found.source) return;
    AstDeclaration *declaration = declaration_new(parser, AST_DECLARATION_SOURCE);
    declaration->source.quiet = parser->file->quiet;
    const Unit *basis = parser->file->unit;
    Unit *unit = ARENA_NEW(parser->arena, Unit);
    *unit = (Unit){basis->assembly, basis->home, &declaration->source.declarations,
                   .fixities = basis->fixities};
    ParsedFile *file = parsed_file_new(unit, found.source, parser->file);
    map_put(parser->arena, &unit->files, (uintptr_t)found.identity, file);
    parse_file(file, DIALECT_BY_NAME);
    PUSH(parser->arena, *declarations, declaration);
}

static void include_library(Parser *parser, const char *expanded, AstName name,
                            AstDeclarations *declarations) {
    AstDeclaration *declaration = declaration_new(parser, AST_DECLARATION_LIBRARY);
    AstLibraryUse *use = declaration->library = ARENA_NEW(parser->arena, AstLibraryUse);
    *use = (AstLibraryUse){built_in_at(parser->arena, expanded), .name = name,
                           .in_basis = parser->lexer.is_basis};
    if (use->built_in == BUILT_IN_BASIS && use->in_basis) fixity_restore_initial(parser);
    if (use->built_in == BUILT_IN_NONE) {
        if (!find_library(parser, place_of_path(parser, expanded), use)) return;
        if (!name.symbol)
            fixity_open(parser->arena, parser->fixities, use->library->fixities, use->in_basis);
    }
    PUSH(parser->arena, *declarations, declaration);
}

void parse_library_path(Parser *parser, AstName name, AstDeclarations *declarations) {
    parser_check_depth(parser);
    const char *expanded = expand_variables(parser);
    if (expanded && parser->lexer.is_basis && !path_is_basis(expanded))
        include_source(parser, place_of_path(parser, expanded), declarations);
    else if (expanded)
        include_library(parser, expanded, name, declarations);
    parser_advance(parser);
}

void parse_given_basis(Unit *unit, Source *source) {
    const Assembly *assembly = unit->assembly;
    Arena *arena = assembly->arena;
    FoundSource found = {source, identify_given(assembly, source), NULL};
    AstLibraryUse *use = ARENA_NEW(arena, AstLibraryUse);
    use->library = catalogue_library(unit->home, assembly->program->libraries,
                                     path_normal(arena, source->name), found.identity);
    if (!use->library || use->library->bindings)
        parse_new_library(assembly, unit->home, found, NULL, use);
    fixity_open(arena, unit->fixities, use->library->fixities, false);
    AstDeclaration *declaration = ARENA_NEW(arena, AstDeclaration);
    *declaration = (AstDeclaration){AST_DECLARATION_LIBRARY, .ends_unit = true,
                                    .span = {source, 0, 0}, .library = use};
    PUSH(arena, *unit->declarations, declaration);
    unit->value = NULL;
}
