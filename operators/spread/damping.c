/* Taking part of a trial back, smoothly, where it does harm. */
#include "measures/symbols/tangles.h"
#include "operators/spread/cluster.h"

/* Round a place where a step fails, it fades in over this distance. */
static const double FADING_MM = 1.5;
enum { MOST_ROUNDS = 10 };

void pk_damp_steps(pk_arena *arena, const pk_truss *truss, pk_index_list joints,
                   const pk_point *before, pk_box_list places, double share) {
    PK_SCRATCH_SCOPE(arena);
    pk_box_tree tree = pk_box_tree_build(arena, places.items, places.count);
    double range = FADING_MM * truss->ground_per_mm;
    for (size_t j = 0; j < joints.count && places.count; j++) {
        pk_joint *joint = &truss->joints.items[joints.items[j]];
        pk_point from = before ? before[j] : joint->place;
        double least = range;
        PK_TREE_EACH (search, &tree, pk_box_around(joint->place, range))
            least = pk_min(least,
                           pk_distance(joint->place,
                                       pk_nearest_in_box(places.items[search.item], joint->place)));
        double t = least / range;
        if (t < 1)
            joint->trial = pk_lerp(from, joint->trial, share + (1 - share) * t * t * (3 - 2 * t));
    }
}

void pk_untangle_steps(pk_arena *arena, const pk_truss *truss, pk_index_list joints,
                       const pk_point *before, pk_index_list beams) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        PK_SCRATCH_SCOPE(arena);
        pk_index_list tangled = pk_find_tangled_beams(arena, truss, beams);
        pk_box_list places = {0};
        for (size_t i = 0; i < tangled.count; i++)
            PK_PUSH(arena, places,
                    pk_box_of_edge(pk_joint_at(truss, tangled.items[i])->place,
                                   pk_joint_at(truss, tangled.items[i] + 1)->place));
        if (!places.count)
            return;
        pk_damp_steps(arena, truss, joints, before, places, round < MOST_ROUNDS / 2 ? 0.6 : 0);
    }
}
