/* Making namespaces, and choosing the current one. */
#include "machine/tasks.h"
#include "types/namespace.h"

minml_namespace minml_get_namespace(minml_machine *m) {
    return machine_admit(m) ? handle_of_namespace(m, m->names) : 0;
}

typedef struct NamespaceRequest {
    Namespace *parent;
    minml_namespace made;
} NamespaceRequest;

static void make_namespace(minml_machine *m, TypeStore *store, void *data) {
    NamespaceRequest *request = data;
    request->made = handle_of_namespace(m, namespace_new(store->context, request->parent));
    if (request->made == 0) task_abandon(m);
}

minml_namespace minml_make_namespace(minml_machine *m, minml_namespace parent) {
    const Handle *found = parent != 0 ? handle_find(m, parent, HANDLE_NAMESPACE) : NULL;
    if (parent != 0 && !found) return 0;
    NamespaceRequest request = {found ? (Namespace *)found->cell : NULL, 0};
    task_run(m, make_namespace, &request);
    return request.made;
}

minml_status minml_set_namespace(minml_machine *m, minml_namespace space) {
    const Handle *found = handle_find(m, space, HANDLE_NAMESPACE);
    if (!found) return MINML_MISUSE;
    m->names = (Namespace *)found->cell;
    handles_note_drop(&m->handles);
    return MINML_OK;
}
