/* Geometry matches in two steps. Features that resemble each other pair off, the most alike first.
 * One that is left over, but lies on the other data set, was merged or is a piece of a split. */
#include "audit/matching.h"

#include "audit/agreement.h"
#include "audit/audit.h"
#include "audit/building_matching.h"
#include "audit/contour_levels.h"
#include "audit/heaps.h"
#include "audit/omissions.h"
#include "base/sort.h"
#include "geometry/graph/piece_index.h"
#include "measures/distance/resemblance.h"

const char pk_by_geometry[] = "geometry";

enum { SOURCE, RESULT, SIDES };

static const double LEAST_NEARNESS = 0.1;
/* Of a piece that has strayed from its line, but has the values of that. */
static const double LEAST_NEARNESS_OF_PIECE = 0.6;
static const double END_WEIGHT = 8;
/* Lines lie on their neighbours near every junction, so they must show more than areas. */
static const double LEAST_COVER_OF_AREA = 0.5, LEAST_COVER_OF_LINE = 0.8;

typedef struct candidate {
    double score;
    uint32_t features[SIDES];
} candidate;

typedef PK_LIST(candidate) candidate_list;

typedef struct matcher {
    pk_arena *arena;
    pk_comparison *comparison;
    const pk_dataset *datasets[SIDES];
    bool *linked[SIDES];
    /* For each feature; NULL for a building, or if it came with a link. */
    pk_resemblances **likes[SIDES];
    const pk_agreement *agreement;
    pk_heaps heaps;
    const double *heights[SIDES]; /* a contour stems only from one of its own height */
} matcher;

static void add_link(matcher *m, uint32_t source, uint32_t result) {
    PK_PUSH(m->arena, m->comparison->links, (pk_link){source, result, pk_by_geometry});
    m->linked[SOURCE][source] = m->linked[RESULT][result] = true;
}

/* Some tools drop a feature by leaving its row without a geometry. That is no heir. */
static void accept_given_links(matcher *m) {
    pk_links *links = &m->comparison->links;
    size_t kept = 0;
    for (size_t i = 0; i < links->count; i++) {
        pk_link link = links->items[i];
        if (m->datasets[SOURCE]->features[link.source].path_count &&
            !m->datasets[RESULT]->features[link.result].path_count)
            continue;
        m->linked[SOURCE][link.source] = m->linked[RESULT][link.result] = true;
        links->items[kept++] = link;
    }
    links->count = kept;
}

static const pk_limits *limits_in(const matcher *m, uint32_t layer) {
    return &m->comparison->spec->limits[m->comparison->layer_rules[layer]];
}

static double reach_in(const matcher *m, uint32_t layer) {
    return pk_matching_reach(limits_in(m, layer));
}

/* Links two features, and then their copies in turn. */
static void link_with_copies(matcher *m, uint32_t source, uint32_t result) {
    for (; source != PK_NO_FEATURE && result != PK_NO_FEATURE;
         source = m->heaps.next[SOURCE][source], result = m->heaps.next[RESULT][result])
        add_link(m, source, result);
}

static void link_twins(matcher *m) {
    m->heaps = pk_find_heaps(m->arena, m->comparison, m->linked);
    for (uint32_t s = 0; s < m->datasets[SOURCE]->feature_count; s++)
        link_with_copies(m, s, m->heaps.twin[s]);
}

static const pk_dataset *without_copies(const matcher *m, size_t side) {
    pk_dataset firsts = pk_dataset_copy(m->arena, m->datasets[side]);
    for (uint32_t f = 0; f < firsts.feature_count; f++)
        if (m->heaps.first[side][f] != f)
            firsts.features[f].path_count = 0;
    return PK_COPY(m->arena, pk_dataset, &firsts, 1);
}

static void find_likes(matcher *m, size_t side) {
    const pk_dataset *others = without_copies(m, !side);
    const pk_resemblances **of_firsts =
        PK_ZEROED(m->arena, const pk_resemblances *, m->datasets[side]->feature_count);
    const pk_dataset *own = m->datasets[side];
    pk_layer_finder *finder = NULL;
    uint32_t indexed_layer = PK_NO_INDEX;
    for (size_t f = 0; f < own->feature_count; f++) {
        uint32_t layer = own->features[f].layer;
        if (m->linked[side][f] || own->features[f].is_solid)
            continue;
        if (layer != indexed_layer) {
            const pk_limits *limits = limits_in(m, layer);
            finder = pk_layer_finder_build(m->arena, others, layer, reach_in(m, layer),
                                           pk_min(limits->max_shift, pk_epsilon(limits)));
            indexed_layer = layer;
        }
        pk_seek_height(finder, m->heights[!side], m->heights[side][f]);
        const pk_resemblances **known = &of_firsts[m->heaps.first[side][f]];
        pk_resemblances found =
            *known ? **known : pk_find_resembling(m->arena, finder, &own->features[f]);
        *known = m->likes[side][f] = PK_COPY(m->arena, pk_resemblances, &found, 1);
    }
}

static void heed_attributes(matcher *m) {
    m->agreement = pk_agreement_of(m->arena, m->comparison, m->likes[RESULT]);
    for (size_t side = 0; side < SIDES; side++)
        for (uint32_t f = 0; f < m->datasets[side]->feature_count; f++) {
            uint32_t layer = m->datasets[side]->features[f].layer;
            const pk_limits *limits = limits_in(m, layer);
            if (m->likes[side][f])
                pk_prefer_agreeing(m->agreement, side == SOURCE, f, reach_in(m, layer),
                                   pk_farthest_shift(limits), m->likes[side][f]);
        }
}

static double nearness_to(const pk_resemblances *likes, uint32_t feature) {
    for (size_t i = 0; likes && i < likes->count; i++)
        if (likes->items[i].feature == feature)
            return likes->items[i].nearness;
    return 0;
}

/* Lines that run side by side differ most in their ends, which generalizing seldom moves. */
static double ends_apart(const pk_feature *a, const pk_feature *b) {
    if (a->path_count != 1 || b->path_count != 1 || a->paths->line.closed || b->paths->line.closed)
        return 0;
    pk_point a0 = a->paths->line.points[0], a1 = a->paths->line.points[a->paths->line.count - 1];
    pk_point b0 = b->paths->line.points[0], b1 = b->paths->line.points[b->paths->line.count - 1];
    return pk_min(pk_distance(a0, b0) + pk_distance(a1, b1),
                  pk_distance(a0, b1) + pk_distance(a1, b0));
}

static int best_first(const void *one, const void *other) {
    const candidate *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(b->score, a->score),
                      PK_COMPARE(a->features[SOURCE], b->features[SOURCE]),
                      PK_COMPARE(a->features[RESULT], b->features[RESULT]));
}

/* Contours are cut into many pieces, of which a short one may resemble a neighbour more than it
 * does the whole. So they do not pair off: each stems from the nearest of its height. */
static void link_contours(matcher *m) {
    for (uint32_t r = 0; r < m->datasets[RESULT]->feature_count; r++)
        if (!m->linked[RESULT][r] && !isnan(m->heights[RESULT][r]) &&
            m->likes[RESULT][r]->cover >= LEAST_COVER_OF_LINE)
            add_link(m, m->likes[RESULT][r]->items->feature, r);
}

static void pair_off(matcher *m) {
    candidate_list pairs = {0};
    for (uint32_t s = 0; s < m->datasets[SOURCE]->feature_count; s++)
        for (size_t i = 0; m->likes[SOURCE][s] && i < m->likes[SOURCE][s]->count; i++) {
            pk_resemblance like = m->likes[SOURCE][s]->items[i];
            double back = nearness_to(m->likes[RESULT][like.feature], s);
            if (pk_min(like.nearness, back) < LEAST_NEARNESS)
                continue;
            const pk_feature *own = &m->datasets[SOURCE]->features[s];
            double apart = ends_apart(own, &m->datasets[RESULT]->features[like.feature]);
            double score =
                like.nearness * back / (1 + END_WEIGHT * apart / reach_in(m, own->layer));
            PK_PUSH(m->arena, pairs, (candidate){score, {s, like.feature}});
        }
    PK_SORT(pairs, best_first);
    for (size_t i = 0; i < pairs.count; i++) {
        const uint32_t *features = pairs.items[i].features;
        if (!m->linked[SOURCE][features[SOURCE]] && !m->linked[RESULT][features[RESULT]])
            link_with_copies(m, features[SOURCE], features[RESULT]);
    }
}

/* The feature of the other side that most of this one lies on, or PK_NO_FEATURE. */
static uint32_t host_of(const matcher *m, size_t side, uint32_t f) {
    const pk_resemblances *likes = m->likes[side][f];
    if (m->linked[side][f] || !likes || !likes->count)
        return PK_NO_FEATURE;
    bool is_line = m->datasets[side]->features[f].paths[0].role == PK_ROLE_LINE;
    pk_resemblance nearest = *likes->items;
    bool is_piece = is_line && nearest.nearness >= LEAST_NEARNESS_OF_PIECE &&
                    pk_are_of_one_line(m->agreement, side == SOURCE ? f : nearest.feature,
                                       side == SOURCE ? nearest.feature : f);
    if (likes->cover < (is_line ? LEAST_COVER_OF_LINE : LEAST_COVER_OF_AREA))
        return is_piece ? nearest.feature : PK_NO_FEATURE;
    const pk_resemblance *host = likes->items;
    for (size_t i = 1; i < likes->count; i++)
        host = likes->items[i].cover > host->cover ? &likes->items[i] : host;
    /* A contour that is left out lies beside others, and is no part of them. */
    return side == SOURCE && pk_are_of_other_lines(m->agreement, f, host->feature) ? PK_NO_FEATURE
                                                                                   : host->feature;
}

static void link_leftovers(matcher *m, const bool *excused) {
    for (uint32_t r = 0; r < m->datasets[RESULT]->feature_count; r++) {
        uint32_t host = host_of(m, RESULT, r);
        if (host != PK_NO_FEATURE)
            add_link(m, host, r);
    }
    for (uint32_t s = 0; s < m->datasets[SOURCE]->feature_count; s++) {
        uint32_t host = excused[s] ? PK_NO_FEATURE : host_of(m, SOURCE, s);
        if (host != PK_NO_FEATURE)
            add_link(m, s, host);
    }
}

static const pk_relatives *relatives_of(const matcher *m, size_t side) {
    const pk_links *links = &m->comparison->links;
    size_t count = m->datasets[side]->feature_count;
    pk_index_list *lists = PK_ZEROED(m->arena, pk_index_list, count);
    for (size_t i = 0; i < links->count; i++) {
        uint32_t ends[SIDES] = {links->items[i].source, links->items[i].result};
        PK_PUSH(m->arena, lists[ends[side]], ends[!side]);
    }
    pk_relatives *relatives = PK_NEW(m->arena, pk_relatives, count);
    for (size_t f = 0; f < count; f++)
        relatives[f] = (pk_relatives){lists[f].items, lists[f].count};
    return relatives;
}

/* Before leftovers are linked: the side that a mesh gave up lies close to the one that it kept. */
static pk_lineage excuse_thinned(const matcher *m) {
    const pk_comparison *comparison = m->comparison;
    pk_dataset source = pk_dataset_copy(m->arena, comparison->source);
    bool *vanished = PK_NEW(m->arena, bool, source.feature_count);
    for (size_t f = 0; f < source.feature_count; f++) {
        vanished[f] = !m->linked[SOURCE][f];
        if (vanished[f] && comparison->excused[f])
            source.features[f].path_count = 0;
    }
    pk_lineage lineage = {.excused = comparison->excused};
    pk_find_permitted_omissions(m->arena, comparison->spec,
                                &(pk_case_data){&source, NULL, comparison->source_attributes},
                                comparison->result, vanished, &lineage);
    pk_excuse_omitted_levels(m->arena, comparison, vanished, &lineage);
    return lineage;
}

/* Links by geometry the features that have no link yet, and gives the result its rules. */
static pk_lineage settle_lineage(pk_arena *arena, pk_comparison *comparison) {
    matcher m = {arena, comparison, .datasets = {comparison->source, comparison->result}};
    const pk_attributes *attributes[] = {comparison->source_attributes,
                                         comparison->result_attributes};
    for (size_t side = 0; side < SIDES; side++) {
        m.heights[side] =
            pk_contour_heights(arena, comparison->spec, m.datasets[side], attributes[side]);
        m.linked[side] = PK_ZEROED(arena, bool, m.datasets[side]->feature_count);
        m.likes[side] = PK_ZEROED(arena, pk_resemblances *, m.datasets[side]->feature_count);
    }
    accept_given_links(&m);
    pk_match_buildings(arena, comparison, m.linked);
    link_twins(&m);
    find_likes(&m, SOURCE);
    find_likes(&m, RESULT);
    heed_attributes(&m);
    link_contours(&m);
    pair_off(&m);
    pk_lineage lineage = excuse_thinned(&m);
    link_leftovers(&m, lineage.excused);
    pk_match_merged_buildings(arena, comparison, m.linked);
    lineage.heirs = relatives_of(&m, SOURCE);
    lineage.ancestors = relatives_of(&m, RESULT);
    for (size_t f = 0; f < comparison->result->feature_count; f++) {
        pk_feature *feature = &comparison->result->features[f];
        const pk_relatives *relatives = &lineage.ancestors[f];
        const pk_feature *first =
            relatives->count ? &comparison->source->features[*relatives->features] : NULL;
        /* A building that stands for others is the one with its id, if that is among them. */
        for (size_t k = 1; feature->is_solid && k < relatives->count; k++)
            if (comparison->source->features[relatives->features[k]].fid == feature->fid)
                first = &comparison->source->features[relatives->features[k]];
        feature->rule = first && first->layer == feature->layer
                            ? first->rule
                            : comparison->layer_rules[feature->layer];
    }
    return lineage;
}

static const bool *find_givers(pk_arena *arena, const pk_comparison *comparison,
                               pk_lineage lineage) {
    bool *gives = PK_ZEROED(arena, bool, comparison->source->feature_count);
    for (size_t f = 0; f < comparison->source->feature_count; f++) {
        const pk_feature *own = &comparison->source->features[f];
        pk_dropped dropped = pk_layer_spec_of(comparison->spec, own->layer)->dropped;
        gives[f] = lineage.excused[f] && own->path_count && own->paths->role == PK_ROLE_SHELL &&
                   (pk_is_unwanted(&lineage, f) ? dropped == PK_DROPPED_ABSORB
                                                : dropped != PK_DROPPED_LEAVE);
    }
    return gives;
}

/* What rightly stays off the map must not lend the source its junctions and its conflicts. */
static pk_dataset without_excused(pk_arena *arena, pk_dataset source, pk_lineage lineage) {
    source = pk_dataset_copy(arena, &source);
    for (size_t f = 0; f < source.feature_count; f++)
        if (pk_is_unwanted(&lineage, f) && !lineage.heirs[f].count && !pk_gives_ground(&lineage, f))
            source.features[f].path_count = 0;
    return source;
}

pk_status pk_audit_comparison(pk_arena *arena, pk_comparison *comparison, unsigned threads,
                              pk_lineage *lineage, pk_history *history, pk_error *error) {
    pk_lineage settled = settle_lineage(arena, comparison);
    settled.gives_ground = find_givers(arena, comparison, settled);
    pk_dataset source = without_excused(arena, *comparison->source, settled);
    pk_case_data before = {&source, NULL, comparison->source_attributes};
    pk_case_data after = {comparison->result, NULL, comparison->result_attributes};
    pk_case subject = {comparison->spec, &after, &before, settled, NULL};
    if (lineage)
        *lineage = settled;
    return pk_audit_run(arena, &subject, threads, comparison->meanwhile, history, error);
}
