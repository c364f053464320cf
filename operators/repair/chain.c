/* A way is a piece walked from one of its ends, and goes by that end's number. */
#include "operators/repair/chain.h"

typedef struct chainer {
    pk_arena *arena, *scratch;
    const pk_line *pieces;
    const pk_chain_options *options;
    pk_chain_ends ends;
    uint32_t *partners; /* of each end: the one that it is joined to, or PK_NO_PIECE */
    bool *used;         /* for each piece */
    uint32_t *ways;     /* room for the chains that are still to come */
    pk_chains chains;
} chainer;

static pk_point vertex_of(const chainer *c, uint32_t way, size_t i) {
    pk_line line = c->pieces[way / 2];
    if (i == 0 || i == line.count - 1)
        return c->ends.places[i ? way ^ 1 : way];
    return line.points[way % 2 ? line.count - 1 - i : i];
}

static bool has_length(const chainer *c, uint32_t way) {
    if (!pk_same(c->ends.places[way], c->ends.places[way ^ 1]))
        return true;
    for (size_t i = 1; i + 1 < c->pieces[way / 2].count; i++)
        if (pk_distance(vertex_of(c, way, i), c->ends.places[way]) > c->options->snap)
            return true;
    return false;
}

static bool duplicates(const chainer *c, uint32_t way, uint32_t other) {
    size_t count = c->pieces[way / 2].count;
    if (count != c->pieces[other / 2].count || (c->options->directed && way % 2 != other % 2))
        return false;
    for (size_t i = 1; i < count; i++)
        if (!pk_same(vertex_of(c, way, i), vertex_of(c, other, i)))
            return false;
    return pk_ends_alike(c->options, way, other);
}

/* Only earlier pieces have been judged when this is asked. */
static uint32_t stand_in_for(const chainer *c, uint32_t piece) {
    uint32_t way = 2 * piece;
    if (!has_length(c, way))
        return PK_NO_PIECE;
    for (uint32_t other = c->ends.next[way]; other != way; other = c->ends.next[other])
        if (other < way && !c->used[other / 2] && duplicates(c, way, other))
            return other / 2;
    return piece;
}

/* The one other end at its place, if there is no third. */
static uint32_t sole_neighbour(const chainer *c, uint32_t end) {
    uint32_t found = PK_NO_PIECE;
    for (uint32_t other = c->ends.next[end]; other != end; other = c->ends.next[other]) {
        if (c->used[other / 2])
            continue;
        if (found != PK_NO_PIECE)
            return PK_NO_PIECE;
        found = other;
    }
    return found;
}

static void pair_ends(chainer *c, size_t end_count) {
    for (uint32_t end = 0; end < end_count; end++)
        c->partners[end] = PK_NO_PIECE;
    for (uint32_t end = 0; end < end_count; end++) {
        uint32_t other = c->used[end / 2] ? PK_NO_PIECE : sole_neighbour(c, end);
        if (other == PK_NO_PIECE || other < end || (c->options->directed && end % 2 == other % 2) ||
            !pk_ends_alike(c->options, end, other))
            continue;
        c->partners[end] = other;
        c->partners[other] = end;
    }
}

static void reverse(uint32_t *ways, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        uint32_t held = ways[i];
        ways[i] = ways[count - 1 - i];
        ways[count - 1 - i] = held;
    }
}

static bool is_lower(const chainer *c, uint32_t way, uint32_t other) {
    const double *measures = c->options->measures;
    if (measures) {
        double own = fmin(measures[way], measures[c->partners[way]]);
        double theirs = fmin(measures[other], measures[c->partners[other]]);
        if (islessgreater(own, theirs))
            return own < theirs;
    }
    return pk_point_order(c->ends.places[way], c->ends.places[other]) < 0;
}

static void start_at_lowest(const chainer *c, uint32_t *ways, size_t count) {
    size_t lowest = 0;
    for (size_t i = 1; i < count; i++)
        if (is_lower(c, ways[i], ways[lowest]))
            lowest = i;
    reverse(ways, lowest);
    reverse(ways + lowest, count - lowest);
    reverse(ways, count);
}

static void draw(const chainer *c, pk_chain *chain) {
    pk_point *points = chain->line.points;
    size_t count = 1;
    points[0] = c->ends.places[chain->ways[0]];
    for (const uint32_t *way = chain->ways; way < chain->ways + chain->piece_count; way++) {
        pk_line piece = c->pieces[*way / 2];
        for (size_t i = 1; i < piece.count; i++) {
            points[count] = vertex_of(c, *way, i);
            count += !pk_same(points[count], points[count - 1]);
        }
        if (c->options->snap > 0)
            chain->greatest_snap = pk_max(
                chain->greatest_snap,
                pk_max(pk_distance(piece.points[0], c->ends.places[*way & ~1U]),
                       pk_distance(piece.points[piece.count - 1], c->ends.places[*way | 1])));
    }
    chain->line = (pk_line){points, count, pk_same(points[0], points[count - 1])};
}

/* Whether more of its length runs against its pieces than with them. */
static bool runs_backwards(const chainer *c, const pk_chain *chain) {
    pk_line line = chain->line;
    double lengths[2] = {0};
    for (const uint32_t *way = chain->ways; way < chain->ways + chain->piece_count; way++)
        lengths[*way % 2] += pk_line_length(c->pieces[*way / 2]);
    if (fabs(lengths[1] - lengths[0]) > 1e-9 * lengths[0])
        return lengths[1] > lengths[0];
    return line.closed ? pk_line_area(line) < 0
                       : pk_point_order(line.points[0], line.points[line.count - 1]) > 0;
}

static void walk_from(chainer *c, uint32_t way) {
    pk_chain chain = {.ways = c->ways};
    size_t vertex_count = 1;
    for (; way != PK_NO_PIECE && !c->used[way / 2]; way = c->partners[way ^ 1]) {
        c->used[way / 2] = true;
        c->ways[chain.piece_count++] = way;
        vertex_count += c->pieces[way / 2].count - 1;
    }
    if (way != PK_NO_PIECE)
        start_at_lowest(c, c->ways, chain.piece_count);
    chain.line.points = PK_NEW(c->arena, pk_point, vertex_count);
    draw(c, &chain);
    if (runs_backwards(c, &chain)) {
        reverse(c->ways, chain.piece_count);
        for (size_t i = 0; i < chain.piece_count; i++)
            c->ways[i] ^= 1;
        draw(c, &chain);
    }
    c->ways += chain.piece_count;
    PK_PUSH(c->scratch, c->chains.list, chain);
}

pk_chains pk_chain_pieces(pk_arena *arena, pk_arena *scratch, const pk_line *pieces, size_t count,
                          const pk_chain_options *options) {
    chainer c = {.arena = arena,
                 .scratch = scratch,
                 .pieces = pieces,
                 .options = options,
                 .ends = pk_gather_ends(scratch, pieces, count, options),
                 .partners = PK_NEW(scratch, uint32_t, 2 * count),
                 .used = PK_ZEROED(scratch, bool, count),
                 .ways = PK_NEW(scratch, uint32_t, count),
                 .chains.stand_in = PK_NEW(scratch, uint32_t, count)};
    for (uint32_t piece = 0; piece < count; piece++) {
        c.chains.stand_in[piece] = stand_in_for(&c, piece);
        c.used[piece] = c.chains.stand_in[piece] != piece;
    }
    pair_ends(&c, 2 * count);
    for (uint32_t end = 0; end < 2 * count; end++)
        if (!c.used[end / 2] && c.partners[end] == PK_NO_PIECE)
            walk_from(&c, end);
    for (uint32_t piece = 0; piece < count; piece++)
        if (!c.used[piece])
            walk_from(&c, 2 * piece);
    return c.chains;
}
