/* Features that met in the source must meet on the map, and lines must end where they joined. */
#include "constraints/density/spared.h"
#include "constraints/topology/clipped_source.h"
#include "constraints/topology/contacts.h"

const pk_constraint PK_CONNECTIONS = {.name = "connections",
                                      .code = "G5",
                                      .element = "topological consistency",
                                      .unit = "count",
                                      .items = "features",
                                      .fault = "two features that met in the source are apart",
                                      .family = PK_FAMILY_TOPOLOGY,
                                      .weight = PK_BINDS,
                                      .audit = pk_inspect_contacts,
                                      .audits_trials = true,
                                      .compares = true};

/* An end this close to a line, on the ground, lies on it. */
static const double JOINED_METRES = 0.001;

static bool is_on_small_part(const pk_contact_case *with, pk_path_id id) {
    while (id.path && pk_path_at(&with->source, id)->role == PK_ROLE_HOLE)
        id.path--;
    return pk_is_small_ring(with, id);
}

static bool has_collapsed(const pk_contact_case *with, uint32_t feature) {
    return pk_dimension_of(&with->map, with->heirs[feature].features[0]) <
           pk_dimension_of(&with->source, feature);
}

/* What became a point cannot keep its contacts; what became a line keeps those with lines. */
static bool may_let_go(const pk_contact_case *with, uint32_t one, uint32_t other) {
    if (pk_has_reaches(with->subject, one))
        return pk_dimension_of(&with->source, other) != 1;
    return has_collapsed(with, one) &&
           (pk_dimension_of(&with->map, with->heirs[one].features[0]) == 0 ||
            pk_dimension_of(&with->source, other) != 1);
}

static bool was_trimmed_off(const pk_contact_case *with, const pk_meeting *meeting) {
    return pk_is_spared(with->subject, meeting->paths[0].feature, meeting->place) ||
           pk_is_spared(with->subject, meeting->paths[1].feature, meeting->place);
}

/* The greatest of a pair's meetings, or NULL if the map need not show them: parts too small to show
 * owe nothing, and polygons must share a visible stretch or patch. */
static const pk_meeting *owed_meeting(const pk_contact_case *with, pk_meetings was) {
    const pk_meeting *greatest = NULL;
    double length = 0;
    double area = 0;
    for (const pk_meeting *meeting = was.items; meeting < was.items + was.count; meeting++) {
        if (is_on_small_part(with, meeting->paths[0]) ||
            is_on_small_part(with, meeting->paths[1]) || was_trimmed_off(with, meeting))
            continue;
        *(meeting->kind == PK_MEET_ON_GROUND ? &area : &length) += meeting->size;
        if (!greatest || (meeting->kind != PK_MEET_ON_GROUND && meeting->size > greatest->size))
            greatest = meeting;
    }
    const pk_path_id *paths = was.items->paths;
    const pk_limits *limits = pk_limits_of(with->subject, with->subject->source, paths[0].feature);
    bool are_areas = pk_dimension_of(&with->source, paths[0].feature) == 2 &&
                     pk_dimension_of(&with->source, paths[1].feature) == 2;
    return are_areas && length < pk_epsilon(limits) && area < pow(limits->line_width, 2) ? NULL
                                                                                         : greatest;
}

/* How near to `place` the heirs of two features meet; INFINITY if they do not. */
static double nearest_meeting(const pk_contact_case *with, const pk_path_id *paths,
                              pk_point place) {
    pk_relatives ones = with->heirs[paths[0].feature];
    pk_relatives others = with->heirs[paths[1].feature];
    double least = INFINITY;
    for (size_t i = 0; i < ones.count; i++)
        for (size_t k = 0; k < others.count; k++) {
            if (ones.features[i] == others.features[k])
                return 0;
            pk_meetings now =
                pk_meetings_between(&with->map.meetings, ones.features[i], others.features[k]);
            for (size_t m = 0; m < now.count; m++)
                least = pk_min(least, pk_distance(place, now.items[m].place));
        }
    return least;
}

static double distance_to_heirs(const pk_contact_case *with, uint32_t feature, pk_point p) {
    pk_point place;
    uint32_t heir = 0;
    return pk_nearest_line(&with->map.faces.index,
                           (pk_labelled){with->map.lineages, with->source.lineages[feature]}, p,
                           pk_nearest_tip(with, feature, p, &place, &heir), &place);
}

static bool was_merged(const pk_contact_case *with, uint32_t feature) {
    return with->subject->lineage.ancestors[with->heirs[feature].features[0]].count > 1;
}

/* Notes a line that ended on its partner and no longer does. Merging does away with ends and with
 * borders, so then the contact alone is owed. */
static bool judge_end(const pk_contact_case *with, const pk_meeting *meeting, size_t which) {
    uint32_t line = meeting->paths[which].feature;
    pk_path_id partner = meeting->paths[1 - which];
    const pk_spec *spec = with->subject->spec;
    double reach = pk_recognition_reach(spec);
    if (!meeting->ends[which] || was_trimmed_off(with, meeting) || was_merged(with, line) ||
        with->specks[partner.feature][partner.path] ||
        (pk_dimension_of(&with->source, partner.feature) == 2 && was_merged(with, partner.feature)))
        return false;
    pk_fault fault = {.unit = "mm", .other = with->heirs[partner.feature].features[0]};
    if (pk_nearest_tip(with, line, meeting->place, &fault.place, &fault.feature) > reach)
        return false;
    double distance = distance_to_heirs(with, partner.feature, fault.place);
    if (distance <= JOINED_METRES * 1000 * spec->ground_per_mm / spec->scale_denominator ||
        pk_was_handed_over(with, meeting))
        return false;
    fault.value = distance / spec->ground_per_mm;
    fault.reason = nearest_meeting(with, meeting->paths, fault.place) <= reach
                       ? "the line overshoots the feature on which it ended"
                       : "the line stops short of the feature on which it ended";
    pk_note_fault(with->findings, &PK_CONNECTIONS, fault);
    return true;
}

static size_t count_ends(pk_meetings meetings, uint32_t line) {
    size_t count = 0;
    for (const pk_meeting *at = meetings.items; meetings.count--; at++)
        count += at->ends[at->paths[1].feature == line];
    return count;
}

/* Settles the usual case without telling ends apart, which fails on a short line that has moved. */
static bool keeps_its_ends(const pk_contact_case *with, pk_meetings was, uint32_t line,
                           uint32_t partner) {
    pk_relatives lines = with->heirs[line];
    pk_relatives partners = with->heirs[partner];
    size_t count = 0;
    for (size_t i = 0; i < lines.count; i++)
        for (size_t k = 0; k < partners.count; k++)
            count += count_ends(
                pk_meetings_between(&with->map.meetings, lines.features[i], partners.features[k]),
                lines.features[i]);
    return count >= count_ends(was, line);
}

static void judge_pair(const pk_contact_case *with, pk_meetings was) {
    const pk_path_id *paths = was.items->paths;
    uint32_t one = paths[0].feature;
    uint32_t other = paths[1].feature;
    if (!with->heirs[one].count || !with->heirs[other].count || may_let_go(with, one, other) ||
        may_let_go(with, other, one))
        return;
    if (pk_must_move(with->subject, one, other, false) ||
        pk_must_move(with->subject, other, one, false))
        return;
    bool noted = false;
    bool kept[] = {keeps_its_ends(with, was, one, other), keeps_its_ends(with, was, other, one)};
    for (size_t i = 0; i < was.count; i++)
        noted |= (!kept[0] && judge_end(with, &was.items[i], 0)) ||
                 (!kept[1] && judge_end(with, &was.items[i], 1));
    if (noted || isfinite(nearest_meeting(with, paths, was.items->place)))
        return;
    const pk_meeting *owed = owed_meeting(with, was);
    if (!owed || pk_was_handed_over(with, owed))
        return;
    double apart = pk_max(distance_to_heirs(with, one, owed->place),
                          distance_to_heirs(with, other, owed->place));
    pk_note_fault(with->findings, &PK_CONNECTIONS,
                  (pk_fault){.place = owed->place,
                             .value = apart / with->subject->spec->ground_per_mm,
                             .unit = "mm",
                             .feature = with->heirs[one].features[0],
                             .other = with->heirs[other].features[0]});
}

void pk_check_connections(const pk_contact_case *with) {
    const pk_dataset *map = with->map.faces.dataset;
    for (size_t f = 0; f < map->feature_count; f++)
        pk_note_items(with->findings, &PK_CONNECTIONS, map->features[f].layer,
                      map->features[f].path_count > 0);
    pk_meetings pair;
    for (size_t at = 0; (pair = pk_next_meetings(&with->source.meetings, &at)).count;)
        judge_pair(with, pair);
}
