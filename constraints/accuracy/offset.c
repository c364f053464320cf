/* What lies on or beside a line keeps its place there when the line moves. */
#include "constraints/registry.h"
#include "operators/displace/setting.h"
#include "operators/spread/cluster.h"

static pk_finding evaluate_followers(const pk_view *view) {
    const pk_followers *followers = view->subject;
    const pk_moving_plate *plate = followers->plate;
    double lag = 0;
    for (size_t j = 0; j < plate->truss.joints.count; j++) {
        const pk_joint *joint = &plate->truss.joints.items[j];
        lag = pk_max(lag, pk_distance(view->before ? joint->trial : joint->place, followers->goals[j]));
    }
    for (size_t i = 0; i < plate->points.count; i++)
        lag = pk_max(lag, pk_lag_of_points(view->working, plate, plate->points.items[i],
                                           pk_view_feature(view, plate->points.items[i])));
    double lag_mm = pk_view_mm(view, lag);
    return (pk_finding){true, lag_mm > 0, lag_mm, 0, .satisfaction = pk_clamp(1 - lag_mm, 0, 1)};
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    if (view->kind == PK_FOR_FOLLOWERS)
        return evaluate_followers(view);
    const pk_point_setting *setting = view->subject;
    const pk_feature *feature = pk_view_feature(view, setting->symbol->feature);
    pk_carriage carriage = setting->carriage;
    if (carriage.line == PK_NO_INDEX || !feature->path_count)
        return (pk_finding){0};
    double away_mm = pk_view_mm(
        view, pk_distance(*feature->paths[setting->symbol->path].line.points, carriage.place));
    return (pk_finding){true,
                        away_mm > 0,
                        away_mm,
                        0,
                        pk_clamp(1 - away_mm, 0, 1),
                        .reason = pk_arena_printf(arena, "%s, %s which it lies, has moved",
                                                  pk_feature_label(view->working, carriage.line),
                                                  carriage.is_on_line ? "on" : "beside")};
}

/* A symbol that is crowded as well is left to `displace`, which starts from the same place. */
static void propose(const pk_view *view, pk_proposals *proposals) {
    const pk_point_setting *setting = view->subject;
    if (view->kind == PK_FOR_FOLLOWERS)
        pk_propose_all(view, proposals);
    else if (!pk_spot_at(&setting->task.bars, setting->symbol->place).bar)
        pk_propose_operator(proposals, &pk_carry_operator, NULL);
}

const pk_constraint PK_OFFSET = {
    .name = "offset",
    .fault = "the line that it follows has moved",
    .family = PK_FAMILY_SHAPE,
    .kinds = PK_FOR_POINT | PK_FOR_FOLLOWERS,
    .rule = "priority",
    .says = {.value = "the line %s mm from where it was"},
    .evaluate = evaluate,
    .propose = propose,
};
