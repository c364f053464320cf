/* What is drawn of two levels keeps line_width + min_gap apart. */
#include "constraints/legibility/banks.h"
#include "constraints/relief/relief_audit.h"
#include "geometry/track.h"
#include "measures/relief/crowding.h"
#include "operators/relief/subjects.h"

/* A mask ends exactly at the gap, and a map may have been through another coordinate system. */
static const double GAP_SHARE = 0.999;

static void measure(pk_arena *arena, const pk_view *view, uint32_t f, double *crowded,
                    double *length) {
    const pk_contour_on_slope *slope = view->subject;
    const pk_feature *feature = pk_view_feature(view, f);
    pk_contour own = slope->relief->contours.items[slope->runs.items->pieces.items->line];
    own.limits = &view->working->spec->limits[feature->rule];
    for (size_t p = 0; p < feature->path_count && !feature->is_masked; p++) {
        PK_SCRATCH_SCOPE(arena);
        own.line = feature->paths[p].line;
        if (feature->paths[p].role == PK_ROLE_LINE)
            *crowded +=
                pk_extents_length(pk_crowded_extents(arena, slope->relief, &own, GAP_SHARE));
        *length += pk_line_length(own.line);
    }
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    double crowded = 0, length = 0;
    for (size_t i = 0; i < view->features.count; i++)
        measure(arena, view, view->features.items[i], &crowded, &length);
    for (size_t i = 0; i < view->added.count; i++)
        measure(arena, view, view->revisions.items[view->added.items[i]].feature, &crowded,
                &length);
    return (pk_finding){true, crowded > 0, pk_view_mm(view, crowded), 0,
                        .satisfaction =
                            crowded > 0 ? pk_legibility_satisfaction(crowded, length) : 1};
}

static void check_contour(const pk_relief_case *with, const pk_contour *own, pk_banks *banks) {
    PK_SCRATCH_SCOPE(with->arena);
    double mm = with->subject->spec->ground_per_mm;
    pk_extents crowded = pk_crowded_extents(with->arena, &with->relief, own, GAP_SHARE);
    pk_note_items(with->findings, &PK_CONTOUR_SPACING, with->layer, pk_contour_length(own) / mm);
    pk_track track = crowded.count ? pk_track_of_source(with->arena, own->line) : (pk_track){0};
    for (size_t i = 0; i < crowded.count; i++) {
        double length = crowded.items[i].to - crowded.items[i].from;
        pk_point place = pk_track_at(track, crowded.items[i].from + length / 2);
        const pk_contour *found = pk_crowding_contour(&with->relief, own->level, place);
        uint32_t other = found ? found->feature : PK_NO_FEATURE;
        PK_PUSH(with->findings->arena, *banks,
                (pk_bank){own->feature,
                          other,
                          {.place = place,
                           .reach = length / 2,
                           .value = length / mm,
                           .items = length / mm,
                           .feature = own->feature,
                           .other = other}});
    }
}

void pk_check_contour_spacing(const pk_relief_case *with) {
    pk_banks banks = {0};
    double gap = 0;
    for (size_t c = 0; c < with->relief.contours.count; c++) {
        const pk_contour *own = &with->relief.contours.items[c];
        gap = pk_max(gap, pk_epsilon(own->limits));
        if (own->is_shown)
            check_contour(with, own, &banks);
    }
    pk_note_conflicts(with->arena, with->findings, &PK_CONTOUR_SPACING, banks, gap);
}

const pk_constraint PK_CONTOUR_SPACING = {
    .name = "contour_spacing",
    .element = "usability",
    .unit = "mm",
    .items = "mm of line",
    .fault = "contours of two levels run too close to be seen apart",
    .family = PK_FAMILY_LEGIBILITY,
    .weight = PK_BINDS,
    .audit = pk_inspect_relief,
    .kinds = PK_FOR_CONTOUR,
    .rule = "contours.spacing",
    .says = {.value = "%s mm of contour too close to another level"},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
