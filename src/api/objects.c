/* Host types, whose values hold C pointers. */
#include "machine/objects.h"
#include "machine/boundary.h"
#include "machine/host_frames.h"
#include "machine/lasting_types.h"
#include "machine/names.h"
#include "machine/tasks.h"
#include "types/host_types.h"

/* ---- Finding types ---- */

/* In "('k, 'v) Map.t", the name is what follows the arguments. */
static const char *skip_type_arguments(const char *text) {
    const char *name = text + strlen(text);
    while (name > text && name[-1] != ' ' && name[-1] != ')') name--;
    return name;
}

static HostType *find_host_type(minml_machine *m, const char *text) {
    if (!machine_admit(m)) return NULL;
    if (!text) {
        machine_fail_null(m, "the type's name");
        return NULL;
    }
    HostType *type = host_type_named(m, text);
    if (UNLIKELY(!type)) {
        type = host_type_named(m, skip_type_arguments(text));
        if (type && !host_type_has_parameters(type)) type = NULL;
    }
    if (LIKELY(type && !type->c_type)) return type;
    machine_fail(m, MINML_MISUSE,
                 type ? "%s is a struct or an enum, and holds no pointer"
                      : "no host type named \"%s\" has been defined",
                 text);
    return NULL;
}

typedef struct ObjectInstance {
    const HostType *host;
    const char *text;
    minml_type result;
} ObjectInstance;

/* The arguments mean what they would to minml_parse_type, but the name is always the host's. */
static void read_instance(minml_machine *m, TypeStore *store, void *data) {
    ObjectInstance *instance = data;
    Tycon *tycon = instance->host->type->tycon;
    const AstType *syntax = boundary_parse_type(m, store, instance->text);
    if (syntax->kind != AST_TYPE_CONSTRUCTOR || syntax->constructor.arguments.count != tycon->arity)
        task_reject(m, MINML_MISUSE, "the name of the type %s must follow its %u argument%s",
                    instance->host->name->text, tycon->arity, tycon->arity == 1 ? "" : "s");
    Type **arguments = ARENA_ARRAY(store->arena, Type *, tycon->arity);
    for (uint32_t i = 0; i < tycon->arity; i++)
        arguments[i] = names_check_type(m, store, syntax->constructor.arguments.items[i]);
    instance->result = handle_of_type(m, type_persist(store, type_apply(store, tycon, arguments)));
    if (!instance->result) task_abandon(m);
}

/* A handle on the type that a text such as "int Store.t" means, or 0. */
static minml_type parse_instance(minml_machine *m, const HostType *host, const char *text) {
    ObjectInstance instance = {host, text, 0};
    task_run(m, read_instance, &instance);
    return instance.result;
}

/* ---- Defining types ---- */

typedef struct TypeDefinition {
    const char *text;
    minml_finalizer finalizer;
    void *data;
    bool admits_equality;
} TypeDefinition;

/* The variables that come before the name, in their order. */
static Type **read_type_parameters(minml_machine *m, TypeStore *store, const char *text,
                                   HostType *type) {
    const AstType *syntax = boundary_try_parse_type(store, text);
    type->variables = syntax ? host_variables_of(store, syntax) : NULL;
    uint32_t count = type->variables ? type->variables->count : 0;
    bool is_plain = count > 0 && syntax->kind == AST_TYPE_CONSTRUCTOR &&
                    syntax->constructor.arguments.count == count;
    Type **parameters = ARENA_ARRAY(store->arena, Type *, count);
    for (uint32_t i = 0; is_plain && i < count; i++) {
        const AstType *argument = syntax->constructor.arguments.items[i];
        uint32_t index;
        is_plain = argument->kind == AST_TYPE_VARIABLE &&
                   type_find_field(type->variables, argument->variable, &index);
        if (is_plain) parameters[i] = type->variables->items[index];
    }
    if (!is_plain)
        task_reject(m, MINML_MISUSE, "\"%s\" is not a name that a script could write", text);
    return parameters;
}

static void define_type(minml_machine *m, TypeStore *store, void *data) {
    TypeDefinition *definition = data;
    const char *name = definition->text ? skip_type_arguments(definition->text) : NULL;
    boundary_check_name(m, store, name, SPACE_TYPE);
    HostType *type = host_type_new(m, name, 0);
    type->finalizer = definition->finalizer;
    type->data = definition->data;
    Type **parameters =
        name == definition->text ? NULL : read_type_parameters(m, store, definition->text, type);
    Tycon *tycon =
        host_tycon_new(store, name, parameters ? type->variables->count : 0, &type->cell);
    type->type = host_declare_abstract(store, name, tycon, parameters, definition->admits_equality);
    host_type_publish(m, type);
}

minml_status minml_define_type(minml_machine *m, const char *name, minml_finalizer finalizer,
                               void *data) {
    return task_run(m, define_type, &(TypeDefinition){name, finalizer, data, false});
}

minml_status minml_define_eqtype(minml_machine *m, const char *name, minml_finalizer finalizer,
                                 void *data) {
    return task_run(m, define_type, &(TypeDefinition){name, finalizer, data, true});
}

minml_status minml_set_weigher(minml_machine *m, const char *type_name, minml_weigher weigher) {
    HostType *type = find_host_type(m, type_name);
    if (type) type->weigher = weigher;
    return type ? MINML_OK : MINML_MISUSE;
}

minml_status minml_set_printer(minml_machine *m, const char *type_name, minml_printer printer) {
    HostType *type = find_host_type(m, type_name);
    if (type) type->printer = printer;
    return type ? MINML_OK : MINML_MISUSE;
}

/* ---- Objects ---- */

static minml_value make_object(minml_machine *m, const char *type_name, void *pointer, bool owned) {
    HostType *host = find_host_type(m, type_name);
    if (!host) return 0;
    minml_type instance = 0;
    if (host_type_has_parameters(host) && !(instance = parse_instance(m, host, type_name))) {
        if (owned) machine_finalize(m, host->finalizer, host->data, pointer);
        return 0;
    }
    Value object = owned ? host_object_own(m, host, pointer) : host_object_borrow(m, host, pointer);
    minml_value made = 0;
    if (object == VALUE_FAILED)
        machine_fail_memory(m);
    else
        made =
            handle_new(m, instance ? handle_at(&m->handles, instance)->type : host->type, object);
    if (instance) handle_release(m, instance);
    return made;
}

minml_value minml_make_object(minml_machine *m, const char *type_name, void *pointer) {
    return make_object(m, type_name, pointer, true);
}

minml_value minml_make_borrowed(minml_machine *m, const char *type_name, void *pointer) {
    return make_object(m, type_name, pointer, false);
}

static minml_status check_instance(minml_machine *m, const HostType *host, const char *text,
                                   minml_value value) {
    minml_type instance = parse_instance(m, host, text);
    if (!instance) return m->error.status;
    minml_status status = boundary_check(m, "the object", handle_at(&m->handles, instance)->type,
                                         handle_at(&m->handles, value)->type);
    handle_free(m, handle_at(&m->handles, instance));
    return status;
}

minml_status minml_to_object(minml_machine *m, minml_value value, const char *type_name,
                             void **pointer) {
    GIVE(pointer, NULL);
    Handle *handle = handle_find(m, value, HANDLE_VALUE);
    HostType *type = handle ? find_host_type(m, type_name) : NULL;
    if (!type) return MINML_MISUSE;
    if (handle->shape->kind != TYPE_APPLY || handle->shape->tycon != type->type->tycon)
        return machine_fail_mismatch(m, "the object", type->type, handle->type);
    if (host_type_has_parameters(type) && skip_type_arguments(type_name) != type_name) {
        minml_status status = check_instance(m, type, type_name, value);
        if (status != MINML_OK) return status;
    }
    void *lent;
    if (!host_object_lend(m, handle_at(&m->handles, value)->value, &lent))
        return host_report_failure(m);
    GIVE(pointer, lent);
    return MINML_OK;
}

/* The type of a handle of MINML_KIND_OBJECT; or NULL, with the error recorded. */
static const HostType *host_type_of(minml_machine *m, const Handle *handle) {
    if (!handle) return NULL;
    if (shape_kind(handle->shape) == MINML_KIND_OBJECT)
        return (const HostType *)handle->shape->tycon->host;
    machine_fail_kind(m, "a host type", handle->type);
    return NULL;
}

const char *minml_object_type_name(minml_machine *m, minml_value handle) {
    const HostType *type = host_type_of(m, handle_find(m, handle, HANDLE_VALUE | HANDLE_TYPE));
    return type ? type->name->text : NULL;
}

minml_status minml_revoke(minml_machine *m, const char *type_name, void *pointer) {
    HostType *type = find_host_type(m, type_name);
    if (!type) return MINML_MISUSE;
    host_objects_revoke(m, type, pointer);
    return MINML_OK;
}

/* ---- Conversions ---- */

typedef struct Converter {
    Native native;
    HostType *to;
    uintptr_t offset;
} Converter;

static void trace_converter(Cell *cell, Tracer *tracer) {
    TRACE_CELL(tracer, ((Converter *)cell)->to);
}

static minml_status call_converter(Vm *vm, Native *native, Value *arguments, Value *result) {
    const Converter *converter = (Converter *)native;
    *result =
        host_object_convert(machine_of_vm(vm), arguments[0], converter->to, converter->offset);
    return *result == VALUE_FAILED ? native_failure(vm, result) : MINML_OK;
}

typedef struct ConverterDefinition {
    const char *name;
    HostType *from, *to;
    uintptr_t offset;
} ConverterDefinition;

/* The function comes last, so that no script can have it while revoking would miss its results. */
static void define_converter(minml_machine *m, TypeStore *store, void *data) {
    static const CellClass converter_class = {.trace = trace_converter};
    const ConverterDefinition *definition = data;
    names_check(m, store, definition->name);
    host_type_relate(m, definition->from, definition->to, definition->offset);
    Converter *converter = cell_new(&m->context, &converter_class, sizeof *converter);
    converter->native.arity = 1;
    converter->native.call = call_converter;
    converter->to = definition->to;
    converter->offset = definition->offset;
    Type *type = type_function(store, definition->from->type, definition->to->type);
    names_define(m, store, definition->name, type,
                 task_need(m, vm_new_native(&m->vm, &converter->native)));
}

minml_status minml_define_conversion(minml_machine *m, const char *name, const char *from,
                                     const char *to, size_t offset) {
    ConverterDefinition definition = {name, find_host_type(m, from), NULL, offset};
    if (!definition.from || !(definition.to = find_host_type(m, to))) return MINML_MISUSE;
    if (host_type_has_parameters(definition.from) || host_type_has_parameters(definition.to))
        return machine_fail(m, MINML_MISUSE, "a type with parameters cannot be converted");
    return task_run(m, define_converter, &definition);
}

/* ---- Slots ---- */

typedef struct SlotDefinition {
    HostType *host;
    const char *text;
} SlotDefinition;

static void define_slots(minml_machine *m, TypeStore *store, void *data) {
    const SlotDefinition *definition = data;
    HostType *host = definition->host;
    const AstType *syntax = boundary_parse_type(m, store, definition->text);
    Type *pair[] = {host->type, boundary_check_open_type(m, store, syntax, host->variables)};
    host->slot_scheme = type_persist(store, type_tuple(store, pair, COUNT_OF(pair)));
}

minml_status minml_set_slot_type(minml_machine *m, const char *type_name, const char *slot_type) {
    HostType *host = find_host_type(m, type_name);
    if (!host) return MINML_MISUSE;
    if (host->slot_scheme)
        return machine_fail(m, MINML_MISUSE, "the slots of %s have a type already",
                            host->name->text);
    return task_run(m, define_slots, &(SlotDefinition){host, slot_type});
}

typedef struct SlotAccess {
    minml_value object, value;
    size_t index;
    minml_value *result;
} SlotAccess;

/* The type of the object's slots. A slot is mutable, so that is never polymorphic. */
static Type *slot_type_of(minml_machine *m, TypeStore *store, const Handle *object) {
    const HostType *host = host_type_of(m, object);
    if (!host) task_abandon(m);
    if (!host->slot_scheme)
        task_reject(m, MINML_MISUSE, "%s has no slots: see minml_set_slot_type", host->name->text);
    Type *pair = type_resolve(type_instantiate(store, host->slot_scheme));
    boundary_unify(m, store, "the object", pair->items[0], host->type, object->type);
    type_freeze(store, pair->items[1]);
    return type_persist(store, pair->items[1]);
}

static void read_slot(minml_machine *m, TypeStore *store, void *data) {
    const SlotAccess *access = data;
    const Handle *object = handle_at(&m->handles, access->object);
    Type *type = slot_type_of(m, store, object);
    Value option = host_object_slot(object->value, access->index);
    if (option != VALUE_NONE && access->result)
        *access->result = boundary_handle(m, store, type, value_fields(option)[0]);
}

minml_status minml_get_slot(minml_machine *m, minml_value object, size_t index,
                            minml_value *value) {
    GIVE(value, 0);
    if (!handle_find(m, object, HANDLE_VALUE)) return MINML_MISUSE;
    return task_run(m, read_slot, &(SlotAccess){.object = object, .index = index, .result = value});
}

static void write_slot(minml_machine *m, TypeStore *store, void *data) {
    const SlotAccess *access = data;
    const Handle *object = handle_at(&m->handles, access->object);
    Type *type = slot_type_of(m, store, object);
    Value option = VALUE_NONE;
    if (access->value) {
        const Handle *given = handle_at(&m->handles, access->value);
        boundary_unify(m, store, "the slot's value", type, type, given->type);
        option = task_need(m, heap_new_record(&m->vm.heap, 0, (Value[]){given->value}, 1));
    }
    if (!host_object_set_slot(m, object->value, access->index, option))
        context_out_of_memory(&m->context);
    handles_note_drop(&m->handles);
}

minml_status minml_set_slot(minml_machine *m, minml_value object, size_t index, minml_value value) {
    if (!handle_find(m, object, HANDLE_VALUE) || (value && !handle_find(m, value, HANDLE_VALUE)))
        return MINML_MISUSE;
    return task_run(m, write_slot, &(SlotAccess){.object = object, .value = value, .index = index});
}
