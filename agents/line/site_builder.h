/* Cuts an agent's site out of the world. */
#ifndef PK_AGENTS_LINE_SITE_BUILDER_H
#define PK_AGENTS_LINE_SITE_BUILDER_H

#include "agents/line/editable_ranges.h"

typedef struct pk_placed_site {
    pk_site site;     /* joined, but not measured */
    uint32_t *arcs;   /* of each strand */
    pk_limits limits; /* the strictest of its strands' */
    pk_box_list boxes;
} pk_placed_site;

pk_placed_site pk_build_site(pk_arena *arena, const pk_world *world, const pk_task *task);

#endif
