/* A coverage is a group agent. It wakes its small faces and its narrow parts in turn, until none
 * has anything left to do, and is then drawn anew. */
#include "agents/preprocessing/prescribe.h"
#include "agents/preprocessing/succession.h"
#include "base/queue.h"
#include "operators/cover/borders.h"
#include "operators/cover/face.h"

static const double INTACT_SHARE = 0.96;
enum { MOST_ROUNDS = 12 };
/* A narrow part under this share of the disc is the corner of a face, unless it is a neck. */
static const double CORNER_SHARE = 0.3;

static const char *with_exchange(pk_arena *arena, pk_view *trial) {
    (void)arena;
    const pk_face_part *part = trial->subject;
    pk_measure_exchange(part->mosaic, trial->exchange, *part->cells.items,
                        pk_least_cells(part->mosaic, trial->limits));
    /* This is also what brings the rounds to an end. */
    return part->is_small_face || trial->exchange->narrow < 0 ? NULL
                                                              : "as much ground would be narrow";
}

const pk_agent_kind pk_face_agents = {PK_FOR_FACE, PK_CLASS_FACE, .with = with_exchange,
                                      .strategy = pk_best_allowed};

static bool wake(pk_scheduler *scheduler, pk_mosaic *m, pk_index_list cells, bool is_small_face) {
    uint32_t feature = pk_main_owner(m, cells);
    pk_face_part part = {m, cells, m->now[*cells.items], is_small_face,
                         (double)(cells.count + m->widest.offsets.count)};
    part.stake += (double)pk_least_cells(m, pk_feature_limits(m->working, feature));
    const pk_state *end = pk_wake(scheduler, (pk_agent){&pk_face_agents, .subject = &part,
                                                        .features = PK_ONE_FEATURE(feature)});
    if (!end) {
        pk_flag_cells(m, cells, PK_CELL_TRIED, true);
        return false;
    }
    const pk_exchange *exchange = end->view.exchange;
    pk_land_exchange(m, exchange);
    /* Or its neighbours would take back what it has just won. */
    for (size_t i = 0; is_small_face && exchange->grows && i < exchange->transfers.count; i++)
        m->flags[exchange->transfers.items[i].cell] |= PK_CELL_HELD;
    if (is_small_face && end->proposal.choice.operation == &pk_enlarge_operator)
        pk_flag_cells(m, pk_face_cells(m, *cells.items, 2 * (size_t)part.stake), PK_CELL_HELD,
                      true);
    return true;
}

static bool was_tried(const pk_mosaic *m, pk_index_list cells) {
    for (size_t i = 0; i < cells.count; i++)
        if (!(m->flags[cells.items[i]] & PK_CELL_TRIED))
            return false;
    return true;
}

/* Its share of the least area. A face that is as the source has it goes by its true area, so that
 * the luck of the cells does not decide. */
static double size_of(const pk_mosaic *m, pk_index_list face) {
    uint32_t feature = pk_main_owner(m, face);
    const pk_limits *limits = pk_feature_limits(m->working, feature);
    double area = (double)face.count * pk_cell_area(m);
    if (m->areas[feature] >= limits->min_area && area > INTACT_SHARE * m->areas[feature])
        return 1;
    return (double)face.count / (double)pk_least_cells(m, limits);
}

static bool is_corner(const pk_mosaic *m, pk_index_list part) {
    return (double)part.count <=
               CORNER_SHARE * (double)m->classes[m->now[*part.items]].disc.offsets.count &&
           !pk_is_neck(m, part);
}

static void clear_flags(const pk_mosaic *m, unsigned flags) {
    for (uint32_t cell = 0; cell < pk_cell_count(&m->raster); cell++)
        m->flags[cell] &= (uint8_t)~flags;
}

/* A cell of each, the smallest for its class first. */
static pk_queue small_faces(const pk_mosaic *m, size_t most_cells) {
    pk_arena *scratch = m->working->scratch;
    pk_queue queue = {0};
    for (uint32_t cell = 0; cell < pk_cell_count(&m->raster); cell++) {
        if ((m->flags[cell] & (PK_CELL_STIRRED | PK_CELL_NOTED)) != PK_CELL_STIRRED ||
            m->now[cell] == PK_NO_CLASS)
            continue;
        pk_arena_mark mark = pk_arena_here(scratch);
        pk_index_list face = pk_face_if_small(m, cell, most_cells, NULL);
        double size = face.count ? size_of(m, face) : 1;
        pk_arena_rewind(scratch, mark);
        if (size < 1)
            pk_queue_push(scratch, &queue, (pk_queued){0, size, cell});
    }
    clear_flags(m, PK_CELL_STIRRED | PK_CELL_NOTED);
    return queue;
}

/* A cell of each, the largest first. */
static pk_queue narrow_parts(const pk_mosaic *m) {
    pk_arena *scratch = m->working->scratch;
    pk_queue queue = {0};
    for (uint32_t cell = 0; cell < pk_cell_count(&m->raster); cell++) {
        if (m->flags[cell] & (PK_CELL_WIDE | PK_CELL_NOTED | PK_CELL_TRIED) ||
            m->now[cell] == PK_NO_CLASS)
            continue;
        pk_arena_mark mark = pk_arena_here(scratch);
        pk_index_list part = pk_narrow_cells(m, cell);
        pk_flag_cells(m, part, PK_CELL_NOTED, true);
        bool is_due = !is_corner(m, part);
        pk_arena_rewind(scratch, mark);
        if (is_due)
            pk_queue_push(scratch, &queue, (pk_queued){0, -(double)part.count, cell});
    }
    clear_flags(m, PK_CELL_NOTED);
    return queue;
}

static size_t wake_small_faces(pk_scheduler *scheduler, pk_mosaic *m, size_t most_cells) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    size_t changed = 0;
    for (pk_queue queue = small_faces(m, most_cells); queue.count;) {
        pk_queued next = pk_queue_pop(&queue);
        pk_arena_mark mark = pk_arena_here(scheduler->scratch);
        pk_index_list face = pk_face_cells(m, next.index, most_cells);
        double size = size_of(m, face);
        bool has_grown = size > next.key;
        if (size < 1 && !has_grown && !was_tried(m, face))
            changed += wake(scheduler, m, face, true);
        pk_arena_rewind(scheduler->scratch, mark);
        if (size < 1 && has_grown)
            pk_queue_push(scheduler->scratch, &queue, (pk_queued){0, size, next.index});
    }
    return changed;
}

static size_t wake_narrow_parts(pk_scheduler *scheduler, pk_mosaic *m) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    size_t changed = 0;
    for (pk_queue queue = narrow_parts(m); queue.count;) {
        PK_SCRATCH_SCOPE(scheduler->scratch);
        uint32_t cell = pk_queue_pop(&queue).index;
        if (!pk_is_narrow(m, cell))
            continue;
        pk_index_list part = pk_narrow_cells(m, cell);
        if (!was_tried(m, part) && !is_corner(m, part))
            changed += wake(scheduler, m, part, false);
    }
    return changed;
}

static bool draw(pk_scheduler *scheduler, const pk_numbered_faces *faces,
                 const pk_face_borders *borders) {
    pk_drawing_plan plan = pk_draw_faces(faces, borders);
    plan.needs_no_audit = true;
    pk_choice order = pk_choice_of(&pk_dissolve_operator);
    order.arguments.values[0] = (double)faces->owners.count;
    return pk_prescribe(scheduler,
                        (pk_agent){&pk_partition_agents, .cause = &PK_EQUAL_NEIGHBOURS,
                                   .remark = "each face has the ground that it won, and no border "
                                             "with its own class"},
                        order, plan);
}

static void find(pk_scheduler *scheduler, uint32_t layer) {
    pk_working_map *working = scheduler->working;
    pk_mosaic m;
    if (!pk_is_coverage(working->spec, layer) || !pk_mosaic_open(&m, working, layer))
        return;
    const pk_previous_sheet *previous = scheduler->options->previous_sheet;
    m.nests = previous && previous->takeovers[layer] == PK_TAKES_DRAWING;
    size_t most_cells = 0;
    for (const pk_limits *own = working->spec->limits;
         own < working->spec->limits + working->spec->limit_count; own++)
        if (own->layer == layer && pk_least_cells(&m, own) > most_cells)
            most_cells = pk_least_cells(&m, own);
    wake_small_faces(scheduler, &m, most_cells);
    for (int round = 0; round < MOST_ROUNDS && wake_narrow_parts(scheduler, &m); round++)
        wake_small_faces(scheduler, &m, most_cells);
    for (int round = 0; round < MOST_ROUNDS && wake_small_faces(scheduler, &m, most_cells);)
        round++;
    pk_numbered_faces faces = pk_number_faces(&m);
    pk_face_borders borders = pk_trace_borders(&faces);
    pk_smooth_borders(&m, borders);
    /* Where max_shift leaves no room for a cell, the old borders serve. */
    if (!draw(scheduler, &faces, &borders))
        draw(scheduler, &faces, NULL);
}

const pk_agent_kind pk_partition_agents = {
    PK_PREPROCESSING, .classes = {{"partition", "With all faces of its coverage"}},
    .is_group = true, .find_in_layer = find};
