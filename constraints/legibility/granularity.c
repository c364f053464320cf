#include "measures/legibility/granularity.h"
#include "constraints/findings.h"
#include "constraints/layer_spans.h"
#include "constraints/legibility/corners.h"
#include "constraints/plates.h"
#include "measures/legibility/samples.h"

/* At first kinks are smoothed and needless vertices are thinned. */
enum { EFFORT_TO_TRY_BOTH = 2 };

typedef struct tally {
    size_t kinks, surplus;
    pk_point place;
} tally;

static tally count_grains(const pk_site *site) {
    tally found = {0};
    for (size_t s = 0; s < site->strand_count; s++) {
        pk_line line = site->strands[s].track.line;
        for (size_t i = 0; i + line.closed < line.count; i++) {
            found.kinks += site->grains[s][i] >= PK_GRAIN_KINK;
            found.surplus += site->grains[s][i] == PK_GRAIN_SURPLUS;
            if (site->grains[s][i] != PK_GRAIN_FINE)
                found.place = line.points[i];
        }
    }
    return found;
}

/* Fine grain is a blemish beside a clogged bay, so it takes off a tenth at most. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_site *site = view->site;
    tally grains = count_grains(site);
    pk_finding found = {.applies = true,
                        .violated = grains.kinks + grains.surplus > 0,
                        .value = (double)(grains.kinks + grains.surplus),
                        .place = grains.place};
    double length = ((double)grains.kinks / 2 + (double)grains.surplus / 8) * site->epsilon;
    found.satisfaction = found.violated ? 0.98 - 0.08 * length / (length + site->owed_length) : 1;
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    const pk_site *site = view->site;
    /* Whatever opens a pocket redraws the line anyway, so grain waits until that has failed. */
    if (pk_site_is_clogged(site) && !view->effort)
        return;
    tally grains = count_grains(site);
    bool tries_both = view->effort >= EFFORT_TO_TRY_BOTH;
    if (!grains.kinks || (tries_both && grains.surplus)) {
        pk_propose(proposals, PK_THINS, NULL);
        /* Where the usual tolerance leaves a kink, each return tries a gentler one. */
        double tolerance = 0.55 * PK_INVISIBLE_EPSILONS * site->epsilon / (1 + view->effort);
        pk_propose(proposals, PK_THINS, (pk_hint[]){{"tolerance", tolerance}, {NULL, 0}});
    }
    if (!grains.kinks && !tries_both)
        return;
    double sigma = site->epsilon * (0.16 + 0.04 * view->effort);
    pk_propose(proposals, PK_SMOOTHS, (pk_hint[]){{"sigma", sigma}, {NULL, 0}});
}

/* Faulty vertices along this much line are listed as one violation. */
static const double STRETCH_EPSILONS = 8;

typedef struct inspector {
    const pk_case *subject;
    pk_findings *findings;
    pk_effective_limits effective;
    pk_places junctions;
    pk_places corners; /* of the source, once they are asked for */
    bool has_corners;
} inspector;

/* Finding them thins the whole source, which a map without kinks is spared. */
static const pk_places *corners_of_source(inspector *in) {
    const pk_case_data *source = in->subject->source ? in->subject->source : in->subject->map;
    pk_arena *lasting = in->findings->arena;
    if (!in->has_corners) {
        pk_effective_limits limits =
            pk_effective_limits_of(lasting, source->graph, source->dataset, in->subject->spec);
        in->corners = pk_corners_of(lasting, &limits);
        in->has_corners = true;
    }
    return &in->corners;
}

/* A corner of the source stays one, though work on its legs may have shortened them. */
static bool is_faulty(inspector *in, const pk_limits *limits, pk_grain grain, pk_point p) {
    double epsilon = pk_epsilon(limits);
    if (grain == PK_GRAIN_STEP)
        return !pk_side_along(in->subject->map->dataset->neatline, p, p);
    return grain == PK_GRAIN_KINK && limits->character != PK_CHARACTER_BUILT &&
           !pk_has_place_near(&in->junctions, p, PK_JUNCTION_EXEMPT_EPSILONS * epsilon) &&
           !pk_is_at_corner(corners_of_source(in), p, epsilon);
}

static void flush(const inspector *in, uint32_t layer, pk_fault *fault) {
    if (fault->items > 0) {
        fault->value = fault->items;
        pk_note_value(in->findings, &PK_GRANULARITY, layer, fault->items, 1);
        pk_note_fault(in->findings, &PK_GRANULARITY, *fault);
    }
    fault->items = fault->length_mm = 0;
}

static bool is_grainy(const pk_grain *grains, size_t count) {
    while (count && !grains[count - 1])
        count--;
    return count > 0;
}

/* They cost nothing but space, so a line's are listed once. */
static void note_surplus(const inspector *in, const pk_layer_span *part, pk_line line,
                         const pk_grain *grains) {
    pk_fault fault = {.feature = part->owner->feature, .other = PK_NO_FEATURE};
    for (size_t i = 0; i + 1 < line.count; i++)
        if (grains[i] == PK_GRAIN_SURPLUS && !(fault.items++ > 0))
            fault.place = line.points[i];
    fault.value = fault.items;
    pk_note_value(in->findings, &PK_SURPLUS_VERTICES, part->layer, fault.items, 1);
    if (fault.items > 0)
        pk_note_fault(in->findings, &PK_SURPLUS_VERTICES, fault);
}

static void inspect_span(pk_arena *arena, inspector *in, const pk_layer_span *part) {
    const pk_limits *limits = pk_limits_at(&in->effective, part->arc, part->from);
    pk_line line = pk_layer_span_line(arena, in->subject->map, part);
    pk_note_items(in->findings, &PK_GRANULARITY, part->layer, (double)(line.count - line.closed));
    pk_note_items(in->findings, &PK_SURPLUS_VERTICES, part->layer,
                  (double)(line.count - line.closed));
    /* Where a feature ends a hair from a vertex, that vertex is the end as far as the eye goes. */
    double hair = PK_INVISIBLE_EPSILONS * pk_epsilon(limits);
    if (!line.closed && line.count > 2 && pk_distance(line.points[0], line.points[1]) < hair)
        line = (pk_line){line.points + 1, line.count - 1, false};
    line.count -= !line.closed && line.count > 2 &&
                  pk_distance(line.points[line.count - 1], line.points[line.count - 2]) < hair;
    pk_grain *grains = pk_measure_grain(arena, line, pk_epsilon(limits), pk_step_size(limits));
    if (limits->character != PK_CHARACTER_BUILT && is_grainy(grains, line.count))
        pk_keep_visible_kinks(arena, line, pk_epsilon(limits), grains);
    note_surplus(in, part, line, grains);
    pk_fault fault = {.feature = pk_named_owner(in->subject->map->dataset, part->span, part->owner),
                      .other = PK_NO_FEATURE};
    for (size_t i = 0; i + 1 < line.count; i++) {
        if (!is_faulty(in, limits, grains[i], line.points[i]))
            continue;
        if (pk_distance(fault.place, line.points[i]) > STRETCH_EPSILONS * pk_epsilon(limits))
            flush(in, part->layer, &fault);
        fault.place = fault.items > 0 ? fault.place : line.points[i];
        fault.reach = pk_distance(fault.place, line.points[i]);
        fault.length_mm +=
            pk_min(pk_distance(line.points[i], line.points[i + 1]), pk_epsilon(limits)) /
            in->subject->spec->ground_per_mm;
        fault.items++;
    }
    flush(in, part->layer, &fault);
}

static void inspect_plate(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_graph *graph = subject->map->graph;
    inspector in = {.subject = subject,
                    .findings = findings,
                    .effective =
                        pk_effective_limits_of(arena, graph, subject->map->dataset, subject->spec)};
    if (!graph->arc_count)
        return;
    double cell = 4 * in.effective.epsilons.items[0];
    in.junctions = (pk_places){
        graph->junctions, pk_grid_of_points(arena, graph->junctions, graph->junction_count, cell)};
    for (pk_layer_span part = {0}; pk_next_layer_span(subject->map, &part);) {
        PK_SCRATCH_SCOPE(arena);
        inspect_span(arena, &in, &part);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    pk_inspect_plates(arena, subject, findings, inspect_plate);
}

const pk_constraint PK_GRANULARITY = {
    .name = "granularity",
    .element = "usability",
    .unit = "vertices",
    .items = "vertices",
    .fault = "the line has kinks, steps or ripples that can be seen",
    .family = PK_FAMILY_LEGIBILITY,
    .needs_redrawing = true,
    .weight = PK_BINDS,
    .audit = inspect,
    .kinds = PK_FOR_LINES,
    .says = {"%s kinks or needless vertices", .one = "1 kink or needless vertex"},
    .evaluate = evaluate,
    .propose = propose,
};

const pk_constraint PK_SURPLUS_VERTICES = {
    .name = "surplus_vertices",
    .element = "usability",
    .unit = "vertices",
    .items = "vertices",
    .fault = "the line has vertices that add nothing that can be seen",
    .family = PK_FAMILY_LEGIBILITY,
    .audit = inspect,
};
