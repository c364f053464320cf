/* Asks a GeoPackage a question in SQL. Each answers with the first column of the first row, and
 * fails the test if there is no row. */
#pragma once

#include "support/sandbox.h"

/* NULL for SQL's NULL. */
const char *query_text(const char *path, const char *sql);
/* NaN for SQL's NULL. */
double query_number(const char *path, const char *sql);
/* The number of rows of `rows`: a table, perhaps followed by WHERE and a condition. */
size_t count_rows(const char *path, const char *rows);

/* Runs statements that change the file, or fails the test. */
void change_rows(const char *path, const char *sql);
