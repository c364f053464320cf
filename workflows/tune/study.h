/* A study at work, and its parts, which tune.c takes in order. */
#pragma once

#include "audit/matching.h"
#include "perkal/tune.h"
#include "store/tables/study.h"
#include "workflows/audit/counterpart.h"
#include "workflows/generalize/generalize.h"

typedef struct pk_study {
    pk_run *reader; /* has the source; its `tables` are the study's */
    pk_tune_options options;
    const pk_rules *given_rules;
    pk_rules *rules;            /* the base: those, over the rules of the study file */
    PK_LIST(pk_rules *) probes; /* the base with one value each, until the input is read */
    pk_study_record record;
    size_t sample_count; /* the trials before the search; all, in a grid */

    /* Loaded once under the base rules. Trials only read these. */
    pk_run yardstick;
    pk_counterpart reference;

    struct pk_trial_pool *pool;
} pk_study;

/* A trial's map with the yardstick's layers, and what the audit says of it. */
typedef struct pk_judgement {
    pk_dataset map;
    pk_lineage lineage;
    pk_history history;
} pk_judgement;

/* Reports a failure that stuck to the study's file. */
pk_status pk_study_check_writing(const pk_study *study);

/* plan.c */

/* Fills the base rules, the factors and the measures, and makes room for the trials. */
pk_status pk_study_plan(pk_study *study);
/* Tries every value on the base rules and on the input, which it reads. */
pk_status pk_study_read(pk_study *study);
void pk_study_drop_probes(pk_study *study);

/* measures.c */

pk_status pk_study_choose_measures(pk_study *study);
/* The index of a measure, or the count of them. */
size_t pk_study_find_measure(const pk_study_record *record, const char *name);
void pk_study_take_measures(const pk_study *study, pk_arena *arena, const pk_outcome *own,
                            const pk_judgement *judged, double seconds, double *measures);

/* reference.c */

pk_status pk_study_load_yardstick(pk_study *study);
pk_status pk_study_judge(const pk_study *study, pk_run *trial, const pk_outcome *outcome,
                         pk_judgement *judged);

/* place.c */

pk_box pk_study_choose_place(const pk_study *study);
/* `layer_rules` gives the limits of all features of a layer; NULL if each names its own. */
pk_clippings pk_study_clip(const pk_study *study, pk_arena *arena, const pk_dataset *map,
                           const pk_spec *spec, const uint32_t *layer_rules);

/* sample.c and search.c: settings follow from the seed and the trials before alone. */

/* Sets the first `sample_count` trials. */
void pk_study_lay_out(pk_study *study);
/* Sets the next batch of trials, from `first` on, and returns its end. */
size_t pk_study_search(pk_study *study, size_t first);

/* findings.c */

/* For each of the first `count` trials, how far it is from the best value of every objective; NAN
 * if it lacks one. `favourite` is the rank of an objective that counts more, or 0. Time differs
 * from run to run, so if `repeatable`, the count of states takes its place. */
double *pk_study_shortfalls(pk_arena *arena, const pk_study_record *record, size_t count,
                            size_t favourite, bool repeatable);
/* Stores the front, the best trial and the effects, by the trials that are done. */
void pk_study_conclude(pk_study *study);

/* trials.c */

/* Runs and commits those trials of a batch that are not done. */
pk_status pk_study_run_trials(pk_study *study, size_t first, size_t end);
/* Cancels and awaits any that still run. Needed however the study ends. */
void pk_study_stop_trials(pk_study *study);
