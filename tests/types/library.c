/* A machine loads only the outline of a library file, and trusts what its signatures promise. This
 * checks those promises, and that every lazy declaration compiles and runs on its own. */
#include "syntax/library.h"
#include "machine/checking.h"
#include "machine/tasks.h"
#include "types/modules.h"
#include "verify/tree.h"
#include <setjmp.h>

#include <cmocka.h>

static void check_whole_file(minml_machine *m, TypeStore *store, void *data) {
    LibraryFile file = library_file(*(size_t *)data);
    Source *source = source_of_library(&m->context, file.name, file.text, file.length);
    Diagnostics *diagnostics = task_diagnostics(store);
    AstProgram *tree = parse_program(store->arena, diagnostics, &source, 1, &(ParseOptions){0});
    CheckedProgram checked;
    if (!tree || !check_program(store, diagnostics, tree, (Expectations){0}, &checked) ||
        !verify_tree(&m->context, diagnostics, &checked.tree) || diagnostics->count > 0)
        task_reject_diagnosed(m, MINML_TYPE_ERROR, diagnostics);
}

static void every_file_passes_both_checks_whole(void **state) {
    minml_machine *m = *state;
    size_t failures = 0;
    for (size_t file = 0; file < library_file_count(); file++) {
        if (task_run(m, check_whole_file, &file) == MINML_OK) continue;
        print_error("%s: %s\n", library_file(file).name, minml_error_message(m));
        failures++;
    }
    assert_int_equal(failures, 0);
}

static bool mentions_undetermined(TypeStore *store, Type *type) {
    type = type_expand(store, type);
    bool found = type->kind == TYPE_APPLY && type->tycon->is_undetermined;
    for (uint32_t i = 0; i < type->count; i++)
        found = found || mentions_undetermined(store, type->items[i]);
    return found;
}

/* Checked whole, a later use could decide the type of such a thing as `ref []`. */
static void force_binding(minml_machine *m, TypeStore *store, Binding binding) {
    if (binding.space == SPACE_STRUCTURE) {
        for (uint32_t i = 0; i < binding.structure->count; i++)
            force_binding(m, store, binding.structure->items[i]);
    } else if (binding.home == HOME_LAZY) {
        binding.type = NULL;
        Binding forced = binding_force(store, binding);
        if (forced.space == SPACE_VALUE && mentions_undetermined(store, forced.type))
            task_reject(m, MINML_TYPE_ERROR, "`%s` needs a type annotation", forced.name->text);
    }
}

static void force_file(minml_machine *m, TypeStore *store, void *data) {
    size_t file = *(size_t *)data;
    store->environment->loader->load(&m->context, file);
    Symbol *log = symbol_of(&m->context, library_file(file).name);
    Structure *library = store->environment->library;
    force_binding(m, store, *structure_find(library, SPACE_STRUCTURE, log));
    for (size_t i = 0; i < library_name_count(); i++) {
        LibraryName name = library_name(i);
        if (name.file != file) continue;
        Symbol *symbol = symbol_of(&m->context, name.name);
        force_binding(m, store, *structure_find(library, (Space)name.space, symbol));
    }
}

static void every_declaration_runs_alone(void **state) {
    minml_machine *m = *state;
    size_t failures = 0;
    for (size_t file = 0; file < library_file_count(); file++) {
        if (task_run(m, force_file, &file) == MINML_OK) continue;
        print_error("%s: %s\n", library_file(file).name, minml_error_message(m));
        failures++;
    }
    assert_int_equal(failures, 0);
}

static int open_machine(void **state) { return (*state = minml_open()) ? 0 : 1; }

static int close_machine(void **state) {
    minml_close(*state);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(every_file_passes_both_checks_whole, open_machine,
                                        close_machine),
        cmocka_unit_test_setup_teardown(every_declaration_runs_alone, open_machine, close_machine)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
