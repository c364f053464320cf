#include "measures/distance/line_distances.h"

#include "geometry/geos/bridge.h"

typedef struct enclosure {
    pk_line outline;
    pk_box_tree runs;
    double area;
} enclosure;

/* Out along the source and back along the result. */
static pk_line round_trip(pk_arena *arena, pk_line source, pk_line result) {
    pk_line trip = {PK_NEW(arena, pk_point, source.count + result.count + 1), 0, true};
    for (size_t i = 0; i < source.count; i++)
        trip.points[trip.count++] = source.points[i];
    for (size_t i = result.count; i--;)
        trip.points[trip.count++] = result.points[i];
    trip.points[trip.count++] = source.points[0];
    return trip;
}

/* A face's area is weighted by its winding number: how often the moving line sweeps it. */
static double swept_area(pk_geos *geos, const enclosure *e, const GEOSGeometry *face) {
    GEOSGeometry *inside = GEOSPointOnSurface_r(geos->handle, face);
    pk_point place = {0, 0};
    double area = 0;
    bool found = inside && GEOSGeomGetX_r(geos->handle, inside, &place.x) == 1 &&
                 GEOSGeomGetY_r(geos->handle, inside, &place.y) == 1 &&
                 GEOSArea_r(geos->handle, face, &area);
    GEOSGeom_destroy_r(geos->handle, inside);
    return found ? area * fabs((double)pk_run_crossings(&e->runs, e->outline, place)) : NAN;
}

static void measure_enclosure(pk_geos *geos, void *context) {
    enclosure *e = context;
    const GEOSGeometry *path = pk_geos_of_line(geos, e->outline);
    const GEOSGeometry *noded =
        path ? pk_geos_keep(geos, GEOSUnaryUnion_r(geos->handle, path)) : NULL;
    const GEOSGeometry *faces =
        noded ? pk_geos_keep(geos, GEOSPolygonize_r(geos->handle, &noded, 1)) : NULL;
    if (!faces)
        return;
    e->area = 0;
    for (int i = 0; i < GEOSGetNumGeometries_r(geos->handle, faces); i++)
        e->area += swept_area(geos, e, GEOSGetGeometryN_r(geos->handle, faces, i));
}

double pk_areal_displacement(pk_arena *arena, pk_line source, pk_line result) {
    double length = pk_line_length(source);
    if (!(length > 0))
        return NAN;
    pk_line outline = round_trip(arena, source, result);
    enclosure e = {outline, pk_tree_of_runs(arena, outline), NAN};
    pk_geos_run(arena, measure_enclosure, &e);
    return e.area / length;
}

double pk_vector_displacement(pk_arena *arena, pk_line source, pk_line result) {
    double length = pk_line_length(source);
    pk_line_tree edges = pk_tree_of_edges(arena, result);
    return length > 0 ? pk_vertex_offsets(source, &edges).sum / length : NAN;
}
