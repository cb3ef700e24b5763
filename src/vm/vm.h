/* The machine, as the API and the primitives see it. */
#ifndef MINML_VM_VM_H
#define MINML_VM_VM_H

#include "base/buffer.h"
#include "base/exceptions.h"
#include "heap/heap.h"

typedef struct Activation Activation;
typedef struct Code Code;
typedef struct Site Site;
typedef struct Vm Vm;

enum { MAX_PRIMITIVE_ARITY = 8, MAX_NATIVE_ARITY = 16, TRACE_CAPACITY = 32 };

/* What the machine needs from the layer above it. */
typedef struct Hooks {
    /* Reports the roots that the API holds. A minor collection has no tracer->cell, and needs
     * only the values stored since the collection before. */
    void (*trace_roots)(Vm *vm, Tracer *tracer);
    /* As HeapOwner.pin_lent_objects. */
    void (*pin_lent_objects)(Vm *vm, bool pinned);
    /* Appends the value as ML would write it. Does not allocate in the heap, and is bounded. */
    void (*show)(Vm *vm, Buffer *text, Cell *type, Value value, bool is_poly);
    /* Delivers bytes to standard output (1) or standard error (2); a length of 0 asks for a flush.
     * False if they could not be written. Does not allocate in the heap. */
    bool (*write)(Vm *vm, int stream, const char *bytes, size_t length);
    /* Completes the release of handles that callbacks have let go of. Does not allocate. */
    void (*finish_releases)(Vm *vm);
} Hooks;

/* A root is what a continuation ends in: a run, a thread or a generator. It is an OBJECT_ARRAY. */
enum {
    ROOT_STATE,   /* the library's */
    ROOT_WAITING, /* of a running generator, the root that asked it for a value; else 0 */
    ROOT_FIELDS,
    /* A run has these as well. */
    RUN_CONTEXT = ROOT_FIELDS, /* the API's */
    RUN_PREEMPT,               /* 0, or a function to call when the time slice is used up */
    RUN_FINISH,                /* 0, or a function to call before the run ends with its value */
    RUN_SLICE,                 /* what is left of the time slice, while the run is not active */
    RUN_EXIT_ACTIONS,          /* the library's */
    RUN_FIELDS
};

/* The newest frames of the innermost activation. See vm/frames.h. */
typedef struct Stack {
    Value *cache, *limit, *end;
    Value *frame;     /* the current frame, saved when C code is called; NULL if none is cached */
    const Site *site; /* where that frame is */
    Value below;      /* the heap frame that the oldest cached frame returns to */
    size_t largest_frame;     /* of any code, in slots */
    const int32_t *underflow; /* the oldest cached frame's return address */
    Value *barrier;           /* the frames below it have not run since a collection; or NULL */
    const int32_t *barrier_return;  /* its true return address */
    const int32_t *barrier_routine; /* what it has instead */
} Stack;

/* What an exception that carries nothing was about, for its report. */
typedef struct Culprit {
    enum { CULPRIT_NONE, CULPRIT_INDEX, CULPRIT_KEY } kind;
    Value value;
    size_t length; /* of the sequence that the index missed */
} Culprit;

/* The calls that were pending, innermost first, when the last exception was raised. */
typedef struct Trace {
    const Site *sites[TRACE_CAPACITY];
    size_t repeats[TRACE_CAPACITY]; /* how many more of the same site followed, unlisted */
    size_t count;                   /* may exceed the capacity; the outermost are then missing */
    const Site *caught_at;          /* the next, if the handler there passes the exception on */
    Value identity;                 /* of the exception that these calls are about; else 0 */
    Culprit culprit;
} Trace;

static inline void trace_restart(Trace *trace) {
    trace->count = 0;
    trace->identity = 0;
    trace->culprit.kind = CULPRIT_NONE;
    trace->culprit.value = 0;
}

struct Vm {
    Heap heap; /* first, so that it leads back here */
    Stack stack;
    Context *context;
    const Hooks *hooks;
    Activation *activation; /* the innermost call from C; NULL when the machine is idle */
    Activation *first_activation;
    Value root;                           /* of the current continuation */
    Value arguments[MAX_PRIMITIVE_ARITY]; /* of the primitive that is running */
    size_t argument_count;

    minml_status failure; /* why VALUE_FAILED was returned */
    Value exception;      /* being raised */
    Trace trace;
    Value escape_target, escape_value; /* of a throw that is passing host frames; else 0 */
    int exit_code;

    int64_t ticks, granted;    /* see vm/fuel.h */
    int64_t fuel;              /* -1 for no limit; use vm_fuel and vm_set_fuel */
    int64_t fuel_used;         /* ever, debts past the limit included; use vm_fuel_used */
    int64_t time_slice, slice; /* the option, and what is left of the current one */
    int rounding;              /* see vm/rounding.h */
    bool atomic;
    Flag interrupted;

    struct OsDirectory *directory; /* the working directory; NULL while it is the process's */
    unsigned closed_files;         /* by scripts, and not opened again since: see prims/file.c */
    bool has_lost_output;          /* and no exit status has shown that yet */
    bool has_unflushed_output;     /* in the buffer of C's stdout */

    int64_t allowed;          /* the MINML_ALLOW option */
    Value command_line;       /* a string list: the program's name, then its arguments */
    Value sleeper;            /* the host's function that takes sleeps; or 0 */
    int64_t lineage;          /* greater than that of any machine that its heap was copied from */
    Value builtin_exceptions; /* an array, filled on demand */
    Code *routines;           /* see vm/routines.h */
    int32_t routine_starts[5];
    Code *native_code[MAX_NATIVE_ARITY + 1];
    const int32_t *handlers; /* what to put in code for each opcode */
};

/* False if memory ran out; vm_destroy is needed either way, before context_destroy. */
bool vm_init(Vm *vm, Context *context, const Hooks *hooks);
/* Like vm_init, but it starts with copies of all that an idle machine's roots reach. Those of the
 * layer above must already point into the original. */
bool vm_clone(Vm *vm, Context *context, Vm *original);
void vm_destroy(Vm *vm);

static inline Vm *vm_of_heap(Heap *heap) { return (Vm *)heap; }
/* The layer above puts the machine straight after its context. */
static inline Vm *vm_of_context(Context *context) { return (Vm *)(void *)(context + 1); }
/* Reports everything that the machine and the layer above it hold. */
void vm_trace_roots(Vm *vm, Tracer *tracer);

/* ---- Running. These nest, beneath natives and during a check. The values are not rooted. ---- */

typedef struct Outcome {
    /* MINML_OK         `value` is the result and `context` that of the run
     * MINML_EXCEPTION  `value` is the exception, and vm->trace says where it came from
     * MINML_ESCAPED    control reached the end of another run, whose result and context these are;
     *                  or, if vm_is_escaping, a throw is on its way to an outer activation
     * MINML_SUSPENDED, MINML_WAITING, MINML_OUT_OF_FUEL, MINML_INTERRUPTED
     *                  `value` is the continuation; 0 if a native passed on one of the last two
     * MINML_EXITED     see vm->exit_code
     * anything else    MINML_OUT_OF_MEMORY, MINML_TOO_DEEP, or what a native returned
     * After a limit, vm->trace holds the calls that were pending. */
    minml_status status;
    Value value;
    Value context;
} Outcome;

/* Starts a run, which remembers `context`. */
Outcome vm_call(Vm *vm, Value function, Value argument, Value context);
/* Like vm_call on the tuple of 1 to MAX_NATIVE_ARITY arguments, which is built only if the
 * function needs it. The array is pinned meanwhile. */
Outcome vm_call_spread(Vm *vm, Value function, Value *arguments, size_t count, Value context);
/* Goes on with the run that the continuation belongs to. */
Outcome vm_resume(Vm *vm, Value continuation, Value argument);
Outcome vm_resume_raising(Vm *vm, Value continuation, Value exception);

/* While true, every attempt to run gives MINML_ESCAPED, and what natives return is ignored. */
static inline bool vm_is_escaping(const Vm *vm) { return vm->escape_target != 0; }

int64_t vm_fuel(Vm *vm);
void vm_set_fuel(Vm *vm, int64_t fuel);
int64_t vm_fuel_used(Vm *vm);
/* Charges for work done in C; one unit is about one ML call. The run stops at its next check. */
static inline void vm_charge(Vm *vm, uint64_t work) { vm->ticks -= (int64_t)work; }

static inline bool vm_is_interrupted(const Vm *vm) { return flag_is_raised(&vm->interrupted); }

/* Makes the run look for an interrupt at its next check. Costs no fuel. */
void vm_check_soon(Vm *vm);

/* For a native beneath which a call never returned: forgets that call and all the frames, so that
 * the activation that called the native can stop. The machine must not run or collect again. */
void vm_abandon_inner(Vm *vm, Activation *activation);

/* Beneath a host function: the run of the outermost activation, and its root at that call. */
Value vm_outermost_run(const Vm *vm);
Value vm_outermost_root(const Vm *vm);

/* Runs the library's own set-up: free of fuel, interrupts and any escape in progress. */
Outcome vm_call_unmetered(Vm *vm, Value function, Value argument);

/* ---- Functions written in C that may call back, suspend or fail ---- */

typedef struct Native Native;

/* The start of a cell of the API's. */
struct Native {
    Cell cell;
    /* 1 to take the argument whole; 2 to MAX_NATIVE_ARITY to take the fields of a tuple. */
    uint32_t arity;
    /* `arguments` are roots until the first nested run or compilation, and invalid after it. The
     * native stays alive until it returns, with MINML_OK and `*result`; MINML_EXCEPTION and the
     * exception in `*result`; MINML_SUSPENDED to pause; MINML_WAITING and a wait (vm/waits.h) in
     * `*result`; or any other status to stop the run. */
    minml_status (*call)(Vm *vm, Native *native, Value *arguments, Value *result);
};

/* What a native returns to pass on vm->failure, as a primitive would with VALUE_FAILED. */
static inline minml_status native_failure(Vm *vm, Value *result) {
    *result = vm->exception;
    vm->trace.count = 0;
    return vm->failure;
}

/* An ML function that calls it, or VALUE_FAILED. Keeps the cell alive while it allocates. */
Value vm_new_native(Vm *vm, Native *native);

/* ---- Exceptions ---- */

/* The identity of a built-in exception, or VALUE_FAILED. This never collects. */
Value vm_builtin_identity(Vm *vm, BuiltinException which);
/* For primitives: each sets vm->failure and returns VALUE_FAILED. */
Value vm_raise(Vm *vm, Value exception);
Value vm_raise_builtin(Vm *vm, BuiltinException which);   /* any but Fail */
Value vm_raise_index(Vm *vm, Value index, size_t length); /* Subscript */
Value vm_raise_fail(Vm *vm, const char *message);
Value vm_raise_fail_bytes(Vm *vm, const char *message, size_t length);
Value vm_stop(Vm *vm, minml_status status); /* ends the run; no handler sees it */

/* ---- Backtraces ---- */

typedef struct Call {
    Source *source;
    uint32_t start, end; /* of the expression being evaluated */
    Symbol *function;    /* NULL at top level; "fn" for an anonymous one */
} Call;

/* Writes up to `capacity` of the calls in the trace, innermost first, with those that were inlined
 * and without those in the library. Returns how many it wrote. `repeats` gets for each how many
 * more times it was pending, with those inlined into it, than is listed. */
size_t trace_list_calls(const Trace *trace, Call *calls, size_t *repeats, size_t capacity);

/* Each of these starts a trace afresh, with the calls that are pending: in a chain of heap frames,
 * in a continuation, and in the native that is running, with those of the runs that led to it. */
void trace_take_frames(Trace *trace, Value frame);
void trace_take_continuation(Trace *trace, Value continuation);
void trace_take_callers(Trace *trace, const Vm *vm);

#endif
