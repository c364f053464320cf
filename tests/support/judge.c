#include "support/judge.h"

#include "geometry/point.h"

static const double SAMPLE_STEP = 0.02 * MM;
/* Far below anything visible, far above the rounding of coordinates. */
static const double ROUNDING = 1e-6 * MM;

static void read_features(judged_map *map) {
    size_t layer_count = count_rows(map->input, "gpkg_contents");
    for (size_t i = 0; i < layer_count; i++) {
        const char *layer = query_text(
            map->input,
            text_of("SELECT table_name FROM gpkg_contents ORDER BY 1 LIMIT 1 OFFSET %zu", i));
        shape_list before = read_layer(map->input, layer);
        shape_list after = read_layer(map->output, layer);
        require(after.count <= before.count, "%s: %s has gained features", map->output, layer);
        for (size_t k = 0; k < before.count; k++) {
            add_shape(&map->before, before.items[k]);
            add_shape(&map->after, k < after.count ? after.items[k] : NULL);
        }
    }
}

judged_map generalized_with(const char *input, const char *output, const char *const *options) {
    const char *words[32] = {"generalize", input, "-o", output, "--scale", "1:1000000", "--strict"};
    for (size_t count = 7; *options; options++) {
        require(count + 1 < COUNT_OF(words), "too many options");
        words[count++] = *options;
    }
    command_result run = run_arguments(words);
    require(run.status == 0 || run.status == 1, "%s: exit status %d\n%s", input, run.status,
            run.err);
    judged_map map = {.input = input, .output = output, .met = run.status == 0};
    read_features(&map);
    return map;
}

static int dimension_of(shape geometry) {
    return GEOSGeom_getDimensions_r(geos(), geometry);
}

static bool is_simple(shape geometry) {
    return holds(GEOSisSimple_r(geos(), geometry));
}

static bool is_speck(shape geometry) {
    if (dimension_of(geometry) == 0)
        return false;
    if (dimension_of(geometry) == 2)
        return area_of(geometry) < MIN_AREA;
    pk_line line = line_of(geometry);
    return line.closed && area_of(shape_of_ring(line)) < MIN_AREA;
}

static void check_feature(judged_map map, size_t i) {
    shape before = map.before.items[i], after = map.after.items[i];
    if (!after) {
        require(is_speck(before), "%s: feature %zu is gone", map.output, i);
        return;
    }
    require(dimension_of(after) == dimension_of(before), "%s: feature %zu has changed its kind",
            map.output, i);
    require(holds(GEOSisValid_r(geos(), after)), "%s: feature %zu is invalid", map.output, i);
    require(is_simple(after) || !is_simple(before), "%s: feature %zu crosses itself", map.output,
            i);
    require(dimension_of(before) > 0 || distance_between(before, after) == 0,
            "%s: point %zu has moved", map.output, i);
}

static double angle_between(pk_point from, pk_point to, pk_point pivot) {
    pk_point a = pk_sub(from, pivot), b = pk_sub(to, pivot);
    return atan2(pk_cross(a, b), pk_dot(a, b));
}

static double angle_about(pk_line line, pk_point pivot) {
    double angle = 0;
    for (size_t i = 1; i < line.count; i++)
        angle += angle_between(line.points[i - 1], line.points[i], pivot);
    return angle;
}

/* How often the way out along the source and back along the result winds round a point. */
static long windings(pk_line before, pk_line after, pk_point pivot) {
    double angle =
        angle_about(before, pivot) - angle_about(after, pivot) +
        angle_between(before.points[before.count - 1], after.points[after.count - 1], pivot) +
        angle_between(after.points[0], before.points[0], pivot);
    return lround(angle / (2 * PK_PI));
}

/* The place where one line ends and the next begins may move. If it cuts across the point, both
 * lines wind round it and the two cancel. */
static void check_side(judged_map map, size_t point) {
    pk_point place = line_of(map.before.items[point]).points[0];
    long passes = 0;
    for (size_t i = 0; i < map.after.count; i++)
        if (map.after.items[i] && dimension_of(map.after.items[i]) == 1)
            passes += windings(line_of(map.before.items[i]), line_of(map.after.items[i]), place);
    require(passes % 2 == 0, "%s: a line has passed over point %zu", map.output, point);
}

static bool interiors_meet(shape a, shape b) {
    return holds(GEOSRelatePattern_r(geos(), a, b, "T********"));
}

static void check_pair(judged_map map, size_t i, size_t j) {
    const shape *before = map.before.items, *after = map.after.items;
    bool meet = shapes_meet(after[i], after[j]);
    require(meet == shapes_meet(before[i], before[j]), "%s: features %zu and %zu %s", map.output, i,
            j, meet ? "have come to meet" : "no longer meet");
    require(!meet || interiors_meet(after[i], after[j]) == interiors_meet(before[i], before[j]),
            "%s: features %zu and %zu meet in another way", map.output, i, j);
}

void assert_topology_kept(judged_map map) {
    for (size_t i = 0; i < map.before.count; i++) {
        check_feature(map, i);
        if (dimension_of(map.before.items[i]) == 0)
            check_side(map, i);
        for (size_t j = 0; j < i; j++)
            if (map.after.items[i] && map.after.items[j])
                check_pair(map, j, i);
    }
}

static shape survivor(judged_map map, size_t feature) {
    require(map.after.items[feature], "%s: feature %zu is gone", map.output, feature);
    return map.after.items[feature];
}

double shift_of(judged_map map, size_t feature) {
    return farthest_from(survivor(map, feature), map.before.items[feature], SAMPLE_STEP);
}

double loss_of(judged_map map, size_t feature) {
    return farthest_from(map.before.items[feature], survivor(map, feature), SAMPLE_STEP);
}

void assert_shift_within(judged_map map, double limit) {
    for (size_t i = 0; i < map.after.count; i++) {
        double shift = map.after.items[i] ? shift_of(map, i) : 0;
        require(shift <= limit + ROUNDING, "%s: feature %zu has moved %.4f mm, over %.4f mm",
                map.output, i, shift / MM, limit / MM);
    }
}

size_t pockets_in(shape_list features, double epsilon) {
    return pockets_by_buffers(linework_of(features), usual_disc(epsilon)).count;
}

size_t assert_verdict_is_honest(judged_map map, double epsilon) {
    require(map.met == !count_rows(map.output, "perkal_violations WHERE binding"),
            "%s: the exit status and perkal_violations disagree", map.output);
    shape_list pockets = pockets_by_buffers(linework_of(map.after), usual_disc(epsilon));
    bool admitted = count_rows(map.output, "perkal_violations WHERE constraint_name = 'pockets'");
    require(!pockets.count || (admitted && !map.met),
            "%s owns up to no pocket, but GEOS finds one of %.4f mm2 at %s", map.output,
            area_of(pockets.items[0]) / (MM * MM),
            wkt_of(owned(GEOSPointOnSurface_r(geos(), pockets.items[0]))));
    return pockets.count;
}

size_t assert_guarantees(judged_map map) {
    assert_topology_kept(map);
    assert_shift_within(map, MAX_SHIFT);
    return assert_verdict_is_honest(map, EPSILON);
}
