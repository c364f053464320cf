/* A conflict between two lines is found from each of them, and is one violation. */
#pragma once

#include "constraints/findings.h"

/* A conflict as one line has it. The fault's `items` are its length in millimetres. */
typedef struct pk_bank {
    uint32_t line, other_line; /* in any numbering */
    pk_fault fault;
} pk_bank;

typedef PK_LIST(pk_bank) pk_banks;

/* Notes each pair of banks as one fault, of the feature that should give way, and adds the length
 * of both to its layer's value. `gap` is the farthest that two such banks lie apart. */
void pk_note_conflicts(pk_arena *arena, pk_findings *findings, const pk_constraint *check,
                       pk_banks banks, double gap);
