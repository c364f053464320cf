/* A rung slides from one tip of the mesh to the other. At each step one of its ends advances,
 * whichever leaves it shorter, and its middle draws the median. */
#include "geometry/thin.h"
#include "operators/collapse/narrow_meshes.h"

/* The next three are shares of the mesh's mean width. A fork makes a better tip than a vertex
 * beside it that is as sharp. */
static const double PORT_PREFERENCE = 0.5;
static const double STEP = 0.25, TOLERANCE = 0.125;
/* Bounds the work on a hairline. */
static const double MOST_STEPS_PER_WIDTH = 16;

typedef struct strip {
    pk_arena *arena;
    pk_outline outline;
    double mean_width, max_width;
    pk_track ring;     /* densified */
    uint32_t *port_at; /* for each of its vertices */
    pk_point_list middles;
    size_t *feet; /* for each port, its place among the middles */
    double width;
} strip;

static void prepare(strip *s) {
    double step = pk_max(STEP * s->mean_width, s->max_width / MOST_STEPS_PER_WIDTH);
    s->ring = pk_track_of_source(s->arena, pk_line_densify(s->arena, s->outline.ring, step));
    s->port_at = PK_NEW(s->arena, uint32_t, s->ring.line.count);
    s->feet = PK_ZEROED(s->arena, size_t, s->outline.port_count);
    for (uint32_t i = 0, port = 0; i < s->ring.line.count; i++) {
        bool is_port =
            port < s->outline.port_count && pk_same(s->ring.line.points[i], s->outline.ports[port]);
        s->port_at[i] = is_port ? port++ : PK_NO_PORT;
    }
}

/* Small at a tip, where the ring doubles back and places as far before as after lie together. */
static double bluntness(const strip *s, size_t vertex) {
    double turn = pk_track_last(s->ring), station = s->ring.stations[vertex] + turn;
    double reach = pk_min(s->max_width, turn / 6), sum = 0;
    for (int k = 1; k <= 2; k++)
        sum += pk_distance(pk_track_at(s->ring, station - reach / k),
                           pk_track_at(s->ring, station + reach / k));
    return sum - (s->port_at[vertex] != PK_NO_PORT ? PORT_PREFERENCE * s->mean_width : 0);
}

/* With `other`, the tip that lies about half way round from that one. */
static size_t find_tip(const strip *s, const size_t *other) {
    double turn = pk_track_last(s->ring), least = INFINITY;
    size_t tip = 0;
    for (size_t i = 0; i + 1 < s->ring.line.count; i++) {
        if (other &&
            fabs(fabs(s->ring.stations[i] - s->ring.stations[*other]) - turn / 2) > turn / 6)
            continue;
        double value = bluntness(s, i);
        tip = value < least ? i : tip;
        least = pk_min(least, value);
    }
    return tip;
}

static void lay_rung(strip *s, size_t moved, size_t other) {
    const pk_point *points = s->ring.line.points;
    pk_point middle = pk_lerp(points[moved], points[other], 0.5);
    s->width = pk_max(s->width, pk_distance(points[moved], points[other]));
    pk_points_lead_to(s->arena, &s->middles, middle);
    if (s->port_at[moved] != PK_NO_PORT)
        s->feet[s->port_at[moved]] = s->middles.count - 1;
}

static void slide(strip *s, size_t from, size_t to) {
    const pk_point *points = s->ring.line.points;
    size_t count = s->ring.line.count - 1, right = from, left = from;
    lay_rung(s, from, from);
    while (s->width <= s->max_width) {
        size_t next_right = (right + 1) % count, next_left = (left + count - 1) % count;
        if (next_right == to && next_left == to)
            break;
        if (next_left == to ||
            (next_right != to && pk_distance_squared(points[next_right], points[left]) <=
                                     pk_distance_squared(points[right], points[next_left]))) {
            right = next_right;
            lay_rung(s, right, left);
        } else {
            left = next_left;
            lay_rung(s, left, right);
        }
    }
    lay_rung(s, to, to);
}

/* Feet that lie within a width of each other meet half way, so a crossroads stays one junction.
 * Returns which of the middles are junctions or ports. */
static bool *gather_feet(strip *s, const double *along) {
    size_t last = s->middles.count - 1;
    size_t *moved = PK_NEW(s->arena, size_t, last + 1);
    bool *is_foot = PK_ZEROED(s->arena, bool, last + 1);
    for (size_t p = 0; p < s->outline.port_count; p++)
        is_foot[s->feet[p]] = true;
    moved[0] = 0;
    moved[last] = last;
    for (size_t first = 1; first < last; first++) {
        if (!is_foot[first])
            continue;
        size_t end = first;
        for (size_t i = first; i < last && along[i] - along[first] <= s->mean_width; i++)
            end = is_foot[i] ? i : end;
        for (size_t i = first; i <= end; i++)
            moved[i] = (first + end) / 2;
        first = end;
    }
    bool *is_node = PK_ZEROED(s->arena, bool, last + 1);
    for (size_t p = 0; p < s->outline.port_count; p++) {
        s->feet[p] = moved[s->feet[p]];
        is_node[s->feet[p]] = true;
    }
    return is_node;
}

static pk_skeleton assemble(strip *s) {
    pk_skeleton median = {.width = s->width};
    size_t last = s->middles.count - 1;
    const double *along = pk_line_along(s->arena, (pk_line){s->middles.items, last + 1, false});
    const bool *is_node = gather_feet(s, along);
    for (size_t from = 0, to = 1; to <= last; to++) {
        if (!is_node[to] && to < last)
            continue;
        /* A tip where nothing leaves is a dead end, unless it only stands for a blunt corner. */
        pk_line piece = {s->middles.items + from, to - from + 1, false};
        if ((is_node[from] && is_node[to]) || along[to] - along[from] > s->width) {
            const bool *keep = pk_thin_marks(s->arena, piece, TOLERANCE * s->mean_width, NULL);
            PK_PUSH(s->arena, median.bones,
                    (pk_bone){pk_line_marked(s->arena, piece, keep), PK_NO_PORT});
        }
        from = to;
    }
    for (uint32_t port = 0; port < s->outline.port_count; port++)
        pk_add_spoke(s->arena, &median, s->outline, port, s->middles.items[s->feet[port]]);
    return median;
}

pk_skeleton pk_median_of(pk_arena *arena, pk_outline outline, double max_width) {
    strip s = {.arena = arena,
               .outline = outline,
               .mean_width = 2 * pk_line_area(outline.ring) / pk_line_length(outline.ring),
               .max_width = max_width};
    prepare(&s);
    size_t from = find_tip(&s, NULL), to = find_tip(&s, &from);
    if (from != to)
        slide(&s, from, to);
    return from != to && s.width <= max_width ? assemble(&s) : (pk_skeleton){.width = s.width};
}
