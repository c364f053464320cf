/* Summaries of stored results, and the queries that several of them share. */
#pragma once

#include "perkal/report.h"
#include "reports/summary/sheet.h"

/* Of a skipped row of perkal_quality: the rules state nothing for the check to test. */
#define PK_IS_UNASKED "(skipped LIKE 'the rules %')"

/* Over the rows of one check. Those of locked layers count only if there are no others. */
#define PK_SUM_OF_JUDGED(column)                                                                   \
    "ifnull(sum(" column ") FILTER (WHERE NOT informs AND skipped IS NULL), sum(" column "))"

/* What reading and agents repaired in the source: a layer, a repair in words, and its count. In a
 * file whose revisions have no parameters, that name finds the state's. */
#define PK_REPAIRS                                                                                 \
    "SELECT layer, replace(words, '#', iif(sum(n) = 1, '', 's')) AS repair, sum(n) AS count "      \
    "FROM (SELECT layer, 'feature# (' || note || ')' AS words, 1 AS n FROM perkal_lineage "        \
    "  WHERE note NOT NULL UNION ALL SELECT r.layer, CASE k.key WHEN 'gaps' THEN 'gap# closed' "   \
    "  WHEN 'overlaps' THEN 'overlap# removed' WHEN 'mismatches' THEN "                            \
    "  'sliver# against other layers removed' WHEN 'knots' THEN 'knot# untangled' "                \
    "  ELSE 'invalid polygon# mended' END, "                                                       \
    "  ifnull(k.value, 1) FROM perkal_revisions r CROSS JOIN perkal_states s ON s.id = "           \
    "r.state_id "                                                                                  \
    "  LEFT JOIN json_each((SELECT iif(json_valid(parameters), parameters, NULL) "                 \
    "  FROM perkal_revisions WHERE id = r.id)) k "                                                 \
    "  WHERE s.operator IN ('snap', 'mend', 'untangle')) "                                         \
    "GROUP BY layer, words HAVING sum(n) > 0 ORDER BY layer, words"

/* The area of each class of each coverage. Only a file with a coverage has the table. */
#define PK_CLASS_TOTALS                                                                            \
    "SELECT layer, class, total(was) * ha AS before_ha, total(now) * ha AS after_ha, "             \
    "100 * (total(now) / total(was) - 1) AS change_percent FROM ("                                 \
    "  SELECT layer, class_before AS class, area_mm2 AS was, 0 AS now FROM perkal_class_flows "    \
    "  UNION ALL SELECT layer, class_after, 0, area_mm2 FROM perkal_class_flows), "                \
    "(SELECT scale * scale / 1e10 AS ha FROM perkal_run) "                                         \
    "WHERE class NOT NULL GROUP BY layer, class ORDER BY layer, length(class), class"

/* Common table expressions that both forms select from, so that they cannot disagree. */
/* clang-format off */
#define PK_SUMMARY_VIEWS                                                                           \
    "WITH layers AS (SELECT name, count(l.id) AS features_before, "                                \
    "  count(*) FILTER (WHERE fate = 'kept') + (SELECT count(*) FROM perkal_additions a "          \
    "  WHERE a.layer = y.name AND a.fate = 'kept') AS features_after, "                            \
    "  ifnull(sum(vertices_before), 0) AS vertices_before, "                                       \
    "  ifnull(sum(vertices_after), 0) + (SELECT ifnull(sum(a.vertices_after), 0) "                 \
    "  FROM perkal_additions a WHERE a.layer = y.name) AS vertices_after "                         \
    "  FROM perkal_layers y LEFT JOIN perkal_lineage l ON l.layer = y.name "                       \
    "  GROUP BY y.id ORDER BY y.id), "                                                             \
    "checks AS (SELECT check_name, "                                                               \
    PK_SUM_OF_JUDGED("violations_before") " AS violations_before, "                                \
    PK_SUM_OF_JUDGED("violations_after") " AS violations_after, "                                  \
    "CASE WHEN max(verdict = 'fail') THEN 'fail' "                                                 \
    "  WHEN max(verdict = 'warning') THEN 'warning' "                                              \
    "  WHEN max(verdict = 'info') AND min(informs OR verdict = 'skipped') THEN 'info' "            \
    "  WHEN max(verdict = 'pass') THEN 'pass' ELSE 'skipped' END AS verdict, "                     \
    "  min" PK_IS_UNASKED " AS is_unasked "                                                        \
    "  FROM perkal_quality GROUP BY check_name ORDER BY min(id)), "                                \
    "eliminated AS (SELECT layer, rule, count(*) FILTER (WHERE fate <> 'kept') AS features, "      \
    "  count(*) FILTER (WHERE fate = 'merged') AS merged, "                                        \
    "  count(*) FILTER (WHERE fate = 'collapsed') AS collapsed, "                                  \
    "  ifnull(sum(parts_removed) FILTER (WHERE fate = 'kept'), 0) AS parts FROM "                  \
    "  (SELECT id, layer, fate, rule, parts_removed FROM perkal_lineage UNION ALL "                \
    "  SELECT id + (SELECT max(id) FROM perkal_lineage), layer, fate, rule, 0 FROM "               \
    "perkal_additions) "                                                                           \
    "  WHERE fate <> 'kept' OR parts_removed > 0 GROUP BY layer, rule ORDER BY min(id)), "         \
    "unresolved AS (SELECT constraint_name, binding, count(*) AS count, "                          \
    "  sum(origin = 'introduced') AS introduced, min(id) AS id, layer, feature_id, x, y, reason "  \
    "  FROM perkal_violations WHERE binding OR waiver IS NULL "                                    \
    "  GROUP BY constraint_name, binding ORDER BY binding DESC, min(id)) "
/* clang-format on */

/* A summary in the making. Failures of SQLite stick to the database. */
typedef struct pk_summary {
    pk_arena arena;
    pk_database database; /* closed until the writer opens it */
    const char *path;
    const char *name; /* by which the summary calls it */
    pk_text_buffer page;
    pk_error *error;
} pk_summary;

typedef pk_status pk_summary_writer(pk_summary *summary, const void *context);

/* Runs `write` and releases all that it took. The caller frees `*text`, a copy of the page, with
 * free(); on failure it is NULL. */
pk_status pk_summary_make(const char *path, pk_summary_writer *write, const void *context,
                          char **text, pk_error *error);
/* The same for a draft, which is to become `name`. */
pk_status pk_summary_make_as(const char *path, const char *name, pk_summary_writer *write,
                             const void *context, char **text, pk_error *error);
/* The context of both is a pk_summary_format. */
pk_summary_writer pk_summary_of_run, pk_summary_of_segments;

/* The first column of the first row, or "". */
const char *pk_summary_query(pk_summary *summary, const char *sql, pk_values parameters);
void pk_summary_add(pk_summary *summary, const char *text);

/* The closing summary of a run, whose file is open. */
void pk_summary_write_text(pk_summary *summary);
void pk_summary_write_json(pk_summary *summary);
