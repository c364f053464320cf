/* Blana's (2022) three tests of legibility within a line. Each line that fails one is one
 * violation, which stands for all its faulty edges. */
#include "measures/legibility/detail.h"
#include "constraints/findings.h"

static pk_inspection inspect;

#define DETAIL_CHECK(title, text)                                                                  \
    {                                                                                              \
        .name = (title), .code = "G3", .element = "usability", .unit = "edges", .items = "edges",  \
        .fault = (text), .family = PK_FAMILY_LEGIBILITY, .needs_redrawing = true, .audit = inspect \
    }

const pk_constraint PK_VERTEX_SPACING =
    DETAIL_CHECK("vertex_spacing", "vertices are closer than the resolution");
const pk_constraint PK_BOTTLENECKS =
    DETAIL_CHECK("bottlenecks", "the line runs within the resolution of itself");
const pk_constraint PK_SHARP_CORNERS =
    DETAIL_CHECK("sharp_corners", "the legs of an acute corner merge");

static bool *find_short_edges(pk_arena *arena, pk_line line, double least_gap) {
    bool *involved = PK_NEW(arena, bool, line.count);
    for (size_t i = 0; i + 1 < line.count; i++)
        involved[i] =
            pk_distance_squared(line.points[i], line.points[i + 1]) < least_gap * least_gap;
    return involved;
}

static void note_edges(pk_findings *findings, const pk_constraint *check, const bool *involved,
                       pk_line line, uint32_t feature, uint32_t layer) {
    pk_fault fault = {.feature = feature, .other = PK_NO_FEATURE};
    double farthest = 0; /* squared */
    for (size_t i = 0; i + 1 < line.count; i++) {
        if (!involved[i])
            continue;
        pk_point middle = pk_lerp(line.points[i], line.points[i + 1], 0.5);
        fault.place = fault.items > 0 ? fault.place : middle;
        farthest = pk_max(farthest, pk_distance_squared(fault.place, middle));
        fault.value = ++fault.items;
    }
    fault.reach = sqrt(farthest);
    pk_note_items(findings, check, layer, (double)line.count - 1);
    pk_note_value(findings, check, layer, fault.items, 1);
    if (fault.items > 0)
        pk_note_fault(findings, check, fault);
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t f = 0; f < map->feature_count; f++)
        for (size_t p = 0; p < map->features[f].path_count; p++) {
            pk_line line = map->features[f].paths[p].line;
            if (line.count < 2)
                continue;
            uint32_t layer = map->features[f].layer;
            double gap = pk_limits_of(subject, subject->map, f)->selection.resolution;
            PK_SCRATCH_SCOPE(arena);
            note_edges(findings, &PK_VERTEX_SPACING, find_short_edges(arena, line, gap), line, f,
                       layer);
            note_edges(findings, &PK_BOTTLENECKS, pk_find_bottlenecks(arena, line, gap), line, f,
                       layer);
            note_edges(findings, &PK_SHARP_CORNERS, pk_find_sharp_corners(arena, line, gap), line,
                       f, layer);
        }
}
