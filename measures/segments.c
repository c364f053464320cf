#include "measures/segments.h"

static const double MOST_WIDENING_EPSILONS = 2;

/* A run of the line's edges; edge k leaves point `first + k` of the cloud, round the ring if need
 * be. */
typedef struct span {
    size_t from, to;
    pk_segment_class kind;
} span;

typedef PK_LIST(span) span_list;

typedef struct edge_marks {
    uint32_t *pocket; /* 0 for none, else its number, or SEVERAL */
    bool *neck;
} edge_marks;

enum { SEVERAL = INT32_MAX };

typedef struct course {
    const pk_cloud *cloud;
    const pk_cloud_line *line;
    size_t edges;
} course;

bool pk_pocket_is_neck(const pk_pocket *pocket) {
    for (size_t i = 1; i < pocket->contacts.count; i++)
        if (pocket->contacts.items[i].line != pocket->contacts.items[0].line)
            return true;
    return pocket->mouths.count > 1 && pocket->patches.count;
}

static void mark_contact(const pk_cloud *cloud, edge_marks marks, pk_contact contact,
                         uint32_t pocket, bool neck) {
    pk_cloud_range range = pk_cloud_range_of(cloud, contact.line, contact.from, contact.to);
    for (uint32_t k = 0, i = range.first; k + 1 < range.count; k++, i = pk_cloud_next(cloud, i)) {
        marks.pocket[i] = marks.pocket[i] && marks.pocket[i] != pocket ? SEVERAL : pocket;
        marks.neck[i] |= neck;
    }
}

static edge_marks marks_of(pk_arena *arena, const pk_cloud *cloud, const pk_pockets *pockets,
                           const pk_clash_list *clashes) {
    edge_marks marks = {PK_ZEROED(arena, uint32_t, cloud->count),
                        PK_ZEROED(arena, bool, cloud->count)};
    for (uint32_t p = 0; p < pockets->list.count; p++) {
        const pk_pocket *pocket = &pockets->list.items[p];
        for (size_t c = 0; c < pocket->contacts.count; c++)
            mark_contact(cloud, marks, pocket->contacts.items[c],
                         pocket->mouths.count ? p + 1 : SEVERAL, pk_pocket_is_neck(pocket));
    }
    /* A gap that is too narrow is a neck even where it leaves no pocket of visible size. */
    for (size_t c = 0; c < clashes->count; c++)
        if (!pockets->bordering[clashes->items[c].point] &&
            !pockets->bordering[clashes->items[c].other])
            mark_contact(cloud, marks, clashes->items[c].contact, SEVERAL, true);
    return marks;
}

static uint32_t point_of(course c, size_t k) {
    return c.line->first + (uint32_t)(c.line->closed ? k % c.edges : k);
}

static double along_at(course c, size_t k) {
    size_t turns = c.line->closed ? k / c.edges : 0;
    return c.cloud->along[point_of(c, k)] + (double)turns * c.line->length;
}

static pk_segment_class class_of(edge_marks marks, uint32_t edge) {
    if (marks.neck[edge])
        return PK_SEGMENT_C;
    if (!marks.pocket[edge])
        return PK_SEGMENT_D;
    return marks.pocket[edge] == SEVERAL ? PK_SEGMENT_B : PK_SEGMENT_A;
}

static bool is_bend(pk_segment_class kind) {
    return kind == PK_SEGMENT_A || kind == PK_SEGMENT_B;
}

/* A ring is opened in the middle of its longest legible stretch, so that both ends are alike. */
static size_t ring_opening(course c, edge_marks marks) {
    size_t best = 0;
    size_t longest = 0;
    for (size_t k = 0, length = 0; k < 2 * c.edges && c.line->closed; k++) {
        length = class_of(marks, point_of(c, k)) == PK_SEGMENT_D ? length + 1 : 0;
        if (length > longest && length <= c.edges) {
            longest = length;
            best = k + 1 - length / 2 - length % 2;
        }
    }
    return c.line->closed && longest < c.edges ? best % c.edges : 0;
}

static span_list spans_of(pk_arena *arena, course c, edge_marks marks) {
    span_list spans = {0};
    size_t start = ring_opening(c, marks);
    for (size_t k = start; k < start + c.edges; k++) {
        uint32_t edge = point_of(c, k);
        pk_segment_class kind = class_of(marks, edge);
        span *last = spans.count ? &spans.items[spans.count - 1] : NULL;
        if (!last || (last->kind != kind && !(is_bend(kind) && is_bend(last->kind)))) {
            PK_PUSH(arena, spans, (span){.from = k, .to = k + 1, .kind = kind});
            continue;
        }
        if (is_bend(kind) && marks.pocket[edge] != marks.pocket[point_of(c, k - 1)])
            last->kind = PK_SEGMENT_B;
        last->to = k + 1;
    }
    return spans;
}

/* Two bends with a short stretch between them become one two-sided segment. Beside a neck or an end
 * the stretch goes to its one bend. The two halves of a ring's opening are left for later. */
static void absorb_short(course c, span_list *spans, double least_length) {
    span *items = spans->items;
    size_t kept = 0;
    for (size_t i = 0; i < spans->count; i++) {
        span own = items[i];
        bool after_bend = kept && is_bend(items[kept - 1].kind);
        bool before_bend = i + 1 < spans->count && is_bend(items[i + 1].kind);
        bool is_short = own.kind == PK_SEGMENT_D &&
                        along_at(c, own.to) - along_at(c, own.from) < least_length &&
                        !(c.line->closed && (i == 0 || i + 1 == spans->count));
        if (is_short && after_bend) {
            items[kept - 1].to = before_bend ? items[++i].to : own.to;
            items[kept - 1].kind = before_bend ? PK_SEGMENT_B : items[kept - 1].kind;
        } else if (is_short && before_bend) {
            items[i + 1].from = own.from;
        } else if (own.to > own.from || (c.line->closed && own.kind == PK_SEGMENT_D)) {
            items[kept++] = own;
        }
    }
    spans->count = kept;
}

/* Walks out from one end of a bend until the base is half of epsilon wide on that side. */
static size_t widened_end(course c, span bend, bool forward, size_t limit) {
    pk_point a = c.cloud->points[point_of(c, bend.from)];
    pk_point b = c.cloud->points[point_of(c, bend.to)];
    pk_point base = pk_unit(pk_sub(b, a));
    size_t start = forward ? bend.to : bend.from;
    size_t k = start;
    while (k != limit &&
           fabs(pk_dot(pk_sub(c.cloud->points[point_of(c, k)], pk_lerp(a, b, 0.5)), base)) <
               c.cloud->epsilon / 2 &&
           fabs(along_at(c, k) - along_at(c, start)) < MOST_WIDENING_EPSILONS * c.cloud->epsilon)
        k = forward ? k + 1 : k - 1;
    return k;
}

static void widen_bends(course c, span_list *spans) {
    for (size_t i = 0; i < spans->count; i++) {
        span *own = &spans->items[i];
        span bend = *own;
        if (bend.kind != PK_SEGMENT_A)
            continue;
        if (i > 0 && own[-1].kind == PK_SEGMENT_D)
            own->from = own[-1].to = widened_end(c, bend, false, own[-1].from);
        if (i + 1 < spans->count && own[1].kind == PK_SEGMENT_D)
            own->to = own[1].from = widened_end(c, bend, true, own[1].to);
    }
}

static void close_ring(course c, span_list *spans, double least_length) {
    span *first = &spans->items[0];
    span *last = &spans->items[spans->count - 1];
    if (!c.line->closed || spans->count < 2 ||
        (first->kind != last->kind && !(is_bend(first->kind) && is_bend(last->kind))))
        return;
    last->to = first->to + c.edges;
    last->kind = is_bend(last->kind) ? PK_SEGMENT_B : last->kind;
    spans->items++;
    spans->count--;
    if (last->kind != PK_SEGMENT_D || spans->count < 2 ||
        along_at(c, last->to) - along_at(c, last->from) >= least_length)
        return;
    if (is_bend(last[-1].kind)) {
        last[-1].to = last->to;
        spans->count--;
    } else if (is_bend(spans->items[0].kind)) {
        last->kind = spans->items[0].kind;
        last->to = spans->items[0].to + c.edges;
        spans->items++;
        spans->count--;
    }
}

static double station_at(course c, size_t k) {
    size_t turns = c.line->closed ? k / c.edges : 0;
    return pk_station_round(c.cloud->stations[point_of(c, k)]) + (double)turns * c.line->period;
}

pk_segment_list pk_find_segments(pk_arena *arena, const pk_cloud *cloud, const pk_pockets *pockets,
                                 const pk_clash_list *clashes, double least_length) {
    pk_segment_list segments = {0};
    edge_marks marks = marks_of(arena, cloud, pockets, clashes);
    for (uint32_t l = 0; l < cloud->line_count; l++) {
        const pk_cloud_line *line = &cloud->lines[l];
        course c = {cloud, line, line->end - line->first - !line->closed};
        span_list spans = spans_of(arena, c, marks);
        if (!spans.count)
            continue;
        absorb_short(c, &spans, least_length);
        widen_bends(c, &spans);
        absorb_short(c, &spans, least_length);
        close_ring(c, &spans, least_length);
        close_ring(c, &spans, least_length);
        for (size_t i = 0; i < spans.count; i++) {
            span own = spans.items[i];
            size_t turn = line->closed && own.from >= c.edges ? c.edges : 0;
            pk_segment segment = {l, own.kind, station_at(c, own.from - turn),
                                  station_at(c, own.to - turn)};
            if (segment.to > segment.from)
                PK_PUSH(arena, segments, segment);
        }
    }
    return segments;
}
