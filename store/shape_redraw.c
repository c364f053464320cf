/* Z and M for generalized paths, by their stations on the source. */
#include <string.h>

#include "geometry/linear_reference.h"
#include "store/shape.h"

static double **room_for_values(pk_arena *arena, const pk_path *paths, size_t path_count) {
    double **values = PK_NEW(arena, double *, path_count);
    for (size_t i = 0; i < path_count; i++)
        values[i] = PK_NEW(arena, double, paths[i].line.count);
    return values;
}

static double value_at(double *const *values, pk_line_place place) {
    const double *own = values[place.path] + place.vertex;
    return place.share > 0 ? pk_value_between(own[0], own[1], place.share) : own[0];
}

static void carry_path(pk_arena *arena, const pk_stored_shape *source,
                       const pk_linear_reference *reference, const pk_stored_shape *shape,
                       size_t path, double end_reach, bool keeps_start) {
    PK_SCRATCH_SCOPE(arena);
    pk_line line = shape->paths[path].line;
    /* Unless values begin there, the start of a ring is a vertex like any other. */
    pk_locating how = {source->path_count == shape->path_count ? path : SIZE_MAX,
                       line.closed && !keeps_start ? 0 : end_reach};
    pk_line_place *places = PK_NEW(arena, pk_line_place, line.count);
    pk_locate_line(arena, reference, line, how, places);
    for (size_t i = 0; i < line.count; i++) {
        if (shape->z)
            shape->z[path][i] = value_at(source->z, places[i]);
        if (shape->m)
            shape->m[path][i] = value_at(source->m, places[i]);
    }
    if (shape->z && line.closed && shape->paths[path].role != PK_ROLE_LINE)
        shape->z[path][line.count - 1] = shape->z[path][0];
}

static void copy_values(double *const *from, double *const *to, const pk_stored_shape *shape) {
    for (size_t p = 0; from && p < shape->path_count; p++)
        memcpy(to[p], from[p], shape->paths[p].line.count * sizeof(double));
}

pk_stored_shape pk_shape_redrawn(pk_arena *arena, pk_stored_shape source, pk_path *paths,
                                 size_t path_count, double end_reach) {
    pk_stored_shape shape = {.type = source.type, .paths = paths, .path_count = path_count};
    if ((!source.z && !source.m) || source.path_count == 0)
        return shape;
    shape.z = source.z ? room_for_values(arena, paths, path_count) : NULL;
    shape.m = source.m ? room_for_values(arena, paths, path_count) : NULL;
    if (pk_shapes_coincide(source, shape)) {
        copy_values(source.z, shape.z, &shape);
        copy_values(source.m, shape.m, &shape);
        return shape;
    }
    PK_SCRATCH_SCOPE(arena);
    pk_linear_reference reference = pk_linear_reference_of(arena, source.paths, source.path_count);
    bool keeps_start = pk_shape_keeps_start(source);
    for (size_t path = 0; path < path_count; path++)
        carry_path(arena, &source, &reference, &shape, path, end_reach, keeps_start);
    return shape;
}

static bool ends_differ(double *const *values, size_t path, size_t count) {
    return values && islessgreater(values[path][0], values[path][count - 1]);
}

bool pk_shape_keeps_start(pk_stored_shape shape) {
    for (size_t p = 0; (shape.z || shape.m) && p < shape.path_count; p++) {
        pk_line line = shape.paths[p].line;
        if (ends_differ(shape.m, p, line.count) ||
            (line.closed && ends_differ(shape.z, p, line.count)))
            return true;
    }
    return false;
}

pk_feature *pk_features_of_shapes(pk_arena *arena, pk_stored_shape *const *shapes, size_t count) {
    pk_feature *features = PK_NEW(arena, pk_feature, count);
    for (size_t f = 0; f < count; f++)
        features[f] = (pk_feature){.paths = shapes[f]->paths, .path_count = shapes[f]->path_count};
    return features;
}
