#include "geometry/index/point_table.h"
#include "geometry/thin.h"
#include "measures/shape/steps.h"
#include "model/clearance.h"
#include "operators/cover/borders.h"

/* A traced border lies within half a cell of the edge that it follows. */
static const double EDGE_CELLS = 0.6, CORNER_CELLS = 2;
/* Fewer different vertices in a row are near an edge by chance. */
enum { FEWEST_ON_EDGE = 3, MOST_SKIPPED = 256 };
/* An edge that is as long as this was drawn straight on purpose. */
static const double NATURAL_EDGE_EPSILONS = 2, BUILT_EDGE_EPSILONS = 0.5;
static const double SIGMA_CELLS = 2.6;
static const double SIGMA_PIXELS = 0.9;
static const double SHIFT_SHARE = 0.75;
static const double THINNING_EPSILONS = 1.0 / 40;

typedef enum hold { FREE, ON_EDGE, ON_VERTEX } hold;

typedef struct smoother {
    pk_arena *arena;
    double cell_size;
    pk_edge_index kept_edges, source;
    pk_point_table others; /* the vertices of other layers, path by path */
    size_t passes;         /* of a filter whose variance is half a vertex squared */
    double most_shift, tolerance;
} smoother;

static pk_point_table vertices_of_other_layers(const pk_mosaic *m) {
    const pk_dataset *map = &m->working->map;
    pk_point_table others = {0};
    for (const pk_feature *own = map->features; own < map->features + map->feature_count; own++)
        if (own->layer != m->layer && !pk_layers_overprint(m->working->spec, own->layer, m->layer))
            for (size_t p = 0; p < own->path_count; p++)
                for (size_t i = 0; i < own->paths[p].line.count; i++)
                    pk_point_table_add(m->working->scratch, &others, own->paths[p].line.points[i]);
    return others;
}

static pk_edge_index edges_to_keep(const pk_mosaic *m, const pk_point_table *others,
                                   bool has_steps) {
    pk_working_map *working = m->working;
    pk_arena *arena = working->scratch;
    pk_line_list edges = {0};
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *own = &working->map.features[f];
        const pk_limits *limits = pk_feature_limits(working, f);
        double least = limits->character == PK_CHARACTER_BUILT ? BUILT_EDGE_EPSILONS
                       : has_steps                             ? INFINITY
                                                               : NATURAL_EDGE_EPSILONS;
        for (size_t p = 0; p < own->path_count && own->layer == m->layer; p++) {
            pk_line line = own->paths[p].line;
            const bool *turns = pk_thin_marks(arena, line, 1e-3 * m->raster.cell_size, NULL);
            for (size_t i = 1, from = 0; i < line.count; from = turns[i] ? i : from, i++)
                if (pk_point_table_holds(others, line.points[i - 1]) &&
                    pk_point_table_holds(others, line.points[i]))
                    PK_PUSH(arena, edges, (pk_line){line.points + i - 1, 2, false});
                else if (turns[i] && pk_distance(line.points[from], line.points[i]) >=
                                         least * pk_epsilon(limits))
                    PK_PUSH(arena, edges,
                            pk_line_copy(arena,
                                         (pk_line){(pk_point[]){line.points[from], line.points[i]},
                                                   2, false}));
        }
    }
    return pk_edge_index_build(arena, edges.items, edges.count, 4 * m->raster.cell_size);
}

/* The same place gives the same answer, so all borders of a junction still meet. */
static hold snap(const smoother *s, pk_point *place) {
    double to_vertex = CORNER_CELLS * s->cell_size, to_edge = EDGE_CELLS * s->cell_size;
    pk_point from = *place;
    hold found = FREE;
    PK_GRID_EACH (slot, &s->kept_edges.grid, pk_box_around(from, CORNER_CELLS * s->cell_size)) {
        const pk_edge *edge = &s->kept_edges.edges[s->kept_edges.grid.items[slot]];
        pk_point foot = pk_nearest_on(edge, from),
                 end = pk_edge_share(from, edge->from, edge->to) < 0.5 ? edge->from : edge->to;
        if (pk_distance(from, end) < to_vertex) {
            to_vertex = pk_distance(from, *place = end);
            found = ON_VERTEX;
        } else if (found != ON_VERTEX && pk_distance(from, foot) < to_edge) {
            to_edge = pk_distance(from, *place = foot);
            found = ON_EDGE;
        }
    }
    return found;
}

static hold *hold_on_edges(const smoother *s, pk_line line) {
    hold *holds = PK_NEW(s->arena, hold, line.count);
    pk_line snapped = pk_line_copy(s->arena, line);
    for (size_t i = 0; i < line.count; i++)
        holds[i] = snap(s, &snapped.points[i]);
    for (size_t from = 0, to = 0; from < line.count; from = to) {
        while (to < line.count && !holds[to] == !holds[from])
            to++;
        size_t places = 1;
        for (size_t i = from + 1; i < to; i++)
            places += !pk_same(snapped.points[i - 1], snapped.points[i]);
        bool is_short = places < FEWEST_ON_EDGE && !(line.closed && (!from || to == line.count));
        for (size_t i = from; i < to; i++)
            if (!line.closed && (!i || i + 1 == line.count)) {
                line.points[i] = snapped.points[i];
                holds[i] = ON_VERTEX;
            } else if (is_short) {
                holds[i] = FREE;
            } else {
                line.points[i] = snapped.points[i];
            }
    }
    return holds;
}

/* `values` has one for each vertex of the line. */
static void blur(const smoother *s, pk_line line, const hold *holds, pk_point *values) {
    size_t last = line.count - 1;
    /* A small ring would shrink to nothing. */
    size_t passes =
        line.closed ? (size_t)pk_min((double)s->passes, (double)(last * last) / 40) : s->passes;
    for (size_t pass = 0; pass < passes; pass++) {
        pk_point before = values[last - 1];
        for (size_t i = 0; i < last; i++) {
            pk_point own = values[i];
            if (!holds[i])
                values[i] = pk_lerp(own, pk_lerp(before, values[i + 1], 0.5), 0.5);
            before = own;
        }
        values[last] = line.closed ? values[0] : values[last];
    }
}

/* What the filter takes is filtered too and given back (Tukey 1977), so that bends keep their size.
 */
static void smooth(const smoother *s, pk_line line, const hold *holds) {
    pk_point *blurred = PK_COPY(s->arena, pk_point, line.points, line.count),
             *lost = PK_NEW(s->arena, pk_point, line.count);
    blur(s, line, holds, blurred);
    for (size_t i = 0; i < line.count; i++)
        lost[i] = pk_sub(line.points[i], blurred[i]);
    blur(s, line, holds, lost);
    const pk_edge *hint = NULL;
    for (size_t i = 0; i < line.count; i++) {
        if (holds[i])
            continue;
        line.points[i] = pk_add(blurred[i], lost[i]);
        pk_nearest near = pk_edge_index_near(&s->source, line.points[i], hint, s->most_shift);
        hint = near.edge;
        if (near.distance > s->most_shift)
            line.points[i] = pk_lerp(pk_nearest_on(hint, line.points[i]), line.points[i],
                                     s->most_shift / near.distance);
    }
    if (line.closed)
        line.points[line.count - 1] = line.points[0];
}

/* Another layer's line may have several vertices to a cell, and the border needs them all. */
static void follow_other_line(const smoother *s, pk_point to, pk_point_list *kept) {
    size_t first = pk_point_table_find(&s->others, kept->items[kept->count - 1]),
           last = pk_point_table_find(&s->others, to);
    if (first == SIZE_MAX || last == SIZE_MAX)
        return;
    size_t low = first < last ? first : last, count = (first < last ? last : first) - low + 1;
    pk_line way = {s->others.points.items + low, count, false};
    if (count > MOST_SKIPPED || pk_line_length(way) > 3 * CORNER_CELLS * s->cell_size)
        return;
    for (size_t i = 1; i + 1 < count; i++)
        PK_PUSH(s->arena, *kept, way.points[first < last ? i : count - 1 - i]);
}

/* A held stretch keeps its ends and its vertices, and so stays exactly on its edges. */
static pk_line thinned(const smoother *s, pk_line line, const hold *holds) {
    pk_point_list kept = {0};
    PK_PUSH(s->arena, kept, line.points[0]);
    for (size_t from = 0, to = 1; to < line.count; to++) {
        bool is_inner = to + 1 < line.count && holds[to] != ON_VERTEX &&
                        (!holds[to] || (holds[to - 1] && holds[to + 1]));
        if (is_inner)
            continue;
        pk_line part = {line.points + from, to - from + 1,
                        line.closed && to - from + 1 == line.count};
        const bool *keep = pk_thin_greedily(s->arena, part, s->tolerance, NULL);
        for (size_t i = 1; i < part.count; i++)
            if (keep[i] && !pk_same(part.points[i], kept.items[kept.count - 1])) {
                follow_other_line(s, part.points[i], &kept);
                PK_PUSH(s->arena, kept, part.points[i]);
            }
        from = to;
    }
    return (pk_line){kept.items, kept.count, line.closed};
}

void pk_smooth_borders(const pk_mosaic *m, pk_face_borders borders) {
    pk_working_map *working = m->working;
    smoother s = {working->scratch, m->raster.cell_size, .most_shift = INFINITY,
                  .tolerance = INFINITY};
    pk_line_list source = {0};
    for (uint32_t f = 0; f < working->source->feature_count; f++) {
        const pk_feature *own = &working->source->features[f];
        const pk_limits *limits = &working->spec->limits[own->rule];
        for (size_t p = 0; p < own->path_count && own->layer == m->layer; p++) {
            PK_PUSH(s.arena, source, own->paths[p].line);
            s.most_shift = pk_min(s.most_shift, SHIFT_SHARE * limits->max_shift);
            s.tolerance = pk_min(s.tolerance, THINNING_EPSILONS * pk_epsilon(limits));
        }
    }
    s.source = pk_edge_index_build_far(s.arena, source.items, source.count, 4 * s.cell_size);
    double pixel = pk_pixel_size(s.arena, &working->map, m->layer,
                                 pk_largest_step(s.most_shift / SHIFT_SHARE));
    s.others = vertices_of_other_layers(m);
    s.kept_edges = edges_to_keep(m, &s.others, pixel > 0);
    s.passes = (size_t)ceil(2 * pow(pk_max(SIGMA_CELLS, SIGMA_PIXELS * pixel / s.cell_size), 2));
    for (pk_face_border *own = borders.items; borders.count--; own++) {
        const hold *holds = hold_on_edges(&s, own->line);
        smooth(&s, own->line, holds);
        own->line = thinned(&s, own->line, holds);
    }
}
