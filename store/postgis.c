#include "store/postgis.h"

#include <string.h>

#include "base/secrets.h"
#include "base/text.h"
#include "store/gdal.h"
#include "store/input/formats/vector_open.h"

bool pk_is_postgis(const char *address) {
    return STARTS_WITH_CI(address, "PG:") || STARTS_WITH(address, "postgresql://");
}

pk_status pk_postgis_refuse(const char *address, const char *cause, pk_error *error) {
    static const char *const quoting[] = {"missing \"=\"", "invalid ", "unterminated", " in URI",
                                          "could not translate"};
    char shown[PK_ERROR_MESSAGE_BYTES / 2];
    pk_hide_secrets_in_name(shown, sizeof shown, address);
    for (size_t i = 0; strcmp(shown, address) != 0 && i < PK_COUNT(quoting); i++)
        if (strstr(cause, quoting[i]))
            cause = "the address is malformed, or its host unknown; a password with spaces goes in "
                    "single quotes, and one in a URL is percent-encoded";
    if (!GDALGetDriverByName("PostgreSQL"))
        cause = "this GDAL has no PostgreSQL driver";
    return pk_fail(error, PK_BAD_INPUT, "%s: cannot connect: %s", shown, cause);
}

void pk_postgis_take_snapshot(void *dataset) {
    if (pk_is_of_driver(dataset, "PostgreSQL") &&
        GDALDatasetStartTransaction(dataset, false) == OGRERR_NONE)
        GDALDatasetExecuteSQL(dataset, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
                              NULL, NULL);
}

void pk_postgis_end_snapshot(void *dataset) {
    if (pk_is_of_driver(dataset, "PostgreSQL"))
        (void)GDALDatasetRollbackTransaction(dataset);
}

const char *pk_postgis_text(pk_arena *arena, void *dataset, const char *sql) {
    char text[PK_ERROR_MESSAGE_BYTES];
    OGRLayerH rows = GDALDatasetExecuteSQL(dataset, sql, NULL, NULL);
    OGRFeatureH row = rows ? OGR_L_GetNextFeature(rows) : NULL;
    bool is_found = row && OGR_F_IsFieldSetAndNotNull(row, 0);
    (void)snprintf(text, sizeof text, "%s", is_found ? OGR_F_GetFieldAsString(row, 0) : "");
    OGR_F_Destroy(row);
    if (rows)
        GDALDatasetReleaseResultSet(dataset, rows);
    return is_found ? pk_arena_printf(arena, "%s", text) : NULL;
}

const char *pk_postgis_literal(pk_arena *arena, const char *text) {
    pk_text_buffer digits = {0};
    for (; *text; text++)
        pk_text_add(arena, &digits, pk_arena_printf(arena, "%02x", (unsigned char)*text));
    return pk_arena_printf(arena, "convert_from(decode('%s', 'hex'), 'UTF8')",
                           pk_text_finish(arena, &digits));
}

/* `condition` is on the table's name, `c.relname`, and its schema's, `n.nspname`. */
static const char *identity_where(pk_arena *arena, void *dataset, const char *condition) {
    return pk_postgis_text(
        arena, dataset,
        pk_arena_printf(arena,
                        "SELECT concat_ws('/', extract(epoch FROM pg_postmaster_start_time()), "
                        "current_database(), c.oid) AS identity FROM pg_class c "
                        "JOIN pg_namespace n ON n.oid = c.relnamespace WHERE %s",
                        condition));
}

const char *pk_postgis_identity(pk_arena *arena, void *dataset, const char *table) {
    return identity_where(arena, dataset,
                          pk_arena_printf(arena, "n.nspname = current_schema() AND c.relname = %s",
                                          pk_postgis_literal(arena, table)));
}

/* GDAL puts the schema before the name of a table outside the present one, and the column after
 * that of a table with several geometries. */
void pk_postgis_add_identities(pk_arena *arena, void *dataset, const char *layer,
                               pk_names *identities) {
    const char *bare = pk_arena_printf(arena, "%.*s", (int)strcspn(layer, "("), layer);
    const char *names = pk_arena_printf(arena, "(%s, %s)", pk_postgis_literal(arena, layer),
                                        pk_postgis_literal(arena, bare));
    static const char *const forms[] = {"n.nspname = current_schema() AND c.relname",
                                        "n.nspname || '.' || c.relname"};
    for (size_t i = 0; i < PK_COUNT(forms); i++) {
        const char *identity =
            identity_where(arena, dataset, pk_arena_printf(arena, "%s IN %s", forms[i], names));
        if (identity)
            PK_PUSH(arena, *identities, identity);
    }
}
