/* The page of a stored study. */
#pragma once

#include <stdio.h>

#include "store/database.h"

/* `database` is open on the study at `path`. Must run under a try of `arena`. */
pk_status pk_study_page_write(pk_database *database, const char *path, pk_arena *arena, FILE *out,
                              pk_error *error);
