#include "measures/cover/classes.h"

#include "base/sort.h"

const char *pk_code_of(pk_arena *arena, const pk_spec *spec, const pk_attributes *attributes,
                       uint32_t layer, uint32_t feature) {
    const char *name = pk_layer_spec_of(spec, layer)->coverage.field.text;
    size_t field = name ? pk_field_find(attributes, layer, name) : PK_NO_FIELD;
    if (field == PK_NO_FIELD)
        return NULL;
    pk_datum value = attributes->fetch(arena, attributes, feature, field);
    return pk_datum_is_empty(value) || value.kind == PK_FIELD_OTHER ? NULL
                                                                    : pk_datum_text(arena, value);
}

static const char *code_in(pk_arena *arena, const pk_spec *spec, const pk_attributes *attributes,
                           const pk_dataset *dataset, uint32_t layer, uint32_t feature) {
    const pk_feature *own = &dataset->features[feature];
    return own->layer == layer && own->path_count && pk_has_only_rings(own)
               ? pk_code_of(arena, spec, attributes, layer, feature)
               : NULL;
}

void pk_legend_add(pk_arena *arena, pk_legend *legend, const pk_spec *spec,
                   const pk_attributes *attributes, const pk_dataset *dataset, uint32_t layer) {
    for (uint32_t f = 0; f < dataset->feature_count; f++) {
        const char *code = code_in(arena, spec, attributes, dataset, layer, f);
        if (code)
            PK_PUSH(arena, legend->codes, code);
    }
    PK_SORT(legend->codes, pk_compare_strings);
    size_t count = 0;
    for (size_t i = 0; i < legend->codes.count; i++)
        if (!count || strcmp(legend->codes.items[count - 1], legend->codes.items[i]) != 0)
            legend->codes.items[count++] = legend->codes.items[i];
    legend->codes.count = count;
}

/* Greater the more exactly the pattern names the code; negative if it does not. */
static double exactness(const char *pattern, const char *code) {
    size_t length = strlen(pattern);
    if (strcmp(pattern, code) == 0)
        return (double)length + 1;
    return length && pattern[length - 1] == '*' && strncmp(pattern, code, length - 1) == 0
               ? (double)length - 1
               : -INFINITY;
}

static double shared_digits(const char *one, const char *other) {
    size_t same = 0;
    while (one[same] && one[same] == other[same])
        same++;
    return (double)same / pk_max((double)strlen(one), (double)strlen(other));
}

double pk_similarity(const pk_coverage_rules *rules, const char *one, const char *other) {
    double similarity = 0, best = 0;
    for (size_t i = 0; i < 2 * rules->pairs.count; i++) {
        const pk_class_pair *pair = &rules->pairs.items[i / 2];
        double own = exactness(pair->codes[i % 2], one) + exactness(pair->codes[1 - i % 2], other);
        similarity = own >= best ? pair->similarity : similarity;
        best = pk_max(best, own);
    }
    return similarity == PK_BY_DIGITS ? shared_digits(one, other) : similarity;
}

bool pk_legend_finish(pk_arena *arena, pk_legend *legend, const pk_coverage_rules *rules) {
    size_t count = legend->codes.count;
    if (count > PK_MOST_CLASSES)
        return false;
    legend->distances = PK_ZEROED(arena, float, count *count);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < i; k++) {
            double alike = pk_similarity(rules, legend->codes.items[i], legend->codes.items[k]);
            legend->distances[i * count + k] = legend->distances[k * count + i] =
                alike == PK_NEVER ? INFINITY : (float)(1 - alike);
        }
    return true;
}

uint16_t *pk_classes_of(pk_arena *arena, const pk_legend *legend, const pk_spec *spec,
                        const pk_attributes *attributes, const pk_dataset *dataset,
                        uint32_t layer) {
    uint16_t *classes = PK_NEW(arena, uint16_t, dataset->feature_count);
    for (uint32_t f = 0; f < dataset->feature_count; f++) {
        PK_SCRATCH_SCOPE(arena);
        const char *code = code_in(arena, spec, attributes, dataset, layer, f);
        const char **found = code && legend->codes.count
                                 ? bsearch(&code, legend->codes.items, legend->codes.count,
                                           sizeof code, pk_compare_strings)
                                 : NULL;
        classes[f] = found ? (uint16_t)(found - legend->codes.items) : PK_NO_CLASS;
    }
    return classes;
}
