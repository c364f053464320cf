/* For readers that do not know beforehand which tables and columns a file has. */
#pragma once

#include "store/database.h"

bool pk_database_holds(pk_database *database, const char *table);

/* The first column of the first row, copied; NULL if there is none. */
const char *pk_database_text(pk_database *database, pk_arena *arena, const char *sql,
                             pk_values parameters);

int pk_row_width(pk_query query);
const char *pk_row_name(pk_query query, int column);
/* Text and blobs are valid until the next row. */
pk_value pk_row_value(pk_query query, int column);
