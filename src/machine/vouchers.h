/* A host holds a program or a stepper as a number, passed off as a pointer, so that one that was
 * freed or is another machine's can be refused. Where a pointer has room, that is the number of its
 * handle. Elsewhere it is the number of a voucher, which is exchanged for the handle's. */
#ifndef MINML_MACHINE_VOUCHERS_H
#define MINML_MACHINE_VOUCHERS_H

#include "machine/handles.h"

typedef struct Voucher {
    uint64_t handle; /* 0 if this place is empty */
    uint32_t number;
} Voucher;

/* A voucher's place is the low bits of its number. Numbers are given in turn, from a different
 * start in each machine, passing over those whose places are taken. At most half of the places are.
 */
typedef struct Vouchers {
    Voucher *items;
    uint32_t count, capacity;
    uint32_t last_number;
} Vouchers;

/* Keeps a cell alive until voucher_free. NULL, with the error recorded, if memory runs out. */
void *voucher_new(minml_machine *m, HandleKind kind, void *cell);
/* For handle_find, which refuses the result unless the pointer is a live one of this machine's. */
uint64_t voucher_handle(const minml_machine *m, const void *pointer);
/* The pointer is live. Its handle is freed too. */
void voucher_free(minml_machine *m, const void *pointer);
void vouchers_destroy(minml_machine *m);

#endif
