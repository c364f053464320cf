#include "agents/core/trial_audit.h"

#include "base/union_find.h"
#include "constraints/topology/contacts.h"
#include "operators/true_source.h"

typedef struct reviewer {
    pk_state *state;
    const pk_view *trial;
    pk_arena *arena;
    pk_path_index fresh;
    const bool *plates; /* at stake */
    bool draws;
} reviewer;

static bool is_hard(const pk_constraint *constraint, const pk_limits *limits) {
    return constraint->audits_trials && pk_is_asked(constraint, limits) &&
           (constraint->veto || limits->hard[constraint->family]);
}

static bool is_hard_anywhere(const pk_spec *spec, pk_constraint_list constraints) {
    for (size_t c = 0; c < constraints.count; c++)
        for (size_t i = 0; i < spec->limit_count; i++)
            if (is_hard(constraints.items[c], &spec->limits[i]))
                return true;
    return false;
}

static bool binds(const pk_case *subject, const pk_constraint *constraint, const pk_fault *fault) {
    return is_hard(constraint,
                   pk_limits_of(subject, fault->of_source ? subject->source : subject->map,
                                fault->feature)) &&
           !(constraint->weight == PK_BINDS_IF_INTRODUCED && fault->inherited);
}

typedef PK_LIST(pk_fault) fault_list;

/* Those that bind, in all layers. */
static fault_list faults_in(pk_arena *arena, const pk_findings *findings,
                            const pk_constraint *constraint, double *items) {
    fault_list faults = {0};
    for (uint32_t layer = 0; layer < findings->subject->map->dataset->layer_count; layer++) {
        const pk_tally *tally = pk_findings_tally(findings, constraint, layer);
        for (size_t i = 0; i < tally->faults.count; i++)
            if (binds(findings->subject, constraint, &tally->faults.items[i])) {
                PK_PUSH(arena, faults, tally->faults.items[i]);
                const pk_fault *own = &tally->faults.items[i];
                *items += constraint->veto ? own->value : own->items > 0 ? own->items : 1;
            }
    }
    return faults;
}

static void refuse(reviewer *r, const pk_case *subject, const pk_constraint *constraint,
                   const pk_fault *fault) {
    pk_arena *lasting = r->trial->working->arena;
    pk_object_at(r->trial, pk_box_around(fault->place, 0));
    if (r->state->refusal)
        return;
    const pk_dataset *features = (fault->of_source ? subject->source : subject->map)->dataset;
    pk_feature_key key = pk_key_of(features, fault->feature),
                   other = pk_key_of(features, fault->other);
    r->state->refusal = pk_arena_printf(
        lasting, "%s (%s:%lld%s)", fault->reason, key.layer, (long long)key.fid,
        other.layer ? pk_arena_printf(r->arena, " and %s:%lld", other.layer, (long long)other.fid)
                    : "");
    r->state->satisfaction = NAN;
    PK_PUSH(lasting, r->state->figures,
            (pk_evaluation_record){constraint->name, (float)fault->value, (float)fault->limit, 0});
}

static bool is_one_feature(const pk_case *a, uint32_t in_a, const pk_case *b, uint32_t in_b) {
    const pk_feature *one = &a->map->dataset->features[in_a],
                     *other = &b->map->dataset->features[in_b];
    return one->layer == other->layer && one->fid == other->fid;
}

/* Whether a fault between two features is an earlier one of theirs that displacement has carried
 * along. Each of the `old` stands for one at most. */
static bool was_carried(const pk_case *after, const pk_fault *fault, const pk_case *before,
                        fault_list old) {
    if (fault->of_source || fault->other == PK_NO_FEATURE)
        return false;
    double reach = pk_limits_of(after, after->map, fault->feature)->max_displacement;
    for (pk_fault *own = old.items; old.count--; own++)
        if (!own->of_source && own->other != PK_NO_FEATURE &&
            pk_distance(own->place, fault->place) <= reach &&
            is_one_feature(after, fault->feature, before, own->feature) &&
            is_one_feature(after, fault->other, before, own->other)) {
            own->other = PK_NO_FEATURE;
            return true;
        }
    return false;
}

/* A fault of topology is new unless there was one at its place. Any other counts if there is more
 * at fault than before. */
static void compare(reviewer *r, const pk_findings *after, const pk_findings *before,
                    const pk_constraint *constraint) {
    double items = 0, items_before = 0, slack = PK_ROUNDING_EPSILONS * pk_epsilon(r->trial->limits);
    fault_list faults = faults_in(r->arena, after, constraint, &items),
               old = faults_in(r->arena, before, constraint, &items_before);
    bool is_worse = items > items_before * (1 + PK_ROUNDING_EPSILONS), is_refused = false;
    for (size_t i = 0; i < faults.count && (is_worse || constraint->family == PK_FAMILY_TOPOLOGY);
         i++) {
        bool is_new = is_worse && !is_refused && i + 1 == faults.count;
        bool was_there = was_carried(after->subject, &faults.items[i], before->subject, old);
        for (size_t k = 0; k < old.count && !was_there; k++)
            was_there = pk_distance(old.items[k].place, faults.items[i].place) <=
                        old.items[k].reach + slack;
        if (is_new || !was_there)
            refuse(r, after->subject, constraint, &faults.items[i]);
        is_refused |= !was_there;
    }
}

/* Whether any line or point that stays meets a box. */
static bool has_neighbours(const reviewer *r, pk_box box) {
    pk_found_paths found = pk_map_paths_in(r->trial->working, box);
    for (size_t i = 0; i < found.count; i++) {
        if (!r->plates[pk_plate_of(&r->trial->working->map, found.items[i]->feature)])
            continue;
        const pk_revision *own = pk_view_revision(r->trial, found.items[i]->feature);
        pk_line line =
            own && own->gone.count && pk_same_path(own->gone.items, &found.items[i]->path)
                ? (pk_line){0}
                : pk_path_near(r->arena, found.items[i], box);
        for (size_t k = 0; k < line.count; k++)
            if (pk_boxes_meet(box, pk_box_of_edge(line.points[k], line.points[k ? k - 1 : 0])))
                return true;
    }
    return false;
}

/* Nothing hangs on a point, unless by a relation. */
static bool only_drops_points(const pk_view *trial) {
    bool only = !trial->working->spec->relation_count;
    for (size_t i = 0; only && i < trial->revisions.count; i++) {
        const pk_revision *own = &trial->revisions.items[i];
        only = own->fate == PK_ELIMINATED && own->gone.count == 1 &&
               own->gone.items->role == PK_ROLE_POINT;
    }
    return only;
}

static void review(reviewer *r, pk_box change, double margin) {
    pk_working_map *working = r->trial->working;
    pk_index_paths(working);

    /* What goes and touches nothing cannot upset the topology. */
    bool minds_topology = r->draws || (!only_drops_points(r->trial) && has_neighbours(r, change));
    pk_inspection_list inspections = pk_inspections(r->arena);
    pk_case after = {0}, before = {0};
    for (size_t i = 0; i < inspections.count && (!r->state->refusal || r->trial->objections); i++) {
        pk_constraint_list shared = inspections.items[i];
        if ((!minds_topology && shared.items[0]->family == PK_FAMILY_TOPOLOGY) ||
            !is_hard_anywhere(working->spec, shared))
            continue;
        after =
            after.spec ? after : pk_window_case(r->trial, &r->fresh, r->plates, &change, margin);
        /* The working map's arena only lends room, and is rewound. */
        pk_findings found = pk_inspect(r->arena, working->arena, shared, &after);
        double items = 0;
        for (size_t c = 0; c < shared.count; c++)
            faults_in(r->arena, &found, shared.items[c], &items);
        if (!(items > 0))
            continue;
        before = before.spec ? before
                             : pk_window_case(r->trial->before, NULL, r->plates, &change, margin);
        pk_findings earlier = pk_inspect(r->arena, working->arena, shared, &before);
        for (size_t c = 0; c < shared.count; c++)
            compare(r, &found, &earlier, shared.items[c]);
    }
}

/* Far enough for the audits to know a line's end again, and to see what serves a place. */
static double margin_for(const pk_spec *spec) {
    double margin = pk_recognition_reach(spec);
    for (size_t i = 0; i < spec->limit_count; i++)
        margin = pk_max(margin, pk_max(spec->limits[i].reach, 2 * pk_epsilon(&spec->limits[i])) +
                                    pk_farthest_shift(&spec->limits[i]));
    return margin;
}

/* Solids are on no graph, and neither are the points that come to stand for them. */
static bool changes_only_solids(const pk_view *trial) {
    for (size_t i = 0; i < trial->revisions.count; i++) {
        const pk_revision *own = &trial->revisions.items[i];
        bool is_symbol = own->feature >= trial->working->map.feature_count &&
                         own->after.path_count && own->after.paths->role == PK_ROLE_POINT;
        if (!(is_symbol ? &trial->working->map.features[own->other] : &own->after)->is_solid)
            return false;
    }
    return true;
}

void pk_audit_trial(pk_state *state) {
    const pk_view *trial = &state->view;
    if (changes_only_solids(trial))
        return;
    reviewer r = {state, trial, .arena = trial->working->scratch};
    PK_SCRATCH_SCOPE(r.arena);
    r.plates = pk_plates_at_stake(trial);
    double margin = margin_for(trial->working->spec);
    pk_box_list boxes = {0};
    for (size_t i = 0; i < trial->revisions.count; i++) {
        const pk_revision *own = &trial->revisions.items[i];
        pk_path_index_add(r.arena, &r.fresh, own->feature, own->fresh.items, own->fresh.count);
        for (size_t k = 0; k < own->erased.count + own->drawn.count; k++)
            PK_PUSH(r.arena, boxes,
                    pk_box_grown(pk_line_box(k < own->erased.count
                                                 ? own->erased.items[k]
                                                 : own->drawn.items[k - own->erased.count]),
                                 margin));
        /* Ground may change hands though no edge does. */
        for (size_t p = 0; own->lost_length > 0 && p < own->gone.count; p++)
            if (own->gone.items[p].role == PK_ROLE_SHELL)
                PK_PUSH(r.arena, boxes, pk_box_grown(pk_line_box(own->gone.items[p].line), margin));
    }
    r.draws = r.fresh.paths.count > 0;
    pk_path_index_settle(r.arena, &r.fresh);
    /* Changes whose windows meet are judged in one. */
    uint32_t *sets = pk_sets_of_meeting_boxes(r.arena, boxes.items, boxes.count);
    for (size_t i = boxes.count; i--;) {
        pk_box *whole = &boxes.items[pk_sets_find(sets, i)];
        *whole = pk_box_union(*whole, boxes.items[i]);
        PK_SCRATCH_SCOPE(r.arena);
        if (whole == &boxes.items[i])
            review(&r, pk_box_grown(*whole, -margin * (1 - PK_ROUNDING_EPSILONS)), margin);
    }
}
