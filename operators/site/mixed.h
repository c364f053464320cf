/* The legibility of a site whose lines differ in width. */
#pragma once

#include "operators/site/site.h"

/* Fills the pockets and clashes of a site that has been sampled. */
void pk_roll_each_disc(pk_arena *arena, pk_site *site);
