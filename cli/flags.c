#include "flags.h"

#include <string.h>

#define MEMBER(name) offsetof(pk_cli_arguments, name)

const pk_cli_flag_row pk_cli_flags[] = {
    {PK_FLAG_OUTPUT, PK_KIND_TEXT, MEMBER(output), "--output", "-o", "FILE",
     "where to write; - is standard output"},
    {PK_FLAG_HISTORY, PK_KIND_TEXT, MEMBER(history), "--history", NULL, "MAP.gpkg",
     "an output of 'perkal generalize'"},
    {PK_FLAG_FEATURE, PK_KIND_TEXT, MEMBER(feature), "--feature", NULL, "LAYER:ID",
     "a feature, by its layer and its id in the input"},
    {PK_FLAG_AT, PK_KIND_TEXT, MEMBER(at), "--at", NULL, "X,Y",
     "a place, in the map's coordinate system"},
    {PK_FLAG_SCALE, PK_KIND_TEXT, MEMBER(scale), "--scale", NULL, "1:N",
     "the map's scale, such as 1:250000; wins over the rules"},
    {PK_FLAG_RULES, PK_KIND_TEXT, MEMBER(rules), "--rules", NULL, "FILE",
     "a YAML rule file, or a preset's name"},
    {PK_FLAG_SET, PK_KIND_LIST, MEMBER(settings), "--set", NULL, "KEY=VALUE",
     "change one rule, by its dotted path; may be repeated"},
    {PK_FLAG_STUDY, PK_KIND_LIST, MEMBER(variations), "--vary", NULL, "KEY=VALUES",
     "a list, A,B,C, or a range, LOW..HIGH; may be repeated"},
    {PK_FLAG_STUDY, PK_KIND_TEXT, MEMBER(study), "--study", NULL, "FILE",
     "the study as YAML; flags win over it"},
    {PK_FLAG_STUDY, PK_KIND_LIST, MEMBER(minimize), "--minimize", NULL, "NAME,...",
     "objectives (default: violations,mean_shift)"},
    {PK_FLAG_STUDY, PK_KIND_LIST, MEMBER(maximize), "--maximize", NULL, "NAME,...",
     "objectives of which more is better"},
    {PK_FLAG_STUDY, PK_KIND_TEXT, MEMBER(reference), "--reference", NULL, "FILE",
     "a finished map, to come as close to as can be"},
    {PK_FLAG_STUDY, PK_KIND_TEXT, MEMBER(trials), "--trials", NULL, "N",
     "how many to run, with ranges (default: 20 to a range)"},
    {PK_FLAG_STUDY, PK_KIND_TEXT, MEMBER(seed), "--seed", NULL, "N",
     "for the sample of the ranges (default: 0)"},
    {PK_FLAG_STUDY, PK_KIND_TEXT, MEMBER(max_trials), "--max-trials", NULL, "N",
     "allow a study of this size (default: 10000)"},
    {PK_FLAG_STUDY, PK_KIND_SWITCH, MEMBER(resume), "--resume", NULL, NULL,
     "carry on with the output, if it exists"},
    {PK_FLAG_STUDY, PK_KIND_TEXT, MEMBER(exported), "--export", NULL, "ID|best",
     "print a trial's rules"},
    {PK_FLAG_ENCODING, PK_KIND_TEXT, MEMBER(encoding), "--encoding", NULL, "NAME",
     "the code page of inputs that name none, such as CP1253"},
    {PK_FLAG_CRS, PK_KIND_TEXT, MEMBER(crs), "--crs", NULL, "CRS",
     "the map's projection, such as EPSG:2100 or a PROJ string"},
    {PK_FLAG_CRS, PK_KIND_TEXT, MEMBER(source_crs), "--source-crs", NULL, "CRS",
     "the inputs' system, where it is missing or wrong"},
    {PK_FLAG_OUTPUT_CRS, PK_KIND_TEXT, MEMBER(output_crs), "--output-crs", NULL, "CRS",
     "the system to write the map in (default: each layer's own)"},
    {PK_FLAG_LAYERS, PK_KIND_LIST, MEMBER(layers), "--layer", NULL, "NAME",
     "read this layer of the inputs alone; may be repeated"},
    {PK_FLAG_ZOOMS, PK_KIND_TEXT, MEMBER(zooms), "--zooms", NULL, "LOW-HIGH",
     "a sheet for each of these zoom levels of a web map"},
    {PK_FLAG_MAP_ONLY, PK_KIND_SWITCH, MEMBER(map_only), "--map-only", NULL, NULL,
     "write the map alone, without its history and quality"},
    {PK_FLAG_THREADS, PK_KIND_COUNT, MEMBER(threads), "--threads", NULL, "N",
     "threads to use (default: one per core); the map is the same"},
    {PK_FLAG_DETAIL, PK_KIND_CHOICE, MEMBER(detail), "--history", NULL, "full|accepted|none",
     "how much of the agents' work to store (default: full)"},
    {PK_FLAG_OVERWRITE, PK_KIND_SWITCH, MEMBER(overwrite), "--overwrite", NULL, NULL,
     "replace the output if it exists"},
    {PK_FLAG_STRICT, PK_KIND_SWITCH, MEMBER(strict), "--strict", NULL, NULL,
     "exit with 1 if the specification is not met"},
    {PK_FLAG_TREE, PK_KIND_SWITCH, MEMBER(tree), "--tree", NULL, NULL,
     "add the layer 'bends': the bend tree at four sizes of disc"},
    {PK_FLAG_MEASURE, PK_KIND_TEXT, MEMBER(measures), "--measure", NULL, "NAME,...",
     "the measures to take; a study adds them to its usual ones"},
    {PK_FLAG_ID, PK_KIND_TEXT, MEMBER(id_field), "--id", NULL, "FIELD",
     "the field that identifies a feature in each input"},
    {PK_FLAG_LAYER, PK_KIND_LIST, MEMBER(layer_pairs), "--layer", NULL, "A|A=B",
     "judge layer A alone, or pair it with B; may be repeated"},
    {PK_FLAG_WAIVERS, PK_KIND_LIST, MEMBER(waivers), "--waivers", NULL, "FILE",
     "accepted violations, as CSV or .gpkg; may be repeated"},
    {PK_FLAG_PHASE, PK_KIND_TEXT, MEMBER(phase), "--phase", NULL, "NAME",
     "the last phase to run: semantic, or geometric (default)"},
    {PK_FLAG_LIST, PK_KIND_SWITCH, MEMBER(list), "--list", NULL, NULL,
     "explain each measure and its unit"},
    {PK_FLAG_SUMMARY, PK_KIND_SWITCH, MEMBER(summary), "--summary", NULL, NULL,
     "only each layer's statistics, without its features"},
    {PK_FLAG_TIMINGS, PK_KIND_SWITCH, MEMBER(timings), "--timings", NULL, NULL,
     "show the time and memory that each stage took"},
    {PK_FLAG_PROGRESS, PK_KIND_SWITCH, MEMBER(progress), "--progress", NULL, NULL,
     "show progress in a log too, as plain lines"},
    {PK_FLAG_CSV, PK_KIND_SWITCH, MEMBER(csv), "--csv", NULL, NULL, "print the result as CSV"},
    {PK_FLAG_JSON, PK_KIND_SWITCH, MEMBER(json), "--json", NULL, NULL, "print the result as JSON"},
    {PK_FLAG_QUIET, PK_KIND_SWITCH, MEMBER(quiet), "--quiet", "-q", NULL,
     "no progress, warnings or summary"},
    {0, PK_KIND_SWITCH, MEMBER(help), "--help", "-h", NULL, "show this help"},
    {0},
};

/* True for a prefix of the name, or for the name with up to two adjacent letters wrong. */
bool pk_cli_resembles(const char *typed, size_t length, const char *name) {
    const size_t least_alike = 3;
    const size_t most_unlike = 2;
    size_t name_length = strlen(name);
    size_t shorter = length < name_length ? length : name_length;
    size_t head = 0;
    while (head < shorter && typed[head] == name[head])
        head++;
    size_t tail = 0;
    while (head + tail < shorter && typed[length - 1 - tail] == name[name_length - 1 - tail])
        tail++;
    size_t unlike = length + name_length - shorter - head - tail;
    return head + tail >= least_alike + strspn(name, "-") / 2 &&
           (head == length || unlike <= most_unlike);
}
