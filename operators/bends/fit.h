/* Similarity and affine transforms, fitted to pairs of points by least squares. */
#pragma once

#include "operators/site/site.h"

/* x' = ax + by + c, y' = dx + ey + f */
typedef struct pk_transform {
    double a, b, c, d, e, f;
} pk_transform;

static inline pk_point pk_transformed(pk_transform t, pk_point p) {
    return (pk_point){t.a * p.x + t.b * p.y + t.c, t.d * p.x + t.e * p.y + t.f};
}

/* Sums over pairs (u, v) -> to, each side reduced to its centroid. */
typedef struct pk_moments {
    pk_point from_centre, to_centre;
    double uu, uv, vv;
    pk_point u_to, v_to;
} pk_moments;

pk_moments pk_moments_of(const pk_point *from, const pk_point *to, size_t count);
/* Sets `c` and `f`, so that centroid goes to centroid. */
pk_transform pk_transform_centred(pk_transform linear, const pk_moments *moments);

/* False if the points do not fix a transform, or it would collapse or mirror the plane. */
typedef bool pk_fitter(const pk_moments *moments, pk_transform *fit);
bool pk_fit_similarity(const pk_moments *moments, pk_transform *fit);
bool pk_fit_affine(const pk_moments *moments, pk_transform *fit);

/* Moves each strand by `strength` of the transform that lays it best on its source. */
bool pk_fit_to_source(pk_arena *arena, const pk_site *site, pk_line *lines, pk_fitter *fitter,
                      double strength);
