/* Each value against those of the features that it came from. */
#include "constraints/findings.h"
#include "model/attributes/combination.h"
#include "model/attributes/contour_marks.h"
#include "model/attributes/measured_fields.h"

static pk_inspection inspect;

const pk_constraint PK_ATTRIBUTES = {.name = "attributes",
                                     .code = "S8",
                                     .element = "quantitative and non-quantitative attributes",
                                     .unit = "count",
                                     .items = "values",
                                     .fault = "a value does not come from the source",
                                     .family = PK_FAMILY_ACCURACY,
                                     .weight = PK_WARNS,
                                     .audit = inspect,
                                     .compares = true};

typedef struct column {
    const char *name;
    uint32_t layer;
    size_t before, after;
} column;

static bool has_combined_value(pk_arena *arena, const pk_case *subject, column field,
                               pk_relatives relatives, pk_datum value) {
    const pk_case_data *source = subject->source;
    const pk_field *rule = &source->attributes->layers[field.layer].fields[field.before];
    if (rule->combination == PK_COMBINE_LARGEST)
        return false;
    /* What collapsed into the feature from another layer may or may not be a member of it. */
    uint32_t *own = PK_NEW(arena, uint32_t, relatives.count);
    size_t count = 0;
    for (size_t k = 0; k < relatives.count; k++)
        if (source->dataset->features[relatives.features[k]].layer == field.layer)
            own[count++] = relatives.features[k];
    return pk_datums_agree(value, pk_combine_values(arena, source->attributes, source->dataset,
                                                    rule, own, count)) ||
           pk_datums_agree(value, pk_combine_values(arena, source->attributes, source->dataset,
                                                    rule, relatives.features, relatives.count));
}

/* The value that a feature from another layer brings along, which is none if it lacks the field. */
static bool has_imported_value(pk_arena *arena, const pk_case *subject, column field,
                               pk_relatives relatives, pk_datum value) {
    const pk_attributes *source = subject->source->attributes;
    pk_field_kind kind = source->layers[field.layer].fields[field.before].kind;
    for (size_t k = 0; k < relatives.count; k++) {
        uint32_t layer = subject->source->dataset->features[relatives.features[k]].layer;
        size_t at = pk_field_find(source, layer, field.name);
        if (layer == field.layer)
            continue;
        if (at == PK_NO_FIELD || source->layers[layer].fields[at].is_key
                ? value.kind == PK_FIELD_NULL
                : pk_datums_agree(
                      value,
                      pk_datum_as(arena, source->fetch(arena, source, relatives.features[k], at),
                                  kind)))
            return true;
    }
    return false;
}

/* A union, a piece or a symbol of source features is a new object, which need have no key. */
static bool is_new_object(const pk_case *subject, uint32_t feature, pk_relatives relatives) {
    const pk_feature *old = &subject->source->dataset->features[*relatives.features];
    return relatives.count > 1 || subject->lineage.heirs[*relatives.features].count > 1 ||
           (old->path_count &&
            old->paths->role != subject->map->dataset->features[feature].paths->role);
}

static bool is_inherited(pk_arena *arena, const pk_case *subject, column field, uint32_t feature,
                         pk_datum value) {
    pk_relatives relatives = subject->lineage.ancestors[feature];
    bool is_key = subject->source->attributes->layers[field.layer].fields[field.before].is_key;
    return (is_key && value.kind == PK_FIELD_NULL && is_new_object(subject, feature, relatives)) ||
           has_combined_value(arena, subject, field, relatives, value) ||
           has_imported_value(arena, subject, field, relatives, value);
}

/* After a merge, the value must be what `combine` asks for. Where that asks nothing, the value of
 * any member will do, or their sum. */
static void test_value(pk_arena *arena, const pk_case *subject, pk_findings *findings, column field,
                       uint32_t feature) {
    const pk_attributes *source = subject->source->attributes, *map = subject->map->attributes;
    pk_relatives relatives = subject->lineage.ancestors[feature];
    pk_datum value = map->fetch(arena, map, feature, field.after), old = {0};
    pk_datum sum = {.kind = PK_FIELD_REAL};
    size_t members = 0;
    bool derived = false;
    for (size_t k = 0; k < relatives.count; k++) {
        if (subject->source->dataset->features[relatives.features[k]].layer != field.layer)
            continue;
        old = source->fetch(arena, source, relatives.features[k], field.before);
        sum.number += old.kind == PK_FIELD_NULL ? 0 : old.number;
        members++;
        /* A change of type is a fault of the structure, not of each value. */
        derived |= pk_datums_agree(value, old) ||
                   (!pk_datum_is_empty(value) && !pk_datum_is_empty(old) &&
                    (value.text != NULL) != (old.text != NULL)) ||
                   (value.kind == PK_FIELD_DATE && old.kind == PK_FIELD_TEXT) ||
                   (value.kind == PK_FIELD_TEXT && old.kind == PK_FIELD_DATE);
    }
    pk_note_items(findings, &PK_ATTRIBUTES, field.layer, members > 0);
    bool is_ruled = members > 1 && source->layers[field.layer].fields[field.before].combination !=
                                       PK_COMBINE_LARGEST;
    derived = !is_ruled && (derived || (members > 1 && pk_datums_agree(value, sum)));
    /* A feature that was added goes without an identifier, rather than share one. */
    derived |= value.kind == PK_FIELD_NULL &&
               source->layers[field.layer].fields[field.before].is_key && members &&
               subject->map->dataset->features[feature].fid !=
                   subject->source->dataset->features[*relatives.features].fid;
    if (!members || derived || is_inherited(arena, subject, field, feature, value))
        return;
    const char *is = pk_datum_text(arena, value);
    const char *reason =
        members > 1 ? pk_arena_printf(arena, "%s is %s: %s", field.name, is,
                                      is_ruled ? "not what combine asks for"
                                               : "neither a merged member's, nor their sum")
                    : pk_arena_printf(arena, "%s was %s and is %s", field.name,
                                      pk_datum_text(arena, old), is);
    pk_note_fault(findings, &PK_ATTRIBUTES,
                  pk_fault_of_feature(subject->map->dataset, feature, reason));
}

static void inspect_layer(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                          uint32_t layer) {
    const pk_dataset *map = subject->map->dataset;
    const pk_layer_fields *own = &subject->map->attributes->layers[layer];
    pk_feature_range range = pk_features_of_layer(map, layer);
    for (size_t i = 0; i < own->field_count; i++) {
        const char *name = own->fields[i].name;
        if (pk_is_contour_mark(subject->spec, layer, name) ||
            pk_is_measured_field(subject->spec, subject->map->dataset->layer_names[layer], name))
            continue;
        column field = {name, layer, pk_field_find(subject->source->attributes, layer, name), i};
        PK_SCRATCH_SCOPE(arena);
        for (uint32_t f = range.from; field.before != PK_NO_FIELD && f < range.to; f++)
            if (map->features[f].path_count)
                test_value(arena, subject, findings, field, f);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    for (uint32_t layer = 0; layer < subject->map->dataset->layer_count; layer++)
        if (subject->map->attributes && subject->source->attributes)
            inspect_layer(arena, subject, findings, layer);
        else
            pk_note_skipped(findings, &PK_ATTRIBUTES, layer, PK_LACKS_ATTRIBUTES);
}
