#include "measures/legibility/separation.h"

#include "measures/legibility/precedence.h"

/* A gap of just the limit passes, whatever the rounding. */
static const double GAP_SHARE = 0.99;

static double gap_needed(const pk_cloud *cloud, uint32_t i, uint32_t j, double least_gap) {
    double gap = cloud->gaps ? (cloud->gaps[i] + cloud->gaps[j]) / 2 : least_gap;
    return cloud->exempt[i] || cloud->exempt[j] ? PK_EXEMPT_GAP_FACTOR * gap : gap;
}

static uint32_t nearest_other(const pk_cloud *cloud, uint32_t i, double least_gap) {
    uint32_t nearest = PK_NO_POINT;
    double reach = GAP_SHARE * least_gap * (cloud->precedence ? PK_EXEMPT_GAP_FACTOR : 1);
    double least = reach * reach;
    PK_GRID_EACH (slot, &cloud->grid, pk_box_around(cloud->points[i], reach)) {
        double squared = pk_distance_squared(cloud->by_cell[slot], cloud->points[i]);
        uint32_t j = cloud->grid.items[slot];
        if (squared < least && pk_is_other_stretch(cloud, i, j, 0) &&
            !pk_cloud_excuses(cloud, i, j) &&
            sqrt(squared) < GAP_SHARE * gap_needed(cloud, i, j, least_gap)) {
            least = squared;
            nearest = j;
        }
    }
    return nearest;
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
    for (uint32_t i = 0; i < cloud->count; i++) {
        bool skipped = (judged && !judged[i]) || pk_cloud_excuses_all(cloud, i);
        uint32_t other = skipped ? PK_NO_POINT : nearest_other(cloud, i, least_gap);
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
            clash->least_gap = gap_needed(cloud, i, other, least_gap);
            clash->point = i;
            clash->other = other;
            clash->contact.side = side_of(cloud, i, other);
        }
    }
    return clashes;
}
