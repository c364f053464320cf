/* What the agents of displacement see, and how a truss becomes changes of features. */
#pragma once

#include "measures/symbols/conflicts.h"
#include "operators/view.h"

/* What would move less than this stays, so that lines at the rim are not redrawn. */
#define PK_LEAST_STEP_MM 0.002

/* A plate of the working map while it is being displaced. */
typedef struct pk_moving_plate {
    pk_dataset dataset; /* as it was when the truss was built */
    pk_graph graph;
    pk_truss truss;
    pk_conflict_survey survey;
    uint32_t *slots;        /* room for pk_elastic_of */
    pk_index_list points;   /* its features that have points */
    pk_box_tree point_tree; /* of those */
    /* The plates that it follows, and after that many, itself. */
    const struct pk_moving_plate *const *leaders;
    size_t leader_count;
} pk_moving_plate;

/* Conflicts that are solved at once, with the network around them. */
typedef struct pk_conflict_cluster {
    pk_moving_plate *plate;
    pk_index_list joints; /* that may move, rising */
    pk_index_list beams;  /* that they may meet */
    pk_index_list hairpins;
    /* The joints that are tied or held after a refusal; only those near them move anew. */
    pk_index_list held;
    pk_encounters conflicts; /* conceded or not, as the view has them */
} pk_conflict_cluster;

static inline pk_lookout pk_lookout_of(const pk_conflict_cluster *cluster, bool at_trial,
                                       double margin) {
    return (pk_lookout){
        cluster->beams, cluster->hairpins.items, cluster->hairpins.count, at_trial, margin, false};
}

/* Whether either side of an encounter may move. */
static inline bool pk_is_in_cluster(const pk_conflict_cluster *cluster, const pk_encounter *e) {
    const pk_post *posts = cluster->plate->truss.posts.items;
    return pk_list_holds(cluster->joints, posts[e->post].joint) ||
           pk_list_holds(cluster->joints, posts[e->from].joint);
}

/* A copy of the cluster with its conflicts, at the joints' `trial` places or else on the map. */
pk_conflict_cluster *pk_cluster_measured(pk_arena *arena, const pk_conflict_cluster *cluster,
                                         bool at_trial);
/* The length of line in conflicts of some kinds, as a view of a cluster has it. */
double pk_length_in_conflict(pk_arena *arena, const pk_view *view, unsigned kinds);

/* Moves the cluster's joints to `trial` places that clear its conflicts, and concedes those for
 * which there is no room. Returns the number of conflicts conceded. */
size_t pk_spread_joints(pk_arena *arena, const pk_conflict_cluster *cluster);

/* Whether an encounter is between a natural line and the outline of an area that it lies in, as a
 * river's axis lies in its bed. The area shows such a line whatever the gap. */
bool pk_is_axis_and_bank(const pk_truss *truss, const pk_encounter *encounter);
/* Concedes the least important of each group of jammed encounters, or `all` of them. Returns how
 * many, and adds the joints that may now move otherwise to `freed`. */
size_t pk_concede_jams(pk_arena *arena, const pk_conflict_survey *survey, pk_encounters jammed,
                       bool all, pk_index_list *freed);

/* Concedes all conflicts in bundles of equals that are far too many for the room, since spreading
 * some would only inflate them. `all` is in the order of posts. False if there is no new one. */
bool pk_concede_bundles(const pk_conflict_survey *survey, pk_encounters all);

/* Scales the steps of joints, from `before` or else from their `place` to their `trial`: by `share`
 * at some places, and not at all further off. */
void pk_damp_steps(pk_arena *arena, const pk_truss *truss, pk_index_list joints,
                   const pk_point *before, pk_box_list places, double share);
/* Damps them wherever some of `beams` have come to cross. */
void pk_untangle_steps(pk_arena *arena, const pk_truss *truss, pk_index_list joints,
                       const pk_point *before, pk_index_list beams);

/* A plate that follows the displacement of others. */
typedef struct pk_followers {
    pk_moving_plate *plate;
    pk_point *goals;  /* of each joint */
    pk_box_list held; /* where a hard constraint has objected */
} pk_followers;

/* How far what lies at a place moves with the lines of `plates` that have at least its priority. On
 * such a line it is that line's shift; beside it the shift fades (after Legrand et al. 2005). */
pk_point pk_shift_field_at(const pk_moving_plate *const *plates, size_t count, pk_point place,
                           int priority);

/* Beyond this distance a line has no say in the field. */
double pk_field_range(const pk_truss *truss);
/* How far from a line its shift is felt. */
double pk_fading_range(const pk_truss *truss, double shift);
/* How far the points of a feature, as it is `now`, lie from where the plate's leaders take them. */
double pk_lag_of_points(const pk_working_map *working, const pk_moving_plate *plate,
                        uint32_t feature, const pk_feature *now);

/* The features that run along some arcs, in rising order. */
pk_index_list pk_owners_of_arcs(pk_arena *arena, const pk_graph *graph, pk_index_list arcs);
/* The arcs of the joints; with `moved_only`, of those whose `trial` is not their `place`. */
pk_index_list pk_arcs_of_joints(pk_arena *arena, const pk_truss *truss, pk_index_list joints,
                                bool moved_only);

/* Redraws the features along some arcs: as the joints' `trial` places have them or, if it is not
 * NULL, with `tracks` in place of each arc of the graph. */
void pk_redraw_arcs(pk_view *trial, const pk_moving_plate *plate, pk_index_list arcs,
                    const pk_track *tracks);
/* Moves the points of a feature of `plate` with the lines of `leaders`. */
void pk_carry_points(pk_view *trial, const pk_moving_plate *plate, uint32_t feature,
                     const pk_moving_plate *const *leaders, size_t count);

/* Hairpins in a row on one stroke. */
typedef struct pk_hairpin_series {
    const pk_moving_plate *plate;
    const pk_hairpin *first;
    size_t count;
    pk_track *tracks; /* of each arc, as the map has them */
    size_t removed;   /* the first of the pair that a trial takes out, plus one */
    uint32_t arc;     /* that it redraws, */
    pk_track track;   /* and how */
} pk_hairpin_series;

/* The width that the most crowded legs of a series lack, however they are displaced, and the first
 * and last of those legs. Leg n leads to hairpin n. */
double pk_lacking_room(const pk_hairpin_series *series, size_t legs[2]);
