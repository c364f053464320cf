/* What valid rules mean: units, the cascade, --set, and the way back through `show`. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "operators/operator.h"
#include "rules/presets.h"
#include "rules/resolve.h"
#include "rules/schema.h"
#include "support/sandbox.h"

#define SAMPLE PK_TEST_SOURCE_DIR "/tests/samples/rules-v1.yaml"
#define succeed(call) require((call) == PK_OK, "%s", error.message)

static const char layered[] = "scale: 1:100000\n"
                              "constraints: {legibility: {min_gap: 0.3mm}}\n"
                              "layers:\n"
                              "  lakes:\n"
                              "  roads:\n"
                              "    constraints: {legibility: {min_gap: 0.4mm}}\n"
                              "    overrides:\n"
                              "      - {where: a, priority: 1,\n"
                              "         constraints: {legibility: {min_gap: 0.5mm}}}\n"
                              "      - {where: b, constraints: {legibility: {min_gap: 0.6mm}}}\n";

static void release_rules(void *rules) {
    pk_rules_free(rules);
}

static void release_arena(void *arena) {
    pk_arena_free(arena);
}

static pk_rules *load(const char *source) {
    pk_rules *rules = NULL;
    pk_error error;
    succeed(pk_rules_load(source, &rules, &error));
    return defer(rules, release_rules);
}

static pk_rules *parse(const char *yaml) {
    pk_rules *rules = NULL;
    pk_error error;
    succeed(pk_rules_parse(yaml, "r.yaml", &rules, &error));
    return defer(rules, release_rules);
}

static pk_rules *set(pk_rules *rules, const char *assignment) {
    pk_error error;
    succeed(pk_rules_set(rules, assignment, &error));
    return rules;
}

static const char *shown(const pk_rules *rules, pk_rules_format format) {
    char *text = NULL;
    pk_error error;
    succeed(pk_rules_show(rules, format, &text, &error));
    return defer(text, free);
}

static pk_limits limits_in(const pk_rules *rules, const char *layer, const bool *matches,
                           double metres_per_unit) {
    pk_arena *arena = defer(scratch(1, sizeof *arena), release_arena);
    pk_spec spec;
    pk_limits limits;
    pk_error error;
    succeed(pk_rules_resolve(rules, metres_per_unit, &spec, &error));
    succeed(pk_rules_limits(arena, rules, layer, matches, spec.ground_per_mm, &limits, &error));
    return limits;
}

static double gap_m(const pk_rules *rules, const char *layer, bool first, bool second) {
    return limits_in(rules, layer, (bool[]){first, second}, 1).min_gap;
}

static void a_scale_alone_gives_the_defaults(void **state) {
    (void)state;
    pk_rules *rules = load(NULL);
    pk_spec spec;
    pk_error error;
    assert_int_equal(pk_rules_resolve(rules, 1, &spec, &error), PK_BAD_RULES);
    assert_contains(error.message, "--scale");
    succeed(pk_rules_set_scale(rules, "1:1,000,000", &error));
    pk_limits limits = limits_in(rules, "any", NULL, 1);
    assert_near(pk_epsilon(&limits), 350, 1e-9);
    assert_near(limits.max_shift, 250, 1e-9);
    assert_near(limits.min_area, 250000, 1e-6);
    assert_near(limits.max_area_change, 0.1, 1e-15);
    assert_true(pk_rules_layer_reaches_map(rules, "any"));
    assert_null(pk_rules_keep(rules, "any").text);
}

static void every_preset_is_valid_and_every_limit_has_a_default(void **state) {
    (void)state;
    for (const pk_preset *preset = pk_presets; preset->name; preset++)
        assert_int_equal(pk_rules_warning_count(load(preset->name)), 0);
    const char *defaults = shown(load(NULL), PK_RULES_YAML);
    for (const pk_key *key = pk_keys; key < pk_keys + pk_key_count; key++)
        if (key->target == PK_FILLS_LIMITS && strchr(key->path, '.'))
            assert_contains(defaults, text_of(" %s:", strrchr(key->path, '.') + 1));
}

static void the_manual_names_every_key(void **state) {
    (void)state;
    const char *manual = read_file(PK_TEST_SOURCE_DIR "/docs/rules.md");
    for (const pk_key *key = pk_keys; key < pk_keys + pk_key_count; key++) {
        const char *dot = strrchr(key->path, '.');
        assert_contains(manual, text_of("%s`", dot ? dot + 1 : key->path));
    }
}

static void version_1_keeps_its_meaning(void **state) {
    (void)state;
    const pk_rules *rules = load(SAMPLE);
    pk_spec spec;
    pk_error error;
    succeed(pk_rules_resolve(rules, 1, &spec, &error));
    assert_near(spec.scale_denominator, 50000, 0);
    assert_true(spec.max_states == 12 && spec.max_rounds == 3);

    pk_limits shore = limits_in(rules, "shore", NULL, 1);
    assert_near(pk_epsilon(&shore), 22, 1e-9);
    assert_near(shore.max_shift, 20, 1e-9);
    assert_near(shore.max_loss, 30, 1e-9);
    assert_near(shore.min_area, 1000, 1e-9);
    assert_near(shore.importance[PK_FAMILY_SHAPE], 2.5, 0);
    assert_true(shore.hard[PK_FAMILY_LEGIBILITY] && !shore.hard[PK_FAMILY_SIZE]);
    assert_true(!shore.keep_critical_points && shore.too_small == PK_TOO_SMALL_ENLARGE);
    assert_int_equal(shore.operators[PK_CLASS_D].count, 0);
    const pk_choice *smooth = shore.operators[PK_CLASS_B].items;
    assert_string_equal(smooth->operation->name, "gaussian");
    assert_near(smooth->arguments.values[0], 5, 1e-9);
    assert_true(isnan(smooth->arguments.values[1]));

    pk_limits sea_dike = limits_in(rules, "dikes", (bool[]){true}, 1);
    assert_near(sea_dike.line_width, 15, 1e-9);
    assert_near(sea_dike.min_area, 2000, 1e-9);
    assert_true(sea_dike.priority == 9 && sea_dike.character == PK_CHARACTER_BUILT);
    assert_int_equal(sea_dike.too_small, PK_TOO_SMALL_KEEP);
    assert_string_equal(sea_dike.operators[PK_CLASS_A].items->operation->name, "simplify");
    assert_string_equal(pk_rules_keep(rules, "dikes").text, "status <> 'planned'");
    assert_contains(pk_rules_override_where(rules, "dikes", 0).place, "rules-v1.yaml:35:16");
    assert_string_equal(pk_rules_layer_at(rules, 1).text, "dikes");
    assert_false(pk_rules_layer_reaches_map(rules, "roads"));
}

static void version_1_keeps_its_statements(void **state) {
    (void)state;
    const pk_rules *rules = parse(shown(load(SAMPLE), PK_RULES_YAML));
    pk_arena *arena = defer(scratch(1, sizeof(pk_arena)), release_arena);
    pk_spec spec;
    pk_error error;
    succeed(pk_rules_resolve(rules, 1, &spec, &error));
    succeed(pk_rules_statements(arena, rules, (const char *[]){"drains", "shore", "farms"}, 3,
                                &spec, &error));
    const pk_layer_spec *drains = &spec.layers[0];
    assert_string_equal(drains->rank_field.text, "kind");
    assert_string_equal(drains->rank_order.items[1].name.text, "007");
    assert_string_equal(drains->group_by.items[0].name.text, "name");
    assert_true(drains->serves_count == 1 && drains->serves[0] == 2);
    assert_true(drains->domains[1].least == -2.5 && drains->domains[1].required);
    assert_near(spec.layers[2].merge_within, 25, 1e-9);
    assert_true(spec.relation_count == 1 && spec.relations->layer == 2 &&
                spec.relations->other == 1);
    assert_true(spec.relations->inside && spec.relations->repair == PK_REMEDY_CLIP);

    pk_limits lines = limits_in(rules, "drains", NULL, 1),
              farms = limits_in(rules, "farms", NULL, 1);
    assert_near(lines.min_length, 200, 1e-9);
    assert_near(lines.min_mesh, 5000, 1e-9);
    assert_near(lines.min_dangle, 50, 1e-9);
    assert_near(lines.reach, 40, 1e-9);
    assert_near(farms.symbol_size, 30, 1e-9);
    assert_int_equal(farms.too_small, PK_TOO_SMALL_TO_POINT);
    assert_string_equal(farms.to_point, "farms");
}

static void a_plane_in_feet_converts_both_kinds_of_unit(void **state) {
    (void)state;
    pk_limits feet = limits_in(load(SAMPLE), "dikes", NULL, 0.3048);
    assert_near(feet.min_gap, 12.5 / 0.3048, 1e-9);
    assert_near(feet.max_shift, 20 / 0.3048, 1e-9);
    assert_near(feet.min_area, 2000 / (0.3048 * 0.3048), 1e-6);
}

static void the_narrower_level_and_the_later_override_win(void **state) {
    (void)state;
    const pk_rules *rules = parse(layered);
    assert_near(gap_m(rules, "lakes", false, false), 30, 1e-9);
    assert_near(gap_m(rules, "roads", false, false), 40, 1e-9);
    assert_near(gap_m(rules, "roads", true, false), 50, 1e-9);
    assert_near(gap_m(rules, "roads", true, true), 60, 1e-9);
    assert_int_equal(limits_in(rules, "roads", (bool[]){true, true}, 1).priority, 1);
}

static void set_wins_over_layers_and_overrides(void **state) {
    (void)state;
    pk_rules *rules = set(parse(layered), "layers.lakes.constraints.legibility.min_gap=5m");
    set(rules, "constraints.legibility={min_gap: 0,1mm}");
    for (int pass = 0; pass < 2; pass++, rules = parse(shown(rules, PK_RULES_YAML))) {
        assert_near(gap_m(rules, "roads", true, true), 10, 1e-9);
        assert_near(gap_m(rules, "lakes", false, false), 5, 1e-9);
    }
    rules = set(parse(layered), "layers.roads.overrides.0.constraints.legibility.min_gap=7m");
    assert_near(gap_m(rules, "roads", true, false), 7, 1e-9);
    assert_near(gap_m(rules, "roads", true, true), 60, 1e-9);
    set(rules, "constraints.accuracy.max_shift=0");
    assert_near(limits_in(rules, "roads", NULL, 1).max_shift, 0, 0);
}

static void set_on_a_layer_drops_no_other_and_keeps_its_sql(void **state) {
    (void)state;
    pk_rules *rules = set(load(NULL), "layers.\"a.b\".keep=\"name\" = 'Route #1: east'");
    for (int pass = 0; pass < 2; pass++, rules = parse(shown(rules, PK_RULES_YAML))) {
        assert_true(pk_rules_layer_reaches_map(rules, "other"));
        assert_string_equal(pk_rules_keep(rules, "a.b").text, "\"name\" = 'Route #1: east'");
    }
    assert_null(pk_rules_keep(set(rules, "layers.'a.b'.keep="), "a.b").text);
}

static void a_failed_set_changes_nothing(void **state) {
    (void)state;
    pk_rules *rules = parse(layered);
    const char *before = shown(rules, PK_RULES_YAML);
    assert_int_equal(pk_rules_set(rules, "layers={new: {}, roads: {overrides: [], x: 1}}", NULL),
                     PK_BAD_RULES);
    assert_string_equal(shown(rules, PK_RULES_YAML), before);
}

static void extends_merges_key_by_key_from_the_files_own_folder(void **state) {
    (void)state;
    assert_int_equal(mkdir("house", 0700), 0);
    write_file("house/base.yaml", layered);
    write_file("house/style.yaml", "extends: base.yaml\nlayers: {roads: {priority: 4}}");
    write_file("sheet.yaml", "constraints: {legibility: {min_gap: 0.1mm}}\n"
                             "extends: [default, house/style.yaml]\n");
    const pk_rules *rules = load("sheet.yaml");
    assert_near(gap_m(rules, "lakes", false, false), 10, 1e-9);
    assert_near(gap_m(rules, "roads", false, false), 40, 1e-9);
    assert_int_equal(limits_in(rules, "roads", NULL, 1).priority, 4);
    assert_int_equal(pk_rules_override_count(rules, "roads"), 2);
}

static void anchors_merge_keys_and_commas_in_braces_work(void **state) {
    (void)state;
    const pk_rules *rules =
        parse("{scale: 1:1,000,000, layers: {\n"
              "  a: &a {priority: 1, constraints: {size: {min_area: 0,5mm²}}},\n"
              "  b: &b {priority: 2, character: built},\n"
              "  c: {<<: [*a, *b]}, d: {priority: 4, <<: *b}}}");
    pk_limits c = limits_in(rules, "c", NULL, 1);
    assert_true(c.priority == 1 && c.character == PK_CHARACTER_BUILT);
    assert_near(c.min_area, 500000, 1e-6);
    assert_int_equal(limits_in(rules, "d", NULL, 1).priority, 4);
}

static void write_utf16(const char *text, bool big_endian, bool with_mark) {
    FILE *file = fopen("wide.yaml", "wb");
    require(file, "cannot write");
    if (with_mark)
        (void)fputs(big_endian ? "\xFE\xFF" : "\xFF\xFE", file);
    for (; *text; text++)
        (void)fprintf(file, "%c%c", big_endian ? 0 : *text, big_endian ? *text : 0);
    assert_int_equal(fclose(file), 0);
}

static void files_from_windows_read_the_same(void **state) {
    (void)state;
    const char *expected = shown(parse("scale: 5000\nname: x\n"), PK_RULES_YAML);
    write_file("marked.yaml", "\xEF\xBB\xBFscale: 5000\r\nname: x\r\n");
    assert_string_equal(shown(load("marked.yaml"), PK_RULES_YAML), expected);
    for (int form = 0; form < 4; form++) {
        write_utf16("scale: 5000\r\nname: x\r\n", form & 1, form & 2);
        assert_string_equal(shown(load("wide.yaml"), PK_RULES_YAML), expected);
    }
}

static void shown_rules_load_to_the_same_rules(void **state) {
    (void)state;
    pk_rules *rules = set(load(SAMPLE), "name=a \"b\"\\\n# c\u2028Ægir 🌊");
    set(set(rules, "layers.null={}"), "layers.<<.priority=-2");
    const char *yaml = shown(rules, PK_RULES_YAML), *json = shown(rules, PK_RULES_JSON);
    assert_string_equal(shown(parse(yaml), PK_RULES_YAML), yaml);
    assert_string_equal(shown(parse(yaml), PK_RULES_JSON), json);
    assert_contains(yaml, "min_gap: 0.25mm  # 12.5 m on the ground\n");
    assert_contains(yaml, "min_area: 2000m2  # 0.8 mm2 on the map\n");
    assert_contains(json, "{\"value\": \"0.03km\", \"map_mm\": 0.6, \"ground_m\": 30}");
}

static void doubtful_rules_get_one_warning(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"constraints.accuracy.max_shift=0.1mm", "cannot be opened"},
        {"constraints.legibility.min_gap=50mm", "check the unit"},
        {"operators.A=[eliminate]", "does nothing in operators.A"},
        {"operators.feature=[eliminate]", "nothing that enlarges"},
        {"layers.shore.overrides=[{where: a}]", "changes nothing"},
    };
    assert_int_equal(pk_rules_warning_count(load(SAMPLE)), 0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const pk_rules *rules = set(set(load(SAMPLE), "layers.dikes.overrides=[]"), cases[i][0]);
        assert_int_equal(pk_rules_warning_count(rules), 1);
        assert_contains(pk_rules_warning_at(rules, 0), cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_scale_alone_gives_the_defaults),
        sandbox_test(every_preset_is_valid_and_every_limit_has_a_default),
        scratch_test(the_manual_names_every_key),
        scratch_test(version_1_keeps_its_meaning),
        scratch_test(version_1_keeps_its_statements),
        scratch_test(a_plane_in_feet_converts_both_kinds_of_unit),
        scratch_test(the_narrower_level_and_the_later_override_win),
        scratch_test(set_wins_over_layers_and_overrides),
        scratch_test(set_on_a_layer_drops_no_other_and_keeps_its_sql),
        scratch_test(a_failed_set_changes_nothing),
        sandbox_test(extends_merges_key_by_key_from_the_files_own_folder),
        scratch_test(anchors_merge_keys_and_commas_in_braces_work),
        sandbox_test(files_from_windows_read_the_same),
        scratch_test(shown_rules_load_to_the_same_rules),
        scratch_test(doubtful_rules_get_one_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
