/* Contours, forest and points follow the lines that they overprint. All that lies on a plate moves
 * in one change, since one line that went alone would cross its neighbours. */
#include "agents/displacement/plate.h"

enum { MOST_TRIES = 5, JOINTS_IN_A_JOB = 4096 };

pk_box_tree pk_felt_ground(pk_arena *arena, const pk_moving_plate *const *leaders, size_t count) {
    pk_box_list boxes = {0};
    for (size_t p = 0; p < count; p++) {
        const pk_truss *truss = &leaders[p]->truss;
        for (const pk_joint *joint = truss->joints.items;
             joint < truss->joints.items + truss->joints.count; joint++) {
            if (pk_same(joint->place, joint->home))
                continue;
            pk_box box = pk_box_around(
                joint->home, pk_fading_range(truss, pk_distance(joint->place, joint->home)));
            pk_box *last = boxes.count ? &boxes.items[boxes.count - 1] : NULL;
            if (last && pk_distance(joint->home, (pk_point){last->west, last->south}) <
                            2 * (box.east - box.west))
                *last = pk_box_union(*last, box);
            else
                PK_PUSH(arena, boxes, box);
        }
    }
    return pk_box_tree_build(arena, boxes.items, boxes.count);
}

static pk_point goal_of(const pk_moving_plate *plate, const pk_joint *joint) {
    pk_point shift =
        pk_shift_field_at(plate->leaders, plate->leader_count, joint->home,
                          plate->truss.posts.items[joint->first_post].limits->priority);
    shift = (pk_point){joint->keeps_x ? 0 : shift.x, joint->keeps_y ? 0 : shift.y};
    double length = pk_norm(shift);
    return length < PK_LEAST_STEP_MM * plate->truss.ground_per_mm
               ? joint->home
               : pk_add_scaled(joint->home, shift, pk_min(0.985 * joint->reach / length, 1));
}

typedef struct goal_search {
    const pk_followers *followers;
    pk_box_tree felt;
} goal_search;

static void find_goals(void *context, pk_worker *worker, size_t index) {
    (void)worker;
    const goal_search *own = context;
    const pk_moving_plate *plate = own->followers->plate;
    for (size_t j = index * JOINTS_IN_A_JOB;
         j < (index + 1) * JOINTS_IN_A_JOB && j < plate->truss.joints.count; j++) {
        const pk_joint *joint = &plate->truss.joints.items[j];
        pk_box_search search = pk_box_tree_search(&own->felt, pk_box_around(joint->home, 0));
        own->followers->goals[j] = pk_box_tree_next(&search) ? goal_of(plate, joint) : joint->home;
    }
}

static pk_index_list lagging_features(const pk_working_map *working, const pk_moving_plate *plate,
                                      pk_index_list joints) {
    pk_arena *scratch = working->scratch;
    pk_index_list features = pk_owners_of_arcs(
        scratch, &plate->graph, pk_arcs_of_joints(scratch, &plate->truss, joints, false));
    for (size_t i = 0; i < plate->points.count; i++)
        if (pk_lag_of_points(working, plate, plate->points.items[i],
                             &plate->dataset.features[plate->points.items[i]]) > 0)
            PK_PUSH(scratch, features, plate->points.items[i]);
    pk_index_list_settle(&features);
    return features;
}

void pk_follow_leaders(pk_scheduler *scheduler, pk_moving_plate *plate, pk_box_tree felt) {
    pk_arena *scratch = scheduler->scratch;
    PK_SCRATCH_SCOPE(scratch);
    const pk_truss *truss = &plate->truss;
    pk_followers followers = {plate, .goals = PK_NEW(scratch, pk_point, truss->joints.count)};
    pk_pool_run(scheduler->pool, scratch, truss->joints.count / JOINTS_IN_A_JOB + 1, find_goals,
                &(goal_search){&followers, felt});
    pk_index_list joints = {0};
    for (uint32_t j = 0; j < truss->joints.count; j++)
        if (!pk_same(followers.goals[j], truss->joints.items[j].home))
            PK_PUSH(scratch, joints, j);
    pk_index_list features = lagging_features(scheduler->working, plate, joints);
    for (int try = 0; try < MOST_TRIES && features.count; try++) {
        pk_box_list objections = {0};
        bool has_landed =
            pk_wake(scheduler, (pk_agent){&pk_follower_agents, .features = features,
                                          .subject = &followers, .objections = &objections});
        pk_settle_joints(truss, joints, has_landed);
        if (has_landed || !objections.count)
            break;
        for (size_t i = 0; i < objections.count; i++)
            PK_PUSH(scratch, followers.held,
                    pk_box_grown(objections.items[i], try * truss->ground_per_mm));
    }
    for (size_t j = 0; j < joints.count; j++)
        truss->joints.items[joints.items[j]].rest = truss->joints.items[joints.items[j]].place;
}

const pk_agent_kind pk_follower_agents = {
    PK_FOR_FOLLOWERS, PK_CLASS_CONFLICT,
    .classes = {{"followers", "With all that follows the displaced lines"}}, .is_group = true,
    .strategy = pk_first_allowed};
