/* The one operation by which a run converts between two coordinate systems. Left to itself, PROJ
 * chooses a datum shift for each point, and tears a line where two areas of use meet. */
#pragma once

#include "geometry/point.h"

enum { PK_OPERATION_NAME_BYTES = 256 };

typedef struct pk_operation {
    void *forward, *backward;           /* OGRCoordinateTransformationH */
    double epoch;                       /* of the coordinates, or 0 */
    char name[PK_OPERATION_NAME_BYTES]; /* empty unless it was chosen among datum shifts */
} pk_operation;

/* Both are OGRSpatialReferenceH. */
bool pk_datums_differ(void *one, void *other);

/* What a box in `system` covers, in degrees from Greenwich; empty if PROJ cannot tell. */
pk_box pk_area_in_degrees(void *system, pk_box box);

/* Opens the best operation for `area`, in degrees; if that is empty, PROJ chooses for each point.
 * Heights are left alone. False if there is none. It must be closed in either case. */
bool pk_operation_open(pk_operation *operation, void *from, void *to, pk_box area);
void pk_operation_close(pk_operation *operation);

/* Converts points in place. One that has no image becomes infinite, and the result false. */
bool pk_operation_apply(const pk_operation *operation, bool is_backward, pk_point *points,
                        size_t count);

/* The vertical part of a compound system, which the caller releases; or NULL. */
void *pk_vertical_system(void *system);
