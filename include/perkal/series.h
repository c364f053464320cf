/* A map series: one map for each entry of the rules' `series`, or for each zoom level that
 * pk_rules_set_zooms gave them. See docs/series.md and docs/web-maps.md. */
#ifndef PERKAL_SERIES_H
#define PERKAL_SERIES_H

#include "perkal/report.h"
#include "perkal/run.h"

/* The job's output is a folder, which is made if it is missing. It gets a GeoPackage for each
 * sheet, named as 250000.gpkg or z12.gpkg, and index.html. With zoom levels it may instead be
 * NAME.mbtiles or NAME.pmtiles; the output's name with .style.json is then their style, and with
 * .sheets that folder, which `map_only` leaves out. No file appears until all are whole.
 *
 * `*met`, if `met` is not NULL, tells whether every sheet meets its rules. The job's `summary` gets
 * what pk_summarize_series would give, even if no sheet is kept. */
pk_status pk_series(const pk_job *job, const pk_rules *rules, bool *met, pk_error *error);

/* The summary of every sheet that these rules have stored for `output`. The caller frees `*text`
 * with free(); on failure it is NULL. */
pk_status pk_summarize_series(const char *output, const pk_rules *rules, pk_summary_format format,
                              char **text, pk_error *error);

#endif
