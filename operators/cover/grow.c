/* A face takes ground from its neighbours: all round, along a narrow part, or to reach its like. */
#include "base/queue.h"
#include "operators/cover/face.h"

/* Faces of one class join across a gap of up to this many least widths. */
static const double JOINING_WIDTHS = 1.2;
/* A face that grows fills a bay this many cells deep before it pushes a straight border on. */
static const double BAY_CELLS = 6;

/* A forbidden border moves no further than any line may, and swallows nothing small or narrow. */
static bool may_encroach(const pk_face_part *part, uint32_t cell) {
    const pk_mosaic *m = part->mosaic;
    if (pk_is_narrow(m, cell) ||
        m->areas[m->owners[cell]] < 2 * (double)m->shift.offsets.count * pk_cell_area(m))
        return false;
    size_t i = 0;
    while (i < m->shift.offsets.count &&
           m->was[cell + m->shift.offsets.items[i]] != part->class_index)
        i++;
    return i < m->shift.offsets.count;
}

static bool may_take(const pk_face_part *part, uint32_t cell) {
    const pk_mosaic *m = part->mosaic;
    uint16_t other = m->now[cell];
    return other != PK_NO_CLASS && other != part->class_index &&
           (m->flags[cell] & (PK_CELL_HELD | PK_CELL_NEAR)) == PK_CELL_NEAR &&
           (pk_may_pass(m, cell, part->class_index) || may_encroach(part, cell));
}

static pk_index_list disc_of(const pk_face_part *part) {
    return part->mosaic->classes[part->class_index].disc.offsets;
}

static bool has_room(const pk_face_part *part, uint32_t centre) {
    pk_index_list disc = disc_of(part);
    size_t i = 0;
    while (i < disc.count && (part->mosaic->now[centre + disc.items[i]] == part->class_index ||
                              may_take(part, centre + disc.items[i])))
        i++;
    return i == disc.count;
}

static void stamp(const pk_face_part *part, pk_exchange *exchange, uint32_t centre) {
    pk_index_list disc = disc_of(part);
    for (size_t i = 0; i < disc.count; i++)
        if (may_take(part, centre + disc.items[i]))
            pk_transfer_cell(part->mosaic, exchange, centre + disc.items[i], part->class_index);
}

/* The centre of the new disc over a cell that needs least foreign ground; PK_NO_INDEX if none has
 * room. */
static uint32_t cheapest_disc(const pk_face_part *part, uint32_t cell) {
    const pk_mosaic *m = part->mosaic;
    const pk_cell_disc *disc = &m->classes[part->class_index].disc;
    uint32_t best = PK_NO_INDEX;
    double most = 0;
    for (size_t k = 0; k < disc->offsets.count; k++) {
        uint32_t centre = cell + disc->offsets.items[k];
        if (m->now[centre] == PK_NO_CLASS ||
            (m->now[centre] == part->class_index && m->flags[centre] & PK_CELL_CORE))
            continue;
        double weight = pk_weight_round(m, centre, part->class_index) * (2 + disc->weights[k]);
        if (weight > most && has_room(part, centre)) {
            best = centre;
            most = weight;
        }
    }
    return best;
}

/* The discs lie along the cells' axis, or beside it where one bank may not move. Returns whether
 * there was room for any. */
static bool cover_with_discs(const pk_face_part *part, pk_exchange *exchange, pk_index_list cells) {
    pk_index_list centres = {0};
    for (size_t i = 0; i < cells.count; i++) {
        uint32_t centre = cheapest_disc(part, cells.items[i]);
        if (centre != PK_NO_INDEX)
            PK_PUSH(part->mosaic->working->scratch, centres, centre);
    }
    for (size_t i = 0; i < centres.count; i++)
        stamp(part, exchange, centres.items[i]);
    return centres.count;
}

const char *pk_widen_part(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    const pk_face_part *part = trial->subject;
    pk_exchange *exchange = pk_begin_exchange(trial, true);
    bool has_any_room = cover_with_discs(part, exchange, part->cells);
    pk_end_exchange(trial, exchange, "it is widened at its neighbours' cost");
    return has_any_room ? NULL : "there is no room within max_shift";
}

static void queue_beside(const pk_face_part *part, pk_queue *queue, uint32_t cell, double depth) {
    const pk_mosaic *m = part->mosaic;
    for (int way = 0; way < 4; way++) {
        uint32_t next = cell + m->raster.steps[way];
        if (!may_take(part, next))
            continue;
        double bay = pk_weight_round(m, next, part->class_index) / (double)disc_of(part).count;
        pk_queue_push(m->working->scratch, queue,
                      (pk_queued){depth + 1 - BAY_CELLS * bay, depth + 1, next});
    }
}

const char *pk_enlarge_face(pk_view *trial, double margin) {
    const pk_face_part *part = trial->subject;
    double needed = (1 + margin) * (double)pk_least_cells(part->mosaic, trial->limits) -
                    (double)part->cells.count;
    pk_queue queue = {0};
    for (size_t i = 0; i < part->cells.count; i++)
        queue_beside(part, &queue, part->cells.items[i], 0);
    pk_exchange *exchange = pk_begin_exchange(trial, true);
    while (queue.count && (double)exchange->transfers.count < needed) {
        pk_queued next = pk_queue_pop(&queue);
        if (!may_take(part, next.index))
            continue;
        pk_transfer_cell(part->mosaic, exchange, next.index, part->class_index);
        queue_beside(part, &queue, next.index, next.key);
    }
    pk_end_exchange(trial, exchange, "it is enlarged at its neighbours' cost");
    return trial->exchange ? NULL : "there is no room within max_shift";
}

/* The shortest way from a face to another of its class, from that one back; empty if none is within
 * reach. */
static pk_index_list way_to_like(const pk_face_part *part, pk_index_list face, size_t reach) {
    const pk_mosaic *m = part->mosaic;
    pk_arena *scratch = m->working->scratch;
    pk_index_list seen = {0}, before = {0}, way = {0};
    for (size_t i = 0; i < face.count; i++) {
        pk_mark_cell(m, face.items[i], PK_CELL_SEEN, &seen);
        PK_PUSH(scratch, before, PK_NO_INDEX);
    }
    bool is_found = false;
    for (size_t i = 0, end = seen.count; i < seen.count && reach && !is_found; i++) {
        for (int side = 0; side < 4 && !is_found; side++) {
            uint32_t next = seen.items[i] + m->raster.steps[side];
            bool is_like = m->now[next] == part->class_index;
            if ((is_like || (may_take(part, next) && pk_may_pass(m, next, part->class_index))) &&
                pk_mark_cell(m, next, PK_CELL_SEEN, &seen)) {
                PK_PUSH(scratch, before, (uint32_t)i);
                is_found = is_like;
            }
        }
        reach -= i + 1 == end;
        end = i + 1 == end ? seen.count : end;
    }
    pk_flag_cells(m, seen, PK_CELL_SEEN, false);
    for (uint32_t at = (uint32_t)seen.count - 1; is_found && at != PK_NO_INDEX;
         at = before.items[at])
        PK_PUSH(scratch, way, seen.items[at]);
    return way;
}

const char *pk_join_like_faces(pk_view *trial) {
    const pk_face_part *part = trial->subject;
    const pk_mosaic *m = part->mosaic;
    size_t least = pk_least_cells(m, trial->limits), saved = part->cells.count;
    size_t reach =
        (size_t)(JOINING_WIDTHS * pk_face_width(trial->limits) / m->raster.cell_size) + 1;
    pk_exchange *exchange = pk_begin_exchange(trial, true);
    pk_index_list face = part->cells;
    /* Specks that need more ground to join than they have are no cluster. */
    while (face.count < least && exchange->transfers.count < 2 * saved) {
        pk_index_list way = way_to_like(part, face, reach);
        if (!way.count)
            break;
        size_t like = pk_face_cells(m, *way.items, least).count;
        saved += like < least ? like : 0;
        for (size_t i = 0; i < way.count; i++)
            if (may_take(part, way.items[i]))
                pk_transfer_cell(m, exchange, way.items[i], part->class_index);
        cover_with_discs(part, exchange, way);
        face = pk_face_cells(m, *part->cells.items, least);
    }
    exchange->cost_share = (double)part->cells.count / (double)saved;
    pk_end_exchange(trial, exchange, "it joins its like nearby");
    if (face.count < least)
        trial->exchange = NULL;
    return NULL;
}
