/* Contours against water: a river only descends, and a lake is level. */
#include "constraints/relief/relief_audit.h"
#include "constraints/topology/contacts.h"
#include "measures/relief/runs.h"

static void note(const pk_relief_case *with, const pk_constraint *check,
                 const pk_contour_crossing *at, uint32_t water, const char *reason) {
    if (at->contour->is_shown)
        pk_note_fault(with->findings, check,
                      (pk_fault){.place = at->place,
                                 .reach = pk_recognition_reach(with->subject->spec),
                                 .value = 1,
                                 .feature = at->contour->feature,
                                 .other = water,
                                 .reason = reason});
}

typedef struct water_lines {
    pk_line_list lines;
    PK_LIST(uint32_t) features;
} water_lines;

static water_lines lines_of(const pk_relief_case *with, pk_companion water, bool are_rings) {
    const pk_dataset *map = with->subject->map->dataset;
    water_lines found = {0};
    for (uint32_t f = 0; water.is_there && f < map->feature_count; f++)
        for (size_t p = 0; map->features[f].layer == water.layer && p < map->features[f].path_count;
             p++) {
            pk_path path = map->features[f].paths[p];
            if (path.role == PK_ROLE_POINT || (path.role >= PK_ROLE_SHELL) != are_rings)
                continue;
            PK_PUSH(with->arena, found.lines, path.line);
            PK_PUSH(with->arena, found.features, f);
        }
    return found;
}

typedef struct ford {
    pk_contour_crossing at;
    uint32_t river;
} ford;

typedef PK_LIST(ford) ford_list;

static ford_list fords_along(const pk_relief_case *with, const water_lines *rivers,
                             pk_joined_run run) {
    ford_list fords = {0};
    for (size_t p = 0; p < run.pieces.count; p++) {
        pk_run_piece piece = run.pieces.items[p];
        pk_contour_crossings own =
            pk_cross_contours(with->arena, &with->relief, rivers->lines.items[piece.line]);
        for (size_t i = 0; i < own.count; i++) {
            pk_contour_crossing at = own.items[piece.is_reversed ? own.count - 1 - i : i];
            bool is_at_joint =
                fords.count && pk_same(fords.items[fords.count - 1].at.place, at.place);
            if (!isnan(at.contour->height) && !is_at_joint)
                PK_PUSH(with->arena, fords, (ford){at, rivers->features.items[piece.line]});
        }
    }
    return fords;
}

/* Rivers are drawn either way round, so each is followed from its higher end. */
static void check_river(const pk_relief_case *with, ford_list fords) {
    if (!fords.count)
        return;
    pk_note_items(with->findings, &PK_CONTOUR_RIVERS, with->layer, (double)fords.count);
    bool climbs = fords.items->at.contour->level < fords.items[fords.count - 1].at.contour->level;
    uint32_t last = UINT32_MAX;
    for (size_t i = 0; i < fords.count; i++) {
        const ford *own = &fords.items[climbs ? fords.count - 1 - i : i];
        if (own->at.contour->level >= last)
            note(with, &PK_CONTOUR_RIVERS, &own->at, own->river,
                 pk_arena_printf(with->arena,
                                 own->at.contour->level == last
                                     ? "a river crosses the contour at %s again"
                                     : "a river runs uphill to the contour at %s",
                                 pk_height_text(with->arena, own->at.contour->height)));
        last = own->at.contour->level;
    }
}

void pk_check_rivers(const pk_relief_case *with) {
    water_lines rivers = lines_of(with, with->relief.rules->rivers, false);
    pk_joined_runs runs = pk_join_lines(with->arena, rivers.lines.items, NULL, rivers.lines.count);
    for (size_t r = 0; r < runs.count; r++) {
        PK_SCRATCH_SCOPE(with->arena);
        check_river(with, fords_along(with, &rivers, runs.items[r]));
    }
}

void pk_check_shores(const pk_relief_case *with) {
    water_lines shores = lines_of(with, with->relief.rules->lakes, true);
    pk_note_items(with->findings, &PK_CONTOUR_LAKES, with->layer, (double)shores.lines.count);
    for (size_t s = 0; s < shores.lines.count; s++) {
        PK_SCRATCH_SCOPE(with->arena);
        pk_contour_crossings found =
            pk_cross_contours(with->arena, &with->relief, shores.lines.items[s]);
        for (size_t i = 0; i < found.count; i++)
            note(with, &PK_CONTOUR_LAKES, &found.items[i], shores.features.items[s], NULL);
    }
}

const pk_constraint PK_CONTOUR_RIVERS = {
    .name = "contour_rivers",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "crossings of rivers",
    .fault = "a river does not descend through the contours",
    .family = PK_FAMILY_ACCURACY,
    .weight = PK_WARNS,
    .audit = pk_inspect_relief,
};

const pk_constraint PK_CONTOUR_LAKES = {
    .name = "contour_lakes",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "shores",
    .fault = "a contour crosses the shore of a lake",
    .family = PK_FAMILY_ACCURACY,
    .weight = PK_WARNS,
    .audit = pk_inspect_relief,
};
