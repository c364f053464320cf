/* A map series: one map for each entry of the rules' `series`. See docs/series.md. */
#ifndef PERKAL_SERIES_H
#define PERKAL_SERIES_H

#include "perkal/report.h"
#include "perkal/run.h"

/* The job's output is a folder, which is made if it is missing. It gets a GeoPackage for each
 * sheet, named by its scale as in 250000.gpkg, and index.html. None appears until all are whole.
 * `*met`, if `met` is not NULL, tells whether every sheet meets its rules. */
pk_status pk_series(const pk_job *job, const pk_rules *rules, bool *met, pk_error *error);

/* The summary of every sheet that these rules have put into `folder`. The caller frees `*text` with
 * free(); on failure it is NULL. */
pk_status pk_summarize_series(const char *folder, const pk_rules *rules, pk_summary_format format,
                              char **text, pk_error *error);

#endif
