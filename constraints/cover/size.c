/* The faces of a coverage are large enough, wide enough, and unlike their neighbours. */
#include "constraints/cover/costs.h"
#include "constraints/layer_spans.h"
#include "geometry/geos/overlay.h"
#include "measures/topology/regions.h"

/* Only a face with this share of the least area is enlarged for the sake of its class. */
static const double LEAST_SHARE_TO_ENLARGE = 0.5;
/* A class is rare if losing the face would leave it short by this share of max_class_change; or,
 * without that limit, by USUAL_RARE_SHARE of its area. */
static const double RARE_SHARE_OF_LIMIT = 0.25;
static const double USUAL_RARE_SHARE = 0.5;
/* A less similar neighbour comes into question once a class is off by this share of the limit. */
static const double STEERING_SHARE_OF_LIMIT = 0.6;
/* What a cell costs that is left narrow, or in a face that is too small. */
static const double NARROW_COST = 0.7;
static const double STRANDED_COST = 0.7;
/* In discs: what a disc's width of border costs, and cutting a neck. Without the first the map
 * fills with tendrils, and without the second a ribbon falls into dashes. */
static const double BORDER_COST = 0.35;
static const double CUT_COST = 1.5;
/* A longer narrow part is a ribbon, which its width alone should decide. */
static const double LONGEST_TENDRIL_WIDTHS = 4;
enum { NEIGHBOURS_TRIED = 3 };

static pk_finding evaluate_area(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_face_part *part = view->subject;
    const pk_exchange *exchange = view->exchange;
    double least = (double)pk_least_cells(part->mosaic, view->limits);
    double cells = !part->is_small_face ? 0 : exchange ? exchange->face : (double)part->cells.count;
    if (cells > 0 && cells < least)
        return pk_face_falls_short(pk_cells_mm2(part->mosaic, cells),
                                   pk_cells_mm2(part->mosaic, least));
    if (!exchange)
        return (pk_finding){0};
    return (pk_finding){true, false, NAN, NAN,
                        .satisfaction =
                            pk_satisfaction_at(view, STRANDED_COST * exchange->stranded)};
}

static bool is_sliver(const pk_face_part *part) {
    size_t narrow = 0;
    for (size_t i = 0; i < part->cells.count; i++)
        narrow += pk_is_narrow(part->mosaic, part->cells.items[i]);
    return narrow == part->cells.count &&
           narrow >= part->mosaic->classes[part->class_index].disc.offsets.count;
}

static bool deserves_enlarging(const pk_view *view) {
    const pk_face_part *part = view->subject;
    double cells = (double)part->cells.count, limit = view->limits->max_class_change;
    double shortfall = -pk_class_deviation(&part->mosaic->classes[part->class_index], -cells);
    return view->limits->too_small == PK_TOO_SMALL_AUTO &&
           cells >= LEAST_SHARE_TO_ENLARGE * (double)pk_least_cells(part->mosaic, view->limits) &&
           shortfall > (limit > 0 ? RARE_SHARE_OF_LIMIT * limit : USUAL_RARE_SHARE);
}

/* Whether a class that gained some cells would be so far over (1) or under (-1) its total that this
 * outweighs similarity. */
static bool is_off(const pk_face_part *part, uint16_t class_index, double gain, int way) {
    const pk_mosaic_class *own = &part->mosaic->classes[class_index];
    double limit = own->limits->max_class_change;
    return limit > 0 && way * pk_class_deviation(own, gain) > STEERING_SHARE_OF_LIMIT * limit;
}

static void propose_for_area(const pk_view *view, pk_proposals *proposals) {
    const pk_face_part *part = view->subject;
    if (view->limits->too_small != PK_TOO_SMALL_ELIMINATE)
        pk_propose_operator(proposals, &pk_amalgamate_operator, NULL);
    bool must_stay = view->limits->too_small == PK_TOO_SMALL_ENLARGE || pk_reason_to_stay(part);
    if (must_stay || deserves_enlarging(view))
        pk_propose_operator(proposals, &pk_enlarge_operator, NULL);
    if (must_stay)
        return;
    pk_face_neighbours all = pk_neighbours_of_part(part);
    if (all.count > 1 && is_sliver(part))
        pk_propose_operator(proposals, &pk_share_out_operator, NULL);
    for (size_t i = 0; i < all.count && i < NEIGHBOURS_TRIED; i++)
        if (all.items[i].distance == all.items->distance ||
            is_off(part, all.items->class_index, (double)part->cells.count, 1) ||
            is_off(part, all.items[i].class_index, 0, -1))
            pk_propose_operator(proposals, &pk_merge_operator,
                                (pk_hint[]){{"neighbour", (double)i + 1}, {NULL, 0}});
}

static pk_finding evaluate_width(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_face_part *part = view->subject;
    double own = part->is_small_face ? 0 : (double)part->cells.count;
    if (!view->exchange)
        return (pk_finding){own > 0, own > 0, pk_cells_mm2(part->mosaic, own), 0,
                            .satisfaction = 0.3};
    double left = own + view->exchange->narrow;
    return (pk_finding){true, false, pk_cells_mm2(part->mosaic, pk_max(left, 0)), 0,
                        .satisfaction = pk_satisfaction_at(view, NARROW_COST * left)};
}

static void propose_for_width(const pk_view *view, pk_proposals *proposals) {
    if (!pk_reason_to_stay(view->subject))
        pk_propose_operator(proposals, &pk_share_out_operator, NULL);
    pk_propose_operator(proposals, &pk_widen_operator, NULL);
}

static pk_finding evaluate_compactness(pk_arena *arena, const pk_view *view) {
    (void)arena;
    if (!view->exchange)
        return (pk_finding){0};
    const pk_face_part *part = view->subject;
    double cell_size = part->mosaic->raster.cell_size;
    double disc = (double)part->mosaic->classes[part->class_index].disc.offsets.count;
    double border = part->is_small_face
                        ? view->exchange->border
                        : pk_max(view->exchange->border, -LONGEST_TENDRIL_WIDTHS * 2 * sqrt(disc));
    double cost = BORDER_COST * sqrt(disc) * border + CUT_COST * disc * view->exchange->cuts;
    return (pk_finding){true, false, pk_view_mm(view, view->exchange->border * cell_size), NAN,
                        .satisfaction = pk_satisfaction_at(view, cost)};
}

/* min_area judges the rings; a face may still be too small for its holes. */
static void inspect_areas(const pk_case *subject, pk_findings *findings, uint32_t f) {
    const pk_feature *own = &subject->map->dataset->features[f];
    const pk_limits *limits = pk_limits_of(subject, subject->map, f);
    double square_mm = pow(subject->spec->ground_per_mm, 2);
    for (size_t p = 0; p < own->path_count; p = pk_part_end(own, p)) {
        pk_feature part = pk_part_at(own, p);
        pk_note_items(findings, &PK_FACE_AREA, own->layer, 1);
        if (pk_polygon_area(&part) < limits->min_area && limits->too_small != PK_TOO_SMALL_KEEP &&
            !pk_is_speck(limits, part.paths))
            pk_note_fault(findings, &PK_FACE_AREA,
                          (pk_fault){.place = *part.paths->line.points,
                                     .value = pk_polygon_area(&part) / square_mm,
                                     .limit = limits->min_area / square_mm,
                                     .unit = "mm2",
                                     .feature = f,
                                     .other = PK_NO_FEATURE});
    }
}

static void inspect_faces(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    const char **codes = NULL;
    for (uint32_t f = 0; f < map->feature_count; f++) {
        uint32_t layer = map->features[f].layer;
        if (!pk_is_coverage(subject->spec, layer) || !pk_has_only_rings(&map->features[f]))
            continue;
        codes = codes ? codes : PK_ZEROED(arena, const char *, map->feature_count);
        codes[f] = pk_code_of(arena, subject->spec, subject->map->attributes, layer, f);
        inspect_areas(subject, findings, f);
    }
    for (pk_layer_span part = {0}; codes && pk_next_layer_span(subject->map, &part);) {
        uint32_t own = part.owner->feature;
        pk_note_items(findings, &PK_EQUAL_NEIGHBOURS, part.layer, codes[own] != NULL);
        for (const pk_owner *o = part.owner + 1; o < part.span->owners + part.span->owner_count;
             o++)
            if (codes[own] && map->features[o->feature].layer == part.layer && codes[o->feature] &&
                strcmp(codes[own], codes[o->feature]) == 0)
                pk_note_fault(
                    findings, &PK_EQUAL_NEIGHBOURS,
                    (pk_fault){.place = pk_track_at(subject->map->graph->arcs[part.arc].source,
                                                    (part.from + part.to) / 2),
                               .value = 1,
                               .feature = own,
                               .other = o->feature});
    }
}

typedef struct width_inspector {
    const pk_case *subject;
    pk_findings *findings;
} width_inspector;

/* What a disc cannot reach counts if it is half a square of the least width. The disc has a tenth
 * of slack, and comes back a little larger, so that curves leave no crumbs. */
static void inspect_width_of(pk_geos *geos, const width_inspector *in, uint32_t f) {
    const pk_feature *own = &in->subject->map->dataset->features[f];
    double width = pk_limits_of(in->subject, in->subject->map, f)->min_width, radius = 0.45 * width;
    double square_mm = pow(in->subject->spec->ground_per_mm, 2);
    pk_shape face = pk_geos_of_polygons(geos, own);
    pk_shapes narrow = pk_shape_polygons(
        geos,
        pk_shape_without(geos, face,
                         pk_shape_grown(geos, pk_shape_grown(geos, face, -radius), 1.05 * radius)));
    pk_note_items(in->findings, &PK_FACE_WIDTH, own->layer, 1);
    for (size_t i = 0; i < narrow.count; i++) {
        pk_fault fault = {.limit = width * width / 2 / square_mm,
                          .unit = "mm2",
                          .feature = f,
                          .other = PK_NO_FEATURE};
        GEOSArea_r(geos->handle, narrow.items[i], &fault.value);
        fault.value /= square_mm;
        if (fault.value >= fault.limit && pk_shape_middle(geos, narrow.items[i], &fault.place))
            pk_note_fault(in->findings, &PK_FACE_WIDTH, fault);
    }
}

static void inspect_widths_in(pk_geos *geos, void *context) {
    const width_inspector *in = context;
    const pk_dataset *map = in->subject->map->dataset;
    for (uint32_t f = 0; f < map->feature_count; f++)
        if (pk_is_coverage(in->subject->spec, map->features[f].layer) &&
            map->features[f].path_count &&
            pk_limits_of(in->subject, in->subject->map, f)->min_width > 0) {
            inspect_width_of(geos, in, f);
            pk_geos_clear(geos);
        }
}

static void inspect_widths(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    pk_geos_run(arena, inspect_widths_in, &(width_inspector){subject, findings});
}

const pk_constraint PK_FACE_AREA = {
    .name = "face_area",
    .element = "commission",
    .unit = "count",
    .items = "faces",
    .fault = "a face is smaller than min_area",
    .family = PK_FAMILY_SIZE,
    .is_semantic = true,
    .weight = PK_BINDS,
    .audit = inspect_faces,
    .kinds = PK_FOR_FACE,
    .rule = "size.min_area",
    .says = {"a face of only %s mm²", .goal = "%s mm² needed"},
    .evaluate = evaluate_area,
    .propose = propose_for_area,
};

const pk_constraint PK_EQUAL_NEIGHBOURS = {
    .name = "equal_neighbours",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "borders",
    .fault = "a border parts two faces of one class",
    .family = PK_FAMILY_SIZE,
    .is_semantic = true,
    .weight = PK_BINDS,
    .audit = inspect_faces,
    .rule = "coverage",
    .says = {.value = "that its faces have traded ground"},
};

const pk_constraint PK_FACE_WIDTH = {
    .name = "face_width",
    .element = "usability",
    .unit = "count",
    .items = "features",
    .fault = "a part of a face is narrower than min_width",
    .family = PK_FAMILY_SIZE,
    .needs_redrawing = true,
    .weight = PK_BINDS,
    .audit = inspect_widths,
    .compares = true, /* buffers of a ragged source would take longer than the run */
    .kinds = PK_FOR_FACE,
    .rule = "size.min_width",
    .says = {.value = "%s mm² that are too narrow"},
    .evaluate = evaluate_width,
    .propose = propose_for_width,
};

const pk_constraint PK_COMPACTNESS = {
    .name = "compactness",
    .fault = "the borders grow longer",
    .family = PK_FAMILY_SHAPE,
    .kinds = PK_FOR_FACE,
    .says = {.value = "%s mm more of border"},
    .evaluate = evaluate_compactness,
};
