/* Analyses legibility without changing the data. docs/segments.md describes the layers. */
#ifndef PERKAL_SEGMENT_H
#define PERKAL_SEGMENT_H

#include "perkal/report.h"
#include "perkal/run.h"

enum { PK_SEGMENT_WITH_TREE = 1 << 0 }; /* adds the layer `bends` */

/* Writes the layers `segments`, `pockets` and `critical_points` of the job's inputs. `options` is 0
 * or a set of the flags above. */
pk_status pk_segment_map(const pk_job *job, const pk_rules *rules, unsigned options,
                         pk_error *error);

/* The counts in such a file. The caller frees `*text` with free(); on failure it is NULL. */
pk_status pk_summarize_segments(const char *path, pk_summary_format format, char **text,
                                pk_error *error);

#endif
