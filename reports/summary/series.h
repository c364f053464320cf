/* The files of a series, and its closing summary. */
#pragma once

#include "base/arena.h"
#include "perkal/report.h"

#define PK_SERIES_INDEX "index.html"

/* The names for a job's output. A file that is not written has none. */
typedef struct pk_series_files {
    const char *tiles, *style;
    const char *folder, *index;
    const char **sheets; /* one for each sheet */
} pk_series_files;

/* Tiles keep their sheets in a folder beside them, and a folder has an index, unless it is
 * to be the `map_only`. */
pk_status pk_series_files_of(pk_arena *arena, const char *output, const pk_rules *rules,
                             bool map_only, pk_series_files *files, pk_error *error);

/* As pk_summarize_series, but each sheet is read from its place in `stored`. */
pk_status pk_series_summary(const pk_series_files *files, const char *const *stored,
                            const pk_rules *rules, pk_summary_format format, char **text,
                            pk_error *error);
