#include "model/clearance.h"

#include "base/union_find.h"

static double stated_by(const pk_layer_spec *layer, size_t other) {
    return layer->clear_of ? layer->clear_of[other] : NAN;
}

static double agreed_gap(const pk_layer_spec *layers, size_t one, size_t other) {
    double own = stated_by(&layers[one], other), theirs = stated_by(&layers[other], one);
    if (own == PK_OVERPRINTS || theirs == PK_OVERPRINTS)
        return PK_OVERPRINTS;
    return one == other && layers[one].contours.height.text ? PK_MASKS : fmax(own, theirs);
}

const uint32_t *pk_bind_clearances(pk_arena *arena, const pk_layer_spec *layers, size_t layer_count,
                                   pk_limits *limits, size_t limit_count) {
    bool is_stated = false, has_solids = false;
    for (size_t i = 0; i < limit_count; i++)
        has_solids |= limits[i].is_building;
    for (size_t layer = 0; layer < layer_count; layer++)
        is_stated |= layers[layer].clear_of || layers[layer].contours.height.text;
    if (!is_stated)
        return has_solids ? PK_ZEROED(arena, uint32_t, layer_count) : NULL;
    double *gaps = PK_NEW(arena, double, layer_count *layer_count);
    uint32_t *sets = pk_sets_create(arena, layer_count);
    for (size_t one = 0; one < layer_count; one++)
        for (size_t other = 0; other < layer_count; other++) {
            gaps[one * layer_count + other] = agreed_gap(layers, one, other);
            if (gaps[one * layer_count + other] != PK_OVERPRINTS)
                pk_sets_join(sets, one, other);
        }
    for (pk_limits *own = limits; own < limits + limit_count; own++) {
        own->clear_of = &gaps[own->layer * layer_count];
        for (size_t other = 0; other < layer_count; other++)
            own->widest_stated_gap = fmax(own->widest_stated_gap, own->clear_of[other]);
    }
    uint32_t *plates = PK_NEW(arena, uint32_t, layer_count), count = 0;
    for (size_t layer = 0; layer < layer_count; layer++)
        plates[layer] = sets[layer] == layer ? count++ : plates[pk_sets_find(sets, layer)];
    return count > 1 || has_solids ? plates : NULL;
}

bool pk_layers_overprint(const pk_spec *spec, uint32_t one, uint32_t other) {
    for (const pk_limits *own = spec->limits; own < spec->limits + spec->limit_count; own++)
        if (own->clear_of && own->layer == one)
            return one != other && own->clear_of[other] == PK_OVERPRINTS;
    return false;
}
