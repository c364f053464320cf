#include "geometry/dataset.h"

pk_dataset pk_dataset_copy(pk_arena *arena, const pk_dataset *dataset) {
    pk_dataset copy = *dataset;
    copy.features = PK_COPY(arena, pk_feature, dataset->features, dataset->feature_count);
    return copy;
}

pk_dataset pk_dataset_fork(pk_arena *arena, const pk_dataset *dataset) {
    pk_dataset fork = pk_dataset_copy(arena, dataset);
    for (size_t f = 0; f < fork.feature_count; f++) {
        pk_feature *feature = &fork.features[f];
        feature->paths = PK_COPY(arena, pk_path, feature->paths, feature->path_count);
    }
    return fork;
}

size_t pk_count_plates(const pk_dataset *dataset) {
    size_t count = 1;
    for (size_t layer = 0; dataset->plates && layer < dataset->layer_count; layer++)
        count = dataset->plates[layer] < count ? count : dataset->plates[layer] + 1;
    return count;
}

pk_dataset pk_dataset_of_plate(pk_arena *arena, const pk_dataset *dataset, size_t plate) {
    if (!dataset->plates)
        return *dataset;
    pk_dataset only = pk_dataset_copy(arena, dataset);
    only.plates = NULL;
    for (uint32_t f = 0; f < only.feature_count; f++)
        if (pk_plate_of(dataset, f) != plate || only.features[f].is_solid)
            only.features[f].path_count = 0;
    return only;
}

pk_feature pk_part_at(const pk_feature *feature, size_t path) {
    pk_feature part = *feature;
    part.paths += path;
    part.path_count = pk_part_end(feature, path) - path;
    return part;
}

pk_feature pk_largest_part(const pk_feature *feature) {
    pk_feature largest = *feature;
    double greatest = -1;
    for (size_t p = 0; p < feature->path_count; p = pk_part_end(feature, p)) {
        double area = fabs(pk_line_area(feature->paths[p].line));
        if (area > greatest)
            largest = pk_part_at(feature, p);
        greatest = pk_max(greatest, area);
    }
    return largest;
}

bool pk_has_only_rings(const pk_feature *feature) {
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role < PK_ROLE_SHELL)
            return false;
    return feature->path_count;
}

pk_box pk_feature_box(const pk_feature *feature) {
    pk_box box = pk_box_empty();
    for (size_t p = 0; p < feature->path_count; p++)
        box = pk_box_union(box, pk_line_box(feature->paths[p].line));
    return box;
}

double pk_feature_length(const pk_feature *feature) {
    double length = 0;
    for (size_t p = 0; p < feature->path_count; p++)
        length += pk_line_length(feature->paths[p].line);
    return length;
}

double pk_polygon_area(const pk_feature *feature) {
    double area = 0;
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role >= PK_ROLE_SHELL)
            area += (feature->paths[p].role == PK_ROLE_SHELL ? 1 : -1) *
                    fabs(pk_line_area(feature->paths[p].line));
    return area;
}

bool pk_polygon_covers(const pk_feature *feature, pk_point place) {
    bool inside = false;
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role >= PK_ROLE_SHELL)
            inside ^= pk_line_crossings(feature->paths[p].line, place) != 0;
    return inside;
}

bool pk_same_paths(const pk_feature *one, const pk_feature *other) {
    bool same = one->path_count == other->path_count;
    for (size_t p = 0; same && p < one->path_count; p++)
        same = one->paths[p].role == other->paths[p].role &&
               pk_same_line(one->paths[p].line, other->paths[p].line);
    return same;
}
