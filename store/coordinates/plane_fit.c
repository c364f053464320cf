/* The projection in which longitude and latitude are worked. */
#include <ogr_srs_api.h>
#include <stdio.h>

#include "geometry/globe.h"
#include "store/coordinates/system.h"

enum { MERIDIANS = 360, TEXT_BYTES = 160 };

/* Within this many degrees of its centre, a stereographic plane can keep its scale to 2%. */
static const double CONFORMAL_RADIUS = 22.5;
/* Equal Earth flattens the polar lands, so data centred there stays conformal for longer. */
static const double POLAR_LATITUDE = 60, POLAR_RADIUS = 60;
/* Data that leaves no wider gap than this goes round the world. */
static const int WORLD_GAP = 60;
static const double RADIANS = PK_PI / PK_HALF_TURN;

typedef struct spread {
    double least[3], most[3]; /* of the places as unit vectors */
    double centre[3], least_cosine;
    bool is_reached[MERIDIANS];
} spread;

static void take_place(spread *s, pk_point place) {
    double across = cos(place.y * RADIANS), cosine = 0;
    double vector[] = {across * cos(place.x * RADIANS), across * sin(place.x * RADIANS),
                       sin(place.y * RADIANS)};
    for (size_t i = 0; i < 3; i++) {
        s->least[i] = pk_min(s->least[i], vector[i]);
        s->most[i] = pk_max(s->most[i], vector[i]);
        cosine += vector[i] * s->centre[i];
    }
    s->least_cosine = pk_min(s->least_cosine, cosine);
    s->is_reached[(size_t)pk_longitude_within(place.x, 0) % MERIDIANS] = true;
}

/* Long edges count along their length: a box round the world has its corners on one meridian. */
static void take_line(spread *s, pk_line line, double degrees) {
    take_place(s, pk_scale(line.points[0], degrees));
    for (size_t i = 1; i < line.count; i++) {
        pk_point from = pk_scale(line.points[i - 1], degrees);
        pk_point to = pk_scale(line.points[i], degrees);
        to.x += PK_TURN * pk_globe_leap(line, i);
        int steps = 1 + (int)pk_distance(from, to);
        for (int step = 1; step <= steps; step++)
            take_place(s, pk_lerp(from, to, (double)step / steps));
    }
}

static void take_source(spread *s, const pk_source *source, void *const *homes) {
    s->least_cosine = 1;
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        if (!homes[i] || !OSRIsGeographic(homes[i]))
            continue;
        double degrees = pk_degrees_per_unit(homes[i]);
        for (size_t k = 0; k < layer->records.count; k++)
            for (size_t p = 0; p < layer->records.items[k].shape.path_count; p++)
                take_line(s, layer->records.items[k].shape.paths[p].line, degrees);
    }
}

static pk_point find_centre(spread *s) {
    double *c = s->centre;
    for (size_t i = 0; i < 3; i++)
        c[i] = (s->least[i] + s->most[i]) / 2;
    double length = hypot(hypot(c[0], c[1]), c[2]);
    for (size_t i = 0; length > 0 && i < 3; i++)
        c[i] /= length;
    return (pk_point){atan2(c[1], c[0]) / RADIANS, atan2(c[2], hypot(c[0], c[1])) / RADIANS};
}

/* The meridian opposite the widest gap in longitude, so that the map's edge cuts no data. */
static double middle_meridian(const spread *s) {
    int widest = 0, end = 0;
    for (int i = 0, gap = 0; i < 2 * MERIDIANS; i++) {
        gap = s->is_reached[i % MERIDIANS] ? 0 : gap + 1;
        if (gap > widest) {
            widest = gap;
            end = i + 1;
        }
    }
    return widest > WORLD_GAP ? remainder(round(end - widest / 2.0) + PK_HALF_TURN, PK_TURN) : 0;
}

/* Numbers are written as whole ones with an exponent, which no locale changes. */
void *pk_fit_plane(const pk_source *source, void *const *homes, void *globe, bool *is_conformal) {
    spread s = {.least = {1, 1, 1}, .most = {-1, -1, -1}};
    take_source(&s, source, homes);
    pk_point centre = find_centre(&s);
    take_source(&s, source, homes);
    double radius = acos(pk_clamp(s.least_cosine, -1, 1)) / RADIANS;
    *is_conformal = radius <= (fabs(centre.y) > POLAR_LATITUDE ? POLAR_RADIUS : CONFORMAL_RADIUS);
    char definition[TEXT_BYTES], name[TEXT_BYTES];
    if (*is_conformal) {
        /* This factor makes the scale error at the centre equal and opposite to that at the rim. */
        double factor = cos(radius * RADIANS / 2);
        (void)snprintf(definition, sizeof definition,
                       "+proj=stere +lon_0=%lde-2 +lat_0=%lde-2 +k=%lde-4 +datum=WGS84",
                       lround(centre.x * 100), lround(centre.y * 100), lround(factor * 1e4));
        (void)snprintf(name, sizeof name, "Stereographic at %.2f%c %.2f%c", fabs(centre.x),
                       centre.x < 0 ? 'W' : 'E', fabs(centre.y), centre.y < 0 ? 'S' : 'N');
    } else {
        long meridian = lround(middle_meridian(&s));
        (void)snprintf(definition, sizeof definition, "+proj=eqearth +lon_0=%ld +datum=WGS84",
                       meridian);
        (void)snprintf(name, sizeof name, "Equal Earth at %ld%c", labs(meridian),
                       meridian < 0 ? 'W' : 'E');
    }
    OGRSpatialReferenceH plane = OSRNewSpatialReference(NULL);
    if (OSRImportFromProj4(plane, definition) || OSRCopyGeogCSFrom(plane, globe) ||
        OSRSetProjCS(plane, name)) {
        OSRRelease(plane);
        return NULL;
    }
    OSRSetCoordinateEpoch(plane, OSRGetCoordinateEpoch(globe));
    OSRSetAxisMappingStrategy(plane, OAMS_TRADITIONAL_GIS_ORDER);
    return plane;
}
