#include "measures/topology/faces.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/predicates.h"

/* The way out of a node that has `bank` on its left. */
typedef struct departure {
    pk_point from, towards;
    uint32_t bank;
} departure;

static int anticlockwise(const void *left, const void *right) {
    const departure *a = left;
    const departure *b = right;
    int order = pk_point_order(a->from, b->from);
    order =
        order ? order : pk_point_order(a->towards, a->from) - pk_point_order(b->towards, a->from);
    return order ? order : -pk_orientation(a->from, a->towards, b->towards);
}

/* In `sets`, 0 is the outside and each bank follows at its number plus one. Joins the banks that
 * continue each other round a node, and in `pieces` the arcs that meet. */
static void join_at_nodes(pk_arena *arena, const pk_graph *graph, uint32_t *sets,
                          uint32_t *pieces) {
    PK_SCRATCH_SCOPE(arena);
    size_t count = 2 * graph->arc_count;
    departure *ways = PK_NEW(arena, departure, count);
    for (uint32_t bank = 0; bank < count; bank += 2) {
        pk_line line = graph->arcs[bank / 2].source.line;
        ways[bank] = (departure){line.points[0], line.points[1], bank};
        ways[bank + 1] =
            (departure){line.points[line.count - 1], line.points[line.count - 2], bank + 1};
    }
    qsort(ways, count, sizeof *ways, anticlockwise);
    for (size_t i = 0, first = 0; i < count; i++) {
        bool is_last = i + 1 == count || !pk_same(ways[i].from, ways[i + 1].from);
        uint32_t next = ways[is_last ? first : i + 1].bank;
        pk_sets_join(sets, 1 + ways[i].bank, 1 + (next ^ 1));
        pk_sets_join(pieces, ways[i].bank / 2, next / 2);
        first = is_last ? i + 1 : first;
    }
}

/* The signed area of each circuit of banks, at the bank that stands for it. */
static double *circuit_areas(pk_arena *arena, const pk_graph *graph, uint32_t *sets) {
    double *areas = PK_ZEROED(arena, double, 2 * graph->arc_count + 1);
    for (size_t a = 0; a < graph->arc_count; a++) {
        pk_line line = graph->arcs[a].source.line;
        double own = pk_line_area(line);
        for (size_t side = 0; side < 2; side++) {
            uint32_t circuit = pk_sets_find(sets, 1 + 2 * a + side);
            pk_point origin = graph->arcs[(circuit - 1) / 2].source.line.points[0];
            double chord = pk_cross(pk_sub(line.points[0], origin),
                                    pk_sub(line.points[line.count - 1], origin));
            areas[circuit] += (side ? -1 : 1) * (own + chord / 2);
        }
    }
    return areas;
}

/* The outer circuit of each connected piece, which has its least area, belongs to the face that
 * lies west of the piece. */
static void nest_pieces(pk_arena *arena, const pk_faces *faces, const double *areas, uint32_t *sets,
                        uint32_t *pieces) {
    const pk_graph *graph = faces->graph;
    pk_point *westmost = PK_NEW(arena, pk_point, graph->arc_count);
    uint32_t *outer = PK_NEW(arena, uint32_t, graph->arc_count);
    for (size_t a = 0; a < graph->arc_count; a++) {
        uint32_t piece = pk_sets_find(pieces, a);
        pk_line line = graph->arcs[a].source.line;
        pk_point west = piece == a ? line.points[0] : westmost[piece];
        for (size_t i = 0; i < line.count; i++)
            west = line.points[i].x < west.x ? line.points[i] : west;
        westmost[piece] = west;
        for (size_t side = 0; side < 2; side++) {
            uint32_t circuit = pk_sets_find(sets, 1 + 2 * a + side);
            if ((piece == a && !side) || areas[circuit] < areas[outer[piece]])
                outer[piece] = circuit;
        }
    }
    for (size_t a = 0; a < graph->arc_count; a++)
        if (pieces[a] == a) {
            uint32_t bank = pk_bank_west_of(&faces->index, westmost[a]);
            pk_sets_join(sets, outer[a], bank == UINT32_MAX ? 0 : 1 + bank);
        }
}

static void number_faces(pk_arena *arena, pk_faces *faces, const double *areas, uint32_t *sets) {
    size_t banks = 2 * faces->graph->arc_count;
    uint32_t *numbers = PK_NEW(arena, uint32_t, banks + 1);
    for (size_t i = 0; i <= banks; i++)
        numbers[i] = sets[i] == i ? (uint32_t)faces->count++ : numbers[pk_sets_find(sets, i)];
    faces->of_bank = numbers + 1;
    faces->items = PK_ZEROED(arena, pk_graph_face, faces->count);
    for (size_t bank = 0; bank < banks; bank++) {
        pk_graph_face *face = &faces->items[faces->of_bank[bank]];
        pk_line line = faces->graph->arcs[bank / 2].source.line;
        face->area += areas[1 + bank];
        face->place = line.points[line.count / 2];
    }
}

int pk_compare_path_ids(const void *left, const void *right) {
    const pk_path_id *a = left, *b = right;
    return a->feature != b->feature ? PK_COMPARE(a->feature, b->feature)
                                    : PK_COMPARE(a->path, b->path);
}

static pk_path_ids rings_across(pk_arena *arena, pk_path_ids rings, const pk_span *span) {
    size_t count = rings.count;
    pk_path_id *all = PK_NEW(arena, pk_path_id, count + span->owner_count);
    for (size_t i = 0; i < count; i++)
        all[i] = rings.items[i];
    for (size_t o = 0; o < span->owner_count; o++)
        if (span->owners[o].side)
            all[count++] = (pk_path_id){span->owners[o].feature, span->owners[o].path};
    qsort(all, count, sizeof *all, pk_compare_path_ids);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept && pk_compare_path_ids(&all[kept - 1], &all[i]) == 0)
            kept--;
        else
            all[kept++] = all[i];
    return (pk_path_ids){all, kept, kept};
}

static pk_path_ids parts_among(pk_arena *arena, const pk_dataset *dataset, pk_path_ids rings) {
    pk_path_ids parts = {PK_NEW(arena, pk_path_id, rings.count), 0, rings.count};
    for (const pk_path_id *ring = rings.items; ring < rings.items + rings.count; ring++) {
        const pk_path *paths = dataset->features[ring->feature].paths;
        bool in_hole = ring + 1 < rings.items + rings.count && ring[1].feature == ring->feature &&
                       paths[ring[1].path].role == PK_ROLE_HOLE;
        if (paths[ring->path].role == PK_ROLE_SHELL && !in_hole)
            parts.items[parts.count++] = *ring;
    }
    return parts;
}

/* From the outside inwards, each arc that is crossed enters or leaves its rings. */
static void spread_cover(pk_arena *arena, pk_faces *faces) {
    size_t banks = 2 * faces->graph->arc_count;
    uint32_t *first = PK_ZEROED(arena, uint32_t, faces->count); /* a bank, plus one */
    uint32_t *next = PK_NEW(arena, uint32_t, banks);
    for (uint32_t bank = 0; bank < banks; bank++) {
        next[bank] = first[faces->of_bank[bank]];
        first[faces->of_bank[bank]] = bank + 1;
    }
    uint32_t *queue = PK_ZEROED(arena, uint32_t, faces->count);
    for (size_t head = 0, tail = 1; head < tail; head++)
        for (uint32_t link = first[queue[head]]; link; link = next[link - 1]) {
            uint32_t beyond = faces->of_bank[(link - 1) ^ 1];
            pk_graph_face *face = &faces->items[beyond];
            if (!beyond || face->rings.items)
                continue;
            face->rings = rings_across(arena, faces->items[queue[head]].rings,
                                       faces->graph->arcs[(link - 1) / 2].spans);
            face->parts = parts_among(arena, faces->dataset, face->rings);
            queue[tail++] = beyond;
        }
}

pk_faces pk_faces_build(pk_arena *arena, const pk_dataset *dataset, const pk_graph *graph) {
    pk_faces faces = {
        .dataset = dataset, .graph = graph, .index = pk_arc_index_build(arena, graph)};
    uint32_t *sets = pk_sets_create(arena, 2 * graph->arc_count + 1);
    uint32_t *pieces = pk_sets_create(arena, graph->arc_count);
    join_at_nodes(arena, graph, sets, pieces);
    const double *areas = circuit_areas(arena, graph, sets);
    nest_pieces(arena, &faces, areas, sets, pieces);
    number_faces(arena, &faces, areas, sets);
    spread_cover(arena, &faces);
    return faces;
}

const pk_graph_face *pk_face_at(const pk_faces *faces, pk_point p) {
    uint32_t bank = pk_bank_west_of(&faces->index, p);
    return &faces->items[bank == UINT32_MAX ? 0 : faces->of_bank[bank]];
}
