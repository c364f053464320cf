/* The order of streams in a network whose lines run downstream (Horton 1945, Strahler 1957). */
#pragma once

#include "geometry/graph/graph.h"
#include "measures/distance/proximity.h"

/* Of a line, where it ends. Zeroed for a feature that is no line. */
typedef struct pk_stream {
    int strahler;
    double upstream_length; /* of all that drains through it, itself too */
    uint32_t river;         /* from source to mouth; numbered from 1, the longest first */
    int horton;             /* the highest Strahler order on that river */
    double river_length;
} pk_stream;

typedef struct pk_streams {
    pk_stream *of_feature;
    size_t circles;     /* in which the lines lead back to where they began */
    pk_point circle_at; /* on the first */
} pk_streams;

typedef struct pk_stream_setting {
    const double *names;       /* for each feature a number for its name, or 0 */
    const pk_proximity *lakes; /* each joins the lines that end in it, or within `snap` */
    double snap;
    double sight; /* over which headings are taken */
} pk_stream_setting;

pk_streams pk_order_streams(pk_arena *arena, const pk_dataset *lines, const pk_graph *graph,
                            pk_stream_setting setting);
