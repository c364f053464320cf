/* Lines of one network that lie too close side by side are drawn as one. */
#include "constraints/registry.h"
#include "operators/collapse/parallels/bundles.h"

/* Once the lesser lines are absorbed there is nothing to judge, and `separation` reports what stays
 * too close. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    if (view->before)
        return (pk_finding){0};
    double doubled = pk_lost_length(view->subject), length = 0;
    for (size_t i = 0; i < view->features.count; i++)
        length += pk_feature_length(pk_view_feature(view, view->features.items[i]));
    return (pk_finding){true, true, pk_view_mm(view, doubled), 0,
                        .satisfaction = pk_legibility_satisfaction(doubled, length)};
}

const pk_constraint PK_PARALLELS = {
    .name = "parallels",
    .fault = "lines of one network run side by side, too close to be drawn apart",
    .family = PK_FAMILY_LEGIBILITY,
    .kinds = PK_FOR_BUNDLE,
    .rule = "density.collapse",
    .says = {"%s mm of line too close beside a greater one", .goal = NULL},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
