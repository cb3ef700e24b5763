/* Libraries, and the forms that only ML Basis files have.
 *
 * A library is checked where a program first opens it, but sees nothing of that program, and
 * leaves nothing for it to decide. So it means the same to all who come to share it. */
#include "syntax/catalogue.h"
#include "syntax/paths.h"
#include "types/checker.h"

static Structure *check_library_body(Checker *checker, const AstLibraryUse *use) {
    TypeStore *store = checker->store;
    const CatalogueEntry *library = use->library;
    Checker *opener = arena_copy(checker->arena, checker, sizeof *checker);
    Namespace *openers_names = store->names;
    store->names = (Namespace *)library->home->owner;
    checker->setting = (Setting){.floor = scope_mark(checker),
                                 .names = store->names,
                                 .is_basis = path_is_basis(library->name->text)};
    checker->unit = checker->deferred_end;
    checker->path = NULL;
    checker->progress = NULL;
    checker->names_lost = false;
    checker->quiet = 0;
    checker->last_exception = NULL;
    checker->exceptions = (Map){0};
    checker->is_shared |= !library->is_given;
    check_declarations(checker, use->body);
    finish_deferred(checker, checker->unit);
    Structure *bindings = scope_collect_unlinked(checker, checker->setting.floor);
    if (!checker->library_stamp) checker->library_stamp = new_stamp(store);
    if (error_count(checker) == 0)
        settle_bindings(checker, bindings, &(Exports){.library_stamp = checker->library_stamp});

    store->names = openers_names;
    checker->setting = opener->setting;
    checker->unit = opener->unit;
    checker->path = opener->path;
    checker->progress = opener->progress;
    checker->names_lost = opener->names_lost;
    checker->quiet = opener->quiet;
    checker->is_shared = opener->is_shared;
    checker->last_exception = opener->last_exception;
    checker->exceptions = opener->exceptions;
    return bindings;
}

static Structure *bindings_of_library(Checker *checker, const AstLibraryUse *use) {
    const CatalogueEntry *library = use->library;
    if (!library) return built_in_basis(checker, use->built_in);
    if (library->bindings) return (Structure *)library->bindings;
    if (!use->body)
        return structure_find(checker->libraries, SPACE_STRUCTURE, library->label)->structure;
    Structure *bindings = check_library_body(checker, use);
    if (!checker->libraries) checker->libraries = structure_new(checker->store, 1);
    structure_put(checker->store, checker->libraries,
                  (Binding){library->label, SPACE_STRUCTURE, .structure = bindings});
    return bindings;
}

/* What a script sees of a library: no marks, links or named bases, and none of the overloaded
 * operators that basis_restore_names bound. A structure holds no signatures or functors either. */
static Structure *view_for_script(Checker *checker, Structure *library, bool is_structure) {
    const Structure *bindings = basis_flattened(checker, library);
    Structure *view = structure_new(checker->store, bindings->count);
    type_spend(checker->store, bindings->count);
    view->is_broken = library->is_broken;
    for (uint32_t i = 0; i < bindings->count; i++) {
        const Binding *binding = &bindings->items[i];
        if (name_is_hidden(binding->name) || (binding->space == SPACE_VALUE && !binding->type) ||
            (is_structure && binding->space > SPACE_STRUCTURE))
            continue;
        structure_put(checker->store, view, *binding);
    }
    return view;
}

void check_library_use(Checker *checker, const AstDeclaration *ast) {
    const AstLibraryUse *use = ast->library;
    Structure *bindings = bindings_of_library(checker, use);
    if (!use->in_basis) bindings = view_for_script(checker, bindings, use->name.symbol != NULL);
    if (use->name.symbol)
        scope_bind(checker, (Binding){use->name.symbol, SPACE_STRUCTURE, .structure = bindings},
                   use->name.span);
    else if (use->in_basis && use->library)
        basis_open_linked(checker, bindings, ast->span);
    else
        basis_open(checker, bindings, ast->span);
}

void check_listed_source(Checker *checker, const AstDeclaration *ast) {
    checker->quiet = ast->source.quiet;
    check_declarations(checker, &ast->source.declarations);
    checker->quiet = 0;
}

/* No renaming sees the others. */
void check_renamings(Checker *checker, const AstDeclaration *ast) {
    const AstRenaming *items = ast->renamings.items;
    Binding *bindings = ARENA_ARRAY(checker->arena, Binding, ast->renamings.count);
    for (uint32_t i = 0; i < ast->renamings.count; i++) {
        const Binding *old = scope_lookup_name(checker, (Space)items[i].space, items[i].old);
        if (old) bindings[i] = binding_force(checker->store, *old);
    }
    for (uint32_t i = 0; i < ast->renamings.count; i++) {
        checker->names_lost |= !bindings[i].name;
        if (!bindings[i].name) continue;
        bindings[i].name = items[i].name.symbol;
        scope_bind(checker, bindings[i], items[i].name.span);
    }
}
