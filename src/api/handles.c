/* Keeping and releasing handles, one at a time or by scopes. */
#include "machine/host_frames.h"

minml_value minml_keep(minml_machine *m, minml_value handle) {
    Handle *found = handle_find(m, handle, HANDLE_RELEASABLE);
    return found ? handle_copy(m, found) : 0;
}

void minml_release(minml_machine *m, minml_value handle) { handle_release(m, handle); }

minml_scope minml_open_scope(minml_machine *m) {
    return machine_admit(m) ? handle_open_scope(m) : 0;
}

minml_status minml_close_scope(minml_machine *m, minml_scope scope) {
    Handle *found = handle_find(m, scope, HANDLE_SCOPE);
    if (!found) return MINML_MISUSE;
    if (m->frame && found->depth <= m->frame->outer_depth)
        return machine_fail(m, MINML_MISUSE,
                            "a host function can close only the scopes that it opened");
    handles_unwind(m, found->depth - 1);
    return MINML_OK;
}
