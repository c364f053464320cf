#include "operators/select/eliminate.h"

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    if (trial->kind == PK_FOR_RING) {
        const pk_small_ring *ring = trial->subject;
        if (ring->cause)
            return ring->cause;
        return pk_change_remove(trial, ring->feature, ring->path, ring->heir)
                   ? NULL
                   : "it or the neighbour that would get its ground is invalid";
    }
    for (size_t i = 0; i < trial->features.count; i++)
        pk_change_retire(trial, trial->features.items[i], PK_ELIMINATED, PK_NO_INDEX);
    return NULL;
}

const pk_operator pk_eliminate_operator = {
    .name = "eliminate",
    .summary = "Leaves out a feature, or a part, hole or closed line that is too small to show",
    .action = "leave it out",
    .kinds = PK_FOR_RING | PK_FOR_OBJECT | PK_FOR_RELATION | PK_FOR_SYMBOLS | PK_FOR_POINT |
             PK_FOR_DRAWING,
    .apply = apply,
};
