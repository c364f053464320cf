/* Blana's (2022) two measures of shape. She found no threshold for either, so they only rank
 * results, and nothing violates them. */
#include "constraints/findings.h"
#include "geometry/index/box_tree.h"
#include "measures/distance/line_distances.h"
#include "measures/shape/signatures.h"

static pk_inspection inspect;

const pk_constraint PK_MEAN_MODIFIED_HAUSDORFF = {.name = "mean_modified_hausdorff",
                                                  .code = "G4",
                                                  .element = "relative positional accuracy",
                                                  .unit = "mm",
                                                  .items = "lines and rings",
                                                  .fault = "the vertices lie far from the source's",
                                                  .family = PK_FAMILY_SHAPE,
                                                  .pooling = PK_MEAN,
                                                  .audit = inspect,
                                                  .compares = true};

const pk_constraint PK_MEAN_TURNING_DIFFERENCE = {.name = "mean_turning_difference",
                                                  .code = "G4",
                                                  .element = "relative positional accuracy",
                                                  .unit = "radians",
                                                  .items = "lines and rings",
                                                  .fault = "the line turns less than its source",
                                                  .family = PK_FAMILY_SHAPE,
                                                  .pooling = PK_MEAN,
                                                  .audit = inspect,
                                                  .compares = true};

enum { SAMPLES = 128 };

static double box_difference(pk_box a, pk_box b) {
    return fabs(a.west - b.west) + fabs(a.east - b.east) + fabs(a.south - b.south) +
           fabs(a.north - b.north);
}

static void note_mean(pk_findings *findings, const pk_constraint *check, uint32_t layer,
                      double value) {
    if (!isfinite(value))
        return;
    pk_note_items(findings, check, layer, 1);
    pk_note_value(findings, check, layer, value, 1);
    pk_note_limit(findings, check, layer, INFINITY);
}

/* Each path is compared with the source's path of the most similar extent. */
static void compare(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                    const pk_feature *before, const pk_feature *after) {
    pk_box *boxes = PK_NEW(arena, pk_box, before->path_count);
    for (size_t p = 0; p < before->path_count; p++)
        boxes[p] = pk_line_box(before->paths[p].line);
    pk_box_tree tree = pk_box_tree_build(arena, boxes, before->path_count);
    for (const pk_path *path = after->paths; path < after->paths + after->path_count; path++) {
        pk_box box = pk_line_box(path->line);
        const pk_path *origin = NULL;
        double least = INFINITY;
        pk_box_search search = pk_box_tree_search(
            &tree, pk_box_grown(box, pk_farthest_shift(&subject->spec->limits[after->rule])));
        while (path->line.count > 1 && pk_box_tree_next(&search))
            if (before->paths[search.item].role == path->role &&
                box_difference(box, boxes[search.item]) < least) {
                least = box_difference(box, boxes[search.item]);
                origin = &before->paths[search.item];
            }
        if (!origin || origin->line.count < 2)
            continue;
        note_mean(findings, &PK_MEAN_MODIFIED_HAUSDORFF, after->layer,
                  pk_sampled_modified_hausdorff(arena, origin->line, path->line, SAMPLES) /
                      subject->spec->ground_per_mm);
        note_mean(findings, &PK_MEAN_TURNING_DIFFERENCE, after->layer,
                  pk_turning_difference(origin->line, path->line));
    }
}

/* What was merged or split has no one shape to be compared with. */
static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    for (size_t f = 0; f < map->feature_count; f++) {
        pk_relatives relatives = subject->lineage.ancestors[f];
        if (relatives.count != 1 || subject->lineage.heirs[relatives.features[0]].count != 1)
            continue;
        PK_SCRATCH_SCOPE(arena);
        compare(arena, subject, findings,
                &subject->source->dataset->features[relatives.features[0]], &map->features[f]);
    }
}
