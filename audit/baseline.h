/* What the checks find in a source by itself. That needs no result, and costs more than all the
 * rest of an assessment, so a run does it first: memory is then free, and threads are idle. */
#pragma once

#include "base/side_job.h"
#include "constraints/findings.h"

typedef struct pk_baseline {
    pk_thread_pool *pool; /* its outboxes hold the graph and the notes, so it may do nothing else */
    pk_case_data source;
    pk_graph graph;
    pk_case subject;
    pk_inspection_list inspections;
    pk_findings *findings; /* of each inspection; no tallies where it was not run */
    size_t inspected;      /* of them, so far */
} pk_baseline;

/* Gives the baseline's source a graph, and inspects it for as long as the side job lasts. */
void pk_baseline_begin(pk_baseline *baseline, pk_arena *arena, pk_arena *scratch,
                       const pk_spec *spec, pk_side_job meanwhile);
void pk_baseline_finish(pk_baseline *baseline, pk_arena *arena, pk_arena *scratch,
                        pk_side_job meanwhile);
