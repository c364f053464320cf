/* What the constraints on buildings share. */
#pragma once

#include "constraints/findings.h"
#include "operators/buildings/block.h"

/* As pk_constraint's `concerns`. */
bool pk_concerns_buildings(const pk_limits *limits);

/* The one building of a view, as pk_walls_of gives it; without paths if it is gone. */
pk_feature pk_walls_in_view(pk_arena *arena, const pk_view *view);

/* A flaw that is left costs far more than any change of shape or any loss, so by default a state
 * without one always wins. */
static inline pk_finding pk_with_flaw(pk_finding found) {
    found.satisfaction *= found.violated ? 0.2 : 1;
    return found;
}

/* For a block in which so many houses are at fault. Each of the last few counts for much, so that
 * one which cannot be mended does not hide the gain on the others. */
static inline pk_finding pk_houses_at_fault(size_t count) {
    return (pk_finding){true, count > 0, (double)count, 0,
                        .satisfaction = count ? 0.35 / (double)count : 1};
}

/* The same where it is a blemish. */
static inline pk_finding pk_houses_amiss(size_t count, size_t total) {
    return (pk_finding){true, count > 0, (double)count, 0,
                        .satisfaction = count ? 0.7 - 0.2 * (double)count / (double)total : 1};
}

/* Proposes what places the houses of a block. */
void pk_propose_placing(const pk_view *view, pk_proposals *proposals);

/* For the audits. */

/* Each part of the buildings of a data set, as a solid. */
typedef struct pk_map_buildings {
    PK_LIST(pk_placed) placed;
    pk_index_list features;
    pk_box_tree tree;
} pk_map_buildings;

pk_map_buildings pk_buildings_of_map(pk_arena *arena, const pk_spec *spec, const pk_dataset *map);
bool pk_layer_has_buildings(const pk_spec *spec, const pk_dataset *map, uint32_t layer);
pk_street_plan pk_street_plan_of_case(pk_arena *arena, const pk_case *subject, uint32_t layer);

/* The building of the source that one of the map is, whatever others it stands for; PK_NO_FEATURE
 * if there is none. */
uint32_t pk_model_of_building(const pk_case *subject, uint32_t feature);
/* Whether the two are one polygon each, and the building has not taken in the ground of others. */
bool pk_keeps_outline(pk_arena *arena, const pk_case *subject, uint32_t feature, uint32_t model);

static inline pk_fault pk_fault_of_building(pk_placed own, uint32_t feature, double value,
                                            double limit, const char *unit) {
    return (pk_fault){own.place,          own.solid->box.length / 2, value, limit, unit,
                      .feature = feature, .other = PK_NO_FEATURE};
}
