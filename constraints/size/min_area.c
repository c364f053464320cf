#include "constraints/buildings/buildings.h"
#include "constraints/layer_spans.h"
#include "geometry/index/point_table.h"
#include "operators/collapse/area.h"
#include "operators/select/eliminate.h"

static pk_finding evaluate_ring(const pk_view *view, pk_line ring) {
    double square_mm = pow(view->working->spec->ground_per_mm, 2);
    return pk_at_least(fabs(pk_line_area(ring)) / square_mm, view->limits->min_area / square_mm);
}

/* A feature becomes a point only if all its parts are too small. */
static pk_finding evaluate_whole(const pk_view *view) {
    const pk_feature *feature = pk_view_feature(view, view->features.items[0]);
    if (!view->limits->to_point || !feature->path_count)
        return (pk_finding){0};
    pk_finding found = evaluate_ring(view, pk_largest_part(feature).paths->line);
    found.reason = "it is too small to show as an area";
    found.rule = "size.too_small";
    return found;
}

/* Its smallest ring counts, be that a courtyard. */
static pk_finding evaluate_building(const pk_view *view) {
    const pk_feature *own = pk_view_feature(view, *view->features.items);
    pk_finding worst = {0};
    for (size_t p = 0; p < own->path_count && view->limits->too_small != PK_TOO_SMALL_KEEP; p++) {
        pk_finding found = evaluate_ring(view, own->paths[p].line);
        worst = !p || found.value < worst.value ? found : worst;
    }
    return pk_with_flaw(worst);
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    if (view->kind & PK_FOR_OUTLINES)
        return evaluate_building(view);
    if (view->kind == PK_FOR_AREA)
        return evaluate_whole(view);
    if (view->kind == PK_FOR_RING) {
        pk_finding found = evaluate_ring(view, ((const pk_small_ring *)view->subject)->shape.line);
        /* Once the ring is gone the constraint is met, and the value tells how large it was. */
        return view->before ? (pk_finding){true, false, found.value, found.goal, .satisfaction = 1}
                            : found;
    }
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
    if (view->site)
        pk_propose_with_effort(proposals, PK_RESIZES, view);
    else if (view->kind & PK_FOR_OUTLINES)
        for (const pk_operator *const *own =
                 (const pk_operator *[]){&pk_simplify_walls_operator, &pk_enlarge_operator,
                                         &pk_rectangle_operator, NULL};
             *own; own++)
            pk_propose_operator(proposals, *own, NULL);
    else
        pk_propose_operator(
            proposals, view->kind == PK_FOR_RING ? &pk_eliminate_operator : &pk_to_point_operator,
            NULL);
}

/* For each feature, whether it shares a border with another polygon of its layer. */
static const bool *find_bordering(pk_arena *arena, const pk_case_data *data) {
    const pk_feature *features = data->dataset->features;
    bool *borders = PK_ZEROED(arena, bool, data->dataset->feature_count);
    for (pk_layer_span part = {0}; pk_next_layer_span(data, &part);)
        for (const pk_owner *other = part.owner + 1;
             other < part.span->owners + part.span->owner_count; other++)
            if (other->side * part.owner->side < 0 && other->feature != part.owner->feature &&
                features[other->feature].layer == part.layer)
                borders[other->feature] = borders[part.owner->feature] = true;
    return borders;
}

/* `too_small: auto` keeps a district on the map, however small. */
static bool must_stay(const pk_case *subject, const bool *borders, uint32_t f, size_t path) {
    const pk_feature *own = &subject->map->dataset->features[f];
    const pk_limits *limits = pk_limits_of(subject, subject->map, f);
    return borders && borders[f] && limits->too_small == PK_TOO_SMALL_AUTO && !limits->is_face &&
           pk_largest_part(own).paths == &own->paths[path];
}

static void inspect_size(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    const bool *borders = subject->change ? NULL : find_bordering(arena, subject->map);
    double square_mm = pow(subject->spec->ground_per_mm, 2);
    for (uint32_t f = 0; f < map->feature_count; f++)
        for (size_t p = 0; p < map->features[f].path_count; p++) {
            const pk_path *path = &map->features[f].paths[p];
            const pk_limits *limits = pk_limits_of(subject, subject->map, f);
            /* A block is as large as its roads make it, and a hole in a face as the faces in it. */
            if (path->role < PK_ROLE_SHELL || (path->role == PK_ROLE_HOLE && limits->is_face) ||
                pk_is_built_up(subject->spec, &map->features[f]))
                continue;
            pk_note_items(findings, &PK_MIN_AREA, map->features[f].layer, 1);
            if (!pk_is_speck(limits, path) || pk_runs_along_frame(map->frame, path->line))
                continue;
            bool stays = must_stay(subject, borders, f, p);
            pk_note_fault(findings, &PK_MIN_AREA,
                          (pk_fault){.place = path->line.points[0],
                                     .reach = pk_line_length(path->line) / 4,
                                     .value = fabs(pk_line_area(path->line)) / square_mm,
                                     .limit = limits->min_area / square_mm,
                                     .unit = "mm2",
                                     .feature = f,
                                     .other = PK_NO_FEATURE,
                                     .is_allowed = stays,
                                     .reason = stays
                                                   ? "it is smaller than min_area, but `too_small: "
                                                     "auto` keeps a feature that borders on others"
                                                   : NULL});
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
    .audits_trials = true,
    .of_rings = true,
    .kinds = PK_FOR_LINES | PK_FOR_AREA | PK_FOR_RING | PK_FOR_OUTLINES,
    .rule = "size.min_area",
    .says = {"an area of only %s mm²", .goal = "%s mm² needed"},
    .evaluate = evaluate,
    .propose = propose,
};
