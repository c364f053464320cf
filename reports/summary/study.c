/* A stored study as text, CSV or JSON, and the rules of its trials. */

#include "store/tables/study.h"
#include "perkal/tune.h"
#include "reports/summary/summary.h"

enum { MOST_TRIALS_SHOWN = 24 };

static const char OVERVIEW[] =
    "SELECT printf('%d of %d trials are done: %d met the base rules, %d did not, and %d failed.', "
    "count(*), (SELECT planned_trials FROM perkal_study), total(outcome = 'met'), "
    "total(outcome = 'not_met'), total(outcome = 'failed')) || char(10) || 'Objectives: ' || "
    "(SELECT group_concat(goal || ' ' || name, ', ') FROM (SELECT * FROM perkal_measures "
    "WHERE objective ORDER BY objective)) || printf('. Trials on the Pareto front: %d.', "
    "total(on_front)) FROM perkal_trials";
static const char SHOWN_COLUMNS[] =
    "SELECT group_concat(printf('t.\"%w\"', name)) FROM (SELECT name FROM (SELECT name, 0 AS part, "
    "id AS place FROM perkal_parameters UNION ALL SELECT name, 1, objective FROM perkal_measures "
    "WHERE objective) ORDER BY part, place)";
static const char EFFECTS[] =
    "SELECT parameter, measure, round(100 * explained) AS 'explains %', best AS 'best at', "
    "min(mean) AS 'least mean', max(mean) AS 'greatest mean' FROM (SELECT *, first_value(level) "
    "OVER (PARTITION BY parameter, measure ORDER BY iif(goal = 'maximize', -mean, mean), e.id) "
    "AS best FROM perkal_effects e JOIN perkal_measures m ON m.name = measure WHERE objective AND "
    "explained NOT NULL) GROUP BY parameter, measure ORDER BY objective, 3 DESC";
static const struct {
    const char *name, *sql;
} JSON_TABLES[] = {
    {"parameters", "SELECT name, rule_key, kind, unit, written FROM perkal_parameters"},
    {"measures", "SELECT name, unit, meaning, goal FROM perkal_measures"},
    {"trials", "SELECT * FROM perkal_trials"},
    {"effects", "SELECT parameter, measure, level, trials, mean, least, greatest, explained "
                "FROM perkal_effects"}};

static pk_status open_study(pk_summary *s) {
    pk_status status = pk_result_open(&s->database, s->path, s->error);
    if (s->database.handle && (!status || s->database.status))
        status = pk_study_check_format(&s->database, s->path, s->error);
    return status;
}

static pk_sheet sheet_of(pk_summary *s, const char *sql) {
    return pk_sheet_of_query(&s->arena, pk_query_begin(&s->database, sql, PK_NO_VALUES));
}

static void add_section(pk_summary *s, const char *heading, const char *sql) {
    pk_sheet sheet = sheet_of(s, sql);
    if (!sheet.cells.count)
        return;
    pk_summary_add(s, heading);
    pk_sheet_write_text(&s->arena, &sheet, &s->page);
}

static void write_text(pk_summary *s) {
    pk_summary_add(s, pk_summary_query(s, OVERVIEW, PK_NO_VALUES));
    pk_summary_add(s, "\n");
    add_section(s, "\nTrials, the front first\n",
                pk_arena_printf(&s->arena,
                                "SELECT t.id AS trial, %s, outcome, CASE WHEN t.id = best_trial "
                                "THEN 'best' WHEN on_front THEN 'yes' END AS front "
                                "FROM perkal_trials t, perkal_study ORDER BY t.id = best_trial "
                                "DESC, on_front DESC, t.id LIMIT %d",
                                pk_summary_query(s, SHOWN_COLUMNS, PK_NO_VALUES),
                                MOST_TRIALS_SHOWN));
    add_section(s, "\nEffects on the objectives\n", EFFECTS);
    pk_summary_add(
        s, "\nAll trials and measures: --csv. A trial's rules: --export ID, or --export best.\n");
}

static void write_csv(pk_summary *s) {
    pk_sheet sheet = sheet_of(s, "SELECT * FROM perkal_trials");
    pk_sheet_write_csv(&s->arena, &sheet, true, &s->page);
}

static void write_json(pk_summary *s) {
    pk_writer writer = pk_writer_start(&s->arena, true);
    pk_sheet head = sheet_of(s, "SELECT format_version, planned_trials, seed, reference, "
                                "best_trial FROM perkal_study LIMIT 1");
    for (size_t i = 0; i < head.cells.count; i++)
        pk_cell_write_json(head.cells.items[i], head.columns.items[i], &writer);
    for (size_t i = 0; i < PK_COUNT(JSON_TABLES) && !s->database.status; i++) {
        pk_sheet sheet = sheet_of(s, JSON_TABLES[i].sql);
        pk_sheet_write_json(&sheet, JSON_TABLES[i].name, &writer);
    }
    pk_summary_add(s, pk_writer_finish(&writer));
}

static pk_status write_study(pk_summary *s, const void *context) {
    const pk_table_format *format = context;
    PK_OR_RETURN(open_study(s));
    (*format == PK_TABLE_CSV ? write_csv : *format == PK_TABLE_JSON ? write_json : write_text)(s);
    return PK_OK;
}

pk_status pk_summarize_study(const char *path, pk_table_format format, char **text,
                             pk_error *error) {
    return pk_summary_make(path, write_study, &format, text, error);
}

static pk_status write_rules(pk_summary *s, const void *context) {
    size_t trial = *(const size_t *)context;
    PK_OR_RETURN(open_study(s));
    const char *rules = pk_database_text(&s->database, &s->arena,
                                         "SELECT rules FROM perkal_trial_rules, perkal_study WHERE "
                                         "trial_id = iif(?1, ?1, best_trial)",
                                         PK_VALUES(pk_count(trial)));
    if (rules)
        pk_summary_add(s, rules);
    if (rules || s->database.status)
        return PK_OK;
    return trial ? pk_fail(s->error, PK_BAD_USAGE, "%s: holds no rules of a trial %zu", s->path,
                           trial)
                 : pk_fail(s->error, PK_BAD_USAGE, "%s: no trial has succeeded, so none is best",
                           s->path);
}

pk_status pk_export_trial(const char *path, size_t trial, char **text, pk_error *error) {
    return pk_summary_make(path, write_rules, &trial, text, error);
}
