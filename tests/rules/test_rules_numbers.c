/* Numbers, units and scales as people write them. */
#include <locale.h>

#include "base/number.h"
#include "support/testing.h"

static void amounts_are_read_as_people_write_them(void **state) {
    static const struct {
        const char *text;
        pk_dimension dimension;
        double on_map; /* at 1:100,000 */
    } cases[] = {
        {"0.25mm", PK_DIMENSION_LENGTH, 0.25},
        {" 0.25 mm ", PK_DIMENSION_LENGTH, 0.25},
        {"0,25mm", PK_DIMENSION_LENGTH, 0.25},
        {"0,250mm", PK_DIMENSION_LENGTH, 0.25},
        {".25MM", PK_DIMENSION_LENGTH, 0.25},
        {"2.5e-1mm", PK_DIMENSION_LENGTH, 0.25},
        {"0.25\u00A0mm", PK_DIMENSION_LENGTH, 0.25},
        {"1.250mm", PK_DIMENSION_LENGTH, 1.25},
        {"0", PK_DIMENSION_LENGTH, 0},
        {"25m", PK_DIMENSION_LENGTH, 0.25},
        {"1 000 m", PK_DIMENSION_LENGTH, 10},
        {"1,000.5m", PK_DIMENSION_LENGTH, 10.005},
        {"1.000,5m", PK_DIMENSION_LENGTH, 10.005},
        {"0.1km", PK_DIMENSION_LENGTH, 1},
        {"2.5px", PK_DIMENSION_LENGTH, 0.7},
        {"100 px²", PK_DIMENSION_AREA, 7.84},
        {"4mm²", PK_DIMENSION_AREA, 4},
        {"4 mm^2", PK_DIMENSION_AREA, 4},
        {"1,000,000m2", PK_DIMENSION_AREA, 100},
        {"1km²", PK_DIMENSION_AREA, 100},
        {"12,5 %", PK_DIMENSION_SHARE, 12.5},
        {"-3", PK_DIMENSION_NONE, -3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pk_amount amount;
        const char *fault = pk_amount_read(*state, cases[i].text, cases[i].dimension, &amount);
        require(!fault, "'%s' %s", cases[i].text, fault);
        assert_near(pk_amount_on_map(amount, 100000), cases[i].on_map, 1e-12);
    }
}

static void doubtful_lengths_are_refused(void **state) {
    static const char *const cases[][2] = {
        {"0.25", "no unit"},
        {"0.25mm2", "wrong unit"},
        {"2cm", "write mm or px for the map"},
        {"1,000m", "ambiguous"},
        {"1.2.3mm", "not a number"},
        {"1 2mm", "not a number"},
        {"mm", "not a number"},
        {"nan", "not a number"},
        {"1e999mm", "too large"},
        {"1mm wide", "wrong unit"},
        {"", "not a number"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pk_amount amount;
        const char *fault = pk_amount_read(*state, cases[i][0], PK_DIMENSION_LENGTH, &amount);
        require(fault, "'%s' was accepted", cases[i][0]);
        assert_contains(fault, cases[i][1]);
    }
}

static void scales_are_read_or_refused(void **state) {
    (void)state;
    static const char *const good[] = {"1:250000",  "250000",           "1:250,000", "1:250 000",
                                       "1:250.000", "1 : 250\u202F000", "250k",      "1:250K",
                                       "1/250000",  "1:250'000",        "250_000",   "1:2,50,000",
                                       "1:0.25M",   "1:0,25 M",         "2.5e5",     "250000.0"};
    static const char *const bad[] = {"",        "1:",       "2:250000",  "1:25,00,0", "250m",
                                      "0.00004", "1:1,250k", "1:250000x", "large"};
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        double denominator = 0;
        require(!pk_scale_read(good[i], &denominator), "'%s' was refused", good[i]);
        assert_near(denominator, 250000, 0);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        double denominator = 0;
        require(pk_scale_read(bad[i], &denominator), "'%s' gave %g", bad[i], denominator);
    }
}

static void numbers_are_written_so_that_they_read_back(void **state) {
    assert_string_equal(pk_number_text(*state, 0.1), "0.1");
    assert_string_equal(pk_rounded_text(*state, 0.1 * 3, 6), "0.3");
    assert_string_equal(pk_rounded_text(*state, 25e6, 6), "25000000");
    static const double numbers[] = {0.1 + 0.2, 1.0 / 3, 1.125, 123.456, 1e-7, 2.5e22, -8};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        pk_amount amount;
        const char *text = pk_number_text(*state, numbers[i]);
        assert_null(pk_amount_read(*state, text, PK_DIMENSION_NONE, &amount));
        assert_near(amount.number, numbers[i], 0);
    }
}

/* A program that links the library may well run in a locale with a decimal comma. */
static void the_locale_makes_no_difference(void **state) {
    if (!setlocale(LC_ALL, "de_DE.UTF-8") && !setlocale(LC_ALL, "fr_FR.UTF-8"))
        skip();
    amounts_are_read_as_people_write_them(state);
    scales_are_read_or_refused(state);
    numbers_are_written_so_that_they_read_back(state);
    assert_non_null(setlocale(LC_ALL, "C"));
}

int main(void) {
    pk_arena arena = {0};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(amounts_are_read_as_people_write_them, &arena),
        cmocka_unit_test_prestate(doubtful_lengths_are_refused, &arena),
        cmocka_unit_test(scales_are_read_or_refused),
        cmocka_unit_test_prestate(numbers_are_written_so_that_they_read_back, &arena),
        cmocka_unit_test_prestate(the_locale_makes_no_difference, &arena),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    pk_arena_free(&arena);
    return failures;
}
