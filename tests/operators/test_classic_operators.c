/* The classic operators as pure functions, on worked values; and their page of the manual. */
#include <string.h>

#include "geometry/thin.h"
#include "operators/bends/fit.h"
#include "operators/registry.h"
#include "operators/simplify/classic.h"
#include "operators/smooth/smoothing.h"
#include "support/sandbox.h"

#define LINE(...)                                                                                  \
    ((pk_line){(pk_point[]){__VA_ARGS__}, sizeof((pk_point[]){__VA_ARGS__}) / sizeof(pk_point),    \
               false})

static pk_point worked_points[] = {{0, 0},  {2, 1},  {5, 0},  {8, 1},  {9, 5},
                                   {12, 7}, {15, 6}, {17, 1}, {21, 2}, {24, 0}};
static const pk_line WORKED = {worked_points, COUNT_OF(worked_points), false};

static void release(void *arena) {
    pk_arena_free(arena);
}

static pk_arena *new_arena(void) {
    return defer(scratch(1, sizeof(pk_arena)), release);
}

static const char *kept(pk_line line, const bool *keep) {
    const char *digits = "";
    for (size_t i = 0; i < line.count; i++)
        digits = keep[i] ? text_of("%s%zu", digits, i) : digits;
    return digits;
}

static void assert_thins(const bool *keep, const char *indices, double length, double offset) {
    assert_string_equal(kept(WORKED, keep), indices);
    assert_near(pk_line_length(pk_line_marked(new_arena(), WORKED, keep)), length, 1e-4);
    double greatest = 0;
    for (const char *at = indices; at[1]; at++)
        for (int i = at[0] - '0'; i < at[1] - '0'; i++)
            greatest = pk_max(greatest,
                              pk_edge_distance_squared(worked_points[i], worked_points[at[0] - '0'],
                                                       worked_points[at[1] - '0']));
    assert_near(sqrt(greatest), offset, 1e-4);
}

static void simplifiers_keep_the_worked_vertices(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    assert_near(pk_line_length(WORKED), 32.5654, 1e-4);
    assert_thins(pk_nth_point_marks(arena, WORKED, 4), "0489", 26.2705, 3.0110);
    assert_thins(pk_radial_marks(arena, WORKED, 4), "0246789", 30.5997, 1.7179);
    assert_thins(pk_perpendicular_marks(arena, WORKED, 1.2), "03456789", 32.0670, 0.7442);
    assert_thins(pk_angular_marks(arena, WORKED, 50), "03579", 30.1547, 1.6645);
    assert_thins(pk_reumann_witkam_marks(arena, WORKED, 2), "013456789", 32.2408, 1);
    assert_thins(pk_thin_marks(arena, WORKED, 1.5, NULL), "0356789", 31.5495, 1.3868);
    assert_thins(pk_lang_marks(arena, WORKED, 1.5, 4), "0356789", 31.5495, 1.3868);
    assert_thins(pk_thin_marks(arena, WORKED, 2, NULL), "03579", 30.1547, 1.6645);
    assert_thins(pk_lang_marks(arena, WORKED, 2, 4), "03579", 30.1547, 1.6645);
    assert_thins(pk_visvalingam_whyatt_marks(arena, WORKED, 6), "034679", 30.7244, 1.5556);
}

static void distances_are_to_the_edge_not_its_line(void **state) {
    (void)state;
    pk_line spike = LINE({0, 0}, {15, 0.5}, {10, 0});
    assert_string_equal(kept(spike, pk_thin_marks(new_arena(), spike, 1, NULL)), "012");
}

static void effective_areas_never_fall(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    const double expected[] = {2.5, 2.5, 16.5, 11.5, 4.5, 72, 16.5, 5.5};
    const double *areas = pk_effective_areas(arena, WORKED);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_near(areas[i + 1], expected[i], 1e-9);
    pk_line zigzag = LINE({0, 0}, {1, 2}, {2, -1}, {4, 0});
    assert_string_equal(kept(zigzag, pk_visvalingam_whyatt_marks(arena, zigzag, 2.2)), "0123");
}

static void a_polynomial_fits_by_least_squares(void **state) {
    (void)state;
    pk_line data = LINE({2, 6.91}, {4, 9.62}, {6, 9.74}, {8, 10.01}, {10, 11.48}, {12, 11.90});
    pk_polynomial fit = pk_polynomial_fit(data.points, data.count, 1);
    assert_near(fit.coefficients[0], 6.863333, 1e-6);
    assert_near(fit.coefficients[1], 0.44, 1e-6);
    double squares = 0;
    for (size_t i = 0; i < data.count; i++)
        squares +=
            pow(fit.coefficients[0] + fit.coefficients[1] * data.points[i].x - data.points[i].y, 2);
    assert_near(squares, 1.989333, 1e-6);
}

static void smoothing_spares_open_ends_and_wraps_on_rings(void **state) {
    (void)state;
    pk_arena *arena = new_arena();
    pk_line peak = LINE({0, 0}, {1, 0}, {2, 35}, {3, 0}, {4, 0});
    assert_near(pk_polynomial_smooth(arena, peak, 2, 2).points[2].y, 17, 1e-9);
    assert_near(pk_polynomial_smooth(arena, peak, 2, 1).points[2].y, 7, 1e-9);
    assert_near(pk_polynomial_smooth(arena, peak, 2, 2).points[1].y, 0, 0);
    pk_line ring = LINE({0, 35}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {0, 35});
    ring.closed = true;
    const double expected[] = {17, 12, -3, -3, 12, 17};
    for (size_t i = 0; i < ring.count; i++)
        assert_near(pk_polynomial_smooth(arena, ring, 2, 2).points[i].y, expected[i], 1e-9);
}

static void a_similarity_fits_the_worked_square(void **state) {
    (void)state;
    pk_point from[] = {{0, 0}, {10, 0}, {10, 10}, {0, 10}};
    pk_point to[] = {{100, 200}, {116, 188}, {128.4, 204}, {112, 216}};
    pk_moments moments = pk_moments_of(from, to, 4);
    pk_transform t;
    assert_true(pk_fit_similarity(&moments, &t));
    assert_near(t.a, 1.61, 1e-9);
    assert_near(t.b, 1.21, 1e-9);
    assert_near(t.c, 100, 1e-9);
    assert_near(t.f, 200, 1e-9);
    assert_near(hypot(t.a, t.b), 2.014001, 1e-6);
    assert_near(atan2(t.b, t.a) * 180 / PK_PI, 36.9268, 1e-4);
    double squares = 0;
    for (size_t i = 0; i < 4; i++)
        squares += pk_distance_squared(pk_transformed(t, from[i]), to[i]);
    assert_near(sqrt(squares / 4), 0.141421, 1e-6);
}

static void an_affine_is_recovered_unless_it_mirrors_or_is_loose(void **state) {
    (void)state;
    pk_point from[] = {{0, 0}, {1, 0}, {0, 1}};
    pk_moments moments = pk_moments_of(from, (pk_point[]){{5, -1}, {7, -1}, {6, 2}}, 3);
    pk_transform t;
    assert_true(pk_fit_affine(&moments, &t));
    assert_near(pk_distance(pk_transformed(t, (pk_point){1, 1}), (pk_point){8, 2}), 0, 1e-9);
    assert_near(hypot(t.a, t.d), 2, 1e-9);
    assert_near(hypot(t.b, t.e), 3.162278, 1e-6);
    assert_near(atan2(-t.d, t.a), 0, 1e-9);
    assert_near(atan2(t.b, t.e) * 180 / PK_PI, 18.4349, 1e-4);
    moments = pk_moments_of(from, (pk_point[]){{0, 0}, {-1, 0}, {0, 1}}, 3);
    assert_false(pk_fit_affine(&moments, &t));
    moments = pk_moments_of((pk_point[]){{0, 0}, {1, 1}, {3, 3}}, from, 3);
    assert_false(pk_fit_affine(&moments, &t));
}

static size_t occurrences(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static void assert_listed_in_brief(const char *page, const pk_operator *operation) {
    const char *start = strstr(
        strstr(page, "## Operators for whole features"),
        text_of(operation->kinds == PK_FOR_DRAWING ? "`%s`" : "\n| `%s` |", operation->name));
    require(start, "docs/operators.md has no row for %s", operation->name);
    const char *row = text_of("%.*s", (int)strcspn(start + 1, "\n"), start + 1);
    for (size_t i = operation->result_count; operation->kinds != PK_FOR_DRAWING &&
                                             i < PK_MAX_PARAMETERS && operation->parameters[i].name;
         i++)
        assert_contains(row, text_of("`%s`", operation->parameters[i].name));
}

static void the_manual_lists_just_these_operators_and_parameters(void **state) {
    (void)state;
    const char *page = read_file(PK_TEST_SOURCE_DIR "/docs/operators.md");
    size_t count = 0;
    for (size_t i = 0; pk_operators[i]; i++) {
        const pk_operator *operation = pk_operators[i];
        if (!operation->draw && !(operation->kinds & PK_FOR_RING)) {
            assert_listed_in_brief(page, operation);
            continue;
        }
        count++;
        const char *start = strstr(page, text_of("## `%s`\n", operation->name));
        require(start, "docs/operators.md has no section on %s", operation->name);
        const char *end = strstr(start, "\n##");
        const char *section =
            text_of("%.*s", (int)(end ? (size_t)(end - start) : strlen(start)), start);
        size_t listed = 0;
        for (; listed < PK_MAX_PARAMETERS && operation->parameters[listed].name; listed++)
            assert_contains(section, text_of("\n| `%s` |", operation->parameters[listed].name));
        require(occurrences(section, "\n| `") == listed, "%s has fewer parameters than its section",
                operation->name);
        const char *picture = text_of("images/operators/%s.svg", operation->name);
        assert_contains(section, picture);
        require(file_exists(text_of(PK_TEST_SOURCE_DIR "/docs/%s", picture)), "%s is missing",
                picture);
    }
    assert_int_equal(occurrences(page, "## `"), count);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(simplifiers_keep_the_worked_vertices),
        scratch_test(distances_are_to_the_edge_not_its_line),
        scratch_test(effective_areas_never_fall),
        scratch_test(a_polynomial_fits_by_least_squares),
        scratch_test(smoothing_spares_open_ends_and_wraps_on_rings),
        scratch_test(a_similarity_fits_the_worked_square),
        scratch_test(an_affine_is_recovered_unless_it_mirrors_or_is_loose),
        scratch_test(the_manual_lists_just_these_operators_and_parameters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
