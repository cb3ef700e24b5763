/* The dispatch loop. It is one function because its state must stay in registers: the address of
 * the instruction, the frame and the ticks. Whatever is rare is in vm/control.c. */
#include "heap/collector.h"
#include "vm/arithmetic.h"
#include "vm/control.h"
#include "vm/dispatch.h"
#include "vm/equal.h"
#include "vm/fuel.h"
#include "vm/fusions.h"
#include "vm/rounding.h"
#include <math.h>

typedef Value (*Callee)(Vm *vm, Value *arguments);
typedef uint64_t (*BitsFunction)(uint64_t first, uint64_t second);

/* `operands` is a count and that many slots. */
static inline void copy_slots(Value *target, const Value *frame, const int32_t *operands) {
    for (int32_t i = 0; i < operands[0]; i++) target[i] = SLOT_AT(frame, operands[1 + i]);
}

/* The same for a primitive. It has an argument, and seldom enough of them to pay for a loop. */
static inline void copy_arguments(Value *target, const Value *frame, const int32_t *operands) {
    int32_t count = operands[0];
    target[0] = SLOT_AT(frame, operands[1]);
    if (count < 2) return;
    target[1] = SLOT_AT(frame, operands[2]);
    if (count < 3) return;
    target[2] = SLOT_AT(frame, operands[3]);
    for (int32_t i = 3; i < count; i++) target[i] = SLOT_AT(frame, operands[1 + i]);
}

static inline void replace_arguments(Value *frame, const int32_t *operands) {
    Value staged[1 + MAX_ARGUMENTS];
    copy_slots(staged, frame, operands);
    for (int32_t i = 0; i < operands[0]; i++)
        ((volatile Value *)frame)[SLOT_CLOSURE + i] = staged[i]; /* too short to be worth memcpy */
}

/* For an object too large for the nursery. Its first `skipped` fields are left 0. */
static NOINLINE Value new_large_object(Vm *vm, Header header, size_t skipped,
                                       const int32_t *operands) {
    Value object = heap_new(&vm->heap, header.kind, header.tag, header.length);
    if (object == VALUE_FAILED) return object;
    for (int32_t i = 0; i < operands[0]; i++)
        heap_store(&vm->heap, value_fields(object) + skipped + i,
                   SLOT_AT(vm->stack.frame, operands[1 + i]));
    return object;
}

/* NOLINTBEGIN(readability-function-size,readability-function-cognitive-complexity) */
void interpret(Vm *vm, const int32_t *address) {
#if THREADED
#define DISTANCE(label) (int32_t)((const char *)&&label - (const char *)&&handle_MOVE),
#define PLAIN(name, format, flags) DISTANCE(handle_##name)
#define FUSED(first, rest) DISTANCE(handle_##first##_##rest)
    static const int32_t handlers[HANDLER_COUNT] = {OPCODES(PLAIN) FUSIONS(FUSED)};
    const char *first_handler = &&handle_MOVE;
    __asm__("" : "+r"(first_handler)); /* or it would be worked out again at every dispatch */
    vm->handlers = handlers;
#endif
    const int32_t *pc = address;
    Value *frame;
    int64_t ticks;
    /* Scratch, never live from one instruction to the next. */
    Value *callee;
    Value *memory;
    Value value;
    const Site *site;
    size_t count;

reload:
    if (!pc) return;
    frame = vm->stack.frame;
    ticks = vm->ticks;
#if THREADED
    DISPATCH();
    {
#define FUSE(first, rest)                                                                          \
    handle_##first##_##rest : DO_##first;                                                          \
    goto handle_##rest;
        FUSIONS(FUSE)
#else
dispatch:
    switch (*pc) {
    default:
#endif
        /* clang-format off */
    CASE(MOVE) DO_MOVE; DISPATCH();
    CASE(MOVE_TWO) DO_MOVE_TWO; DISPATCH();
    CASE(LOAD_INT) DO_LOAD_INT; DISPATCH();
    CASE(LOAD_VALUE) CASE(LOAD_BITS) DO_LOAD_VALUE; DISPATCH();

    CASE(ADD) DO_ADD; DISPATCH();
    CASE(ADD_INT) DO_ADD_INT; DISPATCH();
    CASE(SUBTRACT) DO_SUBTRACT; DISPATCH();
    CASE(MULTIPLY) DO_MULTIPLY; DISPATCH();
    CASE(MULTIPLY_INT) DO_MULTIPLY_INT; DISPATCH();

#define DIVISION(result) STATEMENTS(FAULT_IF(SLOT(3) == 0, div, 4); RESULT(5, result))
#define QUOTIENT(untagged)                                                                         \
    STATEMENTS(FAULT_IF(SLOT(3) == 0, div, 4); int64_t quotient = (untagged);                      \
               FAULT_IF(quotient > VALUE_INT_MAX, overflow, 4); RESULT(5, value_of_int(quotient)))
    CASE(DIV) QUOTIENT(int_floor_quotient(SLOT(2), SLOT(3)));
    CASE(QUOT) QUOTIENT(INT(2) / INT(3));
    CASE(MOD) DIVISION(int_modulo(SLOT(2), SLOT(3)));
    CASE(REM) DIVISION((Value)(INT(2) % INT(3)));
    CASE(DIV_INT) RESULT(5, value_of_int(int_floor_quotient(SLOT(2), wide_operand(pc + 3))));
    CASE(MOD_INT) RESULT(5, int_modulo(SLOT(2), wide_operand(pc + 3)));

    CASE(WORD_ADD) CASE(BITS_ADD) DO_WORD_ADD; DISPATCH();
    CASE(WORD_SUBTRACT) CASE(BITS_SUBTRACT) RESULT(4, SLOT(2) - SLOT(3));
    CASE(WORD_MULTIPLY) RESULT(4, SLOT(2) * value_word(SLOT(3)));
    CASE(WORD_DIV) DIVISION(SLOT(2) / SLOT(3) * 2);
    CASE(WORD_MOD) DIVISION(SLOT(2) % SLOT(3));
    CASE(AND) CASE(BITS_AND) RESULT(4, SLOT(2) & SLOT(3));
    CASE(AND_INT) RESULT(5, SLOT(2) & wide_operand(pc + 3));
    CASE(OR) CASE(BITS_OR) RESULT(4, SLOT(2) | SLOT(3));
    CASE(XOR) CASE(BITS_XOR) RESULT(4, SLOT(2) ^ SLOT(3));
    CASE(SHIFT_LEFT) RESULT(4, word_shift_left(SLOT(2), value_word(SLOT(3))));
    CASE(SHIFT_RIGHT) RESULT(4, word_shift_right(SLOT(2), value_word(SLOT(3))));
    CASE(SHIFT_SIGNED) RESULT(4, word_shift_signed(SLOT(2), value_word(SLOT(3))));
    CASE(SHIFT_LEFT_INT) RESULT(4, SLOT(2) << pc[3]);
    CASE(SHIFT_RIGHT_INT) RESULT(4, (SLOT(2) >> pc[3]) & ~(Value)1);
    CASE(SHIFT_SIGNED_INT) RESULT(4, (Value)(INT(2) >> pc[3]) & ~(Value)1);

    /* Word64, unboxed. So are the counts of its shifts. */
    CASE(BITS_MULTIPLY) RESULT(4, SLOT(2) * SLOT(3));
    CASE(BITS_SHIFT_LEFT) RESULT(4, SLOT(3) < 64 ? SLOT(2) << SLOT(3) : 0);
    CASE(BITS_SHIFT_RIGHT) RESULT(4, SLOT(3) < 64 ? SLOT(2) >> SLOT(3) : 0);
    CASE(BITS_SHIFT_SIGNED) RESULT(4, (Value)(INT(2) >> (SLOT(3) < 64 ? SLOT(3) : 63)));
    CASE(INT_TO_BITS) RESULT(3, (Value)value_int(SLOT(2)));
    CASE(WORD_TO_BITS) RESULT(3, value_word(SLOT(2)));

    CASE(REAL_ADD) REAL_RESULT(4, REAL(2) + REAL(3));
    CASE(REAL_SUBTRACT) REAL_RESULT(4, REAL(2) - REAL(3));
    CASE(REAL_MULTIPLY) DO_REAL_MULTIPLY; DISPATCH();
    CASE(REAL_DIVIDE) REAL_RESULT(4, REAL(2) / REAL(3));
    /* The product is rounded in a statement of its own, which C does not let a compiler fuse. */
    CASE(REAL_ADD_PRODUCT) { double product = REAL(3) * REAL(4); REAL_RESULT(5, REAL(2) + product); }
    CASE(REAL_SUBTRACT_PRODUCT) { double product = REAL(3) * REAL(4); REAL_RESULT(5, REAL(2) - product); }
    CASE(REAL_NEGATE) REAL_RESULT(3, -REAL(2));
    CASE(REAL_ABS) REAL_RESULT(3, fabs(REAL(2)));
    CASE(REAL_SQRT) REAL_RESULT(3, sqrt(REAL(2)));
    CASE(INT_TO_REAL) REAL_RESULT(3, (double)value_int(SLOT(2)));
    CASE(RAW_PRIMITIVE) RESULT(6, ((BitsFunction)(uintptr_t)wide_operand(pc + 4))(SLOT(2), SLOT(3)));
    CASE(UNBOX) DO_UNBOX; DISPATCH();
    CASE(BOX) DO_BOX; DISPATCH();

    CASE(NEW1)
        ALLOCATE(2, 5);
        memory[1] = SLOT(4);
        RESULT(6, object_at(memory, wide_operand(pc + 2)));
    CASE(NEW2) DO_NEW2; DISPATCH();
    CASE(NEW3)
        ALLOCATE(4, 7);
        memory[1] = SLOT(4); memory[2] = SLOT(5); memory[3] = SLOT(6);
        RESULT(8, object_at(memory, wide_operand(pc + 2)));
    CASE(NEW)
        if (UNLIKELY(1 + pc[5] > SMALL_OBJECT_WORDS)) {
            SAVE(site_at(pc + 4));
            value = new_large_object(vm, header_of_word(wide_operand(pc + 2)), 0, pc + 5);
            if (value == VALUE_FAILED) TRANSFER(control_fail(vm));
            RESULT(6 + pc[5], value);
        }
        ALLOCATE(1 + (size_t)pc[5], 4);
        copy_slots(memory + 1, frame, pc + 5);
        RESULT(6 + pc[5], object_at(memory, wide_operand(pc + 2)));
    CASE(CLOSURE)
        if (UNLIKELY(2 + pc[5] > SMALL_OBJECT_WORDS)) {
            SAVE(site_at(pc + 4));
            value = new_large_object(vm, (Header){.kind = OBJECT_CLOSURE, .length = 1 + (uint32_t)pc[5]}, 1, pc + 5);
            if (value == VALUE_FAILED) TRANSFER(control_fail(vm));
        } else {
            ALLOCATE(2 + (size_t)pc[5], 4);
            copy_slots(memory + 2, frame, pc + 5);
            value = object_at(memory, header_word(OBJECT_CLOSURE, 0, 1 + (size_t)pc[5]));
        }
        value_fields(value)[0] = wide_operand(pc + 2);
        RESULT(6 + pc[5], value);

    CASE(FIELD) CASE(GET) DO_FIELD; DISPATCH();
    CASE(SET) DO_SET; DISPATCH();
    CASE(LENGTH) RESULT(3, value_of_int((int64_t)value_length(SLOT(2))));
    CASE(ARRAY_SUB) DO_ARRAY_SUB; DISPATCH();
    CASE(ARRAY_UPDATE)
        CHECK_INDEX(1, 2);
        heap_store_inline(&vm->heap, value_fields(SLOT(1)) + value_word(SLOT(2)), SLOT(3));
        NEXT(5);
    CASE(BYTES_SUB) DO_BYTES_SUB; DISPATCH();
    CASE(BYTES_UPDATE)
        CHECK_INDEX(1, 2);
        value_bytes(SLOT(1))[value_word(SLOT(2))] = (char)value_word(SLOT(3));
        NEXT(5);
    CASE(CHAR_TO_STRING) DO_CHAR_TO_STRING; DISPATCH();
    CASE(COMPARE_STRINGS)
        vm->ticks = ticks;
        value = value_of_int(vm_compare_strings(vm, SLOT(2), SLOT(3)));
        ticks = vm->ticks;
        RESULT(4, value);
    CASE(PRIMITIVE)
        vm->argument_count = (size_t)pc[5];
        copy_arguments(vm->arguments, frame, pc + 5);
        SAVE(site_at(pc + 4));
        value = ((Callee)(uintptr_t)wide_operand(pc + 2))(vm, vm->arguments);
        vm->argument_count = 0;
        if (UNLIKELY(value == VALUE_FAILED)) TRANSFER(control_fail(vm));
        fuel_heed_interrupt(vm);
        ticks = vm->ticks;
        STEP(6 + pc[5], value);
        DO_CHECK;
        DISPATCH();
    CASE(CHECK) DO_CHECK; DISPATCH();

    CASE(JUMP) JUMP(1);
    CASE(LOOP) DO_LOOP; DISPATCH();
    TEST(SAME, 4, SLOT(1) == SLOT(2))
    TEST(SAME_INT, 4, SLOT(1) == IMMEDIATE(2))
    TEST(LESS, 4, INT(1) < INT(2))
    TEST(LESS_INT, 4, INT(1) < pc[2])
    TEST(WORD_LESS, 4, SLOT(1) < SLOT(2))
    TEST(REAL_LESS, 4, REAL(1) < REAL(2))
    TEST(REAL_AT_MOST, 4, REAL(1) <= REAL(2))
    TEST(REAL_EQUAL, 4, REAL(1) == REAL(2))
    TEST(OBJECT, 3, value_is_object(SLOT(1)))
    TEST(TAG, 4, value_object(SLOT(1))->tag == pc[2])

#define COMPARE(equal)                                                                             \
    int equal = SLOT(1) == SLOT(2) ? 1 : quick_equal(SLOT(1), SLOT(2));                            \
    if (equal < 0) {                                                                               \
        vm->ticks = ticks;                                                                         \
        value = vm_equal(vm, SLOT(1), SLOT(2));                                                    \
        if (UNLIKELY(value == VALUE_FAILED)) goto collect_and_compare;                             \
        ticks = vm->ticks;                                                                         \
        (equal) = value != 0;                                                                      \
    }
    CASE(IF_EQUAL) { COMPARE(equal) if (equal) JUMP(3); NEXT(5); }
    CASE(UNLESS_EQUAL) { COMPARE(equal) if (equal) NEXT(5); JUMP(3); }
    CASE(SWITCH) /* the last jump is for whatever is outside the table */
        value = value_word(SLOT(1) - IMMEDIATE(2));
        JUMP(4 + (value < (uint64_t)pc[3] ? value : (uint64_t)pc[3] - 1));
    CASE(SWITCH_TAG) JUMP(3 + value_object(SLOT(1))->tag);

    CASE(CALL1)
        OPEN_FRAME(8);
        callee[1] = SLOT(3); callee[2] = SLOT(4);
        ENTER(ADDRESS(1));
    CASE(CALL2)
        OPEN_FRAME(9);
        callee[1] = SLOT(3); callee[2] = SLOT(4); callee[3] = SLOT(5);
        ENTER(ADDRESS(1));
    CASE(CALL3)
        OPEN_FRAME(10);
        callee[1] = SLOT(3); callee[2] = SLOT(4); callee[3] = SLOT(5); callee[4] = SLOT(6);
        ENTER(ADDRESS(1));
    CASE(CALL)
        OPEN_FRAME(7 + pc[3]);
        copy_slots(callee + SLOT_CLOSURE, frame, pc + 3);
        ENTER(ADDRESS(1));
    CASE(APPLY1)
        OPEN_FRAME(6);
        callee[1] = value = SLOT(1); callee[2] = SLOT(2);
        ENTER(closure_entry(value));
    CASE(APPLY2)
        OPEN_FRAME(7);
        callee[1] = value = SLOT(1); callee[2] = SLOT(2); callee[3] = SLOT(3);
        pc = closure_entry(value);
        if (LIKELY(pc[ENTRY_ARITY] == 2)) ENTER(code_offset(pc, pc[ENTRY_SPREAD_OFFSET]));
        count = 2;
        goto apply_to_tuple;
    CASE(APPLY)
        OPEN_FRAME(5 + pc[1]);
        copy_slots(callee + SLOT_CLOSURE, frame, pc + 1);
        count = (size_t)pc[1] - 1;
        goto apply_to_tuple;

    CASE(TAIL_CALL1) {
        Value closure = SLOT(3); Value first = SLOT(4);
        frame[1] = closure; frame[2] = first;
        TAIL_ENTER(ADDRESS(1));
    }
    CASE(TAIL_CALL2) {
        Value closure = SLOT(3); Value first = SLOT(4); Value second = SLOT(5);
        frame[1] = closure; frame[2] = first; frame[3] = second;
        TAIL_ENTER(ADDRESS(1));
    }
    CASE(TAIL_CALL3) {
        Value closure = SLOT(3); Value first = SLOT(4); Value second = SLOT(5); Value third = SLOT(6);
        frame[1] = closure; frame[2] = first; frame[3] = second; frame[4] = third;
        TAIL_ENTER(ADDRESS(1));
    }
    CASE(TAIL_CALL) replace_arguments(frame, pc + 3); TAIL_ENTER(ADDRESS(1));
    CASE(TAIL_APPLY1) {
        Value closure = SLOT(1); Value first = SLOT(2);
        frame[1] = closure; frame[2] = first;
        TAIL_ENTER(closure_entry(closure));
    }
    CASE(TAIL_APPLY2) {
        Value closure = SLOT(1); Value first = SLOT(2); Value second = SLOT(3);
        frame[1] = closure; frame[2] = first; frame[3] = second;
        callee = frame;
        count = 2;
        goto apply_to_tuple;
    }
    CASE(TAIL_APPLY)
        replace_arguments(frame, pc + 1);
        callee = frame;
        count = (size_t)pc[1] - 1;
        goto apply_to_tuple;
    CASE(RETURN) RETURN(SLOT(1));

    CASE(ENTRY) NEXT(4);
    CASE(UNPACK)
        memory = value_fields(frame[SLOT_ARGUMENTS]);
        for (int32_t i = 0; i < pc[1]; i++) frame[SLOT_ARGUMENTS + i] = memory[i];
        NEXT(3);
    CASE(UNBOX_ARGUMENT) RESULT(3, value_bits(SLOT(1)));

    CASE(RAISE)
        vm->exception = SLOT(1);
        trace_restart(&vm->trace);
        SAVE(site_at(pc + 2));
        TRANSFER(control_unwind(vm));
    CASE(RERAISE)
        vm->exception = SLOT(1);
        SAVE(site_at(pc + 2));
        TRANSFER(control_reraise(vm));
    CASE(RELAY)
        vm->exception = SLOT(1);
        SAVE(site_at(pc + 2));
        TRANSFER(control_relay(vm));
    CASE(CATCH)
        value = vm->exception;
        vm->exception = VALUE_UNIT;
        RESULT(2, value);
    CASE(CAPTURE)
        SAVE(site_at(pc + 2));
        value = control_capture(vm, site_at(pc + 3), 0);
        if (UNLIKELY(value == VALUE_FAILED)) TRANSFER(control_fail(vm));
        RESULT(4, value);
    CASE(TAIL_CAPTURE)
        SAVE(site_at(pc + 2));
        value = control_capture(vm, NULL, 0);
        if (UNLIKELY(value == VALUE_FAILED)) TRANSFER(control_fail(vm));
        RESULT(3, value);
    CASE(THROW)
        memory = value_fields(SLOT(1));
        if (LIKELY(--ticks > 0 && memory[CONTINUATION_ROOT] == vm->root && memory[CONTINUATION_FRAME])) {
            site = stack_restore(&vm->stack, value = memory[CONTINUATION_FRAME], SLOT(2));
            goto resume;
        }
        vm->ticks = ticks;
        TRANSFER(control_throw(vm, SLOT(1), SLOT(2)));
    CASE(CURRENT_ROOT) RESULT(2, vm->root);
    /* Between these two, the run is neither pre-empted nor paused. */
    CASE(BEGIN_ATOMIC) vm->atomic = true; NEXT(1);
    CASE(END_ATOMIC) vm->atomic = false; NEXT(1);
    CASE(SWITCH_THREAD)
        vm->ticks = ticks;
        TRANSFER(control_switch(vm, SLOT(1), SLOT(2)));

    CASE(NATIVE) {
        Native *native = (Native *)value_cell(value_fields(frame[SLOT_CLOSURE])[1]);
        Value result = VALUE_UNIT;
        SAVE(site_at(pc + 1));
        rounding_leave(vm);
        minml_status status = native->call(vm, native, frame + SLOT_ARGUMENTS, &result);
        rounding_enter(vm);
        fuel_heed_interrupt(vm);
        if (UNLIKELY(status != MINML_OK || !vm->stack.frame))
            TRANSFER(control_leave_native(vm, status, result));
        ticks = vm->ticks;
        RETURN(result);
    }
    CASE(UNDERFLOW)
        if (LIKELY(vm->stack.below && ticks > 0 && !vm_is_interrupted(vm))) {
            site = stack_restore(&vm->stack, value = vm->stack.below, SLOT(1));
            goto resume;
        }
        vm->ticks = ticks;
        TRANSFER(control_underflow(vm, SLOT(1)));
    CASE(PASS_BARRIER) stack_lower_barrier(&vm->stack, frame); RETURN(SLOT(1));
    CASE(END_PREEMPTION)
        vm->ticks = ticks;
        vm->atomic = false;
        fuel_start_slice(vm);
        ticks = vm->ticks;
        NEXT(1);
    CASE(AWAIT)
        SAVE(entry_site(pc));
        TRANSFER(control_await(vm));
    CASE(END_RUN)
        vm->ticks = ticks;
        TRANSFER(control_end_run(vm, SLOT(1)));
    CASE(EXIT)
        vm->ticks = ticks;
        vm->exit_code = 0;
        vm->failure = MINML_EXITED;
        goto fail_without_site;
        /* clang-format on */
    }

resume: /* the heap frame `value` */
    ticks -= heap_frame_toll(value);
    frame = vm->stack.cache;
    pc = code_offset(site, site->resume);
    DISPATCH();

apply_to_tuple: /* whose `count` fields are in the frame `callee` */
    pc = closure_entry(callee[SLOT_CLOSURE]);
    if (pc[ENTRY_ARITY] == (int32_t)count) ENTER(code_offset(pc, pc[ENTRY_SPREAD_OFFSET]));
    vm->ticks = ticks;
    if (!control_pack_arguments(vm, callee, count)) TRANSFER(control_fail(vm));
    ENTER(pc);

check_loop:
    SAVE(site_at(pc + 2));
    TRANSFER(control_checkpoint(vm));

check_here:
    SAVE(site_at(pc + 1));
    TRANSFER(control_checkpoint(vm));

check_entry:
    SAVE(entry_site(pc));
    TRANSFER(control_checkpoint(vm));

collect:
    SAVE(site);
    TRANSFER(heap_make_room(&vm->heap, count) ? pc : control_fail(vm));

collect_and_compare: /* `=` had no room to work in */
    SAVE(site_at(pc + 4));
    TRANSFER(vm_make_room_to_compare(vm, &SLOT(1), &SLOT(2)) ? pc : control_fail(vm));

raise_overflow:
    vm_raise_builtin(vm, EXCEPTION_OVERFLOW);
    goto fault;
raise_div:
    vm_raise_builtin(vm, EXCEPTION_DIV);
    goto fault;
raise_subscript:
    vm_raise_index(vm, value, count);
fault: /* `pc` is at the site operand */
    SAVE(site_at(pc));
    TRANSFER(control_fail(vm));

fail_without_site:
    vm->stack.frame = NULL;
    TRANSFER(control_fail(vm));
}
/* NOLINTEND(readability-function-size,readability-function-cognitive-complexity) */
