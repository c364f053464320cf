#include "constraints/constraint.h"

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_site *site = view->site;
    const double *areas = pk_site_face_areas(arena, site, NULL);
    pk_finding found = {.satisfaction = 1, .place = site->strands[0].track.line.points[0]};
    double worst = -INFINITY;
    for (size_t f = 0; f < site->face_count; f++) {
        const pk_face *face = &site->faces[f];
        if (isinf(face->max_change))
            continue;
        double change = fabs(areas[f] / face->source_area - 1);
        if (change - face->max_change > worst) {
            worst = change - face->max_change;
            found.value = 100 * change;
            found.goal = 100 * face->max_change;
        }
        found.applies = true;
    }
    found.violated = worst > 0;
    if (found.violated)
        found.satisfaction = 1 / (1 + worst);
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    if (!pk_site_is_clogged(view->site) && !view->before)
        pk_propose(proposals, PK_RESTORES, NULL);
}

const pk_constraint pk_area_constraint = {
    .name = "area",
    .family = PK_FAMILY_SHAPE,
    .unit = "%",
    .element = "relative positional accuracy",
    .fault = "the area has changed by more than max_area_change",
    .of_rings = true,
    .evaluate = evaluate,
    .propose = propose,
};
