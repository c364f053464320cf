#include "workflows/run/piles.h"

#include "geometry/graph/piles.h"
#include "operators/repair/untangle.h"
#include "store/coordinates/transform.h"

enum { MOST_PATHS_AT_A_VERTEX = 5000, MOST_POLYGONS_DEEP = 64, SPARE_CROSSINGS = 20000 };

/* A legible map has less than one crossing for each ε of line. Seen from afar it has more, but then
 * less than one for each vertex. */
static size_t most_crossings(const pk_dataset *dataset, const pk_spec *spec) {
    double most = SPARE_CROSSINGS;
    for (const pk_feature *own = dataset->features;
         own < dataset->features + dataset->feature_count; own++)
        most += (double)pk_count_vertices(own->paths, own->path_count) +
                pk_feature_length(own) / pk_epsilon(&spec->limits[own->rule]) / 2;
    return (size_t)most;
}

/* NULL if the data set is within the limits. */
static const char *complaint(pk_run *run, const pk_source *source, const pk_dataset *dataset,
                             size_t crossings) {
    pk_pile_limits most = {crossings, MOST_PATHS_AT_A_VERTEX, MOST_POLYGONS_DEEP};
    pk_pile pile = pk_find_pile(&run->scratch, &run->arena, dataset, most);
    pk_arena_trim(&run->scratch);
    pk_arena_trim(&run->arena);
    if (!pile.kind)
        return NULL;
    const pk_feature *feature = &dataset->features[pile.feature];
    const pk_source_layer *layer = &source->layers.items[feature->layer];
    const char *where = pk_arena_printf(&run->arena, "%s: layer '%s', feature %lld, at %s",
                                        layer->input, layer->name, (long long)feature->fid,
                                        pk_place_at_home(&run->arena, layer, pile.place));
    if (pile.kind == PK_PILE_OF_POLYGONS)
        return pk_arena_printf(&run->arena, "%s: more polygons overlap here than the limit of %zu",
                               where, most.depth);
    if (pile.kind == PK_PILE_OF_PATHS)
        return pk_arena_printf(&run->arena,
                               "%s: more lines and outlines pass this vertex than the limit of %zu",
                               where, most.paths);
    return pk_arena_printf(&run->arena,
                           "%s: lines or outlines lie in a pile, and cross more often than the "
                           "limit of %zu for data of this size",
                           where, most.crossings);
}

static pk_status refuse(pk_run *run, const char *fault) {
    return fault ? pk_fail(run->error, PK_BAD_INPUT,
                           "%s; dissolve or average them first, or select fewer with `keep`", fault)
                 : PK_OK;
}

pk_status pk_run_check_piles(pk_run *run, const pk_source *source, const pk_dataset *dataset) {
    return refuse(run, complaint(run, source, dataset, most_crossings(dataset, &run->spec)));
}

pk_status pk_run_check_own_piles(pk_run *run) {
    run->knot_refusal =
        complaint(run, &run->source, &run->dataset, most_crossings(&run->dataset, &run->spec));
    if (!run->knot_refusal)
        return PK_OK;
    PK_SCRATCH_SCOPE(&run->scratch);
    pk_dataset untangled = pk_dataset_copy(&run->scratch, &run->dataset);
    return pk_untangle_any(&run->scratch, &untangled, &run->spec)
               ? pk_run_check_piles(run, &run->source, &untangled)
               : refuse(run, run->knot_refusal);
}

static pk_status refuse_knot(pk_run *run, const char *fault) {
    return fault ? pk_fail(run->error, PK_BAD_INPUT,
                           "%s; if that is a knot, perkal generalize untangles it", fault)
                 : PK_OK;
}

pk_status pk_run_check_knots(pk_run *run) {
    return refuse_knot(run, run->knot_refusal);
}

pk_status pk_run_check_features(pk_run *run, const pk_source *source) {
    for (uint32_t layer = 0; layer < source->layers.count; layer++)
        for (size_t i = 0; i < source->layers.items[layer].records.count; i++) {
            const pk_record *record = &source->layers.items[layer].records.items[i];
            pk_feature own = {record->fid, layer, .paths = record->shape.paths,
                              .path_count = record->shape.path_count};
            size_t vertices = pk_count_vertices(own.paths, own.path_count);
            if (vertices * vertices / 2 > SPARE_CROSSINGS)
                PK_OR_RETURN(refuse_knot(
                    run, complaint(run, source, &(pk_dataset){.features = &own, .feature_count = 1},
                                   SPARE_CROSSINGS + vertices)));
        }
    return PK_OK;
}
