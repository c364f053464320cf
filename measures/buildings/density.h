/* How much room the buildings of a source would need on the map. */
#pragma once

#include "geometry/index/point_table.h"
#include "measures/buildings/footprint.h"

/* From centre to centre, of two of the smallest buildings side by side. */
double pk_building_spacing(const pk_limits *limits);

typedef struct pk_density_field {
    double cell_size;
    pk_point_table cells;
    pk_double_list demands; /* of each */
} pk_density_field;

pk_density_field pk_density_field_of(pk_arena *arena, const pk_spec *spec, const pk_dataset *source,
                                     uint32_t layer);
/* The room that the buildings within 0.75 mm ask for, over that ground. */
double pk_density_at(const pk_density_field *field, pk_point place);

/* Two buildings whose centres were nearer than this are one dot at the map's scale, and two symbols
 * would overstate them. It grows with their enlargement. */
double pk_dot_radius(const pk_limits *limits, double source_area);
