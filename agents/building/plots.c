#include "agents/building/plots.h"

#include "agents/core/lineage.h"
#include "base/union_find.h"
#include "measures/buildings/density.h"
#include "model/attributes/fields.h"
#include "operators/buildings/layout.h"

/* A building within this of its source has not been moved by an earlier sheet. */
static const double UNMOVED_MM = 0.001;
static const double RING_STEP_MM = 0.05;
/* A corner house has two lines this near, at an angle. */
static const double CORNER_MM = 0.5, CORNER_SINE = 0.6;
/* Plots are linked across this much of open ground, or somewhat more. */
static const double LINK_MM = 1;
enum { RING_PLACES = 16 };

/* For each building, the box from which its shift counts: the centre of its source, or the extent
 * of all that it stands for. */
static pk_box *find_homes(const pk_working_map *working) {
    pk_box *homes = PK_NEW(working->scratch, pk_box, working->map.feature_count);
    uint32_t *counts = PK_ZEROED(working->scratch, uint32_t, working->map.feature_count);
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *source = &working->source->features[pk_original_of(working, f)];
        uint32_t heir = pk_last_heir(working->history->lineage, &working->map, f);
        if (!pk_is_building(working->spec, source))
            continue;
        bool is_single = !pk_is_multipart(source);
        if (counts[heir] == 1)
            homes[heir] = pk_feature_box(&working->source->features[pk_original_of(working, heir)]);
        homes[heir] = counts[heir]++ ? pk_box_union(homes[heir], pk_feature_box(source))
                      : is_single    ? pk_box_around(pk_centre_of(source), 0)
                                     : pk_feature_box(source);
    }
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        if (!counts[f])
            homes[f] = pk_feature_box(&working->map.features[f]);
    return homes;
}

static bool is_on_own_side(const pk_street_plan *plan, const pk_plot *plot, pk_point place) {
    return !pk_covering(&plan->map.water, place) &&
           pk_line_crossed(plan, &plot->frontages, place) == UINT32_MAX;
}

/* Where the lines have taken it or, if one has passed over it all the same, the nearest place on
 * its own side. */
static pk_point start_of(const pk_street_plan *plan, const pk_plot *plot) {
    pk_point carried = pk_add(plot->home, plot->drift.step);
    double reach = pk_farthest_shift(plot->limits),
           step = pk_max(RING_STEP_MM * plan->map.spec->ground_per_mm, reach / RING_PLACES);
    /* On a line's very axis it would be behind that line wherever it went. */
    for (size_t ring = 0; (double)ring * step <= reach; ring++)
        for (size_t i = 0; i < (ring ? RING_PLACES : 1); i++) {
            double radians = 2 * PK_PI * (double)i / RING_PLACES;
            pk_point place =
                pk_add_scaled(carried, (pk_point){cos(radians), sin(radians)}, (double)ring * step);
            if (is_on_own_side(plan, plot, place) &&
                !pk_approach_nearest(&plan->map.edges, (pk_line){&place, 1, false}, step / 100)
                     .edge)
                return place;
        }
    return carried;
}

static bool is_at_corner(const pk_plot *plot, double ground_per_mm) {
    const pk_frontage *lines = plot->frontages.items;
    double reach = CORNER_MM * ground_per_mm + plot->found.solid->box.length / 2;
    for (size_t i = 1; i < plot->frontages.count && fabs(lines[i].offset) < reach; i++)
        if (fabs(pk_cross(lines->course, lines[i].course)) > CORNER_SINE)
            return true;
    return false;
}

pk_plots pk_survey_plots(const pk_working_map *working, const pk_street_plan *plan,
                         uint32_t layer) {
    pk_arena *scratch = working->scratch;
    const pk_spec *spec = working->spec;
    const pk_layer_spec *rules = pk_layer_spec_of(spec, layer);
    const pk_box *homes = find_homes(working);
    pk_density_field density = pk_density_field_of(scratch, spec, working->source, layer);
    size_t count = 0;
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        count += working->map.features[f].layer == layer;
    pk_plots plots = {PK_NEW(scratch, pk_plot, count), 0, count};
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *own = &working->map.features[f];
        if (own->layer != layer || !pk_is_building(spec, own))
            continue;
        pk_plot plot = {f, pk_feature_limits(working, f),
                        .is_protected = pk_is_protected(working, f)};
        plot.found = pk_placed_of(scratch, own);
        plot.home = pk_nearest_in_box(homes[f], plot.found.place);
        if (pk_distance(plot.home, plot.found.place) < UNMOVED_MM * spec->ground_per_mm)
            plot.home = plot.found.place;
        plot.found.place = plot.home;
        plot.frontages = pk_frontages_of(&plan->source, plot.found);
        plot.drift = pk_drift_of(plan, plot.found, &plot.frontages);
        plot.start = start_of(plan, &plot);
        plot.is_at_corner = is_at_corner(&plot, spec->ground_per_mm);
        plot.rank =
            pk_rank_of(scratch, working->attributes, rules, layer, pk_original_of(working, f));
        plot.density = pk_density_at(&density, plot.home);
        plot.dot_radius = pk_dot_radius(plot.limits, plot.found.solid->area);
        PK_PUSH(scratch, plots, plot);
    }
    return plots;
}

/* Only a plot that has none of its block close by is entered, so that a heap costs no more than a
 * few. */
pk_index_list *pk_group_plots(pk_arena *arena, const pk_street_plan *plan, pk_plots plots) {
    double link = LINK_MM * plan->map.spec->ground_per_mm;
    pk_cell_index cells = pk_cell_index_create(arena, plots.count, 2 * link);
    uint32_t *sets = pk_sets_create(arena, plots.count);
    for (uint32_t i = 0; i < plots.count; i++) {
        const pk_plot *own = &plots.items[i];
        pk_box box = pk_placed_box((pk_placed){own->found.solid, own->start}, link / 2);
        pk_index_list near = pk_cell_index_find(&cells, box, SIZE_MAX);
        bool is_represented = false;
        for (const uint32_t *k = near.items; k < near.items + near.count; k++) {
            const pk_plot *other = &plots.items[*k];
            bool is_close =
                pk_distance(own->start, other->start) + own->found.solid->box.length < link / 3;
            if ((!is_close && pk_sets_find(sets, i) == pk_sets_find(sets, *k)) ||
                !pk_boxes_meet(
                    box, pk_placed_box((pk_placed){other->found.solid, other->start}, link / 2)) ||
                pk_is_behind_barrier(&plan->map, own->start, other->start))
                continue;
            pk_sets_join(sets, i, *k);
            is_represented |= is_close;
        }
        if (!is_represented)
            pk_cell_index_add(&cells, i, box);
    }
    pk_index_list *blocks = PK_ZEROED(arena, pk_index_list, plots.count);
    for (uint32_t i = 0; i < plots.count; i++) {
        pk_index_list *own = &blocks[pk_sets_find(sets, i)];
        PK_PUSH(arena, *own, i);
    }
    return blocks;
}
