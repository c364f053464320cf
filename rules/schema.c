#include "rules/schema.h"

#include <string.h>

#include "constraints/registry.h"
#include "model/spec.h"
#include "operators/view.h"
#include "rules/keys/recipe.h"

_Static_assert(sizeof(pk_character) == sizeof(int) && sizeof(pk_too_small) == sizeof(int),
               "a word is stored as an int");

enum { ANYWHERE = PK_AT_TOP | PK_IN_LAYER | PK_IN_OVERRIDE };

#define SPEC(field) .target = PK_FILLS_SPEC, .offset = offsetof(pk_spec, field)
#define LIMIT(field) .target = PK_FILLS_LIMITS, .offset = offsetof(pk_limits, field)
#define RANGE(low, high) .least = (low), .most = (high)
#define AMOUNT(kind, high) PK_KEY_AMOUNT, PK_DIMENSION_##kind, RANGE(0, high)
#define WORDS(...) PK_KEY_WORD, .words = ((const char *const[]){__VA_ARGS__, NULL})
#define IMPORTANCE(family)                                                                         \
    ANYWHERE, AMOUNT(NONE, 100), LIMIT(importance[family]),                                        \
        .meaning = "Its weight against the other constraints"
#define HARD(family)                                                                               \
    ANYWHERE, PK_KEY_FLAG, LIMIT(hard[family]), .meaning = "Whether it vetoes a change"
#define BOUNDS(family)                                                                             \
    ANYWHERE, PK_KEY_BOUNDS, .offset = (family), .meaning = "Limits on measures, by their names"
#define SYMBOL(type, text) PK_IN_LAYER | PK_IN_OVERRIDE, type, .meaning = (text), .is_new = true
#define OPERATORS(agent, text)                                                                     \
    ANYWHERE, PK_KEY_OPERATORS, LIMIT(operators[agent]), .meaning = (text),                        \
                                                         .kinds = PK_FOR_LINES | PK_FOR_RING
#define FEATURE_OPERATORS(agent, bits, text)                                                       \
    ANYWHERE, PK_KEY_OPERATORS, LIMIT(operators[agent]), .meaning = "The operators for " text,     \
                                                         .kinds = (bits), .is_new = true

static const pk_key FIXED_KEYS[] = {
    {"version", PK_AT_TOP, PK_KEY_COUNT, RANGE(1, 1), .meaning = "The version of the language"},
    {"name", PK_AT_TOP, PK_KEY_TEXT, .meaning = "A title for the rules"},
    {"scale", PK_AT_TOP, PK_KEY_SCALE, RANGE(1, 1e9), SPEC(scale_denominator),
     .meaning = "The map's scale"},
    {"extends", PK_AT_TOP, PK_KEY_EXTENDS, .meaning = "The files or presets to start from"},
    {"where", PK_IN_OVERRIDE, PK_KEY_TEXT, .meaning = "SQL: the features that it applies to"},
    {"from", PK_IN_LAYER, PK_KEY_NAMES, .meaning = "The input's layers that it is made of"},
    {"optional", PK_IN_LAYER, PK_KEY_FLAG, .meaning = "Whether the input may lack it",
     .is_new = true},
    {"fields.rename", PK_IN_LAYER, PK_KEY_PAIRS, .meaning = "The new name of each field"},
    {"fields.measure", PK_IN_LAYER, PK_KEY_PAIRS, .words = pk_network_figure_words, .is_new = true,
     .meaning = "New fields, each with what it tells of a line's place in its network"},
    {"fields.along", PK_IN_LAYER, PK_KEY_NAMES, .is_new = true,
     .meaning = "The fields, such as a name, that a river or a stroke keeps"},
    {"fields.through", PK_IN_LAYER, PK_KEY_NAMES, .is_new = true,
     .meaning = "The input's layers of lakes, through which rivers flow on"},
    {"fields.compute", PK_IN_LAYER, PK_KEY_PAIRS, .meaning = "SQL: the value of each field"},
    {"fields.reclassify", PK_IN_LAYER, PK_KEY_CLASSES,
     .meaning = "For each field, new values with the old ones that they replace"},
    {"fields.keep", PK_IN_LAYER, PK_KEY_NAMES, .meaning = "The fields to write, in their order"},
    {"fields.drop", PK_IN_LAYER, PK_KEY_NAMES, .meaning = "The fields not to write"},
    {"fields.combine", PK_IN_LAYER, PK_KEY_PAIRS, .words = pk_combination_words,
     .meaning = "How each field's values become one when features merge"},
    {"keep", PK_IN_LAYER, PK_KEY_TEXT, .meaning = "SQL: the features that reach the map"},
    {"protect", PK_IN_LAYER, PK_KEY_TEXT, .is_new = true,
     .meaning = "SQL: the features that are never dropped or merged away"},
    {"priority", PK_IN_LAYER | PK_IN_OVERRIDE, PK_KEY_INTEGER, RANGE(-1000, 1000), LIMIT(priority),
     .meaning = "In a conflict, the higher one stays put"},
    {"character", ANYWHERE, WORDS("natural", "built", "building"), LIMIT(character),
     .meaning = "Smooth curves, corners and straights, or buildings in blocks"},
    {"directed", PK_IN_LAYER | PK_IN_OVERRIDE, PK_KEY_FLAG, .is_new = true,
     .meaning = "Whether its lines must keep their direction, as rivers and one-way roads do"},

    {"symbol.label", SYMBOL(PK_KEY_TEXT, "Its name in the legend")},
    {"symbol.color", SYMBOL(PK_KEY_COLOR, "The colour of a line, an outline or a point")},
    {"symbol.casing", SYMBOL(PK_KEY_COLOR, "The colour of a line's edges, within line_width")},
    {"symbol.fill", SYMBOL(PK_KEY_COLOR, "The colour inside a polygon or a point")},
    {"symbol.dash", SYMBOL(PK_KEY_DASH, "The lengths of dashes and gaps, in turn")},

    {"constraints.legibility.line_width", ANYWHERE, AMOUNT(LENGTH, 100), LIMIT(line_width),
     .meaning = "The width of the drawn line"},
    {"constraints.legibility.min_gap", ANYWHERE, AMOUNT(LENGTH, 100), LIMIT(min_gap),
     .meaning = "The least white between two lines, or inside a bend"},
    {"constraints.legibility.tolerance", ANYWHERE, AMOUNT(LENGTH, 100), LIMIT(tolerance),
     .meaning = "A margin for drawing and printing"},
    {"constraints.legibility.min_edge", ANYWHERE, AMOUNT(LENGTH, 100), LIMIT(min_edge),
     .meaning = "The shortest wall of a building", .is_new = true},
    {"constraints.legibility.clear_of", PK_AT_TOP | PK_IN_LAYER, PK_KEY_GAPS,
     .meaning = "The layers from which it keeps a gap; it overprints the rest"},
    {"constraints.legibility.move_islands", ANYWHERE, PK_KEY_FLAG, LIMIT(move_islands),
     .meaning = "Whether a crowded island may move as a whole"},
    {"constraints.legibility.symbol_size", ANYWHERE, AMOUNT(LENGTH, 100), LIMIT(symbol_size),
     .meaning = "The diameter of a point's symbol"},
    {"constraints.legibility.limits", BOUNDS(PK_FAMILY_LEGIBILITY)},
    {"constraints.legibility.importance", IMPORTANCE(PK_FAMILY_LEGIBILITY)},
    {"constraints.legibility.hard", HARD(PK_FAMILY_LEGIBILITY)},

    {"constraints.accuracy.max_shift", ANYWHERE, AMOUNT(LENGTH, 1000), LIMIT(max_shift),
     .meaning = "How far the result may lie from the source"},
    {"constraints.accuracy.max_displacement", ANYWHERE, AMOUNT(LENGTH, 10), LIMIT(max_displacement),
     .is_new = true, .meaning = "How much further displacement and caricature may take it"},
    {"constraints.accuracy.max_loss", ANYWHERE, AMOUNT(LENGTH, 1000), LIMIT(max_loss),
     .meaning = "How far the source may lie from the result"},
    {"constraints.accuracy.limits", BOUNDS(PK_FAMILY_ACCURACY)},
    {"constraints.accuracy.importance", IMPORTANCE(PK_FAMILY_ACCURACY)},
    {"constraints.accuracy.hard", HARD(PK_FAMILY_ACCURACY)},

    {"constraints.topology.importance", IMPORTANCE(PK_FAMILY_TOPOLOGY)},
    {"constraints.topology.hard", HARD(PK_FAMILY_TOPOLOGY), .always = "topology is always kept"},
    {"constraints.topology.snap", ANYWHERE, AMOUNT(LENGTH, 10), LIMIT(snap),
     .meaning = "Lines closer than this are meant to coincide"},

    {"constraints.shape.max_area_change", ANYWHERE, AMOUNT(SHARE, 1000), LIMIT(max_area_change),
     .meaning = "How much a polygon may grow or shrink"},
    {"constraints.shape.max_class_change", ANYWHERE, AMOUNT(SHARE, 1000), LIMIT(max_class_change),
     .is_new = true,
     .meaning = "How much the total area of a coverage's class may change; 0 for any"},
    {"constraints.shape.keep_critical_points", ANYWHERE, PK_KEY_FLAG, LIMIT(keep_critical_points),
     .meaning = "Whether capes, bay heads and corners are held"},
    {"constraints.shape.min_radius", ANYWHERE, AMOUNT(LENGTH, 100), LIMIT(min_radius),
     .meaning = "The tightest curve of a built line", .is_new = true},
    {"constraints.shape.limits", BOUNDS(PK_FAMILY_SHAPE)},
    {"constraints.shape.importance", IMPORTANCE(PK_FAMILY_SHAPE)},
    {"constraints.shape.hard", HARD(PK_FAMILY_SHAPE)},

    {"constraints.size.min_area", ANYWHERE, AMOUNT(AREA, 1e6), LIMIT(min_area),
     .meaning = "The smallest polygon or hole"},
    {"constraints.size.too_small", ANYWHERE, PK_KEY_FATE, LIMIT(too_small),
     .words = (const char *const[]){"auto", "eliminate", "enlarge", "keep", "typify", NULL},
     .meaning = "What becomes of a smaller one"},
    {"constraints.size.min_width", ANYWHERE, AMOUNT(LENGTH, 100), LIMIT(min_width),
     .meaning = "The least width of a building, of a coverage's face, and for too_thin"},
    {"constraints.size.too_thin.to_line", ANYWHERE, PK_KEY_TEXT,
     .meaning = "The layer for the centre line of a thinner one"},
    {"constraints.size.min_length", ANYWHERE, AMOUNT(LENGTH, 1e4), LIMIT(min_length),
     .meaning = "The shortest line, or group of lines"},
    {"constraints.size.importance", IMPORTANCE(PK_FAMILY_SIZE)},
    {"constraints.size.hard", HARD(PK_FAMILY_SIZE)},

    {"constraints.density.min_mesh", ANYWHERE, AMOUNT(AREA, 1e6), LIMIT(min_mesh),
     .meaning = "The smallest face of a network"},
    {"constraints.density.min_dangle", ANYWHERE, AMOUNT(LENGTH, 1e4), LIMIT(min_dangle),
     .meaning = "The shortest dead end that serves nothing"},
    {"constraints.density.serves", PK_AT_TOP | PK_IN_LAYER, PK_KEY_NAMES,
     .meaning = "The layers whose features the network leads to"},
    {"constraints.density.collapse", PK_AT_TOP | PK_IN_LAYER, PK_KEY_FLAG,
     .meaning = "Whether tiny loops become junctions, and close parallels one line"},
    {"constraints.density.reach", ANYWHERE, AMOUNT(LENGTH, 100), LIMIT(reach),
     .meaning = "How near a line must come to serve a feature"},
    {"constraints.density.loop_cover", ANYWHERE, AMOUNT(SHARE, 100), LIMIT(loop_cover),
     .meaning = "A side of a loop goes if this much of it runs beside another"},
    {"constraints.density.drop_side", ANYWHERE, WORDS("auto", "longer", "shorter"),
     LIMIT(drop_side), .meaning = "Which side of a mesh goes"},
    {"constraints.density.drop_orphans", ANYWHERE, PK_KEY_FLAG, LIMIT(drop_orphans),
     .meaning = "Whether a line that joins and serves nothing goes, however long"},
    {"constraints.density.cut_off", ANYWHERE, WORDS("auto", "mend", "leave"), LIMIT(cut_off),
     .meaning = "Whether a piece that `keep` parts from its network is linked or dropped",
     .is_new = true},
    {"constraints.density.drop_coincident", ANYWHERE, PK_KEY_FLAG, LIMIT(drop_coincident),
     .meaning = "Whether a side goes that lies on a line of another layer and higher priority",
     .is_new = true},

    {"operators.A", OPERATORS(PK_CLASS_A, "The operators for segments of class A")},
    {"operators.B", OPERATORS(PK_CLASS_B, "The operators for segments of class B")},
    {"operators.C", OPERATORS(PK_CLASS_C, "The operators for segments of class C")},
    {"operators.D", OPERATORS(PK_CLASS_D, "The operators for segments of class D")},
    {"operators.group", OPERATORS(PK_CLASS_GROUP, "The operators for groups of segments")},
    {"operators.feature", OPERATORS(PK_CLASS_FEATURE, "The operators for whole features")},

    {"operators.island", FEATURE_OPERATORS(PK_CLASS_ISLAND, PK_FOR_ISLAND, "crowded islands")},
    {"operators.area", FEATURE_OPERATORS(PK_CLASS_AREA, PK_FOR_AMALGAM | PK_FOR_AREA,
                                         "polygons that are too close, too thin or too small")},
    {"operators.mesh", FEATURE_OPERATORS(PK_CLASS_MESH, PK_FOR_MESH | PK_FOR_BUNDLE,
                                         "tiny loops and close parallels")},
    {"operators.cluster", FEATURE_OPERATORS(PK_CLASS_CLUSTER, PK_FOR_CLUSTER | PK_FOR_SYMBOLS,
                                            "points that crowd each other")},
    {"operators.point", FEATURE_OPERATORS(PK_CLASS_POINT, PK_FOR_POINT, "single points")},
    {"operators.relation",
     FEATURE_OPERATORS(PK_CLASS_RELATION, PK_FOR_RELATION, "features that break a relation")},
    {"operators.network", FEATURE_OPERATORS(PK_CLASS_NETWORK, PK_FOR_NETWORK,
                                            "the small meshes and dead ends of a network")},
    {"operators.object", FEATURE_OPERATORS(PK_CLASS_OBJECT, PK_FOR_OBJECT,
                                           "what `select` or `min_length` finds too minor")},
    {"operators.conflict",
     FEATURE_OPERATORS(PK_CLASS_CONFLICT, PK_FOR_HAIRPINS | PK_FOR_CONFLICT | PK_FOR_FOLLOWERS,
                       "lines whose symbols overlap, and what follows them")},
    {"operators.contour",
     FEATURE_OPERATORS(PK_CLASS_CONTOUR, PK_FOR_LEVEL | PK_FOR_SUMMIT | PK_FOR_CONTOUR,
                       "the levels, summits and crowded stretches of contours")},
    {"operators.building",
     FEATURE_OPERATORS(PK_CLASS_BUILDING, PK_FOR_BUILDING, "the outline of a building")},
    {"operators.block", FEATURE_OPERATORS(PK_CLASS_BLOCK, PK_FOR_TERRACE | PK_FOR_BLOCK,
                                          "the buildings of a block together")},
    {"operators.face", FEATURE_OPERATORS(PK_CLASS_FACE, PK_FOR_FACE,
                                         "the small faces and narrow parts of a coverage")},
    {"operators.archipelago", FEATURE_OPERATORS(PK_CLASS_ARCHIPELAGO, PK_FOR_ISLETS,
                                                "fields of polygons that are too small")},
    {"selection.strategy", ANYWHERE, WORDS("none", "blana"), LIMIT(selection.strategy),
     .meaning = "How a line is chosen from among simplified candidates"},
    {"selection.simplifier", ANYWHERE, WORDS("auto", "bendsimplify", "douglas_peucker"),
     LIMIT(selection.simplifier), .meaning = "The operator that makes the candidates"},
    {"selection.step", ANYWHERE, PK_KEY_AMOUNT, PK_DIMENSION_LENGTH, RANGE(0.0001, 10),
     LIMIT(selection.step), .meaning = "The first tolerance, and the step to each next"},
    {"selection.max_tolerance", ANYWHERE, AMOUNT(LENGTH, 10), LIMIT(selection.max_tolerance),
     .meaning = "The last tolerance"},
    {"selection.resolution", ANYWHERE, PK_KEY_AMOUNT, PK_DIMENSION_LENGTH, RANGE(0.001, 10),
     LIMIT(selection.resolution), .meaning = "The least distance that the eye resolves"},

    {"checks", PK_AT_TOP | PK_IN_LAYER, PK_KEY_CHECKS,
     .meaning = "For checks, by their names: max_rate and binding"},

    {"search.max_states", PK_AT_TOP, PK_KEY_COUNT, RANGE(1, 10000), SPEC(max_states),
     .meaning = "The states that an agent may try each time it is woken"},
    {"search.max_rounds", PK_AT_TOP, PK_KEY_COUNT, RANGE(1, 1000), SPEC(max_rounds),
     .meaning = "The times that the scheduler returns to what still fails"},

    {"other_layers", PK_AT_TOP, WORDS("generalize", "drop"),
     .meaning = "What becomes of the input's layers that `layers` does not name"},
    {"layers", PK_AT_TOP, PK_KEY_LAYERS, .meaning = "Rules for each layer, by its name"},
    {"overrides", PK_IN_LAYER, PK_KEY_OVERRIDES, .meaning = "Rules for some of a layer's features"},

    {"rank.field", PK_IN_LAYER, PK_KEY_TEXT, .meaning = "The field that tells importance"},
    {"rank.order", PK_IN_LAYER, PK_KEY_NAMES, .meaning = "Its values, the most important first"},
    {"select.min_rank", PK_IN_LAYER, PK_KEY_TEXT, .meaning = "The lowest rank that is shown"},
    {"select.count", PK_IN_LAYER, PK_KEY_COUNT, RANGE(1, 1e9),
     .meaning = "The most objects that are shown"},
    {"select.source_scale", PK_IN_LAYER, PK_KEY_SCALE, RANGE(1, 1e9),
     .meaning = "The scale of the data, from which the radical law gives the count"},
    {"select.exponent", PK_IN_LAYER, PK_KEY_COUNT, RANGE(0, 8),
     .meaning = "The power of the root in the radical law"},
    {"select.factor", PK_IN_LAYER, AMOUNT(SHARE, 1000),
     .meaning = "What the count of the radical law is multiplied by"},
    {"dropped", PK_AT_TOP | PK_IN_LAYER, WORDS("absorb", "leave"),
     .meaning = "Whether a polygon that is dropped gives its ground to a neighbour",
     .is_new = true},
    {"chain.by", PK_IN_LAYER, PK_KEY_NAMES, .meaning = "The fields in which joined pieces agree"},
    {"chain.snap", PK_IN_LAYER, AMOUNT(LENGTH, 1), .meaning = "How far an end may move to join"},
    {"chain.directed", PK_IN_LAYER, PK_KEY_FLAG,
     .meaning = "Whether pieces join head to tail only"},
    {"group_by", PK_IN_LAYER, PK_KEY_NAMES, .meaning = "The fields that make pieces one whole"},
    {"merge.within", PK_IN_LAYER, AMOUNT(LENGTH, 100), .meaning = "Polygons this close are one"},
    {"merge.across", PK_IN_LAYER, PK_KEY_NAMES, .meaning = "The layers that a merge may cover"},
    {"points.colliding", PK_IN_LAYER, WORDS("thin", "typify", "move"),
     .meaning = "What becomes of symbols that collide"},
    {"points.aggregate.into", PK_IN_LAYER, PK_KEY_TEXT,
     .meaning = "The layer of areas that clusters of points join"},
    {"points.aggregate.within", PK_IN_LAYER, PK_KEY_AMOUNT, PK_DIMENSION_LENGTH, RANGE(0.01, 100),
     .meaning = "Points this close belong to one cluster"},
    {"points.aggregate.min_count", PK_IN_LAYER, PK_KEY_COUNT, RANGE(2, 1000000),
     .meaning = "The fewest points that make an area"},
    {"contours.height", PK_IN_LAYER, PK_KEY_TEXT, .meaning = "The field with a contour's height"},
    {"contours.interval", PK_IN_LAYER, PK_KEY_AMOUNT, RANGE(0.001, 100000),
     .words = (const char *const[]){"auto", NULL},
     .meaning = "The difference in height between the contours that are shown"},
    {"contours.rivers", PK_IN_LAYER, PK_KEY_TEXT,
     .meaning = "The layer of rivers, which cross each level once"},
    {"contours.lakes", PK_IN_LAYER, PK_KEY_TEXT,
     .meaning = "The layer of lakes, whose shores no contour crosses"},
    {"contours.spot_heights", PK_IN_LAYER, PK_KEY_TEXT,
     .meaning = "The layer of spot heights, which stay between their contours"},
    {"contours.spot_height", PK_IN_LAYER, PK_KEY_TEXT,
     .meaning = "The field with a spot height's value"},
    {"blocks.built_up", PK_IN_LAYER, PK_KEY_TEXT, .is_new = true,
     .meaning = "The layer that gets the blocks that are too dense for single buildings"},
    {"blocks.max_density", PK_IN_LAYER, PK_KEY_AMOUNT, PK_DIMENSION_SHARE, RANGE(50, 100000),
     .is_new = true, .meaning = "The room that a block's buildings may ask for, over its ground"},
    {"coverage.class", PK_IN_LAYER, PK_KEY_TEXT, .is_new = true,
     .meaning = "The field with the class of each face of a partition"},
    {"coverage.similarity", PK_IN_LAYER, PK_KEY_SIMILARITY, .is_new = true,
     .meaning = "How alike its classes are: digits, none, or a table"},
    {"domains", PK_IN_LAYER, PK_KEY_DOMAINS, .meaning = "The values that each field may take"},
    {"relations", PK_AT_TOP, PK_KEY_RELATIONS, .meaning = "What lies inside or outside what"},
    {"series", PK_AT_TOP, PK_KEY_SERIES, .meaning = "What each sheet of a series changes"},
    {"derive_from", PK_AT_TOP | PK_IN_LAYER, WORDS("source", "previous"),
     .meaning = "What a sheet of a series starts from"},
};

const pk_key *pk_keys;
size_t pk_key_count;

/* A constraint's own key comes before the importance of its section. */
__attribute__((constructor(101))) static void gather_keys(void) {
    static pk_key all[PK_COUNT(FIXED_KEYS) + PK_MAX_OPTIONS];
    for (const pk_key *key = FIXED_KEYS; key < FIXED_KEYS + PK_COUNT(FIXED_KEYS); key++) {
        for (const pk_constraint *const *c = pk_constraints; *c; c++)
            if ((*c)->key.path && key->target == PK_FILLS_LIMITS &&
                key->offset == offsetof(pk_limits, importance) + (*c)->family * sizeof(double))
                all[pk_key_count++] = (pk_key){(*c)->key.path,
                                               ANYWHERE,
                                               PK_KEY_WORD,
                                               .words = (*c)->key.words,
                                               .meaning = (*c)->key.meaning,
                                               .constraint = *c,
                                               .is_new = true};
        all[pk_key_count++] = *key;
    }
    pk_keys = all;
}

const pk_key *pk_key_find(const char *path) {
    for (size_t i = 0; i < pk_key_count; i++)
        if (strcmp(pk_keys[i].path, path) == 0)
            return &pk_keys[i];
    return NULL;
}

const char *pk_key_below(const pk_key *key, const char *section) {
    size_t length = strlen(section);
    if (!length)
        return key->path;
    bool inside = strncmp(key->path, section, length) == 0 && key->path[length] == '.';
    return inside ? key->path + length + 1 : NULL;
}
