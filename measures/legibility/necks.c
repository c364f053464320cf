#include "measures/legibility/necks.h"

pk_necks pk_necks_create(pk_arena *arena, const pk_samples *samples) {
    return (pk_necks){.on_bank = PK_ZEROED(arena, bool, samples->count),
                      .arena = arena,
                      .samples = samples,
                      .bank_of = PK_ZEROED(arena, uint32_t, samples->count)};
}

static bool is_near_two_banks(const pk_necks *necks, uint32_t point, uint32_t own) {
    const pk_samples *samples = necks->samples;
    double epsilon = samples->epsilon;
    bool near_own = false;
    bool near_other = false;
    PK_GRID_EACH (slot, &samples->grid, pk_box_around(samples->points[point], epsilon)) {
        uint32_t bank = necks->bank_of[samples->grid.items[slot]];
        if (bank && pk_distance_squared(samples->by_cell[slot], samples->points[point]) <=
                        epsilon * epsilon)
            *(bank == own ? &near_own : &near_other) = true;
    }
    return near_own && near_other;
}

static void widen(pk_necks *necks, uint32_t end, uint32_t bank, bool forward) {
    const pk_samples *samples = necks->samples;
    for (uint32_t at = end;;) {
        uint32_t next = forward ? pk_next_sample(samples, at) : pk_previous_sample(samples, at);
        if (next == PK_NO_POINT || samples->exempt[next] || !is_near_two_banks(necks, next, bank))
            return;
        necks->on_bank[forward ? at : next] = true;
        if (necks->bank_of[next])
            return;
        at = next;
    }
}

static void label(pk_necks *necks, pk_sample_range bank, uint32_t number) {
    for (uint32_t k = 0, i = bank.first; k < bank.count; k++, i = pk_next_sample(necks->samples, i))
        necks->bank_of[i] = number;
}

static void mark_banks(pk_necks *necks) {
    const pk_sample_range *banks = necks->banks.items;
    for (uint32_t b = 0; b < necks->banks.count; b++)
        label(necks, banks[b], b + 1);
    for (uint32_t b = 0; b < necks->banks.count; b++) {
        uint32_t last = banks[b].first;
        for (uint32_t k = 1; k < banks[b].count; k++, last = pk_next_sample(necks->samples, last))
            necks->on_bank[last] = true;
        widen(necks, banks[b].first, b + 1, false);
        widen(necks, last, b + 1, true);
    }
    for (uint32_t b = 0; b < necks->banks.count; b++)
        label(necks, banks[b], 0);
    necks->banks.count = 0;
}

static void add_contact(pk_necks *necks, pk_contact contact) {
    PK_PUSH(necks->arena, necks->banks,
            pk_sample_range_of(necks->samples, contact.line, contact.from, contact.to));
}

/* Where two mouths meet, as on a sharp cape, the bank is a single point. */
static void add_tip(pk_necks *necks, pk_point place) {
    const pk_samples *samples = necks->samples;
    PK_GRID_EACH (slot, &samples->grid,
                  pk_box_around(pk_sub(place, samples->origin), samples->epsilon / 100)) {
        uint32_t point = samples->grid.items[slot];
        if (pk_same(pk_sample_place(samples, point), place) && !samples->exempt[point])
            PK_PUSH(necks->arena, necks->banks, (pk_sample_range){point, 1});
    }
}

void pk_necks_add_pocket(pk_necks *necks, const pk_pocket *neck) {
    for (size_t i = 0; i < neck->mouths.count; i++)
        if (pk_same(neck->mouths.items[i].to,
                    neck->mouths.items[(i + 1) % neck->mouths.count].from))
            add_tip(necks, neck->mouths.items[i].to);
    for (size_t i = 0; i < neck->contacts.count; i++)
        add_contact(necks, neck->contacts.items[i]);
    mark_banks(necks);
}

void pk_necks_add_clash(pk_necks *necks, const pk_clash *clash) {
    PK_PUSH(necks->arena, necks->banks, (pk_sample_range){clash->other, 1});
    add_contact(necks, clash->contact);
    mark_banks(necks);
}
