#include "base/queue.h"
#include "operators/simplify/classic.h"
#include "operators/simplify/simplify.h"

typedef struct link {
    size_t before, after;
    double area; /* NAN once the vertex has gone */
} link;

/* The vertex's earlier entries stay in the queue, and are skipped by their outdated area. */
static void score(pk_arena *arena, pk_line line, link *links, pk_queue *queue, size_t i) {
    if (!i || i + 1 == line.count)
        return;
    pk_point p = line.points[i];
    links[i].area = fabs(pk_cross(pk_sub(line.points[links[i].before], p),
                                  pk_sub(line.points[links[i].after], p))) /
                    2;
    pk_queue_push(arena, queue, (pk_queued){.key = links[i].area, .index = (uint32_t)i});
}

double *pk_effective_areas(pk_arena *arena, pk_line line) {
    double *areas = PK_NEW(arena, double, line.count);
    PK_SCRATCH_SCOPE(arena);
    link *links = PK_NEW(arena, link, line.count);
    pk_queue queue = {PK_NEW(arena, pk_queued, 2 * line.count), 0, 2 * line.count};
    for (size_t i = 0; i < line.count; i++) {
        areas[i] = INFINITY;
        links[i] = (link){i - 1, i + 1, INFINITY};
        score(arena, line, links, &queue, i);
    }
    for (double greatest = 0; queue.count;) {
        pk_queued least = pk_queue_pop(&queue);
        link gone = links[least.index];
        if (least.key != gone.area)
            continue;
        areas[least.index] = greatest = pk_max(greatest, least.key);
        links[least.index].area = NAN;
        links[gone.before].after = gone.after;
        links[gone.after].before = gone.before;
        score(arena, line, links, &queue, gone.before);
        score(arena, line, links, &queue, gone.after);
    }
    return areas;
}

bool *pk_visvalingam_whyatt_marks(pk_arena *arena, pk_line line, double area) {
    bool *keep = PK_NEW(arena, bool, line.count);
    const double *areas = pk_effective_areas(arena, line);
    for (size_t i = 0; i < line.count; i++)
        keep[i] = areas[i] >= area;
    return keep;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    return pk_thin_by(arena, site, lines, pk_visvalingam_whyatt_marks,
                      pk_argument(arguments, 0, pk_invisible_offset(site) * site->epsilon / 2));
}

const pk_operator pk_visvalingam_whyatt_operator = {
    .name = "visvalingam_whyatt",
    .summary = "Drops the vertex with the smallest triangle, again and again",
    .action = "thin the vertices",
    .purposes = PK_THINS,
    .classic = true,
    .parameters = {{"area", PK_QUANTITY_AREA, 0, 100, "least triangle of a kept vertex"}},
    .draw = apply,
};
