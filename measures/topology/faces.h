/* The faces into which a graph's arcs cut the plane, and the polygons that cover each.
 *
 * A bank is one side of an arc: twice the arc's index for its left, and one more for its right. */
#pragma once

#include "measures/topology/arc_index.h"

typedef struct pk_path_id {
    uint32_t feature, path;
} pk_path_id;

typedef PK_LIST(pk_path_id) pk_path_ids;

typedef struct pk_graph_face {
    double area;
    pk_point place;    /* on its boundary */
    pk_path_ids rings; /* the shells and holes round it, by the even-odd rule, in rising order */
    pk_path_ids parts; /* those of the shells in none of whose holes it lies */
} pk_graph_face;

typedef struct pk_faces {
    const pk_dataset *dataset;
    const pk_graph *graph;
    pk_arc_index index;
    pk_graph_face *items; /* the first is the outside */
    size_t count;
    uint32_t *of_bank;
} pk_faces;

pk_faces pk_faces_build(pk_arena *arena, const pk_dataset *dataset, const pk_graph *graph);
/* For a point on an arc, one of the faces beside it. */
const pk_graph_face *pk_face_at(const pk_faces *faces, pk_point p);

/* For qsort. */
int pk_compare_path_ids(const void *left, const void *right);
