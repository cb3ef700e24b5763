/* The types that the host has defined: those whose values hold C pointers, and structs and enums.
 */
#ifndef MINML_MACHINE_HOST_TYPES_H
#define MINML_MACHINE_HOST_TYPES_H

#include "machine/machine.h"

/* Another type that this one converts to or from, directly or not. */
typedef struct Relative {
    Cell cell;
    struct Relative *next;
    HostType *type;
    uintptr_t offset; /* to add to a pointer of this type, to get one of that */
    bool is_base;     /* this one converts to it */
} Relative;

struct HostType {
    Cell cell;
    HostType *next; /* in the machine's list, which has the latest of each name */
    Symbol *name;
    Type *type;       /* applied to generic variables, if it has parameters */
    bool is_repeated; /* an earlier type had its name, so the namespace decides which is meant */

    /* Of a type of objects. */
    Type *variables;   /* see types/host_types.h */
    Type *slot_scheme; /* a pair of `type` and the type of its slots; or NULL */
    Relative *relatives;
    minml_finalizer finalizer;
    minml_weigher weigher;
    minml_printer printer;
    void *data;

    /* Of a struct or an enum. */
    CType *c_type;
    bool is_counted; /* each constructor's number is its position */
    int values[];    /* an enum's numbers */
};

static inline bool host_type_has_parameters(const HostType *type) { return type->variables; }

/* In a task: a new type, which nothing can find until host_type_publish. */
HostType *host_type_new(minml_machine *m, const char *name, size_t value_count);
void host_type_publish(minml_machine *m, HostType *type);

/* The type of that name that host_frame_home or the current namespace sees, or else the latest; or
 * NULL. A bound function may be called from a namespace that does not see its types. */
HostType *host_type_named(minml_machine *m, const char *name);

/* In a task: relates `from`, and all that converts to it, to `to` and all that it converts to. */
void host_type_relate(minml_machine *m, HostType *from, HostType *to, uintptr_t offset);

#endif
