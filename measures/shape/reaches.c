#include "measures/shape/reaches.h"

#include "measures/distance/proximity.h"

static const double LEAST_RIBBON_WIDTHS = 3, LEAST_REACH_WIDTHS = 4;
/* An area stays if it is this large, in squares of min_width: the first if it is wide enough as it
 * is, the second if it has to be widened. */
static const double LEAST_BASIN_SQUARES = 4, LEAST_MIDDLING_SQUARES = 10;
/* A disc comes back this much larger, so that no crumbs are left along the banks. */
static const double REGROWTH = 1.1;
enum { WIDTH_SAMPLES = 256 };

double pk_mean_width(const pk_feature *polygon, double min_width) {
    double length = pk_feature_length(polygon) / 2;
    return length > 0 && length >= LEAST_RIBBON_WIDTHS * min_width
               ? pk_polygon_area(polygon) / length
               : NAN;
}

double pk_ribbon_length(pk_geos *geos, pk_shape ribbon) {
    double perimeter = 0;
    GEOSLength_r(geos->handle, ribbon, &perimeter);
    return perimeter / 2;
}

static pk_shape opened(pk_geos *geos, pk_shape shape, double width) {
    return pk_shape_grown(geos, pk_shape_grown(geos, shape, -width / 2), REGROWTH * width / 2);
}

static pk_shapes long_pieces(pk_geos *geos, pk_shape shape, double least_length) {
    pk_shapes all = pk_shape_polygons(geos, shape);
    size_t count = 0;
    for (size_t i = 0; i < all.count; i++)
        if (pk_ribbon_length(geos, all.items[i]) >= least_length)
            all.items[count++] = all.items[i];
    all.count = count;
    return all;
}

pk_shapes pk_narrower_than(pk_geos *geos, pk_shape shape, double width, double least_length) {
    return long_pieces(geos, pk_shape_without(geos, shape, opened(geos, shape, width)),
                       least_length);
}

pk_shapes pk_thin_reaches(pk_geos *geos, const pk_feature *polygon, const pk_limits *limits) {
    double width = limits->min_width;
    if (!(width > 0) || pk_feature_length(polygon) / 2 < LEAST_REACH_WIDTHS * width)
        return (pk_shapes){0};
    return pk_narrower_than(geos, pk_geos_of_polygons(geos, polygon), width / REGROWTH,
                            LEAST_REACH_WIDTHS * width);
}

static bool is_bead(pk_geos *geos, pk_shape core, const pk_limits *limits) {
    double area = 0, square = limits->min_width * limits->min_width;
    GEOSArea_r(geos->handle, core, &area);
    if (area < pk_max(limits->min_area, LEAST_BASIN_SQUARES * square))
        return true;
    return area < LEAST_MIDDLING_SQUARES * square &&
           !pk_shape_polygons(geos, pk_shape_grown(geos, core, -REGROWTH * limits->min_width / 2))
                .count;
}

pk_shapes pk_narrow_reaches(pk_geos *geos, const pk_feature *polygon, const pk_limits *limits,
                            bool *has_wide) {
    double least_length = LEAST_REACH_WIDTHS * limits->min_width;
    *has_wide = true;
    if (!(limits->min_width > 0) || pk_feature_length(polygon) / 2 < least_length)
        return (pk_shapes){0};
    pk_path_list rings = {0};
    for (const pk_path *path = polygon->paths; path < polygon->paths + polygon->path_count; path++)
        if (path->role != PK_ROLE_HOLE || !pk_is_speck(limits, path))
            PK_PUSH(&geos->scratch, rings, *path);
    pk_shape water =
        pk_geos_of_polygons(geos, &(pk_feature){.paths = rings.items, .path_count = rings.count});
    pk_shapes cores =
        pk_shape_polygons(geos, opened(geos, water, PK_NARROW_SHARE * limits->min_width));
    size_t count = 0;
    for (size_t i = 0; i < cores.count; i++)
        if (!is_bead(geos, cores.items[i], limits))
            cores.items[count++] = cores.items[i];
    *has_wide = count > 0;
    return long_pieces(
        geos,
        count ? pk_shape_without(geos, water, pk_shape_union(geos, cores.items, count)) : water,
        least_length);
}

/* From a bank straight across to the other; NAN if that is further than `reach`. */
static double width_from(const pk_proximity *banks, pk_approach bank, double reach) {
    pk_point across = pk_add_scaled(
        bank.there, pk_left_of(pk_unit(pk_sub(bank.edge->to, bank.edge->from))), reach);
    double width = NAN;
    PK_TREE_EACH (search, &banks->tree, pk_box_of_edge(bank.there, across)) {
        const pk_feature_edge *other = &banks->edges.items[search.item];
        pk_approach met = pk_approach_edge(bank.there, across, other);
        bool faces = pk_cross(pk_sub(other->to, other->from), pk_sub(across, bank.there)) < 0;
        if (met.distance == 0 && faces)
            width = fmin(width, pk_distance(bank.there, met.there));
    }
    return width;
}

/* The line may have been moved off the axis, so the width is taken from bank to bank. */
double pk_width_along(pk_arena *scratch, const pk_feature *line, const pk_dataset *polygons,
                      double reach) {
    PK_SCRATCH_SCOPE(scratch);
    double step = pk_feature_length(line) / WIDTH_SAMPLES, sum = 0, length = 0;
    pk_proximity banks = pk_proximity_of_all(scratch, polygons);
    for (size_t p = 0; p < line->path_count && step > 0; p++) {
        pk_line dense = pk_line_densify(scratch, line->paths[p].line, step);
        for (const pk_point *at = dense.points; at + 1 < dense.points + dense.count; at++) {
            pk_point middle = pk_lerp(at[0], at[1], 0.5);
            pk_approach bank = pk_approach_nearest(&banks, (pk_line){&middle, 1, false}, reach);
            double width = bank.edge ? width_from(&banks, bank, reach) : NAN;
            sum += isnan(width) ? 0 : width * pk_distance(at[0], at[1]);
            length += isnan(width) ? 0 : pk_distance(at[0], at[1]);
        }
    }
    return length > 0 ? sum / length : NAN;
}
