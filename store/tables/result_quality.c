#include "constraints/constraint.h"
#include "store/tables/result_values.h"

static const pk_table_definition QUALITY = {
    .name = "perkal_quality",
    .description = "Every check on every layer, before and after",
    .columns = "check_name TEXT NOT NULL, layer TEXT, element TEXT, unit TEXT, value_before REAL, "
               "value_after REAL, limit_value REAL, violations_before INTEGER NOT NULL, "
               "violations_after INTEGER NOT NULL, binding BOOLEAN NOT NULL, "
               "verdict TEXT NOT NULL, code TEXT, items TEXT, items_tested REAL, rate REAL, "
               "max_rate REAL, informs BOOLEAN NOT NULL, skipped TEXT, phase TEXT, "
               "waived INTEGER, value_pooled REAL"};

/* Both tables have them all, so that they can be read as one. */
static const char PLACE_COLUMNS[] =
    "constraint_name TEXT NOT NULL, value REAL, limit_value REAL, unit TEXT, layer TEXT, "
    "feature_id INTEGER, other_layer TEXT, other_feature_id INTEGER, agent_id INTEGER, "
    "origin TEXT NOT NULL, binding BOOLEAN NOT NULL, reason TEXT, x REAL, y REAL, "
    "of_source BOOLEAN NOT NULL, waiver TEXT";

static const pk_table_definition VIOLATIONS = {.name = "perkal_violations",
                                               .description =
                                                   "Where the map still falls short of its rules",
                                               .columns = PLACE_COLUMNS,
                                               .geometry_type = "POINT"};

static const pk_table_definition REMARKS = {
    .name = "perkal_remarks",
    .description = "What the checks found that are made for information only",
    .columns = PLACE_COLUMNS,
    .geometry_type = "POINT"};

static const pk_table_definition CLASS_FLOWS = {
    .name = "perkal_class_flows",
    .description = "The ground of each coverage, by its class in the source and on the map",
    .columns = "layer TEXT NOT NULL, class_before TEXT, class_after TEXT, area_mm2 REAL NOT NULL"};

static const char *verdict_of(const pk_quality_record *check) {
    if (check->skipped)
        return "skipped";
    if (check->passed)
        return "pass";
    if (check->informs)
        return "info";
    return check->binding ? "fail" : "warning";
}

static void add_check(pk_table *table, const pk_dataset *map, const pk_quality_record *check) {
    const char *layer = check->layer < map->layer_count ? map->layer_names[check->layer] : NULL;
    pk_table_add(table, PK_VALUES(pk_text(check->check), pk_text(layer), pk_text(check->element),
                                  pk_text(check->unit), pk_figure(check->value_before),
                                  pk_figure(check->value_after), pk_figure(check->limit),
                                  pk_count(check->violations_before),
                                  pk_count(check->violations_after), pk_integer(check->binding),
                                  pk_text(verdict_of(check)), pk_text(check->code),
                                  pk_text(check->items), pk_figure(check->items_tested),
                                  check->skipped ? pk_null() : pk_real(check->rate),
                                  pk_real(check->max_rate), pk_integer(check->informs),
                                  pk_text(check->skipped), pk_text(pk_phase_name(check->phase)),
                                  pk_count(check->waived), pk_figure(check->value_pooled)));
}

static void add_place(pk_table *table, const pk_result *result,
                      const pk_violation_record *violation) {
    const pk_dataset *map =
        violation->of_source && result->original ? result->original : result->map;
    pk_point place = violation->place;
    pk_path path = {{&place, 1, false}, PK_ROLE_POINT};
    pk_stored_shape point = {
        .type = PK_SHAPE_POINT, .paths = &path, .path_count = isfinite(place.x)};
    pk_table_add(
        table,
        PK_VALUES(
            pk_text(violation->constraint->name), pk_figure(violation->value),
            pk_figure(violation->limit), pk_text(violation->unit),
            pk_layer_of(map, violation->feature), pk_fid_of(map, violation->feature),
            pk_layer_of(map, violation->other_feature), pk_fid_of(map, violation->other_feature),
            pk_id_or_null(result->history->detail == PK_HISTORY_NONE ? 0 : violation->agent_id),
            pk_text(violation->inherited ? "inherited" : "introduced"),
            pk_integer(violation->binding), pk_text(violation->reason), pk_real(place.x),
            pk_real(place.y), pk_integer(violation->of_source),
            pk_text(violation->waiver ? violation->waiver->reason : NULL),
            pk_table_geometry(table, point)));
}

static void write_places(const pk_result *result, pk_table_definition definition, bool informing) {
    const pk_history *history = result->history;
    pk_table table = pk_result_table(result, definition);
    for (size_t i = 0; i < history->violations.count; i++)
        if (history->violations.items[i].informs == informing)
            add_place(&table, result, &history->violations.items[i]);
    pk_table_finish(&table);
}

static void write_class_flows(const pk_result *result) {
    pk_class_flows flows = result->history->class_flows;
    if (!flows.count)
        return;
    pk_table table = pk_result_table(result, CLASS_FLOWS);
    for (const pk_class_flow *own = flows.items; flows.count--; own++)
        pk_table_add(&table,
                     PK_VALUES(pk_text(result->map->layer_names[own->layer]), pk_text(own->from),
                               pk_text(own->to), pk_real(own->area_mm2)));
    pk_table_finish(&table);
}

void pk_result_write_quality(const pk_result *result) {
    const pk_history *history = result->history;
    pk_table table = pk_result_table(result, QUALITY);
    for (size_t i = 0; i < history->quality.count; i++)
        add_check(&table, result->map, &history->quality.items[i]);
    pk_table_finish(&table);
    write_places(result, VIOLATIONS, false);
    if (!result->is_for_summary)
        write_places(result, REMARKS, true);
    write_class_flows(result);
    pk_result_write_verdicts(result);
    pk_result_write_density(result);
}
