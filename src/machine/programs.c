#include "machine/programs.h"
#include "compile/compile.h"
#include "machine/checking.h"
#include "machine/streams.h"
#include "machine/tasks.h"
#include "machine/versions.h"
#include "types/namespace.h"

struct SourceList {
    Cell cell;
    Source *source;
    Symbol *identity; /* of one that was loaded */
    SourceList *next;
};

/* ---- Cells ---- */

static void trace_source_list(Cell *cell, Tracer *tracer) {
    SourceList *list = (SourceList *)cell;
    TRACE_CELL(tracer, list->source);
    TRACE_CELL(tracer, list->identity);
    TRACE_CELL(tracer, list->next);
}

static SourceList *add_source(Context *context, FoundSource found, SourceList *next) {
    static const CellClass source_list_class = {.trace = trace_source_list};
    SourceList *list = cell_new(context, &source_list_class, sizeof *list);
    list->source = found.source;
    list->identity = found.identity;
    list->next = next;
    return list;
}

static void trace_program(Cell *cell, Tracer *tracer) {
    Program *program = (Program *)cell;
    trace_value(tracer, &program->function);
    TRACE_CELL(tracer, program->names);
    TRACE_CELL(tracer, program->source_name);
    TRACE_TYPE(tracer, program->expected.type);
    TRACE_CELL(tracer, program->expected.module);
    TRACE_CELL(tracer, program->given);
    TRACE_CELL(tracer, program->used);
    TRACE_CELL(tracer, program->fixities);
    TRACE_CELL(tracer, program->end_fixities);
    TRACE_CELL(tracer, program->reload_fixities);
    TRACE_CELL(tracer, program->bindings);
    TRACE_CELL(tracer, program->listing);
    TRACE_CELL(tracer, program->draft);
    TRACE_CELL(tracer, program->libraries);
    TRACE_CELL(tracer, program->first_names);
    TRACE_CELL(tracer, program->first_version);
    TRACE_CELL(tracer, program->earlier);
    TRACE_TYPE(tracer, program->type);
    for (size_t i = 0; i < program->declared_count; i++)
        TRACE_CELL(tracer, program->declared[i].name);
}

void program_drop_tree(Program *program) {
    arena_free(&program->arena);
    program->tree = NULL;
}

static void finalize_program(Context *context, Cell *cell) {
    Program *program = (Program *)cell;
    program_drop_tree(program);
    memory_free(context, program->declared, program->declared_count * sizeof(Fixity));
}

/* A clone can reach a program only through one of its runs, so it has been checked. */
static bool clone_program(Context *context, Cell *copy, Cell *original) {
    (void)original;
    Program *program = (Program *)copy;
    ASSERT(program->function);
    program->arena = (Arena){.context = context};
    program->tree = NULL;
    program->listing = NULL;
    if (!program->declared) return true;
    size_t size = program->declared_count * sizeof(Fixity);
    Fixity *declared = memory_allocate(context, size);
    if (declared) program->declared = memcpy(declared, program->declared, size);
    return declared != NULL;
}

static const CellClass program_class = {trace_program, finalize_program, clone_program};

Program *program_of_cell(Cell *cell) {
    return cell->kind == &program_class ? (Program *)cell : NULL;
}

Program *program_find(minml_machine *m, const minml_program *program) {
    Handle *handle = handle_find(m, voucher_handle(m, program), HANDLE_PROGRAM);
    return handle ? (Program *)handle->cell : NULL;
}

Program *program_find_unchecked(minml_machine *m, const minml_program *program) {
    Program *found = program_find(m, program);
    if (!found || !found->function) return found;
    machine_fail(m, MINML_MISUSE, "the program has already been checked");
    return NULL;
}

/* ---- Parsing ---- */

/* A program may be parsed again, but the host is asked for each file only once. */
static FoundSource find_used_source(void *data, const char *path) {
    Program *program = data;
    Context *context = program->arena.context;
    for (SourceList *used = program->used; used; used = used->next)
        if (strcmp(used->source->name, path) == 0)
            return (FoundSource){used->source, used->identity, NULL};
    FoundSource found = load_source(machine_of_context(context), &program->arena, path);
    if (found.source) program->used = add_source(context, found, program->used);
    return found;
}

static Symbol *identify_given_source(void *data, Symbol *path) {
    return identify_source(machine_of_context(((Program *)data)->arena.context), path);
}

static bool any_is_overtaken(const CatalogueEntry *library) {
    while (library && !library_is_overtaken(library)) library = library->next;
    return library != NULL;
}

static const Version *last_version(const Program *program) {
    return versions_find(program->names->versions, program->source_name);
}

/* The last version, if a reload could follow it; else NULL. */
static const Version *version_to_follow(const Program *program) {
    const Version *last = last_version(program);
    return last && last->is_reloadable ? last : NULL;
}

/* NULL if it reported an error. */
static AstProgram *parse(minml_machine *m, Program *program, Source *const *sources, size_t count,
                         Fixities *fixities) {
    program_drop_tree(program);
    diagnostics_clear(&m->diagnostics);
    ParseOptions options = {program->dialect,          fixities,
                            program->names->catalogue, find_used_source,
                            identify_given_source,     program};
    return parse_program(&program->arena, &m->diagnostics, sources, count, &options);
}

static AstProgram *parse_all(minml_machine *m, TypeStore *store, Program *program,
                             const SourceList *given, Fixities *fixities) {
    size_t count = 0;
    for (const SourceList *list = given; list; list = list->next) count++;
    Source **sources = ARENA_ARRAY(store->arena, Source *, count);
    for (size_t left = count; given; given = given->next) sources[--left] = given->source;
    AstProgram *tree = parse(m, program, sources, count, fixities);
    if (!tree) task_reject_diagnosed(m, MINML_SYNTAX_ERROR, &m->diagnostics);
    return tree;
}

static void name_program(TypeStore *store, Program *program, const Source *first) {
    cell_before_change(store->context, program);
    program->source_name = symbol_of(store->context, first->name);
    const Version *last = version_to_follow(program);
    program->reload_fixities = program->fixities;
    if (last && last->fixities && strcmp(first->name, EVAL_SOURCE_NAME) != 0)
        program->reload_fixities = fixities_undoing(store->arena, program->fixities, last->fixities,
                                                    last->fixities_beneath);
}

typedef struct Addition {
    Program *program;
    const char *name, *text;
    size_t length;
} Addition;

/* A later source is parsed alone, to find its errors; the check parses them all together. The host
 * has yet to say whether this is a reload, so a source may parse either way. */
static void parse_addition(minml_machine *m, TypeStore *store, void *data) {
    Addition *addition = data;
    Program *program = addition->program;
    task_allow_interrupt(m);
    m->context.stage = "reading";
    m->context.stage_file = addition->name;
    Source *source = source_decode(store->arena, addition->name, addition->text, addition->length);
    if (!program->given) name_program(store, program, source);
    SourceList *given = add_source(&m->context, (FoundSource){.source = source}, program->given);
    bool is_either_way = program->reload_fixities != program->fixities;
    Fixities *before = program->end_fixities;
    AstProgram *tree = parse(m, program, &source, 1, before);
    if (!tree && !is_either_way) task_reject_diagnosed(m, MINML_SYNTAX_ERROR, &m->diagnostics);
    if (!tree) {
        before = program->reload_fixities;
        tree = parse_all(m, store, program, given, before);
    }
    Fixities *after =
        fixities_after(&m->context, before, tree->fixities.items, tree->fixities.count);
    cell_before_change(&m->context, program);
    program->given = given;
    program->end_fixities = after;
    program->may_continue = tree->may_continue;
    program->last_dialect =
        program->dialect == DIALECT_BY_NAME ? dialect_of_name(source->name) : program->dialect;
    program->tree = given->next ? NULL : tree;
    program->tree_collections = m->vm.heap.major_count;
}

/* Running into a limit is an error with a place like any other, so an editor gets it as data. */
static minml_status diagnose_limit(minml_machine *m, minml_status status) {
    const Context *context = &m->context;
    if (status == MINML_TOO_DEEP && context->abort_reason && context->abort_span.source)
        report_error(&m->diagnostics, context->abort_span, "%s", context->abort_reason);
    return status;
}

minml_status program_add_source(minml_machine *m, Program *program, const char *name,
                                const char *text, size_t length) {
    return diagnose_limit(m, task_run(m, parse_addition, &(Addition){program, name, text, length}));
}

static void new_program(minml_machine *m, TypeStore *store, void *data) {
    (void)store;
    static const Dialect dialects[] = {[MINML_DIALECT_BY_NAME] = DIALECT_BY_NAME,
                                       [MINML_DIALECT_SML] = DIALECT_SML,
                                       [MINML_DIALECT_MINML] = DIALECT_MINML};
    Program *program = cell_new(&m->context, &program_class, sizeof *program);
    program->arena.context = &m->context;
    program->dialect = dialects[m->dialect];
    program->names = m->names;
    program->fixities = program->end_fixities =
        catalogue_fixities(&m->context, m->names->catalogue);
    minml_program *voucher = voucher_new(m, HANDLE_PROGRAM, program);
    if (!voucher) task_abandon(m);
    *(minml_program **)data = voucher;
}

minml_status program_open(minml_machine *m, minml_program **program) {
    return task_run(m, new_program, program);
}

/* ---- Checking and compiling ---- */

static int64_t total_length(const SourceList *list) {
    int64_t length = 0;
    for (; list; list = list->next) length += list->source->length;
    return length;
}

/* Diagnostics may be the parser's warnings or anyone's; parsing again leaves the right ones. */
static bool has_good_tree(const minml_machine *m, const Program *program) {
    return program->tree && program->tree_collections == m->vm.heap.major_count &&
           program->reload_fixities == program->fixities && m->diagnostics.count == 0 &&
           !m->diagnostics.failed && !any_is_overtaken(program->tree->libraries);
}

static void check_expecting(minml_machine *m, TypeStore *store, Program *program,
                            Expectations expected, CheckedProgram *checked) {
    task_allow_interrupt(m);
    if (!has_good_tree(m, program)) {
        program->tree = parse_all(m, store, program, program->given,
                                  expected.earlier ? program->reload_fixities : program->fixities);
        program->tree_collections = m->vm.heap.major_count;
    }
    m->context.work_left +=
        WORK_PER_BYTE * (total_length(program->given) + total_length(program->used));
    Namespace *seen = store->names = program->first_names ? program->first_names : program->names;
    const Version *in_sight = program->first_names ? program->first_version : expected.earlier;
    if (expected.earlier && in_sight)
        store->names = version_names_beneath(store, in_sight, program->names);
    check_twice(m, store, &m->diagnostics, program->tree, expected, checked);
    store->names = seen;
}

void program_check(minml_machine *m, TypeStore *store, Program *program, CheckedProgram *checked) {
    check_expecting(m, store, program, program->expected, checked);
}

static void keep_fixities(Context *context, Program *program) {
    size_t count = program->tree->fixities.count;
    if (count == 0 || program->expected.module) return;
    program->declared = memory_allocate(context, count * sizeof(Fixity));
    if (!program->declared) context_out_of_memory(context);
    memcpy(program->declared, program->tree->fixities.items, count * sizeof(Fixity));
    program->declared_count = count;
}

static bool may_be_overtaken(const CatalogueEntry *library) {
    while (library && library->is_given) library = library->next;
    return library != NULL;
}

typedef struct Compilation {
    Program *program;
    Buffer *listing;
    bool is_reload;
} Compilation;

/* A program that is checked again keeps the setting that it had the first time. */
static bool program_is_reloadable(const minml_machine *m, const Program *program) {
    return program->function || program->first_names ? program->is_reloadable : m->reloadable;
}

static void check_as_version(minml_machine *m, TypeStore *store, const Compilation *compilation,
                             CheckedProgram *checked) {
    Program *program = compilation->program;
    Expectations expected = program->expected;
    if (program_is_reloadable(m, program)) expected.reloadable_as = program->source_name;
    if (compilation->is_reload) expected.earlier = last_version(program);
    check_expecting(m, store, program, expected, checked);
    if (expected.earlier) checked->draft->stamp = expected.earlier->stamp;
}

static void compile(minml_machine *m, TypeStore *store, void *data) {
    Compilation *compilation = data;
    Program *program = compilation->program;
    CheckedProgram checked;
    check_as_version(m, store, compilation, &checked);
    if (compilation->listing) buffer_clear(compilation->listing);
    Value function = compile_program(&m->vm, store, store->arena, &checked.tree,
                                     (CompileOptions){m->optimise, compilation->listing});
    bool is_reloadable = program_is_reloadable(m, program);
    Namespace *first_names = program->first_names;
    if (!first_names && (is_reloadable || may_be_overtaken(program->tree->libraries)))
        first_names = namespace_snapshot(store, store->names);
    keep_fixities(&m->context, program);
    cell_before_change(&m->context, program);
    if (is_reloadable && !program->first_names) program->first_version = version_to_follow(program);
    program->first_names = first_names;
    program->draft = checked.draft;
    program->is_reloadable = is_reloadable;
    program->libraries = program->tree->libraries;
    program->function = function;
    program->bindings = checked.bindings;
    program->type = checked.type;
    program->export_count = checked.tree.export_count;
    program->has_value = checked.tree.result != NULL;
    program_drop_tree(program);
    if (first_names) return;
    program->given = program->used = NULL;
    program->fixities = program->end_fixities = program->reload_fixities = NULL;
}

/* A collection now would only spoil the tree. */
static minml_status run_compilation(minml_machine *m, Compilation compilation) {
    return diagnose_limit(m, task_run_or_retry(m, compile, &compilation));
}

minml_status program_compile(minml_machine *m, Program *program, Buffer *listing) {
    minml_status status = run_compilation(m, (Compilation){.program = program, .listing = listing});
    bool is_rejected = status == MINML_SYNTAX_ERROR || status == MINML_TYPE_ERROR;
    if (!is_rejected || !program_is_reloadable(m, program) || !version_to_follow(program))
        return status;
    return run_compilation(m, (Compilation){program, listing, .is_reload = true});
}

/* Paused runs keep the original, since its bindings are the ones that fit their code. */
static void replace_with_unchecked(minml_machine *m, TypeStore *store, void *data) {
    Handle *handle = program_handle(m, *(const minml_program **)data);
    Program *earlier = (Program *)handle->cell;
    Program *program = cell_new(store->context, &program_class, sizeof *program);
    *program = (Program){.cell = program->cell,
                         .names = earlier->names,
                         .source_name = earlier->source_name,
                         .given = earlier->given,
                         .used = earlier->used,
                         .dialect = earlier->dialect,
                         .expected = earlier->expected,
                         .fixities = earlier->fixities,
                         .end_fixities = earlier->end_fixities,
                         .reload_fixities = earlier->reload_fixities,
                         .arena.context = store->context,
                         .first_names = earlier->first_names,
                         .first_version = earlier->first_version,
                         .earlier = earlier->listing ? earlier : earlier->earlier,
                         .is_reloadable = earlier->is_reloadable,
                         .last_dialect = earlier->last_dialect};
    handle->cell = &program->cell;
}

static minml_status check_may_reload(minml_machine *m, const Program *program) {
    if (!program_is_reloadable(m, program))
        return machine_fail(
            m, MINML_MISUSE,
            "only a program that is checked with MINML_RELOADABLE on can be reloaded");
    const Version *last = last_version(program);
    if (!last || last->is_reloadable) return MINML_OK;
    return machine_fail(m, MINML_MISUSE,
                        "the last version of %s was not checked with MINML_RELOADABLE on",
                        last->source_name->text);
}

static bool must_be_checked_again(const Program *program, bool is_reload) {
    if (any_is_overtaken(program->libraries)) return true;
    if (!program->draft) return false;
    const Version *to_follow = is_reload ? last_version(program) : NULL;
    return program->draft->stamp != (to_follow ? to_follow->stamp : 0);
}

minml_status program_prepare(minml_machine *m, const minml_program *program, bool is_reload) {
    Program *found = program_find(m, program);
    if (!found || (is_reload && check_may_reload(m, found) != MINML_OK)) return MINML_MISUSE;
    if (must_be_checked_again(found, is_reload)) {
        minml_status status = task_run(m, replace_with_unchecked, (void *)&program);
        if (status != MINML_OK) return status;
        found = program_find(m, program);
    }
    if (found->function) return MINML_OK;
    return run_compilation(m, (Compilation){.program = found, .is_reload = is_reload});
}

/* ---- Finishing ---- */

/* Copies of the libraries' entries, as a list. They are made beforehand, since that may fail. */
static CatalogueEntry *copy_entries(Context *context, const CatalogueEntry *library) {
    CatalogueEntry *copies = NULL;
    for (; library; library = library->next) {
        if (library_is_overtaken(library)) continue;
        CatalogueEntry *copy = catalogue_entry_new(context, library->home, ENTRY_LIBRARY,
                                                   library->name, library->meaning);
        copy->fixities = library->fixities;
        copy->label = library->label;
        copy->next = copies;
        copies = copy;
    }
    return copies;
}

static void enter_libraries(Context *context, CatalogueEntry *copies, const Structure *bindings) {
    while (copies) {
        CatalogueEntry *library = copies;
        copies = library->next;
        library->bindings =
            &structure_find(bindings, SPACE_STRUCTURE, library->label)->structure->cell;
        catalogue_enter(context, library);
    }
}

typedef struct Completion {
    Program *program;
    const Value *result;
} Completion;

static void commit(minml_machine *m, TypeStore *store, void *data) {
    Completion *completion = data;
    Program *program = completion->program;
    m->context.work_left = INT64_MAX; /* the check has already bounded the bindings */
    store->names = program->names;
    Catalogue *catalogue = program->names->catalogue;
    Fixities *after = fixities_after(&m->context, catalogue->fixities, program->declared,
                                     program->declared_count);
    CatalogueEntry *libraries = copy_entries(&m->context, program->libraries);
    const Value *exports = exports_of_result(store, program->export_count, *completion->result);
    Version *version = version_of_run(store, program, exports);
    const Structure *filled = environment_commit(store, program->bindings, exports, LAYER_USER);
    if (version) version_install(m, program->names, version, filled, exports);
    cell_before_change(&m->context, catalogue);
    catalogue->fixities = after;
    enter_libraries(&m->context, libraries, filled);
}

minml_status program_commit(minml_machine *m, Program *program, const Value *result) {
    return task_run(m, commit, &(Completion){program, result});
}
