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
    "  'sliver# against other layers removed' ELSE 'invalid polygon# mended' END, "                \
    "  ifnull(k.value, 1) FROM perkal_revisions r CROSS JOIN perkal_states s ON s.id = "           \
    "r.state_id "                                                                                  \
    "  LEFT JOIN json_each((SELECT iif(json_valid(parameters), parameters, NULL) "                 \
    "  FROM perkal_revisions WHERE id = r.id)) k "                                                 \
    "  WHERE s.operator IN ('snap', 'mend')) "                                                     \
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
#define PK_SUMMARY_VIEWS                                                                                      \
    "WITH layers AS (SELECT name, count(l.id) AS features_before, "                                           \
    "  count(*) FILTER (WHERE fate = 'kept') + (SELECT count(*) FROM perkal_additions a "                     \
    "  WHERE a.layer = y.name AND a.fate = 'kept') AS features_after, "                                       \
    "  ifnull(sum(vertices_before), 0) AS vertices_before, "                                                  \
    "  ifnull(sum(vertices_after), 0) + (SELECT ifnull(sum(a.vertices_after), 0) "                            \
    "  FROM perkal_additions a WHERE a.layer = y.name) AS vertices_after "                                    \
    "  FROM perkal_layers y LEFT JOIN perkal_lineage l ON l.layer = y.name "                                  \
    "  GROUP BY y.id ORDER BY y.id), "                                                                        \
    "checks AS (SELECT check_name, " PK_SUM_OF_JUDGED(                                                        \
        "violations_before") " AS violations_before, " PK_SUM_OF_JUDGED("violations_after") " AS "            \
                                                                                            "viol"            \
                                                                                            "atio"            \
                                                                                            "ns_"             \
                                                                                            "afte"            \
                                                                                            "r, "             \
                                                                                            "CASE"            \
                                                                                            " WHE"            \
                                                                                            "N "              \
                                                                                            "max("            \
                                                                                            "verd"            \
                                                                                            "ict "            \
                                                                                            "= "              \
                                                                                            "'fai"            \
                                                                                            "l') "            \
                                                                                            "THEN"            \
                                                                                            " '"              \
                                                                                            "fail"            \
                                                                                            "' "              \
                                                                                            "  "              \
                                                                                            "WHEN"            \
                                                                                            " max"            \
                                                                                            "(ver"            \
                                                                                            "dict"            \
                                                                                            " = "             \
                                                                                            "'war"            \
                                                                                            "ning"            \
                                                                                            "') "             \
                                                                                            "THEN"            \
                                                                                            " '"              \
                                                                                            "warn"            \
                                                                                            "ing'"            \
                                                                                            " "               \
                                                                                            "  "              \
                                                                                            "WHEN"            \
                                                                                            " max"            \
                                                                                            "(ver"            \
                                                                                            "dict"            \
                                                                                            " = "             \
                                                                                            "'inf"            \
                                                                                            "o') "            \
                                                                                            "AND "            \
                                                                                            "min("            \
                                                                                            "info"            \
                                                                                            "rms "            \
                                                                                            "OR "             \
                                                                                            "verd"            \
                                                                                            "ict "            \
                                                                                            "= "              \
                                                                                            "'ski"            \
                                                                                            "pped"            \
                                                                                            "') "             \
                                                                                            "THEN"            \
                                                                                            " '"              \
                                                                                            "info"            \
                                                                                            "' "              \
                                                                                            "  "              \
                                                                                            "WHEN"            \
                                                                                            " max"            \
                                                                                            "(ver"            \
                                                                                            "dict"            \
                                                                                            " = "             \
                                                                                            "'pas"            \
                                                                                            "s') "            \
                                                                                            "THEN"            \
                                                                                            " '"              \
                                                                                            "pass"            \
                                                                                            "' "              \
                                                                                            "ELSE"            \
                                                                                            " '"              \
                                                                                            "skip"            \
                                                                                            "ped'"            \
                                                                                            " END"            \
                                                                                            " AS "            \
                                                                                            "verd"            \
                                                                                            "ict,"            \
                                                                                            " "               \
                                                                                            "  "              \
                                                                                            "mi"              \
                                                                                            "n" PK_IS_UNASKED \
                                                                                            " AS "            \
                                                                                            "is_"             \
                                                                                            "unas"            \
                                                                                            "ked "            \
                                                                                            "  "              \
                                                                                            "FROM"            \
                                                                                            " per"            \
                                                                                            "kal_"            \
                                                                                            "qual"            \
                                                                                            "ity "            \
                                                                                            "GROU"            \
                                                                                            "P "              \
                                                                                            "BY "             \
                                                                                            "chec"            \
                                                                                            "k_"              \
                                                                                            "name"            \
                                                                                            " ORD"            \
                                                                                            "ER "             \
                                                                                            "BY "             \
                                                                                            "min("            \
                                                                                            "id))"            \
                                                                                            ", "              \
                                                                                            "elim"            \
                                                                                            "inat"            \
                                                                                            "ed "             \
                                                                                            "AS "             \
                                                                                            "(SEL"            \
                                                                                            "ECT "            \
                                                                                            "laye"            \
                                                                                            "r, "             \
                                                                                            "rule"            \
                                                                                            ", "              \
                                                                                            "coun"            \
                                                                                            "t(*)"            \
                                                                                            " FIL"            \
                                                                                            "TER "            \
                                                                                            "(WHE"            \
                                                                                            "RE "             \
                                                                                            "fate"            \
                                                                                            " <> "            \
                                                                                            "'kep"            \
                                                                                            "t') "            \
                                                                                            "AS "             \
                                                                                            "feat"            \
                                                                                            "ures"            \
                                                                                            ", "              \
                                                                                            "  "              \
                                                                                            "coun"            \
                                                                                            "t(*)"            \
                                                                                            " FIL"            \
                                                                                            "TER "            \
                                                                                            "(WHE"            \
                                                                                            "RE "             \
                                                                                            "fate"            \
                                                                                            " = "             \
                                                                                            "'mer"            \
                                                                                            "ged'"            \
                                                                                            ") "              \
                                                                                            "AS "             \
                                                                                            "merg"            \
                                                                                            "ed, "            \
                                                                                            "  "              \
                                                                                            "coun"            \
                                                                                            "t(*)"            \
                                                                                            " FIL"            \
                                                                                            "TER "            \
                                                                                            "(WHE"            \
                                                                                            "RE "             \
                                                                                            "fate"            \
                                                                                            " = "             \
                                                                                            "'col"            \
                                                                                            "laps"            \
                                                                                            "ed')"            \
                                                                                            " AS "            \
                                                                                            "coll"            \
                                                                                            "apse"            \
                                                                                            "d, "             \
                                                                                            "  "              \
                                                                                            "ifnu"            \
                                                                                            "ll("             \
                                                                                            "sum("            \
                                                                                            "part"            \
                                                                                            "s_"              \
                                                                                            "remo"            \
                                                                                            "ved)"            \
                                                                                            " FIL"            \
                                                                                            "TER "            \
                                                                                            "(WHE"            \
                                                                                            "RE "             \
                                                                                            "fate"            \
                                                                                            " = "             \
                                                                                            "'kep"            \
                                                                                            "t'),"            \
                                                                                            " 0) "            \
                                                                                            "AS "             \
                                                                                            "part"            \
                                                                                            "s "              \
                                                                                            "FROM"            \
                                                                                            " "               \
                                                                                            "  "              \
                                                                                            "(SEL"            \
                                                                                            "ECT "            \
                                                                                            "id, "            \
                                                                                            "laye"            \
                                                                                            "r, "             \
                                                                                            "fate"            \
                                                                                            ", "              \
                                                                                            "rule"            \
                                                                                            ", "              \
                                                                                            "part"            \
                                                                                            "s_"              \
                                                                                            "remo"            \
                                                                                            "ved "            \
                                                                                            "FROM"            \
                                                                                            " per"            \
                                                                                            "kal_"            \
                                                                                            "line"            \
                                                                                            "age "            \
                                                                                            "UNIO"            \
                                                                                            "N "              \
                                                                                            "ALL "            \
                                                                                            "  "              \
                                                                                            "SELE"            \
                                                                                            "CT "             \
                                                                                            "id "             \
                                                                                            "+ "              \
                                                                                            "(SEL"            \
                                                                                            "ECT "            \
                                                                                            "max("            \
                                                                                            "id) "            \
                                                                                            "FROM"            \
                                                                                            " per"            \
                                                                                            "kal_"            \
                                                                                            "line"            \
                                                                                            "age)"            \
                                                                                            ", "              \
                                                                                            "laye"            \
                                                                                            "r, "             \
                                                                                            "fate"            \
                                                                                            ", "              \
                                                                                            "rule"            \
                                                                                            ", 0 "            \
                                                                                            "FROM"            \
                                                                                            " "               \
                                                                                            "perk"            \
                                                                                            "al_"             \
                                                                                            "addi"            \
                                                                                            "tion"            \
                                                                                            "s) "             \
                                                                                            "  "              \
                                                                                            "WHER"            \
                                                                                            "E "              \
                                                                                            "fate"            \
                                                                                            " <> "            \
                                                                                            "'kep"            \
                                                                                            "t' "             \
                                                                                            "OR "             \
                                                                                            "part"            \
                                                                                            "s_"              \
                                                                                            "remo"            \
                                                                                            "ved "            \
                                                                                            "> 0 "            \
                                                                                            "GROU"            \
                                                                                            "P "              \
                                                                                            "BY "             \
                                                                                            "laye"            \
                                                                                            "r, "             \
                                                                                            "rule"            \
                                                                                            " ORD"            \
                                                                                            "ER "             \
                                                                                            "BY "             \
                                                                                            "min("            \
                                                                                            "id))"            \
                                                                                            ", "              \
                                                                                            "unre"            \
                                                                                            "solv"            \
                                                                                            "ed "             \
                                                                                            "AS "             \
                                                                                            "(SEL"            \
                                                                                            "ECT "            \
                                                                                            "cons"            \
                                                                                            "trai"            \
                                                                                            "nt_"             \
                                                                                            "name"            \
                                                                                            ", "              \
                                                                                            "bind"            \
                                                                                            "ing,"            \
                                                                                            " cou"            \
                                                                                            "nt(*"            \
                                                                                            ") "              \
                                                                                            "AS "             \
                                                                                            "coun"            \
                                                                                            "t, "             \
                                                                                            "  "              \
                                                                                            "sum("            \
                                                                                            "orig"            \
                                                                                            "in "             \
                                                                                            "= "              \
                                                                                            "'int"            \
                                                                                            "rodu"            \
                                                                                            "ced'"            \
                                                                                            ") "              \
                                                                                            "AS "             \
                                                                                            "intr"            \
                                                                                            "oduc"            \
                                                                                            "ed, "            \
                                                                                            "min("            \
                                                                                            "id) "            \
                                                                                            "AS "             \
                                                                                            "id, "            \
                                                                                            "laye"            \
                                                                                            "r, "             \
                                                                                            "feat"            \
                                                                                            "ure_"            \
                                                                                            "id, "            \
                                                                                            "x, "             \
                                                                                            "y, "             \
                                                                                            "reas"            \
                                                                                            "on "             \
                                                                                            "  "              \
                                                                                            "FROM"            \
                                                                                            " per"            \
                                                                                            "kal_"            \
                                                                                            "viol"            \
                                                                                            "atio"            \
                                                                                            "ns "             \
                                                                                            "WHER"            \
                                                                                            "E "              \
                                                                                            "bind"            \
                                                                                            "ing "            \
                                                                                            "OR "             \
                                                                                            "waiv"            \
                                                                                            "er "             \
                                                                                            "IS "             \
                                                                                            "NULL"            \
                                                                                            " "               \
                                                                                            "  "              \
                                                                                            "GROU"            \
                                                                                            "P "              \
                                                                                            "BY "             \
                                                                                            "cons"            \
                                                                                            "trai"            \
                                                                                            "nt_"             \
                                                                                            "name"            \
                                                                                            ", "              \
                                                                                            "bind"            \
                                                                                            "ing "            \
                                                                                            "ORDE"            \
                                                                                            "R "              \
                                                                                            "BY "             \
                                                                                            "bind"            \
                                                                                            "ing "            \
                                                                                            "DESC"            \
                                                                                            ", "              \
                                                                                            "min("            \
                                                                                            "id))"            \
                                                                                            " "

/* A summary in the making. Failures of SQLite stick to the database. */
typedef struct pk_summary {
    pk_arena arena;
    pk_database database; /* closed until the writer opens it */
    const char *path;
    pk_text_buffer page;
    pk_error *error;
} pk_summary;

typedef pk_status pk_summary_writer(pk_summary *summary, const void *context);

/* Runs `write` and releases all that it took. The caller frees `*text`, a copy of the page, with
 * free(); on failure it is NULL. */
pk_status pk_summary_make(const char *path, pk_summary_writer *write, const void *context,
                          char **text, pk_error *error);
/* The first column of the first row, or "". */
const char *pk_summary_query(pk_summary *summary, const char *sql, pk_values parameters);
void pk_summary_add(pk_summary *summary, const char *text);

/* The closing summary of a run, whose file is open. */
void pk_summary_write_text(pk_summary *summary);
void pk_summary_write_json(pk_summary *summary);
