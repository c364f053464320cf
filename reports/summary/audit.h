/* The findings of an audit as a table, as CSV or as JSON, from its stored tables alone. */
#pragma once

#include "perkal/measure.h"
#include "store/database.h"

typedef struct pk_audit_names {
    const char *source, *result, *output; /* the first and the last may be NULL */
} pk_audit_names;

/* Failures of SQLite stick to the database. */
const char *pk_audit_summary(pk_arena *arena, pk_database *database, pk_audit_names names,
                             pk_table_format format);
/* The CSV form. Unless `delivery` is NULL, it fills a first column. */
const char *pk_audit_csv(pk_arena *arena, pk_database *database, const char *delivery,
                         bool has_header);
