/* A face or a part gives its ground away: to one neighbour, or to each what is nearest to it. */
#include "base/sort.h"
#include "operators/cover/face.h"

pk_exchange *pk_begin_exchange(const pk_view *trial, bool grows) {
    pk_exchange empty = {.grows = grows, .cost_share = 1};
    return PK_COPY(trial->working->scratch, pk_exchange, &empty, 1);
}

void pk_end_exchange(pk_view *trial, pk_exchange *exchange, const char *remark) {
    pk_take_back(((const pk_face_part *)trial->subject)->mosaic, exchange);
    trial->exchange = exchange->transfers.count ? exchange : NULL;
    trial->remark = remark;
}

static int most_similar_first(const void *one, const void *other) {
    const pk_face_neighbour *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->distance, b->distance), PK_COMPARE(b->border, a->border),
                      PK_COMPARE(a->class_index, b->class_index));
}

pk_face_neighbours pk_neighbours_of_part(const pk_face_part *part) {
    const pk_mosaic *m = part->mosaic;
    pk_face_neighbours all = {0};
    for (size_t i = 0; i < 4 * part->cells.count; i++) {
        uint32_t cell = part->cells.items[i / 4] + m->raster.steps[i % 4];
        uint16_t other = m->now[cell];
        if (other == part->class_index || other == PK_NO_CLASS ||
            !pk_may_pass(m, part->cells.items[i / 4], other))
            continue;
        size_t at = 0;
        while (at < all.count && all.items[at].class_index != other)
            at++;
        if (at == all.count)
            PK_PUSH(m->working->scratch, all,
                    (pk_face_neighbour){pk_class_distance(&m->legend, part->class_index, other), 0,
                                        other});
        all.items[at].border++;
    }
    PK_SORT(all, most_similar_first);
    return all;
}

const char *pk_reason_to_stay(const pk_face_part *part) {
    const pk_mosaic *m = part->mosaic;
    for (const uint32_t *cell = part->cells.items; cell < part->cells.items + part->cells.count;
         cell++)
        if (m->flags[*cell] & PK_CELL_HELD && pk_is_protected(m->working, m->owners[*cell]))
            return "it is protected";
    return pk_neighbours_of_part(part).count ? NULL : "no neighbour may have its ground";
}

const char *pk_merge_face(pk_view *trial, double neighbour) {
    const pk_face_part *part = trial->subject;
    const pk_mosaic *m = part->mosaic;
    const char *refusal = pk_reason_to_stay(part);
    pk_face_neighbours all = pk_neighbours_of_part(part);
    if (refusal || neighbour > (double)all.count)
        return refusal;
    uint16_t heir = all.items[(size_t)neighbour - 1].class_index;
    pk_exchange *exchange = pk_begin_exchange(trial, false);
    for (size_t i = 0; i < part->cells.count; i++)
        pk_transfer_cell(m, exchange, part->cells.items[i], heir);
    pk_end_exchange(trial, exchange,
                    pk_arena_printf(trial->working->scratch, "it joins its neighbour of class %s",
                                    m->legend.codes.items[heir]));
    return NULL;
}

/* Of the classes beside a cell, the one that has most round it; PK_NO_CLASS if none may have it. */
static uint16_t heir_of(const pk_mosaic *m, uint32_t cell) {
    uint16_t heir = PK_NO_CLASS;
    double most = 0;
    for (int way = 0; way < 4; way++) {
        uint16_t other = m->now[cell + m->raster.steps[way]];
        if (other == m->now[cell] || other == PK_NO_CLASS || other == heir ||
            !pk_may_pass(m, cell, other))
            continue;
        double weight = pk_weight_round(m, cell, other) *
                        (2 - pk_min(pk_class_distance(&m->legend, m->now[cell], other), 1));
        heir = weight > most ? other : heir;
        most = pk_max(most, weight);
    }
    return heir;
}

/* The neighbours advance a cell at a time, and so meet along the skeleton. */
static const char *share_out(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    const pk_face_part *part = trial->subject;
    const pk_mosaic *m = part->mosaic;
    pk_arena *scratch = trial->working->scratch;
    const char *refusal = pk_reason_to_stay(part);
    bool cuts = pk_is_neck(m, part->cells);
    if (!refusal && m->nests && (part->is_small_face || cuts))
        refusal = "what the sheet before has as one face would be apart";
    if (refusal)
        return refusal;
    pk_exchange *exchange = pk_begin_exchange(trial, false);
    exchange->cuts = cuts;
    uint32_t *left = PK_COPY(scratch, uint32_t, part->cells.items, part->cells.count);
    uint16_t *heirs = PK_NEW(scratch, uint16_t, part->cells.count);
    size_t count = part->cells.count;
    for (size_t before = 0; count != before;) {
        for (size_t i = 0; i < count; i++)
            heirs[i] = heir_of(m, left[i]);
        before = count;
        count = 0;
        for (size_t i = 0; i < before; i++)
            if (heirs[i] == PK_NO_CLASS)
                left[count++] = left[i];
            else
                pk_transfer_cell(m, exchange, left[i], heirs[i]);
    }
    pk_end_exchange(trial, exchange, "its neighbours share its ground");
    return NULL;
}

const pk_operator pk_share_out_operator = {
    .name = "share_out",
    .summary = "Divides a narrow face, or a narrow part of one, among its neighbours along its "
               "skeleton",
    .action = "share it out among its neighbours",
    .kinds = PK_FOR_FACE,
    .apply = share_out,
};
