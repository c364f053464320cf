#include "measures/buildings/density.h"

#include "model/clearance.h"

static const double RADIUS_MM = 0.75;
enum { RADIUS_CELLS = 4 };
/* A large building asks for so many times its area, which makes a centre that is 57% built over
 * 200% dense. It asks for the room of two small ones at most, so that a factory is no town. */
static const double ROOM_PER_AREA = 3.5, MOST_PLOTS = 2;
static const double DOT_SPACINGS = 1.5;

double pk_building_spacing(const pk_limits *limits) {
    return pk_least_building_side(limits) + pk_gap_between(limits, limits);
}

static pk_point cell_of(const pk_density_field *field, pk_point place) {
    return (pk_point){floor(place.x / field->cell_size), floor(place.y / field->cell_size)};
}

pk_density_field pk_density_field_of(pk_arena *arena, const pk_spec *spec, const pk_dataset *source,
                                     uint32_t layer) {
    pk_density_field field = {.cell_size = RADIUS_MM * spec->ground_per_mm / RADIUS_CELLS};
    for (const pk_feature *own = source->features; own < source->features + source->feature_count;
         own++) {
        if (own->layer != layer || !pk_is_building(spec, own))
            continue;
        double plot = pow(pk_building_spacing(&spec->limits[own->rule]), 2);
        pk_point cell = cell_of(&field, pk_centre_of(own));
        if (pk_point_table_add(arena, &field.cells, cell))
            PK_PUSH(arena, field.demands, 0);
        field.demands.items[pk_point_table_find(&field.cells, cell)] +=
            pk_clamp(ROOM_PER_AREA * pk_polygon_area(own), plot, MOST_PLOTS * plot);
    }
    return field;
}

double pk_density_at(const pk_density_field *field, pk_point place) {
    pk_point middle = cell_of(field, place);
    double demand = 0, cells = 0;
    for (int x = -RADIUS_CELLS; x <= RADIUS_CELLS; x++)
        for (int y = -RADIUS_CELLS; y <= RADIUS_CELLS; y++) {
            if (x * x + y * y > RADIUS_CELLS * RADIUS_CELLS)
                continue;
            size_t at = pk_point_table_find(&field->cells, pk_add(middle, (pk_point){x, y}));
            demand += at < field->demands.count ? field->demands.items[at] : 0;
            cells++;
        }
    return demand / (cells * field->cell_size * field->cell_size);
}

double pk_dot_radius(const pk_limits *limits, double source_area) {
    double least = pk_least_building_area(limits);
    return source_area < least
               ? DOT_SPACINGS * pk_building_spacing(limits) * (1 - sqrt(source_area / least))
               : 0;
}
