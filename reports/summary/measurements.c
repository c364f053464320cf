#include "reports/summary/measurements.h"

#include "measures/statistics/statistics.h"

enum { MOST_IDS_NAMED = 10 };

static const char *const SIDE_NAMES[] = {"a", "b", "both"};

static void add_columns(pk_arena *arena, pk_sheet *sheet, const char *const *names) {
    for (; *names; names++)
        PK_PUSH(arena, sheet->columns, *names);
}

/* A CSV file holds all layers in one table, so there each row names its own. */
static pk_sheet feature_sheet(pk_arena *arena, const pk_measurements *found,
                              const pk_measured_layer *layer, bool name_layer) {
    pk_sheet sheet = {0};
    add_columns(arena, &sheet, &(const char *[]){"layer", "id", NULL}[!name_layer]);
    if (found->b)
        add_columns(arena, &sheet, (const char *[]){"found_in", "parts_lost", "parts_added", NULL});
    for (size_t c = 0; c < found->columns.count; c++)
        PK_PUSH(arena, sheet.columns, found->columns.items[c].name);
    for (size_t i = 0; i < layer->features.count; i++) {
        const pk_measured_feature *feature = &layer->features.items[i];
        if (name_layer)
            PK_PUSH(arena, sheet.cells, pk_text_cell(layer->name));
        PK_PUSH(arena, sheet.cells, feature->id);
        if (found->b) {
            PK_PUSH(arena, sheet.cells, pk_text_cell(SIDE_NAMES[feature->found_in]));
            PK_PUSH(arena, sheet.cells, pk_number_cell((double)feature->parts_lost));
            PK_PUSH(arena, sheet.cells, pk_number_cell((double)feature->parts_added));
        }
        for (size_t c = 0; c < found->columns.count; c++)
            PK_PUSH(arena, sheet.cells, pk_number_cell(feature->values[c]));
    }
    return sheet;
}

static pk_statistics column_statistics(pk_arena *arena, const pk_measured_layer *layer, size_t c) {
    PK_SCRATCH_SCOPE(arena);
    double *values = PK_NEW(arena, double, layer->features.count);
    for (size_t i = 0; i < layer->features.count; i++)
        values[i] = layer->features.items[i].values[c];
    return pk_statistics_of(arena, values, layer->features.count);
}

/* As text it omits measures without a value, and shows a single feature's values alone. */
static pk_sheet summary_sheet(pk_arena *arena, const pk_measurements *found,
                              const pk_measured_layer *layer, pk_table_format format) {
    bool name_layer = format == PK_TABLE_CSV;
    bool lone = format == PK_TABLE_TEXT && layer->features.count == 1;
    pk_sheet sheet = {0};
    add_columns(arena, &sheet, &(const char *[]){"layer", "measure", "unit", NULL}[!name_layer]);
    add_columns(arena, &sheet,
                lone ? (const char *[]){"value", NULL}
                     : (const char *[]){"count", "mean", "mean_se", "sd", "sd_se", "min", "median",
                                        "max", "sum", NULL});
    for (size_t c = 0; c < found->columns.count; c++) {
        pk_statistics s = column_statistics(arena, layer, c);
        if (format == PK_TABLE_TEXT && !s.count)
            continue;
        const pk_measured_column *column = &found->columns.items[c];
        pk_measure_pooling pooling = column->measure->pooling;
        bool adds_up = pooling == PK_POOL_SUM || pooling == PK_POOL_SUM_LESS_HOLES;
        double numbers[] = {(double)s.count,      s.mean,  s.mean_error, s.deviation,
                            s.deviation_error,    s.least, s.median,     s.greatest,
                            adds_up ? s.sum : NAN};
        if (name_layer)
            PK_PUSH(arena, sheet.cells, pk_text_cell(layer->name));
        PK_PUSH(arena, sheet.cells, pk_text_cell(column->name));
        PK_PUSH(arena, sheet.cells, pk_text_cell(column->unit));
        for (size_t k = 0; k < (lone ? 1 : PK_COUNT(numbers)); k++)
            PK_PUSH(arena, sheet.cells, pk_number_cell(lone ? s.mean : numbers[k]));
    }
    return sheet;
}

static size_t count_found_in(const pk_measured_layer *layer, pk_side side) {
    size_t count = 0;
    for (size_t i = 0; i < layer->features.count; i++)
        count += layer->features.items[i].found_in == side;
    return count;
}

const char *pk_measured_ids(pk_arena *arena, const pk_measured_layer *layer, pk_side side) {
    const char *ids = "";
    size_t named = 0;
    for (size_t i = 0; i < layer->features.count && named < MOST_IDS_NAMED; i++)
        if (layer->features.items[i].found_in == side)
            ids = pk_arena_printf(arena, "%s%s%s", ids, named++ ? ", " : "",
                                  pk_excerpt(arena, layer->features.items[i].id.text));
    size_t count = count_found_in(layer, side);
    return count ? pk_arena_printf(arena, "%zu (%s%s)", count, ids, count > named ? ", ..." : "")
                 : NULL;
}

const char *pk_measured_by(pk_arena *arena, const pk_measurements *found) {
    return found->id_field ? pk_arena_printf(arena, "field '%s'", found->id_field) : "feature id";
}

static void add_side(pk_arena *arena, const pk_measurements *found, const pk_measured_layer *layer,
                     pk_side side, pk_text_buffer *page) {
    const char *name = side == PK_SIDE_A ? "A" : "B";
    const char *ids = found->b ? pk_measured_ids(arena, layer, side) : NULL;
    if (ids)
        pk_text_add_line(arena, page, pk_arena_printf(arena, "Only in %s: %s", name, ids));
    pk_spread spread = layer->spreads[side];
    if (spread.standard_distance > 0)
        pk_text_add_line(arena, page,
                         pk_arena_printf(arena,
                                         "Centre of %s's features: %s %s; standard distance %s m",
                                         name, pk_readable_number(arena, spread.centroid.x),
                                         pk_readable_number(arena, spread.centroid.y),
                                         pk_readable_number(arena, spread.standard_distance)));
}

static void add_layer_text(pk_arena *arena, const pk_measurements *found,
                           const pk_measured_layer *layer, bool summary_only,
                           pk_text_buffer *page) {
    size_t count = count_found_in(layer, found->b ? PK_SIDE_BOTH : PK_SIDE_A);
    pk_text_add(arena, page, "\n");
    pk_text_add_line(arena, page,
                     pk_arena_printf(arena, "Layer %s: %zu feature%s, %s by %s", layer->name, count,
                                     count == 1 ? "" : "s", found->b ? "matched" : "named",
                                     pk_measured_by(arena, found)));
    add_side(arena, found, layer, PK_SIDE_A, page);
    add_side(arena, found, layer, PK_SIDE_B, page);
    size_t lost = 0;
    size_t added = 0;
    for (size_t i = 0; i < layer->features.count; i++) {
        lost += layer->features.items[i].parts_lost;
        added += layer->features.items[i].parts_added;
    }
    if (lost || added)
        pk_text_add_line(
            arena, page,
            pk_arena_printf(arena, "Parts not compared: %zu lost, %zu added", lost, added));
    pk_sheet sheets[] = {feature_sheet(arena, found, layer, false),
                         summary_sheet(arena, found, layer, PK_TABLE_TEXT)};
    for (size_t i = summary_only || layer->features.count == 1; layer->features.count && i < 2;
         i++) {
        pk_text_add(arena, page, "\n");
        pk_sheet_write_text(arena, &sheets[i], page);
    }
}

static const char *as_text(pk_arena *arena, const pk_measurements *found, bool summary_only) {
    pk_text_buffer page = {0};
    pk_text_add_line(arena, &page, pk_arena_printf(arena, "A: %s", found->a));
    if (found->b)
        pk_text_add_line(arena, &page, pk_arena_printf(arena, "B: %s", found->b));
    if (found->scale > 0)
        pk_text_add_line(
            arena, &page,
            pk_arena_printf(arena, "Scale: 1:%s", pk_readable_number(arena, found->scale)));
    for (size_t i = 0; i < found->layers.count; i++)
        add_layer_text(arena, found, &found->layers.items[i], summary_only, &page);
    return pk_text_finish(arena, &page);
}

static const char *as_csv(pk_arena *arena, const pk_measurements *found, bool summary_only) {
    pk_text_buffer page = {0};
    for (size_t i = 0; i < found->layers.count; i++) {
        const pk_measured_layer *layer = &found->layers.items[i];
        pk_sheet sheet = summary_only ? summary_sheet(arena, found, layer, PK_TABLE_CSV)
                                      : feature_sheet(arena, found, layer, true);
        pk_sheet_write_csv(arena, &sheet, i == 0, &page);
    }
    return pk_text_finish(arena, &page);
}

static void write_side(pk_writer *json, const pk_measured_layer *layer, pk_side side,
                       bool compared) {
    pk_write_open(json, SIDE_NAMES[side], false);
    pk_spread spread = layer->spreads[side];
    pk_cell_write_json(pk_number_cell(spread.centroid.x), "centroid_x", json);
    pk_cell_write_json(pk_number_cell(spread.centroid.y), "centroid_y", json);
    pk_cell_write_json(pk_number_cell(spread.standard_distance), "standard_distance", json);
    pk_write_open(json, "unmatched", true);
    for (size_t i = 0; compared && i < layer->features.count; i++)
        if (layer->features.items[i].found_in == side)
            pk_cell_write_json(layer->features.items[i].id, NULL, json);
    pk_write_close(json);
    pk_write_close(json);
}

static const char *as_json(pk_arena *arena, const pk_measurements *found, bool summary_only) {
    pk_writer json = pk_writer_start(arena, true);
    pk_cell_write_json(pk_text_cell(found->a), "a", &json);
    pk_cell_write_json(pk_text_cell(found->b), "b", &json);
    pk_cell_write_json(pk_text_cell(found->id_field), "id_field", &json);
    pk_cell_write_json(pk_number_cell(found->scale > 0 ? found->scale : NAN), "scale", &json);
    pk_write_open(&json, "layers", true);
    for (size_t i = 0; i < found->layers.count; i++) {
        const pk_measured_layer *layer = &found->layers.items[i];
        pk_write_open(&json, NULL, false);
        pk_cell_write_json(pk_text_cell(layer->name), "name", &json);
        write_side(&json, layer, PK_SIDE_A, found->b);
        if (found->b)
            write_side(&json, layer, PK_SIDE_B, true);
        pk_sheet sheet = summary_sheet(arena, found, layer, PK_TABLE_JSON);
        pk_sheet_write_json(&sheet, "summary", &json);
        if (!summary_only) {
            sheet = feature_sheet(arena, found, layer, false);
            pk_sheet_write_json(&sheet, "features", &json);
        }
        pk_write_close(&json);
    }
    pk_write_close(&json);
    return pk_writer_finish(&json);
}

const char *pk_measurements_text(pk_arena *arena, const pk_measurements *found,
                                 pk_table_format format, bool summary_only) {
    if (format == PK_TABLE_JSON)
        return as_json(arena, found, summary_only);
    return (format == PK_TABLE_CSV ? as_csv : as_text)(arena, found, summary_only);
}
