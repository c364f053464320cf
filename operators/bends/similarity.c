#include "operators/bends/fit.h"

bool pk_fit_similarity(const pk_moments *moments, pk_transform *fit) {
    double spread = moments->uu + moments->vv;
    if (!(spread > 0))
        return false;
    double a = (moments->u_to.x + moments->v_to.y) / spread;
    double b = (moments->v_to.x - moments->u_to.y) / spread;
    *fit = pk_transform_centred((pk_transform){.a = a, .b = b, .d = -b, .e = a}, moments);
    return a * a + b * b > 0;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    return pk_fit_to_source(arena, site, lines, pk_fit_similarity, pk_argument(arguments, 0, 1));
}

const pk_operator pk_similarity_operator = {
    .name = "similarity",
    .summary = "Shifts, turns and scales a changed line to lie best on its source",
    .purposes = PK_RESTORES,
    .classic = true,
    .parameters = {{"strength", PK_QUANTITY_NUMBER, 0, 1, "share of the fitted move that is made"}},
    .draw = apply,
};
