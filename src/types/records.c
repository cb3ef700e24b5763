/* Records of which only some fields are known yet, as in `#x r` or the pattern `{x, ...}`.
 *
 * Such a type is a variable with an OpenRecord. It can be generalised, and then each instance has
 * field types of its own; but code selects a field by its position, so all must end up with the
 * same labels. They form a family, and when one turns out to be a record, so do the others. */
#include "types/infer.h"

void open_record_start(TypeStore *store, Type *variable) {
    OpenRecord *record = variable->record = ARENA_NEW(store->arena, OpenRecord);
    record->variable = variable;
    record->leader = record->relative = record;
}

void open_record_add(TypeStore *store, OpenRecord *record, Field field) {
    PUSH(store->arena, record->fields, field);
    map_put(store->arena, &record->types, (uintptr_t)field.label, field.type);
}

static Type *new_field_type(TypeStore *store, const Type *variable) {
    Type *type = type_variable(store);
    type->level = variable->level;
    type->needs_equality = variable->needs_equality;
    return type;
}

Type *open_record_field(TypeStore *store, Type *variable, Symbol *label) {
    Type *type = map_get(&variable->record->types, (uintptr_t)label);
    if (type) return type;
    type = new_field_type(store, variable);
    open_record_add(store, variable->record, (Field){label, type});
    return type;
}

static OpenRecord *leader_of(OpenRecord *record) {
    for (; record->leader != record; record = record->leader)
        record->leader = record->leader->leader;
    return record;
}

void open_records_relate(OpenRecord *left, OpenRecord *right) {
    left = leader_of(left);
    right = leader_of(right);
    if (left == right) return;
    right->leader = left;
    OpenRecord *after_left = left->relative;
    left->relative = right->relative;
    right->relative = after_left;
}

bool open_record_has_instances(const OpenRecord *first) {
    for (const OpenRecord *record = first->relative; record != first; record = record->relative)
        if (record->is_instance) return true;
    return false;
}

Symbol *open_record_stray_label(const OpenRecord *first, const Type *shape) {
    const OpenRecord *record = first;
    do {
        uint32_t index;
        for (uint32_t i = 0; !record->variable->link && i < record->fields.count; i++)
            if (!type_find_field(shape, record->fields.items[i].label, &index))
                return record->fields.items[i].label;
        record = record->relative;
    } while (record != first);
    return NULL;
}

void open_record_close_relatives(TypeStore *store, const OpenRecord *first, const Type *shape) {
    for (OpenRecord *record = first->relative; record != first; record = record->relative) {
        if (record->variable->link) continue;
        type_spend(store, shape->count);
        Type *closed = type_node(store, TYPE_RECORD, shape->count);
        closed->labels = shape->labels;
        for (uint32_t i = 0; i < shape->count; i++) {
            Type *known = map_get(&record->types, (uintptr_t)type_label(store, shape, i));
            closed->items[i] = known ? known : new_field_type(store, record->variable);
        }
        record->variable->link = type_finish(closed);
    }
}
