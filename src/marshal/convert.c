#include "marshal/convert.h"
#include <float.h>
#include <math.h>
#include <stdio.h>

enum { CONVERTED_BYTES_PER_FUEL = 32 };

#define STORE(Type, target, number) memcpy(target, &(Type){number}, sizeof(Type))
#define LOAD(Type, source) (*(Type *)memcpy(&(Type){0}, source, sizeof(Type)))

/* ---- Integers of each size ---- */

void convert_store_integer(const CType *type, void *target, uint64_t bits) {
    switch (type->size) {
    case 1: STORE(uint8_t, target, (uint8_t)bits); break;
    case 2: STORE(uint16_t, target, (uint16_t)bits); break;
    case 4: STORE(uint32_t, target, (uint32_t)bits); break;
    default: STORE(uint64_t, target, bits);
    }
}

int64_t convert_load_integer(const CType *type, const void *source) {
    switch (type->kind) {
    case C_INT8: return LOAD(int8_t, source);
    case C_CHAR: return LOAD(char, source);
    case C_UINT8:
    case C_BOOL: return LOAD(uint8_t, source);
    case C_INT16: return LOAD(int16_t, source);
    case C_UINT16: return LOAD(uint16_t, source);
    case C_INT32:
    case C_ENUM: return LOAD(int32_t, source);
    case C_UINT32: return LOAD(uint32_t, source);
    default: return LOAD(int64_t, source);
    }
}

/* ---- To C ---- */

static bool overflow(minml_machine *m) {
    vm_raise_builtin(&m->vm, EXCEPTION_OVERFLOW);
    return false;
}

static bool integer_to_c(minml_machine *m, const CType *type, int64_t number, void *target) {
    convert_store_integer(type, target, (uint64_t)number);
    if (type->kind == C_UINT64 && number < 0) return overflow(m);
    return convert_load_integer(type, target) == number || overflow(m);
}

/* A real fits if the nearest float is finite, so it may be a little over FLT_MAX. */
static bool float_to_c(minml_machine *m, double real, void *target) {
    const double halfway_to_infinity = 0x1.ffffffp127;
    if (isfinite(real) && fabs(real) > FLT_MAX) {
        if (fabs(real) >= halfway_to_infinity) return overflow(m);
        real = copysign(FLT_MAX, real);
    }
    STORE(float, target, (float)real);
    return true;
}

static bool string_to_c(minml_machine *m, Value string, void **pointer, Loan **loans) {
    size_t length = value_length(string);
    vm_charge(&m->vm, length / CONVERTED_BYTES_PER_FUEL);
    if (memchr(value_bytes(string), '\0', length)) {
        vm_raise_fail(&m->vm, "a string for C cannot contain a NUL");
        return false;
    }
    *pointer = loan_new(m, loans, length + 1);
    if (*pointer) memcpy(*pointer, value_bytes(string), length + 1);
    return *pointer != NULL;
}

static bool pointer_to_c(minml_machine *m, const CType *type, Value value, void *target,
                         Loan **loans) {
    void *pointer = NULL;
    if (!type->is_optional || value != VALUE_NONE) {
        if (type->is_optional) value = value_fields(value)[0];
        bool is_given = type->kind == C_OBJECT ? host_object_lend(m, value, &pointer)
                                               : string_to_c(m, value, &pointer, loans);
        if (!is_given) return false;
    }
    STORE(void *, target, pointer);
    return true;
}

bool convert_to_c(minml_machine *m, const CType *type, Value value, void *target, Loan **loans) {
    switch (type->kind) {
    case C_VOID: return true;
    case C_STRUCT: return convert_fields_to_c(m, type, value, target, loans);
    case C_BOOL:
    case C_CHAR: STORE(uint8_t, target, (uint8_t)value_int(value)); return true;
    case C_ENUM: STORE(int, target, type->host->values[value_word(value)]); return true;
    case C_DOUBLE: STORE(double, target, value_real(value)); return true;
    case C_FLOAT: return float_to_c(m, value_real(value), target);
    case C_STRING:
    case C_OBJECT: return pointer_to_c(m, type, value, target, loans);
    default: ASSERT(type->kind <= C_UINT64); return integer_to_c(m, type, value_int(value), target);
    }
}

size_t convert_sequence_length(const CType *type, Value sequence) {
    if (type_builtin_of(type->type) != TYCON_LIST) return value_length(sequence);
    size_t length = 0;
    for (; sequence != VALUE_NIL; sequence = value_fields(sequence)[1]) length++;
    return length;
}

static bool convert_sequence_to_c(minml_machine *m, const CType *type, Value sequence, void *target,
                                  Loan **loans) {
    const CType *item = type->parts[0].type;
    bool is_list = type_builtin_of(type->type) == TYCON_LIST;
    for (size_t i = 0; is_list ? sequence != VALUE_NIL : i < value_length(sequence); i++) {
        const Value *fields = value_fields(sequence);
        if (!convert_part_to_c(m, item, fields[is_list ? 0 : i], (char *)target + i * item->size,
                               loans))
            return false;
        if (is_list) sequence = fields[1];
    }
    return true;
}

static bool convert_whole_to_c(minml_machine *m, const CType *type, Value value, void *target,
                               Loan **loans) {
    return type->kind == C_SEQUENCE ? convert_sequence_to_c(m, type, value, target, loans)
                                    : convert_to_c(m, type, value, target, loans);
}

/* The first attempt is free, so that when memory was short does not show in the fuel. */
bool convert_root_to_c(minml_machine *m, const CType *type, const Value *root, void *target,
                       Loan **loans) {
    const Loan *earlier = *loans;
    int64_t ticks = m->vm.ticks;
    if (LIKELY(convert_whole_to_c(m, type, *root, target, loans))) return true;
    if (m->vm.failure != MINML_OUT_OF_MEMORY) return false;
    m->vm.ticks = ticks;
    loans_free_since(&m->context, loans, earlier);
    return heap_reclaim(&m->vm.heap) && convert_whole_to_c(m, type, *root, target, loans);
}

/* ---- From C ---- */

static Value integer_from_c(minml_machine *m, const CType *type, const void *source) {
    int64_t number = convert_load_integer(type, source);
    if (int_fits(number) && (number >= 0 || type->kind != C_UINT64)) return value_of_int(number);
    return vm_raise_builtin(&m->vm, EXCEPTION_OVERFLOW);
}

/* Of two constructors that have one number, the first is meant. */
static NOINLINE Value enum_from_c(minml_machine *m, const HostType *host, int number) {
    uint32_t count = host->type->tycon->datatype->count;
    if (host->is_counted && (uint32_t)number < count) return value_of_int(number);
    for (uint32_t i = 0; i < count; i++)
        if (host->values[i] == number) return value_of_int(i);
    char message[128];
    snprintf(message, sizeof message, "C gave %d, which is not a value of %.80s", number,
             host->name->text);
    return vm_raise_fail(&m->vm, message);
}

static Value string_from_c(minml_machine *m, const char *text) {
    size_t length = strlen(text);
    vm_charge(&m->vm, length / CONVERTED_BYTES_PER_FUEL);
    if (length > OBJECT_MAX_LENGTH) return vm_raise_builtin(&m->vm, EXCEPTION_SIZE);
    return heap_new_string(&m->vm.heap, text, length);
}

static Value pointer_from_c(minml_machine *m, const CType *type, void *pointer, Taking taking) {
    if (!pointer)
        return type->is_optional
                   ? VALUE_NONE
                   : vm_raise_fail(&m->vm, "C gave NULL where the type is not an option");
    Value value = type->kind == C_STRING ? string_from_c(m, pointer)
                  : type->is_borrowed || taking == TAKE_BORROWED
                      ? host_object_borrow(m, type->host, pointer)
                      : host_object_own(m, type->host, pointer);
    if (!type->is_optional || value == VALUE_FAILED) return value;
    return heap_new_record(&m->vm.heap, 0, &value, 1);
}

/* A failure does not stop it, since each owned pointer must still be taken. */
static Value struct_from_c(minml_machine *m, const CType *type, const char *source, Taking taking) {
    Heap *heap = &m->vm.heap;
    Value record = heap_new(heap, OBJECT_RECORD, 0, type->count);
    bool failed = record == VALUE_FAILED;
    if (failed) record = VALUE_UNIT;
    Pin pin;
    heap_pin(heap, &pin, &record, 1);
    const CPart *end = type->parts + type->count;
    for (const CPart *part = type->parts; part < end; part++) {
        Value field = convert_part_from_c(m, part->type, source + part->offset, taking);
        failed |= field == VALUE_FAILED;
        if (!failed) heap_store_first(heap, &value_fields(record)[part->index], field);
    }
    heap_unpin(heap, &pin);
    return failed ? VALUE_FAILED : record;
}

Value convert_from_c(minml_machine *m, const CType *type, const void *source, Taking taking) {
    switch (type->kind) {
    case C_VOID: return VALUE_UNIT;
    case C_BOOL: return value_of_bool(LOAD(uint8_t, source) != 0);
    case C_CHAR: return value_of_int(LOAD(uint8_t, source));
    case C_ENUM: return enum_from_c(m, type->host, LOAD(int, source));
    case C_DOUBLE: return heap_new_real(&m->vm.heap, LOAD(double, source));
    case C_FLOAT: return heap_new_real(&m->vm.heap, LOAD(float, source));
    case C_STRING:
    case C_OBJECT: return pointer_from_c(m, type, LOAD(void *, source), taking);
    case C_STRUCT: return struct_from_c(m, type, source, taking);
    default: ASSERT(type->kind <= C_UINT64); return integer_from_c(m, type, source);
    }
}

/* It goes from the end, as a list must. As with a struct, a failure does not stop it from taking
 * the pointers that are left. */
Value convert_sequence_from_c(minml_machine *m, const CType *type, const void *source,
                              size_t count) {
    Heap *heap = &m->vm.heap;
    const CType *item = type->parts[0].type;
    BuiltinType container = type_builtin_of(type->type);
    ObjectKind kind = container == TYCON_ARRAY ? OBJECT_ARRAY : OBJECT_RECORD;
    Value sequence = container == TYCON_LIST ? VALUE_NIL : heap_new(heap, kind, 0, count);
    bool failed = sequence == VALUE_FAILED;
    if (failed) sequence = VALUE_UNIT;
    Pin pin;
    heap_pin(heap, &pin, &sequence, 1);
    while (count-- > 0 && (!failed || item->has_pointers)) {
        const char *place = (const char *)source + count * item->size;
        Value value = convert_part_from_c(m, item, place, TAKE_AS_DECLARED);
        if (container == TYCON_LIST && value != VALUE_FAILED)
            value = heap_new_record(heap, 0, (Value[]){value, sequence}, 2);
        failed |= value == VALUE_FAILED;
        if (failed)
            sequence = VALUE_UNIT;
        else if (container == TYCON_LIST)
            sequence = value;
        else
            heap_store_first(heap, &value_fields(sequence)[count], value);
    }
    heap_unpin(heap, &pin);
    return failed ? VALUE_FAILED : sequence;
}
