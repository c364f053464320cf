#include "reports/summary/subject.h"

#include "base/secrets.h"
#include "base/text.h"
#include "reports/pages/markup.h"
#include "rules/level.h"
#include "store/input/checksum.h"
#include "store/tables/result.h"

/* Where no roles are stored, the last file of an audit is the result. */
static const char FILES[] =
    "SELECT ifnull(value ->> 'path', ''), value ->> 'sha256', ifnull(value ->> 'role' = 'result', "
    "  command = 'audit' AND key + 1 = json_array_length(inputs)) "
    "FROM perkal_run, json_each(iif(json_valid(inputs), inputs, '[]')) WHERE type = 'object' "
    "ORDER BY 3 DESC, key";

typedef struct titling {
    pk_arena *arena;
    const pk_rules *rules;
    const char *title;
} titling;

static pk_status make_title(void *context) {
    titling *self = context;
    const pk_setting *name = pk_level_get(self->rules->top, "name");
    self->title = pk_arena_printf(self->arena, "%s, at 1:%s",
                                  name && name->text ? name->text : "The stored rules",
                                  pk_grouped_text(self->arena, pk_rules_scale(self->rules)));
    return PK_OK;
}

pk_status pk_subject_read(pk_database *database, const char *path, pk_arena *arena,
                          pk_report_subject *subject, pk_error *error) {
    PK_OR_RETURN(pk_result_check_judged(database, path, error));
    *subject = (pk_report_subject){.stored_in = pk_file_name(path)};
    pk_checksum own;
    if (!pk_database_integer(database, "SELECT 1 FROM perkal_run WHERE command = 'audit'",
                             PK_NO_VALUES))
        PK_PUSH(arena, subject->files,
                (pk_subject_file){
                    subject->stored_in,
                    pk_checksum_file(path, &own) ? pk_arena_printf(arena, "%s", own.sha256) : NULL,
                    true});
    pk_query rows = pk_query_begin(database, FILES, PK_NO_VALUES);
    while (pk_query_next(rows))
        PK_PUSH(arena, subject->files,
                (pk_subject_file){pk_file_name(pk_shown_name(arena, pk_query_text(rows, 0))),
                                  pk_query_text(rows, 1)
                                      ? pk_arena_printf(arena, "%s", pk_query_text(rows, 1))
                                      : NULL,
                                  pk_query_integer(rows, 2) != 0});
    pk_query_end(rows);
    subject->name = subject->files.count ? subject->files.items->name : subject->stored_in;
    pk_rules *rules = NULL;
    PK_OR_RETURN(pk_result_read_rules(database, path, arena, &rules, error));
    titling work = {arena, rules, NULL};
    pk_status status = pk_arena_try(arena, NULL, make_title, &work, error);
    pk_rules_free(rules);
    subject->specification = work.title;
    return status;
}
