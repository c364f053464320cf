/* The explanation of one feature or place: read from the stored tables, put into words once, and
 * written as text or JSON. Lengths are on the map. Failures of SQLite stick to the database, and
 * everything runs under a try of the arena. */
#pragma once

#include <stdio.h>

#include "store/coordinates/plane_map.h"

typedef struct pk_measurement {
    const char *constraint;
    double value, goal, satisfaction;
} pk_measurement;

/* A state that an agent found or tried. */
typedef struct pk_told_state {
    int64_t state_id, parent_id;
    const char *operation, *parameters, *reason;
    const char *verdict; /* found, kept, refused or rolled back */
    bool accepted;
    double satisfaction;
    PK_LIST(pk_measurement) measurements;
    const char *action, *result; /* in words; a state that was found has no action */
} pk_told_state;

/* What an agent did between waking and resting. */
typedef struct pk_waking {
    int64_t agent_id;
    const char *kind, *class_name, *title;
    pk_told_state found;
    PK_LIST(pk_told_state) trials;
} pk_waking;

/* A place that the reader may ask about next. */
typedef struct pk_pointer {
    pk_point place;
    const char *text;
    const char *constraint; /* the rest is for a violation */
    double value, limit;
    const char *unit, *origin;
    bool binding;
} pk_pointer;

typedef PK_LIST(pk_pointer) pk_pointer_list;

typedef struct pk_operator_count {
    const char *name;
    int64_t tried, kept, refused;
} pk_operator_count;

typedef struct pk_refusal_tally {
    const char *reason;
    int64_t count;
} pk_refusal_tally;

typedef struct pk_explanation {
    pk_database *database;
    pk_arena *arena;
    const char *path;
    pk_locator
        locator; /* places are in the plane, but are asked and told as the layers have them */
    double scale, units_per_mm;
    bool is_abridged; /* the file lacks what was tried in vain */

    const char *layer;
    int64_t feature_id;
    const char *fate, *rule;

    bool has_place;
    pk_point place;
    double distance_mm; /* from the place to the feature's source */
    int64_t segment_id; /* the agent of the stretch there; 0 if the explanation is of the feature */
    double station;
    int64_t removal_id; /* or the state that eliminated the ring there */

    double greatest_shift_mm;      /* of a whole feature */
    PK_LIST(const char *) summary; /* sentences */
    PK_LIST(const char *) wrong;
    PK_LIST(pk_operator_count) operators;
    PK_LIST(pk_refusal_tally) refusals;
    PK_LIST(pk_waking) turns;
    pk_pointer_list places, nearby, violations;
} pk_explanation;

/* account_subject.c: what is asked about. */
pk_status pk_explanation_find_feature(pk_explanation *told, pk_error *error);
pk_status pk_explanation_find_place(pk_explanation *told, pk_error *error);

/* account_history.c. Copies the agents concerned, their states and their evaluations to the
 * temporary tables `involved`, `states` and `marks`, and reads the violations and the turns. */
void pk_explanation_read_history(pk_explanation *told);

/* account_summary.c, and account_overview.c for a whole feature. They follow the history. */
void pk_explanation_summarize(pk_explanation *told);
void pk_explanation_survey_feature(pk_explanation *told);

/* Failures of writing stick to the stream. */
void pk_explanation_write_text(const pk_explanation *told, FILE *out);
void pk_explanation_write_json(const pk_explanation *told, FILE *out);

/* account_words.c. Whatever it has no words for keeps its stored name and reason. */

/* A copy of a column's text, or NULL; and of the first that a query gives, or "". */
const char *pk_explanation_column(const pk_explanation *told, pk_query query, int column);
const char *pk_explanation_ask(const pk_explanation *told, const char *sql, pk_values parameters);

const char *pk_say_number(const pk_explanation *told, double value);
/* "1 stretch", "2,000 stretches". */
const char *pk_say_count(const pk_explanation *told, int64_t count, const char *one,
                         const char *many);
/* "X,Y", as --at takes it. */
const char *pk_say_place(const pk_explanation *told, pk_point place);
const char *pk_say_segment_class(const char *class_name);
const char *pk_say_operator(const char *name);
/* `list` with one more item, after `mark` if it has any. */
const char *pk_say_also(const pk_explanation *told, const char *list, const char *mark,
                        const char *item);
const char *pk_say_fault(const pk_explanation *told, pk_measurement fault, bool with_goal);

/* account_steps.c. Fills the verdict, action and result. `parent` may be NULL. */
void pk_say_step(const pk_explanation *told, pk_told_state *step, const pk_told_state *parent);

/* The area of the ring that a state finds too small, or eliminates; else NAN. */
double pk_ring_area_of(const pk_told_state *step);
