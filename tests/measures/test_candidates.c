/* Blana's choice, on the values that the thesis prints for its line 1018. */
#include "measures/statistics/candidates.h"
#include "measures/statistics/clustering.h"
#include "support/measuring.h"

/* The tolerances 60 to 280 m in steps of 20, and then the sweep's last, 1,000 m. */
static const pk_point PUBLISHED[] = {
    {174.831, 69.557203}, {222.071, 70.348700}, {246.064, 71.157125}, {270.006, 71.565600},
    {280.513, 71.889990}, {292.937, 72.185336}, {301.410, 72.285748}, {322.685, 72.523828},
    {333.470, 72.675910}, {343.703, 72.842044}, {360.826, 73.003972}, {360.826, 73.003972},
    {1029.166, 74.639326}};

static size_t tolerance_of(size_t index) {
    return 60 + 20 * index;
}

static pk_candidate *published(size_t least, size_t most) {
    pk_candidate *all = scratch(COUNT_OF(PUBLISHED), sizeof *all);
    for (size_t i = 0; i < COUNT_OF(PUBLISHED); i++)
        all[i] = (pk_candidate){.modified_hausdorff = PUBLISHED[i].x,
                                .turning_difference = PUBLISHED[i].y,
                                .close_vertices = tolerance_of(i) < least,
                                .flaw = tolerance_of(i) > most ? "too far" : NULL};
    return all;
}

static const char *ranked(pk_candidate *all, int level) {
    pk_ranking ranking = pk_rank_candidates(scratch_arena(), all, COUNT_OF(PUBLISHED));
    assert_int_equal(ranking.level, level);
    const char *list = "";
    for (size_t i = 0; i < ranking.count; i++)
        list = text_of("%s%s%zu", list, i ? " " : "", tolerance_of(ranking.order[i]));
    return list;
}

static void it_picks_100_for_the_larger_scale(void **state) {
    (void)state;
    pk_candidate *all = published(60, 120);
    assert_string_equal(ranked(all, 0), "100 60 120 80");
    const double silhouettes[] = {0, 0.2034, 0.6577, 0.6198};
    for (size_t i = 0; i < COUNT_OF(silhouettes); i++)
        assert_near(all[i].silhouette, silhouettes[i], 1e-4);
}

static void it_picks_280_for_the_smaller_scale(void **state) {
    (void)state;
    pk_candidate *all = published(120, 280);
    assert_string_equal(ranked(all, 0), "280 140 260 240 220 200 180 160 120");
    const double silhouettes[] = {0.6991, 0.7638, 0.7048, 0.5163, 0.2626,
                                  0.6013, 0.7169, 0.7245, 0.7245};
    for (size_t i = 0; i < COUNT_OF(silhouettes); i++)
        assert_near(all[i + 3].silhouette, silhouettes[i], 1e-4);
}

static void few_or_like_survivors_give_the_largest_tolerance(void **state) {
    (void)state;
    assert_string_equal(ranked(published(60, 100), 0), "100 80 60");
    pk_candidate *all = published(60, 120);
    all[1] = all[2] = all[3] = all[0];
    assert_string_equal(ranked(all, 0), "120 100 80 60");
}

static void the_filter_yields_level_by_level(void **state) {
    (void)state;
    pk_candidate *all = published(1000, 80);
    assert_string_equal(ranked(all, 1), "80 60");
    all[0].bottlenecks = 0.10;
    all[1].sharp_corners = 0.15;
    assert_string_equal(ranked(all, 2), "60");
    all[0].bottlenecks = 0.16;
    assert_string_equal(ranked(all, 3), "80");
    all[1].flaw = "too far";
    assert_string_equal(ranked(all, PK_FILTER_LEVELS), "");
}

static pk_partition halved(const pk_point *points, size_t count, pk_linkage linkage) {
    pk_partition partition = pk_partition_start(scratch_arena(), points, count);
    while (partition.cluster_count > 2)
        pk_partition_merge(&partition, linkage);
    return partition;
}

/* The point at 6 joins the pair at 0 and 2 just if the last point is dearer than that. */
static void linkages_differ_in_what_they_join(void **state) {
    (void)state;
    const double costs[PK_LINKAGE_COUNT] = {[PK_LINKAGE_SINGLE] = 4,
                                            [PK_LINKAGE_AVERAGE] = 5,
                                            [PK_LINKAGE_COMPLETE] = 6,
                                            [PK_LINKAGE_WARD] = 5.7735};
    for (pk_linkage linkage = 0; linkage < PK_LINKAGE_COUNT; linkage++)
        for (int side = -1; side <= 1; side += 2) {
            pk_point points[] = {{0, 0}, {2, 0}, {6, 0}, {6 + costs[linkage] + side * 0.01, 0}};
            assert_int_equal(halved(points, 4, linkage).labels[2], side > 0 ? 0 : 2);
        }
}

static void complete_linkage_misplaces_80(void **state) {
    (void)state;
    pk_point points[4];
    for (size_t i = 0; i < COUNT_OF(points); i++)
        points[i] = (pk_point){PUBLISHED[i].x / 1029.166, PUBLISHED[i].y / 74.639326};
    pk_partition partition = halved(points, 4, PK_LINKAGE_COMPLETE);
    assert_near(pk_silhouette(&partition, 1), -0.2034, 1e-4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(it_picks_100_for_the_larger_scale),
        scratch_test(it_picks_280_for_the_smaller_scale),
        scratch_test(few_or_like_survivors_give_the_largest_tolerance),
        scratch_test(the_filter_yields_level_by_level),
        scratch_test(linkages_differ_in_what_they_join),
        scratch_test(complete_linkage_misplaces_80),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
