#include "store/tables/result_values.h"

static const pk_table_definition VERDICTS = {
    .name = "perkal_verdicts",
    .description = "The verdict of each phase, and how near it is",
    .columns = "phase TEXT NOT NULL, met BOOLEAN NOT NULL, places INTEGER NOT NULL, "
               "places_before INTEGER, waived INTEGER NOT NULL, line_mm REAL, faulty_line_mm REAL"};

static const pk_table_definition WAIVERS = {
    .name = "perkal_waivers",
    .description = "The waivers that were given, and how many violations each accepts",
    .columns = "constraint_name TEXT NOT NULL, layer TEXT, feature_id INTEGER, x REAL, y REAL, "
               "reason TEXT NOT NULL, given_in TEXT NOT NULL, matches INTEGER NOT NULL"};

static void write_waivers(const pk_result *result) {
    const pk_history *history = result->history;
    pk_table table = pk_result_table(result, WAIVERS);
    for (size_t i = 0; i < history->waivers.count; i++) {
        const pk_waiver *own = history->waivers.items[i].waiver;
        pk_table_add(&table,
                     PK_VALUES(pk_text(own->constraint), pk_text(own->layer),
                               own->has_feature ? pk_integer(own->fid) : pk_null(),
                               pk_real(own->place.x), pk_real(own->place.y), pk_text(own->reason),
                               pk_text(own->origin), pk_count(history->waivers.items[i].matches)));
    }
    pk_table_finish(&table);
}

void pk_result_write_verdicts(const pk_result *result) {
    const pk_history *history = result->history;
    pk_table table = pk_result_table(result, VERDICTS);
    for (pk_quality_phase phase = 0; phase < history->phase_count; phase++) {
        const pk_phase_verdict *own = &history->phases[phase];
        bool has_line = history->line_mm > 0;
        pk_table_add(
            &table,
            PK_VALUES(pk_text(pk_phase_name(phase)), pk_integer(own->met), pk_count(own->places),
                      history->has_source ? pk_count(own->places_before) : pk_null(),
                      pk_count(own->waived), has_line ? pk_figure(history->line_mm) : pk_null(),
                      has_line ? pk_figure(own->faulty_line_mm) : pk_null()));
    }
    pk_table_finish(&table);
    if (history->waivers.count)
        write_waivers(result);
}
