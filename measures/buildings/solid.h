/* A building as a rigid body, and how far it must go to clear another or a line. */
#pragma once

#include "measures/buildings/footprint.h"

typedef struct pk_solid {
    pk_feature walls; /* about its centre, which is the origin */
    pk_wall_box box;  /* likewise */
    pk_box extent;    /* likewise */
    double area;
} pk_solid;

/* Its paths at a place. */
pk_feature pk_solid_drawn(pk_arena *arena, const pk_solid *solid, pk_point place);

typedef struct pk_placed {
    const pk_solid *solid;
    pk_point place;
} pk_placed;

/* A building as a solid, at the place where it stands. */
pk_placed pk_placed_of(pk_arena *arena, const pk_feature *building);

static inline pk_box pk_placed_box(pk_placed own, double margin) {
    pk_box box = own.solid->extent;
    return pk_box_grown((pk_box){box.west + own.place.x, box.south + own.place.y,
                                 box.east + own.place.x, box.north + own.place.y},
                        margin);
}

/* Half the extent of its box along a unit vector. */
static inline double pk_half_extent(const pk_solid *solid, pk_point direction) {
    return (solid->box.length * fabs(pk_dot(solid->box.axis, direction)) +
            solid->box.width * fabs(pk_cross(solid->box.axis, direction))) /
           2;
}

typedef struct pk_parting {
    double gap;    /* below 0 by about the depth of an overlap; `reach` if they are further apart */
    pk_point away; /* the unit vector along which the first gains most */
} pk_parting;

pk_parting pk_parting_of(pk_placed own, pk_placed other, double reach);
/* From an edge, which may have no length. One that runs through it is left on the side of its
 * centre. */
pk_parting pk_parting_from_edge(pk_placed own, pk_point from, pk_point to, double reach);
