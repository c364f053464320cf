/* Which levels a sheet shows, and which of them are index contours. */
#include "constraints/relief/relief_audit.h"
#include "operators/relief/subjects.h"

static pk_finding evaluate_interval(pk_arena *arena, const pk_view *view) {
    const pk_level_on_sheet *level = view->subject;
    if (level->may_stay_off_interval || !pk_view_feature(view, *view->features.items)->path_count)
        return (pk_finding){0};
    pk_finding found = pk_at_most(pk_height_off(level->interval, level->height), 0);
    if (found.violated)
        found.reason = pk_arena_printf(arena, "its height, %s, is not on the sheet's interval",
                                       pk_height_text(arena, level->height));
    return found;
}

static void propose_to_eliminate(const pk_view *view, pk_proposals *proposals) {
    (void)view;
    pk_propose_operator(proposals, &pk_eliminate_operator, NULL);
}

static pk_finding evaluate_index(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_level_on_sheet *level = view->subject;
    if (!pk_is_index_height(level->interval, level->height))
        return (pk_finding){0};
    double unmarked = 0;
    for (size_t i = 0; i < view->features.count; i++)
        unmarked += !pk_view_feature(view, view->features.items[i])->is_index;
    return pk_at_most(unmarked, 0);
}

static void propose_to_mark(const pk_view *view, pk_proposals *proposals) {
    (void)view;
    pk_propose_operator(proposals, &pk_mark_index_operator, NULL);
}

static void check_height(const pk_relief_case *with, const pk_contour *own, pk_interval interval) {
    pk_note_items(with->findings, &PK_CONTOUR_INTERVAL, with->layer, 1);
    pk_fault fault = pk_fault_of_feature(with->subject->map->dataset, own->feature, NULL);
    fault.value = with->relief.rules->interval > 0 ? pk_height_off(interval, own->height) : 0;
    /* No map can do better than its source in this. */
    fault.inherited = isnan(own->height);
    fault.reason = fault.inherited ? "a contour has no height" : NULL;
    if (fault.inherited || fault.value > 0)
        pk_note_fault(with->findings, &PK_CONTOUR_INTERVAL, fault);
}

static void check_mark(const pk_relief_case *with, const pk_contour *own, pk_interval interval) {
    const pk_dataset *map = with->subject->map->dataset;
    bool is_marked = map->features[own->feature].is_index;
    pk_note_items(with->findings, &PK_INDEX_CONTOURS, with->layer, 1);
    if (is_marked != pk_is_index_height(interval, own->height))
        pk_note_fault(with->findings, &PK_INDEX_CONTOURS,
                      pk_fault_of_feature(map, own->feature,
                                          is_marked ? "an intermediate contour is marked as an "
                                                      "index contour"
                                                    : NULL));
}

/* Where there are few levels, one wrong height can pass for the offset of them all. */
static pk_interval likeliest_interval(const pk_relief *relief) {
    pk_interval inferred = pk_ruled_interval(relief), plain = inferred;
    plain.base = 0;
    int margin = 0;
    for (size_t c = 0; c < relief->contours.count; c++) {
        double height = relief->contours.items[c].height;
        margin += (pk_height_off(inferred, height) > 0) - (pk_height_off(plain, height) > 0);
    }
    return margin > 0 ? plain : inferred;
}

void pk_check_interval(const pk_relief_case *with) {
    const pk_contour *contours = with->relief.contours.items;
    size_t count = with->relief.contours.count;
    pk_interval interval = likeliest_interval(&with->relief);
    bool has_marks = false;
    for (size_t c = 0; c < count; c++)
        has_marks |= with->subject->map->dataset->features[contours[c].feature].is_index;
    pk_note_value(with->findings, &PK_CONTOUR_INTERVAL, with->layer, with->relief.interval.step, 1);
    pk_note_limit(with->findings, &PK_CONTOUR_INTERVAL, with->layer, with->relief.rules->interval);
    for (size_t c = 0; c < count; c++) {
        if (c && contours[c].feature == contours[c - 1].feature)
            continue;
        check_height(with, &contours[c], interval);
        if (has_marks && interval.step > 0)
            check_mark(with, &contours[c], interval);
    }
}

const pk_constraint PK_CONTOUR_INTERVAL = {
    .name = "contour_interval",
    .element = "commission",
    .unit = "height",
    .items = "contours",
    .fault = "a contour's height is not on the sheet's interval",
    .family = PK_FAMILY_LEGIBILITY,
    .is_semantic = true,
    .weight = PK_BINDS_IF_INTRODUCED,
    .pooling = PK_GREATEST,
    .audit = pk_inspect_relief,
    .knows_origin = true,
    .kinds = PK_FOR_LEVEL,
    .rule = PK_INTERVAL_RULE,
    .says = {.value = "a height %s off the interval"},
    .evaluate = evaluate_interval,
    .propose = propose_to_eliminate,
};

const pk_constraint PK_INDEX_CONTOURS = {
    .name = "index_contours",
    .element = "classification correctness",
    .unit = "count",
    .items = "contours",
    .fault = "a contour at the height of an index contour is not marked as one",
    .family = PK_FAMILY_LEGIBILITY,
    .is_semantic = true,
    .audit = pk_inspect_relief,
    .kinds = PK_FOR_LEVEL,
    .rule = "contours.index",
    .says = {"%s index contours not marked", .one = "an index contour not marked"},
    .evaluate = evaluate_index,
    .propose = propose_to_mark,
};
