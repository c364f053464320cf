#include "store/input/source.h"

#include "store/coordinates/plane.h"
#include "store/gdal.h"
#include "store/output/output.h"

pk_status pk_source_spare(const pk_source *source, const char *output, pk_error *error) {
    return pk_output_spare(output, source->spared.items, source->spared.count, error);
}

bool pk_job_takes_layer(const pk_job *job, const char *layer) {
    bool is_chosen = !job->layer_count;
    for (size_t i = 0; i < job->layer_count; i++)
        is_chosen |= EQUAL(job->layers[i], layer);
    return is_chosen;
}

static pk_status refuse_choice(const pk_source *source, pk_arena *arena, const char *layer,
                               pk_error *error) {
    pk_names names = {0};
    for (size_t i = 0; i < source->layers.count; i++)
        PK_PUSH(arena, names, source->layers.items[i].name);
    return pk_fail(error, PK_BAD_USAGE, "--layer: the input has no layer '%s'; %s",
                   pk_excerpt(arena, layer), pk_spelling_advice(arena, layer, &names));
}

pk_status pk_source_choose(pk_source *source, pk_monitor *monitor, pk_error *error) {
    const pk_job *job = monitor->job;
    for (size_t i = 0; i < job->layer_count; i++)
        if (!pk_source_find(source, job->layers[i]))
            return refuse_choice(source, monitor->arena, job->layers[i], error);
    size_t kept = 0;
    for (size_t i = 0; i < source->layers.count; i++) {
        pk_source_layer layer = source->layers.items[i];
        layer.repeats_vertices &= !job->layer_count;
        if (pk_job_takes_layer(job, layer.name))
            source->layers.items[kept++] = layer;
    }
    source->layers.count = kept;
    return PK_OK;
}

const pk_source_layer *pk_source_find(const pk_source *source, const char *name) {
    for (size_t i = 0; i < source->layers.count; i++)
        if (EQUAL(source->layers.items[i].name, name))
            return &source->layers.items[i];
    return NULL;
}

void pk_source_layer_release(pk_source_layer *layer) {
    for (size_t i = 0; !layer->is_borrowed && i < layer->records.count; i++)
        OGR_F_Destroy(layer->records.items[i].attributes);
    layer->records.count = 0;
}

void pk_source_close(pk_source *source) {
    for (size_t i = 0; i < source->layers.count; i++)
        pk_source_layer_release(&source->layers.items[i]);
    for (size_t i = 0; i < source->datasets.count; i++)
        GDALClose(source->datasets.items[i]);
    pk_memory_folder_remove(&source->memory);
    pk_plane_release(source);
    *source = (pk_source){0};
}
