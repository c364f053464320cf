#define _DEFAULT_SOURCE // NOLINT: timegm is outside base POSIX

#include "store/input/fields/layer_table.h"

#include <sqlite3.h>
#include <string.h>
#include <time.h>

#include "base/sort.h"
#include "store/gdal.h"
#include "store/input/fields/attributes.h"
#include "store/output/fields.h"

static const char *affinity_of(OGRFieldDefnH field) {
    pk_field_kind kind = pk_kind_of(field);
    if (kind == PK_FIELD_DATE)
        return "TEXT COLLATE moments";
    return kind == PK_FIELD_INTEGER ? "INTEGER" : kind == PK_FIELD_REAL ? "REAL" : "TEXT";
}

typedef struct moment {
    double clock_seconds, zone_seconds; /* the second is NaN without a zone */
} moment;

static bool read_moment(const void *bytes, int count, moment *read) {
    enum { TEXT_BYTES = 40, FIRST_YEAR = 1900, UTC_FLAG = 100, SECONDS_PER_FLAG = 900 };
    char text[TEXT_BYTES];
    OGRField raw;
    (void)snprintf(text, sizeof text, "%.*s", count, (const char *)bytes);
    if (count < (int)strlen("2020-03-14") || text[strlen("2020")] != '-' ||
        !OGRParseDate(text, &raw, 0))
        return false;
    struct tm time = {.tm_year = raw.Date.Year - FIRST_YEAR,
                      .tm_mon = raw.Date.Month - 1,
                      .tm_mday = raw.Date.Day,
                      .tm_hour = raw.Date.Hour,
                      .tm_min = raw.Date.Minute};
    bool has_zone = raw.Date.TZFlag > 1 || strchr(text, 'Z');
    int flag = raw.Date.TZFlag > 1 ? raw.Date.TZFlag : UTC_FLAG;
    *read = (moment){(double)timegm(&time) + raw.Date.Second,
                     has_zone ? (double)((flag - UTC_FLAG) * SECONDS_PER_FLAG) : NAN};
    return true;
}

/* As times, however they are spelt. If either has no zone, they compare by the clock. */
static int compare_moments(void *context, int a_bytes, const void *a, int b_bytes, const void *b) {
    (void)context;
    moment one, other;
    if (read_moment(a, a_bytes, &one) && read_moment(b, b_bytes, &other)) {
        double shift = one.zone_seconds - other.zone_seconds;
        return PK_COMPARE(one.clock_seconds - (isnan(shift) ? 0 : shift), other.clock_seconds);
    }
    int order = memcmp(a, b, (size_t)(a_bytes < b_bytes ? a_bytes : b_bytes));
    return order ? order : a_bytes - b_bytes;
}

static pk_value value_of(pk_arena *arena, OGRFeatureH feature, int field) {
    pk_datum datum = pk_datum_of(NULL, feature, field);
    if (datum.kind == PK_FIELD_INTEGER)
        return pk_integer(datum.integer);
    if (datum.kind == PK_FIELD_DATE || datum.kind == PK_FIELD_OTHER)
        return pk_text(pk_value_text(arena, feature, field));
    return datum.kind == PK_FIELD_REAL ? pk_real(datum.number) : pk_text(datum.text);
}

enum { FACT_COUNT = 4 };

static const char *const FACTS[FACT_COUNT][2] = {{"perkal_layer", "TEXT"},
                                                 {"perkal_id", "INTEGER"},
                                                 {"perkal_area", "REAL"},
                                                 {"perkal_length", "REAL"}};

/* A field of the layer's own comes before a fact of the same name. */
static bool has_room_for_facts(pk_columns columns) {
    for (size_t i = 0; i < FACT_COUNT; i++)
        for (int k = 0; k < columns.field_count; k++)
            if (EQUAL(columns.fields[k], FACTS[i][0]))
                return false;
    return true;
}

static void state_facts(const pk_source_layer *layer, size_t record, pk_value facts[FACT_COUNT]) {
    pk_stored_shape shape = layer->records.items[record].shape;
    double length = 0;
    for (size_t i = 0; i < shape.path_count; i++)
        length += pk_line_length(shape.paths[i].line);
    facts[0] = pk_text(pk_provenance_of(layer, record).layer);
    facts[1] = pk_integer(pk_provenance_of(layer, record).fid);
    facts[2] = pk_real(
        pk_polygon_area(&(pk_feature){.paths = shape.paths, .path_count = shape.path_count}));
    facts[3] = pk_real(length);
}

static pk_query create_table(pk_database *database, pk_arena *arena, const pk_source_layer *layer,
                             pk_columns columns, size_t fact_count) {
    const char *table = pk_sql_name(arena, layer->name);
    const char *definitions = pk_arena_printf(
        arena, "perkal_record INTEGER PRIMARY KEY, %s INTEGER", pk_sql_name(arena, columns.id));
    const char *places = "?, ?";
    for (int i = 0; i < columns.field_count; i++) {
        OGRFieldDefnH field = pk_field_at(layer->handle, i);
        definitions = pk_arena_printf(arena, "%s, %s %s", definitions,
                                      pk_sql_name(arena, columns.fields[i]), affinity_of(field));
        places = pk_arena_printf(arena, "%s, ?", places);
    }
    for (size_t i = 0; i < fact_count; i++) {
        definitions = pk_arena_printf(arena, "%s, %s %s", definitions, FACTS[i][0], FACTS[i][1]);
        places = pk_arena_printf(arena, "%s, ?", places);
    }
    pk_database_script(database,
                       pk_arena_printf(arena, "BEGIN; CREATE TABLE %s (%s)", table, definitions));
    return pk_query_begin(database,
                          pk_arena_printf(arena, "INSERT INTO %s VALUES (%s)", table, places),
                          PK_NO_VALUES);
}

size_t pk_layer_table_create(pk_database *database, pk_arena *arena, const pk_source_layer *layer,
                             bool fields_only) {
    pk_columns columns = pk_columns_of(arena, layer);
    size_t fact_count = !fields_only && has_room_for_facts(columns) ? FACT_COUNT : 0;
    if (!database->status)
        sqlite3_create_collation(database->handle, "moments", SQLITE_UTF8, NULL, compare_moments);
    pk_query insert = create_table(database, arena, layer, columns, fact_count);
    size_t width = (size_t)columns.field_count + 2, most_bytes = 0;
    pk_value *row = PK_NEW(arena, pk_value, width + FACT_COUNT);
    for (size_t i = 0; i < layer->records.count; i++) {
        size_t bytes = 0;
        row[0] = pk_count(i);
        row[1] = pk_integer(layer->records.items[i].fid);
        for (int field = 0; field < columns.field_count; field++) {
            row[field + 2] = value_of(arena, layer->records.items[i].attributes, field);
            bytes += row[field + 2].kind == PK_VALUE_TEXT ? strlen(row[field + 2].text) : 0;
        }
        most_bytes = bytes > most_bytes ? bytes : most_bytes;
        state_facts(layer, i, row + width);
        pk_query_run(insert, (pk_values){row, width + fact_count});
    }
    pk_query_end(insert);
    pk_database_script(database, "COMMIT");
    return most_bytes;
}

void pk_layer_table_set(pk_database *database, pk_arena *arena, const pk_source_layer *layer,
                        const char *column, const char *affinity, const pk_value *values) {
    const char *table = pk_sql_name(arena, layer->name), *name = pk_sql_name(arena, column);
    if (pk_database_integer(database,
                            "SELECT 1 FROM pragma_table_info(?) WHERE name = ? COLLATE NOCASE",
                            PK_VALUES(pk_text(layer->name), pk_text(column))))
        pk_database_script(database,
                           pk_arena_printf(arena, "ALTER TABLE %s DROP COLUMN %s", table, name));
    pk_database_script(database, pk_arena_printf(arena, "BEGIN; ALTER TABLE %s ADD COLUMN %s %s",
                                                 table, name, affinity));
    pk_query update = pk_query_begin(
        database,
        pk_arena_printf(arena, "UPDATE %s SET %s = ? WHERE perkal_record = ?", table, name),
        PK_NO_VALUES);
    for (size_t i = 0; i < layer->records.count; i++)
        pk_query_run(update, PK_VALUES(values[i], pk_count(i)));
    pk_query_end(update);
    pk_database_script(database, "COMMIT");
}
