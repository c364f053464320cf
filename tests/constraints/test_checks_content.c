/* The checks of fields and values, through the command. */
#include <string.h>

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define WEST "POINT (500000 4000000)"
#define EAST "POINT (509000 4000000)"

/* Of result.gpkg against source.gpkg, or of the result alone. */
static int audit(const char *layers) {
    write_file("rules.yaml", text_of("scale: 1:500000\nlayers: %s", layers));
    command_result result = file_exists("source.gpkg")
                                ? run_perkal("audit", "source.gpkg", "result.gpkg", "--rules",
                                             "rules.yaml", "-o", "audit.gpkg", "--overwrite")
                                : run_perkal("audit", "result.gpkg", "--rules", "rules.yaml", "-o",
                                             "audit.gpkg", "--overwrite");
    require(result.status < 2, "%s", result.err);
    return result.status;
}

static const char *verdict(const char *check) {
    return query_text("audit.gpkg",
                      text_of("SELECT verdict FROM perkal_quality WHERE check_name = '%s'", check));
}

/* "x: reason" for each of the check's findings, in the order of x. */
static const char *findings(const char *check) {
    return query_text("audit.gpkg",
                      text_of("SELECT coalesce(group_concat(cast(x AS INTEGER) || ': ' || reason, "
                              "'; '), '') FROM (SELECT * FROM perkal_violations UNION ALL SELECT * "
                              "FROM perkal_remarks ORDER BY x) WHERE constraint_name = '%s'",
                              check));
}

static void a_faithful_copy_passes_all_of_them(void **state) {
    (void)state;
    write_features("source.gpkg", "towns", {WEST, "class=town;people=900"},
                   {EAST, "class=village"});
    write_features("result.gpkg", "towns", {WEST, "class=town;people=900"},
                   {EAST, "class=village"});
    assert_int_equal(audit("{towns: {keep: class <> 'farm', rank: {field: class, order: [town, "
                           "village]}, domains: {CLASS: {values: [town, village], required: true},"
                           " people: {min: 900, max: 900}}}}"),
                     0);
    static const char *const checks[] = {"schema",         "structure", "class_rules",
                                         "classification", "domains",   "required_values",
                                         "attributes"};
    for (size_t i = 0; i < COUNT_OF(checks); i++)
        assert_string_equal(verdict(checks[i]), "pass");
    assert_int_equal(audit("{towns: {}}"), 0);
    assert_string_equal(verdict("domains"), "skipped");
}

static void changes_of_schema_and_type_are_remarked_on(void **state) {
    (void)state;
    write_features("source.gpkg", "towns", {WEST, "name=Peel;people=900"});
    write_features("result.gpkg", "towns", {WEST, "people=many;label=Peel"});
    assert_int_equal(audit("{towns: {}}"), 0);
    assert_contains(findings("schema"), "field 'name' is gone");
    assert_contains(findings("schema"), "field 'label' is new");
    assert_contains(findings("structure"), "500000: field 'people' was");
    audit("{towns: {keep: name is not null, domains: {name: [Peel]}}}");
    assert_string_equal(verdict("class_rules"), "skipped");
    assert_string_equal(query_text("audit.gpkg", "SELECT skipped FROM perkal_quality WHERE "
                                                 "check_name = 'domains'"),
                        "the layer has no field 'name'");
}

static void a_change_of_geometry_and_a_lost_layer_are_remarked_on(void **state) {
    (void)state;
    write_features("source.gpkg", "towns", {WEST, NULL});
    write_features("source.gpkg", "wells", {EAST, NULL});
    write_features("result.gpkg", "towns", {"LINESTRING (499990 4000000, 500000 4000000)", NULL});
    audit("{towns: {}, wells: {}}");
    assert_string_equal(findings("structure"), "500000: the source has no lines");
    assert_string_equal(findings("schema"), "509000: the layer is gone");
}

static void values_are_held_to_the_rules_without_a_source(void **state) {
    (void)state;
    write_features("result.gpkg", "towns", {WEST, "class=town;people=900"}, {EAST, "class=farm"});
    assert_int_equal(audit("{towns: {keep: people >= 500}}"), 1);
    assert_string_equal(findings("class_rules"),
                        "509000: the feature does not meet the layer's keep");
    assert_int_equal(audit("{towns: {rank: {field: class, order: [town]}}}"), 0);
    assert_string_equal(findings("classification"),
                        "509000: class is 'farm', which rank does not list");
    assert_int_equal(
        audit("{towns: {domains: {class: [town], people: {max: 800, required: yes}}}}"), 1);
    assert_string_equal(findings("domains"),
                        "500000: people is 900, above its domain's max; "
                        "509000: class is 'farm', which its domain does not list");
    assert_string_equal(findings("required_values"),
                        "509000: people is null, but a value is required");
    assert_int_equal(audit("{towns: {domains: {people: [900, 1000], uid: {min: -1.5}}}}"), 0);
}

static void a_value_must_come_from_the_source(void **state) {
    (void)state;
    write_features("source.gpkg", "towns", {WEST, "name=Peel"}, {EAST, "name=Laxey"});
    write_features("result.gpkg", "towns", {WEST, "name=Peel"}, {EAST, NULL});
    audit("{towns: {}}");
    assert_string_equal(findings("attributes"), "509000: name was 'Laxey' and is null");
}

static void a_merge_takes_a_members_value_or_the_sum(void **state) {
    (void)state;
    write_features(
        "source.gpkg", "towns",
        {"POLYGON ((0 0, 800 0, 800 800, 0 800, 0 0))", "name=A;people=300;farms=1"},
        {"POLYGON ((900 0, 1700 0, 1700 800, 900 800, 900 0))", "name=B;people=450;farms=2"});
    write_features("result.gpkg", "towns",
                   {"POLYGON ((0 0, 1700 0, 1700 800, 0 800, 0 0))", "name=B;people=750;farms=4"});
    audit("{towns: {}}");
    assert_string_equal(findings("attributes"),
                        "1700: farms is 4: neither a merged member's, nor their sum");
}

static void lines_are_grouped_by_their_names(void **state) {
    (void)state;
    write_features("result.gpkg", "rivers", {"LINESTRING (0 0, 3000 0)", "name=Neb"},
                   {"LINESTRING (3000 0, 6000 0)", "name=Neb"},
                   {"LINESTRING (6000 0, 7000 0)", "name=Link"},
                   {"LINESTRING (7000 0, 14000 0)", "name=Dhoo"},
                   {"LINESTRING (3000 0, 3000 2000)", "name=Beck"});
    audit("{rivers: {group_by: [name], constraints: {size: {min_length: 10mm}}}}");
    assert_string_equal(findings("min_length"),
                        "3000: a group of lines is shorter than min_length");
    audit("{rivers: {constraints: {size: {min_length: 10mm}}}}");
    assert_string_equal(verdict("min_length"), "pass");
}

static void generalize_judges_values_and_refuses_unknown_names(void **state) {
    (void)state;
    write_features("in.gpkg", "towns", {WEST, "class=town"}, {EAST, "class=farm"});
    static const char *const cases[][2] = {
        {"layers.towns.rank.field=clas",
         "layer 'towns' has no field 'clas'; did you mean 'class'?"},
        {"relations=[{layer: towns, inside: land}]",
         "--set relations: the map has no layer 'land'"},
        {"constraints.density.serves=town", "did you mean 'towns'?"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        command_result result = run_perkal("generalize", "in.gpkg", "--scale", "500k", "--set",
                                           cases[i][0], "-o", "audit.gpkg");
        assert_status(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
    assert_status(run_perkal("generalize", "in.gpkg", "--scale", "500k", "--strict", "--set",
                             "layers.towns.domains.class=[town]", "--set",
                             "layers.towns.domains.uid.min=1", "-o", "audit.gpkg"),
                  1);
    assert_contains(findings("domains"), "509000: class is 'farm'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_faithful_copy_passes_all_of_them),
        sandbox_test(changes_of_schema_and_type_are_remarked_on),
        sandbox_test(a_change_of_geometry_and_a_lost_layer_are_remarked_on),
        sandbox_test(values_are_held_to_the_rules_without_a_source),
        sandbox_test(a_value_must_come_from_the_source),
        sandbox_test(a_merge_takes_a_members_value_or_the_sum),
        sandbox_test(lines_are_grouped_by_their_names),
        sandbox_test(generalize_judges_values_and_refuses_unknown_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
