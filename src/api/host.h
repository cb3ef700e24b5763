/* Functions and types that the host defines. */
#ifndef MINML_API_HOST_H
#define MINML_API_HOST_H

#include "api/machine.h"

/* A call of a host function, or of a bound C function, that has not yet returned. */
struct HostFrame {
    HostFrame *outer;
    Value exception;      /* the last that it raised or that one of its calls gave; or 0 */
    uint32_t outer_depth; /* of the scope that it was called in */
    bool is_bound;
    minml_status failure; /* of the first callback that failed beneath a bound function */
};

static inline void host_frame_push(minml_machine *m, HostFrame *frame, bool is_bound) {
    *frame =
        (HostFrame){.outer = m->frame, .outer_depth = m->handles.depth++, .is_bound = is_bound};
    m->frame = frame;
}

/* Never collects. */
static inline void host_frame_pop(minml_machine *m, HostFrame *frame) {
    Handles *handles = &m->handles;
    m->frame = frame->outer;
    handles->depth = frame->outer_depth;
    if (handles->items[handles->items[0].older].depth > frame->outer_depth || handles->released)
        handles_unwind(m, frame->outer_depth);
}

/* What a native returns to pass on a failure of one of the frame's own calls. */
minml_status host_pass_on(minml_machine *m, const HostFrame *frame, minml_status status,
                          Value *result);

struct HostType {
    Cell cell;
    HostType *next; /* among those whose names are in use */
    Symbol *name;
    Type *type;
    minml_finalizer finalizer;
    void *data;
};

/* May collect; gives VALUE_FAILED if memory runs out, having finalized an owned pointer. */
Value host_object_new(minml_machine *m, HostType *type, void *pointer, bool owned);
void *host_object_pointer(Value object);

#endif
