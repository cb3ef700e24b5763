/* Bytecode that no program was compiled into: the frames that the machine itself pushes. */
#ifndef MINML_VM_ROUTINES_H
#define MINML_VM_ROUTINES_H

#include "vm/code.h"

/* Each but the first two starts with a function in SLOT_CLOSURE, which it calls on SLOT_ARGUMENTS.
 */
typedef enum Routine {
    ROUTINE_DELIVER, /* returns what is in SLOT_KEPT */
    ROUTINE_AWAIT,   /* returns or raises the answer to the wait in SLOT_KEPT, once it has one */
    ROUTINE_ISOLATE, /* then ends the run, with no value */
    ROUTINE_PREEMPT, /* then ends the atomic section and returns */
    ROUTINE_FINISH,  /* then ends the run with what is in SLOT_KEPT */
    ROUTINE_COUNT
} Routine;

enum { SLOT_KEPT = SLOT_ARGUMENTS + 1 };

/* False if memory ran out. */
bool routines_init(Vm *vm);
/* The site at which a routine starts. */
const Site *routine_site(const Vm *vm, Routine routine);

#endif
