/* What constraints and operators see of an agent: as it was found, or as a trial would leave it.
 * The map itself is never touched. */
#pragma once

#include "geometry/geos/bridge.h"
#include "geometry/graph/piece_index.h"
#include "model/working_map.h"
#include "operators/select/pruning.h"

/* The kinds of agent, as bits. Each names the type of its view's `subject`. */
typedef enum pk_kind {
    PK_FOR_LINES = 1 << 0,       /* none: it has a site */
    PK_FOR_DRAWING = 1 << 1,     /* pk_drawing_plan; preprocessing, which is not scored */
    PK_FOR_OBJECT = 1 << 2,      /* pk_selected_object */
    PK_FOR_AMALGAM = 1 << 3,     /* pk_amalgam */
    PK_FOR_CLUSTER = 1 << 4,     /* pk_point_cluster */
    PK_FOR_RELATION = 1 << 5,    /* pk_related */
    PK_FOR_AREA = 1 << 6,        /* pk_area_neighbours */
    PK_FOR_RING = 1 << 7,        /* pk_small_ring */
    PK_FOR_ISLAND = 1 << 8,      /* pk_island */
    PK_FOR_MESH = 1 << 9,        /* pk_narrow_mesh */
    PK_FOR_SYMBOLS = 1 << 10,    /* pk_point_setting, among symbols that collide */
    PK_FOR_POINT = 1 << 11,      /* pk_point_setting */
    PK_FOR_NETWORK = 1 << 12,    /* pk_network_part */
    PK_FOR_BUNDLE = 1 << 13,     /* pk_bundle */
    PK_FOR_HAIRPINS = 1 << 14,   /* pk_hairpin_series */
    PK_FOR_CONFLICT = 1 << 15,   /* pk_conflict_cluster */
    PK_FOR_FOLLOWERS = 1 << 16,  /* pk_followers */
    PK_FOR_LEVEL = 1 << 17,      /* pk_level_on_sheet */
    PK_FOR_SUMMIT = 1 << 18,     /* pk_summit */
    PK_FOR_CONTOUR = 1 << 19,    /* pk_contour_on_slope */
    PK_FOR_TERRACE = 1 << 20,    /* none: its features are buildings that touch */
    PK_FOR_BUILDING = 1 << 21,   /* none */
    PK_FOR_BLOCK = 1 << 22,      /* pk_block */
    PK_FOR_BUILT_AREA = 1 << 23, /* none; it is reshaped as a building is, but stays on the graph */
    PK_FOR_ISLETS = 1 << 24,     /* pk_islet_group */
    PK_FOR_FACE = 1 << 25,       /* pk_face_part */
    PK_FOR_OUTLINES = PK_FOR_BUILDING | PK_FOR_BUILT_AREA,
    /* Solids have constraints of their own in place of those on lines. */
    PK_FOR_SOLIDS = PK_FOR_TERRACE | PK_FOR_BUILDING | PK_FOR_BLOCK,
    PK_FOR_FEATURES = (1 << 25) - 1 - PK_FOR_LINES - PK_FOR_SOLIDS,
    /* Those whose changes are charged to max_displacement. */
    PK_DISPLACING = PK_FOR_HAIRPINS | PK_FOR_CONFLICT | PK_FOR_FOLLOWERS,
} pk_kind;

/* What a trial makes of one feature. */
typedef struct pk_revision {
    uint32_t feature;
    uint32_t other; /* its heir, or the origin of one that is added; or PK_NO_INDEX */
    pk_fate fate;
    const char *rule; /* for its lineage, if it is not the agent's */
    pk_feature after;
    pk_feature dropped;  /* paths of `after` that go: a copy without them would cost too much */
    pk_feature left_out; /* the edges that a bundle cuts from it */
    bool is_heir;        /* it only gains the ground of a part that goes */
    pk_point step;       /* by which paths have moved, if that is all */
    double lost_length;  /* that it no longer shows */
    /* Filled by pk_measure_trial. */
    pk_path_list gone, fresh;   /* the paths that only the map has, and that only `after` has */
    pk_line_list erased, drawn; /* the same for runs of edges */
    pk_ledger ledger;           /* as it would be */
} pk_revision;

typedef struct pk_view {
    pk_kind kind;
    const pk_limits *limits;
    const struct pk_view *before;           /* NULL if the agent found it so */
    const struct pk_constraint *constraint; /* the one that is being asked */
    const struct pk_constraint *cause;      /* of the agent's order, if it has one */
    int effort;                             /* times that agents have failed here already */
    pk_changes changes;                     /* from `before` to this */
    const char *remark; /* why the changes are good, in a cartographer's words */

    struct pk_site *site; /* an agent on the graph has this, and one of whole features the rest */

    pk_working_map *working;
    pk_index_list features;
    void *subject;
    PK_LIST(pk_revision) revisions; /* one for each feature that changes */
    pk_index_list added;            /* the revisions of new features */
    /* The changes only leave out what the rules ask, or have passed a larger scale's audits. */
    bool needs_no_audit;
    bool only_cuts;          /* lines are cut into pieces, and none moves */
    bool gives_ground;       /* polygons that are eliminated give theirs to their neighbours */
    pk_box_list *objections; /* if not NULL, gets every place where a hard constraint fails */
    pk_pruning *network;     /* if the changes take links from one, */
    pk_network_list dropped; /* and their ways */
    /* The ground that changes class, if it is a face's trial. The faces are redrawn afterwards. */
    struct pk_exchange *exchange;
} pk_view;

/* Gives a copy of a view revisions of its own, so that a trial can build on another. */
void pk_view_branch(pk_view *trial);

/* NULL if the view leaves the feature as the map has it. */
pk_revision *pk_view_revision(const pk_view *view, uint32_t feature);
/* A feature, and its lineage, as the view has them. */
pk_lineage_record pk_view_lineage(const pk_view *view, uint32_t feature);
const pk_feature *pk_view_feature(const pk_view *view, uint32_t feature);

static inline double pk_view_mm(const pk_view *view, double length) {
    return length / view->working->spec->ground_per_mm;
}

static inline void pk_object_at(const pk_view *trial, pk_box box) {
    if (trial->objections)
        PK_PUSH(trial->working->arena, *trial->objections, box);
}

/* These add a change to a trial, in the working map's scratch. The list of paths is copied; their
 * points must outlast the run. The revision that is returned lasts until the next change. */
pk_revision *pk_change_redraw(pk_view *trial, uint32_t feature, const pk_path *paths, size_t count);
/* The new feature takes its attributes from `origin`. */
pk_revision *pk_change_add(pk_view *trial, uint32_t layer, uint32_t origin, const pk_path *paths,
                           size_t count);
/* Turns a new line in place so that it runs as `model` does, or leads on from it. */
void pk_follow_direction(const pk_working_map *working, uint32_t model, pk_line line);
/* Moves the paths from `first` up to `end`. */
pk_revision *pk_change_move(pk_view *trial, uint32_t feature, size_t first, size_t end,
                            pk_point step);
pk_revision *pk_change_retire(pk_view *trial, uint32_t feature, pk_fate fate, uint32_t heir);
/* `mark` is PK_MASK or PK_MARK_INDEX. */
void pk_change_mark(pk_view *trial, uint32_t feature, pk_change_kind mark);
/* False if the part cannot be united with its heir. */
bool pk_change_remove(pk_view *trial, uint32_t feature, uint32_t part, uint32_t heir);
