/* The small window of the map that a study stores for every trial. */

#include "base/sort.h"
#include "geometry/thin.h"
#include "workflows/tune/study.h"

/* Millimetres at the base scale. The margin holds what a wide line would draw from outside. */
static const double WIDTH_MM = 12, HEIGHT_MM = 9, MARGIN_MM = 1, TOLERANCE_MM = 0.004;
static const double USUAL_POINT_MM = 0.8, SAMPLE_STEP_MM = 0.5;

/* The cell of a coarse grid for each half millimetre of line, and for each point. */
static pk_point_list sample_cells(pk_arena *arena, const pk_run *base, double cell) {
    pk_point_list cells = {0};
    for (size_t f = 0; f < base->dataset.feature_count; f++) {
        const pk_feature *feature = &base->dataset.features[f];
        for (size_t p = 0; !base->unwanted.items[f] && p < feature->path_count; p++) {
            pk_line line = feature->paths[p].line;
            if (line.count > 1)
                line = pk_line_resample(arena, line, SAMPLE_STEP_MM * base->spec.ground_per_mm);
            for (size_t i = 0; i < line.count; i++)
                PK_PUSH(arena, cells,
                        (pk_point){floor(line.points[i].x / cell), floor(line.points[i].y / cell)});
        }
    }
    return cells;
}

static pk_point busiest_place(pk_arena *arena, const pk_run *base) {
    double cell = HEIGHT_MM * base->spec.ground_per_mm / 2;
    pk_arena_mark mark = pk_arena_here(arena);
    pk_point_list cells = sample_cells(arena, base, cell);
    PK_SORT(cells, pk_compare_by_point);
    pk_point busiest = {0};
    for (size_t i = 0, start = 0, most = 0; i < cells.count; i++) {
        start = pk_same(cells.items[start], cells.items[i]) ? start : i;
        if (i - start + 1 > most) {
            most = i - start + 1;
            busiest = cells.items[i];
        }
    }
    pk_arena_rewind(arena, mark);
    return (pk_point){(busiest.x + 0.5) * cell, (busiest.y + 0.5) * cell};
}

/* Moves the window's centre so that it stays on the data, or centres it if all the data fits. */
static double kept_within(double centre, double half, double low, double high) {
    return high - low < 2 * half ? (low + high) / 2
                                 : pk_max(low + half, pk_min(centre, high - half));
}

pk_box pk_study_choose_place(const pk_study *study) {
    const pk_run *base = &study->yardstick;
    const pk_point *asked = study->options.place;
    double mm = base->spec.ground_per_mm;
    pk_point half = {WIDTH_MM * mm / 2, HEIGHT_MM * mm / 2};
    pk_point centre = asked ? *asked : busiest_place(&study->reader->arena, base);
    pk_box extent = pk_box_empty();
    for (size_t f = 0; !asked && f < base->dataset.feature_count; f++)
        extent = pk_box_union(extent, pk_feature_box(&base->dataset.features[f]));
    if (extent.west <= extent.east) {
        extent = pk_box_grown(extent, MARGIN_MM * mm);
        centre = (pk_point){kept_within(centre.x, half.x, extent.west, extent.east),
                            kept_within(centre.y, half.y, extent.south, extent.north)};
    }
    return (pk_box){centre.x - half.x, centre.y - half.y, centre.x + half.x, centre.y + half.y};
}

/* A bit for each side of the box that the place lies beyond. */
static int sides_passed(pk_box box, pk_point place) {
    return (place.x < box.west) | (place.x > box.east) << 1 | (place.y < box.south) << 2 |
           (place.y > box.north) << 3;
}

/* Cutting a corner that lies wholly beyond one side changes nothing within the box. */
static pk_line shortened(pk_arena *arena, pk_line line, pk_box box) {
    pk_point_list kept = {0};
    for (size_t i = 0; i < line.count; i++)
        if (i == 0 || i + 1 == line.count ||
            !(sides_passed(box, kept.items[kept.count - 1]) & sides_passed(box, line.points[i]) &
              sides_passed(box, line.points[i + 1])))
            PK_PUSH(arena, kept, line.points[i]);
    return (pk_line){kept.items, kept.count, line.closed};
}

static pk_stored_shape clip_feature(pk_arena *arena, const pk_feature *feature, pk_box box,
                                    double tolerance) {
    const size_t least_in_ring = 4;
    PK_LIST(pk_path) paths = {0};
    bool has_shell = false;
    for (size_t p = 0; p < feature->path_count; p++) {
        pk_path path = feature->paths[p];
        bool shows = pk_boxes_meet(pk_line_box(path.line), box);
        if (shows && path.role != PK_ROLE_POINT) {
            pk_line near = shortened(arena, path.line, box);
            path.line = pk_line_marked(arena, near, pk_thin_marks(arena, near, tolerance, NULL));
            shows = !path.line.closed || path.line.count >= least_in_ring;
        }
        has_shell = path.role == PK_ROLE_HOLE ? has_shell : shows;
        if (shows && has_shell)
            PK_PUSH(arena, paths, path);
    }
    return (pk_stored_shape){
        .type = PK_SHAPE_COLLECTION, .paths = paths.items, .path_count = paths.count};
}

pk_clippings pk_study_clip(const pk_study *study, pk_arena *arena, const pk_dataset *map,
                           const pk_spec *spec, const uint32_t *layer_rules) {
    double mm = study->yardstick.spec.ground_per_mm;
    pk_box box = pk_box_grown(study->record.place, MARGIN_MM * mm);
    pk_clippings clippings = {0};
    for (size_t f = 0; f < map->feature_count; f++) {
        const pk_feature *feature = &map->features[f];
        pk_stored_shape shape = clip_feature(arena, feature, box, TOLERANCE_MM * mm);
        if (!shape.path_count)
            continue;
        const pk_limits *limits =
            &spec->limits[layer_rules ? layer_rules[feature->layer] : feature->rule];
        double symbol =
            limits->symbol_size > 0 ? limits->symbol_size : USUAL_POINT_MM * spec->ground_per_mm;
        PK_PUSH(arena, clippings,
                (pk_clipping){map->layer_names[feature->layer],
                              shape.paths->role == PK_ROLE_POINT ? symbol : limits->line_width,
                              shape});
    }
    return clippings;
}
