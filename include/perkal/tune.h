/* Studies: variants of a specification, run on one input and compared. See docs/tuning.md. */
#ifndef PERKAL_TUNE_H
#define PERKAL_TUNE_H

#include "perkal/geometry.h"
#include "perkal/measure.h"

typedef struct pk_texts {
    const char *const *items;
    size_t count;
} pk_texts;

/* Later releases add members at the end, and zero is always the default. */
typedef struct pk_tune_options {
    size_t size;            /* sizeof(pk_tune_options) as the caller was compiled */
    const char *study_file; /* YAML; the rules and the members below win over it */
    pk_texts variations;    /* each is "KEY=A,B,C" or "KEY=LOW..HIGH" */
    /* Names of measures; one text may hold several, with commas between. */
    pk_texts minimize, maximize, also_measure;
    const char *reference; /* a finished map, to come close to */
    size_t trials;         /* with ranges; 0 for 20 to each range */
    size_t seed;           /* of the sample */
    size_t max_trials;     /* a larger study is refused; 0 for 10,000 */
    const pk_point *place; /* the centre of the small maps; NULL for where the lines are densest */
    bool resume;           /* carry on with the output, if it exists */
} pk_tune_options;

/* Runs the trials, one on each of the job's threads, and judges all against `rules`. The output
 * appears before the first trial and each is committed to it, so it outlasts a failure or
 * PK_CANCELLED. A trial that fails is recorded, with a warning, and is no failure of the study. */
pk_status pk_tune(const pk_job *job, const pk_rules *rules, const pk_tune_options *options,
                  pk_error *error);

/* The findings of the study stored at `path`; as CSV, all its trials. The caller frees `*text` with
 * free(); on failure it is NULL. */
pk_status pk_summarize_study(const char *path, pk_table_format format, char **text,
                             pk_error *error);

enum { PK_BEST_TRIAL = 0 };

/* The rules of a trial, by its id, as YAML. `*text` is as above. */
pk_status pk_export_trial(const char *path, size_t trial, char **text, pk_error *error);

#endif
