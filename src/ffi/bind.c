/* Plain C functions that ML can call. */
#ifndef MINML_NO_FFI

#include "ffi/export.h"
#include "ffi/foreign.h"
#include "ffi/registers.h"
#include "machine/host_frames.h"
#include "machine/names.h"
#include "machine/tasks.h"

/* How the arguments of a function that is called without libffi are laid out. */
typedef enum Direct {
    DIRECT_NOTHING,
    DIRECT_INT64_1,
    DIRECT_INT64_2,
    DIRECT_INT64_3,
    DIRECT_INT_1,
    DIRECT_INT_2,
    DIRECT_INT_3,
    DIRECT_DOUBLE_1,
    DIRECT_DOUBLE_2,
    DIRECT_DOUBLE_3
} Direct;

enum { MAX_DIRECT_ARGUMENTS = 3, SMALL_ARGUMENT_WORDS = 32, REALS_PER_FUEL = 2 };

typedef struct BoundFunction {
    Native native;
    minml_cfunc function;
    Interface *foreign;
    Direct direct;
    HostData data;
} BoundFunction;

/* What the native returns, given its result or VALUE_FAILED. A callback's failure comes first. */
static inline minml_status conclude(minml_machine *m, HostFrame *frame, Value value,
                                    Value *result) {
    host_frame_pop(m, frame);
    if (UNLIKELY(frame->failure != MINML_OK)) return host_pass_on(m, frame, frame->failure, result);
    *result = value;
    return LIKELY(value != VALUE_FAILED) ? MINML_OK : native_failure(&m->vm, result);
}

/* ---- Direct calls, by their exact prototypes: up to three arguments of one common type ---- */

#define INT64_ARGUMENT(i) value_int(arguments[i])
#define INT_ARGUMENT(i) ((int)value_int(arguments[i]))
#define DOUBLE_ARGUMENT(i) value_real(arguments[i])
#define DIRECT_CASES(Result, take, Argument, KIND)                                                 \
    case DIRECT_##KIND##_1: take((Result(*)(Argument))function)(KIND##_ARGUMENT(0)); break;        \
    case DIRECT_##KIND##_2:                                                                        \
        take((Result(*)(Argument, Argument))function)(KIND##_ARGUMENT(0), KIND##_ARGUMENT(1));     \
        break;                                                                                     \
    case DIRECT_##KIND##_3:                                                                        \
        take((Result(*)(Argument, Argument, Argument))function)(                                   \
            KIND##_ARGUMENT(0), KIND##_ARGUMENT(1), KIND##_ARGUMENT(2));                           \
        break;
#define CALL_DIRECTLY(Result, take)                                                                \
    switch (bound->direct) {                                                                       \
    case DIRECT_NOTHING:                                                                           \
        take((Result(*)(void))function)();                                                         \
        break;                                                                                     \
        DIRECT_CASES(Result, take, int64_t, INT64)                                                 \
        DIRECT_CASES(Result, take, int, INT)                                                       \
        DIRECT_CASES(Result, take, double, DOUBLE)                                                 \
    }

static inline Value invoke_directly(minml_machine *m, HostFrame *frame, const BoundFunction *bound,
                                    const Value *arguments) {
    Vm *vm = &m->vm;
    minml_cfunc function = bound->function;
    for (int i = bound->direct; i >= DIRECT_INT_1 && i <= DIRECT_INT_3; i--)
        if (INT_ARGUMENT(i - DIRECT_INT_1) != INT64_ARGUMENT(i - DIRECT_INT_1))
            return vm_raise_builtin(vm, EXCEPTION_OVERFLOW);
    int64_t number = 0;
    double real = 0;
    unsigned short type = bound->foreign->cif.rtype->type;
    Callback callback = CALLBACK_BEGIN(m, CALLBACK_UNRESTRICTED);
    switch (type) {
    case FFI_TYPE_SINT64: CALL_DIRECTLY(int64_t, number =) break;
    case FFI_TYPE_SINT32: CALL_DIRECTLY(int, number =) break;
    case FFI_TYPE_DOUBLE: CALL_DIRECTLY(double, real =) break;
    default: CALL_DIRECTLY(void, (void))
    }
    if (!host_frame_end_callback(m, frame, callback)) return VALUE_FAILED;
    if (type == FFI_TYPE_DOUBLE) return heap_new_real(&vm->heap, real);
    return int_fits(number) ? value_of_int(number) : vm_raise_builtin(vm, EXCEPTION_OVERFLOW);
}

static minml_status call_directly(Vm *vm, Native *native, Value *arguments, Value *result) {
    minml_machine *m = machine_of_vm(vm);
    HostFrame *frame = host_frame_push(m, true);
    if (!frame) return MINML_OUT_OF_MEMORY;
    return conclude(m, frame, invoke_directly(m, frame, (BoundFunction *)native, arguments),
                    result);
}

/* The layout for one argument of this type; DIRECT_NOTHING if it is not a common one. */
static Direct direct_kind(const CType *type) {
    switch (type->kind) {
    case C_INT64: return DIRECT_INT64_1;
    case C_INT32: return DIRECT_INT_1;
    case C_DOUBLE: return DIRECT_DOUBLE_1;
    default: return DIRECT_NOTHING;
    }
}

static bool choose_direct(const Interface *foreign, Direct *direct) {
    const CType *signature = foreign->signature;
    if (foreign->takes_data || signature->count > MAX_DIRECT_ARGUMENTS) return false;
    if (signature->result->kind != C_VOID && direct_kind(signature->result) == DIRECT_NOTHING)
        return false;
    *direct = DIRECT_NOTHING;
    for (uint32_t i = 0; i < signature->count; i++) {
        Direct kind = direct_kind(signature->parts[i].type);
        if (kind == DIRECT_NOTHING || kind != direct_kind(signature->parts[0].type)) return false;
        *direct = kind + i;
    }
    return true;
}

/* ---- Calls through libffi ---- */

_Static_assert((int)MAX_PARAMETERS <= (int)MOST_HELD_VALUES, "a frame holds all the arguments");

typedef struct ForeignCall {
    minml_machine *m;
    const CType *signature;
    const ForeignParameter *parameters;
    HostFrame *frame;
    Value *values; /* held by the frame */
    char *space;   /* for the result and the arguments */
    Export *callbacks;
} ForeignCall;

static void *argument_place(const ForeignCall *call, uint32_t index) {
    return call->space + call->parameters[index].offset;
}

/* An array that is passed twice has one copy, as C would expect. */
static bool lend_reals(ForeignCall *call, uint32_t index) {
    Value array = call->values[index];
    double **place = argument_place(call, index);
    for (uint32_t i = 0; i < index; i++) {
        if (call->values[i] != array || call->signature->parts[i].type->kind != C_REAL_ARRAY)
            continue;
        *place = *(double **)argument_place(call, i);
        return true;
    }
    /* The second half remembers what C was given, so that a callback's writes are not undone. */
    size_t length = value_length(array);
    vm_charge(&call->m->vm, length / REALS_PER_FUEL);
    size_t size = array_size(length, 2 * sizeof(double));
    double *reals = loan_new(call->m, &call->frame->loans, size);
    if (!reals && heap_reclaim(&call->m->vm.heap))
        reals = loan_new(call->m, &call->frame->loans, size);
    for (size_t i = 0; reals && i < length; i++)
        reals[i] = reals[length + i] = value_real(value_fields(call->values[index])[i]);
    *place = reals;
    return reals != NULL;
}

static bool take_back_reals(ForeignCall *call, uint32_t index, const double *reals) {
    size_t length = value_length(call->values[index]);
    for (size_t i = 0; i < length; i++) {
        if (bits_of_real(reals[i]) == bits_of_real(reals[length + i])) continue;
        Value real = heap_new_real(&call->m->vm.heap, reals[i]);
        if (real == VALUE_FAILED) return false;
        heap_store(&call->m->vm.heap, &value_fields(call->values[index])[i], real);
    }
    return true;
}

static bool lend_function(ForeignCall *call, uint32_t index) {
    Export *callback = export_open(call->m, call->parameters[index].callback, call->values[index]);
    if (!callback) return false;
    callback->next = call->callbacks;
    call->callbacks = callback;
    *(minml_cfunc *)argument_place(call, index) = callback->pointer;
    return true;
}

static bool lend_argument(ForeignCall *call, uint32_t index) {
    const CType *type = call->signature->parts[index].type;
    Vm *vm = &call->m->vm;
    switch (type->kind) {
    case C_REAL_ARRAY: return lend_reals(call, index);
    case C_FUNCTION: return lend_function(call, index);
    case C_BYTE_ARRAY:
        if (heap_is_young(&vm->heap, value_object(call->values[index])))
            heap_collect_minor(&vm->heap);
        *(char **)argument_place(call, index) = value_bytes(call->values[index]);
        return true;
    default:
        return convert_root_to_c(call->m, type, &call->values[index], argument_place(call, index),
                                 &call->frame->loans);
    }
}

static Value invoke(ForeignCall *call, BoundFunction *bound) {
    const CType *signature = call->signature;
    void *places[MAX_FFI_ARGUMENTS]; /* libffi may overwrite these */
    void **place = places;
    void *addresses[MAX_PARAMETERS];
    if (bound->foreign->takes_data) *place++ = &bound->data.data;
    for (uint32_t i = 0; i < signature->count; i++) {
        if (!lend_argument(call, i)) return VALUE_FAILED;
        Passing passing = call->parameters[i].passing;
        addresses[i] = argument_place(call, i);
        *place++ = passing == PASS_BY_ADDRESS ? (void *)&addresses[i] : addresses[i];
        if (passing == PASS_IN_HALVES) *place++ = (char *)addresses[i] + REGISTER_BYTES;
    }
    ASSERT(!call->m->vm.heap.pins && !call->m->context.guard);
    Callback callback = CALLBACK_BEGIN(call->m, CALLBACK_UNRESTRICTED);
    ffi_call(&bound->foreign->cif, bound->function, call->space, places);
    if (!host_frame_end_callback(call->m, call->frame, callback)) return VALUE_FAILED;
    bool written = true;
    for (uint32_t i = 0; i < signature->count && written; i++)
        if (signature->parts[i].type->kind == C_REAL_ARRAY)
            written = take_back_reals(call, i, *(double **)argument_place(call, i));
    result_narrow(signature->result, call->space);
    Value result = convert_from_c(call->m, signature->result, call->space, TAKE_AS_DECLARED);
    return written ? result : vm_stop(&call->m->vm, MINML_OUT_OF_MEMORY);
}

static minml_status call_through_libffi(Vm *vm, Native *native, Value *arguments, Value *result) {
    minml_machine *m = machine_of_vm(vm);
    BoundFunction *bound = (BoundFunction *)native;
    const Interface *foreign = bound->foreign;
    const CType *signature = foreign->signature;
    HostFrame *frame = host_frame_push(m, true);
    if (!frame) return MINML_OUT_OF_MEMORY;
    ForeignCall call = {.m = m,
                        .signature = signature,
                        .parameters = foreign->parameters,
                        .frame = frame,
                        .values = frame->held};
    if (signature->count > MAX_NATIVE_ARITY) arguments = value_fields(arguments[0]);
    for (uint32_t i = 0; i < signature->count; i++) call.values[i] = arguments[i];
    frame->held_count = signature->count;

    _Alignas(2 * sizeof(Value)) char small[SMALL_ARGUMENT_WORDS * sizeof(Value)];
    call.space = foreign->argument_bytes <= sizeof small
                     ? small
                     : loan_new(m, &frame->loans, foreign->argument_bytes);
    Value value = call.space ? invoke(&call, bound) : VALUE_FAILED;

    for (Export *callback = call.callbacks; callback; callback = callback->next)
        export_close(m, callback);
    loans_free(&m->context, &frame->loans);
    return conclude(m, frame, value, result);
}

/* ---- Binding ---- */

static void trace_bound(Cell *cell, Tracer *tracer) {
    TRACE_CELL(tracer, ((BoundFunction *)cell)->foreign);
}

static void finalize_bound(Context *context, Cell *cell) {
    host_data_release(machine_of_context(context), ((BoundFunction *)cell)->data);
}

static bool clone_bound(Context *context, Cell *copy, Cell *original) {
    return host_data_share(machine_of_context(context), &((BoundFunction *)copy)->data,
                           &((BoundFunction *)original)->data);
}

typedef struct Request {
    const char *name, *signature;
    minml_cfunc function;
    bool takes_data;
    BoundFunction *made;
} Request;

static void bind_function(minml_machine *m, TypeStore *store, void *data) {
    static const CellClass bound_class = {trace_bound, finalize_bound, clone_bound};
    Request *request = data;
    if (!request->function) task_reject(m, MINML_MISUSE, "the function is NULL");
    Interface *foreign =
        interface_read(m, store, request->signature, ML_CALLS_C, request->takes_data);
    const CType *signature = foreign->signature;
    BoundFunction *bound = cell_new(&m->context, &bound_class, sizeof *bound);
    bool is_spread = signature->count > 1 && signature->count <= MAX_NATIVE_ARITY;
    bound->native.arity = is_spread ? signature->count : 1;
    bound->native.call =
        choose_direct(foreign, &bound->direct) ? call_directly : call_through_libffi;
    bound->function = request->function;
    bound->foreign = foreign;
    request->made = bound;
    Value function = task_need(m, vm_new_native(&m->vm, &bound->native));
    names_define(m, store, request->name, signature->type, function);
}

minml_status foreign_bind(minml_machine *m, const char *name, const char *signature,
                          minml_cfunc function, const HostData *data) {
    Request request = {name, signature, function, data != NULL, NULL};
    minml_status status = task_run(m, bind_function, &request);
    if (status == MINML_OK && data) request.made->data = *data;
    return status;
}

#endif
