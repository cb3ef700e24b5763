/* Where control passes between the host's code and the library's. An entry brackets whatever may
 * recurse, run ML or compute with reals; a callback brackets every call of the host's code. They
 * swap the floating-point environment, follow the C stack, and notice a callback that was left by a
 * C++ exception or a longjmp.
 *
 * Until that is noticed, such a callback seems to be still running. So whatever the machine can
 * reach during a host function must not be on the C stack, and any other callback is restricted. */
#ifndef MINML_MACHINE_CROSSINGS_H
#define MINML_MACHINE_CROSSINGS_H

#include "machine/machine.h"

/* ---- From the host to the library ---- */

typedef struct MachineEntry {
    uintptr_t outer_floor;
    size_t outer_skipped;
    bool was_inside;
} MachineEntry;

/* Moves the floor for an entry that is on another stack than the callback that makes it. */
void machine_change_stack(minml_machine *m, uintptr_t here);

/* Pass the result to machine_leave. */
static inline MachineEntry machine_enter(minml_machine *m) {
    Crossings *crossings = &m->crossings;
    MachineEntry entry = {m->context.stack_floor, crossings->skipped, crossings->is_inside};
    if (entry.was_inside) return entry;
    crossings->is_inside = true;
    floats_take(&crossings->host_floats);
    uintptr_t here = C_STACK_POSITION();
    size_t room = m->c_stack - STACK_RESERVE;
    if (entry.outer_floor == 0) {
        crossings->first_entry = here;
        m->context.stack_floor = here > room ? here - room : 1;
    } else if (UNLIKELY(here > crossings->callback || crossings->callback - here > room)) {
        machine_change_stack(m, here);
    }
    return entry;
}

static inline void machine_leave(minml_machine *m, MachineEntry entry) {
    if (entry.was_inside) return;
    m->context.stack_floor = entry.outer_floor;
    m->crossings.skipped = entry.outer_skipped;
    m->crossings.is_inside = false;
    floats_give_back(&m->crossings.host_floats, false);
}

/* ---- From the library to the host ---- */

/* An unrestricted one is made by a native, so what surrounds it is known and need not be saved. */
typedef enum CallbackKind { CALLBACK_UNRESTRICTED, CALLBACK_RESTRICTED } CallbackKind;

typedef struct Callback {
    uintptr_t position, outer_position;
    int rounding;
    bool was_inside, was_restricted;
} Callback;

/* The frames of the first entry and of its callbacks are taken to be gone if the host calls from
 * among them, or from less than this far above. A caller has that much stack to spare. */
enum { ABANDONED_MARGIN = STACK_RESERVE / 2 };

static inline Callback callback_begin_at(minml_machine *m, CallbackKind kind, uintptr_t here) {
    Crossings *crossings = &m->crossings;
    bool is_native = kind == CALLBACK_UNRESTRICTED;
    ASSERT(!is_native || crossings->is_inside);
    Callback callback = {here, crossings->callback, FE_TONEAREST, is_native || crossings->is_inside,
                         !is_native && m->restricted};
    if (callback.outer_position == 0) {
        uintptr_t top = callback.was_inside ? crossings->first_entry : here;
        crossings->first_callback = here;
        crossings->first_extent = top + ABANDONED_MARGIN - here;
    }
    crossings->callback = here;
    crossings->is_inside = false;
    if (kind == CALLBACK_RESTRICTED) m->restricted = true;
    if (is_native)
        floats_give_back(&crossings->host_floats, false);
    else if (callback.was_inside)
        callback.rounding = floats_give_back(&crossings->host_floats, true);
    return callback;
}

/* Pass the result to callback_end. The position must be that of the frame that calls the host. */
#define CALLBACK_BEGIN(m, kind) callback_begin_at(m, kind, C_STACK_POSITION())

/* What the callback did to its floating-point environment is the host's, and is kept for it. */
static inline void callback_end(minml_machine *m, Callback callback) {
    Crossings *crossings = &m->crossings;
    if (UNLIKELY(crossings->callback != callback.position)) crossings->is_abandoned = true;
    crossings->callback = callback.outer_position;
    if (callback.outer_position == 0) crossings->first_extent = 0;
    m->restricted = callback.was_restricted || crossings->is_abandoned;
    crossings->is_inside = callback.was_inside;
    if (!callback.was_inside) return;
    floats_take(&crossings->host_floats);
    if (UNLIKELY(callback.rounding != FE_TONEAREST)) fesetround(callback.rounding);
}

/* Whether a call at this position is made from a callback, as far as can be told. */
bool machine_is_in_callback(minml_machine *m, uintptr_t here);

/* A machine that holds nothing yet, and whose calls of `allocator`, if there is one, are callbacks.
 * It can be closed. NULL if memory ran out. */
minml_machine *machine_allocate(minml_allocator allocator, void *data);

#endif
