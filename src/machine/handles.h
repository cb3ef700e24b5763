/* The table of all that a host can name: values, types, namespaces, scopes and programs.
 *
 * A handle's number is an index into the table, below a serial number that starts at a different
 * place in each machine. So a stale or foreign one matches no entry, and is never followed. */
#ifndef MINML_MACHINE_HANDLES_H
#define MINML_MACHINE_HANDLES_H

#include "heap/value.h"
#include "types/type.h"

typedef struct Loan Loan;

/* Bits, so that a look-up can accept several. */
typedef enum HandleKind {
    HANDLE_FREE = 0,
    HANDLE_VALUE = 1,
    HANDLE_TYPE = 2,
    HANDLE_SCOPE = 4,
    HANDLE_PROGRAM = 8,
    HANDLE_INTERNAL = 16, /* never shown to the host */
    HANDLE_NAMESPACE = 32,
    HANDLE_TICKET = 64, /* its value is a wait (vm/waits.h), and its type that of the answer */
    HANDLE_RELEASABLE = HANDLE_VALUE | HANDLE_TYPE | HANDLE_NAMESPACE | HANDLE_TICKET
} HandleKind;

/* Invariant: `type` is lasting, and is polymorphic only if the value may be used at every instance
 * of it. No handle has a type that is still to be decided. */
typedef struct Handle {
    uint64_t id; /* 0 once it is released */
    Value value;
    Type *type;
    Type *shape; /* `type` with the abbreviations at its top expanded */
    Cell *cell;  /* of a program, a namespace or an internal handle */
    Loan *texts;
    uint32_t depth;        /* of its scope; 0 if it has none */
    uint32_t older, newer; /* among those in scopes; `newer` also links the free and released */
    uint32_t next_young;
    uint8_t kind;
    bool is_listed_young;
    bool is_lent; /* the host has a pointer into the value, which is old */
} Handle;

typedef struct Handles {
    Handle *items; /* item 0 heads the ring of those in scopes, which is ordered by depth */
    uint32_t count, capacity;
    uint32_t free;
    /* Those that a finalizer released. The call that caused the collection may still be reading
     * them, so they keep their contents until handles_settle. */
    uint32_t released;
    uint32_t young; /* those that a minor collection must visit */
    uint32_t depth; /* of the innermost scope or host function */
    uint64_t serial;
} Handles;

enum { HANDLE_INDEX_BITS = 28, HANDLE_INDEX_MASK = (1 << HANDLE_INDEX_BITS) - 1 };

bool handles_init(minml_machine *m);
void handles_destroy(minml_machine *m);
void handles_trace(Handles *handles, Tracer *tracer);
/* For a call that may leave garbage without making a handle or using fuel. minml_collect_step tells
 * from the serial that there is more to do. */
static inline void handles_note_drop(Handles *handles) { handles->serial++; }
void handles_pin_lent(const Handles *handles, bool pinned);
void handles_settle(minml_machine *m);
/* Gives back the unused end of the table, which may move. Only just after a collection, and with
 * nothing left to settle. */
void handles_trim(minml_machine *m);
/* Releases the handles and closes the scopes that are deeper than `depth`. */
void handles_unwind(minml_machine *m, uint32_t depth);

/* These may move the table. Outside a task they collect if it cannot grow, keeping what they are
 * given alive. They give 0, with the error recorded, if memory runs out. The first four make a
 * handle in the current scope. */
minml_value handle_new(minml_machine *m, Type *type, Value value);
minml_value handle_of_builtin(minml_machine *m, BuiltinType which, Value value);
minml_type handle_of_type(minml_machine *m, Type *type);
minml_namespace handle_of_namespace(minml_machine *m, Namespace *names);
/* A ticket, in no scope. */
minml_value handle_of_wait(minml_machine *m, Type *answer, Value wait);
/* Another handle on the same value, type, namespace or wait, in no scope. */
minml_value handle_copy(minml_machine *m, const Handle *handle);
/* Makes the new scope the current one. */
minml_scope handle_open_scope(minml_machine *m);
/* Keeps a cell alive until handle_free. This one never collects. */
uint64_t handle_of_cell(minml_machine *m, HandleKind kind, void *cell);

/* For a clone: a handle, in no scope, that holds what another machine's does until the clone's
 * roots have been traced. After that, call the second. */
minml_value handle_adopt(minml_machine *clone, const Handle *original);
void handles_finish_adopting(minml_machine *clone);

/* NULL, with the error recorded, unless `id` is a live handle of one of the `kinds`. */
Handle *handle_find(minml_machine *m, uint64_t id, unsigned kinds);
/* For a handle that this call has already found or made. */
static inline Handle *handle_at(const Handles *handles, uint64_t id) {
    return &handles->items[id & HANDLE_INDEX_MASK];
}

void handle_set(minml_machine *m, Handle *handle, Value value);
void handle_free(minml_machine *m, Handle *handle);
/* Frees a handle on a value, type or namespace, even from a finalizer. It ignores 0. */
void handle_release(minml_machine *m, minml_value handle);

/* A copy, followed by a NUL, that lasts as long as the handle; or NULL. Never collects. */
const char *handle_try_attach(minml_machine *m, Handle *handle, const char *bytes, size_t length);
/* Attaches the text of a buffer, and frees the buffer. It may collect, and records a failure. */
const char *handle_attach_buffer(minml_machine *m, Handle *handle, Buffer *text);

#endif
