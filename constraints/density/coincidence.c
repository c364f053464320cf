/* Lines of different layers that run together. */
#include "operators/select/coincidence.h"
#include "constraints/findings.h"
#include "measures/distance/line_distances.h"
#include "model/clearance.h"

/* Half of a line that is this many times longer does not fit beside the other. */
static const double MOST_LENGTH_RATIO = 8;

typedef struct strand {
    pk_line line;
    double length;
    const pk_limits *limits;
    uint32_t feature, layer;
} strand;

typedef struct pairing {
    pk_arena *arena;
    pk_findings *findings;
    PK_LIST(strand) strands;
} pairing;

static void test_pair(void *context, uint32_t one, uint32_t other) {
    const pairing *p = context;
    const strand *a = &p->strands.items[one < other ? one : other];
    const strand *b = &p->strands.items[one < other ? other : one];
    double width = pk_max(a->limits->selection.resolution, b->limits->selection.resolution);
    double shorter = pk_min(a->length, b->length);
    if (a->layer == b->layer || pk_limits_overprint(a->limits, b->limits) ||
        shorter <= PK_SHORTEST_COINCIDENT * width ||
        pk_max(a->length, b->length) > MOST_LENGTH_RATIO * shorter)
        return;
    PK_SCRATCH_SCOPE(p->arena);
    double share = pk_share_in_buffer(p->arena, a->line, b->line, width);
    if (share >= PK_COINCIDENT_SHARE)
        share = pk_min(share, pk_share_in_buffer(p->arena, b->line, a->line, width));
    if (share >= PK_COINCIDENT_SHARE) {
        pk_line_tree tree = pk_tree_of_edges(p->arena, b->line);
        pk_line probes = pk_line_resample(p->arena, a->line, width);
        uint32_t edge = 0;
        size_t at = probes.count / 2;
        for (size_t i = 0;
             i < probes.count && pk_line_tree_nearest(&tree, probes.points[at], &edge) > width; i++)
            at = (at + 1) % probes.count;
        pk_note_fault(p->findings, &PK_COINCIDENCE,
                      (pk_fault){.place = probes.points[at],
                                 .reach = shorter / 4,
                                 .value = 100 * share,
                                 .limit = 100 * PK_COINCIDENT_SHARE,
                                 .unit = "%",
                                 .feature = a->feature,
                                 .other = b->feature});
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    pairing p = {.arena = arena, .findings = findings};
    for (uint32_t f = 0; f < map->feature_count; f++)
        for (size_t k = 0; k < map->features[f].path_count; k++)
            if (map->features[f].paths[k].role == PK_ROLE_LINE)
                PK_PUSH(arena, p.strands,
                        (strand){map->features[f].paths[k].line, 0,
                                 pk_limits_of(subject, subject->map, f), f,
                                 map->features[f].layer});
    size_t count = p.strands.count;
    if (!count || p.strands.items[0].layer == p.strands.items[count - 1].layer)
        return;
    pk_box *boxes = PK_NEW(arena, pk_box, count);
    for (size_t i = 0; i < count; i++) {
        strand *own = &p.strands.items[i];
        own->length = pk_line_length(own->line);
        boxes[i] = pk_box_grown(pk_line_box(own->line), own->limits->selection.resolution);
        pk_note_items(findings, &PK_COINCIDENCE, own->layer, 1);
    }
    pk_box_tree tree = pk_box_tree_build(arena, boxes, count);
    pk_box_tree_pairs(&tree, test_pair, &p);
}

/* A side that has gone has nothing left to judge. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    double share = view->before ? 0 : ((const pk_network_part *)view->subject)->coincident_share;
    return (pk_finding){share > 0, share >= PK_COINCIDENT_SHARE, 100 * share,
                        100 * PK_COINCIDENT_SHARE, .satisfaction = 1 - pk_min(share, 1)};
}

const pk_constraint PK_COINCIDENCE = {
    .name = "coincidence",
    .code = "G9",
    .element = "usability",
    .unit = "count",
    .items = "lines",
    .fault = "lines of two layers run together for half their length",
    .family = PK_FAMILY_LEGIBILITY,
    .audit = inspect,
    .kinds = PK_FOR_NETWORK,
    .rule = "density.drop_coincident",
    .says = {"%s% of a side on a greater line", .goal = "%s% is too much"},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
