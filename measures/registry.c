#include "measures/registry.h"

#include <string.h>

#include "measures/distance/line_distances.h"
#include "measures/legibility/detail.h"
#include "measures/shape/alignment.h"
#include "measures/shape/centroid.h"
#include "measures/shape/coarse_length.h"
#include "measures/shape/retention.h"
#include "measures/shape/signatures.h"
#include "measures/topology/contacts.h"

/* Blana's 0.1 m at her least gap of 125 m. */
#define HAIRLINE_GAPS 0.0008

/* Each defines a function of the catalog's form that returns `value`. */
#define OF_LINE(name, value)                                                                       \
    static double name(pk_arena *arena, pk_line line, const pk_measure_settings *settings) {       \
        (void)arena, (void)settings;                                                               \
        return value;                                                                              \
    }
#define OF_PAIR(name, value)                                                                       \
    static double name(pk_arena *arena, pk_line source, pk_line result,                            \
                       const pk_measure_settings *settings) {                                      \
        (void)arena, (void)settings;                                                               \
        return value;                                                                              \
    }

static pk_spread spread_of(pk_line line) {
    return pk_spread_of(line.points, pk_distinct_vertices(line));
}

static double count_short_edges(pk_line line, double least_gap) {
    double count = 0;
    for (size_t i = 1; i < line.count; i++)
        count += pk_distance(line.points[i - 1], line.points[i]) < least_gap;
    return least_gap > 0 ? count : NAN;
}

static double share_found(bool *(*find)(pk_arena *, pk_line, double), pk_arena *arena, pk_line line,
                          double least_gap) {
    size_t edges = pk_edge_count(line);
    if (!edges || !(least_gap > 0))
        return NAN;
    const bool *involved = find(arena, line, least_gap);
    size_t count = 0;
    for (size_t i = 0; i < edges; i++)
        count += involved[i];
    return (double)count / (double)edges;
}

OF_LINE(vertices, (double)line.count)
OF_LINE(length, pk_line_length(line))
OF_LINE(area, line.closed ? fabs(pk_line_area(line)) : NAN)
OF_LINE(epsilon_length,
        settings->epsilon > 0 ? pk_epsilon_length(arena, line, settings->epsilon / 2) : NAN)
OF_LINE(fractal_dimension, pk_fractal_dimension(arena, line))
OF_LINE(turning_length, pk_turning_length(line))
OF_LINE(centroid_x, spread_of(line).centroid.x)
OF_LINE(centroid_y, spread_of(line).centroid.y)
OF_LINE(standard_distance, spread_of(line).standard_distance)
OF_LINE(vertex_spacing, count_short_edges(line, settings->least_gap))
OF_LINE(bottlenecks, share_found(pk_find_bottlenecks, arena, line, settings->least_gap))
OF_LINE(sharp_corners, share_found(pk_find_sharp_corners, arena, line, settings->least_gap))
OF_LINE(self_intersections, (double)pk_count_self_intersections(arena, line))
OF_LINE(self_overlaps,
        settings->least_gap > 0
            ? (double)pk_count_self_overlaps(arena, line, HAIRLINE_GAPS * settings->least_gap)
            : NAN)
OF_PAIR(hausdorff, pk_hausdorff(arena, source, result))
OF_PAIR(edge_hausdorff, pk_edge_hausdorff(arena, source, result))
OF_PAIR(modified_hausdorff, pk_modified_hausdorff(arena, source, result))
OF_PAIR(frechet, pk_frechet(arena, source, result, PK_FRECHET_MOST_PAIRS))
OF_PAIR(turning_area, pk_turning_area(arena, source, result))
OF_PAIR(turning_difference, pk_turning_difference(source, result))
OF_PAIR(fourier_complex,
        pk_fourier_distance(arena, source, result, PK_SIGNATURE_COMPLEX, settings->sample_step))
OF_PAIR(fourier_angle,
        pk_fourier_distance(arena, source, result, PK_SIGNATURE_ANGLE, settings->sample_step))
OF_PAIR(fourier_curvature,
        pk_fourier_distance(arena, source, result, PK_SIGNATURE_CURVATURE, settings->sample_step))
OF_PAIR(fourier_centroid,
        pk_fourier_distance(arena, source, result, PK_SIGNATURE_CENTROID, settings->sample_step))
OF_PAIR(buffer_share, settings->buffer_width > 0
                          ? pk_share_in_buffer(arena, result, source, settings->buffer_width)
                          : NAN)
OF_PAIR(source_buffer_share, settings->buffer_width > 0
                                 ? pk_share_in_buffer(arena, source, result, settings->buffer_width)
                                 : NAN)
OF_PAIR(areal_displacement, pk_areal_displacement(arena, source, result))
OF_PAIR(vector_displacement, pk_vector_displacement(arena, source, result))
OF_PAIR(fractal_change, pk_fractal_change(arena, source, result, settings->least_gap))
OF_PAIR(critical_points_kept, pk_measure_retention(arena, source, result, 0).as_vertex)
OF_PAIR(critical_points_near,
        settings->least_gap > 0
            ? pk_measure_retention(arena, source, result, settings->least_gap).nearby
            : NAN)

const pk_measure pk_measures[] = {
    {"vertices", "the number of vertices; a ring's first counts twice", "vertices",
     PK_MEASURE_COUNT, PK_NEITHER_IS_BETTER, PK_POOL_SUM, .of_line = vertices},
    {"length", "the length of a line, or of a polygon's rings", "metres", PK_MEASURE_LENGTH,
     PK_NEITHER_IS_BETTER, PK_POOL_SUM, .of_line = length},
    {"area", "the area inside a ring; of a polygon, less its holes", "square metres",
     PK_MEASURE_AREA, PK_NEITHER_IS_BETTER, PK_POOL_SUM_LESS_HOLES, .of_line = area},
    {"epsilon_length", "Perkal's length: the area within half an epsilon of the line, over epsilon",
     "metres", PK_MEASURE_LENGTH, PK_NEITHER_IS_BETTER, PK_POOL_SUM, .needs_settings = true,
     .of_line = epsilon_length},
    {"fractal_dimension", "how fast length grows as dividers shrink: 1 if smooth, up to 2",
     "number", PK_MEASURE_NUMBER, PK_NEITHER_IS_BETTER, PK_POOL_MEAN_BY_LENGTH,
     .of_line = fractal_dimension},
    {"turning_length", "1 plus all the line's turns in radians: an index of complexity", "number",
     PK_MEASURE_NUMBER, PK_NEITHER_IS_BETTER, PK_POOL_SUM, .of_line = turning_length},
    {"centroid_x", "the mean easting of the vertices", "coordinate", PK_MEASURE_NUMBER,
     PK_NEITHER_IS_BETTER, PK_POOL_VERTICES, .of_line = centroid_x},
    {"centroid_y", "the mean northing of the vertices", "coordinate", PK_MEASURE_NUMBER,
     PK_NEITHER_IS_BETTER, PK_POOL_VERTICES, .of_line = centroid_y},
    {"standard_distance", "the root mean square distance of the vertices from their centroid",
     "metres", PK_MEASURE_LENGTH, PK_NEITHER_IS_BETTER, PK_POOL_VERTICES,
     .of_line = standard_distance},
    {"vertex_spacing", "the number of edges shorter than the least gap", "edges", PK_MEASURE_COUNT,
     PK_LOWER_IS_BETTER, PK_POOL_SUM, .of_legibility = true, .needs_settings = true,
     .of_line = vertex_spacing},
    {"bottlenecks", "the share of edges that run within the least gap of another", "share of edges",
     PK_MEASURE_SHARE, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_EDGES, .of_legibility = true,
     .needs_settings = true, .of_line = bottlenecks},
    {"sharp_corners", "the share of edges at corners whose legs stay within the least gap",
     "share of edges", PK_MEASURE_SHARE, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_EDGES,
     .of_legibility = true, .needs_settings = true, .of_line = sharp_corners},
    {"self_intersections", "the number of pairs of edges of one line that cross or touch",
     "pairs of edges", PK_MEASURE_COUNT, PK_LOWER_IS_BETTER, PK_POOL_SUM, .of_legibility = true,
     .of_line = self_intersections},
    {"self_overlaps", "the number of edges that pass within a hair of a third vertex", "edges",
     PK_MEASURE_COUNT, PK_LOWER_IS_BETTER, PK_POOL_SUM, .of_legibility = true,
     .needs_settings = true, .of_line = self_overlaps},
    {"hausdorff", "the greatest distance from a vertex of either line to a vertex of the other",
     "metres", PK_MEASURE_LENGTH, PK_LOWER_IS_BETTER, PK_POOL_GREATEST, .of_pair = hausdorff},
    {"edge_hausdorff", "the greatest distance from a vertex of either line to the other line",
     "metres", PK_MEASURE_LENGTH, PK_LOWER_IS_BETTER, PK_POOL_GREATEST, .of_pair = edge_hausdorff},
    {"modified_hausdorff", "the mean distance from vertex to nearest vertex, the worse way",
     "metres", PK_MEASURE_LENGTH, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .of_pair = modified_hausdorff},
    {"frechet", "the shortest leash that joins two walkers going from vertex to vertex", "metres",
     PK_MEASURE_LENGTH, PK_LOWER_IS_BETTER, PK_POOL_GREATEST, .of_pair = frechet},
    {"turning_area", "the mean difference in heading at equal shares of the two lengths", "radians",
     PK_MEASURE_ANGLE, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH, .of_pair = turning_area},
    {"turning_difference",
     "the source's turning length less the result's, weighed by vertices kept", "number",
     PK_MEASURE_NUMBER, PK_LOWER_IS_BETTER, PK_POOL_SUM, .of_pair = turning_difference},
    {"fourier_complex", "the distance between Fourier descriptors of the coordinates", "number",
     PK_MEASURE_NUMBER, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .of_pair = fourier_complex},
    {"fourier_angle", "the distance between Fourier descriptors of the cumulative angle", "number",
     PK_MEASURE_NUMBER, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .of_pair = fourier_angle},
    {"fourier_curvature",
     "the distance between Fourier descriptors of the heading; open lines only", "number",
     PK_MEASURE_NUMBER, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .of_pair = fourier_curvature},
    {"fourier_centroid",
     "the distance between Fourier descriptors of the distance from the centre; rings only",
     "number", PK_MEASURE_NUMBER, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .of_pair = fourier_centroid},
    {"buffer_share", "the share of the result within the buffer width of the source",
     "share of length", PK_MEASURE_SHARE, PK_HIGHER_IS_BETTER, PK_POOL_MEAN_BY_LENGTH,
     .needs_settings = true, .of_pair = buffer_share},
    {"source_buffer_share", "the share of the source within the buffer width of the result",
     "share of length", PK_MEASURE_SHARE, PK_HIGHER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .needs_settings = true, .of_pair = source_buffer_share},
    {"areal_displacement", "the area between the lines, over the source's length", "metres",
     PK_MEASURE_LENGTH, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .of_pair = areal_displacement},
    {"vector_displacement", "the summed offsets of the source's vertices, over its length",
     "number", PK_MEASURE_NUMBER, PK_LOWER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .of_pair = vector_displacement},
    {"fractal_change", "the result's fractal dimension less the source's, by the same dividers",
     "number", PK_MEASURE_NUMBER, PK_NEITHER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .of_pair = fractal_change},
    {"critical_points_kept",
     "the share of the source's critical points that are vertices of the result", "share of points",
     PK_MEASURE_SHARE, PK_HIGHER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .of_pair = critical_points_kept},
    {"critical_points_near",
     "the share of the source's critical points within the least gap of the result",
     "share of points", PK_MEASURE_SHARE, PK_HIGHER_IS_BETTER, PK_POOL_MEAN_BY_SOURCE_LENGTH,
     .needs_settings = true, .of_pair = critical_points_near},
    {0},
};

const pk_measure *pk_measure_named(const char *name) {
    for (const pk_measure *measure = pk_measures; measure->name; measure++)
        if (strcmp(measure->name, name) == 0)
            return measure;
    return NULL;
}

double pk_measure_take(const pk_measure *measure, pk_arena *arena, pk_line source, pk_line result,
                       const pk_measure_settings *settings) {
    if (!result.count || (measure->of_pair && !source.count))
        return NAN;
    pk_arena_mark mark = pk_arena_here(arena);
    double value;
    if (measure->of_pair) {
        source = pk_tidy_line(arena, source);
        value = measure->of_pair(arena, source, pk_align_line(arena, result, source), settings);
    } else {
        /* A set of points has no order to put right, and one that is repeated counts twice. */
        bool as_points = measure->pooling == PK_POOL_VERTICES;
        value = measure->of_line(arena, as_points ? result : pk_tidy_line(arena, result), settings);
    }
    pk_arena_rewind(arena, mark);
    return isfinite(value) ? value : NAN;
}
