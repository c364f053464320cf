#include "operators/simplify/classic.h"
#include "operators/simplify/safe_chords.h"

typedef struct triangle {
    double area;
    size_t vertex;
} triangle;

typedef struct heap {
    triangle *items;
    size_t count;
} heap;

static bool precedes(triangle a, triangle b) {
    return a.area < b.area || (a.area == b.area && a.vertex < b.vertex);
}

static void push(heap *h, triangle item) {
    size_t at = h->count++;
    for (; at && precedes(item, h->items[(at - 1) / 2]); at = (at - 1) / 2)
        h->items[at] = h->items[(at - 1) / 2];
    h->items[at] = item;
}

static triangle pop(heap *h) {
    triangle least = h->items[0];
    triangle item = h->items[--h->count];
    size_t at = 0;
    for (size_t child = 1; child < h->count; at = child, child = 2 * at + 1) {
        child += child + 1 < h->count && precedes(h->items[child + 1], h->items[child]);
        if (!precedes(h->items[child], item))
            break;
        h->items[at] = h->items[child];
    }
    h->items[at] = item;
    return least;
}

typedef struct link {
    size_t before, after;
    double area; /* NAN once the vertex has gone */
} link;

/* The vertex's earlier entries stay in the heap, and are known by their outdated area. */
static void score(pk_line line, link *links, heap *h, size_t i) {
    if (!i || i + 1 == line.count)
        return;
    pk_point p = line.points[i];
    links[i].area = fabs(pk_cross(pk_sub(line.points[links[i].before], p),
                                  pk_sub(line.points[links[i].after], p))) /
                    2;
    push(h, (triangle){links[i].area, i});
}

double *pk_effective_areas(pk_arena *arena, pk_line line) {
    double *areas = PK_NEW(arena, double, line.count);
    pk_arena_mark mark = pk_arena_here(arena);
    link *links = PK_NEW(arena, link, line.count);
    heap h = {PK_NEW(arena, triangle, 2 * line.count), 0};
    for (size_t i = 0; i < line.count; i++) {
        areas[i] = INFINITY;
        links[i] = (link){i - 1, i + 1, INFINITY};
        score(line, links, &h, i);
    }
    for (double greatest = 0; h.count;) {
        triangle least = pop(&h);
        link gone = links[least.vertex];
        if (least.area != gone.area)
            continue;
        areas[least.vertex] = greatest = pk_max(greatest, least.area);
        links[least.vertex].area = NAN;
        links[gone.before].after = gone.after;
        links[gone.after].before = gone.before;
        score(line, links, &h, gone.before);
        score(line, links, &h, gone.after);
    }
    pk_arena_rewind(arena, mark);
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
