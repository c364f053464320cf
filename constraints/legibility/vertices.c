/* A generalized layer has no more vertices than its source. */
#include "measures/shape/vertices.h"
#include "constraints/findings.h"

/* Saving vertices is worth so little that it never pays for a fault. */
static const double WEIGHT = 0.002;
/* Just under a kink; and some way under, where displacement may still bend the line. */
static const double SHARPEST_DEGREES = 54.9, SHARPEST_DISPLACED_DEGREES = 52;
/* The most ground that a polygon may gain or lose for each vertex saved. */
static const double MOST_SQUARE_EPSILONS = 0.3;

static double count_in(const pk_site *site) {
    size_t count = 0;
    for (size_t s = 0; s < site->strand_count; s++)
        count += site->strands[s].track.line.count;
    return (double)count;
}

/* By how much the site's turns exceed the sharpest that a curve may have, in all. */
static double sharpness_of(const pk_site *site) {
    double sum = 0;
    for (size_t r = 0; r < site->run_count; r++) {
        pk_line line = site->tracks[r].line;
        double sharpest = PK_PI / 180 *
                          (site->runs[r].limits->max_displacement > 0 ? SHARPEST_DISPLACED_DEGREES
                                                                      : SHARPEST_DEGREES);
        for (size_t i = !line.closed; i + 1 < line.count && site->runs[r].strand_count; i++)
            sum += pk_max(fabs(pk_turn(line.points[i ? i - 1 : line.count - 2], line.points[i],
                                       line.points[i + 1])) -
                              sharpest,
                          0);
    }
    return sum;
}

static double ground_moved(const pk_site *site) {
    double area = 0;
    for (const pk_strand *own = site->strands; own < site->strands + site->strand_count; own++)
        if (own->face_side_count)
            area += fabs(pk_line_area(own->track.line) - own->chord_area_found);
    return area;
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    if (view->cause != &PK_VERTICES)
        return (pk_finding){0};
    double count = count_in(view->site),
           found = count_in((view->before ? view->before : view)->site);
    if (view->before && sharpness_of(view->site) > sharpness_of(view->before->site) + 1e-9)
        return (pk_finding){true, true, count, NAN, .reason = "a curve would become a corner"};
    if (ground_moved(view->site) >
        (found - count) * MOST_SQUARE_EPSILONS * pow(view->site->epsilon, 2))
        return (pk_finding){true, true, count, NAN, .reason = "a long straight would swing aside"};
    return (pk_finding){true, count >= found, count, NAN,
                        .satisfaction = 1 - WEIGHT * count / found};
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    const size_t *before = pk_vertices_by_layer(arena, subject->source->dataset),
                 *after = pk_vertices_by_layer(arena, map);
    for (uint32_t layer = 0; layer < map->layer_count; layer++) {
        if (!before[layer] || !after[layer])
            continue;
        pk_note_items(findings, &PK_VERTICES, layer, 1);
        pk_note_value(findings, &PK_VERTICES, layer, (double)after[layer], 1);
        pk_note_limit(findings, &PK_VERTICES, layer, (double)before[layer]);
        uint32_t first = pk_features_of_layer(map, layer).from;
        while (!map->features[first].path_count)
            first++;
        pk_fault fault = pk_fault_of_feature(map, first, NULL);
        fault.value = (double)after[layer];
        fault.limit = (double)before[layer];
        if (after[layer] > before[layer])
            pk_note_fault(findings, &PK_VERTICES, fault);
    }
}

const pk_constraint PK_VERTICES = {
    .name = "vertices",
    .element = "usability",
    .unit = "vertices",
    .items = "layers",
    .fault = "the layer has more vertices than its source",
    .family = PK_FAMILY_LEGIBILITY,
    .audit = inspect,
    .compares = true,
    .of_rings = true,
    .kinds = PK_FOR_LINES,
    .says = {.value = "%s vertices, in a layer that has too many"},
    .evaluate = evaluate,
};
