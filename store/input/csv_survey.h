/* What the cells of a CSV file hold, found in one pass that also refuses what is malformed. */
#pragma once

#include "store/input/csv_header.h"
#include "store/input/opening.h"

/* Each can represent the values of those before it. */
typedef enum pk_column_kind {
    PK_COLUMN_EMPTY,
    PK_COLUMN_WHOLE,
    PK_COLUMN_REAL,
    PK_COLUMN_TEXT
} pk_column_kind;

typedef struct pk_csv_survey {
    pk_column_kind *kinds; /* a column is numeric if that changes no value, so 007 stays text */
    size_t width;          /* without the last columns, if they have no name and no value */
    long epsg;             /* that EWKT names, or 0 */
} pk_csv_survey;

/* `cursor` is past the header. */
pk_status pk_survey_csv(const pk_opening *job, pk_csv_cursor cursor, const pk_csv_header *header,
                        pk_csv_survey *survey);

/* The cell as GDAL is to get it: WKT without its SRID, a coordinate with a decimal point. */
const char *pk_csv_plain_cell(pk_arena *arena, const pk_csv_header *header, pk_text_row row,
                              size_t column);
bool pk_csv_is_blank(const pk_opening *job, pk_text_row row);
