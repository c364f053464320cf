#include "operators/repair/untangle.h"

#include "geometry/index/box_tree.h"
#include "geometry/index/point_table.h"
#include "geometry/predicates.h"

/* Vertices stand for one place if their spread, the root mean square of their distances from their
 * centre, is too small to see or no more than noise of their mean step gives. Laps of a track have
 * steps far shorter than that. */
static const double UNSEEN_SPREAD_EPSILONS = 0.5, NOISE_SPREAD_STEPS = 1.5;
static const double MOST_SPREAD_EPSILONS = 8;
/* A vertex further than both from the centre leaves the place. */
static const double REACH_EPSILONS = 1.5, REACH_STEPS = 3;
/* What lies further out at either end is the way in or out. */
static const double RIM_SPREADS = 2.5;
/* A knot prints as a blot: its line, ε wide, would cover a square of four spreads. */
static const double LEAST_INK_SQUARE_SPREADS = 16;
static const double LEAST_LENGTH_SPREADS = 8;
/* The centres of knots in a row may make a knot again. */
enum { LEAST_CROSSINGS = 8, LEAST_VERTICES = 8, MOST_PASSES = 4 };

typedef struct untangler {
    pk_arena *arena;
    const pk_dataset *dataset;
    pk_point_table ends; /* of all open lines; filled at the first knot */
    bool knows_ends;
    double epsilon;
    pk_knots *knots;
} untangler;

typedef struct cloud {
    size_t first, count;
    pk_point centre;
    double squares, length;
} cloud;

static cloud with_next(cloud own, const pk_point *points) {
    const pk_point *next = points + own.first + own.count++;
    pk_point offset = pk_sub(*next, own.centre);
    own.centre = pk_add_scaled(own.centre, offset, 1 / (double)own.count);
    own.squares += pk_dot(offset, pk_sub(*next, own.centre));
    own.length += pk_distance(next[-1], *next);
    return own;
}

static double spread_of(cloud own) {
    return sqrt(pk_max(own.squares, 0) / (double)own.count);
}

static cloud cloud_from(pk_line line, size_t first, double epsilon) {
    cloud own = {first, 1, .centre = line.points[first]};
    while (first + own.count < line.count) {
        cloud next = with_next(own, line.points);
        double step = next.length / (double)own.count;
        double reach = pk_max(REACH_EPSILONS * epsilon, REACH_STEPS * step);
        double spread = pk_clamp(NOISE_SPREAD_STEPS * step, UNSEEN_SPREAD_EPSILONS * epsilon,
                                 MOST_SPREAD_EPSILONS * epsilon);
        if (pk_distance_squared(line.points[first + own.count], own.centre) > reach * reach ||
            next.squares > spread * spread * (double)next.count)
            break;
        own = next;
    }
    return own;
}

static bool crosses_itself_often(pk_arena *arena, const pk_point *points, size_t count) {
    PK_SCRATCH_SCOPE(arena);
    pk_box *boxes = PK_NEW(arena, pk_box, count - 1);
    for (size_t i = 0; i + 1 < count; i++)
        boxes[i] = pk_box_of_edge(points[i], points[i + 1]);
    pk_box_tree tree = pk_box_tree_build(arena, boxes, count - 1);
    size_t crossings = 0;
    for (size_t i = 0; i + 1 < count && crossings < LEAST_CROSSINGS; i++)
        PK_TREE_EACH (search, &tree, boxes[i])
            crossings +=
                search.item > i + 1 && pk_edges_meet(points[i], points[i + 1], points[search.item],
                                                     points[search.item + 1]);
    return crossings >= LEAST_CROSSINGS;
}

static bool is_knot(const untangler *self, pk_line line, cloud own) {
    double spread = spread_of(own);
    return own.count >= LEAST_VERTICES && own.length >= LEAST_LENGTH_SPREADS * spread &&
           own.length * self->epsilon >= LEAST_INK_SQUARE_SPREADS * spread * spread &&
           crosses_itself_often(self->arena, line.points + own.first, own.count);
}

static void learn_ends(untangler *self) {
    for (size_t f = 0; f < self->dataset->feature_count && !self->knows_ends; f++)
        for (size_t p = 0; p < self->dataset->features[f].path_count; p++) {
            pk_line line = self->dataset->features[f].paths[p].line;
            if (line.closed || line.count < 2)
                continue;
            pk_point_table_add(self->arena, &self->ends, line.points[0]);
            pk_point_table_add(self->arena, &self->ends, line.points[line.count - 1]);
        }
    self->knows_ends = true;
}

/* Draws the line from vertex `*done` through a knot: by its centre, or by the vertices on which
 * lines end. */
static void pass_knot(untangler *self, pk_line line, cloud knot, size_t *done,
                      pk_point_list *drawn) {
    size_t first = knot.first ? knot.first : 1, end = knot.first + knot.count;
    end -= end == line.count;
    double rim = RIM_SPREADS * spread_of(knot), radius = 0;
    while (first < end && pk_distance(line.points[first], knot.centre) > rim)
        first++;
    while (first < end && pk_distance(line.points[end - 1], knot.centre) > rim)
        end--;
    for (; *done < first; ++*done)
        pk_points_lead_to(self->arena, drawn, line.points[*done]);
    learn_ends(self);
    pk_point_table met = {0};
    for (; *done < end; ++*done) {
        pk_point p = line.points[*done];
        radius = pk_max(radius, pk_distance(p, knot.centre));
        if (pk_point_table_holds(&self->ends, p) && pk_point_table_add(self->arena, &met, p))
            pk_points_lead_to(self->arena, drawn, p);
    }
    if (!met.points.count)
        pk_points_lead_to(self->arena, drawn, knot.centre);
    self->knots->count++;
    if (end - first > self->knots->vertex_count)
        *self->knots = (pk_knots){self->knots->count, end - first, knot.centre, radius};
}

static bool untangle_line(untangler *self, pk_line *line) {
    pk_point_list drawn = {0};
    size_t done = 0;
    for (size_t first = 0; first + LEAST_VERTICES <= line->count;) {
        cloud own = cloud_from(*line, first, self->epsilon);
        if (is_knot(self, *line, own))
            pass_knot(self, *line, own, &done, &drawn);
        first += own.count;
    }
    if (!done)
        return false;
    for (; done < line->count; done++)
        pk_points_lead_to(self->arena, &drawn, line->points[done]);
    /* A ring that is all knot is a dot on the map. */
    if (line->closed && drawn.count < 4) {
        pk_line hull =
            pk_convex_hull(self->arena, (pk_point_list){pk_line_copy(self->arena, *line).points,
                                                        line->count - 1, line->count});
        *line = hull.count >= 4 ? hull : *line;
        return false;
    }
    *line = (pk_line){drawn.items, drawn.count, line->closed};
    return true;
}

static void untangle_feature(untangler *self, pk_feature *feature) {
    const pk_path *given = feature->paths;
    for (size_t p = 0; p < feature->path_count; p++) {
        pk_line line = given[p].line;
        pk_knots before = *self->knots;
        for (int pass = 0; pass < MOST_PASSES && untangle_line(self, &line);)
            pass++;
        if (line.points == given[p].line.points) {
            *self->knots = before;
            continue;
        }
        if (feature->paths == given)
            feature->paths = PK_COPY(self->arena, pk_path, given, feature->path_count);
        feature->paths[p].line = line;
    }
}

pk_knots *pk_untangle(pk_arena *arena, pk_arena *scratch, pk_dataset *dataset,
                      const pk_spec *spec) {
    pk_knots *knots = PK_ZEROED(scratch, pk_knots, dataset->feature_count);
    untangler self = {.arena = arena, .dataset = dataset};
    for (size_t f = 0; f < dataset->feature_count; f++) {
        const pk_limits *limits = &spec->limits[dataset->features[f].rule];
        self.epsilon = pk_epsilon(limits);
        self.knots = &knots[f];
        if (!pk_is_locked(limits))
            untangle_feature(&self, &dataset->features[f]);
    }
    return knots;
}

bool pk_untangle_any(pk_arena *arena, pk_dataset *dataset, const pk_spec *spec) {
    const pk_knots *knots = pk_untangle(arena, arena, dataset, spec);
    for (size_t f = 0; f < dataset->feature_count; f++)
        if (knots[f].count)
            return true;
    return false;
}
