/* Faults that belong to a feature or a layer as a whole, and so have no place of their own. */
#pragma once

#include "constraints/findings.h"
#include "measures/distance/proximity.h"

/* Placed on the feature's middle vertex; nowhere if it has no geometry. */
static inline pk_fault pk_fault_of_feature(const pk_dataset *dataset, uint32_t feature,
                                           const char *reason) {
    const pk_feature *own = &dataset->features[feature];
    pk_line line = own->path_count ? own->paths[0].line : (pk_line){0};
    return (pk_fault){.place = line.count ? line.points[line.count / 2] : (pk_point){NAN, NAN},
                      .value = 1,
                      .feature = feature,
                      .other = PK_NO_FEATURE,
                      .reason = reason};
}

static inline pk_fault pk_fault_over(pk_box box, uint32_t feature) {
    return (pk_fault){.place = {(box.west + box.east) / 2, (box.south + box.north) / 2},
                      .reach = pk_max(box.east - box.west, box.north - box.south) / 2,
                      .feature = feature,
                      .other = PK_NO_FEATURE};
}
