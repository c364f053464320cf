/* What the buildings of one layer keep clear of, and stay on their own side of. */
#pragma once

#include "measures/buildings/solid.h"
#include "measures/distance/proximity.h"

typedef struct pk_barriers {
    const pk_spec *spec;
    const pk_dataset *map;
    pk_proximity edges; /* of the lines, outlines and symbols that they do not overprint */
    pk_proximity water; /* the polygons that they must stay out of */
    double widest;      /* the most that one of them asks for, from its axis */
} pk_barriers;

/* `source` tells water from ground: a layer of polygons that `clear_of` names is water, unless most
 * buildings stand within it. If `is_left_out` is not NULL, those features are no barriers. */
pk_barriers pk_barriers_of(pk_arena *arena, const pk_spec *spec, const pk_dataset *map,
                           const pk_dataset *source, uint32_t layer, const bool *is_left_out);

/* From the axis of one of its edges to the wall of a building. */
double pk_need_from_edge(const pk_barriers *barriers, const pk_limits *limits,
                         const pk_feature_edge *edge);

/* The worst of what a building is too near to. */
typedef struct pk_intrusion {
    pk_parting parting;
    double need;
    uint32_t feature; /* UINT32_MAX if it is clear of all */
} pk_intrusion;

static inline bool pk_intrudes(pk_intrusion found) {
    return found.feature != UINT32_MAX;
}

/* Keeps the deeper of the two. */
static inline void pk_note_intrusion(pk_intrusion *worst, pk_intrusion other) {
    if (other.parting.gap < (1 - PK_BUILDING_SLACK) * other.need &&
        (!pk_intrudes(*worst) || other.need - other.parting.gap > worst->need - worst->parting.gap))
        *worst = other;
}

/* Of one building on another, which gets the number `feature`. */
pk_intrusion pk_intrusion_between(const pk_spec *spec, const pk_limits *limits, pk_placed building,
                                  const pk_limits *other_limits, pk_placed other, uint32_t feature);
pk_intrusion pk_intrusion_on_lines(const pk_barriers *barriers, const pk_limits *limits,
                                   pk_placed building);
/* The same, but water counts too. */
pk_intrusion pk_intrusion_on_barriers(const pk_barriers *barriers, const pk_limits *limits,
                                      pk_placed building);
bool pk_is_behind_barrier(const pk_barriers *barriers, pk_point from, pk_point to);

/* How a place lies to one line. */
typedef struct pk_frontage {
    uint32_t feature;
    pk_point foot, direction; /* of the line there */
    pk_point course;          /* its mean direction near the foot */
    double offset;            /* to the left */
    bool is_at_end;           /* and so has no side */
} pk_frontage;

enum { PK_MOST_FRONTAGES = 4 };

typedef struct pk_frontages {
    pk_frontage items[PK_MOST_FRONTAGES]; /* the nearest first */
    size_t count;
} pk_frontages;

/* The lines within a millimetre or so of a building. */
pk_frontages pk_frontages_of(const pk_barriers *barriers, pk_placed building);
/* False if the feature does not come within `reach`. Unless `heading` is zero, only the edges that
 * run that way count, which tells the legs of a hairpin apart. */
bool pk_frontage_on(const pk_barriers *barriers, uint32_t feature, pk_point place, double reach,
                    pk_point heading, pk_frontage *found);
/* Whether `place` is on the other side of `feature`, which stands for the line of `before`. */
bool pk_has_changed_side(const pk_barriers *barriers, uint32_t feature, const pk_frontage *before,
                         pk_point place);
