#include "audit/assessment.h"

#include "agents/core/lineage.h"
#include "agents/line/segment_agents.h"
#include "agents/line/solid_ink.h"
#include "audit/audit.h"
#include "audit/omissions.h"
#include "audit/verdict.h"

/* The stretch of the feature, as it is now, that lies nearest to a place; `to` is 0 if none is
 * near. */
static pk_stretch nearest_stretch(pk_scheduler *scheduler, uint32_t feature, pk_point place,
                                  double reach) {
    const pk_world *world = scheduler->world;
    pk_box box = pk_box_around(place, reach);
    pk_index_list pieces = pk_piece_index_find(scheduler->scratch, &world->pieces, &box, 1);
    pk_stretch nearest = {0};
    double least = INFINITY;
    for (size_t p = 0; p < pieces.count; p++) {
        pk_stretch stretch = pk_map_piece_stretch(&world->map, pieces.items[p]);
        pk_index_list owners = pk_world_owners(scheduler->scratch, world, stretch);
        bool owned = false;
        for (size_t o = 0; o < owners.count; o++)
            owned |= owners.items[o] == feature;
        pk_track track =
            owned ? pk_map_cut(scheduler->scratch, &world->map, stretch) : (pk_track){0};
        for (size_t i = 1; i < track.line.count; i++) {
            const pk_point *ends = track.line.points + i - 1;
            double squared = pk_edge_distance_squared(place, ends[0], ends[1]);
            double station =
                track.stations[i - 1] + pk_edge_share(place, ends[0], ends[1]) *
                                            (track.stations[i] - track.stations[i - 1]);
            if (squared < least)
                nearest = (pk_stretch){stretch.arc, station - PK_STATION_QUANTUM,
                                       station + PK_STATION_QUANTUM};
            least = pk_min(least, squared);
        }
    }
    return nearest;
}

static uint32_t segment_at(pk_scheduler *scheduler, const pk_violation_record *violation) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    scheduler->world = pk_world_of(scheduler, violation->feature);
    if (pk_lies_in_solid_ink(scheduler->world, violation->place))
        return 0;
    double reach = 2 * pk_epsilon(pk_feature_limits(scheduler->working, violation->feature));
    const pk_lineage_record *record = &scheduler->history->lineage[violation->feature];
    pk_stretch stretch = nearest_stretch(
        scheduler, record->is_piece ? record->origin : violation->feature, violation->place, reach);
    pk_index_list along = {0};
    if (stretch.to > 0)
        pk_segments_along(scheduler->scratch, scheduler, stretch, &along);
    return along.count ? scheduler->world->segments.items[along.items[0]].id : 0;
}

/* A fault along a line falls to the segment there, or to the group that it last joined. */
static void assign_agents(pk_scheduler *scheduler) {
    const pk_history *history = scheduler->history;
    for (size_t i = 0; i < history->violations.count; i++) {
        pk_violation_record *violation = &history->violations.items[i];
        violation->agent_id = scheduler->working->ledgers[violation->feature].agent_id;
        if (pk_concerns_segments(violation->constraint) && !violation->informs)
            violation->segment_id = segment_at(scheduler, violation);
        if (!violation->segment_id)
            continue;
        uint32_t group = history->agents.items[violation->segment_id - 1].group_id;
        violation->agent_id = group ? group : violation->segment_id;
    }
}

static void add_finding(const pk_constraint *constraint, pk_finding found, double *value,
                        size_t *violations) {
    if (!found.applies)
        return;
    if (isnan(*value) ||
        (found.value < *value) == (constraint->measure->sense == PK_HIGHER_IS_BETTER))
        *value = found.value;
    *violations += found.violated;
}

static void conclude(pk_scheduler *scheduler, pk_quality_record row) {
    pk_history *history = scheduler->history;
    pk_check_rule rule = pk_check_rule_for(scheduler->working->spec, row.check, row.layer);
    row.value_pooled = row.value_after;
    row.max_rate = rule.max_rate;
    row.binding = rule.binding == PK_AS_USUAL ? row.binding : pk_rule_binds(rule);
    for (size_t i = row.first_violation; i < history->violations.count; i++) {
        pk_violation_record *own = &history->violations.items[i];
        own->binding = row.binding && !(own->inherited && rule.binding == PK_BINDING_IF_INTRODUCED);
    }
    PK_PUSH(scheduler->arena, history->quality, row);
}

/* Limits on measures are judged on segments, which only the agents have. */
static void assess_limit(pk_scheduler *scheduler, size_t c, uint32_t layer) {
    const pk_world *world = scheduler->world;
    const pk_constraint *constraint = world->constraints.items[c];
    pk_history *history = scheduler->history;
    pk_quality_record row = {.check = constraint->name,
                             .layer = layer,
                             .element = constraint->element,
                             .unit = constraint->unit,
                             .items = "segments",
                             .value_before = NAN,
                             .value_after = NAN,
                             .phase = PK_GEOMETRIC,
                             .first_violation = history->violations.count};
    for (size_t s = 0; s < scheduler->world->segments.count; s++) {
        const pk_segment_agent *segment = &scheduler->world->segments.items[s];
        uint32_t feature = history->agents.items[segment->id - 1].features[0];
        pk_finding found = segment->after[c];
        if (!found.applies || world->dataset->features[feature].layer != layer)
            continue;
        row.items_tested++;
        row.limit = found.goal;
        row.binding |= constraint->family == PK_FAMILY_LEGIBILITY ||
                       pk_world_limits(world, segment->stretch).hard[constraint->family];
        add_finding(constraint, segment->before[c], &row.value_before, &row.violations_before);
        add_finding(constraint, found, &row.value_after, &row.violations_after);
        if (found.violated)
            PK_PUSH(scheduler->arena, history->violations,
                    (pk_violation_record){.constraint = constraint,
                                          .place = found.place,
                                          .value = found.value,
                                          .limit = found.goal,
                                          .unit = constraint->unit,
                                          .items = 1,
                                          .feature = feature,
                                          .other_feature = PK_NO_INDEX,
                                          .agent_id = segment->id,
                                          .segment_id = segment->id,
                                          .inherited = segment->before[c].violated,
                                          .reason = constraint->fault});
    }
    if (row.items_tested > 0)
        conclude(scheduler, row);
}

/* The lineage tells what was thinned, but not which stretches were cut from what stays. */
static pk_lineage lineage_of(pk_scheduler *scheduler, const pk_case_data *source,
                             const pk_dataset *result) {
    const pk_lineage_record *records = scheduler->history->lineage;
    size_t count = source->dataset->feature_count;
    pk_lineage lineage = pk_lineage_of_records(scheduler->scratch, records, count, result);
    bool trimmed = false;
    for (size_t f = 0; f < result->feature_count; f++)
        trimmed |= result->features[f].path_count && pk_is_thinning_rule(records[f].rule);
    if (trimmed) {
        pk_lineage allowed = lineage;
        pk_find_permitted_omissions(scheduler->scratch, scheduler->working->spec, source, result,
                                    lineage.excused, &allowed);
        lineage.spared = allowed.spared;
    }
    return lineage;
}

void pk_assess(pk_scheduler *scheduler, const pk_baseline *baseline, const pk_dataset *result) {
    const pk_case_data *before = &baseline->source;
    const pk_dataset *source = before->dataset;
    pk_case_data after = {
        result, NULL,
        pk_descended_attributes(scheduler->scratch, scheduler->options->attributes,
                                scheduler->history->lineage, source->feature_count, result)};
    pk_case subject = {scheduler->working->spec, &after, before,
                       lineage_of(scheduler, before, result), NULL};
    const uint32_t *was = pk_sort_case(scheduler->scratch, &subject);
    pk_audit_case(scheduler->arena, scheduler->scratch, scheduler->pool, subject,
                  (pk_head_start){baseline, scheduler->options->once_drawn}, scheduler->history);
    for (size_t i = 0; i < scheduler->history->violations.count; i++) {
        pk_violation_record *own = &scheduler->history->violations.items[i];
        own->feature = own->of_source ? own->feature : was[own->feature];
        own->other_feature = own->of_source || own->other_feature == PK_NO_INDEX
                                 ? own->other_feature
                                 : was[own->other_feature];
    }
    assign_agents(scheduler);
    PK_EACH_WORLD (scheduler) {
        const pk_world *world = scheduler->world;
        pk_reassess_segments(scheduler,
                             pk_world_has_bounds(world) ? NULL : pk_suspect_segments(scheduler));
        for (uint32_t layer = 0; layer < source->layer_count && !scheduler->cancelled; layer++)
            for (size_t c = 0; c < world->constraints.count; c++)
                if (world->constraints.items[c]->measure)
                    assess_limit(scheduler, c, layer);
    }
    pk_reach_verdict(scheduler->arena, subject.spec, result, source, scheduler->history);
}
