/* The ground that joins two polygons. */
#pragma once

#include "geometry/geos/overlay.h"
#include "measures/distance/polygon_gaps.h"

typedef struct pk_merge_link {
    pk_shape one, other;
    const pk_polygon_gap *gap;
    double within; /* the widest gap to close */
    double width;  /* of the narrowest legible neck */
} pk_merge_link;

/* No fill reaches beyond this. */
static inline pk_box pk_merge_window(const pk_merge_link *link) {
    return pk_box_grown(link->gap->extent, 2 * link->within + 2 * link->width);
}

/* The pieces of the two polygons' closing that touch both, with a neck where they are nearest. They
 * overlap the polygons by a hair, so that a union leaves no crack. */
pk_shapes pk_fill_gap(pk_geos *geos, const pk_merge_link *link);

/* What still joins the two legibly, of a piece that has to stay `width` clear of obstacles. */
pk_shapes pk_fill_around(pk_geos *geos, const pk_merge_link *link, pk_shape piece,
                         pk_shape obstacles);
