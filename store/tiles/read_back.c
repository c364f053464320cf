/* GDAL leaves out in silence what it cannot cut or round, so every id is sought in the tiles. */
#include "base/sort.h"
#include "store/tiles/cutter.h"

static pk_status open_level(pk_tile_cutter *cutter, int zoom) {
    const pk_output *output = cutter->tiles->output;
    const char *drivers[] = {pk_tile_format_of(output->name)->driver, NULL};
    const char *options[] = {pk_arena_printf(&cutter->scratch, "ZOOM_LEVEL=%d", zoom), "CLIP=NO",
                             NULL};
    cutter->file = GDALOpenEx(cutter->in_memory, GDAL_OF_VECTOR, drivers, options, NULL);
    return cutter->file ? PK_OK : pk_tiles_fail(cutter, pk_gdal_message());
}

typedef struct losses {
    size_t count;
    const char *first_layer;
    int64_t first_fid;
} losses;

static pk_status find_losses(pk_tile_cutter *cutter, const pk_tiled_layer *layer, losses *lost) {
    if (!layer->ids.count || layer->hides_ids)
        return PK_OK;
    if (!cutter->file)
        PK_OR_RETURN(open_level(cutter, layer->sheet->zoom));
    bool *is_found = PK_ZEROED(&cutter->scratch, bool, layer->ids.count);
    OGRLayerH tiled = GDALDatasetGetLayerByName(cutter->file, layer->name);
    CPLErrorReset();
    while (tiled && pk_next_feature(tiled, &cutter->feature)) {
        int place = OGR_F_GetFieldIndex(cutter->feature, PK_TILE_ID_FIELD);
        int64_t id = OGR_F_GetFieldAsInteger64(cutter->feature, place);
        const int64_t *known =
            bsearch(&id, layer->ids.items, layer->ids.count, sizeof id, pk_compare_int64s);
        if (known)
            is_found[known - layer->ids.items] = true;
    }
    for (size_t i = 0; i < layer->ids.count; i++)
        if (!is_found[i] && !lost->count++)
            *lost = (losses){1, layer->name, layer->ids.items[i]};
    return CPLGetLastErrorType() < CE_Failure ? PK_OK : pk_tiles_fail(cutter, pk_gdal_message());
}

static pk_status check_level(pk_tile_cutter *cutter, const pk_tile_sheet *sheet) {
    losses lost = {0};
    for (size_t i = 0; i < cutter->layers.count; i++)
        if (cutter->layers.items[i].sheet == sheet)
            PK_OR_RETURN(find_losses(cutter, &cutter->layers.items[i], &lost));
    GDALClose(cutter->file);
    cutter->file = NULL;
    if (lost.count)
        pk_warn(cutter->monitor,
                "%s: zoom %d lacks features that are smaller than the grid of its tiles, or "
                "invalid: %zu, such as feature %lld of layer '%s'",
                cutter->tiles->output->name, sheet->zoom, lost.count, (long long)lost.first_fid,
                lost.first_layer);
    return PK_OK;
}

pk_status pk_tiles_read_back(pk_tile_cutter *cutter) {
    const pk_tileset *tiles = cutter->tiles;
    for (size_t i = 0; i < tiles->sheet_count; i++) {
        PK_OR_RETURN(pk_progress(cutter->monitor, "checking the tiles", i, tiles->sheet_count,
                                 cutter->error));
        PK_OR_RETURN(check_level(cutter, &tiles->sheets[i]));
    }
    return PK_OK;
}
