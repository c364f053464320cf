/* Several deliveries of one source, side by side. */
#pragma once

#include "reports/summary/audit.h"
#include "reports/summary/sheet.h"

/* Zeroed but for its format and source, it has no delivery yet. */
typedef struct pk_deliveries {
    pk_table_format format;
    const char *source;
    pk_names names, texts; /* of each: its closing line, its JSON or its rows of CSV */
    PK_LIST(struct pk_delivery_figure) figures;
    bool has_failure;
} pk_deliveries;

/* Takes what it needs from the tables of one audit. */
void pk_deliveries_add(pk_arena *arena, pk_deliveries *all, pk_database *database,
                       pk_audit_names names);

/* A column for each delivery, and a row for each figure that any of them has. */
pk_sheet pk_deliveries_sheet(pk_arena *arena, const pk_deliveries *all);

/* In its format. `output` may be NULL. */
const char *pk_deliveries_summary(pk_arena *arena, const pk_deliveries *all, const char *output);
