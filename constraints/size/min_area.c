#include "constraints/findings.h"
#include "constraints/layer_spans.h"
#include "geometry/index/point_table.h"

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

static void inspect_size(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    (void)arena;
    const pk_dataset *map = subject->map->dataset;
    double square_mm = pow(subject->spec->ground_per_mm, 2);
    for (uint32_t f = 0; f < map->feature_count; f++)
        for (size_t p = 0; p < map->features[f].path_count; p++) {
            const pk_path *path = &map->features[f].paths[p];
            const pk_limits *limits = pk_limits_of(subject, subject->map, f);
            if (path->role < PK_ROLE_SHELL)
                continue;
            pk_note_items(findings, &PK_MIN_AREA, map->features[f].layer, 1);
            if (pk_is_speck(limits, path) && !pk_runs_along_frame(map->frame, path->line))
                pk_note_fault(findings, &PK_MIN_AREA,
                              (pk_fault){.place = path->line.points[0],
                                         .reach = pk_line_length(path->line) / 4,
                                         .value = fabs(pk_line_area(path->line)) / square_mm,
                                         .limit = limits->min_area / square_mm,
                                         .unit = "mm2",
                                         .feature = f,
                                         .other = PK_NO_FEATURE});
        }
}

const pk_constraint PK_MIN_AREA = {
    .name = "min_area",
    .code = "S4",
    .element = "commission",
    .unit = "count",
    .items = "rings",
    .fault = "a part or hole is smaller than min_area",
    .family = PK_FAMILY_SIZE,
    .weight = PK_BINDS,
    .audit = inspect_size,
    .of_rings = true,
    .kinds = PK_FOR_LINES,
    .says = {"an area of only %s mm²", "%s mm² needed"},
    .evaluate = evaluate,
    .propose = propose,
};
