#include "measures/separation.h"

/* Nearer than this along one line, two points belong to one bend, which the disc judges. */
static const double SAME_BEND_EPSILONS = 1.97;
/* A gap of just the limit passes, whatever the rounding. */
static const double GAP_SHARE = 0.99;
enum { ROW_POINTS = 7 };

static bool is_other_stretch(const pk_cloud *cloud, uint32_t i, uint32_t j, double leeway) {
    if (cloud->line_of[i] != cloud->line_of[j])
        return true;
    const pk_cloud_line *line = &cloud->lines[cloud->line_of[i]];
    double apart = fabs(cloud->along[i] - cloud->along[j]);
    if (line->closed)
        apart = pk_min(apart, line->length - apart);
    return apart + leeway > SAME_BEND_EPSILONS * cloud->epsilon;
}

static uint32_t nearest_other(const pk_cloud *cloud, uint32_t i, double reach) {
    uint32_t nearest = PK_NO_POINT;
    double least = reach * reach;
    PK_GRID_EACH (slot, &cloud->grid, pk_box_around(cloud->points[i], reach)) {
        double squared = pk_distance_squared(cloud->by_cell[slot], cloud->points[i]);
        uint32_t j = cloud->grid.items[slot];
        if (squared < least && is_other_stretch(cloud, i, j, 0) && !cloud->exempt[j]) {
            least = squared;
            nearest = j;
        }
    }
    return nearest;
}

/* One wider look from the middle of a few points in a row clears them all, as it mostly does. */
static bool are_all_clear(const pk_cloud *cloud, uint32_t first, double gap) {
    uint32_t last = first + ROW_POINTS - 1;
    if (last >= cloud->lines[cloud->line_of[first]].end)
        return false;
    uint32_t middle = first + ROW_POINTS / 2;
    double spread = pk_max(cloud->along[middle] - cloud->along[first],
                           cloud->along[last] - cloud->along[middle]);
    pk_point p = cloud->points[middle];
    double reach = gap + spread;
    PK_GRID_EACH (slot, &cloud->grid, pk_box_around(p, reach)) {
        if (pk_distance_squared(cloud->by_cell[slot], p) < reach * reach &&
            is_other_stretch(cloud, middle, cloud->grid.items[slot], spread))
            return false;
    }
    return true;
}

static int side_of(const pk_cloud *cloud, uint32_t i, uint32_t other) {
    uint32_t next = pk_cloud_next(cloud, i);
    uint32_t from = next == PK_NO_POINT ? pk_cloud_previous(cloud, i) : i;
    pk_point heading = pk_sub(cloud->points[next == PK_NO_POINT ? i : next], cloud->points[from]);
    return pk_cross(heading, pk_sub(cloud->points[other], cloud->points[i])) > 0 ? 1 : -1;
}

pk_clash_list pk_find_clashes(pk_arena *arena, const pk_cloud *cloud, const bool *judged,
                              double least_gap) {
    pk_clash_list clashes = {0};
    bool open = false;
    for (uint32_t i = 0, row_end = 0, clear_end = 0; i < cloud->count; i++) {
        bool skipped = (judged && !judged[i]) || cloud->exempt[i];
        if (!skipped && !open && i >= row_end) {
            row_end = i + ROW_POINTS;
            clear_end = are_all_clear(cloud, i, least_gap) ? row_end : 0;
        }
        skipped |= i < clear_end;
        uint32_t other = skipped ? PK_NO_POINT : nearest_other(cloud, i, GAP_SHARE * least_gap);
        bool extends = open && cloud->line_of[i - 1] == cloud->line_of[i];
        open = other != PK_NO_POINT;
        if (!open)
            continue;
        if (!extends)
            PK_PUSH(arena, clashes,
                    (pk_clash){.contact = {.line = cloud->line_of[i], .from = cloud->stations[i]},
                               .gap = INFINITY});
        pk_clash *clash = &clashes.items[clashes.count - 1];
        clash->contact.to = cloud->stations[i];
        clash->length += pk_cloud_weight(cloud, i);
        double gap = pk_distance(cloud->points[i], cloud->points[other]);
        if (gap < clash->gap) {
            clash->gap = gap;
            clash->point = i;
            clash->other = other;
            clash->contact.side = side_of(cloud, i, other);
        }
    }
    return clashes;
}
