#include "measures/distance/resemblance.h"

#include "geometry/index/line_tree.h"
#include "measures/distance/feature_samples.h"
#include "measures/distance/proximity.h"

enum { MOST_NEAR = 512 };
static const size_t NO_SHELL = SIZE_MAX;

typedef struct chunk {
    pk_line line;
    uint32_t feature;
    size_t shell; /* of the polygon that it bounds */
} chunk;

/* What is known of one candidate: for the present sample, and summed over all samples. */
typedef struct tally {
    size_t last_sample;
    double squared_distance;
    bool is_inside;
    pk_resemblance sum;
} tally;

typedef struct feature_list {
    uint32_t *items;
    size_t count;
} feature_list;

struct pk_layer_finder {
    double reach, tolerance;
    PK_LIST(chunk) chunks;
    pk_box_tree chunk_tree, shell_tree;
    pk_box *shells;
    tally *tallies; /* for each feature from `first` on */
    uint32_t first;
    size_t sample_number;
    feature_list near_sample, near_feature;
    const double *heights; /* NULL unless one is sought */
    double height;
};

static void add_chunks(pk_arena *arena, pk_layer_finder *finder, uint32_t feature, pk_path path,
                       size_t shell) {
    for (size_t run = 0; run == 0 || run * PK_RUN_EDGES + 1 < path.line.count; run++)
        PK_PUSH(arena, finder->chunks, (chunk){pk_line_run(path.line, run), feature, shell});
}

pk_layer_finder *pk_layer_finder_build(pk_arena *arena, const pk_dataset *dataset, uint32_t layer,
                                       double reach, double tolerance) {
    pk_layer_finder *finder = PK_NEW(arena, pk_layer_finder, 1);
    pk_feature_range range = pk_features_of_layer(dataset, layer);
    *finder = (pk_layer_finder){.reach = reach, .tolerance = tolerance, .first = range.from};
    PK_LIST(pk_box) shells = {0};
    for (uint32_t f = range.from; f < range.to; f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++) {
            pk_path path = dataset->features[f].paths[p];
            if (path.role == PK_ROLE_SHELL)
                PK_PUSH(arena, shells, pk_line_box(path.line));
            add_chunks(arena, finder, f, path,
                       path.role >= PK_ROLE_SHELL ? shells.count - 1 : NO_SHELL);
        }
    pk_box *boxes = PK_NEW(arena, pk_box, finder->chunks.count);
    for (size_t i = 0; i < finder->chunks.count; i++)
        boxes[i] = pk_line_box(finder->chunks.items[i].line);
    finder->chunk_tree = pk_box_tree_build(arena, boxes, finder->chunks.count);
    finder->shell_tree = pk_box_tree_build(arena, shells.items, shells.count);
    finder->shells = shells.items;
    finder->tallies = PK_ZEROED(arena, tally, range.to - range.from);
    finder->near_sample.items = PK_NEW(arena, uint32_t, range.to - range.from);
    finder->near_feature.items = PK_NEW(arena, uint32_t, range.to - range.from);
    return finder;
}

static tally *tally_of(pk_layer_finder *finder, uint32_t feature) {
    tally *own = &finder->tallies[feature - finder->first];
    if (own->last_sample != finder->sample_number) {
        *own = (tally){finder->sample_number, INFINITY, false, own->sum};
        finder->near_sample.items[finder->near_sample.count++] = feature;
    }
    return own;
}

void pk_seek_height(pk_layer_finder *finder, const double *heights, double height) {
    finder->heights = isnan(height) ? NULL : heights;
    finder->height = height;
}

/* Another tool may have stored the heights with fewer digits. */
static bool is_sought(const pk_layer_finder *finder, uint32_t feature) {
    return !finder->heights ||
           !(fabs(finder->heights[feature] - finder->height) > 0.01 + 1e-6 * fabs(finder->height));
}

/* Returns its squared distance, or infinity if it is not sought. */
static double note_near(pk_layer_finder *finder, const chunk *near, pk_point place) {
    if (!is_sought(finder, near->feature))
        return INFINITY;
    const pk_point *points = near->line.points;
    double least = pk_distance_squared(place, points[0]);
    for (size_t i = 1; i < near->line.count; i++)
        least = pk_min(least, pk_edge_distance_squared(place, points[i - 1], points[i]));
    tally *own = tally_of(finder, near->feature);
    own->squared_distance = pk_min(own->squared_distance, least);
    return least;
}

/* In a heap, it notes the first it comes upon, and then the nearest. */
static void find_near(pk_layer_finder *finder, pk_point place) {
    pk_box_search search =
        pk_box_tree_search(&finder->chunk_tree, pk_box_around(place, finder->reach));
    while (finder->near_sample.count < MOST_NEAR && pk_box_tree_next(&search))
        note_near(finder, &finder->chunks.items[search.item], place);
    if (finder->near_sample.count < MOST_NEAR)
        return;
    search = pk_box_tree_search(&finder->chunk_tree, pk_box_empty());
    for (double least = INFINITY; pk_box_tree_next_nearer(&search, place, least);)
        least = pk_min(least, note_near(finder, &finder->chunks.items[search.item], place));
}

/* Finds the polygons round a place by a ray east, which ends past the boxes that hold it. */
static void find_around(pk_layer_finder *finder, pk_point place) {
    pk_box ray = pk_box_around(place, 0);
    PK_TREE_EACH (search, &finder->shell_tree, ray)
        ray.east = pk_max(ray.east, finder->shells[search.item].east);
    PK_TREE_EACH (search, &finder->chunk_tree, ray) {
        const chunk *cut = &finder->chunks.items[search.item];
        if (cut->shell != NO_SHELL && pk_box_holds(finder->shells[cut->shell], place) &&
            pk_line_crossings(cut->line, place) % 2)
            tally_of(finder, cut->feature)->is_inside ^= true;
    }
}

/* Returns whether the sample lies on any feature. */
static bool cast_votes(pk_layer_finder *finder, pk_feature_sample sample) {
    finder->sample_number++;
    finder->near_sample.count = 0;
    find_near(finder, sample.place);
    find_around(finder, sample.place);
    bool covered = false;
    for (size_t i = 0; i < finder->near_sample.count; i++) {
        uint32_t feature = finder->near_sample.items[i];
        tally *own = &finder->tallies[feature - finder->first];
        double distance = own->is_inside ? 0 : sqrt(own->squared_distance);
        double vote = sample.weight * (1 - distance / finder->reach);
        if (!(vote > 0))
            continue;
        if (!(own->sum.nearness > 0))
            finder->near_feature.items[finder->near_feature.count++] = feature;
        bool lies_on = distance <= (sample.role == PK_ROLE_LINE ? finder->tolerance : 0);
        own->sum.nearness += vote;
        own->sum.cover += lies_on ? sample.weight : 0;
        covered |= lies_on;
    }
    return covered;
}

static void rank(pk_resemblances *best, pk_resemblance one) {
    size_t at = best->count < PK_MOST_RESEMBLANCES ? best->count++ : PK_MOST_RESEMBLANCES;
    for (; at > 0 && best->items[at - 1].nearness < one.nearness; at--)
        if (at < PK_MOST_RESEMBLANCES)
            best->items[at] = best->items[at - 1];
    if (at < PK_MOST_RESEMBLANCES)
        best->items[at] = one;
}

pk_resemblances pk_find_resembling(pk_arena *arena, pk_layer_finder *finder,
                                   const pk_feature *feature) {
    pk_arena_mark mark = pk_arena_here(arena);
    pk_feature_samples samples = pk_sample_feature(arena, feature);
    double whole = 0;
    double covered = 0;
    finder->near_feature.count = 0;
    for (size_t i = 0; i < samples.count; i++) {
        whole += samples.items[i].weight;
        covered += cast_votes(finder, samples.items[i]) ? samples.items[i].weight : 0;
    }
    pk_arena_rewind(arena, mark);
    pk_resemblances best = {.cover = whole > 0 ? covered / whole : 0};
    for (size_t i = 0; i < finder->near_feature.count; i++) {
        uint32_t near = finder->near_feature.items[i];
        pk_resemblance *sum = &finder->tallies[near - finder->first].sum;
        rank(&best, (pk_resemblance){near, sum->nearness / whole, sum->cover / whole});
        *sum = (pk_resemblance){0};
    }
    return best;
}
