#include "workflows/audit/counterpart.h"

#include "rules/resolve.h"
#include "store/coordinates/plane.h"
#include "workflows/audit/layer_pairs.h"

static pk_source_layer emptied(pk_source_layer layer) {
    layer.records.items = NULL;
    layer.records.count = layer.records.capacity = 0;
    return layer;
}

/* Keeps the layers of the source that are not left out, and lists their partners in `aligned`. */
static void align_partners(const pk_layer_pairs *pairs, pk_counterpart *result,
                           pk_source *aligned) {
    pk_run *run = pairs->run;
    for (size_t a = 0; a < run->source.layers.count; a++) {
        pk_source_layer *own = &run->source.layers.items[a];
        size_t b = pairs->partners[a];
        if (b == PK_LEFT_OUT) {
            pk_source_layer_release(own);
            continue;
        }
        if (b == PK_UNPAIRED)
            pk_warn(&run->monitor,
                    "%s has no layer '%s', so its features count as missing; --layer A=B names "
                    "its counterpart, and --layer A= leaves it out",
                    pairs->path, own->name);
        else
            result->matches[aligned->layers.count].result_layer =
                run->compared.layers.items[b].name;
        PK_PUSH(&run->arena, aligned->layers,
                emptied(b == PK_UNPAIRED ? *own : run->compared.layers.items[b]));
    }
    size_t kept = 0;
    for (size_t a = 0; a < run->source.layers.count; a++)
        if (pairs->partners[a] != PK_LEFT_OUT)
            run->source.layers.items[kept++] = run->source.layers.items[a];
    run->source.layers.count = kept;
}

/* A layer that only the result has is still part of the map. */
static void align_new_layers(const pk_layer_pairs *pairs, pk_counterpart *result,
                             const pk_rules *rules, pk_source *aligned) {
    pk_run *run = pairs->run;
    for (size_t b = 0; b < run->compared.layers.count; b++) {
        pk_source_layer layer = run->compared.layers.items[b];
        if (pairs->taken[b] || layer.repeats_vertices || !pk_job_takes_layer(&run->job, layer.name))
            continue;
        bool judged = pk_rules_layer_reaches_map(rules, layer.name) &&
                      !pk_source_find(&run->source, layer.name);
        pk_warn(&run->monitor, "%s: layer '%s' has no source, and is %s", layer.input, layer.name,
                judged ? "judged without one" : "left out");
        if (!judged)
            continue;
        result->matches[aligned->layers.count].result_layer = layer.name;
        PK_PUSH(&run->arena, aligned->layers, layer);
        PK_PUSH(&run->arena, run->source.layers, layer);
    }
}

static pk_status read_layers(pk_counterpart *result, pk_run *run) {
    PK_LIST(pk_feature) features = {0};
    size_t count = run->compared.layers.count;
    const char **names = PK_NEW(&run->arena, const char *, count);
    for (uint32_t i = 0; i < count; i++)
        if (result->matches[i].result_layer)
            PK_OR_RETURN(pk_source_layer_read(&run->compared, &run->compared.layers.items[i],
                                              &run->monitor, run->error));
    PK_OR_RETURN(pk_plane_adopt(&run->source, &run->compared, &run->monitor, run->error));
    for (uint32_t i = 0; i < count; i++) {
        pk_source_layer *layer = &run->compared.layers.items[i];
        names[i] = run->source.layers.items[i].name;
        for (pk_record *record = layer->records.items;
             layer->records.count && record < layer->records.items + layer->records.count;
             record++) {
            record->feature = (uint32_t)features.count;
            PK_PUSH(&run->arena, features,
                    (pk_feature){record->fid, i, 0, record->shape.paths,
                                 .path_count = record->shape.path_count,
                                 .keeps_start = pk_shape_keeps_start(record->shape)});
        }
    }
    result->dataset =
        (pk_dataset){names, count, features.items, features.count, .frame = run->compared.frame};
    return PK_OK;
}

static const char *box_text(pk_arena *arena, pk_box box) {
    return pk_arena_printf(arena, "%.0f,%.0f to %.0f,%.0f", box.west, box.south, box.east,
                           box.north);
}

/* The margin spares a lone point or a straight line that has merely moved. */
static pk_status check_overlap(const pk_layer_pairs *pairs) {
    const double margin_mm = 2;
    pk_run *run = pairs->run;
    pk_box before = pk_layers_box(pairs->source->layers.items, pairs->source->layers.count);
    pk_box after = pk_layers_box(pairs->result->layers.items, pairs->result->layers.count);
    if (before.west > before.east || after.west > after.east ||
        pk_boxes_meet(pk_box_grown(before, margin_mm * run->spec.ground_per_mm), after))
        return PK_OK;
    if (pairs->guessed)
        return pk_refuse_layer_pairs(pairs, ", and no overlap in extent");
    return pk_fail(run->error, PK_BAD_INPUT,
                   "no overlap in extent: %s covers %s, and %s covers %s; check their coordinate "
                   "systems",
                   run->job.inputs[0], box_text(&run->arena, before), pairs->path,
                   box_text(&run->arena, after));
}

/* 0 for points, 1 for lines, 2 for areas, or -1. */
static int dimension_of(const pk_source_layer *layer) {
    int highest = -1;
    for (size_t i = 0; i < layer->records.count; i++) {
        const pk_stored_shape *shape = &layer->records.items[i].shape;
        int own = shape->path_count ? (int)shape->paths[0].role : -1;
        highest = own > highest ? own : highest;
    }
    return highest;
}

static pk_status check_guess(const pk_layer_pairs *pairs) {
    const pk_source_layer *a = pairs->source->layers.items;
    const pk_source_layer *b = pairs->result->layers.items;
    if (dimension_of(b) >= 0 && dimension_of(a) != dimension_of(b))
        return pk_refuse_layer_pairs(pairs, "");
    pk_warn(&pairs->run->monitor, "%s: its only layer, '%s', is taken for the source's '%s'",
            pairs->path, b->name, a->name);
    return PK_OK;
}

pk_status pk_counterpart_read(pk_counterpart *result, pk_run *run, const char *path,
                              const pk_rules *rules, const pk_audit_options *options) {
    pk_layer_pairs pairs = {
        .run = run, .source = &run->source, .result = &run->compared, .path = path};
    PK_OR_RETURN(pk_source_open(&run->compared, &path, 1, &run->monitor, run->error));
    PK_OR_RETURN(pk_source_spare(&run->compared, run->job.output, run->error));
    PK_OR_RETURN(pk_pair_layers(&pairs, options->layer_pairs, options->layer_pair_count));
    result->matches = PK_ZEROED(&run->arena, pk_layer_match,
                                run->source.layers.count + run->compared.layers.count);
    pk_source aligned = {0};
    align_partners(&pairs, result, &aligned);
    align_new_layers(&pairs, result, rules, &aligned);
    run->compared.layers = aligned.layers;
    PK_OR_RETURN(read_layers(result, run));
    PK_OR_RETURN(check_overlap(&pairs));
    return pairs.guessed ? check_guess(&pairs) : PK_OK;
}

/* Returns why it cannot be done, as when the result has lost a field; else NULL. */
static const char *try_keep(pk_run *run, const pk_source_layer *layer, const char *condition,
                            bool *unwanted) {
    bool *kept = NULL;
    pk_error error;
    run->filter.fields_only = true;
    pk_status status =
        pk_filter_match(&run->filter, &run->arena, layer, condition, "keep", &kept, &error);
    pk_filter_close(&run->filter);
    for (size_t i = 0; !status && i < layer->records.count; i++)
        unwanted[layer->records.items[i].feature] = !kept[i];
    return status ? pk_arena_printf(&run->arena, "%s", error.message) : NULL;
}

pk_attributes pk_counterpart_attributes(const pk_counterpart *result, pk_run *run,
                                        const pk_rules *rules) {
    const pk_dataset *dataset = &result->dataset;
    const pk_source_layer *layers = run->compared.layers.items;
    pk_layer_fields *fields = PK_NEW(&run->arena, pk_layer_fields, dataset->layer_count);
    pk_layer_fields *originals =
        PK_COPY(&run->arena, pk_layer_fields, run->attributes.layers, dataset->layer_count);
    bool *unwanted = PK_ZEROED(&run->arena, bool, dataset->feature_count);
    for (size_t i = 0; i < dataset->layer_count; i++) {
        const char *keep = pk_rules_keep(rules, dataset->layer_names[i]).text;
        const char *protect = pk_rules_protect(rules, dataset->layer_names[i]).text;
        if (keep && protect)
            keep = pk_arena_printf(&run->arena, "(%s\n) OR (%s\n)", keep, protect);
        /* Where one side lacks a layer, it holds an empty copy of the other side's. */
        fields[i] = pk_fields_of(&run->arena, &layers[i]);
        fields[i].absent = !result->matches[i].result_layer;
        originals[i].absent =
            !fields[i].absent && layers[i].handle == run->source.layers.items[i].handle;
        originals[i].field_count -= (size_t)run->source.layers.items[i].unwritten_fields;
        fields[i].has_keep = keep != NULL;
        fields[i].untried = keep ? try_keep(run, &layers[i], keep, unwanted) : NULL;
    }
    run->attributes.layers = originals;
    pk_attributes attributes = pk_attributes_of(&run->arena, layers, fields, dataset);
    attributes.unwanted = unwanted;
    return attributes;
}
