/* Where a CSV file's table begins, how its cells are parted, and which of them hold geometry. */
#pragma once

#include <stdint.h>

#include "store/input/formats/csv_text.h"

#define PK_NO_COLUMN SIZE_MAX

/* The names by which GDAL is to know a column of WKT. */
#define PK_WKT_NAMES "WKT,wkt_geom,geom,geometry,the_geom,wkb_geometry"

typedef struct pk_csv_header {
    pk_text_row row;
    size_t title_rows;  /* above it, without the blank ones */
    size_t wkt, x, y;   /* columns; the last two only without the first */
    bool is_named_wkt;  /* else that column is known by its first value */
    bool is_in_degrees; /* x and y are called longitude and latitude */
    bool is_spaced;     /* a space follows its first separator, and so is no part of a value */
} pk_csv_header;

/* Sets the cursor's separator, and moves it past the header. If no row looks like one with
 * geometry, the first is taken. */
pk_status pk_csv_find_header(pk_csv_cursor *cursor, pk_csv_header *header);

static inline bool pk_has_geometry_column(const pk_csv_header *header) {
    return header->wkt != PK_NO_COLUMN || header->x != PK_NO_COLUMN;
}

/* Whether the text begins as WKT or EWKT does. */
bool pk_looks_like_wkt(const char *text);
