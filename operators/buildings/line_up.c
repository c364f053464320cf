/* A row keeps its ends, and its houses stand on one axis with equal gaps. */
#include "model/clearance.h"
#include "operators/buildings/layout.h"

/* The gaps of a row are a little wider than they must be, since its houses are not quite in line.
 */
static const double GAP_MARGIN = 1.04;
/* A row that is this even already is left alone. */
static const double EVEN_MM = 0.01;
enum { MOST_SHIFTS = 3 };

typedef struct row {
    pk_index_list houses;
    pk_placed *placed;
    pk_row_axis axis;
    pk_point *places; /* that make it even */
} row;

static row row_of(const pk_house_layout *layout, pk_index_list houses) {
    pk_placed *placed = pk_places_of(layout->arena, layout->block, houses);
    return (row){houses, placed, pk_row_axis_of(placed, houses.count),
                 PK_NEW(layout->arena, pk_point, houses.count)};
}

static const pk_plot *plot_at(const pk_house_layout *layout, const row *own, size_t i) {
    return layout->block->houses[own->houses.items[i]].plot;
}

/* The row moves as a whole until its deepest house is clear of the road beside it. */
static void clear_of_road(const pk_house_layout *layout, const row *own) {
    pk_point normal = pk_left_of(own->axis.along);
    for (size_t k = 0; k < MOST_SHIFTS; k++) {
        double shift = 0;
        for (size_t i = 0; i < own->houses.count; i++) {
            pk_intrusion found =
                pk_intrusion_on_lines(&layout->block->plan->map, plot_at(layout, own, i)->limits,
                                      (pk_placed){own->placed[i].solid, own->places[i]});
            double cosine = pk_dot(found.parting.away, normal);
            if (pk_intrudes(found) && fabs(cosine) > 0.7 &&
                pk_norm(pk_step_out_of(found)) > fabs(shift * cosine))
                shift = pk_norm(pk_step_out_of(found)) / cosine;
        }
        for (size_t i = 0; i < own->houses.count; i++)
            own->places[i] = pk_add_scaled(own->places[i], normal, shift);
        if (shift == 0)
            return;
    }
}

/* The length that a row lacks for legible gaps. */
static double lack_of(const pk_house_layout *layout, const row *own) {
    const pk_limits *limits = plot_at(layout, own, 0)->limits;
    double gap = pk_space_evenly(&own->axis, own->placed, own->houses.count, 0, own->axis.length,
                                 own->places);
    return pk_max(GAP_MARGIN * pk_gap_between(limits, limits) - gap, 0) *
           (double)(own->houses.count - 1);
}

/* Both ends stay, and between them the houses that are nearest to even places. */
static row thinned(const pk_house_layout *layout, const row *whole, size_t count) {
    row own = *whole;
    own.houses = (pk_index_list){PK_NEW(layout->arena, uint32_t, count), count, count};
    own.placed = PK_NEW(layout->arena, pk_placed, count);
    for (size_t k = 0, at = 0; k < count; k++, at++) {
        double station = whole->axis.length * (double)k / (double)(count - 1);
        while (
            at + count - k < whole->houses.count &&
            (k + 1 == count ||
             (k && 2 * station > pk_station_on_axis(&own.axis, whole->placed[at].place) +
                                     pk_station_on_axis(&own.axis, whole->placed[at + 1].place))))
            at++;
        own.houses.items[k] = whole->houses.items[at];
        own.placed[k] = whole->placed[at];
    }
    return own;
}

static row thin_row(const pk_house_layout *layout, const row *whole) {
    double lack = lack_of(layout, whole),
           step = (whole->axis.length + lack) / (double)(whole->houses.count - 1);
    size_t count = (size_t)pk_clamp(floor((whole->axis.length + layout->reach) / step) + 1, 2,
                                    (double)whole->houses.count);
    row own = thinned(layout, whole, count);
    while (count > 2 && lack_of(layout, &own) > layout->reach)
        own = thinned(layout, whole, --count);
    for (size_t i = 0, k = 0; i < whole->houses.count; i++) {
        pk_house *house = &layout->block->houses[whole->houses.items[i]];
        if (k < count && own.houses.items[k] == whole->houses.items[i]) {
            k++;
        } else {
            house->fate = PK_ELIMINATED;
            house->why = PK_WHY("its row has no room for all its houses, and keeps its ends and "
                                "an even spacing");
        }
    }
    return own;
}

static void line_up(pk_house_layout *layout, pk_index_list houses, bool thins) {
    const pk_block *block = layout->block;
    pk_index_list sited = {0};
    for (size_t i = 0; i < houses.count; i++)
        if (pk_go_to_site(layout->arena, block, houses.items[i]))
            PK_PUSH(layout->arena, sited, houses.items[i]);
    if (sited.count < PK_FEWEST_IN_ROW)
        return;
    row own = row_of(layout, sited);
    if (thins && lack_of(layout, &own) > layout->reach)
        own = thin_row(layout, &own);
    double growth = pk_min(lack_of(layout, &own) / 2, layout->reach);
    pk_space_evenly(&own.axis, own.placed, own.houses.count, -growth, own.axis.length + growth,
                    own.places);
    clear_of_road(layout, &own);
    for (size_t i = 0; i < own.houses.count; i++) {
        pk_placed goal = {own.placed[i].solid, own.places[i]};
        pk_house *house = &block->houses[own.houses.items[i]];
        if (pk_find_room(&(pk_house_layout){.arena = layout->arena, .block = block},
                         own.houses.items[i], &goal, layout->reach))
            house->now = house->goal = goal;
    }
}

/* A row that is shorter on the map than one of its houses is no longer seen as one. */
void pk_line_up_rows(pk_house_layout *layout, bool thins) {
    const pk_block *block = layout->block;
    for (size_t r = 0; r < block->rows.count; r++) {
        pk_index_list houses = pk_standing_in(layout->arena, block, block->rows.items[r]);
        if (houses.count < PK_FEWEST_IN_ROW)
            continue;
        const pk_house *first = &block->houses[houses.items[0]],
                       *last = &block->houses[houses.items[houses.count - 1]];
        if (pk_distance(first->plot->start, last->plot->start) > first->now.solid->box.width)
            line_up(layout, houses, thins);
    }
}

typedef struct former_place {
    uint32_t house;
    pk_placed placed;
} former_place;

typedef PK_LIST(former_place) former_places;

static void move(pk_house_layout *layout, former_places *undo, uint32_t house, pk_placed placed) {
    PK_PUSH(layout->arena, *undo, (former_place){house, layout->block->houses[house].now});
    pk_put_house(layout, house, placed);
}

/* Single houses step aside for it. */
static bool has_room(pk_house_layout *layout, former_places *undo, uint32_t house) {
    const pk_block *block = layout->block;
    const pk_house *own = &block->houses[house];
    for (size_t k = 0; k < MOST_SHIFTS && pk_may_stand(block, own->plot, own->now); k++) {
        pk_intrusion found = pk_intrusion_on_houses(layout, house, own->now);
        if (!pk_intrudes(found))
            return true;
        const pk_house *other = &block->houses[found.feature];
        pk_placed aside = other->now;
        if (found.feature >= block->count || other->plot->is_protected || other->plot->is_in_row ||
            !pk_find_room(layout, found.feature, &aside, layout->reach / 2))
            return false;
        move(layout, undo, found.feature, aside);
    }
    return false;
}

static void straighten(pk_house_layout *layout, pk_index_list houses) {
    row own = row_of(layout, houses);
    if (pk_raggedness(layout->arena, own.placed, houses.count) <
        pk_block_mm(layout->block, EVEN_MM))
        return;
    pk_space_evenly(&own.axis, own.placed, houses.count, 0, own.axis.length, own.places);
    clear_of_road(layout, &own);
    former_places undo = {0};
    for (size_t i = 0; i < houses.count; i++)
        move(layout, &undo, houses.items[i], (pk_placed){own.placed[i].solid, own.places[i]});
    size_t fitting = 0;
    while (fitting < houses.count && has_room(layout, &undo, houses.items[fitting]))
        fitting++;
    while (fitting < houses.count && undo.count--)
        pk_put_house(layout, undo.items[undo.count].house, undo.items[undo.count].placed);
}

void pk_straighten_rows(pk_house_layout *layout) {
    for (size_t r = 0; r < layout->block->rows.count; r++) {
        pk_index_list houses =
            pk_standing_in(layout->arena, layout->block, layout->block->rows.items[r]);
        if (houses.count >= PK_FEWEST_IN_ROW)
            straighten(layout, houses);
    }
}
