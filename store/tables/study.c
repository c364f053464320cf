/* Starting a study's file, and taking it up again. */
#include "store/tables/study.h"

#include <string.h>

#include "store/output/layers.h"
#include "store/tables/result_values.h"

static const pk_table_definition STUDY = {
    .name = "perkal_study",
    .description = "The study that this file holds; its base rules are in perkal_run",
    .columns = "format_version INTEGER NOT NULL, planned_trials INTEGER NOT NULL, "
               "seed INTEGER NOT NULL, reference TEXT, best_trial INTEGER, west REAL, south REAL, "
               "east REAL, north REAL, design TEXT NOT NULL, rules_digest TEXT NOT NULL, "
               "input_digest TEXT NOT NULL"};
static const pk_table_definition PARAMETERS = {
    .name = "perkal_parameters",
    .description = "The keys that vary, each a column of perkal_trials",
    .columns = "name TEXT NOT NULL, rule_key TEXT NOT NULL, kind TEXT NOT NULL, unit TEXT, "
               "written TEXT NOT NULL"};
static const pk_table_definition MEASURES = {
    .name = "perkal_measures",
    .description = "What is measured, each a column of perkal_trials",
    .columns = "name TEXT NOT NULL, unit TEXT, meaning TEXT, goal TEXT, objective INTEGER"};
static const pk_table_definition DETAILS[] = {
    {.name = "perkal_trial_rules",
     .description = "The resolved rules of each trial, as YAML",
     .columns = "trial_id INTEGER NOT NULL, rules TEXT NOT NULL"},
    {.name = "perkal_trial_quality",
     .description = "Every check on every layer of each trial, by the base rules and by its own",
     .columns = "trial_id INTEGER NOT NULL, judged_by TEXT NOT NULL, check_name TEXT NOT NULL, "
                "layer TEXT, value REAL, unit TEXT, violations INTEGER NOT NULL, "
                "binding BOOLEAN NOT NULL, passed BOOLEAN NOT NULL"},
    {.name = "perkal_trial_operators",
     .description = "How often each operator was tried and kept, for each class of agent",
     .columns = "trial_id INTEGER NOT NULL, class TEXT NOT NULL, operator TEXT NOT NULL, "
                "tried INTEGER NOT NULL, accepted INTEGER NOT NULL"},
    {.name = "perkal_trial_maps",
     .description = "What each map has in perkal_place, for the report; not true outside it",
     .columns = "edition TEXT NOT NULL, trial_id INTEGER, layer TEXT NOT NULL, "
                "width REAL NOT NULL, paths BLOB NOT NULL"},
    {.name = "perkal_effects",
     .description = "The mean of each measure at each level of each parameter",
     .columns = "parameter TEXT NOT NULL, measure TEXT NOT NULL, level TEXT NOT NULL, "
                "position REAL, trials INTEGER NOT NULL, mean REAL, least REAL, greatest REAL, "
                "explained REAL"}};

pk_status pk_study_create(const pk_output *output, pk_arena *arena, const pk_source *source,
                          pk_box place, pk_error *error) {
    pk_point corners[] = {{place.west, place.south},
                          {place.east, place.south},
                          {place.east, place.north},
                          {place.west, place.north},
                          {place.west, place.south}};
    pk_path ring = {{corners, PK_COUNT(corners), true}, PK_ROLE_SHELL};
    void *polygon = pk_shape_geometry(arena, (pk_stored_shape){.paths = &ring, .path_count = 1});
    if (!polygon)
        pk_arena_fail(arena);
    return pk_draft_create(output, source, "perkal_place", polygon, error);
}

static void create_empty(pk_database *database, pk_arena *arena, pk_table_definition definition) {
    pk_table table = pk_table_create(database, arena, definition);
    pk_table_finish(&table);
}

static void create_trials(pk_database *database, pk_arena *arena, const pk_study_record *study) {
    const char *columns = "phase TEXT NOT NULL, outcome TEXT NOT NULL, on_front BOOLEAN NOT NULL";
    for (size_t i = 0; i < study->factors.count; i++)
        columns = pk_arena_printf(arena, "%s, %s %s", columns,
                                  pk_sql_name(arena, study->factors.items[i].column),
                                  study->factors.items[i].unit ? "REAL" : "TEXT");
    for (size_t i = 0; i < study->measures.count; i++)
        columns = pk_arena_printf(arena, "%s, %s %s", columns,
                                  pk_sql_name(arena, study->measures.items[i].name),
                                  strcmp(study->measures.items[i].unit, "count") ? "REAL" : "INT");
    create_empty(database, arena,
                 (pk_table_definition){
                     .name = "perkal_trials",
                     .description = "Each trial's parameters, and its measures by the base rules",
                     .columns = pk_arena_printf(arena, "%s, error TEXT", columns)});
}

void pk_study_write_plan(pk_database *database, pk_arena *arena, const pk_study_record *study) {
    static const char *const goals[] = {"maximize", NULL, "minimize"};
    pk_table table = pk_table_create(database, arena, STUDY);
    pk_table_add(&table, PK_VALUES(pk_integer(PK_STUDY_FORMAT_VERSION),
                                   pk_count(study->trial_count), pk_count(study->seed),
                                   pk_text(study->reference), pk_null(), pk_real(study->place.west),
                                   pk_real(study->place.south), pk_real(study->place.east),
                                   pk_real(study->place.north), pk_text(study->design),
                                   pk_text(study->rules_digest), pk_text(study->input_digest)));
    pk_table_finish(&table);

    table = pk_table_create(database, arena, PARAMETERS);
    for (size_t i = 0; i < study->factors.count; i++) {
        const pk_factor *factor = &study->factors.items[i];
        pk_table_add(&table, PK_VALUES(pk_text(factor->column), pk_text(factor->key),
                                       pk_text(pk_factor_is_range(factor) ? "range" : "list"),
                                       pk_text(factor->unit), pk_text(factor->written)));
    }
    pk_table_finish(&table);

    table = pk_table_create(database, arena, MEASURES);
    for (size_t i = 0; i < study->measures.count; i++) {
        const pk_study_measure *measure = &study->measures.items[i];
        pk_table_add(&table, PK_VALUES(pk_text(measure->name), pk_text(measure->unit),
                                       pk_text(measure->meaning), pk_text(goals[measure->goal + 1]),
                                       pk_id_or_null((uint32_t)measure->rank)));
    }
    pk_table_finish(&table);

    create_trials(database, arena, study);
    for (size_t i = 0; i < PK_COUNT(DETAILS); i++)
        create_empty(database, arena, DETAILS[i]);
}

/* Someone may be looking at the trials so far, so a commit waits for readers. */
void pk_study_open_to_add(pk_database *database, const char *path) {
    pk_database_open(database, path, PK_ACCESS_ADD);
    pk_database_script(database, "PRAGMA busy_timeout = 600000");
}

pk_status pk_study_check_format(pk_database *database, const char *path, pk_error *error) {
    long long version =
        pk_database_integer(database, "SELECT format_version FROM perkal_study", PK_NO_VALUES);
    if (database->status && database->status != PK_BAD_INPUT)
        return pk_database_check(database, path, error);
    if (version < 1)
        return pk_fail(error, PK_BAD_INPUT, "%s: not an output of perkal tune", path);
    if (version > PK_STUDY_FORMAT_VERSION)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: a study in format %lld, but this Perkal reads up to %d; upgrade it",
                       path, version, PK_STUDY_FORMAT_VERSION);
    return PK_OK;
}

static pk_status check_same(pk_database *database, const char *path, pk_arena *arena,
                            const pk_study_record *study, pk_error *error) {
    const struct {
        const char *sql, *present, *change;
        bool tells; /* the stored text is worth showing */
    } parts[] = {
        {"SELECT design FROM perkal_study", study->design, "with another design", true},
        {"SELECT rules_digest FROM perkal_study", study->rules_digest, "with other rules", false},
        {"SELECT input_digest FROM perkal_study", study->input_digest,
         study->reference ? "on another input or reference" : "on another input", false}};
    for (size_t i = 0; i < PK_COUNT(parts); i++) {
        const char *stored = pk_database_text(database, arena, parts[i].sql, PK_NO_VALUES);
        if (!stored || strcmp(stored, parts[i].present) != 0)
            return pk_fail(error, PK_BAD_USAGE,
                           "%s: cannot be resumed, since it was begun %s%s; --overwrite in place "
                           "of --resume starts anew",
                           path, parts[i].change,
                           stored && parts[i].tells ? pk_arena_printf(arena, " (%s)", stored) : "");
    }
    return PK_OK;
}

pk_status pk_study_recall(pk_database *database, const char *path, pk_arena *arena,
                          pk_study_record *study, pk_error *error) {
    PK_OR_RETURN(pk_study_check_format(database, path, error));
    PK_OR_RETURN(check_same(database, path, arena, study, error));
    pk_query rows =
        pk_query_begin(database, "SELECT west, south, east, north FROM perkal_study", PK_NO_VALUES);
    if (pk_query_next(rows))
        study->place = (pk_box){pk_query_real(rows, 0), pk_query_real(rows, 1),
                                pk_query_real(rows, 2), pk_query_real(rows, 3)};
    pk_query_end(rows);
    const char *columns = "id";
    for (size_t m = 0; m < study->measures.count; m++)
        columns = pk_arena_printf(arena, "%s, t.%s", columns,
                                  pk_sql_name(arena, study->measures.items[m].name));
    rows = pk_query_begin(
        database,
        pk_arena_printf(arena, "SELECT %s FROM perkal_trials t WHERE id BETWEEN 1 AND ?", columns),
        PK_VALUES(pk_count(study->trial_count)));
    while (pk_query_next(rows)) {
        pk_study_trial *trial = &study->trials[pk_query_integer(rows, 0) - 1];
        trial->done = true;
        for (size_t m = 0; m < study->measures.count; m++)
            trial->measures[m] = pk_query_real(rows, (int)m + 1);
    }
    pk_query_end(rows);
    return pk_database_check(database, path, error);
}
