#include "agents/line/segment_agents.h"

#include "agents/line/batches.h"
#include "base/sort.h"

/* A longer line is shared out, which bounds a site's memory and lets threads help. */
static const double LONGEST_EPSILONS = 1000;
/* A refused stretch is halved and tried again, down to this length. */
static const double SHORTEST_EPSILONS = 2;

/* Pass 0 is the selection strategy's, and pass n that of each stretch's nth order. */
typedef struct job {
    const pk_choice *order;
    const pk_sweep_rules *selects;
    bool built;
} job;

/* Counts from 1; NULL if there are fewer. */
static const pk_choice *nth_prescribed(pk_choices choices, size_t n) {
    for (size_t i = 0; i < choices.count; i++)
        if (pk_choice_is_prescribed(&choices.items[i]) && --n == 0)
            return &choices.items[i];
    return NULL;
}

static bool has_pass(const pk_spec *spec, size_t pass) {
    for (size_t i = 0; i < spec->limit_count; i++) {
        if (!pass && spec->limits[i].selection.strategy != PK_STRATEGY_NONE)
            return true;
        for (size_t c = 0; pass && c < PK_CLASS_COUNT; c++)
            if (nth_prescribed(spec->limits[i].operators[c], pass))
                return true;
    }
    return false;
}

bool pk_has_prescriptions(const pk_spec *spec) {
    return has_pass(spec, 0) || has_pass(spec, 1);
}

/* The narrowest list that has any order speaks for a place, so that none is carried out twice. */
static job job_at(pk_scheduler *scheduler, uint32_t arc, double station, size_t pass) {
    const pk_world *world = scheduler->world;
    const pk_limits *limits = pk_limits_at(&world->effective, arc, station);
    job found = {.built = limits->character == PK_CHARACTER_BUILT};
    if (!pass) {
        found.selects = limits->selection.strategy == PK_STRATEGY_NONE ? NULL : &limits->selection;
        return found;
    }
    pk_index_list here = {0};
    pk_segments_along(scheduler->scratch, scheduler, (pk_stretch){arc, station, station}, &here);
    pk_class key =
        here.count ? scheduler->world->segments.items[here.items[0]].class_key : PK_CLASS_D;
    if (key != PK_CLASS_D && !nth_prescribed(limits->operators[key], 1))
        key = PK_CLASS_GROUP;
    if (!nth_prescribed(limits->operators[key], 1))
        key = PK_CLASS_FEATURE;
    found.order = nth_prescribed(limits->operators[key], pass);
    return found;
}

static bool same_sweep(const pk_sweep_rules *a, const pk_sweep_rules *b) {
    return a->simplifier == b->simplifier && a->step == b->step &&
           a->max_tolerance == b->max_tolerance && a->resolution == b->resolution;
}

static bool same_job(job a, job b) {
    if (a.built != b.built)
        return false;
    if (a.selects && b.selects)
        return same_sweep(a.selects, b.selects);
    return a.order && b.order && pk_same_choice(a.order, b.order);
}

/* The stations at which the job may change, the arc's end among them. */
static pk_double_list cuts_of(pk_scheduler *scheduler, uint32_t a) {
    const pk_arc *arc = &scheduler->world->graph->arcs[a];
    pk_double_list cuts = {0};
    for (size_t s = 0; s < arc->span_count; s++)
        PK_PUSH(scheduler->scratch, cuts, arc->spans[s].to_station);
    for (size_t s = scheduler->world->first_segment[a]; s < scheduler->world->first_segment[a + 1];
         s++) {
        double start = scheduler->world->segments.items[s].stretch.from;
        PK_PUSH(scheduler->scratch, cuts,
                start - pk_arc_length(arc) * floor(start / pk_arc_length(arc)));
    }
    PK_SORT(cuts, pk_compare_doubles);
    return cuts;
}

static double vertex_before(const pk_world *world, uint32_t arc, double station) {
    return pk_map_to_vertices(&world->map, (pk_stretch){arc, station, station}).from;
}

static void add_agent(pk_scheduler *scheduler, pk_agent_list *agents, pk_agent agent,
                      pk_stretch stretch) {
    if (stretch.to <= stretch.from)
        return;
    pk_reach reach = {stretch, stretch.from, stretch.to};
    agent.agent_id =
        scheduler->working
            ->ledgers[pk_world_owners(scheduler->scratch, scheduler->world, stretch).items[0]]
            .agent_id;
    agent.reaches = PK_COPY(scheduler->scratch, pk_reach, &reach, 1);
    agent.reach_count = 1;
    PK_PUSH(scheduler->scratch, *agents, agent);
}

static void add_job(pk_scheduler *scheduler, pk_agent_list *agents, job what, pk_stretch stretch) {
    if (!what.order && !what.selects)
        return;
    const pk_world *world = scheduler->world;
    /* An effort of 1 leaves the corners of a natural line to the operator. */
    pk_agent agent = {.class_key = PK_CLASS_FEATURE,

                      .effort = !what.built,
                      .kind = what.order ? &pk_prescribed_agents : &pk_sweep_agents,
                      .order = what.order,
                      .subject = (void *)what.selects};
    double length = stretch.to - stretch.from;
    size_t parts = (size_t)ceil(length / (LONGEST_EPSILONS * world->arcs[stretch.arc].epsilon));
    for (size_t k = 0; k < parts; k++) {
        double end =
            k + 1 < parts ? stretch.from + length * (double)(k + 1) / (double)parts : stretch.to;
        add_agent(scheduler, agents, agent,
                  (pk_stretch){stretch.arc,
                               vertex_before(world, stretch.arc,
                                             stretch.from + length * (double)k / (double)parts),
                               vertex_before(world, stretch.arc, end)});
    }
}

static void add_arc(pk_scheduler *scheduler, pk_agent_list *agents, uint32_t arc, size_t pass) {
    pk_double_list cuts = cuts_of(scheduler, arc);
    pk_stretch stretch = {arc, 0, 0};
    job present = {0};
    for (size_t i = 0; i < cuts.count; i++) {
        if (cuts.items[i] <= stretch.to)
            continue;
        job next = job_at(scheduler, arc, (stretch.to + cuts.items[i]) / 2, pass);
        if (!same_job(present, next)) {
            add_job(scheduler, agents, present, stretch);
            stretch.from = stretch.to;
        }
        present = next;
        stretch.to = cuts.items[i];
    }
    add_job(scheduler, agents, present, stretch);
}

/* An order that is refused is tried again in halves; its subject notes whether it was. */
static void note_refusal(pk_scheduler *scheduler, const pk_agent *agent,
                         const pk_search_result *result) {
    (void)scheduler;
    if (agent->order)
        *(bool *)agent->subject = result->states.count > 1 && !result->changed;
}

static void add_halves(pk_scheduler *scheduler, pk_agent_list *agents, pk_agent agent) {
    pk_stretch whole = agent.reaches[0].stretch;
    if (whole.to - whole.from < SHORTEST_EPSILONS * scheduler->world->arcs[whole.arc].epsilon)
        return;
    double middle = (whole.from + whole.to) / 2;
    pk_stretch edge =
        pk_map_to_vertices(&scheduler->world->map, (pk_stretch){whole.arc, middle, middle});
    middle = edge.from > whole.from ? edge.from : edge.to;
    if (middle >= whole.to)
        return;
    add_agent(scheduler, agents, agent, (pk_stretch){whole.arc, whole.from, middle});
    add_agent(scheduler, agents, agent, (pk_stretch){whole.arc, middle, whole.to});
}

static void run_pass(pk_scheduler *scheduler, size_t pass) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    pk_agent_list agents = {0};
    for (uint32_t arc = 0; arc < scheduler->world->graph->arc_count; arc++)
        add_arc(scheduler, &agents, arc, pass);
    while (agents.count && !scheduler->cancelled) {
        bool *refused = PK_ZEROED(scheduler->scratch, bool, agents.count);
        for (size_t i = 0; pass && i < agents.count; i++)
            agents.items[i].subject = &refused[i];
        pk_wake_side_by_side(scheduler, agents, note_refusal);
        pk_agent_list halves = {0};
        for (size_t i = 0; i < agents.count; i++)
            if (refused[i])
                add_halves(scheduler, &halves, agents.items[i]);
        agents = halves;
    }
}

static void apply_prescriptions(pk_scheduler *scheduler) {
    if (pk_has_prescriptions(scheduler->world->spec) && !pk_begin_stage(scheduler, "simplifying"))
        return;
    if (has_pass(scheduler->world->spec, 0))
        run_pass(scheduler, 0);
    for (size_t pass = 1; has_pass(scheduler->world->spec, pass); pass++)
        run_pass(scheduler, pass);
}

const pk_agent_kind pk_prescribed_agents = {PK_ON_THE_GRAPH, .find = apply_prescriptions,
                                            .strategy = pk_first_allowed};
