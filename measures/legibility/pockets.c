#include "measures/legibility/pockets.h"

#include "geometry/index/nesting.h"
#include "measures/legibility/disc.h"

/* The disc is undersized to pass through gaps, but sweeps nearly its full width. */
static const double SWEEP_EPSILONS = 0.5;
static const double SCAN_STEP_EPSILONS = 1.0 / 40;
/* Lines closer than the disc sinks between two points can send an outline round in circles. */
enum { MOST_MOUTHS_IN_A_ROW = 32 };

typedef PK_LIST(const pk_pocket *) hole_list;

typedef struct tracer {
    pk_arena *arena;
    const pk_samples *samples;
    double least_area;
    const bool *judged;
    uint32_t first_point;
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
            PK_PUSH(t->arena, t->discs,
                    (pk_circle){pk_disc_in_mouth(t->samples, step),
                                SWEEP_EPSILONS * t->samples->epsilon});
        } else if (*visit_mark(t, step)) {
            break;
        } else {
            mouths = 0;
            *visit_mark(t, step) = true;
        }
        PK_PUSH(t->arena, t->steps, step);
        PK_PUSH(t->arena, t->outline, t->samples->points[step.from]);
        step = pk_disc_next_step(t->samples, step);
    }
    PK_PUSH(t->arena, t->outline, t->outline.items[0]);
}

static void add_exempt_discs(tracer *t, pk_line outline) {
    const pk_samples *samples = t->samples;
    double radius = PK_JUNCTION_EXEMPT_EPSILONS * samples->epsilon;
    pk_box reach = pk_box_grown(pk_line_box(outline), radius);
    PK_GRID_EACH (slot, &samples->junction_grid, reach) {
        pk_point junction = samples->junctions[samples->junction_grid.items[slot]];
        if (pk_box_holds(reach, junction))
            PK_PUSH(t->arena, t->discs, (pk_circle){junction, radius});
    }
}

/* The area that the disc sweeps beyond the chord of a mouth. */
static double bulge_area(const pk_samples *samples, pk_step mouth) {
    double radius = pk_disc_radius(samples);
    double chord = pk_distance(samples->points[mouth.from], samples->points[mouth.to]);
    double angle = 2 * asin(pk_min(chord / (2 * radius), 1));
    double rim = SWEEP_EPSILONS * samples->epsilon - radius;
    return radius * radius * (angle - sin(angle)) / 2 + rim * radius * angle;
}

/* Overlapping bulges are counted twice here, so with several mouths this is a lower bound. */
static double area_less_bulges(const tracer *t, double chord_area) {
    for (size_t i = 0; i < t->steps.count; i++)
        if (t->steps.items[i].mouth)
            chord_area -= bulge_area(t->samples, t->steps.items[i]);
    return chord_area;
}

static double step_length(const tracer *t, size_t index) {
    pk_step step = t->steps.items[index % t->steps.count];
    return step.mouth ? 0 : pk_distance(t->samples->points[step.from], t->samples->points[step.to]);
}

/* The area that a mouth's bulge takes from a pocket wrongly or twice. The disc rests on points s
 * apart, so it sinks by s²/24r on average. Its rim crosses each shore in a horn-shaped area, which
 * is also counted from behind, and a further two thirds of which lie outside. */
static double area_overswept(const tracer *t, size_t mouth) {
    const pk_samples *samples = t->samples;
    pk_step step = t->steps.items[mouth];
    double sweep = SWEEP_EPSILONS * samples->epsilon;
    double radius = pk_disc_radius(samples);
    double chord = pk_distance(samples->points[step.from], samples->points[step.to]);
    double angle = 2 * asin(pk_min(chord / (2 * radius), 1));
    double spacing = (step_length(t, mouth + t->steps.count - 1) + step_length(t, mouth + 1)) / 2;
    double horn = (sweep - radius) * sqrt(sweep * sweep - radius * radius);
    return angle * spacing * spacing / 24 + 2 * horn * (1 + 2.0 / 3);
}

/* A disc on the far side of a shore sweeps its rim across the line. Only the verdict counts that
 * area; agents ignore it, as a margin of safety. */
static double area_swept_from_behind(const tracer *t) {
    const pk_samples *samples = t->samples;
    double rim = SWEEP_EPSILONS * samples->epsilon - pk_disc_radius(samples);
    double area = 0;
    for (size_t i = 0; samples->for_verdict && i < t->steps.count; i++) {
        pk_step step = t->steps.items[i];
        if (step.mouth)
            area -= area_overswept(t, i);
        else if (!samples->exempt[step.from] &&
                 pk_disc_touches(samples, (pk_step){step.to, step.from, !step.backward, false}))
            area += rim * step_length(t, i);
    }
    return pk_max(area, 0);
}

/* Gives the pocket those patches that are visible when only `bare_share` of each counts. */
static void set_patches(const tracer *t, pk_pocket *pocket, pk_patch_list patches,
                        double bare_share) {
    pocket->patches = (pk_patch_list){0};
    pocket->area = 0;
    for (size_t i = 0; i < patches.count; i++) {
        pk_patch patch = {patches.items[i].area * bare_share,
                          pk_add(patches.items[i].place, t->samples->origin)};
        if (patch.area >= t->least_area) {
            PK_PUSH(t->arena, pocket->patches, patch);
            pocket->area += patch.area;
        }
    }
}

/* The ground within the rings that neither the tracer's discs nor the junctions cover. */
static pk_patch_list bare_patches(tracer *t, const pk_line *rings, size_t count) {
    add_exempt_discs(t, rings[0]);
    return pk_bare_ground(t->arena, rings, count, t->discs.items, t->discs.count,
                          SCAN_STEP_EPSILONS * t->samples->epsilon);
}

static void measure_patches(tracer *t, pk_pocket *pocket, double chord_area) {
    size_t mouths = t->discs.count;
    double area = area_less_bulges(t, chord_area);
    if (mouths <= 1 && area < t->least_area)
        return;
    pk_patch_list patches = bare_patches(t, &pocket->outline, 1);
    if (t->discs.count == mouths && mouths <= 1 && patches.count == 1)
        patches.items[0].area = area;
    double whole = 0;
    for (size_t i = 0; i < patches.count; i++)
        whole += patches.items[i].area;
    set_patches(t, pocket, patches, whole > 0 ? 1 - area_swept_from_behind(t) / whole : 0);
}

static bool is_contact(const pk_samples *samples, pk_step step) {
    return !step.mouth && !(samples->exempt[step.from] && samples->exempt[step.to]);
}

static bool carries_on(const pk_samples *samples, pk_step before, pk_step step) {
    return is_contact(samples, before) && before.to == step.from &&
           before.backward == step.backward;
}

static void add_step(tracer *t, pk_pocket *pocket, pk_step step, bool extends) {
    const pk_samples *samples = t->samples;
    uint32_t line = samples->line_of[step.from];
    double from = samples->stations[step.backward ? step.to : step.from];
    double length = samples->stations[step.backward ? step.from : step.to] - from;
    if (length <= 0)
        length += samples->lines[line].period;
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
    const pk_samples *samples = t->samples;
    const pk_step *steps = t->steps.items;
    size_t count = t->steps.count;
    size_t start = 0;
    while (start < count && carries_on(samples, steps[(start + count - 1) % count], steps[start]))
        start++;
    for (size_t i = 0; i < count; i++) {
        pk_step step = steps[(start + i) % count];
        if (step.mouth)
            PK_PUSH(t->arena, pocket->mouths,
                    (pk_mouth){pk_sample_place(samples, step.from),
                               pk_sample_place(samples, step.to),
                               pk_add(pk_disc_in_mouth(samples, step), samples->origin)});
        else if (is_contact(samples, step))
            add_step(t, pocket, step,
                     i && carries_on(samples, steps[(start + i - 1) % count], step));
    }
    pocket->outline = pk_line_copy(t->arena, pocket->outline);
    for (size_t i = 0; i < pocket->outline.count; i++)
        pocket->outline.points[i] = pk_add(pocket->outline.points[i], samples->origin);
}

static bool starts_outline(const tracer *t, pk_step step) {
    return !step.mouth && (!t->judged || t->judged[step.from]) && !t->samples->exempt[step.from] &&
           !pk_disc_touches(t->samples, step);
}

/* The rules may let two lines lie closer than the disc is wide. */
static bool is_owed(const tracer *t) {
    const pk_samples *samples = t->samples;
    const pk_step *steps = t->steps.items;
    for (size_t i = 0; samples->limits && i < t->steps.count; i++) {
        uint32_t from = steps[i].from, to = steps[(i + 1) % t->steps.count].from;
        if (pk_arc_of_sample(samples, from) != pk_arc_of_sample(samples, to) &&
            !pk_disc_passes_between(samples->limits[from], samples->limits[to]))
            return false;
    }
    return true;
}

static void trace_pocket(tracer *t, pk_step first) {
    trace_outline(t, first);
    for (size_t i = 0; i < t->steps.count; i++)
        if (t->steps.items[i].from < t->first_point && starts_outline(t, t->steps.items[i]))
            return;
    pk_pocket pocket = {.outline = {t->outline.items, t->outline.count, true}};
    double chord_area = pk_line_area(pocket.outline);
    if (fabs(chord_area) < t->least_area || !is_owed(t))
        return;
    if (chord_area > 0) {
        measure_patches(t, &pocket, chord_area);
        if (!pocket.patches.count)
            return;
    }
    describe(t, &pocket);
    PK_PUSH(t->arena, t->found.list, pocket);
}

/* Adds a pocket's discs to the tracer's, and returns its outline relative to the origin. */
static pk_line enter_ring(tracer *t, const pk_pocket *pocket) {
    pk_point origin = t->samples->origin;
    pk_line ring = pk_line_copy(t->arena, pocket->outline);
    for (size_t i = 0; i < ring.count; i++)
        ring.points[i] = pk_sub(ring.points[i], origin);
    for (size_t i = 0; i < pocket->mouths.count; i++)
        PK_PUSH(t->arena, t->discs,
                (pk_circle){pk_sub(pocket->mouths.items[i].centre, origin),
                            SWEEP_EPSILONS * t->samples->epsilon});
    return ring;
}

static void measure_less_holes(tracer *t, pk_pocket *pocket, hole_list holes) {
    t->discs.count = 0;
    pk_line *rings = PK_NEW(t->arena, pk_line, holes.count + 1);
    for (size_t i = 0; i <= holes.count; i++)
        rings[i] = enter_ring(t, i ? holes.items[i - 1] : pocket);
    set_patches(t, pocket, bare_patches(t, rings, holes.count + 1), 1);
    /* Ground round a hole that is too thin for the scan lines still counts, at the least area. */
    if (!pocket->patches.count) {
        pocket->area = t->least_area;
        PK_PUSH(t->arena, pocket->patches, (pk_patch){pocket->area, pocket->outline.points[0]});
    }
}

/* What a ring inside a pocket encloses is no part of that pocket. */
static void cut_out_holes(tracer *t) {
    size_t count = t->found.list.count;
    pk_pocket *all = t->found.list.items;
    size_t first_hole = 0;
    while (first_hole < count && all[first_hole].patches.count)
        first_hole++;
    if (first_hole == count)
        return;
    pk_line *outlines = PK_NEW(t->arena, pk_line, count);
    for (size_t i = 0; i < count; i++)
        outlines[i] = all[i].outline;
    pk_nesting nesting = pk_nesting_of(t->arena, outlines, count);
    hole_list *holes = PK_ZEROED(t->arena, hole_list, count);
    for (size_t i = first_hole; i < count; i++) {
        if (all[i].patches.count)
            continue;
        size_t round = pk_ring_round(&nesting, outlines[i].points[0], -1.001 * nesting.areas[i]);
        if (round != PK_NO_RING)
            PK_PUSH(t->arena, holes[round], &all[i]);
    }
    for (size_t i = 0; i < count; i++)
        if (holes[i].count)
            measure_less_holes(t, &all[i], holes[i]);
}

pk_pockets pk_trace_pockets(pk_arena *arena, const pk_samples *samples, const bool *judged,
                            double least_area, uint32_t first, uint32_t end) {
    tracer t = {.arena = arena,
                .samples = samples,
                .least_area = least_area,
                .judged = judged,
                .first_point = first};
    t.visited = PK_ZEROED(arena, bool, 2 * samples->count);
    t.found.bordering = PK_ZEROED(arena, bool, samples->count);
    for (uint32_t i = first; i < end; i++) {
        if (judged && !judged[i])
            continue;
        pk_step steps[] = {{i, pk_next_sample(samples, i), false, false},
                           {i, pk_previous_sample(samples, i), true, false}};
        for (size_t k = 0; k < PK_COUNT(steps); k++)
            if (steps[k].to != PK_NO_POINT && !*visit_mark(&t, steps[k]) &&
                starts_outline(&t, steps[k]))
                trace_pocket(&t, steps[k]);
    }
    return t.found;
}

pk_pockets pk_join_pockets(pk_arena *arena, const pk_samples *samples, double least_area,
                           const pk_pockets *parts, size_t part_count) {
    tracer t = {.arena = arena, .samples = samples, .least_area = least_area, .found = parts[0]};
    for (size_t k = 1; k < part_count; k++) {
        for (size_t p = 0; p < parts[k].list.count; p++)
            PK_PUSH(arena, t.found.list, parts[k].list.items[p]);
        for (size_t i = 0; i < samples->count; i++)
            t.found.bordering[i] |= parts[k].bordering[i];
    }
    cut_out_holes(&t);
    return t.found;
}

pk_pockets pk_find_pockets(pk_arena *arena, const pk_samples *samples, const bool *judged,
                           double least_area) {
    pk_pockets all =
        pk_trace_pockets(arena, samples, judged, least_area, 0, (uint32_t)samples->count);
    return pk_join_pockets(arena, samples, least_area, &all, 1);
}
