/* Finding room for one house, while all else stands still. */
#include "operators/buildings/layout.h"
#include "operators/buildings/outline.h"

static const double RING_STEP_MM = 0.125;
/* A building that has to be made smaller goes no further than this, unless it is the least. */
static const double EASY_MOVE_MM = 0.6;
static const double SHRINKAGE = 0.85, LARGE_AREAS = 2.5;
/* The houses of a row that are nearly parallel to their road become so. */
static const double MOST_ROW_SKEW = 8 * PK_PI / 180, MOST_TURN = 30 * PK_PI / 180;
enum {
    MOST_SLIDES = 5,
    FIRST_RING_PLACES = 6,
    MOST_RINGS = 12,
    MOST_SHRINKINGS = 12,
    MOST_CUTS = 2,
    TURNS = 12
};

/* Steps out of whatever is in the way. Without cells, the layout has only the lines. */
static bool slide(pk_house_layout *layout, uint32_t house, pk_placed *placed, pk_point from,
                  double reach) {
    const pk_plot *plot = layout->block->houses[house].plot;
    pk_point last = {0, 0};
    for (size_t i = 0; i < MOST_SLIDES && pk_distance(placed->place, from) <= reach; i++) {
        pk_intrusion found = {.feature = UINT32_MAX};
        if (layout->cells.boxes)
            found = pk_intrusion_on_houses(layout, house, *placed);
        if (!pk_intrudes(found))
            found = pk_intrusion_on_lines(&layout->block->plan->map, plot->limits, *placed);
        if (!pk_intrudes(found))
            return pk_may_stand(layout->block, plot, *placed);
        /* Between two things that push against each other there is no way out. */
        if (pk_dot(last, found.parting.away) < -0.9)
            return false;
        last = found.parting.away;
        placed->place = pk_add(placed->place, pk_step_out_of(found));
    }
    return false;
}

/* Slides from places on ever wider rings, until none can beat the best. */
bool pk_find_room(pk_house_layout *layout, uint32_t house, pk_placed *placed, double reach) {
    const pk_block *block = layout->block;
    const pk_plot *plot = block->houses[house].plot;
    pk_point from = placed->place;
    double step = pk_max(pk_block_mm(block, RING_STEP_MM), reach / MOST_RINGS);
    bool is_found = false;
    for (size_t ring = 0; (double)ring * step <= reach && !(is_found && ring == 1); ring++)
        for (size_t i = 0, count = ring ? FIRST_RING_PLACES + 2 * ring : 1; i < count; i++) {
            double radians = 2 * PK_PI * (double)i / (double)count;
            pk_point way =
                pk_turned(placed->solid->box.axis, (pk_point){cos(radians), sin(radians)});
            pk_placed tried = {placed->solid, pk_add_scaled(from, way, (double)ring * step)};
            if ((ring && plot->leeway == PK_GOES_STRAIGHT &&
                 pk_is_behind_barrier(&block->plan->map, plot->start, tried.place)) ||
                !slide(layout, house, &tried, from, reach))
                continue;
            *placed = tried;
            reach = pk_distance(tried.place, from);
            is_found = true;
        }
    return is_found;
}

/* A building that is deep enough loses depth, since that is what a street takes; else length. */
const pk_solid *pk_smaller_solid(pk_arena *arena, const pk_solid *solid, const pk_limits *limits) {
    double side = pk_least_building_side(limits);
    if (solid->area < 1.15 * side * side)
        return NULL;
    bool is_deep = solid->box.width * SHRINKAGE > limits->min_width,
         is_compact = solid->box.length < 1.5 * solid->box.width;
    double across = is_compact ? sqrt(SHRINKAGE) : is_deep ? SHRINKAGE : 1;
    pk_feature less = pk_stretched(arena, &solid->walls, solid->box.axis, SHRINKAGE / across,
                                   across, 0),
               legible = pk_make_legible(arena, &less, limits);
    if (pk_polygon_area(&legible) > 0.97 * solid->area)
        legible = pk_rectangle_for(arena, &less, limits);
    return pk_polygon_area(&legible) < 0.97 * solid->area ? pk_placed_of(arena, &legible).solid
                                                          : NULL;
}

/* The narrowest rectangle that the rules allow, at an angle to the nearest line. NULL if there is
 * none. */
static const pk_solid *slimmest(pk_arena *arena, const pk_block *block, const pk_limits *limits,
                                pk_placed placed, double radians) {
    pk_frontages lines = pk_frontages_of(&block->plan->map, placed);
    if (!lines.count || !(limits->min_width > 0))
        return NULL;
    pk_point along = pk_scale(lines.items->course, limits->min_width),
             across = pk_scale(pk_left_of(along), 0.5);
    pk_point corners[] = {{0, 0}, along, pk_add(along, across), across, {0, 0}};
    pk_feature sliver = {.paths = &(pk_path){{corners, 5, true}, PK_ROLE_SHELL}, .path_count = 1};
    double width = 0.999 * pk_max(limits->min_width, limits->min_edge);
    pk_feature walls = pk_stretched(arena, &sliver, lines.items->course,
                                    limits->min_area / width / limits->min_width / 1.01,
                                    2 * width / limits->min_width / 1.01, radians);
    walls = pk_rectangle_for(arena, &walls, limits);
    return pk_placed_of(arena, &walls).solid;
}

/* Keeps the outline that has the most of the building's ground. */
static bool find_room_for_part(pk_house_layout *layout, uint32_t house, pk_placed *placed,
                               double reach) {
    const pk_limits *limits = layout->block->houses[house].plot->limits;
    pk_placed cut = *placed, less = *placed;
    bool is_cut = false;
    for (size_t i = 0; !is_cut && i < MOST_CUTS && cut.solid->area > LARGE_AREAS * limits->min_area;
         i++) {
        if (!pk_intrudes(pk_intrusion_on_lines(&layout->block->plan->map, limits, cut)) ||
            !pk_cut_back(layout->arena, &layout->block->plan->map, limits, &cut))
            break;
        is_cut = pk_find_room(layout, house, &cut, reach / 2);
    }
    for (size_t i = 0; i < MOST_SHRINKINGS; i++) {
        const pk_solid *solid = pk_smaller_solid(layout->arena, less.solid, limits);
        if (!solid || (is_cut && solid->area < cut.solid->area))
            break;
        less.solid = solid;
        if (pk_find_room(layout, house, &less, reach)) {
            *placed = less;
            return true;
        }
    }
    *placed = is_cut ? cut : less;
    return is_cut;
}

bool pk_find_room_for_less(pk_house_layout *layout, uint32_t house, pk_placed *placed,
                           double reach) {
    const pk_plot *plot = layout->block->houses[house].plot;
    if (pk_find_room(layout, house, placed, reach))
        return true;
    double easy = pk_min(reach, pk_block_mm(layout->block, EASY_MOVE_MM));
    pk_placed tried = *placed;
    bool is_found = find_room_for_part(layout, house, &tried, easy) ||
                    (reach > easy && tried.solid != placed->solid &&
                     pk_find_room(layout, house, &tried, reach));
    for (int i = 0; !is_found && plot->is_protected && i < TURNS; i++) {
        double radians = (i % 2 ? i + 1 : -i) * PK_PI / 2 / TURNS;
        tried.solid = slimmest(layout->arena, layout->block, plot->limits, *placed, radians);
        is_found = tried.solid && pk_find_room(layout, house, &tried, reach);
    }
    *placed = is_found ? tried : *placed;
    return is_found;
}

static bool find_any_room(pk_house_layout *layout, uint32_t house, pk_placed *placed,
                          double reach) {
    pk_plot *plot = layout->block->houses[house].plot;
    pk_leeway first = plot->leeway;
    for (; !pk_find_room_for_less(layout, house, placed, reach); plot->leeway++)
        if (plot->leeway == plot->most_leeway) {
            plot->leeway = first;
            return false;
        }
    return true;
}

static const pk_solid *turned_with_road(pk_arena *arena, const pk_plot *plot,
                                        const pk_solid *solid) {
    pk_point axis = solid->box.axis, course = plot->drift.course;
    double turn = plot->drift.radians,
           skew = pk_turn_between(atan2(axis.y, axis.x) + turn, atan2(course.y, course.x));
    if (plot->is_in_row && pk_norm(course) > 0 && fabs(skew) < MOST_ROW_SKEW)
        turn += skew;
    if (fabs(turn) < 1e-6 || fabs(turn) > MOST_TURN)
        return solid;
    pk_feature walls = pk_stretched(arena, &solid->walls, axis, 1, 1, turn);
    return pk_placed_of(arena, &walls).solid;
}

bool pk_go_to_site(pk_arena *arena, const pk_block *block, uint32_t house) {
    pk_house *own = &block->houses[house];
    pk_plot *plot = own->plot;
    if (!plot->is_sited) {
        plot->is_sited = true;
        plot->site = (pk_placed){turned_with_road(arena, plot, own->now.solid), plot->start};
        double reach = pk_farthest_shift(plot->limits) + pk_distance(plot->start, plot->home);
        if (!find_any_room(&(pk_house_layout){.arena = arena, .block = block}, house, &plot->site,
                           reach))
            plot->site.solid = NULL;
    }
    own->goal = own->goal.solid ? own->goal : plot->site;
    own->now = own->goal.solid ? own->goal : own->now;
    return own->goal.solid;
}

bool pk_has_room(pk_arena *arena, const pk_street_plan *plan, const pk_plot *plot) {
    pk_plot own = *plot;
    own.most_leeway = PK_GOES_ROUND_LINES;
    pk_feature walls = pk_make_legible(arena, &plot->found.solid->walls, plot->limits);
    pk_house house = {&own, .now.solid = pk_placed_of(arena, &walls).solid};
    return pk_go_to_site(arena, &(pk_block){plan, .houses = &house, .count = 1, .total = 1}, 0);
}

/* Two that are in each other's way would both give a little, but the first has the better right. */
uint32_t pk_place_protected(pk_house_layout *layout) {
    const pk_block *block = layout->block;
    uint32_t i = 0;
    for (; i < block->count && block->houses[i].plot->is_protected; i++) {
        pk_house *own = &block->houses[i];
        if (pk_go_to_site(layout->arena, block, i) &&
            find_any_room(layout, i, &own->now, 2 * pk_farthest_shift(own->plot->limits)))
            own->goal = own->now;
        pk_enter_house(layout, i);
    }
    return i;
}

void pk_draw_towards(pk_house_layout *layout, uint32_t house, pk_point place) {
    const pk_house *own = &layout->block->houses[house];
    double distance = pk_distance(own->now.place, place);
    for (size_t halvings = 0; halvings < 3 && distance > pk_block_mm(layout->block, 1e-3);
         halvings++) {
        pk_placed tried = {own->now.solid,
                           pk_lerp(own->now.place, place, ldexp(1, -(int)halvings))};
        if (slide(layout, house, &tried, place, 0.99 * distance)) {
            pk_put_house(layout, house, tried);
            return;
        }
    }
}
