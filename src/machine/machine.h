/* What a minml_machine holds, and what every call into it must do first. */
#ifndef MINML_MACHINE_MACHINE_H
#define MINML_MACHINE_MACHINE_H

#include "base/diagnostics.h"
#include "machine/errors.h"
#include "machine/floats.h"
#include "machine/handles.h"
#include "machine/shares.h"
#include "machine/vouchers.h"
#include "os/os.h"
#include "syntax/parse.h"
#include "types/environment.h"
#include "vm/vm.h"

typedef struct CType CType;
typedef struct Export Export;
typedef struct HostFrame HostFrame;
typedef struct HostObject HostObject;
typedef struct HostType HostType;
typedef struct KnownLayout KnownLayout;

/* The data pointer of a callback, and how to let go of it. */
typedef struct HostData {
    void *data;
    minml_finalizer release;
    Share *share;
} HostData;

/* The answer to a request for a source. */
typedef struct Loading {
    Buffer text;     /* the source if it was supplied; otherwise the reason */
    Buffer identity; /* empty if the loader gave none */
    bool supplied;
} Loading;

/* The host's objects that have not been revoked, by their pointers. See machine/objects.c. */
typedef struct ObjectTable {
    HostObject **buckets; /* NULL while there are none */
    size_t count, capacity;
} ObjectTable;

enum { RECENT_NAMES = 8 };

/* A host passes the same few texts again and again, so what each meant is kept where the text's
 * address says. That is only a guess, which its bytes confirm. */
typedef struct RecentNames {
    HostType *types[RECENT_NAMES];
    KnownLayout *layouts[RECENT_NAMES];
    KnownLayout *all_layouts;
} RecentNames;

static inline size_t recent_name_index(const char *text) {
    return (size_t)((uintptr_t)text * UINT64_C(0x9E3779B97F4A7C15) >> 56) % RECENT_NAMES;
}

/* See api/prepared.c. */
typedef struct Invocations {
    Type *type;     /* of every prepared call, once there is one */
    CType *invoked; /* the signature of the call in progress outside any host function */
    Value result;   /* the last that had pointers, and the copies of its strings */
    Loan *loans;
} Invocations;

enum { STACK_RESERVE = 16 << 10 }; /* of MINML_C_STACK, for functions that do not check */

/* See machine/crossings.h. Positions are addresses in a C stack, and are never followed. */
typedef struct Crossings {
    uintptr_t callback;       /* the position of the innermost that is pending, or 0 */
    uintptr_t first_callback; /* of the outermost */
    size_t first_extent;      /* how far above that its callers' frames reach; 0 if there is none */
    uintptr_t first_entry;    /* the position of the outermost entry, while there is one */
    size_t skipped;           /* the gaps that were taken to lie between two stacks */
    int unfinished_frees;     /* calls of the host's allocator to free, that have not returned */
    bool is_inside;           /* an entry is more recent than any callback */
    bool is_abandoned;        /* a callback did not return, so the machine can only be closed */
    HostFloats host_floats;   /* while is_inside */
} Crossings;

struct minml_machine {
    Context context; /* first, so that a cell's finalizer can find the machine */
    Vm vm;
    Handles handles;
    Vouchers vouchers;
    HostFrame *frame;       /* of the innermost host function that is running, or NULL */
    HostFrame *first_frame; /* the one that the outermost uses, once there has been one */
    bool restricted; /* a finalizer, writer, loader or allocator is running, or is_abandoned */
    Crossings crossings;
    size_t c_stack;

    Environment *environment;
    Namespace *names;              /* the current one */
    uint8_t *library_files;        /* a state for each, once any is loaded */
    LazyDeclaration *deepest_lazy; /* the innermost being forced; stale between tasks */
    HostType *host_types;
    ObjectTable objects;
    RecentNames recent_names;
    Invocations invocations;
    Export *exports;
    uint64_t collected_activity; /* see api/collection.c */
    void *data;                  /* the host's */

    Type *builtin_types[TYCON_COUNT]; /* filled on demand */
    Type *awaited;                    /* what the host function that last paused must be given */
    Type *recent_tuple, *recent_continuation; /* a host tends to need the same type again */

    Error error;
    Diagnostics diagnostics;
    Buffer report; /* the last text that was asked of a diagnostic or a backtrace */

    OsUnfinished unfinished[MINML_STANDARD_ERROR + 1]; /* by stream, while there is no writer */
    minml_writer writer;
    minml_loader loader;
    HostData writer_data, loader_data;
    Loading loading;           /* while is_loading */
    bool is_loading;           /* the loader is running */
    minml_allocator allocator; /* the host's, or NULL */
    void *allocator_data;

    minml_dialect dialect;
    bool optimise, colour, time_slice_was_set, interrupt_checks, reloadable;
};

_Static_assert(offsetof(minml_machine, vm) == sizeof(Context), "see vm_of_context");

static inline minml_machine *machine_of_context(Context *context) {
    return (minml_machine *)context;
}
static inline minml_machine *machine_of_vm(Vm *vm) { return machine_of_context(vm->context); }

/* Whether a call at this position shows that the pending callbacks will never return. */
static inline bool crossings_are_gone(const Crossings *crossings, uintptr_t here) {
    return here - crossings->first_callback < crossings->first_extent;
}

/* The rare half of machine_admit. */
bool machine_refuse(minml_machine *m, uintptr_t here);

/* The usual half, which records nothing. */
static inline bool machine_is_usable(const minml_machine *m) {
    return LIKELY(!m->restricted && !crossings_are_gone(&m->crossings, C_STACK_POSITION()));
}

/* False, with the error recorded, in a callback that may not use the machine, and for ever after
 * one that did not return. */
static inline bool machine_admit(minml_machine *m) {
    return machine_is_usable(m) || machine_refuse(m, C_STACK_POSITION());
}

/* Calls a host's finalizer, if there is one. */
void machine_finalize(minml_machine *m, minml_finalizer finalizer, void *data, void *object);
static inline void host_data_release(minml_machine *m, HostData data) {
    if (share_leave(m, &data.share)) machine_finalize(m, data.release, data.data, NULL);
}

/* Gives `copy`, which is a clone's, the same data. False, leaving it as it is, if memory ran out.
 */
static inline bool host_data_share(minml_machine *clone, HostData *copy, HostData *original) {
    if (original->release && !share_extend(clone, &copy->share, &original->share)) return false;
    *copy = *original;
    return true;
}

/* The old data is released last, so that it is released once even if that never returns. */
static inline void host_data_replace(minml_machine *m, HostData *current, HostData given) {
    HostData old = *current;
    *current = given;
    host_data_release(m, old);
}

/* A script that fills the heap with live data must not stop the host from running one that lets go
 * of it. So the heap leaves a reserve, which is given up a part at a time when it runs out, and is
 * restored once there is room. */
enum { LARGEST_RESERVE = 256 << 10 };
void machine_limit_memory(minml_machine *m, size_t limit);
void machine_recover_memory(minml_machine *m);
void machine_restore_reserve(minml_machine *m);

/* Stores a result that the host may not want. */
#define GIVE(pointer, value) ((pointer) ? (void)(*(pointer) = (value)) : (void)0)

#endif
