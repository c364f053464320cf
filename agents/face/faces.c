/* A coverage is a group agent. It wakes its small faces and its narrow parts in turn, until none
 * has anything left to do, and is then drawn anew. */
#include "agents/preprocessing/prescribe.h"
#include "agents/preprocessing/succession.h"
#include "base/queue.h"
#include "operators/cover/borders.h"
#include "operators/cover/face.h"

enum { MOST_ROUNDS = 12 };
/* A narrow part under this share of the disc is the corner of a face. */
static const double CORNER_SHARE = 0.1;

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
    if (is_small_face && end->proposal.choice.operation == &pk_enlarge_operator)
        pk_flag_cells(m, pk_face_cells(m, *cells.items, 2 * (size_t)part.stake), PK_CELL_HELD,
                      true);
    return true;
}

static bool was_tried(const pk_mosaic *m, pk_index_list cells) {
    while (cells.count && m->flags[cells.items[cells.count - 1]] & PK_CELL_TRIED)
        cells.count--;
    return !cells.count;
}

static double size_of(const pk_mosaic *m, pk_index_list face) {
    return (double)face.count /
           (double)pk_least_cells(m, pk_feature_limits(m->working, pk_main_owner(m, face)));
}

typedef pk_index_list finder(const pk_mosaic *m, uint32_t cell);

static pk_index_list whole_face(const pk_mosaic *m, uint32_t cell) {
    return m->now[cell] == PK_NO_CLASS ? (pk_index_list){0} : pk_face_cells(m, cell, SIZE_MAX);
}

static pk_index_list narrow_part(const pk_mosaic *m, uint32_t cell) {
    return pk_is_narrow(m, cell) ? pk_narrow_cells(m, cell) : (pk_index_list){0};
}

static bool is_corner(const pk_mosaic *m, pk_index_list part) {
    return (double)part.count <=
           CORNER_SHARE * (double)m->classes[m->now[*part.items]].disc.offsets.count;
}

/* A cell of each small face, the smallest for its class first; or of each narrow part, the largest
 * first. */
static pk_queue queue_of(const pk_mosaic *m, bool of_faces) {
    pk_arena *scratch = m->working->scratch;
    pk_queue queue = {0};
    for (uint32_t cell = 0; cell < pk_cell_count(&m->raster); cell++) {
        if (m->flags[cell] & PK_CELL_NOTED || (!of_faces && m->flags[cell] & PK_CELL_WIDE))
            continue;
        pk_arena_mark mark = pk_arena_here(scratch);
        pk_index_list cells = (of_faces ? whole_face : narrow_part)(m, cell);
        pk_flag_cells(m, cells, PK_CELL_NOTED, true);
        bool is_due =
            !was_tried(m, cells) && (of_faces ? size_of(m, cells) < 1 : !is_corner(m, cells));
        double key = is_due && of_faces ? size_of(m, cells) : -(double)cells.count;
        pk_arena_rewind(scratch, mark);
        if (is_due)
            pk_queue_push(scratch, &queue, (pk_queued){0, key, cell});
    }
    for (uint32_t cell = 0; cell < pk_cell_count(&m->raster); cell++)
        m->flags[cell] &= (uint8_t)~PK_CELL_NOTED;
    return queue;
}

static size_t wake_small_faces(pk_scheduler *scheduler, pk_mosaic *m, size_t most_cells) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    size_t changed = 0;
    for (pk_queue queue = queue_of(m, true); queue.count;) {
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
    for (pk_queue queue = queue_of(m, false); queue.count;) {
        PK_SCRATCH_SCOPE(scheduler->scratch);
        pk_index_list part = narrow_part(m, pk_queue_pop(&queue).index);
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
