#include "operators/bends/fit.h"

/* Points this flat, as a share of their spread, count as collinear. */
static const double LEAST_FLATNESS = 1e-9;

bool pk_fit_affine(const pk_moments *moments, pk_transform *fit) {
    pk_moments m = *moments;
    double determinant = m.uu * m.vv - m.uv * m.uv;
    if (!(determinant > LEAST_FLATNESS * (m.uu + m.vv) * (m.uu + m.vv)))
        return false;
    pk_point u = pk_scale(pk_add_scaled(pk_scale(m.u_to, m.vv), m.v_to, -m.uv), 1 / determinant);
    pk_point v = pk_scale(pk_add_scaled(pk_scale(m.v_to, m.uu), m.u_to, -m.uv), 1 / determinant);
    *fit = pk_transform_centred((pk_transform){.a = u.x, .b = v.x, .d = u.y, .e = v.y}, moments);
    return pk_cross(u, v) > 0;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    return pk_fit_to_source(arena, site, lines, pk_fit_affine, pk_argument(arguments, 0, 1));
}

const pk_operator pk_affine_operator = {
    .name = "affine",
    .summary = "Shifts, turns, stretches and shears a changed line to lie best on its source",
    .purposes = PK_RESTORES,
    .classic = true,
    .parameters = {{"strength", PK_QUANTITY_NUMBER, 0, 1, "share of the fitted move that is made"}},
    .draw = apply,
};
