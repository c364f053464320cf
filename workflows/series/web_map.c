#include "workflows/series/web_map.h"

#include <strings.h>

#include "base/text.h"
#include "base/zoom.h"
#include "reports/maplibre_style.h"
#include "reports/pages/markup.h"
#include "store/coordinates/system.h"
#include "store/tiles/mercator.h"

/* GDAL cuts a line or a polygon once for every tile of its box, and so many vertices take it as
 * long as another cut does. */
static const double MOST_CUTS = 5e6, VERTICES_PER_CUT = 5000;
/* Past this, a metre of the plane no longer passes for one on the ground. */
static const double MOST_SCALE_FACTOR = 1.02;
/* The first view shows the whole map in a window of this size. */
static const double WINDOW_PIXELS = 900;

typedef struct level_check {
    pk_web_map *map;
    int zoom;
} level_check;

static double side_of(pk_box box) {
    return pk_max(box.east - box.west, box.north - box.south);
}

static pk_status check_level(pk_run *run, void *context) {
    const level_check *level = context;
    double cuts = 0, pixel_metres = pk_tile_metres(level->zoom) / PK_TILE_PIXELS;
    for (size_t f = 0; f < run->dataset.feature_count; f++) {
        const pk_feature *feature = &run->dataset.features[f];
        for (size_t p = 0; p < feature->path_count; p = pk_part_end(feature, p)) {
            pk_feature part = pk_part_at(feature, p);
            pk_box box = pk_feature_box(&part);
            if (side_of(box) > side_of(level->map->largest))
                level->map->largest = box;
            /* A sheet has hardly more than one vertex to a pixel. */
            double vertices = pk_min((double)pk_count_vertices(part.paths, part.path_count),
                                     pk_feature_length(&part) / pixel_metres);
            level->map->box = pk_box_union(level->map->box, box);
            cuts += (pk_tiles_touched(box, level->zoom) - 1) * (1 + vertices / VERTICES_PER_CUT);
        }
    }
    if (!level->map->tiles || cuts <= MOST_CUTS)
        return PK_OK;
    return pk_fail(run->error, PK_BAD_USAGE,
                   "the tiles would take %s cuts, and one level may take %s; choose lower "
                   "levels, or a part of the data",
                   pk_grouped_text(&run->arena, ceil(cuts)),
                   pk_grouped_text(&run->arena, MOST_CUTS));
}

/* From the lowest level up, so that a refusal names the first that is too much. */
static pk_status check_levels(pk_run *reader, pk_web_map *map) {
    map->box = map->largest = pk_box_empty();
    for (size_t i = map->zooms.count; i-- > 0;) {
        level_check level = {map, pk_zoom_of_sheet(map->zooms, i)};
        pk_variant trial = {map->sheets[i].rules, map->sheets[i].label, NULL};
        pk_status status = pk_variant_run(reader, trial, check_level, &level);
        if (status == PK_BAD_USAGE && reader->error)
            return pk_fail(reader->error, status, "%s: %s", trial.label,
                           pk_arena_printf(&reader->arena, "%s", reader->error->message));
        PK_OR_RETURN(status);
    }
    return PK_OK;
}

/* The place of a size that the level, or one below it, gives on the ground; NULL if none does. */
// NOLINTNEXTLINE(misc-no-recursion): there are three levels
static const char *ground_size_in(const pk_level *level) {
    for (size_t k = 0; k < pk_key_count; k++) {
        const pk_setting *value = level->values[k];
        if (value && value->amount.unit && value->amount.unit->ground_factor > 0)
            return value->place;
    }
    const char *place = NULL;
    for (size_t i = 0; !place && i < level->children.count; i++)
        place = ground_size_in(level->children.items[i]);
    return place;
}

/* Sizes on the map hold on the screen at every latitude. Those on the ground do not. */
static void warn_of_ground_sizes(pk_run *reader, const pk_web_map *map) {
    const char *place = NULL;
    for (size_t i = 0; !place && i < map->zooms.count; i++)
        place = ground_size_in(map->sheets[i].rules->top);
    double factor = place ? pk_worst_scale_factor(&reader->source) : 1;
    if (factor > MOST_SCALE_FACTOR)
        pk_warn(&reader->monitor,
                "%s: metres are those of Web Mercator, of which one on the ground takes up to %.2f "
                "in this data; px and mm hold at every latitude",
                place, factor);
}

pk_status pk_web_map_read(pk_run *reader, pk_web_map *map) {
    if (reader->job.crs && strcasecmp(reader->job.crs, PK_WEB_MERCATOR) != 0)
        return pk_fail(reader->error, PK_BAD_USAGE,
                       "--crs: zoom levels are those of Web Mercator (%s); to say what the input "
                       "is in, use --source-crs",
                       PK_WEB_MERCATOR);
    reader->job.crs = PK_WEB_MERCATOR;
    reader->source.is_for_web = true;
    const pk_rules **rules = PK_NEW(&reader->arena, const pk_rules *, map->zooms.count);
    for (size_t i = 0; i < map->zooms.count; i++) {
        rules[i] = map->sheets[i].rules;
        map->sheets[i].label =
            pk_arena_printf(&reader->arena, "zoom %d", pk_zoom_of_sheet(map->zooms, i));
    }
    PK_OR_RETURN(pk_run_read_for(reader, rules, map->zooms.count));
    PK_OR_RETURN(pk_mercator_check_plane(&reader->source, reader->error));
    warn_of_ground_sizes(reader, map);
    PK_OR_RETURN(check_levels(reader, map));
    if (map->tiles && map->box.west > map->box.east)
        return pk_fail(reader->error, PK_BAD_INPUT,
                       "%s: the rules select no feature with a geometry, so there are no tiles",
                       map->tiles->name);
    return PK_OK;
}

static bool fits_window(pk_box box, int zoom) {
    return side_of(box) / pk_tile_metres(zoom) * PK_TILE_PIXELS <= WINDOW_PIXELS;
}

/* The middle of a map that no level shows whole may be empty, as that of one across 180° is. */
static void choose_first_view(const pk_web_map *map, pk_tileset *tiles) {
    int lowest = pk_zoom_of_sheet(map->zooms, map->zooms.count - 1);
    pk_box seen = fits_window(map->box, lowest) ? map->box : map->largest;
    tiles->centre = pk_mercator_degrees(pk_box_middle(seen));
    tiles->first_zoom = map->zooms.highest;
    while (tiles->first_zoom > lowest && !fits_window(map->box, tiles->first_zoom))
        tiles->first_zoom--;
}

static const char *title_of(pk_arena *arena, const pk_web_map *map) {
    const pk_setting *name = pk_level_get(map->sheets[0].rules->top, "name");
    const char *file = pk_file_name(map->tiles->name);
    return name ? name->text
                : pk_arena_printf(arena, "%.*s", (int)(strrchr(file, '.') - file), file);
}

pk_status pk_web_map_write(pk_run *reader, const pk_web_map *map) {
    pk_arena *arena = &reader->arena;
    pk_tile_sheet *sheets = PK_NEW(arena, pk_tile_sheet, map->zooms.count);
    for (size_t i = 0; i < map->zooms.count; i++)
        sheets[i] = (pk_tile_sheet){map->sheets[i].output->draft, map->sheets[i].rules,
                                    pk_zoom_of_sheet(map->zooms, i)};
    pk_tileset tiles = {.output = map->tiles,
                        .title = title_of(arena, map),
                        .sheets = sheets,
                        .sheet_count = map->zooms.count};
    choose_first_view(map, &tiles);
    PK_OR_RETURN(pk_tileset_write(&tiles, &reader->monitor, reader->error));
    FILE *out = NULL;
    PK_OR_RETURN(pk_output_open_text(map->style, arena, &out, reader->error));
    (void)fputs(pk_maplibre_style(arena, &tiles), out); /* publishing finds a failure */
    return PK_OK;
}
