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

static const char *write_json(pk_arena *arena, pk_database *database, pk_audit_names names) {
    pk_query query = pk_query_begin(
        database, JSON,
        PK_VALUES(pk_text(names.source), pk_text(names.result), pk_text(names.output)));
    const char *text =
        pk_query_next(query) ? pk_arena_printf(arena, "%s\n", pk_query_text(query, 0)) : "";
    pk_query_end(query);
    return text;
}

static const struct {
    const char *name, *sql;
    bool is_number;
} CSV_COLUMNS[] = {
    {"name", "check_name", false},
    {"layer", "layer", false},
    {"element", "element", false},
    {"code", "code", false},
    {"value_before", "value_before", true},
    {"value", "value_after", true},
    {"limit", "limit_value", true},
    {"unit", "unit", false},
    {"violations_before", "violations_before", true},
    {"violations", "iif(skipped IS NULL, violations_after, NULL)", true},
    {"items", "items", false},
    {"items_tested", "items_tested", true},
    {"rate", "rate", true},
    {"max_rate", "max_rate", true},
    {"binding", "iif(binding, 'true', 'false')", false},
    {"verdict", "verdict", false},
    {"skipped", "skipped", false},
};

static const char *write_csv(pk_arena *arena, pk_database *database) {
    pk_sheet sheet = {0};
    const char *columns = "";
    for (size_t i = 0; i < PK_COUNT(CSV_COLUMNS); i++) {
        PK_PUSH(arena, sheet.columns, CSV_COLUMNS[i].name);
        columns = pk_arena_printf(arena, "%s%s%s", columns, i ? ", " : "", CSV_COLUMNS[i].sql);
    }
    pk_query rows = pk_query_begin(
        database, pk_arena_printf(arena, "SELECT %s FROM perkal_quality ORDER BY id", columns),
        PK_NO_VALUES);
    while (pk_query_next(rows))
        for (int i = 0; i < (int)PK_COUNT(CSV_COLUMNS); i++) {
            bool is_number = CSV_COLUMNS[i].is_number;
            const char *text = is_number ? NULL : pk_query_text(rows, i);
            PK_PUSH(arena, sheet.cells,
                    text ? pk_text_cell(pk_arena_printf(arena, "%s", text))
                         : pk_number_cell(is_number ? pk_query_real(rows, i) : NAN));
        }
    pk_query_end(rows);
    pk_text_buffer page = {0};
    pk_sheet_write_csv(arena, &sheet, true, &page);
    return pk_text_finish(arena, &page);
}

const char *pk_audit_summary(pk_arena *arena, pk_database *database, pk_audit_names names,
                             pk_table_format format) {
    if (format == PK_TABLE_JSON)
        return write_json(arena, database, names);
    return format == PK_TABLE_CSV ? write_csv(arena, database)
                                  : pk_audit_text(arena, database, names);
}
