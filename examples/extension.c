/* Adds a constraint and an operator to Perkal. A map that will be reprojected needs vertices along
 * its straight lines too, so the constraint limits the longest edge and the operator splits it.
 *
 *     cc extension.c $(pkg-config --cflags --libs perkal) -lm -o extension
 *     ./extension dalmatia.gpkg extension.yaml 1:2000000 map.gpkg
 */
#include <math.h>
#include <stdio.h>

#include <perkal/perkal.h>

static double edge_length(pk_line line, size_t to) {
    return hypot(line.points[to].x - line.points[to - 1].x,
                 line.points[to].y - line.points[to - 1].y);
}

static double longest_edge(void *context, const pk_stretch_view *segment) {
    (void)context;
    double longest = 0;
    for (size_t i = 1; i < segment->line.count; i++)
        longest = fmax(longest, edge_length(segment->line, i));
    return longest;
}

static size_t part_count(pk_line line, size_t to, double step) {
    return (size_t)ceil(edge_length(line, to) / step);
}

static void subdivide(void *context, const pk_stretch_view *stretch, double *arguments,
                      pk_sketch *sketch) {
    (void)context;
    if (isnan(arguments[0]))
        arguments[0] = 2 * stretch->epsilon;
    pk_line line = stretch->line;
    size_t count = 1;
    for (size_t i = 1; i < line.count; i++)
        count += part_count(line, i, arguments[0]);
    pk_point *points = pk_sketch_points(sketch, count);
    if (!points)
        return;
    for (size_t i = 1; i < line.count; i++) {
        pk_point from = line.points[i - 1];
        pk_point to = line.points[i];
        size_t parts = part_count(line, i, arguments[0]);
        for (size_t k = 0; k < parts; k++) {
            double share = (double)k / (double)parts;
            *points++ =
                (pk_point){from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
        }
    }
    *points = line.points[line.count - 1];
}

static pk_status extend(pk_rules *rules, pk_error *error) {
    static const char *const remedies[] = {"subdivide", NULL};
    pk_own_constraint constraint = {.size = sizeof constraint,
                                    .name = "longest_edge",
                                    .fault = "an edge is too long to bend with a projection",
                                    .quantity = PK_QUANTITY_LENGTH,
                                    .measure = longest_edge,
                                    .remedies = remedies};
    pk_own_operator operation = {
        .size = sizeof operation,
        .name = "subdivide",
        .parameters = {{"step", PK_QUANTITY_LENGTH, 0.01, 100, "the longest edge"}},
        .apply = subdivide};
    pk_status status = pk_rules_add_constraint(rules, &constraint, error);
    return status ? status : pk_rules_add_operator(rules, &operation, error);
}

int main(int argc, char **argv) {
    if (argc != 5) {
        (void)fputs("usage: extension INPUT RULES SCALE OUTPUT\n", stderr);
        return 2;
    }
    const char *input = argv[1];
    pk_job job = {.size = sizeof job, .inputs = &input, .input_count = 1, .output = argv[4]};
    pk_rules *rules = NULL;
    pk_error error;
    bool met = false;
    bool failed = pk_rules_load(NULL, &rules, &error) || extend(rules, &error) ||
                  pk_rules_read(rules, argv[2], &error) ||
                  pk_rules_set_scale(rules, argv[3], &error) ||
                  pk_generalize(&job, rules, &met, &error);
    pk_rules_free(rules);
    if (failed) {
        (void)fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    printf("%s: the specification is %s\n", job.output, met ? "met" : "not met");
    return 0;
}
