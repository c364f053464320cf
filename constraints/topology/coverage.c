/* Gaps and overlaps between the polygons of a layer. */
#include "base/union_find.h"
#include "constraints/findings.h"
#include "constraints/plates.h"
#include "measures/topology/regions.h"

static pk_inspection inspect;

const pk_constraint PK_GAPS = {.name = "gaps",
                               .code = "G6",
                               .element = "topological consistency",
                               .unit = "mm2",
                               .items = "polygons",
                               .fault = "there is a gap between polygons",
                               .family = PK_FAMILY_TOPOLOGY,
                               .weight = PK_BINDS_IF_INTRODUCED,
                               .knows_origin = true,
                               .audit = inspect,
                               .audits_trials = true};

const pk_constraint PK_OVERLAPS = {.name = "overlaps",
                                   .code = "G6",
                                   .element = "topological consistency",
                                   .unit = "mm2",
                                   .items = "polygons",
                                   .fault = "two polygons of the layer overlap",
                                   .family = PK_FAMILY_TOPOLOGY,
                                   .weight = PK_BINDS_IF_INTRODUCED,
                                   .knows_origin = true,
                                   .audit = inspect,
                                   .audits_trials = true};

/* The slivers that a layer inherits may grow or move by this much in all. */
static const double NEGLIGIBLE_MM2 = 0.001;
/* A gap is new if the source covered this share of it. */
static const double NEW_GAP_SHARE = 0.9;

typedef struct inspector {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    pk_faces map, source; /* the source's are built when a layer first needs them */
    uint32_t layer;
    double square_mm;
} inspector;

/* A region of the map, set against the source's regions around it. */
typedef struct origin {
    bool had_one;
    bool grew;
    bool is_enlarged; /* a hole that was too small, and has grown by no more than max_shift */
} origin;

static const pk_limits *limits_of(const inspector *in, const pk_region *region) {
    return pk_limits_of(in->subject, in->subject->map, region->features[0]);
}

static pk_regions former_regions(inspector *in, bool overlaps) {
    const pk_case_data *source = in->subject->source;
    if (!source)
        return (pk_regions){0};
    if (!in->source.graph)
        in->source = pk_faces_build(in->arena, source->dataset, source->graph);
    return pk_find_regions(in->arena, &in->source, in->layer, overlaps);
}

static bool is_enlarged(const inspector *in, const pk_region *now, const pk_region *was) {
    const pk_limits *limits = limits_of(in, now);
    pk_box room = pk_box_grown(was->box, pk_farthest_shift(limits));
    return now->features[1] == PK_NO_FEATURE && was->features[1] == PK_NO_FEATURE &&
           was->area < limits->min_area && now->box.west >= room.west &&
           now->box.east <= room.east && now->box.south >= room.south &&
           now->box.north <= room.north;
}

/* Regions of both data sets that lie together are weighed together. One that is broad was meant,
 * and may change as much as its outline may shift. */
static origin *trace_origins(const inspector *in, pk_regions now, pk_regions was) {
    pk_box *boxes = PK_NEW(in->arena, pk_box, was.count);
    for (size_t i = 0; i < was.count; i++)
        boxes[i] = was.items[i].box;
    pk_box_tree tree = pk_box_tree_build(in->arena, boxes, was.count);
    uint32_t *sets = pk_sets_create(in->arena, now.count + was.count);
    origin *origins = PK_ZEROED(in->arena, origin, now.count);
    for (size_t i = 0; i < now.count; i++) {
        pk_box near =
            pk_box_grown(now.items[i].box, pk_farthest_shift(limits_of(in, &now.items[i])));
        PK_TREE_EACH (search, &tree, near) {
            pk_sets_join(sets, i, now.count + search.item);
            origins[i].had_one = true;
            origins[i].is_enlarged |= is_enlarged(in, &now.items[i], &was.items[search.item]);
        }
    }
    double *growth = PK_ZEROED(in->arena, double, now.count + was.count);
    for (size_t i = 0; i < now.count; i++)
        growth[pk_sets_find(sets, i)] += now.items[i].area;
    for (size_t i = 0; i < was.count; i++) {
        const pk_region *region = &was.items[i];
        const pk_limits *limits =
            pk_limits_of(in->subject, in->subject->source, region->features[0]);
        growth[pk_sets_find(sets, now.count + i)] -=
            region->area + (pk_is_sliver(region, pk_epsilon(limits))
                                ? 0
                                : region->perimeter * pk_farthest_shift(limits));
    }
    for (size_t i = 0; i < now.count; i++)
        origins[i].grew = growth[pk_sets_find(sets, i)] > 0;
    return origins;
}

static void note_region(const inspector *in, const pk_constraint *check, const pk_region *region,
                        bool inherited) {
    pk_arena_mark mark = pk_arena_here(in->arena);
    pk_fault fault = {.reach = region->perimeter / 4,
                      .value = region->area / in->square_mm,
                      .feature = region->features[0],
                      .other = region->features[1],
                      .inherited = inherited};
    pk_sample_region(in->arena, region, &fault.place);
    pk_arena_rewind(in->arena, mark);
    pk_note_value(in->findings, check, in->layer, fault.value, 1);
    pk_note_fault(in->findings, check, fault);
}

static double overlap_area(pk_regions regions) {
    double area = 0;
    for (size_t i = 0; i < regions.count; i++)
        area += regions.items[i].area * (double)(regions.items[i].cover - 1);
    return area;
}

static void judge_overlaps(inspector *in) {
    pk_regions now = pk_find_regions(in->arena, &in->map, in->layer, true);
    if (!now.count)
        return;
    pk_regions was = former_regions(in, true);
    const origin *origins = trace_origins(in, now, was);
    bool worse = overlap_area(now) - overlap_area(was) > NEGLIGIBLE_MM2 * in->square_mm;
    for (size_t i = 0; i < now.count; i++)
        note_region(in, &PK_OVERLAPS, &now.items[i],
                    origins[i].had_one && !(worse && origins[i].grew));
}

/* The ground of a feature that the rules leave empty, or that became a line or a point, is not
 * owed. */
static bool is_owed(const inspector *in, uint32_t feature) {
    pk_relatives heirs = in->subject->lineage.heirs[feature];
    if (in->source.dataset->features[feature].layer != in->layer ||
        (in->subject->lineage.excused[feature] && !pk_gives_ground(&in->subject->lineage, feature)))
        return false;
    const pk_feature *heir = heirs.count ? &in->map.dataset->features[heirs.features[0]] : NULL;
    return !heir || !heir->path_count || heir->paths[0].role >= PK_ROLE_SHELL;
}

static bool was_covered(const inspector *in, const pk_region *region) {
    PK_SCRATCH_SCOPE(in->arena);
    pk_point place;
    pk_region_samples samples = pk_sample_region(in->arena, region, &place);
    double balance = 0;
    for (size_t i = 0; i < samples.count; i++) {
        pk_path_ids parts = pk_face_at(&in->source, samples.items[i].place)->parts;
        bool covered = false;
        for (size_t k = 0; k < parts.count; k++)
            covered |= is_owed(in, parts.items[k].feature);
        balance += samples.items[i].weight * (covered - NEW_GAP_SHARE);
    }
    return balance > 0;
}

/* A lake or an enclave is no gap, unless the source covered it. */
static void judge_gaps(inspector *in) {
    pk_regions now = pk_find_regions(in->arena, &in->map, in->layer, false);
    if (!now.count)
        return;
    const origin *origins = trace_origins(in, now, former_regions(in, false));
    bool *is_new = PK_ZEROED(in->arena, bool, now.count);
    double new_area = 0;
    for (size_t i = 0; in->subject->source && i < now.count; i++) {
        is_new[i] = !origins[i].is_enlarged && was_covered(in, &now.items[i]);
        new_area += is_new[i] ? now.items[i].area : 0;
    }
    bool worse = new_area > NEGLIGIBLE_MM2 * in->square_mm;
    for (size_t i = 0; i < now.count; i++) {
        const pk_region *gap = &now.items[i];
        if (is_new[i] || (gap->features[1] != PK_NO_FEATURE &&
                          pk_is_sliver(gap, pk_epsilon(limits_of(in, gap)))))
            note_region(in, &PK_GAPS, gap, origins[i].had_one && !(worse && is_new[i]));
    }
}

static void inspect_plate(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    inspector in = {.arena = arena,
                    .subject = subject,
                    .findings = findings,
                    .square_mm = pow(subject->spec->ground_per_mm, 2)};
    double *polygons = PK_ZEROED(arena, double, map->layer_count);
    for (size_t f = 0; f < map->feature_count; f++)
        for (size_t p = 0; p < map->features[f].path_count; p++)
            polygons[map->features[f].layer] += map->features[f].paths[p].role == PK_ROLE_SHELL;
    for (; in.layer < map->layer_count; in.layer++) {
        if (!(polygons[in.layer] > 0))
            continue;
        if (!in.map.graph)
            in.map = pk_faces_build(arena, map, subject->map->graph);
        pk_note_items(findings, &PK_GAPS, in.layer, polygons[in.layer]);
        pk_note_items(findings, &PK_OVERLAPS, in.layer, polygons[in.layer]);
        judge_gaps(&in);
        judge_overlaps(&in);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    pk_inspect_plates(arena, subject, findings, inspect_plate);
}
