/* Ground that passes from class to class, and what that does to a coverage. */
#pragma once

#include "measures/cover/mosaic.h"

typedef struct pk_transfer {
    uint32_t cell;
    uint16_t from, to;
} pk_transfer;

/* All figures count cells. */
typedef struct pk_exchange {
    PK_LIST(pk_transfer) transfers; /* each cell once */
    bool grows;        /* one face takes the ground, and may do so from a forbidden class */
    bool cuts;         /* a face is parted at a neck */
    double cost_share; /* that is this agent's, since it saves other faces too; else 1 */

    double reclassed; /* away from the source's class, weighed by their distance */
    double imbalance; /* what it costs the classes' totals; negative if it restores them */
    double worst_change, its_limit; /* of a class's total, as shares */
    double narrow, border;          /* by which each grows */
    double stranded;                /* in the faces that it leaves too small */
    double forbidden, astray; /* that may not pass; on a new border that is beyond max_shift */
    double face;              /* that the agent's own face has afterwards, up to the least */
} pk_exchange;

/* Operators draft an exchange on the mosaic itself, and take it back before they return. */
void pk_transfer_cell(const pk_mosaic *mosaic, pk_exchange *exchange, uint32_t cell, uint16_t to);
void pk_take_back(const pk_mosaic *mosaic, const pk_exchange *exchange);

/* Fills the figures, for the agent whose face is at `cell` and needs `least` cells. The mosaic is
 * left as it was. */
void pk_measure_exchange(const pk_mosaic *mosaic, pk_exchange *exchange, uint32_t cell,
                         size_t least);

void pk_land_exchange(pk_mosaic *mosaic, const pk_exchange *exchange);

/* Of a class's total from its source's, as a share, if it gained some cells. */
double pk_class_deviation(const pk_mosaic_class *own, double gain);
