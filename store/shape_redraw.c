/* Z and M for generalized paths, from the nearest place on the source. */
#include "geometry/index/grid.h"
#include "measures/shape/direction.h"
#include "store/shape.h"

/* An edge of the source. A point is an edge from itself to itself. */
typedef struct edge {
    uint32_t path, from, to;
} edge;

/* Edges are indexed by marks set along them, no farther apart than `spacing`. */
typedef struct edge_index {
    const pk_stored_shape *source;
    PK_LIST(edge) edges;
    PK_LIST(uint32_t) edge_of_mark;
    pk_grid marks;
    double spacing;
} edge_index;

static pk_point vertex(const edge_index *index, uint32_t path, uint32_t at) {
    return index->source->paths[path].line.points[at];
}

static edge_index index_edges(pk_arena *arena, const pk_stored_shape *source) {
    edge_index index = {.source = source};
    double length = 0;
    for (uint32_t path = 0; path < source->path_count; path++) {
        pk_line line = source->paths[path].line;
        length += pk_line_length(line);
        if (line.count == 1)
            PK_PUSH(arena, index.edges, (edge){path, 0, 0});
        for (uint32_t i = 1; i < line.count; i++)
            PK_PUSH(arena, index.edges, (edge){path, i - 1, i});
    }
    pk_box box = pk_shape_box(*source);
    length = pk_max(length, box.east - box.west + box.north - box.south);
    index.spacing = length > 0 ? length / (double)index.edges.count : 1;
    pk_point_list marks = {0};
    for (uint32_t i = 0; i < index.edges.count; i++) {
        edge each = index.edges.items[i];
        pk_point from = vertex(&index, each.path, each.from);
        pk_point to = vertex(&index, each.path, each.to);
        size_t count = 1 + (size_t)(pk_distance(from, to) / index.spacing);
        for (size_t k = 0; k < count; k++) {
            PK_PUSH(arena, marks, pk_lerp(from, to, ((double)k + 0.5) / (double)count));
            PK_PUSH(arena, index.edge_of_mark, i);
        }
    }
    index.marks = pk_grid_of_points(arena, marks.items, marks.count, index.spacing);
    return index;
}

/* Zero at either end exactly, so that a vertex that did not move ties on all of its edges. */
static double distance_squared(const edge_index *index, edge each, pk_point point) {
    pk_point from = vertex(index, each.path, each.from);
    pk_point to = vertex(index, each.path, each.to);
    return pk_same(point, to) ? 0 : pk_edge_distance_squared(point, from, to);
}

/* Of edges equally near, the first at or after `previous`: where a line passes a place twice, as a
 * loop does at its ends, each pass keeps its own values. */
static uint32_t nearest_edge(const edge_index *index, pk_point point, uint32_t previous) {
    uint32_t best = previous;
    double least = INFINITY;
    double reach = index->spacing;
    do {
        reach *= 2;
        PK_GRID_EACH (slot, &index->marks, pk_box_around(point, reach)) {
            uint32_t i = index->edge_of_mark.items[index->marks.items[slot]];
            double distance = distance_squared(index, index->edges.items[i], point);
            if (distance < least || (distance == least && i - previous < best - previous)) {
                least = distance;
                best = i;
            }
        }
    } while (sqrt(least) > reach - index->spacing && isfinite(reach));
    return best;
}

static double interpolate(double *const *values, edge each, double share) {
    double from = values[each.path][each.from];
    double to = values[each.path][each.to];
    if (share <= 0)
        return from;
    return share >= 1 ? to : from + (to - from) * share;
}

static double **room_for_values(pk_arena *arena, const pk_path *paths, size_t path_count) {
    double **values = PK_NEW(arena, double *, path_count);
    for (size_t i = 0; i < path_count; i++)
        values[i] = PK_NEW(arena, double, paths[i].line.count);
    return values;
}

/* In a tight bend the nearest place may be on the other leg. Values that are in order stay as they
 * are; the others become the mean of the greatest before them and the least after. */
static void keep_trend(pk_arena *arena, double *values, size_t count, int trend) {
    double *least_after = PK_NEW(arena, double, count), least = NAN, greatest = NAN;
    for (size_t i = count; i--;)
        least_after[i] = least = fmin(least, trend * values[i]);
    for (size_t i = 0; i < count; i++) {
        greatest = fmax(greatest, trend * values[i]);
        values[i] = isnan(values[i]) ? NAN : trend * (greatest + least_after[i]) / 2;
    }
}

/* The measures of an open line keep the trend that they have on the source's path `model`. */
static void order_measures(pk_arena *arena, const pk_stored_shape *shape, size_t path,
                           const pk_stored_shape *source, uint32_t model) {
    pk_line line = shape->paths[path].line;
    if (shape->paths[path].role != PK_ROLE_LINE || line.closed)
        return;
    double *measures = shape->m[path];
    int trend = pk_trend_of(source->m[model], source->paths[model].line.count);
    if (trend && trend * (measures[line.count - 1] - measures[0]) > 0)
        keep_trend(arena, measures, line.count, trend);
}

static void carry_path(const edge_index *index, pk_stored_shape *shape, size_t path,
                       uint32_t *previous) {
    pk_line line = shape->paths[path].line;
    for (size_t i = 0; i < line.count; i++) {
        *previous = nearest_edge(index, line.points[i], *previous);
        edge each = index->edges.items[*previous];
        double share = pk_edge_share(line.points[i], vertex(index, each.path, each.from),
                                     vertex(index, each.path, each.to));
        if (shape->z)
            shape->z[path][i] = interpolate(index->source->z, each, share);
        if (shape->m)
            shape->m[path][i] = interpolate(index->source->m, each, share);
    }
    if (shape->z && line.closed && shape->paths[path].role != PK_ROLE_LINE)
        shape->z[path][line.count - 1] = shape->z[path][0];
    *previous += 1;
}

pk_stored_shape pk_shape_redrawn(pk_arena *arena, pk_stored_shape source, pk_path *paths,
                                 size_t path_count) {
    pk_stored_shape shape = {.type = source.type, .paths = paths, .path_count = path_count};
    if ((!source.z && !source.m) || source.path_count == 0)
        return shape;
    shape.z = source.z ? room_for_values(arena, paths, path_count) : NULL;
    shape.m = source.m ? room_for_values(arena, paths, path_count) : NULL;
    edge_index index = index_edges(arena, &source);
    uint32_t previous = 0;
    for (size_t path = 0; path < path_count; path++) {
        carry_path(&index, &shape, path, &previous);
        if (shape.m && (source.path_count == 1 || source.path_count == path_count))
            order_measures(arena, &shape, path, &source, index.edges.items[previous - 1].path);
    }
    return shape;
}
