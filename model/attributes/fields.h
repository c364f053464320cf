/* The fields and values of a data set's layers, whatever holds them. Values are fetched when they
 * are asked for, from any thread. */
#pragma once

#include <strings.h>

#include "geometry/dataset.h"
#include "model/layer_spec.h"

#define PK_NO_FIELD SIZE_MAX

/* A value of the last kind, a list or a blob, is known to be there but cannot be compared. */
typedef enum pk_field_kind {
    PK_FIELD_NULL,
    PK_FIELD_INTEGER,
    PK_FIELD_REAL,
    PK_FIELD_TEXT,
    PK_FIELD_DATE,
    PK_FIELD_OTHER
} pk_field_kind;

/* How a field's values become one when features merge. */
typedef enum pk_combination {
    PK_COMBINE_LARGEST,
    PK_COMBINE_SUM,
    PK_COMBINE_MEAN,
    PK_COMBINE_MIN,
    PK_COMBINE_MAX,
    PK_COMBINE_COMMON,
    PK_COMBINE_LIST
} pk_combination;

typedef struct pk_field {
    const char *name;
    pk_field_kind kind;
    pk_combination combination;
    bool is_key; /* it identifies the layer's features, so one that is added has no value */
} pk_field;

typedef struct pk_datum {
    pk_field_kind kind;
    int64_t integer;
    double number;    /* of an integer too; else NAN */
    const char *text; /* of a text, or a date in ISO 8601; else NULL */
} pk_datum;

typedef struct pk_layer_fields {
    const pk_field *fields;
    size_t field_count;
    bool absent;         /* the data set lacks the layer */
    const char *system;  /* the name of the coordinate system it is stored in; NULL for none */
    bool has_keep;       /* the rules give it a `keep` */
    bool is_coverage;    /* a face keeps its own values, whatever it takes in */
    const char *untried; /* why that could not be tried on it, or NULL */
} pk_layer_fields;

/* What `density.cut_off` makes of a line. */
typedef enum pk_joining {
    PK_JOINED,
    PK_STRANDED, /* `keep` has parted it from its network, so it goes */
    PK_LINK,     /* `keep` refuses it, but a greater line needs it to reach its network */
} pk_joining;

typedef struct pk_attributes pk_attributes;
struct pk_attributes {
    const pk_layer_fields *layers; /* as the data set's */
    const bool *unwanted;      /* for each feature, whether it fails `keep`; NULL if none does */
    const pk_joining *joining; /* for each feature of a source; else NULL */
    /* `field` counts within the feature's layer. Text may be made in `arena`. */
    pk_datum (*fetch)(pk_arena *arena, const pk_attributes *self, uint32_t feature, size_t field);
    /* M at each vertex of the feature, if it is drawn so; NULL if it has none. May be NULL. */
    double *const *(*measures)(pk_arena *arena, const pk_attributes *self, uint32_t feature,
                               const pk_feature *drawn);
    const void *context;
    const pk_dataset *dataset; /* for the sizes of its features; may be NULL if none merge */
};

static inline double *const *pk_measures_of(pk_arena *arena, const pk_attributes *attributes,
                                            uint32_t feature, const pk_feature *drawn) {
    return attributes && attributes->measures
               ? attributes->measures(arena, attributes, feature, drawn)
               : NULL;
}

static inline pk_joining pk_joining_of(const pk_attributes *attributes, uint32_t feature) {
    return attributes && attributes->joining ? attributes->joining[feature] : PK_JOINED;
}

/* Names ignore case, as in SQL. */
static inline size_t pk_field_find(const pk_attributes *attributes, uint32_t layer,
                                   const char *name) {
    for (size_t i = 0; attributes && i < attributes->layers[layer].field_count; i++)
        if (strcasecmp(attributes->layers[layer].fields[i].name, name) == 0)
            return i;
    return PK_NO_FIELD;
}

#define PK_LACKS_ATTRIBUTES "the attributes are not at hand"

/* Why a check that needs the field is skipped. */
static inline const char *pk_lack_of_field(pk_arena *arena, const pk_attributes *attributes,
                                           const char *name) {
    return attributes ? pk_arena_printf(arena, "the layer has no field '%s'", name)
                      : PK_LACKS_ATTRIBUTES;
}

/* Null, or text that is blank. */
bool pk_datum_is_empty(pk_datum datum);
/* Numbers are the same if they differ by rounding alone. */
bool pk_datums_agree(pk_datum one, pk_datum other);
/* Whether two features of a layer agree in every field that is no identifier. */
bool pk_features_agree(pk_arena *arena, const pk_attributes *attributes, uint32_t layer,
                       uint32_t one, uint32_t other);
const char *pk_datum_text(pk_arena *arena, pk_datum datum);
/* The index of the value among the codes, or their count. */
size_t pk_code_index(pk_codes codes, pk_datum datum);

/* Greater for a more important feature of `layer`; -INFINITY for one that `rank` does not place. */
double pk_rank_of(pk_arena *arena, const pk_attributes *attributes, const pk_layer_spec *rules,
                  uint32_t layer, uint32_t feature);

/* The fields of `group_by` in one layer. */
typedef struct pk_group_key {
    pk_arena *arena;
    const pk_attributes *attributes;
    const size_t *fields;
    size_t field_count;
    const char *lacking; /* a field that the layer does not have; the key is then of no use */
} pk_group_key;

pk_group_key pk_group_key_of(pk_arena *arena, const pk_attributes *attributes,
                             const pk_layer_spec *rules, uint32_t layer);
/* Whether two features agree in every field of a pk_group_key. Empty values never do. */
bool pk_share_key(const void *key, uint32_t one, uint32_t other);
