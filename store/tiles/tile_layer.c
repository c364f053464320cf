/* One layer of one sheet, handed to GDAL with the names of its symbols. */
#include <string.h>

#include "store/coordinates/plane_map.h"
#include "store/output/fields.h"
#include "store/symbology.h"
#include "store/tiles/cutter.h"
#include "store/tiles/mercator.h"

/* GDAL cuts a whole geometry for every tile of its box, so past this it gets each part alone. */
static const double MOST_TILES_FOR_WHOLE = 16;

typedef struct copier {
    pk_tile_cutter *cutter;
    pk_tiled_layer *layer;
    OGRLayerH stored;
    int *places;      /* for each field, its place in the target, or -1 */
    int symbol_place; /* of PK_SYMBOL_FIELD */
    pk_symbology symbology;
    const char **symbol_names; /* [class][mark]; NULL until one is drawn */
    pk_query in_plane;
} copier;

static bool has_field(OGRLayerH layer, const char *name) {
    return OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer), name) >= 0;
}

/* The tileset lists the fields of a layer's first sheet, so that must know those of the others. */
static bool add_field(const copier *work, OGRFieldDefnH field) {
    const pk_tiled_layer *first = work->cutter->layers.items;
    while (strcmp(first->name, work->layer->name) != 0)
        first++;
    return !OGR_L_CreateField(work->layer->target, field, true) &&
           (has_field(first->target, OGR_Fld_GetNameRef(field)) ||
            !OGR_L_CreateField(first->target, field, true));
}

static bool create_target(copier *work) {
    pk_tile_cutter *cutter = work->cutter;
    pk_tiled_layer *layer = work->layer;
    pk_arena *arena = &cutter->scratch;
    char *options[] = {pk_arena_printf(arena, "NAME=%s", layer->name),
                       pk_arena_printf(arena, "MINZOOM=%d", layer->sheet->zoom),
                       pk_arena_printf(arena, "MAXZOOM=%d", layer->sheet->zoom), NULL};
    /* Without a system, GDAL takes the geometry to be in that of the tiles. */
    layer->target =
        GDALDatasetCreateLayer(cutter->file, pk_arena_printf(arena, "%zu", cutter->layers.count),
                               NULL, wkbUnknown, options);
    layer->hides_ids = has_field(work->stored, PK_TILE_ID_FIELD);
    int count = pk_field_count(work->stored);
    work->places = PK_NEW(arena, int, (size_t)count + 1);
    for (int i = 0; layer->target && i < count; i++) {
        bool is_ours = EQUAL(pk_field_name(work->stored, i), PK_SYMBOL_FIELD);
        work->places[i] = is_ours ? -1 : work->symbol_place++;
        if (is_ours)
            pk_warn(cutter->monitor,
                    "%s: layer '%s': the field '%s' is replaced by the new symbols",
                    cutter->tiles->output->name, layer->name, PK_SYMBOL_FIELD);
        else if (!add_field(work, pk_field_at(work->stored, i)))
            return false;
    }
    return layer->target && pk_add_field(layer->target, PK_SYMBOL_FIELD, OFTString, OFSTNone, 0);
}

static bool is_taken(const pk_tileset *tiles, const char *layer, const char *name) {
    for (size_t i = 0; i < tiles->symbols.count; i++)
        if (strcmp(tiles->symbols.items[i].layer, layer) == 0 &&
            strcmp(tiles->symbols.items[i].name, name) == 0)
            return true;
    return false;
}

/* Sheets that draw alike share a symbol. */
static const char *name_of(const copier *work, const pk_map_symbol *symbol) {
    pk_tileset *tiles = work->cutter->tiles;
    pk_arena *arena = work->cutter->monitor->arena;
    const char *layer = work->layer->name, *name = symbol->label;
    for (size_t i = 0; i < tiles->symbols.count; i++) {
        const pk_tile_symbol *known = &tiles->symbols.items[i];
        if (strcmp(known->layer, layer) == 0 && pk_same_legend_entry(&known->symbol, symbol) &&
            pk_compare_drawing_order(&known->symbol, symbol) == 0)
            return known->name;
    }
    for (int number = 2; is_taken(tiles, layer, name); number++)
        name = pk_arena_printf(arena, "%s %d", symbol->label, number);
    PK_PUSH(arena, tiles->symbols, (pk_tile_symbol){layer, work->layer->index, *symbol, name});
    return name;
}

static bool add_shape(const copier *work, pk_path *paths, size_t path_count) {
    pk_tile_cutter *cutter = work->cutter;
    OGRGeometryH geometry = pk_shape_geometry(
        &cutter->scratch, (pk_stored_shape){.paths = paths, .path_count = path_count});
    return geometry && !OGR_F_SetGeometryDirectly(cutter->copy, geometry) &&
           !OGR_F_SetFID(cutter->copy, OGR_F_GetFID(cutter->feature)) &&
           !OGR_L_CreateFeature(work->layer->target, cutter->copy);
}

/* A feature of a tile has one kind of geometry, so a mixed one becomes several with its id. */
static bool add_mark(const copier *work, pk_stored_shape shape, size_t class_index, pk_mark mark) {
    pk_tile_cutter *cutter = work->cutter;
    pk_feature own = {.paths = PK_NEW(&cutter->scratch, pk_path, shape.path_count)};
    for (size_t p = 0; p < shape.path_count; p++)
        if (pk_mark_of(shape.paths[p].role) == mark)
            own.paths[own.path_count++] = shape.paths[p];
    if (!own.path_count)
        return true;
    const pk_symbol_class *group = &work->symbology.classes.items[class_index];
    const char **name = &work->symbol_names[class_index * PK_MARK_COUNT + mark];
    if (!*name && !group->is_masked)
        *name = name_of(work, &group->symbols[mark]);
    pk_set_datum(cutter->copy, work->symbol_place,
                 (pk_datum){.kind = PK_FIELD_TEXT, .text = *name});

    pk_box box = pk_feature_box(&own);
    cutter->tiles->box = pk_box_union(cutter->tiles->box, box);
    if (pk_tiles_touched(box, work->layer->sheet->zoom) <= MOST_TILES_FOR_WHOLE)
        return add_shape(work, own.paths, own.path_count);
    for (size_t p = 0; p < own.path_count; p = pk_part_end(&own, p))
        if (!add_shape(work, own.paths + p, pk_part_end(&own, p) - p))
            return false;
    return true;
}

/* The sheet has the geometry in the plane apart, unless the layers themselves are in it. */
static bool read_shape(const copier *work, int64_t fid, pk_stored_shape *shape) {
    pk_tile_cutter *cutter = work->cutter;
    OGRGeometryH geometry = OGR_F_GetGeometryRef(cutter->feature);
    if (!work->in_plane.statement && geometry)
        *shape = pk_shape_read(&cutter->scratch, geometry, &(unsigned){0});
    return !work->in_plane.statement ||
           !pk_query_run(work->in_plane, PK_VALUES(pk_text(work->layer->name), pk_integer(fid))) ||
           pk_shape_of_blob(&cutter->scratch, pk_query_blob(work->in_plane, 1), shape);
}

static bool add_feature(const copier *work, pk_classified feature) {
    pk_tile_cutter *cutter = work->cutter;
    pk_arena *scratch = &cutter->scratch;
    PK_SCRATCH_SCOPE(scratch);
    OGR_F_Destroy(cutter->feature);
    OGR_F_Destroy(cutter->copy);
    cutter->feature = OGR_L_GetFeature(work->stored, feature.fid);
    cutter->copy = OGR_F_Create(OGR_L_GetLayerDefn(work->layer->target));
    pk_stored_shape shape = {0};
    if (!cutter->feature || !cutter->copy || !read_shape(work, feature.fid, &shape) ||
        !pk_copy_fields(scratch, cutter->copy, cutter->feature, work->places))
        return false;
    if (feature.fid < 0)
        pk_warn(cutter->monitor, "%s: layer '%s': tiles hold no negative ids, so some have none",
                cutter->tiles->output->name, work->layer->name);
    else if (shape.path_count)
        PK_PUSH(cutter->monitor->arena, work->layer->ids, feature.fid);
    for (pk_mark mark = 0; mark < PK_MARK_COUNT; mark++)
        if (!add_mark(work, shape, feature.class_index, mark))
            return false;
    return true;
}

pk_status pk_tiles_add_layer(pk_tile_cutter *cutter, pk_tiled_layer layer, size_t strangers) {
    pk_arena *arena = cutter->monitor->arena;
    PK_PUSH(arena, cutter->layers, layer);
    copier work = {.cutter = cutter,
                   .layer = &cutter->layers.items[cutter->layers.count - 1],
                   .stored = GDALDatasetGetLayerByName(cutter->sheet, layer.name)};
    if (!work.stored || !create_target(&work))
        return pk_tiles_fail(cutter, pk_gdal_message());
    work.symbology =
        pk_symbology_read(&cutter->tables, arena, layer.sheet->rules, layer.name, strangers);
    work.symbol_names = PK_ZEROED(arena, const char *, work.symbology.classes.count *PK_MARK_COUNT);
    work.in_plane = pk_plane_map_query(&cutter->tables);
    const char *stage = pk_arena_printf(arena, "zoom %d: cutting tiles", layer.sheet->zoom);
    size_t count = work.symbology.features.count;
    for (size_t i = 0; i < count; i++) {
        PK_OR_RETURN(pk_progress(cutter->monitor, stage, i, count, cutter->error));
        if (!add_feature(&work, work.symbology.features.items[i]))
            return pk_tiles_fail(cutter, pk_gdal_message());
    }
    pk_query_end(work.in_plane);
    return PK_OK;
}
