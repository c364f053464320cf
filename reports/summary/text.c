/* SQLite's format() lays out the lines: it groups thousands, and pads by characters, not bytes. */
#include "reports/summary/summary.h"
#include "reports/summary/verdict.h"

typedef struct section {
    const char *heading; /* shown only above rows */
    const char *rows;    /* a query whose one column is a line */
    const char *needs;   /* a table that the file may lack, or NULL */
} section;

static const section LAYERS = {
    "Layer                    Features before     after  Vertices before      after",
    .rows =
        PK_SUMMARY_VIEWS "SELECT format('%!-24s %,15d %,9d %,16d %,10d', name, features_before, "
                         "features_after, vertices_before, vertices_after) FROM layers"};

static const section CHECKS = {
    "Constraint             Violations before     after  Verdict",
    .rows = PK_SUMMARY_VIEWS
    "SELECT format('%!-24s %,15d %,9d  %s', check_name, violations_before, "
    "violations_after, verdict) FROM checks WHERE verdict IN ('fail', 'warning') "
    "OR verdict = 'pass' AND violations_before + violations_after > 0"};

static const section OTHER_CHECKS = {
    "Other checks (all are in the table perkal_quality)",
    .rows = PK_SUMMARY_VIEWS
    "SELECT format('  %d found nothing', count(*)) FROM checks "
    "  WHERE verdict = 'pass' AND violations_before + violations_after = 0 HAVING count(*) "
    "UNION ALL SELECT '  for information: ' || group_concat(format('%s %,d', check_name, "
    "  violations_after), ', ') FROM checks WHERE verdict = 'info' HAVING count(*) "
    "UNION ALL SELECT '  could not run: ' || group_concat(check_name, ', ') FROM checks "
    "  WHERE verdict = 'skipped' AND NOT is_unasked HAVING count(*) "
    "UNION ALL SELECT '  not asked for by the rules: ' || group_concat(check_name, ', ') "
    "  FROM checks WHERE verdict = 'skipped' AND is_unasked HAVING count(*)"};

static const section REPAIRED = {
    "Repaired",
    .rows = "SELECT format('  %s: %,d %s', layer, count, repair) FROM (" PK_REPAIRS ")"};

static const section ELIMINATED = {
    "Eliminated",
    .rows = PK_SUMMARY_VIEWS
    "SELECT format('  %s: %s%s%s%s%s%s', layer, "
    "iif(features > 0, format('%,d feature%s', features, iif(features = 1, '', 's')), ''), "
    "iif(features > 0 AND parts > 0, ' and ', ''), "
    "iif(parts > 0, format('%,d small part%s', parts, iif(parts = 1, '', 's')), ''), "
    "', by ' || rule, iif(merged > 0, format('; %,d merged', merged), ''), "
    "iif(collapsed > 0, format('; %,d collapsed', collapsed), '')) FROM eliminated"};

static const section CLASSES = {
    "Class                          ha before     after   Change",
    "SELECT format('%!-28s %11.1f %9.1f %+7.1f%%', layer || ' ' || class, before_ha, after_ha, "
    "change_percent) FROM (" PK_CLASS_TOTALS ")",
    "perkal_class_flows"};

static const section UNRESOLVED = {
    "Unresolved (all are in the layer perkal_violations)",
    .rows = PK_SUMMARY_VIEWS
    "SELECT format('  %s: %,d%s%s; %s %.0f,%.0f%s%s', constraint_name, count, "
    "iif(binding, '', iif(count = 1, ' warning', ' warnings')), "
    "iif(introduced > 0, format(', %,d new', introduced), ''), "
    "iif(count = 1, 'at', 'the first at'), x, y, ' on ' || layer || ':' || feature_id, "
    "': ' || reason) FROM unresolved"};

static const char SECONDS[] =
    "SELECT format('%.1f', reading_seconds + working_seconds + writing_seconds) FROM perkal_run";

void pk_summary_write_text(pk_summary *summary) {
    const section sections[] = {LAYERS,     CHECKS,  OTHER_CHECKS, REPAIRED,
                                ELIMINATED, CLASSES, UNRESOLVED};
    for (size_t i = 0; i < PK_COUNT(sections); i++)
        if (!sections[i].needs || pk_database_holds(&summary->database, sections[i].needs))
            pk_lines_of_query(&summary->arena, &summary->page, sections[i].heading,
                              pk_query_begin(&summary->database, sections[i].rows, PK_NO_VALUES));
    pk_arena *arena = &summary->arena;
    pk_add_waiver_lines(arena, &summary->database, &summary->page);
    pk_text_add_line(arena, &summary->page,
                     pk_arena_printf(arena, "%s: %s (%s s).", summary->name,
                                     pk_verdict_sentence(arena, &summary->database),
                                     pk_summary_query(summary, SECONDS, PK_NO_VALUES)));
}
