#include "measures/pockets.h"

#include "measures/disc.h"

/* The disc is undersized to pass through gaps, but sweeps nearly its full width. */
static const double SWEEP_EPSILONS = 0.5;
static const double SCAN_STEP_EPSILONS = 1.0 / 40;
/* Lines closer than the disc sinks between two points can send an outline round in circles. */
enum { MOST_MOUTHS_IN_A_ROW = 32 };

typedef struct tracer {
    pk_arena *arena;
    const pk_cloud *cloud;
    double least_area;
    bool *visited; /* two for each point: forward, backward */
    PK_LIST(pk_step) steps;
    pk_point_list outline;
    PK_LIST(pk_circle) discs;
    pk_pockets found;
} tracer;

static bool *visit_mark(const tracer *t, pk_step step) {
    return &t->visited[2 * (size_t)step.from + step.backward];
}

static void trace_outline(tracer *t, pk_step step) {
    t->steps.count = t->outline.count = t->discs.count = 0;
    for (size_t mouths = 0; mouths < MOST_MOUTHS_IN_A_ROW;) {
        if (step.mouth) {
            mouths++;
            PK_PUSH(
                t->arena, t->discs,
                (pk_circle){pk_disc_in_mouth(t->cloud, step), SWEEP_EPSILONS * t->cloud->epsilon});
        } else if (*visit_mark(t, step)) {
            break;
        } else {
            mouths = 0;
            *visit_mark(t, step) = true;
        }
        PK_PUSH(t->arena, t->steps, step);
        PK_PUSH(t->arena, t->outline, t->cloud->points[step.from]);
        step = pk_disc_next_step(t->cloud, step);
    }
    PK_PUSH(t->arena, t->outline, t->outline.items[0]);
}

static void add_exempt_discs(tracer *t, pk_line outline) {
    const pk_cloud *cloud = t->cloud;
    double radius = PK_JUNCTION_EXEMPT_EPSILONS * cloud->epsilon;
    pk_box reach = pk_box_grown(pk_line_box(outline), radius);
    PK_GRID_EACH (slot, &cloud->junction_grid, reach) {
        pk_point junction = cloud->junctions[cloud->junction_grid.items[slot]];
        if (pk_box_holds(reach, junction))
            PK_PUSH(t->arena, t->discs, (pk_circle){junction, radius});
    }
}

/* The area that the disc sweeps beyond the chord of a mouth. */
static double bulge_area(const pk_cloud *cloud, pk_step mouth) {
    double radius = pk_disc_radius(cloud);
    double chord = pk_distance(cloud->points[mouth.from], cloud->points[mouth.to]);
    double angle = 2 * asin(pk_min(chord / (2 * radius), 1));
    double rim = SWEEP_EPSILONS * cloud->epsilon - radius;
    return radius * radius * (angle - sin(angle)) / 2 + rim * radius * angle;
}

/* Overlapping bulges are counted twice here, so with several mouths this is a lower bound. */
static double area_less_bulges(const tracer *t, double chord_area) {
    for (size_t i = 0; i < t->steps.count; i++)
        if (t->steps.items[i].mouth)
            chord_area -= bulge_area(t->cloud, t->steps.items[i]);
    return chord_area;
}

static double step_length(const tracer *t, size_t index) {
    pk_step step = t->steps.items[index % t->steps.count];
    return step.mouth ? 0 : pk_distance(t->cloud->points[step.from], t->cloud->points[step.to]);
}

/* What the bulge of a mouth takes from a pocket wrongly or twice. Resting on points s apart rather
 * than on the line, the disc sinks by s²/24r on average. Its rim of slack crosses each shore in a
 * horn, which is counted from behind too, and a further two thirds of which lie outside. */
static double area_overswept(const tracer *t, size_t mouth) {
    const pk_cloud *cloud = t->cloud;
    pk_step step = t->steps.items[mouth];
    double sweep = SWEEP_EPSILONS * cloud->epsilon;
    double radius = pk_disc_radius(cloud);
    double chord = pk_distance(cloud->points[step.from], cloud->points[step.to]);
    double angle = 2 * asin(pk_min(chord / (2 * radius), 1));
    double spacing = (step_length(t, mouth + t->steps.count - 1) + step_length(t, mouth + 1)) / 2;
    double horn = (sweep - radius) * sqrt(sweep * sweep - radius * radius);
    return angle * spacing * spacing / 24 + 2 * horn * (1 + 2.0 / 3);
}

/* A disc that rolls along the far side of a shore sweeps its rim across the line. Work ignores
 * that, as a margin of safety. */
static double area_swept_from_behind(const tracer *t) {
    const pk_cloud *cloud = t->cloud;
    double rim = SWEEP_EPSILONS * cloud->epsilon - pk_disc_radius(cloud);
    double area = 0;
    for (size_t i = 0; cloud->for_verdict && i < t->steps.count; i++) {
        pk_step step = t->steps.items[i];
        if (step.mouth)
            area -= area_overswept(t, i);
        else if (!cloud->exempt[step.from] &&
                 pk_disc_touches(cloud, (pk_step){step.to, step.from, !step.backward, false}))
            area += rim * step_length(t, i);
    }
    return pk_max(area, 0);
}

static pk_patch_list visible_patches(tracer *t, pk_line outline, double chord_area) {
    pk_patch_list visible = {0};
    size_t mouths = t->discs.count;
    double area = area_less_bulges(t, chord_area);
    if (mouths <= 1 && area < t->least_area)
        return visible;
    add_exempt_discs(t, outline);
    pk_patch_list patches = pk_bare_ground(t->arena, outline, t->discs.items, t->discs.count,
                                           SCAN_STEP_EPSILONS * t->cloud->epsilon);
    if (t->discs.count == mouths && mouths <= 1 && patches.count == 1)
        patches.items[0].area = area;
    double whole = 0;
    for (size_t i = 0; i < patches.count; i++)
        whole += patches.items[i].area;
    double bare_share = whole > 0 ? 1 - area_swept_from_behind(t) / whole : 0;
    for (size_t i = 0; i < patches.count; i++) {
        patches.items[i].area *= bare_share;
        patches.items[i].place = pk_add(patches.items[i].place, t->cloud->origin);
        if (patches.items[i].area >= t->least_area)
            PK_PUSH(t->arena, visible, patches.items[i]);
    }
    return visible;
}

static bool is_contact(const pk_cloud *cloud, pk_step step) {
    return !step.mouth && !(cloud->exempt[step.from] && cloud->exempt[step.to]);
}

static bool carries_on(const pk_cloud *cloud, pk_step before, pk_step step) {
    return is_contact(cloud, before) && before.to == step.from && before.backward == step.backward;
}

static void add_step(tracer *t, pk_pocket *pocket, pk_step step, bool extends) {
    const pk_cloud *cloud = t->cloud;
    uint32_t line = cloud->line_of[step.from];
    double from = cloud->stations[step.backward ? step.to : step.from];
    double length = cloud->stations[step.backward ? step.from : step.to] - from;
    if (length <= 0)
        length += cloud->lines[line].period;
    if (!extends)
        PK_PUSH(t->arena, pocket->contacts, (pk_contact){line, step.backward ? -1 : 1, from, from});
    pk_contact *contact = &pocket->contacts.items[pocket->contacts.count - 1];
    double total = contact->to - contact->from + length;
    if (step.backward)
        contact->from = from;
    contact->to = contact->from + total;
    t->found.bordering[step.from] = t->found.bordering[step.to] = true;
}

static void describe(tracer *t, pk_pocket *pocket) {
    const pk_cloud *cloud = t->cloud;
    const pk_step *steps = t->steps.items;
    size_t count = t->steps.count;
    size_t start = 0;
    while (start < count && carries_on(cloud, steps[(start + count - 1) % count], steps[start]))
        start++;
    for (size_t i = 0; i < count; i++) {
        pk_step step = steps[(start + i) % count];
        if (step.mouth)
            PK_PUSH(t->arena, pocket->mouths,
                    (pk_mouth){pk_cloud_place(cloud, step.from), pk_cloud_place(cloud, step.to),
                               pk_add(pk_disc_in_mouth(cloud, step), cloud->origin)});
        else if (is_contact(cloud, step))
            add_step(t, pocket, step, i && carries_on(cloud, steps[(start + i - 1) % count], step));
    }
    pocket->outline = pk_line_copy(t->arena, pocket->outline);
    for (size_t i = 0; i < pocket->outline.count; i++)
        pocket->outline.points[i] = pk_add(pocket->outline.points[i], cloud->origin);
    for (size_t i = 0; i < pocket->patches.count; i++)
        pocket->area += pocket->patches.items[i].area;
}

static void trace_pocket(tracer *t, pk_step first) {
    trace_outline(t, first);
    pk_pocket pocket = {.outline = {t->outline.items, t->outline.count, true}};
    double chord_area = pk_line_area(pocket.outline);
    if (fabs(chord_area) < t->least_area)
        return;
    if (chord_area > 0) {
        pocket.patches = visible_patches(t, pocket.outline, chord_area);
        if (!pocket.patches.count)
            return;
    }
    describe(t, &pocket);
    PK_PUSH(t->arena, t->found.list, pocket);
}

/* The smallest pocket round an outline that has no patches, or NULL. */
static const pk_pocket *pocket_round(const tracer *t, const double *areas, size_t hole) {
    const pk_pocket *all = t->found.list.items;
    const pk_pocket *round = NULL;
    for (size_t i = 0; i < t->found.list.count; i++)
        if (areas[i] > -1.001 * areas[hole] && (!round || areas[i] < areas[round - all]) &&
            pk_line_crossings(all[i].outline, all[hole].outline.points[0]))
            round = &all[i];
    return round;
}

/* Joins an outline to the tracer's by a cut there and back, which scan lines do not see. */
static void splice_outline(tracer *t, const pk_pocket *pocket) {
    pk_point origin = t->cloud->origin;
    for (size_t i = 0; i < pocket->outline.count; i++)
        PK_PUSH(t->arena, t->outline, pk_sub(pocket->outline.points[i], origin));
    PK_PUSH(t->arena, t->outline, t->outline.items[0]);
    for (size_t i = 0; i < pocket->mouths.count; i++)
        PK_PUSH(t->arena, t->discs,
                (pk_circle){pk_sub(pocket->mouths.items[i].centre, origin),
                            SWEEP_EPSILONS * t->cloud->epsilon});
}

static void measure_spliced(tracer *t, pk_pocket *pocket) {
    pk_line outline = {t->outline.items, t->outline.count, true};
    add_exempt_discs(t, outline);
    pk_patch_list patches = pk_bare_ground(t->arena, outline, t->discs.items, t->discs.count,
                                           SCAN_STEP_EPSILONS * t->cloud->epsilon);
    pk_patch_list visible = {0};
    double area = 0;
    for (size_t i = 0; i < patches.count; i++) {
        pk_patch patch = {patches.items[i].area, pk_add(patches.items[i].place, t->cloud->origin)};
        if (patch.area >= t->least_area) {
            PK_PUSH(t->arena, visible, patch);
            area += patch.area;
        }
    }
    /* A moat too thin for the scan lines stays a pocket, on its own outline. */
    if (!visible.count)
        PK_PUSH(t->arena, visible, (pk_patch){area = t->least_area, pocket->outline.points[0]});
    pocket->patches = visible;
    pocket->area = area;
}

/* What a ring inside a pocket encloses is no part of that pocket. */
static void cut_out_holes(tracer *t) {
    size_t count = t->found.list.count;
    pk_pocket *all = t->found.list.items;
    double *areas = PK_NEW(t->arena, double, count);
    for (size_t i = 0; i < count; i++)
        areas[i] = pk_line_area(all[i].outline);
    struct nesting {
        const pk_pocket *hole, *round;
    };
    PK_LIST(struct nesting) holes = {0};
    for (size_t i = 0; i < count; i++)
        if (!all[i].patches.count)
            PK_PUSH(t->arena, holes, (struct nesting){&all[i], pocket_round(t, areas, i)});
    for (size_t i = 0; i < count; i++) {
        t->outline.count = t->discs.count = 0;
        for (size_t k = 0; k < holes.count; k++)
            if (holes.items[k].round == &all[i])
                splice_outline(t, holes.items[k].hole);
        if (t->outline.count) {
            splice_outline(t, &all[i]);
            measure_spliced(t, &all[i]);
        }
    }
}

pk_pockets pk_find_pockets(pk_arena *arena, const pk_cloud *cloud, const bool *judged,
                           double least_area) {
    tracer t = {.arena = arena, .cloud = cloud, .least_area = least_area};
    t.visited = PK_ZEROED(arena, bool, 2 * cloud->count);
    t.found.bordering = PK_ZEROED(arena, bool, cloud->count);
    for (uint32_t i = 0; i < cloud->count; i++) {
        if ((judged && !judged[i]) || cloud->exempt[i])
            continue;
        pk_step steps[] = {{i, pk_cloud_next(cloud, i), false, false},
                           {i, pk_cloud_previous(cloud, i), true, false}};
        for (size_t k = 0; k < PK_COUNT(steps); k++)
            if (steps[k].to != PK_NO_POINT && !*visit_mark(&t, steps[k]) &&
                !pk_disc_touches(cloud, steps[k]))
                trace_pocket(&t, steps[k]);
    }
    cut_out_holes(&t);
    return t.found;
}
