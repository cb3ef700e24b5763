/* Threads that wait for the host. A *wait* is what a host's ticket stands for: one call of a host
 * function, whose result is still to come.
 *
 * All of this state is in the heap, so clones and images carry it like any other. None of it needs
 * the library: a run that has no scheduler has one thread, and simply pauses until it is answered.
 * A run that has one gives its thread to the scheduler, which the answer takes it back to. */
#ifndef MINML_VM_WAITS_H
#define MINML_VM_WAITS_H

#include "vm/vm.h"

/* These are OBJECT_ARRAYs, in which 0 is a vacant field. The library makes threads and schedulers,
 * with more fields than are named here: see lib/internal/threads/scheduler.sml. */
enum { RING_NEXT, RING_PREVIOUS, RING_FIELDS };
enum { THREAD_HOME = RING_FIELDS, THREAD_FIELDS = 7 };
enum {
    SCHEDULER_CURRENT = RING_FIELDS,
    SCHEDULER_PARK,   /* ring -> unit: in an atomic section, moves the current thread to the ring */
    SCHEDULER_RETIRE, /* unit -> unit: ends the current thread */
    SCHEDULER_WAITS   /* a ring of its open waits, oldest first, once there has been one */
};
enum {
    WAIT_LINEAGE = RING_FIELDS, /* of the machine whose handles WAIT_HOLDERS counts */
    WAIT_HOLDERS,
    WAIT_STATE, /* a WaitState */
    WAIT_ANSWER,
    WAIT_THREADS, /* a ring, which is empty if the thread has been killed */
    WAIT_CALLER,  /* the heap frame that the answer is for, while the wait is open */
    WAIT_FIELDS
};

typedef enum WaitState { WAIT_OPEN, WAIT_RETURNS, WAIT_RAISES, WAIT_ABANDONED } WaitState;

static inline WaitState wait_state(Value wait) {
    return (WaitState)value_int(value_fields(wait)[WAIT_STATE]);
}

/* A thread of the scheduler that is in no ring; or VALUE_FAILED. */
Value thread_new(Vm *vm, Value scheduler);

/* An open wait that nothing holds yet; or VALUE_FAILED. */
Value wait_new(Vm *vm);

/* None of the next four allocates in the heap. */

/* Count the host's handles on a wait. When the last one goes, an open wait is abandoned. */
void wait_hold(Vm *vm, Value wait);
void wait_let_go(Vm *vm, Value wait);
/* Abandons an open wait that came from another machine without a handle. */
void wait_check_held(Vm *vm, Value wait);
/* Closes an open wait, and makes its thread ready. */
void wait_settle(Vm *vm, Value wait, WaitState state, Value answer);

/* Adds a wait to those of the current run's scheduler. The wait is read from a root. False if
 * memory ran out. */
bool wait_enlist(Vm *vm, const Value *wait);
/* The oldest wait of the scheduler in which a thread still waits; 0 if there is none. Threads
 * whose tickets turn out to be gone are made ready first. */
Value waits_oldest(Vm *vm, Value scheduler);
/* Makes a new thread the current one of the current run's scheduler, to stand for them all while
 * the run is paused. False if memory ran out. */
bool waits_start_stand_in(Vm *vm);
/* Puts the current thread of the current run's scheduler back to running, if it is in a ring. */
void waits_recall_current(Vm *vm);

/* This compares addresses, since gcc 12 for 32-bit x86 miscompiles the comparison of the values. */
static inline bool ring_is_empty(Value ring) {
    return value_object(value_fields(ring)[RING_NEXT]) == value_object(ring);
}

#endif
