#include "geometry/window.h"

typedef struct piece {
    pk_point_list points;
    double entry; /* on the box's outline: see place_on */
    bool is_used;
} piece;

typedef struct cutter {
    pk_arena *arena;
    pk_box box;
    pk_point_table *frame;
    PK_LIST(piece) pieces;
    pk_path_list shells, holes, all;
} cutter;

static pk_point corner_of(pk_box box, int corner) {
    return (pk_point){corner % 4 == 1 || corner % 4 == 2 ? box.east : box.west,
                      corner % 4 < 2 ? box.south : box.north};
}

/* From 0 to 4, anticlockwise from the south-west corner. */
static double place_on(pk_box box, pk_point p) {
    double x = (p.x - box.west) / (box.east - box.west),
           y = (p.y - box.south) / (box.north - box.south);
    double nearest = pk_min(pk_min(x, 1 - x), pk_min(y, 1 - y));
    return y == nearest ? x : 1 - x == nearest ? 1 + y : 1 - y == nearest ? 3 - x : 4 - y;
}

/* The part of an edge within the box, after Liang and Barsky. The direction has no effect. */
static bool cut_edge(pk_box box, pk_point ends[2]) {
    bool swaps = pk_point_order(ends[0], ends[1]) > 0;
    pk_point from = ends[swaps], step = pk_sub(ends[!swaps], from);
    const double sides[][2] = {{-step.x, from.x - box.west},
                               {step.x, box.east - from.x},
                               {-step.y, from.y - box.south},
                               {step.y, box.north - from.y}};
    double first = 0, last = 1;
    for (size_t i = 0; i < PK_COUNT(sides); i++)
        if (sides[i][0] < 0)
            first = pk_max(first, sides[i][1] / sides[i][0]);
        else if (sides[i][0] > 0)
            last = pk_min(last, sides[i][1] / sides[i][0]);
        else if (sides[i][1] < 0)
            return false;
    ends[swaps] = first > 0 ? pk_add_scaled(from, step, first) : from;
    ends[!swaps] = last < 1 ? pk_add_scaled(from, step, last) : ends[!swaps];
    return first < last && !pk_same(ends[0], ends[1]);
}

/* A ring is walked from a vertex outside the box, with its polygon on the left. */
static void add_pieces(cutter *c, pk_line line, bool is_reversed) {
    size_t edges = line.count - 1, start = 0;
    while (line.closed && start < edges && pk_box_holds(c->box, line.points[start]))
        start++;
    bool goes_on = false;
    for (size_t k = 0; k < edges; k++) {
        size_t i = (is_reversed ? start + 2 * edges - 1 - k : start + k) % edges;
        pk_point ends[] = {line.points[i + is_reversed], line.points[i + !is_reversed]},
                 to = ends[1];
        bool is_within = cut_edge(c->box, ends);
        if (is_within && !goes_on) {
            PK_PUSH(c->arena, c->pieces, (piece){.entry = place_on(c->box, ends[0])});
            PK_PUSH(c->arena, c->pieces.items[c->pieces.count - 1].points, ends[0]);
        }
        if (is_within)
            PK_PUSH(c->arena, c->pieces.items[c->pieces.count - 1].points, ends[1]);
        goes_on = is_within && pk_same(ends[1], to);
    }
}

static void add_to_frame(cutter *c, pk_point_list *ring, pk_point p) {
    pk_points_lead_to(c->arena, ring, p);
    pk_point_table_add(c->arena, c->frame, p);
}

/* Where a piece leaves the box, the ring follows its outline to where the next one enters. */
static void close_pieces(cutter *c, piece *first) {
    if (first->is_used)
        return;
    pk_point_list ring = {0};
    for (piece *at = first, *next; !at->is_used; at = next) {
        at->is_used = true;
        add_to_frame(c, &ring, at->points.items[0]);
        pk_points_append(c->arena, &ring, at->points.items + 1, at->points.count - 1);
        add_to_frame(c, &ring, ring.items[ring.count - 1]);
        double exit = place_on(c->box, ring.items[ring.count - 1]);
        next = first;
        for (piece *other = c->pieces.items; other < c->pieces.items + c->pieces.count; other++)
            if (!other->is_used &&
                fmod(other->entry - exit + 4, 4) < fmod(next->entry - exit + 4, 4))
                next = other;
        for (int corner = (int)exit + 1; corner < exit + fmod(next->entry - exit + 4, 4); corner++)
            add_to_frame(c, &ring, corner_of(c->box, corner));
    }
    add_to_frame(c, &ring, ring.items[0]);
    if (ring.count > 3)
        PK_PUSH(c->arena, c->shells, (pk_path){{ring.items, ring.count, true}, PK_ROLE_SHELL});
}

/* Each hole goes to the smallest shell round it. */
static void add_polygons(cutter *c) {
    pk_path_list *holes = PK_ZEROED(c->arena, pk_path_list, c->shells.count);
    pk_box *boxes = PK_NEW(c->arena, pk_box, c->shells.count);
    for (size_t s = 0; c->holes.count && s < c->shells.count; s++)
        boxes[s] = pk_line_box(c->shells.items[s].line);
    for (size_t h = 0; h < c->holes.count && c->shells.count; h++) {
        pk_point place =
            pk_lerp(c->holes.items[h].line.points[0], c->holes.items[h].line.points[1], 0.5);
        size_t best = SIZE_MAX;
        for (size_t s = 0; s < c->shells.count && c->shells.count > 1; s++)
            if (pk_box_holds(boxes[s], place) &&
                (best == SIZE_MAX || boxes[s].west > boxes[best].west) &&
                pk_line_crossings(c->shells.items[s].line, place))
                best = s;
        PK_PUSH(c->arena, holes[best == SIZE_MAX ? 0 : best], c->holes.items[h]);
    }
    for (size_t s = 0; s < c->shells.count; s++) {
        PK_PUSH(c->arena, c->all, c->shells.items[s]);
        for (size_t h = 0; h < holes[s].count; h++)
            PK_PUSH(c->arena, c->all, holes[s].items[h]);
    }
}

pk_feature pk_cut_to_window(pk_arena *arena, pk_indexed_path *const *paths, size_t count,
                            pk_box box, pk_point_table *frame) {
    cutter c = {arena, box, .frame = frame};
    bool covers_corner = false;
    for (size_t i = 0; i < count; i++) {
        pk_path path = paths[i]->path;
        pk_box own = *paths[i]->spans;
        pk_path_list *list = path.role == PK_ROLE_SHELL  ? &c.shells
                             : path.role == PK_ROLE_HOLE ? &c.holes
                                                         : &c.all;
        if (pk_box_holds(box, corner_of(own, 0)) && pk_box_holds(box, corner_of(own, 2))) {
            PK_PUSH(arena, *list, path);
            continue;
        }
        size_t first = c.pieces.count;
        pk_line near = pk_path_near(arena, paths[i], box);
        add_pieces(&c, near, paths[i]->is_reversed);
        covers_corner ^= path.role >= PK_ROLE_SHELL && pk_line_crossings(near, corner_of(box, 0));
        while (path.role == PK_ROLE_LINE && c.pieces.count > first) {
            pk_point_list points = c.pieces.items[--c.pieces.count].points;
            PK_PUSH(arena, c.all, (pk_path){{points.items, points.count, false}, PK_ROLE_LINE});
        }
    }
    for (size_t i = 0; i < c.pieces.count; i++)
        close_pieces(&c, &c.pieces.items[i]);
    pk_point_list ring = {0};
    for (int corner = 0; corner <= 4 && covers_corner && !c.pieces.count; corner++)
        add_to_frame(&c, &ring, corner_of(box, corner));
    if (ring.count)
        PK_PUSH(arena, c.shells, (pk_path){{ring.items, ring.count, true}, PK_ROLE_SHELL});
    add_polygons(&c);
    return (pk_feature){.paths = c.all.items, .path_count = c.all.count};
}
