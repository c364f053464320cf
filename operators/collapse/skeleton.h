/* The lines that stand for a mesh too small or too narrow to show. They end exactly at its ports,
 * the vertices where other lines leave it, so those lines need not move. */
#pragma once

#include <stdint.h>

#include "geometry/line.h"

#define PK_NO_PORT UINT32_MAX

typedef struct pk_outline {
    pk_line ring;          /* closed, anticlockwise */
    const pk_point *ports; /* at least one, in the ring's order from its start */
    size_t port_count;
} pk_outline;

typedef struct pk_bone {
    pk_line line;
    uint32_t port; /* from which a spoke runs inwards; PK_NO_PORT for a piece of a median */
} pk_bone;

typedef struct pk_skeleton {
    PK_LIST(pk_bone) bones; /* they meet at their ends; none if the mesh is too wide */
    double width;           /* of the mesh, where it is greatest */
} pk_skeleton;

/* A spoke from each port to the centre, if the ring lies within a circle `max_width` across. */
pk_skeleton pk_star_of(pk_arena *arena, pk_outline outline, double max_width);
/* The line midway between the two banks, in pieces from junction to junction, and a spoke from each
 * port that is not at a tip. Ports that face each other share a junction. */
pk_skeleton pk_median_of(pk_arena *arena, pk_outline outline, double max_width);

void pk_add_spoke(pk_arena *arena, pk_skeleton *skeleton, pk_outline outline, uint32_t port,
                  pk_point junction);
