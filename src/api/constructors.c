/* Making and taking apart the values of datatypes, and exceptions. */
#include "machine/constructors.h"
#include "machine/boundary.h"
#include "machine/names.h"
#include "machine/tasks.h"

/* A copy of the record in a handle, with another tag. */
static Value retag(minml_machine *m, const Handle *record, unsigned tag) {
    size_t length = value_length(record->value);
    Value copy = task_need(m, heap_new(&m->vm.heap, OBJECT_RECORD, tag, length));
    for (size_t i = 0; i < length; i++)
        heap_store(&m->vm.heap, &value_fields(copy)[i], value_fields(record->value)[i]);
    return copy;
}

static Value construct_value(minml_machine *m, const Layout *layout, const Handle *argument) {
    if (!layout->has_argument) return value_of_int(layout->tag);
    if (layout_is_transparent(layout)) return argument->value;
    if (layout_is_spread(layout)) return retag(m, argument, layout->tag);
    ObjectKind kind = layout->is_ref ? OBJECT_ARRAY : OBJECT_RECORD;
    Value box = task_need(m, heap_new(&m->vm.heap, kind, layout->tag, 1));
    heap_store(&m->vm.heap, value_fields(box), argument->value);
    return box;
}

/* ---- Making ---- */

typedef struct Construction {
    Type *type; /* or NULL */
    const char *name;
    const Handle *argument; /* or NULL */
    minml_value result;
} Construction;

/* `parameter` is an instance, or NULL. */
static void check_argument(minml_machine *m, TypeStore *store, const Construction *construction,
                           Type *parameter) {
    const Handle *argument = construction->argument;
    if (!parameter != !argument)
        task_reject(m, MINML_TYPE_ERROR, "the constructor %s %s argument", construction->name,
                    parameter ? "needs an" : "takes no");
    if (!argument || type_unify(store, parameter, type_instantiate(store, argument->type))) return;
    machine_fail_mismatch(m, "the constructor's argument", type_persist(store, parameter),
                          argument->type);
    task_abandon(m);
}

static void finish_construction(minml_machine *m, TypeStore *store, Construction *construction,
                                const Layout *layout, Type *type) {
    if (layout->is_ref) type_freeze(store, type);
    Value value = construct_value(m, layout, construction->argument);
    construction->result = boundary_handle(m, store, type, value);
}

static void construct_by_type(minml_machine *m, TypeStore *store, void *data) {
    Construction *construction = data;
    Type *instance = type_instantiate(store, construction->type);
    Type *shape = type_expand(store, instance);
    const Datatype *datatype = shape->kind == TYPE_APPLY ? shape->tycon->datatype : NULL;
    for (uint32_t i = 0; datatype && i < datatype->count; i++) {
        const Constructor *constructor = &datatype->constructors[i];
        if (strcmp(constructor->name->text, construction->name) != 0) continue;
        check_argument(m, store, construction, constructor_argument(store, constructor, shape));
        finish_construction(m, store, construction, &constructor->layout, instance);
        return;
    }
    machine_fail(m, MINML_TYPE_ERROR, "%s is not a constructor of type ", construction->name);
    lasting_type_print(m, &m->error.text, construction->type);
    task_abandon(m);
}

static void construct_by_name(minml_machine *m, TypeStore *store, void *data) {
    Construction *construction = data;
    Binding binding = names_find_constructor(m, store, construction->name);
    if (binding.role != ROLE_EXCEPTION && (binding.role != ROLE_CONSTRUCTOR || construction->type))
        task_reject(m, MINML_TYPE_ERROR, "%s is not %s", construction->name,
                    construction->type ? "an exception" : "a constructor");
    Type *type = type_expand(store, type_instantiate(store, binding.type));
    bool carries = type->kind == TYPE_FUNCTION;
    check_argument(m, store, construction, carries ? type->items[0] : NULL);
    if (carries) type = type->items[1];
    if (binding.role == ROLE_CONSTRUCTOR) {
        finish_construction(m, store, construction, &binding.constructor->layout, type);
        return;
    }
    Value fields[2];
    fields[EXCEPTION_IDENTITY] = binding.home == HOME_BUILTIN
                                     ? task_need(m, vm_builtin_identity(&m->vm, binding.number))
                                     : binding.slot->value;
    fields[EXCEPTION_PAYLOAD] = carries ? construction->argument->value : VALUE_UNIT;
    Value exception = task_need(m, heap_new_record(&m->vm.heap, 0, fields, COUNT_OF(fields)));
    construction->result = boundary_handle(m, store, type, exception);
}

minml_value minml_make_constructor(minml_machine *m, minml_type type, const char *name,
                                   minml_value argument) {
    Construction construction = {.name = name};
    if (!name) {
        machine_fail_null(m, "the name");
        return 0;
    }
    if (argument && !(construction.argument = handle_find(m, argument, HANDLE_VALUE))) return 0;
    Task task = construct_by_name;
    if (type) {
        Handle *given = handle_find(m, type, HANDLE_TYPE);
        if (!given) return 0;
        construction.type = given->type;
        if (type_builtin_of(given->shape) != TYCON_EXN) task = construct_by_type;
    }
    task_run(m, task, &construction);
    return construction.result;
}

/* ---- Taking apart ---- */

typedef struct Destruction {
    minml_value whole;
    const char **name;
    minml_value *argument;
} Destruction;

/* A type variable that only the declaration mentions stands for one type that nobody knows. */
static Type *part_type(TypeStore *store, Type *part, bool whole_is_polymorphic) {
    if (whole_is_polymorphic) return part;
    part = type_instantiate(store, part);
    type_freeze(store, part);
    return part;
}

static void destruct(minml_machine *m, TypeStore *store, void *data) {
    Destruction *destruction = data;
    Handle *whole = handle_at(&m->handles, destruction->whole);
    const char *name;
    Type *type;
    Value payload = VALUE_UNIT;
    if (type_builtin_of(whole->shape) == TYCON_EXN) {
        Value text = exception_name(whole->value);
        name = handle_try_attach(m, whole, value_bytes(text), value_length(text));
        if (!name) context_out_of_memory(&m->context);
        type = exception_payload_type(store, whole->value, VIEWER_HOST);
        payload = value_fields(whole->value)[EXCEPTION_PAYLOAD];
    } else {
        const Constructor *constructor =
            constructor_of_value(whole->shape->tycon->datatype, whole->value);
        const Layout *layout = &constructor->layout;
        name = constructor->name->text;
        type = constructor_argument(store, constructor, whole->shape);
        if (type && destruction->argument)
            payload = layout_is_spread(layout) && layout->tag != 0
                          ? retag(m, whole, 0)
                          : constructor_payload(layout, whole->value);
    }
    if (type && destruction->argument)
        *destruction->argument = boundary_handle(
            m, store, part_type(store, type, type_is_polymorphic(whole->shape)), payload);
    GIVE(destruction->name, name);
}

minml_status minml_to_constructor(minml_machine *m, minml_value value, const char **name,
                                  minml_value *argument) {
    GIVE(name, NULL);
    GIVE(argument, 0);
    Handle *handle = handle_find(m, value, HANDLE_VALUE);
    if (!handle) return MINML_MISUSE;
    const Type *shape = handle->shape;
    if (shape->kind != TYPE_APPLY ||
        (!shape->tycon->datatype && shape->tycon->builtin != TYCON_EXN))
        return machine_fail_kind(m, "a datatype or an exception", handle->type);
    return task_run(m, destruct, &(Destruction){value, name, argument});
}
