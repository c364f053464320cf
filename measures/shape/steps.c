#include "measures/shape/steps.h"

#include "base/sort.h"

/* A raster that was projected anew is a little askew. */
static const double SQUARE_COSINE = 0.26, STRAIGHT_COSINE = 0.999;
static const double LEAST_SQUARE_SHARE = 0.9, LEAST_RISER_SHARE = 0.15;
enum { FEWEST_RISERS = 3 };

/* Between longer legs a right angle is the shape's own. */
static const double LONGEST_LEG_PIXELS = 3.3;

bool pk_is_step(pk_point before, pk_point at, pk_point after, double pixel_size) {
    return pixel_size > 0 &&
           pk_min(pk_distance(before, at), pk_distance(at, after)) <
               LONGEST_LEG_PIXELS * pixel_size &&
           fabs(pk_dot(pk_unit(pk_sub(at, before)), pk_unit(pk_sub(after, at)))) < SQUARE_COSINE;
}

typedef struct tally {
    size_t corners, square;
    pk_double_list risers; /* the short edges between a left and a right turn */
} tally;

static void count_steps(pk_arena *scratch, pk_line ring, double largest, tally *found) {
    double last_turn = 0, length = 0;
    for (size_t i = 1; i + 1 < ring.count; i++) {
        pk_point in = pk_sub(ring.points[i], ring.points[i - 1]),
                 out = pk_unit(pk_sub(ring.points[i + 1], ring.points[i]));
        double cosine = pk_dot(pk_unit(in), out);
        length += pk_norm(in);
        if (cosine > STRAIGHT_COSINE)
            continue;
        double turn = fabs(cosine) < SQUARE_COSINE ? pk_cross(in, out) : 0;
        found->corners++;
        found->square += turn != 0;
        if (turn * last_turn < 0 && length <= largest)
            PK_PUSH(scratch, found->risers, length);
        last_turn = turn;
        length = 0;
    }
}

double pk_pixel_size(pk_arena *scratch, const pk_dataset *dataset, uint32_t layer, double largest) {
    PK_SCRATCH_SCOPE(scratch);
    tally found = {0};
    for (const pk_feature *own = dataset->features;
         own < dataset->features + dataset->feature_count; own++)
        for (size_t p = 0; p < own->path_count && own->layer == layer; p++)
            if (own->paths[p].role >= PK_ROLE_SHELL)
                count_steps(scratch, own->paths[p].line, largest, &found);
    if (found.risers.count < FEWEST_RISERS ||
        (double)found.risers.count < LEAST_RISER_SHARE * (double)found.corners ||
        (double)found.square < LEAST_SQUARE_SHARE * (double)found.corners)
        return 0;
    PK_SORT(found.risers, pk_compare_doubles);
    return found.risers.items[found.risers.count / 4];
}
