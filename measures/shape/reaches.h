/* The reaches of a river that is drawn as a polygon, by their width. */
#pragma once

#include "geometry/geos/overlay.h"
#include "model/spec.h"

/* Under this share of min_width a reach becomes a line; from there up it is widened. */
#define PK_NARROW_SHARE 0.75

/* Half the perimeter of a ribbon. */
double pk_ribbon_length(pk_geos *geos, pk_shape ribbon);

/* The pieces of a shape that a disc cannot reach, and that are at least `least_length` long. */
pk_shapes pk_narrower_than(pk_geos *geos, pk_shape shape, double width, double least_length);

/* The long reaches that are clearly under min_width, be they narrow or middling. */
pk_shapes pk_thin_reaches(pk_geos *geos, const pk_feature *polygon, const pk_limits *limits);

/* The reaches that are to become lines. Islets too small to show do not part one, and neither does
 * a short wider stretch, which would be a bead on a string. `has_wide` tells whether any area would
 * be left. */
pk_shapes pk_narrow_reaches(pk_geos *geos, const pk_feature *polygon, const pk_limits *limits,
                            bool *has_wide);

/* Twice its area over its perimeter. A polygon under
 * three widths long is a speck, not a ribbon, and gets NAN. */
double pk_mean_width(const pk_feature *polygon, double min_width);

/* The mean width of some polygons along a line that stands for them. Places wider than `reach` do
 * not count; NAN if all are. */
double pk_width_along(pk_arena *scratch, const pk_feature *line, const pk_dataset *polygons,
                      double reach);
