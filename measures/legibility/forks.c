#include "measures/legibility/forks.h"

#include <limits.h>

/* Straight arms overlap for gap / sin(angle). Real ones curve, and get this much more. */
static const double CURVING_FACTOR = 1.5;
/* A way from one place to another that is at most this much longer than the chord is one bend. */
static const double BEND_DETOUR = 2;
/* Between the unit vectors of two lines that part: ten degrees. */
static const double PARTING_CHORD = 0.174;
enum { MOST_LINKS = 48 };

#define NO_ARM UINT32_MAX

typedef struct pk_arm {
    uint32_t fork, next; /* the next arm of that fork */
    double length;       /* of its line */
    pk_point heading;
    int priority;
} arm;

typedef struct link {
    uint32_t fork;
    double length;
    int priority; /* the lowest on the way */
} link;

typedef struct pk_fork {
    uint32_t first_arm;
    const link *links; /* the forks nearby, itself first; NULL until they are asked for */
    size_t link_count;
} fork;

static pk_point heading_from(pk_line line, bool last, double reach) {
    pk_point end = line.points[last ? line.count - 1 : 0], far = end;
    for (size_t i = 1; i < line.count && reach > 0; i++) {
        pk_point next = line.points[last ? line.count - 1 - i : i];
        double step = pk_distance(far, next);
        far = step > reach ? pk_lerp(far, next, reach / step) : next;
        reach -= step;
    }
    return pk_unit(pk_sub(far, end));
}

pk_forks pk_forks_of(pk_arena *arena, const pk_line *lines, const int *priorities, size_t count,
                     double epsilon) {
    pk_forks all = {arena, PK_NEW(arena, arm, 2 * count), PK_NEW(arena, fork, 2 * count),
                    .longest_link = 2 * PK_JUNCTION_EXEMPT_EPSILONS * epsilon};
    for (uint32_t a = 0; a < 2 * count; a++) {
        pk_line line = lines[a / 2];
        all.arms[a] = (arm){.fork = NO_ARM};
        if (line.closed || line.count < 2)
            continue;
        pk_point end = line.points[a % 2 ? line.count - 1 : 0];
        if (pk_point_table_add(arena, &all.places, end))
            all.forks[all.places.points.count - 1] = (fork){.first_arm = NO_ARM};
        uint32_t at = (uint32_t)pk_point_table_find(&all.places, end);
        all.arms[a] = (arm){
            at, all.forks[at].first_arm, a % 2 ? all.arms[a - 1].length : pk_line_length(line),
            heading_from(line, a % 2, epsilon / 2), priorities ? priorities[a / 2] : 0};
        all.forks[at].first_arm = a;
    }
    return all;
}

static void offer(link *links, size_t *count, link found) {
    for (link *known = links; known < links + *count; known++) {
        if (known->fork != found.fork || known->priority < found.priority)
            continue;
        if (known->priority == found.priority)
            known->length = pk_min(known->length, found.length);
        if (known->length <= found.length)
            return;
    }
    if (*count < MOST_LINKS)
        links[(*count)++] = found;
}

/* Dijkstra's search, on so few forks that a list serves as its queue. */
static void learn_links(const pk_forks *all, uint32_t start) {
    link links[MOST_LINKS] = {{start, 0, INT_MAX}};
    size_t count = 1;
    for (size_t done = 0; done < count; done++) {
        size_t nearest = done;
        for (size_t i = done + 1; i < count; i++)
            nearest = links[i].length < links[nearest].length ? i : nearest;
        link here = links[nearest];
        links[nearest] = links[done];
        links[done] = here;
        for (uint32_t a = all->forks[here.fork].first_arm; a != NO_ARM; a = all->arms[a].next)
            if (here.length + all->arms[a].length <= all->longest_link)
                offer(links, &count,
                      (link){all->arms[a ^ 1].fork, here.length + all->arms[a].length,
                             here.priority < all->arms[a].priority ? here.priority
                                                                   : all->arms[a].priority});
    }
    all->forks[start].links = PK_COPY(all->arena, link, links, count);
    all->forks[start].link_count = count;
}

void pk_learn_links(const pk_forks *forks) {
    for (uint32_t at = 0; at < forks->places.points.count; at++)
        learn_links(forks, at);
}

static double link_length(const pk_forks *all, const arm *from, const arm *to) {
    const fork *start = &all->forks[from->fork];
    if (!start->links)
        learn_links(all, from->fork);
    for (const link *own = start->links; own < start->links + start->link_count; own++)
        if (own->fork == to->fork &&
            (own->priority >= from->priority || own->priority >= to->priority))
            return own->length;
    return INFINITY;
}

/* A place as seen from one end of its line. */
typedef struct outlook {
    const arm *arm;
    double along;
    pk_point point, heading;
} outlook;

static outlook from_end(const pk_forks *all, pk_line_spot spot, bool last) {
    const arm *own = &all->arms[2 * spot.line + last];
    return (outlook){own, last ? own->length - spot.along : spot.along, spot.point,
                     pk_scale(spot.heading, last ? -1 : 1)};
}

/* Whether a place lies where two arms of one fork must overlap. */
static bool is_in_fork(const pk_forks *all, const arm *a, const arm *b, pk_point place, double gap,
                       double farthest) {
    double sine = pk_dot(a->heading, b->heading) < 0 ? 1 : pk_cross(a->heading, b->heading);
    double squared = pk_distance_squared(place, all->places.points.items[a->fork]);
    return squared <= farthest * farthest &&
           squared * sine * sine <= CURVING_FACTOR * CURVING_FACTOR * gap * gap;
}

static bool part(const pk_forks *all, outlook a, outlook b, double farthest) {
    pk_point chord = pk_sub(b.point, a.point);
    double bend = BEND_DETOUR * pk_norm(chord), way = a.along + b.along;
    if (way > pk_max(bend, 2 * farthest))
        return false;
    way += link_length(all, a.arm, b.arm);
    if (way <= bend || way > 2 * farthest)
        return way <= bend;
    pk_point parting = pk_sub(pk_unit(b.heading), pk_unit(a.heading));
    return pk_dot(parting, chord) > 0 && pk_norm(parting) >= PARTING_CHORD;
}

static double farthest_for(double gap, double epsilon) {
    return PK_JUNCTION_EXEMPT_EPSILONS * pk_max(epsilon, gap);
}

/* A line that winds may be near its junction for longer than a straight one. */
static double longest_arm(double gap, double epsilon) {
    return 2 * (farthest_for(gap, epsilon) + gap);
}

pk_shelter pk_fork_shelter(const pk_forks *forks, pk_line_spot spot, uint32_t line, double gap,
                           double epsilon) {
    pk_shelter shelter = {-INFINITY, INFINITY};
    double longest = longest_arm(gap, epsilon);
    for (unsigned ends = 0; ends < 4; ends++) {
        outlook a = from_end(forks, spot, ends & 1U);
        const arm *b = &forks->arms[2 * line + ends / 2];
        if (a.arm->fork == NO_ARM || a.arm->fork != b->fork || a.arm == b || a.along > longest ||
            !is_in_fork(forks, a.arm, b, spot.point, gap, farthest_for(gap, epsilon)))
            continue;
        if (ends / 2)
            shelter.from = b->length - longest;
        else
            shelter.until = longest;
    }
    return shelter;
}

bool pk_fork_excuses(const pk_forks *forks, pk_line_spot one, pk_line_spot other, double gap,
                     double epsilon) {
    double farthest = farthest_for(gap, epsilon), longest = longest_arm(gap, epsilon);
    /* Lines that meet are far more common than lines that are linked. */
    for (int are_linked = 0; are_linked < 2; are_linked++)
        for (unsigned ends = 0; ends < 4; ends++) {
            outlook a = from_end(forks, one, ends & 1U), b = from_end(forks, other, ends & 2U);
            if (a.along > longest || b.along > longest || a.arm->fork == NO_ARM ||
                b.arm->fork == NO_ARM || a.arm == b.arm ||
                (a.arm->fork != b.arm->fork) != are_linked)
                continue;
            if (are_linked ? part(forks, a, b, farthest)
                           : is_in_fork(forks, a.arm, b.arm, a.point, gap, farthest) ||
                                 is_in_fork(forks, a.arm, b.arm, b.point, gap, farthest))
                return true;
        }
    return false;
}
