/* The fields that a layer has besides its own, if polygons collapse into it. */
#pragma once

#include <string.h>
#include <strings.h>

#include "model/spec.h"

/* Of the longer walls, in degrees clockwise from north, from 0 up to 180. */
#define PK_DIRECTION_FIELD "direction_deg"
/* Of the polygon that a line stands for, in metres on the ground. */
#define PK_MEAN_WIDTH_FIELD "mean_width_m"

static inline bool pk_gets_buildings_as_points(const pk_spec *spec, const char *layer) {
    for (const pk_limits *own = spec->limits; own < spec->limits + spec->limit_count; own++)
        if (own->is_building && own->to_point && strcmp(own->to_point, layer) == 0)
            return true;
    return false;
}

static inline bool pk_gets_centre_lines(const pk_spec *spec, const char *layer) {
    for (const pk_limits *own = spec->limits; own < spec->limits + spec->limit_count; own++)
        if (own->to_line && strcmp(own->to_line, layer) == 0)
            return true;
    return false;
}

static inline bool pk_is_measured_field(const pk_spec *spec, const char *layer, const char *field) {
    return (strcasecmp(field, PK_DIRECTION_FIELD) == 0 &&
            pk_gets_buildings_as_points(spec, layer)) ||
           (strcasecmp(field, PK_MEAN_WIDTH_FIELD) == 0 && pk_gets_centre_lines(spec, layer));
}
