/* A namespace holds what programs and the host have bound in it, and sees beneath that what its
 * parent holds now. A parent does not know its children, so each is freed as any cell is. */
#ifndef MINML_TYPES_NAMESPACE_H
#define MINML_TYPES_NAMESPACE_H

#include "syntax/catalogue.h"
#include "types/version.h"

struct Namespace {
    Cell cell;
    Namespace *parent;   /* NULL if only the library is beneath it */
    Structure *bindings; /* its own */
    Catalogue *catalogue;
    Structure *changed; /* the names that host_view_has_changed reports; or NULL */
    /* The host's types by their whole names, whatever scripts have declared since; or NULL. */
    Structure *host_types;
    Version *versions; /* the last of each program that has run in it */
};

/* An empty one. Unwinds on failure. */
Namespace *namespace_new(Context *context, Namespace *parent);

/* The binding in the nearest namespace that has one, from `names` outwards; or NULL. Both of these
 * accept a `names` of NULL, and neither looks in the library. */
const Binding *namespace_find(const Namespace *names, Space space, const Symbol *name);
/* Likewise the `host` that was given to environment_define_type. */
Cell *namespace_find_host_type(const Namespace *names, const Symbol *path);

/* One without a parent that holds, for good, the bindings that `names` sees now. */
Namespace *namespace_snapshot(TypeStore *store, const Namespace *names);

#endif
