/* Lines whose symbols overlap move apart as one elastic network. */
#include "operators/registry.h"
#include "operators/spread/cluster.h"

enum { DISTANCE, CONCEDED };

/* A move that leaves more of the conflicts than this is not worth its displacement. */
static const double MOST_SHORTFALL_SHARE = 0.9;

pk_conflict_cluster *pk_cluster_measured(pk_arena *arena, const pk_conflict_cluster *cluster,
                                         bool at_trial) {
    pk_conflict_cluster *own = PK_COPY(arena, pk_conflict_cluster, cluster, 1);
    pk_lookout lookout = pk_lookout_of(cluster, at_trial, 0);
    lookout.concedes_nothing = true;
    pk_encounters all = own->conflicts =
        pk_find_encounters(arena, &cluster->plate->survey, lookout);
    own->conflicts.count = 0;
    for (size_t i = 0; i < all.count; i++)
        if (pk_is_conflict(&all.items[i]) && pk_is_in_cluster(cluster, &all.items[i]))
            all.items[own->conflicts.count++] = all.items[i];
    return own;
}

double pk_length_in_conflict(pk_arena *arena, const pk_view *view, unsigned kinds) {
    const pk_conflict_cluster *cluster = view->subject;
    const pk_truss *truss = &cluster->plate->truss;
    PK_SCRATCH_SCOPE(arena);
    pk_index_list posts = {0};
    for (size_t i = 0; i < cluster->conflicts.count; i++)
        if (cluster->conflicts.items[i].kind & kinds)
            PK_PUSH(arena, posts, cluster->conflicts.items[i].post);
    pk_index_list_settle(&posts);
    double length = 0;
    for (size_t i = 0; i < posts.count; i++)
        length += pk_post_length(truss, posts.items[i]);
    return length;
}

/* The area of white that is lacking. */
static double shortfall_of(const pk_conflict_cluster *cluster) {
    const pk_truss *truss = &cluster->plate->truss;
    pk_encounters all = cluster->conflicts;
    double sum = 0;
    for (const pk_encounter *e = all.items; all.count--; e++)
        sum += (e->demand - e->distance) * pk_post_length(truss, e->post);
    return sum;
}

/* Points go along in the same change, or the lines would sweep over them. */
static void carry_points(pk_view *trial, const pk_conflict_cluster *cluster) {
    const pk_moving_plate *plate = cluster->plate;
    pk_index_list near = {0};
    pk_box searched = pk_box_empty();
    double range = pk_field_range(&plate->truss);
    for (size_t j = 0; j < cluster->joints.count && plate->points.count; j++) {
        const pk_joint *joint = &plate->truss.joints.items[cluster->joints.items[j]];
        if (pk_same(joint->trial, joint->place) || pk_box_holds(searched, joint->home))
            continue;
        searched = pk_box_around(joint->home, range / 4);
        PK_TREE_EACH (search, &plate->point_tree, pk_box_grown(searched, range))
            PK_PUSH(trial->working->scratch, near, plate->points.items[search.item]);
    }
    pk_index_list_settle(&near);
    for (size_t i = 0; i < near.count; i++)
        pk_carry_points(trial, plate, near.items[i], plate->leaders, plate->leader_count + 1);
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    const pk_conflict_cluster *cluster = trial->subject;
    pk_arena *scratch = trial->working->scratch;
    const pk_truss *truss = &cluster->plate->truss;
    arguments->values[CONCEDED] = (double)pk_spread_joints(scratch, cluster);
    double farthest = 0;
    for (size_t j = 0; j < cluster->joints.count; j++) {
        pk_joint *joint = &truss->joints.items[cluster->joints.items[j]];
        double step = pk_distance(joint->trial, joint->place);
        joint->trial.x = joint->keeps_x ? joint->home.x : joint->trial.x;
        joint->trial.y = joint->keeps_y ? joint->home.y : joint->trial.y;
        joint->trial = step < PK_LEAST_STEP_MM * truss->ground_per_mm ? joint->place : joint->trial;
        joint->goal = joint->trial;
        farthest = pk_max(farthest, step);
    }
    arguments->values[DISTANCE] = farthest;
    trial->subject = pk_cluster_measured(scratch, cluster, true);
    if (!(shortfall_of(trial->subject) < MOST_SHORTFALL_SHARE * shortfall_of(cluster)))
        return "there is no room within max_displacement, so the lines are left as they were";
    pk_redraw_arcs(trial, cluster->plate, pk_arcs_of_joints(scratch, truss, cluster->joints, true),
                   NULL);
    carry_points(trial, cluster);
    trial->remark =
        arguments->values[CONCEDED] > 0
            ? "the lines have moved apart where there is room; the rest stay as close as they were"
            : "the lines have moved apart, and the network around them with them";
    return NULL;
}

const pk_operator pk_spread_operator = {
    .name = "spread",
    .summary = "Displaces a network as an elastic whole, until its symbols are clear",
    .action = "move the lines apart",
    .parameters = {{"distance", PK_QUANTITY_LENGTH, .meaning = "The farthest that a line moved"},
                   {"conceded", PK_QUANTITY_COUNT, .meaning = "The conflicts that found no room"}},
    .result_count = 2,
    .kinds = PK_FOR_CONFLICT,
    .apply = apply,
};
