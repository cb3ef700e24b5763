#include "machine/library.h"
#include "compile/compile.h"
#include "machine/checking.h"
#include "machine/tasks.h"
#include "syntax/library.h"

enum { FILE_WAITING, FILE_STARTED };

/* `tree` is NULL if the parser has reported an error. */
static Value run_parsed(minml_machine *m, TypeStore *store, const AstProgram *tree,
                        CheckedProgram *checked) {
    Diagnostics *diagnostics = task_diagnostics(store);
    if (!tree) task_reject_diagnosed(m, MINML_SYNTAX_ERROR, diagnostics);
    check_twice(m, store, diagnostics, tree, (Expectations){0}, checked);
    Value function = compile_program(&m->vm, store, store->arena, &checked->tree,
                                     (CompileOptions){.optimise = m->optimise});
    Outcome outcome = vm_call_unmetered(&m->vm, function, VALUE_UNIT);
    if (outcome.status == MINML_OK) return outcome.value;
    if (outcome.status == MINML_OUT_OF_MEMORY) context_out_of_memory(&m->context);
    if (outcome.status == MINML_EXCEPTION)
        machine_fail_exception(m, outcome.value);
    else
        error_start(m, outcome.status);
    task_abandon(m);
}

Value run_privately(minml_machine *m, TypeStore *store, Source *source, CheckedProgram *checked) {
    ParseOptions options = {.dialect = DIALECT_SML};
    return run_parsed(m, store,
                      parse_program(store->arena, task_diagnostics(store), &source, 1, &options),
                      checked);
}

static void load_file(minml_machine *m, TypeStore *store, void *data) {
    static const char internal[] = "lib/internal/";
    LibraryFile file = library_file(*(size_t *)data);
    Source *source = source_of_library(&m->context, file.name, file.text, file.length);
    CheckedProgram checked;
    Value result = run_parsed(
        m, store, parse_outline(store->arena, task_diagnostics(store), source), &checked);
    bool is_internal = strncmp(file.name, internal, sizeof internal - 1) == 0;
    environment_commit(store, checked.bindings,
                       exports_of_result(store, checked.tree.export_count, result),
                       is_internal ? LAYER_INTERNAL : LAYER_LIBRARY);
}

static void library_load(Context *context, size_t file) {
    minml_machine *m = machine_of_context(context);
    if (!m->library_files) {
        m->library_files = memory_allocate(context, library_file_count());
        if (!m->library_files) context_out_of_memory(context);
        memset(m->library_files, FILE_WAITING, library_file_count());
    }
    if (m->library_files[file] == FILE_STARTED) return;
    m->library_files[file] = FILE_STARTED;
    minml_status status = task_try(m, load_file, &file);
    if (status == MINML_OK) return;
    m->library_files[file] = FILE_WAITING;
    context_abort(context, status, (Span){0}, context->abort_reason);
}

static void run_lazy_declaration(minml_machine *m, TypeStore *store, void *lazy) {
    CheckedProgram checked;
    const AstProgram *tree = lazy_declaration_open(store, task_diagnostics(store), lazy);
    Value result = run_parsed(m, store, tree, &checked);
    Value *exports = ARENA_ARRAY(store->arena, Value, checked.tree.export_count);
    program_result_exports(result, exports, checked.tree.export_count);
    lazy_declaration_finish(store, lazy, checked.bindings, exports);
}

/* Checking a declaration forces those that it names, so a chain of them nests on the C stack. When
 * that runs out, the deepest is tried from here, and then the chain is shorter. */
static void library_force(Context *context, LazyDeclaration *lazy) {
    minml_machine *m = machine_of_context(context);
    LazyDeclaration *outer = m->deepest_lazy;
    for (LazyDeclaration *next = lazy;;) {
        m->deepest_lazy = next;
        minml_status status = task_try(m, run_lazy_declaration, next);
        if (status == MINML_OK && next == lazy) break;
        if (status == MINML_OK)
            next = lazy;
        else if (status == MINML_TOO_DEEP && m->deepest_lazy != next)
            next = m->deepest_lazy;
        else
            context_abort(context, status, (Span){0}, context->abort_reason);
    }
    m->deepest_lazy = outer;
}

const LibraryLoader library_loader = {library_load, library_force};

bool library_inherit(minml_machine *clone, const minml_machine *original) {
    if (!original->library_files) return true;
    clone->library_files = memory_allocate(&clone->context, library_file_count());
    if (!clone->library_files) return false;
    memcpy(clone->library_files, original->library_files, library_file_count());
    return true;
}

void library_forget(minml_machine *m) {
    memory_free(&m->context, m->library_files, library_file_count());
}
