/* Joins outlines that almost match, within `topology.snap`: see docs/repairs.md. */
#include "agents/preprocessing/prescribe.h"

#include "operators/repair/snap.h"

/* Outlines that are close for less than this only pass each other, like an island and a shore. */
static const double LEAST_CHANNEL_EPSILONS = 1.5;
static const double LEAST_CHANNEL_SNAPS = 5;

/* On average; it may be twice as wide in places, and the outline that goes must not be lost. */
static double widest_overlap(const pk_limits *limits) {
    return pk_max(limits->snap, pk_min(pk_epsilon(limits), limits->max_loss) / 2);
}

static void wake(pk_scheduler *scheduler, const pk_snapped *snapped) {
    pk_choice order = pk_choice_of(&pk_snap_operator);
    order.arguments.values[0] = (double)snapped->slivers[PK_SLIVER_GAP];
    order.arguments.values[1] = (double)snapped->slivers[PK_SLIVER_OVERLAP];
    order.arguments.values[2] = (double)snapped->slivers[PK_SLIVER_MISMATCH];
    for (size_t p = 0; p < snapped->paths.count; p++)
        snapped->paths.items[p].line = pk_line_copy(scheduler->arena, snapped->paths.items[p].line);
    pk_agent agent = {&pk_snapping_agents, .features = PK_ONE_FEATURE(snapped->feature),
                      .cause = &PK_SNAP, .rule = scheduler->history->lineage[snapped->feature].rule,
                      .remark = snapped->widest > 0 ? "it follows its neighbour's outline"
                                                    : "its neighbour follows its outline"};
    pk_prescribe(scheduler, agent, order,
                 (pk_drawing_plan){snapped->feature, snapped->paths.items, snapped->paths.count,
                                   .shift = snapped->shift});
}

static void find(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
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
        wake(scheduler, &snapped.items[i]);
}

const pk_agent_kind pk_snapping_agents = {PK_PREPROCESSING, .find = find};
