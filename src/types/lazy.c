/* The library is compiled a declaration at a time, when a program first uses what it binds.
 *
 * Loading a file checks only its outline: types, exceptions, structures and signatures. Each `val`,
 * `fun` and `functor` becomes a LazyDeclaration, which remembers its place and what was in scope
 * there. A lazy value has no type until it is forced, unless a signature promises one, and that
 * promise is trusted: tests/types/library.c checks every file whole.
 *
 * The scopes of a file's declarations share one log, which is a structure in which names repeat. A
 * scope is read from its position backwards, and where names have gone out of scope a jump passes
 * over them. The log is bound under the file's name, which no identifier can spell, so that it is
 * exported and given its exceptions along with the file's other bindings. */
#include "syntax/parse.h"
#include "types/checker.h"

struct LazyDeclaration {
    Cell cell;
    Source *source;
    uint32_t offset;
    uint32_t scope;    /* a position in the log, from 1; 0 if the scope is empty */
    Symbol *file;      /* whose log that is. In a functor's body, it is the file that applied it */
    Structure *forced; /* what it binds; NULL until it has run */
};

static void trace_lazy_declaration(Cell *cell, Tracer *tracer) {
    LazyDeclaration *lazy = (LazyDeclaration *)cell;
    TRACE_CELL(tracer, lazy->source);
    TRACE_CELL(tracer, lazy->file);
    TRACE_CELL(tracer, lazy->forced);
}

static const CellClass lazy_declaration_class = {.trace = trace_lazy_declaration};

/* ---- The log ---- */

static bool is_jump(const Binding *entry) { return entry->space == SPACE_TYPE_VARIABLE; }

/* Adds the names that are not yet in the log, and returns the position of the present scope. */
static uint32_t log_scope(Checker *checker, Symbol *file) {
    ScopeEntry *entries = checker->scope.entries.items;
    uint32_t floor = checker->setting.floor;
    uint32_t next = scope_mark(checker);
    while (next > floor && entries[next - 1].logged == 0) next--;
    uint32_t position = next > floor ? entries[next - 1].logged : 0;
    Structure *log = checker->scope_log;
    if (next < scope_mark(checker) && position != log->count)
        structure_append(checker->store, log,
                         (Binding){file, SPACE_TYPE_VARIABLE, .number = position});
    for (; next < scope_mark(checker); next++) {
        structure_append(checker->store, log, entries[next].binding);
        position = entries[next].logged = log->count;
    }
    return position;
}

static Structure *read_scope(TypeStore *store, const Structure *log, uint32_t position) {
    Structure *scope = structure_new(store, position);
    while (position > 0) {
        const Binding *entry = &log->items[--position];
        if (is_jump(entry))
            position = entry->number;
        else if (!structure_find(scope, entry->space, entry->name))
            structure_append(store, scope, *entry);
    }
    return scope;
}

static const Structure *loaded_log(TypeStore *store, const LazyDeclaration *lazy) {
    const Binding *log = structure_find(store->environment->library, SPACE_STRUCTURE, lazy->file);
    if (!log)
        context_abort(store->context, MINML_TYPE_ERROR, store->span,
                      "the library uses a value while the outline of its file is being read");
    return log->structure;
}

/* ---- Checking an outline ---- */

static Symbol *outlined_file(const Checker *checker) {
    return symbol_of(checker->context, checker->program->span.source->name);
}

void check_lazy_declaration(Checker *checker, const AstDeclaration *ast) {
    LazyDeclaration *lazy = cell_new(checker->context, &lazy_declaration_class, sizeof *lazy);
    lazy->source = ast->span.source;
    lazy->offset = ast->span.start;
    lazy->file = outlined_file(checker);
    lazy->scope = log_scope(checker, lazy->file);
    Space space = ast->lazy.is_functor ? SPACE_FUNCTOR : SPACE_VALUE;
    for (uint32_t i = 0; i < ast->lazy.names.count; i++) {
        AstName name = ast->lazy.names.items[i];
        scope_bind(checker, (Binding){name.symbol, space, .home = HOME_LAZY, .lazy = lazy},
                   name.span);
    }
}

const AstFunctor *enter_lazy_functor(Checker *checker, const LazyDeclaration *lazy) {
    const Structure *log = lazy->file == outlined_file(checker) ? checker->scope_log
                                                                : loaded_log(checker->store, lazy);
    const AstProgram *program =
        parse_library(checker->arena, checker->diagnostics, lazy->source, lazy->offset, true);
    if (!program) return NULL;
    const AstDeclaration *ast = program->declarations.items[0];
    ASSERT(ast->kind == AST_DECLARATION_FUNCTOR && ast->functors.count == 1);
    checker->setting.floor = scope_mark(checker);
    scope_open(checker, read_scope(checker->store, log, lazy->scope), ast->span);
    return &ast->functors.items[0];
}

void bind_scope_log(Checker *checker, Structure *bindings) {
    structure_put(checker->store, bindings,
                  (Binding){outlined_file(checker), SPACE_STRUCTURE, .is_internal = true,
                            .structure = checker->scope_log});
}

/* ---- Forcing ---- */

AstProgram *lazy_declaration_open(TypeStore *store, Diagnostics *diagnostics,
                                  const LazyDeclaration *lazy) {
    store->library_scope = read_scope(store, loaded_log(store, lazy), lazy->scope);
    return parse_library(store->arena, diagnostics, lazy->source, lazy->offset, false);
}

void lazy_declaration_finish(TypeStore *store, LazyDeclaration *lazy, Structure *bindings,
                             const uint64_t *values) {
    lazy->forced = bindings_fill(store, bindings, values);
}

Binding binding_force(TypeStore *store, Binding binding) {
    if (binding.home != HOME_LAZY) return binding;
    LazyDeclaration *lazy = binding.lazy;
    if (!lazy->forced) store->environment->loader->force(store->context, lazy);
    Binding forced = *structure_find(lazy->forced, binding.space, binding.name);
    if (binding.space == SPACE_VALUE && binding.type) forced.type = binding.type;
    forced.earlier_type = binding.earlier_type;
    return forced;
}
