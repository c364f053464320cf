/* Each feature's values against what the rules allow. */
#include "constraints/findings.h"
#include "model/attributes/fields.h"

static pk_inspection inspect;

const pk_constraint PK_CLASS_RULES = {.name = "class_rules",
                                      .code = "S3",
                                      .element = "commission",
                                      .unit = "count",
                                      .items = "features",
                                      .fault = "the feature does not meet the layer's keep",
                                      .family = PK_FAMILY_ACCURACY,
                                      .weight = PK_BINDS,
                                      .audit = inspect};

const pk_constraint PK_CLASSIFICATION = {.name = "classification",
                                         .code = "S6",
                                         .element = "classification correctness",
                                         .unit = "count",
                                         .items = "features",
                                         .fault = "the class is empty, or rank does not list it",
                                         .family = PK_FAMILY_ACCURACY,
                                         .weight = PK_WARNS,
                                         .audit = inspect};

const pk_constraint PK_DOMAINS = {.name = "domains",
                                  .code = "S7",
                                  .element = "domain consistency",
                                  .unit = "count",
                                  .items = "values",
                                  .fault = "a value lies outside its domain",
                                  .family = PK_FAMILY_ACCURACY,
                                  .weight = PK_BINDS,
                                  .audit = inspect};

const pk_constraint PK_REQUIRED_VALUES = {.name = "required_values",
                                          .code = "S8",
                                          .element = "non-quantitative attribute correctness",
                                          .unit = "count",
                                          .items = "values",
                                          .fault = "a required value is empty",
                                          .family = PK_FAMILY_ACCURACY,
                                          .weight = PK_BINDS,
                                          .audit = inspect};

typedef struct inspector {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    const pk_dataset *map;
    const pk_attributes *attributes;
    uint32_t layer;
    pk_feature_range range;
} inspector;

/* Such as a town that has become a point: it is there by the rule of the layer that it left. */
static bool has_moved_in(const inspector *in, uint32_t feature) {
    pk_relatives relatives =
        in->subject->source ? in->subject->lineage.ancestors[feature] : (pk_relatives){0};
    for (size_t k = 0; k < relatives.count; k++)
        if (in->subject->source->dataset->features[relatives.features[k]].layer != in->layer)
            return true;
    return false;
}

static bool is_judged(const inspector *in, uint32_t feature) {
    return in->map->features[feature].path_count > 0;
}

static bool is_link(const inspector *in, uint32_t feature) {
    const pk_case *subject = in->subject;
    for (size_t k = 0; subject->source && k < subject->lineage.ancestors[feature].count; k++)
        if (pk_joining_of(subject->source->attributes,
                          subject->lineage.ancestors[feature].features[k]) == PK_LINK)
            return true;
    return false;
}

static void test_keep(const inspector *in) {
    const pk_layer_fields *own = in->attributes ? &in->attributes->layers[in->layer] : NULL;
    const char *hindrance = own ? own->untried : PK_LACKS_ATTRIBUTES;
    if (own && !own->has_keep)
        hindrance = "the rules give no keep";
    if (hindrance) {
        pk_note_skipped(in->findings, &PK_CLASS_RULES, in->layer, hindrance);
        return;
    }
    for (uint32_t f = in->range.from; f < in->range.to; f++) {
        if (!is_judged(in, f) || has_moved_in(in, f))
            continue;
        pk_fault fault = pk_fault_of_feature(in->map, f, NULL);
        pk_note_items(in->findings, &PK_CLASS_RULES, in->layer, 1);
        if (in->attributes->unwanted && in->attributes->unwanted[f] && !is_link(in, f))
            pk_note_fault(in->findings, &PK_CLASS_RULES, fault);
    }
}

/* PK_NO_FIELD if the check has to be skipped. */
static size_t field_for(const inspector *in, const pk_constraint *check, const char *name) {
    size_t field = pk_field_find(in->attributes, in->layer, name);
    if (field == PK_NO_FIELD)
        pk_note_skipped(in->findings, check, in->layer,
                        pk_lack_of_field(in->arena, in->attributes, name));
    return field;
}

static void note_value(const inspector *in, const pk_constraint *check, uint32_t feature,
                       const char *field, pk_datum datum, const char *objection) {
    const char *reason = pk_arena_printf(in->arena, "%s is %s, %s", field,
                                         pk_datum_text(in->arena, datum), objection);
    pk_note_fault(in->findings, check, pk_fault_of_feature(in->map, feature, reason));
}

static void test_classes(const inspector *in, const pk_layer_spec *rules) {
    if (!rules->rank_order.count) {
        pk_note_skipped(in->findings, &PK_CLASSIFICATION, in->layer, "the rules rank no classes");
        return;
    }
    size_t field = field_for(in, &PK_CLASSIFICATION, rules->rank_field.text);
    for (uint32_t f = in->range.from; field != PK_NO_FIELD && f < in->range.to; f++) {
        if (!is_judged(in, f) || has_moved_in(in, f))
            continue;
        pk_note_items(in->findings, &PK_CLASSIFICATION, in->layer, 1);
        if (pk_rank_of(in->arena, in->attributes, rules, in->layer, f) == -INFINITY)
            note_value(in, &PK_CLASSIFICATION, f, rules->rank_field.text,
                       in->attributes->fetch(in->arena, in->attributes, f, field),
                       "which rank does not list");
    }
}

static const char *objection_to(const pk_domain *domain, pk_datum datum) {
    if (domain->values.count && pk_code_index(domain->values, datum) == domain->values.count)
        return "which its domain does not list";
    if (isnan(datum.number) && (isfinite(domain->least) || isfinite(domain->most)))
        return "which is no number";
    if (datum.number < domain->least)
        return "below its domain's min";
    return datum.number > domain->most ? "above its domain's max" : NULL;
}

static void test_domain(const inspector *in, const pk_domain *domain) {
    const char *name = domain->field.text;
    size_t field = field_for(in, &PK_DOMAINS, name);
    if (domain->required)
        field_for(in, &PK_REQUIRED_VALUES, name);
    for (uint32_t f = in->range.from; field != PK_NO_FIELD && f < in->range.to; f++) {
        if (!is_judged(in, f))
            continue;
        pk_datum datum = in->attributes->fetch(in->arena, in->attributes, f, field);
        pk_note_items(in->findings, &PK_DOMAINS, in->layer, 1);
        pk_note_items(in->findings, &PK_REQUIRED_VALUES, in->layer, domain->required);
        const char *objection = pk_datum_is_empty(datum) ? NULL : objection_to(domain, datum);
        if (objection)
            note_value(in, &PK_DOMAINS, f, name, datum, objection);
        if (pk_datum_is_empty(datum) && domain->required)
            note_value(in, &PK_REQUIRED_VALUES, f, name, datum, "but a value is required");
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t layer = 0; layer < map->layer_count; layer++) {
        const pk_layer_spec *rules = pk_layer_spec_of(subject->spec, layer);
        inspector in = {arena,
                        subject,
                        findings,
                        map,
                        subject->map->attributes,
                        layer,
                        pk_features_of_layer(map, layer)};
        test_keep(&in);
        test_classes(&in, rules);
        if (!rules->domain_count)
            pk_note_skipped(findings, &PK_DOMAINS, layer, "the rules give no domains");
        for (size_t i = 0; i < rules->domain_count; i++)
            test_domain(&in, &rules->domains[i]);
    }
}
