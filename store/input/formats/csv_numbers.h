/* Which columns of a CSV file are numbers. Without types, `population > 900` would compare text. */
#pragma once

#include <stdbool.h>

#include "store/monitor.h"

enum { PK_SAMPLE_BYTES = 40 };

typedef enum pk_spelling {
    PK_SPELT_WHOLE,
    PK_SPELT_POINT,       /* 2.5 */
    PK_SPELT_COMMA,       /* 2,5 */
    PK_SPELT_POINT_GROUP, /* 12.000, which is either twelve or twelve thousand */
    PK_SPELT_COMMA_GROUP, /* 12,000 */
    PK_SPELT_GROUPS,      /* 1,200.5 or 12 000 */
    PK_SPELT_TEXT,        /* codes too, such as 007 */
    PK_SPELLING_COUNT
} pk_spelling;

/* Zeroed, it has no values. */
typedef struct pk_csv_column {
    struct {
        size_t line; /* 0 if no value is spelt so */
        char text[PK_SAMPLE_BYTES];
    } first[PK_SPELLING_COUNT];
    const char *name;
    bool is_coordinate;
    enum { PK_COLUMN_TEXT, PK_COLUMN_WHOLE, PK_COLUMN_REAL } kind; /* once it is settled */
} pk_csv_column;

void pk_csv_note_value(pk_csv_column *column, const char *text, size_t line);

/* Gives each column its kind, and warns where a number could be read in two ways. A coordinate of
 * that sort is refused. */
pk_status pk_csv_settle_kinds(pk_csv_column *columns, size_t count, char separator,
                              pk_monitor *monitor, const char *file, pk_error *error);
