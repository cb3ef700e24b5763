/* Ways round two faults in how libffi 3.4.4 passes a struct. Each gives it plain arguments that the
 * calling convention puts in the same places, so each is right with any version of libffi. */
#ifndef MINML_FFI_REGISTERS_H
#define MINML_FFI_REGISTERS_H

#include "ffi/interface.h"

enum { REGISTER_BYTES = 8 };

/* Sets the `passing` of each parameter of a C function. At most one is PASS_IN_HALVES. */
void registers_choose_passing(Interface *function);

#endif
