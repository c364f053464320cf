/* Every call of the library that writes a file, on one small map, for the tests of faults. */
#pragma once

#include "perkal/run.h"
#include "support/sandbox.h"

enum { MOST_FILES = 6 };

typedef struct writer {
    const char *input;
    const char *output; /* in the folder "out" */
    pk_status (*call)(const pk_job *job, const pk_rules *rules, pk_error *error);
    const char *files[MOST_FILES + 1]; /* what it writes, if that is not `output` itself */
    bool grows;                        /* its file appears early, and is added to */
    bool has_side_files; /* its first file needs the others, and is absent while they change */
} writer;

/* The list ends with a writer that has no input. The first makes a map. */
extern const writer WRITERS[];

/* Writes the inputs "in.gpkg", "rules.yaml" and their run "stored.gpkg", and makes "out". */
void prepare_writers(void);
/* On one thread, and replacing what is there. */
pk_job job_of(const writer *chosen);
pk_status run_writer(const writer *chosen, const pk_job *job, pk_error *error);

/* Leaves in "out" nothing but an earlier output. */
void plant_earlier_output(const writer *chosen);
void empty_out(void);
/* NULL past the last. */
const char *file_of(const writer *chosen, size_t index);
size_t file_count(const writer *chosen);
bool is_earlier(const char *path);
/* Equal for two whole outputs of one call, whatever their times; a damaged one fails the test. */
const char *sketch_of(const char *path);
/* Fails unless "out" is as planted; a file that grows may instead be a sound part of the new. */
void check_nothing_lost(const writer *chosen);
