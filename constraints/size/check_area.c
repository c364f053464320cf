/* The size of rings, and the change in the area of features. */
#include "base/union_find.h"
#include "constraints/layer_spans.h"
#include "constraints/size/merge_rights.h"
#include "geometry/index/point_table.h"
#include "measures/distance/polygon_gaps.h"

static const pk_check MIN_AREA = {.name = "min_area",
                                  .code = "S4",
                                  .element = "commission",
                                  .unit = "count",
                                  .items = "rings",
                                  .fault = "a part or hole is smaller than min_area",
                                  .family = PK_FAMILY_SIZE,
                                  .weight = PK_BINDS};

static const pk_check AREA = {.name = "area",
                              .element = "relative positional accuracy",
                              .unit = "%",
                              .items = "features",
                              .fault = "the area has changed by more than max_area_change",
                              .family = PK_FAMILY_SHAPE,
                              .weight = PK_WARNS,
                              .pooling = PK_MEAN};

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
            pk_note_items(findings, &MIN_AREA, map->features[f].layer, 1);
            if (pk_is_speck(limits, path) && !pk_runs_along_frame(map->frame, path->line))
                pk_note_fault(findings, &MIN_AREA,
                              (pk_fault){.place = path->line.points[0],
                                         .reach = pk_line_length(path->line) / 4,
                                         .value = fabs(pk_line_area(path->line)) / square_mm,
                                         .limit = limits->min_area / square_mm,
                                         .unit = "mm2",
                                         .feature = f,
                                         .other = PK_NO_FEATURE});
        }
}

/* Features that were merged or split are weighed together, under the first of their heirs. */
static void inspect_change(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    const pk_dataset *map = subject->map->dataset;
    const pk_relatives *heirs = subject->lineage.heirs;
    uint32_t *families = pk_sets_create(arena, map->feature_count);
    for (size_t f = 0; f < source->feature_count; f++)
        for (size_t k = 1; k < heirs[f].count; k++)
            pk_sets_join(families, heirs[f].features[0], heirs[f].features[k]);
    double *before = PK_ZEROED(arena, double, map->feature_count);
    double *after = PK_ZEROED(arena, double, map->feature_count);
    for (size_t f = 0; f < source->feature_count; f++)
        if (heirs[f].count)
            before[pk_sets_find(families, heirs[f].features[0])] +=
                pk_polygon_area(&source->features[f]);
    for (size_t f = 0; f < map->feature_count; f++)
        after[pk_sets_find(families, f)] += pk_polygon_area(&map->features[f]);
    for (uint32_t f = 0; f < map->feature_count; f++) {
        const pk_feature *feature = &map->features[f];
        const pk_limits *limits = pk_limits_of(subject, subject->map, f);
        if (!(before[f] > 0) || !feature->path_count || feature->paths[0].role < PK_ROLE_SHELL)
            continue;
        double change = fabs(after[f] / before[f] - 1);
        if (after[f] > before[f] && pk_is_amalgam(subject, f))
            change = 0; /* the rules ask for the gaps to be filled */
        pk_note_items(findings, &AREA, feature->layer, 1);
        pk_note_limit(findings, &AREA, feature->layer, 100 * limits->max_area_change);
        pk_note_value(findings, &AREA, feature->layer, 100 * change, before[f]);
        if (change > limits->max_area_change && before[f] >= limits->min_area)
            pk_note_fault(findings, &AREA,
                          (pk_fault){.place = feature->paths[0].line.points[0],
                                     .value = 100 * change,
                                     .limit = 100 * limits->max_area_change,
                                     .feature = f,
                                     .other = PK_NO_FEATURE});
    }
}

const pk_inspection pk_size_inspection = {{&MIN_AREA}, false, inspect_size};
const pk_inspection pk_area_inspection = {{&AREA}, true, inspect_change};
