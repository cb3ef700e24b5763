#include "machine/names.h"
#include "machine/boundary.h"
#include "machine/host_frames.h"
#include "machine/tasks.h"
#include "types/check.h"

Binding names_find(minml_machine *m, TypeStore *store, const char *name) {
    if (!name) task_reject(m, MINML_MISUSE, "the name is NULL");
    Binding binding;
    if (!environment_find(store, SPACE_VALUE, name, &binding))
        task_reject(m, MINML_TYPE_ERROR, "no value is named \"%s\"", name);
    return binding;
}

Binding names_find_constructor(minml_machine *m, TypeStore *store, const char *name) {
    Binding binding;
    store->names = host_frame_home(m);
    bool is_found = store->names && environment_find(store, SPACE_VALUE, name, &binding) &&
                    (binding.role == ROLE_CONSTRUCTOR || binding.role == ROLE_EXCEPTION);
    store->names = m->names;
    return is_found ? binding : names_find(m, store, name);
}

Type *names_check_type(minml_machine *m, TypeStore *store, const AstType *type) {
    const Type *variables = host_frame_variables(m);
    Diagnostics *diagnostics = task_diagnostics(store);
    store->names = host_frame_home(m);
    Type *found = store->names ? check_host_type(store, diagnostics, type, variables) : NULL;
    store->names = m->names;
    diagnostics_clear(diagnostics);
    return found ? found : boundary_check_open_type(m, store, type, variables);
}

void names_check(minml_machine *m, TypeStore *store, const char *name) {
    boundary_check_name(m, store, name, SPACE_VALUE);
    const char *dot = strrchr(name, '.');
    if (value_name_is_reserved(dot ? dot + 1 : name))
        task_reject(m, MINML_MISUSE, "\"%s\" cannot be defined again", name);
}

void names_define(minml_machine *m, TypeStore *store, const char *name, Type *type, Value value) {
    names_check(m, store, name);
    environment_define_value(store, name, type, value);
}
