/* The pages of stored results. Each must run under a try of its arena. */
#pragma once

#include "reports/pages/drawing.h"
#include "reports/pages/page.h"
#include "store/monitor.h"

/* For a run or an audit. Allocates in the monitor's arena, and warns if the map is thinned. */
pk_status pk_run_page_write(pk_database *database, const char *path, const pk_drawing *drawing,
                            pk_monitor *monitor, FILE *out, pk_error *error);
/* `database` is open on the study at `path`. */
pk_status pk_study_page_write(pk_database *database, const char *path, pk_arena *arena, FILE *out,
                              pk_error *error);

/* How far the lines of one drawing lie from those of the same layer in another, by length. */
enum { PK_DISPLACEMENT_BINS = 20 };

typedef struct pk_displacements {
    double length_mm[PK_DISPLACEMENT_BINS + 1]; /* the last holds all that lies farther */
} pk_displacements;

/* Samples `from` at equal steps; bin i holds what lies from i to i + 1 times `bin_mm` away. */
pk_displacements pk_count_displacements(pk_arena *arena, pk_plates from, pk_plates to,
                                        size_t layer_count, double bin_mm);

/* The geometry that a page's map draws, as the block of data that map.js reads. */
typedef struct pk_page_segment {
    int64_t agent_id;
    pk_path path;
} pk_page_segment;

typedef PK_LIST(pk_page_segment) pk_page_segments;

/* The map, its source and the segments are each thinned until they fit the page. Returns the
 * greatest tolerance that this took, in millimetres, or 0 if all fit as they are. */
double pk_page_map(const pk_page *page, const pk_drawing *drawing, pk_page_segments segments);
