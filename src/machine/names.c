#include "machine/names.h"
#include "machine/boundary.h"
#include "machine/tasks.h"

Binding names_find(minml_machine *m, TypeStore *store, const char *name) {
    if (!name) task_reject(m, MINML_MISUSE, "the name is NULL");
    Binding binding;
    if (!environment_find(store, SPACE_VALUE, name, &binding))
        task_reject(m, MINML_TYPE_ERROR, "no value is named \"%s\"", name);
    return binding;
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
