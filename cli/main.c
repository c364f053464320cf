/* The table of commands. A new command is a file and a row. */
#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "flags.h"
#include "perkal/version.h"

enum {
    RULE_FLAGS = PK_FLAG_ENCODING | PK_FLAG_SCALE | PK_FLAG_RULES | PK_FLAG_SET,
    INPUT_FLAGS = PK_FLAG_CRS | PK_FLAG_LAYERS,
    MAP_FLAGS = PK_FLAG_MAP_ONLY | PK_FLAG_OUTPUT_CRS,
    OUTPUT_FLAGS = PK_FLAG_OUTPUT | PK_FLAG_OVERWRITE | PK_FLAG_QUIET,
};

static const pk_cli_command COMMANDS[] = {
    {.name = "generalize",
     .run = pk_cli_generalize,
     .flags = INPUT_FLAGS | MAP_FLAGS | RULE_FLAGS | OUTPUT_FLAGS | PK_FLAG_THREADS | PK_FLAG_JSON |
              PK_FLAG_STRICT | PK_FLAG_WAIVERS | PK_FLAG_DETAIL | PK_FLAG_TIMINGS |
              PK_FLAG_PROGRESS,
     .purpose = "make a map that is legible at a scale",
     .usage = "INPUT... --scale 1:N -o MAP.gpkg",
     .description = "Generalizes all layers of the inputs together, and writes the map with its\n"
                    "history and quality to one GeoPackage. An input is vector data in\n"
                    "any format that GDAL reads, a PostGIS address, or - for standard input.\n",
     .examples = "  perkal generalize coast.gpkg --scale 1:1000000 -o map.gpkg\n"
                 "  perkal generalize roads.shp rivers.fgb --rules topo.yaml -o map.gpkg --strict\n"
                 "  perkal generalize coast.gpkg --scale 1:500000 -o map.gpkg --overwrite \\\n"
                 "      --set constraints.legibility.min_gap=0.3mm\n"},
    {.name = "series",
     .run = pk_cli_series,
     .flags = INPUT_FLAGS | MAP_FLAGS | PK_FLAG_ZOOMS | PK_FLAG_ENCODING | PK_FLAG_RULES |
              PK_FLAG_SET | OUTPUT_FLAGS | PK_FLAG_THREADS | PK_FLAG_JSON | PK_FLAG_STRICT |
              PK_FLAG_WAIVERS | PK_FLAG_DETAIL | PK_FLAG_TIMINGS | PK_FLAG_PROGRESS,
     .purpose = "make a map for each scale of a series",
     .usage = "INPUT... --rules FILE -o DIR | --zooms LOW-HIGH -o MAP.mbtiles",
     .description = "Writes a GeoPackage for each entry of the rules' 'series', such as\n"
                    "DIR/250000.gpkg, and DIR/index.html, which shows them side by side. What one\n"
                    "sheet drops does not come back at a smaller scale. With --zooms, each\n"
                    "sheet is a level of a web map, and the output may be vector tiles, which\n"
                    "get a style for MapLibre.\n",
     .examples =
         "  perkal series topo.gpkg --rules topo.yaml -o sheets\n"
         "  perkal series topo.gpkg --rules topo.yaml -o sheets --set derive_from=previous\n"
         "  perkal series coast.gpkg --zooms 6-12 -o map.mbtiles\n"},
    {.name = "explain",
     .run = pk_cli_explain,
     .flags = PK_FLAG_FEATURE | PK_FLAG_AT | PK_FLAG_JSON,
     .purpose = "tell what happened to a feature or a place, and why",
     .usage = "MAP.gpkg --feature LAYER:ID | --at X,Y",
     .description = "Tells what was wrong, what was tried, refused and kept, and what remains, in\n"
                    "millimetres on the map. A feature gets totals and its most telling places;\n"
                    "a place gets every step. It needs only an output of 'perkal generalize'.\n",
     .examples = "  perkal explain map.gpkg --feature coast:12\n"
                 "  perkal explain map.gpkg --at 497500,4338200 --json\n"},
    {.name = "report",
     .run = pk_cli_report,
     .flags = OUTPUT_FLAGS | PK_FLAG_PROGRESS,
     .purpose = "show a run, an audit or a study as a web page, or draw a map for print",
     .usage = "FILE.gpkg -o FILE.html|FILE.svg|FILE.xml",
     .description =
         "FILE.html is one page that works offline: the verdict, the checks, a map to\n"
         "explore and plots. FILE.svg is the map at true size, with the line widths of\n"
         "its rules and a scale bar. FILE.xml is the quality as ISO 19157 XML. All need\n"
         "nothing but FILE.gpkg.\n",
     .examples = "  perkal report map.gpkg -o map.html\n"
                 "  perkal report map.gpkg -o map.svg --overwrite\n"},
    {.name = "replay",
     .run = pk_cli_replay,
     .flags = PK_FLAG_CRS | PK_FLAG_OUTPUT_CRS | OUTPUT_FLAGS | PK_FLAG_ENCODING | PK_FLAG_HISTORY |
              PK_FLAG_PROGRESS,
     .purpose = "rebuild a map from its source and its stored history",
     .usage = "INPUT... --history MAP.gpkg -o AGAIN.gpkg",
     .description = "Applies the accepted states of a stored run to that run's inputs. The result\n"
                    "has the same map layers, vertex for vertex, and no other tables.\n",
     .examples = "  perkal replay coast.gpkg --history map.gpkg -o again.gpkg\n"},
    {.name = "segment",
     .run = pk_cli_segment,
     .flags = INPUT_FLAGS | RULE_FLAGS | OUTPUT_FLAGS | PK_FLAG_TREE | PK_FLAG_JSON |
              PK_FLAG_TIMINGS | PK_FLAG_PROGRESS,
     .purpose = "show where the data is illegible at a scale, and why",
     .usage = "INPUT... --scale 1:N -o FILE.gpkg",
     .description =
         "Rolls Perkal's disc along every line, and writes the layers 'segments',\n"
         "'pockets' and 'critical_points'. Nothing is changed or eliminated. Segments\n"
         "are classed A (one pocket), B (several), C (a bank of a neck) or D (legible).\n",
     .examples = "  perkal segment coast.gpkg --scale 1:1000000 -o segments.gpkg\n"
                 "  perkal segment rivers.fgb --rules topo.yaml -o segments.gpkg --tree --json\n"},
    {.name = "audit",
     .run = pk_cli_audit,
     .flags = PK_FLAG_CRS | RULE_FLAGS | OUTPUT_FLAGS | PK_FLAG_THREADS | PK_FLAG_ID |
              PK_FLAG_LAYER | PK_FLAG_WAIVERS | PK_FLAG_PHASE | PK_FLAG_CSV | PK_FLAG_JSON |
              PK_FLAG_TIMINGS | PK_FLAG_PROGRESS,
     .purpose = "judge any tool's generalization against a specification",
     .usage = "[SOURCE] RESULT... --scale 1:N",
     .description =
         "Runs every check on RESULT, and exits with 1 if the specification is not met.\n"
         "Layers match by name; features by --id, by a stored lineage, or by geometry.\n"
         "Without SOURCE, only the checks that need none are run. Several results\n"
         "are set side by side, and -o is then FILE.html or a folder.\n",
     .examples = "  perkal audit coast.gpkg map.gpkg --scale 1:1000000\n"
                 "  perkal audit topo.gpkg simple.gpkg --rules topo.yaml --id uid -o audit.gpkg\n"
                 "  perkal audit topo.gpkg a.gpkg b.gpkg --rules topo.yaml -o compared.html\n"
                 "  perkal audit map.shp --scale 1:250000 --waivers accepted.csv --json\n"},
    {.name = "measure",
     .run = pk_cli_measure,
     .flags = INPUT_FLAGS | RULE_FLAGS | PK_FLAG_MEASURE | PK_FLAG_ID | PK_FLAG_LIST |
              PK_FLAG_SUMMARY | PK_FLAG_CSV | PK_FLAG_JSON | PK_FLAG_QUIET | PK_FLAG_PROGRESS,
     .purpose = "measure one data set, or a source against its generalization",
     .usage = "A [B]",
     .description = "Measures each feature of A or, given its generalization B, each pair of\n"
                    "features, and sums up each layer. A scale adds the measures of legibility,\n"
                    "and gives sizes in map millimetres too.\n",
     .examples = "  perkal measure coast.gpkg map.gpkg --scale 1:1000000\n"
                 "  perkal measure rivers.shp simple.shp --id name --measure frechet,length --csv\n"
                 "  perkal measure --list\n"},
    {.name = "tune",
     .run = pk_cli_tune,
     .flags = INPUT_FLAGS | RULE_FLAGS | OUTPUT_FLAGS | PK_FLAG_STUDY | PK_FLAG_THREADS |
              PK_FLAG_MEASURE | PK_FLAG_AT | PK_FLAG_CSV | PK_FLAG_JSON | PK_FLAG_PROGRESS,
     .purpose = "run and compare variants of a specification",
     .usage = "INPUT... --vary KEY=A,B,C -o STUDY.gpkg | STUDY.gpkg",
     .description =
         "Lists give a full grid of trials; ranges give a sample, then a search around the\n"
         "best. KEY is any key of the rules, or 'preset'. Every trial is audited against\n"
         "the base rules. Given a stored study alone, it prints the findings again.\n",
     .examples =
         "  perkal tune coast.gpkg --scale 1:1000000 -o study.gpkg --vary search.max_states=5,10\n"
         "  perkal tune coast.gpkg --scale 1:1000000 -o fit.gpkg --reference drawn.gpkg \\\n"
         "      --vary constraints.legibility.min_gap=0.1mm..0.4mm --trials 24\n"
         "  perkal tune fit.gpkg --export best > fitted.yaml\n"},
    {.name = "rules",
     .run = pk_cli_rules,
     .flags = INPUT_FLAGS | RULE_FLAGS | OUTPUT_FLAGS | PK_FLAG_JSON | PK_FLAG_STRICT,
     .purpose = "draft a rule file, check one, or show it resolved",
     .usage = "init INPUT... | check [FILE [INPUT...]] | show [FILE] | schema",
     .description =
         "'init' drafts commented rules for the data at --scale. 'check' validates rules,\n"
         "and with data their layers, fields and SQL too. 'show' prints them resolved, in\n"
         "map and ground units. 'schema' prints a JSON Schema for editors. With --strict,\n"
         "a warning gives exit status 1.\n",
     .examples = "  perkal rules init topo.gpkg --scale 1:250000 -o topo.yaml\n"
                 "  perkal rules check topo.yaml topo.gpkg\n"
                 "  perkal rules show --scale 1:250000\n"},
};
static const size_t COMMAND_COUNT = sizeof COMMANDS / sizeof *COMMANDS;

static const char EXIT_STATUSES[] =
    "Exit status: 0 done; 1 the specification is not met (with --strict);\n"
    "2 bad usage, rules or input; 3 the system failed.\n";

static void print_overview(FILE *out) {
    (void)fputs("Perkal generalizes vector maps to a specification.\n\n"
                "Usage: perkal COMMAND [ARGUMENTS]\n"
                "       perkal COMMAND --help\n"
                "       perkal --version | --manual | --completion\n\nCommands:\n",
                out);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        (void)fprintf(out, "  %-12s%s\n", COMMANDS[i].name, COMMANDS[i].purpose);
    (void)fputs("\nExamples:\n", out);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        (void)fprintf(out, "%.*s\n", (int)strcspn(COMMANDS[i].examples, "\n"),
                      COMMANDS[i].examples);
    (void)fprintf(out, "\n%s", EXIT_STATUSES);
}

static void print_flag(const pk_cli_flag_row *row) {
    const int help_column = 26;
    int width = printf("  %-2s%s %s %s", row->brief ? row->brief : "", row->brief ? "," : " ",
                       row->name, row->value ? row->value : "");
    bool fits = width < help_column;
    (void)printf("%s%*s%s\n", fits ? "" : "\n", help_column - (fits ? width : 0), "", row->help);
}

static void print_help(const pk_cli_command *chosen) {
    (void)printf("Usage: perkal %s %s\n\n%s\nFlags:\n", chosen->name, chosen->usage,
                 chosen->description);
    for (const pk_cli_flag_row *row = pk_cli_flags; row->name; row++)
        if (pk_cli_accepts(chosen->flags, row))
            print_flag(row);
    (void)printf("\nExamples:\n%s\n%s", chosen->examples, EXIT_STATUSES);
}

static int refuse_command(const char *name) {
    if (name[0] == '-')
        return pk_cli_usage_error("a command must come before %s; see 'perkal --help'", name);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (pk_cli_resembles(name, strlen(name), COMMANDS[i].name))
            return pk_cli_usage_error("there is no command '%s'; did you mean '%s'?", name,
                                      COMMANDS[i].name);
    return pk_cli_usage_error("there is no command '%s'; see 'perkal --help'", name);
}

static int run_command(const char *name, char **words, size_t word_count) {
    const pk_cli_command *chosen = COMMANDS;
    while (chosen < COMMANDS + COMMAND_COUNT && strcmp(chosen->name, name) != 0)
        chosen++;
    if (chosen == COMMANDS + COMMAND_COUNT)
        return refuse_command(name);
    pk_cli_arguments arguments;
    int exit_status = pk_cli_parse(name, chosen->flags, words, word_count, &arguments);
    if (!exit_status && arguments.help)
        print_help(chosen);
    else if (!exit_status)
        exit_status = chosen->run(&arguments);
    pk_cli_arguments_free(&arguments);
    return exit_status;
}

static int dispatch(char **words, size_t word_count) {
    if (word_count == 0) {
        print_overview(stderr);
        return PK_EXIT_BAD_REQUEST;
    }
    const char *first = words[0];
    bool wants_help = !strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help");
    if (wants_help && word_count > 1)
        return run_command(words[1], (char *[]){"--help"}, 1);
    if (wants_help)
        print_overview(stdout);
    else if (strcmp(first, "--version") == 0)
        (void)printf("perkal %s\n", pk_version());
    else if (strcmp(first, "--manual") == 0)
        pk_cli_print_manual(COMMANDS, COMMAND_COUNT, EXIT_STATUSES);
    else if (strcmp(first, "--completion") == 0)
        pk_cli_print_completion(COMMANDS, COMMAND_COUNT);
    else
        return run_command(first, words + 1, word_count - 1);
    return PK_EXIT_DONE;
}

int main(int argc, char **argv) {
    int exit_status = dispatch(argv + 1, argc > 0 ? (size_t)argc - 1 : 0);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("perkal: standard output");
        return PK_EXIT_SYSTEM_FAILED;
    }
    return exit_status;
}
