/* Noding. A rounded crossing bends both its edges a little, which can make new clashes, so the
 * search is repeated around each change until it finds nothing. */

#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/graph/noding.h"

/* A cap, so that one outlying coordinate cannot raise the tolerance for the whole map. */
#define MAX_TOLERANCE 1e-4
/* Real data needs two to four; the bound only makes certain that the loop ends. */
enum { MAX_ROUNDS = 64 };

typedef struct noder {
    pk_arena *arena, *scratch;
    pk_noding noding;
    size_t source_point_count; /* later vertices are computed crossings */
    bool *suspect; /* for each vertex: an edge at it has not been searched since it changed */
    pk_noding_clashes clashes;
} noder;

double pk_noding_tolerance(const pk_noding *noding) {
    double rounding = 0;
    for (size_t i = 0; i < noding->point_count; i++)
        rounding = pk_max(rounding, pk_rounding_at(noding->points[i]));
    return pk_min(rounding, MAX_TOLERANCE);
}

static uint64_t edge_key(uint32_t a, uint32_t b) {
    return a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

static int compare_splits(const void *left, const void *right) {
    const pk_noding_split *a = left;
    const pk_noding_split *b = right;
    if (a->low != b->low || a->high != b->high)
        return PK_COMPARE(edge_key(a->low, a->high), edge_key(b->low, b->high));
    if (a->order != b->order)
        return PK_COMPARE(a->order, b->order);
    return a->vertex != b->vertex ? PK_COMPARE(a->vertex, b->vertex) : a->near_miss - b->near_miss;
}

/* Sorts the splits, drops repeats, and makes the ends of their edges the only suspects. */
static void sort_splits(noder *self) {
    pk_noding_split *splits = self->clashes.splits.items;
    size_t count = 0;
    memset(self->suspect, 0, self->noding.point_count);
    PK_SORT(self->clashes.splits, compare_splits);
    for (size_t i = 0; i < self->clashes.splits.count; i++) {
        pk_noding_split split = splits[i];
        self->suspect[split.low] = self->suspect[split.high] = true;
        if (!count || split.low != splits[count - 1].low || split.high != splits[count - 1].high ||
            split.vertex != splits[count - 1].vertex)
            splits[count++] = split;
    }
    self->clashes.splits.count = count;
}

static bool has_lower_key(const void *item, const void *key) {
    const pk_noding_split *split = item;
    return edge_key(split->low, split->high) < *(const uint64_t *)key;
}

/* The splits of the edge that ends at a step; returns how many there are. */
static size_t splits_before(const noder *self, uint32_t step, pk_noding_split **first) {
    uint32_t a = self->noding.steps[step - 1];
    uint32_t b = self->noding.steps[step];
    if (!self->suspect[a] || !self->suspect[b])
        return 0;
    pk_noding_split *splits = self->clashes.splits.items;
    uint64_t key = edge_key(a, b);
    size_t low =
        pk_count_before(&key, splits, self->clashes.splits.count, sizeof *splits, has_lower_key);
    size_t high = low;
    while (high < self->clashes.splits.count &&
           edge_key(splits[high].low, splits[high].high) == key)
        high++;
    *first = splits + low;
    return high - low;
}

static void cancel_misses_within(noder *self, size_t first_path, size_t end_path, uint32_t *seen) {
    const pk_noding *noding = &self->noding;
    uint32_t stamp = (uint32_t)end_path;
    for (uint32_t step = noding->first_step[first_path]; step < noding->first_step[end_path];
         step++)
        seen[noding->steps[step]] = stamp;
    for (size_t path = first_path; path < end_path; path++)
        for (uint32_t step = noding->first_step[path] + 1; step < noding->first_step[path + 1];
             step++) {
            pk_noding_split *splits = NULL;
            for (size_t i = splits_before(self, step, &splits); i--;)
                if (splits[i].near_miss && seen[splits[i].vertex] == stamp) {
                    splits[i].near_miss = false;
                    splits[i].vertex = PK_NODING_NONE;
                }
        }
}

/* Drops splits where a line or polygon nearly touches itself: touching would make it invalid. */
static void cancel_own_misses(noder *self) {
    const pk_dataset *dataset = self->noding.dataset;
    uint32_t *seen = PK_ZEROED(self->scratch, uint32_t, self->noding.point_count);
    size_t first = 0;
    size_t end = 0;
    for (size_t f = 0; f < dataset->feature_count; f++) {
        const pk_feature *feature = &dataset->features[f];
        for (size_t p = 0; p < feature->path_count; p++) {
            end++;
            if (p + 1 < feature->path_count && feature->paths[p].role >= PK_ROLE_SHELL &&
                feature->paths[p + 1].role >= PK_ROLE_SHELL)
                continue;
            cancel_misses_within(self, first, end, seen);
            first = end;
        }
    }
    size_t count = 0;
    for (size_t i = 0; i < self->clashes.splits.count; i++)
        if (self->clashes.splits.items[i].vertex != PK_NODING_NONE)
            self->clashes.splits.items[count++] = self->clashes.splits.items[i];
    self->clashes.splits.count = count;
}

static void add_crossings(noder *self) {
    pk_noding *noding = &self->noding;
    size_t count = noding->point_count + self->clashes.crossings.count;
    if (count > noding->point_capacity) {
        noding->point_capacity = count + count / 4;
        pk_point *points = PK_NEW(self->arena, pk_point, noding->point_capacity);
        bool *suspect = PK_NEW(self->arena, bool, noding->point_capacity);
        noding->points = memcpy(points, noding->points, noding->point_count * sizeof *points);
        self->suspect = memcpy(suspect, self->suspect, noding->point_count);
    }
    for (size_t i = 0; i < self->clashes.crossings.count; i++) {
        self->suspect[noding->point_count] = true;
        noding->points[noding->point_count++] = self->clashes.crossings.items[i];
    }
}

/* Copies a path's steps with the splits in place, or only counts them if `out` is NULL. */
static size_t split_path(const noder *self, uint32_t first, uint32_t end, uint32_t *out) {
    const uint32_t *steps = self->noding.steps;
    size_t count = 0;
    for (uint32_t step = first; step < end; step++) {
        pk_noding_split *splits = NULL;
        size_t added = step > first ? splits_before(self, step, &splits) : 0;
        if (out) {
            for (size_t i = 0; i < added; i++)
                out[count + i] = splits[steps[step] == splits->high ? i : added - 1 - i].vertex;
            out[count + added] = steps[step];
        }
        count += added + 1;
    }
    return count;
}

static void apply_splits(noder *self) {
    pk_noding *noding = &self->noding;
    add_crossings(self);
    size_t total = 0;
    for (size_t path = 0; path < noding->path_count; path++)
        total += split_path(self, noding->first_step[path], noding->first_step[path + 1], NULL);
    if (total > UINT32_MAX / 2)
        pk_arena_fail(self->arena);
    uint32_t *steps = PK_NEW(self->arena, uint32_t, total);
    uint32_t first = 0;
    for (size_t path = 0; path < noding->path_count; path++) {
        uint32_t end = noding->first_step[path + 1];
        uint32_t start = noding->first_step[path];
        noding->first_step[path + 1] =
            start + (uint32_t)split_path(self, first, end, steps + start);
        first = end;
    }
    noding->steps = steps;
    for (size_t i = 0; i < self->clashes.splits.count; i++)
        self->suspect[self->clashes.splits.items[i].vertex] = true;
}

/* Which twin survives: a point feature first, then a source vertex before a computed crossing. */
static bool outranks(const noder *self, const bool *is_point, uint32_t a, uint32_t b) {
    if (is_point[a] != is_point[b])
        return is_point[a];
    if ((a < self->source_point_count) != (b < self->source_point_count))
        return a < b;
    return pk_point_order(self->noding.points[a], self->noding.points[b]) < 0;
}

static uint32_t *choose_survivors(noder *self) {
    const pk_noding *noding = &self->noding;
    bool *is_point = PK_ZEROED(self->scratch, bool, noding->point_count);
    for (size_t path = 0; path < noding->path_count; path++)
        if (noding->first_step[path + 1] - noding->first_step[path] == 1)
            is_point[noding->steps[noding->first_step[path]]] = true;
    uint32_t *survivors = pk_sets_create(self->scratch, noding->point_count);
    for (size_t i = 0; i < self->clashes.twins.count; i++) {
        uint32_t a = pk_sets_find(survivors, self->clashes.twins.items[i].one);
        uint32_t b = pk_sets_find(survivors, self->clashes.twins.items[i].other);
        uint32_t survivor = outranks(self, is_point, a, b) ? a : b;
        survivors[a] = survivors[b] = survivor;
        self->suspect[survivor] = true;
    }
    return survivors;
}

static void merge_twins(noder *self) {
    pk_noding *noding = &self->noding;
    uint32_t *survivors = choose_survivors(self);
    uint32_t count = 0;
    uint32_t step = 0;
    for (size_t path = 0; path < noding->path_count; path++) {
        for (; step < noding->first_step[path + 1]; step++) {
            uint32_t vertex = pk_sets_find(survivors, noding->steps[step]);
            if (count == noding->first_step[path] || vertex != noding->steps[count - 1])
                noding->steps[count++] = vertex;
        }
        noding->first_step[path + 1] = count;
    }
}

/* One round. Returns false, with the edges listed, if it finds no clash or is the last. */
static bool node_once(noder *self, double tolerance, bool last) {
    pk_arena_mark before_edges = pk_arena_here(self->arena);
    pk_noding_list_edges(self->arena, &self->noding);
    self->clashes =
        pk_noding_find_clashes(self->scratch, &self->noding, self->suspect, tolerance, SIZE_MAX);
    sort_splits(self);
    if (self->clashes.splits.count)
        cancel_own_misses(self);
    if (last || (!self->clashes.twins.count && !self->clashes.splits.count))
        return false;
    pk_arena_rewind(self->arena, before_edges);
    /* Merging changes edges, so their splits wait to be found again. */
    if (self->clashes.twins.count)
        merge_twins(self);
    else
        apply_splits(self);
    return true;
}

pk_noding pk_node_dataset(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset) {
    noder self = {.arena = arena, .scratch = scratch};
    self.noding = pk_noding_of(arena, scratch, dataset);
    self.source_point_count = self.noding.point_count;
    self.suspect = PK_NEW(arena, bool, self.noding.point_capacity);
    memset(self.suspect, true, self.noding.point_count);
    double tolerance = pk_noding_tolerance(&self.noding);
    pk_arena_mark mark = pk_arena_here(scratch);
    bool changed = true;
    for (int round = 1; changed; round++) {
        changed = node_once(&self, tolerance, round == MAX_ROUNDS);
        pk_arena_rewind(scratch, mark);
    }
    return self.noding;
}
