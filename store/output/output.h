/* An output that appears whole or not at all.
 *
 * It is built in a hidden folder beside its place, with whatever files GDAL and SQLite keep while
 * they work, and then renamed. A zeroed pk_output has nothing to discard. */
#pragma once

#include <stdio.h>

#include "base/arena.h"
#include "perkal/run.h"

typedef struct pk_output {
    const char *name; /* as the user gave it, for messages */
    const char *path; /* with symbolic links followed */
    bool overwrite;
    const char *folder;  /* the hidden one, or NULL */
    int lock;            /* held while there is a folder */
    const char *draft;   /* the file to build; if NULL when it is published, `path` is removed */
    bool has_side_files; /* among the outputs that are published with it, and before it */
    FILE *text;          /* the draft, if it is open as text */
} pk_output;

/* `extension` starts with its dot; case does not matter. */
bool pk_has_extension(const char *path, const char *extension);

/* "-", or the same with an extension. Its draft is built in the folder for temporary files. */
bool pk_is_standard_output(const char *name);
/* For a draft that has no place of its own. */
pk_output pk_output_in_passing(pk_arena *arena, const char *name);

/* Refuses an output that cannot work, before any time is spent on it. Touches nothing. */
pk_status pk_output_plan(pk_output *output, pk_arena *arena, const pk_job *job, pk_error *error);
/* The same for a file that need not be a GeoPackage. */
pk_status pk_output_plan_file(pk_output *output, pk_arena *arena, const pk_job *job,
                              pk_error *error);
/* Refuses an output that is one of these files, by whatever name. */
pk_status pk_output_spare(const char *output, const char *const *inputs, size_t count,
                          pk_error *error);
pk_status pk_output_begin(pk_output *output, pk_arena *arena, pk_error *error);
/* Begins, and opens the draft as a stream. Publishing closes it, and finds any failure to write. */
pk_status pk_output_open_text(pk_output *output, pk_arena *arena, FILE **out, pk_error *error);
/* Removes the hidden folder. Needed after publishing too. */
void pk_output_discard(pk_output *output);

/* Publishes none unless all are safely on disk, and puts the earlier files back if one fails. */
pk_status pk_outputs_publish(pk_output *outputs, size_t count, pk_arena *arena, pk_error *error);

/* Makes a folder for outputs, and sets `*is_new`, unless it is there already. */
pk_status pk_folder_ensure(const char *path, bool *is_new, pk_error *error);
const char *pk_path_within(pk_arena *arena, const char *folder, const char *name);
