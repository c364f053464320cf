#include "constraints/topology/contacts.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "constraints/plates.h"
#include "geometry/index/point_table.h"

/* Returns `reach` if no tip is nearer. */
static double nearest_of(pk_point_list tips, pk_point p, double reach, pk_point *place) {
    size_t middle = pk_count_before(&p.x, tips.items, tips.count, sizeof p, pk_is_below);
    for (int eastwards = 1; eastwards >= 0; eastwards--)
        for (size_t step = 0; step < (eastwards ? tips.count - middle : middle); step++) {
            pk_point tip = tips.items[eastwards ? middle + step : middle - 1 - step];
            if (fabs(tip.x - p.x) >= reach)
                break;
            *place = pk_distance(tip, p) < reach ? tip : *place;
            reach = pk_min(pk_distance(tip, p), reach);
        }
    return reach;
}

double pk_nearest_tip(const pk_contact_case *with, uint32_t feature, pk_point p, pk_point *place,
                      uint32_t *heir) {
    double least = INFINITY;
    pk_relatives heirs = with->heirs[feature];
    for (size_t k = 0; k < heirs.count; k++) {
        double distance = nearest_of(with->tips[heirs.features[k]], p, least, place);
        *heir = distance < least ? heirs.features[k] : *heir;
        least = distance;
    }
    return least;
}

static bool may_cover(const pk_contact_case *with, uint32_t merged, uint32_t other) {
    const pk_feature *features = with->subject->map->dataset->features;
    uint32_t origin =
        pk_is_of_river(with->subject, merged) && features[merged].paths->role == PK_ROLE_SHELL
            ? *with->subject->lineage.ancestors[merged].features
            : pk_collapsed_from(with->subject, merged);
    uint32_t layer = origin == PK_NO_FEATURE
                         ? features[merged].layer
                         : with->subject->source->dataset->features[origin].layer;
    return with->rights[layer][features[other].layer] != PK_OBSTACLE &&
           (origin != PK_NO_FEATURE || pk_is_amalgam(with->subject, merged));
}

bool pk_merge_may_cover(const pk_contact_case *with, uint32_t one, uint32_t other) {
    return may_cover(with, one, other) || may_cover(with, other, one);
}

static pk_point_list *list_tips(pk_arena *arena, const pk_dataset *map) {
    pk_point_list *tips = PK_ZEROED(arena, pk_point_list, map->feature_count);
    for (size_t f = 0; f < map->feature_count; f++) {
        pk_point *points = tips[f].items = PK_NEW(arena, pk_point, 2 * map->features[f].path_count);
        for (size_t p = 0; p < map->features[f].path_count; p++) {
            pk_line line = map->features[f].paths[p].line;
            if (line.closed && line.count > 1)
                continue;
            points[tips[f].count++] = line.points[0];
            points[tips[f].count++] = line.points[line.count - 1];
        }
        qsort(points, tips[f].count, sizeof *points, pk_compare_by_point);
    }
    return tips;
}

static pk_layout layout_of(pk_arena *arena, const pk_case_data *data, const pk_relatives *relatives,
                           const uint32_t *lineages) {
    bool *has_relatives = PK_NEW(arena, bool, data->dataset->feature_count);
    for (size_t f = 0; f < data->dataset->feature_count; f++)
        has_relatives[f] = relatives[f].count > 0;
    pk_faces faces = pk_faces_build(arena, data->dataset, data->graph);
    return (pk_layout){faces, pk_find_meetings(arena, &faces, has_relatives), lineages};
}

static pk_relatives drawn_heirs(pk_arena *arena, const pk_case *subject, uint32_t feature) {
    pk_relatives all = subject->lineage.heirs[feature];
    uint32_t *drawn = PK_NEW(arena, uint32_t, all.count);
    size_t count = 0;
    for (size_t k = 0; k < all.count; k++)
        if (subject->map->dataset->features[all.features[k]].path_count)
            drawn[count++] = all.features[k];
    return (pk_relatives){drawn, count};
}

static void inspect_plate(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    size_t count = source->feature_count + subject->map->dataset->feature_count;
    uint32_t *lineages = pk_sets_create(arena, count);
    pk_relatives *heirs = PK_NEW(arena, pk_relatives, source->feature_count);
    for (uint32_t f = 0; f < source->feature_count; f++)
        heirs[f] = drawn_heirs(arena, subject, f);
    pk_contact_case with = {.arena = arena,
                            .subject = subject,
                            .findings = findings,
                            .source = layout_of(arena, subject->source, heirs, lineages),
                            .map = layout_of(arena, subject->map, subject->lineage.ancestors,
                                             lineages + source->feature_count),
                            .heirs = heirs,
                            .tips = list_tips(arena, subject->map->dataset),
                            .specks = PK_NEW(arena, bool *, source->feature_count)};
    for (uint32_t f = 0; f < source->feature_count; f++) {
        const pk_feature *feature = &source->features[f];
        for (size_t k = 0; k < with.heirs[f].count; k++)
            pk_sets_join(lineages, f, source->feature_count + with.heirs[f].features[k]);
        with.specks[f] = PK_NEW(arena, bool, feature->path_count);
        for (size_t p = 0; p < feature->path_count; p++)
            with.specks[f][p] =
                pk_gives_ground(&subject->lineage, f) ||
                (feature->paths[p].role != PK_ROLE_POINT &&
                 !pk_runs_along_frame(source->frame, feature->paths[p].line) &&
                 pk_is_speck(pk_limits_of(subject, subject->source, f), &feature->paths[p]));
    }
    for (size_t i = 0; i < count; i++)
        lineages[i] = pk_sets_find(lineages, i);
    with.rights = PK_NEW(arena, const pk_merge_right *, source->layer_count);
    for (uint32_t layer = 0; layer < source->layer_count; layer++)
        with.rights[layer] = pk_merge_rights(arena, source, subject->spec, layer);
    pk_check_crossings(&with);
    pk_check_connections(&with);
    pk_check_sides(&with);
}

static const pk_relatives *without_faces(pk_arena *arena, const pk_spec *spec,
                                         const pk_dataset *dataset, const pk_relatives *all,
                                         bool *has_others) {
    pk_relatives *left = PK_COPY(arena, pk_relatives, all, dataset->feature_count);
    for (size_t f = 0; f < dataset->feature_count; f++)
        if (pk_is_coverage(spec, dataset->features[f].layer))
            left[f].count = 0;
        else
            *has_others = true;
    return left;
}

/* The faces of a coverage trade ground by design, so they owe no contact and keep no side. */
void pk_inspect_contacts(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    pk_case rest = *subject;
    bool has_others = false;
    rest.lineage.heirs =
        without_faces(arena, rest.spec, rest.source->dataset, rest.lineage.heirs, &has_others);
    rest.lineage.ancestors =
        without_faces(arena, rest.spec, rest.map->dataset, rest.lineage.ancestors, &has_others);
    if (has_others)
        pk_inspect_plates(arena, &rest, findings, inspect_plate);
}
