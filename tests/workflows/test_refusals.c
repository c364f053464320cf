/* What would exhaust the machine is refused, by a command whose memory and time are capped. */
#include <stdlib.h>
#include <sys/resource.h>

#include "support/command.h"
#include "support/layers.h"

/* Commands inherit both caps. AddressSanitizer reserves terabytes, so it must do the counting. */
static int set_caps(void **state) {
    (void)state;
    const rlim_t seconds = 10;
#ifdef __SANITIZE_ADDRESS__
    int failed = setenv("ASAN_OPTIONS", "hard_rss_limit_mb=500", 1); // NOLINT(*-mt-unsafe)
#else
    const rlim_t bytes = 1 << 30;
    int failed = setrlimit(RLIMIT_DATA, &(struct rlimit){bytes, bytes});
#endif
    return failed || setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
}

static void assert_refused(command_result result, const char *words) {
    assert_status(result, 2);
    assert_contains(result.err, words);
}

static void every_command_refuses_a_country_at_1_to_10(void **state) {
    (void)state;
    write_features("in.gpkg", "land", {"POLYGON ((2e5 4e6, 8e5 4e6, 5e5 5e6, 2e5 4e6))", NULL});
    write_file("r.yaml", "scale: 1:10");
    write_file("series.yaml", "series: [{scale: 1:10}, {scale: 1M}]");
    static const char *const commands[][10] = {
        {"generalize", "in.gpkg", "--scale", "1:10", "-o", "out.gpkg"},
        {"segment", "in.gpkg", "--scale", "1:10", "-o", "out.gpkg"},
        {"series", "in.gpkg", "--rules", "series.yaml", "-o", "out"},
        {"audit", "in.gpkg", "--scale", "1:10"},
        {"audit", "in.gpkg", "in.gpkg", "--scale", "1:10"},
        {"measure", "in.gpkg", "--scale", "1:10"},
        {"tune", "in.gpkg", "--scale", "1:10", "--vary", "search.max_states=4,8", "-o", "out.gpkg"},
        {"rules", "init", "in.gpkg", "--scale", "1:10"},
        {"rules", "check", "r.yaml", "in.gpkg"},
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        assert_refused(run_arguments(commands[i]), "m long on paper");
    assert_int_equal(count_files("."), 3);
}

static void rules_that_explode_are_refused(void **state) {
    (void)state;
    const char *aliases = "a0: &a0 {x: 1}\n", *nesting = "[";
    for (int i = 1; i < 60; i++)
        aliases = text_of("%sa%d: &a%d {<<: *a%d, y%d: *a%d}\n", aliases, i, i, i - 1, i, i - 1);
    write_file("r.yaml", aliases);
    assert_refused(run_perkal("rules", "check", "r.yaml"), "with aliases written out");
    for (int i = 0; i < 21; i++) {
        nesting = text_of("%s%s", nesting, nesting);
        if (i == 15)
            assert_refused(run_perkal("rules", "show", "--set", text_of("series=%s", nesting)),
                           "nested more than 32");
    }
    write_file("r.yaml", nesting);
    assert_refused(run_perkal("rules", "check", "r.yaml"), "larger than 1 MiB");
}

static void tabs_indent_unless_they_are_mixed_with_spaces(void **state) {
    (void)state;
    write_file("r.yaml", "scale:\t250k\r\nlayers:\r\n\troads:\r\n\t\toverrides:\r\n"
                         "\t\t\t- where: a = 1\r\n\t\t\t\tpriority: 77\r\n");
    assert_contains(run_perkal("rules", "show", "r.yaml").out, "priority: 77");
    write_file("r.yaml", "layers:\n    roads:\n\tpriority: 77\n");
    assert_refused(run_perkal("rules", "show", "r.yaml"), "r.yaml:3:1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(every_command_refuses_a_country_at_1_to_10),
        sandbox_test(rules_that_explode_are_refused),
        sandbox_test(tabs_indent_unless_they_are_mixed_with_spaces),
    };
    return cmocka_run_group_tests(tests, set_caps, NULL);
}
