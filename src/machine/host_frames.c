#include "machine/host_frames.h"
#include "machine/loans.h"

HostFrame *host_frame_add(minml_machine *m) {
    HostFrame *frame = memory_allocate(&m->context, sizeof *frame);
    if (!frame) return NULL;
    *frame = (HostFrame){.outer = m->frame};
    *(m->frame ? &m->frame->inner : &m->first_frame) = frame;
    return frame;
}

void host_frames_trace(minml_machine *m, Tracer *tracer) {
    for (HostFrame *frame = m->frame; frame; frame = frame->outer) {
        trace_value(tracer, &frame->exception);
        trace_value(tracer, &frame->wait);
        TRACE_TYPE(tracer, frame->instance);
        TRACE_CELL(tracer, frame->invoked);
        for (size_t i = 0; i < frame->held_count; i++) trace_value(tracer, &frame->held[i]);
    }
}

void host_frames_destroy(minml_machine *m) {
    while (m->first_frame) {
        HostFrame *frame = m->first_frame;
        m->first_frame = frame->inner;
        loans_free(&m->context, &frame->loans);
        memory_free(&m->context, frame, sizeof *frame);
    }
}

minml_status host_report_exception(minml_machine *m, Value exception) {
    if (m->frame) m->frame->exception = exception;
    trace_restart(&m->vm.trace);
    return machine_fail_exception(m, exception);
}

minml_status host_report_failure(minml_machine *m) {
    if (m->vm.failure != MINML_EXCEPTION) return machine_fail_memory(m);
    return host_report_exception(m, m->vm.exception);
}

minml_status host_pass_on(minml_machine *m, const HostFrame *frame, minml_status status,
                          Value *result) {
    if (status == MINML_EXCEPTION)
        *result = frame->exception;
    else if (status == MINML_WAITING)
        *result = frame->wait;
    else
        m->error.passed_on = m->error.status == status;
    return status;
}
