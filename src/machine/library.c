#include "machine/library.h"
#include "compile/compile.h"
#include "machine/checking.h"
#include "machine/tasks.h"
#include "syntax/library.h"

enum { FILE_WAITING, FILE_STARTED };

Value run_privately(minml_machine *m, TypeStore *store, Source *source, CheckedProgram *checked) {
    Diagnostics *diagnostics = task_diagnostics(store);
    ParseOptions options = {.dialect = DIALECT_SML};
    AstProgram *tree = parse_program(store->arena, diagnostics, &source, 1, &options);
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

static void load_file(minml_machine *m, TypeStore *store, void *data) {
    static const char internal[] = "lib/internal/";
    LibraryFile file = library_file(*(size_t *)data);
    Source *source = source_of_library(&m->context, file.name, file.text, file.length);
    CheckedProgram checked;
    Value result = run_privately(m, store, source, &checked);
    bool is_internal = strncmp(file.name, internal, sizeof internal - 1) == 0;
    commit_exports(store, checked.bindings, checked.tree.export_count, result,
                   is_internal ? LAYER_INTERNAL : LAYER_LIBRARY);
}

void library_load(void *data, size_t file) {
    minml_machine *m = data;
    Context *context = &m->context;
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

void library_forget(minml_machine *m) {
    memory_free(&m->context, m->library_files, library_file_count());
}
