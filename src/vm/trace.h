/* Gathering the calls that are pending, for a backtrace. */
#ifndef MINML_VM_TRACE_H
#define MINML_VM_TRACE_H

#include "vm/frames.h"

static inline void add_to_trace(Trace *trace, const Site *site) {
    if (!site->position) return;
    if (trace->count < TRACE_CAPACITY) {
        trace->sites[trace->count] = site;
        trace->repeats[trace->count] = 0;
    }
    trace->count++;
}

/* Starts the trace afresh, with the frames of the innermost activation. */
void trace_take_stack(Trace *trace, const Stack *stack);

#endif
