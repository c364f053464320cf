#include "constraints/registry.h"

/* A shorter polygon is a speck, not a ribbon. */
static const double LEAST_LENGTH_WIDTHS = 3;

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_feature *polygon = pk_view_feature(view, view->features.items[0]);
    double length = pk_drawn_length(view->working, polygon) / 2, least = view->limits->min_width;
    if (!view->limits->to_line || !(length > 0) || length < LEAST_LENGTH_WIDTHS * least)
        return (pk_finding){0};
    return pk_at_least(pk_view_mm(view, pk_polygon_area(polygon) / length),
                       pk_view_mm(view, least));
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
