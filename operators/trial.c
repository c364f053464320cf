#include "operators/repair/drawing.h"
#include "operators/true_source.h"

#include "base/sort.h"
#include "geometry/index/point_table.h"
#include "measures/distance/deviation.h"
#include "operators/merge/rights.h"

/* Shift is sampled at this share of max_shift, and half a step is added to be safe. */
static const double STEP_SHARE = 1.0 / 16;

static int by_points(const void *one, const void *other) {
    const pk_line *a = one, *b = other;
    return a->points != b->points ? PK_COMPARE((uintptr_t)a->points, (uintptr_t)b->points)
                                  : PK_COMPARE(a->count, b->count);
}

static pk_path_list paths_only_in(pk_arena *arena, const pk_feature *own, const pk_feature *other) {
    pk_path *known = PK_COPY(arena, pk_path, other->paths, other->path_count);
    qsort(known, other->path_count, sizeof *known, by_points);
    pk_path_list only = {0};
    for (size_t p = 0; p < own->path_count; p++)
        if (!bsearch(&own->paths[p], known, other->path_count, sizeof *known, by_points))
            PK_PUSH(arena, only, own->paths[p]);
    return only;
}

/* Stands for the edge after vertex `i`, in either direction. A lone point counts as an edge. */
static pk_point edge_key(pk_line line, size_t i) {
    pk_point a = line.points[i], b = line.points[i + (line.count > 1)], step = pk_sub(a, b);
    return (pk_point){a.x + b.x + pk_dot(step, step), a.y + b.y + step.x * step.y};
}

static void note_edges(pk_arena *arena, pk_path_list paths, pk_point_table *edges) {
    for (const pk_path *path = paths.items; paths.count--; path++)
        for (size_t i = 0; i + (path->line.count > 1) < path->line.count; i++)
            pk_point_table_add(arena, edges, edge_key(path->line, i));
}

static pk_line_list runs_not_in(pk_arena *arena, pk_path_list paths, const pk_point_table *edges) {
    pk_line_list runs = {0};
    for (const pk_path *path = paths.items; paths.count--; path++) {
        pk_line line = path->line;
        size_t extra = line.count > 1;
        for (size_t from = 0, to = 0; from + extra < line.count; from = ++to) {
            while (to + extra < line.count && !pk_point_table_holds(edges, edge_key(line, to)))
                to++;
            if (to > from)
                PK_PUSH(arena, runs,
                        (pk_line){line.points + from, to - from + extra,
                                  line.closed && to - from + extra == line.count});
        }
    }
    return runs;
}

/* An edge that passes from one of these features to another is neither erased nor drawn. */
static void compare_edges(pk_arena *arena, pk_revision *revisions, size_t count) {
    pk_point_table old = {0}, fresh = {0};
    for (size_t i = 0; i < count; i++)
        note_edges(arena, revisions[i].fresh, &fresh);
    for (size_t i = 0; i < count && fresh.points.count; i++)
        note_edges(arena, revisions[i].gone, &old);
    for (size_t i = 0; i < count; i++) {
        revisions[i].erased = runs_not_in(arena, revisions[i].gone, &fresh);
        revisions[i].drawn = runs_not_in(arena, revisions[i].fresh, &old);
    }
}

/* The previous sheet of a series has been both displaced and shaped. */
static bool takes_over_a_sheet(const pk_view *trial) {
    return trial->kind == PK_FOR_DRAWING &&
           ((const pk_drawing_plan *)trial->subject)->needs_no_audit;
}

static double farthest_in(const pk_view *trial, const pk_ledger *ledger, const pk_limits *limits) {
    if (trial->kind & PK_DISPLACING)
        return ledger->shift + limits->max_displacement;
    return takes_over_a_sheet(trial) ? pk_farthest_shift(limits)
                                     : limits->max_shift + ledger->displacement;
}

static void charge(const pk_view *trial, pk_ledger *ledger, const pk_limits *limits,
                   double distance) {
    if (takes_over_a_sheet(trial))
        ledger->displacement =
            pk_max(ledger->displacement, pk_min(distance, limits->max_displacement));
    if (trial->kind & PK_DISPLACING)
        ledger->displacement = pk_max(ledger->displacement, distance - ledger->shift);
    else
        ledger->shift = pk_max(ledger->shift, distance - ledger->displacement);
}

static void measure_shift(const pk_view *trial, pk_revision *revision) {
    pk_working_map *working = trial->working;
    uint32_t origin = pk_view_lineage(trial, revision->feature).origin;
    const pk_feature *ancestor =
        &working->source->features[origin == PK_NO_INDEX ? revision->feature : origin];
    const pk_limits *limits = &working->spec->limits[revision->after.rule];
    bool is_amalgam = revision->ledger.member != PK_NO_INDEX || pk_count_shells(ancestor) > 1;
    double leeway = pk_shift_leeway(working->spec, &revision->after, ancestor, is_amalgam);
    if (trial->added.count)
        leeway = pk_max(leeway, pk_reach_leeway(limits, &revision->after));
    double limit = farthest_in(trial, &revision->ledger, limits) + leeway,
           step = STEP_SHARE *
                  pk_clamp(limits->max_shift, pk_epsilon(limits) / 4, 4 * pk_epsilon(limits));
    double rounding = PK_ROUNDING_EPSILONS * pk_epsilon(limits);
    pk_index_paths(working);
    for (size_t i = 0; i < revision->drawn.count; i++) {
        pk_arena_mark mark = pk_arena_here(working->scratch);
        pk_line line = revision->drawn.items[i];
        pk_box box = pk_box_grown(pk_line_box(line), limit + pk_epsilon(limits));
        pk_edge_index source =
            pk_source_within(working->scratch, trial, revision->feature, box, &(pk_line_list){0});
        pk_deviation found =
            source.edge_count
                ? pk_measure_deviation(line, &source, limit + rounding, step)
                : (pk_deviation){.greatest = limit + pk_epsilon(limits), .place = *line.points};
        pk_arena_rewind(working->scratch, mark);
        bool fits = found.greatest <= limit + rounding;
        double at_most = found.greatest > rounding && fits
                             ? pk_min(found.greatest + step / 2, limit)
                             : found.greatest;
        charge(trial, &revision->ledger, limits, at_most - leeway);
        if (!fits)
            pk_object_at(trial, pk_box_around(found.place, 0));
    }
}

static void start_ledger(const pk_view *trial, pk_revision *revision) {
    pk_working_map *working = trial->working;
    bool is_new = revision->feature >= working->map.feature_count;
    const pk_feature *before =
        is_new ? &(pk_feature){0} : &working->map.features[revision->feature];
    pk_ledger *ledger = &revision->ledger;
    *ledger = is_new ? (pk_ledger){.member = PK_NO_INDEX,
                                   .length = pk_drawn_length(working, &revision->after)}
                     : *pk_ledger_of(working, revision->feature);
    /* The line agents keep no ledger, and may have spent all that they could. */
    if (trial->kind & PK_DISPLACING && working->before_edits && before->path_count &&
        before->paths->role != PK_ROLE_POINT)
        ledger->shift = working->spec->limits[before->rule].max_shift;
    size_t count = revision->dropped.path_count;
    revision->gone =
        count ? (pk_path_list){PK_COPY(working->scratch, pk_path, revision->dropped.paths, count),
                               count, count}
              : paths_only_in(working->scratch, before, &revision->after);
    revision->fresh =
        count ? (pk_path_list){0} : paths_only_in(working->scratch, &revision->after, before);
    double area = ledger->area;
    ledger->area += pk_polygon_area(&(pk_feature){.paths = revision->fresh.items,
                                                  .path_count = revision->fresh.count}) -
                    pk_polygon_area(&(pk_feature){.paths = revision->gone.items,
                                                  .path_count = revision->gone.count});
    /* What a relation cuts off, or what lines now stand for, is no longer owed. */
    if (trial->kind & (PK_FOR_RELATION | PK_FOR_AREA) && area > 0 && revision->fate == PK_KEPT)
        ledger->source_area *= ledger->area / area;
    if (trial->gives_ground && revision->is_heir)
        ledger->source_area += ledger->area - area;
    ledger->lost_length += revision->lost_length;
}

void pk_measure_trial(pk_view *trial) {
    pk_revision *all = trial->revisions.items;
    size_t count = trial->revisions.count;
    bool are_linked = false;
    for (size_t i = 0; i < count; i++) {
        start_ledger(trial, &all[i]);
        are_linked |= all[i].other != PK_NO_INDEX || all[i].is_heir;
    }
    if (trial->only_cuts || trial->kind & PK_FOR_SOLIDS)
        return;
    for (size_t i = 0; i < count; i++) {
        pk_revision *heir = all[i].fate != PK_KEPT && all[i].other != PK_NO_INDEX
                                ? pk_view_revision(trial, all[i].other)
                                : NULL;
        if (heir) {
            heir->ledger.member = all[i].feature;
            heir->ledger.source_area += all[i].ledger.source_area;
        }
    }
    for (size_t i = 0; i < count; i += are_linked ? count : 1)
        compare_edges(trial->working->scratch, &all[i], are_linked ? count : 1);
    pk_ledger passed_on = {0}; /* with the edges that change hands */
    for (size_t i = 0; i < count && are_linked && trial->kind != PK_FOR_DRAWING; i++) {
        passed_on.shift = pk_max(passed_on.shift, all[i].ledger.shift);
        passed_on.displacement = pk_max(passed_on.displacement, all[i].ledger.displacement);
    }
    for (size_t i = 0; i < count; i++) {
        pk_revision *own = &all[i];
        const pk_limits *limits = &trial->working->spec->limits[own->after.rule];
        if (own->fresh.count && own->after.paths->role != PK_ROLE_POINT) {
            own->ledger.shift =
                pk_max(own->ledger.shift, pk_min(passed_on.shift, limits->max_shift));
            own->ledger.displacement = pk_max(
                own->ledger.displacement, pk_min(passed_on.displacement, limits->max_displacement));
        }
        /* An heir's new outline is that of the part which it takes, and so is no new line. */
        own->drawn.count = own->is_heir || own->after.is_solid ? 0 : own->drawn.count;
        own->ledger.is_amalgam |= trial->kind == PK_FOR_AMALGAM;
        own->ledger.is_redrawn |= own->drawn.count > 0;
        if (own->drawn.count)
            measure_shift(trial, own);
    }
}
