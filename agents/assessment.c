#include "agents/assessment.h"

#include "agents/feature_agents.h"
#include "agents/segment_agents.h"
#include "agents/state.h"
#include "agents/survey.h"
#include "measures/validity.h"

typedef struct assessor {
    pk_society *society;
    const pk_world *world; /* of the source, or of the result */
    bool after;
    pk_quality_record *rows; /* [layer][constraint] */
} assessor;

static size_t index_of(const assessor *a, const pk_constraint *constraint) {
    size_t c = 0;
    while (a->society->world.constraints.items[c] != constraint)
        c++;
    return c;
}

static pk_quality_record *row_of(const assessor *a, uint32_t feature,
                                 const pk_constraint *constraint) {
    uint32_t layer = a->world->dataset->features[feature].layer;
    return &a->rows[layer * a->society->world.constraints.count + index_of(a, constraint)];
}

static bool is_binding(const assessor *a, uint32_t feature, const pk_constraint *constraint) {
    const pk_limits *limits = &a->world->spec->limits[a->world->dataset->features[feature].rule];
    return constraint->veto || limits->hard[constraint->family] ||
           constraint->family == PK_FAMILY_LEGIBILITY || constraint->family == PK_FAMILY_SIZE;
}

static void count(assessor *a, uint32_t feature, const pk_constraint *constraint,
                  pk_finding found) {
    pk_quality_record *row = row_of(a, feature, constraint);
    double *value = a->after ? &row->value_after : &row->value_before;
    if (constraint->adds_up)
        *value += found.value;
    else if (constraint->least_counts)
        *value = *value > 0 ? pk_min(*value, found.value) : found.value;
    else
        *value = pk_max(*value, found.value);
    *(a->after ? &row->violations_after : &row->violations_before) += found.violated;
    row->limit = constraint->adds_up ? 0 : pk_max(row->limit, found.goal);
    row->binding |= is_binding(a, feature, constraint);
}

static pk_violation_record *list(assessor *a, uint32_t feature, const pk_constraint *constraint,
                                 pk_finding found) {
    pk_history *history = a->society->history;
    PK_PUSH(a->society->arena, history->violations,
            (pk_violation_record){.constraint = constraint->name,
                                  .place = found.place,
                                  .value = found.value,
                                  .limit = found.goal,
                                  .unit = constraint->unit,
                                  .feature = feature,
                                  .other_feature = PK_NO_INDEX,
                                  .agent_id = feature + 1,
                                  .binding = is_binding(a, feature, constraint),
                                  .reason = found.reason ? found.reason : constraint->fault});
    return &history->violations.items[history->violations.count - 1];
}

static uint32_t owner_at(const pk_world *world, uint32_t arc, double station) {
    return world->graph->arcs[arc].spans[pk_world_span_at(world, arc, station)].owners[0].feature;
}

/* A fault along a line falls to the segment there, or to the group that it last joined. */
static void blame(assessor *a, pk_violation_record *violation, const pk_constraint *constraint,
                  pk_contact contact) {
    const pk_society *society = a->society;
    pk_index_list along = {0};
    pk_segments_along(society->scratch, society,
                      (pk_stretch){contact.line, contact.from, contact.to}, &along);
    for (size_t i = 0; i < along.count; i++) {
        const pk_segment_agent *segment = &society->segments.items[along.items[i]];
        uint32_t group = society->history->agents.items[segment->id - 1].group_id;
        violation->agent_id = group ? group : segment->id;
        violation->inherited |= segment->before[index_of(a, constraint)].violated;
    }
}

static void assess_pocket(assessor *a, const pk_survey *survey, const pk_pocket *pocket) {
    if (!pocket->contacts.count)
        return;
    pk_contact first = pocket->contacts.items[0];
    pk_contact last = pocket->contacts.items[pocket->contacts.count - 1];
    uint32_t feature = owner_at(a->world, first.line, first.from);
    double square_mm = pow(a->world->spec->ground_per_mm, 2);
    for (size_t i = 0; i < pocket->patches.count; i++) {
        pk_patch patch = pocket->patches.items[i];
        count(a, feature, &pk_pockets_constraint, (pk_finding){.violated = true, .value = 1});
        if (!a->after)
            continue;
        pk_violation_record *violation = list(a, feature, &pk_pockets_constraint,
                                              (pk_finding){.value = patch.area / square_mm,
                                                           .goal = survey->least_pocket / square_mm,
                                                           .place = patch.place});
        violation->unit = "mm2";
        uint32_t other = owner_at(a->world, last.line, last.from);
        violation->other_feature = other != feature ? other : PK_NO_INDEX;
        blame(a, violation, &pk_pockets_constraint, first);
    }
}

static void assess_clash(assessor *a, const pk_survey *survey, const pk_clash *clash) {
    const pk_cloud *cloud = &survey->cloud;
    double mm = a->world->spec->ground_per_mm;
    uint32_t feature = owner_at(a->world, clash->contact.line, cloud->stations[clash->point]);
    count(a, feature, &pk_separation_constraint,
          (pk_finding){.violated = true, .value = clash->length / mm});
    if (!a->after)
        return;
    pk_violation_record *violation =
        list(a, feature, &pk_separation_constraint,
             (pk_finding){.value = clash->gap / mm,
                          .goal = survey->least_gap / mm,
                          .place = pk_cloud_place(cloud, clash->point)});
    uint32_t other =
        owner_at(a->world, cloud->line_of[clash->other], cloud->stations[clash->other]);
    violation->other_feature = other != feature ? other : PK_NO_INDEX;
    blame(a, violation, &pk_separation_constraint, clash->contact);
}

static void assess_legibility(assessor *a) {
    pk_arena *scratch = a->society->scratch;
    for (size_t e = 0; e < a->world->epsilons.count; e++) {
        pk_arena_mark mark = pk_arena_here(scratch);
        pk_survey survey = pk_take_survey(scratch, a->world, a->world->epsilons.items[e], 1, 0);
        for (size_t i = 0; i < survey.pockets.list.count; i++)
            assess_pocket(a, &survey, &survey.pockets.list.items[i]);
        for (size_t i = 0; i < survey.clashes.count; i++)
            assess_clash(a, &survey, &survey.clashes.items[i]);
        pk_arena_rewind(scratch, mark);
    }
}

static void assess_rings(assessor *a) {
    double square_mm = pow(a->world->spec->ground_per_mm, 2);
    for (size_t r = 0; r < a->world->rings.count; r++) {
        const pk_ring *ring = &a->world->rings.items[r];
        const pk_face *face = &ring->face;
        pk_point place =
            a->world->dataset->features[ring->feature].paths[ring->path].line.points[0];
        pk_finding size = {true, pk_face_is_too_small(face), face->area / square_mm,
                           face->least_area / square_mm, .place = place};
        pk_finding change = {true, pk_face_change(face) > face->max_change,
                             100 * pk_face_change(face), 100 * face->max_change, .place = place};
        count(a, ring->feature, &pk_min_area_constraint, size);
        if (!isinf(face->max_change))
            count(a, ring->feature, &pk_area_constraint, change);
        if (a->after && size.violated)
            list(a, ring->feature, &pk_min_area_constraint, size)->inherited =
                face->source_area < face->least_area;
        if (a->after && change.violated)
            list(a, ring->feature, &pk_area_constraint, change);
    }
}

static void assess_segment(assessor *a, const pk_segment_agent *segment) {
    const pk_agent_record *agent = &a->society->history->agents.items[segment->id - 1];
    const pk_feature *features = a->world->dataset->features;
    for (size_t c = 0; c < a->society->world.constraints.count; c++) {
        pk_finding found = a->after ? segment->after[c] : segment->before[c];
        if (a->society->world.constraints.items[c]->mapwide || !found.applies)
            continue;
        for (size_t f = 0; f < agent->feature_count; f++)
            if (!f || features[agent->features[f]].layer != features[agent->features[f - 1]].layer)
                count(a, agent->features[f], a->society->world.constraints.items[c], found);
        if (a->after && found.violated) {
            pk_violation_record *violation =
                list(a, agent->features[0], a->society->world.constraints.items[c], found);
            violation->agent_id = segment->id;
            violation->inherited = segment->before[c].violated;
        }
    }
}

/* The guard rules out new faults; GEOS is asked all the same. A feature that came in invalid is
 * listed, but is not the generalization's failure. */
static void assess_validity(assessor *a, const pk_dataset *source, const pk_dataset *result) {
    pk_invalidities faults = pk_find_invalid(a->society->arena, result);
    for (size_t i = 0; i < faults.count; i++) {
        pk_invalidity fault = faults.items[i];
        pk_invalidity earlier;
        bool inherited =
            pk_feature_is_invalid(a->society->scratch, &source->features[fault.feature], &earlier);
        pk_finding found = {
            .violated = true, .value = 1, .place = fault.place, .reason = fault.reason};
        count(a, fault.feature, &pk_topology_constraint, found);
        pk_quality_record *row = row_of(a, fault.feature, &pk_topology_constraint);
        row->violations_before += inherited;
        row->value_before += inherited;
        pk_violation_record *violation = list(a, fault.feature, &pk_topology_constraint, found);
        violation->inherited = inherited;
        violation->binding = !inherited;
    }
}

static void assess_source(assessor *a, const pk_dataset *source) {
    pk_society *society = a->society;
    pk_arena *spare = &society->crew->workers[0].scratch;
    pk_arena_mark mark = pk_arena_here(society->scratch);
    spare->on_failure = society->scratch->on_failure;
    pk_graph graph = pk_graph_build(society->scratch, spare, source);
    pk_world world;
    pk_world_create(&world, society->scratch, spare, source, &graph, society->world.spec);
    world.crew = society->crew;
    a->world = &world;
    assess_legibility(a);
    assess_rings(a);
    a->world = &society->world;
    pk_arena_rewind(society->scratch, mark);
}

void pk_assess(pk_society *society, const pk_dataset *source, const pk_dataset *result) {
    pk_history *history = society->history;
    pk_constraint_list constraints = society->world.constraints;
    for (uint32_t layer = 0; layer < source->layer_count; layer++)
        for (size_t c = 0; c < constraints.count; c++)
            PK_PUSH(society->arena, history->quality,
                    (pk_quality_record){.check = constraints.items[c]->name,
                                        .layer = layer,
                                        .element = constraints.items[c]->element,
                                        .unit = constraints.items[c]->unit,
                                        .binding =
                                            constraints.items[c]->veto ||
                                            constraints.items[c]->family == PK_FAMILY_LEGIBILITY});
    assessor a = {.society = society, .rows = history->quality.items};
    assess_source(&a, source);
    for (size_t s = 0; s < society->segments.count; s++)
        assess_segment(&a, &society->segments.items[s]);
    a.after = true;
    assess_legibility(&a);
    assess_rings(&a);
    for (size_t s = 0; s < society->segments.count; s++)
        assess_segment(&a, &society->segments.items[s]);
    assess_validity(&a, source, result);
    for (size_t i = 0; i < history->quality.count; i++) {
        pk_quality_record *row = &history->quality.items[i];
        bool is_topology = row->check == pk_topology_constraint.name;
        row->passed = row->violations_after <= (is_topology ? row->violations_before : 0);
    }
    history->met = true;
    for (size_t i = 0; i < history->violations.count; i++)
        history->met &= !history->violations.items[i].binding;
}
