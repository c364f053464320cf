/* From what an agent asks to reach to the strands that it gets. */
#pragma once

#include "agents/core/agent.h"
#include "agents/line/world.h"

typedef struct pk_editable_range {
    pk_reach reach;
    bool whole; /* a closed arc with no fixed point */
    bool sharp_start, sharp_end;
    bool is_frame;
} pk_editable_range;

typedef PK_LIST(pk_editable_range) pk_editable_ranges;

/* The agent's reaches, within their arcs, united where they overlap, and cut at each point that
 * must stay. They come in the order of arcs and stations, and on a closed arc all lie within one
 * turn from the first. */
pk_editable_ranges pk_editable_ranges_of(pk_arena *arena, const pk_world *world,
                                         const pk_agent *agent);

/* Boxes that hold everything a change of these ranges could touch, or be judged by. */

pk_box_list pk_boxes_of(pk_arena *arena, const pk_world *world, pk_editable_ranges ranges);

/* The source, or its guide, of a range and a little beyond. */
pk_track pk_source_around(pk_arena *arena, pk_track source, const pk_editable_range *range,
                          double epsilon);
/* The allowed shift, cut to what could be of use: it sets how far an agent must look. */
double pk_working_shift(const pk_limits *limits);
