#include "machine/checking.h"
#include "compile/compile.h"
#include "machine/tasks.h"
#include "verify/tree.h"

enum { SECOND_CHECK_BUDGETS = 4 };

/* The library is the same for every host, so the test builds check it twice for them all. The
 * second check has a budget of its own, so that it lowers no limit. */
void check_twice(minml_machine *m, TypeStore *store, Diagnostics *diagnostics,
                 const AstProgram *tree, Expectations expected, CheckedProgram *checked) {
    int64_t budget = m->context.work_left;
    if (!check_program(store, diagnostics, tree, expected, checked))
        task_reject_diagnosed(m, diagnostics->incomplete ? MINML_SYNTAX_ERROR : MINML_TYPE_ERROR,
                              diagnostics);
    if (!CHECKED_BUILD && tree->span.source && tree->span.source->is_library) return;
    int64_t left = m->context.work_left;
    m->context.work_left = SECOND_CHECK_BUDGETS * budget;
    bool is_confirmed = verify_tree(&m->context, diagnostics, &checked->tree);
    m->context.work_left = left;
    if (!is_confirmed) task_reject_diagnosed(m, MINML_TYPE_ERROR, diagnostics);
}

Value *exports_of_result(TypeStore *store, uint32_t count, Value result) {
    Value *exports = ARENA_ARRAY(store->arena, Value, count);
    program_result_exports(result, exports, count);
    return exports;
}
