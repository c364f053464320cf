#include "store/rows.h"

#include <sqlite3.h>

bool pk_database_holds(pk_database *database, const char *table) {
    pk_query query = pk_query_begin(
        database, "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE",
        PK_VALUES(pk_text(table)));
    bool found = pk_query_next(query);
    pk_query_end(query);
    return found;
}

const char *pk_database_text(pk_database *database, pk_arena *arena, const char *sql,
                             pk_values parameters) {
    pk_query query = pk_query_begin(database, sql, parameters);
    const char *stored = pk_query_next(query) ? pk_query_text(query, 0) : NULL;
    const char *text = stored ? pk_arena_printf(arena, "%s", stored) : NULL;
    pk_query_end(query);
    return text;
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
