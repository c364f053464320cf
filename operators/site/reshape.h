/* From the lines that an operator draws to the changes of a trial. */
#pragma once

#include "operators/site/site.h"

/* The line of each strand. */
pk_line *pk_present_lines(pk_arena *arena, const pk_site *site);

/* Adds a change for each line that differs from its strand. One that is unusable is passed over. */
void pk_change_lines(pk_arena *arena, pk_view *trial, pk_line *lines);
