#include "store/input/fields/filter.h"

#include <cpl_port.h>
#include <sqlite3.h>

#include "store/input/fields/layer_table.h"
#include "store/output/fields.h"

/* Work is counted in steps of SQLite's machine, so a rule is refused on every computer or on none.
 * A condition takes some tens of steps for each feature. */
enum {
    STEPS_PER_CALL = 1000,
    FREE_STEPS = 50 * 1000 * 1000,
    STEPS_PER_RECORD = 5000,
    SPARE_VALUE_BYTES = 1 << 20,
    FREE_TEXT_BYTES = 64 << 20,
    TEXT_BYTES_PER_RECORD = 4096
};

/* SQL may only read. It may not recurse, which might never end, nor use random numbers, since the
 * same rules must give the same map. */
static int authorize(void *context, int action, const char *first, const char *second,
                     const char *database, const char *trigger) {
    (void)context, (void)first, (void)database, (void)trigger;
    if (action == SQLITE_FUNCTION)
        return STARTS_WITH_CI(second, "random") || STARTS_WITH_CI(second, "fts") ||
                       EQUAL(second, "load_extension")
                   ? SQLITE_DENY
                   : SQLITE_OK;
    return action == SQLITE_SELECT || action == SQLITE_READ ? SQLITE_OK : SQLITE_DENY;
}

/* Otherwise a missing "column" would be taken for a string, and quietly match nothing. */
static void forbid_quoted_strings(pk_database *database) {
    sqlite3_db_config(database->handle, SQLITE_DBCONFIG_DQS_DML, 0, NULL);
}

pk_query pk_filter_query(pk_database *database, const char *sql) {
    if (database->status)
        return (pk_query){database, NULL};
    sqlite3_set_authorizer(database->handle, authorize, NULL);
    forbid_quoted_strings(database);
    pk_query query = pk_query_begin(database, sql, PK_NO_VALUES);
    sqlite3_set_authorizer(database->handle, NULL, NULL);
    return query;
}

static int spend_steps(void *context) {
    pk_filter *filter = context;
    filter->steps_left -= filter->steps_left < STEPS_PER_CALL ? filter->steps_left : STEPS_PER_CALL;
    return filter->steps_left == 0;
}

void pk_filter_close(pk_filter *filter) {
    pk_database_close(&filter->database);
    *filter = (pk_filter){0};
}

static void load_layer(pk_filter *filter, pk_arena *arena, const pk_source_layer *layer) {
    pk_database *database = &filter->database;
    pk_database_close(database);
    pk_database_open(database, NULL, PK_ACCESS_BUILD);
    pk_database_script(database, "PRAGMA temp_store = MEMORY");
    filter->layer = layer;
    pk_arena_mark mark = pk_arena_here(arena);
    size_t row_bytes = pk_layer_table_create(database, arena, layer, filter->fields_only);
    pk_arena_rewind(arena, mark);
    if (database->status)
        return;
    forbid_quoted_strings(database);
    sqlite3_limit(database->handle, SQLITE_LIMIT_ATTACHED, 0);
    sqlite3_limit(database->handle, SQLITE_LIMIT_LENGTH,
                  (int)pk_min(INT32_MAX, SPARE_VALUE_BYTES + 4 * (double)row_bytes));
}

/* All SQL from the rules starts here, with an authorizer and a limit on its work. */
static pk_query begin_guarded(pk_filter *filter, pk_arena *arena, const pk_source_layer *layer,
                              const char *sql) {
    if (filter->layer != layer)
        load_layer(filter, arena, layer);
    filter->steps_left = FREE_STEPS + STEPS_PER_RECORD * layer->records.count;
    if (!filter->database.status) {
        sqlite3_set_authorizer(filter->database.handle, authorize, NULL);
        sqlite3_progress_handler(filter->database.handle, STEPS_PER_CALL, spend_steps, filter);
    }
    return pk_query_begin(&filter->database, sql, PK_NO_VALUES);
}

static void end_guarded(pk_query query) {
    pk_query_end(query);
    if (query.database->status)
        return;
    sqlite3_set_authorizer(query.database->handle, NULL, NULL);
    sqlite3_progress_handler(query.database->handle, 0, NULL, NULL);
}

static pk_status explain_failure(const pk_filter *filter, pk_arena *arena, const char *place,
                                 const char *subject, pk_error *error) {
    const pk_database *database = &filter->database;
    const char *hint = "";
    if (STARTS_WITH(database->problem, "no such column")) {
        pk_columns columns = pk_columns_of(arena, filter->layer);
        hint = pk_arena_printf(arena, "; text goes in single quotes, and the columns are %s",
                               columns.id);
        for (int i = 0; i < columns.field_count; i++)
            hint = pk_arena_printf(arena, "%s, %s", hint, columns.fields[i]);
    }
    return pk_fail(error, database->status == PK_BAD_INPUT ? PK_BAD_RULES : database->status,
                   "%s: %s layer '%s': %s%s", place, subject, filter->layer->name,
                   filter->steps_left ? database->problem
                                      : "the SQL takes too much work; a join or subquery may "
                                        "compare every feature with every other",
                   hint);
}

pk_status pk_filter_match(pk_filter *filter, pk_arena *arena, const pk_source_layer *layer,
                          const char *condition, const char *place, bool **matches,
                          pk_error *error) {
    *matches = PK_ZEROED(arena, bool, layer->records.count);
    /* The line break ends a comment in the condition. */
    const char *sql = pk_arena_printf(arena, "SELECT perkal_record FROM %s WHERE (%s\n)",
                                      pk_sql_name(arena, layer->name), condition);
    pk_query query = begin_guarded(filter, arena, layer, sql);
    while (pk_query_next(query)) {
        uint64_t record = (uint64_t)pk_query_integer(query, 0);
        if (record < layer->records.count)
            (*matches)[record] = true;
    }
    end_guarded(query);
    return filter->database.status ? explain_failure(filter, arena, place, "condition on", error)
                                   : PK_OK;
}

static pk_value read_value(pk_arena *arena, pk_query row, size_t *bytes_left) {
    pk_value value = pk_row_value(row, 1);
    if (value.kind != PK_VALUE_TEXT && value.kind != PK_VALUE_BLOB)
        return value;
    size_t bytes = (size_t)sqlite3_column_bytes(row.statement, 1);
    if (value.kind == PK_VALUE_BLOB)
        pk_database_refuse(row.database, "a computed field holds numbers or text, not blobs");
    if (bytes > *bytes_left)
        pk_database_refuse(row.database, "the SQL gives too much text");
    if (row.database->status)
        return pk_null();
    *bytes_left -= bytes;
    return pk_text(pk_arena_printf(arena, "%s", value.text));
}

pk_status pk_filter_compute(pk_filter *filter, pk_arena *arena, const pk_source_layer *layer,
                            const char *field, pk_rule_text expression, pk_computed *computed,
                            pk_error *error) {
    static const char *const affinities[] = {"", "INTEGER", "REAL", "TEXT"};
    size_t count = layer->records.count, rows = 0;
    size_t bytes_left = FREE_TEXT_BYTES + TEXT_BYTES_PER_RECORD * count;
    pk_value *values = PK_ZEROED(arena, pk_value, count + 1);
    *computed = (pk_computed){values, PK_VALUE_NULL};
    pk_query query =
        begin_guarded(filter, arena, layer,
                      pk_arena_printf(arena, "SELECT perkal_record, (%s\n) FROM %s",
                                      expression.text, pk_sql_name(arena, layer->name)));
    for (; rows <= count && pk_query_next(query); rows++) {
        uint64_t record = (uint64_t)pk_query_integer(query, 0);
        pk_value value = read_value(arena, query, &bytes_left);
        values[record < count ? record : count] = value;
        computed->kind = (int)value.kind > computed->kind ? (int)value.kind : computed->kind;
    }
    end_guarded(query);
    if (rows != count)
        pk_database_refuse(&filter->database,
                           "the SQL must give a value for each feature; for a total, write "
                           "sum(x) OVER ()");
    pk_layer_table_set(&filter->database, arena, layer, field, affinities[computed->kind], values);
    return filter->database.status
               ? explain_failure(filter, arena, expression.place,
                                 pk_arena_printf(arena, "field '%s' of", field), error)
               : PK_OK;
}
