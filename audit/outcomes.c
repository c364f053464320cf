#include "audit/outcomes.h"

#include "agents/core/state.h"

typedef struct tally {
    double length, before, after;
    bool changed, violated, unresolved;
} tally;

static const char *outcome_of(tally t, double gain) {
    if (t.unresolved)
        return t.changed && gain > 0 ? "improved" : "unresolved";
    if (t.violated && t.changed)
        return "improved";
    return t.changed ? "satisfied" : "unchanged";
}

static bool is_changed(pk_scheduler *scheduler, pk_stretch stretch) {
    const pk_world *world = &scheduler->world;
    pk_arena_mark mark = pk_arena_here(scheduler->scratch);
    pk_line now = pk_map_cut(scheduler->scratch, &world->map, stretch).line;
    pk_line source = pk_track_cut(scheduler->scratch, world->graph->arcs[stretch.arc].source,
                                  stretch.from, stretch.to)
                         .line;
    bool changed = now.count != source.count;
    for (size_t i = 0; i < now.count && !changed; i++)
        changed =
            pk_distance(now.points[i], source.points[i]) > 1e-6 * world->arcs[stretch.arc].epsilon;
    pk_arena_rewind(scheduler->scratch, mark);
    return changed;
}

static tally tally_of(pk_scheduler *scheduler, const pk_segment_agent *segment) {
    tally t = {.length = segment->stretch.to - segment->stretch.from,
               .changed = is_changed(scheduler, segment->stretch)};
    for (size_t c = 0; c < scheduler->world.constraints.count; c++) {
        pk_family family = scheduler->world.constraints.items[c]->family;
        t.violated |= segment->after[c].violated;
        t.unresolved |= segment->after[c].violated &&
                        (family == PK_FAMILY_LEGIBILITY || family == PK_FAMILY_SIZE);
    }
    return t;
}

void pk_settle_outcomes(pk_scheduler *scheduler) {
    pk_history *history = scheduler->history;
    const pk_dataset *dataset = scheduler->world.dataset;
    tally *features = PK_ZEROED(scheduler->scratch, tally, dataset->feature_count);
    for (size_t s = 0; s < scheduler->segments.count; s++) {
        pk_agent_record *agent = &history->agents.items[scheduler->segments.items[s].id - 1];
        tally own = tally_of(scheduler, &scheduler->segments.items[s]);
        agent->outcome = outcome_of(own, agent->satisfaction_after - agent->satisfaction_before);
        for (size_t f = 0; f < agent->feature_count; f++) {
            tally *sum = &features[agent->features[f]];
            sum->length += own.length;
            sum->before += own.length * agent->satisfaction_before;
            sum->after += own.length * agent->satisfaction_after;
            sum->changed |= own.changed;
            sum->violated |= own.violated;
            sum->unresolved |= own.unresolved;
        }
    }
    for (size_t f = 0; f < dataset->feature_count; f++) {
        pk_agent_record *agent =
            &history->agents.items[scheduler->working->ledgers[f].agent_id - 1];
        tally sum = features[f];
        if (!(sum.length > 0))
            continue;
        sum.changed |= history->lineage[f].rule != NULL;
        agent->satisfaction_before *= sum.before / sum.length;
        agent->satisfaction_after *= sum.after / sum.length;
        agent->outcome = outcome_of(sum, agent->satisfaction_after - agent->satisfaction_before);
    }
}
