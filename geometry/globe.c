#include "geometry/globe.h"

#include "geometry/geos/overlay.h"
#include "geometry/index/point_table.h"

/* An edge that spans fewer degrees of longitude than this is not taken to cross the cut. */
static const double LEAST_LEAP = 270, LEAST_POLAR_LEAP = 349;

typedef struct cutter {
    pk_arena *arena;
    pk_feature *feature;
    double west, seam;
    pk_point_table unrolled;
    PK_LIST(double) longitudes; /* the original of each unrolled vertex: adding 360° loses bits */
    pk_path_list paths;
    pk_shapes polygons;
} cutter;

/* Whether the edge spans the whole window between two meridians, like the top of a world box. */
static bool spans_window(pk_line line, size_t i) {
    const pk_point *p = line.points;
    size_t before = i > 1 ? i - 2 : line.closed ? line.count - 2 : 0;
    size_t after = i + 1 < line.count ? i + 1 : line.closed ? 1 : i;
    return fabs(p[i].x - p[i - 1].x) == PK_TURN && p[before].x == p[i - 1].x &&
           p[after].x == p[i].x;
}

int pk_globe_leap(pk_line line, size_t i) {
    pk_point from = line.points[i - 1], to = line.points[i];
    double span = fabs(to.x - from.x);
    bool is_along_pole = fabs(from.y) == PK_POLE && to.y == from.y;
    if (is_along_pole ? span < LEAST_POLAR_LEAP || span == PK_TURN
                      : span <= LEAST_LEAP || spans_window(line, i))
        return 0;
    return to.x > from.x ? -1 : 1;
}

static bool fits(pk_line line, double west, double seam) {
    for (size_t i = 0; i < line.count; i++)
        if (line.points[i].x < west || line.points[i].x > west + PK_TURN ||
            (i > 0 && pk_globe_leap(line, i)) ||
            (!isnan(seam) && pk_is_on_meridian(line.points[i], seam)))
            return false;
    return true;
}

static void unroll_vertex(pk_geos *geos, cutter *c, pk_point_list *line, pk_point place,
                          double turns) {
    pk_point moved = {place.x + PK_TURN * turns, place.y};
    if (pk_point_table_add(&geos->scratch, &c->unrolled, moved))
        PK_PUSH(&geos->scratch, c->longitudes, place.x);
    pk_points_lead_to(&geos->scratch, line, moved);
}

/* Worked from the western end, so that neighbours are cut at the very same point. */
static void unroll_crossing(pk_geos *geos, cutter *c, pk_point_list *line, const pk_point ends[2],
                            const double turns[2]) {
    size_t w = ends[0].x + PK_TURN * turns[0] > ends[1].x + PK_TURN * turns[1];
    double east = ends[!w].x + PK_TURN * (turns[!w] - turns[w]);
    double edge = c->west + PK_TURN * (floor((ends[w].x - c->west) / PK_TURN) + 1);
    if (edge <= ends[w].x || edge >= east)
        return;
    double share = (edge - ends[w].x) / (east - ends[w].x);
    unroll_vertex(geos, c, line, (pk_point){edge, ends[w].y + share * (ends[!w].y - ends[w].y)},
                  turns[w]);
}

/* The line from vertex `first`, with continuous longitudes and a vertex at each window's edge. */
static pk_point_list unroll(pk_geos *geos, cutter *c, pk_line line, size_t first) {
    pk_point_list unrolled = {0};
    double turns = 0;
    unroll_vertex(geos, c, &unrolled, line.points[first], turns);
    for (size_t step = 0; step + 1 < line.count; step++) {
        size_t i = (first + step) % (line.count - 1) + 1;
        double next = turns + pk_globe_leap(line, i);
        unroll_crossing(geos, c, &unrolled, &line.points[i - 1], (double[]){turns, next});
        unroll_vertex(geos, c, &unrolled, line.points[i], turns = next);
    }
    return unrolled;
}

static void roll_up(const cutter *c, pk_line line, double turns) {
    for (size_t i = 0; i < line.count; i++) {
        size_t at = pk_point_table_find(&c->unrolled, line.points[i]);
        double wanted = line.points[i].x - PK_TURN * turns;
        double own = at == SIZE_MAX ? wanted : c->longitudes.items[at];
        line.points[i].x = own + PK_TURN * round((wanted - own) / PK_TURN);
    }
}

static void add_piece(pk_geos *geos, cutter *c, pk_line piece, pk_role role, double turns) {
    piece = pk_line_copy(c->arena, piece);
    roll_up(c, piece, turns);
    piece.closed = piece.count > 1 && pk_same(piece.points[0], piece.points[piece.count - 1]);
    PK_PUSH(&geos->scratch, c->paths, (pk_path){piece, role});
}

static void cut_line(pk_geos *geos, cutter *c, pk_path path) {
    pk_point_list line = unroll(geos, c, path.line, 0);
    size_t start = 0;
    double turns = NAN;
    for (size_t i = 1; i < line.count; i++) {
        pk_point middle = pk_lerp(line.items[i - 1], line.items[i], 0.5);
        double own = floor((middle.x - c->west) / PK_TURN);
        if (pk_is_on_meridian(middle, c->west))
            continue;
        if (!isnan(turns) && own != turns) {
            add_piece(geos, c, (pk_line){line.items + start, i - start, false}, path.role, turns);
            start = i - 1;
        }
        turns = own;
    }
    if (isnan(turns))
        turns = round((line.items->x - pk_longitude_within(line.items->x, c->west)) / PK_TURN);
    add_piece(geos, c, (pk_line){line.items + start, line.count - start, false}, path.role, turns);
}

/* The polygons of `shape` alone, which is repaired if need be. */
static pk_shape sound(pk_geos *geos, pk_shape shape) {
    if (shape && GEOSisValid_r(geos->handle, shape) != 1)
        shape = pk_geos_keep(geos, GEOSMakeValid_r(geos->handle, shape));
    if (shape && GEOSGeomTypeId_r(geos->handle, shape) == GEOS_GEOMETRYCOLLECTION)
        shape = pk_geos_keep(geos, GEOSUnaryUnion_r(geos->handle, shape));
    pk_path_list paths = {0};
    if (shape)
        pk_geos_to_paths(geos, &geos->scratch, shape, &paths);
    return pk_geos_of_polygons(geos,
                               &(pk_feature){.paths = paths.items, .path_count = paths.count});
}

static size_t nearest_to_pole(pk_line ring) {
    size_t best = 0;
    for (size_t i = 1; i + 1 < ring.count; i++)
        best = fabs(ring.points[i].y) > fabs(ring.points[best].y) ? i : best;
    return best;
}

/* What the ring encloses, within the window. */
static pk_shape cut_ring(pk_geos *geos, cutter *c, pk_line ring) {
    size_t first = nearest_to_pole(ring);
    pk_point start = ring.points[first];
    pk_point_list line = unroll(geos, c, ring, first);
    double winding = round((line.items[line.count - 1].x - start.x) / PK_TURN);
    if (winding != 0) {
        pk_point pole = {start.x, copysign(PK_POLE, start.y)};
        unroll_vertex(geos, c, &line, pole, winding);
        unroll_vertex(geos, c, &line, pole, 0);
        unroll_vertex(geos, c, &line, start, 0);
    }
    pk_path shell = {{line.items, line.count, true}, PK_ROLE_SHELL};
    pk_shape whole =
        sound(geos, pk_geos_of_polygons(geos, &(pk_feature){.paths = &shell, .path_count = 1}));
    pk_box box = pk_line_box(shell.line);
    pk_shapes slices = {0};
    for (int turns = (int)floor((box.west - c->west) / PK_TURN);
         c->west + PK_TURN * turns < box.east; turns++) {
        double west = c->west + PK_TURN * turns;
        pk_box window = {.west = west, .east = west + PK_TURN, .south = -PK_TURN, .north = PK_TURN};
        pk_shape slice = pk_shape_common(geos, whole, pk_shape_of_box(geos, window));
        pk_path_list paths = {0};
        if (slice)
            pk_geos_to_paths(geos, &geos->scratch, slice, &paths);
        for (size_t i = 0; i < paths.count; i++)
            roll_up(c, paths.items[i].line, turns);
        pk_feature rolled = {.paths = paths.items, .path_count = paths.count};
        PK_PUSH(&geos->scratch, slices, sound(geos, pk_geos_of_polygons(geos, &rolled)));
    }
    return sound(geos, pk_shape_union(geos, slices.items, slices.count));
}

/* Of two rings round a pole either may be called the shell, so the polygon is what lies between. */
static void cut_polygon(pk_geos *geos, cutter *c, const pk_path *rings, size_t count) {
    pk_shape polygon = cut_ring(geos, c, rings[0].line);
    for (size_t i = 1; polygon && i < count; i++) {
        pk_shape hole = cut_ring(geos, c, rings[i].line);
        if (hole)
            polygon = pk_geos_keep(geos, GEOSSymDifference_r(geos->handle, polygon, hole));
    }
    PK_PUSH(&geos->scratch, c->polygons, polygon);
}

static void keep_paths(pk_geos *geos, cutter *c, const pk_path *paths, size_t count) {
    for (size_t i = 0; i < count; i++)
        PK_PUSH(&geos->scratch, c->paths, paths[i]);
}

/* If GEOS fails, or nothing is left, the feature stays as it was. */
static void finish(pk_geos *geos, cutter *c) {
    if (c->polygons.count) {
        pk_shape joined = pk_shape_union(geos, c->polygons.items, c->polygons.count);
        if (!joined)
            return;
        pk_geos_to_paths(geos, c->arena, joined, &c->paths);
    }
    if (!c->paths.count)
        return;
    c->feature->paths = PK_COPY(c->arena, pk_path, c->paths.items, c->paths.count);
    c->feature->path_count = c->paths.count;
}

static void cut_feature(pk_geos *geos, void *context) {
    cutter *c = context;
    for (size_t p = 0, end = 0; p < c->feature->path_count; p = end) {
        const pk_path *part = &c->feature->paths[p];
        end = pk_part_end(c->feature, p);
        bool all_fit = true;
        for (size_t i = 0; i < end - p; i++)
            all_fit = all_fit && fits(part[i].line, c->west, c->seam);
        if (all_fit)
            keep_paths(geos, c, part, end - p);
        else if (part->role == PK_ROLE_SHELL)
            cut_polygon(geos, c, part, end - p);
        else
            cut_line(geos, c, *part);
    }
    finish(geos, c);
}

bool pk_globe_cut(pk_arena *arena, pk_feature *feature, double west, double seam) {
    cutter c = {.arena = arena, .feature = feature, .west = west};
    c.seam = remainder(seam - west, PK_TURN) == 0 ? NAN : seam;
    for (size_t i = 0; i < feature->path_count; i++)
        if (!fits(feature->paths[i].line, west, c.seam)) {
            pk_geos_run(arena, cut_feature, &c);
            return true;
        }
    return false;
}

static bool is_on_rim(pk_point place, double west) {
    return pk_is_polar(place) || pk_is_on_meridian(place, west);
}

/* Removes the part of a polar cap's ring that runs down the cut to the pole and back. */
static pk_line without_stem(pk_arena *arena, pk_line ring, double west) {
    size_t count = ring.count - 1, first = 0;
    while (first < count && is_on_rim(ring.points[first], west))
        first++;
    pk_point_list kept = {0};
    for (size_t i = 0; first < count && i <= count; i++) {
        pk_point place = ring.points[(first + i) % count], last = place;
        size_t end = i;
        bool reaches_pole = false;
        for (; is_on_rim(ring.points[(first + end) % count], west); end++) {
            last = ring.points[(first + end) % count];
            reaches_pole |= pk_is_polar(last);
        }
        PK_PUSH(arena, kept, place);
        if (reaches_pole && fabs(last.x - place.x) == PK_TURN)
            i = end - 2;
    }
    return kept.count > 3 ? (pk_line){kept.items, kept.count, true} : ring;
}

static void join_halves(pk_geos *geos, void *context) {
    cutter *c = context;
    for (size_t p = 0, end = 0; p < c->feature->path_count; p = end) {
        pk_path *part = &c->feature->paths[p];
        end = pk_part_end(c->feature, p);
        pk_box box = pk_line_box(part->line);
        bool is_western = box.west == c->west;
        if (part->role != PK_ROLE_SHELL || is_western == (box.east == c->west + PK_TURN)) {
            keep_paths(geos, c, part, end - p);
            continue;
        }
        pk_feature half = {.paths = PK_COPY(&geos->scratch, pk_path, part, end - p),
                           .path_count = end - p};
        for (size_t i = 0; is_western && i < half.path_count; i++) {
            half.paths[i].line = pk_line_copy(&geos->scratch, part[i].line);
            roll_up(c, half.paths[i].line, -1);
        }
        PK_PUSH(&geos->scratch, c->polygons, sound(geos, pk_geos_of_polygons(geos, &half)));
    }
    finish(geos, c);
}

void pk_globe_heal(pk_arena *arena, pk_feature *feature, double west) {
    bool has_western = false, has_eastern = false;
    for (size_t i = 0; i < feature->path_count; i++) {
        pk_path *path = &feature->paths[i];
        if (path->role != PK_ROLE_SHELL)
            continue;
        pk_box box = pk_line_box(path->line);
        has_western |= box.west == west && box.east < west + PK_TURN;
        has_eastern |= box.west > west && box.east == west + PK_TURN;
        if (box.east - box.west == PK_TURN)
            path->line = without_stem(arena, path->line, west);
    }
    if (has_western && has_eastern)
        pk_geos_run(arena, join_halves,
                    &(cutter){.arena = arena, .feature = feature, .west = west});
}
