/* The verifier of the heap can fail. Each case damages a real heap just before each collection of a
 * run, and expects the verifier to name that fault. */
#define _POSIX_C_SOURCE 200809L
#include "verify/heap.h"
#include "damage.h"
#include "heap/old_space.h"
#include "vm/control.h"
#include "vm/frames.h"
#include <stdlib.h>

/* It collects with old fields that hold young values, and with frames in the heap and the cache. */
static const char program[] =
    "datatype chain = End | Link of int * chain\n"
    "val text = ref \"kept\"\n"
    "val table = Array.array (300, End)\n"
    "fun links n = if n = 0 then End else Link (n, links (n - 1))\n"
    "fun deep (n, kept) =\n"
    "  if n = 0 then Link (0, links 9000)\n"
    "  else (Array.update (table, n, links 40); deep (n - 1, links 3); Link (n, kept))\n"
    "fun rounds (n, kept) = if n = 0 then kept else rounds (n - 1,\n"
    "  ((letcc k in ((k, deep (299, End), Int.toString n); links 9)); deep (200, kept)))\n"
    "val saved : int cont list ref = ref []\n"
    "fun save n = n + (letcc k in (saved := k :: !saved; 1))\n"
    "val result = (save 1, rounds (4, End), save 2, text)\n";

typedef struct Case {
    const char *name;
    /* Damages the heap, or does nothing if it holds nothing suitable. */
    void (*damage)(Vm *vm);
    const char *fault;
} Case;

/* ---- Finding things to damage ---- */

#define LARGE_GAP(vm) ((vm)->heap.old.gaps[GAP_CLASSES - 1])

static Object *find_in(Value *word, const Value *end, const OldSpace *old, ObjectKind kind) {
    while (word < end) {
        Object *tile = (Object *)word;
        bool is_open_gap = word == old->next && word != old->end;
        if (!is_open_gap && tile->kind == kind && tile->length > 0 &&
            (kind != OBJECT_BYTES || tile->tag == 0))
            return tile;
        word = is_open_gap ? old->end : word + tile_words(tile);
    }
    return NULL;
}

static Object *find_old(Vm *vm, ObjectKind kind) {
    Object *found = NULL;
    if (vm->heap.phase == MAJOR_SWEEPING) return NULL; /* it might be dead, and so not looked at */
    for (Chunk *chunk = vm->heap.old.chunks; chunk && !found; chunk = chunk->next)
        found = find_in(chunk->memory, chunk->memory + chunk->words, &vm->heap.old, kind);
    return found;
}

static Object *find_young(Vm *vm) {
    return find_in(vm->heap.nursery, vm->heap.next, &vm->heap.old, OBJECT_RECORD);
}

/* A live slot of the frame that holds values, or NULL. */
static Value *live_slot(Cursor cursor) {
    if (!cursor.frame || cursor.site->map_words == 0 || cursor.site->maps[0] == 0) return NULL;
    return cursor.frame + lowest_bit(cursor.site->maps[0]);
}

/* ---- Objects ---- */

static void point_into_object(Vm *vm) {
    Object *record = find_old(vm, OBJECT_RECORD);
    if (record) DAMAGE(record->fields[0], value_of_object(record) + sizeof(Value));
}

static void point_to_gap(Vm *vm) {
    Object *record = find_young(vm);
    if (record && LARGE_GAP(vm)) DAMAGE(record->fields[0], value_of_object(LARGE_GAP(vm)));
}

static void point_past_allocation(Vm *vm) {
    LargeObject *large = vm->heap.old.large_objects;
    if (large) DAMAGE(large->words[1], value_of_object((Object *)vm->heap.next));
}

static void store_failure(Vm *vm) {
    Object *record = find_young(vm);
    if (record) DAMAGE(record->fields[0], VALUE_FAILED);
}

static void invent_kind(Vm *vm) {
    Object *record = find_young(vm);
    if (record) DAMAGE(record->kind, 0xDB);
}

static void lose_mark(Vm *vm) {
    Object *record = find_old(vm, OBJECT_RECORD);
    if (record && vm->heap.phase == MAJOR_IDLE) DAMAGE(record->marks, record->marks ^ MARK_COLOUR);
}

static void leave_pin(Vm *vm) {
    Object *record = find_old(vm, OBJECT_RECORD);
    if (record) DAMAGE(record->marks, record->marks | MARK_PINNED);
}

/* As a missing barrier would: the sweep is to free something that a root holds. */
static void miss_live_object(Vm *vm) {
    if (vm->heap.phase != MAJOR_IDLE || !vm->activation) return;
    Object *run = value_object(vm->activation->run);
    if (heap_is_young(&vm->heap, run)) return;
    DAMAGE(vm->heap.phase, MAJOR_SWEEPING);
    DAMAGE(vm->heap.old.unswept_chunks, &vm->heap.old.chunks);
    DAMAGE(run->marks, run->marks ^ MARK_COLOUR);
}

static void miss_live_cell(Vm *vm) {
    if (vm->heap.phase != MAJOR_IDLE) return;
    DAMAGE(vm->context->unswept_cells, &vm->context->cells);
    DAMAGE(vm->routines->cell.colour, vm->routines->cell.colour ^ 1);
}

static void lengthen_large_object(Vm *vm) {
    Object *large = vm->heap.old.large_objects ? (Object *)vm->heap.old.large_objects->words : NULL;
    if (large) DAMAGE(large->length, large->length + 8);
}

static void overrun_string(Vm *vm) {
    Object *string = find_old(vm, OBJECT_BYTES);
    if (string) DAMAGE(((char *)string->fields)[string->length], 'x');
}

static void shift_closure_entry(Vm *vm) {
    Object *closure = find_old(vm, OBJECT_CLOSURE);
    if (closure && closure->fields[0]) DAMAGE(closure->fields[0], closure->fields[0] + 4);
}

/* ---- The write barrier ---- */

static void skip_barrier(Vm *vm) {
    Object *old = find_old(vm, OBJECT_RECORD), *young = find_young(vm);
    if (old && young) DAMAGE(old->fields[0], value_of_object(young));
}

static void remember_header(Vm *vm) {
    Object *old = find_old(vm, OBJECT_RECORD);
    if (old && vm->heap.remembered_count > 0) DAMAGE(vm->heap.remembered[0], (Value *)old);
}

static void store_young_in_old_code(Vm *vm) {
    Object *young = find_young(vm);
    for (Cell *cell = vm->context->old_cells; cell && young; cell = cell->next) {
        Code *code = (Code *)cell;
        if (cell->kind != vm->routines->cell.kind || code->reference_count == 0) continue;
        if (code->references[0] % 2 != 0 || cell_is_doomed(vm->context, cell)) continue;
        int32_t *operand = code->words + code->references[0] / 2;
        save(operand, sizeof(Value));
        set_wide_operand(operand, value_of_object(young));
        return;
    }
}

static void store_young_below_barrier(Vm *vm) {
    Cursor cursor = stack_top(&vm->stack);
    while (cursor.frame && cursor.frame != vm->stack.barrier)
        cursor = cursor_caller(&vm->stack, cursor);
    while (cursor.frame && (cursor.frame == vm->stack.barrier || !live_slot(cursor)))
        cursor = cursor_caller(&vm->stack, cursor);
    Object *young = find_young(vm);
    if (cursor.frame && young) DAMAGE(*live_slot(cursor), value_of_object(young));
}

/* ---- Frames, roots and cells ---- */

static void put_bits_in_live_slot(Vm *vm) {
    Value *slot = live_slot(stack_top(&vm->stack));
    if (slot) DAMAGE(*slot, bits_of_real(0.1) | 1);
}

static void lose_return_address(Vm *vm) {
    if (vm->stack.frame) DAMAGE(vm->stack.frame[SLOT_RETURN], 0);
}

static void miscount_site(Vm *vm) {
    Site *site = (Site *)vm->stack.site;
    if (vm->stack.frame) DAMAGE(site->live_count, site->live_count + 1);
}

static void miscount_raw_slots(Vm *vm) {
    Object *frame = find_old(vm, OBJECT_FRAME);
    if (frame) DAMAGE(frame->tag, frame->tag + 1);
}

static void return_to_record(Vm *vm) {
    Object *frame = find_old(vm, OBJECT_FRAME), *record = find_old(vm, OBJECT_RECORD);
    if (frame && record) DAMAGE(frame->fields[FRAME_BELOW], value_of_object(record));
}

static void leave_stale_root(Vm *vm) {
    DAMAGE(vm->exception, value_of_object((Object *)vm->heap.next));
}

static void point_into_cell(Vm *vm) { DAMAGE(vm->routines->inline_form, &vm->routines->cell + 1); }

/* ---- The allocator ---- */

static void miscount_free_words(Vm *vm) {
    DAMAGE(vm->heap.old.sure_words, vm->heap.old.sure_words + 1);
}

static void miscount_bytes(Vm *vm) { DAMAGE(vm->heap.old.bytes, vm->heap.old.bytes + 8); }

static void list_object_as_gap(Vm *vm) {
    Object *record = find_old(vm, OBJECT_RECORD);
    if (record) DAMAGE(LARGE_GAP(vm), record);
}

static void close_circle_of_gaps(Vm *vm) {
    if (LARGE_GAP(vm)) DAMAGE(LARGE_GAP(vm)->fields[0], (uintptr_t)LARGE_GAP(vm));
}

#define CASE(damage, fault)                                                                        \
    { #damage, damage, fault }
static const Case cases[] = {
    CASE(point_into_object, "a field does not point"),
    CASE(point_to_gap, "a field does not point"),
    CASE(point_past_allocation, "a field does not point"),
    CASE(store_failure, "a field does not point"),
    CASE(invent_kind, "impossible kind"),
    CASE(lose_mark, "unmarked outside a collection"),
    CASE(leave_pin, "still pinned"),
    CASE(miss_live_object, "a root or cell does not point"),
    CASE(miss_live_cell, "a pointer to a cell"),
    CASE(lengthen_large_object, "does not fill its block"),
    CASE(overrun_string, "no NUL follows"),
    CASE(shift_closure_entry, "a closure does not point"),
    CASE(skip_barrier, "is not remembered"),
    CASE(remember_header, "a remembered address is not a field"),
    CASE(store_young_in_old_code, "an old cell holds a young value"),
    CASE(store_young_below_barrier, "below the barrier"),
    CASE(put_bits_in_live_slot, "a live slot does not point"),
    CASE(lose_return_address, "return address"),
    CASE(miscount_site, "counts differ from its maps"),
    CASE(miscount_raw_slots, "size differs from its site's"),
    CASE(return_to_record, "not a frame"),
    CASE(leave_stale_root, "a root or cell does not point"),
    CASE(point_into_cell, "a pointer to a cell"),
    CASE(miscount_free_words, "count of free words"),
    CASE(miscount_bytes, "count of bytes"),
    CASE(list_object_as_gap, "list of gaps holds something else"),
    CASE(close_circle_of_gaps, "list of gaps holds something else"),
};

/* ---- Standing between the collector and the verifier ---- */

typedef enum Mode { NEVER_VERIFY, ALWAYS_VERIFY, DAMAGE_AND_MEND, DAMAGE_FOR_GOOD } Mode;

static Mode mode;
static const Case *current;
static int caught;
static const char *surprise;

bool __real_verify_before_collection(Vm *vm, Collection collection);
bool __wrap_verify_before_collection(Vm *vm, Collection collection);

static void try_damage(Vm *vm) {
    current->damage(vm);
    if (change_count == 0) return;
    const char *fault = heap_fault(vm);
    undo_damage();
    if (fault && strstr(fault, current->fault))
        caught++;
    else
        surprise = fault ? fault : "nothing";
}

bool __wrap_verify_before_collection(Vm *vm, Collection collection) {
    if (mode == DAMAGE_AND_MEND) try_damage(vm);
    if (mode == DAMAGE_FOR_GOOD) current->damage(vm);
    if (mode == ALWAYS_VERIFY) vm->heap.words_until_verified = 0;
    return mode != NEVER_VERIFY && __real_verify_before_collection(vm, collection);
}

/* Folds the size of every request into one number. */
static void *record_allocation(void *data, void *block, size_t old_size, size_t new_size) {
    uint64_t *history = data;
    *history = (*history * 31 + old_size) * 31 + new_size;
    if (new_size > 0) return realloc(block, new_size);
    free(block);
    return NULL;
}

static uint64_t run_in_mode(Mode wanted) {
    uint64_t history = 0;
    mode = wanted;
    minml_machine *m = minml_open_with(record_allocation, &history);
    if (minml_eval(m, program, NULL) != MINML_OK) fail_msg("%s", minml_error_message(m));
    minml_collect(m);
    minml_close(m);
    return history;
}

static void test_damage_is_found(void **state) {
    current = *state;
    caught = 0;
    surprise = NULL;
    run_in_mode(DAMAGE_AND_MEND);
    if (surprise) fail_msg("the verifier found: %s", surprise);
    assert_true(caught > 0);
}

static void run_damaged(void) { run_in_mode(DAMAGE_FOR_GOOD); }

static void test_damage_ends_the_process(void **state) {
    static const Case stale = CASE(leave_stale_root, NULL);
    (void)state;
    current = &stale;
    assert_aborts_saying(run_damaged, "before a minor collection: a root or cell does not point");
}

static void test_verifying_changes_no_allocation(void **state) {
    (void)state;
    assert_int_equal(run_in_mode(ALWAYS_VERIFY), run_in_mode(NEVER_VERIFY));
}

int main(void) {
    struct CMUnitTest tests[COUNT_OF(cases) + 2] = {
        cmocka_unit_test(test_damage_ends_the_process),
        cmocka_unit_test(test_verifying_changes_no_allocation)};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        tests[i + 2] = (struct CMUnitTest){cases[i].name, test_damage_is_found,
                                           .initial_state = (void *)&cases[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
