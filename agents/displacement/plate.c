#include "agents/displacement/plate.h"

#include <limits.h>

#include "base/sort.h"
#include "constraints/effective_limits.h"
#include "geometry/graph/bridges.h"
#include "operators/true_source.h"

/* A side of the data's box is the edge of a sheet if so many lines are cut off there. */
enum { LEAST_CUT_LINES = 3 };
static const double ON_EDGE_MM = 0.002;
static const double UNFOLLOWED_MM = 0.25;

/* Bit 0 for the west side, then south, east and north. */
static unsigned sides_at(pk_box box, pk_point p, double slack) {
    return (unsigned)(p.x <= box.west + slack) | (unsigned)(p.y <= box.south + slack) << 1U |
           (unsigned)(p.x >= box.east - slack) << 2U | (unsigned)(p.y >= box.north - slack) << 3U;
}

static unsigned cut_sides(const pk_dataset *source, pk_box box, double slack) {
    size_t counts[4] = {0};
    for (const pk_feature *own = source->features; own < source->features + source->feature_count;
         own++)
        for (size_t end = 0; end < 2 * own->path_count; end++) {
            pk_line line = own->paths[end / 2].line;
            if (line.closed || line.count < 2)
                continue;
            unsigned sides = sides_at(box, line.points[end % 2 ? line.count - 1 : 0], slack) &
                             ~sides_at(box, line.points[end % 2 ? line.count - 2 : 1], slack);
            for (unsigned side = 0; side < 4; side++)
                counts[side] += sides >> side & 1U;
        }
    unsigned cut = 0;
    for (unsigned side = 0; side < 4; side++)
        cut |= (unsigned)(counts[side] >= LEAST_CUT_LINES) << side;
    return cut;
}

static void hold_sheet_edge(const pk_working_map *working, const pk_truss *truss) {
    pk_box box = pk_box_empty();
    for (size_t f = 0; f < working->source->feature_count; f++)
        box = pk_box_union(box, pk_feature_box(&working->source->features[f]));
    double slack = ON_EDGE_MM * truss->ground_per_mm;
    unsigned cut = cut_sides(working->source, box, slack);
    for (size_t j = 0; cut && j < truss->joints.count; j++) {
        pk_joint *joint = &truss->joints.items[j];
        unsigned sides = cut & sides_at(box, joint->home, slack);
        joint->keeps_x = sides & 5U;
        joint->keeps_y = sides & 10U;
    }
}

/* A line that was displaced before, as on the previous sheet, has less of its reach left. */
static void charge_earlier_moves(pk_working_map *working, const pk_truss *truss, uint32_t arc) {
    PK_SCRATCH_SCOPE(working->scratch);
    uint32_t feature = PK_NO_INDEX;
    pk_edge_index source = {0};
    for (uint32_t post = truss->first_post[arc]; post < truss->first_post[arc + 1]; post++) {
        uint32_t owner = pk_post_owner(truss, post)->feature;
        const pk_ledger *ledger = &working->ledgers[owner];
        if (!(ledger->displacement > 0))
            continue;
        double shift =
            working->before_edits ? pk_feature_limits(working, owner)->max_shift : ledger->shift;
        if (owner != feature) {
            pk_box box = pk_line_box(truss->graph->arcs[arc].source.line);
            source = pk_source_within(
                working->scratch, &(pk_view){.working = working}, feature = owner,
                pk_box_grown(box, ledger->displacement + shift), &(pk_line_list){0});
        }
        pk_joint *joint = pk_joint_at(truss, post);
        double away =
            source.edge_count ? pk_edge_index_nearest(&source, joint->home, NULL).distance : 0;
        joint->reach =
            pk_min(joint->reach, pk_max(truss->posts.items[post].limits->max_displacement -
                                            pk_clamp(away - shift, 0, ledger->displacement),
                                        0));
    }
}

/* A line goes no further than a point on it can follow. */
static void tie_to_point(const pk_truss *truss, pk_point place, const pk_limits *limits,
                         bool follows) {
    PK_GRID_EACH (slot, &truss->beams, pk_box_around(place, 0)) {
        uint32_t post = truss->beams.items[slot];
        pk_joint *joint = pk_joint_at(truss, post);
        bool yields = follows && limits->priority <= truss->posts.items[post].limits->priority;
        if (pk_same(joint->home, place))
            joint->reach = pk_min(joint->reach, yields ? limits->max_displacement : 0);
    }
}

static void list_points(pk_working_map *working, pk_moving_plate *plate) {
    /* Once the lines have settled, the points' own agents carry them. */
    bool follows = !working->before_edits;
    pk_box_list boxes = {0};
    for (uint32_t f = 0; f < plate->dataset.feature_count; f++) {
        const pk_feature *feature = &plate->dataset.features[f];
        bool has_points = false;
        for (size_t p = 0; p < feature->path_count; p++)
            if (feature->paths[p].role == PK_ROLE_POINT) {
                tie_to_point(&plate->truss, *feature->paths[p].line.points,
                             pk_feature_limits(working, f), follows);
                has_points = follows;
            }
        if (has_points) {
            PK_PUSH(working->scratch, plate->points, f);
            PK_PUSH(working->scratch, boxes, pk_feature_box(feature));
        }
    }
    plate->point_tree = pk_box_tree_build(working->scratch, boxes.items, boxes.count);
}

static bool reaches(const pk_feature *feature, const pk_box_tree *ground) {
    for (const pk_path *path = feature->paths; path < feature->paths + feature->path_count; path++)
        for (size_t i = 0; i < path->line.count; i++) {
            pk_box_search search = pk_box_tree_search(
                ground, pk_box_of_edge(path->line.points[i], path->line.points[i - (i > 0)]));
            if (pk_box_tree_next(&search))
                return true;
        }
    return false;
}

/* Returns the specification with their limits added. */
static pk_spec enter_claims(const pk_working_map *working, pk_claims claims, pk_dataset *map) {
    pk_spec spec = *working->spec;
    pk_limits *limits = PK_NEW(working->scratch, pk_limits, spec.limit_count + claims.count);
    spec.limits = memcpy(limits, spec.limits, spec.limit_count * sizeof *limits);
    for (pk_claim *own = claims.items; claims.count--; own++) {
        pk_feature *feature = &map->features[own->feature];
        *feature = (pk_feature){feature->fid, feature->layer, (uint32_t)spec.limit_count,
                                &own->path, .path_count = 1};
        limits[spec.limit_count++] = own->limits;
    }
    return spec;
}

static pk_moving_plate *plate_with(pk_working_map *working, size_t number,
                                   const pk_box_tree *ground, pk_claims claims) {
    pk_arena *scratch = working->scratch;
    pk_moving_plate *plate = PK_ZEROED(scratch, pk_moving_plate, 1);
    pk_dataset now = pk_dataset_copy(scratch, &working->map);
    for (uint32_t f = 0; ground && f < now.feature_count; f++)
        if (pk_plate_of(&now, f) == number && !reaches(&now.features[f], ground))
            now.features[f].path_count = 0;
    pk_spec spec = enter_claims(working, claims, &now);
    plate->dataset = pk_dataset_of_plate(scratch, &now, number);
    /* The working map's arena only lends room to build the graph, and is rewound. */
    plate->graph = pk_graph_build(scratch, working->arena, &plate->dataset);
    pk_mark_bridges(scratch, &plate->graph, &plate->dataset, NULL, working->spec->ground_per_mm);
    pk_effective_limits effective =
        pk_effective_limits_of(scratch, &plate->graph, &plate->dataset, &spec);
    plate->truss = pk_truss_of(scratch, &plate->dataset, &plate->graph, effective.limits,
                               working->spec->ground_per_mm, working->before_edits);
    pk_index_beams(scratch, &plate->truss);
    hold_sheet_edge(working, &plate->truss);
    pk_index_paths(working);
    for (uint32_t a = 0; a < plate->graph.arc_count; a++)
        charge_earlier_moves(working, &plate->truss, a);
    list_points(working, plate);
    return plate;
}

pk_moving_plate *pk_moving_plate_of(pk_working_map *working, size_t number,
                                    const pk_box_tree *ground) {
    return plate_with(working, number, ground, (pk_claims){0});
}

bool pk_yield_to_claims(pk_scheduler *scheduler, pk_claims claims) {
    pk_working_map *working = scheduler->working;
    pk_moving_plate *plate =
        plate_with(working, pk_plate_of(&working->map, claims.items->feature), NULL, claims);
    plate->leaders = (const pk_moving_plate *const[]){plate};
    return pk_resolve_conflicts(scheduler, plate, claims);
}

void pk_settle_joints(const pk_truss *truss, pk_index_list joints, bool has_landed) {
    for (size_t j = 0; j < joints.count; j++) {
        pk_joint *joint = &truss->joints.items[joints.items[j]];
        joint->goal = joint->trial = joint->place = has_landed ? joint->trial : joint->place;
    }
}

typedef struct turn {
    size_t plate;
    int priority; /* the highest of its lines */
    bool may_move, may_conflict;
} turn;

static int by_priority(const void *one, const void *other) {
    const turn *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(b->priority, a->priority), PK_COMPARE(a->plate, b->plate));
}

static bool keeps_clear_of_any(const pk_limits *limits, size_t layer_count) {
    for (size_t layer = 0; limits->clear_of && layer < layer_count; layer++)
        if (!(limits->clear_of[layer] < 0))
            return true;
    return !limits->clear_of;
}

static turn *turns_of(const pk_working_map *working, size_t count) {
    turn *turns = PK_NEW(working->scratch, turn, count);
    for (size_t p = 0; p < count; p++)
        turns[p] = (turn){p, .priority = INT_MIN};
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *feature = &working->map.features[f];
        const pk_limits *limits = pk_feature_limits(working, f);
        turn *own = &turns[pk_plate_of(&working->map, f)];
        own->may_move |= feature->path_count && limits->max_displacement > 0;
        if (!feature->path_count || feature->is_solid || feature->paths->role == PK_ROLE_POINT)
            continue;
        own->priority = limits->priority > own->priority ? limits->priority : own->priority;
        own->may_conflict |=
            pk_least_radius(limits) > 0 ||
            (limits->line_width > 0 && keeps_clear_of_any(limits, working->map.layer_count));
    }
    qsort(turns, count, sizeof *turns, by_priority);
    return turns;
}

static double longest_shift(const pk_truss *truss) {
    double longest = 0;
    for (size_t j = 0; j < truss->joints.count; j++)
        longest =
            pk_max(longest, pk_distance(truss->joints.items[j].home, truss->joints.items[j].place));
    return longest;
}

/* Plates take their turns by their highest priority. Each follows those before it, and then makes
 * room for its own symbols. */
static void find(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
    size_t count = pk_count_plates(&working->map), leader_count = 0;
    const pk_moving_plate **leaders = PK_NEW(working->scratch, const pk_moving_plate *, count);
    const turn *turns = turns_of(working, count);
    for (const turn *own = turns; own < turns + count; own++) {
        if (!own->may_move || !(own->may_conflict || leader_count) ||
            !pk_begin_stage(scheduler, "displacing"))
            continue;
        pk_arena_mark mark = pk_arena_here(working->scratch);
        pk_box_tree felt = pk_felt_ground(working->scratch, leaders, leader_count);
        pk_moving_plate *plate =
            pk_moving_plate_of(working, own->plate, own->may_conflict ? NULL : &felt);
        leaders[leader_count] = plate;
        plate->leaders = leaders;
        plate->leader_count = leader_count;
        if (leader_count)
            pk_follow_leaders(scheduler, plate, felt);
        /* A last touch that is no more than the line agents' own is not followed either. */
        double least = working->before_edits ? UNFOLLOWED_MM * plate->truss.ground_per_mm : 0;
        if (own->may_conflict && pk_resolve_conflicts(scheduler, plate, (pk_claims){0}) &&
            longest_shift(&plate->truss) > least)
            leader_count++;
        else
            pk_arena_rewind(working->scratch, mark);
    }
}

static void see_conflicts(pk_arena *arena, const pk_scheduler *scheduler, const pk_agent *agent,
                          pk_view *view) {
    (void)scheduler;
    view->subject = pk_cluster_measured(arena, agent->subject, false);
}

const pk_agent_kind pk_conflict_agents = {
    PK_FOR_CONFLICT,
    PK_CLASS_CONFLICT,
    .classes = {{"conflict", "With the lines whose symbols are in each other's way"}},
    .is_group = true,
    .find = find,
    .view = see_conflicts,
    .strategy = pk_first_allowed};
