#include "measures/cover/exchange.h"

/* Any change of class costs this much, and one to the most distant class the rest up to 1. */
static const double LEAST_COST = 0.3;
/* The price of a cell rises with its class's deviation: to 1 at the first of these shares of the
 * limit, and from the second on to 2 at the limit itself. */
static const double FULL_PRICE_SHARE = 0.4, ALARM_SHARE = 0.6;

void pk_transfer_cell(const pk_mosaic *m, pk_exchange *exchange, uint32_t cell, uint16_t to) {
    PK_PUSH(m->working->scratch, exchange->transfers, (pk_transfer){cell, m->now[cell], to});
    m->now[cell] = to;
}

void pk_take_back(const pk_mosaic *m, const pk_exchange *exchange) {
    for (size_t i = 0; i < exchange->transfers.count; i++)
        m->now[exchange->transfers.items[i].cell] = exchange->transfers.items[i].from;
}

double pk_class_deviation(const pk_mosaic_class *own, double gain) {
    return (own->cells + gain) / pk_max(own->source_cells, 1) - 1;
}

static double cost_of(const pk_mosaic *m, uint32_t cell, uint16_t class_index) {
    if (m->was[cell] == class_index || m->was[cell] == PK_NO_CLASS)
        return 0;
    return LEAST_COST +
           (1 - LEAST_COST) * pk_min(pk_class_distance(&m->legend, m->was[cell], class_index), 1);
}

/* A class with too little ground for one face is lost at any price, and so raises no alarm. */
static double price_at(const pk_mosaic *m, const pk_mosaic_class *own, double share_of_limit) {
    bool can_stay = own->source_cells >= (double)pk_least_cells(m, own->limits);
    double alarm = pk_clamp((fabs(share_of_limit) - ALARM_SHARE) / (1 - ALARM_SHARE), 0, can_stay);
    return pk_clamp(share_of_limit / FULL_PRICE_SHARE, -1, 1) + copysign(alarm, share_of_limit);
}

static void weigh_totals(const pk_mosaic *m, pk_exchange *exchange) {
    double *gains = PK_ZEROED(m->working->scratch, double, m->legend.codes.count);
    for (size_t i = 0; i < exchange->transfers.count; i++) {
        gains[exchange->transfers.items[i].from]--;
        gains[exchange->transfers.items[i].to]++;
    }
    for (size_t c = 0; c < m->legend.codes.count; c++) {
        const pk_mosaic_class *own = &m->classes[c];
        double limit = own->limits->max_class_change;
        if (gains[c] == 0 || !(limit > 0))
            continue;
        double midway = pk_class_deviation(own, gains[c] / 2) / limit;
        exchange->imbalance += gains[c] * price_at(m, own, midway);
        double change = fabs(pk_class_deviation(own, gains[c]));
        if (change * exchange->its_limit >= exchange->worst_change * limit) {
            exchange->worst_change = change;
            exchange->its_limit = limit;
        }
    }
}

/* Makes the transfers, one by one, and returns their cells. */
static pk_index_list hand_over(const pk_mosaic *m, const pk_exchange *exchange, double *border) {
    pk_index_list cells = {0};
    for (const pk_transfer *own = exchange->transfers.items;
         cells.count < exchange->transfers.count; own++) {
        for (int way = 0; way < 4; way++) {
            uint16_t beside = m->now[own->cell + m->raster.steps[way]];
            *border += (beside == own->from) - (beside == own->to);
        }
        m->now[own->cell] = own->to;
        PK_PUSH(m->working->scratch, cells, own->cell);
    }
    return cells;
}

static void inspect_new_borders(const pk_mosaic *m, pk_exchange *exchange, pk_index_list cells) {
    pk_index_list starts = {0}, noted = {0};
    pk_flag_cells(m, cells, PK_CELL_SEEN, true);
    for (const pk_transfer *own = exchange->transfers.items;
         own < exchange->transfers.items + cells.count; own++)
        for (int way = 0; way < 4; way++) {
            uint32_t beside = own->cell + m->raster.steps[way];
            if (m->now[beside] != own->from || m->flags[beside] & PK_CELL_SEEN)
                continue;
            exchange->astray += !(m->flags[own->cell] & PK_CELL_NEAR);
            PK_PUSH(m->working->scratch, starts, beside);
        }
    pk_flag_cells(m, cells, PK_CELL_SEEN, false);
    for (size_t i = 0; i < starts.count; i++)
        if (!(m->flags[starts.items[i]] & PK_CELL_NOTED))
            exchange->stranded +=
                (double)pk_face_if_small(
                    m, starts.items[i],
                    pk_least_cells(m, m->classes[m->now[starts.items[i]]].limits), &noted)
                    .count;
    pk_flag_cells(m, noted, PK_CELL_NOTED, false);
}

void pk_measure_exchange(const pk_mosaic *m, pk_exchange *exchange, uint32_t cell, size_t least) {
    PK_SCRATCH_SCOPE(m->working->scratch);
    for (size_t i = 0; i < exchange->transfers.count; i++) {
        pk_transfer own = exchange->transfers.items[i];
        exchange->reclassed += cost_of(m, own.cell, own.to) - cost_of(m, own.cell, own.from);
        exchange->forbidden += !exchange->grows && !pk_may_pass(m, own.cell, own.to);
    }
    weigh_totals(m, exchange);
    uint16_t own = m->now[cell];
    pk_index_list cells = hand_over(m, exchange, &exchange->border);
    pk_flag_changes changes = {0};
    exchange->narrow = pk_measure_widths(m, cells, &changes);
    inspect_new_borders(m, exchange, cells);
    exchange->face = m->now[cell] == own ? (double)pk_face_cells(m, cell, least).count : 0;
    while (changes.count--)
        m->flags[changes.items[changes.count].cell] = changes.items[changes.count].before;
    pk_take_back(m, exchange);
}

void pk_land_exchange(pk_mosaic *m, const pk_exchange *exchange) {
    PK_SCRATCH_SCOPE(m->working->scratch);
    pk_index_list cells = hand_over(m, exchange, &(double){0});
    pk_measure_widths(m, cells, &(pk_flag_changes){0});
    for (size_t i = 0; i < cells.count; i++) {
        m->classes[exchange->transfers.items[i].from].cells--;
        m->classes[exchange->transfers.items[i].to].cells++;
        for (size_t k = 0; k < m->widest.offsets.count; k++) {
            uint8_t *flags = &m->flags[cells.items[i] + m->widest.offsets.items[k]];
            *flags = (uint8_t)((*flags & ~PK_CELL_TRIED) | PK_CELL_STIRRED);
        }
    }
}
