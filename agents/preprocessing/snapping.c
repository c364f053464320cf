/* Joins outlines that almost match, within `topology.snap`: see docs/repairs.md. */
#include <string.h>

#include "agents/preprocessing/prescribe.h"

#include "operators/repair/snap.h"

/* Outlines that are close for less than this only pass each other, like an island and a shore. */
static const double LEAST_CHANNEL_EPSILONS = 1.5;
static const double LEAST_CHANNEL_SNAPS = 5;
static const double FIRST_MARGIN_MM = 0.01;
enum { MOST_ROUNDS = 10 };

/* On average; it may be twice as wide in places, and the outline that goes must not be lost. */
static double widest_overlap(const pk_limits *limits) {
    return pk_max(limits->snap, pk_min(pk_epsilon(limits), limits->max_loss) / 2);
}

/* The outlines follow each other, so they are snapped all together or not at all. */
static bool wake(pk_scheduler *scheduler, pk_snapped_list snapped, pk_box_list *objections) {
    pk_choice order = pk_choice_of(&pk_snap_operator);
    double *figures = memset(order.arguments.values, 0, sizeof order.arguments.values);
    pk_drawing_plan plan = {0};
    for (const pk_snapped *own = snapped.items; own < snapped.items + snapped.count; own++) {
        for (pk_sliver_kind kind = PK_SLIVER_GAP; kind < PK_SLIVER_KIND_COUNT; kind++)
            figures[kind - PK_SLIVER_GAP] += (double)own->slivers[kind];
        figures[PK_SLIVER_KIND_COUNT - 1] = pk_max(figures[PK_SLIVER_KIND_COUNT - 1], own->widest);
        const pk_feature *before = &scheduler->working->map.features[own->feature];
        /* Parts that stay as they were come in their order, and keep their points. */
        for (size_t p = 0, old = 0; p < own->paths.count; p++) {
            size_t at = old;
            while (at < before->path_count &&
                   !pk_same_path(&before->paths[at], &own->paths.items[p]))
                at++;
            if (at < before->path_count)
                old = at;
            else
                own->paths.items[p].line = pk_line_copy(scheduler->arena, own->paths.items[p].line);
        }
        PK_PUSH(scheduler->scratch, plan.drawings,
                (pk_redrawing){own->feature, own->paths.items, own->paths.count,
                               .rule = scheduler->history->lineage[own->feature].rule,
                               .parameters = pk_arena_printf(
                                   scheduler->arena,
                                   "{\"gaps\":%zu,\"overlaps\":%zu,\"mismatches\":%zu}",
                                   own->slivers[PK_SLIVER_GAP], own->slivers[PK_SLIVER_OVERLAP],
                                   own->slivers[PK_SLIVER_MISMATCH])});
    }
    pk_agent agent = {&pk_snapping_agents, .cause = &PK_SNAP,
                      .remark = "where outlines almost matched, one follows the other",
                      .objections = objections};
    return pk_prescribe(scheduler, agent, order, plan);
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
        snaps[f] = feature->is_solid ? 0 : pk_min(limits->snap, limits->max_shift);
        overlaps[f] = limits->snap > 0 ? pk_min(widest_overlap(limits), limits->max_shift) : 0;
        channels[f] =
            pk_max(LEAST_CHANNEL_EPSILONS * pk_epsilon(limits), LEAST_CHANNEL_SNAPS * limits->snap);
        priorities[f] = limits->priority;
        areas += snaps[f] > 0 && feature->path_count &&
                 feature->paths[feature->path_count - 1].role >= PK_ROLE_SHELL;
    }
    /* Slivers where a hard constraint objects are left, ever more widely, until none does. */
    pk_box_list held = {0};
    bool is_done = areas < 2;
    for (int round = 0; !is_done && round < MOST_ROUNDS; round++) {
        PK_SCRATCH_SCOPE(working->scratch);
        size_t known = held.count;
        /* The working map's arena only lends room to build a graph, and is rewound. */
        pk_snapped_list snapped =
            pk_snap_polygons(working->scratch, working->arena, &working->map,
                             (pk_sliver_limits){snaps, overlaps, channels}, priorities, held);
        is_done = !snapped.count || wake(scheduler, snapped, &held) || held.count == known;
        for (size_t i = known; i < held.count; i++)
            held.items[i] = pk_box_grown(held.items[i], FIRST_MARGIN_MM * pow(4, round) *
                                                            working->spec->ground_per_mm);
    }
}

const pk_agent_kind pk_snapping_agents = {
    PK_PREPROCESSING, .classes = {{"coverage", "With all outlines that almost match"}},
    .find = find};
