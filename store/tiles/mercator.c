#include "store/tiles/mercator.h"

#include <ogr_srs_api.h>

#include "base/zoom.h"
#include "store/coordinates/system.h"

/* The square ends at 85.05113°. Data that was cut there may overstep it by its rounding. */
static const double MOST_LATITUDE_DEGREES = 85.052, MOST_OVERSTEP_METRES = 1200;

static pk_status refuse_record(const pk_source_layer *layer, const pk_record *record,
                               const char *cause, pk_error *error) {
    return pk_fail(error, PK_BAD_INPUT, "%s: layer '%s', feature %lld %s", layer->input,
                   layer->name, (long long)record->fid, cause);
}

static const char OUTSIDE[] = "lies outside Web Mercator, which ends at 85.05° north and south and "
                              "at 180°; cut the data there, as with ogr2ogr -t_srs EPSG:4326 "
                              "-clipdst -180 -85 180 85";

pk_status pk_mercator_check_home(const pk_source_layer *layer, void *home, pk_error *error) {
    if ((!home || OSRIsLocal(home)) && pk_extremes_of(layer, 1).found)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s' has no coordinate system that places it on the globe, and "
                       "a web map needs one; name it with --source-crs",
                       layer->input, layer->name);
    if (!home || !OSRIsGeographic(home))
        return PK_OK;
    double most_y = MOST_LATITUDE_DEGREES / pk_degrees_per_unit(home);
    for (size_t k = 0; k < layer->records.count; k++) {
        pk_box box = pk_shape_box(layer->records.items[k].shape);
        if (pk_max(box.north, -box.south) > most_y)
            return refuse_record(layer, &layer->records.items[k], OUTSIDE, error);
    }
    return PK_OK;
}

static bool leaps_across_world(pk_stored_shape shape) {
    for (size_t p = 0; p < shape.path_count; p++) {
        pk_line line = shape.paths[p].line;
        for (size_t i = 1; i < line.count; i++)
            if (fabs(line.points[i].x - line.points[i - 1].x) > PK_WORLD_METRES / 2)
                return true;
    }
    return false;
}

pk_status pk_mercator_check_plane(const pk_source *source, pk_error *error) {
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        for (size_t k = 0; k < layer->records.count; k++) {
            const pk_record *record = &layer->records.items[k];
            pk_box box = pk_shape_box(record->shape);
            if (pk_max(pk_max(box.north, -box.south), pk_max(box.east, -box.west)) >
                PK_WORLD_METRES / 2 + MOST_OVERSTEP_METRES)
                return refuse_record(layer, record, OUTSIDE, error);
            /* Only longitudes are cut at the seam on their way into the plane. */
            if (layer->transform && leaps_across_world(record->shape))
                return refuse_record(layer, record,
                                     "crosses the 180th meridian, where Web Mercator is cut; "
                                     "convert it to degrees first (ogr2ogr -t_srs EPSG:4326)",
                                     error);
        }
    }
    return PK_OK;
}

pk_point pk_mercator_degrees(pk_point place) {
    double radius_metres = PK_WORLD_METRES / (2 * PK_PI);
    return (pk_point){360 * place.x / PK_WORLD_METRES,
                      atan(sinh(place.y / radius_metres)) * 180 / PK_PI};
}

double pk_tiles_touched(pk_box box, int zoom) {
    double side = pk_tile_metres(zoom), half = PK_WORLD_METRES / 2;
    return (floor((box.east + half) / side) - floor((box.west + half) / side) + 1) *
           (floor((box.north + half) / side) - floor((box.south + half) / side) + 1);
}
