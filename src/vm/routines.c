#include "vm/routines.h"
#include "base/bits.h"

#define OFFSET(slot) ((int32_t)((slot) * sizeof(Value)))

enum { SITE_WORDS = sizeof(Site) / sizeof(uint64_t) + 2, MOST_WORDS = 80, MOST_SITES = 12 };

/* Room for the little that is assembled here. */
typedef struct Sketch {
    int32_t words[MOST_WORDS];
    uint64_t sites[MOST_SITES * SITE_WORDS];
    int32_t word_count, site_count;
} Sketch;

#define ADD(sketch, ...)                                                                           \
    add_words(sketch, (const int32_t[]){__VA_ARGS__}, COUNT_OF(((const int32_t[]){__VA_ARGS__})))

static void add_words(Sketch *sketch, const int32_t *words, size_t count) {
    for (size_t i = 0; i < count; i++) sketch->words[sketch->word_count++] = words[i];
}

/* A site that resumes `ahead` words from here, with the slots of the bitmap `live`. */
static int32_t add_routine_site(Sketch *sketch, int32_t ahead, uint64_t live,
                                uint32_t destination) {
    int32_t index = sketch->site_count++ * SITE_WORDS;
    Site site = {.resume = sketch->word_count + ahead,
                 .destination = destination,
                 .live_count = count_bits(live),
                 .map_words = 1};
    memcpy(sketch->sites + index, &site, sizeof site);
    sketch->sites[index + SITE_WORDS - 2] = live;
    return index;
}

static Code *install_routine(Vm *vm, const Sketch *sketch) {
    return code_install(vm, &(Draft){.words = sketch->words,
                                     .word_count = (size_t)sketch->word_count,
                                     .sites = sketch->sites,
                                     .site_words = (size_t)sketch->site_count * SITE_WORDS,
                                     .frame_slots = SLOT_KEPT + 1});
}

static void add_call(Sketch *sketch, uint64_t live, int32_t window) {
    enum { CALL_WORDS = 6 };
    int32_t site = add_routine_site(sketch, CALL_WORDS, live, SLOT_ARGUMENTS);
    ADD(sketch, OP_APPLY1, OFFSET(SLOT_CLOSURE), OFFSET(SLOT_ARGUMENTS), site,
        OFFSET(SLOT_ARGUMENTS), window);
}

/* Each routine has an ENTRY before it, only to name its site. Returns where it starts. */
static int32_t begin_routine(Sketch *sketch, uint64_t live) {
    int32_t site = add_routine_site(sketch, GENERAL_ENTRY, live, SLOT_ARGUMENTS);
    ADD(sketch, OP_ENTRY, 0, 0, site);
    return sketch->word_count;
}

bool routines_init(Vm *vm) {
    const uint64_t closure = 1U << SLOT_CLOSURE;
    const uint64_t kept = 1U << SLOT_KEPT;
    Sketch sketch = {0};
    int32_t starts[ROUTINE_COUNT];

    add_call(&sketch, 0, 0); /* never run: the oldest cached frame returns to its end */
    int32_t underflow = sketch.word_count;
    ADD(&sketch, OP_UNDERFLOW, OFFSET(SLOT_ARGUMENTS));

    add_call(&sketch, 0, 0); /* nor this, which the frame at the barrier returns to */
    int32_t barrier = sketch.word_count;
    ADD(&sketch, OP_PASS_BARRIER, OFFSET(SLOT_ARGUMENTS));

    starts[ROUTINE_DELIVER] = begin_routine(&sketch, kept);
    ADD(&sketch, OP_RETURN, OFFSET(SLOT_KEPT));

    starts[ROUTINE_AWAIT] = begin_routine(&sketch, kept);
    ADD(&sketch, OP_AWAIT);

    starts[ROUTINE_ISOLATE] = begin_routine(&sketch, closure);
    add_call(&sketch, 0, OFFSET(SLOT_KEPT));
    ADD(&sketch, OP_EXIT);

    starts[ROUTINE_PREEMPT] = begin_routine(&sketch, closure);
    add_call(&sketch, 0, OFFSET(SLOT_KEPT));
    ADD(&sketch, OP_END_PREEMPTION, OP_RETURN, OFFSET(SLOT_ARGUMENTS));

    starts[ROUTINE_FINISH] = begin_routine(&sketch, closure | kept);
    add_call(&sketch, kept, OFFSET(SLOT_KEPT + 1));
    ADD(&sketch, OP_END_RUN, OFFSET(SLOT_KEPT));

    vm->routines = install_routine(vm, &sketch);
    if (!vm->routines) return false;
    vm->stack.underflow = vm->routines->words + underflow;
    vm->stack.barrier_routine = vm->routines->words + barrier;
    memcpy(vm->routine_starts, starts, sizeof starts);
    return true;
}

const Site *routine_site(const Vm *vm, Routine routine) {
    return entry_site(vm->routines->words + vm->routine_starts[routine]);
}

/* The closure and the first `count` arguments. */
static uint64_t argument_map(uint32_t count) {
    return ((UINT64_C(1) << (count + 1)) - 1) << SLOT_CLOSURE;
}

static Code *new_native_code(Vm *vm, uint32_t arity) {
    enum { UNPACK_WORDS = 3, NATIVE_WORDS = 2 };
    Sketch sketch = {0};
    int32_t site = add_routine_site(&sketch, GENERAL_ENTRY, argument_map(1), 0);
    ADD(&sketch, OP_ENTRY, (int32_t)arity, UNPACK_WORDS * sizeof(int32_t), site);
    if (arity > 1) {
        site = add_routine_site(&sketch, UNPACK_WORDS, argument_map(arity), 0);
        ADD(&sketch, OP_UNPACK, (int32_t)arity, site);
    }
    uint32_t direct_entry = (uint32_t)sketch.word_count;
    site = add_routine_site(&sketch, NATIVE_WORDS, argument_map(arity), SLOT_ARGUMENTS);
    ADD(&sketch, OP_NATIVE, site, OP_RETURN, OFFSET(SLOT_ARGUMENTS));
    Code *code = install_routine(vm, &sketch);
    if (!code) return NULL;
    code->signature = (Convention){.arity = arity, .uses_closure = true, .keeps_caller = true};
    code->direct_entry = direct_entry;
    return code;
}

/* A native's closure has one free variable, which holds its cell. */
Value vm_new_native(Vm *vm, Native *native) {
    Code **code = &vm->native_code[native->arity];
    if (!*code) *code = new_native_code(vm, native->arity);
    if (!*code) return vm_stop(vm, MINML_OUT_OF_MEMORY);
    Value fields[] = {(uintptr_t)((*code)->words + GENERAL_ENTRY),
                      heap_new_cell(&vm->heap, &native->cell)};
    if (fields[1] == VALUE_FAILED) return VALUE_FAILED;
    Value closure = heap_new_record(&vm->heap, 0, fields, COUNT_OF(fields));
    if (closure != VALUE_FAILED) value_object(closure)->kind = OBJECT_CLOSURE;
    return closure;
}
