/* The tables of a finished GeoPackage, copied into a PostGIS database in one transaction. */
#include <string.h>

#include "store/database.h"
#include "store/gdal.h"
#include "store/input/formats/vector_open.h"
#include "store/output/export.h"
#include "store/postgis.h"

enum { MOST_NAME_BYTES = 63 };

typedef struct loader {
    pk_export *export;
    pk_arena *arena;
    GDALDatasetH stored, hidden;
    PK_LIST(OGRLayerH) layers;
    pk_names inputs; /* the identities of tables that were read */
} loader;

static bool has_table(const pk_export *export, const char *table) {
    return pk_postgis_identity(export->monitor->arena, export->database, table) != NULL;
}

static pk_status refuse_existing(const pk_export *export, const char *table) {
    return pk_fail(export->error, PK_BAD_USAGE,
                   "%s: table '%s' already exists; --overwrite replaces it", export->name, table);
}

pk_status pk_export_connect(pk_export *export) {
    pk_arena *arena = export->monitor->arena;
    pk_gdal_notes notes = {0};
    pk_gdal_listen(&notes);
    export->database = GDALOpenEx(export->address, GDAL_OF_VECTOR | GDAL_OF_UPDATE,
                                  (const char *[]){"PostgreSQL", NULL}, NULL, NULL);
    pk_gdal_stop_listening();
    if (!export->database)
        return pk_postgis_refuse(export->address, notes.failure, export->error);
    const char *lack = pk_postgis_text(
        arena, export->database,
        "SELECT CASE WHEN to_regtype('geometry') IS NULL THEN 'the database has no PostGIS; "
        "CREATE EXTENSION postgis adds it' WHEN NOT coalesce(has_schema_privilege("
        "current_schema(), 'CREATE'), false) THEN 'this user may not create tables in the schema' "
        "END AS lack");
    if (lack)
        return pk_fail(export->error, PK_BAD_USAGE, "%s: %s", export->name, lack);
    /* The server passes over a schema that is missing, and would take the next. */
    const char *wanted = pk_postgis_text(
        arena, export->database,
        "SELECT name FROM (SELECT btrim(split_part(current_setting('search_path'), ',', 1), '\" ') "
        "AS name) first WHERE name <> '$user' AND name <> current_schema()");
    if (wanted && *wanted && strstr(export->address, wanted))
        return pk_fail(export->error, PK_BAD_USAGE,
                       "%s: there is no schema '%s'; CREATE SCHEMA makes it", export->name, wanted);
    return export->keeps_stored && !export->overwrite && has_table(export, "perkal_run")
               ? refuse_existing(export, "perkal_run")
               : PK_OK;
}

/* A virtual layer may use any table of its database. */
static void list_inputs(loader *work) {
    const pk_source *source = work->export->source;
    for (size_t i = 0; i < source->tables.count; i++)
        PK_PUSH(work->arena, work->inputs, source->tables.items[i]);
    for (size_t i = 0; i < source->hidden_databases.count; i++) {
        work->hidden = pk_vector_open(source->hidden_databases.items[i], false);
        for (int k = 0; work->hidden && k < GDALDatasetGetLayerCount(work->hidden); k++)
            pk_postgis_add_identities(work->arena, work->hidden,
                                      OGR_L_GetName(GDALDatasetGetLayer(work->hidden, k)),
                                      &work->inputs);
        GDALClose(work->hidden);
        work->hidden = NULL;
    }
}

/* False if the server refuses. */
static bool execute(const loader *work, const char *sql) {
    CPLErrorReset();
    GDALDatasetExecuteSQL(work->export->database, sql, NULL, NULL);
    return CPLGetLastErrorType() < CE_Failure;
}

/* GDAL's own way to overwrite would also drop the user's views of the table. */
static pk_status make_room(const loader *work, const char *table) {
    const pk_export *export = work->export;
    if (strlen(table) > MOST_NAME_BYTES)
        return pk_fail(export->error, PK_BAD_USAGE,
                       "%s: layer '%s': PostgreSQL takes names of up to %d bytes; rename it",
                       export->name, table, MOST_NAME_BYTES);
    const char *identity = pk_postgis_identity(work->arena, export->database, table);
    if (!identity)
        return PK_OK;
    if (pk_find_name(work->inputs.items, work->inputs.count, identity) < work->inputs.count)
        return pk_fail(export->error, PK_BAD_USAGE,
                       "%s: table '%s' is also an input; choose another schema, with "
                       "active_schema=NAME",
                       export->name, table);
    if (!export->overwrite)
        return refuse_existing(export, table);
    return execute(work,
                   pk_arena_printf(work->arena, "DROP TABLE %s", pk_sql_name(work->arena, table)))
               ? PK_OK
               : pk_fail(export->error, PK_BAD_USAGE, "%s: table '%s' cannot be replaced: %s",
                         export->name, table, pk_gdal_message());
}

/* GDAL holds rows back, and the server takes COMMIT after an error for ROLLBACK without a word. */
static pk_status copy_table(const loader *work, OGRLayerH layer) {
    pk_export *export = work->export;
    const char *table = OGR_L_GetName(layer);
    PK_OR_RETURN(pk_export_layer(export, layer, export->database, table));
    OGRLayerH copy = export->written;
    CPLErrorReset();
    if (OGR_L_SyncToDisk(copy) != OGRERR_NONE || CPLGetLastErrorType() >= CE_Failure ||
        OGR_L_GetFeatureCount(copy, true) != OGR_L_GetFeatureCount(layer, true))
        return pk_export_fail(export, table);
    pk_status status = pk_reserved_prefix(table) ? PK_OK : pk_export_compare(export, layer, copy);
    OGR_L_ResetReading(copy);
    return status;
}

static pk_status copy_tables(void *context) {
    loader *work = context;
    pk_export *export = work->export;
    work->stored = pk_vector_open(export->stored->draft, false);
    for (int i = 0; work->stored && i < GDALDatasetGetLayerCount(work->stored); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(work->stored, i);
        if (pk_reserved_prefix(OGR_L_GetName(layer)) ? export->keeps_stored
                                                     : OGR_L_GetGeomType(layer) != wkbNone)
            PK_PUSH(work->arena, work->layers, layer);
    }
    list_inputs(work);
    if (!work->layers.count || GDALDatasetStartTransaction(export->database, false) ||
        !execute(work, "SET LOCAL TIME ZONE 'UTC'"))
        return pk_export_fail(export, NULL);
    for (size_t i = 0; i < work->layers.count; i++)
        PK_OR_RETURN(make_room(work, OGR_L_GetName(work->layers.items[i])));
    for (size_t i = 0; i < work->layers.count; i++)
        PK_OR_RETURN(copy_table(work, work->layers.items[i]));
    if (!export->keeps_stored && has_table(export, "perkal_run"))
        pk_warn(export->monitor, "%s: its perkal_ tables are those of an earlier run",
                export->name);
    return PK_OK;
}

pk_status pk_export_load(pk_export *export) {
    loader work = {.export = export, .arena = export->monitor->arena};
    pk_status status = pk_arena_try(work.arena, NULL, copy_tables, &work, export->error);
    pk_export_drop_features(export);
    GDALClose(work.hidden);
    GDALClose(work.stored);
    return status;
}

pk_status pk_export_commit(pk_export *export) {
    CPLErrorReset();
    bool is_sound = pk_postgis_text(export->monitor->arena, export->database, "SELECT 1") != NULL;
    return is_sound && GDALDatasetCommitTransaction(export->database) == OGRERR_NONE
               ? PK_OK
               : pk_export_fail(export, NULL);
}
