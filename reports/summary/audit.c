#include "reports/summary/audit.h"

#include "reports/summary/sheet.h"

// clang-format off
static const char JSON[] =
    "SELECT json_object('source', ?, 'result', ?, 'output', ?, "
    "'format_version', format_version, 'program_version', program_version, "
    "'scale', iif(scale = round(scale), CAST(scale AS INTEGER), scale), "
    "'met', json(iif(met, 'true', 'false')), "
    "'layers', (SELECT json_group_array(json_object('name', layer, 'result_layer', result_layer, "
    "  'matched_by', matched_by, 'id_field', id_field, 'source_features', source_features, "
    "  'result_features', result_features, 'merged', merged, 'split', split, 'dropped', dropped, "
    "  'excused', excused, 'added', added, 'links_by_geometry', links_by_geometry)) "
    "  FROM perkal_matching), "
    "'checks', (SELECT json_group_array(json_object('name', check_name, 'layer', layer, "
    "  'element', element, 'code', code, 'value', value_after, 'limit', limit_value, 'unit', unit, "
    "  'passed', json(iif(verdict = 'pass', 'true', 'false')), 'verdict', verdict, "
    "  'binding', json(iif(binding, 'true', 'false')), 'value_before', value_before, "
    "  'violations', violations_after, 'violations_before', violations_before, 'items', items, "
    "  'items_tested', items_tested, 'rate', rate, 'max_rate', max_rate)) "
    "  FROM perkal_quality WHERE skipped IS NULL), "
    "'skipped', (SELECT json_group_array(json_object('name', check_name, 'layer', layer, "
    "  'element', element, 'code', code, 'reason', skipped)) "
    "  FROM perkal_quality WHERE skipped NOT NULL), "
    "'violations', (SELECT json_group_array(json_object('check', constraint_name, 'layer', layer, "
    "  'feature_id', feature_id, 'other_layer', other_layer, 'other_feature_id', other_feature_id, "
    "  'of_source', json(iif(of_source, 'true', 'false')), 'x', x, 'y', y, 'value', value, "
    "  'limit', limit_value, 'unit', unit, 'origin', origin, "
    "  'binding', json(iif(binding, 'true', 'false')), 'reason', reason)) FROM perkal_violations), "
    "'warnings', json(warnings)) FROM perkal_run";
// clang-format on

static const char CSV[] =
    "SELECT check_name AS name, layer, element, code, value_before, value_after AS value, "
    "limit_value AS 'limit', unit, violations_before, "
    "iif(skipped IS NULL, violations_after, NULL) AS violations, items, items_tested, rate, "
    "max_rate, iif(binding, 'true', 'false') AS binding, verdict, skipped "
    "FROM perkal_quality ORDER BY id";

const char *pk_audit_summary(pk_arena *arena, pk_database *database, pk_audit_names names,
                             pk_table_format format) {
    if (format == PK_TABLE_JSON) {
        const char *json = pk_database_text(
            database, arena, JSON,
            PK_VALUES(pk_text(names.source), pk_text(names.result), pk_text(names.output)));
        return json ? pk_arena_printf(arena, "%s\n", json) : "";
    }
    if (format != PK_TABLE_CSV)
        return pk_audit_text(arena, database, names);
    pk_sheet sheet = pk_sheet_of_query(arena, pk_query_begin(database, CSV, PK_NO_VALUES));
    pk_text_buffer page = {0};
    pk_sheet_write_csv(arena, &sheet, true, &page);
    return pk_text_finish(arena, &page);
}
