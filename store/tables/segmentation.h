/* The layers of `perkal segment`, which docs/segments.md describes. Records are in the units of the
 * plane, and an id is a record's place in its list, from 1. */
#pragma once

#include "store/output/output.h"
#include "store/tables/result.h"

/* The feature that a record belongs to, and another that shares or faces the place. */
typedef struct pk_origin {
    uint32_t feature, other_feature; /* PK_NO_INDEX for none */
} pk_origin;

typedef struct pk_segment_record {
    const char *class_name;
    pk_origin origin;
    pk_line line;
    double epsilon;
} pk_segment_record;

typedef struct pk_pocket_record {
    const char *side;
    pk_origin origin;
    size_t segment_id;
    size_t neck_id; /* 0 unless it is a neck; the patches of one neck share it */
    size_t mouths;
    double mouth_width, area, epsilon;
    pk_stored_shape shape;
} pk_pocket_record;

typedef struct pk_critical_record {
    const char *group_name;
    pk_origin origin;
    size_t segment_id;
    double alr, llr, sinuosity, step;
    pk_point place;
} pk_critical_record;

typedef struct pk_bend_record {
    const char *side;
    pk_origin origin;
    size_t level, parent_id, root_id, mouths;
    double epsilon, base, area, mean_depth, shape_index;
    pk_stored_shape shape;
} pk_bend_record;

typedef struct pk_segmentation {
    PK_LIST(pk_segment_record) segments;
    PK_LIST(pk_pocket_record) pockets;
    PK_LIST(pk_critical_record) critical_points;
    PK_LIST(pk_bend_record) bends;
    bool has_tree;
    double ground_per_mm;
} pk_segmentation;

/* Creates the output's draft in the source's coordinate system, opens `result->database` on it,
 * begins a transaction and adds the layers. Of `result` it needs the monitor, source and map. */
pk_status pk_segmentation_write(const pk_segmentation *found, const pk_result *result,
                                const pk_output *output, pk_error *error);
