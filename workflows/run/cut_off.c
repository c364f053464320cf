#include "workflows/run/cut_off.h"

#include "base/union_find.h"
#include "measures/network/shortest_ways.h"

/* Connected lines that `keep` selects. */
typedef struct piece {
    double rank, length;
    bool must_stay, is_joined;
} piece;

/* The features of `network` are the layer's records. */
typedef struct survey {
    pk_arena *arena;
    pk_network network;
    size_t count;
    bool *kept;
    uint32_t *whole_of, *piece_of; /* sets of records, before and after `keep` */
    piece *pieces;                 /* by the record that stands for the set */
    double lowest_rank;
} survey;

static bool is_mended(const pk_run *run, uint32_t layer) {
    bool mends = false;
    for (size_t i = 0; i < run->spec.limit_count; i++)
        mends |=
            run->spec.limits[i].layer == layer && run->spec.limits[i].cut_off == PK_CUT_OFF_MEND;
    return mends && run->attributes.layers[layer].has_keep;
}

static pk_network network_of_input(pk_run *run, uint32_t layer) {
    const pk_source_layer *input = &run->source.layers.items[layer];
    pk_dataset lines = run->dataset;
    lines.feature_count = input->records.count;
    lines.features = PK_NEW(&run->scratch, pk_feature, lines.feature_count);
    for (size_t i = 0; i < lines.feature_count; i++) {
        const pk_record *record = &input->records.items[i];
        bool is_line = record->shape.path_count && record->shape.paths->role == PK_ROLE_LINE;
        lines.features[i] = (pk_feature){record->fid, layer, .paths = record->shape.paths,
                                         .path_count = is_line ? record->shape.path_count : 0};
    }
    pk_graph graph = pk_graph_build(&run->scratch, &run->arena, &lines);
    return pk_network_of_layer(&run->scratch, &graph, &lines, layer);
}

static bool are_both_kept(const void *context, uint32_t one, uint32_t other) {
    const bool *kept = context;
    return kept[one] && kept[other];
}

static piece *piece_of(const survey *s, uint32_t record) {
    return &s->pieces[pk_sets_find(s->piece_of, record)];
}

/* PK_NO_INDEX if `keep` refuses all that runs along the link. */
static uint32_t kept_along(const survey *s, uint32_t link) {
    for (size_t k = 0; k < s->network.links[link].feature_count; k++)
        if (s->kept[s->network.links[link].features[k]])
            return s->network.links[link].features[k];
    return PK_NO_INDEX;
}

static survey survey_layer(pk_run *run, uint32_t layer) {
    const pk_record *records = run->source.layers.items[layer].records.items;
    survey s = {&run->scratch, network_of_input(run, layer),
                run->source.layers.items[layer].records.count, .lowest_rank = INFINITY};
    s.kept = PK_NEW(s.arena, bool, s.count);
    s.pieces = PK_NEW(s.arena, piece, s.count);
    for (size_t i = 0; i < s.count; i++) {
        s.kept[i] = records[i].feature != PK_NO_INDEX && !run->unwanted.items[records[i].feature];
        s.pieces[i] = (piece){.rank = -INFINITY};
    }
    s.whole_of = pk_connected_groups(s.arena, &s.network, s.count, NULL, NULL);
    s.piece_of = pk_connected_groups(s.arena, &s.network, s.count, are_both_kept, s.kept);
    for (uint32_t link = 0; link < s.network.link_count; link++) {
        uint32_t record = kept_along(&s, link);
        if (record == PK_NO_INDEX)
            continue;
        uint32_t feature = records[record].feature;
        double rank = pk_rank_of(s.arena, &run->attributes, pk_layer_spec_of(&run->spec, layer),
                                 layer, feature);
        piece *own = piece_of(&s, record);
        own->rank = pk_max(own->rank, rank);
        own->length += s.network.lengths[link];
        own->must_stay |= run->spec.limits[run->dataset.features[feature].rule].is_protected;
        s.lowest_rank = pk_min(s.lowest_rank, rank);
    }
    return s;
}

/* Of each network, the piece of the highest rank, and of those the longest. */
static bool *links_of_greatest_pieces(const survey *s) {
    piece **greatest = PK_ZEROED(s->arena, piece *, s->count);
    bool *marks = PK_ZEROED(s->arena, bool, s->network.link_count);
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t link = 0; link < s->network.link_count; link++) {
            uint32_t record = kept_along(s, link);
            if (record == PK_NO_INDEX)
                continue;
            piece *own = piece_of(s, record), **held = &greatest[pk_sets_find(s->whole_of, record)];
            if (!*held || own->rank > (*held)->rank ||
                (own->rank == (*held)->rank && own->length > (*held)->length))
                *held = own;
            marks[link] = own->is_joined = pass && own == *held;
        }
    return marks;
}

static void restore_links(const survey *s, pk_joining *joining) {
    size_t count = s->network.link_count;
    double *costs = PK_NEW(s->arena, double, count);
    for (uint32_t link = 0; link < count; link++)
        costs[link] = kept_along(s, link) == PK_NO_INDEX ? s->network.lengths[link] : 0;
    const uint32_t *before =
        pk_shortest_ways(s->arena, &s->network, costs, links_of_greatest_pieces(s));
    for (uint32_t link = 0; link < count; link++) {
        uint32_t record = kept_along(s, link);
        const piece *own = record == PK_NO_INDEX ? NULL : piece_of(s, record);
        if (!own || own->is_joined || !(own->must_stay || own->rank > s->lowest_rank))
            continue;
        for (uint32_t at = link; at != PK_NO_WAY; at = before[at]) {
            record = kept_along(s, at);
            if (record == PK_NO_INDEX)
                joining[s->network.links[at].features[0]] = PK_LINK;
            else
                piece_of(s, record)->is_joined = true;
        }
    }
}

pk_joining *pk_find_joining(pk_run *run, uint32_t layer) {
    if (!is_mended(run, layer))
        return NULL;
    pk_joining *joining =
        PK_ZEROED(&run->arena, pk_joining, run->source.layers.items[layer].records.count);
    PK_SCRATCH_SCOPE(&run->scratch);
    survey s = survey_layer(run, layer);
    restore_links(&s, joining);

    /* A link may run on past its purpose, and so reach another piece. */
    bool *drawn = PK_NEW(s.arena, bool, s.count), *is_joined = PK_ZEROED(s.arena, bool, s.count);
    for (uint32_t i = 0; i < s.count; i++)
        drawn[i] = s.kept[i] || joining[i] == PK_LINK;
    uint32_t *sets = pk_connected_groups(s.arena, &s.network, s.count, are_both_kept, drawn);
    for (uint32_t i = 0; i < s.count; i++)
        is_joined[pk_sets_find(sets, i)] |= s.kept[i] && piece_of(&s, i)->is_joined;
    for (uint32_t i = 0; i < s.count; i++)
        if (s.kept[i] && piece_of(&s, i)->length > 0 && !is_joined[pk_sets_find(sets, i)])
            joining[i] = PK_STRANDED;
    return joining;
}
