#include "operators/bends/inflation.h"

static const double FLATTEST_EPSILONS = 0.01;
static const double GREATEST_STRETCH = 5;

bool pk_three_point_affine(pk_line bend, pk_point from, pk_point to, double epsilon) {
    pk_point start = bend.points[0];
    pk_point base = pk_unit(pk_sub(bend.points[bend.count - 1], start));
    double height = pk_cross(base, pk_sub(from, start));
    if (fabs(height) < FLATTEST_EPSILONS * epsilon)
        return false;
    double stretch = pk_cross(base, pk_sub(to, start)) / height;
    if (stretch < 1 / GREATEST_STRETCH || stretch > GREATEST_STRETCH)
        return false;
    for (size_t i = 1; i + 1 < bend.count; i++)
        bend.points[i] = pk_add_scaled(bend.points[i], pk_sub(to, from),
                                       pk_cross(base, pk_sub(bend.points[i], start)) / height);
    return true;
}

static pk_point outward_normal(pk_line bend, size_t i, int sign) {
    return pk_scale(pk_left_of(pk_unit(pk_sub(bend.points[i + 1], bend.points[i - 1]))), -sign);
}

/* 1 at the apex, falling evenly with the length along the line to 0 at each end. */
static double share_of_move(const double *along, size_t count, size_t apex, size_t i) {
    double length = along[count - 1];
    return i <= apex ? along[i] / along[apex] : (length - along[i]) / (length - along[apex]);
}

pk_line pk_balloon(pk_arena *arena, pk_line bend, size_t apex, int sign, double amplitude) {
    pk_line inflated = pk_line_copy(arena, bend);
    const double *along = pk_line_along(arena, bend);
    for (size_t i = 1; i + 1 < bend.count; i++)
        inflated.points[i] = pk_add_scaled(bend.points[i], outward_normal(bend, i, sign),
                                           amplitude * share_of_move(along, bend.count, apex, i));
    return inflated;
}

void pk_depress_side(pk_arena *arena, pk_line side, size_t apex, pk_point shift) {
    const double *along = pk_line_along(arena, side);
    for (size_t i = 1; i + 1 < side.count; i++)
        side.points[i] =
            pk_add_scaled(side.points[i], shift, share_of_move(along, side.count, apex, i));
}

pk_inflation pk_plan_inflation(pk_line bend, size_t apex, int sign, pk_point tip, double epsilon) {
    double radius = epsilon / 2;
    pk_point centre = pk_lerp(bend.points[0], bend.points[bend.count - 1], 0.5);
    pk_point top = bend.points[apex];
    pk_point spoke = pk_sub(top, centre);
    bool tip_is_outside = pk_distance(tip, centre) >= radius;
    pk_inflation plan = {bend, apex, sign, epsilon, 0, tip_is_outside ? tip : top};
    if (pk_norm(spoke) >= radius) {
        plan.constrained_amplitude = pk_distance(plan.target, top);
        return plan;
    }
    pk_point normal = outward_normal(bend, apex, sign);
    double ahead = pk_dot(spoke, normal);
    plan.constrained_amplitude =
        sqrt(pk_max(ahead * ahead + radius * radius - pk_dot(spoke, spoke), 0)) - ahead;
    if (!tip_is_outside)
        plan.target = pk_add_scaled(top, normal, plan.constrained_amplitude);
    return plan;
}

pk_line pk_inflate(pk_arena *arena, const pk_inflation *plan, double amplitude) {
    pk_line inflated = pk_balloon(arena, plan->bend, plan->apex, plan->sign, amplitude);
    pk_three_point_affine(inflated, inflated.points[plan->apex], plan->target, plan->epsilon);
    return inflated;
}

pk_vertex_range pk_widen_bend(pk_line line, pk_vertex_range bend, double width) {
    const pk_point *p = line.points;
    pk_point middle = pk_lerp(p[bend.first], p[bend.last], 0.5);
    pk_point base = pk_unit(pk_sub(p[bend.last], p[bend.first]));
    double back = 0;
    double ahead = width / 2;
    for (int walk = 0; walk < 2; walk++) {
        while (bend.first && fabs(pk_dot(pk_sub(p[bend.first], middle), base)) < width - ahead)
            bend.first--;
        back = pk_min(fabs(pk_dot(pk_sub(p[bend.first], middle), base)), width / 2);
        while (bend.last + 1 < line.count &&
               fabs(pk_dot(pk_sub(p[bend.last], middle), base)) < width - back)
            bend.last++;
        ahead = pk_min(fabs(pk_dot(pk_sub(p[bend.last], middle), base)), width / 2);
    }
    return bend;
}
