#include "geometry/seam.h"

#include "base/sort.h"
#include "geometry/globe.h"

/* How far short of the cut a seam may lie, and how much its longitude may waver. */
static const double MOST_GAP_DEGREES = 1e-3, ROUNDING_DEGREES = 1e-6;
/* A wall that merely stands near the meridian is not so many times as long as its gap. */
static const double LEAST_LENGTH_IN_GAPS = 10;

/* A stretch along the cut, or the end of a line. */
typedef struct side {
    double south, north;
    double offset; /* in degrees east of the cut */
    bool is_east;  /* of the cut, which an offset of 0 does not tell */
    bool is_faced;
} side;

typedef PK_LIST(side) side_list;

static double offset_of(pk_point place, double west) {
    return remainder(place.x - west, PK_TURN);
}

static bool is_near_cut(pk_point place, double west) {
    return place.x - west < MOST_GAP_DEGREES + ROUNDING_DEGREES ||
           west + PK_TURN - place.x < MOST_GAP_DEGREES + ROUNDING_DEGREES;
}

static void find_sides(pk_arena *arena, pk_path path, double west, side_list *sides) {
    const pk_point *points = path.line.points;
    for (size_t from = 0, to = 1; from < path.line.count; from = to++) {
        if (!is_near_cut(points[from], west))
            continue;
        side found = {points[from].y, points[from].y, offset_of(points[from], west),
                      .is_east = points[from].x < west + PK_HALF_TURN};
        for (; to < path.line.count && fabs(points[to].x - points[from].x) <= ROUNDING_DEGREES;
             to++) {
            found.south = pk_min(found.south, points[to].y);
            found.north = pk_max(found.north, points[to].y);
        }
        double gap = fabs(found.offset), length = found.north - found.south;
        bool is_end =
            path.role == PK_ROLE_LINE && !path.line.closed && (from == 0 || to == path.line.count);
        found.south -= is_end ? gap + ROUNDING_DEGREES : 0;
        found.north += is_end ? gap + ROUNDING_DEGREES : 0;
        if (is_end || length > LEAST_LENGTH_IN_GAPS * gap)
            PK_PUSH(arena, *sides, found);
    }
}

/* In order from the south, a side need only be compared with the one across that reaches furthest.
 * Any that this passes over is on the same meridian as some other. */
static pk_double_list offsets_of_seams(pk_arena *arena, side_list sides) {
    PK_SORT(sides, pk_compare_doubles);
    side *furthest[2] = {0};
    for (size_t i = 0; i < sides.count; i++) {
        side *own = &sides.items[i], *across = furthest[!own->is_east];
        if (across && across->north > own->south)
            own->is_faced = across->is_faced = true;
        if (!furthest[own->is_east] || own->north > furthest[own->is_east]->north)
            furthest[own->is_east] = own;
    }
    pk_double_list offsets = {0};
    for (size_t i = 0; i < sides.count; i++)
        if (sides.items[i].is_faced && sides.items[i].offset != 0)
            PK_PUSH(arena, offsets, sides.items[i].offset);
    PK_SORT(offsets, pk_compare_doubles);
    return offsets;
}

static void snap(pk_line line, double west, pk_double_list offsets) {
    for (pk_point *place = line.points; place < line.points + line.count; place++) {
        if (!is_near_cut(*place, west))
            continue;
        double offset = offset_of(*place, west);
        size_t next = pk_count_below(offsets.items, offsets.count, offset - ROUNDING_DEGREES);
        if (next < offsets.count && offsets.items[next] <= offset + ROUNDING_DEGREES)
            place->x = round(place->x);
    }
}

void pk_close_seam(pk_arena *arena, const pk_feature *features, size_t count, double west) {
    PK_SCRATCH_SCOPE(arena);
    side_list sides = {0};
    for (size_t f = 0; f < count; f++)
        for (size_t p = 0; p < features[f].path_count; p++)
            find_sides(arena, features[f].paths[p], west, &sides);
    pk_double_list offsets = offsets_of_seams(arena, sides);
    for (size_t f = 0; offsets.count && f < count; f++)
        for (size_t p = 0; p < features[f].path_count; p++)
            snap(features[f].paths[p].line, west, offsets);
}
