/* SQLite's format() lays out the lines: it groups thousands, and pads by characters, not bytes. */
#include "reports/summary/summary.h"

#define COUNTED(number, noun) "format('%,d " noun "%s', " number ", iif(" number " = 1, '', 's'))"

typedef struct section {
    const char *heading; /* shown only above rows; may be NULL */
    const char *rows;    /* a query whose one column is a line */
} section;

static const section LAYERS = {
    "Layer                    Features before     after  Vertices before      after",
    PK_SUMMARY_VIEWS "SELECT format('%!-24s %,15d %,9d %,16d %,10d', name, features_before, "
                     "features_after, vertices_before, vertices_after) FROM layers"};

static const section CHECKS = {
    "Constraint             Violations before     after  Verdict",
    PK_SUMMARY_VIEWS "SELECT format('%!-24s %,15d %,9d  %s', check_name, violations_before, "
                     "violations_after, verdict) FROM checks WHERE verdict IN ('fail', 'warning') "
                     "OR verdict = 'pass' AND violations_before + violations_after > 0"};

static const section OTHER_CHECKS = {
    "Other checks (all are in the table perkal_quality)", PK_SUMMARY_VIEWS
    "SELECT format('  %d found nothing', count(*)) FROM checks "
    "  WHERE verdict = 'pass' AND violations_before + violations_after = 0 HAVING count(*) "
    "UNION ALL SELECT '  for information: ' || group_concat(format('%s %,d', check_name, "
    "  violations_after), ', ') FROM checks WHERE verdict = 'info' HAVING count(*) "
    "UNION ALL SELECT '  could not run: ' || group_concat(check_name, ', ') FROM checks "
    "  WHERE verdict = 'skipped' AND NOT is_unasked HAVING count(*) "
    "UNION ALL SELECT '  not asked for by the rules: ' || group_concat(check_name, ', ') "
    "  FROM checks WHERE verdict = 'skipped' AND is_unasked HAVING count(*)"};

static const section REPAIRED = {
    "Repaired", "SELECT format('  %s: %,d %s', layer, count, repair) FROM (" PK_REPAIRS ")"};

static const section ELIMINATED = {
    "Eliminated", PK_SUMMARY_VIEWS
    "SELECT format('  %s: %s%s%s%s%s%s', layer, "
    "iif(features > 0, " COUNTED(
        "features",
        "feature") ", ''), "
                   "iif(features > 0 AND parts > 0, ' and ', ''), "
                   "iif(parts > 0, " COUNTED(
                       "parts",
                       "small part") ", ''), ', by ' || rule, "
                                     "iif(merged > 0, format('; %,d merged', merged), ''), "
                                     "iif(collapsed > 0, format('; %,d collapsed', collapsed), "
                                     "'')) FROM eliminated"};

static const section UNRESOLVED = {
    "Unresolved (all are in the layer perkal_violations)", PK_SUMMARY_VIEWS
    "SELECT format('  %s: %,d%s%s; %s %.0f,%.0f%s%s', constraint_name, count, "
    "iif(binding, '', iif(count = 1, ' warning', ' warnings')), "
    "iif(introduced > 0, format(', %,d new', introduced), ''), "
    "iif(count = 1, 'at', 'the first at'), x, y, ' on ' || layer || ':' || feature_id, "
    "': ' || reason) FROM unresolved"};

static const section VERDICT = {
    NULL, "SELECT format('%s: the specification for 1:%,d is %s (%.1f s).', ?, round(scale), "
          "iif(met, 'met', 'NOT met'), reading_seconds + working_seconds + writing_seconds) "
          "FROM perkal_run"};

/* Names come from the user's files, and must not be able to steer a terminal. */
static void write_line(const char *line, FILE *out) {
    for (const char *c = line; c && *c; c++)
        (void)fputc((unsigned char)*c < ' ' ? ' ' : *c, out);
    (void)fputc('\n', out);
}

static void write_section(pk_database *database, section part, pk_values parameters, FILE *out) {
    pk_query rows = pk_query_begin(database, part.rows, parameters);
    size_t count = 0;
    while (pk_query_next(rows)) {
        if (count++ == 0 && part.heading)
            write_line(part.heading, out);
        write_line(pk_query_text(rows, 0), out);
    }
    if (count > 0 && part.heading)
        write_line("", out);
    pk_query_end(rows);
}

void pk_summary_write_text(pk_database *database, const char *path, FILE *out) {
    write_section(database, LAYERS, PK_NO_VALUES, out);
    write_section(database, CHECKS, PK_NO_VALUES, out);
    write_section(database, OTHER_CHECKS, PK_NO_VALUES, out);
    write_section(database, REPAIRED, PK_NO_VALUES, out);
    write_section(database, ELIMINATED, PK_NO_VALUES, out);
    write_section(database, UNRESOLVED, PK_NO_VALUES, out);
    write_section(database, VERDICT, PK_VALUES(pk_text(path)), out);
}
