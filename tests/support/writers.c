#include "support/writers.h"

#include <cpl_vsi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "perkal/perkal.h"
#include "support/layers.h"
#include "support/query.h"

static const char EARLIER[] = "an earlier output\n";

static const char RULES[] = "scale: 1:1000000\n"
                            "layers:\n"
                            "  lakes: {merge: {within: 0.3mm}}\n"
                            "  roads: {keep: class <> 'track'}\n"
                            "  places: {constraints: {legibility: {symbol_size: 0.5mm}}}\n"
                            "series: [{scale: 1:1000000}, {scale: 1:2000000}]\n";

static pk_status generalize(const pk_job *job, const pk_rules *rules, pk_error *error) {
    return pk_generalize(job, rules, NULL, error);
}

static pk_status export_roads(const pk_job *job, const pk_rules *rules, pk_error *error) {
    pk_job one = *job;
    one.layers = (const char *[]){"roads"};
    one.layer_count = 1;
    return pk_generalize(&one, rules, NULL, error);
}

static pk_status map_only(const pk_job *job, const pk_rules *rules, pk_error *error) {
    pk_job bare = *job;
    bare.map_only = true;
    return pk_generalize(&bare, rules, NULL, error);
}

static pk_status series(const pk_job *job, const pk_rules *rules, pk_error *error) {
    return pk_series(job, rules, NULL, error);
}

static pk_status tiles(const pk_job *job, const pk_rules *rules, pk_error *error) {
    pk_job alone = *job;
    alone.map_only = true;
    pk_rules *zoomed = NULL;
    pk_status status = pk_rules_sheet(rules, 0, &zoomed, error);
    if (!status)
        status = pk_rules_set_zooms(zoomed, "8", error);
    if (!status)
        status = pk_series(&alone, zoomed, NULL, error);
    pk_rules_free(zoomed);
    return status;
}

static pk_status audit(const pk_job *job, const pk_rules *rules, pk_error *error) {
    pk_job both = *job;
    both.inputs = (const char *[]){job->inputs[0], "stored.gpkg"};
    both.input_count = 2;
    return pk_audit(&both, rules, NULL, NULL, NULL, error);
}

static pk_status compare(const pk_job *job, const pk_rules *rules, pk_error *error) {
    pk_job all = *job;
    all.inputs = (const char *[]){job->inputs[0], "stored.gpkg", job->inputs[0]};
    all.input_count = 3;
    return pk_audit(&all, rules, NULL, NULL, NULL, error);
}

static pk_status segment(const pk_job *job, const pk_rules *rules, pk_error *error) {
    return pk_segment_map(job, rules, PK_SEGMENT_WITH_TREE, error);
}

static pk_status replay(const pk_job *job, const pk_rules *rules, pk_error *error) {
    (void)rules;
    return pk_replay(job, "stored.gpkg", error);
}

static pk_status report(const pk_job *job, const pk_rules *rules, pk_error *error) {
    (void)rules;
    return pk_report(job, error);
}

static pk_status draft_rules(const pk_job *job, const pk_rules *rules, pk_error *error) {
    (void)rules;
    char *text = NULL;
    pk_status status = pk_rules_draft(job, "1:1000000", &text, error);
    free(text);
    return status;
}

static pk_status tune(const pk_job *job, const pk_rules *rules, pk_error *error) {
    pk_tune_options options = {.size = sizeof options,
                               .variations = {(const char *[]){"search.max_states=5,10"}, 1}};
    return pk_tune(job, rules, &options, error);
}

const writer WRITERS[] = {
    {"in.gpkg", "out/map.gpkg", .call = generalize},
    {"in.gpkg", "out", series, .files = {"out/1000000.gpkg", "out/2000000.gpkg", "out/index.html"}},
    {"in.gpkg", "out/audit.gpkg", .call = audit},
    {"in.gpkg", "out", compare, .files = {"out/1-stored.gpkg", "out/2-in.gpkg", "out/index.html"}},
    {"in.gpkg", "out/segments.gpkg", .call = segment},
    {"in.gpkg", "out/again.gpkg", .call = replay},
    {"stored.gpkg", "out/page.html", .call = report},
    {"stored.gpkg", "out/sheet.svg", .call = report},
    {"stored.gpkg", "out/quality.xml", .call = report},
    {"in.gpkg", "out/draft.yaml", .call = draft_rules},
    {"in.gpkg", "out/map.mbtiles", tiles,
     .files = {"out/map.mbtiles", "out/map.mbtiles.style.json"}},
    {"in.gpkg", "out/study.gpkg", tune, .grows = true},
    {"in.gpkg", "out/bare.gpkg", .call = map_only},
    {"in.gpkg",
     "out/map.shp",
     export_roads,
     {"out/map.shp", "out/map.shp.gpkg", "out/map.shx", "out/map.dbf", "out/map.prj",
      "out/map.cpg"},
     .has_side_files = true},
    {"in.gpkg",
     "out/map.csv",
     export_roads,
     {"out/map.csv", "out/map.csv.gpkg", "out/map.csvt", "out/map.prj"},
     .has_side_files = true},
    {"in.gpkg", "out/map.gml", map_only, {"out/map.gml", "out/map.xsd"}, .has_side_files = true},
    {"in.gpkg", "out/map.geojson", map_only,
     .files = {"out/map_lakes.geojson", "out/map_roads.geojson", "out/map_places.geojson"}},
    {"in.gpkg", "out/map.fgb", export_roads, .files = {"out/map.fgb", "out/map.fgb.gpkg"}},
    {"in.gpkg", "out/map.kml", .call = map_only},
    {"in.gpkg", "out/map.zip", .call = map_only},
    {0},
};

pk_job job_of(const writer *chosen) {
    return (pk_job){.size = sizeof(pk_job),
                    .inputs = &chosen->input,
                    .input_count = 1,
                    .output = chosen->output,
                    .overwrite = true,
                    .threads = 1};
}

pk_status run_writer(const writer *chosen, const pk_job *job, pk_error *error) {
    pk_rules *rules = NULL;
    pk_status status = pk_rules_load("rules.yaml", &rules, error);
    if (!status)
        status = chosen->call(job, rules, error);
    pk_rules_free(rules);
    return status;
}

void empty_out(void) {
    VSIRmdirRecursive("out");
    assert_int_equal(mkdir("out", S_IRWXU | S_IRWXG | S_IRWXO), 0);
}

void prepare_writers(void) {
    write_features(
        "in.gpkg", "lakes",
        {"POLYGON ((0 0, 3000 0, 3000 2000, 1600 2000, 1550 1200, 1500 2000, 0 2000, 0 0))", NULL},
        {"POLYGON ((3100 0, 5000 0, 5000 2000, 3100 2000, 3100 0))", NULL},
        {"POLYGON ((9000 0, 9050 0, 9050 50, 9000 0))", NULL});
    write_features(
        "in.gpkg", "roads",
        {"LINESTRING (0 4000, 2000 4000, 2050 4700, 2100 4000, 5000 4010)", "class=main"},
        {"LINESTRING (0 6000, 5000 6000)", "class=track"});
    write_features("in.gpkg", "places", {"POINT (7000 5000)", NULL}, {"POINT (7300 5000)", NULL});
    write_file("rules.yaml", RULES);
    empty_out();
    pk_job job = job_of(WRITERS);
    job.output = "stored.gpkg";
    pk_error error;
    require(!run_writer(WRITERS, &job, &error), "%s", error.message);
}

const char *file_of(const writer *chosen, size_t index) {
    if (chosen->files[0])
        return chosen->files[index];
    return index ? NULL : chosen->output;
}

size_t file_count(const writer *chosen) {
    size_t count = 0;
    while (file_of(chosen, count))
        count++;
    return count;
}

void plant_earlier_output(const writer *chosen) {
    empty_out();
    for (size_t i = 0; file_of(chosen, i); i++)
        write_file(file_of(chosen, i), EARLIER);
}

bool is_earlier(const char *path) {
    return strcmp(read_file(path), EARLIER) == 0;
}

const char *sketch_of(const char *path) {
    struct stat file;
    assert_int_equal(stat(path, &file), 0);
    bool is_database =
        strstr(path, ".gpkg") || (strstr(path, ".mbtiles") && !strstr(path, ".json"));
    if (!is_database && strstr(path, "out/map"))
        return text_of("an export of %lld bytes", (long long)file.st_size);
    if (!is_database) {
        const char *text = read_file(path);
        size_t lines = 0;
        for (const char *at = text; *at; at++)
            lines += *at == '\n';
        return text_of("%zu lines, ending in %s", lines, text + strlen(text) - (lines ? 8 : 0));
    }
    assert_string_equal(query_text(path, "PRAGMA integrity_check"), "ok");
    return query_text(
        path, query_text(path, "SELECT 'SELECT ' || group_concat(printf("
                               "'%Q || (SELECT count(*) FROM \"%w\")', ' ' || name, name), ' || ') "
                               "FROM sqlite_master WHERE type = 'table'"));
}

void check_nothing_lost(const writer *chosen) {
    for (size_t i = 0; file_of(chosen, i); i++) {
        const char *path = file_of(chosen, i);
        require(is_earlier(path) || (chosen->grows && strstr(sketch_of(path), "perkal_trials")),
                "%s was replaced", path);
    }
    require(count_files("out") == file_count(chosen), "%s: a draft is left", chosen->output);
}
