#include "machine/vouchers.h"
#include "machine/machine.h"

enum { POINTER_HOLDS_HANDLE = sizeof(uintptr_t) >= sizeof(uint64_t), FIRST_VOUCHER_CAPACITY = 8 };

/* Its index is past the end of any table that a narrow pointer's memory can hold. */
#define NO_SUCH_HANDLE UINT64_MAX

static Voucher *place_of_voucher(const Vouchers *vouchers, uint32_t number) {
    return &vouchers->items[number & (vouchers->capacity - 1)];
}

void vouchers_destroy(minml_machine *m) {
    memory_free(&m->context, m->vouchers.items, m->vouchers.capacity * sizeof(Voucher));
}

/* Numbers that differ in their low bits still do when one more is counted. */
static bool grow_vouchers(minml_machine *m) {
    Vouchers grown = m->vouchers;
    if (grown.capacity == 0) grown.last_number = (uint32_t)m->handles.serial;
    grown.capacity = grown.capacity > 0 ? 2 * grown.capacity : FIRST_VOUCHER_CAPACITY;
    grown.items = memory_allocate(&m->context, grown.capacity * sizeof(Voucher));
    if (!grown.items) return false;
    memset(grown.items, 0, grown.capacity * sizeof(Voucher));
    for (uint32_t i = 0; i < m->vouchers.capacity; i++) {
        Voucher voucher = m->vouchers.items[i];
        if (voucher.handle != 0) *place_of_voucher(&grown, voucher.number) = voucher;
    }
    vouchers_destroy(m);
    m->vouchers = grown;
    return true;
}

void *voucher_new(minml_machine *m, HandleKind kind, void *cell) {
    Vouchers *vouchers = &m->vouchers;
    if (!POINTER_HOLDS_HANDLE && vouchers->count >= vouchers->capacity / 2 && !grow_vouchers(m)) {
        machine_fail_memory(m);
        return NULL;
    }
    uint64_t handle = handle_of_cell(m, kind, cell);
    if (POINTER_HOLDS_HANDLE || handle == 0) return (void *)(uintptr_t)handle;
    uint32_t number = vouchers->last_number + 1;
    while (number == 0 || place_of_voucher(vouchers, number)->handle != 0) number++;
    *place_of_voucher(vouchers, number) = (Voucher){handle, number};
    vouchers->last_number = number;
    vouchers->count++;
    return (void *)(uintptr_t)number;
}

uint64_t voucher_handle(const minml_machine *m, const void *pointer) {
    if (POINTER_HOLDS_HANDLE || !pointer) return (uintptr_t)pointer;
    if (m->vouchers.count == 0) return NO_SUCH_HANDLE;
    uint32_t number = (uint32_t)(uintptr_t)pointer;
    const Voucher *voucher = place_of_voucher(&m->vouchers, number);
    return voucher->number == number ? voucher->handle : NO_SUCH_HANDLE;
}

void voucher_free(minml_machine *m, const void *pointer) {
    handle_free(m, handle_at(&m->handles, voucher_handle(m, pointer)));
    if (POINTER_HOLDS_HANDLE) return;
    *place_of_voucher(&m->vouchers, (uint32_t)(uintptr_t)pointer) = (Voucher){0};
    m->vouchers.count--;
}
