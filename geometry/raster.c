#include "geometry/raster.h"

#include "base/sort.h"

pk_raster pk_raster_over(pk_box box, double cell_size, uint32_t margin) {
    pk_raster raster = {{box.west - margin * cell_size, box.south - margin * cell_size},
                        cell_size,
                        (uint32_t)((box.east - box.west) / cell_size) + 1 + 2 * margin,
                        .rows = (uint32_t)((box.north - box.south) / cell_size) + 1 + 2 * margin};
    memcpy(raster.steps, (uint32_t[]){1, raster.columns, -1U, -raster.columns},
           sizeof raster.steps);
    return raster;
}

/* In cells, from the first one's centre. */
static pk_point on_raster(const pk_raster *raster, pk_point place) {
    return pk_sub(pk_scale(pk_sub(place, raster->origin), 1 / raster->cell_size),
                  (pk_point){0.5, 0.5});
}

void pk_raster_fill(pk_arena *scratch, const pk_raster *raster, const pk_feature *polygon,
                    uint32_t value, uint32_t *cells) {
    PK_SCRATCH_SCOPE(scratch);
    PK_LIST(int64_t) crossings = {0}; /* the first cell east of each */
    for (const pk_path *path = polygon->paths; path < polygon->paths + polygon->path_count; path++)
        for (const pk_point *p = path->line.points; p + 1 < path->line.points + path->line.count;
             p++) {
            bool rises = p[0].y < p[1].y;
            pk_point low = on_raster(raster, p[!rises]), high = on_raster(raster, p[rises]);
            for (int64_t row = (int64_t)ceil(low.y); (double)row < high.y; row++) {
                double x = low.x + (high.x - low.x) * ((double)row - low.y) / (high.y - low.y);
                PK_PUSH(scratch, crossings, row * raster->columns + (int64_t)ceil(x));
            }
        }
    PK_SORT(crossings, pk_compare_int64s);
    for (size_t i = 1; i < crossings.count; i += 2)
        for (int64_t cell = crossings.items[i - 1]; cell < crossings.items[i]; cell++)
            cells[cell] = value;
}

static void relax(uint16_t *own, uint16_t other, int step) {
    *own = other + step < *own ? (uint16_t)(other + step) : *own;
}

/* The chamfer distance of Borgefors (1986), with steps of 5 and 7. */
uint16_t *pk_raster_distances(pk_arena *arena, const pk_raster *raster, const pk_dataset *dataset,
                              uint32_t layer) {
    enum { DIAGONAL = 7 };
    ptrdiff_t count = pk_cell_count(raster), columns = raster->columns;
    uint16_t *all =
        memset(PK_NEW(arena, uint16_t, (size_t)count), 0xFF, (size_t)count * sizeof *all);
    for (const pk_feature *own = dataset->features;
         own < dataset->features + dataset->feature_count; own++)
        for (size_t p = 0; p < own->path_count && own->layer == layer; p++) {
            PK_SCRATCH_SCOPE(arena);
            pk_line line = pk_line_densify(arena, own->paths[p].line, raster->cell_size);
            for (size_t i = 0; i < line.count; i++)
                all[pk_cell_at(raster, line.points[i])] = 0;
        }
    for (ptrdiff_t way = 1; way >= -1; way -= 2)
        for (ptrdiff_t i = columns + 1; i < count; i++) {
            uint16_t *own = &all[way > 0 ? i : count - 1 - i];
            relax(own, own[-way], PK_CELL_PARTS);
            relax(own, own[-way * columns], PK_CELL_PARTS);
            relax(own, own[-way * columns - 1], DIAGONAL);
            relax(own, own[-way * columns + 1], DIAGONAL);
        }
    return all;
}

pk_cell_disc pk_cell_disc_of(pk_arena *arena, const pk_raster *raster, double radius_cells) {
    int reach = (int)radius_cells;
    PK_LIST(float) weights = {0};
    pk_cell_disc disc = {0};
    for (int squared = 0; squared <= radius_cells * radius_cells; squared++)
        for (int y = -reach; y <= reach; y++)
            for (int x = -reach; x <= reach; x++)
                if (x * x + y * y == squared) {
                    PK_PUSH(arena, disc.offsets, (uint32_t)y * raster->columns + (uint32_t)x);
                    PK_PUSH(arena, weights, (float)(1.5 - squared / radius_cells / radius_cells));
                }
    disc.weights = weights.items;
    return disc;
}
