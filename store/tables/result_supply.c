/* A file of today's format may be older than a table or a column, or have had no use for it. */
#include "store/tables/result.h"

static const struct {
    const char *table, *column, *script;
} SUPPLIES[] = {
    {"perkal_additions", "id",
     "CREATE TEMP TABLE perkal_additions (id, layer, feature_id, fate, rule, into_layer, "
     "into_feature_id, origin_layer, origin_feature_id, vertices_after)"},
    {"perkal_waivers", "id",
     "CREATE TEMP TABLE perkal_waivers (id, constraint_name, layer, feature_id, x, y, reason, "
     "given_in, matches)"},
    {"perkal_density", "id",
     "CREATE TEMP TABLE perkal_density (id, x, y, objects_before, objects_after, line_mm_before, "
     "line_mm_after, ink_percent_before, ink_percent_after)"},
    {"perkal_violations", "waiver",
     "CREATE TEMP VIEW perkal_violations AS SELECT *, NULL AS waiver FROM main.perkal_violations"},
    {"perkal_verdicts", "id",
     "CREATE TEMP VIEW perkal_verdicts AS SELECT 1 AS id, NULL AS phase, met, "
     "(SELECT count(*) FROM perkal_violations WHERE binding) AS places, "
     "(SELECT nullif(sum(violations_before), 0) FROM perkal_quality WHERE binding) AS "
     "places_before, "
     "0 AS waived, NULL AS line_mm, NULL AS faulty_line_mm FROM perkal_run"},
};

void pk_result_supply_tables(pk_database *database) {
    for (size_t i = 0; i < PK_COUNT(SUPPLIES); i++)
        if (!pk_database_integer(
                database, "SELECT 1 FROM pragma_table_info(?) WHERE name LIKE ?",
                PK_VALUES(pk_text(SUPPLIES[i].table), pk_text(SUPPLIES[i].column))))
            pk_database_script(database, SUPPLIES[i].script);
}
