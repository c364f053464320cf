#include "perkal/explain.h"

#include <stdlib.h>
#include <string.h>

#include "reports/explain/explanation.h"
#include "store/tables/result.h"

typedef struct request {
    pk_explanation told;
    pk_summary_format format;
    FILE *out;
    pk_error *error;
} request;

static pk_status read_run(pk_explanation *told, pk_error *error) {
    pk_query run =
        pk_query_begin(told->database,
                       "SELECT scale, units_per_mm, ifnull(command, ''), EXISTS (SELECT 1 "
                       "FROM sqlite_master WHERE name = 'perkal_states') FROM perkal_run",
                       PK_NO_VALUES);
    pk_status status = PK_OK;
    if (pk_query_next(run)) {
        told->scale = pk_query_real(run, 0);
        told->units_per_mm = pk_query_real(run, 1);
        if (!pk_query_integer(run, 3) || strcmp(pk_query_text(run, 2), "audit") == 0)
            status = pk_fail(error, PK_BAD_INPUT,
                             "%s: this output of 'perkal %s' holds no decisions to explain; give "
                             "a map made by 'perkal generalize'",
                             told->path, pk_query_text(run, 2));
    }
    pk_query_end(run);
    pk_history_detail detail = pk_result_read_detail(told->database);
    told->is_abridged = detail != PK_HISTORY_FULL;
    if (!status && detail == PK_HISTORY_NONE)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: made with --history none, so it holds no decisions to explain; "
                       "perkal_lineage and perkal_violations tell what became of each feature",
                       told->path);
    if (!status && !(told->scale > 0 && told->units_per_mm > 0))
        return pk_fail(error, PK_BAD_INPUT, "%s: perkal_run has lost its scale", told->path);
    return status;
}

static pk_status give_explanation(void *context) {
    request *asked = context;
    pk_explanation *told = &asked->told;
    PK_OR_RETURN(read_run(told, asked->error));
    PK_OR_RETURN(
        pk_locator_open(&told->locator, told->database, told->arena, told->path, asked->error));
    told->place = pk_locator_to_plane(&told->locator, told->place);
    PK_OR_RETURN(told->has_place ? pk_explanation_find_place(told, asked->error)
                                 : pk_explanation_find_feature(told, asked->error));
    pk_explanation_read_history(told);
    if (!told->segment_id && !told->removal_id)
        pk_explanation_survey_feature(told);
    pk_explanation_summarize(told);
    if (asked->format == PK_SUMMARY_JSON)
        pk_explanation_write_json(told, asked->out);
    else
        pk_explanation_write_text(told, asked->out);
    return PK_OK;
}

static pk_status write_explanation(request *asked, char **text) {
    size_t length = 0;
    asked->out = open_memstream(text, &length);
    if (!asked->out)
        return pk_fail(asked->error, PK_NO_MEMORY, "out of memory");
    pk_status status = pk_arena_try(asked->told.arena, NULL, give_explanation, asked, asked->error);
    bool failed = ferror(asked->out) != 0;
    pk_locator_close(&asked->told.locator);
    if (fclose(asked->out) != 0 || failed)
        return pk_fail(asked->error, PK_NO_MEMORY, "out of memory");
    /* A damaged table is the cause of whatever then seemed to be missing. */
    pk_status stuck = pk_database_check(asked->told.database, asked->told.path, asked->error);
    return stuck ? stuck : status;
}

static pk_status explain(pk_explanation subject, pk_summary_format format, char **text,
                         pk_error *error) {
    if (!subject.path)
        return pk_fail(error, PK_BAD_USAGE, "no map is given");
    pk_database database = {0};
    pk_arena arena = {0};
    subject.database = &database;
    subject.arena = &arena;
    pk_store_enter();
    pk_status status = pk_result_open(&database, subject.path, error);
    if (!status)
        status = write_explanation(&(request){subject, format, NULL, error}, text);
    pk_store_leave();
    pk_database_close(&database);
    pk_arena_free(&arena);
    if (status) {
        free(*text);
        *text = NULL;
    }
    return status;
}

pk_status pk_explain_feature(const char *path, const char *layer, int64_t feature_id,
                             pk_summary_format format, char **text, pk_error *error) {
    *text = NULL;
    if (!layer)
        return pk_fail(error, PK_BAD_USAGE, "no layer is given");
    return explain((pk_explanation){.path = path, .layer = layer, .feature_id = feature_id}, format,
                   text, error);
}

pk_status pk_explain_place(const char *path, pk_point place, pk_summary_format format, char **text,
                           pk_error *error) {
    *text = NULL;
    if (!isfinite(place.x) || !isfinite(place.y))
        return pk_fail(error, PK_BAD_USAGE, "the place's coordinates must be finite");
    return explain((pk_explanation){.path = path, .has_place = true, .place = place}, format, text,
                   error);
}
