/* Host types, whose values hold C pointers. */
#include "machine/objects.h"
#include "machine/boundary.h"
#include "machine/lasting_types.h"
#include "machine/tasks.h"

/* ---- Types ---- */

static void trace_host_type(Cell *cell, Tracer *tracer) {
    HostType *type = (HostType *)cell;
    TRACE_CELL(tracer, type->next);
    TRACE_CELL(tracer, type->name);
    TRACE_TYPE(tracer, type->type);
}

static HostType **find_link(minml_machine *m, const char *name) {
    HostType **link = &m->host_types;
    while (*link && strcmp((*link)->name->text, name) != 0) link = &(*link)->next;
    return link;
}

static HostType *find_host_type(minml_machine *m, const char *name) {
    if (!machine_admit(m)) return NULL;
    if (!name) {
        machine_fail_null(m, "the type's name");
        return NULL;
    }
    HostType *type = *find_link(m, name);
    if (!type) machine_fail(m, MINML_MISUSE, "no host type named \"%s\" has been defined", name);
    return type;
}

typedef struct TypeDefinition {
    const char *name;
    minml_finalizer finalizer;
    void *data;
} TypeDefinition;

static void define_type(minml_machine *m, TypeStore *store, void *data) {
    static const CellClass host_type_class = {.trace = trace_host_type};
    TypeDefinition *definition = data;
    boundary_check_name(m, store, definition->name, SPACE_TYPE);
    HostType *type = cell_new(&m->context, &host_type_class, sizeof *type);
    type->name = symbol_of(&m->context, definition->name);
    type->finalizer = definition->finalizer;
    type->data = definition->data;
    type->type = environment_define_type(store, definition->name, &type->cell);
    HostType **link = find_link(m, definition->name);
    for (HostType *other = m->host_types; other; other = other->next)
        cell_before_change(&m->context, other);
    if (*link) {
        type->next = (*link)->next;
        (*link)->next = NULL;
    }
    *link = type;
}

minml_status minml_define_type(minml_machine *m, const char *name, minml_finalizer finalizer,
                               void *data) {
    return task_run(m, define_type, &(TypeDefinition){name, finalizer, data});
}

/* ---- Objects ---- */

static minml_value make_object(minml_machine *m, const char *type_name, void *pointer, bool owned) {
    HostType *type = find_host_type(m, type_name);
    if (!type) return 0;
    Value object = host_object_new(m, type, pointer, owned);
    if (object != VALUE_FAILED) return handle_new(m, type->type, object);
    machine_fail_memory(m);
    return 0;
}

minml_value minml_make_object(minml_machine *m, const char *type_name, void *pointer) {
    return make_object(m, type_name, pointer, true);
}

minml_value minml_make_borrowed(minml_machine *m, const char *type_name, void *pointer) {
    return make_object(m, type_name, pointer, false);
}

minml_status minml_to_object(minml_machine *m, minml_value value, const char *type_name,
                             void **pointer) {
    GIVE(pointer, NULL);
    Handle *handle = handle_find(m, value, HANDLE_VALUE);
    HostType *type = handle ? find_host_type(m, type_name) : NULL;
    if (!type) return MINML_MISUSE;
    if (handle->shape->kind != TYPE_APPLY || handle->shape->tycon != type->type->tycon)
        return machine_fail_mismatch(m, "the object", type->type, handle->type);
    GIVE(pointer, host_object_pointer(handle->value));
    return MINML_OK;
}

const char *minml_object_type_name(minml_machine *m, minml_value handle) {
    Handle *found = handle_find(m, handle, HANDLE_VALUE | HANDLE_TYPE);
    if (!found) return NULL;
    if (shape_kind(found->shape) == MINML_KIND_OBJECT)
        return ((const HostType *)found->shape->tycon->host)->name->text;
    machine_fail_kind(m, "a host type", found->type);
    return NULL;
}
