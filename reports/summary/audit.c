#include "reports/summary/audit.h"

#include "reports/summary/summary.h"
#include "reports/summary/verdict.h"

// clang-format off
static const char JSON[] =
    "SELECT json_object('source', ?, 'result', ?, 'output', ?, "
    "'format_version', format_version, 'program_version', program_version, "
    "'scale', iif(scale = round(scale), CAST(scale AS INTEGER), scale), "
    "'met', json(iif(met, 'true', 'false')), "
    PK_VERDICT_JSON
    "'layers', json((SELECT json_group_array(json_object('name', layer, 'result_layer', result_layer, "
    "  'matched_by', matched_by, 'id_field', id_field, 'source_features', source_features, "
    "  'result_features', result_features, 'merged', merged, 'split', split, 'dropped', dropped, "
    "  'excused', excused, 'added', added, 'links_by_geometry', links_by_geometry)) "
    "  FROM perkal_matching)), "
    "'checks', json((SELECT json_group_array(json_object('name', check_name, 'layer', layer, "
    "  'element', element, 'code', code, 'value', value_after, 'limit', limit_value, 'unit', unit, "
    "  'passed', json(iif(verdict = 'pass', 'true', 'false')), 'verdict', verdict, "
    "  'binding', json(iif(binding, 'true', 'false')), 'value_before', value_before, "
    "  'violations', violations_after, 'violations_before', violations_before, 'items', items, "
    "  'items_tested', items_tested, 'rate', rate, 'max_rate', max_rate, 'phase', phase, "
    "  'waived', waived, 'value_pooled', value_pooled)) "
    "  FROM perkal_quality WHERE skipped IS NULL)), "
    "'skipped', json((SELECT json_group_array(json_object('name', check_name, 'layer', layer, "
    "  'element', element, 'code', code, 'reason', skipped)) "
    "  FROM perkal_quality WHERE skipped NOT NULL)), "
    "'violations', json((SELECT json_group_array(json_object('check', constraint_name, 'layer', layer, "
    "  'feature_id', feature_id, 'other_layer', other_layer, 'other_feature_id', other_feature_id, "
    "  'of_source', json(iif(of_source, 'true', 'false')), 'x', x, 'y', y, 'value', value, "
    "  'limit', limit_value, 'unit', unit, 'origin', origin, "
    "  'binding', json(iif(binding, 'true', 'false')), 'reason', reason, 'waiver', waiver)) "
    "  FROM perkal_violations)), "
    "'warnings', json(warnings)) FROM perkal_run";
// clang-format on

static const char CSV_COLUMNS[] =
    "check_name AS name, layer, element, code, value_before, value_after AS value, "
    "limit_value AS 'limit', unit, violations_before, "
    "iif(skipped IS NULL, violations_after, NULL) AS violations, items, items_tested, rate, "
    "max_rate, iif(binding, 'true', 'false') AS binding, verdict, skipped, phase, waived";

// clang-format off
static const char LAYERS[] =
    "SELECT layer, format('Layer %s%s: %s', layer, "
    "  iif(result_layer <> layer, format(' (%s in the result)', result_layer), ''), CASE "
    "  WHEN source_features IS NULL THEN format('%,d features', result_features) "
    "  WHEN result_layer IS NULL THEN format('%,d features, but not in the result', "
    "    source_features) "
    "  ELSE format('%,d features became %,d', source_features, result_features) "
    "    || ifnull(', matched by ' || ifnull('the field ' || id_field, matched_by), '') "
    "    || iif(links_by_geometry AND matched_by <> 'geometry', "
    "           format(' and %,d by geometry', links_by_geometry), '') "
    "    || iif(merged, format('; %,d merged', merged), '') "
    "    || iif(split, format('; %,d split', split), '') "
    "    || iif(dropped, format('; %,d dropped', dropped), '') "
    "    || iif(excused, format(', %,d of them by keep', excused), '') "
    "    || iif(added, format('; %,d new', added), '') END) "
    "FROM perkal_matching ORDER BY id";

static const char CHECKS[] =
    "SELECT check_name AS 'Check', iif(verdict = 'fail', 'FAIL', verdict) AS Verdict, "
    "  value_before AS Source, value_after AS Result, limit_value AS 'Limit', "
    "  iif(unit = 'count', '', unit) AS Unit, violations_after AS Places, "
    "  nullif(waived, 0) AS Accepted, 100 * rate AS 'Rate %', "
    "  nullif(100 * max_rate, 0) AS 'Max %', format('%,d %s', round(items_tested), items) AS 'Of' "
    "FROM perkal_quality WHERE layer = ? AND skipped IS NULL ORDER BY informs, id";

static const char SKIPPED[] =
    "SELECT format('Not run, since %s: %s', skipped, group_concat(check_name, ', ')) "
    "FROM perkal_quality WHERE layer = ? AND skipped NOT NULL GROUP BY skipped ORDER BY min(id)";

static const char PLACES[] =
    "SELECT format('  %s: %,d%s%s; %s %.0f,%.0f on %s%s:%d: %s', constraint_name, places, "
    "  iif(binding, '', ' not binding'), iif(? AND inherited, format(', %,d inherited', inherited), ''), "
    "  iif(places = 1, 'at', 'the worst at'), x, y, iif(of_source, 'the source''s ', ''), layer, "
    "  feature_id, reason) "
    "FROM (SELECT *, count(*) OVER alike AS places, sum(origin = 'inherited') OVER alike AS inherited, "
    "  row_number() OVER (alike ORDER BY " PK_WORST_FIRST ") AS turn FROM perkal_violations "
    "  WHERE waiver IS NULL WINDOW alike AS (PARTITION BY constraint_name, binding)) "
    "WHERE turn = 1 ORDER BY binding DESC, places DESC";

static const char DENSITY[] =
    "SELECT CASE name WHEN 'objects' THEN 'Objects' WHEN 'line_mm' THEN 'Line, mm' ELSE 'Ink, %' END "
    "  AS 'In squares of 10 mm', mean_before AS 'Source mean', most_before AS 'Source most', "
    "  mean AS 'Result mean', most AS 'Result most', format('%.0f,%.0f', x, y) AS 'Fullest at' "
    "FROM (" PK_DENSITY ")";

static const char PHASES[] =
    "SELECT format('The %s phase is %s.', phase, iif(met, 'met', format('not met, in %,d place%s', "
    "  places, iif(places = 1, '', 's')))) FROM perkal_verdicts ORDER BY id";
// clang-format on

/* Each layer's matching and checks, the worst places, and the verdict. */
static const char *as_text(pk_arena *arena, pk_database *database, pk_audit_names names) {
    pk_text_buffer page = {0};
    pk_query layers = pk_query_begin(database, LAYERS, PK_NO_VALUES);
    while (pk_query_next(layers)) {
        pk_value layer = pk_text(pk_query_text(layers, 0));
        pk_text_add_line(arena, &page, pk_query_text(layers, 1));
        pk_sheet checks =
            pk_sheet_of_query(arena, pk_query_begin(database, CHECKS, PK_VALUES(layer)));
        checks.unbroken = true;
        if (checks.cells.count)
            pk_sheet_write_text(arena, &checks, &page);
        pk_lines_of_query(arena, &page, NULL, pk_query_begin(database, SKIPPED, PK_VALUES(layer)));
        pk_text_add_line(arena, &page, "");
    }
    pk_query_end(layers);
    pk_sheet density = pk_sheet_of_query(arena, pk_query_begin(database, DENSITY, PK_NO_VALUES));
    if (density.cells.count) {
        pk_sheet_write_text(arena, &density, &page);
        pk_text_add_line(arena, &page, "");
    }
    pk_lines_of_query(
        arena, &page,
        names.output ? "Violations (all are in the layer perkal_violations)"
                     : "Violations (-o AUDIT.gpkg maps them all)",
        pk_query_begin(database, PLACES, PK_VALUES(pk_integer(names.source != NULL))));
    pk_add_waiver_lines(arena, database, &page);
    pk_lines_of_query(arena, &page, NULL, pk_query_begin(database, PHASES, PK_NO_VALUES));
    pk_text_add_line(
        arena, &page,
        pk_arena_printf(arena, "%s: %s.", names.result, pk_verdict_sentence(arena, database)));
    return pk_text_finish(arena, &page);
}

const char *pk_audit_summary(pk_arena *arena, pk_database *database, pk_audit_names names,
                             pk_table_format format) {
    if (format == PK_TABLE_JSON) {
        const char *json = pk_database_text(
            database, arena, JSON,
            PK_VALUES(pk_text(names.source), pk_text(names.result), pk_text(names.output)));
        return json ? pk_arena_printf(arena, "%s\n", json) : "";
    }
    return format == PK_TABLE_CSV ? pk_audit_csv(arena, database, NULL, true)
                                  : as_text(arena, database, names);
}

const char *pk_audit_csv(pk_arena *arena, pk_database *database, const char *delivery,
                         bool has_header) {
    const char *sql = pk_arena_printf(arena, "SELECT %s%s FROM perkal_quality ORDER BY id",
                                      delivery ? "? AS delivery, " : "", CSV_COLUMNS);
    pk_sheet sheet = pk_sheet_of_query(
        arena,
        pk_query_begin(database, sql, delivery ? PK_VALUES(pk_text(delivery)) : PK_NO_VALUES));
    pk_text_buffer page = {0};
    pk_sheet_write_csv(arena, &sheet, has_header, &page);
    return pk_text_finish(arena, &page);
}
