/* Whether each feature is sound in itself. */
#include "measures/topology/validity.h"
#include "constraints/findings.h"
#include "constraints/plates.h"
#include "geometry/index/grid.h"
#include "measures/topology/meetings.h"

static pk_inspection inspect;

const pk_constraint PK_INVALID = {.name = "invalid",
                                  .element = "topological consistency",
                                  .unit = "count",
                                  .items = "features",
                                  .fault = "the line has no length",
                                  .rule = "topology.valid",
                                  .says = {.value = "that it is not a valid polygon"},
                                  .family = PK_FAMILY_TOPOLOGY,
                                  .weight = PK_BINDS,
                                  .knows_origin = true,
                                  .audit = inspect,
                                  .audits_trials = true};

const pk_constraint PK_SELF_CROSSINGS = {.name = "self_crossings",
                                         .code = "G2",
                                         .element = "topological consistency",
                                         .unit = "count",
                                         .items = "lines",
                                         .fault = "the line crosses, touches or runs along itself",
                                         .family = PK_FAMILY_TOPOLOGY,
                                         .weight = PK_BINDS_IF_INTRODUCED,
                                         .knows_origin = true,
                                         .audit = inspect,
                                         .audits_trials = true};

enum { LEAST_RING_POINTS = 4 };

/* Whether the feature's only part over a bank is `shell`; PK_NO_FEATURE asks for none. */
static bool has_only(const pk_faces *faces, uint32_t bank, uint32_t feature, uint32_t shell) {
    pk_path_ids parts = faces->items[faces->of_bank[bank]].parts;
    size_t count = 0;
    for (size_t i = 0; i < parts.count; i++)
        if (parts.items[i].feature == feature && (count++ || parts.items[i].path != shell))
            return false;
    return count || shell == PK_NO_FEATURE;
}

/* Rings that meet nowhere are valid if each has its own part on one side and none on the other. */
static bool is_plainly_valid(pk_arena *arena, const pk_faces *faces, uint32_t f) {
    const pk_feature *feature = &faces->dataset->features[f];
    for (uint32_t p = 0, shell = 0; p < feature->path_count; p++) {
        const pk_path *path = &feature->paths[p];
        pk_route route = faces->graph->routes[f][p];
        if (path->role < PK_ROLE_SHELL)
            continue;
        if (path->line.count < LEAST_RING_POINTS || !path->line.closed || !route.use_count)
            return false;
        shell = path->role == PK_ROLE_SHELL ? p : shell;
        uint32_t left = 2 * route.uses[0].arc;
        uint32_t inner = has_only(faces, left, f, shell) ? left : left + 1;
        if (!has_only(faces, inner, f, shell) || !has_only(faces, inner ^ 1, f, PK_NO_FEATURE))
            return false;
    }
    return !pk_self_meetings(arena, faces->dataset, faces->graph, f, true).count;
}

static bool has_lone_point(const pk_feature *feature, pk_invalidity *fault) {
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role == PK_ROLE_LINE && feature->paths[p].line.count == 1) {
            *fault = (pk_invalidity){.place = feature->paths[p].line.points[0]};
            return true;
        }
    return false;
}

static pk_relatives ancestors_of(const pk_case *subject, uint32_t feature) {
    return subject->source ? subject->lineage.ancestors[feature] : (pk_relatives){0};
}

static void judge_validity(pk_arena *arena, const pk_case *subject, const pk_faces *faces,
                           uint32_t f, pk_findings *findings) {
    const pk_feature *feature = &subject->map->dataset->features[f];
    pk_invalidity found;
    pk_note_items(findings, &PK_INVALID, feature->layer, 1);
    if (!has_lone_point(feature, &found) &&
        (is_plainly_valid(arena, faces, f) || !pk_feature_is_invalid(arena, feature, &found)))
        return;
    pk_fault fault = {.place = found.place, .value = 1, .feature = f, .other = PK_NO_FEATURE};
    if (found.reason)
        fault.reason = pk_arena_printf(arena, "the polygon is not valid: %s", found.reason);
    pk_relatives ancestors = ancestors_of(subject, f);
    for (size_t k = 0; k < ancestors.count && !fault.inherited; k++) {
        const pk_feature *was = &subject->source->dataset->features[ancestors.features[k]];
        fault.inherited = has_lone_point(was, &found) || pk_feature_is_invalid(arena, was, &found);
    }
    pk_note_fault(findings, &PK_INVALID, fault);
}

/* Lines that were merged meet themselves where they met each other, or where one ended. */
static pk_point_list former_crossings(pk_arena *arena, const pk_case *subject, uint32_t f) {
    pk_relatives ancestors = ancestors_of(subject, f);
    pk_point_list places = {0};
    for (size_t k = 0; k < ancestors.count; k++) {
        const pk_case_data *source = subject->source;
        uint32_t was = ancestors.features[k];
        pk_point_list own = pk_self_meetings(arena, source->dataset, source->graph, was, false);
        for (size_t i = 0; i < own.count; i++)
            PK_PUSH(arena, places, own.items[i]);
        for (size_t p = 0; ancestors.count > 1 && p < source->dataset->features[was].path_count;
             p++) {
            pk_route route = source->graph->routes[was][p];
            for (size_t u = 0; u < route.use_count; u++) {
                pk_track track = source->graph->arcs[route.uses[u].arc].source;
                PK_PUSH(arena, places, pk_track_at(track, route.uses[u].from_station));
                PK_PUSH(arena, places, pk_track_at(track, route.uses[u].to_station));
            }
        }
    }
    return places;
}

static bool has_point_within(const pk_grid *grid, const pk_point *points, pk_point place,
                             double reach) {
    PK_GRID_EACH (slot, grid, pk_box_around(place, reach))
        if (pk_distance(points[grid->items[slot]], place) <= reach)
            return true;
    return false;
}

static void judge_line(pk_arena *arena, const pk_case *subject, uint32_t f, pk_findings *findings) {
    const pk_case_data *map = subject->map;
    const pk_feature *feature = &map->dataset->features[f];
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role == PK_ROLE_LINE)
            pk_note_items(findings, &PK_SELF_CROSSINGS, feature->layer, 1);
    pk_point_list places = pk_self_meetings(arena, map->dataset, map->graph, f, false);
    if (!places.count)
        return;
    const pk_limits *limits = pk_limits_of(subject, map, f);
    double reach = pk_epsilon(limits) + pk_farthest_shift(limits);
    pk_point_list former = former_crossings(arena, subject, f);
    pk_grid grid = pk_grid_of_points(arena, former.items, former.count, reach);
    for (size_t i = 0; i < places.count; i++) {
        pk_fault fault = {
            .place = places.items[i], .value = 1, .feature = f, .other = PK_NO_FEATURE};
        fault.inherited = has_point_within(&grid, former.items, fault.place, reach);
        pk_note_fault(findings, &PK_SELF_CROSSINGS, fault);
    }
}

static void inspect_plate(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    pk_faces faces = pk_faces_build(arena, map, subject->map->graph);
    for (uint32_t f = 0; f < map->feature_count; f++) {
        if (!map->features[f].path_count)
            continue;
        PK_SCRATCH_SCOPE(arena);
        judge_validity(arena, subject, &faces, f, findings);
        judge_line(arena, subject, f, findings);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    pk_inspect_plates(arena, subject, findings, inspect_plate);
}
