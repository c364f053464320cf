/* What is on the map twice. */
#include "constraints/findings.h"
#include "measures/distance/deviation.h"
#include "model/attributes/fields.h"

static pk_inspection inspect;

const pk_constraint PK_DUPLICATES = {.name = "duplicates",
                                     .element = "commission",
                                     .unit = "count",
                                     .items = "features",
                                     .fault = "the feature is on the map twice",
                                     .family = PK_FAMILY_TOPOLOGY,
                                     .weight = PK_BINDS_IF_INTRODUCED,
                                     .is_semantic = true,
                                     .knows_origin = true,
                                     .audit = inspect};

/* A copy may have been rounded, densified or projected. */
static const double SAME_PLACE_MM = 0.02;
static const double LEAST_SHARED = 0.99;
/* In a pile of features, each is compared with no more than so many. */
enum { MOST_COMPARISONS = 32 };

typedef struct inspector {
    pk_arena *arena;
    const pk_case *subject;
    const pk_dataset *map;
    uint32_t *originals; /* for each feature, the one that it repeats, or PK_NO_FEATURE */
} inspector;

/* Whether no place of `one` is further than `tolerance` from `other`. */
static bool lies_along(pk_arena *arena, const pk_feature *one, const pk_feature *other,
                       double tolerance) {
    PK_SCRATCH_SCOPE(arena);
    pk_line *lines = PK_NEW(arena, pk_line, other->path_count);
    for (size_t p = 0; p < other->path_count; p++)
        lines[p] = pk_line_with_an_edge(arena, other->paths[p].line);
    double step = pk_max(tolerance, pk_feature_length(other) /
                                        (double)pk_count_vertices(other->paths, other->path_count));
    pk_edge_index edges = pk_edge_index_build_far(arena, lines, other->path_count, step);
    for (size_t p = 0; p < one->path_count; p++)
        if (pk_measure_deviation(one->paths[p].line, &edges, tolerance, step).greatest > tolerance)
            return false;
    return true;
}

static bool boxes_agree(pk_box a, pk_box b, double tolerance) {
    return pk_max(pk_max(fabs(a.west - b.west), fabs(a.east - b.east)),
                  pk_max(fabs(a.south - b.south), fabs(a.north - b.north))) <= tolerance;
}

static bool coincide(pk_arena *arena, const pk_feature *a, const pk_feature *b, double tolerance) {
    return a->paths->role == b->paths->role && lies_along(arena, a, b, tolerance) &&
           lies_along(arena, b, a, tolerance);
}

static bool share_ancestor(const pk_case *subject, uint32_t one, uint32_t other) {
    pk_relatives ones = subject->lineage.ancestors[one], others = subject->lineage.ancestors[other];
    for (size_t i = 0; i < ones.count; i++)
        for (size_t k = 0; k < others.count; k++)
            if (ones.features[i] == others.features[k])
                return true;
    return false;
}

static bool has_own_source(const pk_case *subject, uint32_t one, uint32_t other) {
    return subject->lineage.ancestors[one].count && subject->lineage.ancestors[other].count &&
           !share_ancestor(subject, one, other);
}

/* Two routes on one road, or two shops at one address, are two things. */
static bool are_one_thing(const inspector *in, uint32_t one, uint32_t other) {
    const pk_case *subject = in->subject;
    const pk_attributes *attributes = subject->map->attributes;
    if (!attributes || (subject->source && !has_own_source(subject, one, other)))
        return true;
    PK_SCRATCH_SCOPE(in->arena);
    return pk_features_agree(in->arena, attributes, in->map->features[one].layer, one, other);
}

/* Two drawings of one source feature may differ by as much as each may move. Short pieces that
 * follow each other must not pass for one. */
static double tolerance_for(const inspector *in, uint32_t one, uint32_t other, pk_box box) {
    const pk_case *subject = in->subject;
    double tolerance = SAME_PLACE_MM * subject->spec->ground_per_mm;
    if (subject->source && !in->map->features[one].is_solid && share_ancestor(subject, one, other))
        tolerance = pk_max(tolerance, 2 * pk_limits_of(subject, subject->map, one)->max_shift);
    double size = pk_max(box.east - box.west, box.north - box.south);
    return size > 0 ? pk_min(tolerance, size / 8) : tolerance;
}

/* The features of a layer that have a geometry, by the south-west corners of their boxes. */
typedef struct layer_index {
    uint32_t *features;
    pk_box *boxes;
    pk_grid grid, fine_grid;
    double reach, fine_reach; /* for features that share their source with another, and the rest */
} layer_index;

static bool has_sibling(const pk_case *subject, uint32_t feature) {
    pk_relatives ancestors =
        subject->source ? subject->lineage.ancestors[feature] : (pk_relatives){0};
    for (size_t k = 0; k < ancestors.count; k++)
        if (subject->lineage.heirs[ancestors.features[k]].count > 1)
            return true;
    return false;
}

/* A feature may repeat several, and is new if it shares its source with one of them. */
static uint32_t find_original(const inspector *in, const layer_index *index, uint32_t i) {
    uint32_t own = index->features[i], found = PK_NO_FEATURE;
    pk_box box = index->boxes[i];
    size_t comparisons = 0;
    bool looks_far = has_sibling(in->subject, own);
    const pk_grid *grid = looks_far ? &index->grid : &index->fine_grid;
    double reach = looks_far ? index->reach : index->fine_reach;
    PK_GRID_EACH (slot, grid, pk_box_around((pk_point){box.west, box.south}, reach)) {
        uint32_t k = grid->items[slot], other = index->features[k];
        if (k >= i || !boxes_agree(box, index->boxes[k], reach))
            continue;
        double tolerance = tolerance_for(in, own, other, box);
        if (!boxes_agree(box, index->boxes[k], tolerance))
            continue;
        if (are_one_thing(in, own, other) &&
            coincide(in->arena, &in->map->features[own], &in->map->features[other], tolerance))
            found = other;
        if (++comparisons == MOST_COMPARISONS ||
            (found == other && !(in->subject->source && has_own_source(in->subject, own, other))))
            return found;
    }
    return found;
}

static void find_copies(const inspector *in, pk_feature_range range) {
    PK_SCRATCH_SCOPE(in->arena);
    size_t most = range.to - range.from;
    layer_index index = {PK_NEW(in->arena, uint32_t, most), PK_NEW(in->arena, pk_box, most),
                         .reach = SAME_PLACE_MM * in->subject->spec->ground_per_mm};
    index.fine_reach = index.reach;
    pk_point *corners = PK_NEW(in->arena, pk_point, most);
    uint32_t count = 0;
    for (uint32_t f = range.from; f < range.to; f++) {
        if (!in->map->features[f].path_count)
            continue;
        index.boxes[count] = pk_feature_box(&in->map->features[f]);
        corners[count] = (pk_point){index.boxes[count].west, index.boxes[count].south};
        index.features[count++] = f;
        if (in->subject->source)
            index.reach =
                pk_max(index.reach, 2 * pk_limits_of(in->subject, in->subject->map, f)->max_shift);
    }
    index.grid = pk_grid_of_points(in->arena, corners, count, 2 * index.reach);
    index.fine_grid = pk_grid_of_points(in->arena, corners, count, index.fine_reach / 2);
    for (uint32_t i = 0; i < count; i++)
        in->originals[index.features[i]] = find_original(in, &index, i);
}

/* `lengths` holds those that have been measured, and 0 for the others. */
static double length_of(const inspector *in, double *lengths, uint32_t feature) {
    if (!(lengths[feature] > 0))
        lengths[feature] = pk_feature_length(&in->map->features[feature]);
    return lengths[feature];
}

/* A longer line on the span that is the same thing as `own`, or PK_NO_FEATURE. */
static uint32_t find_host(const inspector *in, double *lengths, const pk_span *span, uint32_t own) {
    const pk_feature *features = in->map->features;
    for (size_t k = 0; k < span->owner_count && k < MOST_COMPARISONS; k++) {
        uint32_t host = span->owners[k].feature;
        if (span->owners[k].side || host == own || features[host].layer != features[own].layer)
            continue;
        if (length_of(in, lengths, own) < LEAST_SHARED * length_of(in, lengths, host) &&
            are_one_thing(in, own, host))
            return host;
    }
    return PK_NO_FEATURE;
}

/* A line that lies wholly on a longer one repeats a piece of it. */
static void find_repeated_pieces(const inspector *in) {
    const pk_graph *graph = in->subject->map->graph;
    double *lengths = PK_ZEROED(in->arena, double, in->map->feature_count);
    double *shared = PK_ZEROED(in->arena, double, in->map->feature_count);
    for (const pk_arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++)
        for (const pk_span *span = arc->spans; span < arc->spans + arc->span_count; span++)
            for (size_t o = 0; o < span->owner_count; o++) {
                uint32_t own = span->owners[o].feature;
                uint32_t host =
                    span->owners[o].side ? PK_NO_FEATURE : find_host(in, lengths, span, own);
                if (host == PK_NO_FEATURE)
                    continue;
                shared[own] += span->to_station - (span > arc->spans ? span[-1].to_station : 0);
                if (shared[own] >= LEAST_SHARED * lengths[own] &&
                    in->originals[own] == PK_NO_FEATURE)
                    in->originals[own] = host;
            }
}

static bool was_doubled(const inspector *in, uint32_t copy, uint32_t original) {
    const pk_case *subject = in->subject;
    if (!subject->source || !has_own_source(subject, copy, original))
        return false;
    const pk_feature *source = subject->source->dataset->features;
    pk_relatives ones = subject->lineage.ancestors[copy],
                 others = subject->lineage.ancestors[original];
    double tolerance = SAME_PLACE_MM * subject->spec->ground_per_mm;
    for (size_t i = 0; i < ones.count && i < MOST_COMPARISONS; i++)
        for (size_t k = 0; k < others.count && k < MOST_COMPARISONS; k++) {
            const pk_feature *a = &source[ones.features[i]], *b = &source[others.features[k]];
            if (a->path_count && b->path_count &&
                (lies_along(in->arena, a, b, tolerance) || lies_along(in->arena, b, a, tolerance)))
                return true;
        }
    return false;
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    inspector in = {arena, subject, map, PK_NEW(arena, uint32_t, map->feature_count)};
    for (size_t f = 0; f < map->feature_count; f++)
        in.originals[f] = PK_NO_FEATURE;
    for (uint32_t layer = 0; layer < map->layer_count; layer++)
        find_copies(&in, pk_features_of_layer(map, layer));
    find_repeated_pieces(&in);
    for (uint32_t f = 0; f < map->feature_count; f++) {
        pk_note_items(findings, &PK_DUPLICATES, map->features[f].layer,
                      map->features[f].path_count > 0);
        if (in.originals[f] == PK_NO_FEATURE)
            continue;
        pk_fault fault = pk_fault_of_feature(map, f, NULL);
        fault.other = in.originals[f];
        fault.inherited = was_doubled(&in, f, fault.other);
        pk_note_fault(findings, &PK_DUPLICATES, fault);
    }
}
