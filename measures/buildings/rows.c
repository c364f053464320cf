#include "measures/buildings/rows.h"

#include "geometry/index/grid.h"

/* A row's houses stand within this many of their own lengths of each other. */
static const double FARTHEST_LENGTHS = 3.5;
static const double MOST_AREA_RATIO = 3, MOST_STEP_RATIO = 1.6;
static const double MOST_TURN = 0.3, MOST_SKEW = 0.35, MOST_TOTAL_TURN = 0.8; /* radians */
/* A bow of less than this share of the chord is noise. */
static const double LEAST_BOW = 0.015;
enum { MOST_NEIGHBOURS = 8 };
static const uint32_t NONE = UINT32_MAX;

typedef struct finder {
    const pk_barriers *barriers;
    const pk_placed *houses;
    pk_grid grid;
} finder;

/* The nearest that are of like size and stand in line with its walls. */
static size_t find_neighbours(const finder *in, uint32_t own, uint32_t found[MOST_NEIGHBOURS + 1]) {
    const pk_placed *all = in->houses, *house = &all[own];
    double reach = FARTHEST_LENGTHS * house->solid->box.length, distances[MOST_NEIGHBOURS + 1];
    size_t count = 0;
    PK_GRID_EACH (slot, &in->grid, pk_box_around(house->place, reach)) {
        uint32_t other = in->grid.items[slot];
        pk_point step = pk_sub(all[other].place, house->place);
        double distance = pk_norm(step), ratio = all[other].solid->area / house->solid->area;
        if (!(distance > 0) || distance > reach || pk_max(ratio, 1 / ratio) > MOST_AREA_RATIO ||
            fabs(pk_turn_between_axes(house->solid->box.axis, step)) > MOST_SKEW)
            continue;
        size_t at = count;
        count += count < MOST_NEIGHBOURS;
        for (; at && distances[at - 1] > distance; at--) {
            found[at] = found[at - 1];
            distances[at] = distances[at - 1];
        }
        found[at] = other;
        distances[at] = distance;
    }
    return count;
}

/* The two between which a house stands best. */
static void choose_pair(const finder *in, uint32_t own, uint32_t pair[2]) {
    uint32_t near[MOST_NEIGHBOURS + 1];
    size_t count = find_neighbours(in, own, near);
    pk_point middle = in->houses[own].place, road = {0, 0};
    pk_frontages lines =
        count > 1 ? pk_frontages_of(in->barriers, in->houses[own]) : (pk_frontages){0};
    road = lines.count ? lines.items->course : road;
    double least = INFINITY;
    pair[0] = pair[1] = NONE;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < i; k++) {
            pk_point a = in->houses[near[i]].place, b = in->houses[near[k]].place;
            double far = pk_distance(a, middle), close = pk_distance(b, middle);
            double cost = (far + close) * (1 + 2 * fabs(pk_cross(road, pk_unit(pk_sub(b, a)))));
            if (cost < least && far <= MOST_STEP_RATIO * close &&
                fabs(pk_turn(a, middle, b)) <= MOST_TURN &&
                !pk_is_behind_barrier(in->barriers, a, middle) &&
                !pk_is_behind_barrier(in->barriers, middle, b)) {
                least = cost;
                pair[0] = near[i];
                pair[1] = near[k];
            }
        }
}

typedef struct links {
    uint32_t to[2];
} links;

/* Two houses are linked if each chose the other, or if one chose none and is still free. */
static links *link_houses(pk_arena *arena, const finder *in, size_t count) {
    links *chosen = PK_NEW(arena, links, count), *made = PK_NEW(arena, links, count);
    for (uint32_t i = 0; i < count; i++) {
        choose_pair(in, i, chosen[i].to);
        made[i] = (links){{NONE, NONE}};
    }
    for (uint32_t i = 0; i < count; i++)
        for (size_t side = 0; side < 2 && chosen[i].to[0] != NONE; side++) {
            uint32_t other = chosen[i].to[side];
            bool is_end = chosen[other].to[0] == NONE && made[other].to[0] == NONE;
            if (is_end)
                made[other].to[0] = i;
            if (is_end || chosen[other].to[0] == i || chosen[other].to[1] == i)
                made[i].to[side] = other;
        }
    return made;
}

/* Follows the links from a house, until the row has turned too far for one parabola. */
static pk_index_list follow(pk_arena *arena, const pk_placed *houses, const links *all, bool *taken,
                            uint32_t at) {
    pk_index_list row = {0};
    for (double turn = 0; at != NONE;) {
        if (row.count > 1)
            turn += pk_turn(houses[row.items[row.count - 2]].place,
                            houses[row.items[row.count - 1]].place, houses[at].place);
        if (fabs(turn) > MOST_TOTAL_TURN)
            break;
        PK_PUSH(arena, row, at);
        taken[at] = true;
        const uint32_t *to = all[at].to;
        at = to[0] != NONE && !taken[to[0]] ? to[0] : to[1] != NONE && !taken[to[1]] ? to[1] : NONE;
    }
    return row;
}

pk_rows pk_find_rows(pk_arena *arena, const pk_barriers *barriers, const pk_placed *houses,
                     size_t count) {
    pk_rows rows = {0};
    if (count < PK_FEWEST_IN_ROW)
        return rows;
    pk_point *places = PK_NEW(arena, pk_point, count);
    double lengths = 0;
    for (size_t i = 0; i < count; i++) {
        places[i] = houses[i].place;
        lengths += houses[i].solid->box.length;
    }
    finder in = {barriers, houses,
                 pk_grid_of_points(arena, places, count, 2 * lengths / (double)count)};
    const links *all = link_houses(arena, &in, count);
    bool *taken = PK_ZEROED(arena, bool, count);
    /* Rows start at their ends; what is left after that is rings, and the rest of long curves. */
    for (size_t pass = 0; pass < 2; pass++)
        for (uint32_t i = 0; i < count; i++) {
            if (taken[i] || (!pass && all[i].to[0] != NONE && all[i].to[1] != NONE))
                continue;
            pk_index_list row = follow(arena, houses, all, taken, i);
            if (row.count >= PK_FEWEST_IN_ROW)
                PK_PUSH(arena, rows, row);
        }
    return rows;
}

/* Least squares, by polynomials that are orthogonal over the houses' stations. */
pk_row_axis pk_row_axis_of(const pk_placed *houses, size_t count) {
    pk_point chord = pk_sub(houses[count - 1].place, houses->place);
    pk_row_axis axis = {houses->place, pk_unit(chord), .length = pk_norm(chord)};
    double t[5] = {0}, y[3] = {0};
    for (size_t i = 0; i < count && axis.length > 0; i++) {
        double share = pk_station_on_axis(&axis, houses[i].place) / axis.length - 0.5, power = 1;
        for (size_t k = 0; k < PK_COUNT(t); k++) {
            t[k] += power / (double)count;
            if (k < PK_COUNT(y))
                y[k] += power * pk_cross(axis.along, pk_sub(houses[i].place, axis.origin)) /
                        (double)count;
            power *= share;
        }
    }
    double tt = t[2] - t[1] * t[1], ts = t[3] - t[1] * t[2], ss = t[4] - t[2] * t[2],
           ty = y[1] - t[1] * y[0], sy = y[2] - t[2] * y[0], determinant = tt * ss - ts * ts;
    if (!(tt > 0))
        return axis;
    double bow =
        count > PK_FEWEST_IN_ROW && determinant > 1e-9 ? (tt * sy - ts * ty) / determinant : 0;
    axis.factors[2] = fabs(bow) / 4 > LEAST_BOW * axis.length ? bow : 0;
    axis.factors[1] = (ty - axis.factors[2] * ts) / tt;
    axis.factors[0] = y[0] - axis.factors[1] * t[1] - axis.factors[2] * t[2];
    return axis;
}

pk_point pk_point_on_axis(const pk_row_axis *axis, double station) {
    double t = axis->length > 0 ? station / axis->length - 0.5 : 0;
    return pk_add(axis->origin,
                  pk_turned((pk_point){station, axis->factors[0] +
                                                    t * (axis->factors[1] + t * axis->factors[2])},
                            axis->along));
}

static double step_after(const pk_row_axis *axis, const pk_placed *house) {
    return pk_half_extent(house[0].solid, axis->along) +
           pk_half_extent(house[1].solid, axis->along);
}

double pk_space_evenly(const pk_row_axis *axis, const pk_placed *houses, size_t count, double first,
                       double last, pk_point *places) {
    double gap = last - first, station = first;
    for (size_t i = 0; i + 1 < count; i++)
        gap -= step_after(axis, &houses[i]);
    gap /= (double)(count - 1);
    for (size_t i = 0; i < count; i++) {
        places[i] = pk_point_on_axis(axis, station);
        station += i + 1 < count ? step_after(axis, &houses[i]) + gap : 0;
    }
    return gap;
}

double pk_raggedness(pk_arena *scratch, const pk_placed *houses, size_t count) {
    if (count < PK_FEWEST_IN_ROW)
        return 0;
    PK_SCRATCH_SCOPE(scratch);
    pk_row_axis axis = pk_row_axis_of(houses, count);
    pk_point *places = PK_NEW(scratch, pk_point, count);
    pk_space_evenly(&axis, houses, count, 0, axis.length, places);
    double worst = 0;
    for (size_t i = 0; i < count; i++)
        worst = pk_max(worst, pk_distance(places[i], houses[i].place));
    return worst;
}
