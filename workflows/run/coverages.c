#include "workflows/run/coverages.h"

#include "measures/cover/mosaic.h"
#include "measures/cover/outline.h"
#include "store/coordinates/transform.h"

static const char *complaint(pk_run *run, uint32_t feature, const char *what, pk_point place) {
    const pk_feature *own = &run->dataset.features[feature];
    const pk_source_layer *layer = &run->source.layers.items[own->layer];
    return pk_arena_printf(&run->arena, "%s: layer '%s' is a coverage, but feature %lld %s, at %s",
                           layer->input, layer->name, (long long)own->fid, what,
                           pk_place_at_home(&run->arena, layer, place));
}

static pk_status check_features(pk_run *run, uint32_t layer) {
    const char *field = run->spec.layers[layer].coverage.field.text;
    for (uint32_t f = 0; f < run->dataset.feature_count; f++) {
        const pk_feature *own = &run->dataset.features[f];
        if (own->layer != layer || !own->path_count)
            continue;
        if (!pk_has_only_rings(own))
            return pk_fail(run->error, PK_BAD_INPUT, "%s",
                           complaint(run, f, "is no polygon", *own->paths->line.points));
        PK_SCRATCH_SCOPE(&run->scratch);
        if (pk_code_of(&run->scratch, &run->spec, &run->attributes, layer, f))
            continue;
        pk_feature part = pk_largest_part(own);
        return pk_fail(run->error, PK_BAD_INPUT, "%s; fields.compute can give it one",
                       complaint(run, f,
                                 pk_arena_printf(&run->arena,
                                                 "has no class: its '%s' is null or blank", field),
                                 pk_middle_of_part(&run->scratch, &part)));
    }
    return PK_OK;
}

static pk_status check_size(pk_run *run, uint32_t layer) {
    const pk_coverage_rules *rules = &run->spec.layers[layer].coverage;
    pk_place place = {.source = rules->field.place};
    pk_legend legend = {0};
    pk_legend_add(&run->scratch, &legend, &run->spec, &run->attributes, &run->dataset, layer);
    if (legend.codes.count > PK_MOST_CLASSES)
        return pk_refuse(run->error, place,
                         "field '%s' has %zu different values, and a coverage at most %d classes",
                         rules->field.text, legend.codes.count, PK_MOST_CLASSES);
    if (legend.codes.count && !(pk_mosaic_cell_size(&run->spec, &run->dataset, layer) > 0))
        return pk_refuse(
            run->error, place,
            "layer '%s' would be over 3,700 times its min_width across on the map, too "
            "large for one run; choose a smaller scale, or a part of the data",
            run->dataset.layer_names[layer]);
    return PK_OK;
}

/* The largest overlap or gap that is no sliver, or NULL. Slivers are closed without a word. */
static const char *worst_region(pk_run *run, const pk_faces *faces, uint32_t layer, bool overlaps) {
    pk_regions all = pk_find_regions(&run->scratch, faces, layer, overlaps);
    double epsilon = pk_epsilon(&run->spec.limits[run->layer_rules[layer]]);
    const pk_region *worst = NULL;
    for (const pk_region *own = all.items; all.count--; own++)
        if (!pk_is_sliver(own, epsilon / 2) && (!worst || own->area > worst->area))
            worst = own;
    if (!worst)
        return NULL;
    pk_point place;
    pk_sample_region(&run->scratch, worst, &place);
    const char *what =
        overlaps ? pk_arena_printf(&run->arena, "overlaps feature %lld",
                                   (long long)run->dataset.features[worst->features[1]].fid)
                 : "borders on a gap";
    return complaint(run, worst->features[0], what, place);
}

pk_status pk_run_check_coverages(pk_run *run) {
    for (uint32_t layer = 0; layer < run->dataset.layer_count; layer++) {
        if (!pk_is_coverage(&run->spec, layer))
            continue;
        PK_SCRATCH_SCOPE(&run->scratch);
        PK_OR_RETURN(check_features(run, layer));
        PK_OR_RETURN(check_size(run, layer));
        pk_faces faces = pk_faces_of_layer(&run->scratch, &run->arena, &run->dataset, layer);
        const char *overlap = worst_region(run, &faces, layer, true);
        if (overlap)
            return pk_fail(run->error, PK_BAD_INPUT, "%s; the faces of a partition may only touch",
                           overlap);
        const char *gap = worst_region(run, &faces, layer, false);
        if (gap)
            pk_warn(&run->monitor,
                    "%s; the partition is not whole, and its gaps stay unless they "
                    "are under min_area",
                    gap);
    }
    return PK_OK;
}
