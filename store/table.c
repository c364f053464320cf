#include "store/table.h"

#include <assert.h>
#include <string.h>

/* Starting a statement costs more than storing a short row, so one statement stores many. */
enum { BATCH_ROWS = 32 };

static size_t count_columns(pk_table_definition definition) {
    size_t count = definition.geometry_type ? 2 : 1;
    for (const char *c = definition.columns; *c; c++)
        count += *c == ',';
    return count;
}

/* Rolling back one statement would need a journal, which OR FAIL does without. */
static const char *insert_sql(const pk_table *table, size_t rows) {
    const char *row = "(NULL";
    for (size_t i = 0; i < table->width; i++)
        row = pk_arena_printf(table->arena, "%s,?", row);
    const char *sql = pk_arena_printf(table->arena, "INSERT OR FAIL INTO %s VALUES %s)",
                                      pk_sql_name(table->arena, table->definition.name), row);
    for (size_t i = 1; i < rows; i++)
        sql = pk_arena_printf(table->arena, "%s,%s)", sql, row);
    return sql;
}

static int32_t plane_system(pk_database *database) {
    pk_query query = pk_query_begin(
        database, "SELECT srs_id FROM gpkg_geometry_columns ORDER BY table_name <> 'perkal_map'",
        PK_NO_VALUES);
    int32_t srs_id = pk_query_next(query) ? (int32_t)pk_query_integer(query, 0) : -1;
    pk_query_end(query);
    return srs_id;
}

pk_table pk_table_create(pk_database *database, pk_arena *arena, pk_table_definition definition) {
    pk_table table = {.definition = definition,
                      .database = database,
                      .arena = arena,
                      .width = count_columns(definition),
                      .srs_id = plane_system(database),
                      .extent = pk_box_empty()};
    const char *geometry = definition.geometry_type
                               ? pk_arena_printf(arena, ", geom %s", definition.geometry_type)
                               : "";
    pk_database_script(
        database,
        pk_arena_printf(arena, "CREATE TABLE %s (id INTEGER PRIMARY KEY NOT NULL, %s%s)",
                        pk_sql_name(arena, definition.name), definition.columns, geometry));
    table.insert_batch = pk_query_begin(database, insert_sql(&table, BATCH_ROWS), PK_NO_VALUES);
    table.waiting = PK_NEW(arena, pk_value, table.width * BATCH_ROWS);
    table.batch_start = pk_arena_here(arena);
    return table;
}

pk_value pk_table_geometry(pk_table *table, pk_stored_shape shape) {
    if (shape.path_count == 0)
        return pk_null();
    table->extent = pk_box_union(table->extent, pk_shape_box(shape));
    return pk_blob(pk_shape_blob(table->arena, shape, table->srs_id));
}

void pk_table_add(pk_table *table, pk_values row) {
    assert(row.count == table->width);
    memcpy(table->waiting + table->waiting_rows * table->width, row.items,
           row.count * sizeof *row.items);
    if (++table->waiting_rows < BATCH_ROWS)
        return;
    pk_query_run(table->insert_batch, (pk_values){table->waiting, table->width * BATCH_ROWS});
    table->waiting_rows = 0;
    pk_arena_rewind(table->arena, table->batch_start);
}

static void announce(const pk_table *table) {
    const pk_table_definition *definition = &table->definition;
    bool is_layer = definition->geometry_type != NULL;
    pk_database_run(
        table->database,
        "INSERT INTO gpkg_contents (table_name, identifier, data_type, description, min_x, min_y, "
        "max_x, max_y, srs_id) VALUES (?1, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
        PK_VALUES(pk_text(definition->name), pk_text(is_layer ? "features" : "attributes"),
                  pk_text(definition->description), pk_real(table->extent.west),
                  pk_real(table->extent.south), pk_real(table->extent.east),
                  pk_real(table->extent.north), is_layer ? pk_integer(table->srs_id) : pk_null()));
    if (is_layer)
        pk_database_run(table->database,
                        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, ?, ?)",
                        PK_VALUES(pk_text(definition->name), pk_text(definition->geometry_type),
                                  pk_integer(table->srs_id), pk_integer(definition->z),
                                  pk_integer(definition->m)));
}

void pk_table_finish(pk_table *table) {
    if (table->waiting_rows)
        pk_database_run(table->database, insert_sql(table, table->waiting_rows),
                        (pk_values){table->waiting, table->width * table->waiting_rows});
    pk_query_end(table->insert_batch);
    pk_arena_rewind(table->arena, table->batch_start);
    announce(table);
}
