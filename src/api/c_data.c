/* Named structs and enums, and whole values to and from C's memory. */
#include "base/map.h"
#include "machine/boundary.h"
#include "machine/host_frames.h"
#include "machine/host_types.h"
#include "machine/names.h"
#include "machine/tasks.h"
#include "marshal/convert.h"
#include "marshal/layouts.h"
#include "types/host_types.h"

/* ---- Structs and enums ---- */

typedef struct StructDefinition {
    const char *name, *fields;
    size_t size;
} StructDefinition;

static void define_struct(minml_machine *m, TypeStore *store, void *data) {
    const StructDefinition *definition = data;
    const char *name = definition->name;
    boundary_check_name(m, store, name, SPACE_TYPE);
    CType *type = signature_read_struct(m, store, definition->fields);
    if (type->size != definition->size)
        task_reject(m, MINML_MISUSE, "the fields of %s take %zu bytes, but its size is %zu", name,
                    (size_t)type->size, definition->size);
    HostType *host = host_type_new(m, name, 0);
    host->c_type = type;
    Tycon *tycon = host_tycon_new(store, name, 0, &host->cell);
    host->type = type->type = host_declare_abbreviation(store, name, tycon, type->type);
    host_type_publish(m, host);
}

minml_status minml_define_struct(minml_machine *m, const char *name, const char *fields,
                                 size_t size) {
    return task_run(m, define_struct, &(StructDefinition){name, fields, size});
}

typedef struct EnumDefinition {
    const char *name;
    const char *const *constructors;
    const int *numbers;
    size_t count;
} EnumDefinition;

enum { MOST_ENUM_CONSTRUCTORS = 1 << 16 };

/* The constructors' names in the structure that has the type. */
static const char **qualify_constructors(minml_machine *m, TypeStore *store,
                                         const EnumDefinition *definition) {
    const char *dot = strrchr(definition->name, '.');
    size_t prefix = dot ? (size_t)(dot + 1 - definition->name) : 0;
    const char **paths = ARENA_ARRAY(store->arena, const char *, definition->count);
    Map given = {0};
    for (size_t i = 0; i < definition->count; i++) {
        const char *name = definition->constructors[i];
        names_check(m, store, name);
        Symbol *symbol = symbol_of(&m->context, name);
        if (strchr(name, '.') || map_get(&given, (uintptr_t)symbol))
            task_reject(m, MINML_MISUSE, "the constructor %s %s", name,
                        strchr(name, '.') ? "cannot have a dot" : "is given twice");
        map_put(store->arena, &given, (uintptr_t)symbol, symbol);
        char *path = arena_allocate(store->arena, prefix + symbol->length + 1);
        memcpy(path, definition->name, prefix);
        memcpy(path + prefix, name, symbol->length + 1);
        paths[i] = path;
    }
    return paths;
}

static void define_enum(minml_machine *m, TypeStore *store, void *data) {
    const EnumDefinition *definition = data;
    const char *name = definition->name;
    boundary_check_name(m, store, name, SPACE_TYPE);
    if (!definition->constructors || definition->count - 1 >= MOST_ENUM_CONSTRUCTORS)
        task_reject(m, MINML_MISUSE, "an enum needs from 1 to 65536 constructors");
    const char **paths = qualify_constructors(m, store, definition);
    HostType *host = host_type_new(m, name, definition->count);
    host->is_counted = true;
    for (int i = 0; i < (int)definition->count; i++) {
        host->values[i] = definition->numbers ? definition->numbers[i] : i;
        host->is_counted &= host->values[i] == i;
    }
    host->c_type = signature_of_enum(m, host);
    Tycon *tycon = host_tycon_new(store, name, 0, &host->cell);
    host->type = host->c_type->type =
        host_declare_enumeration(store, name, tycon, paths, (uint32_t)definition->count);
    host_type_publish(m, host);
}

minml_status minml_define_enum(minml_machine *m, const char *name, const char *const *constructors,
                               const int *numbers, size_t count) {
    return task_run(m, define_enum, &(EnumDefinition){name, constructors, numbers, count});
}

/* ---- Packing and unpacking ---- */

static NOINLINE minml_status refuse_size(minml_machine *m, const KnownLayout *layout, size_t wanted,
                                         size_t given) {
    return machine_fail(m, MINML_MISUSE, "this %s takes %zu bytes in C, but the size is %zu",
                        layout->text, wanted, given);
}

static minml_status accept_type(minml_machine *m, KnownLayout *layout, Type *type) {
    minml_status status = boundary_check(m, "the value", layout->type->type, type);
    if (status != MINML_OK) return status;
    cell_before_change(&m->context, layout);
    layout->accepted = type;
    return MINML_OK;
}

static bool unpack_value(minml_machine *m, const CType *type, Handle *handle, void *target) {
    return convert_root_to_c(m, type, &handle->value, target, &handle->texts);
}

/* To round to a float needs the machine's floating-point environment. */
static NOINLINE bool unpack_floats(minml_machine *m, const CType *type, Handle *handle,
                                   void *target) {
    MachineEntry entry = machine_enter(m);
    bool is_done = unpack_value(m, type, handle, target);
    machine_leave(m, entry);
    return is_done;
}

static NOINLINE minml_status unpack_anything(minml_machine *m, minml_value value,
                                             const char *layout, void *target, size_t size) {
    KnownLayout *known = machine_admit(m) ? layout_find(m, layout) : NULL;
    Handle *handle = known ? handle_find(m, value, HANDLE_VALUE) : NULL;
    if (!handle) return m->error.status;
    if (handle->type != known->accepted && accept_type(m, known, handle->type) != MINML_OK)
        return m->error.status;
    const CType *type = known->type;
    size_t wanted = type->size;
    if (type->kind == C_SEQUENCE)
        wanted =
            array_size(convert_sequence_length(type, handle->value), type->parts[0].type->size);
    if (size != wanted) return refuse_size(m, known, wanted, size);
    if (!target && size > 0) return machine_fail_null(m, "the target");
    bool is_done = type->has_floats ? unpack_floats(m, type, handle, target)
                                    : unpack_value(m, type, handle, target);
    return is_done ? MINML_OK : host_report_failure(m);
}

/* A host function usually unpacks its argument by the layout that it used the last time. */
minml_status minml_unpack(minml_machine *m, minml_value value, const char *layout, void *target,
                          size_t size) {
    Handle *handle = machine_is_usable(m) ? handle_peek(m, value) : NULL;
    const KnownLayout *known = layout_recent(m, layout);
    bool is_usual = handle && known && handle->type == known->accepted && target &&
                    size == known->type->size && known->type->kind == C_STRUCT &&
                    !known->type->has_floats && layout && layout_is(m, known, layout);
    if (UNLIKELY(!is_usual)) return unpack_anything(m, value, layout, target, size);
    if (convert_fields_to_c(m, known->type, handle->value, target, &handle->texts)) return MINML_OK;
    return m->vm.failure == MINML_OUT_OF_MEMORY ? unpack_anything(m, value, layout, target, size)
                                                : host_report_failure(m);
}

static Value pack_value(minml_machine *m, const CType *type, const void *source, size_t count) {
    return type->kind == C_SEQUENCE ? convert_sequence_from_c(m, type, source, count)
                                    : convert_from_c(m, type, source, TAKE_AS_DECLARED);
}

static NOINLINE Value pack_floats(minml_machine *m, const CType *type, const void *source,
                                  size_t count) {
    MachineEntry entry = machine_enter(m);
    Value value = pack_value(m, type, source, count);
    machine_leave(m, entry);
    return value;
}

minml_value minml_pack(minml_machine *m, const char *layout, const void *source, size_t size) {
    const KnownLayout *known = machine_admit(m) ? layout_find(m, layout) : NULL;
    if (!known) return 0;
    const CType *type = known->type;
    size_t each = type->kind == C_SEQUENCE ? type->parts[0].type->size : type->size;
    size_t count = type->kind == C_SEQUENCE ? size / each : 1;
    if (size != count * each) {
        refuse_size(m, known, count * each, size);
    } else if (!source && size > 0) {
        machine_fail_null(m, "the source");
    } else {
        Value value = type->has_floats ? pack_floats(m, type, source, count)
                                       : pack_value(m, type, source, count);
        if (value != VALUE_FAILED) return handle_new(m, type->type, value);
        host_report_failure(m);
    }
    return 0;
}
