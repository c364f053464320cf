#include "workflows/audit/tables.h"

static void count_relatives(const pk_run *run, const pk_dataset *map, pk_audit_tables *findings) {
    for (size_t f = 0; f < map->feature_count; f++) {
        pk_layer_match *match = &findings->matches[map->features[f].layer];
        bool is_new = findings->result && !findings->lineage.ancestors[f].count;
        if (is_new && !map->features[f].path_count)
            continue;
        match->result_features++;
        match->added += is_new;
    }
    for (size_t f = 0; findings->result && f < run->dataset.feature_count; f++) {
        pk_layer_match *match = &findings->matches[run->dataset.features[f].layer];
        pk_relatives heirs = findings->lineage.heirs[f];
        match->source_features++;
        match->merged += heirs.count && findings->lineage.ancestors[*heirs.features].count > 1;
        match->split += heirs.count > 1;
        match->dropped += !heirs.count;
        match->excused += !heirs.count && pk_is_unwanted(&findings->lineage, f);
    }
    for (size_t i = 0; i < findings->links.count; i++) {
        pk_link link = findings->links.items[i];
        findings->matches[run->dataset.features[link.source].layer].links_by_geometry +=
            link.matched_by == pk_by_geometry;
    }
}

/* A merged feature lives on as the first of its ancestors, with the paths of all its pieces. */
static pk_lineage_record trace(pk_arena *arena, const pk_audit_tables *findings, uint32_t f,
                               pk_feature *after) {
    pk_relatives heirs = findings->lineage.heirs[f];
    PK_LIST(pk_path) paths = {0};
    bool kept = false;
    for (size_t h = 0; h < heirs.count; h++) {
        const pk_feature *heir = &findings->result->dataset.features[heirs.features[h]];
        if (*findings->lineage.ancestors[heirs.features[h]].features != f)
            continue;
        kept = true;
        for (size_t p = 0; p < heir->path_count; p++)
            PK_PUSH(arena, paths, heir->paths[p]);
    }
    after->paths = paths.items;
    after->path_count = paths.count;
    if (heirs.count)
        return (pk_lineage_record){.fate = kept ? PK_KEPT : PK_MERGED, .heir = *heirs.features};
    return (pk_lineage_record){
        .fate = PK_ELIMINATED,
        .rule = pk_is_unwanted(&findings->lineage, f) ? "keep" : findings->lineage.thinned_by[f],
        .heir = PK_NO_INDEX};
}

/* The store expects a map that numbers its features as the source does. The result's own follow
 * those, to be named as heirs. */
static void write_sources(pk_run *run, const pk_audit_tables *findings, pk_result result) {
    size_t count = run->dataset.feature_count;
    pk_dataset view = run->dataset;
    view.feature_count += result.map->feature_count;
    view.features = PK_NEW(&run->arena, pk_feature, view.feature_count);
    pk_history history = {.lineage = PK_NEW(&run->arena, pk_lineage_record, count)};
    for (uint32_t f = 0; f < count; f++) {
        pk_lineage_record *lineage = &history.lineage[f];
        view.features[f] = run->dataset.features[f];
        *lineage = findings->result ? trace(&run->arena, findings, f, &view.features[f])
                                    : (pk_lineage_record){.fate = PK_KEPT, .heir = PK_NO_INDEX};
        lineage->heir += lineage->heir == PK_NO_INDEX ? 0 : (uint32_t)count;
    }
    for (size_t f = 0; f < result.map->feature_count; f++)
        view.features[count + f] = result.map->features[f];
    result.map = &view;
    result.history = &history;
    pk_result_write_sources(&result);
}

/* The result's layers are written under the names that the tables know them by. */
pk_status pk_audit_write_map(pk_run *run, const pk_counterpart *result) {
    if (!result)
        return pk_run_write_layers(run, &run->source, &run->dataset);
    pk_source renamed = run->compared;
    renamed.layers.items =
        PK_COPY(&run->arena, pk_source_layer, renamed.layers.items, renamed.layers.count);
    for (size_t i = 0; i < renamed.layers.count; i++)
        renamed.layers.items[i].name = result->dataset.layer_names[i];
    return pk_run_write_layers(run, &renamed, &result->dataset);
}

void pk_audit_write_tables(pk_run *run, pk_audit_tables *findings) {
    pk_result result = {.database = &run->tables,
                        .monitor = &run->monitor,
                        .source = &run->source,
                        .map = findings->result ? &findings->result->dataset : &run->dataset,
                        .graph = &(pk_graph){0},
                        .history = &findings->history,
                        .original = findings->result ? &run->dataset : NULL,
                        .is_for_summary = !run->job.output};
    count_relatives(run, result.map, findings);
    if (!run->job.output)
        pk_result_open_in_memory(&run->tables);
    pk_result_write_quality(&result);
    pk_result_write_matching(&result, findings->matches, findings->links);
    if (run->job.output) {
        write_sources(run, findings, result);
        pk_result_write_agents(&result);
        pk_result_write_states(&result);
        pk_run_write_styles(run, result.map);
    }
}
