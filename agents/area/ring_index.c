#include "agents/area/ring_index.h"

#include "geometry/predicates.h"
#include "measures/topology/regions.h"
#include "model/clearance.h"

enum { RUN_EDGES = 16 };
/* A ring too small to show has more only in a pile, where any of them will do. */
enum { MOST_CONTACTS = 128 };

/* An enclave drawn by another hand than its hole can be somewhat the larger of the two. */
#define LARGEST_TENANT_SHARE 1.25
/* A sliver is thin beside the ring too, or a speck would adjoin whatever it comes near. */
#define SLIVER_SHARE_OF_LENGTH 0.005
/* Two edges that only leave a common vertex stay close for a few slivers' widths. */
#define LEAST_STRETCH_SLIVERS 8

struct pk_ring_run {
    uint32_t member, first;
};

typedef struct tracer {
    pk_arena *arena;
    pk_ring_index *rings;
    double sliver;
    pk_ring_contacts found;
} tracer;

pk_ring_index pk_ring_index_create(pk_arena *arena, const pk_dataset *source, const pk_spec *spec) {
    size_t count = 0;
    for (size_t f = 0; f < source->feature_count; f++)
        count += source->features[f].path_count;
    pk_ring_index rings = {.members = PK_NEW(arena, pk_member, count)};
    uint32_t part = 0;
    for (uint32_t f = 0; f < source->feature_count; f++)
        for (size_t p = 0; p < source->features[f].path_count; p++) {
            pk_path path = source->features[f].paths[p];
            if (path.role != PK_ROLE_HOLE)
                part = (uint32_t)rings.member_count;
            rings.members[rings.member_count++] =
                (pk_member){.path = path,
                            .box = pk_line_box(path.line),
                            .area = path.line.closed ? fabs(pk_line_area(path.line)) : 0,
                            .feature = f,
                            .limits = &spec->limits[source->features[f].rule],
                            .index = (uint32_t)p,
                            .successor = part};
        }
    return rings;
}

/* The polygons of one layer share their ground, even if they keep no gap. */
static bool overprints(const pk_member *member, const pk_limits *limits) {
    return member->limits->layer != limits->layer && pk_limits_overprint(limits, member->limits);
}

static pk_line line_of_run(const pk_ring_index *rings, pk_ring_run run) {
    pk_line line = rings->members[run.member].path.line;
    size_t left = line.count - run.first;
    return (pk_line){line.points + run.first, left > RUN_EDGES ? RUN_EDGES + 1 : left, false};
}

static void index_runs(pk_arena *arena, pk_ring_index *rings) {
    size_t most = 0;
    for (size_t m = 0; m < rings->member_count; m++)
        most += rings->members[m].path.line.count / RUN_EDGES + 1;
    rings->runs = PK_NEW(arena, pk_ring_run, most);
    pk_box *boxes = PK_NEW(arena, pk_box, most);
    size_t count = 0;
    for (uint32_t m = 0; m < rings->member_count; m++)
        for (uint32_t i = 0; i + 1 < rings->members[m].path.line.count; i += RUN_EDGES, count++) {
            rings->runs[count] = (pk_ring_run){m, i};
            boxes[count] = pk_line_box(line_of_run(rings, rings->runs[count]));
        }
    rings->run_tree = pk_box_tree_build(arena, boxes, count);
}

static pk_point end_of(pk_line line, size_t mark) {
    return line.points[mark % 2 ? line.count - 1 : 0];
}

void pk_ring_index_build(pk_arena *arena, pk_ring_index *rings) {
    index_runs(arena, rings);
    pk_box *boxes = PK_NEW(arena, pk_box, 2 * rings->member_count);
    for (size_t mark = 0; mark < 2 * rings->member_count; mark++) {
        const pk_member *member = &rings->members[mark / 2];
        pk_line line = member->path.line;
        boxes[mark] =
            line.closed || !line.count ? member->box : pk_box_around(end_of(line, mark), 0);
    }
    rings->mark_tree = pk_box_tree_build(arena, boxes, 2 * rings->member_count);
    rings->slots = PK_ZEROED(arena, uint32_t, rings->member_count);
}

static pk_ring_contact *contact_with(tracer *self, uint32_t member) {
    uint32_t *slot = &self->rings->slots[member];
    if (*slot >= self->found.count || self->found.items[*slot].member != member) {
        *slot = (uint32_t)self->found.count;
        PK_PUSH(self->arena, self->found, (pk_ring_contact){.member = member});
    }
    return &self->found.items[*slot];
}

/* Compares the ring's edge `own` with another member's edge; each is two points. */
static void compare_edges(tracer *self, const pk_point *own, const pk_point *other,
                          uint32_t member) {
    pk_point from = pk_lerp(own[0], own[1], pk_edge_share(other[0], own[0], own[1]));
    pk_point to = pk_lerp(own[0], own[1], pk_edge_share(other[1], own[0], own[1]));
    double apart = sqrt(pk_max(pk_edge_distance_squared(from, other[0], other[1]),
                               pk_edge_distance_squared(to, other[0], other[1])));
    double length = apart <= self->sliver ? pk_distance(from, to) : 0;
    bool meets = pk_edges_meet(own[0], own[1], other[0], other[1]);
    if (!meets && length == 0)
        return;
    pk_ring_contact *contact = contact_with(self, member);
    contact->shared_length += length;
    contact->meets |= meets;
    bool coincide = apart <= pk_rounding_at(from) && length > 2 * pk_rounding_at(from);
    contact->adjoins |= coincide || contact->shared_length > LEAST_STRETCH_SLIVERS * self->sliver;
}

static void trace_edge(tracer *self, const pk_point *edge, uint32_t own) {
    pk_box box = pk_box_grown(pk_box_of_edge(edge[0], edge[1]), self->sliver);
    PK_TREE_EACH (search, &self->rings->run_tree, box) {
        pk_ring_run run = self->rings->runs[search.item];
        if (self->found.count >= MOST_CONTACTS)
            return;
        if (run.member == own ||
            overprints(&self->rings->members[run.member], self->rings->members[own].limits))
            continue;
        pk_line line = line_of_run(self->rings, run);
        for (size_t i = 0; i + 1 < line.count; i++)
            if (pk_boxes_meet(box, pk_box_of_edge(line.points[i], line.points[i + 1])))
                compare_edges(self, edge, line.points + i, run.member);
    }
}

pk_ring_contacts pk_ring_contacts_of(pk_arena *arena, pk_ring_index *rings, pk_line ring,
                                     uint32_t own, double sliver) {
    tracer self = {
        arena, rings, pk_min(sliver, SLIVER_SHARE_OF_LENGTH * pk_line_length(ring)), {0}};
    for (size_t i = 0; i + 1 < ring.count; i++)
        trace_edge(&self, ring.points + i, own);
    for (size_t i = 0; i < self.found.count; i++)
        self.found.items[i].adjoins &= self.found.items[i].meets;
    return self.found;
}

bool pk_ring_covers(pk_line ring, pk_point p) {
    double reach = pk_rounding_at(p);
    return pk_line_crossings(ring, p) || pk_line_distance_squared(ring, p) <= reach * reach;
}

static bool lies_within(pk_arena *scratch, const pk_member *member, pk_line ring, double area,
                        uint32_t feature) {
    if (member->path.role == PK_ROLE_HOLE || member->standing != PK_STANDING_STAYS)
        return false;
    /* A feature's own rings nest exactly, and one that is no smaller lies outside. */
    if (member->feature == feature ? member->area >= area
                                   : member->area > LARGEST_TENANT_SHARE * area)
        return false;
    return pk_ring_covers(ring, pk_middle_of_ring(scratch, member->path.line));
}

static bool is_free_end(const pk_ring_index *rings, uint32_t item) {
    pk_point end = end_of(rings->members[item / 2].path.line, item);
    PK_TREE_EACH (search, &rings->mark_tree, pk_box_around(end, 0)) {
        pk_path other = rings->members[search.item / 2].path;
        if (search.item != item && other.role == PK_ROLE_LINE &&
            pk_same(end_of(other.line, search.item), end))
            return false;
    }
    return true;
}

const pk_member *pk_ring_occupant(pk_arena *scratch, const pk_ring_index *rings, pk_line ring,
                                  uint32_t feature, const pk_limits *limits, size_t free_ends) {
    size_t found = 0;
    const pk_member *occupant = NULL;
    double area = fabs(pk_line_area(ring));
    pk_box box = pk_box_grown(pk_line_box(ring), pk_rounding_at(ring.points[0]));
    PK_TREE_EACH (search, &rings->mark_tree, box) {
        const pk_member *member = &rings->members[search.item / 2];
        pk_line line = member->path.line;
        if (overprints(member, limits))
            continue;
        if (line.closed && line.count > 1) {
            if (search.item % 2 == 0 && !occupant && line.points != ring.points &&
                lies_within(scratch, member, ring, area, feature))
                occupant = member;
        } else if (pk_ring_covers(ring, end_of(line, search.item))) {
            if (!free_ends || member->path.role == PK_ROLE_POINT ||
                (is_free_end(rings, search.item) && ++found == free_ends))
                return member;
        }
    }
    return occupant;
}
