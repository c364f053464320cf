/* The values of features that were added or that took others in. The writer and the checks both
 * get them here, so what is judged is what is written. */
#pragma once

#include "model/attributes/fields.h"
#include "model/history.h"

typedef struct pk_heritage {
    const pk_attributes *original;
    const pk_lineage_record *lineage;
    size_t source_count;
    const pk_dataset *map; /* it starts with the source's features */
    /* For each of the first `family_count` features, the source features that it stands for, its
     * own origin first; none unless it took others in. */
    struct pk_family_of *families;
    size_t family_count;
    const struct pk_spec *spec; /* set for a writer that is to give contours their marks */
} pk_heritage;

pk_heritage pk_heritage_of(pk_arena *arena, const pk_attributes *original,
                           const pk_lineage_record *lineage, size_t source_count,
                           const pk_dataset *map);

/* Whether the feature simply has its values from the source. */
bool pk_inherits_nothing(const pk_heritage *heritage, uint32_t feature);

/* The source features that one stands for; none unless it took others in. */
const uint32_t *pk_taken_in(const pk_heritage *heritage, uint32_t feature, size_t *count);

typedef struct pk_legacy {
    pk_datum value;
    uint32_t donor; /* the source feature that holds it as it is, or PK_NO_INDEX */
    size_t donor_field;
} pk_legacy;

pk_legacy pk_inherit(pk_arena *arena, const pk_heritage *heritage, uint32_t feature, size_t field);
