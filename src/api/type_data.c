/* Types as data, for hosts that convert values by type. */
#include "machine/boundary.h"
#include "machine/lasting_types.h"
#include "machine/names.h"
#include "machine/tasks.h"

static minml_status give_type(minml_machine *m, Type *type, minml_type *result) {
    if (!result) return MINML_OK;
    *result = handle_of_type(m, type);
    return *result ? MINML_OK : m->error.status;
}

minml_kind minml_kind_of(minml_machine *m, minml_value handle) {
    Handle *found = handle_find(m, handle, HANDLE_VALUE | HANDLE_TYPE);
    return found ? shape_kind(found->shape) : MINML_KIND_NONE;
}

const char *minml_type_of(minml_machine *m, minml_value handle) {
    Handle *found = handle_find(m, handle, HANDLE_VALUE | HANDLE_TYPE);
    if (!found) return NULL;
    Buffer text = {.context = &m->context};
    lasting_type_print(m, &text, found->type);
    return handle_attach_buffer(m, found, &text);
}

const char *minml_label(minml_machine *m, minml_value handle, size_t index) {
    Handle *found = handle_find(m, handle, HANDLE_VALUE | HANDLE_TYPE);
    if (!found) return NULL;
    const Type *shape = found->shape;
    if (shape->kind != TYPE_RECORD) {
        machine_fail_kind(m, "a record or a tuple", found->type);
        return NULL;
    }
    if (index >= shape->count) {
        machine_fail_index(m, index, shape->count);
        return NULL;
    }
    if (shape->labels) return shape->labels[index]->text;
    Buffer text = {.context = &m->context};
    buffer_format(&text, "%zu", index + 1);
    return handle_attach_buffer(m, found, &text);
}

typedef struct TypeText {
    const char *text;
    minml_type *result;
} TypeText;

static void parse_host_type(minml_machine *m, TypeStore *store, void *data) {
    TypeText *given = data;
    const AstType *syntax = boundary_parse_type(m, store, given->text);
    Type *type = names_check_type(m, store, syntax);
    if (give_type(m, type, given->result) != MINML_OK) task_abandon(m);
}

minml_status minml_parse_type(minml_machine *m, const char *text, minml_type *type) {
    GIVE(type, 0);
    return task_run(m, parse_host_type, &(TypeText){text, type});
}

minml_status minml_get_type(minml_machine *m, minml_value value, minml_type *type) {
    GIVE(type, 0);
    Handle *found = handle_find(m, value, HANDLE_VALUE);
    return found ? give_type(m, found->type, type) : MINML_MISUSE;
}

size_t minml_type_part_count(minml_machine *m, minml_type type) {
    Handle *found = handle_find(m, type, HANDLE_TYPE);
    return found ? found->shape->count : 0;
}

minml_status minml_type_part(minml_machine *m, minml_type type, size_t index, minml_type *part) {
    GIVE(part, 0);
    Handle *found = handle_find(m, type, HANDLE_TYPE);
    if (!found) return MINML_MISUSE;
    if (index >= found->shape->count) return machine_fail_index(m, index, found->shape->count);
    return give_type(m, found->shape->items[index], part);
}

static size_t count_constructors(const Type *shape) {
    return shape->kind == TYPE_APPLY && shape->tycon->datatype ? shape->tycon->datatype->count : 0;
}

size_t minml_type_constructor_count(minml_machine *m, minml_type type) {
    Handle *found = handle_find(m, type, HANDLE_TYPE);
    return found ? count_constructors(found->shape) : 0;
}

typedef struct Alternative {
    Type *shape;
    const Constructor *constructor;
    minml_type *argument;
} Alternative;

static void give_argument_type(minml_machine *m, TypeStore *store, void *data) {
    Alternative *alternative = data;
    Type *type = constructor_argument(store, alternative->constructor, alternative->shape);
    if (type && give_type(m, type_persist(store, type), alternative->argument) != MINML_OK)
        task_abandon(m);
}

minml_status minml_type_constructor(minml_machine *m, minml_type type, size_t index,
                                    const char **name, minml_type *argument) {
    GIVE(name, NULL);
    GIVE(argument, 0);
    Handle *found = handle_find(m, type, HANDLE_TYPE);
    if (!found) return MINML_MISUSE;
    Type *shape = found->shape;
    if (index >= count_constructors(shape))
        return machine_fail_index(m, index, count_constructors(shape));
    Alternative alternative = {shape, &shape->tycon->datatype->constructors[index], argument};
    minml_status status = task_run(m, give_argument_type, &alternative);
    if (status == MINML_OK) GIVE(name, alternative.constructor->name->text);
    return status;
}
