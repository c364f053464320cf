/* Segments that fail alone are woken together, as a group. */

#include "agents/line/batches.h"
#include "agents/line/clusters.h"
#include "agents/line/segment_agents.h"
#include "agents/line/solid_ink.h"

/* Bends are given up only where this many rounds have failed to open them. */
enum { ROUND_OF_LAST_RESORT = 2 };
/* A crowd with this much line still clogged by then lacks room, which no effort can make. */
static const double HOPELESS_EPSILONS = 40;

static uint32_t found_group(pk_scheduler *scheduler, pk_index_list members, bool is_neck) {
    pk_history *history = scheduler->history;
    pk_index_list features = {0};
    uint32_t *ids = PK_NEW(scheduler->arena, uint32_t, members.count);
    for (size_t m = 0; m < members.count; m++) {
        ids[m] = scheduler->world->segments.items[members.items[m]].id;
        pk_agent_record *member = &history->agents.items[ids[m] - 1];
        member->group_id = (uint32_t)history->agents.count + 1;
        for (size_t f = 0; f < member->feature_count; f++)
            PK_PUSH(scheduler->scratch, features, member->features[f]);
    }
    pk_index_list_settle(&features);
    return pk_enrol_agent(scheduler->working,
                          (pk_agent_record){.kind = "group",
                                            .class_name = pk_group_agents.classes[is_neck].name,
                                            .features = features.items,
                                            .feature_count = features.count,
                                            .members = ids,
                                            .member_count = members.count,
                                            .arc = PK_NO_INDEX});
}

static pk_agent agent_of(pk_scheduler *scheduler, const pk_cluster *cluster, int round) {
    pk_index_list members = {0};
    for (size_t c = 0; c < cluster->cores.count; c++)
        pk_segments_along(scheduler->scratch, scheduler, cluster->cores.items[c], &members);
    pk_index_list_settle(&members);
    size_t counts[PK_CLASS_COUNT] = {0};
    const pk_segment_agent *leader = NULL;
    for (size_t m = 0; m < members.count; m++) {
        const pk_segment_agent *member = &scheduler->world->segments.items[members.items[m]];
        counts[member->class_key]++;
        leader = !leader || member->class_key < leader->class_key ? member : leader;
    }
    bool clogged = cluster->clogged_length > 0;
    pk_agent agent = {.kind = &pk_group_agents,
                      .reaches = cluster->reaches.items,
                      .reach_count = cluster->reaches.count,
                      .effort = clogged || !round ? round : round - 1,
                      .last_resort = round >= ROUND_OF_LAST_RESORT ||
                                     (size_t)round + 1 >= scheduler->world->spec->max_rounds};
    size_t bends = counts[PK_CLASS_A] + counts[PK_CLASS_B];
    bool is_alone = !clogged || (bends == 1 && !counts[PK_CLASS_C] && cluster->cores.count == 1);
    if (leader && is_alone) {
        agent.agent_id = leader->id;
        agent.class_key = clogged ? leader->class_key : PK_CLASS_D;
        return agent;
    }
    bool is_neck = counts[PK_CLASS_C] && !bends;
    agent.agent_id = found_group(scheduler, members, is_neck);
    agent.class_key = is_neck && !round ? PK_CLASS_C : PK_CLASS_GROUP;
    if (scheduler->world->spec->limit_count > 1)
        pk_enlist_at_junctions(scheduler->scratch, scheduler->world, &agent);
    return agent;
}

static void note_result(pk_scheduler *scheduler, const pk_agent *agent,
                        const pk_search_result *result) {
    pk_agent_record *record = &scheduler->history->agents.items[agent->agent_id - 1];
    if (record->arc != PK_NO_INDEX)
        return;
    record->satisfaction_before = result->states.items[0].satisfaction;
    record->satisfaction_after = result->satisfaction;
    record->changed = result->changed;
}

/* Fine grain counts from the second round on, also on lines that no agent has touched. */
static void stamp_grain(pk_world *world, pk_arena *scratch) {
    for (uint32_t a = 0; a < world->graph->arc_count; a++) {
        PK_SCRATCH_SCOPE(scratch);
        pk_track track = pk_map_track(scratch, &world->map, a);
        for (size_t s = 0; s < world->graph->arcs[a].span_count; s++) {
            double epsilon = pk_epsilon(world->arcs[a].limits[s]);
            if (s && epsilon == pk_epsilon(world->arcs[a].limits[s - 1]))
                continue;
            const pk_grain *grains = pk_measure_grain(scratch, track.line, epsilon,
                                                      pk_step_size(world->arcs[a].limits[s]));
            for (size_t v = 0; v + 1 < track.line.count; v++)
                if (grains[v] != PK_GRAIN_FINE)
                    pk_world_stamp(
                        world, scratch,
                        (pk_stretch){a, track.stations[v ? v - 1 : 0], track.stations[v + 1]});
        }
    }
}

static bool has_hope(pk_scheduler *scheduler, const pk_cluster *cluster, double epsilon) {
    return (scheduler->round < ROUND_OF_LAST_RESORT ||
            cluster->clogged_length < HOPELESS_EPSILONS * epsilon) &&
           !pk_reaches_solid_ink(scheduler->scratch, scheduler->world, cluster->reaches.items,
                                 cluster->reaches.count);
}

/* Surveys the map, and wakes an agent for each cluster of faults: the segment's own if it lies on
 * one, or else a new group. */
static void wake_groups(pk_scheduler *scheduler) {
    int round = (int)scheduler->round;
    bool with_grain = round > 0;
    pk_world *world = scheduler->world;
    if (world->junctions_wait && (size_t)round + 1 >= world->spec->max_rounds) {
        world->junctions_wait = false;
        world->surveyed_at = 0;
    }
    /* The rounds must go on until then. */
    scheduler->woken += world->junctions_wait;
    uint32_t since = world->surveyed_at;
    if (round == 1 && since)
        stamp_grain(world, scheduler->scratch);
    world->surveyed_at = with_grain ? world->edit_count : since;

    for (size_t e = 0; e < world->effective.beats.count; e++) {
        PK_SCRATCH_SCOPE(scheduler->scratch);
        pk_survey survey = pk_take_survey(scheduler->scratch, world,
                                          world->effective.beats.items[e], PK_POCKET_MARGIN, since);
        pk_cluster_list clusters =
            pk_find_clusters(scheduler->scratch, world, &survey, round, with_grain);
        pk_agent_list agents = {0};
        size_t kept = 0;
        for (size_t c = 0; c < clusters.count; c++)
            if (has_hope(scheduler, &clusters.items[c], survey.samples.epsilon))
                clusters.items[kept++] = clusters.items[c];
        clusters.count = kept;
        for (size_t c = 0; c < clusters.count; c++)
            PK_PUSH(scheduler->scratch, agents, agent_of(scheduler, &clusters.items[c], round));
        /* The next survey must look at these places again, even if nothing changes there. */
        for (size_t t = 0; t < agents.count; t++)
            for (size_t r = 0; r < clusters.items[t].cores.count; r++)
                pk_world_stamp(world, scheduler->scratch, clusters.items[t].cores.items[r]);
        pk_wake_side_by_side(scheduler, agents, note_result);
    }
}

const pk_agent_kind pk_group_agents = {PK_ON_THE_GRAPH,
                                       .classes = {{"crowd", "Together with the lines around it"},
                                                   {"neck", "Both banks of the neck together"}},
                                       .find = wake_groups, .strategy = pk_best_first};
