/* The checks by which a map is judged, whoever made it.
 *
 * An inspection looks at a case and writes down what it finds for one or more checks. One that
 * needs no source is run on the source too, which gives the values before and tells which
 * violations are inherited. Inspections run on several threads at once, each with its own arena. */
#ifndef PK_CONSTRAINTS_CHECK_H
#define PK_CONSTRAINTS_CHECK_H

#include "geometry/graph/graph.h"
#include "model/spec.h"

#define PK_NO_FEATURE UINT32_MAX

/* The fields and values of a data set's layers (model/attributes/fields.h). */
typedef struct pk_attributes pk_attributes;

/* The source or the result. Both have the same layers in the same order, though one may be empty.
 */
typedef struct pk_case_data {
    const pk_dataset *dataset;
    const pk_graph *graph;
    const pk_attributes *attributes; /* NULL if they are not at hand */
} pk_case_data;

typedef struct pk_relatives {
    const uint32_t *features; /* in the other data set, perhaps in another layer */
    size_t count;
} pk_relatives;

typedef struct pk_lineage {
    const pk_relatives
        *heirs; /* of each source feature: none if it was dropped, several if split */
    const pk_relatives *ancestors; /* of each result feature: several if they were merged */
    /* For each source feature, whether the rules ask for it to go, as `keep` does. Being too small
     * is not noted here: a check must see that for itself. */
    const bool *excused;
    /* For those of the excused that selection or thinning may drop, the key. What they joined and
     * served is still owed. NULL if there are none. */
    const char *const *thinned_by;
    const struct pk_proximity *spared; /* see constraints/density/spared.h; may be NULL */
} pk_lineage;

/* Whether a source feature is no part of what the map has to stand for. */
static inline bool pk_is_unwanted(const pk_lineage *lineage, size_t feature) {
    return lineage->excused[feature] && !(lineage->thinned_by && lineage->thinned_by[feature]);
}

typedef struct pk_case {
    const pk_spec *spec;
    const pk_case_data *map;    /* the data set to judge */
    const pk_case_data *source; /* NULL if there is none, or if `map` is the source */
    pk_lineage lineage;         /* with a source */
} pk_case;

/* What a violation means for the verdict, unless the rules say otherwise. */
typedef enum pk_weight {
    PK_INFORMS,
    PK_WARNS,               /* binding if its family is hard */
    PK_BINDS_IF_INTRODUCED, /* one that the source had too is a warning */
    PK_BINDS,
} pk_weight;

/* How the values that an inspection notes become the layer's. */
typedef enum pk_pooling { PK_ADDS_UP, PK_GREATEST, PK_LEAST, PK_MEAN } pk_pooling;

typedef struct pk_check {
    const char *name;
    const char *code;    /* in the catalogue of Blana (2022), such as G5; or NULL */
    const char *element; /* of ISO 19157 */
    const char *unit;    /* of its value: count, mm, mm2, % */
    const char *items;   /* what is tested, in the plural: features, line ends, mm of line */
    const char *fault;   /* what a violation means, in a cartographer's words */
    pk_family family;
    pk_weight weight;
    pk_pooling pooling;
    bool
        knows_origin; /* it marks inherited faults itself: one of the source nearby is not enough */
} pk_check;

typedef struct pk_fault {
    pk_point place;
    double reach;            /* how far it extends from `place`, in ground units */
    double value, limit;     /* on the map */
    const char *unit;        /* NULL for the check's */
    double items;            /* how many of those tested it stands for; 0 means one */
    uint32_t feature, other; /* of the judged map; `other` may be PK_NO_FEATURE */
    bool of_source;          /* the features are the source's, as one that is missing must be */
    bool inherited;          /* for an inspection that compares, and knows it */
    const char *reason;      /* NULL for the check's; it is copied */
} pk_fault;

typedef struct pk_findings pk_findings;

/* A check with no items in a layer does not apply there, and gets no row. */
void pk_note_items(pk_findings *findings, const pk_check *check, uint32_t layer, double items);
/* `weight` matters to PK_MEAN alone. A check that notes no value has its count of violations. */
void pk_note_value(pk_findings *findings, const pk_check *check, uint32_t layer, double value,
                   double weight);
/* The limit on the value; 0 unless it is noted. The greatest stands. */
void pk_note_limit(pk_findings *findings, const pk_check *check, uint32_t layer, double limit);
void pk_note_fault(pk_findings *findings, const pk_check *check, pk_fault fault);
/* The check cannot run on the layer, so it neither passes nor fails. `reason` is copied. */
void pk_note_skipped(pk_findings *findings, const pk_check *check, uint32_t layer,
                     const char *reason);

enum { PK_MOST_CHECKS_PER_INSPECTION = 8 };

typedef struct pk_inspection {
    const pk_check *checks[PK_MOST_CHECKS_PER_INSPECTION + 1]; /* NULL ends them */
    bool compares; /* it is run once, with a source; without one its checks are skipped */
    /* `arena` is scratch, and is rewound afterwards. */
    void (*run)(pk_arena *arena, const pk_case *subject, pk_findings *findings);
} pk_inspection;

/* In the order of the report; the list ends with NULL. */
extern const pk_inspection *const pk_inspections[];

static inline const pk_limits *pk_limits_of(const pk_case *subject, const pk_case_data *data,
                                            uint32_t feature) {
    return &subject->spec->limits[data->dataset->features[feature].rule];
}

#endif
