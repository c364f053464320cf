#include "workflows/measure/columns.h"

#include <string.h>

/* NULL if nothing is lacking. */
static const char *lacking(const pk_measure *measure, const pk_measurements *found) {
    if (pk_measure_compares(measure) && !found->b)
        return "compares two data sets: give the source and then the result";
    return measure->needs_settings && !(found->scale > 0)
               ? "needs a scale: --scale 1:250000, or 'scale' in the rules"
               : NULL;
}

static pk_status refuse_name(pk_arena *arena, const char *name, pk_error *error) {
    pk_names valid = {0};
    for (const pk_measure *measure = pk_measures; measure->name; measure++)
        PK_PUSH(arena, valid, measure->name);
    return pk_fail(error, PK_BAD_USAGE, "there is no measure '%s'; %s", pk_excerpt(arena, name),
                   pk_spelling_advice(arena, name, &valid));
}

static void choose_once(pk_arena *arena, pk_measure_choice *chosen, const pk_measure *measure) {
    for (size_t i = 0; i < chosen->count; i++)
        if (chosen->items[i] == measure)
            return;
    PK_PUSH(arena, *chosen, measure);
}

pk_status pk_choose_measures(pk_arena *arena, const char *names, const pk_measurements *found,
                             pk_measure_choice *chosen, pk_error *error) {
    *chosen = (pk_measure_choice){0};
    if (!names) {
        for (const pk_measure *measure = pk_measures; measure->name; measure++)
            if (!lacking(measure, found))
                PK_PUSH(arena, *chosen, measure);
        return PK_OK;
    }
    char *rest = NULL;
    for (char *name = strtok_r(pk_arena_printf(arena, "%s", names), ", ", &rest); name;
         name = strtok_r(NULL, ", ", &rest)) {
        const pk_measure *measure = pk_measure_named(name);
        if (!measure)
            return refuse_name(arena, name, error);
        if (lacking(measure, found))
            return pk_fail(error, PK_BAD_USAGE, "the measure '%s' %s", name,
                           lacking(measure, found));
        choose_once(arena, chosen, measure);
    }
    return chosen->count ? PK_OK : pk_fail(error, PK_BAD_USAGE, "no measure is named");
}

static void add_column(pk_arena *arena, const pk_measure *measure, pk_side side,
                       double metres_per_unit, pk_measurements *found) {
    static const char *const suffixes[] = {"_a", "_b", ""};
    const char *name =
        pk_arena_printf(arena, "%s%s", measure->name, found->b ? suffixes[side] : "");
    pk_measured_column column = {name, measure->unit, measure, side, 1};
    bool is_area = measure->quantity == PK_MEASURE_AREA;
    bool has_size = is_area || measure->quantity == PK_MEASURE_LENGTH;
    if (has_size) {
        column.unit = is_area ? "m2" : "m";
        column.factor = pow(metres_per_unit, is_area ? 2 : 1);
    } else if (measure->quantity == PK_MEASURE_SHARE) {
        column.unit = "share";
    } else if (measure->quantity == PK_MEASURE_COUNT) {
        column.unit = "count";
    }
    PK_PUSH(arena, found->columns, column);
    if (!has_size || !(found->scale > 0))
        return;
    column.unit = is_area ? "mm2" : "mm";
    column.name = pk_arena_printf(arena, "%s_%s", name, column.unit);
    column.factor *= pow(1000 / found->scale, is_area ? 2 : 1);
    PK_PUSH(arena, found->columns, column);
}

void pk_lay_out_columns(pk_arena *arena, const pk_measure_choice *chosen, double metres_per_unit,
                        pk_measurements *found) {
    for (size_t i = 0; i < chosen->count; i++) {
        bool compares = pk_measure_compares(chosen->items[i]);
        add_column(arena, chosen->items[i], compares ? PK_SIDE_BOTH : PK_SIDE_A, metres_per_unit,
                   found);
        if (found->b && !compares)
            add_column(arena, chosen->items[i], PK_SIDE_B, metres_per_unit, found);
    }
}
