/* The objects of a layer, which are kept or dropped whole: points, areas and groups of lines. */
#pragma once

#include "operators/select/network_layer.h"

typedef struct pk_object {
    pk_network_list features;
    bool is_line, gone;
    double rank; /* the highest of its features' */
    double size; /* length or area; of a point, how far off the nearest greater point lies */
    pk_point corner;
} pk_object;

typedef struct pk_objects {
    pk_working_map *working;
    pk_network_layer *net;
    PK_LIST(pk_object) list; /* in an order that follows from coordinates */
    uint32_t *sets;          /* of features */
    uint32_t *object_of;     /* for each feature of the layer */
} pk_objects;

/* Connected lines are one object if they agree in `group_by`. Without that key they are one from
 * junction to junction if `by_sides`, and else as far as they are connected. */
pk_objects pk_find_objects(pk_network_layer *net, bool by_sides);

/* The least `min_length` among its features; 0 for what is no line, or is kept however small. */
double pk_min_length_of(const pk_working_map *working, const pk_object *object);

/* Whether `density.cut_off` lets the feature go. */
bool pk_is_stranded(const pk_working_map *working, uint32_t feature);
bool pk_has_stranded(const pk_working_map *working, uint32_t layer);

/* What an object is made of, and what it meets. */
typedef struct pk_footprint {
    pk_network_list ways; /* along which nothing else runs */
    pk_network_list neighbours;
    size_t contacts;
    bool is_outlet;
} pk_footprint;

pk_footprint pk_footprint_of(pk_objects *objects, const pk_object *object);
