#include "measures/legibility/detail.h"

#include "geometry/index/line_tree.h"

enum { MOST_NEIGHBOURS = 32 };

/* The runs near one run. Its edges share them, unless there are too many. */
typedef struct neighbours {
    size_t count;
    uint32_t runs[MOST_NEIGHBOURS];
    pk_point centres[MOST_NEIGHBOURS], halves[MOST_NEIGHBOURS];
} neighbours;

static bool find_neighbours(const pk_box_tree *tree, const pk_box *boxes, pk_box around,
                            neighbours *near) {
    near->count = 0;
    PK_TREE_EACH (search, tree, around) {
        if (near->count == MOST_NEIGHBOURS)
            return false;
        pk_box box = boxes[search.item];
        pk_point half = {(box.east - box.west) / 2, (box.north - box.south) / 2};
        near->runs[near->count] = search.item;
        near->centres[near->count] = pk_add((pk_point){box.west, box.south}, half);
        near->halves[near->count++] = half;
    }
    return true;
}

/* A bit for each edge of the run that is neither wholly behind the strip nor wholly beyond it.
 * Branches here could not be predicted. */
static unsigned edges_abreast(pk_line run, const pk_strip *strip) {
    unsigned behind = 0, beyond = 0, points = 0;
    for (size_t k = run.count; k--;) {
        double along = pk_dot(strip->direction, pk_sub(run.points[k], strip->origin));
        behind += behind + (along < 0);
        beyond += beyond + (along > strip->length);
        points += points + 1;
    }
    return ~((behind & behind >> 1) | (beyond & beyond >> 1)) & points >> 1;
}

static void test_run(pk_line line, size_t i, const pk_strip *strip, size_t run, bool *involved) {
    for (unsigned left = edges_abreast(pk_line_run(line, run), strip); left; left &= left - 1) {
        size_t j = run * PK_RUN_EDGES + (size_t)__builtin_ctz(left);
        if (pk_edges_adjoin(line, i, j) || (involved[i] && involved[j]))
            continue;
        pk_portion inside = pk_strip_clip(strip, line.points[j], line.points[j + 1]);
        if ((inside.to - inside.from) * pk_distance(line.points[j], line.points[j + 1]) >
            strip->length / 2)
            involved[i] = involved[j] = true;
    }
}

/* The margin of a hundredth of the edge is for rounding. */
static void test_neighbours(pk_line line, size_t i, const pk_strip *strip, const neighbours *near,
                            bool *involved) {
    pk_point spread = {fabs(strip->direction.x), fabs(strip->direction.y)};
    for (size_t n = 0; n < near->count; n++) {
        double along = pk_dot(strip->direction, pk_sub(near->centres[n], strip->origin));
        if (fabs(along - strip->length / 2) <=
            0.51 * strip->length + pk_dot(spread, near->halves[n]))
            test_run(line, i, strip, near->runs[n], involved);
    }
}

bool *pk_find_bottlenecks(pk_arena *arena, pk_line line, double least_gap) {
    bool *involved = PK_ZEROED(arena, bool, line.count);
    pk_box_tree tree = pk_tree_of_runs(arena, line);
    pk_box *boxes = PK_NEW(arena, pk_box, tree.node_count);
    for (size_t n = 0; n < tree.node_count; n++)
        if (!tree.nodes[n].child)
            boxes[tree.nodes[n].item] = tree.nodes[n].box;
    neighbours near = {0};
    bool shared = false;
    for (size_t i = 0; i + 1 < line.count; i++) {
        if (i % PK_RUN_EDGES == 0)
            shared = find_neighbours(&tree, boxes, pk_box_grown(boxes[i / PK_RUN_EDGES], least_gap),
                                     &near);
        pk_strip strip = pk_strip_along(line.points[i], line.points[i + 1], least_gap, 0);
        if (shared) {
            test_neighbours(line, i, &strip, &near, involved);
            continue;
        }
        for (pk_box_search search = pk_box_tree_search(&tree, pk_box_empty());
             pk_strip_next(&search, &strip);)
            test_run(line, i, &strip, search.item, involved);
    }
    return involved;
}
