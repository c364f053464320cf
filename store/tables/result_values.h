/* How the records of a history become columns. */
#pragma once

#include "store/table.h"
#include "store/tables/result.h"

static inline pk_value pk_id_or_null(uint32_t id) {
    return id ? pk_integer(id) : pk_null();
}

/* A millionth of a millimetre says all there is to say, and keeps 0.1 from reading 0.100000001. */
static inline pk_value pk_figure(double value) {
    return pk_real(rint(value * 1e6) / 1e6);
}

/* A feature is named by two columns, its layer and its id there; both NULL for PK_NO_INDEX. */
static inline pk_value pk_layer_of(const pk_dataset *map, uint32_t feature) {
    return feature < map->feature_count ? pk_text(map->layer_names[map->features[feature].layer])
                                        : pk_null();
}
static inline pk_value pk_fid_of(const pk_dataset *map, uint32_t feature) {
    return feature < map->feature_count ? pk_integer(map->features[feature].fid) : pk_null();
}

static inline pk_table pk_result_table(const pk_result *result, pk_table_definition definition) {
    return pk_table_create(result->database, result->monitor->arena, definition);
}
