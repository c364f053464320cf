/* A spoke continues its arm, and takes its attributes. A piece of a median takes those of the most
 * important side beside it. */
#include "operators/collapse/narrow_meshes.h"

static pk_point middle_of(pk_arena *arena, pk_line line) {
    pk_track track = pk_track_of_source(arena, line);
    return pk_track_at(track, pk_track_last(track) / 2);
}

static double distance_to(pk_line line, pk_point p) {
    return sqrt(pk_line_distance_squared(line, p));
}

static uint32_t side_beside(const pk_collapse_pass *pass, const pk_narrow_mesh *mesh, pk_line bone,
                            double width) {
    pk_point middle = middle_of(pass->working->scratch, bone);
    uint32_t best = PK_NO_INDEX;
    for (size_t i = 0; i < mesh->ways.count; i++) {
        uint32_t link = mesh->ways.items[i] / 2;
        if (distance_to(pass->network.links[link].line, middle) <= width &&
            (best == PK_NO_INDEX || pk_link_outranks(pass, link, best)))
            best = link;
    }
    return best == PK_NO_INDEX ? mesh->ways.items[0] / 2 : best;
}

/* The nearest piece of the median; of a star, the nearest spoke. */
static uint32_t nearest_bone(const pk_skeleton *skeleton, pk_point place) {
    const pk_bone *bones = skeleton->bones.items;
    uint32_t nearest = 0;
    for (uint32_t b = 1; b < skeleton->bones.count; b++)
        if ((bones[b].port == PK_NO_PORT) == (bones[0].port == PK_NO_PORT) &&
            distance_to(bones[b].line, place) < distance_to(bones[nearest].line, place))
            nearest = b;
    return nearest;
}

static bool is_left(const pk_collapse_pass *pass, size_t link, uint32_t feature) {
    return pass->owners[link] == feature && !pass->in_mesh[link];
}

/* The links from `first` on that one path draws without a break; `end` is set to the next. */
static pk_path run_from(const pk_collapse_pass *pass, size_t first, size_t *end) {
    pk_line line = pass->network.links[first].line;
    for (*end = first + 1; *end < pass->network.link_count && pass->continues[*end] &&
                           is_left(pass, *end, pass->owners[first]);
         ++*end)
        line.count += pass->network.links[*end].line.count - 1;
    line.closed = pk_same(line.points[0], line.points[line.count - 1]);
    return (pk_path){line, PK_ROLE_LINE};
}

/* Draws what is left of the feature to which `link` belongs, and tells whether anything is. A
 * single line that is cut in two becomes two features, since its layer may allow no parts. */
static bool redraw_rest(pk_view *trial, size_t link) {
    pk_narrow_mesh *mesh = trial->subject;
    const pk_collapse_pass *pass = mesh->pass;
    const pk_network_link *links = pass->network.links;
    pk_working_map *working = trial->working;
    uint32_t feature = pass->owners[link];
    const pk_feature *before = &working->map.features[feature];
    size_t i = link;
    while (i && *links[i - 1].features == *links[link].features)
        i--;
    PK_LIST(pk_path) kept = {0};
    for (size_t p = 0; p < before->path_count; p++)
        if (before->paths[p].role != PK_ROLE_LINE)
            PK_PUSH(working->scratch, kept, before->paths[p]);
    while (i < pass->network.link_count && *links[i].features == *links[link].features) {
        size_t first = i++;
        if (!is_left(pass, first, feature))
            continue;
        pk_path run = run_from(pass, first, &i);
        if (!kept.count || before->path_count > 1) {
            PK_PUSH(working->scratch, kept, run);
            continue;
        }
        pk_revision *rest = pk_change_add(trial, pass->layer, feature, &run, 1);

        PK_PUSH(working->scratch, mesh->transfers, (pk_link_transfer){first, i, rest->feature});
    }
    if (kept.count)
        pk_change_redraw(trial, feature, kept.items, kept.count);
    return kept.count > 0;
}

void pk_replace_mesh(pk_view *trial, const pk_skeleton *skeleton) {
    const pk_narrow_mesh *mesh = trial->subject;
    const pk_collapse_pass *pass = mesh->pass;
    pk_working_map *working = trial->working;
    for (size_t b = 0; b < skeleton->bones.count; b++) {
        pk_bone bone = skeleton->bones.items[b];
        uint32_t model = bone.port == PK_NO_PORT
                             ? side_beside(pass, mesh, bone.line, skeleton->width)
                             : mesh->arms[bone.port];
        pk_path path = {pk_line_copy(working->arena, bone.line), PK_ROLE_LINE};
        pk_follow_direction(working, pass->owners[model], path.line);
        pk_change_add(trial, pass->layer, pass->owners[model], &path, 1);
    }
    pk_fate fate = skeleton->bones.items[0].port == PK_NO_PORT ? PK_MERGED : PK_COLLAPSED;
    for (size_t i = 0; i < mesh->ways.count; i++) {
        size_t link = mesh->ways.items[i] / 2, first = 0;
        while (pass->owners[mesh->ways.items[first] / 2] != pass->owners[link])
            first++;
        if (first < i || redraw_rest(trial, link))
            continue;
        pk_point middle = middle_of(working->scratch, pass->network.links[link].line);
        pk_change_retire(trial, pass->owners[link], fate,
                         (uint32_t)working->map.feature_count + nearest_bone(skeleton, middle));
    }
}
