/* The last failure. Its message is completed only when the host asks for it, so that a pause or an
 * exception that the host expects costs little. */
#ifndef MINML_MACHINE_ERRORS_H
#define MINML_MACHINE_ERRORS_H

#include "base/diagnostics.h"
#include "types/type.h"
#include "vm/vm.h"

enum { BACKTRACE_CAPACITY = 2 * TRACE_CAPACITY };

typedef struct Error {
    minml_status status;
    uint64_t serial; /* counts failures */
    Buffer text;     /* the cause, or empty for the usual one; once `rendered`, the whole message */
    bool rendered;
    bool was_given; /* to the host, in colour if need be, so the text must now stay as it is */
    bool incomplete;
    bool is_about_zero; /* a handle of 0 was passed */
    bool passed_on;     /* by a host function, so the run that it ends adds only to the backtrace */
    Value value;        /* an exception, or the result of the run that a throw escaped to */
    Type *type;         /* of that result; otherwise NULL */
    Culprit culprit;
    Call calls[BACKTRACE_CAPACITY];     /* the user's */
    size_t repeats[BACKTRACE_CAPACITY]; /* see trace_list_calls */
    size_t call_count;
    bool calls_were_cut;
} Error;

/* Replaces the error, and returns the buffer for its cause. */
Buffer *error_start(minml_machine *m, minml_status status);
/* Adds the script's calls that are in the trace. */
void error_add_backtrace(Error *error, const Trace *trace);
void error_trace(Error *error, Tracer *tracer);

/* Each of these records an error and returns its status. A cause is written like a diagnostic's. */
minml_status machine_fail(minml_machine *m, minml_status status, const char *format, ...)
    PRINTF_LIKE(3, 4);
minml_status machine_fail_at(minml_machine *m, minml_status status, Span span, const char *cause);
minml_status machine_fail_diagnosed(minml_machine *m, minml_status status,
                                    const Diagnostics *diagnostics);
minml_status machine_fail_exception(minml_machine *m, Value exception);
minml_status machine_fail_memory(minml_machine *m);
/* `stage` is what was being done to the file, such as "checking". */
void machine_fail_memory_in(minml_machine *m, const char *stage, const char *file);
minml_status machine_fail_null(minml_machine *m, const char *what);
minml_status machine_fail_index(minml_machine *m, size_t index, size_t count);
/* "expected `wanted`, but the type is `found`". The types here are lasting. */
minml_status machine_fail_kind(minml_machine *m, const char *wanted, Type *found);
/* "`what` must have type `wanted`, but has type `found`". */
minml_status machine_fail_mismatch(minml_machine *m, const char *what, Type *wanted, Type *found);

/* Adds the type as ML would write it. It never fails, but the buffer may. */
void lasting_type_print(minml_machine *m, Buffer *text, Type *type);

#endif
