#include "reports/summary/deliveries.h"

#include <string.h>

#include "base/sort.h"
#include "reports/summary/verdict.h"

typedef struct pk_delivery_figure {
    size_t delivery;
    int64_t group; /* rows come by this, and then as they were first found */
    const char *name, *text;
    bool is_notable; /* a row needs one such figure to be shown */
} figure;

// clang-format off
static const char FIGURES[] =
    "SELECT 0, 'Verdict', iif(met, 'met', 'NOT met'), 1 FROM perkal_run "
    "UNION ALL SELECT 0, upper(substr(phase, 1, 1)) || substr(phase, 2) || ' phase', "
    "  iif(met, 'met', 'NOT met'), 1 FROM perkal_verdicts "
    "UNION ALL SELECT 0, 'Places to review', format('%,d', sum(places)), 1 FROM perkal_verdicts "
    "UNION ALL SELECT 0, 'Accepted by waivers', format('%,d', sum(waived)), sum(waived) FROM perkal_verdicts "
    "UNION ALL SELECT 0, 'Line at fault, %', format('%.2f', min(100 * sum(faulty_line_mm) / max(line_mm), 100)), "
    "  max(line_mm) NOT NULL FROM perkal_verdicts "
    "UNION ALL SELECT 1, 'Features', format('%,d', sum(result_features)), 1 FROM perkal_matching "
    "UNION ALL SELECT 1, 'Vertices', format('%,d', sum(value_after)), count(*) FROM perkal_quality "
    "  WHERE check_name = 'vertices' "
    "UNION ALL SELECT 1, CASE check_name WHEN 'shift' THEN 'Greatest shift, mm' "
    "  WHEN 'shift_rmse' THEN 'RMSE of the worst layer, mm' ELSE 'CE90 of the worst layer, mm' END, "
    "  format('%.3f', max(value_pooled)), 1 FROM perkal_quality "
    "  WHERE check_name IN ('shift', 'shift_rmse', 'shift_ce90') AND skipped IS NULL GROUP BY check_name "
    "UNION ALL SELECT 1, 'Ink in the fullest square, %', format('%.1f', max(ink_percent_after)), count(*) "
    "  FROM perkal_density "
    "UNION ALL SELECT * FROM (SELECT 2, check_name, CASE "
    "  WHEN max(verdict = 'fail') THEN format('FAIL %,d', sum(iif(informs, 0, violations_after - waived))) "
    "  WHEN max(verdict = 'warning') THEN format('warning %,d', sum(iif(informs, 0, violations_after - waived))) "
    "  WHEN min(verdict = 'skipped') THEN 'not run' ELSE 'pass' END, max(verdict IN ('fail', 'warning')) "
    "  FROM perkal_quality GROUP BY check_name ORDER BY min(id))";
// clang-format on

void pk_deliveries_add(pk_arena *arena, pk_deliveries *all, pk_database *database,
                       pk_audit_names names) {
    pk_query rows = pk_query_begin(database, FIGURES, PK_NO_VALUES);
    while (pk_query_next(rows))
        PK_PUSH(arena, all->figures,
                (figure){all->names.count, pk_query_integer(rows, 0),
                         pk_arena_printf(arena, "%s", pk_query_text(rows, 1)),
                         pk_arena_printf(arena, "%s", pk_query_text(rows, 2)),
                         pk_query_integer(rows, 3) != 0});
    pk_query_end(rows);
    all->has_failure |= !pk_database_integer(database, "SELECT met FROM perkal_run", PK_NO_VALUES);
    const char *text = NULL;
    if (all->format == PK_TABLE_JSON)
        text = pk_audit_summary(arena, database, names, all->format);
    else if (all->format == PK_TABLE_CSV)
        text = pk_audit_csv(arena, database, names.result, !all->names.count);
    else
        text =
            pk_arena_printf(arena, "%s: %s.", names.result, pk_verdict_sentence(arena, database));
    PK_PUSH(arena, all->texts, text);
    PK_PUSH(arena, all->names, names.result);
}

static void add_row(pk_arena *arena, const pk_deliveries *all, const char *name, pk_sheet *sheet) {
    PK_PUSH(arena, sheet->cells, pk_text_cell(name));
    size_t first = sheet->cells.count;
    for (size_t d = 0; d < all->names.count; d++)
        PK_PUSH(arena, sheet->cells, pk_text_cell(NULL));
    for (const figure *own = all->figures.items; own < all->figures.items + all->figures.count;
         own++)
        if (strcmp(own->name, name) == 0)
            sheet->cells.items[first + own->delivery] =
                (pk_cell){own->text, NAN, .is_numeral = true};
}

pk_sheet pk_deliveries_sheet(pk_arena *arena, const pk_deliveries *all) {
    enum { GROUPS = 3 };
    pk_sheet sheet = {0};
    pk_names rows = {0};
    PK_PUSH(arena, sheet.columns, "Delivery");
    for (size_t d = 0; d < all->names.count; d++)
        PK_PUSH(arena, sheet.columns, all->names.items[d]);
    for (int64_t group = 0; group < GROUPS; group++)
        for (size_t i = 0; i < all->figures.count; i++)
            if (all->figures.items[i].group == group && all->figures.items[i].is_notable)
                pk_names_add_once(arena, &rows, all->figures.items[i].name);
    for (size_t i = 0; i < rows.count; i++)
        add_row(arena, all, rows.items[i], &sheet);
    return sheet;
}

const char *pk_deliveries_summary(pk_arena *arena, const pk_deliveries *all, const char *output) {
    pk_text_buffer page = {0};
    pk_writer json = {.arena = arena, .json = true};
    if (all->format == PK_TABLE_JSON) {
        pk_text_add(arena, &page,
                    pk_arena_printf(arena,
                                    "{\"source\":%s,\"output\":%s,\"met\":%s,\"deliveries\":[\n",
                                    pk_writer_quote(&json, all->source),
                                    output ? pk_writer_quote(&json, output) : "null",
                                    all->has_failure ? "false" : "true"));
    } else if (all->format == PK_TABLE_TEXT) {
        pk_sheet sheet = pk_deliveries_sheet(arena, all);
        pk_sheet_write_text(arena, &sheet, &page);
        pk_text_add_line(arena, &page, "");
    }
    for (size_t d = 0; d < all->texts.count; d++) {
        pk_text_add(arena, &page, d && all->format == PK_TABLE_JSON ? "," : "");
        (all->format == PK_TABLE_TEXT ? pk_text_add_line : pk_text_add)(arena, &page,
                                                                        all->texts.items[d]);
    }
    pk_text_add(arena, &page, all->format == PK_TABLE_JSON ? "]}\n" : "");
    return pk_text_finish(arena, &page);
}
