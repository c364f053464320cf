#include "perkal/explain.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "reports/explain/explanation.h"
#include "store/tables/result.h"

typedef struct request {
    pk_account account;
    pk_summary_format format;
    FILE *out;
    pk_error *error;
} request;

static pk_status read_run(pk_account *account, pk_error *error) {
    pk_query run =
        pk_query_begin(account->database,
                       "SELECT scale, units_per_mm, ifnull(command, ''), EXISTS (SELECT 1 "
                       "FROM sqlite_master WHERE name = 'perkal_states') FROM perkal_run",
                       PK_NO_VALUES);
    pk_status status = PK_OK;
    if (pk_query_next(run)) {
        account->scale = pk_query_real(run, 0);
        account->units_per_mm = pk_query_real(run, 1);
        if (!pk_query_integer(run, 3) || strcmp(pk_query_text(run, 2), "audit") == 0)
            status = pk_fail(error, PK_BAD_INPUT,
                             "%s: this output of 'perkal %s' holds no decisions to explain; give "
                             "a map made by 'perkal generalize'",
                             account->path, pk_query_text(run, 2));
    }
    pk_query_end(run);
    pk_history_detail detail = pk_result_read_detail(account->database);
    account->is_abridged = detail != PK_HISTORY_FULL;
    if (!status && detail == PK_HISTORY_NONE)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: made with --history none, so it holds no decisions to explain; "
                       "perkal_lineage and perkal_violations tell what became of each feature",
                       account->path);
    if (!status && !(account->scale > 0 && account->units_per_mm > 0))
        return pk_fail(error, PK_BAD_INPUT, "%s: perkal_run has lost its scale", account->path);
    return status;
}

static pk_status give_account(void *context) {
    request *asked = context;
    pk_account *account = &asked->account;
    pk_status status = read_run(account, asked->error);
    if (!status)
        status = pk_locator_open(&account->locator, account->database, account->arena,
                                 account->path, asked->error);
    account->place = pk_locator_to_plane(&account->locator, account->place);
    if (!status)
        status = account->has_place ? pk_account_find_place(account, asked->error)
                                    : pk_account_find_feature(account, asked->error);
    if (status)
        return status;
    pk_account_read_history(account);
    if (!account->segment_id && !account->removal_id)
        pk_account_survey_feature(account);
    pk_account_summarize(account);
    if (asked->format == PK_SUMMARY_JSON)
        pk_account_write_json(account, asked->out);
    else
        pk_account_write_text(account, asked->out);
    return PK_OK;
}

static pk_status write_account(request *asked, char **text) {
    size_t length = 0;
    asked->out = open_memstream(text, &length);
    if (!asked->out)
        return pk_fail(asked->error, PK_NO_MEMORY, "out of memory");
    pk_status status = pk_arena_try(asked->account.arena, NULL, give_account, asked, asked->error);
    bool failed = ferror(asked->out) != 0;
    pk_locator_close(&asked->account.locator);
    if (fclose(asked->out) != 0 || failed)
        return pk_fail(asked->error, PK_NO_MEMORY, "out of memory");
    /* A damaged table is the cause of whatever then seemed to be missing. */
    pk_status stuck = pk_database_check(asked->account.database, asked->account.path, asked->error);
    return stuck ? stuck : status;
}

static pk_status explain(pk_account subject, pk_summary_format format, char **text,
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
        status = write_account(&(request){subject, format, NULL, error}, text);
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
    return explain((pk_account){.path = path, .layer = layer, .feature_id = feature_id}, format,
                   text, error);
}

pk_status pk_explain_place(const char *path, pk_point place, pk_summary_format format, char **text,
                           pk_error *error) {
    *text = NULL;
    if (!isfinite(place.x) || !isfinite(place.y))
        return pk_fail(error, PK_BAD_USAGE, "the place's coordinates must be finite");
    return explain((pk_account){.path = path, .has_place = true, .place = place}, format, text,
                   error);
}
