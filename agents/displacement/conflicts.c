/* Conflicts between symbols, gathered into clusters that can be solved apart. */
#include "agents/displacement/plate.h"

#include "base/union_find.h"
#include "measures/legibility/ink_cells.h"
#include <string.h>

/* A shift has died away this far along the network from a conflict. */
static const double SPREADING_MM = 7;
static const double TIED_MM = 0.04;
/* No displacement makes room for symbols that would cover a cell so many times over. */
static const double MOST_COATS = 6, CELL_GAPS = 3;
/* A cluster may be a sheet's whole network, which stays as it is if the last try is refused. */
enum { MOST_ROUNDS = 3, TYING_TRIES = 2, MOST_TRIES = 14, WIDEST_HOLD_REACHES = 4 };

typedef struct gatherer {
    pk_arena *arena;
    const pk_truss *truss;
    double *left; /* for each joint, how much further the cluster reaches; 0 outside */
    uint32_t *sets;
    pk_index_list queue;
} gatherer;

static void reach_joint(gatherer *g, uint32_t from, uint32_t joint, double left) {
    if (!(left > 0 && g->truss->joints.items[joint].reach > 0))
        return;
    pk_sets_join(g->sets, from, joint);
    if (left > g->left[joint]) {
        g->left[joint] = left;
        PK_PUSH(g->arena, g->queue, joint);
    }
}

/* The lines that a joint in conflict may push are in its cluster from the start. */
static void seed(gatherer *g, uint32_t from, uint32_t post) {
    const pk_truss *truss = g->truss;
    uint32_t own = truss->posts.items[post].joint;
    double far = SPREADING_MM * truss->ground_per_mm;
    bool is_known = g->left[own] == far;
    reach_joint(g, from, own, far);
    const pk_joint *joint = &truss->joints.items[own];
    double range =
        (pk_widest_gap(truss->posts.items[post].limits) + truss->widest_gap) / 2 + joint->reach;
    if (is_known || !(joint->reach > 0))
        return;
    PK_GRID_EACH (slot, &truss->beams, pk_box_around(joint->home, range)) {
        uint32_t near = truss->posts.items[truss->beams.items[slot]].joint;
        if (pk_distance(truss->joints.items[near].home, joint->home) < range)
            reach_joint(g, own, near, 0.8 * far);
    }
}

static void spread_along_beams(gatherer *g) {
    const pk_truss *truss = g->truss;
    for (size_t next = 0; next < g->queue.count; next++) {
        uint32_t joint = g->queue.items[next];
        PK_EACH_POST (post, truss, joint) {
            for (uint32_t p = post - !pk_starts_arc(truss, post);
                 p <= post + !pk_ends_arc(truss, post); p++)
                reach_joint(g, joint, truss->posts.items[p].joint,
                            g->left[joint] - fabs(truss->posts.items[p].station -
                                                  truss->posts.items[post].station));
        }
    }
}

typedef PK_LIST(pk_conflict_cluster) cluster_list;

static cluster_list clusters_of(const gatherer *g, pk_moving_plate *plate) {
    const pk_truss *truss = g->truss;
    const pk_hairpins *hairpins = &plate->survey.hairpins;
    uint32_t *numbers = PK_ZEROED(g->arena, uint32_t, truss->joints.count),
             count = 0; /* plus one */
    for (uint32_t j = 0; j < truss->joints.count; j++)
        if (g->left[j] > 0 && !numbers[pk_sets_find(g->sets, j)])
            numbers[pk_sets_find(g->sets, j)] = ++count;
    pk_conflict_cluster *all = PK_NEW(g->arena, pk_conflict_cluster, count);
    for (size_t c = 0; c < count; c++)
        all[c] = (pk_conflict_cluster){.plate = plate};
    for (uint32_t j = 0; j < truss->joints.count; j++)
        if (g->left[j] > 0)
            PK_PUSH(g->arena, all[numbers[pk_sets_find(g->sets, j)] - 1].joints, j);
    for (uint32_t h = 0; h < hairpins->list.count; h++) {
        uint32_t joint = truss->posts.items[hairpins->list.items[h].post].joint;
        if (g->left[joint] > 0)
            PK_PUSH(g->arena, all[numbers[pk_sets_find(g->sets, joint)] - 1].hairpins, h);
    }
    return (cluster_list){all, count, count};
}

/* Looks at the lines near the joints that are `suspect`. */
static cluster_list find_clusters(pk_arena *arena, pk_moving_plate *plate, const bool *suspect) {
    const pk_truss *truss = &plate->truss;
    const pk_hairpins *hairpins = &plate->survey.hairpins;
    pk_conflict_cluster seen = {.plate = plate};
    for (uint32_t j = 0; j < truss->joints.count; j++)
        if (suspect[j])
            PK_PUSH(arena, seen.joints, j);
    seen.beams = pk_beams_in_reach(arena, truss, seen.joints);
    for (uint32_t h = 0; h < hairpins->list.count; h++)
        if (suspect[truss->posts.items[hairpins->list.items[h].post].joint])
            PK_PUSH(arena, seen.hairpins, h);
    pk_encounters all = pk_find_encounters(arena, &plate->survey, pk_lookout_of(&seen, false, 0));
    gatherer g = {arena, truss, PK_ZEROED(arena, double, truss->joints.count),
                  pk_sets_create(arena, truss->joints.count), .queue = {0}};
    for (const pk_encounter *e = all.items; all.count--; e++) {
        if (!pk_is_conflict(e))
            continue;
        uint32_t mover = pk_joint_at(truss, e->post)->reach > 0 ? e->post : e->from;
        seed(&g, truss->posts.items[mover].joint, e->post);
        seed(&g, truss->posts.items[mover].joint, e->from);
    }
    spread_along_beams(&g);
    return clusters_of(&g, plate);
}

/* Most objections are to detail finer than the beams, which is safe if it moves as one piece. */
static void tie_joints(pk_arena *arena, pk_conflict_cluster *cluster, pk_box_list objections,
                       int try) {
    const pk_truss *truss = &cluster->plate->truss;
    for (size_t i = 0; i < objections.count; i++)
        objections.items[i] =
            pk_box_grown(objections.items[i], try * TIED_MM * truss->ground_per_mm);
    pk_box_tree tree = pk_box_tree_build(arena, objections.items, objections.count);
    uint32_t *leaders = PK_ZEROED(arena, uint32_t, objections.count); /* plus one */
    cluster->held.count = 0;
    for (size_t j = 0; j < cluster->joints.count; j++) {
        uint32_t own = cluster->joints.items[j];
        pk_joint *joint = &truss->joints.items[own];
        pk_box box = pk_box_around(joint->trial, 0);
        /* The beams that pass the place must not turn either. */
        PK_EACH_POST (post, truss, own) {
            box = pk_box_with(box, pk_joint_at(truss, post + !pk_ends_arc(truss, post))->trial);
            box = pk_box_with(box, pk_joint_at(truss, post - !pk_starts_arc(truss, post))->trial);
        }
        pk_box_search search = pk_box_tree_search(&tree, box);
        if (!pk_box_tree_next(&search))
            continue;
        joint->tie = leaders[search.item];
        leaders[search.item] = joint->tie ? joint->tie : own + 1;
        PK_PUSH(arena, cluster->held, own);
    }
}

/* Takes the joints near an objection out of the cluster, for good. */
static void hold_joints(pk_arena *arena, pk_conflict_cluster *cluster, pk_box_list objections,
                        int try) {
    const pk_truss *truss = &cluster->plate->truss;
    for (size_t i = 0; i < objections.count; i++)
        objections.items[i] = pk_box_grown(objections.items[i], try * truss->greatest_reach);
    pk_damp_steps(arena, truss, cluster->joints, NULL, objections, 0);
    pk_box_tree tree = pk_box_tree_build(arena, objections.items, objections.count);
    size_t count = 0;
    cluster->held.count = 0;
    for (size_t j = 0; j < cluster->joints.count; j++) {
        uint32_t own = cluster->joints.items[j];
        pk_joint *joint = &truss->joints.items[own];
        pk_box_search search = pk_box_tree_search(&tree, pk_box_around(joint->place, 0));
        joint->goal = joint->trial;
        if (pk_box_tree_next(&search)) {
            joint->reach = 0;
            PK_PUSH(arena, cluster->held, own);
        } else {
            cluster->joints.items[count++] = own;
        }
    }
    cluster->joints.count = count;
}

/* False if nothing has moved. */
static bool wake(pk_scheduler *scheduler, pk_conflict_cluster cluster) {
    pk_arena *scratch = scheduler->scratch;
    PK_SCRATCH_SCOPE(scratch);
    const pk_truss *truss = &cluster.plate->truss;
    cluster.beams = pk_beams_in_reach(scratch, truss, cluster.joints);
    cluster.joints.items = PK_COPY(scratch, uint32_t, cluster.joints.items, cluster.joints.count);
    pk_index_list features = pk_owners_of_arcs(
        scratch, truss->graph, pk_arcs_of_joints(scratch, truss, cluster.joints, false));
    for (int try = 1; try <= MOST_TRIES && cluster.joints.count; try++) {
        pk_box_list objections = {0};
        bool has_landed =
            pk_wake(scheduler, (pk_agent){&pk_conflict_agents, .features = features,
                                          .subject = &cluster, .objections = &objections});
        if (has_landed || !objections.count) {
            pk_settle_joints(truss, cluster.joints, has_landed);
            return has_landed;
        }
        if (try <= TYING_TRIES)
            tie_joints(scratch, &cluster, objections, try);
        else
            hold_joints(scratch, &cluster, objections,
                        (int)pk_min(try - TYING_TRIES, WIDEST_HOLD_REACHES));
    }
    pk_settle_joints(truss, cluster.joints, false);
    return false;
}

/* An arc counts for a gap more than its length, since its ends cost as much. */
static void hold_solid_ink(pk_arena *scratch, const pk_truss *truss) {
    PK_SCRATCH_SCOPE(scratch);
    pk_ink_cells ink = {.size = CELL_GAPS * truss->widest_gap};
    for (uint32_t post = 0; post < truss->posts.count; post++) {
        double gap = pk_widest_gap(truss->posts.items[post].limits);
        pk_add_ink(scratch, &ink, pk_joint_at(truss, post)->home,
                   gap * (pk_post_length(truss, post) + (pk_starts_arc(truss, post) ? gap : 0)));
    }
    pk_point_table solid = pk_solid_cells(scratch, &ink, MOST_COATS);
    for (pk_joint *joint = truss->joints.items; joint < truss->joints.items + truss->joints.count;
         joint++)
        if (pk_point_table_holds(&solid, pk_ink_cell_at(joint->home, ink.size)))
            joint->reach = 0;
}

bool pk_resolve_conflicts(pk_scheduler *scheduler, pk_moving_plate *plate, pk_claims claims) {
    pk_arena *scratch = scheduler->scratch;
    hold_solid_ink(scratch, &plate->truss);
    plate->survey = pk_conflict_survey_of(scratch, &plate->truss, scheduler->working->before_edits);
    plate->slots = PK_ZEROED(scratch, uint32_t, plate->truss.joints.count);
    size_t joint_count = plate->truss.joints.count;
    bool *suspect = memset(PK_NEW(scratch, bool, joint_count), !claims.count, joint_count);
    for (size_t i = 0; i < claims.count; i++) {
        uint32_t arc = plate->graph.routes[claims.items[i].feature]->uses->arc;
        suspect[plate->truss.posts.items[plate->truss.first_post[arc]].joint] = true;
    }
    bool has_moved = true, leads = false;
    for (int round = 0; round < MOST_ROUNDS && has_moved; round++) {
        PK_SCRATCH_SCOPE(scratch);
        /* What was conceded may find room, now that the lines have moved. */
        memset(plate->survey.grants, 0, plate->truss.posts.count * sizeof(pk_grants));
        pk_survey_forks(scratch, &plate->survey);
        cluster_list clusters = find_clusters(scratch, plate, suspect);
        memset(suspect, false, joint_count);
        has_moved = false;
        for (size_t c = 0; c < clusters.count && !scheduler->cancelled; c++) {
            if (wake(scheduler, clusters.items[c])) {
                has_moved = true;
                for (size_t j = 0; j < clusters.items[c].joints.count; j++)
                    suspect[clusters.items[c].joints.items[j]] = true;
            }
            pk_scheduler_progress(scheduler,
                                  (round + (double)(c + 1) / (double)clusters.count) / MOST_ROUNDS);
        }
        leads |= has_moved;
    }
    return leads;
}
