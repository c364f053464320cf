/* The borders and the outline are noded together, and each piece of the plane that results is given
 * to a face. So the polygons are a partition even if two smoothed borders should cross. */
#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/ring_tracing.h"
#include "geometry/thin.h"
#include "measures/cover/outline.h"
#include "operators/cover/borders.h"

static const double DUST_CELLS = 4;

typedef struct drawer {
    const pk_numbered_faces *faces;
    const pk_mosaic *mosaic;
    pk_working_map *working;
    pk_arena *arena;
    pk_faces pieces;
    uint32_t *face_of;    /* for each piece; PK_NO_INDEX if it is not covered */
    uint32_t *main_piece; /* for each face, its largest; 0 if it has none */
    uint32_t *feature_of; /* for each face, the feature that shows it */
    pk_drawing_plan plan;
} drawer;

static uint16_t class_of_face(const drawer *d, uint32_t face) {
    return d->mosaic->class_of[d->faces->owners.items[face]];
}

static uint32_t face_at(const drawer *d, pk_point place) {
    return d->faces->of_cell[pk_cell_at(&d->mosaic->raster, place)];
}

static void label_old_pieces(drawer *d) {
    d->face_of = PK_NEW(d->arena, uint32_t, d->pieces.count);
    for (size_t i = 0; i < d->pieces.count; i++) {
        const pk_path_id *id = d->pieces.items[i].parts.items;
        d->face_of[i] = PK_NO_INDEX;
        if (!d->pieces.items[i].parts.count)
            continue;
        pk_feature part = pk_part_at(&d->working->map.features[id->feature], id->path);
        d->face_of[i] = face_at(d, pk_middle_of_part(d->arena, &part));
    }
}

/* The outline is the first feature, and each border one more. */
static pk_dataset *with_outline(const drawer *d, pk_face_borders borders) {
    const pk_mosaic *m = d->mosaic;
    pk_path_list outline = pk_outline_of(d->arena, &d->pieces, m->layer,
                                         pk_epsilon(pk_layer_limits(d->working, m->layer)) / 2);
    /* The old junctions along a straight frame are no vertices of it. */
    for (pk_path *ring = outline.items; ring < outline.items + outline.count; ring++) {
        double hair = pk_rounding_at(*ring->line.points);
        bool *keep = pk_thin_marks(d->arena, ring->line, hair, NULL);
        pk_thin_further(ring->line, keep, hair, NULL);
        ring->line = pk_line_marked(d->arena, ring->line, keep);
    }
    pk_dataset *all = PK_ZEROED(d->arena, pk_dataset, 1);
    *all = (pk_dataset){.layer_count = 1,
                        .features = PK_ZEROED(d->arena, pk_feature, borders.count + 1),
                        .feature_count = borders.count + 1};
    all->features[0] = (pk_feature){.paths = outline.items, .path_count = outline.count};
    for (size_t i = 0; i < borders.count; i++) {
        pk_path path = {borders.items[i].line, PK_ROLE_LINE};
        all->features[i + 1] = (pk_feature){.paths = PK_COPY(d->arena, pk_path, &path, 1),
                                            .path_count = path.line.count > 1};
    }
    return all;
}

/* Each piece goes to the face that its longest border names. */
static void cut_new_pieces(drawer *d, pk_face_borders borders) {
    const pk_dataset *all = with_outline(d, borders);
    pk_graph *graph = PK_NEW(d->arena, pk_graph, 1);
    *graph = pk_graph_build(d->arena, d->working->arena, all);
    d->pieces = pk_faces_build(d->arena, all, graph);
    d->face_of = PK_NEW(d->arena, uint32_t, d->pieces.count);
    double *longest = PK_ZEROED(d->arena, double, d->pieces.count);
    for (size_t i = 0; i < d->pieces.count; i++)
        d->face_of[i] =
            d->pieces.items[i].parts.count ? face_at(d, d->pieces.items[i].place) : PK_NO_INDEX;
    for (size_t b = 0; b < borders.count; b++) {
        pk_route route = all->features[b + 1].path_count ? *graph->routes[b + 1] : (pk_route){0};
        for (size_t i = 0; i < 2 * route.use_count; i++) {
            pk_arc_use use = route.uses[i / 2];
            uint32_t piece = d->pieces.of_bank[2 * use.arc + (i % 2 != use.reversed)];
            if (!d->pieces.items[piece].parts.count ||
                use.to_station - use.from_station <= longest[piece])
                continue;
            longest[piece] = use.to_station - use.from_station;
            d->face_of[piece] = i % 2 ? borders.items[b].right : borders.items[b].left;
        }
    }
}

static void find_main_pieces(drawer *d) {
    d->main_piece = PK_ZEROED(d->arena, uint32_t, d->faces->owners.count);
    for (uint32_t i = 0; i < d->pieces.count; i++) {
        uint32_t *main = d->face_of[i] == PK_NO_INDEX ? NULL : &d->main_piece[d->face_of[i]];
        if (main && (!*main || d->pieces.items[i].area > d->pieces.items[*main].area))
            *main = i;
    }
}

/* What the outline or a crossing has cut from a face, or a last crumb of a feature. */
static bool is_a_scrap(const drawer *d, uint32_t piece) {
    const pk_mosaic *m = d->mosaic;
    uint32_t face = d->face_of[piece];
    if (face == PK_NO_INDEX)
        return d->pieces.items[piece].parts.count > 0;
    uint32_t owner = d->faces->owners.items[face];
    double area = d->pieces.items[piece].area, dust = DUST_CELLS * pk_cell_area(m);
    if (d->main_piece[face] != piece)
        return area < m->classes[class_of_face(d, face)].limits->min_area;
    return area < dust && m->areas[owner] > 2 * dust && !pk_is_protected(d->working, owner);
}

/* A scrap joins the piece beside it. */
static void join_scraps(drawer *d) {
    const pk_mosaic *m = d->mosaic;
    const uint32_t *of_bank = d->pieces.of_bank;
    bool *is_scrap = PK_NEW(d->arena, bool, d->pieces.count);
    for (uint32_t i = 0; i < d->pieces.count; i++)
        is_scrap[i] = is_a_scrap(d, i);
    for (bool goes_on = true; goes_on;) {
        goes_on = false;
        for (size_t bank = 0; bank < 2 * d->pieces.graph->arc_count; bank++) {
            uint32_t own = of_bank[bank], other = of_bank[bank ^ 1];
            if (!is_scrap[own] || is_scrap[other] || d->face_of[other] == PK_NO_INDEX)
                continue;
            bool is_dust = d->pieces.items[own].area < DUST_CELLS * pk_cell_area(m);
            if (d->face_of[own] != PK_NO_INDEX && !is_dust &&
                pk_is_forbidden(&m->legend, class_of_face(d, d->face_of[own]),
                                class_of_face(d, d->face_of[other])))
                continue;
            d->face_of[own] = d->face_of[other];
            is_scrap[own] = false;
            goes_on = true;
        }
    }
}

/* Faces of one class that have come to share a border are one. */
static void join_equals(drawer *d) {
    uint32_t *sets = pk_sets_create(d->arena, d->faces->owners.count);
    for (size_t arc = 0; arc < d->pieces.graph->arc_count; arc++) {
        uint32_t left = d->face_of[d->pieces.of_bank[2 * arc]],
                 right = d->face_of[d->pieces.of_bank[2 * arc + 1]];
        if (left != PK_NO_INDEX && right != PK_NO_INDEX &&
            class_of_face(d, left) == class_of_face(d, right))
            pk_sets_join(sets, left, right);
    }
    for (size_t i = 0; i < d->pieces.count; i++)
        if (d->face_of[i] != PK_NO_INDEX)
            d->face_of[i] = pk_sets_find(sets, d->face_of[i]);
}

/* The face that has a feature's ground, or PK_NO_INDEX. */
static uint32_t face_of_feature(const drawer *d, uint32_t feature) {
    uint32_t face = d->faces->of_cell[d->mosaic->homes[feature]];
    return d->face_of[d->main_piece[face]];
}

typedef struct claim {
    double strength;
    uint32_t feature, face;
} claim;

static int strongest_first(const void *one, const void *other) {
    const claim *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(b->strength, a->strength), PK_COMPARE(a->feature, b->feature),
                      PK_COMPARE(a->face, b->face));
}

static bool is_face(const drawer *d, uint32_t feature) {
    return d->mosaic->class_of[feature] != PK_NO_CLASS &&
           d->working->map.features[feature].path_count;
}

/* A face is shown by the protected feature in it, or else by the largest of its class. Returns for
 * each feature whether it shows one. */
static bool *choose_features(drawer *d) {
    const pk_dataset *map = &d->working->map;
    size_t count = d->faces->owners.count;
    PK_LIST(claim) claims = {0};
    for (uint32_t f = 0; f < map->feature_count; f++) {
        uint32_t face = is_face(d, f) ? face_of_feature(d, f) : PK_NO_INDEX;
        if (face != PK_NO_INDEX && class_of_face(d, face) == d->mosaic->class_of[f])
            PK_PUSH(
                d->arena, claims,
                (claim){pk_is_protected(d->working, f) ? INFINITY : d->mosaic->areas[f], f, face});
    }
    for (uint32_t face = 0; face < count; face++)
        if (d->face_of[d->main_piece[face]] == face)
            PK_PUSH(d->arena, claims,
                    (claim){d->pieces.items[d->main_piece[face]].area / 2,
                            d->faces->owners.items[face], face});
    PK_SORT(claims, strongest_first);
    bool *stays = PK_ZEROED(d->arena, bool, map->feature_count);
    d->feature_of = memset(PK_NEW(d->arena, uint32_t, count), 0xFF, count * sizeof(uint32_t));
    for (const claim *own = claims.items; claims.count--; own++)
        if (!stays[own->feature] && d->feature_of[own->face] == PK_NO_INDEX &&
            is_face(d, own->feature)) {
            stays[own->feature] = true;
            d->feature_of[own->face] = own->feature;
        }
    return stays;
}

/* A piece that has come apart from its feature is a new one, unless that had several parts. */
static pk_index_list add_features(drawer *d, const bool *stays) {
    const pk_dataset *map = &d->working->map;
    pk_index_list origins = {0};
    for (uint32_t face = 0; face < d->faces->owners.count; face++) {
        uint32_t owner = d->faces->owners.items[face];
        if (d->feature_of[face] != PK_NO_INDEX || d->face_of[d->main_piece[face]] != face)
            continue;
        bool is_part = stays[owner] && pk_is_multipart(&map->features[owner]);
        d->feature_of[face] = is_part ? owner : (uint32_t)(map->feature_count + origins.count);
        if (!is_part)
            PK_PUSH(d->arena, origins, owner);
    }
    return origins;
}

static uint32_t feature_on(const drawer *d, size_t bank) {
    uint32_t face = d->face_of[d->pieces.of_bank[bank]];
    return face == PK_NO_INDEX ? face : d->feature_of[face];
}

static void draw_features(drawer *d, pk_index_list origins) {
    const pk_dataset *map = &d->working->map;
    size_t count = map->feature_count + origins.count;
    pk_borders *borders = PK_ZEROED(d->arena, pk_borders, count);
    for (size_t bank = 0; bank < 2 * d->pieces.graph->arc_count; bank++)
        if (feature_on(d, bank) != PK_NO_INDEX && feature_on(d, bank) != feature_on(d, bank ^ 1))
            PK_PUSH(d->arena, borders[feature_on(d, bank)],
                    (pk_border){d->pieces.graph->arcs[bank / 2].source.line, bank % 2});
    for (uint32_t f = 0; f < count; f++) {
        if (!borders[f].count)
            continue;
        bool is_added = f >= map->feature_count;
        uint32_t model = is_added ? origins.items[f - map->feature_count] : f;
        const pk_feature *old = &map->features[model];
        pk_path_list rings = pk_trace_polygons(
            d->arena, borders[f], old->path_count && pk_line_area(old->paths->line) < 0);
        for (size_t p = 0; p < rings.count; p++)
            rings.items[p].line = pk_line_copy(d->working->arena, rings.items[p].line);
        PK_PUSH(d->arena, d->plan.drawings,
                (pk_redrawing){model, rings.items, rings.count,
                               .added_to = is_added ? map->layer_names[old->layer] : NULL,
                               .rule = is_added ? "size.min_width" : NULL});
    }
}

static void retire(drawer *d, uint32_t feature) {
    uint32_t face = face_of_feature(d, feature);
    bool is_small = d->mosaic->areas[feature] < pk_feature_limits(d->working, feature)->min_area;
    bool is_equal = face != PK_NO_INDEX && class_of_face(d, face) == d->mosaic->class_of[feature];
    PK_PUSH(d->arena, d->plan.drawings,
            (pk_redrawing){feature, .fate = face == PK_NO_INDEX ? PK_ELIMINATED : PK_MERGED,
                           .heir = face == PK_NO_INDEX ? face : d->feature_of[face],
                           .rule = is_equal   ? NULL
                                   : is_small ? "size.min_area"
                                              : "size.min_width"});
}

pk_drawing_plan pk_draw_faces(const pk_numbered_faces *faces, const pk_face_borders *borders) {
    pk_working_map *working = faces->mosaic->working;
    /* The working map's arena only lends room to build a graph, and is rewound. */
    drawer d = {faces, faces->mosaic, working, working->scratch,
                .pieces = pk_faces_of_layer(working->scratch, working->arena, &working->map,
                                            faces->mosaic->layer)};
    if (borders)
        cut_new_pieces(&d, *borders);
    else
        label_old_pieces(&d);
    find_main_pieces(&d);
    if (borders)
        join_scraps(&d);
    join_equals(&d);
    const bool *stays = choose_features(&d);
    draw_features(&d, add_features(&d, stays));
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        if (is_face(&d, f) && !stays[f])
            retire(&d, f);
    return d.plan;
}
