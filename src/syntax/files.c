#include "syntax/files.h"

ParsedFile *parsed_file_new(Unit *unit, Source *source, const ParsedFile *user) {
    Arena *arena = unit->assembly->arena;
    ParsedFile *file = ARENA_NEW(arena, ParsedFile);
    *file = (ParsedFile){unit, source, user, .is_open = true, .after_separator = true};
    map_put(arena, &unit->files, (uintptr_t)path_normal(arena, source->name), file);
    return file;
}

Parser *parser_of_file(ParsedFile *file, bool is_minml) {
    const Assembly *assembly = file->unit->assembly;
    Parser *parser = ARENA_NEW(assembly->arena, Parser);
    parser_start(parser, assembly->arena, assembly->diagnostics, file->source, is_minml);
    parser->fixities = file->unit->fixities;
    parser->file = file;
    return parser;
}

void parsed_file_end(ParsedFile *file, const Parser *parser) {
    file->is_open = false;
    file->unit->assembly->program->may_continue = parser->may_continue;
    /* No more input can mend a file that another names, if it ends too soon. */
    if (file->user) parser->diagnostics->incomplete = false;
}

bool require_file_name(Parser *parser, Span span, const AstLiteral *name) {
    if (name->length > 0 && !memchr(name->bytes, '\0', name->length)) return true;
    report_error(parser->diagnostics, span, "this is not the name of a file");
    return false;
}

FoundSource fetch_source(Parser *parser, Span span, const Symbol *path, const char *verb) {
    const ParseOptions *options = parser->file->unit->assembly->options;
    FoundSource found = {.reason = "the host has set no loader, so this is not allowed"};
    if (options->load) found = options->load(options->load_data, path->text);
    if (!found.source)
        report_error(parser->diagnostics, span, "cannot %s %s: %s", verb, path->text, found.reason);
    return found;
}

Symbol *identify_given(const Assembly *assembly, const Source *source) {
    const ParseOptions *options = assembly->options;
    Symbol *path = path_normal(assembly->arena, source->name);
    return options->identify ? options->identify(options->load_data, path) : path;
}

void report_cycle(Parser *parser, Span span, const ParsedFile *first, const char *links) {
    VECTOR(const char *) names = {0};
    for (const ParsedFile *file = parser->file; file != first->user; file = file->user)
        PUSH(parser->arena, names, file->source->name);
    Buffer chain = {.context = parser->arena->context};
    while (names.count > 0) buffer_format(&chain, "%s -> ", names.items[--names.count]);
    report_error(parser->diagnostics, span, "a cycle of %s: %s%s", links, buffer_text(&chain),
                 first->source->name);
    buffer_free(&chain);
}
