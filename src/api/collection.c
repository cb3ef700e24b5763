/* Collections that the host asks for. */
#include "machine/objects.h"

/* A number that grows whenever something may have become garbage. */
static uint64_t count_activity(minml_machine *m) {
    return (uint64_t)vm_fuel_used(&m->vm) + m->handles.serial + m->context.next_stamp;
}

/* A finalizer may release the last handle on something else, which then goes too. */
void minml_collect(minml_machine *m) {
    if (!machine_admit(m)) return;
    do {
        handles_settle(m);
        heap_collect(&m->vm.heap);
    } while (m->handles.released != 0);
    handles_trim(m);
    host_objects_trim(m);
    m->collected_activity = count_activity(m);
}

/* A collection frees only what was dead when it began. So there is more to do until one has ended
 * that began after the last activity. */
static bool is_collected(minml_machine *m) {
    return m->vm.heap.phase == MAJOR_IDLE && m->collected_activity == count_activity(m);
}

bool minml_collect_step(minml_machine *m, int64_t microseconds) {
    if (!machine_admit(m)) return true;
    int64_t start = os_steady_time();
    while (!is_collected(m)) {
        handles_settle(m);
        if (m->vm.heap.phase == MAJOR_IDLE) m->collected_activity = count_activity(m);
        heap_collect_step(&m->vm.heap);
        if ((os_steady_time() - start) / 1000 >= microseconds) break;
    }
    return is_collected(m);
}
