/* The geometry that a page's map draws, as the block of data that map.js reads. */
#pragma once

#include "reports/pages/drawing.h"
#include "reports/pages/page.h"

typedef struct pk_page_segment {
    int64_t agent_id;
    pk_path path;
} pk_page_segment;

typedef PK_LIST(pk_page_segment) pk_page_segments;

/* The map, its source and the segments are each thinned until they fit the page. Returns the
 * greatest tolerance that this took, in millimetres, or 0 if all fit as they are. */
double pk_page_map(const pk_page *page, const pk_drawing *drawing, pk_page_segments segments);
