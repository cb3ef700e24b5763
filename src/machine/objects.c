#include "machine/objects.h"
#include "heap/collector.h"
#include "machine/host_frames.h"
#include <stdio.h>

enum { FIRST_BUCKET_COUNT = 16, SHORT_PRINT = 128 };

struct HostObject {
    Cell cell;
    /* Its place in a bucket of the table; or, once it is revoked, among those that a frame has yet
     * to give back. Neither keeps it alive. `link` points to what points to it, or is NULL. */
    HostObject *next, **link;
    HostType *type;
    void *pointer;
    Value identity;
    HostObject *whole; /* itself, or the object that it is a converted part of */
    Value slots;       /* an old array of options, or 0 */
    bool is_revoked;
    bool is_owned; /* and not yet let go of; only then do the rest have a meaning */
    Share *share;
    size_t weight;     /* which is counted in the machine's memory */
    uint64_t borrower; /* the stamp of the outermost frame that was lent it, which may have ended */
};

static HostObject *object_of(Value value) { return (HostObject *)value_cell(value); }

/* ---- The table, by pointer ---- */

static void link_object(HostObject **link, HostObject *object) {
    object->next = *link;
    object->link = link;
    if (*link) (*link)->link = &object->next;
    *link = object;
}

static void unlink_object(HostObject *object) {
    *object->link = object->next;
    if (object->next) object->next->link = object->link;
    object->link = NULL;
}

/* The highest bits of the product are the ones that spread the items of an array evenly. */
static HostObject **object_bucket(const ObjectTable *table, const void *pointer) {
    uint64_t spread = (uintptr_t)pointer * UINT64_C(0x9E3779B97F4A7C15);
    return &table->buckets[(size_t)((spread >> 32) * table->capacity >> 32)];
}

/* If memory is short, the table stays as it is. */
static void resize_object_table(minml_machine *m, size_t capacity) {
    ObjectTable old = m->objects;
    size_t size = array_size(capacity, sizeof(HostObject *));
    bool may_have = capacity < old.capacity || size <= memory_unreserved(&m->context);
    HostObject **buckets = may_have ? memory_allocate(&m->context, size) : NULL;
    if (!buckets) return;
    m->objects = (ObjectTable){memset(buckets, 0, size), old.count, capacity};
    for (size_t i = 0; i < old.capacity; i++) {
        for (HostObject *object = old.buckets[i], *next; object; object = next) {
            next = object->next;
            link_object(object_bucket(&m->objects, object->pointer), object);
        }
    }
    memory_free(&m->context, old.buckets, old.capacity * sizeof(HostObject *));
}

void host_objects_trim(minml_machine *m) {
    size_t capacity = m->objects.capacity;
    while (capacity > FIRST_BUCKET_COUNT && capacity / 4 > m->objects.count) capacity /= 2;
    if (capacity < m->objects.capacity) resize_object_table(m, capacity);
}

/* Makes sure that the table has a bucket, and tries to keep about one for each object. */
static bool prepare_object_table(minml_machine *m) {
    const ObjectTable *table = &m->objects;
    if (table->count >= table->capacity)
        resize_object_table(m, table->capacity > 0 ? 2 * table->capacity : FIRST_BUCKET_COUNT);
    else if (table->capacity > FIRST_BUCKET_COUNT && table->count < table->capacity / 64)
        resize_object_table(m, table->capacity / 2);
    return table->capacity > 0;
}

static void enter_object(minml_machine *m, HostObject *object) {
    link_object(object_bucket(&m->objects, object->pointer), object);
    m->objects.count++;
}

static void remove_object(minml_machine *m, HostObject *object) {
    unlink_object(object);
    if (--m->objects.count > 0) return;
    ObjectTable empty = m->objects;
    m->objects = (ObjectTable){0};
    memory_free(&m->context, empty.buckets, empty.capacity * sizeof(HostObject *));
}

/* It may be dead. */
static inline HostObject *find_object(minml_machine *m, const HostType *type, const void *pointer) {
    HostObject *object = m->objects.count > 0 ? *object_bucket(&m->objects, pointer) : NULL;
    while (object && (object->pointer != pointer || object->type != type)) object = object->next;
    return object;
}

/* ---- An object's life ---- */

static void trace_object(Cell *cell, Tracer *tracer) {
    HostObject *object = (HostObject *)cell;
    TRACE_CELL(tracer, object->type);
    TRACE_CELL(tracer, object->whole);
    trace_value(tracer, &object->slots);
}

/* The pointer is finalized here and nowhere else, once it has an object. */
static void disown_object(minml_machine *m, HostObject *object) {
    if (!object->is_owned) return;
    object->is_owned = false;
    m->context.memory_used -= object->weight;
    if (share_leave(m, &object->share))
        machine_finalize(m, object->type->finalizer, object->type->data, object->pointer);
}

static void finalize_object(Context *context, Cell *cell) {
    minml_machine *m = machine_of_context(context);
    HostObject *object = (HostObject *)cell;
    if (object->link && object->is_revoked) unlink_object(object);
    if (object->link) remove_object(m, object);
    disown_object(m, object);
}

/* Scripts make these, so they must leave the reserve as the heap does. */
static bool has_room_for_object(const Context *context, size_t weight) {
    size_t room = memory_unreserved(context);
    return room >= sizeof(HostObject) && weight <= room - sizeof(HostObject);
}

static bool clone_object(Context *context, Cell *copy, Cell *original) {
    minml_machine *clone = machine_of_context(context);
    HostObject *object = (HostObject *)copy;
    if (object->is_owned && !share_extend(clone, &object->share, &((HostObject *)original)->share))
        return false;
    if (!object->is_revoked && !prepare_object_table(clone)) {
        if (object->is_owned) share_leave(clone, &object->share);
        return false;
    }
    if (object->is_owned) context->memory_used += object->weight;
    if (!object->is_revoked) enter_object(clone, object);
    return true;
}

/* Never collects. NULL if memory is short. */
static HostObject *try_new_object(minml_machine *m, HostType *type, void *pointer, size_t weight) {
    static const CellClass object_class = {trace_object, finalize_object, clone_object};
    if (!has_room_for_object(&m->context, weight)) return NULL;
    HostObject *object = cell_try_new(&m->context, &object_class, sizeof *object);
    if (!object || !prepare_object_table(m)) return NULL;
    const HostObject *twin = find_object(m, type, pointer);
    object->type = type;
    object->pointer = pointer;
    object->whole = object;
    object->identity = twin ? twin->identity : value_of_int((int64_t)m->context.next_stamp++);
    enter_object(m, object);
    return object;
}

/* The caller keeps `type` alive. */
static HostObject *new_host_object(minml_machine *m, HostType *type, void *pointer, size_t weight) {
    heap_collect_if_due(&m->vm.heap);
    HostObject *object = try_new_object(m, type, pointer, weight);
    if (object || !heap_reclaim(&m->vm.heap)) return object;
    return try_new_object(m, type, pointer, weight);
}

static NOINLINE Value hold_object_slowly(minml_machine *m, HostObject *object) {
    if (!object) return vm_stop(&m->vm, MINML_OUT_OF_MEMORY);
    Heap *heap = &m->vm.heap;
    Cell *outer = heap->pinned_cell;
    heap->pinned_cell = &object->cell;
    Value value = heap_new(heap, OBJECT_CELL, 0, HOLDER_FIELDS);
    heap->pinned_cell = outer;
    if (value == VALUE_FAILED) return value;
    value_fields(value)[HOLDER_CELL] = (uintptr_t)object;
    value_fields(value)[HOLDER_IDENTITY] = object->identity;
    return value;
}

/* `object` is NULL if making it failed. */
static inline Value hold_object(minml_machine *m, HostObject *object) {
    Value *memory = object ? heap_take(&m->vm.heap, 1 + HOLDER_FIELDS) : NULL;
    if (!memory) return hold_object_slowly(m, object);
    memory[1 + HOLDER_CELL] = (uintptr_t)object;
    memory[1 + HOLDER_IDENTITY] = object->identity;
    return object_at(memory, header_word(OBJECT_CELL, 0, HOLDER_FIELDS));
}

static size_t weigh_object(minml_machine *m, const HostType *type, void *pointer) {
    if (!type->weigher) return 0;
    Callback callback = CALLBACK_BEGIN(m, CALLBACK_RESTRICTED);
    size_t weight = type->weigher(type->data, pointer);
    callback_end(m, callback);
    return weight;
}

Value host_object_own(minml_machine *m, HostType *type, void *pointer) {
    size_t weight = weigh_object(m, type, pointer);
    HostObject *object = new_host_object(m, type, pointer, weight);
    if (object) {
        object->is_owned = true;
        object->weight = weight;
        m->context.memory_used += weight;
    } else {
        machine_finalize(m, type->finalizer, type->data, pointer);
    }
    return hold_object(m, object);
}

/* Slots are typed by parameters that the object does not record, so such an object is never shared:
 * two values could read its slots at two types. */
static inline bool may_share(minml_machine *m, HostObject *object) {
    return !host_type_has_parameters(object->type) &&
           (m->vm.heap.phase == MAJOR_IDLE || cell_recover(&m->context, &object->cell));
}

/* A script cannot tell equal values apart, so a borrowed one keeps its owned twin alive. */
Value host_object_borrow(minml_machine *m, HostType *type, void *pointer) {
    HostObject *object = find_object(m, type, pointer);
    bool is_alike =
        object && (!object->whole->is_owned || type->type->tycon->equality == EQUALITY_ALWAYS);
    if (!is_alike || !may_share(m, object)) object = new_host_object(m, type, pointer, 0);
    return hold_object(m, object);
}

Value host_object_convert(minml_machine *m, Value object, HostType *type, uintptr_t offset) {
    if (!host_object_check(m, object)) return VALUE_FAILED;
    HostObject *whole = object_of(object)->whole;
    void *pointer = (void *)((uintptr_t)object_of(object)->pointer + offset);
    HostObject *part = find_object(m, type, pointer);
    if (!part || part->whole != whole || !may_share(m, part)) {
        part = new_host_object(m, type, pointer, 0);
        if (part) part->whole = whole;
    }
    return hold_object(m, part);
}

/* ---- Lending and revoking ---- */

static NOINLINE bool refuse_revoked(minml_machine *m, const HostObject *object) {
    char message[128];
    snprintf(message, sizeof message, "this %.80s has been revoked", object->type->name->text);
    vm_raise_fail(&m->vm, message);
    return false;
}

static inline bool is_ended(const HostObject *object) {
    return object->is_revoked || object->whole->is_revoked;
}

bool host_object_check(minml_machine *m, Value object) {
    return !is_ended(object_of(object)) || refuse_revoked(m, object_of(object));
}

/* The frame that still has an owned object's pointer, or NULL. */
static HostFrame *borrower_of(const minml_machine *m, const HostObject *object) {
    HostFrame *frame = object->borrower ? m->frame : NULL;
    while (frame && frame->stamp != object->borrower) frame = frame->outer;
    return frame;
}

bool host_object_lend(minml_machine *m, Value object, void **pointer) {
    if (!host_object_check(m, object)) return false;
    HostObject *whole = object_of(object)->whole;
    if (whole->is_owned && m->frame && !borrower_of(m, whole)) {
        if (!m->frame->stamp) m->frame->stamp = ++m->context.next_stamp;
        whole->borrower = m->frame->stamp;
    }
    *pointer = object_of(object)->pointer;
    return true;
}

static void revoke_alike(minml_machine *m, const HostType *type, uintptr_t address) {
    for (HostObject *object; (object = find_object(m, type, (void *)address));) {
        remove_object(m, object);
        object->is_revoked = true;
        HostFrame *borrower = object->is_owned ? borrower_of(m, object) : NULL;
        if (borrower)
            link_object(&borrower->revoked, object);
        else
            disown_object(m, object);
    }
}

static void revoke_with_bases(minml_machine *m, const HostType *type, uintptr_t address) {
    revoke_alike(m, type, address);
    for (const Relative *relative = type->relatives; relative; relative = relative->next)
        if (relative->is_base) revoke_alike(m, relative->type, address + relative->offset);
}

/* The pointer may be to a part of some larger object. If the machine has one at the right address,
 * that ends too, with all its other parts. */
void host_objects_revoke(minml_machine *m, HostType *type, void *pointer) {
    for (const Relative *relative = type->relatives; relative; relative = relative->next) {
        uintptr_t whole = (uintptr_t)pointer + relative->offset;
        if (!relative->is_base && find_object(m, relative->type, (void *)whole))
            revoke_with_bases(m, relative->type, whole);
    }
    revoke_with_bases(m, type, (uintptr_t)pointer);
}

void host_objects_take_back(minml_machine *m, HostFrame *frame) {
    frame->stamp = 0;
    while (frame->revoked) {
        HostObject *object = frame->revoked;
        unlink_object(object);
        disown_object(m, object);
    }
}

/* ---- Showing ---- */

static size_t call_printer(minml_machine *m, const HostObject *object, char *bytes, size_t size) {
    Callback callback = CALLBACK_BEGIN(m, CALLBACK_RESTRICTED);
    size_t length = object->type->printer(object->type->data, object->pointer, bytes, size);
    callback_end(m, callback);
    return length;
}

static void print_by_host(minml_machine *m, Buffer *text, const HostObject *object) {
    char small[SHORT_PRINT] = "";
    size_t length = call_printer(m, object, small, sizeof small);
    if (length < sizeof small) {
        buffer_add(text, small, length);
        return;
    }
    size_t size = array_size(length, 1) + 1;
    char *large = memory_allocate(&m->context, size);
    text->failed |= !large;
    if (!large) return;
    length = call_printer(m, object, memset(large, 0, size), size);
    buffer_add(text, large, length < size ? length : size - 1);
    memory_free(&m->context, large, size);
}

void host_object_print(minml_machine *m, Buffer *text, Value object) {
    if (is_ended(object_of(object)))
        buffer_add_text(text, "<revoked>");
    else if (object_of(object)->type->printer)
        print_by_host(m, text, object_of(object));
    else
        buffer_add_text(text, "-");
}

/* ---- Slots ---- */

static size_t count_slots(const HostObject *object) {
    return object->slots ? value_length(object->slots) : 0;
}

Value host_object_slot(Value object, size_t index) {
    const HostObject *holder = object_of(object);
    return index < count_slots(holder) ? value_fields(holder->slots)[index] : VALUE_NONE;
}

static bool grow_slots(minml_machine *m, HostObject *object, size_t index) {
    size_t count = count_slots(object);
    if (index >= OBJECT_MAX_LENGTH) return false;
    Value slots =
        heap_new_old(&m->vm.heap, OBJECT_ARRAY, 0, index < 2 * count ? 2 * count : index + 1);
    if (slots == VALUE_FAILED) return false;
    if (count > 0)
        heap_store_many(&m->vm.heap, value_fields(slots), value_fields(object->slots), count);
    cell_before_change(&m->context, object);
    object->slots = slots;
    return true;
}

bool host_object_set_slot(minml_machine *m, Value object, size_t index, Value option) {
    HostObject *holder = object_of(object);
    if (index >= count_slots(holder)) {
        if (option == VALUE_NONE) return true;
        if (!grow_slots(m, holder, index)) return false;
    }
    heap_store(&m->vm.heap, &value_fields(holder->slots)[index], option);
    return true;
}
