/* From the cells of a mosaic back to lines and polygons. All lives in the working map's scratch. */
#pragma once

#include "geometry/index/edge_index.h"
#include "measures/cover/mosaic.h"
#include "operators/repair/drawing.h"

/* The faces of a mosaic, numbered. Their numbers run on for some cells beyond its outline. */
typedef struct pk_numbered_faces {
    const pk_mosaic *mosaic;
    uint32_t *of_cell;    /* or PK_NO_INDEX */
    pk_index_list owners; /* of each face, the feature that had most of it */
} pk_numbered_faces;

pk_numbered_faces pk_number_faces(const pk_mosaic *mosaic);

typedef struct pk_face_border {
    pk_line line;
    uint32_t left, right;
} pk_face_border;

typedef PK_LIST(pk_face_border) pk_face_borders;

/* From junction to junction, through the middles of the cells' sides. */
pk_face_borders pk_trace_borders(const pk_numbered_faces *faces);

/* Puts borders back on the straight edges and the corners that they came from, and on the lines
 * that they share with other layers. The rest is smoothed, which takes out the steps of the cells
 * and those of a source that was traced from a raster. */
void pk_smooth_borders(const pk_mosaic *mosaic, pk_face_borders borders);

/* The coverage within its old outline: what becomes of each feature. With `borders` NULL the old
 * faces stay whole, and only their borders go. */
pk_drawing_plan pk_draw_faces(const pk_numbered_faces *faces, const pk_face_borders *borders);
