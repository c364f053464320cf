/* What a feature of the working map stands for in the source. These only read, and are safe on any
 * thread once the paths are indexed. */
#pragma once

#include "geometry/index/edge_index.h"
#include "operators/view.h"

/* A point that is cut from an edge lies on it only to within this many ε. */
#define PK_ROUNDING_EPSILONS 1e-6

/* The edges of a feature's source that meet a box. `lines` gets the lines that they count in. */
pk_edge_index pk_source_within(pk_arena *arena, const pk_view *view, uint32_t feature, pk_box box,
                               pk_line_list *lines);

/* How far beyond max_shift the rules let a feature lie from its source, because it is an amalgam or
 * stands for `ancestor` in another form. */
double pk_shift_leeway(const pk_spec *spec, const pk_feature *feature, const pk_feature *ancestor,
                       bool is_amalgam);

/* What a line of a feature stands for in the source, after it has moved by `offset`. It is the line
 * itself if the source has none of its kind nearby. */
pk_line pk_source_of_line(pk_arena *arena, const pk_view *view, uint32_t feature, pk_line line,
                          pk_point offset);

/* Measures a trial on whole features against the true source. Fills the rest of each revision. */
void pk_measure_trial(pk_view *trial);

/* The same for a polygon whose narrow reaches have become lines: it is cut across and widened. */
static inline double pk_reach_leeway(const pk_limits *limits, const pk_feature *feature) {
    return limits->to_line && feature->paths->role == PK_ROLE_SHELL ? limits->min_width / 2 : 0;
}
