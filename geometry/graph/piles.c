#include "geometry/graph/piles.h"

#include "geometry/graph/noding.h"
#include "geometry/index/point_table.h"

/* With fewer crossings, no depth is costly. */
enum { LEAST_CROSSINGS_OF_A_PILE = 2000, SOUNDINGS = 64 };

static uint32_t feature_through(const pk_noding *noding, uint32_t vertex) {
    size_t path = 0;
    for (uint32_t f = 0; f < noding->dataset->feature_count; f++)
        for (size_t p = 0; p < noding->dataset->features[f].path_count; p++, path++) {
            uint32_t first = noding->first_step[path], end = noding->first_step[path + 1];
            for (uint32_t step = first; end - first > 1 && step < end; step++)
                if (noding->steps[step] == vertex)
                    return f;
        }
    return 0;
}

static pk_pile pile_of_paths(pk_arena *scratch, const pk_noding *noding, size_t most) {
    uint32_t *passes = PK_ZEROED(scratch, uint32_t, noding->point_count);
    for (size_t path = 0; path < noding->path_count; path++) {
        uint32_t first = noding->first_step[path], end = noding->first_step[path + 1];
        /* This leaves out points too. */
        end -= first < end && noding->steps[first] == noding->steps[end - 1];
        for (const uint32_t *vertex = noding->steps + first; vertex < noding->steps + end; vertex++)
            if (++passes[*vertex] > most)
                return (pk_pile){PK_PILE_OF_PATHS, feature_through(noding, *vertex),
                                 noding->points[*vertex]};
    }
    return (pk_pile){.kind = PK_NO_PILE};
}

/* It lies on the edge that is split most. */
static pk_pile pile_of_crossings(pk_arena *scratch, const pk_noding *noding,
                                 const pk_noding_clashes *clashes) {
    uint32_t *counts = PK_ZEROED(scratch, uint32_t, noding->point_count);
    const pk_noding_split *worst = clashes->splits.items;
    for (const pk_noding_split *own = worst; own < clashes->splits.items + clashes->splits.count;
         own++)
        worst = ++counts[own->high] > counts[worst->high] ? own : worst;
    return (pk_pile){PK_PILE_OF_CROSSINGS, feature_through(noding, worst->high),
                     worst->vertex < noding->point_count
                         ? noding->points[worst->vertex]
                         : clashes->crossings.items[worst->vertex - noding->point_count]};
}

/* Copies, which are told by their boxes, count once. */
static pk_pile pile_of_polygons(pk_arena *scratch, const pk_dataset *dataset,
                                pk_point_list crossings, size_t most) {
    pk_point_table found[SOUNDINGS] = {0};
    for (uint32_t f = 0; f < dataset->feature_count && crossings.count >= LEAST_CROSSINGS_OF_A_PILE;
         f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++) {
            if (dataset->features[f].paths[p].role != PK_ROLE_SHELL)
                continue;
            pk_feature part = pk_part_at(&dataset->features[f], p);
            pk_box box = pk_line_box(part.paths->line);
            pk_point mark = {box.west + box.east * PK_PI, box.south + box.north * PK_PI};
            for (size_t s = 0; s < SOUNDINGS; s++) {
                pk_point place = crossings.items[s * crossings.count / SOUNDINGS];
                if (pk_box_holds(box, place) && pk_polygon_covers(&part, place) &&
                    pk_point_table_add(scratch, &found[s], mark) && found[s].points.count > most)
                    return (pk_pile){PK_PILE_OF_POLYGONS, f, place};
            }
        }
    return (pk_pile){.kind = PK_NO_PILE};
}

pk_pile pk_find_pile(pk_arena *scratch, pk_arena *more_scratch, const pk_dataset *dataset,
                     pk_pile_limits most) {
    PK_SCRATCH_SCOPE(scratch);
    pk_noding noding = pk_noding_of(scratch, more_scratch, dataset);
    pk_pile pile = pile_of_paths(scratch, &noding, most.paths);
    if (pile.kind)
        return pile;
    pk_noding_list_edges(scratch, &noding);
    /* Lines that all cross in one point are a single node, so they get a second, longer look. */
    size_t most_splits = 2 * most.crossings + most.crossings / 4;
    for (int look = 0;; look++) {
        PK_SCRATCH_SCOPE(more_scratch);
        pk_noding_clashes clashes = pk_noding_find_clashes(
            more_scratch, &noding, NULL, pk_noding_tolerance(&noding), most_splits);
        size_t places = clashes.crossings.count + clashes.splits.count / 2 - clashes.crossed_pairs;
        if (clashes.splits.count <= most_splits && places <= most.crossings)
            return pile_of_polygons(scratch, dataset, clashes.crossings, most.depth);
        if (look || places > most.crossings)
            return pile_of_crossings(more_scratch, &noding, &clashes);
        most_splits += PK_MOST_LINES_CROSSING_IN_A_POINT * PK_MOST_LINES_CROSSING_IN_A_POINT;
    }
}
