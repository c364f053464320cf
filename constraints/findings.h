/* What one inspection has written down about one data set. */
#ifndef PK_CONSTRAINTS_FINDINGS_H
#define PK_CONSTRAINTS_FINDINGS_H

#include "constraints/check.h"

typedef struct pk_tally {
    double items, faulty_items;
    double pooled, weight; /* of the values */
    double limit;
    const char *skipped;
    PK_LIST(pk_fault) faults;
} pk_tally;

struct pk_findings {
    pk_arena *arena;
    const pk_inspection *inspection;
    const pk_case *subject;
    pk_tally *tallies; /* [check][layer] */
};

/* Runs the inspection, or notes that it lacks a source. The findings lives in `arena`. */
pk_findings pk_inspect(pk_arena *arena, pk_arena *scratch, const pk_inspection *inspection,
                       const pk_case *subject);
pk_tally *pk_findings_tally(const pk_findings *findings, const pk_check *check, uint32_t layer);
double pk_tally_value(const pk_tally *tally, const pk_check *check);

size_t pk_inspection_count(void);

#endif
