#include "operators/relax/forces.h"

/* A bead this near to the source edge that it has been following looks for no nearer one. */
static const double OWN_BANK_EPSILONS = 0.2;
static const double RIDGE_SPACINGS = 1.5;
static const double HOLD_SHARE = 0.8;
static const double CRITICAL_HOLD_SHARE = 0.7;
static const double HOLD_REACH_EPSILONS = 1.5;
/* A face's area is corrected once it has used this share of its allowed change. */
static const double AREA_SHARE = 0.03;
/* Thinning the curve afterwards takes up to 7% from a ring of the least size. Where lines clog,
 * the gaps need that room more. */
static const double SIZE_MARGIN = 1.1;
static const double CLOGGED_SIZE_MARGIN = 1.04;
static const double MOST_PRESSURE_SPACINGS = 0.1;

static uint32_t nearest_bead(const pk_beads *all, uint32_t strand, pk_point p, double reach) {
    uint32_t nearest = PK_FIXED_BEAD;
    double least = reach * reach;
    PK_GRID_EACH (slot, &all->grid, pk_box_around(p, reach)) {
        uint32_t i = all->grid.items[slot];
        double squared = pk_distance_squared(all->points[i], p);
        if (squared < least && i >= all->strands[strand].first && i <= all->strands[strand].end) {
            least = squared;
            nearest = i;
        }
    }
    return nearest;
}

/* Walks from a bead that was near the point before, and says whether it came within `slack`. */
static bool walk_near(const pk_beads *all, uint32_t *bead, pk_point p, double slack) {
    double squared = pk_distance_squared(all->points[*bead], p);
    for (;;) {
        uint32_t next = all->beads[*bead].next;
        double next_squared = pk_distance_squared(all->points[next], p);
        if (next_squared >= squared)
            return squared <= slack * slack;
        squared = next_squared;
        *bead = next;
    }
}

/* Ties the nearest bead to each point of the source that the line is about to leave behind. */
static void hold(pk_forces *f, uint32_t strand, const pk_point *points, size_t count,
                 double slack) {
    const pk_beads *all = f->beads;
    uint32_t near = all->strands[strand].first;
    for (size_t k = 0; k < count; k++) {
        if (walk_near(all, &near, points[k], 0.85 * slack))
            continue;
        uint32_t i = nearest_bead(all, strand, points[k],
                                  slack + HOLD_REACH_EPSILONS * f->site->epsilon / 2);
        if (i == PK_FIXED_BEAD)
            continue;
        near = i;
        pk_bead_forces *on = &f->on[i];
        if (pk_distance(all->points[i], points[k]) - slack >
            pk_distance(all->points[i], on->held_to) - on->slack) {
            on->held_to = points[k];
            on->slack = slack;
        }
    }
}

/* Between two beads that are anchored far apart, the line strays further than either. */
static void mark_ridges(pk_forces *f) {
    const pk_beads *all = f->beads;
    double apart = RIDGE_SPACINGS * f->settings.spacing;
    for (uint32_t i = 0; i < all->count; i++) {
        uint32_t next = all->beads[i].next;
        if (all->beads[i].strand == PK_FIXED_BEAD || all->beads[next].strand == PK_FIXED_BEAD ||
            f->on[i].anchor == f->on[next].anchor ||
            pk_distance_squared(pk_nearest_on(f->on[i].anchor, all->points[i]),
                                pk_nearest_on(f->on[next].anchor, all->points[next])) <
                apart * apart)
            continue;
        f->on[all->beads[i].previous].on_ridge = f->on[i].on_ridge = true;
        f->on[all->beads[next].next].on_ridge = f->on[next].on_ridge = true;
    }
}

static void note_obstacles(pk_forces *f) {
    const pk_beads *all = f->beads;
    for (size_t k = 0; k < f->site->obstacles.count; k++) {
        pk_point obstacle = f->site->obstacles.items[k];
        PK_GRID_EACH (slot, &all->grid, pk_box_around(obstacle, 3 * f->settings.spacing)) {
            pk_point p = all->points[all->grid.items[slot]];
            pk_bead_forces *on = &f->on[all->grid.items[slot]];
            if (!on->has_obstacle ||
                pk_distance_squared(p, obstacle) < pk_distance_squared(p, on->obstacle))
                on->obstacle = obstacle;
            on->has_obstacle = true;
        }
    }
}

/* The area to add to a face. A site corrects an earlier error only in proportion to its share of
 * the face's perimeter, or the line would bulge there. */
static double area_wanted(const pk_face *face, double area, double shore, double margin) {
    double share = pk_min(1.25 * shore / face->perimeter, 1);
    double tolerance = AREA_SHARE * face->max_change * face->source_area;
    double least = pk_max(face->source_area - tolerance, margin * face->least_area);
    double most = pk_max(face->source_area + tolerance, least);
    if (face->area < least)
        least = face->area + share * (least - face->area);
    if (face->area > most)
        most = face->area + share * (most - face->area);
    return pk_clamp(area, least, most) - area;
}

static double *pressures_of(pk_arena *arena, const pk_forces *f, const pk_line *lines) {
    const pk_site *site = f->site;
    double *pressures = PK_ZEROED(arena, double, site->strand_count);
    const double *areas = pk_site_face_areas(arena, site, lines);
    double *shores = PK_ZEROED(arena, double, site->face_count);
    for (size_t s = 0; s < site->strand_count; s++)
        for (size_t b = 0; b < site->strands[s].face_side_count; b++)
            shores[site->strands[s].face_sides[b].face] +=
                (double)lines[s].count * f->settings.spacing;
    double margin = pk_site_is_clogged(site) ? CLOGGED_SIZE_MARGIN : SIZE_MARGIN;
    double most = MOST_PRESSURE_SPACINGS * f->settings.spacing;
    for (size_t s = 0; s < site->strand_count; s++) {
        for (size_t b = 0; b < site->strands[s].face_side_count; b++) {
            pk_face_side bound = site->strands[s].face_sides[b];
            double depth = area_wanted(&site->faces[bound.face], areas[bound.face],
                                       shores[bound.face], margin) /
                           shores[bound.face];
            pressures[s] -= bound.side * depth / 4;
        }
        pressures[s] = pk_clamp(pressures[s], -most, most);
    }
    return pressures;
}

pk_forces pk_forces_set_up(pk_arena *arena, const pk_site *site, pk_beads *beads,
                           const pk_line *lines, const pk_line *owed, pk_force_settings settings) {
    pk_forces f = {.site = site,
                   .settings = settings,
                   .beads = beads,
                   .clearance = settings.spacing,
                   .on = PK_NEW(arena, pk_bead_forces, beads->count),
                   .normals = PK_ZEROED(arena, pk_point, beads->count),
                   .turns = PK_ZEROED(arena, double, beads->count),
                   .moved = PK_NEW(arena, pk_point, beads->count)};
    f.pressures = pressures_of(arena, &f, lines);
    const pk_edge *anchor = NULL;
    for (uint32_t i = 0; i < beads->count; i++) {
        uint32_t s = beads->beads[i].strand;
        if (s != PK_FIXED_BEAD) {
            const pk_edge *hint = i && beads->beads[i - 1].strand == s ? anchor : NULL;
            anchor = pk_edge_index_near(&site->strands[s].source_edges, beads->points[i], hint,
                                        OWN_BANK_EPSILONS * site->epsilon)
                         .edge;
        }
        f.on[i] = (pk_bead_forces){.anchor = anchor, .slack = INFINITY};
    }
    pk_pair_beads(arena, &f);
    mark_ridges(&f);
    for (uint32_t s = 0; s < site->strand_count && settings.hold > 0; s++) {
        const pk_strand *strand = &site->strands[s];
        hold(&f, s, owed[s].points, owed[s].count, HOLD_SHARE * strand->max_loss);
        hold(&f, s, strand->critical_points, strand->critical_count,
             CRITICAL_HOLD_SHARE * strand->max_loss);
    }
    note_obstacles(&f);
    return f;
}
