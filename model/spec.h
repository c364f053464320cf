/* A specification resolved for one scale and one data set: plain numbers in ground units. */
#pragma once

#include <string.h>

#include "geometry/dataset.h"
#include "model/layer_spec.h"
#include "model/waiver.h"
#include "perkal/extension.h"

typedef enum pk_family {
    PK_FAMILY_LEGIBILITY,
    PK_FAMILY_ACCURACY,
    PK_FAMILY_TOPOLOGY,
    PK_FAMILY_SHAPE,
    PK_FAMILY_SIZE,
    PK_FAMILY_COUNT
} pk_family;

/* The last is only written: it resolves to PK_CHARACTER_BUILT with `is_building`. */
typedef enum pk_character {
    PK_CHARACTER_NATURAL,
    PK_CHARACTER_BUILT,
    PK_CHARACTER_BUILDING
} pk_character;

typedef enum pk_drop_side { PK_DROP_BY_CHARACTER, PK_DROP_LONGER, PK_DROP_SHORTER } pk_drop_side;
typedef enum pk_cut_off { PK_CUT_OFF_AUTO, PK_CUT_OFF_MEND, PK_CUT_OFF_LEAVE } pk_cut_off;

typedef enum pk_too_small {
    PK_TOO_SMALL_AUTO,
    PK_TOO_SMALL_ELIMINATE,
    PK_TOO_SMALL_ENLARGE,
    PK_TOO_SMALL_KEEP,
    PK_TOO_SMALL_TYPIFY,
    PK_TOO_SMALL_TO_POINT
} pk_too_small;

/* The keys of `operators`: the four classes of segment, then the other kinds of agent. */
typedef enum pk_class {
    PK_CLASS_A,
    PK_CLASS_B,
    PK_CLASS_C,
    PK_CLASS_D,
    PK_CLASS_GROUP,
    PK_CLASS_FEATURE,
    PK_CLASS_ISLAND,
    PK_CLASS_AREA,
    PK_CLASS_MESH,
    PK_CLASS_CLUSTER,
    PK_CLASS_POINT,
    PK_CLASS_RELATION,
    PK_CLASS_NETWORK,
    PK_CLASS_OBJECT,
    PK_CLASS_CONFLICT,
    PK_CLASS_CONTOUR,
    PK_CLASS_BUILDING,
    PK_CLASS_BLOCK,
    PK_CLASS_FACE,
    PK_CLASS_ARCHIPELAGO,
    PK_CLASS_COUNT
} pk_class;

/* In the order of the operator's parameters. NAN leaves a value to the agent. */
typedef struct pk_arguments {
    double values[PK_MAX_PARAMETERS];
    const pk_own_operator *own; /* the operator's, for its `apply` to find */
} pk_arguments;

typedef struct pk_choice {
    const struct pk_operator *operation;
    pk_arguments arguments; /* those the rules fix; the rest are NAN */
} pk_choice;

typedef struct pk_choices {
    const pk_choice *items; /* in the order in which they are tried */
    size_t count;
} pk_choices;

/* A limit that the rules put on a measure. */
typedef struct pk_bound {
    const struct pk_measure *measure;
    pk_family family;
    double least, most; /* infinite where there is no bound */
} pk_bound;

/* The word that the rules give for a constraint's own key, by its place among the key's words. */
typedef struct pk_option {
    const struct pk_constraint *constraint;
    int word;
} pk_option;

enum { PK_MAX_BOUNDS = 32, PK_MAX_OPTIONS = 16 };

static inline bool pk_same_choice(const pk_choice *a, const pk_choice *b) {
    for (size_t i = 0; i < PK_MAX_PARAMETERS; i++)
        if (a->arguments.values[i] != b->arguments.values[i] &&
            !(isnan(a->arguments.values[i]) && isnan(b->arguments.values[i])))
            return false;
    return a->operation == b->operation;
}

typedef enum pk_selection_strategy { PK_STRATEGY_NONE, PK_STRATEGY_BLANA } pk_selection_strategy;

typedef enum pk_simplifier {
    PK_SIMPLIFIER_AUTO,
    PK_SIMPLIFIER_BENDS,
    PK_SIMPLIFIER_DOUGLAS_PEUCKER
} pk_simplifier;

/* The keys of `selection`. */
typedef struct pk_sweep_rules {
    pk_selection_strategy strategy;
    pk_simplifier simplifier;
    double step, max_tolerance, resolution;
} pk_sweep_rules;

/* The number of candidates. */
static inline double pk_sweep_length(double step, double max_tolerance) {
    return floor(max_tolerance / step + 1e-6);
}

/* What holds for one feature, after the whole cascade. */
typedef struct pk_limits {
    double line_width, min_gap, tolerance;
    uint32_t layer;
    /* For each layer, the white between its symbols and these: NAN for the mean of the two
     * min_gaps, or PK_OVERPRINTS. NULL if the rules say nothing of any pair. */
    const double *clear_of;
    double widest_stated_gap; /* in that row, or 0 */
    double symbol_size;       /* the diameter of a point's symbol */
    double min_edge;
    bool move_islands;
    double max_shift, max_displacement, max_loss;
    double snap;
    double max_area_change;  /* a share: 0.1 for 10% */
    double max_class_change; /* likewise; 0 for no limit */
    bool keep_critical_points;
    double min_radius;
    double min_area, min_length;
    pk_too_small too_small;
    const char *to_point; /* the layer for PK_TOO_SMALL_TO_POINT */
    double min_width;
    const char *to_line; /* the layer for the centre line of a thinner polygon, or NULL */
    double min_mesh, min_dangle, reach;
    double loop_cover; /* a share; 0 leaves narrow loops alone */
    pk_drop_side drop_side;
    bool drop_orphans, drop_coincident;
    pk_cut_off cut_off; /* never AUTO, once resolved */
    double importance[PK_FAMILY_COUNT];
    bool hard[PK_FAMILY_COUNT]; /* topology and max_shift are hard whatever this says */
    int priority;
    pk_character character;
    bool is_directed;  /* its lines must keep their direction */
    bool is_building;  /* its polygons are solids */
    bool is_face;      /* its layer is a coverage */
    bool is_protected; /* it meets its layer's `protect` */
    double pixel_size; /* of the raster that its layer was traced from, or 0 */
    pk_choices operators[PK_CLASS_COUNT];
    pk_sweep_rules selection;
    pk_bound bounds[PK_MAX_BOUNDS];
    size_t bound_count;
    pk_option options[PK_MAX_OPTIONS];
    size_t option_count;
} pk_limits;

/* 0, the default, if the rules are silent. */
static inline int pk_option_of(const pk_limits *limits, const struct pk_constraint *constraint) {
    for (size_t i = 0; i < limits->option_count; i++)
        if (limits->options[i].constraint == constraint)
            return limits->options[i].word;
    return 0;
}

typedef enum pk_binding {
    PK_AS_USUAL,
    PK_ALWAYS_BINDING,
    PK_NEVER_BINDING,
    PK_BINDING_IF_INTRODUCED
} pk_binding;

/* What the rules say of one check on one layer. */
typedef struct pk_check_rule {
    const char *check;
    uint32_t layer;
    double max_rate; /* the share of items that may fail */
    pk_binding binding;
} pk_check_rule;

typedef struct pk_spec {
    double scale_denominator;
    double ground_per_mm;    /* units of the map's plane in a millimetre on the map */
    const pk_limits *limits; /* indexed by pk_feature.rule */
    size_t limit_count;
    const pk_layer_spec *layers; /* as the data set's; NULL if nothing is stated of any */
    const pk_relation *relations;
    size_t relation_count;
    const pk_check_rule *check_rules;
    size_t check_rule_count;
    pk_waivers waivers;
    bool is_semantic_only; /* the checks stop after that phase */
    size_t max_states;     /* search.max_states: states an agent may try each time it is woken */
    size_t max_rounds;     /* search.max_rounds: times the scheduler returns to what still fails */
} pk_spec;

static inline const pk_layer_spec *pk_layer_spec_of(const pk_spec *spec, uint32_t layer) {
    static const pk_layer_spec silent = {0};
    return spec->layers ? &spec->layers[layer] : &silent;
}

/* What the rules say of a check on a layer, or the defaults. */
static inline pk_check_rule pk_check_rule_for(const pk_spec *spec, const char *check,
                                              uint32_t layer) {
    pk_check_rule rule = {.binding = PK_AS_USUAL};
    for (size_t i = 0; i < spec->check_rule_count; i++)
        if (spec->check_rules[i].layer == layer && strcmp(spec->check_rules[i].check, check) == 0)
            rule = spec->check_rules[i];
    return rule;
}

static inline bool pk_rule_binds(pk_check_rule rule) {
    return rule.binding == PK_ALWAYS_BINDING || rule.binding == PK_BINDING_IF_INTRODUCED;
}

static inline bool pk_holds_contours(const pk_spec *spec, uint32_t layer) {
    return pk_layer_spec_of(spec, layer)->contours.height.text;
}

static inline bool pk_is_coverage(const pk_spec *spec, uint32_t layer) {
    return pk_layer_spec_of(spec, layer)->coverage.field.text;
}

/* Whether blocks that are too dense go to this layer. */
static inline bool pk_takes_blocks(const pk_spec *spec, size_t layer_count, uint32_t layer) {
    for (size_t i = 0; spec->layers && i < layer_count; i++)
        if (spec->layers[i].blocks.has_built_up && spec->layers[i].blocks.built_up == layer)
            return true;
    return false;
}

static inline bool pk_is_building(const pk_spec *spec, const pk_feature *feature) {
    return feature->is_solid && feature->path_count && spec->limits[feature->rule].is_building;
}

/* A block that is shown as an area. */
static inline bool pk_is_built_up(const pk_spec *spec, const pk_feature *feature) {
    return feature->is_solid && feature->path_count && !spec->limits[feature->rule].is_building;
}

/* NULL if there is none. */
static inline const pk_bound *pk_limits_bound(const pk_limits *limits,
                                              const struct pk_measure *measure, pk_family family) {
    for (size_t i = 0; i < limits->bound_count; i++)
        if (limits->bounds[i].measure == measure && limits->bounds[i].family == family)
            return &limits->bounds[i];
    return NULL;
}

/* Whether a ring or closed line is so small that the rules let it go. */
static inline bool pk_is_speck(const pk_limits *limits, const pk_path *path) {
    return path->line.closed && limits->too_small != PK_TOO_SMALL_KEEP &&
           fabs(pk_line_area(path->line)) < limits->min_area;
}

/* How far the result may lie from the source, and the source from the result. */
static inline double pk_farthest_shift(const pk_limits *limits) {
    return limits->max_shift + limits->max_displacement;
}
static inline double pk_farthest_loss(const pk_limits *limits) {
    return limits->max_loss + limits->max_displacement;
}

static inline bool pk_is_locked(const pk_limits *limits) {
    return !(pk_farthest_shift(limits) > 0);
}

/* 0 for a natural line, which may curve as tightly as the disc. */
static inline double pk_least_radius(const pk_limits *limits) {
    return limits->character == PK_CHARACTER_BUILT ? limits->min_radius : 0;
}

/* 0 for a built line, which keeps its corners. */
static inline double pk_step_size(const pk_limits *limits) {
    return limits->character == PK_CHARACTER_BUILT ? 0 : limits->pixel_size;
}

/* The diameter of the rolling disc. */
static inline double pk_epsilon(const pk_limits *limits) {
    return limits->line_width + limits->min_gap + limits->tolerance;
}

/* How far a feature is still known as its source. Wide enough that one which strays is reported as
 * shifted or reversed, not as missing. */
static inline double pk_matching_reach(const pk_limits *limits) {
    return 4 * pk_max(pk_farthest_shift(limits), pk_epsilon(limits));
}
