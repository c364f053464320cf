/* The nearest place where a symbol is clear of the lines and symbols round it. */
#pragma once

#include <stdint.h>

#include "geometry/line.h"

/* An edge or a point to keep away from. */
typedef struct pk_bar {
    pk_point from, to;
    double distance; /* wanted from the symbol's centre */
    uint32_t feature;
    bool firm;     /* less will not do, even where no place is clear of everything */
    bool passable; /* the symbol may step over it */
} pk_bar;

typedef PK_LIST(pk_bar) pk_bars;

typedef struct pk_displacement {
    pk_point home;    /* the symbol's true place */
    double max_shift; /* from `home` */
    pk_point start;   /* where it is, which tells its side of each bar */
    pk_point wish;    /* where it would be if nothing were in the way */
    double range;     /* of the search round `wish` */
    pk_bars bars;
    bool (*allows)(const void *context, pk_point place); /* may be NULL */
    const void *context;
} pk_displacement;

typedef struct pk_spot {
    pk_point place;
    double shortfall;  /* of the distance to `bar`; 0 if clear, INFINITY if there is no place */
    const pk_bar *bar; /* the one most in the way, or NULL */
} pk_spot;

/* How a place stands to the bars, whether or not the symbol could get there. */
pk_spot pk_spot_at(const pk_bars *bars, pk_point place);
/* The clear place nearest to the wish or, if there is none, the least crowded. */
pk_spot pk_displace(const pk_displacement *task);
