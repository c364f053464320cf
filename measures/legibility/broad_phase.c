#include "measures/legibility/broad_phase.h"

#include "base/vectors.h"
#include "measures/legibility/disc.h"
#include "measures/legibility/precedence.h"
#include "measures/legibility/separation.h"

/* A shore that a free disc comes this near to all along bounds no pocket of visible size. */
static const double LEEWAY_EPSILONS = 0.04;
static const double LEEWAY_PER_POCKET = 0.6;
enum { ROW_POINTS = 8, MOST_NEIGHBOURS = 160, LANES = 8 };

/* What lies near a few points in a row, relative to the middle one. */
typedef struct neighbours {
    float x[MOST_NEIGHBOURS + LANES], y[MOST_NEIGHBOURS + LANES];
    size_t count;
    uint32_t others[MOST_NEIGHBOURS + 1]; /* those that may clash with some point of the row */
    size_t other_count;
} neighbours;

pk_screen pk_screen_create(pk_arena *arena, const pk_cloud *cloud, const bool *judged,
                           double least_pocket, double least_gap) {
    return (pk_screen){cloud,
                       judged,
                       least_pocket,
                       least_gap * (cloud->precedence ? PK_EXEMPT_GAP_FACTOR : 1),
                       PK_ZEROED(arena, bool, cloud->count),
                       PK_ZEROED(arena, bool, cloud->count)};
}

/* The points round `middle` that lie within `reach` of it along its line, without passing an end.
 */
static pk_cloud_range own_bend(const pk_cloud *cloud, uint32_t middle, double reach) {
    const pk_cloud_line *line = &cloud->lines[cloud->line_of[middle]];
    uint32_t first = middle;
    uint32_t last = middle;
    for (uint32_t stride = 32; stride; stride /= 2) {
        uint32_t before = first - line->first >= stride ? first - stride : first;
        uint32_t after = line->end - last > stride ? last + stride : last;
        first = cloud->along[middle] - cloud->along[before] <= reach ? before : first;
        last = cloud->along[after] - cloud->along[middle] <= reach ? after : last;
    }
    return (pk_cloud_range){first, last - first + 1};
}

/* Without a branch, as none here could be predicted. */
static void gather(const pk_screen *screen, uint32_t middle, double spread, double reach,
                   neighbours *near) {
    const pk_cloud *cloud = screen->cloud;
    pk_point centre = cloud->points[middle];
    double gap = screen->least_gap + spread;
    double per_epsilon = 1 / cloud->epsilon;
    pk_cloud_range own = own_bend(cloud, middle, PK_SAME_BEND_EPSILONS * cloud->epsilon - spread);
    reach = pk_max(reach + spread, gap);
    size_t count = 0;
    size_t other_count = 0;
    PK_GRID_EACH (slot, &cloud->grid, pk_box_around(centre, reach)) {
        pk_point offset = pk_sub(cloud->by_cell[slot], centre);
        double squared = pk_dot(offset, offset);
        uint32_t point = cloud->grid.items[slot];
        near->x[count] = (float)(offset.x * per_epsilon);
        near->y[count] = (float)(offset.y * per_epsilon);
        near->others[other_count] = point;
        count += (size_t)((squared < reach * reach) & (count < MOST_NEIGHBOURS));
        other_count += (size_t)((squared < gap * gap) & (point - own.first >= own.count) &
                                (other_count < MOST_NEIGHBOURS));
    }
    for (size_t k = 0; k < LANES; k++)
        near->x[count + k] = near->y[count + k] = 100;
    near->count = count;
    near->other_count = other_count;
}

/* Whether either of the discs to the left and right of a place, all in epsilons, holds a point. */
static inline bool is_hemmed_in(const neighbours *near, pk_point place, pk_point to_centre,
                                double radius) {
    float x = (float)place.x;
    float y = (float)place.y;
    float across_x = (float)(2 * to_centre.x);
    float across_y = (float)(2 * to_centre.y);
    float limit = (float)(radius * radius - pk_dot(to_centre, to_centre));
    int inside[LANES] = {0};
    for (size_t i = 0; i < near->count; i += LANES)
        for (size_t k = 0; k < LANES; k++) {
            float dx = near->x[i + k] - x;
            float dy = near->y[i + k] - y;
            inside[k] |= dx * dx + dy * dy - fabsf(dx * across_x + dy * across_y) < limit;
        }
    int any = 0;
    for (size_t k = 0; k < LANES; k++)
        any |= inside[k];
    return any;
}

static bool has_clash(const pk_screen *screen, const neighbours *near, uint32_t i) {
    const pk_cloud *cloud = screen->cloud;
    for (size_t k = 0; k < near->other_count; k++)
        if (pk_distance_squared(cloud->points[near->others[k]], cloud->points[i]) <
                screen->least_gap * screen->least_gap &&
            pk_is_other_stretch(cloud, i, near->others[k], 0))
            return true;
    return false;
}

/* Taken over a few points, as the roughness of the line should not tilt it. */
static pk_point normal_at(const pk_cloud *cloud, uint32_t i) {
    const pk_cloud_line *line = &cloud->lines[cloud->line_of[i]];
    uint32_t before = i >= line->first + 2 ? i - 2 : line->first;
    uint32_t after = i + 2 < line->end ? i + 2 : line->end - 1;
    return pk_left_of(pk_unit(pk_sub(cloud->points[after], cloud->points[before])));
}

PK_VECTORIZED static void screen_row(const pk_screen *screen, uint32_t first, uint32_t end) {
    const pk_cloud *cloud = screen->cloud;
    double epsilon = cloud->epsilon;
    double radius = pk_disc_radius(cloud);
    double leeway =
        pk_min(LEEWAY_EPSILONS * epsilon, LEEWAY_PER_POCKET * screen->least_pocket / epsilon);
    uint32_t middle = first + (end - first) / 2;
    double spread = pk_max(cloud->along[middle] - cloud->along[first],
                           cloud->along[end - 1] - cloud->along[middle]);
    neighbours near;
    gather(screen, middle, spread, 2 * radius + leeway, &near);
    for (uint32_t i = first; i < end; i++) {
        pk_point place = pk_scale(pk_sub(cloud->points[i], cloud->points[middle]), 1 / epsilon);
        screen->may_clash[i] = near.count == MOST_NEIGHBOURS || has_clash(screen, &near, i);
        screen->may_border_pocket[i] =
            screen->may_clash[i] ||
            is_hemmed_in(&near, place, pk_scale(normal_at(cloud, i), (radius + leeway) / epsilon),
                         radius / epsilon);
    }
}

static bool is_wanted(const pk_screen *screen, size_t i) {
    return (!screen->judged || screen->judged[i]) && !pk_cloud_excuses_all(screen->cloud, i);
}

void pk_screen_points(const pk_screen *screen, size_t first, size_t end) {
    const uint32_t *line_of = screen->cloud->line_of;
    while (first < end) {
        size_t past = first;
        while (past < end && past - first < ROW_POINTS && line_of[past] == line_of[first] &&
               is_wanted(screen, past))
            past++;
        if (past > first)
            screen_row(screen, (uint32_t)first, (uint32_t)past);
        first = past > first ? past : first + 1;
    }
}
