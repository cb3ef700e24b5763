/* ML functions that C can call, through libffi's closures. */
#ifndef MINML_FFI_EXPORT_H
#define MINML_FFI_EXPORT_H

#include "ffi/interface.h"
#include "marshal/convert.h"

struct Export {
    Cell cell;
    minml_machine *machine;
    Interface *foreign;
    ffi_closure *closure;
    minml_cfunc pointer;
    /* Internal handles, or 0 when it is not in use. The first holds the function and this cell; the
     * second, if the result has pointers, holds the last result. */
    uint64_t function, last_result;
    Loan *loans;  /* for the last result */
    Export *next; /* among the machine's exports, or among the callbacks of one call */
    uint32_t running;
    bool is_closed;   /* so the last call that is running lets go of it, unless... */
    bool owes_result; /* ...it stays among the machine's exports, for that call's result to last */
};

/* Never collects. NULL, with vm->failure set, if memory runs out. */
Export *export_open(minml_machine *m, Interface *foreign, Value function);
void export_close(minml_machine *m, Export *export);

#endif
