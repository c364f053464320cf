#include "constraints/legibility/banks.h"

#include "base/sort.h"
#include "geometry/index/box_tree.h"

typedef struct facing {
    double distance;
    uint32_t banks[2];
} facing;

typedef struct pairing {
    pk_arena *arena;
    const pk_bank *banks;
    PK_LIST(facing) found;
} pairing;

static void add_if_facing(void *context, uint32_t one, uint32_t other) {
    pairing *self = context;
    const pk_bank *a = &self->banks[one], *b = &self->banks[other];
    if (a->line == b->other_line && b->line == a->other_line)
        PK_PUSH(self->arena, self->found,
                (facing){pk_distance(a->fault.place, b->fault.place),
                         {one < other ? one : other, one < other ? other : one}});
}

static int nearest_first(const void *one, const void *other) {
    const facing *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->distance, b->distance), PK_COMPARE(a->banks[0], b->banks[0]),
                      PK_COMPARE(a->banks[1], b->banks[1]));
}

/* For each bank, the one opposite, or itself. */
static uint32_t *pair_off(pk_arena *arena, pk_banks banks, double gap) {
    uint32_t *opposite = PK_NEW(arena, uint32_t, banks.count);
    pk_box *boxes = PK_NEW(arena, pk_box, banks.count);
    for (uint32_t i = 0; i < banks.count; i++) {
        opposite[i] = i;
        boxes[i] = pk_box_around(banks.items[i].fault.place, banks.items[i].fault.reach + gap / 2);
    }
    pairing self = {.arena = arena, .banks = banks.items};
    pk_box_tree tree = pk_box_tree_build(arena, boxes, banks.count);
    pk_box_tree_pairs(&tree, add_if_facing, &self);
    PK_SORT(self.found, nearest_first);
    for (size_t i = 0; i < self.found.count; i++) {
        const uint32_t *pair = self.found.items[i].banks;
        if (opposite[pair[0]] == pair[0] && opposite[pair[1]] == pair[1]) {
            opposite[pair[0]] = pair[1];
            opposite[pair[1]] = pair[0];
        }
    }
    return opposite;
}

static pk_fault join(const pk_case *subject, pk_fault one, pk_fault other) {
    bool yields = pk_limits_of(subject, subject->map, one.feature)->priority <=
                  pk_limits_of(subject, subject->map, other.feature)->priority;
    /* What is not drawn cannot be at fault. */
    const pk_feature *features = subject->map->dataset->features;
    if (features[one.feature].is_masked != features[other.feature].is_masked)
        yields = features[other.feature].is_masked;
    pk_fault both = yields ? one : other;
    both.items = one.items + other.items;
    both.reach = pk_max(pk_max(one.reach, other.reach), pk_distance(one.place, other.place));
    return both;
}

void pk_note_conflicts(pk_arena *arena, pk_findings *findings, const pk_constraint *check,
                       pk_banks banks, double gap) {
    const pk_case *subject = findings->subject;
    /* A trial is compared with the state before it bank by bank. */
    const uint32_t *opposite = subject->change || !banks.count ? NULL : pair_off(arena, banks, gap);
    for (uint32_t i = 0; i < banks.count; i++) {
        pk_fault fault = banks.items[i].fault;
        if (opposite && opposite[i] < i)
            continue;
        if (opposite && opposite[i] > i)
            fault = join(subject, fault, banks.items[opposite[i]].fault);
        fault = pk_blame_unlocked(subject, fault);
        const pk_feature *own = &subject->map->dataset->features[fault.feature];
        pk_note_value(findings, check, own->layer, own->is_masked ? 0 : fault.items, 1);
        pk_note_fault(findings, check, fault);
    }
}
