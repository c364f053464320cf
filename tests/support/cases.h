/* Small cases for the checks: a source and a result from WKT, audited in memory.
 *
 *     audited *a = audit_of("scale: 1:500000",
 *                           {"roads", "LINESTRING (0 0, 5 1, 9 0)", "LINESTRING (0 0, 9 0)"},
 *                           {"towns", "POINT (5 0.5)", SAME});
 *     assert_fails(a, "sides", 1);
 *     assert_fault_at(a, "sides", 5, 0.5, 0);
 */
#pragma once

#include "audit/audit.h"
#include "support/sandbox.h"

/* As `after`: the feature is unchanged. */
#define SAME "="

/* A feature before and after. Rows are numbered from 1, which gives the features' ids, and those of
 * one layer must follow each other. */
typedef struct case_row {
    const char *layer;
    const char *before, *after; /* WKT, or NULL if that data set lacks the feature */
    unsigned merged_into;       /* the row whose `after` is a further heir of this `before` */
    unsigned split_from;        /* the row whose `before` is a further ancestor of this `after` */
    bool excused;               /* the rules ask for it to go */
} case_row;

typedef struct audited {
    pk_arena *arena;
    pk_spec spec;
    pk_dataset datasets[2];
    pk_case_data source, result;
    pk_case subject;
    pk_history history; /* empty until the audit is run */
} audited;

/* `rules` is YAML with a scale. If no row has a `before`, the case has no source. */
audited *prepare_case(const char *rules, const case_row *rows, size_t count);
/* Between the two a test may add attributes, or change the specification. */
audited *run_audit(audited *self);

/* A row's trailing fields may be left out. */
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#define case_of(rules, ...)                                                                        \
    prepare_case(rules, (const case_row[]){__VA_ARGS__},                                           \
                 sizeof((const case_row[]){__VA_ARGS__}) / sizeof(case_row))
#define audit_of(rules, ...) run_audit(case_of(rules, __VA_ARGS__))

/* The check's row for a layer, or NULL. */
const pk_quality_record *row_of(const audited *self, const char *check, const char *layer);
size_t count_faults(const audited *self, const char *check);

typedef enum case_verdict { CASE_PASSES, CASE_WARNS, CASE_FAILS, CASE_SKIPPED } case_verdict;

void check_verdict(const audited *self, const char *check, case_verdict verdict, size_t faults,
                   const char *file, int line);
const pk_violation_record *check_fault_at(const audited *self, const char *check, pk_point place,
                                          double reach, const char *file, int line);

/* Over all layers. To pass, the check must have run on one; to warn is to fail without binding. */
#define assert_passes(self, check) check_verdict(self, check, CASE_PASSES, 0, __FILE__, __LINE__)
#define assert_warns(self, check, faults)                                                          \
    check_verdict(self, check, CASE_WARNS, faults, __FILE__, __LINE__)
#define assert_fails(self, check, faults)                                                          \
    check_verdict(self, check, CASE_FAILS, faults, __FILE__, __LINE__)
#define assert_skipped(self, check) check_verdict(self, check, CASE_SKIPPED, 0, __FILE__, __LINE__)
/* Returns the violation nearest to the place, which must lie within `reach` ground units. */
#define assert_fault_at(self, check, x, y, reach)                                                  \
    check_fault_at(self, check, (pk_point){x, y}, reach, __FILE__, __LINE__)
