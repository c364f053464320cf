#include "measures/legibility/pocket_shapes.h"

#include "geometry/geos/overlay.h"
#include "geometry/index/box_tree.h"

/* A chord then strays from its arc by a 6,000th of epsilon. */
enum { QUADRANT_CHORDS = 32 };
/* The two sides of one ring enclose the same area, and neither lies within the other. */
static const double ENCLOSING_AREA_RATIO = 1.001;

typedef struct drawing {
    pk_arena *arena;
    const pk_samples *samples;
    const pk_pockets *pockets;
    double least_area;
    pk_box_tree outlines;
    pk_pocket_shapes shapes;
} drawing;

/* An outline touches itself where it runs along both sides of a line. */
static const GEOSGeometry *ground_within(pk_geos *geos, pk_line outline) {
    pk_feature feature = {.paths = &(pk_path){outline, PK_ROLE_SHELL}, .path_count = 1};
    const GEOSGeometry *ground = pk_geos_of_polygons(geos, &feature);
    if (!ground || GEOSisValid_r(geos->handle, ground) == 1)
        return ground;
    GEOSMakeValidParams *method = GEOSMakeValidParams_create_r(geos->handle);
    if (!method)
        pk_arena_fail(&geos->scratch);
    GEOSMakeValidParams_setMethod_r(geos->handle, method, GEOS_MAKE_VALID_STRUCTURE);
    GEOSMakeValidParams_setKeepCollapsed_r(geos->handle, method, false);
    GEOSGeometry *valid = GEOSMakeValidWithParams_r(geos->handle, ground, method);
    GEOSMakeValidParams_destroy_r(geos->handle, method);
    return pk_geos_keep(geos, valid);
}

static void add_cover(pk_geos *geos, pk_shapes *covers, const GEOSGeometry *cover) {
    if (cover)
        PK_PUSH(&geos->scratch, *covers, cover);
}

static void add_disc(pk_geos *geos, pk_shapes *covers, pk_point centre, double radius) {
    const GEOSGeometry *point = pk_shape_of_edge(geos, centre, centre);
    if (point)
        add_cover(geos, covers,
                  pk_geos_keep(geos, GEOSBuffer_r(geos->handle, point, radius, QUADRANT_CHORDS)));
}

static void add_mouths(pk_geos *geos, pk_shapes *covers, const pk_pocket *pocket, double epsilon) {
    for (size_t i = 0; i < pocket->mouths.count; i++)
        add_disc(geos, covers, pocket->mouths.items[i].centre, epsilon / 2);
}

/* The discs in the mouths, the exempt ground, and whatever rings inside the pocket enclose. */
static pk_shapes covers_of(pk_geos *geos, const drawing *work, const pk_pocket *pocket) {
    const pk_samples *samples = work->samples;
    pk_shapes covers = {0};
    add_mouths(geos, &covers, pocket, samples->epsilon);
    pk_box box = pk_line_box(pocket->outline);
    double radius = PK_JUNCTION_EXEMPT_EPSILONS * samples->epsilon;
    pk_box reach =
        pk_box_grown(pk_box_of_edge(pk_sub((pk_point){box.west, box.south}, samples->origin),
                                    pk_sub((pk_point){box.east, box.north}, samples->origin)),
                     radius);
    PK_GRID_EACH (slot, &samples->junction_grid, reach) {
        pk_point junction = samples->junctions[samples->junction_grid.items[slot]];
        if (pk_box_holds(reach, junction))
            add_disc(geos, &covers, pk_add(junction, samples->origin), radius);
    }
    double area = pk_line_area(pocket->outline);
    PK_TREE_EACH (near, &work->outlines, box) {
        const pk_pocket *hole = &work->pockets->list.items[near.item];
        if (hole->patches.count || area <= -ENCLOSING_AREA_RATIO * pk_line_area(hole->outline) ||
            !pk_line_crossings(pocket->outline, hole->outline.points[0]))
            continue;
        add_cover(geos, &covers, ground_within(geos, hole->outline));
        add_mouths(geos, &covers, hole, samples->epsilon);
    }
    return covers;
}

/* Joins neighbours pair by pair, so that a thousand mouths do not cost a thousand full overlays. */
static const GEOSGeometry *union_of(pk_geos *geos, pk_shapes covers) {
    for (size_t stride = 1; stride < covers.count; stride *= 2)
        for (size_t i = 0; i + stride < covers.count; i += 2 * stride) {
            covers.items[i] = pk_geos_keep(
                geos, GEOSUnion_r(geos->handle, covers.items[i], covers.items[i + stride]));
            if (!covers.items[i])
                return NULL;
        }
    return covers.items[0];
}

static pk_pocket_shape shape_of(pk_geos *geos, pk_arena *arena, const GEOSGeometry *ground,
                                uint32_t pocket) {
    pk_path_list paths = {0};
    pk_geos_to_paths(geos, arena, ground, &paths);
    pk_pocket_shape shape = {.pocket = pocket, .path_count = paths.count};
    if (paths.count)
        shape.paths = PK_COPY(arena, pk_path, paths.items, paths.count);
    GEOSArea_r(geos->handle, ground, &shape.area);
    return shape;
}

static int nearest_part(pk_geos *geos, const GEOSGeometry *ground, pk_point place) {
    const GEOSGeometry *point = pk_shape_of_edge(geos, place, place);
    int nearest = 0;
    double least = INFINITY;
    for (int i = 0; point && least > 0 && i < GEOSGetNumGeometries_r(geos->handle, ground); i++) {
        double distance = INFINITY;
        GEOSDistance_r(geos->handle, GEOSGetGeometryN_r(geos->handle, ground, i), point, &distance);
        if (distance < least) {
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}

/* A patch that the scan lines found visible is drawn even if its polygon is a little too small. */
static void draw_pocket(pk_geos *geos, drawing *work, uint32_t index) {
    const pk_pocket *pocket = &work->pockets->list.items[index];
    const GEOSGeometry *ground = ground_within(geos, pocket->outline);
    pk_shapes covers = covers_of(geos, work, pocket);
    if (ground && covers.count)
        ground = pk_shape_without(geos, ground, union_of(geos, covers));
    if (!ground || GEOSisEmpty_r(geos->handle, ground))
        return;
    int parts = GEOSGetNumGeometries_r(geos->handle, ground);
    bool *is_patch = PK_ZEROED(&geos->scratch, bool, (size_t)parts);
    for (size_t i = 0; i < pocket->patches.count; i++)
        is_patch[nearest_part(geos, ground, pocket->patches.items[i].place)] = true;
    for (int i = 0; i < parts; i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(geos->handle, ground, i);
        double area = 0;
        GEOSArea_r(geos->handle, part, &area);
        if (is_patch[i] ? area > 0 : area >= work->least_area) {
            pk_pocket_shape shape = shape_of(geos, work->arena, part, index);
            PK_PUSH(work->arena, work->shapes, shape);
        }
    }
}

static void draw_pockets(pk_geos *geos, void *context) {
    drawing *work = context;
    size_t count = work->pockets->list.count;
    pk_box *boxes = PK_NEW(&geos->scratch, pk_box, count);
    for (size_t i = 0; i < count; i++)
        boxes[i] = pk_line_box(work->pockets->list.items[i].outline);
    work->outlines = pk_box_tree_build(&geos->scratch, boxes, count);
    for (uint32_t i = 0; i < count; i++) {
        if (work->pockets->list.items[i].patches.count)
            draw_pocket(geos, work, i);
        pk_geos_clear(geos);
    }
}

pk_pocket_shapes pk_draw_pockets(pk_arena *arena, const pk_samples *samples,
                                 const pk_pockets *pockets, double least_area) {
    drawing work = {
        .arena = arena, .samples = samples, .pockets = pockets, .least_area = least_area};
    pk_geos_run(arena, draw_pockets, &work);
    return work.shapes;
}

typedef struct outlining {
    pk_arena *arena;
    const pk_line *outlines;
    size_t count;
    pk_pocket_shape *shapes;
} outlining;

static void draw_outlines(pk_geos *geos, void *context) {
    const outlining *work = context;
    for (uint32_t i = 0; i < work->count; i++) {
        const GEOSGeometry *ground = ground_within(geos, work->outlines[i]);
        if (ground)
            work->shapes[i] = shape_of(geos, work->arena, ground, i);
        pk_geos_clear(geos);
    }
}

pk_pocket_shape *pk_draw_outlines(pk_arena *arena, const pk_line *outlines, size_t count) {
    outlining work = {arena, outlines, count, PK_ZEROED(arena, pk_pocket_shape, count)};
    pk_geos_run(arena, draw_outlines, &work);
    return work.shapes;
}

const pk_contact *pk_longest_contact(const pk_pocket *pocket) {
    const pk_contact *longest = NULL;
    for (size_t i = 0; i < pocket->contacts.count; i++) {
        const pk_contact *contact = &pocket->contacts.items[i];
        if (!longest || contact->to - contact->from > longest->to - longest->from)
            longest = contact;
    }
    return longest;
}

double pk_mouth_width(const pk_pocket *pocket) {
    double width = 0;
    for (size_t i = 0; i < pocket->mouths.count; i++)
        width += pk_distance(pocket->mouths.items[i].from, pocket->mouths.items[i].to);
    return width;
}
