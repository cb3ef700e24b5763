#include "machine/objects.h"

typedef struct HostObject {
    Cell cell;
    HostType *type;
    void *pointer;
    bool owned;
    Share *share; /* if it is owned */
} HostObject;

static void trace_object(Cell *cell, Tracer *tracer) {
    TRACE_CELL(tracer, ((HostObject *)cell)->type);
}

static void finalize_object(Context *context, Cell *cell) {
    HostObject *object = (HostObject *)cell;
    if (object->owned && share_leave(machine_of_context(context), &object->share))
        machine_finalize(machine_of_context(context), object->type->finalizer, object->type->data,
                         object->pointer);
}

static bool clone_object(Context *context, Cell *copy, Cell *original) {
    HostObject *object = (HostObject *)original;
    return !object->owned ||
           share_extend(machine_of_context(context), &((HostObject *)copy)->share, &object->share);
}

Value host_object_new(minml_machine *m, HostType *type, void *pointer, bool owned) {
    static const CellClass object_class = {trace_object, finalize_object, clone_object};
    heap_collect_if_due(&m->vm.heap);
    HostObject *object = heap_allocate_cell(&m->vm.heap, &object_class, sizeof *object);
    if (!object) {
        if (owned) machine_finalize(m, type->finalizer, type->data, pointer);
        return vm_stop(&m->vm, MINML_OUT_OF_MEMORY);
    }
    object->type = type;
    object->pointer = pointer;
    object->owned = owned;
    return heap_new_cell(&m->vm.heap, &object->cell);
}

void *host_object_pointer(Value object) { return ((HostObject *)value_cell(object))->pointer; }
