#include "store/database.h"

#include <sqlite3.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { PATIENCE_MS = 1000 };

static pk_status status_of(int code) {
    switch (code) {
    case SQLITE_NOMEM:
        return PK_NO_MEMORY;
    case SQLITE_FULL:
    case SQLITE_IOERR:
    case SQLITE_READONLY:
    case SQLITE_BUSY:
        return PK_IO_FAILED;
    default:
        return PK_BAD_INPUT;
    }
}

static void keep_failure(pk_database *database, int code) {
    if (database->status || code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return;
    database->status = status_of(code);
    (void)snprintf(database->problem, sizeof database->problem, "%s",
                   sqlite3_errmsg(database->handle));
}

bool pk_database_would_start_log(const char *path) {
    enum { VERSION_OFFSET = 18, WRITE_AHEAD = 2 };
    unsigned char header[VERSION_OFFSET + 1] = {0};
    FILE *file = fopen(path, "rbe");
    bool has_header = file && fread(header, sizeof header, 1, file);
    if (file)
        (void)fclose(file);
    char log[FILENAME_MAX];
    (void)snprintf(log, sizeof log, "%s-wal", path);
    return has_header && header[VERSION_OFFSET] == WRITE_AHEAD && access(log, F_OK) != 0;
}

/* For sqlite3_free. */
static char *immutable_uri(const char *path) {
    sqlite3_str *uri = sqlite3_str_new(NULL);
    sqlite3_str_appendall(uri, "file:");
    for (; *path; path++)
        sqlite3_str_appendf(uri, "%%%02x", (unsigned char)*path);
    sqlite3_str_appendall(uri, "?immutable=1");
    return sqlite3_str_finish(uri);
}

static void open_file(pk_database *database, const char *path, pk_access access) {
    *database = (pk_database){0};
    int mode = access == PK_ACCESS_READ ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE;
    /* The "./" keeps a file that is called "file:x" from being taken for a URI. */
    bool is_immutable = path && access == PK_ACCESS_READ && pk_database_would_start_log(path);
    mode |= is_immutable ? SQLITE_OPEN_URI : 0;
    char *name = is_immutable ? immutable_uri(path)
                 : path       ? sqlite3_mprintf("%s%s", *path == '/' ? "" : "./", path)
                              : sqlite3_mprintf(":memory:");
    keep_failure(database,
                 name ? sqlite3_open_v2(name, &database->handle, mode | SQLITE_OPEN_NOMUTEX, NULL)
                      : SQLITE_NOMEM);
    sqlite3_free(name);
    pk_database_script(database, access == PK_ACCESS_BUILD
                                     ? "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF"
                                     : "PRAGMA trusted_schema = OFF");
}

/* A writer that was killed in mid-transaction leaves a journal that no reader can roll back. */
static bool needs_recovery(pk_database *database) {
    if (database->status)
        return false;
    int code = sqlite3_exec(database->handle, "PRAGMA schema_version", NULL, NULL, NULL);
    return code && sqlite3_extended_errcode(database->handle) == SQLITE_READONLY_ROLLBACK;
}

void pk_database_open(pk_database *database, const char *path, pk_access access) {
    open_file(database, path, access);
    if (access != PK_ACCESS_READ || !needs_recovery(database))
        return;
    pk_database_close(database);
    (void)pk_database_settle(path);
    open_file(database, path, access);
}

void pk_database_close(pk_database *database) {
    if (!database->handle)
        return;
    /* SQLite's own R*Tree keeps statements too; they go with the tables that hold them. */
    while (sqlite3_close(database->handle) == SQLITE_BUSY)
        sqlite3_finalize(sqlite3_next_stmt(database->handle, NULL));
    database->handle = NULL;
}

bool pk_database_settle(const char *path) {
    pk_database database;
    open_file(&database, path, PK_ACCESS_ADD);
    if (database.handle)
        sqlite3_busy_timeout(database.handle, PATIENCE_MS);
    pk_database_script(&database, "BEGIN IMMEDIATE; COMMIT");
    if (!database.status)
        keep_failure(&database, sqlite3_wal_checkpoint_v2(database.handle, NULL,
                                                          SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL));
    pk_database_close(&database);
    return database.status == PK_OK || database.status == PK_BAD_INPUT;
}

void pk_database_script(pk_database *database, const char *sql) {
    if (!database->status)
        keep_failure(database, sqlite3_exec(database->handle, sql, NULL, NULL, NULL));
}

void pk_database_run(pk_database *database, const char *sql, pk_values parameters) {
    pk_query query = pk_query_begin(database, sql, parameters);
    pk_query_next(query);
    pk_query_end(query);
}

const char *pk_database_text(pk_database *database, pk_arena *arena, const char *sql,
                             pk_values parameters) {
    pk_query query = pk_query_begin(database, sql, parameters);
    const char *stored = pk_query_next(query) ? pk_query_text(query, 0) : NULL;
    const char *text = stored ? pk_arena_printf(arena, "%s", stored) : NULL;
    pk_query_end(query);
    return text;
}

int64_t pk_database_integer(pk_database *database, const char *sql, pk_values parameters) {
    pk_query query = pk_query_begin(database, sql, parameters);
    int64_t integer = pk_query_next(query) ? pk_query_integer(query, 0) : 0;
    pk_query_end(query);
    return integer;
}

bool pk_database_holds(pk_database *database, const char *table) {
    return pk_database_integer(
        database, "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE",
        PK_VALUES(pk_text(table)));
}

void pk_database_refuse(pk_database *database, const char *problem) {
    if (database->status)
        return;
    database->status = PK_BAD_INPUT;
    (void)snprintf(database->problem, sizeof database->problem, "%s", problem);
}

pk_status pk_database_check(const pk_database *database, const char *subject, pk_error *error) {
    if (!database->status)
        return PK_OK;
    return pk_fail(error, database->status, "%s: %s", subject, database->problem);
}

pk_query pk_query_begin(pk_database *database, const char *sql, pk_values parameters) {
    pk_query query = {database, NULL};
    const char *rest = "";
    if (!database->status)
        keep_failure(database,
                     sqlite3_prepare_v2(database->handle, sql, -1, &query.statement, &rest));
    if (*rest)
        pk_database_refuse(database, "near \";\": syntax error");
    pk_query_bind(query, parameters);
    return query;
}

static int bind(sqlite3_stmt *statement, int place, const pk_value *value) {
    switch (value->kind) {
    case PK_VALUE_INTEGER:
        return sqlite3_bind_int64(statement, place, value->integer);
    case PK_VALUE_REAL:
        return sqlite3_bind_double(statement, place, value->real);
    case PK_VALUE_TEXT:
        return sqlite3_bind_text(statement, place, value->text, -1, SQLITE_STATIC);
    case PK_VALUE_BLOB:
        return sqlite3_bind_blob64(statement, place, value->blob.start, value->blob.count,
                                   SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, place);
    }
}

void pk_query_bind(pk_query query, pk_values parameters) {
    sqlite3_reset(query.statement);
    for (size_t i = 0; i < parameters.count && !query.database->status; i++)
        keep_failure(query.database, bind(query.statement, (int)i + 1, &parameters.items[i]));
}

bool pk_query_next(pk_query query) {
    if (query.database->status)
        return false;
    int code = sqlite3_step(query.statement);
    keep_failure(query.database, code);
    return code == SQLITE_ROW;
}

bool pk_query_run(pk_query query, pk_values parameters) {
    pk_query_bind(query, parameters);
    return pk_query_next(query);
}

void pk_query_end(pk_query query) {
    sqlite3_finalize(query.statement);
}

int64_t pk_query_integer(pk_query query, int column) {
    return sqlite3_column_int64(query.statement, column);
}

double pk_query_real(pk_query query, int column) {
    if (sqlite3_column_type(query.statement, column) == SQLITE_NULL)
        return NAN;
    return sqlite3_column_double(query.statement, column);
}

/* A column that SQLite has no memory to convert reads as NULL; only the error code tells. */
static bool lacked_memory(pk_query query) {
    if (!query.statement || sqlite3_errcode(query.database->handle) != SQLITE_NOMEM)
        return false;
    keep_failure(query.database, SQLITE_NOMEM);
    return true;
}

const char *pk_query_text(pk_query query, int column) {
    const char *text = (const char *)sqlite3_column_text(query.statement, column);
    return !text && lacked_memory(query) ? "" : text;
}

pk_bytes pk_query_blob(pk_query query, int column) {
    const unsigned char *start = sqlite3_column_blob(query.statement, column);
    if (!start && lacked_memory(query))
        return (pk_bytes){0};
    return (pk_bytes){start, (size_t)sqlite3_column_bytes(query.statement, column)};
}

int pk_row_width(pk_query query) {
    return sqlite3_column_count(query.statement);
}

const char *pk_row_name(pk_query query, int column) {
    const char *name = sqlite3_column_name(query.statement, column);
    return name ? name : "";
}

pk_value pk_row_value(pk_query query, int column) {
    switch (sqlite3_column_type(query.statement, column)) {
    case SQLITE_INTEGER:
        return pk_integer(pk_query_integer(query, column));
    case SQLITE_FLOAT:
        return pk_real(pk_query_real(query, column));
    case SQLITE_TEXT:
        return pk_text(pk_query_text(query, column));
    case SQLITE_BLOB:
        return pk_blob(pk_query_blob(query, column));
    default:
        return pk_null();
    }
}

const char *pk_sql_name(pk_arena *arena, const char *name) {
    size_t most = 2 * strlen(name) + 4;
    return sqlite3_snprintf((int)most, PK_NEW(arena, char, most), "\"%w\"", name);
}

const char *pk_sql_text(pk_arena *arena, const char *text) {
    size_t most = 2 * strlen(text) + 4;
    return sqlite3_snprintf((int)most, PK_NEW(arena, char, most), "%Q", text);
}
