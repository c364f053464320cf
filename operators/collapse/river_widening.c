/* A middling reach gets a band of min_width along its axis. */
#include "measures/shape/reaches.h"
#include "operators/collapse/ribbon.h"

/* A shorter neck is left to the line agents. */
static const double LEAST_LENGTH_WIDTHS = 2;

static pk_shapes bands_of(const pk_river *river) {
    pk_geos *geos = river->geos;
    double width = river->trial->limits->min_width;
    pk_shapes middling = pk_narrower_than(geos, river->area, width, LEAST_LENGTH_WIDTHS * width);
    pk_shapes bands = {0};
    for (const pk_shape *piece = middling.items; middling.count--; piece++) {
        pk_feature ribbon = pk_ribbon_of(geos, *piece);
        double hair = pk_river_hair(river);
        pk_shape rest = pk_shape_without(geos, river->area, pk_shape_mitred(geos, *piece, hair));
        pk_path_list axis = pk_centre_line(geos, &geos->scratch, &ribbon, width,
                                           pk_borders_with(geos, *piece, rest, hair));
        for (size_t k = 0; k < axis.count; k++)
            PK_PUSH(&geos->scratch, bands,
                    pk_shape_grown(geos, pk_geos_of_line(geos, axis.items[k].line), width / 2));
    }
    return bands;
}

static bool lies_on_bank(const pk_river *river, pk_shape gained, pk_point end) {
    pk_shape place =
        pk_shape_grown(river->geos, pk_shape_of_edge(river->geos, end, end), pk_river_hair(river));
    return pk_shapes_meet(river->geos, place, gained) &&
           pk_shapes_meet(river->geos, place, river->shape);
}

/* The line without what the area now covers, unless that leaves it in pieces. */
static pk_line cut_back(const pk_river *river, pk_line line) {
    pk_geos *geos = river->geos;
    pk_shape rest = pk_shape_without(geos, pk_geos_of_line(geos, line), river->area);
    if (!rest || GEOSGeomTypeId_r(geos->handle, rest) != GEOS_LINESTRING ||
        GEOSisEmpty_r(geos->handle, rest))
        return line;
    return pk_geos_to_line(geos, river->trial->working->arena, rest);
}

static void end_on_new_banks(const pk_river *river, pk_shape gained, uint32_t feature) {
    pk_feature own = *pk_view_feature(river->trial, feature);
    pk_path *paths = PK_COPY(&river->geos->scratch, pk_path, own.paths, own.path_count);
    bool is_changed = false;
    for (size_t i = 0; i < 2 * own.path_count; i++) {
        pk_line *line = &paths[i / 2].line;
        if (paths[i / 2].role == PK_ROLE_LINE && !line->closed &&
            lies_on_bank(river, gained, line->points[i % 2 ? line->count - 1 : 0]))
            *line = cut_back(river, *line);
        is_changed |= line->points != own.paths[i / 2].line.points;
    }
    if (is_changed)
        pk_change_redraw(river->trial, feature, paths, own.path_count);
}

void pk_widen_reaches(pk_river *river) {
    pk_geos *geos = river->geos;
    const pk_area_neighbours *all = river->trial->subject;
    pk_shapes bands = bands_of(river);
    if (!bands.count)
        return;
    pk_shape gained = pk_shape_union(geos, bands.items, bands.count);
    pk_box box = pk_box_grown(all->boxes[river->feature], river->trial->limits->min_width);
    uint32_t layer = all->before.features[river->feature].layer;
    PK_TREE_EACH (search, &all->tree, box) {
        const pk_feature *other = pk_view_feature(river->trial, search.item);
        if (search.item != river->feature && other->layer == layer && pk_is_polygon(other))
            gained = pk_shape_without(geos, gained, pk_geos_of_polygons(geos, other));
    }
    river->area = pk_shape_either(geos, river->area, gained);
    PK_TREE_EACH (search, &all->tree, box)
        if (river->area && all->before.features[search.item].path_count)
            end_on_new_banks(river, gained, search.item);
}
