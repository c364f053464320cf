#include "reports/summary/summary.h"
#include "reports/summary/verdict.h"

/* Recent SQLite forgets that the result of a subquery is JSON, unless json() tells it again. */
static const char SUMMARY[] = PK_SUMMARY_VIEWS
    "SELECT json_object('output', ?, 'format_version', format_version, "
    "'program_version', program_version, "
    "'scale', iif(scale = round(scale), CAST(scale AS INTEGER), scale), "
    "'met', json(iif(met, 'true', 'false')), " PK_VERDICT_JSON
    "'layers', json((SELECT json_group_array(json_object('name', name, "
    "  'features_before', features_before, 'features_after', features_after, "
    "  'vertices_before', vertices_before, 'vertices_after', vertices_after)) FROM layers)), "
    "'constraints', json((SELECT json_group_array(json_object('name', check_name, "
    "  'violations_before', violations_before, 'violations_after', violations_after, "
    "  'verdict', verdict)) FROM checks)), "
    "'repaired', json((SELECT json_group_array(json_object('layer', layer, "
    "  'repair', repair, 'count', count)) FROM (" PK_REPAIRS "))), "
    "'eliminated', json((SELECT json_group_array(json_object('layer', layer, 'rule', rule, "
    "  'features', features, 'merged', merged, 'collapsed', collapsed, 'parts', parts)) "
    "  FROM eliminated)), "
    "'unresolved', json((SELECT json_group_array(json_object('constraint', constraint_name, "
    "  'binding', json(iif(binding, 'true', 'false')), 'count', count, 'introduced', introduced, "
    "  'first', json_object('layer', layer, 'feature_id', feature_id, 'x', x, 'y', y, "
    "  'reason', reason))) FROM unresolved)), "
    "'warnings', json(warnings), "
    "'seconds', json_object('reading', reading_seconds, 'working', working_seconds, "
    "  'writing', writing_seconds)) || char(10) FROM perkal_run";

void pk_summary_write_json(pk_summary *summary) {
    pk_summary_add(summary, pk_summary_query(summary, SUMMARY, PK_VALUES(pk_text(summary->name))));
}
