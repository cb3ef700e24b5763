#include "machine/shares.h"
#include "machine/machine.h"

/* Without atomics, clones that share anything must be closed and run on one thread at a time. */
struct Share {
#ifdef __STDC_NO_ATOMICS__
    size_t holders;
#else
    atomic_size_t holders;
#endif
};

/* A share belongs to no one machine, so it counts against no limit. All have the same allocator. */
static Share *resize_share(minml_machine *m, Share *share, size_t old_size, size_t new_size) {
    return m->context.allocator(m->context.allocator_data, share, old_size, new_size);
}

bool share_extend(minml_machine *clone, Share **copy, Share **original) {
    if (!*original) {
        Share *share = resize_share(clone, NULL, 0, sizeof *share);
        if (!share) return false;
        share->holders = 1;
        *original = share;
    }
    ++(*original)->holders;
    *copy = *original;
    return true;
}

bool share_leave(minml_machine *m, Share **share) {
    Share *left = *share;
    *share = NULL;
    if (!left) return true;
    if (--left->holders > 0) return false;
    resize_share(m, left, sizeof *left, 0);
    return true;
}
