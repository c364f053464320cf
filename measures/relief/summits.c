#include "measures/relief/summits.h"

#include "base/sort.h"
#include "measures/relief/crowding.h"

/* A ring with ground as high this near is a knoll on a ridge. */
static const double ISOLATION_MM = 2;
/* Further than this from any other level, nothing tells a summit from a hollow. */
static const double FARTHEST_SLOPE_MM = 256;
/* Smoothing needs some of max_shift too, and takes some of the area. */
static const double SHIFT_SHARE = 0.85, AREA_MARGIN = 1.1;
enum { DIRECTIONS = 24, SIZES_TRIED = 8 };

bool pk_is_small_contour(const pk_contour *contour) {
    return pk_is_speck(contour->limits, &(pk_path){contour->line, PK_ROLE_LINE});
}

/* The nearest point on a shown contour of another level; NULL if there is none within `reach`. */
static const pk_contour *nearest_slope(const pk_relief *relief, const pk_contour *ring,
                                       double reach, pk_point *place) {
    const pk_contour *nearest = NULL;
    pk_point from = *ring->line.points;
    PK_GRID_EACH (slot, &relief->edges.grid, pk_box_around(from, reach)) {
        const pk_edge *edge = &relief->edges.edges[relief->edges.grid.items[slot]];
        const pk_contour *other = &relief->contours.items[edge->line];
        pk_point there = pk_nearest_on(edge, from);
        if (other->is_shown && other->level != ring->level && !isnan(other->height) &&
            pk_distance(from, there) < reach) {
            nearest = other;
            reach = pk_distance(from, *place = there);
        }
    }
    return nearest;
}

/* Each contour of its own level on the way to another turns higher ground into lower. */
static bool rises_from_its_ground(pk_arena *arena, const pk_relief *relief,
                                  const pk_contour *ring) {
    double mm = relief->spec->ground_per_mm;
    pk_point ends[2] = {*ring->line.points};
    const pk_contour *slope = NULL;
    for (int doublings = 0; !slope && ldexp(1, doublings) <= FARTHEST_SLOPE_MM; doublings++)
        slope = nearest_slope(relief, ring, ldexp(mm, doublings), &ends[1]);
    if (!slope)
        return false;
    bool rises = slope->height < ring->height;
    pk_contour_crossings way = pk_cross_contours(arena, relief, (pk_line){ends, 2, false});
    for (size_t i = 0; i < way.count; i++)
        rises ^= way.items[i].contour->is_shown && way.items[i].contour->level == ring->level;
    return rises;
}

/* Of small rings within each other, the outermost stands for the summit. */
static bool is_highest(const pk_relief *relief, const pk_contour *ring, const bool *is_small,
                       const bool *is_summit) {
    double reach = ISOLATION_MM * relief->spec->ground_per_mm;
    pk_box box = pk_line_box(ring->line);
    pk_point centre = pk_box_middle(box);
    PK_GRID_EACH (slot, &relief->edges.grid, pk_box_around(centre, reach)) {
        const pk_edge *edge = &relief->edges.edges[relief->edges.grid.items[slot]];
        const pk_contour *other = &relief->contours.items[edge->line];
        if (other == ring || pk_edge_distance_squared(centre, edge->from, edge->to) > reach * reach)
            continue;
        if (((other->is_shown || is_summit[edge->line]) && other->height >= ring->height) ||
            (is_small[edge->line] && pk_line_crossings(other->line, *ring->line.points)))
            return false;
    }
    return true;
}

static pk_point direction_at(size_t i) {
    double angle = 2 * PK_PI * (double)i / DIRECTIONS;
    return (pk_point){cos(angle), sin(angle)};
}

static double width_of(pk_line ring) {
    double width = INFINITY;
    for (size_t i = 0; i < DIRECTIONS / 2; i++) {
        pk_point way = direction_at(i);
        pk_point across = pk_sub(pk_outermost(ring, way), pk_outermost(ring, pk_scale(way, -1)));
        width = pk_min(width, pk_dot(across, way));
    }
    return width;
}

/* Its convex hull, moved outwards. Scaling would leave a thin ring thin. It runs the same way
 * round, since that may tell which side is the higher. */
static pk_line swollen(pk_arena *arena, pk_line ring, double offset) {
    pk_line line = {PK_NEW(arena, pk_point, DIRECTIONS + 1), DIRECTIONS + 1, true};
    for (size_t i = 0; i <= DIRECTIONS; i++) {
        pk_point way = direction_at(i % DIRECTIONS);
        line.points[i] = pk_add_scaled(pk_outermost(ring, way), way, offset);
    }
    if (pk_line_area(ring) < 0)
        pk_points_reverse(line.points, line.count);
    return line;
}

/* By Steiner's formula, a convex ring gains perimeter × offset + π offset². */
static double offset_for_area(pk_arena *arena, pk_line ring, double area) {
    pk_line hull = swollen(arena, ring, 0);
    double perimeter = pk_line_length(hull), lack = pk_max(area - fabs(pk_line_area(hull)), 0);
    return (sqrt(perimeter * perimeter + 4 * PK_PI * lack) - perimeter) / (2 * PK_PI);
}

static pk_summit summit_of(pk_arena *arena, const pk_relief *relief, const pk_contour *ring) {
    const pk_limits *limits = ring->limits;
    /* The disc has to fit inside. */
    double least = (pk_epsilon(limits) * AREA_MARGIN - width_of(ring->line)) / 2;
    double most =
        pk_min(pk_max(offset_for_area(arena, ring->line, AREA_MARGIN * limits->min_area), least),
               SHIFT_SHARE * limits->max_shift);
    pk_contour grown = *ring;
    for (int k = 0; k < SIZES_TRIED && most >= least; k++) {
        double offset = most - (most - pk_max(least, 0)) * k / (SIZES_TRIED - 1);
        bool grows = offset > limits->tolerance / 2;
        grown.line = grows ? swollen(arena, ring->line, offset) : ring->line;
        if (!pk_crowded_extents(arena, relief, &grown, 1).count)
            return (pk_summit){ring, true, grows ? grown.line : (pk_line){0}, offset};
    }
    return (pk_summit){.contour = ring};
}

static int highest_first(const void *one, const void *other) {
    const pk_contour *a = *(const pk_contour *const *)one, *b = *(const pk_contour *const *)other;
    return PK_IN_TURN(PK_COMPARE(b->level, a->level),
                      PK_COMPARE(fabs(pk_line_area(b->line)), fabs(pk_line_area(a->line))),
                      PK_COMPARE(a, b));
}

pk_summits pk_find_summits(pk_arena *arena, pk_relief *relief) {
    bool *is_small = PK_ZEROED(arena, bool, relief->contours.count);
    bool *is_summit = PK_ZEROED(arena, bool, relief->contours.count);
    PK_LIST(const pk_contour *) rings = {0};
    for (size_t c = 0; c < relief->contours.count; c++) {
        pk_contour *own = &relief->contours.items[c];
        is_small[c] = own->is_shown && pk_is_small_contour(own);
        own->is_shown &= !is_small[c];
        if (is_small[c] && !isnan(own->height))
            PK_PUSH(arena, rings, own);
    }
    PK_SORT(rings, highest_first);
    pk_summits summits = {0};
    for (size_t i = 0; i < rings.count; i++) {
        const pk_contour *ring = rings.items[i];
        if (!is_highest(relief, ring, is_small, is_summit) ||
            !rises_from_its_ground(arena, relief, ring))
            continue;
        is_summit[ring - relief->contours.items] = true;
        PK_PUSH(arena, summits, summit_of(arena, relief, ring));
    }
    return summits;
}
