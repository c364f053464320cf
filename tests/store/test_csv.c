/* CSV files as people save them, through the library. */
#include <string.h>

#include "support/jobs.h"
#include "support/layers.h"
#include "support/query.h"

#define PLACE "POINT (500000 5000000)"

static outcome read_csv(const char *text) {
    write_file("t.csv", text);
    return generalize_with((pk_job){.source_crs = strstr(text, "500000") ? "EPSG:32632" : NULL},
                           "t.csv", "map.gpkg", "");
}

static const char *values_of(const char *expression) {
    return query_text("map.gpkg",
                      text_of("SELECT group_concat(quote(%s), ' ') FROM t", expression));
}

static void every_ordinary_form_gives_the_same_point(void **state) {
    (void)state;
    static const char *const forms[] = {
        "name,X,Y\na,500000,5000000\n",
        "name;Easting;Northing\r\na;500000,0;5000000,0\r\n",
        "\xef\xbb\xbfRivers of 2020,\n\"Source\": ours\n\nWKT,name\n\"" PLACE "\",a\n,\n\n",
        "sep=|\nWKT|name\n" PLACE "|a",
        "name\tshape\ra\t" PLACE "\r",
        "name, geom\na, \"SRID=32632;" PLACE "\"\n",
        "name,2020,wkt\na,1," PLACE "\n"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_done(read_csv(forms[i]));
        assert_string_equal(values_of("name"), "'a'");
        assert_geos_equal(read_feature("map.gpkg", "t", 1), PLACE);
    }
    assert_done(read_csv("WKT\n" PLACE "\n"));
    assert_geos_equal(read_feature("map.gpkg", "t", 1), PLACE);
}

static void the_system_comes_from_the_srid_or_the_header(void **state) {
    (void)state;
    static const char system[] = "SELECT srs_id FROM gpkg_contents WHERE table_name = 't'";
    assert_done(read_csv("geom,n\nSRID=2100;POINT (400000 4200000),1\n"));
    assert_int_equal(query_number("map.gpkg", system), 2100);
    assert_done(read_csv("geom,n\n01010000203408000000000000006A184100000000900550410,1\n"));
    assert_int_equal(query_number("map.gpkg", system), 2100);
    assert_warned(read_csv("lat,lon\n45.5,9.125\n"), "taken for WGS 84");
    assert_geos_equal(read_feature("map.gpkg", "t", 1), "POINT (9.125 45.5)");
    assert_refused(read_csv("geom\nSRID=2100;POINT (1 2)\nSRID=4326;POINT (1 2)\n"),
                   "t.csv:3: the SRID is 4326, but 2100");
}

static void no_row_is_lost_in_silence(void **state) {
    (void)state;
    assert_done(
        read_csv("WKT,name\n" PLACE ",5\" pipe\n" PLACE ",\"b\n\"\"c\"\"\"\n" PLACE ",d\n"));
    assert_string_equal(values_of("name"), "'5\" pipe' 'b\n\"c\"' 'd'");
    assert_refused(read_csv("WKT,name\n" PLACE ",a\n" PLACE ",\"b\n" PLACE ",c\n"),
                   "t.csv:3: a quote is never closed");
    assert_refused(read_csv("WKT,name\n" PLACE ",a,b\n"), "t.csv:2: 3 cells, but the header has 2");
    assert_refused(read_csv("x,y\n500000,n/a\n"), "t.csv:2: 'n/a' in column 'y' is no coordinate");
    assert_refused(read_csv("x,y\n\"412,125\",500000\n"), "'412,125' is ambiguous");
    assert_refused(read_csv("a,b\n1,2\n"), "no column holds geometry");
    assert_warned(read_csv("WKT,a,b\n" PLACE ",1,2\n" PLACE ",1\n"), "t.csv:3: fewer cells");
    assert_warned(read_csv("WKT,a\n" PLACE ",1\nPOINT (5,2\n"), "t.csv:3: the geometry is not");
    write_file("t.csvt", "WKT,Integer");
    assert_warned(read_csv("WKT,pop\n" PLACE ",12 500\n"), "layer 't', feature 1: ");
}

static void numbers_are_read_only_where_they_are_beyond_doubt(void **state) {
    (void)state;
    assert_warned(read_csv("WKT;km;pop;code;big\n" PLACE ";2,5;12.000;007;1E+05\n" PLACE
                           ";10,125;900;10;3\n"),
                  "t.csv:2: column 'pop' is text, because of '12.000'");
    assert_string_equal(values_of("km"), "2.5 10.125");
    assert_string_equal(values_of("pop"), "'12.000' '900'");
    assert_string_equal(values_of("code"), "'007' '10'");
    assert_string_equal(values_of("big"), "100000.0 3.0");
    assert_string_equal(read_csv("WKT,km\n" PLACE ",12.000\n").warnings, "");
    assert_string_equal(values_of("km"), "12.0");
}

static outcome run_rules(const char *rules) {
    return generalize_with((pk_job){.source_crs = "EPSG:32632"}, "t.csv", "map.gpkg",
                           text_of("layers: {t: %s}", rules));
}

static void text_that_is_taken_for_numbers_is_named(void **state) {
    (void)state;
    static const char *const doubtful[] = {
        "{keep: pop >= 5000}",         "{keep: '5000 < \"pop\"'}",
        "{keep: pop BETWEEN 1 AND 9}", "{keep: 'coalesce(pop, 0) > -n'}",
        "{rank: {field: pop}}",        "{fields: {compute: {twice: 2 * pop}}}"};
    static const char *const sound[] = {"{keep: \"pop <> 'n/a' AND n > 0\"}",
                                        "{keep: CAST(pop AS INTEGER) > 500}",
                                        "{keep: length(pop) > 2}"};
    write_file("t.csv", "WKT,pop,n,day\n" PLACE ",900,1,2020-03-14\n"
                        "POINT (509000 5000000),n/a,2,14/03/2020\n");
    for (size_t i = 0; i < COUNT_OF(doubtful); i++)
        assert_warned(run_rules(doubtful[i]),
                      "field 'pop' of layer 't' is text, because of 'n/a' in feature 2");
    for (size_t i = 0; i < COUNT_OF(sound); i++)
        assert_string_equal(run_rules(sound[i]).warnings, "");
    assert_warned(run_rules("{keep: day > '2019-01-01'}"), "holds '14/03/2020' in feature 2");
}

static void too_many_columns_are_refused(void **state) {
    (void)state;
    const char *header = "WKT";
    for (int i = 1; i < 1900; i++)
        header = text_of("%s,c%d", header, i);
    write_file("t.csv", text_of("%s\n" PLACE "\n", header));
    assert_done(run_rules("{keep: c1899 IS NULL}"));
    assert_refused(read_csv(text_of("%s,more\n", header)), "1901 columns, but the limit is 1900");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        sandbox_test(every_ordinary_form_gives_the_same_point),
        sandbox_test(the_system_comes_from_the_srid_or_the_header),
        sandbox_test(no_row_is_lost_in_silence),
        sandbox_test(numbers_are_read_only_where_they_are_beyond_doubt),
        sandbox_test(text_that_is_taken_for_numbers_is_named),
        sandbox_test(too_many_columns_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
