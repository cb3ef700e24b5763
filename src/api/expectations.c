/* What a host requires of a program before it is checked. */
#include "base/ascii.h"
#include "machine/boundary.h"
#include "machine/programs.h"
#include "machine/tasks.h"

minml_status minml_expect_type(minml_machine *m, minml_program *program, minml_type type) {
    Program *found = program_find_unchecked(m, program);
    const Handle *handle = found ? handle_find(m, type, HANDLE_TYPE) : NULL;
    if (!handle) return MINML_MISUSE;
    cell_before_change(&m->context, found);
    found->expected.type = handle->type;
    return MINML_OK;
}

typedef struct ModuleRequest {
    Program *program;
    const char *name, *signature;
} ModuleRequest;

static void expect_module(minml_machine *m, TypeStore *store, void *data) {
    const ModuleRequest *request = data;
    const char *name = request->name, *text = request->signature;
    boundary_check_name(m, store, name, SPACE_STRUCTURE);
    if (!is_letter(name[0]) || strchr(name, '.'))
        task_reject(m, MINML_MISUSE, "\"%s\" is not a name that `structure` could declare", name);
    Diagnostics *diagnostics = task_diagnostics(store);
    Source *source = source_decode(store->arena, "<signature>", text, strlen(text));
    m->context.work_left += WORK_PER_BYTE * (int64_t)source->length;
    const AstSignature *written = parse_signature_text(store->arena, diagnostics, source);
    if (!written) task_reject_diagnosed(m, MINML_SYNTAX_ERROR, diagnostics);
    Structure *module =
        check_module_signature(store, diagnostics, symbol_of(&m->context, name), written);
    if (!module) task_reject_diagnosed(m, MINML_TYPE_ERROR, diagnostics);
    cell_before_change(&m->context, request->program);
    request->program->expected.module = module;
}

minml_status minml_expect_module(minml_machine *m, minml_program *program, const char *name,
                                 const char *signature) {
    Program *found = program_find_unchecked(m, program);
    if (!found) return MINML_MISUSE;
    if (!signature) return machine_fail_null(m, "the signature");
    return task_run(m, expect_module, &(ModuleRequest){found, name, signature});
}
