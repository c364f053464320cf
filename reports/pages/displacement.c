#include "reports/pages/pages.h"

#include "geometry/index/box_tree.h"

/* Enough samples to give each bin's share to a few tenths of a percent. */
enum { SAMPLES = 50000 };

typedef struct target {
    PK_LIST(const pk_point *) edges; /* each ends at the next point */
    pk_box_tree tree;
} target;

static target index_layer(pk_arena *arena, pk_plates plates, size_t layer) {
    target made = {0};
    for (size_t i = 0; i < plates.count; i++)
        for (size_t k = 0; plates.items[i].layer_index == layer && k < plates.items[i].paths.count;
             k++) {
            pk_line line = plates.items[i].paths.items[k].line;
            for (size_t v = 0; v + 1 < line.count; v++)
                PK_PUSH(arena, made.edges, &line.points[v]);
        }
    pk_box *boxes = PK_NEW(arena, pk_box, made.edges.count);
    for (size_t i = 0; i < made.edges.count; i++)
        boxes[i] = pk_box_of_edge(made.edges.items[i][0], made.edges.items[i][1]);
    made.tree = pk_box_tree_build(arena, boxes, made.edges.count);
    return made;
}

static size_t bin_of(const target *lines, pk_point place, double bin_mm) {
    double nearest = PK_DISPLACEMENT_BINS * bin_mm;
    size_t bin = PK_DISPLACEMENT_BINS;
    pk_box_search search = pk_box_tree_search(&lines->tree, pk_box_around(place, nearest));
    while (bin > 0 && pk_box_tree_next(&search)) {
        const pk_point *edge = lines->edges.items[search.item];
        double distance = sqrt(pk_edge_distance_squared(place, edge[0], edge[1]));
        if (distance < nearest) {
            nearest = distance;
            bin = (size_t)(distance / bin_mm);
            search.box = pk_box_around(place, nearest);
        }
    }
    return bin;
}

typedef struct sampler {
    double bin_mm, step_mm;
    double ahead_mm; /* to the next sample; it carries over, so that short lines get their share */
    pk_displacements found;
} sampler;

static void sample_line(sampler *walk, pk_line line, const target *lines) {
    for (size_t v = 0; v + 1 < line.count; v++) {
        double length = pk_distance(line.points[v], line.points[v + 1]);
        while (walk->ahead_mm < length) {
            pk_point place = pk_lerp(line.points[v], line.points[v + 1], walk->ahead_mm / length);
            walk->found.length_mm[bin_of(lines, place, walk->bin_mm)] += walk->step_mm;
            walk->ahead_mm += walk->step_mm;
        }
        walk->ahead_mm -= length;
    }
}

pk_displacements pk_count_displacements(pk_arena *arena, pk_plates from, pk_plates to,
                                        size_t layer_count, double bin_mm) {
    sampler walk = {.bin_mm = bin_mm};
    for (size_t i = 0; i < from.count; i++)
        for (size_t k = 0; k < from.items[i].paths.count; k++)
            walk.step_mm += pk_line_length(from.items[i].paths.items[k].line) / SAMPLES;
    walk.ahead_mm = walk.step_mm / 2;
    for (size_t layer = 0; walk.step_mm > 0 && layer < layer_count; layer++) {
        PK_SCRATCH_SCOPE(arena);
        target lines = index_layer(arena, to, layer);
        for (size_t i = 0; i < from.count; i++)
            for (size_t k = 0; from.items[i].layer_index == layer && k < from.items[i].paths.count;
                 k++)
                sample_line(&walk, from.items[i].paths.items[k].line, &lines);
    }
    return walk.found;
}
