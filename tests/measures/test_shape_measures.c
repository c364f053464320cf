/* The shape measures of Blana (2022), on worked values. */
#include "measures/shape/signatures.h"
#include "support/measuring.h"

static const char ZIGZAG[] = "0 0, 3 4, 6 0, 9 4, 12 0";
static const char PEAK[] = "0 0, 3 4, 12 0";
static const char CHORD[] = "0 0, 12 0";
static const char HOUSE[] = "0 0, 0 4, 2 5, 4 4, 4 0, 0 0";
static const char SQUARE[] = "0 0, 0 4, 4 4, 4 0, 0 0";
static const char *const PAIRS[][2] = {{ZIGZAG, PEAK}, {ZIGZAG, CHORD}, {HOUSE, SQUARE}};

static double between(const char *name, const char *source, const char *result, double size) {
    return measure_between(name, line_through(source), line_through(result), size);
}

static void expect(const char *name, size_t row, double value, double expected) {
    require(isnan(expected) ? isnan(value) : fabs(value - expected) <= 1e-6,
            "%s, case %zu: %.7f, not %.7f", name, row, value, expected);
}

static void distances_have_their_worked_values(void **state) {
    (void)state;
    const struct {
        const char *name;
        double values[COUNT_OF(PAIRS)];
    } rows[] = {{"hausdorff", {5, 6, 2.236068}},
                {"modified_hausdorff", {2, 3.2, 0.447214}},
                {"frechet", {5, 6, 2.236068}},
                {"turning_area", {0.707607, 0.927295, 0.150968}},
                {"turning_difference", {5.156460, 6.163771, 0.952065}}};
    for (size_t r = 0; r < COUNT_OF(rows); r++)
        for (size_t p = 0; p < COUNT_OF(PAIRS); p++)
            expect(rows[r].name, p, between(rows[r].name, PAIRS[p][0], PAIRS[p][1], 0),
                   rows[r].values[p]);
}

static void fourier_distances_have_theirs_in_eight_steps(void **state) {
    (void)state;
    const double values[][COUNT_OF(PAIRS)] = {
        [PK_SIGNATURE_COMPLEX] = {0.615488, 0.628968, 0.120931},
        [PK_SIGNATURE_ANGLE] = {2.538219, 3.131489, 1.034916},
        [PK_SIGNATURE_CURVATURE] = {0.801405, 0.894427, NAN},
        [PK_SIGNATURE_CENTROID] = {NAN, NAN, 0.118506}};
    for (pk_signature s = 0; s < COUNT_OF(values); s++)
        for (size_t p = 0; p < COUNT_OF(PAIRS); p++)
            expect(text_of("signature %u", s), p,
                   pk_fourier_distance(scratch_arena(), line_through(PAIRS[p][0]),
                                       line_through(PAIRS[p][1]), s, 100),
                   values[s][p]);
}

static void turning_functions_have_their_worked_values(void **state) {
    (void)state;
    const char *lines[] = {ZIGZAG, PEAK, CHORD, HOUSE, SQUARE};
    const double lengths[] = {6.563771, 2.345520, 1, 5.712389, 5.712389};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        expect("turning_length", i, measure_of("turning_length", line_through(lines[i]), 0),
               lengths[i]);
    /* These two are printed in the thesis. */
    assert_near(pk_turning_difference_of(74.945213, 762, 58.540714, 150), 63.421450, 1e-6);
    pk_line edge = line_through("4145488.845 2788931.556, 4139983.969 2788119.401");
    assert_near(pk_turning_function(scratch_arena(), edge)[0], -2.9951, 1e-4);
}

static void order_matters_to_frechet_only(void **state) {
    (void)state;
    const char *doubling_back = "0 0, 10 0, 2 0, 12 0";
    const char *onward = "0 0, 2 0, 10 0, 12 0";
    assert_near(between("hausdorff", doubling_back, onward, 0), 0, 0);
    assert_near(between("frechet", doubling_back, onward, 0), 8, 1e-6);
}

static void a_chord_is_displaced_from_its_zigzag(void **state) {
    (void)state;
    assert_near(between("buffer_share", ZIGZAG, CHORD, 1), 5.0 / 12, 1e-6);
    assert_near(between("buffer_share", ZIGZAG, CHORD, 2.5), 1, 1e-6);
    assert_near(between("source_buffer_share", ZIGZAG, CHORD, 1), 0.25, 1e-6);
    assert_near(between("areal_displacement", ZIGZAG, CHORD, 0), 1.2, 1e-6);
    assert_near(between("vector_displacement", ZIGZAG, CHORD, 0), 0.4, 1e-6);
    /* Lobes on opposite sides do not cancel. */
    assert_near(between("areal_displacement", "0 0, 3 4, 6 0, 9 -4, 12 0", CHORD, 0), 1.2, 1e-6);
}

static void a_line_meets_itself(void **state) {
    (void)state;
    assert_near(measure_of("self_intersections", line_through("0 0, 10 10, 10 0, 0 10"), 0), 1, 0);
    pk_line folded = line_through("0 0, 10 0, 5 0");
    assert_near(measure_of("self_overlaps", folded, 125), 1, 0);
    assert_near(measure_of("self_intersections", folded, 125), 0, 0);
    assert_near(measure_of("self_overlaps", line_through(HOUSE), 125), 0, 0);
    assert_near(measure_of("self_intersections", line_through(HOUSE), 125), 0, 0);
}

static void legibility_has_its_worked_values(void **state) {
    (void)state;
    const char *names[] = {"vertex_spacing", "bottlenecks", "sharp_corners"};
    const struct {
        const char *line;
        double values[COUNT_OF(names)];
    } rows[] = {{"0 0, 1000 0, 1000 100, 0 100", {1, 2.0 / 3, 0}},
                {"0 0, 1000 0, 1000 300, 0 300", {0, 0, 0}},
                {"0 0, 1000 0, 200 100", {0, 0, 1}},
                {"0 0, 1000 0, 200 300", {0, 0, 0}},
                {"0 0, 50 0, 100 0, 150 0, 200 0", {4, 0, 0}}};
    for (size_t r = 0; r < COUNT_OF(rows); r++)
        for (size_t m = 0; m < COUNT_OF(names); m++)
            expect(names[m], r, measure_of(names[m], line_through(rows[r].line), 125),
                   rows[r].values[m]);
}

static void direction_start_and_repeated_vertices_change_no_measure(void **state) {
    (void)state;
    const char *redrawn[][2] = {{"12 0, 9 4, 9 4, 6 0, 3 4, 0 0", ZIGZAG},
                                {"4 4, 2 5, 2 5, 0 4, 0 0, 4 0, 4 4", HOUSE}};
    const char *sources[] = {PEAK, SQUARE};
    for (const pk_measure *measure = pk_measures; measure->name; measure++)
        for (size_t i = 0; measure->pooling != PK_POOL_VERTICES && i < COUNT_OF(sources); i++)
            expect(measure->name, i, between(measure->name, sources[i], redrawn[i][0], 1),
                   between(measure->name, sources[i], redrawn[i][1], 1));
}

static void lines_of_no_length_give_no_infinity(void **state) {
    (void)state;
    pk_line lines[] = {{0},
                       line_of(shape_from_wkt("POINT (1 1)")),
                       line_through("1 1, 1 1, 1 1, 1 1"),
                       line_through("0 0, 5 0, 0 0"),
                       line_through(ZIGZAG),
                       line_through(HOUSE)};
    for (const pk_measure *measure = pk_measures; measure->name; measure++)
        for (size_t a = 0; a < COUNT_OF(lines); a++)
            for (size_t b = 0; b < COUNT_OF(lines); b++) {
                double value = measure_between(measure->name, lines[a], lines[b], 1);
                require(lines[b].count ? !isinf(value) : isnan(value),
                        "%s of lines %zu and %zu is %g", measure->name, a, b, value);
            }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(distances_have_their_worked_values),
        scratch_test(fourier_distances_have_theirs_in_eight_steps),
        scratch_test(turning_functions_have_their_worked_values),
        scratch_test(order_matters_to_frechet_only),
        scratch_test(a_chord_is_displaced_from_its_zigzag),
        scratch_test(a_line_meets_itself),
        scratch_test(legibility_has_its_worked_values),
        scratch_test(direction_start_and_repeated_vertices_change_no_measure),
        scratch_test(lines_of_no_length_give_no_infinity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
