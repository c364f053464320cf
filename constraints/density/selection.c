/* Which objects a layer shows: by length, rank and count. */
#include "constraints/density/network_audit.h"
#include "operators/select/eliminate.h"

static pk_finding evaluate_length(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_selected_object *object = view->subject;
    if (view->before || !(object->least_length > 0))
        return (pk_finding){0};
    return pk_at_least(pk_view_mm(view, object->size), pk_view_mm(view, object->least_length));
}

static pk_finding evaluate_rank(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_selected_object *object = view->subject;
    if (view->before || !object->quota || !object->quota->has_min_rank)
        return (pk_finding){0};
    bool is_too_low = object->rank < object->quota->min_rank;
    return (pk_finding){true, is_too_low, isfinite(object->rank) ? object->rank : NAN,
                        object->quota->min_rank, .satisfaction = !is_too_low};
}

static pk_finding evaluate_count(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_selected_object *object = view->subject;
    pk_finding found =
        pk_at_most((double)(object->left - (view->before != NULL)), (double)object->allowed);
    found.rule = object->count_rule;
    return object->quota ? found : (pk_finding){0};
}

static pk_finding evaluate_cut_off(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_selected_object *object = view->subject;
    return !view->before && object->is_cut_off ? pk_at_most(1, 0) : (pk_finding){0};
}

const pk_constraint PK_CUT_OFF = {
    .name = "cut_off",
    .fault = "only lines that `keep` refuses joined it to its network",
    .family = PK_FAMILY_TOPOLOGY,
    .kinds = PK_FOR_OBJECT,
    .rule = "density.cut_off",
    .says = {.value = "no link left to its network, after `keep`"},
    .evaluate = evaluate_cut_off,
    .propose = pk_propose_all,
};

const pk_constraint PK_MIN_RANK = {
    .name = "min_rank",
    .fault = "its rank is too low for this map",
    .family = PK_FAMILY_LEGIBILITY,
    .kinds = PK_FOR_OBJECT,
    .rule = "select.min_rank",
    .says = {.value = "a rank too low for this map"},
    .evaluate = evaluate_rank,
    .propose = pk_propose_all,
};

const pk_constraint PK_COUNT = {
    .name = "count",
    .fault = "the layer has too many objects, and this is among the least",
    .family = PK_FAMILY_LEGIBILITY,
    .kinds = PK_FOR_OBJECT,
    .says = {"the layer's objects at %s", .goal = "%s allowed"},
    .evaluate = evaluate_count,
    .propose = pk_propose_all,
};

const pk_constraint PK_MIN_LENGTH = {
    .name = "min_length",
    .code = "S4",
    .element = "commission",
    .unit = "count",
    .items = "groups of lines",
    .fault = "a group of lines is shorter than min_length",
    .family = PK_FAMILY_SIZE,
    .weight = PK_BINDS,
    .audit = pk_inspect_network,
    .kinds = PK_FOR_OBJECT,
    .rule = "size.min_length",
    .says = {"a length of only %s mm", .goal = "%s mm needed"},
    .evaluate = evaluate_length,
    .propose = pk_propose_all,
};
