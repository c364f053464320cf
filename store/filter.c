#include "store/filter.h"

#include <ogr_api.h>
#include <sqlite3.h>
#include <string.h>

#include "geometry/error.h"
#include "store/fields.h"

static const char *affinity_of(OGRFieldDefnH field) {
    switch (OGR_Fld_GetType(field)) {
    case OFTInteger:
    case OFTInteger64:
        return "INTEGER";
    case OFTReal:
        return "REAL";
    default:
        return "TEXT";
    }
}

/* GDAL writes a date as 2020/03/14; SQLite's functions and a GeoPackage have 2020-03-14. */
static const char *iso_date(pk_arena *arena, const char *date) {
    char *text = pk_arena_printf(arena, "%s", date);
    for (char *c = text; *c; c++)
        if (*c == '/' || *c == ' ')
            *c = *c == '/' ? '-' : 'T';
    return text;
}

static pk_value value_of(pk_arena *arena, OGRFeatureH feature, int field) {
    if (!OGR_F_IsFieldSetAndNotNull(feature, field))
        return pk_null();
    switch (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, field))) {
    case OFTInteger:
    case OFTInteger64:
        return pk_integer(OGR_F_GetFieldAsInteger64(feature, field));
    case OFTReal:
        return pk_real(OGR_F_GetFieldAsDouble(feature, field));
    case OFTString:
        return pk_text(OGR_F_GetFieldAsString(feature, field));
    case OFTDate:
    case OFTDateTime:
        return pk_text(iso_date(arena, OGR_F_GetFieldAsString(feature, field)));
    default:
        return pk_text(pk_arena_printf(arena, "%s", OGR_F_GetFieldAsString(feature, field)));
    }
}

static void copy_records(pk_filter *filter, pk_arena *arena, pk_columns columns) {
    const pk_source_layer *layer = filter->layer;
    const char *table = pk_sql_name(arena, layer->name);
    const char *definitions = pk_arena_printf(
        arena, "perkal_record INTEGER PRIMARY KEY, %s INTEGER", pk_sql_name(arena, columns.id));
    const char *places = "?, ?";
    for (int i = 0; i < columns.field_count; i++) {
        OGRFieldDefnH field = OGR_FD_GetFieldDefn(OGR_L_GetLayerDefn(layer->handle), i);
        definitions = pk_arena_printf(arena, "%s, %s %s", definitions,
                                      pk_sql_name(arena, columns.fields[i]), affinity_of(field));
        places = pk_arena_printf(arena, "%s, ?", places);
    }
    pk_database *database = &filter->database;
    pk_database_script(database,
                       pk_arena_printf(arena, "BEGIN; CREATE TABLE %s (%s)", table, definitions));
    pk_query insert = pk_query_begin(
        database, pk_arena_printf(arena, "INSERT INTO %s VALUES (%s)", table, places),
        PK_NO_VALUES);
    size_t width = (size_t)columns.field_count + 2;
    pk_value *row = PK_NEW(arena, pk_value, width);
    for (size_t i = 0; i < layer->records.count; i++) {
        row[0] = pk_count(i);
        row[1] = pk_integer(layer->records.items[i].fid);
        for (int field = 0; field < columns.field_count; field++)
            row[field + 2] = value_of(arena, layer->records.items[i].attributes, field);
        pk_query_bind(insert, (pk_values){row, width});
        pk_query_next(insert);
    }
    pk_query_end(insert);
    pk_database_script(database, "COMMIT");
}

/* A condition may only read. It may not recurse, which might never end, nor draw lots, since the
 * same rules must give the same map. */
static int authorize(void *context, int action, const char *first, const char *second,
                     const char *database, const char *trigger) {
    (void)context, (void)first, (void)database, (void)trigger;
    if (action == SQLITE_FUNCTION)
        return STARTS_WITH_CI(second, "random") || EQUAL(second, "load_extension") ? SQLITE_DENY
                                                                                   : SQLITE_OK;
    return action == SQLITE_SELECT || action == SQLITE_READ ? SQLITE_OK : SQLITE_DENY;
}

pk_query pk_filter_query(pk_database *database, const char *sql) {
    if (database->status)
        return (pk_query){database, NULL};
    sqlite3_set_authorizer(database->handle, authorize, NULL);
    pk_query query = pk_query_begin(database, sql, PK_NO_VALUES);
    sqlite3_set_authorizer(database->handle, NULL, NULL);
    return query;
}

static void load_layer(pk_filter *filter, pk_arena *arena, const pk_source_layer *layer) {
    pk_database_close(&filter->database);
    pk_database_open(&filter->database, NULL, PK_ACCESS_BUILD);
    filter->layer = layer;
    pk_arena_mark mark = pk_arena_here(arena);
    copy_records(filter, arena, pk_columns_of(arena, layer));
    pk_arena_rewind(arena, mark);
    if (filter->database.status)
        return;
    /* Otherwise a misspelt "column" would be taken for a string, and quietly match nothing. */
    sqlite3_db_config(filter->database.handle, SQLITE_DBCONFIG_DQS_DML, 0, NULL);
    sqlite3_set_authorizer(filter->database.handle, authorize, NULL);
}

static pk_status explain_failure(const pk_filter *filter, pk_arena *arena, const char *place,
                                 pk_error *error) {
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
                   "%s: condition on layer '%s': %s%s", place, filter->layer->name,
                   database->problem, hint);
}

pk_status pk_filter_match(pk_filter *filter, pk_arena *arena, const pk_source_layer *layer,
                          const char *condition, const char *place, bool **matches,
                          pk_error *error) {
    if (filter->layer != layer)
        load_layer(filter, arena, layer);
    *matches = PK_ZEROED(arena, bool, layer->records.count);
    /* The line break ends a comment in the condition. */
    const char *sql = pk_arena_printf(arena, "SELECT perkal_record FROM %s WHERE (%s\n)",
                                      pk_sql_name(arena, layer->name), condition);
    pk_query query = pk_query_begin(&filter->database, sql, PK_NO_VALUES);
    while (pk_query_next(query)) {
        uint64_t record = (uint64_t)pk_query_integer(query, 0);
        if (record < layer->records.count)
            (*matches)[record] = true;
    }
    pk_query_end(query);
    return filter->database.status ? explain_failure(filter, arena, place, error) : PK_OK;
}
