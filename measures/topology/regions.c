#include "measures/topology/regions.h"

#include "base/sort.h"
#include "base/union_find.h"

enum { SAMPLE_ROWS = 13, SAMPLES_PER_DASH = 5 };

static bool is_ring_of(const pk_faces *faces, pk_owner owner, uint32_t layer) {
    return owner.side && faces->dataset->features[owner.feature].layer == layer;
}

static bool is_boundary(const pk_faces *faces, size_t arc, uint32_t layer) {
    const pk_span *span = faces->graph->arcs[arc].spans;
    for (size_t o = 0; o < span->owner_count; o++)
        if (is_ring_of(faces, span->owners[o], layer))
            return true;
    return false;
}

static void add_feature(pk_region *region, uint32_t feature) {
    if (region->features[0] == UINT32_MAX)
        region->features[0] = feature;
    else if (region->features[1] == UINT32_MAX && region->features[0] != feature)
        region->features[1] = feature;
}

static pk_region region_over(const pk_faces *faces, size_t face, uint32_t layer) {
    pk_region region = {.box = pk_box_empty(), .features = {UINT32_MAX, UINT32_MAX}};
    pk_path_ids parts = faces->items[face].parts;
    for (size_t i = 0; i < parts.count; i++) {
        uint32_t feature = parts.items[i].feature;
        if (faces->dataset->features[feature].layer != layer ||
            (i && parts.items[i - 1].feature == feature))
            continue;
        region.cover++;
        add_feature(&region, feature);
    }
    return region;
}

static void add_boundary(pk_arena *arena, const pk_faces *faces, const pk_arc *arc, uint32_t layer,
                         pk_region *region) {
    region->perimeter += pk_track_last(arc->source);
    region->box = pk_box_union(region->box, pk_line_box(arc->source.line));
    PK_PUSH(arena, region->outline, arc->source.line);
    PK_PUSH(arena, region->arcs, (uint32_t)(arc - faces->graph->arcs));
    for (size_t o = 0; o < arc->spans->owner_count; o++)
        if (is_ring_of(faces, arc->spans->owners[o], layer))
            add_feature(region, arc->spans->owners[o].feature);
}

pk_regions pk_find_regions(pk_arena *arena, const pk_faces *faces, uint32_t layer, bool overlaps) {
    const pk_graph *graph = faces->graph;
    uint32_t *sets = pk_sets_create(arena, faces->count);
    for (size_t a = 0; a < graph->arc_count; a++)
        if (!is_boundary(faces, a, layer))
            pk_sets_join(sets, faces->of_bank[2 * a], faces->of_bank[2 * a + 1]);
    pk_regions regions = {0};
    size_t *numbers = PK_ZEROED(arena, size_t, faces->count); /* of each face's region, from 1 */
    for (size_t face = 1; face < faces->count; face++) {
        numbers[face] = numbers[pk_sets_find(sets, face)];
        if (sets[face] == face) {
            pk_region region = region_over(faces, face, layer);
            if (overlaps ? region.cover < 2 : region.cover > 0)
                continue;
            PK_PUSH(arena, regions, region);
            numbers[face] = regions.count;
        }
        if (numbers[face] && regions.items)
            regions.items[numbers[face] - 1].area += faces->items[face].area;
    }
    for (size_t bank = 0; regions.count && bank < 2 * graph->arc_count; bank++) {
        size_t number = numbers[faces->of_bank[bank]];
        if (number && number != numbers[faces->of_bank[bank ^ 1]])
            add_boundary(arena, faces, &graph->arcs[bank / 2], layer, &regions.items[number - 1]);
    }
    return regions;
}

pk_region_samples pk_sample_region(pk_arena *arena, const pk_region *region, pk_point *place) {
    pk_region_samples samples = {0};
    pk_double_list xs = {0};
    pk_box box = region->box;
    double best = -1;
    *place = (pk_point){box.west, box.south};
    for (int row = 0; row < SAMPLE_ROWS; row++) {
        double share = (row + 0.5) / SAMPLE_ROWS;
        double y = box.south + (box.north - box.south) * share;
        xs.count = 0;
        for (size_t l = 0; l < region->outline.count; l++)
            pk_line_cuts(arena, region->outline.items[l], y, &xs);
        PK_SORT(xs, pk_compare_doubles);
        for (size_t i = 1; i < xs.count; i += 2) {
            double west = xs.items[i - 1];
            double width = xs.items[i] - west;
            for (int k = 0; k < SAMPLES_PER_DASH; k++)
                PK_PUSH(
                    arena, samples,
                    (pk_region_sample){{west + width * (k + 0.5) / SAMPLES_PER_DASH, y}, width});
            if (width * share * (1 - share) > best) {
                best = width * share * (1 - share);
                *place = (pk_point){west + width / 2, y};
            }
        }
    }
    return samples;
}

pk_point pk_middle_of_part(pk_arena *scratch, const pk_feature *part) {
    PK_SCRATCH_SCOPE(scratch);
    pk_region region = {.box = pk_line_box(part->paths->line)};
    for (size_t p = 0; p < part->path_count; p++)
        PK_PUSH(scratch, region.outline, part->paths[p].line);
    pk_point middle;
    pk_sample_region(scratch, &region, &middle);
    return middle;
}

pk_point pk_middle_of_ring(pk_arena *scratch, pk_line ring) {
    return pk_middle_of_part(
        scratch, &(pk_feature){.paths = &(pk_path){ring, PK_ROLE_SHELL}, .path_count = 1});
}
