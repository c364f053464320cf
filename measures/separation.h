/* Places where two stretches of line are too close to be seen apart. */
#ifndef PK_MEASURES_SEPARATION_H
#define PK_MEASURES_SEPARATION_H

#include "measures/pockets.h"

typedef struct pk_clash {
    pk_contact contact;
    double length;
    double gap;            /* at the narrowest place */
    uint32_t point, other; /* of the cloud, on each side of that place */
} pk_clash;

typedef PK_LIST(pk_clash) pk_clash_list;

/* The stretches of judged points (NULL judges all) that lie within `least_gap` of another line, or
 * of their own line more than two epsilons further along. Each bank is a clash of its own. */
pk_clash_list pk_find_clashes(pk_arena *arena, const pk_cloud *cloud, const bool *judged,
                              double least_gap);

#endif
