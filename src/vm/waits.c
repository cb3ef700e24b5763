#include "vm/waits.h"
#include "vm/control.h"

static void set_node_field(Vm *vm, Value node, int field, Value value) {
    heap_store(&vm->heap, value_fields(node) + field, value);
}

/* ---- Rings, as in lib/internal/threads/ring.sml ---- */

static Value ring_new(Vm *vm, size_t fields) {
    Value ring = heap_new(&vm->heap, OBJECT_ARRAY, 0, fields);
    if (ring == VALUE_FAILED) return ring;
    set_node_field(vm, ring, RING_NEXT, ring);
    set_node_field(vm, ring, RING_PREVIOUS, ring);
    return ring;
}

/* The node need not be in one. */
static void ring_leave(Vm *vm, Value node) {
    Value left = value_fields(node)[RING_PREVIOUS], right = value_fields(node)[RING_NEXT];
    if (!left) return;
    set_node_field(vm, left, RING_NEXT, right);
    set_node_field(vm, right, RING_PREVIOUS, left);
    set_node_field(vm, node, RING_NEXT, 0);
    set_node_field(vm, node, RING_PREVIOUS, 0);
}

static void ring_move_to_end(Vm *vm, Value ring, Value node) {
    ring_leave(vm, node);
    Value last = value_fields(ring)[RING_PREVIOUS];
    set_node_field(vm, node, RING_NEXT, ring);
    set_node_field(vm, node, RING_PREVIOUS, last);
    set_node_field(vm, last, RING_NEXT, node);
    set_node_field(vm, ring, RING_PREVIOUS, node);
}

/* ---- One wait ---- */

/* Whether the wait, or the ring of them, was last looked at by this machine. It is from now on. */
static bool claim_lineage(Vm *vm, Value node) {
    bool was_ours = value_int(value_fields(node)[WAIT_LINEAGE]) == vm->lineage;
    set_node_field(vm, node, WAIT_LINEAGE, value_of_int(vm->lineage));
    return was_ours;
}

Value wait_new(Vm *vm) {
    Value threads = ring_new(vm, RING_FIELDS);
    if (threads == VALUE_FAILED) return threads;
    Pin pin;
    heap_pin(&vm->heap, &pin, &threads, 1);
    Value wait = heap_new(&vm->heap, OBJECT_ARRAY, 0, WAIT_FIELDS);
    heap_unpin(&vm->heap, &pin);
    if (wait != VALUE_FAILED) set_node_field(vm, wait, WAIT_THREADS, threads);
    return wait;
}

void wait_settle(Vm *vm, Value wait, WaitState state, Value answer) {
    ASSERT(wait_state(wait) == WAIT_OPEN && state != WAIT_OPEN);
    set_node_field(vm, wait, WAIT_STATE, value_of_int(state));
    set_node_field(vm, wait, WAIT_ANSWER, answer);
    set_node_field(vm, wait, WAIT_CALLER, 0);
    ring_leave(vm, wait);
    for (Value threads = value_fields(wait)[WAIT_THREADS]; !ring_is_empty(threads);) {
        Value thread = value_fields(threads)[RING_NEXT];
        ring_move_to_end(vm, value_fields(thread)[THREAD_HOME], thread);
    }
}

static void change_holders(Vm *vm, Value wait, int change) {
    int64_t before = claim_lineage(vm, wait) ? value_int(value_fields(wait)[WAIT_HOLDERS]) : 0;
    ASSERT(before + change >= 0);
    set_node_field(vm, wait, WAIT_HOLDERS, value_of_int(before + change));
    if (before + change == 0 && wait_state(wait) == WAIT_OPEN)
        wait_settle(vm, wait, WAIT_ABANDONED, VALUE_UNIT);
}

void wait_hold(Vm *vm, Value wait) { change_holders(vm, wait, 1); }
void wait_let_go(Vm *vm, Value wait) { change_holders(vm, wait, -1); }
void wait_check_held(Vm *vm, Value wait) { change_holders(vm, wait, 0); }

/* ---- The waits of a scheduler ---- */

bool wait_enlist(Vm *vm, const Value *wait) {
    if (!value_fields(control_scheduler(vm))[SCHEDULER_WAITS]) {
        Value waits = ring_new(vm, WAIT_LINEAGE + 1);
        if (waits == VALUE_FAILED) return false;
        set_node_field(vm, control_scheduler(vm), SCHEDULER_WAITS, waits);
    }
    ring_move_to_end(vm, value_fields(control_scheduler(vm))[SCHEDULER_WAITS], *wait);
    return true;
}

static void check_all_held(Vm *vm, Value waits) {
    for (Value wait = value_fields(waits)[RING_NEXT], next; wait != waits; wait = next) {
        next = value_fields(wait)[RING_NEXT];
        wait_check_held(vm, wait);
    }
}

/* Killing a thread leaves its wait listed, until that is answered, released or the oldest. */
Value waits_oldest(Vm *vm, Value scheduler) {
    Value waits = value_fields(scheduler)[SCHEDULER_WAITS];
    if (!waits) return 0;
    vm->hooks->finish_releases(vm);
    if (!claim_lineage(vm, waits)) check_all_held(vm, waits);
    while (!ring_is_empty(waits)) {
        Value wait = value_fields(waits)[RING_NEXT];
        if (!ring_is_empty(value_fields(wait)[WAIT_THREADS])) return wait;
        ring_leave(vm, wait);
    }
    return 0;
}

Value thread_new(Vm *vm, Value scheduler) {
    Pin pin;
    heap_pin(&vm->heap, &pin, &scheduler, 1);
    Value thread = heap_new(&vm->heap, OBJECT_ARRAY, 0, THREAD_FIELDS);
    heap_unpin(&vm->heap, &pin);
    if (thread != VALUE_FAILED) set_node_field(vm, thread, THREAD_HOME, scheduler);
    return thread;
}

bool waits_start_stand_in(Vm *vm) {
    Value thread = thread_new(vm, control_scheduler(vm));
    if (thread == VALUE_FAILED) return false;
    set_node_field(vm, control_scheduler(vm), SCHEDULER_CURRENT, thread);
    return true;
}

void waits_recall_current(Vm *vm) {
    ring_leave(vm, value_fields(control_scheduler(vm))[SCHEDULER_CURRENT]);
}
