#include "measures/shape/coarse_length.h"

#include "geometry/geos/bridge.h"

/* A circle drawn with this many edges to a quadrant lacks 0.01% of its area. */
enum { QUADRANT_EDGES = 64 };
/* GEOS buffers a crowded line in quadratic time, so it gets short pieces to unite. */
enum { PIECE_EDGES = 48 };

typedef struct band {
    pk_line line;
    double radius;
    double area;
} band;

static bool fits_in_disc(pk_geos *geos, pk_line line, double radius) {
    pk_box box = pk_line_box(line);
    if (pk_max(box.east - box.west, box.north - box.south) > 2 * radius)
        return false;
    const GEOSGeometry *ring = pk_geos_of_line(geos, line);
    double least_radius = ring ? INFINITY : 0; /* GEOS leaves it alone if it fails */
    if (ring)
        pk_geos_keep(geos, GEOSMinimumBoundingCircle_r(geos->handle, ring, &least_radius, NULL));
    return least_radius <= radius;
}

/* The caller owns the result. No arena is used here, so nothing can unwind and leak. */
static GEOSGeometry *buffer_of(GEOSContextHandle_t handle, const pk_point *points, size_t edges,
                               double radius) {
    GEOSGeometry *a = NULL;
    GEOSGeometry *b = NULL;
    GEOSGeometry *buffer = NULL;
    if (edges <= PIECE_EDGES) {
        GEOSCoordSequence *sequence = GEOSCoordSeq_copyFromBuffer_r(
            handle, (const double *)points, (unsigned)edges + 1, false, false);
        a = sequence ? GEOSGeom_createLineString_r(handle, sequence) : NULL;
        buffer = a ? GEOSBuffer_r(handle, a, radius, QUADRANT_EDGES) : NULL;
    } else {
        a = buffer_of(handle, points, edges / 2, radius);
        b = buffer_of(handle, points + edges / 2, edges - edges / 2, radius);
        buffer = a && b ? GEOSUnion_r(handle, a, b) : NULL;
    }
    GEOSGeom_destroy_r(handle, a);
    GEOSGeom_destroy_r(handle, b);
    return buffer;
}

static void measure_band(pk_geos *geos, void *context) {
    band *b = context;
    if (b->line.closed && fits_in_disc(geos, b->line, b->radius))
        return;
    const GEOSGeometry *buffer =
        pk_geos_keep(geos, buffer_of(geos->handle, b->line.points, b->line.count - 1, b->radius));
    if (buffer)
        GEOSArea_r(geos->handle, buffer, &b->area);
}

double pk_epsilon_length(pk_arena *arena, pk_line line, double radius) {
    if (line.count < 2)
        return 0;
    band b = {line, radius, NAN};
    pk_geos_run(arena, measure_band, &b);
    /* Subtracts the caps as GEOS draws them; true half discs would make a short line negative. */
    double caps = 2 * QUADRANT_EDGES * sin(PK_PI / (2 * QUADRANT_EDGES)) * radius * radius;
    double length = (b.area - (line.closed ? 0 : caps)) / (2 * radius);
    return length < 0 ? 0 : length;
}
