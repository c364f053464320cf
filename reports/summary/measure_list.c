/* The catalog of measures, explained. */
#include "reports/summary/measurements.h"

#include "reports/summary/summary.h"

static const char *const BETTER[] = {[PK_LOWER_IS_BETTER] = "lower",
                                     [PK_HIGHER_IS_BETTER] = "higher",
                                     [PK_NEITHER_IS_BETTER] = "neither"};

static pk_sheet catalog_sheet(pk_arena *arena) {
    static const char *const columns[] = {"name",   "meaning", "unit",
                                          "better", "inputs",  "needs_scale"};
    pk_sheet sheet = {0};
    for (size_t i = 0; i < PK_COUNT(columns); i++)
        PK_PUSH(arena, sheet.columns, columns[i]);
    for (const pk_measure *measure = pk_measures; measure->name; measure++) {
        pk_cell row[] = {pk_text_cell(measure->name),
                         pk_text_cell(measure->meaning),
                         pk_text_cell(measure->unit),
                         pk_text_cell(BETTER[measure->sense]),
                         pk_number_cell(pk_measure_compares(measure) ? 2 : 1),
                         {.text = measure->needs_settings ? "true" : "false", .is_numeral = true}};
        for (size_t i = 0; i < PK_COUNT(row); i++)
            PK_PUSH(arena, sheet.cells, row[i]);
    }
    return sheet;
}

static void add_group(pk_arena *arena, pk_text_buffer *page, const char *title, bool compares) {
    pk_text_add(arena, page, title);
    for (const pk_measure *measure = pk_measures; measure->name; measure++) {
        if (pk_measure_compares(measure) != compares)
            continue;
        const char *better = measure->sense == PK_NEITHER_IS_BETTER
                                 ? ""
                                 : pk_arena_printf(arena, "; %s is better", BETTER[measure->sense]);
        pk_text_add(arena, page,
                    pk_arena_printf(arena, "  %-22s%s\n  %-22s(%s%s%s)\n", measure->name,
                                    measure->meaning, "", measure->unit, better,
                                    measure->needs_settings ? "; needs a scale" : ""));
    }
}

static pk_status write_list(pk_summary *s, const void *context) {
    const pk_table_format *format = context;
    pk_sheet sheet = catalog_sheet(&s->arena);
    if (*format == PK_TABLE_JSON) {
        pk_writer json = pk_writer_start(&s->arena, true);
        pk_sheet_write_json(&sheet, "measures", &json);
        pk_summary_add(s, pk_writer_finish(&json));
    } else if (*format == PK_TABLE_CSV) {
        pk_sheet_write_csv(&s->arena, &sheet, true, &s->page);
    } else {
        add_group(&s->arena, &s->page, "Of one data set:\n", false);
        add_group(&s->arena, &s->page, "\nOf a source (A) and its generalized result (B):\n", true);
    }
    return PK_OK;
}

pk_status pk_measure_list(pk_table_format format, char **text, pk_error *error) {
    return pk_summary_make(NULL, write_list, &format, text, error);
}
