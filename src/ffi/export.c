#ifndef MINML_NO_FFI

#include "ffi/export.h"
#include "ffi/foreign.h"
#include "machine/boundary.h"
#include "machine/host_frames.h"
#include "machine/runs.h"
#include "machine/tasks.h"
#include <errno.h>

/* A result lasts until its function's next call, which never comes if the function was freed while
 * it ran. This many such results are kept, so that one-shot exports do not fill the memory. */
enum { OWED_RESULTS = 16 };

/* ---- Calls from C ---- */

static void let_go(minml_machine *m, Export *export) {
    if (export->last_result) handle_free(m, handle_at(&m->handles, export->last_result));
    if (export->function) handle_free(m, handle_at(&m->handles, export->function));
    export->function = export->last_result = 0;
    loans_free(&m->context, &export->loans);
}

static NOINLINE void end_last_call(minml_machine *m, Export *export) {
    if (export->owes_result)
        handle_set(m, handle_at(&m->handles, export->function), VALUE_UNIT);
    else
        let_go(m, export);
}

static Outcome failed_conversion(minml_machine *m) {
    m->vm.trace.count = 0;
    return (Outcome){.status = m->vm.failure, .value = m->vm.exception};
}

/* Converts the arguments from `done` on, and packs them if they are too many to spread. Returns
 * how many values there are, or 0 on failure. */
static NOINLINE size_t convert_rest(minml_machine *m, const CType *signature, void **arguments,
                                    Value *values, size_t done) {
    Pin pin;
    heap_pin(&m->vm.heap, &pin, values, done);
    for (; pin.count < signature->count; pin.count++) {
        Value value = convert_from_c(m, signature->parts[pin.count].type, arguments[pin.count],
                                     TAKE_BORROWED);
        if (value == VALUE_FAILED) break;
        values[pin.count] = value;
    }
    size_t count = pin.count;
    heap_unpin(&m->vm.heap, &pin);
    if (count < signature->count) return 0;
    if (count <= MAX_NATIVE_ARITY) return count;
    values[0] = heap_new_record(&m->vm.heap, 0, values, count);
    return values[0] != VALUE_FAILED;
}

/* The common integers are converted here, as they allocate nothing. */
static inline Outcome call_function(minml_machine *m, Export *export, void **arguments,
                                    Value *values) {
    const CType *signature = export->foreign->signature;
    values[0] = VALUE_UNIT;
    size_t count = 0;
    for (; count < signature->count; count++) {
        CKind kind = signature->parts[count].type->kind;
        int64_t number = kind == C_INT64   ? *(int64_t *)arguments[count]
                         : kind == C_INT32 ? *(int32_t *)arguments[count]
                                           : INT64_MAX;
        if (!int_fits(number)) break;
        values[count] = value_of_int(number);
    }
    if (count < signature->count || count > MAX_NATIVE_ARITY) {
        count = convert_rest(m, signature, arguments, values, count);
        if (count == 0) return failed_conversion(m);
    }
    Value function = handle_at(&m->handles, export->function)->value;
    return count > 1 ? vm_call_spread(&m->vm, function, values, count, export->foreign->context)
                     : vm_call(&m->vm, function, values[0], export->foreign->context);
}

static inline bool deliver_result(minml_machine *m, Export *export, Value value, void *result) {
    const CType *type = export->foreign->signature->result;
    if (type->kind == C_INT64) {
        *(int64_t *)result = value_int(value);
        return true;
    }
    if (type->has_pointers) {
        Handle *kept = handle_at(&m->handles, export->last_result);
        handle_set(m, kept, value);
        loans_free(&m->context, &export->loans);
        if (!convert_root_to_c(m, type, &kept->value, result, &export->loans)) return false;
    } else if (!convert_to_c(m, type, value, result, &export->loans)) {
        return false;
    }
    result_widen(type, result);
    return true;
}

/* The frame of the bound C function that is making a callback, or NULL. */
static HostFrame *bound_caller(const minml_machine *m) {
    return m->frame && m->frame->is_bound ? m->frame : NULL;
}

/* Returns zero to C, and leaves the failure for the bound function, if any, to pass on. */
static NOINLINE void give_up_call(minml_machine *m, const CType *type, minml_status status,
                                  void *result) {
    HostFrame *bound = bound_caller(m);
    if (bound && status == MINML_SUSPENDED)
        status = machine_fail(m, MINML_MISUSE, "a host function paused beneath a bound C function");
    if (bound) bound->failure = status;
    if (type->kind == C_VOID) return;
    memset(result, 0, type->size);
    result_widen(type, result);
}

static inline minml_status admit_call(minml_machine *m, const Export *export) {
    bool has_failed = bound_caller(m) && m->frame->failure != MINML_OK;
    if (has_failed && !crossings_are_gone(&m->crossings, C_STACK_POSITION()))
        return m->frame->failure;
    if (!machine_admit(m)) return MINML_MISUSE;
    if (!export->is_closed) return MINML_OK;
    return machine_fail(m, MINML_MISUSE, "C called a function pointer that is no longer valid");
}

static void call_from_c(ffi_cif *cif, void *result, void **arguments, void *data) {
    (void)cif;
    Export *export = data;
    minml_machine *m = export->machine;
    minml_status status = admit_call(m, export);
    if (LIKELY(status == MINML_OK)) {
        MachineEntry entry = machine_enter(m);
        export->running++;
        Value values[MAX_PARAMETERS];
        Outcome outcome = call_function(m, export, arguments, values);
        if (outcome.status != MINML_OK)
            status = run_failed(m, outcome, NULL);
        else if (!deliver_result(m, export, outcome.value, result))
            status = run_failed(m, failed_conversion(m), NULL);
        if (--export->running == 0 && export->is_closed) end_last_call(m, export);
        machine_leave(m, entry);
    }
    if (status != MINML_OK) give_up_call(m, export->foreign->signature->result, status, result);
}

/* ---- Closures ---- */

/* libffi sets up its allocator, which the whole process shares, at the first request and without
 * enough locking. A request that cannot be met gets that over with as the library is loaded, before
 * machines can race for it, and takes no memory. */
#if defined(__GNUC__)
__attribute__((constructor)) static void set_up_closure_allocator(void) {
    int error = errno;
    void *code;
    void *closure = ffi_closure_alloc(SIZE_MAX, &code);
    if (closure) ffi_closure_free(closure);
    errno = error;
}
#endif

static void trace_export(Cell *cell, Tracer *tracer) {
    TRACE_CELL(tracer, ((Export *)cell)->foreign);
}

static void finalize_export(Context *context, Cell *cell) {
    Export *export = (Export *)cell;
    loans_free(context, &export->loans);
    if (export->closure) ffi_closure_free(export->closure);
}

static Export *new_export(minml_machine *m, Interface *foreign) {
    static const CellClass export_class = {.trace = trace_export, .finalize = finalize_export};
    Export *export = cell_try_new(&m->context, &export_class, sizeof *export);
    if (!export) return NULL;
    export->machine = m;
    export->foreign = foreign;
    void *code;
    export->closure = ffi_closure_alloc(sizeof(ffi_closure), &code);
    if (!export->closure ||
        ffi_prep_closure_loc(export->closure, &foreign->cif, call_from_c, export, code) != FFI_OK)
        return NULL;
    memcpy(&export->pointer, &code, sizeof code);
    return export;
}

Export *export_open(minml_machine *m, Interface *foreign, Value function) {
    Export *export = foreign->spare ? foreign->spare : new_export(m, foreign);
    cell_before_change(&m->context, foreign);
    foreign->spare = NULL;
    if (export) {
        bool keeps_result = foreign->signature->result->has_pointers;
        export->function = handle_of_cell(m, HANDLE_INTERNAL, export);
        if (keeps_result) export->last_result = handle_of_cell(m, HANDLE_INTERNAL, NULL);
        if (export->function && (export->last_result || !keeps_result)) {
            handle_set(m, handle_at(&m->handles, export->function), function);
            export->is_closed = false;
            return export;
        }
        let_go(m, export);
    }
    vm_stop(&m->vm, MINML_OUT_OF_MEMORY);
    return NULL;
}

void export_close(minml_machine *m, Export *export) {
    export->is_closed = true;
    if (export->running > 0) return;
    let_go(m, export);
    export->foreign->spare = export;
}

/* ---- The host's exports ---- */

typedef struct Exporting {
    minml_value function;
    const char *signature;
    Export *made;
} Exporting;

static void export_function(minml_machine *m, TypeStore *store, void *data) {
    Exporting *exporting = data;
    Interface *foreign = interface_read(m, store, exporting->signature, C_CALLS_ML, false);
    const Handle *function = handle_at(&m->handles, exporting->function);
    Type *type = foreign->signature->type;
    boundary_unify(m, store, "the function", type, type, function->type);
    exporting->made = export_open(m, foreign, function->value);
    if (!exporting->made) context_out_of_memory(&m->context);
}

minml_status foreign_export(minml_machine *m, minml_value function, const char *signature,
                            minml_cfunc *pointer) {
    Exporting exporting = {function, signature, NULL};
    minml_status status = task_run(m, export_function, &exporting);
    if (status != MINML_OK) return status;
    if (!pointer) {
        export_close(m, exporting.made);
        return MINML_OK;
    }
    exporting.made->next = m->exports;
    m->exports = exporting.made;
    *pointer = exporting.made->pointer;
    return MINML_OK;
}

/* Those that owe a result are listed newest first. */
static void drop_old_results(minml_machine *m) {
    size_t kept = 0;
    for (Export **link = &m->exports; *link;) {
        Export *export = *link;
        if (export->owes_result && export->running == 0 && ++kept >= OWED_RESULTS) {
            *link = export->next;
            let_go(m, export);
        } else {
            link = &export->next;
        }
    }
}

void foreign_free_export(minml_machine *m, minml_cfunc pointer) {
    Export **link = &m->exports;
    while (*link && (*link)->pointer != pointer) link = &(*link)->next;
    Export *export = *link;
    if (!export || export->is_closed) {
        machine_fail(m, MINML_MISUSE, "this machine has no such export, or it has been freed");
        return;
    }
    *link = export->next;
    export->owes_result = export->running > 0 && export->foreign->signature->result->has_pointers;
    export_close(m, export);
    if (!export->owes_result) return;
    export->next = m->exports;
    m->exports = export;
    drop_old_results(m);
}

#endif
