#include "measures/cover/mosaic.h"

#include "measures/topology/regions.h"

/* Five cells make the disc, which is a little wider than a face must be: smoothing takes some. */
static const double CELLS_PER_WIDTH = 4.5, DISC_WIDTHS = 1.11;
/* The cells grow, down to this many, rather than become more than MOST_CELLS. */
static const double FEWEST_CELLS_PER_WIDTH = 2.7, MOST_CELLS = 1e8;
/* A class that must be far wider than another would make every step slow. */
static const double MOST_CELLS_PER_WIDTH = 14;
static const double PINCHED_RADII = 1.5;
/* Tracing and the line agents need the rest of max_shift. */
static const double SHIFT_SHARE = 0.7;
/* Borders are traced this far beyond the outline, and then clipped. */
enum { SPARE_CELLS = 6 };

static pk_box extent_of(const pk_dataset *dataset, uint32_t layer) {
    pk_box box = pk_box_empty();
    for (size_t f = 0; f < dataset->feature_count; f++)
        if (dataset->features[f].layer == layer && dataset->features[f].path_count)
            box = pk_box_union(box, pk_feature_box(&dataset->features[f]));
    return box;
}

double pk_mosaic_cell_size(const pk_spec *spec, const pk_dataset *dataset, uint32_t layer) {
    double narrowest = INFINITY, widest = 0;
    for (const pk_feature *own = dataset->features;
         own < dataset->features + dataset->feature_count; own++)
        if (own->layer == layer && own->path_count) {
            narrowest = pk_min(narrowest, pk_face_width(&spec->limits[own->rule]));
            widest = pk_max(widest, pk_face_width(&spec->limits[own->rule]));
        }
    if (!(widest > 0))
        return 0;
    pk_box box = pk_box_grown(extent_of(dataset, layer), 3 * widest);
    double least = sqrt((box.east - box.west) * (box.north - box.south) / MOST_CELLS);
    double size = pk_max(narrowest / CELLS_PER_WIDTH, widest / MOST_CELLS_PER_WIDTH);
    return least <= size * CELLS_PER_WIDTH / FEWEST_CELLS_PER_WIDTH ? pk_max(size, least) : 0;
}

/* Every part gets a cell, however small it is, and so an agent. */
static void fill_owners(pk_mosaic *m, const pk_dataset *dataset) {
    pk_arena *scratch = m->working->scratch;
    memset(m->owners, 0xFF, pk_cell_count(&m->raster) * sizeof *m->owners);
    for (uint32_t f = 0; f < dataset->feature_count; f++)
        if (dataset->features[f].layer == m->layer && m->class_of[f] != PK_NO_CLASS)
            pk_raster_fill(scratch, &m->raster, &dataset->features[f], f, m->owners);
    for (int turn = 0; turn < 2; turn++)
        for (uint32_t f = 0; f < dataset->feature_count; f++) {
            const pk_feature *own = &dataset->features[f];
            if (m->class_of[f] == PK_NO_CLASS || !own->path_count ||
                pk_is_protected(m->working, f) != turn)
                continue;
            for (size_t p = 0; p < own->path_count; p = pk_part_end(own, p)) {
                pk_feature part = pk_part_at(own, p);
                m->owners[pk_cell_at(&m->raster, pk_middle_of_part(scratch, &part))] = f;
            }
            pk_feature largest = pk_largest_part(own);
            m->homes[f] = pk_cell_at(&m->raster, pk_middle_of_part(scratch, &largest));
        }
}

static uint16_t *classes_of_cells(pk_mosaic *m, const pk_dataset *dataset) {
    fill_owners(m, dataset);
    uint16_t *classes = PK_NEW(m->working->scratch, uint16_t, pk_cell_count(&m->raster));
    for (uint32_t cell = 0; cell < pk_cell_count(&m->raster); cell++)
        classes[cell] = m->owners[cell] == PK_NO_INDEX ? PK_NO_CLASS : m->class_of[m->owners[cell]];
    return classes;
}

static void learn_classes(pk_mosaic *m) {
    pk_working_map *working = m->working;
    const pk_dataset *source = working->source;
    pk_arena *scratch = working->scratch;
    const uint16_t *of_source =
        pk_classes_of(scratch, &m->legend, working->spec, working->attributes, source, m->layer);
    m->class_of = PK_NEW(scratch, uint16_t, working->map.feature_count);
    m->classes = PK_ZEROED(scratch, pk_mosaic_class, m->legend.codes.count);
    m->areas = PK_ZEROED(scratch, double, working->map.feature_count);
    double *largest = PK_ZEROED(scratch, double, m->legend.codes.count);
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        uint16_t own = m->class_of[f] = working->map.features[f].layer == m->layer
                                            ? of_source[pk_original_of(working, f)]
                                            : PK_NO_CLASS;
        if (own == PK_NO_CLASS)
            continue;
        double area = m->areas[f] = pk_polygon_area(&working->map.features[f]);
        if (!m->classes[own].limits || area > largest[own])
            m->classes[own] = (pk_mosaic_class){pk_feature_limits(working, f), .model = f};
        largest[own] = pk_max(largest[own], area);
    }
}

static void lay_raster(pk_mosaic *m, double cell_size) {
    pk_arena *scratch = m->working->scratch;
    double widest = 0;
    for (size_t c = 0; c < m->legend.codes.count; c++) {
        m->classes[c].radius_cells =
            DISC_WIDTHS * pk_face_width(m->classes[c].limits) / 2 / cell_size;
        widest = pk_max(widest, m->classes[c].radius_cells);
    }
    m->raster = pk_raster_over(pk_box_union(extent_of(&m->working->map, m->layer),
                                            extent_of(m->working->source, m->layer)),
                               cell_size, (uint32_t)widest + SPARE_CELLS);
    double shift = SHIFT_SHARE * pk_layer_limits(m->working, m->layer)->max_shift / cell_size;
    m->shift = pk_cell_disc_of(scratch, &m->raster, pk_clamp(shift, 0.5, widest + SPARE_CELLS - 1));
    m->widest = pk_cell_disc_of(scratch, &m->raster, widest);
    for (size_t c = 0; c < m->legend.codes.count; c++)
        m->classes[c].disc = pk_cell_disc_of(scratch, &m->raster, m->classes[c].radius_cells);
}

static bool is_core(const pk_mosaic *m, uint32_t cell) {
    pk_index_list disc = m->classes[m->now[cell]].disc.offsets;
    while (disc.count && m->now[cell + disc.items[disc.count - 1]] == m->now[cell])
        disc.count--;
    return !disc.count;
}

/* How many cells of its class follow a cell in one direction, up to `most`. */
static int run_from(const pk_mosaic *m, uint32_t cell, uint32_t step, int most) {
    int count = 0;
    for (uint32_t at = cell + step; count < most && m->now[at] == m->now[cell]; at += step)
        count++;
    return count;
}

/* Two discs may cover a neck between them that neither can pass. */
static bool is_pinched(const pk_mosaic *m, uint32_t cell) {
    double radius = m->classes[m->now[cell]].radius_cells;
    for (int way = 0; way < 4; way++) {
        const uint32_t *steps = m->raster.steps;
        uint32_t across = steps[way % 2] + (way < 2 ? 0 : steps[way % 2 + 1]),
                 along = steps[way % 2 + 1] + (way < 2 ? 0 : steps[way % 2 + 2]);
        int most = (int)(PINCHED_RADII * radius / (way < 2 ? 1 : sqrt(2))), depth = (int)radius;
        if (run_from(m, cell, across, most) + run_from(m, cell, -across, most) < most &&
            run_from(m, cell, along, depth) + run_from(m, cell, -along, depth) == 2 * depth)
            return true;
    }
    return false;
}

static bool is_wide(const pk_mosaic *m, uint32_t cell) {
    pk_index_list disc = m->classes[m->now[cell]].disc.offsets;
    for (size_t i = 0; i < disc.count; i++)
        if (m->flags[cell + disc.items[i]] & PK_CELL_CORE &&
            m->now[cell + disc.items[i]] == m->now[cell])
            return !i || !is_pinched(m, cell);
    return false;
}

static void set_flags(pk_mosaic *m) {
    pk_working_map *working = m->working;
    uint32_t count = pk_cell_count(&m->raster);
    m->flags = PK_ZEROED(working->scratch, uint8_t, count);
    PK_SCRATCH_SCOPE(working->scratch);
    const uint16_t *distances =
        pk_raster_distances(working->scratch, &m->raster, working->source, m->layer);
    double parts_per_shift = SHIFT_SHARE * PK_CELL_PARTS / m->raster.cell_size;
    for (uint32_t cell = 0; cell < count; cell++) {
        if (m->was[cell] != PK_NO_CLASS)
            m->classes[m->was[cell]].source_cells++;
        if (m->now[cell] == PK_NO_CLASS)
            continue;
        m->classes[m->now[cell]].cells++;
        const pk_limits *limits = pk_feature_limits(working, m->owners[cell]);
        bool is_near = distances[cell] + PK_CELL_PARTS <= parts_per_shift * limits->max_shift;
        m->flags[cell] =
            (uint8_t)((is_core(m, cell) ? PK_CELL_CORE : PK_CELL_STIRRED) | is_near * PK_CELL_NEAR |
                      pk_is_protected(working, m->owners[cell]) * PK_CELL_HELD);
    }
    for (uint32_t cell = 0; cell < count; cell++)
        if (m->now[cell] != PK_NO_CLASS && is_wide(m, cell))
            m->flags[cell] |= PK_CELL_WIDE;
}

bool pk_mosaic_open(pk_mosaic *m, pk_working_map *working, uint32_t layer) {
    pk_arena *scratch = working->scratch;
    *m = (pk_mosaic){working, .layer = layer};
    double cell_size = pk_mosaic_cell_size(working->spec, &working->map, layer);
    pk_legend_add(scratch, &m->legend, working->spec, working->attributes, working->source, layer);
    if (!(cell_size > 0) || !m->legend.codes.count ||
        !pk_legend_finish(scratch, &m->legend, &pk_layer_spec_of(working->spec, layer)->coverage))
        return false;
    learn_classes(m);
    lay_raster(m, cell_size);
    m->owners = PK_NEW(scratch, uint32_t, pk_cell_count(&m->raster));
    m->homes = PK_ZEROED(scratch, uint32_t, working->map.feature_count);
    m->was = classes_of_cells(m, working->source);
    m->now = classes_of_cells(m, &working->map);
    set_flags(m);
    return true;
}

void pk_flag_cells(const pk_mosaic *m, pk_index_list cells, pk_cell_flag flag, bool is_set) {
    for (const uint32_t *cell = cells.items; cells.count--; cell++)
        m->flags[*cell] = (uint8_t)(is_set ? m->flags[*cell] | flag : m->flags[*cell] & ~flag);
}

/* Cells with one of the `barring` flags are left out. */
static pk_index_list flood(const pk_mosaic *m, uint32_t start, size_t most, unsigned barring) {
    pk_index_list cells = {0};
    pk_mark_cell(m, start, PK_CELL_SEEN, &cells);
    for (size_t i = 0; i < cells.count && cells.count <= most; i++)
        for (int way = 0; way < 4; way++) {
            uint32_t next = cells.items[i] + m->raster.steps[way];
            if (m->now[next] == m->now[start] && !(m->flags[next] & barring))
                pk_mark_cell(m, next, PK_CELL_SEEN, &cells);
        }
    pk_flag_cells(m, cells, PK_CELL_SEEN, false);
    return cells;
}

pk_index_list pk_face_cells(const pk_mosaic *m, uint32_t cell, size_t most) {
    return flood(m, cell, most, 0);
}

pk_index_list pk_face_if_small(const pk_mosaic *m, uint32_t start, size_t least,
                               pk_index_list *noted) {
    pk_index_list cells = {0};
    bool is_large = least <= 1;
    pk_mark_cell(m, start, PK_CELL_SEEN, &cells);
    for (size_t i = 0; i < cells.count && !is_large; i++)
        for (int way = 0; way < 4; way++) {
            uint32_t next = cells.items[i] + m->raster.steps[way];
            if (m->now[next] == m->now[start] && pk_mark_cell(m, next, PK_CELL_SEEN, &cells))
                is_large |= m->flags[next] & PK_CELL_NOTED || cells.count >= least;
        }
    pk_flag_cells(m, cells, PK_CELL_SEEN, false);
    for (size_t i = 0; i < cells.count && noted; i++)
        pk_mark_cell(m, cells.items[i], PK_CELL_NOTED, noted);
    pk_flag_cells(m, cells, PK_CELL_NOTED, true);
    return is_large ? (pk_index_list){0} : cells;
}

pk_index_list pk_narrow_cells(const pk_mosaic *m, uint32_t cell) {
    return flood(m, cell, SIZE_MAX, PK_CELL_WIDE);
}

static pk_index_list cells_round(const pk_mosaic *m, pk_index_list cells) {
    pk_index_list near = {0};
    for (size_t i = 0; i < cells.count; i++)
        for (size_t k = 0; k < m->widest.offsets.count; k++) {
            uint32_t cell = cells.items[i] + m->widest.offsets.items[k];
            if (m->now[cell] != PK_NO_CLASS)
                pk_mark_cell(m, cell, PK_CELL_SEEN, &near);
        }
    pk_flag_cells(m, near, PK_CELL_SEEN, false);
    return near;
}

static bool set_flag(const pk_mosaic *m, uint32_t cell, pk_cell_flag flag, bool is_set,
                     pk_flag_changes *changes) {
    if (!(m->flags[cell] & flag) == !is_set)
        return false;
    PK_PUSH(m->working->scratch, *changes, (pk_flag_change){cell, m->flags[cell]});
    m->flags[cell] ^= (uint8_t)flag;
    return true;
}

double pk_measure_widths(const pk_mosaic *m, pk_index_list changed, pk_flag_changes *changes) {
    pk_index_list near = cells_round(m, changed);
    changed.capacity = changed.count;
    for (const uint32_t *cell = near.items; near.count--; cell++)
        if (set_flag(m, *cell, PK_CELL_CORE, is_core(m, *cell), changes))
            PK_PUSH(m->working->scratch, changed, *cell);
    near = cells_round(m, changed);
    double growth = 0;
    for (const uint32_t *cell = near.items; near.count--; cell++)
        if (set_flag(m, *cell, PK_CELL_WIDE, is_wide(m, *cell), changes))
            growth += pk_is_narrow(m, *cell) ? 1 : -1;
    return growth;
}

double pk_weight_round(const pk_mosaic *m, uint32_t cell, uint16_t class_index) {
    const pk_cell_disc *disc = &m->classes[class_index].disc;
    float weight = 0;
    for (size_t i = 0; i < disc->offsets.count; i++)
        weight += m->now[cell + disc->offsets.items[i]] == class_index ? disc->weights[i] : 0;
    return weight;
}

uint32_t pk_main_owner(const pk_mosaic *m, pk_index_list cells) {
    uint16_t own = m->now[*cells.items];
    uint32_t leader = m->classes[own].model;
    /* The vote of Boyer and Moore (1991) needs no counts; without a majority, any will do. */
    size_t lead = 0;
    for (const uint32_t *cell = cells.items; cells.count--; cell++) {
        if (m->class_of[m->owners[*cell]] != own)
            continue;
        leader = lead ? leader : m->owners[*cell];
        lead = m->owners[*cell] == leader ? lead + 1 : lead - 1;
    }
    return leader;
}

bool pk_is_neck(const pk_mosaic *m, pk_index_list cells) {
    pk_index_list contacts = {0}, reached = {0};
    for (size_t i = 0; i < 4 * cells.count; i++) {
        uint32_t cell = cells.items[i / 4] + m->raster.steps[i % 4];
        if (m->now[cell] == m->now[*cells.items] && !pk_is_narrow(m, cell))
            pk_mark_cell(m, cell, PK_CELL_SEEN, &contacts);
    }
    if (contacts.count)
        pk_mark_cell(m, *contacts.items, PK_CELL_NOTED, &reached);
    for (size_t i = 0; i < 8 * reached.count; i++) {
        uint32_t cell = reached.items[i / 8] + m->raster.steps[i % 4] +
                        (i % 8 < 4 ? 0 : m->raster.steps[(i + 1) % 4]);
        if (m->flags[cell] & PK_CELL_SEEN)
            pk_mark_cell(m, cell, PK_CELL_NOTED, &reached);
    }
    pk_flag_cells(m, contacts, PK_CELL_SEEN | PK_CELL_NOTED, false);
    return reached.count < contacts.count;
}
