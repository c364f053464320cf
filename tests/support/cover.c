#include "support/cover.h"

void write_cover_rules(const char *similarity, const char *more) {
    write_file("rules.yaml",
               text_of("scale: 1:100000\n"
                       "constraints:\n"
                       "  legibility: {line_width: 0mm, min_gap: 0.5mm, tolerance: 0mm}\n"
                       "  accuracy: {max_shift: 0.5mm, max_loss: 0.5mm}\n"
                       "  size: {min_area: 4mm2, min_width: 0.5mm}\n"
                       "layers:\n"
                       "  cover: {coverage: {class: code, similarity: %s}%s}\n",
                       similarity, more));
}

command_result generalize_cover(const char *similarity, const char *more) {
    write_cover_rules(similarity, more);
    return run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", COVER_MAP,
                      "--overwrite", "--strict");
}

void paint_cover(const test_feature *features, size_t count) {
    test_feature *left = scratch(count, sizeof *left);
    for (size_t i = 0; i < count; i++) {
        shape own = shape_from_wkt(features[i].wkt);
        for (size_t k = i + 1; k < count; k++)
            own = owned(GEOSDifference_r(geos(), own, shape_from_wkt(features[k].wkt)));
        left[i] = (test_feature){wkt_of(own), features[i].attributes};
    }
    write_layer("in.gpkg", "cover", left, count);
}

static int code_of(const char *path, size_t index) {
    return (int)query_number(path, text_of("SELECT code FROM cover WHERE fid = %zu", index + 1));
}

shape ground_of(const char *path, int code) {
    shape_list all = read_layer(path, "cover"), own = {0};
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i] && (!code || code_of(path, i) == code))
            add_shape(&own, all.items[i]);
    return owned(GEOSUnaryUnion_r(geos(), collection_of(own)));
}

int code_at(const char *path, double x, double y) {
    shape_list all = read_layer(path, "cover");
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i] && shapes_meet(all.items[i], shape_of_point((pk_point){x, y})))
            return code_of(path, i);
    return 0;
}

void assert_is_partition(const char *path) {
    shape_list all = read_layer(path, "cover");
    double sum = 0;
    for (size_t i = 0; i < all.count; i++) {
        require(!all.items[i] || holds(GEOSisValid_r(geos(), all.items[i])), "face %zu is invalid",
                i + 1);
        sum += all.items[i] ? area_of(all.items[i]) : 0;
    }
    shape before = ground_of("in.gpkg", 0), after = ground_of(path, 0);
    assert_near(sum, area_of(after), 0.01);
    assert_near(area_of(owned(GEOSSymDifference_r(geos(), before, after))), 0, 0.01);
}
