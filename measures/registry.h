/* Every measure of a line, or of a line against its source, under the name that users give it. */
#pragma once

#include "geometry/line.h"
#include "model/spec.h"
#include "perkal/extension.h"

/* All in ground units. A measure whose setting is not positive is undefined. */
typedef struct pk_measure_settings {
    double epsilon;      /* the diameter of Perkal's disc */
    double least_gap;    /* Blana's visual resolution: what the legibility measures test against */
    double buffer_width; /* on each side of a line */
    double sample_step;  /* between Fourier samples; if 0, it follows from the source's vertices */
} pk_measure_settings;

typedef enum pk_measure_quantity {
    PK_MEASURE_NUMBER = PK_QUANTITY_NUMBER,
    PK_MEASURE_COUNT = PK_QUANTITY_COUNT,
    PK_MEASURE_LENGTH = PK_QUANTITY_LENGTH, /* ground units */
    PK_MEASURE_AREA = PK_QUANTITY_AREA,     /* square ground units */
    PK_MEASURE_SHARE = PK_QUANTITY_SHARE,   /* from 0 to 1 */
    PK_MEASURE_ANGLE,                       /* radians */
} pk_measure_quantity;

typedef enum pk_measure_sense {
    PK_LOWER_IS_BETTER,
    PK_HIGHER_IS_BETTER,
    PK_NEITHER_IS_BETTER, /* it describes a line, and no value is a fault */
} pk_measure_sense;

/* How the values of a feature's lines and rings become the feature's. */
typedef enum pk_measure_pooling {
    PK_POOL_SUM,
    PK_POOL_SUM_LESS_HOLES,
    PK_POOL_GREATEST,
    PK_POOL_MEAN_BY_LENGTH,
    PK_POOL_MEAN_BY_SOURCE_LENGTH,
    PK_POOL_MEAN_BY_EDGES,
    PK_POOL_VERTICES, /* measured once, on all the feature's vertices; points have it too */
} pk_measure_pooling;

typedef struct pk_measure {
    const char *name;    /* in snake case */
    const char *meaning; /* a phrase with no full stop */
    const char *unit;    /* in words */
    pk_measure_quantity quantity;
    pk_measure_sense sense;
    pk_measure_pooling pooling;
    bool needs_settings; /* so it needs a scale */
    bool of_legibility;  /* otherwise of shape */
    /* Exactly one is set. They expect lines as pk_measure_take prepares them. */
    double (*of_line)(pk_arena *arena, pk_line line, const pk_measure_settings *settings);
    double (*of_pair)(pk_arena *arena, pk_line source, pk_line result,
                      const pk_measure_settings *settings);
    const pk_own_constraint *own; /* a caller's, in place of both */
} pk_measure;

/* Ends with a row whose name is NULL. */
extern const pk_measure pk_measures[];

/* NULL if there is none of that name. */
const pk_measure *pk_measure_named(const char *name);

/* As the rules write its values. */
static inline pk_quantity pk_quantity_of(const pk_measure *measure) {
    return measure->quantity == PK_MEASURE_ANGLE ? PK_QUANTITY_NUMBER
                                                 : (pk_quantity)measure->quantity;
}

static inline bool pk_measure_compares(const pk_measure *measure) {
    return measure->of_pair != NULL;
}

/* The value for `result`, or NAN where it is undefined. A measure of one line ignores `source`.
 * Lines may be open, closed, or of no length; repeated vertices, and a ring's direction and first
 * vertex, are put in order first. The arena is left as it was found. */
double pk_measure_take(const pk_measure *measure, pk_arena *arena, pk_line source, pk_line result,
                       const pk_measure_settings *settings);

static inline pk_measure_settings pk_measure_settings_of(const pk_limits *limits) {
    return (pk_measure_settings){.epsilon = pk_epsilon(limits),
                                 .least_gap = limits->min_gap + limits->tolerance,
                                 .buffer_width = limits->max_shift};
}
