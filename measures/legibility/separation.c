#include "measures/legibility/separation.h"

#include "measures/legibility/precedence.h"

/* A gap of just the limit passes, whatever the rounding. */
static const double GAP_SHARE = 0.99;

static double gap_needed(const pk_samples *samples, uint32_t i, uint32_t j, double least_gap) {
    double gap = samples->gaps ? (samples->gaps[i] + samples->gaps[j]) / 2 : least_gap;
    return samples->exempt[i] || samples->exempt[j] ? PK_EXEMPT_GAP_FACTOR * gap : gap;
}

static uint32_t nearest_other(const pk_samples *samples, uint32_t i, double least_gap) {
    uint32_t nearest = PK_NO_POINT;
    double reach = GAP_SHARE * least_gap * (samples->precedence ? PK_EXEMPT_GAP_FACTOR : 1);
    double least = reach * reach;
    PK_GRID_EACH (slot, &samples->grid, pk_box_around(samples->points[i], reach)) {
        double squared = pk_distance_squared(samples->by_cell[slot], samples->points[i]);
        uint32_t j = samples->grid.items[slot];
        if (squared < least && pk_is_other_stretch(samples, i, j, 0) &&
            !pk_samples_excuses(samples, i, j) &&
            sqrt(squared) < GAP_SHARE * gap_needed(samples, i, j, least_gap)) {
            least = squared;
            nearest = j;
        }
    }
    return nearest;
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
    bool open = false;
    for (uint32_t i = 0; i < samples->count; i++) {
        bool skipped = (judged && !judged[i]) || pk_samples_excuses_all(samples, i);
        uint32_t other = skipped ? PK_NO_POINT : nearest_other(samples, i, least_gap);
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
            clash->least_gap = gap_needed(samples, i, other, least_gap);
            clash->point = i;
            clash->other = other;
            clash->contact.side = side_of(samples, i, other);
        }
    }
    return clashes;
}
