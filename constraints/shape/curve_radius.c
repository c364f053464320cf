/* No curve of a built line is tighter than min_radius. */
#include "constraints/findings.h"
#include "measures/shape/built.h"
#include "operators/spread/cluster.h"

static pk_finding evaluate_site(pk_arena *arena, const pk_site *site) {
    pk_finding found = {.satisfaction = 1};
    double tight = 0;
    for (const pk_strand *strand = site->strands; strand < site->strands + site->strand_count;
         strand++) {
        double least = pk_least_radius(site->runs[strand->run].limits);
        if (!(least > 0))
            continue;
        pk_track run = site->tracks[strand->run];
        double margin = PK_CURVE_CHORD_RADII * least;
        pk_line line =
            run.line.closed
                ? run.line
                : pk_track_cut(arena, run,
                               pk_max(pk_track_first(strand->track) - margin, pk_track_first(run)),
                               pk_min(pk_track_last(strand->track) + margin, pk_track_last(run)))
                      .line;
        pk_curves curves = pk_tight_curves(arena, line, least);
        for (const pk_curve *curve = curves.items; curves.count--; curve++) {
            tight += curve->length * pow(least / pk_max(curve->radius, least / 8) - 1, 2);
            if (!found.violated || curve->radius < found.value * site->ground_per_mm)
                found = (pk_finding){true, true, curve->radius / site->ground_per_mm,
                                     least / site->ground_per_mm, .place = curve->place};
        }
    }
    if (found.violated)
        found.satisfaction = 0.9 * site->owed_length / (site->owed_length + tight);
    return found;
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    if (view->site)
        return evaluate_site(arena, view->site);
    const pk_conflict_cluster *cluster = view->subject;
    pk_finding found = {0};
    pk_encounters all = cluster->conflicts;
    for (const pk_encounter *e = all.items; all.count--; e++) {
        if (e->kind != PK_IN_CURVE)
            continue;
        double least = pk_least_radius(cluster->plate->truss.posts.items[e->post].limits);
        pk_finding own =
            pk_at_least(pk_view_mm(view, least * pk_share_of_radius(e)), pk_view_mm(view, least));
        found = !found.applies || own.satisfaction < found.satisfaction ? own : found;
    }
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    if (!view->site) {
        pk_propose_all(view, proposals);
        return;
    }
    static const double SIGMA_RADII[] = {0.3, 0.55, 0.9};
    for (size_t i = 0; i < PK_COUNT(SIGMA_RADII); i++)
        pk_propose(proposals, PK_SMOOTHS,
                   (pk_hint[]){{"sigma", SIGMA_RADII[i] * view->limits->min_radius}, {NULL, 0}});
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    double mm = subject->spec->ground_per_mm;
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t f = 0; f < map->feature_count; f++) {
        double least = pk_least_radius(pk_limits_of(subject, subject->map, f));
        for (size_t p = 0; least > 0 && p < map->features[f].path_count; p++) {
            PK_SCRATCH_SCOPE(arena);
            pk_line line = map->features[f].paths[p].line;
            if (line.count < 2)
                continue;
            pk_note_items(findings, &PK_CURVE_RADIUS, map->features[f].layer,
                          pk_line_length(line) / mm);
            pk_curves curves = pk_tight_curves(arena, line, least);
            for (const pk_curve *own = curves.items; curves.count--; own++)
                pk_note_fault(findings, &PK_CURVE_RADIUS,
                              (pk_fault){own->place, own->length / 2, own->radius / mm, least / mm,
                                         "mm", own->length / mm, f, .other = PK_NO_FEATURE});
        }
    }
}

const pk_constraint PK_CURVE_RADIUS = {
    .name = "curve_radius",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "mm of line",
    .fault = "a curve is tighter than min_radius allows",
    .family = PK_FAMILY_SHAPE,
    .needs_redrawing = true,
    .weight = PK_BINDS,
    .audit = inspect,
    .kinds = PK_FOR_LINES | PK_FOR_CONFLICT,
    .rule = "shape.min_radius",
    .says = {"a curve of %s mm radius", .goal = "%s mm needed"},
    .evaluate = evaluate,
    .propose = propose,
};
