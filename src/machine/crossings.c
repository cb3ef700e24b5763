#include "machine/crossings.h"

enum { STACK_DISTANT = 4 << 20 }; /* an entry this far below a callback is on some other stack */

/* The entry is above the callback, or further below it than MINML_C_STACK allows one host function
 * to go. What was left of the allowance moves with it, so a recursion across stacks ends too.
 *
 * A fiber's stack just below cannot be told from a huge frame on the same stack. Such gaps are
 * therefore skipped only until they add up to STACK_DISTANT. */
void machine_change_stack(minml_machine *m, uintptr_t here) {
    Crossings *crossings = &m->crossings;
    uintptr_t callback = crossings->callback, floor = m->context.stack_floor;
    if (here < callback && callback - here < STACK_DISTANT) {
        crossings->skipped += callback - here;
        if (crossings->skipped > STACK_DISTANT) return;
    }
    size_t left = callback > floor ? callback - floor : 0;
    m->context.stack_floor = here > left ? here - left : 1;
}

static void notice_abandonment(minml_machine *m, uintptr_t here) {
    Crossings *crossings = &m->crossings;
    if (!crossings_are_gone(crossings, here)) return;
    crossings->is_abandoned = m->restricted = true;
    crossings->callback = crossings->first_extent = 0;
}

bool machine_refuse(minml_machine *m, uintptr_t here) {
    notice_abandonment(m, here);
    if (m->crossings.is_abandoned)
        error_start(m, MINML_MISUSE);
    else
        machine_fail(m, MINML_MISUSE, "a finalizer, writer or loader may not make this call");
    return false;
}

bool machine_is_in_callback(minml_machine *m, uintptr_t here) {
    notice_abandonment(m, here);
    return m->crossings.callback != 0;
}

void machine_finalize(minml_machine *m, minml_finalizer finalizer, void *data, void *object) {
    if (!finalizer) return;
    Callback callback = CALLBACK_BEGIN(m, CALLBACK_RESTRICTED);
    finalizer(data, object);
    callback_end(m, callback);
}

static void *call_host_allocator(void *data, void *block, size_t old_size, size_t new_size) {
    minml_machine *m = data;
    Callback callback = CALLBACK_BEGIN(m, CALLBACK_RESTRICTED);
    m->crossings.unfinished_frees += new_size == 0;
    void *resized = m->allocator(m->allocator_data, block, old_size, new_size);
    m->crossings.unfinished_frees -= new_size == 0;
    callback_end(m, callback);
    return resized;
}

minml_machine *machine_allocate(minml_allocator allocator, void *data) {
    Context context;
    context_init(&context, allocator, data);
    minml_machine *m = memory_allocate(&context, sizeof *m);
    if (!m) return NULL;
    memset(m, 0, sizeof *m); /* a literal might be built on the stack first, in too large a frame */
    m->context = context;
    m->vm.context = &m->context;
    m->allocator = allocator;
    m->allocator_data = data;
    if (allocator) {
        m->context.allocator = call_host_allocator;
        m->context.allocator_data = m;
    }
    m->loading.text.context = m->loading.identity.context = &m->context;
    m->error.text.context = m->diagnostics.context = m->report.context = &m->context;
    return m;
}
