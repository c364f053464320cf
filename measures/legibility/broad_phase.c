#include "measures/legibility/broad_phase.h"

#include "base/vectors.h"
#include "measures/legibility/disc.h"
#include "measures/legibility/precedence.h"
#include "measures/legibility/separation.h"

/* A line that a free disc comes this close to along its whole length bounds no visible pocket. */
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

pk_broad_phase pk_broad_phase_create(pk_arena *arena, const pk_samples *samples, const bool *judged,
                                     double least_pocket, double least_gap) {
    return (pk_broad_phase){samples,
                            judged,
                            least_pocket,
                            least_gap * pk_exempt_gap_factor(samples),
                            PK_ZEROED(arena, bool, samples->count),
                            PK_ZEROED(arena, bool, samples->count)};
}

/* The points within `reach` of `middle` along its line, without passing an end. */
static pk_sample_range own_bend(const pk_samples *samples, uint32_t middle, double reach) {
    const pk_sampled_line *line = &samples->lines[samples->line_of[middle]];
    uint32_t first = middle;
    uint32_t last = middle;
    for (uint32_t stride = 32; stride; stride /= 2) {
        uint32_t before = first - line->first >= stride ? first - stride : first;
        uint32_t after = line->end - last > stride ? last + stride : last;
        first = samples->along[middle] - samples->along[before] <= reach ? before : first;
        last = samples->along[after] - samples->along[middle] <= reach ? after : last;
    }
    return (pk_sample_range){first, last - first + 1};
}

/* Collects the points near `middle`. It avoids branches, since none here could be predicted. */
static void gather(const pk_broad_phase *filter, uint32_t middle, double spread, double reach,
                   neighbours *near) {
    const pk_samples *samples = filter->samples;
    pk_point centre = samples->points[middle];
    double gap = filter->least_gap + spread;
    double per_epsilon = 1 / samples->epsilon;
    pk_sample_range own =
        own_bend(samples, middle, PK_SAME_BEND_EPSILONS * samples->epsilon - spread);
    reach = pk_max(reach + spread, gap);
    uint32_t arc = pk_arc_of_sample(samples, middle);
    size_t count = 0;
    size_t other_count = 0;
    for (pk_grid_query cells = pk_grid_search(&samples->grid, pk_box_around(centre, reach));
         count < MOST_NEIGHBOURS && pk_grid_next(&cells);)
        for (uint32_t slot = cells.from; slot < cells.to; slot++) {
            pk_point offset = pk_sub(samples->by_cell[slot], centre);
            double squared = pk_is_in_sight(samples, arc, slot) ? pk_dot(offset, offset) : INFINITY;
            uint32_t point = samples->grid.items[slot];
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

static bool has_clash(const pk_broad_phase *filter, const neighbours *near, uint32_t i) {
    const pk_samples *samples = filter->samples;
    for (size_t k = 0; k < near->other_count; k++) {
        uint32_t j = near->others[k];
        double squared = pk_distance_squared(samples->points[j], samples->points[i]);
        if (squared < filter->least_gap * filter->least_gap &&
            pk_is_other_stretch(samples, i, j, 0) &&
            (!samples->limits ||
             sqrt(squared) < pk_exempt_gap_factor(samples) * pk_gap_of_samples(samples, i, j)))
            return true;
    }
    return false;
}

PK_VECTORIZED static void filter_row(const pk_broad_phase *filter, uint32_t first, uint32_t end) {
    const pk_samples *samples = filter->samples;
    double epsilon = samples->epsilon;
    double radius = pk_disc_radius(samples);
    double leeway =
        pk_min(LEEWAY_EPSILONS * epsilon, LEEWAY_PER_POCKET * filter->least_pocket / epsilon);
    uint32_t middle = first + (end - first) / 2;
    double spread = pk_max(samples->along[middle] - samples->along[first],
                           samples->along[end - 1] - samples->along[middle]);
    neighbours near;
    gather(filter, middle, spread, 2 * radius + leeway, &near);
    for (uint32_t i = first; i < end; i++) {
        pk_point place = pk_scale(pk_sub(samples->points[i], samples->points[middle]), 1 / epsilon);
        filter->may_clash[i] = near.count == MOST_NEIGHBOURS || has_clash(filter, &near, i);
        filter->may_border_pocket[i] =
            filter->may_clash[i] ||
            is_hemmed_in(&near, place,
                         pk_scale(pk_left_of(pk_unit(pk_sample_way(samples, i))),
                                  (radius + leeway) / epsilon),
                         radius / epsilon);
    }
}

static bool is_wanted(const pk_broad_phase *filter, size_t i) {
    return !filter->judged || filter->judged[i];
}

void pk_broad_phase_run(const pk_broad_phase *filter, size_t first, size_t end) {
    const uint32_t *line_of = filter->samples->line_of;
    while (first < end) {
        size_t past = first;
        while (past < end && past - first < ROW_POINTS && line_of[past] == line_of[first] &&
               is_wanted(filter, past))
            past++;
        if (past > first)
            filter_row(filter, (uint32_t)first, (uint32_t)past);
        first = past > first ? past : first + 1;
    }
}
