#include "measures/legibility/separation.h"

#include "measures/legibility/precedence.h"

/* Junctions excuse no more points around one point: that is a blot, not a fork. */
enum { MOST_EXCUSED = 400 };

typedef struct gauge {
    const pk_samples *samples;
    double least_gap;
    pk_forks forks; /* empty if there are no junctions */
} gauge;

static double gap_needed(const gauge *g, uint32_t i, uint32_t j) {
    const pk_samples *samples = g->samples;
    double gap = samples->limits ? pk_gap_of_samples(samples, i, j) : g->least_gap;
    return samples->exempt[i] || samples->exempt[j] ? pk_exempt_gap_factor(samples) * gap : gap;
}

static pk_line_spot spot_of(const pk_samples *samples, uint32_t i) {
    return (pk_line_spot){samples->line_of[i], samples->along[i], samples->points[i],
                          pk_sample_way(samples, i)};
}

static double epsilon_between(const pk_samples *samples, uint32_t i, uint32_t j) {
    return samples->limits ? (pk_epsilon(samples->limits[i]) + pk_epsilon(samples->limits[j])) / 2
                           : samples->epsilon;
}

/* What the junctions of a point's line excuse on the last few lines that it has met. */
typedef struct memory {
    struct {
        uint32_t line;
        const pk_limits *limits;
        pk_shelter shelter;
    } known[4];
    size_t count;
} memory;

static bool is_sheltered(const gauge *g, memory *seen, pk_line_spot own, uint32_t i, uint32_t j) {
    const pk_samples *samples = g->samples;
    const pk_limits *limits = samples->limits ? samples->limits[j] : NULL;
    size_t at = 0, most = PK_COUNT(seen->known);
    while (at < seen->count && at < most &&
           (seen->known[at].line != samples->line_of[j] || seen->known[at].limits != limits))
        at++;
    if (at == seen->count || at == most) {
        at = seen->count++ % most;
        seen->known[at].line = samples->line_of[j];
        seen->known[at].limits = limits;
        seen->known[at].shelter =
            pk_fork_shelter(&g->forks, own, samples->line_of[j], gap_needed(g, i, j),
                            epsilon_between(samples, i, j));
    }
    return samples->along[j] <= seen->known[at].shelter.until ||
           samples->along[j] >= seen->known[at].shelter.from;
}

/* Samples that are sure to be in the bend of `i`: most of those near it. */
static pk_sample_range own_bend(const pk_samples *samples, uint32_t i) {
    const pk_sampled_line *line = &samples->lines[samples->line_of[i]];
    double most = PK_SAME_BEND_EPSILONS * samples->epsilon, count = line->end - line->first;
    uint32_t steps = (uint32_t)(line->length > most ? 0.8 * count * most / line->length : count);
    uint32_t first = i - line->first > steps ? i - steps : line->first;
    uint32_t last = line->end - i > steps ? i + steps : line->end - 1;
    first = samples->along[i] - samples->along[first] <= most ? first : i;
    last = samples->along[last] - samples->along[i] <= most ? last : i;
    return (pk_sample_range){.first = first, .count = last - first + 1};
}

typedef struct neighbour {
    uint32_t point;
    double squared;
    size_t excuses_left;
} neighbour;

/* Improves on `nearest` among the points that are further than `done` and about within `reach`. */
static void look_around(const gauge *g, uint32_t i, double done, double reach, neighbour *nearest) {
    const pk_samples *samples = g->samples;
    uint32_t arc = pk_arc_of_sample(samples, i);
    double least = pk_min(nearest->squared, reach * reach);
    pk_line_spot own = spot_of(samples, i);
    memory seen = {0};
    pk_sample_range bend = own_bend(samples, i);
    PK_GRID_EACH (slot, &samples->grid, pk_box_around(samples->points[i], reach)) {
        double squared = pk_distance_squared(samples->by_cell[slot], samples->points[i]);
        uint32_t j = samples->grid.items[slot];
        /* One branch, since neither half could be predicted by itself. */
        bool is_candidate = (squared < least) & (j - bend.first >= bend.count);
        if (!is_candidate || squared < done * done || !pk_is_other_stretch(samples, i, j, 0) ||
            !pk_is_in_sight(samples, arc, slot) || pk_points_wait(samples, i, j))
            continue;
        bool may_be_excused = g->forks.arms && (nearest->excuses_left || squared == 0);
        nearest->excuses_left -= nearest->excuses_left > 0;
        if (may_be_excused && is_sheltered(g, &seen, own, i, j))
            continue;
        double gap = gap_needed(g, i, j);
        if (squared >= PK_GAP_SHARE * PK_GAP_SHARE * gap * gap)
            continue;
        double epsilon = epsilon_between(samples, i, j);
        /* Where a line widens, its bends are as long as the wider part makes them. */
        double leeway = PK_SAME_BEND_EPSILONS * pk_min(samples->epsilon - epsilon, 0);
        if (pk_is_other_stretch(samples, i, j, leeway) &&
            !(may_be_excused &&
              pk_fork_excuses(&g->forks, own, spot_of(samples, j), gap, epsilon))) {
            nearest->squared = least = squared;
            nearest->point = j;
        }
    }
}

static uint32_t nearest_other(const gauge *g, uint32_t i) {
    double most = PK_GAP_SHARE * g->least_gap * pk_exempt_gap_factor(g->samples);
    neighbour nearest = {PK_NO_POINT, INFINITY, MOST_EXCUSED};
    double done = 0;
    while (done < most && nearest.point == PK_NO_POINT) {
        double reach = pk_next_reach(g->samples, done, most);
        look_around(g, i, done, reach, &nearest);
        done = reach;
    }
    return nearest.point;
}

static int side_of(const pk_samples *samples, uint32_t i, uint32_t other) {
    uint32_t next = pk_next_sample(samples, i);
    uint32_t from = next == PK_NO_POINT ? pk_previous_sample(samples, i) : i;
    pk_point heading =
        pk_sub(samples->points[next == PK_NO_POINT ? i : next], samples->points[from]);
    return pk_cross(heading, pk_sub(samples->points[other], samples->points[i])) > 0 ? 1 : -1;
}

pk_clash_list pk_find_clashes(pk_arena *arena, const pk_samples *samples, const bool *judged,
                              double least_gap) {
    pk_clash_list clashes = {0};
    gauge g = {samples, least_gap, .forks = {0}};
    if (samples->junction_count)
        g.forks = pk_forks_of_samples(arena, samples, least_gap);
    bool open = false;
    for (uint32_t i = 0; i < samples->count; i++) {
        uint32_t other = judged && !judged[i] ? PK_NO_POINT : nearest_other(&g, i);
        bool extends = open && samples->line_of[i - 1] == samples->line_of[i];
        open = other != PK_NO_POINT;
        if (!open)
            continue;
        if (!extends)
            PK_PUSH(
                arena, clashes,
                (pk_clash){.contact = {.line = samples->line_of[i], .from = samples->stations[i]},
                           .gap = INFINITY});
        pk_clash *clash = &clashes.items[clashes.count - 1];
        clash->contact.to = samples->stations[i];
        clash->length += pk_sample_weight(samples, i);
        double gap = pk_distance(samples->points[i], samples->points[other]);
        if (gap < clash->gap) {
            clash->gap = gap;
            clash->least_gap = gap_needed(&g, i, other);
            clash->point = i;
            clash->other = other;
            clash->contact.side = side_of(samples, i, other);
        }
    }
    return clashes;
}
