/* perkal rules, from outside. */
#include "support/command.h"

static void check_gives_a_verdict(void **state) {
    (void)state;
    write_file("r.yaml", "scale: 50k\nconstraints: {accuracy: {max_shift: 1m}}");
    command_result result = run_perkal("rules", "check", "r.yaml");
    assert_status(result, 0);
    assert_string_equal(result.out, "r.yaml: valid at 1:50000\n");
    assert_contains(result.err, "warning: r.yaml:2:37: max_shift");
    assert_status(run_perkal("rules", "check", "--rules", "r.yaml", "--strict"), 1);
    result = run_perkal("rules", "check", "r.yaml", "--scale", "1:2000", "--json");
    assert_string_equal(result.out, "{\"valid\": true, \"error\": null, \"warnings\": []}\n");
}

static void bad_rules_and_usage_exit_2(void **state) {
    (void)state;
    write_file("r.yaml", "'scale\"': 5");
    command_result result = run_perkal("rules", "check", "r.yaml", "--json");
    assert_status(result, 2);
    assert_contains(result.err, "r.yaml:1:1: unknown key");
    assert_contains(result.out,
                    "\"valid\": false, \"error\": \"r.yaml:1:1: unknown key 'scale\\\"'");
    result = run_perkal("rules", "show", "gone.yaml");
    assert_status(result, 2);
    assert_string_equal(result.out, "");
    assert_contains(result.err, "gone.yaml: cannot read the rules");
    assert_status(run_perkal("rules"), 2);
    assert_status(run_perkal("rules", "print"), 2);
    assert_status(run_perkal("rules", "check", "default", "--rules", "default"), 2);
}

static void show_prints_rules_that_load_again(void **state) {
    (void)state;
    command_result first =
        run_perkal("rules", "show", "--scale", "1:250,000", "--set", "layers.roads.priority=6");
    assert_status(first, 0);
    assert_contains(first.out, "min_gap: 0.2mm  # 50 m on the ground");
    write_file("shown.yaml", first.out);
    assert_string_equal(run_perkal("rules", "show", "shown.yaml").out, first.out);
    assert_contains(run_perkal("rules", "show", "shown.yaml", "--json").out, "\"scale\": 250000,");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(check_gives_a_verdict),
        sandbox_test(bad_rules_and_usage_exit_2),
        sandbox_test(show_prints_rules_that_load_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
