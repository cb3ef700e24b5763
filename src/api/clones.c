/* Cloning a machine. The clone is given the original's settings and roots. Tracing those roots then
 * replaces every pointer with one to a copy. Whatever is not given here starts as zero. */
#include "machine/crossings.h"
#include "machine/library.h"
#include <errno.h>

static minml_status check_cloning(minml_machine *m, const minml_value *handles, size_t count,
                                  minml_machine **clone, const minml_value *copies) {
    if (!machine_admit(m)) return MINML_MISUSE;
    if (!clone) return machine_fail_null(m, "the place for the clone");
    if (count > 0 && (!handles || !copies)) return machine_fail_null(m, "an array of handles");
    if (m->vm.activation || m->frame)
        return machine_fail(m, MINML_MISUSE, "a machine cannot be cloned during a run");
    for (size_t i = 0; i < count; i++)
        if (!handle_find(m, handles[i], HANDLE_RELEASABLE)) return m->error.status;
    return MINML_OK;
}

static void inherit_roots(minml_machine *clone, const minml_machine *m) {
    clone->environment = m->environment;
    clone->names = m->names;
    clone->host_types = m->host_types;
    clone->recent_names = m->recent_names;
    clone->invocations.type = m->invocations.type;
    clone->awaited = m->awaited;
}

static bool inherit_settings(minml_machine *clone, minml_machine *m) {
    clone->c_stack = m->c_stack;
    clone->dialect = m->dialect;
    clone->optimise = m->optimise;
    clone->reloadable = m->reloadable;
    clone->colour = m->colour;
    clone->time_slice_was_set = m->time_slice_was_set;
    clone->interrupt_checks = m->interrupt_checks;
    clone->data = m->data;
    clone->writer = m->writer;
    clone->loader = m->loader;
    clone->context.next_stamp = m->context.next_stamp;
    return host_data_share(clone, &clone->writer_data, &m->writer_data) &&
           host_data_share(clone, &clone->loader_data, &m->loader_data) &&
           library_inherit(clone, m) && symbols_begin_cloning(&clone->context, &m->context);
}

/* The limit applies only once the clone is whole, since copying needs a log for a while. */
static bool fill_clone(minml_machine *clone, minml_machine *m, const minml_value *handles,
                       size_t count, minml_value *copies) {
    clone->context.memory_limit = MOST_MEMORY;
    if (!handles_init(clone) || !inherit_settings(clone, m)) return false;
    for (size_t i = 0; i < count; i++) {
        copies[i] = handle_adopt(clone, handle_at(&m->handles, handles[i]));
        if (!copies[i]) return false;
    }
    inherit_roots(clone, m);
    if (!vm_clone(&clone->vm, &clone->context, &m->vm)) return false;
    handles_finish_adopting(clone);
    machine_limit_memory(clone, m->context.memory_limit);
    clone->context.memory_reserve = m->context.memory_reserve;
    return true;
}

static minml_status make_clone(minml_machine *m, const minml_value *handles, size_t count,
                               minml_machine **clone, minml_value *copies) {
    handles_settle(m);
    /* The allocator is called while this machine's objects are overwritten. */
    Callback callback = CALLBACK_BEGIN(m, CALLBACK_RESTRICTED);
    minml_machine *made = machine_allocate(m->allocator, m->allocator_data);
    int error = made && fill_clone(made, m, handles, count, copies) ? 0 : ENOMEM;
    if (!error && m->vm.directory)
        error = os_directory_open(&made->context, m->vm.directory, ".", &made->vm.directory);
    if (error) minml_close(made);
    callback_end(m, callback);
    if (error == ENOMEM) return machine_fail_memory(m);
    if (error)
        return machine_fail(m, MINML_OUT_OF_MEMORY, "the clone cannot open the working directory");
    *clone = made;
    return MINML_OK;
}

minml_status minml_clone(minml_machine *m, const minml_value *handles, size_t count,
                         minml_machine **clone, minml_value *copies) {
    GIVE(clone, NULL);
    minml_status status = check_cloning(m, handles, count, clone, copies);
    if (status == MINML_OK) status = make_clone(m, handles, count, clone, copies);
    for (size_t i = 0; status != MINML_OK && copies && i < count; i++) copies[i] = 0;
    return status;
}
