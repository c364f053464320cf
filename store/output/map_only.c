#include "store/output/map_only.h"

#include "base/message.h"

void pk_order_layers(pk_database *database) {
    /* clang-format off */
#define TO_THE_END(table)                                                                          \
    "UPDATE " table " SET rowid = rowid + (SELECT max(rowid) FROM " table ") "                     \
    "WHERE table_name GLOB 'perkal_*' AND table_name <> 'perkal_violations';"
    pk_database_script(database, TO_THE_END("gpkg_contents") TO_THE_END("gpkg_geometry_columns"));
    /* clang-format on */
}

static void drop_table(pk_database *database, pk_arena *arena, const char *table) {
    static const char *const registers[] = {"gpkg_contents", "gpkg_geometry_columns",
                                            "gpkg_ogr_contents", "gpkg_extensions"};
    pk_database_script(database,
                       pk_arena_printf(arena, "DROP TABLE %s", pk_sql_name(arena, table)));
    for (size_t i = 0; i < PK_COUNT(registers); i++)
        if (pk_database_holds(database, registers[i]))
            pk_database_run(
                database,
                pk_arena_printf(arena, "DELETE FROM %s WHERE table_name = ?", registers[i]),
                PK_VALUES(pk_text(table)));
}

void pk_keep_map_only(pk_database *database, pk_arena *arena) {
    const char *table = NULL;
    pk_database_script(database, "PRAGMA temp_store = MEMORY; PRAGMA secure_delete = OFF");
    while ((table = pk_database_text(database, arena,
                                     "SELECT name FROM sqlite_master WHERE type = 'table' AND "
                                     "(name GLOB 'perkal_*' OR name = 'layer_styles')",
                                     PK_NO_VALUES)))
        drop_table(database, arena, table);
    pk_database_script(database, "VACUUM");
}
