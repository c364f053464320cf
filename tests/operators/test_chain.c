/* Loose pieces become lines: worked cases, GEOS as an oracle, and the command from outside. */
#include <stdlib.h>
#include <string.h>

#include "operators/repair/chain.h"
#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"
#include "support/random.h"

static void free_arena(void *arena) {
    pk_arena_free(arena);
}

static int by_text(const void *one, const void *other) {
    return strcmp(*(const char *const *)one, *(const char *const *)other);
}

/* Such as "0 0,1 0|2 2,3 3", sorted. */
static const char *chained(shape_list pieces, pk_chain_options options) {
    pk_arena *arena = defer(scratch(1, sizeof(pk_arena)), free_arena);
    pk_line *lines = PK_NEW(arena, pk_line, pieces.count);
    for (size_t i = 0; i < pieces.count; i++)
        lines[i] = line_of(pieces.items[i]);
    pk_chains chains = pk_chain_pieces(arena, arena, lines, pieces.count, &options);
    const char **texts = PK_NEW(arena, const char *, chains.list.count);
    for (size_t c = 0; c < chains.list.count; c++) {
        pk_line line = chains.list.items[c].line;
        texts[c] = "";
        for (size_t i = 0; i < line.count; i++)
            texts[c] = text_of("%s%s%g %g", texts[c], i ? "," : "", line.points[i].x + 0.0,
                               line.points[i].y);
    }
    qsort((void *)texts, chains.list.count, sizeof *texts, by_text);
    const char *all = "";
    for (size_t c = 0; c < chains.list.count; c++)
        all = text_of("%s%s%s", all, c ? "|" : "", texts[c]);
    return all;
}

static bool never(const void *context, uint32_t one, uint32_t other) {
    (void)context;
    return one == other;
}

static void worked_cases_come_out(void **state) {
    (void)state;
    static const struct {
        const char *pieces, *lines;
        pk_chain_options options;
    } cases[] = {
        {"(35 40,60 50),(20 20,25 0),(60 50,50 20),(0 30,20 20),(35 40,50 20)",
         "0 30,20 20,25 0|35 40,60 50,50 20,35 40",
         {.snap = 0}},
        {"(0 0,1 0),(1 0,2 0),(1 0,1 1)", "0 0,1 0|1 0,1 1|1 0,2 0", {.snap = 0}},
        {"(0 0,1 0),(1 0,2 1),(2 1,2 -1),(2 -1,1 0)", "0 0,1 0|1 0,2 1,2 -1,1 0", {.snap = 0}},
        {"(0 0,1 0),(1 0,0 0),(1 0,2 0)", "0 0,1 0,2 0", {.snap = 0}},
        {"(0 0,1 0),(1 0,1 0),(1 0,2 0)", "0 0,1 0,2 0", {.snap = 0}},
        {"(-1 0,-0.0 0),(0 0,1 0)", "-1 0,0 0,1 0", {.snap = 0}},
        {"(0 0,1 0),(1.0000000001 0,2 0)", "0 0,1 0|1 0,2 0", {.snap = 0}},
        {"(0 0,1 0),(1.0000000001 0,2 0)", "0 0,1 0,2 0", {.snap = 1e-6}},
        {"(690 5,700 0),(0 1,5 9)", "0 1,5 9|690 5,700 0", {.snap = 0}},
        {"(0 0,1 0),(2 0,1 0)", "0 0,1 0,2 0", {.snap = 0}},
        {"(0 0,1 0),(2 0,1 0)", "0 0,1 0|2 0,1 0", {.directed = true}},
        {"(1 0,0 0),(2 0,1 0)", "2 0,1 0,0 0", {.directed = true}},
        {"(1 0,0 0),(2 0,1 0)", "2 0,1 0,0 0", {.snap = 0}},
        {"(0 0,1 0),(3 0,1 0)", "3 0,1 0,0 0", {.snap = 0}},
        {"(0 0,1 0),(1 0,2 0)", "0 0,1 0|1 0,2 0", {.alike = never}},
        {"(0 0,2 2),(0 2,2 0)", "0 0,2 2|0 2,2 0", {.snap = 0}},
        /* Snapping shortens no run of small pieces, moves no joint, and no end too far. */
        {"(0 0,1 0),(1 0,2 0),(2 0,3 0)", "0 0,1 0,2 0,3 0", {.snap = 1.5}},
        {"(0 0,9 0),(9 0,20 0),(8 1,8 9)", "0 0,9 0|9 0,20 0|9 0,8 9", {.snap = 2}},
        {"(0 0,0 9),(2 0,2 20),(4 0,4 30)", "0 9,0 0,2 20|4 0,4 30", {.snap = 3}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        shape pieces = shape_from_wkt(text_of("MULTILINESTRING (%s)", cases[i].pieces));
        assert_string_equal(chained(parts_of(pieces), cases[i].options), cases[i].lines);
    }
    assert_string_equal(chained((shape_list){0}, (pk_chain_options){.snap = 1}), "");
}

static shape segment(pk_point from, pk_point to) {
    return shape_of_line((pk_line){(pk_point[]){from, to}, 2, false});
}

static void random_mazes_agree_with_geos_in_any_order(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < seed_count(20); seed++) {
        rng random = {seed};
        shape_list pieces = {0}, shuffled = {0};
        for (int i = 0; i < 128; i++) {
            div_t cell = div(i / 2, 8);
            pk_point from = {cell.quot, cell.rem}, to = {from.x + i % 2, from.y + 1 - i % 2};
            if (random_below(&random, 2))
                continue;
            shape piece = random_below(&random, 2) ? segment(from, to) : segment(to, from);
            add_shape(&pieces, piece);
            add_shape(&shuffled, piece);
            size_t other = random_below(&random, shuffled.count);
            shape held = shuffled.items[other];
            shuffled.items[other] = shuffled.items[shuffled.count - 1];
            shuffled.items[shuffled.count - 1] = held;
        }
        const char *lines = chained(pieces, (pk_chain_options){0});
        assert_string_equal(chained(shuffled, (pk_chain_options){0}), lines);
        shape_list merged = parts_of(owned(GEOSLineMerge_r(geos(), collection_of(pieces))));
        const char *wkt = "";
        for (const char *c = lines; *c; c++)
            wkt = *c == '|' ? text_of("%s),(", wkt) : text_of("%s%c", wkt, *c);
        shape_list found = parts_of(shape_from_wkt(text_of("MULTILINESTRING ((%s))", wkt)));
        assert_int_equal(found.count, merged.count);
        for (size_t i = 0; i < found.count; i++) {
            size_t k = 0;
            while (k < merged.count &&
                   !holds(GEOSEquals_r(geos(), found.items[i], merged.items[k])))
                k++;
            require(k < merged.count, "GEOS has no line %s", wkt_of(found.items[i]));
        }
    }
}

static command_result generalize(const char *chain) {
    write_file("rules.yaml",
               text_of("scale: 1:100000\nlayers:\n  contours:\n    chain: %s\n", chain));
    return run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", "map.gpkg",
                      "--strict", "--overwrite");
}

static void the_command_chains_by_a_field(void **state) {
    (void)state;
    write_features("in.gpkg", "contours", {"LINESTRING (0 0, 1000 0)", "z=10"},
                   {"LINESTRING (3000 0, 1000 0)", "z=10"}, {"LINESTRING (3000 0, 4000 0)", "z=20"},
                   {"LINESTRING (1000 0, 0 0)", "z=10"}, {"LINESTRING (4005 0, 6000 0)", "z=20"});
    assert_status(generalize("{by: [z], snap: 0.1mm}"), 0);
    assert_int_equal(count_rows("map.gpkg", "contours"), 2);
    assert_near(length_of(read_feature("map.gpkg", "contours", 2)), 3000, 1e-6);
    assert_near(length_of(read_feature("map.gpkg", "contours", 5)), 3000, 1e-6);
    assert_int_equal(
        count_rows("map.gpkg", "perkal_lineage WHERE fate = 'merged' AND rule = 'chain'"), 3);
    assert_int_equal(count_rows("map.gpkg", "perkal_agents WHERE class = 'chain'"), 2);
    assert_contains(run_perkal("explain", "map.gpkg", "--feature", "contours:1").out,
                    "join the pieces");
    assert_status(run_perkal("audit", "in.gpkg", "map.gpkg", "--rules", "rules.yaml"), 0);

    assert_status(run_perkal("replay", "in.gpkg", "--history", "map.gpkg", "-o", "again.gpkg"), 0);
    const char *sql = "SELECT group_concat(fid || z || hex(geom)) FROM contours";
    assert_string_equal(query_text("again.gpkg", sql), query_text("map.gpkg", sql));

    assert_status(generalize("{by: [], snap: 0.1mm}"), 0);
    assert_int_equal(count_rows("map.gpkg", "contours"), 1);
    command_result refused = generalize("{by: [height]}");
    assert_status(refused, 2);
    assert_contains(refused.err, "has no field 'height'");
}

static void a_chain_keeps_the_heights_of_all_its_pieces(void **state) {
    (void)state;
    write_features("in.gpkg", "contours", {"LINESTRING Z (0 0 5, 1000 0 6)", NULL},
                   {"LINESTRING Z (1000 0 6, 3000 0 7)", NULL});
    assert_status(generalize("{directed: true}"), 0);
    double z = 0;
    shape start = owned(GEOSGeomGetStartPoint_r(geos(), read_feature("map.gpkg", "contours", 2)));
    GEOSGeomGetZ_r(geos(), start, &z);
    assert_near(z, 5, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(worked_cases_come_out),
        scratch_test(random_mazes_agree_with_geos_in_any_order),
        sandbox_test(the_command_chains_by_a_field),
        sandbox_test(a_chain_keeps_the_heights_of_all_its_pieces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
