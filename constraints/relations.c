#include "constraints/relations.h"

#include "constraints/readings.h"
#include "geometry/union_find.h"

double pk_nearest_tip(const pk_relations *with, uint32_t feature, pk_point p, pk_point *place,
                      uint32_t *heir) {
    double least = INFINITY;
    pk_kin heirs = with->heirs[feature];
    for (size_t k = 0; k < heirs.count; k++) {
        const pk_feature *now = &with->map.faces.dataset->features[heirs.features[k]];
        for (size_t i = 0; i < 2 * now->path_count && least > 0; i++) {
            pk_line line = now->paths[i / 2].line;
            pk_point tip = line.points[i % 2 ? line.count - 1 : 0];
            if ((line.closed && line.count > 1) || pk_distance(p, tip) >= least)
                continue;
            least = pk_distance(p, tip);
            *place = tip;
            *heir = heirs.features[k];
        }
    }
    return least;
}

static pk_layout layout_of(pk_arena *arena, const pk_edition *edition, const uint32_t *lineages) {
    pk_faces faces = pk_faces_build(arena, edition->dataset, edition->graph);
    return (pk_layout){faces, pk_find_meetings(arena, &faces), lineages};
}

static pk_kin drawn_heirs(pk_arena *arena, const pk_case *subject, uint32_t feature) {
    pk_kin all = subject->kinship.heirs[feature];
    uint32_t *drawn = PK_NEW(arena, uint32_t, all.count);
    size_t count = 0;
    for (size_t k = 0; k < all.count; k++)
        if (subject->map->dataset->features[all.features[k]].path_count)
            drawn[count++] = all.features[k];
    return (pk_kin){drawn, count};
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_notebook *notes) {
    const pk_dataset *source = subject->source->dataset;
    size_t count = source->feature_count + subject->map->dataset->feature_count;
    uint32_t *lineages = pk_sets_create(arena, count);
    pk_relations with = {.arena = arena,
                         .subject = subject,
                         .notes = notes,
                         .source = layout_of(arena, subject->source, lineages),
                         .map = layout_of(arena, subject->map, lineages + source->feature_count),
                         .heirs = PK_NEW(arena, pk_kin, source->feature_count),
                         .specks = PK_NEW(arena, bool *, source->feature_count)};
    for (uint32_t f = 0; f < source->feature_count; f++) {
        const pk_feature *feature = &source->features[f];
        with.heirs[f] = drawn_heirs(arena, subject, f);
        for (size_t k = 0; k < with.heirs[f].count; k++)
            pk_sets_join(lineages, f, source->feature_count + with.heirs[f].features[k]);
        with.specks[f] = PK_NEW(arena, bool, feature->path_count);
        for (size_t p = 0; p < feature->path_count; p++)
            with.specks[f][p] =
                feature->paths[p].role != PK_ROLE_POINT &&
                pk_is_speck(pk_limits_of(subject, subject->source, f), &feature->paths[p]);
    }
    for (size_t i = 0; i < count; i++)
        lineages[i] = pk_sets_find(lineages, i);
    pk_check_crossings(&with);
    pk_check_connections(&with);
    pk_check_sides(&with);
}

const pk_inspection pk_relations_inspection = {
    .checks = {&pk_crossings_check, &pk_connections_check, &pk_sides_check},
    .compares = true,
    .run = inspect};
