#include "audit/assessment.h"

#include "agents/core/state.h"

/* What the final findings hold against an agent. */
typedef struct tally {
    double length, before, after;     /* of its segments; the last two are weighed by the first */
    double families[PK_FAMILY_COUNT]; /* satisfactions, by what no segment has measured */
    bool violated, unresolved;
    bool has_unmeasured; /* a segment in solid ink */
    bool is_clogged;     /* a segment falls short in legibility or size, by its own measure */
    bool is_at_fault;    /* in a way that its groups answer for too */
} tally;

static bool is_changed(pk_scheduler *scheduler, pk_stretch stretch) {
    const pk_world *world = scheduler->world;
    PK_SCRATCH_SCOPE(scheduler->scratch);
    pk_line now = pk_map_cut(scheduler->scratch, &world->map, stretch).line;
    pk_line source = pk_track_cut(scheduler->scratch, world->graph->arcs[stretch.arc].source,
                                  stretch.from, stretch.to)
                         .line;
    bool changed = now.count != source.count;
    for (size_t i = 0; i < now.count && !changed; i++)
        changed =
            pk_distance(now.points[i], source.points[i]) > 1e-6 * world->arcs[stretch.arc].epsilon;
    return changed;
}

static void add_segment(pk_scheduler *scheduler, const pk_segment_agent *segment, tally *all) {
    pk_agent_record *agents = scheduler->history->agents.items, *own = &agents[segment->id - 1];
    own->changed = is_changed(scheduler, segment->stretch);
    double length = segment->stretch.to - segment->stretch.from;
    bool is_measured = !isnan(own->satisfaction_before + own->satisfaction_after);
    for (size_t f = 0; f <= own->feature_count; f++) {
        uint32_t at =
            (f ? scheduler->working->ledgers[own->features[f - 1]].agent_id : segment->id) - 1;
        agents[at].changed |= own->changed;
        all[at].has_unmeasured |= !is_measured;
        if (!is_measured)
            continue;
        all[at].length += length;
        all[at].before += length * own->satisfaction_before;
        all[at].after += length * own->satisfaction_after;
        for (size_t c = 0; c < scheduler->world->constraints.count; c++) {
            pk_family family = scheduler->world->constraints.items[c]->family;
            all[at].violated |= segment->after[c].violated;
            all[at].is_clogged |= segment->after[c].violated &&
                                  (family == PK_FAMILY_LEGIBILITY || family == PK_FAMILY_SIZE);
        }
    }
}

static void charge(tally *own, const pk_violation_record *violation, bool falls_to_groups) {
    own->violated = true;
    own->unresolved |= violation->binding;
    own->is_at_fault |= violation->binding && falls_to_groups;
    double low = pk_min(violation->value, violation->limit),
           high = pk_max(violation->value, violation->limit);
    if (!(violation->constraint->kinds & PK_FOR_LINES) || own->after >= own->length)
        own->families[violation->constraint->family] *= low > 0 && low < high ? low / high : 0;
}

static void add_violation(const pk_scheduler *scheduler, const pk_violation_record *violation,
                          tally *all) {
    if (!violation->binding && (violation->informs || violation->inherited))
        return;
    const pk_ledger *ledgers = scheduler->working->ledgers;
    if (violation->segment_id)
        charge(&all[violation->segment_id - 1], violation, true);
    charge(&all[ledgers[violation->feature].agent_id - 1], violation, !violation->segment_id);
    if (violation->other_feature != PK_NO_INDEX && violation->other_feature != violation->feature)
        charge(&all[ledgers[violation->other_feature].agent_id - 1], violation,
               !violation->segment_id);
}

/* What a feature no longer shows is charged as loss. */
static void score(const pk_scheduler *scheduler, pk_agent_record *agent, tally own,
                  bool is_feature) {
    if (own.has_unmeasured && !(own.length > 0))
        return;
    const pk_ledger *ledger = &scheduler->working->ledgers[agent->features[0]];
    if (is_feature && ledger->lost_length > 0)
        own.families[PK_FAMILY_ACCURACY] *= 1 - pk_min(ledger->lost_length / ledger->length, 1);
    agent->satisfaction_before =
        fmin(agent->satisfaction_before, own.length > 0 ? own.before / own.length : 1);
    agent->satisfaction_after =
        (own.length > 0 ? own.after / own.length : 1) *
        pk_weigh_families(pk_feature_limits(scheduler->working, agent->features[0]), own.families);
}

/* A group ends no better than its members do. */
static tally tally_group(const pk_scheduler *scheduler, pk_agent_record *group, const tally *all) {
    tally sum = {0};
    for (size_t i = 0; i < (group->members ? group->member_count : group->feature_count); i++) {
        uint32_t at = (group->members ? group->members[i]
                                      : scheduler->working->ledgers[group->features[i]].agent_id) -
                      1;
        sum.unresolved |= all[at].is_at_fault;
        if (all[at].is_at_fault && group->satisfaction_after >= 1)
            group->satisfaction_after = scheduler->history->agents.items[at].satisfaction_after;
    }
    return sum;
}

static const char *outcome_of(const pk_agent_record *agent, tally own) {
    if (own.unresolved)
        return agent->changed && agent->satisfaction_after > agent->satisfaction_before
                   ? "improved"
                   : "unresolved";
    return !agent->changed ? "unchanged" : own.violated ? "improved" : "satisfied";
}

void pk_settle_outcomes(pk_scheduler *scheduler) {
    pk_history *history = scheduler->history;
    pk_agent_record *agents = history->agents.items;
    tally *all = PK_NEW(scheduler->scratch, tally, history->agents.count);
    for (size_t a = 0; a < history->agents.count; a++)
        all[a] = (tally){.families = {1, 1, 1, 1, 1}};
    PK_EACH_WORLD (scheduler)
        for (size_t s = 0; s < scheduler->world->segments.count; s++)
            add_segment(scheduler, &scheduler->world->segments.items[s], all);
    for (size_t v = 0; v < history->violations.count; v++)
        add_violation(scheduler, &history->violations.items[v], all);
    PK_EACH_WORLD (scheduler)
        for (size_t s = 0; s < scheduler->world->segments.count; s++) {
            uint32_t at = scheduler->world->segments.items[s].id - 1;
            /* It is unresolved only where the verdict holds something against its feature. */
            for (size_t f = 0; f < agents[at].feature_count; f++)
                all[at].unresolved |=
                    all[at].is_clogged &&
                    !pk_is_locked(pk_feature_limits(scheduler->working, agents[at].features[f])) &&
                    all[scheduler->working->ledgers[agents[at].features[f]].agent_id - 1]
                        .unresolved;
            score(scheduler, &agents[at], all[at], false);
            agents[at].outcome = outcome_of(&agents[at], all[at]);
        }
    for (size_t f = 0; f < scheduler->working->map.feature_count; f++) {
        uint32_t at = scheduler->working->ledgers[f].agent_id - 1;
        score(scheduler, &agents[at], all[at], true);
        agents[at].outcome =
            history->lineage[f].fate != PK_KEPT ? "eliminated" : outcome_of(&agents[at], all[at]);
    }
    for (size_t a = 0; a < history->agents.count; a++)
        if (!agents[a].outcome)
            agents[a].outcome = outcome_of(&agents[a], tally_group(scheduler, &agents[a], all));
}
