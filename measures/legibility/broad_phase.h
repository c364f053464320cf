/* A quick look that clears most points of a cloud, so that pockets and clashes need be sought only
 * at the rest. */
#ifndef PK_MEASURES_LEGIBILITY_BROAD_PHASE_H
#define PK_MEASURES_LEGIBILITY_BROAD_PHASE_H

#include "measures/legibility/samples.h"

typedef struct pk_screen {
    const pk_cloud *cloud;
    const bool *judged; /* NULL for all */
    double least_pocket, least_gap;
    bool *may_border_pocket, *may_clash; /* for each point */
} pk_screen;

/* Clears every point until pk_screen_points has looked at it. */
pk_screen pk_screen_create(pk_arena *arena, const pk_cloud *cloud, const bool *judged,
                           double least_pocket, double least_gap);
/* Ranges that do not overlap may be screened on several threads at once. */
void pk_screen_points(const pk_screen *screen, size_t first, size_t end);

#endif
