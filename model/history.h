/* The record of a run: what the agents hand to the store. Values are in map units (mm, mm²),
 * places in the map's plane. An id is an index plus one, so that 0 means none. */
#pragma once

#include <stdint.h>

#include "model/change.h"
#include "model/waiver.h"
#include "perkal/run.h"

typedef struct pk_agent_record {
    const char *kind;       /* segment, feature or group */
    const char *class_name; /* A to D; neck or crowd for a group; NULL for a feature */
    const char *outcome;    /* unchanged, satisfied, improved, unresolved or eliminated */
    bool changed;           /* the map, at some time */
    uint32_t group_id;      /* the group that a segment last joined */
    double satisfaction_before, satisfaction_after;
    const uint32_t *features; /* indices into the data set */
    size_t feature_count;
    const uint32_t *members; /* of a group on the graph: the ids of its segments */
    size_t member_count;
    uint32_t arc; /* a segment's place on the source; PK_NO_INDEX for other kinds */
    double from_station, to_station;
} pk_agent_record;

typedef struct pk_evaluation_record {
    const char *constraint;
    float value, goal, satisfaction;
} pk_evaluation_record;

typedef struct pk_state_record {
    uint32_t agent_id;
    uint32_t parent_id;     /* 0 for the state that an agent finds when it wakes */
    const char *operation;  /* NULL for such a state */
    const char *parameters; /* a JSON object, or NULL */
    bool accepted;          /* accepted states, in the order of their ids, lead to the output */
    const char *reason;     /* why it was kept or rolled back, in a cartographer's words */
    double satisfaction;    /* NAN where the guard refused it before it was scored */
    const pk_evaluation_record *evaluations;
    size_t evaluation_count;
    const pk_change *changes; /* of an accepted state */
    size_t change_count;
} pk_state_record;

typedef struct pk_lineage_record {
    pk_fate fate;
    const char *rule; /* the key that decided, such as size.min_area; NULL if plainly kept */
    uint32_t heir;    /* the feature it was merged into, or PK_NO_INDEX */
    uint32_t parts_removed;
    uint32_t origin; /* of a feature that an agent added: the source feature with its attributes */
    bool gives_ground; /* it is eliminated, and its neighbours get its ground */
    bool is_piece;     /* it was cut from its origin after shaping, and stands for the same */
} pk_lineage_record;

/* Of Blana (2022): what is on the map, and how it is drawn. */
typedef enum pk_quality_phase { PK_SEMANTIC, PK_GEOMETRIC, PK_QUALITY_PHASES } pk_quality_phase;

typedef struct pk_quality_record {
    const char *check; /* pockets, separation, granularity, shift, loss, ... */
    const char *code;  /* in Blana's catalogue, or NULL */
    uint32_t layer;
    const char *element; /* ISO 19157 */
    const char *unit;
    const char *items; /* what is tested */
    double items_tested;
    double rate, max_rate; /* shares of those that fail, and that may */
    const char *skipped;   /* why it did not run, or NULL */
    bool informs;          /* it has no say in the verdict, and gives no warning */
    double value_before, value_after, limit; /* NAN where there is none */
    double value_pooled; /* over the layer; `value_after` may be the worst violation's instead */
    size_t violations_before, violations_after;
    size_t first_violation; /* in the history's list, where they follow each other */
    size_t waived;          /* of the violations */
    pk_quality_phase phase;
    bool binding; /* a failure means the specification is not met; otherwise it is a warning */
    bool passed;
} pk_quality_record;

typedef struct pk_violation_record {
    const struct pk_constraint *constraint;
    pk_point place;
    double reach; /* how far it extends from there */
    double value, limit;
    const char *unit;
    double items;            /* how many of those tested it stands for */
    double length_mm;        /* of the line that is at fault; 0 if that has no meaning */
    const pk_waiver *waiver; /* that accepts it, or NULL */
    uint32_t feature;
    uint32_t other_feature; /* or PK_NO_INDEX */
    bool of_source;         /* the two are features of the source, not of the map */
    bool informs;
    uint32_t agent_id;
    uint32_t segment_id; /* the agent at its place, if it lies along a line; else 0 */
    bool inherited;      /* the source had it too */
    bool binding;
    const char *reason;
} pk_violation_record;

typedef struct pk_waiver_record {
    const pk_waiver *waiver;
    size_t matches; /* the violations that it accepts */
} pk_waiver_record;

typedef struct pk_phase_verdict {
    bool met;
    size_t places, places_before; /* that bind, and that those checks find in the source */
    size_t waived;
    double faulty_line_mm;
} pk_phase_verdict;

/* What one square of the density grid holds. */
typedef struct pk_density_cell {
    pk_point corner; /* the south-west one */
    double objects, line_mm, ink_mm2;
} pk_density_cell;

#define PK_DENSITY_CELL_MM 10.0

/* By their corners, in pk_point_order. */
typedef PK_LIST(pk_density_cell) pk_density_cells;

/* Ground of a coverage, by its class in the source and on the map. */
typedef struct pk_class_flow {
    uint32_t layer;
    const char *from, *to; /* NULL where it is not covered */
    double area_mm2;
} pk_class_flow;

typedef PK_LIST(pk_class_flow) pk_class_flows;

typedef struct pk_history {
    pk_history_detail detail; /* with none, `states` has only those that change whole features */
    PK_LIST(pk_agent_record) agents;
    PK_LIST(pk_state_record) states;
    pk_lineage_record *lineage; /* one for each feature of the map */
    PK_LIST(pk_quality_record) quality;
    PK_LIST(pk_violation_record) violations;
    pk_class_flows class_flows;
    pk_density_cells density_before, density_after;
    double density_side; /* of a square, in the plane */
    PK_LIST(pk_waiver_record) waivers;
    pk_phase_verdict phases[PK_QUALITY_PHASES];
    size_t phase_count; /* that were judged */
    double line_mm;     /* of the map */
    bool has_source;
    size_t returned_lines; /* that the previous sheet dropped, and that this one needs */
    bool met;
} pk_history;
