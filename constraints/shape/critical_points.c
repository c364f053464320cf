#include "constraints/accuracy/directed_distance.h"
#include "constraints/registry.h"

/* A point that is lost weighs as much as half an epsilon of line. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_site *site = view->site;
    pk_finding found = {0};
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        for (size_t i = 0; i < strand->critical_count; i++) {
            found.applies = true;
            pk_point p = strand->critical_points[i];
            double squared = strand->max_loss * strand->max_loss;
            if (!site->pristine && pk_line_distance_squared(strand->track.line, p) > squared &&
                pk_line_distance_squared(site->tracks[strand->run].line, p) > squared) {
                found.value++;
                found.place = p;
            }
        }
    }
    found.violated = found.value > 0;
    found.satisfaction = 1 - pk_min(found.value * site->epsilon / site->owed_length / 2, 1);
    return found;
}

const pk_constraint PK_CRITICAL_POINTS = {
    .name = "critical_points",
    .element = "relative positional accuracy",
    .unit = "count",
    .items = "critical points",
    .fault = "the tip of a bend is no longer within max_loss of the line",
    .faults_by_theme =
        {[PK_THEME_SHORE] = "the tip of a cape or bay is no longer within max_loss of the line",
         [PK_THEME_WATER] = "the tip of a meander is no longer within max_loss of the line",
         [PK_THEME_RELIEF] = "the tip of a gully or spur is no longer within max_loss of the line"},
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .audit = pk_inspect_loss,
    .audits_trials = true,
    .compares = true,
    .kinds = PK_FOR_LINES,
    .says = {"the tips of %s bends cut off", .one = "the tip of 1 bend cut off"},
    .evaluate = evaluate,
};
