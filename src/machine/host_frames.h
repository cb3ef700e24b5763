/* The calls from ML to the host that are in progress. */
#ifndef MINML_MACHINE_HOST_FRAMES_H
#define MINML_MACHINE_HOST_FRAMES_H

#include "machine/crossings.h"
#include "machine/objects.h"
#include "machine/quick_handles.h"

enum { MOST_HELD_VALUES = 32 };

/* The types of one call of a polymorphic host function are a tuple of these. */
enum { CALLED_PARAMETER, CALLED_RESULT, CALLED_VARIABLES, CALLED_PARTS };

/* A call of a host function, or of a bound C function, that has not yet returned. Frames are not
 * on the C stack (see machine/crossings.h), and each is kept for the next call at its depth. */
struct HostFrame {
    HostFrame *outer, *inner;
    Activation *activation; /* that made the call */
    Value exception;        /* the last that it raised or that one of its calls gave; or 0 */
    Value wait;             /* from minml_wait; or 0 */
    Type *result;           /* what it must return, unless it is bound */
    /* Unless it is bound: where it was defined, which its cell keeps alive, and what was current
     * when it was called, which is only compared. */
    Namespace *home, *first_current;
    uint32_t outer_depth; /* of the scope that it was called in */
    bool is_bound;
    minml_status failure;  /* of the first callback that failed beneath a bound function */
    Loan *loans;           /* to a bound function */
    Type *instance;        /* the types of this call, if the function is polymorphic */
    uint64_t error_serial; /* when it was called, unless it is bound */
    /* These three are zero between calls. */
    CType *invoked;      /* the signature of the prepared call that it is making */
    uint64_t stamp;      /* once it has been lent an owned object */
    HostObject *revoked; /* those of them that have been revoked since */
    size_t held_count;
    Value held[MOST_HELD_VALUES]; /* its arguments, as roots */
};

/* Adds a frame inside the current one. NULL if memory ran out. */
HostFrame *host_frame_add(minml_machine *m);
void host_frames_trace(minml_machine *m, Tracer *tracer);
void host_frames_destroy(minml_machine *m);

/* NULL if memory ran out. Never collects. */
static inline HostFrame *host_frame_push(minml_machine *m, bool is_bound) {
    HostFrame *frame = m->frame ? m->frame->inner : m->first_frame;
    if (UNLIKELY(!frame)) frame = host_frame_add(m);
    if (UNLIKELY(!frame)) return NULL;
    frame->activation = m->vm.activation;
    frame->exception = frame->wait = 0;
    frame->outer_depth = m->handles.depth++;
    frame->is_bound = is_bound;
    if (is_bound) frame->instance = NULL;
    frame->failure = MINML_OK;
    frame->held_count = 0;
    return m->frame = frame;
}

/* Ends the frame's callback. False if the machine has been abandoned beneath it: the heap must then
 * be left alone, and the native must return the frame's failure. */
static inline bool host_frame_end_callback(minml_machine *m, HostFrame *frame, Callback callback) {
    callback_end(m, callback);
    if (LIKELY(!m->crossings.is_abandoned)) return true;
    vm_abandon_inner(&m->vm, frame->activation);
    error_start(m, MINML_MISUSE);
    frame->failure = MINML_MISUSE;
    return false;
}

/* Never collects. */
static inline void host_frame_pop(minml_machine *m, HostFrame *frame) {
    if (UNLIKELY(frame->stamp)) host_objects_take_back(m, frame);
    m->frame = frame->outer;
    handles_unwind_quickly(m, frame->outer_depth);
}

/* What the type variables that the host writes mean now: see types/host_types.h. */
static inline Type *host_frame_variables(const minml_machine *m) {
    return m->frame && m->frame->instance ? m->frame->instance->items[CALLED_VARIABLES] : NULL;
}

/* Where the types and constructors that the host names are looked for first; or NULL. Any namespace
 * may be current when a host function is called, and none must change what the function means by
 * them. If the function chooses a namespace itself, it means that one. */
static inline Namespace *host_frame_home(const minml_machine *m) {
    const HostFrame *frame = m->frame;
    return frame && !frame->is_bound && frame->first_current == m->names ? frame->home : NULL;
}

/* These record an error that a host function can pass on: an exception, or vm->failure. */
minml_status host_report_exception(minml_machine *m, Value exception);
minml_status host_report_failure(minml_machine *m);

/* What a native returns to pass on a failure of one of the frame's own calls. */
minml_status host_pass_on(minml_machine *m, const HostFrame *frame, minml_status status,
                          Value *result);

#endif
