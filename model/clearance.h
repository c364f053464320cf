/* Which symbols keep clear of each other, and by how much. */
#pragma once

#include "model/spec.h"

/* As a gap: the two may be printed over each other. */
#define PK_OVERPRINTS (-INFINITY)
/* As a gap: the two share a plate and must not cross, but lines are masked instead of parted. */
#define PK_MASKS (-1.0)

static inline double pk_stated_gap(const pk_limits *one, const pk_limits *other) {
    return one->clear_of ? one->clear_of[other->layer] : NAN;
}

static inline bool pk_limits_overprint(const pk_limits *one, const pk_limits *other) {
    return pk_stated_gap(one, other) == PK_OVERPRINTS;
}

/* Whether `clear_of` lets two different layers be printed over each other. */
bool pk_layers_overprint(const pk_spec *spec, uint32_t one, uint32_t other);

/* The white between two symbols; `usual` unless the rules state it. Negative if they need none. */
static inline double pk_white_between(const pk_limits *one, const pk_limits *other, double usual) {
    return isnan(pk_stated_gap(one, other)) ? usual : pk_stated_gap(one, other);
}

/* Between the axes of two stretches of one line. */
static inline double pk_least_gap(const pk_limits *limits) {
    return limits->line_width + limits->min_gap;
}

/* Between the axes of two stretches, whatever `clear_of` says of their layers. */
static inline double pk_spacing(const pk_limits *one, const pk_limits *other) {
    return (pk_least_gap(one) + pk_least_gap(other)) / 2;
}

/* Between the axes of two lines; 0 if they need not keep clear. */
static inline double pk_gap_between(const pk_limits *one, const pk_limits *other) {
    double white = pk_white_between(one, other, (one->min_gap + other->min_gap) / 2);
    return white < 0 ? 0 : (one->line_width + other->line_width) / 2 + white;
}

/* No line asks for more white beside this one than the two give together. */
static inline double pk_widest_gap(const pk_limits *limits) {
    return limits->line_width + pk_max(limits->min_gap, limits->widest_stated_gap);
}

/* Whether the disc must be able to pass between two lines. */
static inline bool pk_disc_passes_between(const pk_limits *one, const pk_limits *other) {
    return !(pk_stated_gap(one, other) < pk_min(one->min_gap, other->min_gap));
}

/* Combines what the layers state in `clear_of`, and gives each of the limits its row. Returns the
 * plate of each layer, as pk_dataset has them. Layers share a plate if a chain of pairs that keep
 * clear joins them. */
const uint32_t *pk_bind_clearances(pk_arena *arena, const pk_layer_spec *layers, size_t layer_count,
                                   pk_limits *limits, size_t limit_count);
