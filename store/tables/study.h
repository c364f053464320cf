/* The tables of a stored study; docs/tuning.md describes them. Failures stick to the database. */
#pragma once

#include "rules/study/factor.h"
#include "store/output/output.h"
#include "store/tables/result.h"

/* Rises only when a reader of the version before would misread the tables. */
enum { PK_STUDY_FORMAT_VERSION = 1 };

typedef enum pk_goal { PK_MAXIMIZE = -1, PK_NO_GOAL, PK_MINIMIZE } pk_goal;

typedef struct pk_study_measure {
    const char *name, *unit, *meaning;
    pk_goal goal;
    size_t rank; /* among the objectives, from 1; 0 if it is none */
} pk_study_measure;

typedef struct pk_study_trial {
    const char *phase; /* grid, sample or search */
    double *settings;  /* for each factor */
    double *measures;  /* NAN where there is no value */
    bool done, on_front;
} pk_study_trial;

typedef struct pk_study_record {
    pk_factors factors;
    PK_LIST(pk_study_measure) measures;
    pk_study_trial *trials; /* an id is an index plus one */
    size_t trial_count;
    size_t seed;
    const char *reference;
    pk_box place; /* of the small maps */
    /* What must stay the same for the study to be resumed. */
    const char *design, *rules_digest, *input_digest;
} pk_study_record;

/* Paths of one feature that reach into the study's place. They are true only within it. */
typedef struct pk_clipping {
    const char *layer;
    double width; /* of the line, or of a point's symbol, in the plane's units */
    pk_stored_shape shape;
} pk_clipping;

typedef PK_LIST(pk_clipping) pk_clippings;

typedef struct pk_operator_tally {
    const char *class_name, *operation;
    size_t tried, accepted;
} pk_operator_tally;

typedef struct pk_judged_map {
    const pk_dataset *map;
    const pk_history *history;
} pk_judged_map;

/* What is stored of a trial beside its row, and need not stay in memory. */
typedef struct pk_trial_details {
    const char *error; /* NULL unless it failed; it then has nothing else but perhaps rules */
    const char *rules;
    pk_judged_map by_base, by_own;
    PK_LIST(pk_operator_tally) operators;
    pk_clippings clippings;
} pk_trial_details;

/* The mean of one measure over the trials at one level of one factor. */
typedef struct pk_effect {
    const pk_factor *factor;
    const char *measure, *level;
    double position; /* the level as a number, or else its index */
    size_t trials;
    double mean, least, greatest;
    double explained; /* the share of the measure's variance that lies between all the levels */
} pk_effect;

typedef PK_LIST(pk_effect) pk_effects;

/* Makes the output's draft a GeoPackage whose one layer is the study's place. */
pk_status pk_study_create(const pk_output *output, pk_arena *arena, const pk_source *source,
                          pk_box place, pk_error *error);
/* Adds all tables but perkal_run, with no trial in them. */
void pk_study_write_plan(pk_database *database, pk_arena *arena, const pk_study_record *study);

/* Opens a study for trials to be added; each transaction reaches the disk whole or not at all. */
void pk_study_open_to_add(pk_database *database, const char *path);
/* Refuses a database that holds no study, or one of a newer format. */
pk_status pk_study_check_format(pk_database *database, const char *path, pk_error *error);
/* Refuses a stored study that is not `study`; else marks its trials done, with their measures. */
pk_status pk_study_recall(pk_database *database, const char *path, pk_arena *arena,
                          pk_study_record *study, pk_error *error);

void pk_study_add_trial(pk_database *database, pk_arena *arena, const pk_study_record *study,
                        size_t index, const pk_trial_details *details);
/* `edition` is trial, source or reference; `trial_id` is 0 for the last two. */
void pk_study_add_clippings(pk_database *database, pk_arena *arena, const char *edition,
                            size_t trial_id, pk_clippings clippings);
/* Replaces the front, the best trial (an id, or 0) and the effects. */
void pk_study_write_findings(pk_database *database, const pk_study_record *study, size_t best_id,
                             pk_effects effects);
