/* The banks of necks, widened as Mitropoulos (2023) does for class C: a bank takes in the line that
 * adjoins it, as long as that lies within epsilon of both it and another bank of its neck. */
#pragma once

#include "measures/legibility/separation.h"

typedef struct pk_necks {
    bool *on_bank; /* for the edge that leaves each point of the sample set */
    pk_arena *arena;
    const pk_samples *samples;
    PK_LIST(pk_sample_range) banks; /* of the neck in hand */
    uint32_t *bank_of;              /* for each point, its place in `banks` from 1, or 0 */
} pk_necks;

pk_necks pk_necks_create(pk_arena *arena, const pk_samples *samples);
void pk_necks_add_pocket(pk_necks *necks, const pk_pocket *neck);
void pk_necks_add_clash(pk_necks *necks, const pk_clash *clash);
