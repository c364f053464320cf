/* How far one line strays from others. From result to source this is shift; the other way, loss. */
#pragma once

#include "geometry/index/edge_index.h"
#include "measures/distance/distribution.h"

typedef struct pk_deviation {
    double greatest;
    pk_point place; /* of the greatest */
    double length, length_beyond;
    double integral; /* of distance over length; the mean is this divided by `length` */
} pk_deviation;

/* Sampled at the vertices and every `step`, and more finely wherever the distance might pass
 * `limit` between two samples, so that `greatest` errs by under a thousandth of a step there. */
pk_deviation pk_measure_deviation(pk_line line, const pk_edge_index *others, double limit,
                                  double step);
/* The same, adding each stretch to `distances` unless that is NULL. */
pk_deviation pk_record_deviation(pk_line line, const pk_edge_index *others, double limit,
                                 double step, pk_distribution *distances);
