#include "measures/relief/relief.h"

#include "base/sort.h"
#include "geometry/predicates.h"

static const double CELL_GAPS = 3, LEAST_CELL_MM = 0.25;

double pk_height_of(pk_arena *arena, const pk_attributes *attributes, uint32_t feature,
                    size_t field) {
    double height = attributes->fetch(arena, attributes, feature, field).number;
    return isfinite(height) ? height : NAN;
}

static void add_contours(pk_arena *arena, pk_relief *relief, const pk_dataset *dataset, uint32_t f,
                         double height) {
    const pk_feature *feature = &dataset->features[f];
    const pk_limits *limits = &relief->spec->limits[feature->rule];
    for (const pk_path *path = feature->paths; path < feature->paths + feature->path_count;
         path++) {
        if (path->role != PK_ROLE_LINE || path->line.count < 2)
            continue;
        PK_PUSH(arena, relief->contours,
                (pk_contour){path->line, .feature = f, .height = height, .limits = limits,
                             .is_shown = !feature->is_masked});
        if (!isnan(height))
            PK_PUSH(arena, relief->levels, (pk_contour_level){height, pk_line_length(path->line)});
        relief->widest_gap =
            pk_max(relief->widest_gap, pk_contour_gap(relief, limits, limits) + limits->tolerance);
    }
}

static void assign_level(pk_contour *contour, pk_contour_levels levels) {
    contour->level = (uint32_t)levels.count;
    if (isnan(contour->height))
        return;
    double above = nextafter(contour->height, INFINITY);
    contour->level = (uint32_t)pk_count_before(&above, levels.items, levels.count,
                                               sizeof *levels.items, pk_is_below) -
                     1;
    contour->height = levels.items[contour->level].height;
}

pk_relief pk_relief_of(pk_arena *arena, const pk_dataset *dataset, const pk_attributes *attributes,
                       const pk_spec *spec, uint32_t layer) {
    const pk_layer_spec *own = pk_layer_spec_of(spec, layer);
    pk_relief relief = {spec, &own->contours,
                        .stated_gap = own->clear_of ? own->clear_of[layer] : NAN};
    const char *name = relief.rules->height.text;
    size_t field = name ? pk_field_find(attributes, layer, name) : PK_NO_FIELD;
    for (uint32_t f = 0; field != PK_NO_FIELD && f < dataset->feature_count; f++)
        if (dataset->features[f].layer == layer && dataset->features[f].path_count)
            add_contours(arena, &relief, dataset, f, pk_height_of(arena, attributes, f, field));
    pk_settle_levels(&relief.levels);
    for (size_t c = 0; c < relief.contours.count; c++)
        assign_level(&relief.contours.items[c], relief.levels);
    relief.interval = pk_interval_of(relief.levels);
    return relief;
}

void pk_index_relief(pk_arena *arena, pk_relief *relief) {
    pk_line *lines = PK_NEW(arena, pk_line, relief->contours.count);
    for (size_t c = 0; c < relief->contours.count; c++) {
        lines[c] = relief->contours.items[c].line;
        relief->contours.items[c].along = pk_line_along(arena, lines[c]);
    }
    double cell =
        pk_max(CELL_GAPS * relief->widest_gap, LEAST_CELL_MM * relief->spec->ground_per_mm);
    relief->edges = pk_edge_index_build(arena, lines, relief->contours.count, cell);
}

/* A point on the other's line counts as left of it, so a crossing at a vertex is found once. */
static bool straddles(pk_point from, pk_point to, pk_point one, pk_point other) {
    return (pk_orientation(from, to, one) >= 0) != (pk_orientation(from, to, other) >= 0);
}

static int in_order(const void *one, const void *other) {
    const pk_contour_crossing *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->along, b->along), PK_COMPARE(a->contour, b->contour));
}

static void cross_edge(pk_arena *arena, const pk_relief *relief, const pk_point *ends, double start,
                       pk_contour_crossings *found) {
    size_t parts = pk_search_part_count(relief, ends[0], ends[1]);
    for (size_t k = 0; k < parts; k++) {
        pk_box box = pk_box_of_edge(pk_lerp(ends[0], ends[1], (double)k / (double)parts),
                                    pk_lerp(ends[0], ends[1], (double)(k + 1) / (double)parts));
        PK_GRID_EACH (slot, &relief->edges.grid, box) {
            const pk_edge *edge = &relief->edges.edges[relief->edges.grid.items[slot]];
            if (!straddles(ends[0], ends[1], edge->from, edge->to) ||
                !straddles(edge->from, edge->to, ends[0], ends[1]))
                continue;
            pk_point step = pk_sub(edge->to, edge->from);
            double share = pk_clamp(pk_cross(pk_sub(edge->from, ends[0]), step) /
                                        pk_cross(pk_sub(ends[1], ends[0]), step),
                                    0, 1);
            PK_PUSH(arena, *found,
                    (pk_contour_crossing){start + share * pk_distance(ends[0], ends[1]),
                                          pk_lerp(ends[0], ends[1], share),
                                          &relief->contours.items[edge->line]});
        }
    }
}

pk_contour_crossings pk_cross_contours(pk_arena *arena, const pk_relief *relief, pk_line line) {
    pk_contour_crossings found = {0};
    double along = 0;
    for (size_t i = 1; i < line.count; i++) {
        cross_edge(arena, relief, line.points + i - 1, along, &found);
        along += pk_distance(line.points[i - 1], line.points[i]);
    }
    PK_SORT(found, in_order);
    /* The index may give an edge twice, and a line may pass through a vertex that two share. */
    size_t count = 0;
    for (size_t i = 0; i < found.count; i++) {
        const pk_contour_crossing *own = &found.items[i], *last = &found.items[count - (count > 0)];
        if (!count || own->contour->level != last->contour->level ||
            own->along - last->along > pk_rounding_at(own->place))
            found.items[count++] = *own;
    }
    found.count = count;
    return found;
}
