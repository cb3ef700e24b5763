/* Parsing, checking and running programs. */
#include "machine/programs.h"
#include "machine/runs.h"

void minml_program_free(minml_machine *m, minml_program *program) {
    Program *found = program ? program_find(m, program) : NULL;
    if (!found) return;
    program_drop_tree(found);
    voucher_free(m, program);
}

minml_status minml_parse_more(minml_machine *m, minml_program *program, const char *name,
                              const char *source, size_t length) {
    Program *found = program_find_unchecked(m, program);
    if (!found) return MINML_MISUSE;
    if (!name) return machine_fail_null(m, "the source's name");
    if (!source && length > 0) return machine_fail_null(m, "the source");
    return program_add_source(m, found, name, source ? source : "", length);
}

minml_status minml_parse(minml_machine *m, const char *name, const char *source, size_t length,
                         minml_program **program) {
    GIVE(program, NULL);
    minml_program *made = NULL;
    minml_status status = program_open(m, &made);
    if (status == MINML_OK) status = minml_parse_more(m, made, name, source, length);
    if (status == MINML_OK && program)
        *program = made;
    else
        minml_program_free(m, made);
    return status;
}

minml_status minml_typecheck(minml_machine *m, minml_program *program) {
    Program *found = program_find(m, program);
    if (!found) return MINML_MISUSE;
    return found->function ? MINML_OK : program_compile(m, found, NULL);
}

minml_status minml_disassemble(minml_machine *m, minml_program *program, const char **listing) {
    GIVE(listing, NULL);
    Program *found = program_find_unchecked(m, program);
    if (!found) return MINML_MISUSE;
    Buffer text = {.context = &m->context};
    minml_status status = program_compile(m, found, &text);
    if (status != MINML_OK) {
        buffer_free(&text);
        return status;
    }
    const char *attached = handle_attach_buffer(m, program_handle(m, program), &text);
    GIVE(listing, attached);
    return attached ? MINML_OK : MINML_OUT_OF_MEMORY;
}

static minml_status run_host_program(minml_machine *m, minml_program *program, bool is_reload,
                                     minml_value *result) {
    GIVE(result, 0);
    minml_status status = program_prepare(m, program, is_reload);
    if (status != MINML_OK) return status;
    Program *found = program_find(m, program);
    Value context = heap_new_cell(&m->vm.heap, &found->cell);
    if (context == VALUE_FAILED) return machine_fail_memory(m);
    return run_call(m, found->function, VALUE_UNIT, context, result);
}

minml_status minml_run(minml_machine *m, minml_program *program, minml_value *result) {
    return run_host_program(m, program, false, result);
}

minml_status minml_reload(minml_machine *m, minml_program *program, minml_value *result) {
    return run_host_program(m, program, true, result);
}

minml_status minml_eval(minml_machine *m, const char *source, minml_value *result) {
    GIVE(result, 0);
    if (!source) return machine_fail_null(m, "the source");
    minml_program *program;
    minml_status status = minml_parse(m, EVAL_SOURCE_NAME, source, strlen(source), &program);
    if (status == MINML_OK) status = minml_run(m, program, result);
    minml_program_free(m, program);
    return status;
}
