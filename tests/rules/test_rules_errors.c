/* Bad rules are refused with their place and cause. */
#include <string.h>

#include "rules/resolve.h"
#include "support/sandbox.h"

/* Loads and checks the text as r.yaml, which must fail. */
static const char *refusal(const char *yaml) {
    write_file("r.yaml", yaml);
    pk_rules *rules = NULL;
    pk_error error;
    pk_status status = pk_rules_load("r.yaml", &rules, &error);
    if (!status)
        status = pk_rules_check(rules, &error);
    pk_rules_free(rules);
    require(status == PK_BAD_RULES, "status %d for %.200s", status, yaml);
    return text_of("%s", error.message);
}

static void each_mistake_is_named(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"constraints:\n  legibility:\n    min_gpa: 1mm",
         "r.yaml:3:5: unknown key 'min_gpa' in constraints.legibility; did you mean 'min_gap'?"},
        {"min_gap: 1mm", "it belongs in constraints.legibility"},
        {"keep: a",
         "r.yaml:1:1: unknown key 'keep' at the top level; it belongs in fields or in a layer"},
        {"layers: {a: {scale: 5}}", "it belongs at the top level"},
        {"search.max_states: 3", "dotted paths are for --set"},
        {"search: {max_states:3}", "put a space after the colon"},
        {"scale: 1:5\nscale: 1:6", "r.yaml:2:1: duplicate key 'scale', first given at r.yaml:1:1"},
        {"constraints: {size: {min_area: 4}}", "r.yaml:1:32: min_area: '4' has no unit"},
        {"constraints: {size: {min_area: }}", "min_area has no value"},
        {"constraints: {size: {min_area: [1mm2]}}", "one value, not a list"},
        {"constraints: {accuracy: {max_shift: -1m}}", "-1m is out of range"},
        {"constraints: {size: {too_small: elminate}}", "did you mean 'eliminate'?"},
        {"constraints: {size: {hard: maybe}}", "expected false or true"},
        {"constraints: {topology: {hard: false}}", "topology is always kept"},
        {"constraints: {size: 4mm2}", "expected 'key: value' in constraints.size"},
        {"scale: 1:1000\nconstraints: {legibility: {min_gap: 1km}}",
         "r.yaml:2:37: min_gap: 1km (1000mm at 1:1000) is out of range"},
        {"constraints: {legibility: {min_gap: 0, line_width: 0, tolerance: 0}}", "add up to 0mm"},
        {"layers: {a: {symbol: {color: '#12345'}}}",
         "r.yaml:1:30: color: '#12345' is not a colour"},
        {"layers: {a: {symbol: {casing: grey}}}", "expected '#rrggbb', '#rgb' or none"},
        {"layers:\n  a:\n    symbol:\n      fill: #fff", "a bare # opens a comment"},
        {"layers: {a: {symbol: {dash: [1mm]}}}", "r.yaml:1:29: dash takes up to 4 pairs"},
        {"layers: {a: {symbol: {dash: [1mm, 2]}}}", "r.yaml:1:35: dash: '2' has no unit"},
        {"scale: 1:1000\nlayers: {a: {symbol: {dash: [1km, 1m]}}}",
         "r.yaml:2:30: dash: 1km (1000mm at 1:1000) is out of range"},
        {"scale: 1:0", "out of range"},
        {"search: {max_states: 2.5}", "not a whole number"},
        {"novelty: 1\nversion: 2", "r.yaml:2:10: rules of version 2 need a newer Perkal"},
        {"operators: {A: [gausian]}", "r.yaml:1:17: unknown operator 'gausian'; did you mean"},
        {"operators: {A: [{gaussian: {sigam: 1mm}}]}", "did you mean 'sigma'?"},
        {"operators: {A: [{gaussian: {sigma: -1mm}}]}", "out of range"},
        {"operators: {A: [{gaussian: 1mm}]}", "{NAME: {PARAMETER: VALUE}}"},
        {"operators: {a: [relax]}", "did you mean 'A'?"},
        {"layers: [a, b]", "layers takes names with their rules"},
        {"other_layers: drop", "no layer reaches the map"},
        {"layers: {a: {overrides: [{priority: 1}]}}", "needs 'where'"},
        {"layers: {a: {overrides: {where: b}}}", "takes a list"},
        {"layers: {a: *b}", "needs an anchor &b"},
        {"layers: &a {b: *a}", "needs an anchor &a"},
        {"search:\n  max_rounds: 1\n\tmax_states: 1", "not both"},
        {"search: {max_states: 1", "not valid YAML"},
        {"name: a\n---\nname: b", "second YAML document"},
        {"scale: 5\nname: Z\xFCrich", "r.yaml:2:8: not text in UTF-8"},
        {"name: \"a\\0b\"", "NUL"},
        {"layers: !include more.yaml", "no YAML tag"},
        {"[a]: 1", "a key must be a name"},
        {"- a", "not a list"},
        {"", "r.yaml:1:1: the file holds no rules"},
        {"extends: gone.yaml", "r.yaml:1:10: cannot extend gone.yaml: No such file"},
        {"extends: defualt", "did you mean 'default'?"},
        {"extends: ./r.yaml", "extend themselves: r.yaml -> ./r.yaml"},
        {"series: [{scale: 50k}, {scale: 50000}]",
         "r.yaml:1:24: series has two entries at 1:50000"},
        {"series: [{scale: 1:5, layer: 1}]", "r.yaml:1:23: unknown key 'layer'"},
        {"series: [{}]", "needs a scale"},
        {"layers: {a: {rank: {order: [b]}}}", "r.yaml:1:28: rank needs 'field'"},
        {"layers: {a: {rank: {field: c, order: [b, b]}}}", "order lists 'b' twice"},
        {"layers: {a: {group_by: {b: c}}}", "group_by takes a list of names"},
        {"layers: {a: {merge: {within: 1}}}", "no unit"},
        {"layers: {a: {domains: [b]}}", "domains takes fields"},
        {"layers: {a: {domains: {b: {min: 2, max: 1}}}}", "the domain of 'b' allows no value"},
        {"layers: {a: {domains: {b: {requierd: true}}}}", "did you mean 'required'?"},
        {"relations: [{layer: a}]", "either 'inside' or 'outside'"},
        {"relations: [{layer: a, inside: a}]", "two different layers"},
        {"relations: [{layer: a, inside: b, repair: clpi}]", "did you mean 'clip'?"},
        {"constraints: {size: {too_small: {to_pont: a}}}", "{to_point: LAYER}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(refusal(cases[i][0]), cases[i][1]);
}

static void a_bad_set_names_its_key(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"scale", "--set scale: expected KEY=VALUE"},
        {"search..max_states=1", "expected KEY=VALUE"},
        {"layers.'a.priority=1", "expected KEY=VALUE"},
        {"search.max_state=1", "--set search.max_state: unknown key 'max_state'"},
        {"search=", "expected 'key: value'"},
        {"search.max_states.x=1", "one value"},
        {"operators.A=relax,fill", "write [relax,fill]"},
        {"operators.A=[relax", "--set operators.A: not valid YAML"},
        {"layers.a.overrides.0.priority=1", "no override '0'"},
        {"extends=default", "only in a file"},
    };
    pk_rules *rules = NULL;
    pk_error error;
    assert_int_equal(pk_rules_load(NULL, &rules, &error), PK_OK);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(pk_rules_set(rules, cases[i][0], &error), PK_BAD_RULES);
        assert_contains(error.message, cases[i][1]);
    }
    pk_rules_free(rules);
}

static void overrides_that_fit_only_alone_are_refused_together(void **state) {
    (void)state;
    pk_rules *rules = NULL;
    pk_error error;
    assert_int_equal(pk_rules_parse("scale: 1000\nlayers: {a: {overrides: [\n"
                                    "{where: b, constraints: {legibility: {min_gap: 0}}},\n"
                                    "{where: c, constraints: {legibility: {line_width: 0, "
                                    "tolerance: 0}}}]}}",
                                    "r.yaml", &rules, &error),
                     PK_OK);
    assert_int_equal(pk_rules_check(rules, &error), PK_OK);
    pk_arena arena = {0};
    pk_limits limits;
    assert_int_equal(pk_rules_limits(&arena, rules, "a", (bool[]){true, true}, 1, &limits, &error),
                     PK_BAD_RULES);
    assert_contains(error.message, "r.yaml:3:");
    pk_arena_free(&arena);
    pk_rules_free(rules);
}

static const char *repeated(const char *part, size_t count) {
    size_t length = strlen(part);
    char *text = scratch(count * length + 1, 1);
    for (size_t i = 0; i < count * length; i++)
        text[i] = part[i % length];
    return text;
}

static void excess_is_refused(void **state) {
    (void)state;
    assert_contains(refusal(repeated("#", (1 << 20) + 1)), "larger than 1 MiB");
    assert_contains(refusal(repeated("[", 100000)), "nested more than 32");
    assert_contains(refusal(repeated("- a\n", 2001)), "more than 2000 entries");
    assert_contains(refusal(text_of("extends: [%s]", repeated("default,", 33))), "more than 32");
    const char *doubling = "a0: &a0 [x, x]\n";
    for (int i = 1; i < 60; i++)
        doubling = text_of("%sa%d: &a%d [*a%d, *a%d]\n", doubling, i, i, i - 1, i - 1);
    assert_contains(refusal(doubling), "with aliases written out");
    write_file("other.yaml", "extends: r.yaml");
    assert_contains(refusal("extends: other.yaml"), "r.yaml -> other.yaml -> r.yaml");
}

/* Under the sanitizers, this walks the parser through most half-written states. */
static void damaged_rules_load_or_are_refused(void **state) {
    (void)state;
    static const char damage[] = "\0:{[,&*-'1";
    char *text = read_file(PK_TEST_SOURCE_DIR "/tests/samples/rules-v1.yaml");
    size_t refused = 0, length = strlen(text);
    for (size_t i = 0; i < length; i++) {
        char kept = text[i];
        text[i] = damage[i % (sizeof damage - 1)];
        pk_rules *rules = NULL;
        pk_error error;
        pk_status status = pk_rules_parse(text, "r.yaml", &rules, &error);
        if (status) {
            assert_true(status == PK_BAD_RULES && !rules);
            assert_memory_equal(error.message, "r.yaml:", 7);
            refused++;
        }
        pk_rules_free(rules);
        text[i] = kept;
    }
    assert_in_range(refused, length / 2, length - 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(each_mistake_is_named),
        scratch_test(a_bad_set_names_its_key),
        scratch_test(overrides_that_fit_only_alone_are_refused_together),
        sandbox_test(excess_is_refused),
        sandbox_test(damaged_rules_load_or_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
