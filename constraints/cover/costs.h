/* How the agents of a coverage weigh an exchange of ground. */
#pragma once

#include "constraints/findings.h"
#include "operators/cover/face.h"

/* Costs count cells. They take so little from a satisfaction that they add up as good as evenly,
 * and that any way of mending a face beats leaving it. */
static inline double pk_satisfaction_at(const pk_view *view, double cost) {
    const pk_face_part *part = view->subject;
    double stakes = cost * view->exchange->cost_share / part->stake;
    return pk_clamp(0.97 - 0.015 * stakes, 0, 1);
}

/* Of a face or a part that is still at fault. */
static inline pk_finding pk_face_falls_short(double value, double goal) {
    return (pk_finding){true, true, value, goal, .satisfaction = 0.3 * value / goal};
}
