/* SQLite with one way to fail. The first error sticks: every later call does nothing and every
 * query ends, so a caller checks once, when it is done. A zeroed pk_database is a closed one. */
#pragma once

#include "store/shape.h"

typedef struct pk_database {
    struct sqlite3 *handle;
    pk_status status;
    char problem[PK_ERROR_MESSAGE_BYTES / 2]; /* in SQLite's words */
} pk_database;

typedef enum pk_access {
    PK_ACCESS_READ,
    PK_ACCESS_BUILD, /* no journal and no syncing: for a file that is thrown away on failure */
    PK_ACCESS_ADD,   /* each transaction reaches the disk whole or not at all */
} pk_access;

typedef struct pk_value {
    enum { PK_VALUE_NULL, PK_VALUE_INTEGER, PK_VALUE_REAL, PK_VALUE_TEXT, PK_VALUE_BLOB } kind;
    union {
        int64_t integer;
        double real;
        const char *text;
        pk_bytes blob;
    };
} pk_value;

static inline pk_value pk_null(void) {
    return (pk_value){.kind = PK_VALUE_NULL};
}
static inline pk_value pk_integer(int64_t integer) {
    return (pk_value){.kind = PK_VALUE_INTEGER, .integer = integer};
}
static inline pk_value pk_count(size_t count) {
    return pk_integer((int64_t)count);
}
/* NaN and infinities are stored as NULL, since JSON and most tools have no place for them. */
static inline pk_value pk_real(double real) {
    return isfinite(real) ? (pk_value){.kind = PK_VALUE_REAL, .real = real} : pk_null();
}
static inline pk_value pk_text(const char *text) {
    return text ? (pk_value){.kind = PK_VALUE_TEXT, .text = text} : pk_null();
}
static inline pk_value pk_blob(pk_bytes blob) {
    return (pk_value){.kind = PK_VALUE_BLOB, .blob = blob};
}

typedef struct pk_values {
    const pk_value *items;
    size_t count;
} pk_values;

#define PK_VALUES(...)                                                                             \
    ((pk_values){(const pk_value[]){__VA_ARGS__},                                                  \
                 sizeof((const pk_value[]){__VA_ARGS__}) / sizeof(pk_value)})
#define PK_NO_VALUES ((pk_values){NULL, 0})

/* A prepared statement. Closing the database releases those that are left. */
typedef struct pk_query {
    pk_database *database;
    struct sqlite3_stmt *statement;
} pk_query;

/* `path` NULL gives a database in memory. */
void pk_database_open(pk_database *database, const char *path, pk_access access);
void pk_database_close(pk_database *database);
/* Lets the file at `path` recover from its journal, and empties its write-ahead log into it. False
 * if it is a database and that cannot be done now. */
bool pk_database_settle(const char *path);
/* Whether the file is in write-ahead mode and has no log, as QGIS leaves it. Even a reader would
 * then make two files beside it, unless it takes the file for immutable. */
bool pk_database_would_start_log(const char *path);
/* Any number of statements, without parameters. */
void pk_database_script(pk_database *database, const char *sql);
void pk_database_run(pk_database *database, const char *sql, pk_values parameters);
/* The first column of the first row. If there is no row, they give NULL and 0. */
const char *pk_database_text(pk_database *database, pk_arena *arena, const char *sql,
                             pk_values parameters);
int64_t pk_database_integer(pk_database *database, const char *sql, pk_values parameters);
bool pk_database_holds(pk_database *database, const char *table);
/* Makes `problem` the stuck error, as PK_BAD_INPUT, unless there is one already. */
void pk_database_refuse(pk_database *database, const char *problem);
/* Reports the stuck error, if there is one, as "`subject`: cause". */
pk_status pk_database_check(const pk_database *database, const char *subject, pk_error *error);

/* Text and blobs among the parameters are borrowed until the query is bound again or ended. */
pk_query pk_query_begin(pk_database *database, const char *sql, pk_values parameters);
void pk_query_bind(pk_query query, pk_values parameters);
bool pk_query_next(pk_query query);
/* Binds anew, and steps to the first row. */
bool pk_query_run(pk_query query, pk_values parameters);
void pk_query_end(pk_query query);

/* Columns of the present row. NULL reads as 0, NAN, NULL and no bytes. Text and blobs are valid
 * until the next row. */
int64_t pk_query_integer(pk_query query, int column);
double pk_query_real(pk_query query, int column);
const char *pk_query_text(pk_query query, int column);
pk_bytes pk_query_blob(pk_query query, int column);
/* For readers that do not know the columns beforehand. */
int pk_row_width(pk_query query);
const char *pk_row_name(pk_query query, int column);
pk_value pk_row_value(pk_query query, int column);

/* `name` as an SQL identifier, and `text` as a literal. */
const char *pk_sql_name(pk_arena *arena, const char *name);
const char *pk_sql_text(pk_arena *arena, const char *text);
