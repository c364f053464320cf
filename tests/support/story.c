#include "support/story.h"

#include "support/command.h"
#include "support/layers.h"

void write_story_map(const char *path) {
    write_features("in.gpkg", "land",
                   {"POLYGON ((0 0, 9000 0, 9000 9000, 4600 9000, 4600 7500, 4400 7500, "
                    "4400 9000, 0 9000, 0 0))",
                    NULL},
                   {"POLYGON ((12000 0, 12300 0, 12300 300, 12000 300, 12000 0))", NULL},
                   {"POLYGON ((20000 0, 34000 0, 34000 14000, 20000 14000, 20000 0))", NULL},
                   {"POLYGON ((40000 0, 42000 0, 42000 2000, 40000 2000, 40000 0))", NULL});
    write_features("in.gpkg", "roads", {"LINESTRING (-5000 -9000, -50 -9000)", NULL},
                   {"LINESTRING (50 -9000, 5000 -9000)", NULL});
    write_file("rules.yaml", "scale: 1:1000000\nlayers:\n  land: {keep: uid <> 4}\n  roads:\n");
    assert_status(run_perkal("generalize", "in.gpkg", "--rules", "rules.yaml", "-o", path), 0);
}
