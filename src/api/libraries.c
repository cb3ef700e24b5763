/* Where libraries are found, and whose they are. */
#include "base/ascii.h"
#include "machine/streams.h"
#include "machine/tasks.h"
#include "syntax/paths.h"
#include "types/namespace.h"

typedef struct PathVariable {
    const char *name, *path;
} PathVariable;

static void define_path_variable(minml_machine *m, TypeStore *store, void *data) {
    const PathVariable *variable = data;
    const char *end = variable->name;
    while (is_letter(*end) || is_digit(*end) || *end == '_' || *end == '-') end++;
    if (*end != '\0' || end == variable->name)
        task_reject(m, MINML_MISUSE,
                    "\"%s\" cannot name a path variable, which takes letters, digits, _ and -",
                    variable->name);
    Symbol *name = symbol_of(store->context, variable->name);
    catalogue_enter(store->context,
                    catalogue_entry_new(store->context, m->names->catalogue, ENTRY_VARIABLE, name,
                                        symbol_of(store->context, variable->path)));
}

minml_status minml_define_path(minml_machine *m, const char *name, const char *path) {
    if (!name || !path) return machine_fail_null(m, name ? "the path" : "the name");
    return task_run(m, define_path_variable, &(PathVariable){name, path});
}

static void share_libraries(minml_machine *m, TypeStore *store, void *data) {
    Symbol *path = path_normal(store->arena, *(const char **)data);
    catalogue_enter(store->context,
                    catalogue_entry_new(store->context, m->names->catalogue, ENTRY_SHARED, path,
                                        identify_source(m, path)));
}

minml_status minml_share_libraries(minml_machine *m, const char *path) {
    if (!path) return machine_fail_null(m, "the path");
    return task_run(m, share_libraries, (void *)&path);
}
