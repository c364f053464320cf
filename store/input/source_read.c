#include <cpl_error.h>
#include <ogr_api.h>

#include "base/sort.h"
#include "store/coordinates/plane.h"
#include "store/gdal.h"
#include "store/input/encoding.h"
#include "store/input/formats/opening.h"
#include "store/input/formats/vector_open.h"
#include "store/postgis.h"

static const char *const repair_texts[PK_REPAIR_COUNT] = {
    [PK_REPAIR_NO_GEOMETRY] = "nothing to draw: passed through unchanged",
    [PK_REPAIR_UNREADABLE] = "damaged: only what GDAL could read is kept",
    [PK_REPAIR_CURVE] = "curves replaced by straight edges",
    [PK_REPAIR_NOT_FINITE] = "vertices dropped that are not finite or far off the Earth",
    [PK_REPAIR_OPEN_RING] = "an open ring was closed",
    [PK_REPAIR_COLLAPSED_PART] = "a part with no length or no area was dropped",
};

const char *pk_repair_text(unsigned repairs) {
    return repairs ? repair_texts[__builtin_ctz(repairs)] : NULL;
}

const char *pk_reserved_prefix(const char *layer) {
    static const char *const reserved[] = {"perkal_", "gpkg", "sqlite_"};
    for (size_t i = 0; i < PK_COUNT(reserved); i++)
        if (STARTS_WITH_CI(layer, reserved[i]))
            return reserved[i];
    return NULL;
}

/* The layers end up as tables of one SQLite file, where names ignore case. */
static pk_status check_names(const pk_source *source, pk_error *error) {
    for (size_t i = 0; i < source->layers.count; i++) {
        const pk_source_layer *layer = &source->layers.items[i];
        if (pk_reserved_prefix(layer->name))
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s': names that start with '%s' are reserved in the "
                           "output; rename it",
                           layer->input, layer->name, pk_reserved_prefix(layer->name));
        const pk_source_layer *first = pk_source_find(source, layer->name);
        if (first != layer)
            return pk_fail(error, PK_BAD_INPUT,
                           "%s: layer '%s' has the same name as a layer of %s; rename one",
                           layer->input, layer->name, first->input);
    }
    return PK_OK;
}

static bool ids_are_unique(pk_arena *arena, const pk_source_layer *layer) {
    size_t count = layer->records.count;
    PK_SCRATCH_SCOPE(arena);
    int64_t *ids = PK_NEW(arena, int64_t, count);
    for (size_t i = 0; i < count; i++)
        ids[i] = layer->records.items[i].fid;
    qsort(ids, count, sizeof *ids, pk_compare_int64s);
    bool unique = true;
    for (size_t i = 0; unique && i < count; i++)
        unique = ids[i] != OGRNullFID && (i == 0 || ids[i] != ids[i - 1]);
    return unique;
}

static void ensure_unique_ids(pk_source_layer *layer, pk_monitor *monitor) {
    if (ids_are_unique(monitor->arena, layer))
        return;
    pk_warn(monitor, "%s: layer '%s': feature ids are missing or repeated, so they count from 1",
            layer->input, layer->name);
    for (size_t i = 0; i < layer->records.count; i++)
        layer->records.items[i].fid = (int64_t)i + 1;
}

static void warn_of_repair(const pk_source_layer *layer, pk_monitor *monitor, unsigned repair) {
    size_t count = 0;
    long long first = 0;
    for (size_t i = 0; i < layer->records.count; i++)
        if ((layer->records.items[i].repairs & repair) && count++ == 0)
            first = layer->records.items[i].fid;
    if (count == 1)
        pk_warn(monitor, "%s: layer '%s', feature %lld: %s", layer->input, layer->name, first,
                pk_repair_text(repair));
    else if (count > 1)
        pk_warn(monitor, "%s: layer '%s', feature %lld and %zu more: %s", layer->input, layer->name,
                first, count - 1, pk_repair_text(repair));
}

pk_status pk_source_layer_read(pk_source *source, pk_source_layer *layer, pk_monitor *monitor,
                               pk_error *error) {
    if (pk_field_count(layer->handle) > PK_MOST_FIELDS)
        return pk_fail(error, PK_BAD_INPUT, "%s: layer '%s' has %d columns, but the limit is %d",
                       layer->input, layer->name, pk_field_count(layer->handle), PK_MOST_FIELDS);
    PK_OR_RETURN(pk_records_read(source, layer, monitor, error));
    if (pk_is_of_driver(layer->dataset, "GeoJSON"))
        pk_geojson_check(layer, GDALGetDescription(layer->dataset), monitor);
    if (pk_is_of_driver(layer->dataset, "PostgreSQL"))
        pk_postgis_add_identities(monitor->arena, layer->dataset, layer->name, &source->tables);
    PK_OR_RETURN(pk_encoding_settle(source, layer, monitor, error));
    ensure_unique_ids(layer, monitor);
    for (unsigned repair = 0; repair < PK_REPAIR_COUNT; repair++)
        warn_of_repair(layer, monitor, 1U << repair);
    if (layer->records.count == 0)
        pk_warn(monitor, "%s: layer '%s' has no features", layer->input, layer->name);
    if (OGR_FD_GetGeomFieldCount(OGR_L_GetLayerDefn(layer->handle)) > 1)
        pk_warn(monitor, "%s: layer '%s' has several geometry columns; only the first is used",
                layer->input, layer->name);
    return PK_OK;
}

pk_status pk_source_read(pk_source *source, pk_monitor *monitor, pk_error *error) {
    PK_OR_RETURN(check_names(source, error));
    for (size_t i = 0; i < source->layers.count; i++)
        PK_OR_RETURN(pk_source_layer_read(source, &source->layers.items[i], monitor, error));
    for (size_t i = 0; i < source->datasets.count; i++)
        pk_postgis_end_snapshot(source->datasets.items[i]);
    return pk_plane_settle(source, monitor, error);
}

pk_box pk_layers_box(const pk_source_layer *layers, size_t count) {
    pk_box box = pk_box_empty();
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < layers[i].records.count; k++)
            box = pk_box_union(box, pk_shape_box(layers[i].records.items[k].shape));
    return box;
}
