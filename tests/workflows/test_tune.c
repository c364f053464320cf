/* perkal tune, from outside. */
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "perkal/tune.h"
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"
#include "support/terrain.h"

#define SHIFT(values) ("constraints.accuracy.max_shift=" values)
#define GAP(values) ("constraints.legibility.min_gap=" values)
#define STUDY "study.gpkg"
#define tune(...) run_perkal("tune", "in.gpkg", "--scale", "1:1000000", "-o", STUDY, __VA_ARGS__)

static void write_coast(double radius) {
    rng random = {3};
    shape_list coast = {0};
    add_shape(&coast, shape_of_ring(random_coast(&random, (pk_point){5e5, 4e6}, radius, 60)));
    write_shapes("in.gpkg", "land", coast);
}

static const char *column(const char *expression) {
    return query_text(STUDY,
                      text_of("SELECT group_concat(%s, ' ') FROM perkal_trials", expression));
}

static double of_best(const char *name) {
    return query_number(
        STUDY,
        text_of("SELECT %s FROM perkal_trials t, perkal_study WHERE t.id = best_trial", name));
}

static void a_grid_is_judged_by_one_yardstick(void **state) {
    (void)state;
    write_coast(1500);
    command_result result =
        tune("--vary", SHIFT("0.2mm,0.25mm"), "--vary", GAP("0.01mm,0.2mm"), "--minimize",
             "pockets", "--minimize", "mean_shift", "--measure", "frechet", "--csv");
    assert_status(result, 0);
    assert_contains(result.out, "id,phase,outcome,on_front,accuracy_max_shift,legibility_min_gap,");
    assert_string_equal(column("accuracy_max_shift || '/' || legibility_min_gap"),
                        "0.2/0.01 0.2/0.2 0.25/0.01 0.25/0.2");
    /* The loose trials meet their own rules, which is not good enough. */
    assert_string_equal(column("outcome || own_met"), "not_met1 met1 not_met1 met1");
    assert_int_equal(count_rows(STUDY, "perkal_trials WHERE frechet >= shift - 0.001"), 4);
    assert_int_equal(
        count_rows(STUDY, "perkal_trials a WHERE on_front = EXISTS (SELECT 1 FROM perkal_trials b "
                          "WHERE b.pockets <= a.pockets AND b.mean_shift <= a.mean_shift AND "
                          "(b.pockets < a.pockets OR b.mean_shift < a.mean_shift))"),
        0);
    const char *effect = "FROM perkal_effects WHERE measure = 'pockets' AND level = '0.01mm'";
    assert_near(query_number(STUDY, text_of("SELECT mean %s", effect)),
                query_number(STUDY, "SELECT avg(pockets) FROM perkal_trials WHERE id % 2"), 1e-6);
    assert_between(query_number(STUDY, text_of("SELECT explained %s", effect)), 0.9, 1);

    /* The exported rules give the trial's map, of which the audit says what the study did. */
    write_file("trial.yaml", run_perkal("tune", STUDY, "--export", "1").out);
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "trial.yaml", "-o", "map.gpkg"),
                  0);
    assert_status(
        run_perkal("audit", "in.gpkg", "map.gpkg", "--scale", "1:1000000", "-o", "audit.gpkg"), 1);
    assert_string_equal(
        query_text(STUDY, "SELECT group_concat(check_name || value || '/' || violations) FROM "
                          "perkal_trial_quality WHERE trial_id = 1 AND judged_by = 'base'"),
        query_text("audit.gpkg", "SELECT group_concat(check_name || value_after || '/' || "
                                 "violations_after) FROM perkal_quality WHERE skipped IS NULL"));
    assert_status(tune("--overwrite", "--reference", "map.gpkg", "--vary", SHIFT("0.2mm"), "--vary",
                       GAP("0.01mm,0.2mm")),
                  0);
    assert_string_equal(column("reference_distance = 0"), "1 0");
}

static void the_best_trial_has_no_violations_if_any_has_none(void **state) {
    (void)state;
    write_coast(1500);
    assert_status(
        tune("--vary", SHIFT("0.005mm,0.05mm,0.1mm,0.25mm"), "--vary", GAP("0.01mm,0.1mm,0.2mm")),
        0);
    assert_true(count_rows(STUDY, "perkal_trials WHERE on_front AND violations > 0") >= 2);
    assert_near(of_best("violations"), 0, 0);
    assert_near(of_best("on_front"), 1, 0);
}

static void a_fit_recovers_the_settings_of_a_reference(void **state) {
    (void)state;
    write_coast(1500);
    assert_status(run_perkal("generalize", "in.gpkg", "--scale", "1:1000000", "--set",
                             GAP("0.32mm"), "-o", "drawn.gpkg"),
                  0);
    assert_status(tune("--reference", "drawn.gpkg", "--vary", GAP("0.05mm..0.45mm"), "--trials",
                       "16", "--seed", "1"),
                  0);
    assert_near(of_best("legibility_min_gap"), 0.32, 0.03);
    assert_string_equal(query_text(STUDY, "SELECT count(DISTINCT CAST(legibility_min_gap / 0.05 "
                                          "AS INT)) FROM perkal_trials WHERE phase = 'sample'"),
                        "8");
    assert_int_equal(count_rows(STUDY, "perkal_trials WHERE phase = 'search' AND "
                                       "abs(legibility_min_gap - 0.32) < 0.13"),
                     8);
}

enum { TRIALS = 12, KILLED_AFTER = 7 };

static bool die_midway(void *context, const char *stage, double share) {
    (void)context;
    if (strstr(stage, " trials") && share * TRIALS >= KILLED_AFTER - 0.5)
        (void)raise(SIGKILL);
    return true;
}

static const char *const RANGES[] = {GAP("0.1mm..0.3mm"), "search.max_states=2..9"};

static void run_until_killed(void) {
    pk_rules *rules = NULL;
    pk_job job = {.size = sizeof job,
                  .inputs = (const char *[]){"in.gpkg"},
                  .input_count = 1,
                  .output = STUDY,
                  .threads = 3,
                  .progress = die_midway};
    pk_tune_options options = {.size = sizeof options, .variations = {RANGES, 2}, .trials = TRIALS};
    if (!pk_rules_parse("scale: 1:1000000", NULL, &rules, NULL))
        pk_tune(&job, rules, &options, NULL);
    _exit(1);
}

static const char *all_that_is_found(void) {
    return text_of("%s %s %s",
                   column("printf('%d %s %s %s %s %s %s %d', id, phase, legibility_min_gap, "
                          "search_max_states, violations, mean_shift, states, on_front)"),
                   query_text(STUDY, "SELECT group_concat(mean) FROM perkal_effects WHERE measure "
                                     "<> 'seconds'"),
                   query_text(STUDY, "SELECT best_trial FROM perkal_study"));
}

#define search(...) tune("--vary", RANGES[0], "--vary", RANGES[1], "--trials", "12", __VA_ARGS__)

static void a_killed_study_resumes_to_the_same_trials(void **state) {
    (void)state;
    write_coast(700);
    pid_t child = fork();
    if (child == 0)
        run_until_killed();
    int ending = 0;
    assert_int_equal(waitpid(child, &ending, 0), child);
    assert_true(WIFSIGNALED(ending));
    assert_int_equal(count_rows(STUDY, "perkal_trials"), KILLED_AFTER);
    const char *times = text_of("SELECT total(seconds) FROM perkal_trials WHERE id IN (%s)",
                                query_text(STUDY, "SELECT group_concat(id) FROM perkal_trials"));
    double time_before = query_number(STUDY, times);

    assert_contains(search("--resume", "--set", SHIFT("0.3mm")).err, "with other rules");
    assert_contains(search("--resume", "--seed", "5").err, "with another design");
    assert_status(search("--resume", "--threads", "2"), 0);
    assert_int_equal(
        count_rows(STUDY, "perkal_trials WHERE search_max_states = round(search_max_states)"),
        TRIALS);
    assert_near(query_number(STUDY, times), time_before, 0);
    const char *resumed = all_that_is_found();
    assert_status(search("--overwrite", "--threads", "1"), 0);
    assert_string_equal(all_that_is_found(), resumed);

    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 5000 0)", NULL});
    command_result changed = search("--resume");
    assert_status(changed, 2);
    assert_contains(changed.err, "on another input");
}

static void presets_scales_and_selections_can_vary(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 9000 0)", "class=a, b"},
                   {"LINESTRING (0 5000, 9000 5000)", "class=c"});
    write_file("own.yaml", "extends: blana\nsearch: {max_states: 3}\n");
    assert_status(tune("--rules", "own.yaml", "--vary", "scale=500k,1:2000000", "--vary",
                       "layers.roads.keep=class IN ('a, b', 'c'),class = 'c'", "--vary",
                       "preset=default,mitropoulos"),
                  0);
    assert_string_equal(
        column("CAST(scale / 1e5 AS INT) || '/' || features || outcome"),
        "5/2met 5/2met 5/1not_met 5/1not_met 20/2met 20/2met 20/1not_met 20/1not_met");
    const char *rules = run_perkal("tune", STUDY, "--export", "2").out;
    assert_contains(rules, "balloon");
    assert_contains(rules, "max_states: 3");
    assert_contains(rules, "strategy: none");
}

static void a_failed_trial_is_recorded_and_the_rest_go_on(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 9000 0)", NULL});
    command_result result = tune("--vary", "selection.step=0.02mm,0.5mm", "--vary",
                                 "selection.max_tolerance=0.2mm,1mm", "--rules", "blana");
    assert_status(result, 0);
    assert_contains(result.err, "trial 3 failed");
    assert_string_equal(column("outcome || (error NOT NULL) || on_front"),
                        "met01 met01 failed10 met01");
}

static void mistakes_are_refused_before_the_first_trial(void **state) {
    (void)state;
    write_features("in.gpkg", "roads", {"LINESTRING (0 0, 9000 0)", NULL});
    write_file("slip.yaml", "vary: {scale: [100k]}\nminimise: loss\n");
    static const char *const cases[][3] = {
        {"--vary", "constraints.acuracy.max_shift=1mm", "did you mean 'accuracy'"},
        {"--vary", SHIFT("0.2mm,0.3"), "--vary constraints.accuracy.max_shift:"},
        {"--vary", SHIFT("0.3mm..0.1mm"), "the smaller number"},
        {"--vary", SHIFT("0.1mm..300m"), "in one unit"},
        {"--vary", "layers.roads.keep=width > 3", "width"},
        {"--vary", "name=a", "given twice"},
        {"--minimize", "pokets", "did you mean 'pockets'"},
        {"--max-trials", "1", "has 2 trials"},
        {"--trials", "5", "needs a range"},
        {"--study", "slip.yaml", "slip.yaml:2:1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        command_result result = tune("--vary", "name=a,b", cases[i][0], cases[i][1]);
        assert_status(result, 2);
        assert_contains(result.err, cases[i][2]);
    }
    const char *values = "1";
    for (int i = 2; i <= 101; i++)
        values = text_of("%s,%d", values, i);
    assert_contains(tune("--vary", text_of("name=%s", values), "--vary",
                         text_of("search.max_states=%s", values))
                        .err,
                    "the grid has 10,201 trials");
    assert_int_equal(count_files("."), 2);
}

#define SAMPLE(name) (PK_TEST_SOURCE_DIR "/tests/samples/" name)

static void the_samples_of_the_first_formats_are_read(void **state) {
    (void)state;
    assert_contains(run_perkal("tune", SAMPLE("study_1.gpkg")).out, "4 of 4 trials");
    assert_contains(run_perkal("tune", SAMPLE("study_1.gpkg"), "--export", "best").out, "min_gap");
    assert_status(run_perkal("report", SAMPLE("study_1.gpkg"), "-o", "study.html"), 0);
    command_result result = run_perkal("tune", SAMPLE("format_1_source.geojson"), "--study",
                                       SAMPLE("study-v1.yaml"), "-o", STUDY, "--json");
    assert_status(result, 0);
    assert_contains(result.out, "\"goal\": \"maximize\"");
    const char *sample =
        "SELECT group_concat(legibility_min_gap || operators_A) FROM perkal_trials "
        "WHERE phase = 'sample'";
    assert_string_equal(query_text(STUDY, sample), query_text(SAMPLE("study_1.gpkg"), sample));
}

static void a_study_of_the_first_release_is_resumed(void **state) {
    (void)state;
    change_rows(SAMPLE("study_1.gpkg"), "VACUUM INTO '" STUDY "'");
    change_rows(STUDY, "DELETE FROM perkal_trials WHERE id = 4; "
                       "DELETE FROM perkal_trial_rules WHERE trial_id = 4; "
                       "DELETE FROM perkal_trial_quality WHERE trial_id = 4; "
                       "DELETE FROM perkal_trial_operators WHERE trial_id = 4; "
                       "DELETE FROM perkal_trial_maps WHERE trial_id = 4");
    command_result result =
        run_perkal("tune", SAMPLE("format_1_source.geojson"), "--study", SAMPLE("study-v1.yaml"),
                   "--set", "constraints.topology.snap=0mm", "-o", STUDY, "--resume");
    assert_status(result, 0);
    assert_contains(result.err, "begun by another release");
    assert_int_equal(count_rows(STUDY, "perkal_trials"), 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(a_grid_is_judged_by_one_yardstick),
        sandbox_test(the_best_trial_has_no_violations_if_any_has_none),
        sandbox_test(a_fit_recovers_the_settings_of_a_reference),
        sandbox_test(a_killed_study_resumes_to_the_same_trials),
        sandbox_test(presets_scales_and_selections_can_vary),
        sandbox_test(a_failed_trial_is_recorded_and_the_rest_go_on),
        sandbox_test(mistakes_are_refused_before_the_first_trial),
        sandbox_test(the_samples_of_the_first_formats_are_read),
        sandbox_test(a_study_of_the_first_release_is_resumed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
