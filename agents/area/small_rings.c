/* Shells and closed lines are decided first, from the smallest up, so that what lies inside a ring
 * is settled before the ring, and a small part can grow large enough on its smaller neighbours.
 * Holes come last: by then an enclave has either closed its hole or is known to need it. */
#include "agents/core/kinds.h"

#include "agents/area/ring_index.h"
#include "base/sort.h"
#include "geometry/geos/bridge.h"
#include "geometry/index/point_table.h"
#include "measures/topology/regions.h"
#include "operators/select/eliminate.h"

/* Neighbours whose edges are closer than this on the map were meant to share them. */
#define SLIVER_MM 0.01

typedef struct candidate {
    double area;
    uint32_t member;
} candidate;

typedef struct selector {
    pk_scheduler *scheduler;
    pk_arena *scratch;
    const pk_spec *spec;
    pk_dataset map;
    pk_ring_index rings;

    double *min_areas;      /* for each of the spec's limits; 0 where nothing may be eliminated */
    bool *survives;         /* for each feature: it has a part that is sure to stay */
    double *shared_lengths; /* for each feature; 0 except within choose_heir */
    candidate *candidates;
    size_t candidate_count;
    bool has_small_rings;
} selector;

static double least_area_to_stay(const pk_limits *limits) {
    bool may_go = limits->too_small != PK_TOO_SMALL_KEEP &&
                  limits->too_small != PK_TOO_SMALL_ENLARGE &&
                  pk_listed(limits->operators[PK_CLASS_FEATURE], &pk_eliminate_operator);
    return may_go ? limits->min_area : 0;
}

static double min_area_of(const selector *self, uint32_t feature) {
    return self->min_areas[self->map.features[feature].rule];
}

static pk_small_ring ring_at(const selector *self, uint32_t feature, uint32_t path) {
    return (pk_small_ring){feature, path, self->map.features[feature].paths[path], PK_NO_INDEX,
                           NULL};
}

static bool is_small(const selector *self, const pk_small_ring *ring) {
    return fabs(pk_line_area(ring->shape.line)) < min_area_of(self, ring->feature);
}

/* Returns whether the ring is gone. */
static bool wake(const selector *self, pk_small_ring ring) {
    static const char *const nouns[] = {
        [PK_ROLE_LINE] = "loop", [PK_ROLE_SHELL] = "part", [PK_ROLE_HOLE] = "hole"};
    PK_SCRATCH_SCOPE(self->scratch);
    double square_mm = pow(self->spec->ground_per_mm, 2);
    const char *finding = pk_arena_printf(
        self->scratch, "a %s of %.3g mm² is too small to read (the least is %.3g mm²)",
        nouns[ring.shape.role], fabs(pk_line_area(ring.shape.line)) / square_mm,
        min_area_of(self, ring.feature) / square_mm);
    const char *action = ring.shape.role == PK_ROLE_HOLE ? "it is filled" : "it is left out";
    if (ring.heir != PK_NO_INDEX)
        action = "its ground goes to the neighbour with the longest common boundary";
    if (ring.cause)
        ring.cause =
            pk_arena_printf(self->scratch, "%s, but stays because %s", finding, ring.cause);
    return pk_wake(
        self->scheduler,
        (pk_agent){&pk_ring_agents, .features = PK_ONE_FEATURE(ring.feature), .subject = &ring,
                   .finding = finding,
                   .remark = pk_arena_printf(self->scratch, "%s, so %s", finding, action)});
}

/* The lobes of a ring that crosses itself cancel in its area, so its box must be small too. */
static void list_candidates(pk_geos *geos, void *context) {
    selector *self = context;
    for (uint32_t m = 0; m < self->rings.member_count; m++) {
        pk_member *member = &self->rings.members[m];
        pk_line line = member->path.line;
        double min_area = min_area_of(self, member->feature);
        if (!line.closed || member->path.role == PK_ROLE_POINT || member->area >= min_area ||
            pk_runs_along_frame(self->map.frame, line))
            continue;
        pk_box box = member->box;
        if ((box.east - box.west) * (box.north - box.south) >= min_area) {
            const GEOSGeometry *outline = pk_geos_of_line(geos, line);
            if (!outline || GEOSisSimple_r(geos->handle, outline) != 1)
                continue;
            pk_geos_clear(geos);
        }
        self->has_small_rings = true;
        if (member->path.role == PK_ROLE_HOLE)
            continue;
        member->standing = PK_STANDING_PENDING;
        self->candidates[self->candidate_count++] = (candidate){member->area, m};
    }
}

static int compare_candidates(const void *one, const void *other) {
    const candidate *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->area, b->area), PK_COMPARE(a->member, b->member));
}

/* The member that now has this one's ground, or PK_NO_INDEX. */
static uint32_t holder_of(const selector *self, uint32_t member) {
    const pk_member *members = self->rings.members;
    while (member != PK_NO_INDEX && members[member].successor != member)
        member = members[member].successor;
    return member;
}

static pk_ring_contacts contacts_of(selector *self, uint32_t member, pk_line ring) {
    return pk_ring_contacts_of(self->scratch, &self->rings, ring, member,
                               SLIVER_MM * self->spec->ground_per_mm);
}

static bool same_layer(const selector *self, uint32_t one, uint32_t other) {
    return self->map.features[one].layer == self->map.features[other].layer;
}

/* The feature of the same layer whose polygon now lies beyond a contact, or PK_NO_INDEX. */
static uint32_t neighbour_at(const selector *self, pk_ring_contact contact, uint32_t feature) {
    uint32_t holder = contact.adjoins ? holder_of(self, contact.member) : PK_NO_INDEX;
    if (holder == PK_NO_INDEX)
        return PK_NO_INDEX;
    const pk_member *other = &self->rings.members[holder];
    bool is_neighbour = other->path.role == PK_ROLE_SHELL && other->feature != feature &&
                        same_layer(self, other->feature, feature);
    return is_neighbour ? other->feature : PK_NO_INDEX;
}

/* A ring of the neighbour with the longest common boundary, or PK_NO_INDEX. */
static uint32_t choose_heir(const selector *self, pk_ring_contacts contacts, uint32_t feature) {
    uint32_t best = PK_NO_INDEX;
    uint32_t best_feature = PK_NO_INDEX;
    double longest = 0;
    for (size_t i = 0; i < contacts.count; i++) {
        uint32_t neighbour = neighbour_at(self, contacts.items[i], feature);
        if (neighbour != PK_NO_INDEX)
            self->shared_lengths[neighbour] += contacts.items[i].shared_length;
    }
    for (size_t i = 0; i < contacts.count; i++) {
        uint32_t neighbour = neighbour_at(self, contacts.items[i], feature);
        if (neighbour == PK_NO_INDEX)
            continue;
        /* Rounded, so that a tie does not turn on the order in which the edges were added up. */
        double length = pk_station_round(self->shared_lengths[neighbour]);
        self->shared_lengths[neighbour] = 0;
        if (length > longest || (length == longest && neighbour < best_feature)) {
            best = holder_of(self, contacts.items[i].member);
            best_feature = neighbour;
            longest = length;
        }
    }
    return best;
}

/* Under `auto` or `protect`, of a feature's members from `first` up to `end`. */
static void spare_largest_part(selector *self, uint32_t first, uint32_t end) {
    pk_member *members = self->rings.members;
    uint32_t feature = members[first].feature;
    uint32_t largest = PK_NO_INDEX;
    for (uint32_t m = first; m < end; m++)
        if (members[m].path.role == PK_ROLE_SHELL &&
            (largest == PK_NO_INDEX || members[m].area > members[largest].area))
            largest = m;
    if (largest == PK_NO_INDEX || members[largest].standing != PK_STANDING_PENDING)
        return;
    if (pk_is_protected(self->scheduler->working, feature))
        members[largest].standing = PK_STANDING_STAYS;
    PK_SCRATCH_SCOPE(self->scratch);
    for (uint32_t m = first; m < end && members[largest].standing == PK_STANDING_PENDING; m++)
        if (members[m].path.role >= PK_ROLE_SHELL &&
            choose_heir(self, contacts_of(self, m, members[m].path.line), feature) != PK_NO_INDEX)
            members[largest].standing = PK_STANDING_STAYS;
}

static void spare_largest_parts(selector *self) {
    uint32_t first = 0;
    for (size_t f = 0; f < self->map.feature_count; f++) {
        const pk_feature *feature = &self->map.features[f];
        uint32_t end = first + (uint32_t)feature->path_count;
        if (end > first && (self->spec->limits[feature->rule].too_small == PK_TOO_SMALL_AUTO ||
                            pk_is_protected(self->scheduler->working, (uint32_t)f)))
            spare_largest_part(self, first, end);
        first = end;
    }
}

static void note_survivors(selector *self) {
    self->survives = PK_ZEROED(self->scratch, bool, self->map.feature_count);
    for (size_t m = 0; m < self->rings.member_count; m++) {
        const pk_member *member = &self->rings.members[m];
        self->survives[member->feature] |=
            member->standing == PK_STANDING_STAYS && member->path.role != PK_ROLE_HOLE;
    }
}

/* A member's index among its feature's paths now: itself, or the shell that it has grown into. */
static uint32_t present_path(const selector *self, const pk_member *member) {
    const pk_feature *feature = &self->map.features[member->feature];
    /* It has mostly stayed in its place, or moved up by a few. */
    for (size_t k = 0, count = feature->path_count; k < count; k++) {
        size_t p = ((member->index < count ? member->index : count - 1) + count - k) % count;
        if (feature->paths[p].line.points == member->path.line.points)
            return (uint32_t)p;
    }
    pk_point inside = pk_middle_of_ring(self->scratch, member->path.line);
    uint32_t found = PK_NO_INDEX;
    double least = INFINITY;
    for (uint32_t p = 0; p < feature->path_count; p++) {
        pk_line ring = feature->paths[p].line;
        if (feature->paths[p].role != PK_ROLE_SHELL || !pk_ring_covers(ring, inside))
            continue;
        double area = fabs(pk_line_area(ring));
        if (area < least && (float)area >= (float)member->area) {
            found = p;
            least = area;
        }
    }
    return found;
}

/* As a pond or a town lies on the land: within a polygon of another layer, of higher priority. */
static bool lies_on_ground(const selector *self, const pk_small_ring *ring) {
    const pk_limits *limits = self->spec->limits;
    const pk_feature *features = self->map.features;
    pk_point place = pk_middle_of_ring(self->scratch, ring->shape.line);
    int depth = 0;
    PK_TREE_EACH (search, &self->rings.mark_tree, pk_box_around(place, 0)) {
        const pk_member *other = &self->rings.members[search.item / 2];
        if (search.item % 2 == 0 && other->path.role >= PK_ROLE_SHELL &&
            other->area >= min_area_of(self, other->feature) &&
            !same_layer(self, other->feature, ring->feature) &&
            limits[features[other->feature].rule].priority >
                limits[features[ring->feature].rule].priority &&
            pk_line_crossings(other->path.line, place))
            depth += other->path.role == PK_ROLE_SHELL ? 1 : -1;
    }
    return depth > 0;
}

/* An islet must stay under any line that ends on it. What lies on the land need not, unless it is a
 * pond that links two streams, or a hole, such as an islet in a lake, to which a line leads. */
static const char *occupant_cause(const selector *self, const pk_small_ring *ring) {
    if (pk_point_table_holds(&self->scheduler->working->summits, *ring->shape.line.points))
        return "it marks a summit";
    const pk_limits *limits = &self->spec->limits[self->map.features[ring->feature].rule];
    const pk_member *occupant =
        pk_ring_occupant(self->scratch, &self->rings, ring->shape.line, ring->feature, limits, 0);
    if (occupant && ring->shape.role != PK_ROLE_LINE && lies_on_ground(self, ring))
        occupant = pk_ring_occupant(self->scratch, &self->rings, ring->shape.line, ring->feature,
                                    limits, ring->shape.role == PK_ROLE_SHELL ? 2 : 1);
    if (!occupant)
        return NULL;
    if (occupant->path.role == PK_ROLE_POINT)
        return "it carries a point feature";
    return occupant->path.line.closed ? "it holds something that stays" : "a line ends there";
}

/* A loop ties together the lines of its layer that it meets. If its feature has other parts, it
 * also ties that feature to whatever else it meets. */
static bool makes_connection(const selector *self, pk_ring_contacts contacts, uint32_t feature) {
    size_t pending = 0;
    for (size_t i = 0; i < contacts.count; i++) {
        const pk_member *other = &self->rings.members[contacts.items[i].member];
        bool in_network =
            other->path.role == PK_ROLE_LINE && same_layer(self, other->feature, feature);
        if (!contacts.items[i].meets ||
            (!in_network && self->map.features[feature].path_count == 1))
            continue;
        if (other->standing == PK_STANDING_STAYS)
            return true;
        pending += other->standing == PK_STANDING_PENDING;
    }
    return pending > 1;
}

/* Parts of the same feature that lie along the ring have grown into it, and go with it. */
static void pass_on(selector *self, uint32_t member, pk_ring_contacts contacts, uint32_t heir) {
    pk_member *members = self->rings.members;
    members[member].standing = PK_STANDING_GONE;
    members[member].successor = heir;
    for (size_t i = 0; i < contacts.count; i++) {
        uint32_t holder = holder_of(self, contacts.items[i].member);
        if (holder == PK_NO_INDEX || members[holder].feature != members[member].feature)
            continue;
        if (present_path(self, &members[holder]) == PK_NO_INDEX) {
            members[holder].standing = PK_STANDING_GONE;
            members[holder].successor = heir;
        }
    }
}

/* Why a ring that borders on these has to stay, or NULL. */
static const char *contact_cause(const selector *self, const pk_small_ring *ring,
                                 pk_ring_contacts contacts) {
    if (ring->shape.role != PK_ROLE_SHELL)
        return makes_connection(self, contacts, ring->feature)
                   ? "other lines are connected through it"
                   : NULL;
    for (size_t i = 0; i < contacts.count; i++) {
        const pk_member *other = &self->rings.members[contacts.items[i].member];
        if (other->feature == ring->feature && other->path.role == PK_ROLE_SHELL &&
            other->standing == PK_STANDING_STAYS && present_path(self, other) == ring->path)
            return "it has grown into a part that stays";
    }
    return NULL;
}

/* Returns whether the ring is gone or doomed. */
static bool eliminate(selector *self, uint32_t index, pk_small_ring ring) {
    pk_member *member = &self->rings.members[index];
    pk_ring_contacts contacts = {0};
    ring.cause = member->standing == PK_STANDING_STAYS
                     ? pk_is_protected(self->scheduler->working, ring.feature)
                           ? "it is protected"
                           : "it is the largest part of a feature that borders on others"
                     : occupant_cause(self, &ring);
    if (!ring.cause) {
        contacts = contacts_of(self, index, ring.shape.line);
        ring.cause = contact_cause(self, &ring, contacts);
    }
    if (!ring.cause && !contacts.count && self->survives[ring.feature]) {
        member->standing = PK_STANDING_DOOMED;
        member->successor = PK_NO_INDEX;
        return true;
    }
    uint32_t heir = !ring.cause && ring.shape.role == PK_ROLE_SHELL
                        ? choose_heir(self, contacts, ring.feature)
                        : PK_NO_INDEX;
    if (heir != PK_NO_INDEX && pk_is_coverage(self->spec, self->map.features[ring.feature].layer))
        return false; /* its face agent has decided */
    ring.heir = heir == PK_NO_INDEX ? heir : self->rings.members[heir].feature;
    if (!wake(self, ring))
        return false;
    pass_on(self, index, contacts, heir);
    return true;
}

static void decide(selector *self, uint32_t index) {
    pk_member *member = &self->rings.members[index];
    uint32_t path = member->standing == PK_STANDING_GONE ? PK_NO_INDEX : present_path(self, member);
    if (path == PK_NO_INDEX)
        return;
    pk_small_ring ring = ring_at(self, member->feature, path);
    PK_SCRATCH_SCOPE(self->scratch);
    if (!is_small(self, &ring) || !eliminate(self, index, ring))
        member->standing = PK_STANDING_STAYS;
}

/* Parts that touch nothing go last and from the back, or each would move all the doomed after it: a
 * dissolved coast has a hundred thousand. */
static void remove_doomed(selector *self) {
    for (size_t m = self->rings.member_count; m--;) {
        pk_member *member = &self->rings.members[m];
        if (member->standing != PK_STANDING_DOOMED)
            continue;
        member->standing = PK_STANDING_GONE;
        uint32_t path = present_path(self, member);
        if (path != PK_NO_INDEX)
            wake(self, ring_at(self, member->feature, path));
    }
}

static void fill_holes(selector *self, uint32_t feature) {
    for (uint32_t p = (uint32_t)self->map.features[feature].path_count; p--;) {
        pk_small_ring ring = ring_at(self, feature, p);
        if (ring.shape.role != PK_ROLE_HOLE || !is_small(self, &ring))
            continue;
        ring.cause = occupant_cause(self, &ring);
        wake(self, ring);
    }
}

static void find(pk_scheduler *scheduler) {
    pk_arena *scratch = scheduler->scratch;
    const pk_spec *spec = scheduler->working->spec;
    selector self = {scheduler,
                     scratch,
                     spec,
                     scheduler->working->map,
                     pk_ring_index_create(scratch, &scheduler->working->map, spec),
                     .min_areas = PK_NEW(scratch, double, spec->limit_count)};
    for (size_t i = 0; i < spec->limit_count; i++)
        self.min_areas[i] = least_area_to_stay(&spec->limits[i]);
    self.candidates = PK_NEW(scratch, candidate, self.rings.member_count);
    pk_geos_run(scheduler->arena, list_candidates, &self);
    if (!self.has_small_rings)
        return;
    pk_ring_index_build(scratch, &self.rings);
    self.shared_lengths = PK_ZEROED(scratch, double, self.map.feature_count);
    spare_largest_parts(&self);
    note_survivors(&self);
    qsort(self.candidates, self.candidate_count, sizeof(candidate), compare_candidates);
    for (size_t i = 0; i < self.candidate_count; i++)
        decide(&self, self.candidates[i].member);
    remove_doomed(&self);
    for (uint32_t f = 0; f < self.map.feature_count; f++)
        fill_holes(&self, f);
}

const pk_agent_kind pk_ring_agents = {PK_FOR_RING, PK_CLASS_FEATURE, .find = find,
                                      .strategy = pk_first_allowed};
