/* The levels of a layer of contours, and the intervals between them. Heights are in the unit of
 * their field. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/number.h"

static inline const char *pk_height_text(pk_arena *arena, double height) {
    return pk_rounded_text(arena, height, 7);
}

typedef struct pk_contour_level {
    double height;
    double length; /* of its contours */
} pk_contour_level;

typedef PK_LIST(pk_contour_level) pk_contour_levels;

/* Sorts them, and makes one of those whose heights differ by rounding alone. Each then has the
 * least of those heights. */
void pk_settle_levels(pk_contour_levels *levels);

/* The heights `base` + n × `step`. */
typedef struct pk_interval {
    double step; /* 0 if it is not known; every height is then on it */
    double base; /* 0, unless the contours were traced off the round heights */
    double tolerance;
} pk_interval;

/* The interval at which settled levels were drawn, supplementary and stray contours aside. */
pk_interval pk_interval_of(pk_contour_levels levels);
/* The same with a step that the rules give. */
pk_interval pk_interval_with_step(pk_interval own, double step);
/* The least round multiple of `own` that is wider than `interval`. */
pk_interval pk_next_round_interval(pk_interval own, pk_interval interval);

/* The n of the nearest height on the interval. */
double pk_steps_to(pk_interval interval, double height);
/* From the nearest height on the interval; 0 within its tolerance, and for a height that is NAN. */
double pk_height_off(pk_interval interval, double height);

/* The steps from one index contour to the next: five, or four where that makes rounder heights. */
int pk_steps_per_index(pk_interval interval);
bool pk_is_index_height(pk_interval interval, double height);
