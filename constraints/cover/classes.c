/* What becomes of the classes of a coverage. The audit lays the map over its source. */
#include "constraints/accuracy/directed_distance.h"
#include "constraints/cover/costs.h"
#include "measures/cover/outline.h"

static pk_finding evaluate_reclassed(pk_arena *arena, const pk_view *view) {
    (void)arena;
    if (!view->exchange)
        return (pk_finding){0};
    const pk_mosaic *m = ((const pk_face_part *)view->subject)->mosaic;
    return (pk_finding){true, false, pk_cells_mm2(m, view->exchange->reclassed), NAN,
                        .satisfaction = pk_satisfaction_at(view, view->exchange->reclassed)};
}

/* Where shape is hard, a total may not be taken further beyond its limit. */
static pk_finding evaluate_totals(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_exchange *own = view->exchange;
    if (!own || !(own->its_limit > 0))
        return (pk_finding){0};
    return (pk_finding){true, own->worst_change > own->its_limit, 100 * own->worst_change,
                        100 * own->its_limit,
                        .satisfaction = pk_satisfaction_at(view, own->imbalance)};
}

static pk_finding evaluate_forbidden(pk_arena *arena, const pk_view *view) {
    (void)arena;
    if (!view->exchange || !(view->exchange->forbidden > 0))
        return (pk_finding){0};
    const pk_mosaic *m = ((const pk_face_part *)view->subject)->mosaic;
    return (pk_finding){true, true, pk_cells_mm2(m, view->exchange->forbidden), .goal = 0};
}

/* A piece of ground that has one feature in the source and one on the map. */
typedef struct piece {
    uint32_t was, is;  /* PK_NO_FEATURE where there is none */
    uint16_t from, to; /* their classes, or the count of classes */
    pk_region region;
} piece;

typedef struct overlay {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    uint32_t layer;
    pk_legend legend;
    const uint16_t *source_classes;
    piece *pieces;
    size_t piece_count;
    double square_mm;
} overlay;

/* The source's polygons of the layer, then the map's. */
static pk_faces both_together(const overlay *in) {
    const pk_dataset *source = in->subject->source->dataset, *map = in->subject->map->dataset;
    size_t count = source->feature_count + map->feature_count;
    pk_dataset both = {.layer_count = map->layer_count,
                       .features = PK_NEW(in->arena, pk_feature, count),
                       .feature_count = count};
    for (size_t f = 0; f < count; f++)
        both.features[f] = f < source->feature_count ? source->features[f]
                                                     : map->features[f - source->feature_count];
    /* The findings' arena only lends room, and is rewound. */
    return pk_faces_of_layer(in->arena, in->findings->arena, &both, in->layer);
}

static uint16_t class_in(const overlay *in, const uint16_t *classes, uint32_t feature) {
    return feature == PK_NO_FEATURE || classes[feature] == PK_NO_CLASS
               ? (uint16_t)in->legend.codes.count
               : classes[feature];
}

static void cut_pieces(overlay *in) {
    const pk_case *subject = in->subject;
    const uint16_t *before = pk_classes_of(in->arena, &in->legend, subject->spec,
                                           subject->source->attributes, subject->source->dataset,
                                           in->layer),
                   *after =
                       pk_classes_of(in->arena, &in->legend, subject->spec,
                                     subject->map->attributes, subject->map->dataset, in->layer);
    in->source_classes = before;
    pk_faces faces = both_together(in);
    uint32_t first_of_map = (uint32_t)subject->source->dataset->feature_count;
    in->pieces = PK_NEW(in->arena, piece, in->piece_count = faces.count);
    for (size_t i = 0; i < faces.count; i++) {
        pk_path_ids parts = faces.items[i].parts;
        uint32_t first = parts.count ? parts.items->feature : PK_NO_FEATURE,
                 last = parts.count ? parts.items[parts.count - 1].feature : 0;
        piece own = {first < first_of_map ? first : PK_NO_FEATURE,
                     parts.count && last >= first_of_map ? last - first_of_map : PK_NO_FEATURE,
                     .region = {parts.count ? faces.items[i].area : 0, .box = pk_box_empty()}};
        own.from = class_in(in, before, own.was);
        own.to = class_in(in, after, own.is);
        in->pieces[i] = own;
    }
    for (size_t bank = 0; bank < 2 * faces.graph->arc_count; bank++) {
        piece *own = &in->pieces[faces.of_bank[bank]];
        pk_line line = faces.graph->arcs[bank / 2].source.line;
        if (own->from == own->to)
            continue;
        PK_PUSH(in->arena, own->region.outline, line);
        own->region.box = pk_box_union(own->region.box, pk_line_box(line));
    }
}

/* How far the piece reaches from some lines of the source, and where. */
static pk_fault deepest_place(const overlay *in, const piece *own, const pk_edge_index *lines) {
    PK_SCRATCH_SCOPE(in->arena);
    pk_fault fault = {.unit = "mm", .feature = own->was, .other = PK_NO_FEATURE, .of_source = true};
    pk_region_samples samples = pk_sample_region(in->arena, &own->region, &fault.place);
    for (const pk_region_sample *at = samples.items; samples.count--; at++) {
        double depth = pk_edge_index_near(lines, at->place, NULL, fault.value).distance;
        fault.place = depth > fault.value ? at->place : fault.place;
        fault.value = pk_max(fault.value, depth);
    }
    fault.value /= in->subject->spec->ground_per_mm;
    return fault;
}

static void note_if_deeper(const overlay *in, const pk_constraint *check, const piece *own,
                           const pk_edge_index *lines, double limit) {
    if (own->region.area < limit * limit)
        return;
    pk_fault fault = deepest_place(in, own, lines);
    fault.limit = limit / in->subject->spec->ground_per_mm;
    if (fault.value > 1.001 * fault.limit)
        pk_note_fault(in->findings, check, fault);
}

/* The source's outlines of the classes that are forbidden to one; they are indexed when first asked
 * for. */
static const pk_edge_index *shores_of(const overlay *in, pk_edge_index *all, uint16_t class_index) {
    const pk_dataset *source = in->subject->source->dataset;
    pk_line_list lines = {0};
    if (all[class_index].edge_count)
        return &all[class_index];
    for (size_t f = 0; f < source->feature_count; f++)
        for (size_t p = 0;
             p < source->features[f].path_count && in->source_classes[f] != PK_NO_CLASS &&
             pk_is_forbidden(&in->legend, in->source_classes[f], class_index);
             p++)
            PK_PUSH(in->arena, lines, source->features[f].paths[p].line);
    all[class_index] = pk_edge_index_build_far(in->arena, lines.items, lines.count,
                                               in->subject->spec->ground_per_mm);
    return &all[class_index];
}

/* Borders move, so ground counts as lost or as merged only further in than they may. But a face
 * must never go as a whole to a class that is forbidden. */
static void judge_pieces(const overlay *in) {
    const pk_case *subject = in->subject;
    const pk_dataset *source = subject->source->dataset;
    pk_edge_index lines = pk_index_layer(in->arena, subject, subject->source, in->layer);
    double *allowed = PK_ZEROED(in->arena, double, source->feature_count);
    const piece **barred = PK_ZEROED(in->arena, const piece *, source->feature_count);
    pk_edge_index *by_class = PK_ZEROED(in->arena, pk_edge_index, in->legend.codes.count);
    size_t none = in->legend.codes.count;
    for (const piece *own = in->pieces; own < in->pieces + in->piece_count; own++) {
        if (own->from == none)
            continue;
        const pk_limits *limits = pk_limits_of(subject, subject->source, own->was);
        if (own->to != none && pk_is_forbidden(&in->legend, own->from, own->to)) {
            barred[own->was] = own;
            const pk_edge_index *shores = shores_of(in, by_class, own->from);
            note_if_deeper(in, &PK_FORBIDDEN_MERGES, own, shores->edge_count ? shores : &lines,
                           pk_farthest_shift(limits));
            continue;
        }
        allowed[own->was] += own->region.area;
        if (own->from != own->to && !subject->lineage.excused[own->was] &&
            pk_polygon_area(&source->features[own->was]) >= limits->min_area)
            note_if_deeper(in, &PK_FACE_LOSS, own, &lines, pk_farthest_loss(limits));
    }
    for (uint32_t f = 0; f < source->feature_count; f++) {
        bool is_face = source->features[f].layer == in->layer && source->features[f].path_count;
        pk_note_items(in->findings, &PK_FACE_LOSS, in->layer, is_face);
        pk_note_items(in->findings, &PK_FORBIDDEN_MERGES, in->layer, is_face);
        if (!barred[f] || allowed[f] > 0)
            continue;
        pk_fault fault = deepest_place(in, barred[f], &lines);
        if (fault.value * subject->spec->ground_per_mm <=
            pk_farthest_shift(pk_limits_of(subject, subject->source, f)))
            pk_note_fault(in->findings, &PK_FORBIDDEN_MERGES, fault);
    }
}

static const char *code_at(const overlay *in, size_t index) {
    return index < in->legend.codes.count
               ? pk_arena_printf(in->findings->arena, "%s", in->legend.codes.items[index])
               : NULL;
}

static void note_flows(const overlay *in) {
    size_t count = in->legend.codes.count + 1;
    double *areas = PK_ZEROED(in->arena, double, count *count), whole = 0, changed = 0;
    for (const piece *own = in->pieces; own < in->pieces + in->piece_count; own++) {
        areas[own->from * count + own->to] += own->region.area / in->square_mm;
        whole += own->was == PK_NO_FEATURE ? 0 : own->region.area;
        changed += own->was == PK_NO_FEATURE || own->from == own->to ? 0 : own->region.area;
    }
    /* What is left is rounding along the outline. */
    for (size_t i = 0; i + 1 < count * count; i++)
        if (areas[i] > 1e-6)
            PK_PUSH(in->findings->arena, in->findings->class_flows,
                    (pk_class_flow){in->layer, code_at(in, i / count), code_at(in, i % count),
                                    areas[i]});
    pk_note_items(in->findings, &PK_RECLASSED, in->layer, whole / in->square_mm);
    pk_note_value(in->findings, &PK_RECLASSED, in->layer, whole > 0 ? 100 * changed / whole : 0, 1);
}

/* A class with less ground in all than one face needs cannot keep its total. */
static void judge_total(const overlay *in, size_t index, double before, double after,
                        uint32_t feature) {
    const pk_limits *limits = pk_limits_of(in->subject, in->subject->source, feature);
    if (!(limits->max_class_change > 0) || before < limits->min_area)
        return;
    double change = 100 * (after / before - 1);
    pk_note_items(in->findings, &PK_CLASS_CHANGE, in->layer, 1);
    pk_note_value(in->findings, &PK_CLASS_CHANGE, in->layer, fabs(change), 1);
    pk_note_limit(in->findings, &PK_CLASS_CHANGE, in->layer, 100 * limits->max_class_change);
    pk_fault fault = pk_fault_of_feature(
        in->subject->source->dataset, feature,
        pk_arena_printf(in->arena, "class %s has %s more of its area than max_class_change allows",
                        in->legend.codes.items[index], change < 0 ? "lost" : "gained"));
    fault.value = fabs(change);
    fault.limit = 100 * limits->max_class_change;
    fault.of_source = true;
    if (fault.value > fault.limit)
        pk_note_fault(in->findings, &PK_CLASS_CHANGE, fault);
}

static void judge_totals(const overlay *in) {
    size_t count = in->legend.codes.count;
    double *before = PK_ZEROED(in->arena, double, count + 1),
           *after = PK_ZEROED(in->arena, double, count + 1);
    const piece **largest = PK_ZEROED(in->arena, const piece *, count + 1);
    for (const piece *own = in->pieces; own < in->pieces + in->piece_count; own++) {
        before[own->from] += own->region.area;
        after[own->to] += own->region.area;
        if (!largest[own->from] || own->region.area > largest[own->from]->region.area)
            largest[own->from] = own;
    }
    for (size_t c = 0; c < count; c++)
        if (before[c] > 0)
            judge_total(in, c, before[c], after[c], largest[c]->was);
}

static const char *read_legend(overlay *in) {
    const pk_coverage_rules *rules = &pk_layer_spec_of(in->subject->spec, in->layer)->coverage;
    for (const pk_case_data *const *data =
             (const pk_case_data *[]){in->subject->source, in->subject->map, NULL};
         *data; data++) {
        if (pk_field_find((*data)->attributes, in->layer, rules->field.text) == PK_NO_FIELD)
            return pk_lack_of_field(in->arena, (*data)->attributes, rules->field.text);
        pk_legend_add(in->arena, &in->legend, in->subject->spec, (*data)->attributes,
                      (*data)->dataset, in->layer);
    }
    return pk_legend_finish(in->arena, &in->legend, rules) ? NULL : "there are too many classes";
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    for (uint32_t layer = 0; layer < subject->map->dataset->layer_count; layer++) {
        if (!pk_is_coverage(subject->spec, layer))
            continue;
        PK_SCRATCH_SCOPE(arena);
        overlay in = {arena, subject, findings, layer,
                      .square_mm = pow(subject->spec->ground_per_mm, 2)};
        const char *lack = read_legend(&in);
        for (size_t c = 0; lack && c < findings->constraints.count; c++)
            pk_note_skipped(findings, findings->constraints.items[c], layer, lack);
        if (lack)
            continue;
        cut_pieces(&in);
        note_flows(&in);
        judge_totals(&in);
        judge_pieces(&in);
    }
}

const pk_constraint PK_RECLASSED = {
    .name = "reclassed",
    .element = "classification correctness",
    .unit = "%",
    .items = "mm2 of ground",
    .fault = "ground has changed its class",
    .family = PK_FAMILY_ACCURACY,
    .is_semantic = true,
    .pooling = PK_MEAN,
    .audit = inspect,
    .compares = true,
    .kinds = PK_FOR_FACE,
    .says = {.value = "%s mm² in another class, weighed by how unlike that is"},
    .evaluate = evaluate_reclassed,
};

const pk_constraint PK_CLASS_CHANGE = {
    .name = "class_change",
    .element = "quantitative attribute accuracy",
    .unit = "%",
    .items = "classes",
    .fault = "the total area of a class has changed by more than max_class_change",
    .family = PK_FAMILY_SHAPE,
    .is_semantic = true,
    .weight = PK_WARNS,
    .pooling = PK_GREATEST,
    .audit = inspect,
    .compares = true,
    .kinds = PK_FOR_FACE,
    .says = {"a class's total off by %s%", .goal = "%s% allowed"},
    .evaluate = evaluate_totals,
};

const pk_constraint PK_FORBIDDEN_MERGES = {
    .name = "forbidden_merges",
    .element = "classification correctness",
    .unit = "count",
    .items = "faces",
    .fault = "ground has passed to a class that the rules forbid",
    .family = PK_FAMILY_TOPOLOGY,
    .is_semantic = true,
    .weight = PK_BINDS,
    .audit = inspect,
    .compares = true,
    .veto = true,
    .kinds = PK_FOR_FACE,
    .says = {.value = "%s mm² in a forbidden class"},
    .evaluate = evaluate_forbidden,
};

const pk_constraint PK_FACE_LOSS = {
    .name = "face_loss",
    .element = "omission",
    .unit = "count",
    .items = "faces",
    .fault = "a face large enough to show has lost ground further in than max_loss",
    .family = PK_FAMILY_ACCURACY,
    .is_semantic = true,
    .weight = PK_WARNS,
    .audit = inspect,
    .compares = true,
};
