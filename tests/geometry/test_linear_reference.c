/* Vertices of a redrawn line find their own stations, and not those of the nearest leg. */
#include "geometry/linear_reference.h"
#include "support/random.h"
#include "support/shapes.h"

static void free_arena(void *arena) {
    pk_arena_free(arena);
}

static pk_arena *new_arena(void) {
    return defer(scratch(1, sizeof(pk_arena)), free_arena);
}

/* Stations count on from one part of the source to the next. */
static double *stations_of(shape source, pk_line line, double end_reach) {
    pk_arena *arena = new_arena();
    shape_list parts = parts_of(source);
    pk_path *paths = PK_NEW(arena, pk_path, parts.count);
    double *starts = PK_ZEROED(arena, double, parts.count + 1);
    for (size_t p = 0; p < parts.count; p++) {
        paths[p] = (pk_path){line_of(parts.items[p]), PK_ROLE_LINE};
        starts[p + 1] = starts[p] + length_of(parts.items[p]);
    }
    pk_linear_reference reference = pk_linear_reference_of(arena, paths, parts.count);
    pk_line_place *places = PK_NEW(arena, pk_line_place, line.count);
    pk_locate_line(arena, &reference, line,
                   (pk_locating){parts.count == 1 ? 0 : SIZE_MAX, end_reach}, places);
    double *stations = PK_NEW(arena, double, line.count);
    for (size_t i = 0; i < line.count; i++) {
        const double *own = reference.stations[places[i].path] + places[i].vertex;
        stations[i] = starts[places[i].path] + own[0] +
                      (places[i].share > 0 ? places[i].share * (own[1] - own[0]) : 0);
    }
    return stations;
}

static void worked_cases_come_out(void **state) {
    (void)state;
    static const struct {
        const char *source, *drawn;
        double end_reach;
        const char *stations;
    } cases[] = {
        /* The first leg is displaced onto the second, and that beyond. */
        {"(0 0,100 0,100 10,0 10)", "0 9,50 9,99 9,99 19,50 19,0 19", 20, "0 50 109 111 160 210"},
        /* There and back on one road, and twice round a square. */
        {"(0 0,100 0,0 0)", "0 0,30 1,100 0,30 1,0 0", 0, "0 30 100 170 200"},
        {"(0 0,9 0,9 9,0 9,0 0,9 0,9 9,0 9,0 0)", "0 0,9 9,0 9,9 0,9 9,0 0", 0, "0 18 27 45 54 72"},
        /* A hairpin is left out. */
        {"(0 0,100 0,100 5,20 5,20 10,200 10)", "0 0,15 3,150 10,200 10", 0, "0 15 320 370"},
        /* A ring that starts elsewhere, and a line that runs the other way. */
        {"(0 0,10 0,10 10,0 10,0 0)", "10 10,0 10,5 0,10 10", 0, "20 30 5 20"},
        {"(0 0,10 0,10 10)", "10 10,10 4,6 0,0 0", 0, "20 14 6 0"},
        /* An end that has moved is still the end, but not one that was cut at a vertex. */
        {"(0 0,10 0,100 0)", "5 0,100 0", 20, "0 100"},
        {"(0 0,10 0,100 0)", "10 0,100 0", 20, "10 100"},
        {"(0 0,10 0)", "30 0,40 0", 50, "0 10"},
        /* A stub that was pushed back past its start still runs forwards. */
        {"(0 0,100 0)", "-10 40,0 40,10 40", 50, "0 5 10"},
        /* Pieces that were chained, one of them backwards. */
        {"(0 0,100 0),(0 10,100 10,100 0)", "0 0,50 6,100 5,50 4,0 10", 0, "0 50 205 150 100"},
        /* A median keeps to the carriageway that runs its way. */
        {"(100 10,0 10),(0 0,100 0)", "0 5,30 6,60 4,100 5", 0, "100 130 160 200"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pk_line line = line_of(shape_from_wkt(text_of("LINESTRING (%s)", cases[i].drawn)));
        const double *stations =
            stations_of(shape_from_wkt(text_of("MULTILINESTRING (%s)", cases[i].source)), line,
                        cases[i].end_reach);
        const char *text = "";
        for (size_t k = 0; k < line.count; k++)
            text = text_of("%s%s%g", text, k ? " " : "", stations[k] + 0.0);
        assert_string_equal(text, cases[i].stations);
    }
}

/* Legs 25 apart are spread to twice that, so most lie nearer to another's source than their own. */
static void spread_hairpins_keep_their_legs(void **state) {
    (void)state;
    enum { STEPS = 12 };
    for (uint64_t seed = 0; seed < seed_count(40); seed++) {
        rng random = {seed};
        size_t legs = 3 + random_below(&random, 6), count = legs * STEPS;
        pk_line source = {scratch(count, sizeof(pk_point)), count, false};
        pk_line drawn = {scratch(count, sizeof(pk_point)), count, false};
        double spread = random_between(&random, 1, 2), middle = 12.5 * (double)(legs - 1);
        for (size_t i = 0; i < count; i++) {
            size_t leg = i / STEPS, step = leg % 2 ? STEPS - 1 - i % STEPS : i % STEPS;
            pk_point own = source.points[i] = (pk_point){30.0 * (double)step, 25.0 * (double)leg};
            drawn.points[i] = (pk_point){own.x + random_between(&random, -3, 3),
                                         middle + spread * (own.y - middle)};
        }
        const double *stations = stations_of(shape_of_line(source), drawn, 100);
        const double *truth = pk_line_along(new_arena(), source);
        for (size_t i = 0; i < count; i++) {
            bool is_turn = i % STEPS == 0 || i % STEPS == STEPS - 1;
            assert_near(stations[i], truth[i], is_turn ? 55 : 30);
            require(i == 0 || stations[i] > stations[i - 1], "seed %d turns back", (int)seed);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(worked_cases_come_out),
        scratch_test(spread_hairpins_keep_their_legs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
