#include "agents/preprocessing/snapping.h"

#include "agents/core/shift_budget.h"
#include "operators/repair/snap.h"

/* Outlines that are close for less than this only pass each other, like an island and a shore. */
static const double LEAST_CHANNEL_EPSILONS = 1.5;
static const double LEAST_CHANNEL_SNAPS = 5;

/* On average; it may be twice as wide in places, and the outline that goes must not be lost. */
static double widest_overlap(const pk_limits *limits) {
    return pk_max(limits->snap, pk_min(pk_epsilon(limits), limits->max_loss) / 2);
}

static void record(pk_working_map *working, const pk_snapped *snapped) {
    uint32_t f = snapped->feature;
    double mm = working->spec->ground_per_mm;
    const char *earlier_rule = working->history->lineage[f].rule;
    pk_agent_turn turn =
        pk_wake_feature(working, f,
                        (pk_complaint){.constraint = "snap",
                                       .rule = earlier_rule ? earlier_rule : "topology.snap",
                                       .value = snapped->widest / mm,
                                       .finding = "its outline almost matches a neighbour's"});
    const char *parameters =
        pk_arena_printf(working->arena, "{\"gaps\":%zu,\"overlaps\":%zu,\"mismatches\":%zu}",
                        snapped->slivers[PK_SLIVER_GAP], snapped->slivers[PK_SLIVER_OVERLAP],
                        snapped->slivers[PK_SLIVER_MISMATCH]);
    pk_turn_accept(&turn, (pk_action){"snap", parameters,
                                      snapped->widest > 0 ? "it follows its neighbour's outline"
                                                          : "its neighbour follows its outline",
                                      0, 1});
    for (size_t p = 0; p < snapped->paths.count; p++)
        snapped->paths.items[p].line = pk_line_copy(working->arena, snapped->paths.items[p].line);
    pk_turn_redraw(&turn, f, snapped->paths.items, snapped->paths.count);
    pk_spend_shift(working, f, snapped->shift);
}

void pk_snap_outlines(pk_working_map *working) {
    size_t count = working->map.feature_count;
    double *snaps = PK_NEW(working->scratch, double, count);
    double *overlaps = PK_NEW(working->scratch, double, count);
    double *channels = PK_NEW(working->scratch, double, count);
    double *priorities = PK_NEW(working->scratch, double, count);
    size_t areas = 0;
    for (uint32_t f = 0; f < count; f++) {
        const pk_limits *limits = pk_feature_limits(working, f);
        const pk_feature *feature = &working->map.features[f];
        snaps[f] = limits->snap;
        overlaps[f] = limits->snap > 0 ? widest_overlap(limits) : 0;
        channels[f] =
            pk_max(LEAST_CHANNEL_EPSILONS * pk_epsilon(limits), LEAST_CHANNEL_SNAPS * limits->snap);
        priorities[f] = limits->priority;
        areas += limits->snap > 0 && feature->path_count &&
                 feature->paths[feature->path_count - 1].role >= PK_ROLE_SHELL;
    }
    if (areas < 2)
        return;
    /* The working map's arena only lends room to build a graph, and is rewound. */
    pk_snapped_list snapped =
        pk_snap_polygons(working->scratch, working->arena, &working->map,
                         (pk_sliver_limits){snaps, overlaps, channels}, priorities);
    for (size_t i = 0; i < snapped.count; i++)
        record(working, &snapped.items[i]);
}
