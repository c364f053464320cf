#include "operators/collapse/narrow_meshes.h"

void pk_add_spoke(pk_arena *arena, pk_skeleton *skeleton, pk_outline outline, uint32_t port,
                  pk_point junction) {
    pk_point ends[] = {outline.ports[port], junction};
    if (!pk_same(ends[0], ends[1]))
        PK_PUSH(arena, skeleton->bones,
                (pk_bone){{PK_COPY(arena, pk_point, ends, 2), 2, false}, port});
}

/* Of the ground, so it does not depend on where the vertices are dense. */
static pk_point centre_of(pk_line ring) {
    pk_point origin = ring.points[0], moment = {0, 0};
    double twice_area = 0;
    for (size_t i = 1; i < ring.count; i++) {
        pk_point a = pk_sub(ring.points[i - 1], origin), b = pk_sub(ring.points[i], origin);
        moment = pk_add_scaled(moment, pk_add(a, b), pk_cross(a, b));
        twice_area += pk_cross(a, b);
    }
    return pk_add_scaled(origin, moment, 1 / (3 * twice_area));
}

pk_skeleton pk_star_of(pk_arena *arena, pk_outline outline, double max_width) {
    pk_skeleton star = {0};
    pk_point centre = centre_of(outline.ring);
    for (size_t i = 0; i < outline.ring.count; i++)
        star.width = pk_max(star.width, 2 * pk_distance(centre, outline.ring.points[i]));
    if (!(star.width <= max_width) || !pk_line_crossings(outline.ring, centre))
        return star;
    for (uint32_t port = 0; port < outline.port_count; port++)
        pk_add_spoke(arena, &star, outline, port, centre);
    return star;
}
