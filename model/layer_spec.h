/* What a specification states about whole layers and their relations, resolved for one data set.
 * Layers are indices into the data set; fields go by name, since two data sets may order them
 * differently. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/arena.h"

/* Text that only the data can check: the name of a layer or field, a value, or an SQL condition. */
typedef struct pk_rule_text {
    const char *text;  /* NULL if the rules give none */
    const char *place; /* "file:line:column" or "--set KEY", to open a message with */
} pk_rule_text;

typedef struct pk_code {
    pk_rule_text name;
    double number; /* what it is in a numeric field; NAN if it is no number */
} pk_code;

typedef struct pk_codes {
    const pk_code *items;
    size_t count;
} pk_codes;

/* The values that a field may take. */
typedef struct pk_domain {
    pk_rule_text field;
    pk_codes values;    /* none: any */
    double least, most; /* infinite where there is no bound */
    bool required;      /* it may not be null or blank */
} pk_domain;

/* The keys of `select`. Zeroed, it keeps everything. */
typedef struct pk_quota {
    bool has_min_rank;
    double min_rank; /* as pk_rank_of gives it */
    size_t count;    /* 0 for any */
    bool has_share;
    double share; /* of the objects, by the radical law */
} pk_quota;

typedef struct pk_chain_rules {
    bool asked;
    pk_codes by; /* fields */
    double snap;
    bool directed;
} pk_chain_rules;

/* What becomes of a layer's symbols that collide. */
typedef enum pk_colliding {
    PK_COLLIDING_THIN,
    PK_COLLIDING_TYPIFY,
    PK_COLLIDING_MOVE
} pk_colliding;

typedef struct pk_aggregation {
    double within; /* 0 for none */
    size_t min_count;
    uint32_t into;
} pk_aggregation;

/* What becomes of the ground of a polygon that is dropped. As usual, `select` gives it to a
 * neighbour and `keep` does not. */
typedef enum pk_dropped { PK_DROPPED_AS_USUAL, PK_DROPPED_ABSORB, PK_DROPPED_LEAVE } pk_dropped;

/* A layer that contours are checked against. */
typedef struct pk_companion {
    bool is_there;
    uint32_t layer;
    const char *place; /* NULL if it is found by its usual name */
} pk_companion;

/* In the lineage of a contour whose level the map does not show. */
#define PK_INTERVAL_RULE "contours.interval"

/* The keys of `contours`. */
typedef struct pk_contour_rules {
    pk_rule_text height; /* the field; its text is NULL unless the layer holds contours */
    double interval;     /* in the field's unit; 0 to choose it from their spacing */
    const char *interval_place;
    pk_companion rivers, lakes, spot_heights;
    pk_rule_text spot_height; /* the field; by default `height` */
} pk_contour_rules;

/* The keys of `blocks`. */
typedef struct pk_block_rules {
    bool has_built_up;
    uint32_t built_up;  /* the layer */
    double max_density; /* a share: 2 for 200% */
} pk_block_rules;

/* As a similarity: ground may not pass between the two classes. */
#define PK_NEVER (-1.0)
/* As a similarity: the share of leading characters in which the two codes agree. */
#define PK_BY_DIGITS (-2.0)

/* A code that ends in * stands for all that start so. */
typedef struct pk_class_pair {
    const char *codes[2];
    double similarity; /* from 0 to 1, or one of the above */
} pk_class_pair;

/* The keys of `coverage`. */
typedef struct pk_coverage_rules {
    pk_rule_text field; /* its text is NULL unless the layer is a classed partition */
    PK_LIST(pk_class_pair) pairs;
} pk_coverage_rules;

/* What a layer shows, as far as its name tells. It decides words, never a verdict. */
typedef enum pk_theme {
    PK_THEME_OTHER,
    PK_THEME_SHORE,
    PK_THEME_WATER,
    PK_THEME_WAY,
    PK_THEME_RELIEF,
    PK_THEME_COUNT
} pk_theme;

typedef struct pk_layer_spec {
    pk_theme theme;
    pk_chain_rules chain;
    bool keeps_narrow_meshes; /* density.collapse is false */
    pk_quota quota;
    pk_dropped dropped;
    pk_rule_text rank_field;
    pk_codes rank_order;          /* the most important first; with none, the greater number is */
    pk_codes group_by;            /* fields */
    double merge_within;          /* 0 for no merging */
    const uint32_t *merge_across; /* the layers that a fill may cover; NULL if none are named */
    size_t merge_across_count;
    const uint32_t *serves;
    size_t serves_count;
    const pk_domain *domains;
    size_t domain_count;
    /* For each layer: the gap that this one states, NAN if it only lists it, or PK_OVERPRINTS. NULL
     * if it has no `clear_of`. */
    const double *clear_of;
    pk_colliding colliding;
    pk_aggregation aggregation;
    pk_contour_rules contours;
    pk_block_rules blocks;
    pk_coverage_rules coverage;
} pk_layer_spec;

typedef enum pk_remedy {
    PK_REMEDY_NONE,
    PK_REMEDY_CLIP,
    PK_REMEDY_MOVE,
    PK_REMEDY_DELETE
} pk_remedy;

/* The features of `layer` lie inside, or else outside, the polygons of `other` taken together. */
typedef struct pk_relation {
    uint32_t layer, other;
    bool inside;
    pk_remedy repair;
    const char *place;
} pk_relation;
