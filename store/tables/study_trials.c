/* Adding to a study's file. */
#include "store/tables/result_values.h"
#include "store/tables/study.h"

static void add_row(pk_database *database, pk_arena *arena, const pk_study_record *study,
                    size_t index, const pk_trial_details *details) {
    const pk_study_trial *trial = &study->trials[index];
    const char *outcome = details->error                  ? "failed"
                          : details->by_base.history->met ? "met"
                                                          : "not_met";
    PK_LIST(pk_value) row = {0};
    PK_PUSH(arena, row, pk_count(index + 1));
    PK_PUSH(arena, row, pk_text(trial->phase));
    PK_PUSH(arena, row, pk_text(outcome));
    PK_PUSH(arena, row, pk_integer(false));
    for (size_t i = 0; i < study->factors.count; i++) {
        const pk_factor *factor = &study->factors.items[i];
        pk_value value = factor->unit ? pk_real(pk_factor_number(factor, trial->settings[i]))
                                      : pk_text(pk_factor_text(arena, factor, trial->settings[i]));
        PK_PUSH(arena, row, value);
    }
    for (size_t i = 0; i < study->measures.count; i++)
        PK_PUSH(arena, row, pk_real(trial->measures[i]));
    PK_PUSH(arena, row, pk_text(details->error));
    const char *sql = "INSERT INTO perkal_trials VALUES (?";
    for (size_t i = 1; i < row.count; i++)
        sql = pk_arena_printf(arena, "%s, ?", sql);
    pk_database_run(database, pk_arena_printf(arena, "%s)", sql),
                    (pk_values){row.items, row.count});
}

static void add_quality(pk_database *database, size_t id, const char *judge, pk_judged_map judged) {
    pk_query statement = pk_query_begin(
        database, "INSERT INTO perkal_trial_quality VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        PK_NO_VALUES);
    for (size_t i = 0; i < judged.history->quality.count; i++) {
        const pk_quality_record *row = &judged.history->quality.items[i];
        if (!row->skipped)
            pk_query_run(statement, PK_VALUES(pk_count(id), pk_text(judge), pk_text(row->check),
                                              pk_text(judged.map->layer_names[row->layer]),
                                              pk_figure(row->value_after), pk_text(row->unit),
                                              pk_count(row->violations_after),
                                              pk_integer(row->binding), pk_integer(row->passed)));
    }
    pk_query_end(statement);
}

void pk_study_add_clippings(pk_database *database, pk_arena *arena, const char *edition,
                            size_t trial_id, pk_clippings clippings) {
    pk_query statement = pk_query_begin(
        database, "INSERT INTO perkal_trial_maps VALUES (NULL, ?, ?, ?, ?, ?)", PK_NO_VALUES);
    for (size_t i = 0; i < clippings.count; i++) {
        const pk_clipping *clipping = &clippings.items[i];
        pk_query_run(statement, PK_VALUES(pk_text(edition), pk_id_or_null((uint32_t)trial_id),
                                          pk_text(clipping->layer), pk_real(clipping->width),
                                          pk_blob(pk_shape_blob(arena, clipping->shape, -1))));
    }
    pk_query_end(statement);
}

void pk_study_add_trial(pk_database *database, pk_arena *arena, const pk_study_record *study,
                        size_t index, const pk_trial_details *details) {
    size_t id = index + 1;
    add_row(database, arena, study, index, details);
    if (details->rules)
        pk_database_run(database, "INSERT INTO perkal_trial_rules VALUES (?1, ?1, ?2)",
                        PK_VALUES(pk_count(id), pk_text(details->rules)));
    if (details->error)
        return;
    add_quality(database, id, "base", details->by_base);
    add_quality(database, id, "own", details->by_own);
    for (size_t i = 0; i < details->operators.count; i++) {
        const pk_operator_tally *tally = &details->operators.items[i];
        pk_database_run(database, "INSERT INTO perkal_trial_operators VALUES (NULL, ?, ?, ?, ?, ?)",
                        PK_VALUES(pk_count(id), pk_text(tally->class_name),
                                  pk_text(tally->operation), pk_count(tally->tried),
                                  pk_count(tally->accepted)));
    }
    pk_study_add_clippings(database, arena, "trial", id, details->clippings);
}

void pk_study_write_findings(pk_database *database, const pk_study_record *study, size_t best_id,
                             pk_effects effects) {
    pk_database_run(database, "UPDATE perkal_study SET best_trial = ?",
                    PK_VALUES(pk_id_or_null((uint32_t)best_id)));
    pk_database_script(database, "UPDATE perkal_trials SET on_front = 0 WHERE on_front; "
                                 "DELETE FROM perkal_effects");
    for (size_t i = 0; i < study->trial_count; i++)
        if (study->trials[i].on_front)
            pk_database_run(database, "UPDATE perkal_trials SET on_front = 1 WHERE id = ?",
                            PK_VALUES(pk_count(i + 1)));
    pk_query statement = pk_query_begin(
        database, "INSERT INTO perkal_effects VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        PK_NO_VALUES);
    for (size_t i = 0; i < effects.count; i++) {
        const pk_effect *effect = &effects.items[i];
        pk_query_run(statement, PK_VALUES(pk_text(effect->factor->column), pk_text(effect->measure),
                                          pk_text(effect->level), pk_figure(effect->position),
                                          pk_count(effect->trials), pk_figure(effect->mean),
                                          pk_real(effect->least), pk_real(effect->greatest),
                                          pk_figure(effect->explained)));
    }
    pk_query_end(statement);
}
