#include "measures/relief/crowding.h"

#include "base/sort.h"
#include "geometry/index/line_tree.h"

void pk_join_extents(pk_extents *extents, double apart) {
    PK_SORT(*extents, pk_compare_doubles);
    size_t count = 0;
    for (size_t i = 0; i < extents->count; i++)
        if (count && extents->items[i].from - extents->items[count - 1].to <= apart)
            extents->items[count - 1].to =
                pk_max(extents->items[count - 1].to, extents->items[i].to);
        else
            extents->items[count++] = extents->items[i];
    extents->count = count;
}

double pk_extents_length(pk_extents extents) {
    double length = 0;
    for (size_t i = 0; i < extents.count; i++)
        length += extents.items[i].to - extents.items[i].from;
    return length;
}

/* A short part of a contour's edge, and what is crowded of the contour so far. */
typedef struct probe {
    pk_arena *arena;
    pk_point from, to;
    pk_extent extent;
    pk_extents crowded;
    bool is_covered;
} probe;

static pk_portion within_disc(const probe *own, pk_point centre, double radius) {
    pk_point step = pk_sub(own->to, own->from), offset = pk_sub(centre, own->from);
    double squared = pk_dot(step, step), aside = pk_cross(step, offset);
    double room = radius * radius * squared - aside * aside;
    if (!(room > 0))
        return (pk_portion){0, 0};
    double middle = pk_dot(step, offset) / squared, half = sqrt(room) / squared;
    return (pk_portion){pk_max(middle - half, 0), pk_min(middle + half, 1)};
}

/* The ground within the gap of an edge is convex, so the probe passes through it once. */
static void add_near(probe *own, pk_point from, pk_point to, double gap) {
    pk_strip strip = pk_strip_along(from, to, gap, 0);
    pk_portion parts[] = {pk_strip_clip(&strip, own->from, own->to), within_disc(own, from, gap),
                          within_disc(own, to, gap)};
    pk_portion near = {1, 0};
    for (size_t i = 0; i < PK_COUNT(parts); i++)
        if (parts[i].from < parts[i].to)
            near = (pk_portion){pk_min(near.from, parts[i].from), pk_max(near.to, parts[i].to)};
    if (!(near.from < near.to))
        return;
    own->is_covered |= near.from == 0 && near.to == 1;
    double length = own->extent.to - own->extent.from;
    PK_PUSH(own->arena, own->crowded,
            (pk_extent){own->extent.from + near.from * length,
                        own->extent.to - (1 - near.to) * length});
}

static bool ends_before(const void *extent, const void *along) {
    return ((const pk_extent *)extent)->to <= *(const double *)along;
}

static void add_near_shown(probe *own, const pk_contour *other, const pk_edge *edge, double gap) {
    double start = other->along[edge->vertex], end = other->along[edge->vertex + 1];
    size_t m = pk_count_before(&start, other->masks.items, other->masks.count, sizeof(pk_extent),
                               ends_before);
    for (double from = start; from < end; m++) {
        pk_extent mask = m < other->masks.count ? other->masks.items[m] : (pk_extent){end, end};
        double to = pk_min(mask.from, end);
        if (from < to)
            add_near(own, pk_lerp(edge->from, edge->to, (from - start) / (end - start)),
                     pk_lerp(edge->from, edge->to, (to - start) / (end - start)), gap);
        from = mask.to;
    }
}

static void search(probe *own, const pk_relief *relief, const pk_contour *contour,
                   double gap_share) {
    pk_box box = pk_box_grown(pk_box_of_edge(own->from, own->to), relief->widest_gap);
    own->is_covered = false;
    PK_GRID_EACH (slot, &relief->edges.grid, box) {
        const pk_edge *edge = &relief->edges.edges[relief->edges.grid.items[slot]];
        const pk_contour *other = &relief->contours.items[edge->line];
        if (other->level == contour->level || !other->is_shown)
            continue;
        double gap = gap_share * pk_contour_gap(relief, contour->limits, other->limits);
        if (pk_boxes_meet(pk_box_grown(pk_box_of_edge(own->from, own->to), gap),
                          pk_box_of_edge(edge->from, edge->to)))
            add_near_shown(own, other, edge, gap);
        if (own->is_covered)
            return;
    }
}

pk_extents pk_crowded_extents(pk_arena *arena, const pk_relief *relief, const pk_contour *contour,
                              double gap_share) {
    probe own = {.arena = arena, .to = *contour->line.points};
    double along = 0;
    for (const pk_point *p = contour->line.points;
         p + 1 < contour->line.points + contour->line.count; p++) {
        size_t parts = pk_search_part_count(relief, p[0], p[1]);
        double length = pk_distance(p[0], p[1]);
        for (size_t k = 1; k <= parts; k++) {
            double share = (double)k / (double)parts;
            own.from = own.to;
            own.to = k < parts ? pk_lerp(p[0], p[1], share) : p[1];
            own.extent = (pk_extent){own.extent.to, along + share * length};
            search(&own, relief, contour, gap_share);
        }
        along += length;
    }
    pk_join_extents(&own.crowded, 0);
    return own.crowded;
}

const pk_contour *pk_crowding_contour(const pk_relief *relief, uint32_t level, pk_point place) {
    const pk_contour *nearest = NULL;
    double least = INFINITY;
    PK_GRID_EACH (slot, &relief->edges.grid, pk_box_around(place, relief->widest_gap)) {
        const pk_edge *edge = &relief->edges.edges[relief->edges.grid.items[slot]];
        const pk_contour *other = &relief->contours.items[edge->line];
        double squared = pk_edge_distance_squared(place, edge->from, edge->to);
        if (other->level != level && other->is_shown && squared < least) {
            nearest = other;
            least = squared;
        }
    }
    return nearest;
}

/* Returns how many contours that have a height it leaves. */
static size_t show_only(pk_relief *relief, pk_interval interval) {
    size_t count = 0;
    for (size_t c = 0; c < relief->contours.count; c++) {
        pk_contour *own = &relief->contours.items[c];
        own->is_shown = pk_height_off(interval, own->height) == 0;
        count += own->is_shown && !isnan(own->height);
    }
    return count;
}

/* A contour without a height stays at any interval, so it has no say. */
static double crowded_share(pk_arena *arena, pk_relief *relief) {
    double crowded = 0, length = 0;
    for (size_t c = 0; c < relief->contours.count; c++)
        relief->contours.items[c].is_shown &= !isnan(relief->contours.items[c].height);
    for (size_t c = 0; c < relief->contours.count; c++) {
        const pk_contour *own = &relief->contours.items[c];
        if (!own->is_shown)
            continue;
        PK_SCRATCH_SCOPE(arena);
        crowded += pk_extents_length(pk_crowded_extents(arena, relief, own, 1));
        length += pk_contour_length(own);
    }
    return length > 0 ? crowded / length : 0;
}

pk_interval_choice pk_choose_interval(pk_arena *arena, pk_relief *relief) {
    pk_interval_choice choice = {.interval = pk_ruled_interval(relief),
                                 .keeps_all = !(relief->rules->interval > 0)};
    bool is_settled = !choice.keeps_all || !(choice.interval.step > 0);
    /* The last that is tried still has a level to show. */
    while (!is_settled) {
        show_only(relief, choice.interval);
        double share = crowded_share(arena, relief);
        pk_interval next = pk_next_round_interval(relief->interval, choice.interval);
        is_settled = share <= PK_MOST_CROWDED_SHARE || !show_only(relief, next);
        if (!is_settled)
            choice = (pk_interval_choice){next, false, choice.interval.step, share};
    }
    show_only(relief, choice.keeps_all ? (pk_interval){0} : choice.interval);
    return choice;
}
