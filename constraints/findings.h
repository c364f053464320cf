/* What one inspection finds in one data set. */
#pragma once

#include "constraints/registry.h"
#include "measures/distance/proximity.h"

typedef struct pk_fault {
    pk_point place;
    double reach;            /* how far it extends from `place`, in ground units */
    double value, limit;     /* on the map */
    const char *unit;        /* NULL for the check's */
    double items;            /* how many of those tested it stands for; 0 means one */
    uint32_t feature, other; /* of the judged map; `other` may be PK_NO_FEATURE */
    bool of_source;          /* the features are the source's, as one that is missing must be */
    bool inherited;          /* for an inspection that compares, and knows it */
    bool is_allowed;         /* another rule asks for it, so it only warns */
    double length_mm;        /* of the line at fault, where the items are not that */
    const char *reason;      /* NULL for the check's; it is copied */
} pk_fault;

typedef struct pk_tally {
    double items;
    double pooled, weight; /* of the values */
    double limit;
    const char *skipped;
    PK_LIST(pk_fault) faults;
} pk_tally;

struct pk_findings {
    pk_arena *arena;
    const pk_case *subject;
    pk_constraint_list constraints; /* those that share the inspection */
    pk_tally *tallies;              /* [constraint][layer]; NULL if it was not run */
    pk_class_flows class_flows;
    pk_density_cells density;
};

/* A check with no items in a layer does not apply there, and gets no row. */
void pk_note_items(pk_findings *findings, const pk_constraint *check, uint32_t layer, double items);
/* `weight` matters to PK_MEAN alone. A check that notes no value has its count of violations. */
void pk_note_value(pk_findings *findings, const pk_constraint *check, uint32_t layer, double value,
                   double weight);
/* The limit on the value; 0 unless it is noted. The greatest stands. */
void pk_note_limit(pk_findings *findings, const pk_constraint *check, uint32_t layer, double limit);
void pk_note_no_limit(pk_findings *findings, const pk_constraint *check, uint32_t layer);
void pk_note_fault(pk_findings *findings, const pk_constraint *check, pk_fault fault);
/* The check cannot run on the layer, so it neither passes nor fails. `reason` is copied. */
void pk_note_skipped(pk_findings *findings, const pk_constraint *check, uint32_t layer,
                     const char *reason);

/* Of two features in conflict, the one that is not locked comes first. */
pk_fault pk_blame_unlocked(const pk_case *subject, pk_fault fault);

/* Runs the inspection that the constraints share, or notes that it lacks a source. The findings
 * live in `arena`. */
pk_findings pk_inspect(pk_arena *arena, pk_arena *scratch, pk_constraint_list constraints,
                       const pk_case *subject);
pk_tally *pk_findings_tally(const pk_findings *findings, const pk_constraint *check,
                            uint32_t layer);
double pk_tally_value(const pk_tally *tally, const pk_constraint *check);

/* Faults that belong to a feature or a layer as a whole, and so have no place of their own. */

/* Placed on the feature's middle vertex; nowhere if it has no geometry. */
static inline pk_fault pk_fault_of_feature(const pk_dataset *dataset, uint32_t feature,
                                           const char *reason) {
    const pk_feature *own = &dataset->features[feature];
    pk_line line = own->path_count ? own->paths[0].line : (pk_line){0};
    return (pk_fault){.place = line.count ? line.points[line.count / 2] : (pk_point){NAN, NAN},
                      .value = 1,
                      .feature = feature,
                      .other = PK_NO_FEATURE,
                      .reason = reason};
}

static inline pk_fault pk_fault_over(pk_box box, uint32_t feature) {
    return (pk_fault){.place = pk_box_middle(box),
                      .reach = pk_max(box.east - box.west, box.north - box.south) / 2,
                      .feature = feature,
                      .other = PK_NO_FEATURE};
}
