#include "measures/legibility/segments.h"

#include "measures/legibility/necks.h"

static const double MOST_WIDENING_EPSILONS = 2;

/* What a stretch borders: nothing, a neck, several pockets, or else one pocket, by its number. */
enum { LEGIBLE = 0, SEVERAL = INT32_MAX - 1, NECK = INT32_MAX };

/* A run reaches to the start of the next. A position counts edges from the line's first point. On a
 * ring positions start in the second turn, so that widening cannot take them below zero. */
typedef struct run {
    double start;
    uint32_t mark;
} run;

typedef struct marked_line {
    const pk_samples *samples;
    const pk_sampled_line *line;
    size_t edges;
    PK_LIST(run) runs;
} marked_line;

bool pk_pocket_is_neck(const pk_pocket *pocket) {
    for (size_t i = 1; i < pocket->contacts.count; i++)
        if (pocket->contacts.items[i].line != pocket->contacts.items[0].line)
            return true;
    return pocket->mouths.count > 1 && pocket->patches.count;
}

static void mark_contact(const pk_samples *samples, uint32_t *marks, pk_contact contact,
                         uint32_t mark) {
    pk_sample_range range = pk_sample_range_of(samples, contact.line, contact.from, contact.to);
    for (uint32_t k = 0, i = range.first; k + 1 < range.count; k++, i = pk_next_sample(samples, i))
        marks[i] = marks[i] ? SEVERAL : mark;
}

/* Whether the first and last clashes of a ring are one clash, cut in two by the ring's start. */
static bool meet_at_start(const pk_samples *samples, const pk_clash *first, const pk_clash *last) {
    const pk_sampled_line *line = &samples->lines[first->contact.line];
    return line->closed && first != last && first->contact.from == samples->stations[line->first] &&
           last->contact.to == samples->stations[line->end - 1];
}

/* A gap that is too narrow is a neck even where it leaves no pocket of visible size. */
static void add_clashes(pk_necks *necks, const pk_pockets *pockets, const pk_clash_list *clashes) {
    const pk_clash *all = clashes->items;
    for (size_t first = 0, end = 0; first < clashes->count; first = end) {
        uint32_t line = all[first].contact.line;
        while (end < clashes->count && all[end].contact.line == line)
            end++;
        bool is_cut = meet_at_start(necks->samples, &all[first], &all[end - 1]);
        for (size_t i = first + is_cut; i < end; i++) {
            pk_clash clash = all[i];
            if (is_cut && i + 1 == end) {
                clash = all[first].gap < clash.gap ? all[first] : clash;
                clash.contact.from = all[i].contact.from;
                clash.contact.to = all[first].contact.to + necks->samples->lines[line].period;
            }
            if (!pockets->bordering[clash.point] && !pockets->bordering[clash.other])
                pk_necks_add_clash(necks, &clash);
        }
    }
}

/* The mark of the edge that leaves each point. */
static uint32_t *marks_of(pk_arena *arena, const pk_samples *samples, const pk_pockets *pockets,
                          const pk_clash_list *clashes) {
    uint32_t *marks = PK_ZEROED(arena, uint32_t, samples->count);
    pk_necks necks = pk_necks_create(arena, samples);
    for (uint32_t p = 0; p < pockets->list.count; p++) {
        const pk_pocket *pocket = &pockets->list.items[p];
        if (pk_pocket_is_neck(pocket))
            pk_necks_add_pocket(&necks, pocket);
        else
            for (size_t c = 0; c < pocket->contacts.count; c++)
                mark_contact(samples, marks, pocket->contacts.items[c],
                             pocket->mouths.count ? p + 1 : SEVERAL);
    }
    add_clashes(&necks, pockets, clashes);
    for (size_t i = 0; i < samples->count; i++)
        marks[i] = necks.on_bank[i] ? NECK : marks[i];
    return marks;
}

static uint32_t point_of(const marked_line *c, size_t k) {
    return c->line->first + (uint32_t)(c->line->closed ? k % c->edges : k);
}

static pk_point place_of(const marked_line *c, double whole_position) {
    return c->samples->points[point_of(c, (size_t)whole_position)];
}

/* Interpolates a value of each point, which on a ring rises by `period` with each turn. */
static double value_at(const marked_line *c, const double *values, double period, double position) {
    size_t k = (size_t)position;
    double share = position - (double)k;
    size_t turns = c->line->closed ? k / c->edges : 0;
    double value = values[point_of(c, k)];
    if (share > 0) {
        double rise = values[point_of(c, k + 1)] - value;
        value += share * (point_of(c, k + 1) == c->line->first ? rise + period : rise);
    }
    return pk_station_round(value) + (double)turns * period;
}

static double length_between(const marked_line *c, double from, double to) {
    return value_at(c, c->samples->along, c->line->length, to) -
           value_at(c, c->samples->along, c->line->length, from);
}

static double start_before(const marked_line *c, size_t i) {
    return i ? c->runs.items[i - 1].start
             : c->runs.items[c->runs.count - 1].start - (double)c->edges;
}

static double end_of(const marked_line *c, size_t i) {
    if (i + 1 < c->runs.count)
        return c->runs.items[i + 1].start;
    return (c->line->closed ? c->runs.items[0].start : 0) + (double)c->edges;
}

/* The mark of the next or previous run. The end of an open line counts as a neck. */
static uint32_t mark_beside(const marked_line *c, size_t i, bool forward) {
    size_t count = c->runs.count;
    if (!c->line->closed && i == (forward ? count - 1 : 0))
        return NECK;
    return c->runs.items[(forward ? i + 1 : i + count - 1) % count].mark;
}

static bool is_bend(uint32_t mark) {
    return mark != LEGIBLE && mark != NECK;
}

static bool absorbs(run *own, run next) {
    if (own->mark != next.mark && is_bend(own->mark) && is_bend(next.mark))
        own->mark = next.mark = SEVERAL;
    return own->mark == next.mark;
}

static void join_alike(marked_line *c) {
    run *runs = c->runs.items;
    size_t kept = 1;
    for (size_t i = 1; i < c->runs.count; i++)
        if (!absorbs(&runs[kept - 1], runs[i]))
            runs[kept++] = runs[i];
    if (c->line->closed && kept > 1 && absorbs(&runs[0], runs[kept - 1]))
        runs[0].start = runs[--kept].start - (double)c->edges;
    c->runs.count = kept;
    if (c->line->closed && kept == 1)
        runs[0] = (run){(double)c->edges, is_bend(runs[0].mark) ? SEVERAL : runs[0].mark};
    if (c->line->closed && runs[0].start < (double)c->edges)
        for (size_t i = 0; i < kept; i++)
            runs[i].start += (double)c->edges;
}

/* Two bends with a short stretch between them become one two-sided segment. Beside a neck or an end
 * the stretch goes to its one bend. */
static void absorb_short(marked_line *c, double least_length) {
    for (size_t i = 0; i < c->runs.count; i++) {
        run *own = &c->runs.items[i];
        if (own->mark != LEGIBLE || length_between(c, own->start, end_of(c, i)) >= least_length)
            continue;
        uint32_t before = mark_beside(c, i, false);
        uint32_t after = mark_beside(c, i, true);
        if (is_bend(before))
            own->mark = is_bend(after) ? SEVERAL : before;
        else if (is_bend(after))
            own->mark = after;
    }
    join_alike(c);
}

/* One end of a bend, as it is moved outward along the legible stretch beside it. */
typedef struct walk {
    double from, limit; /* whole positions */
    pk_point middle, base;
} walk;

/* Where the line is first `reach` from the middle, measured along the base. */
static double walk_out(const marked_line *c, walk way, double reach, double *shortfall) {
    double step = way.limit > way.from ? 1 : -1;
    double at = way.from;
    double offset = fabs(pk_dot(pk_sub(place_of(c, at), way.middle), way.base));
    while (offset < reach && at != way.limit &&
           fabs(length_between(c, way.from, at)) < MOST_WIDENING_EPSILONS * c->samples->epsilon) {
        double next = fabs(pk_dot(pk_sub(place_of(c, at + step), way.middle), way.base));
        at += next > reach ? step * (reach - offset) / (next - offset) : step;
        offset = next;
    }
    *shortfall = pk_max(reach - offset, 0);
    return at;
}

/* Widens the base to epsilon. What one end cannot gain, the other makes up. */
static void widen_bend(const marked_line *c, size_t i, run *widened) {
    double from = c->runs.items[i].start;
    double to = end_of(c, i);
    size_t next = (i + 1) % c->runs.count;
    pk_point middle = pk_lerp(place_of(c, from), place_of(c, to), 0.5);
    pk_point base = pk_unit(pk_sub(place_of(c, to), place_of(c, from)));
    walk back = {from, from, middle, base};
    walk on = {to, to, middle, base};
    if (mark_beside(c, i, false) == LEGIBLE)
        back.limit = start_before(c, i);
    if (mark_beside(c, i, true) == LEGIBLE)
        on.limit += end_of(c, next) - c->runs.items[next].start;
    double half = c->samples->epsilon / 2;
    double short_back = 0;
    double short_on = 0;
    double unused = 0;
    walk_out(c, back, half, &short_back);
    walk_out(c, on, half, &short_on);
    widened[i].start += walk_out(c, back, half + short_on, &unused) - from;
    widened[next].start += walk_out(c, on, half + short_back, &unused) - to;
}

/* Each bend widens as if it were alone. Where two overlap, the stretch between them is left with a
 * negative length, and so counts as short. */
static void widen_bends(pk_arena *arena, marked_line *c) {
    run *widened = PK_COPY(arena, run, c->runs.items, c->runs.count);
    for (size_t i = 0; i < c->runs.count; i++)
        if (is_bend(widened[i].mark) && widened[i].mark != SEVERAL)
            widen_bend(c, i, widened);
    c->runs.items = widened;
    c->runs.capacity = c->runs.count;
}

static pk_segment_class class_of(uint32_t mark) {
    if (is_bend(mark))
        return mark == SEVERAL ? PK_SEGMENT_B : PK_SEGMENT_A;
    return mark == NECK ? PK_SEGMENT_C : PK_SEGMENT_D;
}

static void add_segments(pk_arena *arena, const marked_line *c, uint32_t line,
                         pk_segment_list *found) {
    double edges = (double)c->edges;
    size_t first = 0;
    for (size_t i = 1; i < c->runs.count; i++)
        if (c->line->closed &&
            floor(c->runs.items[i].start / edges) > floor(c->runs.items[i - 1].start / edges))
            first = i;
    for (size_t k = 0; k < c->runs.count; k++) {
        size_t i = (first + k) % c->runs.count;
        run own = c->runs.items[i];
        double period = c->line->period;
        double turns = c->line->closed ? floor(own.start / edges) * period : 0;
        pk_segment segment = {line, class_of(own.mark),
                              value_at(c, c->samples->stations, period, own.start) - turns,
                              value_at(c, c->samples->stations, period, end_of(c, i)) - turns};
        if (segment.to > segment.from)
            PK_PUSH(arena, *found, segment);
    }
}

pk_segment_list pk_find_segments(pk_arena *arena, const pk_samples *samples,
                                 const pk_pockets *pockets, const pk_clash_list *clashes,
                                 double least_length) {
    pk_segment_list segments = {0};
    const uint32_t *marks = marks_of(arena, samples, pockets, clashes);
    least_length = pk_max(least_length, PK_STATION_QUANTUM);
    for (uint32_t l = 0; l < samples->line_count; l++) {
        const pk_sampled_line *line = &samples->lines[l];
        marked_line c = {
            .samples = samples, .line = line, .edges = line->end - line->first - !line->closed};
        for (size_t k = 0; k < c.edges; k++)
            if (!k || marks[line->first + k] != marks[line->first + k - 1])
                PK_PUSH(arena, c.runs,
                        (run){(double)(line->closed ? k + c.edges : k), marks[line->first + k]});
        if (!c.runs.count)
            continue;
        join_alike(&c);
        absorb_short(&c, least_length);
        widen_bends(arena, &c);
        absorb_short(&c, least_length);
        add_segments(arena, &c, l, &segments);
    }
    return segments;
}
