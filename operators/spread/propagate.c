/* What overprints a displaced line goes along with it. */
#include "operators/registry.h"
#include "operators/spread/cluster.h"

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
    pk_damp_steps(scratch, truss, joints, NULL, followers->held, 0);
    pk_untangle_steps(scratch, truss, joints, NULL,
                      pk_beams_near(scratch, truss, joints, truss->greatest_reach));
    arguments->values[0] = 0;
    for (const pk_joint *joint = truss->joints.items;
         joint < truss->joints.items + truss->joints.count; joint++)
        arguments->values[0] =
            pk_max(arguments->values[0], pk_distance(joint->trial, joint->place));
    pk_redraw_arcs(trial, plate, pk_arcs_of_joints(scratch, truss, joints, true), NULL);
    for (size_t i = 0; i < plate->points.count; i++) {
        const pk_feature *own = &plate->dataset.features[plate->points.items[i]];
        if (!is_held(followers->held, pk_box_grown(pk_feature_box(own), truss->ground_per_mm)))
            pk_carry_points(trial, plate, plate->points.items[i], plate->leaders,
                            plate->leader_count);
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
