#include "constraints/registry.h"
#include "measures/shape/reaches.h"

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    double least = view->limits->min_width;
    double width = pk_mean_width(pk_view_feature(view, view->features.items[0]), least);
    if (!view->limits->to_line || isnan(width))
        return (pk_finding){0};
    return pk_at_least(pk_view_mm(view, width), pk_view_mm(view, least));
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    (void)view;
    pk_propose_operator(proposals, &pk_to_line_operator, NULL);
}

const pk_constraint PK_MIN_WIDTH = {
    .name = "min_width",
    .fault = "it is too thin to show as an area",
    .family = PK_FAMILY_SIZE,
    .kinds = PK_FOR_AREA,
    .rule = "size.too_thin",
    .says = {"a width of only %s mm", .goal = "%s mm needed"},
    .evaluate = evaluate,
    .propose = propose,
};
