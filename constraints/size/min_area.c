#include "constraints/constraint.h"

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_site *site = view->site;
    const double *areas = pk_site_face_areas(arena, site, NULL);
    pk_finding found = {.satisfaction = 1, .place = site->strands[0].track.line.points[0]};
    double square_mm = site->ground_per_mm * site->ground_per_mm;
    double least_ratio = INFINITY;
    for (size_t f = 0; f < site->face_count; f++) {
        double least = site->faces[f].least_area;
        if (least > 0 && areas[f] / least < least_ratio) {
            least_ratio = areas[f] / least;
            found.applies = true;
            found.value = areas[f] / square_mm;
            found.goal = least / square_mm;
        }
    }
    found.violated = least_ratio < 1;
    if (found.violated)
        found.satisfaction = 0.8 * pk_max(least_ratio, 0);
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    pk_propose_with_effort(proposals, PK_RESIZES, view);
}

const pk_constraint pk_min_area_constraint = {
    .name = "min_area",
    .family = PK_FAMILY_SIZE,
    .unit = "mm2",
    .element = "usability",
    .fault = "a part or hole is smaller than min_area",
    .of_rings = true,
    .evaluate = evaluate,
    .propose = propose,
};
