#include "operators/merge/rights.h"

#include "measures/distance/polygon_gaps.h"
#include "measures/shape/centroid.h"
#include "model/clearance.h"

/* Shares of the merging layer's area. The odd bridge over a lake must not count. */
static const double SHARE_PASSED_THROUGH = 0.25;
static const double SHARE_UNDERLAIN = 0.75;

static void mark_parts_met(const pk_polygons *own, pk_line line, bool *met) {
    for (size_t i = 0; i < line.count; i++) {
        pk_line edge = {line.points + i, i + 1 < line.count ? 2 : 1, false};
        const pk_feature_edge *nearby = i ? NULL : pk_covering(&own->edges, line.points[0]);
        if (nearby)
            met[nearby->feature] = true;
        nearby = pk_approach_nearest(&own->edges, edge, 0).edge;
        if (nearby)
            met[nearby->feature] = true;
    }
}

static void mark_parts_underlain(const pk_polygons *own, const pk_polygons *ground, bool *met) {
    for (size_t i = 0; i < own->parts.feature_count; i++) {
        pk_line shell = own->parts.features[i].paths->line;
        met[i] = pk_covering(&ground->edges,
                             pk_spread_of(shell.points, shell.count - 1).centroid) != NULL;
    }
}

static double share_of(const pk_polygons *own, const bool *met) {
    double part = 0;
    double whole = 0;
    for (size_t i = 0; i < own->parts.feature_count; i++) {
        double area = pk_polygon_area(&own->parts.features[i]);
        whole += area;
        part += met[i] ? area : 0;
    }
    return whole > 0 ? part / whole : 0;
}

static pk_merge_right usual_right(pk_arena *arena, const pk_dataset *source, const pk_polygons *own,
                                  uint32_t other) {
    bool *met = PK_ZEROED(arena, bool, own->parts.feature_count);
    pk_polygons ground = pk_polygons_of_layer(arena, source, other);
    if (ground.parts.feature_count) {
        mark_parts_underlain(own, &ground, met);
        return share_of(own, met) >= SHARE_UNDERLAIN ? PK_UNDERLIES : PK_OBSTACLE;
    }
    for (size_t f = 0; f < source->feature_count; f++)
        for (size_t p = 0; source->features[f].layer == other && p < source->features[f].path_count;
             p++)
            mark_parts_met(own, source->features[f].paths[p].line, met);
    return share_of(own, met) >= SHARE_PASSED_THROUGH ? PK_PASSES_THROUGH : PK_OBSTACLE;
}

static bool are_related(const pk_spec *spec, uint32_t one, uint32_t other) {
    for (size_t i = 0; i < spec->relation_count; i++)
        if ((spec->relations[i].layer == one && spec->relations[i].other == other) ||
            (spec->relations[i].layer == other && spec->relations[i].other == one))
            return true;
    return false;
}

const pk_merge_right *pk_merge_rights(pk_arena *arena, const pk_dataset *source,
                                      const pk_spec *spec, uint32_t layer) {
    const pk_layer_spec *rules = pk_layer_spec_of(spec, layer);
    pk_merge_right *rights = PK_ZEROED(arena, pk_merge_right, source->layer_count);
    if (!(rules->merge_within > 0))
        return rights;
    pk_arena_mark mark = pk_arena_here(arena);
    pk_polygons own = {0};
    for (uint32_t other = 0; other < source->layer_count; other++) {
        if (other == layer)
            continue;
        /* A fill that broke a relation would have the whole merge refused. */
        if (pk_layers_overprint(spec, layer, other) && !are_related(spec, layer, other)) {
            rights[other] = PK_PASSES_THROUGH;
            continue;
        }
        own = own.owners ? own : pk_polygons_of_layer(arena, source, layer);
        pk_merge_right usual =
            own.parts.feature_count ? usual_right(arena, source, &own, other) : PK_OBSTACLE;
        rights[other] = rules->merge_across && usual == PK_PASSES_THROUGH ? PK_OBSTACLE : usual;
    }
    pk_arena_rewind(arena, mark);
    for (size_t i = 0; rules->merge_across && i < rules->merge_across_count; i++)
        if (rules->merge_across[i] != layer && rights[rules->merge_across[i]] == PK_OBSTACLE)
            rights[rules->merge_across[i]] = PK_PASSES_THROUGH;
    return rights;
}
