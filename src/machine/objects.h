/* Values that hold the host's pointers.
 *
 * Such a value is an OBJECT_CELL with two fields: a HostObject, and a number that it shares with
 * the others of its type and pointer, by which it is compared and hashed. Each pointer that the
 * machine is given to own has a HostObject to itself. One that is borrowed again and again shares
 * one, which is found in a table that does not keep it alive. */
#ifndef MINML_MACHINE_OBJECTS_H
#define MINML_MACHINE_OBJECTS_H

#include "machine/host_types.h"

/* These may collect, and give VALUE_FAILED if memory runs out. An owned pointer is then finalized.
 */
Value host_object_own(minml_machine *m, HostType *type, void *pointer);
Value host_object_borrow(minml_machine *m, HostType *type, void *pointer);
/* The part of an object that is `offset` bytes into it, which keeps the whole alive. It raises Fail
 * if the object has been revoked. */
Value host_object_convert(minml_machine *m, Value object, HostType *type, uintptr_t offset);

/* False, having raised Fail, if the object has been revoked. */
bool host_object_check(minml_machine *m, Value object);
/* Like that, and gives the pointer, which stays valid until the innermost host function returns. */
bool host_object_lend(minml_machine *m, Value object, void **pointer);

void host_objects_revoke(minml_machine *m, HostType *type, void *pointer);
/* Finalizes what was revoked while it was lent to the frame, whose function has returned. */
void host_objects_take_back(minml_machine *m, HostFrame *frame);

/* Shrinks the table of objects, if a collection has left it mostly empty. */
void host_objects_trim(minml_machine *m);

/* What `show` gives. It does not allocate in the heap. */
void host_object_print(minml_machine *m, Buffer *text, Value object);

/* What a slot holds, as an ML option. */
Value host_object_slot(Value object, size_t index);
/* Never collects. False if memory ran out. */
bool host_object_set_slot(minml_machine *m, Value object, size_t index, Value option);

#endif
