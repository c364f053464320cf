#include "support/query.h"

#include <math.h>

#include <sqlite3.h>

static void free_value(void *value) {
    sqlite3_value_free(value);
}

static sqlite3_value *first_value(const char *path, const char *sql) {
    sqlite3 *database = NULL;
    sqlite3_stmt *statement = NULL;
    sqlite3_value *value = NULL;
    if (sqlite3_open_v2(path, &database, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK &&
        sqlite3_prepare_v2(database, sql, -1, &statement, NULL) == SQLITE_OK &&
        sqlite3_step(statement) == SQLITE_ROW)
        value = sqlite3_value_dup(sqlite3_column_value(statement, 0));
    const char *cause = text_of("%s", sqlite3_errmsg(database));
    sqlite3_finalize(statement);
    sqlite3_close(database);
    require(value, "%s: %s: %s", path, sql, cause);
    return defer(value, free_value);
}

const char *query_text(const char *path, const char *sql) {
    return (const char *)sqlite3_value_text(first_value(path, sql));
}

double query_number(const char *path, const char *sql) {
    sqlite3_value *value = first_value(path, sql);
    return sqlite3_value_type(value) == SQLITE_NULL ? NAN : sqlite3_value_double(value);
}

size_t count_rows(const char *path, const char *rows) {
    return (size_t)query_number(path, text_of("SELECT count(*) FROM %s", rows));
}

void change_rows(const char *path, const char *sql) {
    sqlite3 *database = NULL;
    bool worked = sqlite3_open(path, &database) == SQLITE_OK &&
                  sqlite3_exec(database, sql, NULL, NULL, NULL) == SQLITE_OK;
    const char *cause = text_of("%s", sqlite3_errmsg(database));
    sqlite3_close(database);
    require(worked, "%s: %s: %s", path, sql, cause);
}
