#include "measures/shape/inflections.h"

static const double STRAIGHT_RADIANS = 1e-9;
static const double TIE = 1e-9;
enum { WIDEST_WINDOW = 4 };

int pk_turn_sign(pk_line line, size_t i) {
    double turn = pk_turn(line.points[i - 1], line.points[i], line.points[i + 1]);
    return (turn > STRAIGHT_RADIANS) - (turn < -STRAIGHT_RADIANS);
}

static double mean_sinuosity(const pk_point *at, size_t windows) {
    double length = 0;
    double sum = 0;
    for (ptrdiff_t k = 1; k <= (ptrdiff_t)windows; k++) {
        length += pk_distance(at[-k], at[1 - k]) + pk_distance(at[k - 1], at[k]);
        sum += length / pk_max(pk_distance(at[-k], at[k]), TIE * length);
    }
    return sum / (double)windows;
}

size_t pk_bend_apex(pk_line bend, int sign) {
    size_t half = (bend.count - 1) / 2;
    size_t windows = half < WIDEST_WINDOW ? half : WIDEST_WINDOW;
    double middle = (double)(bend.count - 1) / 2;
    size_t apex = half;
    double highest = 0;
    for (size_t i = windows; i + windows < bend.count; i++) {
        if (sign && pk_turn_sign(bend, i) != sign)
            continue;
        double score = mean_sinuosity(bend.points + i, windows);
        if (score > highest + TIE ||
            (score > highest - TIE && fabs((double)i - middle) < fabs((double)apex - middle))) {
            highest = score;
            apex = i;
        }
    }
    return apex;
}

/* A place on a line, with the vertices before and after it. */
typedef struct cut {
    pk_point place;
    size_t before, after;
} cut;

static cut halfway(pk_line line, const double *along, size_t from, size_t to) {
    double middle = (along[from] + along[to]) / 2;
    while (from + 1 < to && along[from + 1] < middle)
        from++;
    if (from + 1 < to && along[from + 1] == middle)
        return (cut){line.points[from + 1], from, from + 2};
    double share = (middle - along[from]) / (along[from + 1] - along[from]);
    return (cut){pk_lerp(line.points[from], line.points[from + 1], share), from, from + 1};
}

static pk_turning bend_between(pk_arena *arena, pk_line whole, cut start, cut end, int sign) {
    size_t count = end.before - start.after + 3;
    pk_line line = {PK_COPY(arena, pk_point, whole.points + start.after - 1, count), count, false};
    line.points[0] = start.place;
    line.points[count - 1] = end.place;
    return (pk_turning){.line = line,
                        .first_vertex = start.after,
                        .apex = pk_bend_apex(line, 0),
                        .sign = sign,
                        .base = pk_distance(end.place, start.place),
                        .area = fabs(pk_line_area(line))};
}

pk_turning_list pk_split_at_inflections(pk_arena *arena, pk_line line) {
    pk_turning_list bends = {0};
    if (line.count < 3)
        return bends;
    const double *along = pk_line_along(arena, line);
    size_t last = line.count - 1;
    cut start = {line.points[0], 0, 1};
    int sign = 0;
    for (size_t i = 1, turned = 0; i < last; i++) {
        int own = pk_turn_sign(line, i);
        if (!own)
            continue;
        if (own == -sign) {
            cut end = halfway(line, along, turned, i);
            PK_PUSH(arena, bends, bend_between(arena, line, start, end, sign));
            start = end;
        }
        sign = own;
        turned = i;
    }
    cut end = {line.points[last], last - 1, last};
    PK_PUSH(arena, bends, bend_between(arena, line, start, end, sign));
    return bends;
}
