#include "agents/line/segment_agents.h"

#include "agents/core/state_record.h"
#include "agents/line/batches.h"
#include "agents/line/clusters.h"
#include "agents/line/solid_ink.h"
#include "base/sort.h"
#include "measures/legibility/segments.h"

/* A legible stretch is shared among agents of this length, so that none costs much. */
static const double LONGEST_D_EPSILONS = 48;

static void add_stretch(pk_scheduler *scheduler, pk_class class_key, pk_stretch stretch) {
    const pk_arc *arc = &scheduler->world->graph->arcs[stretch.arc];
    if (arc->source.line.closed && stretch.from >= pk_arc_length(arc))
        stretch = (pk_stretch){stretch.arc, stretch.from - pk_arc_length(arc),
                               stretch.to - pk_arc_length(arc)};
    PK_PUSH(scheduler->arena, scheduler->world->segments,
            (pk_segment_agent){.class_key = class_key, .stretch = stretch});
}

static void add_segment(pk_scheduler *scheduler, pk_segment segment) {
    double length = segment.to - segment.from;
    double longest = LONGEST_D_EPSILONS * scheduler->world->arcs[segment.line].epsilon;
    size_t parts = segment.kind == PK_SEGMENT_D ? (size_t)ceil(length / longest) : 1;
    pk_stretch part = {segment.line, segment.from, segment.from};
    for (size_t k = 1; k <= parts; k++) {
        part.from = part.to;
        part.to = segment.from + pk_station_round(length * (double)k / (double)parts);
        add_stretch(scheduler, (pk_class)segment.kind, part);
    }
}

static void segment_map(pk_scheduler *scheduler, pk_beat beat) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    pk_survey survey = pk_take_survey(scheduler->scratch, scheduler->world, beat, 1, 0);
    pk_segment_list found = pk_survey_segments(scheduler->scratch, &survey, beat.epsilon);
    for (size_t i = 0; i < found.count; i++)
        if (pk_beat_governs(scheduler->world, beat, found.items[i].line))
            add_segment(scheduler, found.items[i]);
}

static int by_place(const void *one, const void *other) {
    const pk_segment_agent *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->stretch.arc, b->stretch.arc),
                      PK_COMPARE(a->stretch.from, b->stretch.from));
}

/* Its agent never wakes, so it has no satisfaction. */
static bool is_beyond_help(pk_scheduler *scheduler, const pk_segment_agent *segment) {
    return pk_reaches_solid_ink(scheduler->scratch, scheduler->world,
                                &(pk_reach){.stretch = segment->stretch}, 1);
}

static void enrol(pk_scheduler *scheduler, pk_segment_agent *segment) {
    pk_index_list owners = pk_world_owners(scheduler->scratch, scheduler->world, segment->stretch);
    segment->id = pk_enrol_agent(
        scheduler->working,
        (pk_agent_record){.kind = "segment",
                          .class_name = pk_bend_agents.classes[segment->class_key].name,
                          .satisfaction_before = NAN,
                          .features = owners.items,
                          .feature_count = owners.count,
                          .arc = scheduler->world->graph->first_arc + segment->stretch.arc,
                          .from_station = segment->stretch.from,
                          .to_station = segment->stretch.to});
}

void pk_segments_along(pk_arena *arena, const pk_scheduler *scheduler, pk_stretch stretch,
                       pk_index_list *found) {
    const pk_arc *arc = &scheduler->world->graph->arcs[stretch.arc];
    const pk_segment_agent *all = scheduler->world->segments.items;
    size_t end = scheduler->world->first_segment[stretch.arc + 1];
    int turns = arc->source.line.closed ? 2 : 0;
    for (int turn = -turns; turn <= turns; turn++) {
        double offset = turn * pk_arc_length(arc);
        size_t low = scheduler->world->first_segment[stretch.arc];
        for (size_t high = end; low < high;) {
            size_t middle = (low + high) / 2;
            if (all[middle].stretch.to + offset <= stretch.from)
                low = middle + 1;
            else
                high = middle;
        }
        for (; low < end && all[low].stretch.from + offset <= stretch.to; low++)
            PK_PUSH(arena, *found, (uint32_t)low);
    }
}

static pk_agent agent_of(pk_arena *arena, const pk_segment_agent *segment, pk_mode mode,
                         double margin) {
    pk_stretch own = segment->stretch;
    pk_stretch wide = {own.arc, own.from - margin, own.to + margin};
    pk_reach reach = {wide, wide.from, wide.to};
    return (pk_agent){.kind = &pk_bend_agents,
                      .agent_id = segment->id,
                      .class_key = segment->class_key,
                      .subject = (void *)segment,
                      .mode = mode,
                      .reaches = PK_COPY(arena, pk_reach, &reach, 1),
                      .reach_count = 1};
}

static void note_before(pk_scheduler *scheduler, const pk_agent *agent,
                        const pk_search_result *result) {
    pk_segment_agent *segment = agent->subject;
    segment->before = PK_COPY(scheduler->arena, pk_finding, result->findings,
                              scheduler->world->constraints.count);

    scheduler->history->agents.items[segment->id - 1].satisfaction_before = result->satisfaction;
    pk_record_search(scheduler, result);
}

static void note_after(pk_scheduler *scheduler, const pk_agent *agent,
                       const pk_search_result *result) {
    pk_segment_agent *segment = agent->subject;
    segment->after = PK_COPY(scheduler->arena, pk_finding, result->findings,
                             scheduler->world->constraints.count);
    scheduler->history->agents.items[segment->id - 1].satisfaction_after = result->satisfaction;
}

/* A bend is measured when it wakes, which is soon, unless a limit needs its source's figures. */
static bool takes_stock(const pk_scheduler *scheduler, const pk_segment_agent *segment) {
    return segment->class_key > PK_CLASS_B || pk_world_has_bounds(scheduler->world) ||
           pk_has_prescriptions(scheduler->world->spec);
}

static void take_stock(pk_scheduler *scheduler) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    pk_agent_list agents = {0};
    for (uint32_t i = 0; i < scheduler->world->segments.count; i++) {
        const pk_segment_agent *segment = &scheduler->world->segments.items[i];
        if (!takes_stock(scheduler, segment))
            continue;
        pk_agent agent = agent_of(scheduler->scratch, segment, PK_MODE_MEASURE, 0);
        agent.legible = segment->class_key == PK_CLASS_D;
        PK_PUSH(scheduler->scratch, agents, agent);
    }
    pk_wake_side_by_side(scheduler, agents, note_before);
}

static void note_joints(pk_scheduler *scheduler) {
    double *stations = PK_NEW(scheduler->arena, double, scheduler->world->segments.count);
    for (size_t i = 0; i < scheduler->world->segments.count; i++)
        stations[i] = scheduler->world->segments.items[i].stretch.from;
    const size_t *first = scheduler->world->first_segment;
    for (size_t a = 0; a < scheduler->world->graph->arc_count; a++)
        scheduler->world->arcs[a].joints =
            (pk_landmarks){stations + first[a], first[a + 1] - first[a]};
}

void pk_create_segment_agents(pk_scheduler *scheduler) {
    const pk_world *world = scheduler->world;
    for (size_t e = 0; e < world->effective.beats.count; e++)
        segment_map(scheduler, world->effective.beats.items[e]);
    pk_find_solid_ink(scheduler->world, scheduler->scratch);
    PK_SORT(scheduler->world->segments, by_place);
    scheduler->world->first_segment =
        PK_ZEROED(scheduler->arena, size_t, world->graph->arc_count + 1);
    pk_finding *none = PK_ZEROED(scheduler->arena, pk_finding, world->constraints.count);
    for (size_t i = 0; i < scheduler->world->segments.count; i++) {
        scheduler->world->segments.items[i].before = none;
        enrol(scheduler, &scheduler->world->segments.items[i]);
        scheduler->world->first_segment[scheduler->world->segments.items[i].stretch.arc + 1]++;
    }
    for (size_t a = 0; a < world->graph->arc_count; a++)
        scheduler->world->first_segment[a + 1] += scheduler->world->first_segment[a];
    if (pk_world_has_bounds(world))
        note_joints(scheduler);
    take_stock(scheduler);
    if (!world->effective.has_loners)
        return;
    /* Contours are long and nearly all legible, so the rest is not surveyed until it changes. */
    scheduler->world->surveyed_at = ++scheduler->world->edit_count;
    for (size_t i = 0; i < world->segments.count; i++)
        if (world->segments.items[i].class_key != PK_CLASS_D)
            pk_world_stamp(scheduler->world, scheduler->scratch, world->segments.items[i].stretch);
}

void pk_reassess_segments(pk_scheduler *scheduler, const bool *suspect) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    pk_finding *content =
        PK_ZEROED(scheduler->arena, pk_finding, scheduler->world->constraints.count);
    pk_agent_list agents = {0};
    for (uint32_t i = 0; i < scheduler->world->segments.count; i++) {
        pk_segment_agent *segment = &scheduler->world->segments.items[i];
        segment->after = content;
        scheduler->history->agents.items[segment->id - 1].satisfaction_after =
            is_beyond_help(scheduler, segment) ? NAN : 1;
        if (suspect && !suspect[i])
            continue;
        PK_PUSH(scheduler->scratch, agents,
                agent_of(scheduler->scratch, segment, PK_MODE_MEASURE, 0));
    }
    pk_wake_side_by_side(scheduler, agents, note_after);
}

/* Another agent's fault within the margin is not this one's to be judged by. */
static void mind_neighbours(pk_scheduler *scheduler, const pk_segment_agent *segment,
                            pk_agent *agent) {
    pk_reach reach = agent->reaches[0];
    pk_stretch own = segment->stretch;
    pk_stretch margins[] = {{own.arc, reach.stretch.from, own.from},
                            {own.arc, own.to, reach.stretch.to}};
    for (size_t side = 0; side < PK_COUNT(margins); side++) {
        pk_index_list near = {0};
        pk_segments_along(scheduler->scratch, scheduler, margins[side], &near);
        for (size_t i = 0; i < near.count; i++) {
            const pk_segment_agent *other = &scheduler->world->segments.items[near.items[i]];
            if (other == segment || other->class_key == PK_CLASS_D)
                continue;
            agent->crowded = true;
            reach.judged_from = side ? reach.judged_from : own.from;
            reach.judged_to = side ? own.to : reach.judged_to;
        }
    }
    agent->reaches = PK_COPY(scheduler->scratch, pk_reach, &reach, 1);
}

static void note_first_turn(pk_scheduler *scheduler, const pk_agent *agent,
                            const pk_search_result *result) {
    const pk_segment_agent *segment = agent->subject;
    if (takes_stock(scheduler, segment))
        return;
    scheduler->history->agents.items[segment->id - 1].satisfaction_before =
        result->states.items[0].satisfaction;
    /* A turn in which it tried something is in the history already. */
    if (result->states.count == 1)
        pk_record_search(scheduler, result);
}

static void wake_bends(pk_scheduler *scheduler) {
    pk_agent_list agents = {0};
    for (uint32_t i = 0; i < scheduler->world->segments.count; i++) {
        const pk_segment_agent *segment = &scheduler->world->segments.items[i];
        if (segment->class_key > PK_CLASS_B)
            continue;
        pk_agent agent =
            agent_of(scheduler->scratch, segment, PK_MODE_FINISH,
                     PK_MARGIN_EPSILONS * scheduler->world->arcs[segment->stretch.arc].epsilon);
        mind_neighbours(scheduler, segment, &agent);
        PK_PUSH(scheduler->scratch, agents, agent);
    }
    pk_wake_side_by_side(scheduler, agents, note_first_turn);
}

/* Whether a segment met all its constraints and has not changed since. Beside a junction it may
 * still have kinks, which are excused but worth smoothing. */
static bool has_nothing_to_do(const pk_scheduler *scheduler, const pk_segment_agent *segment) {
    const pk_world *world = scheduler->world;
    bool is_content = !world->graph->junction_count;
    for (size_t c = 0; c < world->constraints.count && is_content; c++)
        is_content = !segment->before[c].violated;
    PK_SCRATCH_SCOPE(scheduler->scratch);
    pk_index_list pieces = {0};
    pk_map_pieces_of(scheduler->scratch, &world->map, segment->stretch, &pieces);
    for (size_t i = 0; i < pieces.count && is_content; i++)
        is_content = !world->pieces.edited_at[pieces.items[i]];
    return is_content;
}

static void wake_legible_stretches(pk_scheduler *scheduler) {
    pk_agent_list agents = {0};
    for (size_t i = 0; i < scheduler->world->segments.count; i++) {
        const pk_segment_agent *segment = &scheduler->world->segments.items[i];
        if (segment->class_key != PK_CLASS_D || has_nothing_to_do(scheduler, segment))
            continue;
        pk_agent agent = agent_of(scheduler->scratch, segment, PK_MODE_IMPROVE,
                                  scheduler->world->arcs[segment->stretch.arc].epsilon / 2);
        /* The few spots that resist are found by the next survey, and need no costly operator run
         * over all the rest. */
        agent.kind = &pk_legible_stretch_agents;
        agent.crowded = agent.legible = scheduler->world->spec->max_rounds > 1;
        PK_PUSH(scheduler->scratch, agents, agent);
    }
    pk_wake_side_by_side(scheduler, agents, NULL);
}

/* Classes A and B try alone. */
const pk_agent_kind pk_bend_agents = {PK_ON_THE_GRAPH,
                                      .classes = {{"A", "a single narrow bend"},
                                                  {"B", "a run of narrow bends"},
                                                  {"C", "one side of a narrow gap"},
                                                  {"D", "a stretch of open line"}},
                                      .find = wake_bends, .strategy = pk_best_first};

/* Class D sheds its fine grain. */
const pk_agent_kind pk_legible_stretch_agents = {PK_ON_THE_GRAPH, .find = wake_legible_stretches,
                                                 .strategy = pk_best_first};
