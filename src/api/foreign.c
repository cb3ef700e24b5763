/* Binding plain C functions, and exporting ML ones. */
#include "ffi/foreign.h"

minml_status minml_bind(minml_machine *m, const char *name, const char *signature,
                        minml_cfunc function) {
    return foreign_bind(m, name, signature, function, NULL);
}

minml_status minml_bind_with(minml_machine *m, const char *name, const char *signature,
                             minml_cfunc function, void *data, minml_finalizer free_data) {
    HostData given = {.data = data, .release = free_data};
    minml_status status = foreign_bind(m, name, signature, function, &given);
    if (status != MINML_OK) host_data_release(m, given);
    return status;
}

minml_status minml_export(minml_machine *m, minml_value function, const char *signature,
                          minml_cfunc *pointer) {
    GIVE(pointer, NULL);
    if (!handle_find(m, function, HANDLE_VALUE)) return MINML_MISUSE;
    return foreign_export(m, function, signature, pointer);
}

void minml_free_export(minml_machine *m, minml_cfunc pointer) {
    if (pointer && machine_admit(m)) foreign_free_export(m, pointer);
}
