/* Setting the host's writer and loader, and answering from the loader. */
#include "machine/streams.h"

/* Releases whichever data is not kept. */
static bool replace_data(minml_machine *m, HostData *current, HostData given) {
    if (!machine_admit(m)) {
        host_data_release(m, given);
        return false;
    }
    host_data_replace(m, current, given);
    return true;
}

minml_status minml_set_output(minml_machine *m, minml_writer writer, void *data,
                              minml_finalizer free_data) {
    if (!replace_data(m, &m->writer_data, (HostData){.data = data, .release = free_data}))
        return MINML_MISUSE;
    m->writer = writer;
    return MINML_OK;
}

minml_status minml_supply_source(minml_machine *m, const char *source, size_t length) {
    if (!m->is_loading) return machine_fail(m, MINML_MISUSE, "only a loader can supply a source");
    if (!source && length > 0) return machine_fail_null(m, "the source");
    return supply_source(m, source ? source : "", length);
}

minml_status minml_identify_source(minml_machine *m, const char *identity) {
    if (!m->is_loading) return machine_fail(m, MINML_MISUSE, "only a loader can identify a source");
    if (!identity) return machine_fail_null(m, "the identity");
    buffer_clear(&m->loading.identity);
    buffer_add_text(&m->loading.identity, identity);
    return m->loading.identity.failed ? MINML_OUT_OF_MEMORY : MINML_OK;
}

minml_status minml_set_loader(minml_machine *m, minml_loader loader, void *data,
                              minml_finalizer free_data) {
    if (!replace_data(m, &m->loader_data, (HostData){.data = data, .release = free_data}))
        return MINML_MISUSE;
    m->loader = loader;
    return MINML_OK;
}
