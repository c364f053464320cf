/* What the cells of a CSV file hold, found in one pass that also refuses what is malformed. */
#pragma once

#include "store/input/formats/csv_header.h"
#include "store/input/formats/csv_numbers.h"
#include "store/input/formats/opening.h"

typedef struct pk_csv_survey {
    pk_csv_column *columns;
    size_t width; /* without the last columns, if they have no name and no value */
    long epsg;    /* that EWKT names, or 0 */
} pk_csv_survey;

/* `cursor` is past the header. */
pk_status pk_survey_csv(const pk_opening *job, pk_csv_cursor cursor, const pk_csv_header *header,
                        pk_csv_survey *survey);

/* WKT without the SRID that EWKT puts in front. */
const char *pk_plain_wkt(const char *cell);
/* The number without spaces, and with a decimal point. */
const char *pk_plain_number(pk_arena *arena, const char *cell);
bool pk_csv_is_blank(const pk_opening *job, pk_text_row row);
