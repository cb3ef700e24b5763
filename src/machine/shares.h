/* What a host has handed to a machine is shared with that machine's clones, on whatever threads
 * they run, and the last to let go of it calls its finalizer. */
#ifndef MINML_MACHINE_SHARES_H
#define MINML_MACHINE_SHARES_H

#include <minml.h>

/* A count of machines. Each holder keeps a pointer, which is NULL until there is a second. */
typedef struct Share Share;

/* Gives a clone's holder, `copy`, a part in what `original` holds. False if memory ran out. */
bool share_extend(minml_machine *clone, Share **copy, Share **original);
/* Gives up the holder's part. True if it was the last, and so must call the finalizer. */
bool share_leave(minml_machine *m, Share **share);

#endif
