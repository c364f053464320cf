/* A stored study as text, CSV or JSON, and the rules of its trials. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "perkal/tune.h"
#include "reports/summary/sheet.h"
#include "store/rows.h"
#include "store/tables/study.h"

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

typedef struct telling telling;
struct telling {
    pk_status (*tell)(telling *, pk_text_buffer *);
    const char *path;
    size_t trial;
    pk_error *error;
    pk_arena arena;
    pk_database database;
    char *text;
};

static pk_sheet sheet_of(telling *t, const char *sql) {
    pk_sheet sheet = {0};
    pk_query rows = pk_query_begin(&t->database, sql, PK_NO_VALUES);
    int width = pk_row_width(rows);
    for (int i = 0; i < width; i++)
        PK_PUSH(&t->arena, sheet.columns, pk_arena_printf(&t->arena, "%s", pk_row_name(rows, i)));
    while (pk_query_next(rows))
        for (int i = 0; i < width; i++) {
            pk_value value = pk_row_value(rows, i);
            pk_cell cell = value.kind == PK_VALUE_TEXT
                               ? pk_text_cell(pk_arena_printf(&t->arena, "%s", value.text))
                               : pk_number_cell(pk_query_real(rows, i));
            PK_PUSH(&t->arena, sheet.cells, cell);
        }
    pk_query_end(rows);
    return sheet;
}

static const char *text_of(telling *t, const char *sql) {
    const char *text = pk_database_text(&t->database, &t->arena, sql, PK_NO_VALUES);
    return text ? text : "";
}

static void add_section(telling *t, pk_text_buffer *page, const char *heading, const char *sql) {
    pk_sheet sheet = sheet_of(t, sql);
    if (!sheet.cells.count)
        return;
    pk_text_add(&t->arena, page, heading);
    pk_sheet_write_text(&t->arena, &sheet, page);
}

static pk_status tell_text(telling *t, pk_text_buffer *page) {
    pk_arena *arena = &t->arena;
    pk_text_add(arena, page, text_of(t, OVERVIEW));
    pk_text_add(arena, page, "\n");
    add_section(t, page, "\nTrials, the front first\n",
                pk_arena_printf(arena,
                                "SELECT t.id AS trial, %s, outcome, CASE WHEN t.id = best_trial "
                                "THEN 'best' WHEN on_front THEN 'yes' END AS front "
                                "FROM perkal_trials t, perkal_study ORDER BY t.id = best_trial "
                                "DESC, on_front DESC, t.id LIMIT %d",
                                text_of(t, SHOWN_COLUMNS), MOST_TRIALS_SHOWN));
    add_section(t, page, "\nEffects on the objectives\n", EFFECTS);
    pk_text_add(
        arena, page,
        "\nAll trials and measures: --csv. A trial's rules: --export ID, or --export best.\n");
    return PK_OK;
}

static pk_status tell_csv(telling *t, pk_text_buffer *page) {
    pk_sheet sheet = sheet_of(t, "SELECT * FROM perkal_trials");
    pk_sheet_write_csv(&t->arena, &sheet, true, page);
    return PK_OK;
}

static pk_status tell_json(telling *t, pk_text_buffer *page) {
    pk_writer writer = pk_writer_start(&t->arena, true);
    pk_sheet head = sheet_of(t, "SELECT format_version, planned_trials, seed, reference, "
                                "best_trial FROM perkal_study LIMIT 1");
    for (size_t i = 0; i < head.cells.count; i++)
        pk_cell_write_json(head.cells.items[i], head.columns.items[i], &writer);
    for (size_t i = 0; i < PK_COUNT(JSON_TABLES) && !t->database.status; i++) {
        pk_sheet sheet = sheet_of(t, JSON_TABLES[i].sql);
        pk_sheet_write_json(&sheet, JSON_TABLES[i].name, &writer);
    }
    pk_text_add(&t->arena, page, pk_writer_finish(&writer));
    return PK_OK;
}

static pk_status tell_rules(telling *t, pk_text_buffer *page) {
    const char *rules = pk_database_text(&t->database, &t->arena,
                                         "SELECT rules FROM perkal_trial_rules, perkal_study WHERE "
                                         "trial_id = iif(?1, ?1, best_trial)",
                                         PK_VALUES(pk_count(t->trial)));
    if (rules)
        pk_text_add(&t->arena, page, rules);
    if (rules || t->database.status)
        return PK_OK;
    return t->trial ? pk_fail(t->error, PK_BAD_USAGE, "%s: holds no rules of a trial %zu", t->path,
                              t->trial)
                    : pk_fail(t->error, PK_BAD_USAGE, "%s: no trial has succeeded, so none is best",
                              t->path);
}

static pk_status open_and_tell(void *context) {
    telling *t = context;
    pk_text_buffer page = {0};
    pk_status status = pk_result_open(&t->database, t->path, t->error);
    if (t->database.handle && (!status || t->database.status))
        status = pk_study_check_format(&t->database, t->path, t->error);
    if (!status)
        status = t->tell(t, &page);
    if (!status)
        status = pk_database_check(&t->database, t->path, t->error);
    if (status)
        return status;
    t->text = strdup(pk_text_finish(&t->arena, &page));
    if (!t->text)
        pk_arena_fail(&t->arena);
    return PK_OK;
}

static pk_status perform(telling t, char **text) {
    pk_status status = pk_arena_try(&t.arena, NULL, open_and_tell, &t, t.error);
    pk_database_close(&t.database);
    pk_arena_free(&t.arena);
    *text = t.text;
    return status;
}

pk_status pk_summarize_study(const char *path, pk_table_format format, char **text,
                             pk_error *error) {
    return perform((telling){.tell = format == PK_TABLE_CSV    ? tell_csv
                                     : format == PK_TABLE_JSON ? tell_json
                                                               : tell_text,
                             .path = path,
                             .error = error},
                   text);
}

pk_status pk_export_trial(const char *path, size_t trial, char **text, pk_error *error) {
    return perform((telling){.tell = tell_rules, .path = path, .trial = trial, .error = error},
                   text);
}
