/* From a name or a place to the feature, and the stretch of it, that is asked about. */

#include "reports/explain/explanation.h"

static const double FURTHEST_MM = 5;
static const double NEARBY_MM = 1;
/* Two lines this close are the same line, and two places the same place. */
static const double SAME_MM = 0.005;
enum { MOST_NEARBY = 5 };

typedef struct approach {
    double distance_mm, station;
    pk_point place;
    bool inside;
} approach;

static void approach_path(pk_line line, const double *stations, pk_point place, approach *best) {
    for (size_t i = 0; i < line.count; i++) {
        size_t before = i ? i - 1 : 0;
        double share = pk_edge_share(place, line.points[before], line.points[i]);
        pk_point foot = pk_lerp(line.points[before], line.points[i], share);
        double distance = pk_distance(place, foot);
        if (!(distance < best->distance_mm))
            continue;
        best->distance_mm = distance;
        best->place = foot;
        best->station = stations ? stations[before] + share * (stations[i] - stations[before]) : 0;
    }
}

static approach approach_blob(const pk_explanation *told, pk_bytes blob) {
    approach best = {.distance_mm = INFINITY};
    pk_arena_mark mark = pk_arena_here(told->arena);
    pk_stored_shape shape;
    if (!blob.count || !pk_shape_of_blob(told->arena, blob, &shape))
        shape = (pk_stored_shape){0};
    for (size_t i = 0; i < shape.path_count; i++) {
        pk_path path = shape.paths[i];
        approach_path(path.line, shape.m ? shape.m[i] : NULL, told->place, &best);
        if (path.role == PK_ROLE_SHELL || path.role == PK_ROLE_HOLE)
            best.inside ^= pk_line_crossings(path.line, told->place) != 0;
    }
    pk_arena_rewind(told->arena, mark);
    best.distance_mm /= told->units_per_mm;
    return best;
}

pk_status pk_explanation_find_feature(pk_explanation *told, pk_error *error) {
    pk_value layer = pk_text(told->layer);
    pk_query row = pk_query_begin(
        told->database,
        "SELECT ifnull(fate, ''), rule FROM perkal_lineage WHERE layer = ?1 AND feature_id = ?2 "
        "UNION ALL SELECT change, NULL FROM perkal_revisions "
        "WHERE layer = ?1 AND feature_id = ?2 AND change = 'added'",
        PK_VALUES(layer, pk_integer(told->feature_id)));
    if (pk_query_next(row)) {
        told->fate = pk_explanation_column(told, row, 0);
        told->rule = pk_explanation_column(told, row, 1);
    }
    pk_query_end(row);
    if (told->fate)
        return PK_OK;
    if (!*pk_explanation_ask(told, "SELECT 1 FROM perkal_layers WHERE name = ?", PK_VALUES(layer)))
        return pk_fail(
            error, PK_BAD_USAGE, "%s: there is no layer '%s'; the map has %s", told->path,
            told->layer,
            pk_explanation_ask(told, "SELECT group_concat(quote(name), ', ') FROM perkal_layers",
                               PK_NO_VALUES));
    return pk_fail(error, PK_BAD_USAGE, "%s: layer '%s' has no feature %lld; %s", told->path,
                   told->layer, (long long)told->feature_id,
                   pk_explanation_ask(told,
                                      "SELECT ifnull('its ids lie between ' || min(feature_id) || "
                                      "' and ' || max(feature_id), 'it is empty') "
                                      "FROM perkal_lineage WHERE layer = ?",
                                      PK_VALUES(layer)));
}

typedef struct candidate {
    const char *layer, *fate;
    int64_t feature_id;
    approach nearest;
    double rank; /* the least is the one meant */
} candidate;

typedef PK_LIST(candidate) candidate_list;

/* Those within reach or around the place, and each that was the nearest so far. The place of a
 * violation means its feature, whatever else lies nearer. */
static candidate_list gather(const pk_explanation *told) {
    candidate_list found = {0};
    pk_query rows = pk_query_begin(
        told->database,
        "SELECT ifnull(s.layer, ''), s.feature_id, ifnull(fate, ''), geom, "
        "(s.layer, s.feature_id) IN (SELECT layer, feature_id FROM perkal_violations "
        "  WHERE abs(x - ?1) <= ?3 AND abs(y - ?2) <= ?3) "
        "FROM perkal_source s JOIN perkal_lineage l USING (id) ORDER BY s.id",
        PK_VALUES(pk_real(told->place.x), pk_real(told->place.y),
                  pk_real(SAME_MM * told->units_per_mm)));
    for (double least_mm = INFINITY; pk_query_next(rows);) {
        approach nearest = approach_blob(told, pk_query_blob(rows, 3));
        bool is_meant = pk_query_integer(rows, 4) != 0;
        if (!(nearest.distance_mm < pk_max(least_mm, NEARBY_MM)) && !nearest.inside && !is_meant)
            continue;
        least_mm = pk_min(least_mm, nearest.distance_mm);
        /* Of two that share a boundary, the one that holds the place; failing all within reach,
         * the innermost around it. */
        double rank = nearest.distance_mm - (nearest.inside ? SAME_MM : 0);
        if (nearest.inside && rank > FURTHEST_MM)
            rank = FURTHEST_MM + SAME_MM * (1 - 1 / rank);
        else if (rank > FURTHEST_MM)
            rank += SAME_MM;
        PK_PUSH(told->arena, found,
                (candidate){pk_explanation_column(told, rows, 0),
                            pk_explanation_column(told, rows, 2), pk_query_integer(rows, 1),
                            nearest, is_meant ? -1 - 1 / (2 + rank) : rank});
    }
    pk_query_end(rows);
    return found;
}

/* Takes the best candidate that is left out of the running; NULL if there is none. */
static const candidate *take_best(candidate_list candidates) {
    candidate *best = NULL;
    for (size_t i = 0; i < candidates.count; i++)
        if (candidates.items[i].rank < (best ? best->rank : INFINITY))
            best = &candidates.items[i];
    if (best)
        best->rank = INFINITY;
    return best;
}

static void list_nearby(pk_explanation *told, candidate_list candidates) {
    for (const candidate *other;
         told->nearby.count < MOST_NEARBY && (other = take_best(candidates));)
        if (other->nearest.distance_mm <= NEARBY_MM)
            PK_PUSH(told->arena, told->nearby,
                    (pk_pointer){.place = other->nearest.place,
                                 .text = pk_arena_printf(
                                     told->arena, "%s:%lld (%s), %s mm away.", other->layer,
                                     (long long)other->feature_id, other->fate,
                                     pk_say_number(told, other->nearest.distance_mm))});
}

/* The id of the nearest of the feature's rows, if it lies where the feature's source does. */
static int64_t row_at_place(pk_explanation *told, const char *sql) {
    pk_query rows = pk_query_begin(told->database, sql,
                                   PK_VALUES(pk_text(told->layer), pk_integer(told->feature_id)));
    int64_t id = 0;
    for (double least_mm = told->distance_mm + SAME_MM; pk_query_next(rows);) {
        approach nearest = approach_blob(told, pk_query_blob(rows, 1));
        if (nearest.distance_mm < least_mm) {
            least_mm = nearest.distance_mm;
            id = pk_query_integer(rows, 0);
            told->station = nearest.station;
        }
    }
    pk_query_end(rows);
    return id;
}

pk_status pk_explanation_find_place(pk_explanation *told, pk_error *error) {
    candidate_list candidates = gather(told);
    const candidate *meant = take_best(candidates);
    if (!meant)
        return pk_fail(error, PK_BAD_USAGE, "%s: nothing lies near %s", told->path,
                       pk_say_place(told, told->place));
    told->layer = meant->layer;
    told->feature_id = meant->feature_id;
    told->distance_mm = meant->nearest.distance_mm;
    if (told->distance_mm > FURTHEST_MM && !meant->nearest.inside)
        return pk_fail(error, PK_BAD_USAGE,
                       "%s: nothing lies within %.0f mm of %s on the map; the nearest is %s:%lld "
                       "at %s, %s mm away (X,Y are in the map's coordinate system)",
                       told->path, FURTHEST_MM, pk_say_place(told, told->place), meant->layer,
                       (long long)meant->feature_id, pk_say_place(told, meant->nearest.place),
                       pk_say_number(told, told->distance_mm));
    list_nearby(told, candidates);
    if (told->distance_mm <= FURTHEST_MM) {
        told->segment_id = row_at_place(
            told, "SELECT a.id, geom FROM perkal_agent_features f JOIN perkal_agents a "
                  "ON a.id = agent_id WHERE layer = ? AND feature_id = ? AND kind = 'segment'");
        if (!told->segment_id)
            told->removal_id =
                row_at_place(told, "SELECT s.id, geom FROM perkal_removals JOIN perkal_states s "
                                   "ON s.id = state_id WHERE layer = ? AND feature_id = ?");
    }
    return pk_explanation_find_feature(told, error);
}
