/* What overprints a displaced line goes along with it. */
#include "measures/symbols/tangles.h"
#include "operators/registry.h"
#include "operators/spread/cluster.h"

/* Round a place where following fails, the shift fades in over this distance. */
static const double HELD_MM = 2;
static const double LEAST_STEP_MM = 0.002;
enum { MOST_ROUNDS = 12 };

/* Scales the joints' shifts near some places: by `share` there, and not at all further off. */
static void damp(pk_arena *arena, const pk_truss *truss, pk_box_list places, double share) {
    PK_SCRATCH_SCOPE(arena);
    pk_box_tree tree = pk_box_tree_build(arena, places.items, places.count);
    double range = HELD_MM * truss->ground_per_mm;
    for (pk_joint *joint = truss->joints.items; places.count && joint < truss->joints.items + truss->joints.count; joint++) {
        double least = range;
        if (pk_same(joint->trial, joint->place))
            continue;
        PK_TREE_EACH (search, &tree, pk_box_around(joint->place, range))
            least = pk_min(least, pk_distance(joint->place, pk_nearest_in_box(places.items[search.item], joint->place)));
        double t = least / range, kept = share + (1 - share) * t * t * (3 - 2 * t);
        joint->trial = pk_lerp(joint->place, joint->trial, kept);
        if (pk_distance(joint->trial, joint->place) < LEAST_STEP_MM * truss->ground_per_mm)
            joint->trial = joint->place;
    }
}

static void untangle(pk_arena *arena, const pk_truss *truss) {
    PK_SCRATCH_SCOPE(arena);
    pk_index_list beams = {PK_NEW(arena, uint32_t, truss->posts.count), 0, truss->posts.count};
    for (uint32_t p = 0; p < truss->posts.count; p++)
        if (!pk_ends_arc(truss, p))
            beams.items[beams.count++] = p;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        PK_SCRATCH_SCOPE(arena);
        pk_index_list tangled = pk_find_tangled_beams(arena, truss, beams);
        pk_box_list places = {0};
        for (size_t i = 0; i < tangled.count; i++)
            PK_PUSH(arena, places, pk_box_of_edge(pk_joint_at(truss, tangled.items[i])->place,
                                                  pk_joint_at(truss, tangled.items[i] + 1)->place));
        if (!places.count)
            return;
        damp(arena, truss, places, round < MOST_ROUNDS / 2 ? 0.6 : 0);
    }
}

static bool is_held(pk_box_list held, pk_box box) {
    for (size_t i = 0; i < held.count; i++)
        if (pk_boxes_meet(held.items[i], box))
            return true;
    return false;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    const pk_followers *followers = trial->subject;
    const pk_moving_plate *plate = followers->plate;
    const pk_truss *truss = &plate->truss;
    pk_arena *scratch = trial->working->scratch;
    pk_index_list joints = {0};
    for (uint32_t j = 0; j < truss->joints.count; j++) {
        truss->joints.items[j].trial = followers->goals[j];
        if (!pk_same(followers->goals[j], truss->joints.items[j].place))
            PK_PUSH(scratch, joints, j);
    }
    damp(scratch, truss, followers->held, 0);
    untangle(scratch, truss);
    arguments->values[0] = 0;
    for (const pk_joint *joint = truss->joints.items; joint < truss->joints.items + truss->joints.count; joint++)
        arguments->values[0] = pk_max(arguments->values[0], pk_distance(joint->trial, joint->place));
    pk_redraw_arcs(trial, plate, pk_arcs_of_joints(scratch, truss, joints, true), NULL);
    for (size_t i = 0; i < plate->points.count; i++) {
        const pk_feature *own = &plate->dataset.features[plate->points.items[i]];
        if (!is_held(followers->held, pk_box_grown(pk_feature_box(own), truss->ground_per_mm)))
            pk_carry_points(trial, plate, plate->points.items[i], plate->leaders, plate->leader_count);
    }
    trial->remark = "it keeps its place among the lines that were displaced";
    return NULL;
}

const pk_operator pk_propagate_operator = {
    .name = "propagate",
    .summary = "Carries what overprints displaced lines along with them",
    .action = "carry it along with the displaced lines",
    .parameters = {{"distance", PK_QUANTITY_LENGTH, .meaning = "The farthest that a line moved"}},
    .result_count = 1,
    .kinds = PK_FOR_FOLLOWERS,
    .apply = apply,
};
